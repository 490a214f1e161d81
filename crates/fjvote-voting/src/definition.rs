//! What a score has to say about itself.

use crate::ballots::Ballots;
use crate::rounds::Dropping;
use crate::{Error, Score};

/// The structure of a score, which is all that the optimizers and the proofs know of it.
/// It is exhaustive on purpose: a new form must be handled wherever forms are told apart.
#[derive(Debug, Clone, PartialEq)]
pub enum Form {
    /// The weighted sum of opinions.
    Sum,
    /// Each user gives these points for each rank, from the first. They never rise.
    Points(Vec<f64>),
    /// The number of head-to-head races won.
    Races,
    /// The weight of the users whose opinion beats this level.
    Adopters(f64),
    /// The votes in the last of several rounds. It is the one form that is not monotone.
    Rounds,
    /// None of those. It can be counted and searched, and is bounded only by trying every seed set.
    Other,
}

impl Form {
    /// Whether a candidate's score depends on its rivals' opinions.
    pub fn compares_candidates(&self) -> bool {
        match self {
            Self::Sum | Self::Adopters(_) => false,
            Self::Points(_) | Self::Races | Self::Rounds | Self::Other => true,
        }
    }
}

/// One score. Unless its form is `Rounds`, it must be *monotone*: when a user's opinion of a candidate rises, that
/// candidate's score does not fall and no rival's rises. "Cannot win" and the exhaustive search rest on that.
/// The tests in `score.rs` check this, and that its count agrees with its form.
pub(crate) trait Definition {
    /// How the command takes it, such as `approval:P`.
    fn usage(&self) -> &'static str;

    /// What it counts, in a sentence for a reader who has not met it.
    fn meaning(&self) -> &'static str;

    /// Its structure among this many candidates.
    fn form(&self, candidates: usize) -> Form;

    /// Every candidate's score.
    fn count(&self, ballots: &Ballots) -> Vec<f64>;

    /// Who drops out after a round, if it is counted in rounds.
    fn dropping(&self) -> Option<Dropping> {
        None
    }

    /// What follows the colon in its name, if it takes a parameter.
    fn parameter(&self) -> Option<String> {
        None
    }

    /// The same score with another parameter, if it takes one.
    fn with_parameter(&self, _text: &str) -> Option<Result<Score, Error>> {
        None
    }

    /// Checks its parameter.
    fn validate(&self) -> Result<(), Error> {
        Ok(())
    }
}
