use crate::ballots::Ballots;
use crate::definition::{Definition, Form};
use crate::rounds::{Dropping, Rounds};

/// The two-round runoff, or the instant runoff.
pub(crate) struct Runoff(pub Dropping);

impl Definition for Runoff {
    fn usage(&self) -> &'static str {
        match self.0 {
            Dropping::AllButFinalists => "runoff",
            Dropping::One => "irv",
        }
    }

    fn meaning(&self) -> &'static str {
        "Each candidate's votes in the last round that it takes part in."
    }

    fn form(&self, candidates: usize) -> Form {
        // With two candidates the first round is the final, so the rule is plurality.
        if candidates == 2 { Form::Points(vec![1.0, 0.0]) } else { Form::Rounds }
    }

    fn count(&self, ballots: &Ballots) -> Vec<f64> {
        Rounds::count(ballots, self.0).scores()
    }

    fn dropping(&self) -> Option<Dropping> {
        Some(self.0)
    }
}
