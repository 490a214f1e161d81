//! Greedy on the surrogate: add the user with the most gain for its cost, again and again.
//!
//! Evaluation is lazy, as in CELF: only the users with the best estimates are measured. A rank score is not submodular,
//! so gains can also rise, and every shortlisted user is therefore estimated afresh every few picks.

use std::collections::BinaryHeap;

use fjvote_graph::Cancelled;

use crate::auto::trial::{Move, Trial};
use crate::problem::constraints::NEXT_TO_NOTHING;
use crate::problem::ranking::Ranked;

/// The most users whose moves are measured for one pick.
const MEASURED_FOR_A_PICK: usize = 4;

/// A gain this near the next estimate is taken, so that near ties are not all measured.
const NEAR_ENOUGH: f64 = 0.99;

/// The smoothing never falls below this, since it also breaks ties.
pub(super) const LEAST_SMOOTHING: f64 = 1e-3;

/// A batch estimates every shortlisted user at least this often.
const FEWEST_PASSES: f64 = 3.0;

/// One run of greedy.
pub(super) struct Batch<'a> {
    /// It ends once its seeds cost this much, or when `ends_before` says so of the next pick.
    pub cost: f64,
    pub ends_before: &'a dyn Fn(&Trial, &Move) -> bool,
    /// At first. It fades as the budget runs out, since fewer seeds are then left to finish what is begun.
    pub smoothing: f64,
    /// The entries that its passes over the shortlist may read.
    pub work: f64,
}

/// Spends what is left of the budget.
pub(super) fn fill(trial: &mut Trial, smoothing: f64) -> Result<(), Cancelled> {
    add(trial, Batch { cost: trial.spending.remaining(), ends_before: &|_, _| false, smoothing, work: 0.0 })
}

pub(super) fn add(trial: &mut Trial, batch: Batch) -> Result<(), Cancelled> {
    let (shortlist, at_first) = (trial.shortlist, trial.spending);
    let end = at_first.spent + batch.cost.max(NEXT_TO_NOTHING);
    let is_done = |trial: &Trial| trial.spending.spent >= end;
    let passes = (batch.work / (shortlist.entries + 1) as f64).max(FEWEST_PASSES);
    while !is_done(trial) {
        // The share of the budget that is left. Without a budget the quotient is no number, and `min` gives 1.
        let left = (trial.spending.remaining() / at_first.remaining()).min(1.0);
        trial.smoothing = (batch.smoothing * left).max(LEAST_SMOOTHING);
        let mut queue = BinaryHeap::from(trial.estimates(&shortlist.places, None));
        let (seeds, end_of_pass) = (trial.chosen.len(), trial.spending.spent + batch.cost / passes);
        while trial.spending.spent <= end_of_pass
            && !is_done(trial)
            && let Some(best) = pop_best(trial, &mut queue, None, 0.0)?
        {
            if (batch.ends_before)(trial, &best) {
                return Ok(());
            }
            trial.make(best);
            trial.keep();
        }
        if trial.chosen.len() == seeds {
            break;
        }
    }
    Ok(())
}

/// The best addition among these users, for one `district` or for the whole objective. There is none if nobody gains
/// anything, or if no estimate is above `least_for_cost`.
pub(super) fn best_addition(
    trial: &mut Trial,
    users: &[u32],
    district: Option<u32>,
    least_for_cost: f64,
) -> Result<Option<Move>, Cancelled> {
    let mut queue = BinaryHeap::from(trial.estimates(users, district));
    pop_best(trial, &mut queue, district, least_for_cost)
}

/// Takes the best addition off a queue of estimates, which may be out of date.
fn pop_best(
    trial: &mut Trial,
    queue: &mut BinaryHeap<Ranked>,
    district: Option<u32>,
    mut to_beat: f64,
) -> Result<Option<Move>, Cancelled> {
    let mut measured: Vec<(Ranked, Move)> = Vec::new();
    while measured.len() < MEASURED_FOR_A_PICK
        && let Some(&top) = queue.peek().filter(|top| NEAR_ENOUGH * top.key > to_beat)
    {
        queue.pop();
        // A user who can no longer be paid for has no estimate.
        let Some(&fresh) = trial.estimates(&[top.place], district).first() else { continue };
        if queue.peek().is_some_and(|next| NEAR_ENOUGH * next.key > fresh.key.max(0.0)) {
            queue.push(fresh);
            continue;
        }
        let addition = trial.measure(top.place, district)?;
        let ranked = trial.constraints.ranked(addition.gain, top.place);
        if district.is_none() {
            trial.correct(fresh, ranked);
        }
        to_beat = to_beat.max(ranked.key);
        measured.push((ranked, addition));
    }
    measured.sort_by_key(|&(ranked, _)| ranked);
    let best = measured.pop_if(|(_, addition)| addition.gain > 0.0);
    queue.extend(measured.iter().map(|&(ranked, _)| ranked));
    Ok(best.map(|(_, addition)| addition))
}
