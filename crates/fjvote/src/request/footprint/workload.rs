//! What a task will do, as far as that decides its memory.

use fjvote_analysis::Method;
use fjvote_select::{Effort, Question};

/// The question that a task will work on, and how.
pub struct Workload<'a> {
    pub question: &'a Question,
    pub work: Work,
    pub extras: Extras,
}

/// What a task does with the election.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Work {
    /// It gives every opinion at the horizon, or with [`Extras::timeline`] the scores on the way there.
    Simulating,
    /// It scores given seeds.
    Scoring,
    /// It does that on noisy copies too.
    Stressing,
    /// It chooses seeds within a budget.
    Selecting(Method, Effort),
    /// It does that with several methods, of which this takes the most, and explains nothing.
    Comparing(Method, Effort),
    /// It looks for a win, which keeps more sweeps at hand.
    Winning(Method, Effort),
}

/// What is asked for besides the answer, however large the network.
#[derive(Debug, Clone, Copy, Default)]
pub struct Extras {
    /// The gains of parts of the seeds.
    pub curve: bool,
    /// Whose votes moved, which takes every opinion at the horizon.
    pub moves: bool,
    /// The scores at each step, which take every opinion at that step.
    pub timeline: bool,
}

impl Work {
    /// How it chooses seeds, if it does.
    pub(super) fn search(self) -> Option<(Method, Effort)> {
        match self {
            Self::Simulating | Self::Scoring | Self::Stressing => None,
            Self::Selecting(method, effort) | Self::Comparing(method, effort) | Self::Winning(method, effort) => {
                Some((method, effort))
            }
        }
    }
}
