use crate::ballots::Ballots;
use crate::definition::{Definition, Form};

pub(crate) struct Plurality;

impl Definition for Plurality {
    fn usage(&self) -> &'static str {
        "plurality"
    }

    fn meaning(&self) -> &'static str {
        "People who put each candidate first."
    }

    fn form(&self, candidates: usize) -> Form {
        Form::Points((0..candidates).map(|rank| f64::from(rank == 0)).collect())
    }

    fn count(&self, ballots: &Ballots) -> Vec<f64> {
        ballots.each(|candidate| ballots.rank_counts(candidate)[0])
    }
}
