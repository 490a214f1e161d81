//! The paper's methods from start to end: `dm`, `ged-t`, `rw` and `rs`. On the paper's rank scores, `dm`, `rw` and `rs`
//! return the best of the sandwich's greedy sets.
//!
//! Greedy sets are nested, so each method takes some rising budgets and serves them all with one run at the last. There
//! may be several budgets only if each seed costs 1.

use fjvote_dynamics::Side;
use fjvote_graph::{Cancelled, Election, Monitor};

use crate::error::Error;
use crate::objective::criterion::Criterion;
use crate::objective::forms;
use crate::objective::goal::Goal;
use crate::objective::linear::Linear;
use crate::objective::offers::SandwichBounds;
use crate::paper::linear_walks::LinearWalks;
use crate::paper::rank_walks;
use crate::paper::sample::{Sample, Sampler};
use crate::paper::sandwich::{self, Sandwich};
use crate::problem::model::Model;
use crate::problem::prepared::Problem;
use crate::question::Question;
use crate::search::found::Found;
use crate::search::{greedy, win};

/// Seeds, with the walks and the sandwich that chose them, where the method has those.
pub(crate) struct Picked {
    pub found: Found,
    pub sample: Option<Sample>,
    pub sandwich: Option<Sandwich>,
}

impl From<Found> for Picked {
    fn from(found: Found) -> Self {
        Self { found, sample: None, sandwich: None }
    }
}

impl Picked {
    fn of_sandwich((seeds, sandwich): (Vec<u32>, Sandwich), sample: Option<Sample>) -> Self {
        Self { found: Found::unproven(seeds), sample, sandwich: Some(sandwich) }
    }
}

/// `dm`: greedy on exact scores.
pub(crate) fn exact(criterion: &Criterion, budgets: &[f64]) -> Result<Vec<Picked>, Cancelled> {
    let problem = criterion.problem;
    // The paper's bounds are on a score that is to be raised.
    let Some(bounds) = sandwich_bounds(criterion).filter(|_| problem.model.side() == Side::For) else {
        return Ok(greedy::select_each(criterion, budgets)?.into_iter().map(Picked::from).collect());
    };
    let largest = budgets[budgets.len() - 1];
    let best = sandwich::best(criterion, &bounds, greedy::select(criterion, largest)?.seeds, budgets, |weights| {
        let lower_bound = Criterion::raising(problem, Linear::with_weights(problem.model, weights));
        Ok(greedy::select(&lower_bound, largest)?.seeds)
    })?;
    Ok(best.into_iter().map(|best| Picked::of_sandwich(best, None)).collect())
}

/// `ged-t`: exact greedy on the cumulative score, whatever the question's score.
pub(crate) fn exact_cumulative(criterion: &Criterion, budgets: &[f64]) -> Result<Vec<Picked>, Cancelled> {
    if criterion.objective.linear().is_some() {
        return exact(criterion, budgets);
    }
    let cumulative = Criterion::raising(criterion.problem, Linear::of_voters(criterion.problem.model));
    // Greedy's ceilings are on the cumulative score, and so do not hold for the question's.
    Ok(greedy::select_each(&cumulative, budgets)?
        .into_iter()
        .map(|found| Found::unproven(found.seeds).into())
        .collect())
}

/// `rw` and `rs` on the cumulative score: seeds as users, and their walks.
pub(crate) fn sampled_cumulative(
    election: &Election,
    question: &Question,
    sampler: Sampler,
    count: usize,
    monitor: &dyn Monitor,
) -> Result<(Vec<u32>, Sample), Error> {
    LinearWalks { election, question, count, monitor }.choose(sampler)
}

/// `rw` and `rs`: greedy on scores that walks estimate.
pub(crate) fn sampled(criterion: &Criterion, sampler: Sampler, budgets: &[f64]) -> Result<Vec<Picked>, Error> {
    let Problem { model, constraints, .. } = criterion.problem;
    let count = budgets[budgets.len() - 1] as usize;
    let (seeds, sample) = sampled_greedy(criterion, sampler, count)?;
    let Some(bounds) = sandwich_bounds(criterion) else {
        let within = |&budget: &f64| Found::unproven(constraints.within(&seeds, budget));
        return Ok(budgets
            .iter()
            .map(|budget| Picked { sample: Some(sample.clone()), ..within(budget).into() })
            .collect());
    };
    let best = sandwich::best(criterion, &bounds, seeds, budgets, |weights| {
        let weight = |user| weights[model.layout().place(user) as usize];
        Ok(model.layout().places(&linear_walks(model, count).greedy(&sample.store, weight)?.seeds))
    })?;
    Ok(best.into_iter().map(|best| Picked::of_sandwich(best, Some(sample.clone()))).collect())
}

/// Algorithm 2 with exact greedy on `raised`. Greedy sets are nested, so one growing run takes the place of the
/// algorithm's bisection.
pub(crate) fn exact_win(criterion: &Criterion, raised: &Criterion) -> Result<Vec<u32>, Cancelled> {
    win::winning_prefix(criterion, greedy::until(raised, f64::INFINITY, &|opinions| criterion.is_met_at(opinions))?)
}

/// Algorithm 2 with `rw` or `rs`: the seeds, and the last walks.
pub(crate) fn sampled_win(criterion: &Criterion, sampler: Sampler) -> Result<(Vec<u32>, Option<Sample>), Error> {
    let raised = Criterion::new(criterion.problem, Goal::Gain);
    let mut last = None;
    let seeds = win::by_growing(criterion, |count| {
        // The earlier walks are freed before more are drawn.
        last = None;
        let (seeds, sample) = sampled_greedy(&raised, sampler, count)?;
        last = Some(sample);
        Ok::<_, Error>(seeds)
    })?;
    Ok((seeds, last))
}

fn sampled_greedy(criterion: &Criterion, sampler: Sampler, count: usize) -> Result<(Vec<u32>, Sample), Error> {
    let model = criterion.problem.model;
    let score = criterion.objective.stepwise().filter(|_| !forms::is_sum(model));
    if let Some(thresholds) = score.and_then(|score| score.all_thresholds()) {
        return rank_walks::choose(criterion, thresholds, sampler, count);
    }
    if criterion.objective.linear().is_none() {
        return Err(Error::Unsupported { method: sampler.name(), option: "this score" });
    }
    let (users, sample) = linear_walks(model, count).choose(sampler)?;
    Ok((model.layout().places(&users), sample))
}

fn sandwich_bounds(criterion: &Criterion) -> Option<SandwichBounds> {
    criterion.objective.stepwise()?.sandwich_bounds(&criterion.problem.baseline.opinions)
}

fn linear_walks<'a>(model: &'a Model, count: usize) -> LinearWalks<'a> {
    LinearWalks { election: model.election, question: &model.question, count, monitor: model.monitor }
}
