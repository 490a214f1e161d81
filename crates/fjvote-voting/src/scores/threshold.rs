use crate::ballots::Ballots;
use crate::definition::{Definition, Form};
use crate::{Error, Score};

pub(crate) struct Threshold {
    pub level: f64,
}

impl Definition for Threshold {
    fn usage(&self) -> &'static str {
        "threshold:X"
    }

    fn meaning(&self) -> &'static str {
        "People whose opinion of each candidate is above the threshold."
    }

    fn form(&self, _: usize) -> Form {
        Form::Adopters(self.level)
    }

    fn count(&self, ballots: &Ballots) -> Vec<f64> {
        ballots.each(|candidate| ballots.above(candidate, self.level))
    }

    fn parameter(&self) -> Option<String> {
        Some(self.level.to_string())
    }

    fn with_parameter(&self, text: &str) -> Option<Result<Score, Error>> {
        Some(text.trim().parse().map(Score::Threshold).map_err(|_| Error::Threshold))
    }

    fn validate(&self) -> Result<(), Error> {
        if (0.0..1.0).contains(&self.level) { Ok(()) } else { Err(Error::Threshold) }
    }
}
