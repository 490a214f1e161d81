//! What a task will do, as far as that decides its memory.

use fjvote_analysis::Method;
use fjvote_select::{Budget, Effort, Question};

use crate::request::unknowns::Unknowns;

/// The question that a task will work on, and how.
#[derive(Debug, Clone, Copy)]
pub struct Workload<'a> {
    pub question: &'a Question,
    pub work: Work,
    pub extras: Extras,
    pub unknowns: Unknowns,
    /// Whether a rival replies.
    pub has_reply: bool,
    /// Whether it searches for an attack by each candidate.
    pub is_audit: bool,
    /// About how many seeds it will choose, or 0 if that is not known beforehand.
    pub seeds: f64,
}

/// What a task does with the election.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Work {
    /// It gives every opinion at the horizon, or with [`Extras::by_step`] the scores on the way there.
    Simulating,
    /// It scores given seeds.
    Scoring,
    /// It chooses seeds within a budget.
    Selecting(Method, Effort),
    /// It does that with several methods, of which this takes the most.
    Comparing(Method, Effort),
    /// It looks for a win, which keeps more sweeps at hand.
    Winning(Method, Effort),
}

/// What is asked for besides the answer, however large the network.
#[derive(Debug, Clone, Copy, Default)]
pub struct Extras {
    /// The gain of each seed, or whose votes moved.
    pub explains: bool,
    /// The scores at each step, which a report shows too.
    pub by_step: bool,
}

impl<'a> Workload<'a> {
    /// With no budget.
    pub fn new(question: &'a Question, work: Work, extras: Extras) -> Self {
        Self { question, work, extras, unknowns: Unknowns::default(), has_reply: false, is_audit: false, seeds: 0.0 }
    }

    /// With the seeds that the largest of these budgets buys at the mean cost.
    pub fn within(self, budgets: &[Budget]) -> Self {
        let mean_cost = self.question.costs().map_or(1.0, |costs| costs.iter().sum::<f64>() / costs.len() as f64);
        let largest = budgets.iter().map(|budget| budget.amount()).fold(0.0, f64::max);
        Self { seeds: largest / mean_cost, ..self }
    }
}

impl Work {
    /// The same at the fast effort, if its method has efforts.
    pub(super) fn at_fast_effort(self) -> Self {
        match self {
            Self::Selecting(Method::Auto, _) => Self::Selecting(Method::Auto, Effort::Fast),
            Self::Comparing(Method::Auto, _) => Self::Comparing(Method::Auto, Effort::Fast),
            Self::Winning(Method::Auto, _) => Self::Winning(Method::Auto, Effort::Fast),
            _ => self,
        }
    }

    /// How it chooses seeds, if it does.
    pub(super) fn search(self) -> Option<(Method, Effort)> {
        match self {
            Self::Simulating | Self::Scoring => None,
            Self::Selecting(method, effort) | Self::Comparing(method, effort) | Self::Winning(method, effort) => {
                Some((method, effort))
            }
        }
    }
}
