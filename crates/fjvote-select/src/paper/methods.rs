//! The paper's methods as wholes. On a score with thresholds each takes the best of a sandwich.

use fjvote_dynamics::Side;
use fjvote_graph::{Cancelled, Election, Monitor};

use crate::error::Error;
use crate::objective::criterion::Criterion;
use crate::objective::goal::Goal;
use crate::objective::linear::Linear;
use crate::paper::linear_walks::LinearWalks;
use crate::paper::rank_walks;
use crate::paper::sample::{Sample, Sampler};
use crate::paper::sandwich::{self, Sandwich};
use crate::problem::model::Model;
use crate::question::Question;
use crate::search::found::Found;
use crate::search::{greedy, win};

/// Seeds, with what the method tells of how it came by them.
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

/// `dm`.
pub(crate) fn exact(criterion: &Criterion, budget: f64) -> Result<Picked, Cancelled> {
    let problem = criterion.problem;
    let found = greedy::select(criterion, budget)?;
    // The paper's bounds are on a score that is to be raised.
    let bounded = criterion.objective.stepwise().filter(|_| problem.model.side() == Side::For);
    let Some(score) = bounded else { return Ok(found.into()) };
    let (seeds, sandwich) = sandwich::best(criterion, score, found.seeds, budget, |weights| {
        let lower_bound = Criterion::raising(problem, Linear::with_weights(problem.model, weights));
        Ok(greedy::select(&lower_bound, budget)?.seeds)
    })?;
    Ok(Picked { found: Found::unproven(seeds), sample: None, sandwich: Some(sandwich) })
}

/// `ged-t`.
pub(crate) fn exact_cumulative(criterion: &Criterion, budget: f64) -> Result<Found, Cancelled> {
    if criterion.objective.linear().is_some() {
        return greedy::select(criterion, budget);
    }
    let cumulative = Criterion::raising(criterion.problem, Linear::of_voters(criterion.problem.model));
    // Its ceiling is on another score.
    Ok(Found::unproven(greedy::select(&cumulative, budget)?.seeds))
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

/// `rw` and `rs`.
pub(crate) fn sampled(criterion: &Criterion, sampler: Sampler, count: usize) -> Result<Picked, Error> {
    let model = criterion.problem.model;
    let (seeds, sample) = sampled_greedy(criterion, sampler, count)?;
    let Some(score) = criterion.objective.stepwise() else {
        return Ok(Picked { found: Found::unproven(seeds), sample: Some(sample), sandwich: None });
    };
    let (seeds, sandwich) = sandwich::best(criterion, score, seeds, count as f64, |weights| {
        let weight = |user| weights[model.layout().place(user) as usize];
        Ok(model.layout().places(&linear_walks(model, count).greedy(&sample.store, weight)?.seeds))
    })?;
    Ok(Picked { found: Found::unproven(seeds), sample: Some(sample), sandwich: Some(sandwich) })
}

/// Algorithm 2 with exact greedy on `raised`. Greedy sets are nested, so one growing run takes the place of its bisection.
pub(crate) fn exact_win(criterion: &Criterion, raised: &Criterion) -> Result<Vec<u32>, Cancelled> {
    win::finish(criterion, greedy::until(raised, &|opinions| criterion.is_met_at(opinions))?)
}

/// Algorithm 2 with `rw` or `rs`: the seeds, and the last walks.
pub(crate) fn sampled_win(criterion: &Criterion, sampler: Sampler) -> Result<(Vec<u32>, Option<Sample>), Error> {
    let raised = Criterion::new(criterion.problem, Goal::Gain);
    let mut last = None;
    let seeds = win::by_growing(criterion, |count| {
        // The earlier walks go before more are drawn.
        last = None;
        let (seeds, sample) = sampled_greedy(&raised, sampler, count)?;
        last = Some(sample);
        Ok::<_, Error>(seeds)
    })?;
    Ok((seeds, last))
}

fn sampled_greedy(criterion: &Criterion, sampler: Sampler, count: usize) -> Result<(Vec<u32>, Sample), Error> {
    let model = criterion.problem.model;
    if let Some(score) = criterion.objective.stepwise() {
        return rank_walks::choose(criterion, score, sampler, count);
    }
    if criterion.objective.linear().is_none() {
        return Err(Error::Unsupported { method: sampler.name(), option: "this score" });
    }
    let (users, sample) = linear_walks(model, count).choose(sampler)?;
    Ok((model.layout().places(&users), sample))
}

fn linear_walks<'a>(model: &'a Model, count: usize) -> LinearWalks<'a> {
    LinearWalks { election: model.election, question: &model.question, count, monitor: model.monitor }
}
