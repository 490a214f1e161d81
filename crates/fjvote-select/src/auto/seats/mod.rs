//! The default method on seats: a search by districts, and a proof beside it.

mod exact;
mod proof;
mod search;
mod separate;

use fjvote_graph::Cancelled;

use crate::auto::effort::Effort;
use crate::objective::criterion::Criterion;
use crate::objective::seats::Seats;
use crate::search::found::Found;
use crate::search::{greedy, swaps};
pub(super) use proof::{SeatProof, floor};
pub(super) use search::SeatSearch;

pub(super) fn select(criterion: &Criterion, score: &Seats, budget: f64, effort: Effort) -> Result<Found, Cancelled> {
    let problem = criterion.problem;
    let start = criterion.start();
    let mut seeds = problem.kept().to_vec();
    let mut ceiling = f64::INFINITY;
    for &plan in effort.plans() {
        let search = SeatSearch { criterion, score, start: &start, plan };
        let mut opening = search.opening(budget)?;
        let found = opening.best_within(budget)?;
        seeds = if seeds == problem.kept() { found } else { criterion.best_set(vec![seeds, found])? };
        let proof = SeatProof::new(search, budget, &seeds)?;
        ceiling = ceiling.min(start.value() + proof.gain());
        if let Some(duals) = &proof.duals
            && proof.reached < ceiling
            && opening.search_parts(&seeds, duals)?
        {
            seeds = criterion.best_set(vec![seeds, opening.by_menus(budget)])?;
        }
        // A board misjudges thresholds most. On a linear gauge it is near enough to do without a round that is too dear.
        let has_thresholds = proof.duals.is_some();
        drop((opening, proof));
        if has_thresholds || search.affordable_rounds() > 0 {
            seeds = search.improve_until(seeds, budget, &|standing| standing.value() >= ceiling)?;
        }
    }
    if problem.affords((seeds.len().max(1) * problem.model.layout().len()) as f64)
        && criterion.standing_of(&seeds)?.value() < ceiling
    {
        tracing::debug!("auto also takes exact greedy and swaps, since every user can be swept for every seed");
        seeds = criterion.best_set(vec![seeds, greedy::select(criterion, budget)?.seeds])?;
        seeds = swaps::improve(criterion, seeds, budget)?;
    }
    Ok(Found::new(swaps::without_idle(criterion, seeds)?, Some(ceiling)))
}
