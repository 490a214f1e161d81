use crate::ballots::Ballots;
use crate::definition::{Definition, Form};

pub(crate) struct Copeland;

impl Definition for Copeland {
    fn usage(&self) -> &'static str {
        "copeland"
    }

    fn meaning(&self) -> &'static str {
        "Head-to-head contests won."
    }

    fn form(&self, _: usize) -> Form {
        Form::Races
    }

    fn count(&self, ballots: &Ballots) -> Vec<f64> {
        ballots.each(|candidate| ballots.races(candidate).into_iter().filter(|race| race.is_won()).count() as f64)
    }
}
