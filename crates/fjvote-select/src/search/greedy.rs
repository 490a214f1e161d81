//! Greedy on exact scores: the paper's Algorithm 1.
//!
//! A linear objective is submodular, so it is evaluated lazily. On any other, every user is swept for every pick, eight
//! at a time, in O(seeds × users × horizon × edges) time.

use std::ops::Range;

use fjvote_dynamics::engine::MAX_LANES;
use fjvote_graph::Cancelled;

use crate::objective::criterion::Criterion;
use crate::objective::standing::{Merit, Standing};
use crate::search::found::{Enough, Found, Pick};
use crate::search::lazy;

/// Seed sets that are built and swept together.
const BATCH: usize = 32 * MAX_LANES;

/// Progress is reported in this many parts of one pick.
const PARTS_OF_A_PICK: u64 = 1 << 20;

/// Greedy within the budget. With costs it goes by gain for cost, and then again starting from the best
/// single seed; the better of the two has at least (1 − 1/e)/2 of the best gain on a submodular score.
pub(crate) fn select(criterion: &Criterion, budget: f64) -> Result<Found, Cancelled> {
    let found = run(criterion, budget, Pick::ByGainForCost, &|_| false)?;
    if !criterion.problem.constraints.has_costs() {
        return Ok(found);
    }
    found.or_better(run(criterion, budget, Pick::ByGain, &|_| false)?, criterion)
}

/// As [`select`] for each of some rising budgets, from one run. There may be several budgets only if each seed costs 1.
pub(crate) fn select_each(criterion: &Criterion, budgets: &[f64]) -> Result<Vec<Found>, Cancelled> {
    let constraints = criterion.problem.constraints;
    if let Some(weights) = criterion.objective.linear().filter(|_| !constraints.has_costs()) {
        return lazy::greedy(criterion.problem, weights, budgets, Pick::ByGainForCost, &|_| false);
    }
    let found = select(criterion, budgets[budgets.len() - 1])?;
    // A ceiling for a larger budget holds for a smaller one.
    Ok(budgets.iter().map(|&budget| Found::new(constraints.within(&found.seeds, budget), found.ceiling)).collect())
}

/// Greedy seeds, until they are enough or none helps.
pub(crate) fn until(criterion: &Criterion, budget: f64, enough: Enough) -> Result<Vec<u32>, Cancelled> {
    Ok(run(criterion, budget, Pick::ByGainForCost, enough)?.seeds)
}

/// One greedy run. The first pick goes by the rule `first`, and the later ones by gain for cost.
fn run(criterion: &Criterion, budget: f64, first: Pick, enough: Enough) -> Result<Found, Cancelled> {
    let problem = criterion.problem;
    if let Some(weights) = criterion.objective.linear() {
        return Ok(lazy::greedy(problem, weights, &[budget], first, enough)?.remove(0));
    }
    // Without costs, the budget is the number of seeds.
    let planned = (budget.is_finite() && !problem.constraints.has_costs()).then_some(budget as usize);
    let picker = Picker { planned, ..Picker::new(criterion, budget) };
    let mut seeds = problem.kept().to_vec();
    let mut pick = first;
    loop {
        let opinions = problem.opinions(&seeds)?;
        if enough(&opinions) {
            break;
        }
        let Some(place) = picker.best_addition(&seeds, &opinions, pick)? else { break };
        seeds.push(place);
        pick = Pick::ByGainForCost;
    }
    Ok(Found::unproven(seeds))
}

/// Finds the best next seed by sweeping every user.
pub(crate) struct Picker<'a> {
    criterion: &'a Criterion<'a>,
    baseline: Standing,
    budget: f64,
    /// How many seeds there will be in the end, if that is known.
    planned: Option<usize>,
}

impl<'a> Picker<'a> {
    pub fn new(criterion: &'a Criterion<'a>, budget: f64) -> Self {
        Self { criterion, baseline: criterion.at_baseline(), budget, planned: None }
    }

    /// Tells the monitor that `swept` of the `open` users have been tried as the next seed.
    fn report(&self, seeds: usize, swept: usize, open: usize) {
        let monitor = self.criterion.problem.model.monitor;
        let parts = swept as u64 * PARTS_OF_A_PICK / open as u64;
        match self.planned {
            Some(planned) => {
                monitor.progress(
                    "choosing seeds",
                    seeds as u64 * PARTS_OF_A_PICK + parts,
                    planned as u64 * PARTS_OF_A_PICK,
                );
            }
            None => monitor.progress(&format!("choosing seed {}", seeds + 1), parts, PARTS_OF_A_PICK),
        }
    }

    /// The seed with the largest exact gain, then the most progress toward a flip, then the lowest index.
    /// `opinions` are those under the `seeds`.
    pub fn best_addition(&self, seeds: &[u32], opinions: &[f64], pick: Pick) -> Result<Option<u32>, Cancelled> {
        let Criterion { problem, objective, goal } = self.criterion;
        let now = objective.standing(opinions);
        let merit = goal.merit(&now);
        let thresholds = self.criterion.thresholds(&now, &self.baseline);
        let progress = |places: Range<usize>, own: &[f64]| {
            places.zip(own).map(|(place, &own)| thresholds.progress(place, opinions[place], own)).sum()
        };
        let open: Vec<u32> = problem.constraints.open_places(seeds, self.budget).collect();
        let mut best: Option<(Merit, u32)> = None;
        for (batch, places) in open.chunks(BATCH).enumerate() {
            self.report(seeds.len(), batch * BATCH, open.len());
            for (&place, addition) in places.iter().zip(objective.additions(seeds, opinions, places, &progress)?) {
                let gain = goal.merit(&addition.standing).gain_since(&merit, addition.progress);
                let gain = match pick {
                    Pick::ByGainForCost => gain.map(|level| problem.constraints.per_cost(level, place)),
                    Pick::ByGain => gain,
                };
                if best.as_ref().is_none_or(|(best, _)| gain.beats(best)) {
                    best = Some((gain, place));
                }
            }
        }
        // A seed that changes nothing is not worth paying for.
        let worth_it = best.filter(|(gain, _)| !problem.constraints.has_costs() || gain.has_a_gain());
        Ok(worth_it.map(|(_, place)| place))
    }
}
