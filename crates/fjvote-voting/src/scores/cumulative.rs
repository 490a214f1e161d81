use crate::ballots::Ballots;
use crate::definition::{Definition, Form};

pub(crate) struct Cumulative;

impl Definition for Cumulative {
    fn usage(&self) -> &'static str {
        "cumulative"
    }

    fn meaning(&self) -> &'static str {
        "The sum of everybody's opinion, each from 0 to 1."
    }

    fn form(&self, _: usize) -> Form {
        Form::Sum
    }

    fn count(&self, ballots: &Ballots) -> Vec<f64> {
        ballots.each(|candidate| ballots.opinion_sum(candidate))
    }
}
