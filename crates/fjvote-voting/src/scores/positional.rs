use crate::ballots::Ballots;
use crate::definition::{Definition, Form};
use crate::{Error, Score};

pub(crate) struct Positional<'a> {
    pub weights: &'a [f64],
}

impl Positional<'_> {
    fn points(&self, candidates: usize) -> Vec<f64> {
        (0..candidates).map(|rank| self.weights.get(rank).copied().unwrap_or(0.0)).collect()
    }
}

impl Definition for Positional<'_> {
    fn usage(&self) -> &'static str {
        "positional:W1,W2,..."
    }

    fn meaning(&self) -> &'static str {
        "Points by each person's ranking."
    }

    fn form(&self, candidates: usize) -> Form {
        Form::Points(self.points(candidates))
    }

    fn count(&self, ballots: &Ballots) -> Vec<f64> {
        ballots.each(|candidate| ballots.points(candidate, &self.points(ballots.candidates())))
    }

    fn parameter(&self) -> Option<String> {
        Some(self.weights.iter().map(f64::to_string).collect::<Vec<_>>().join(","))
    }

    fn with_parameter(&self, text: &str) -> Option<Result<Score, Error>> {
        let weights: Result<Vec<f64>, _> = text.split(',').map(|weight| weight.trim().parse()).collect();
        Some(weights.map(Score::Positional).map_err(|_| Error::Positional))
    }

    fn validate(&self) -> Result<(), Error> {
        let never_rise = self.weights.is_sorted_by(|a, b| a >= b);
        let in_range = self.weights.iter().all(|weight| (0.0..=1.0).contains(weight));
        if never_rise && in_range && !self.weights.is_empty() { Ok(()) } else { Err(Error::Positional) }
    }
}
