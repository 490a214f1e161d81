//! The optimizers by name, and which code each name runs.

use fjvote_graph::{Election, Monitor};

use crate::auto;
use crate::error::Error;
use crate::limits::Limits;
use crate::objective::criterion::Criterion;
use crate::objective::forms;
use crate::objective::goal::Goal;
use crate::objective::linear::Linear;
use crate::paper::methods::{self, Chosen};
use crate::paper::sample::{Sample, Sampler, Starts, Walks};
use crate::paper::sandwich::Sandwich;
use crate::problem::prepared::Problem;
use crate::question::{Budget, Question};
use crate::search::win;

/// The share of a score that covers the rounding of its sum.
const SUM_ROUNDING: f64 = 1e-11;

/// A way to choose seeds. On a rank score, the paper's three take the best of a [`Sandwich`].
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub enum Optimizer {
    /// Screens every user with the adjoint, follows the best by local pushes, and checks by sweeps.
    /// Deterministic, with nothing to tune, and the only one that always gives a ceiling.
    #[default]
    Auto,
    /// Greedy on exact scores (`dm`).
    Exact,
    /// Greedy on the exact cumulative score, whatever score is asked (`ged-t`).
    ExactCumulative,
    /// Greedy on random walks from every user (`rw`).
    RandomWalks(Walks),
    /// Greedy on random walks from sampled users (`rs`).
    Sketches(Walks),
}

/// Chosen seeds.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Selection {
    /// The kept seeds, then the others in the order chosen.
    pub seeds: Vec<u32>,
    /// A proven bound on the gain of any seed set within the budget.
    pub gain_ceiling: Option<f64>,
    /// The walks, if any were used.
    pub sample: Option<Sample>,
    /// How the three sets did, if there was a sandwich.
    pub sandwich: Option<Sandwich>,
}

/// The optimizers, with `rw` and `rs` as one.
enum Procedure<'a> {
    Auto,
    Exact,
    ExactCumulative,
    Sampled(Sampler<'a>),
}

impl Optimizer {
    fn procedure(&self) -> Procedure<'_> {
        match self {
            Self::Auto => Procedure::Auto,
            Self::Exact => Procedure::Exact,
            Self::ExactCumulative => Procedure::ExactCumulative,
            Self::RandomWalks(walks) => Procedure::Sampled(Sampler { walks, starts: Starts::EveryUser }),
            Self::Sketches(walks) => Procedure::Sampled(Sampler { walks, starts: Starts::SampledUsers }),
        }
    }

    /// The selection, if this optimizer needs no `Contest` for it. Walks on the cumulative score need none, and so
    /// never share memory with one.
    #[doc(hidden)]
    pub fn select_alone(
        &self,
        election: &Election,
        question: &Question,
        budget: Budget,
        monitor: &dyn Monitor,
    ) -> Result<Option<Selection>, Error> {
        let Procedure::Sampled(sampler) = self.procedure() else { return Ok(None) };
        if !forms::is_linear(election, question, &Limits::default()) {
            return Ok(None);
        }
        let users = election.users().len();
        question.validate(election)?;
        question.validate_budget(budget, users)?;
        let _stage = tracing::info_span!("choosing seeds").entered();
        let count = budget.amount() as usize;
        let (seeds, sample) = methods::sampled_cumulative(election, question, sampler, count, monitor)?;
        let seeds = question.fill(seeds, 0..users as u32, count, users);
        Ok(Some(Selection { seeds, sample: Some(sample), ..Selection::default() }))
    }

    pub(crate) fn select(&self, problem: Problem, budget: f64) -> Result<Selection, Error> {
        let _stage = tracing::info_span!("choosing seeds").entered();
        let criterion = Criterion::new(problem, Goal::Raise);
        let Chosen { mut found, sample, sandwich } = match self.procedure() {
            Procedure::Auto => auto::select(&criterion, budget)?.into(),
            Procedure::Exact => methods::exact(&criterion, budget)?,
            Procedure::ExactCumulative => methods::exact_cumulative(&criterion, budget)?.into(),
            Procedure::Sampled(sampler) => methods::sampled(&criterion, sampler, budget as usize)?,
        };
        problem.constraints.pad(&mut found.seeds, budget);
        let gain_ceiling = found.ceiling.map(|ceiling| gain_ceiling(&criterion, ceiling)).transpose()?;
        Ok(Selection { seeds: problem.model.layout().users(&found.seeds), gain_ceiling, sample, sandwich })
    }

    pub(crate) fn win(&self, problem: Problem) -> Result<Option<Selection>, Error> {
        let _stage = tracing::info_span!("choosing seeds").entered();
        if let Procedure::Sampled(sampler) = self.procedure() {
            sampler.check(&problem.model.question)?;
        }
        let criterion = Criterion::new(problem, Goal::Win);
        let mut sample = None;
        let seeds = win::search(&criterion, || match self.procedure() {
            Procedure::Auto => Ok(auto::win(&criterion)?),
            Procedure::Exact => Ok(methods::exact_win(&criterion, &Criterion::new(problem, Goal::Raise))?),
            Procedure::ExactCumulative => {
                let cumulative = Criterion::raising(problem, Linear::of_voters(problem.model));
                Ok(methods::exact_win(&criterion, &cumulative)?)
            }
            Procedure::Sampled(sampler) => {
                let (seeds, walks) = methods::sampled_win(&criterion, sampler)?;
                sample = walks;
                Ok::<_, Error>(seeds)
            }
        })?;
        Ok(seeds.map(|seeds| Selection { seeds: problem.model.layout().users(&seeds), sample, ..Selection::default() }))
    }
}

/// From a ceiling on the score to one on the gain.
fn gain_ceiling(criterion: &Criterion, ceiling: f64) -> Result<f64, Error> {
    let before = criterion.standing_of(&[])?.score;
    let gain = (ceiling - before + SUM_ROUNDING * ceiling).max(0.0);
    Ok(if criterion.objective.is_whole() { gain.floor() } else { gain })
}
