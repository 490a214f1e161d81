use crate::ballots::Ballots;
use crate::definition::{Definition, Form};
use crate::{Error, Score};

pub(crate) struct Approval {
    pub ranks: usize,
}

impl Approval {
    fn points(&self, candidates: usize) -> Vec<f64> {
        (0..candidates).map(|rank| f64::from(rank < self.ranks)).collect()
    }
}

impl Definition for Approval {
    fn usage(&self) -> &'static str {
        "approval:P"
    }

    fn meaning(&self) -> &'static str {
        "People who rank each candidate high enough."
    }

    fn form(&self, candidates: usize) -> Form {
        Form::Points(self.points(candidates))
    }

    fn count(&self, ballots: &Ballots) -> Vec<f64> {
        ballots.each(|candidate| ballots.points(candidate, &self.points(ballots.candidates())))
    }

    fn parameter(&self) -> Option<String> {
        Some(self.ranks.to_string())
    }

    fn with_parameter(&self, text: &str) -> Option<Result<Score, Error>> {
        Some(text.trim().parse().map(Score::Approval).map_err(|_| Error::Approval))
    }

    fn validate(&self) -> Result<(), Error> {
        if self.ranks > 0 { Ok(()) } else { Err(Error::Approval) }
    }
}
