//! The optimizers by name, and which code each name runs.

use fjvote_graph::{Election, Monitor};

use crate::auto;
use crate::effort::Effort;
use crate::error::Error;
use crate::limits::Limits;
use crate::objective::criterion::{Criterion, standings_in_each};
use crate::objective::forms;
use crate::objective::goal::Goal;
use crate::objective::linear::Linear;
use crate::objective::standing::mean_value;
use crate::paper::methods::{self, Picked};
use crate::paper::sample::{Sample, Sampler, Starts, Walks};
use crate::paper::sandwich::Sandwich;
use crate::problem::prepared::Problem;
use crate::question::{Budget, Question};
use crate::search::{filler, win};

/// The share of a score that covers the rounding of its sum.
const SUM_ROUNDING: f64 = 1e-11;

/// A way to choose seeds. On a rank score, the paper's three take the best of a [`Sandwich`].
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub enum Optimizer {
    /// Local search on a smoothed score, checked by exact sweeps, beside a proof of how good the answer is. It is
    /// deterministic, and the only one that gives a ceiling on every score.
    /// [`Contest::with_effort`](crate::Contest::with_effort) says how hard it tries.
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
    /// A proven bound on the score itself, from below if the seeds are against the target. Seeds whose score is level
    /// with it are the best.
    pub score_ceiling: Option<f64>,
    /// Whether the method itself proves that no seeds gain more, without need of a ceiling.
    pub is_best: bool,
    /// For a win: no allowed seed set that costs less wins. Without costs it is a number of seeds. Kept ones count.
    pub win_floor: Option<f64>,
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
    ///
    /// # Errors
    /// As [`Question::validate`] and [`Question::validate_budget`], or if the walks cannot honour the question, would
    /// pass their memory limit, or are cancelled by the monitor.
    #[doc(hidden)]
    pub fn select_alone(
        &self,
        election: &Election,
        question: &Question,
        budget: Budget,
        monitor: &dyn Monitor,
    ) -> Result<Option<Selection>, Error> {
        let Procedure::Sampled(sampler) = self.procedure() else { return Ok(None) };
        sampler.check(question)?;
        if !forms::is_linear(election, question, &Limits::default()) {
            return Ok(None);
        }
        let users = election.users().len();
        question.validate(election)?;
        election.check_complete()?;
        let question = &question.clone().about(election);
        question.validate_budget(budget, users)?;
        let _stage = tracing::info_span!("choosing seeds").entered();
        let count = budget.amount() as usize;
        let (seeds, sample) = methods::sampled_cumulative(election, question, sampler, count, monitor)?;
        let seeds = question.fill(seeds, 0..users as u32, count, users);
        Ok(Some(Selection { seeds, sample: Some(sample), ..Selection::default() }))
    }

    /// A selection for each of some rising budgets. There may be several only if each seed costs 1. There is a problem
    /// for each scenario, and only `auto` may have more than one.
    pub(crate) fn select(
        &self,
        problems: &[Problem],
        budgets: &[f64],
        effort: Effort,
    ) -> Result<Vec<Selection>, Error> {
        let problem = problems[0];
        let _stage = tracing::info_span!("choosing seeds").entered();
        if let Procedure::Sampled(sampler) = self.procedure() {
            sampler.check(&problem.model.question)?;
        }
        let scenarios: Vec<Criterion> = problems.iter().map(|&problem| Criterion::new(problem, Goal::Gain)).collect();
        let criterion = &scenarios[0];
        let budgets: Vec<f64> = budgets.iter().map(|&budget| problem.constraints.normalized(budget)).collect();
        let picked = match self.procedure() {
            Procedure::Auto => {
                let select = |&budget: &f64| auto::select(&scenarios, budget, effort).map(Picked::from);
                budgets.iter().map(select).collect::<Result<_, _>>()?
            }
            Procedure::Exact => methods::exact(criterion, &budgets)?,
            Procedure::ExactCumulative => methods::exact_cumulative(criterion, &budgets)?,
            Procedure::Sampled(sampler) => methods::sampled(criterion, sampler, &budgets)?,
        };
        picked.into_iter().zip(budgets).map(|(picked, budget)| self.complete(&scenarios, picked, budget)).collect()
    }

    /// Fills the budget, and goes from places to users.
    fn complete(&self, scenarios: &[Criterion], picked: Picked, budget: f64) -> Result<Selection, Error> {
        let Picked { mut found, sample, sandwich } = picked;
        let problem = scenarios[0].problem;
        found.seeds = filler::padded(scenarios, found.seeds, budget)?;
        if let (Procedure::Auto, [criterion]) = (self.procedure(), scenarios) {
            found.seeds = filler::harmless(criterion, found.seeds, budget)?;
        }
        let gain_ceiling = found.ceiling.map(|ceiling| gain_ceiling(scenarios, ceiling)).transpose()?;
        Ok(Selection {
            seeds: problem.model.layout().users(&found.seeds),
            gain_ceiling,
            sample,
            sandwich,
            score_ceiling: found.ceiling.map(|ceiling| problem.model.side().sign() * ceiling),
            is_best: found.is_best,
            win_floor: None,
        })
    }

    pub(crate) fn win(&self, problem: Problem, goal: Goal, effort: Effort) -> Result<Option<Selection>, Error> {
        let _stage = tracing::info_span!("choosing seeds").entered();
        if let Procedure::Sampled(sampler) = self.procedure() {
            sampler.check(&problem.model.question)?;
        }
        let criterion = Criterion::new(problem, goal);
        let mut sample = None;
        let mut floor = None;
        let seeds = win::search(&criterion, || match self.procedure() {
            Procedure::Auto => {
                let won = auto::win(&criterion, effort)?;
                floor = Some(won.floor * problem.constraints.unit);
                Ok(won.seeds)
            }
            Procedure::Exact => Ok(methods::exact_win(&criterion, &Criterion::new(problem, Goal::Gain))?),
            Procedure::ExactCumulative => {
                let cumulative = Criterion::raising(problem, Linear::of_voters(problem.model));
                Ok(methods::exact_win(&criterion, &cumulative)?)
            }
            Procedure::Sampled(sampler) => {
                let (seeds, walks) = methods::sampled_win(&criterion, sampler)?;
                sample = walks;
                Ok::<_, Error>(seeds)
            }
        });
        if let Err(Error::Undecided { .. }) = seeds {
            return Err(Error::Undecided { floor });
        }
        let Some(seeds) = seeds? else { return Ok(None) };
        let seeds = problem.model.layout().users(&seeds);
        let cost = problem.model.question.cost_of(&seeds);
        // Every allowed set has the kept seeds, so if they win nothing is cheaper.
        let win_floor =
            if seeds.len() == problem.kept().len() { Some(cost) } else { floor.map(|floor| floor.min(cost)) };
        Ok(Some(Selection { seeds, sample, win_floor, ..Selection::default() }))
    }
}

/// From a ceiling on the mean value to one on the mean gain.
fn gain_ceiling(scenarios: &[Criterion], ceiling: f64) -> Result<f64, Error> {
    let before = mean_value(&standings_in_each(scenarios, &[[]])?[0]);
    let gain = (ceiling - before + SUM_ROUNDING * ceiling.abs().max(before.abs())).max(0.0);
    let count = scenarios.len() as f64;
    Ok(if scenarios[0].objective.is_whole() { (count * gain).floor() / count } else { gain })
}
