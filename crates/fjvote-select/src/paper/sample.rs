//! The sample of reverse walks from which `rw` and `rs` estimate opinions, and how its size was settled.

use std::sync::Arc;

use fjvote_graph::Election;
use fjvote_walks::{Sampling, WalkStore};

use crate::error::Error;
use crate::question::Question;

/// The walks from which an optimizer estimates opinions.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Walks {
    /// How many to draw.
    pub sampling: Sampling,
    /// Walks drawn earlier for the same election, target and horizon, to use instead.
    pub store: Option<Arc<WalkStore>>,
}

impl From<Sampling> for Walks {
    fn from(sampling: Sampling) -> Self {
        Self { sampling, store: None }
    }
}

/// The walks that were used, and how their number came about.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Sample {
    /// The walks, which can be saved and used for another k.
    pub store: Arc<WalkStore>,
    /// How θ, or the number of walks, was settled.
    pub rule: SizeRule,
    /// The least θ that meets the paper's inequality for a rank score, where one does.
    pub inequality_theta: Option<u64>,
    /// The estimate of μ*, the least share of users that decides a Copeland contest.
    pub contest_margin: Option<f64>,
}

/// How a sample's size was settled.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum SizeRule {
    /// By δ and ρ, or by ρ and each user's margin.
    PerUser,
    /// The caller gave θ.
    Given,
    /// The caller gave the store.
    Loaded,
    /// By ε, l and the test for a lower bound on OPT.
    OptimumTest,
    /// By the paper's inequality for the rank score.
    Inequality,
    /// By doubling until the exact score settled, or every user was sampled.
    Doubling,
}

impl Sample {
    pub(crate) fn new(store: impl Into<Arc<WalkStore>>, rule: SizeRule) -> Self {
        Self { store: store.into(), rule, inequality_theta: None, contest_margin: None }
    }
}

/// Where the walks start.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Starts {
    /// `rw`.
    EveryUser,
    /// `rs`.
    SampledUsers,
}

/// What the walks estimate, which decides how many each user needs.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Estimated {
    Sum,
    Ranks,
}

/// `rw` or `rs`, with its settings.
#[derive(Clone, Copy)]
pub(crate) struct Sampler<'a> {
    pub walks: &'a Walks,
    pub starts: Starts,
}

impl Sampler<'_> {
    pub fn name(self) -> &'static str {
        match self.starts {
            Starts::EveryUser => "rw",
            Starts::SampledUsers => "rs",
        }
    }

    pub fn check(self, question: &Question) -> Result<(), Error> {
        self.walks.sampling.validate()?;
        question.refuse_beyond_the_paper(self.name())
    }

    /// Checks the settings, and returns the store that they bring.
    pub fn loaded(self, election: &Election, question: &Question, wanted: Estimated) -> Result<Option<Sample>, Error> {
        self.check(question)?;
        let Some(store) = &self.walks.store else { return Ok(None) };
        store.check(&election.campaigns()[question.target()], question.horizon())?;
        let mismatch = |how: &str| Err(fjvote_walks::Error::Mismatch(how.into()).into());
        match (self.starts, store.theta()) {
            (Starts::SampledUsers, None) => return mismatch("by rw, not rs"),
            (Starts::EveryUser, Some(_)) => return mismatch("by rs, not rw"),
            (Starts::SampledUsers, Some(_)) | (Starts::EveryUser, None) => {}
        }
        match (wanted, store.sized_for()) {
            (Estimated::Sum, Some(_)) => mismatch("for a rank score, not the cumulative one"),
            (Estimated::Ranks, None) => mismatch("for the cumulative score, which needs too few for a rank score"),
            (Estimated::Sum, None) | (Estimated::Ranks, Some(_)) => {
                Ok(Some(Sample::new(store.clone(), SizeRule::Loaded)))
            }
        }
    }
}
