//! Exhaustive search over the seed sets within a budget. Where the goal is monotone in the seeds, only the maximal sets
//! are tried: those to which nobody can be added.

use fjvote_graph::Cancelled;

use crate::objective::criterion::{Criterion, standings_in_each};
use crate::objective::standing::{Merit, mean_value};
use crate::problem::constraints::Spending;

/// Listing the sets may take this many steps for each set that could be judged.
const STEPS_FOR_A_SET: usize = 64;

/// What came of trying every seed set within a budget.
pub(crate) struct Exhausted {
    pub best: Vec<u32>,
    pub highest_value: f64,
    pub any_meets_goal: bool,
    /// How many sets were tried.
    pub sets: usize,
}

/// Tries every seed set in every scenario. None if that would take more than this share of an exact search's work.
pub(crate) fn try_all(scenarios: &[Criterion], budget: f64, share: f64) -> Result<Option<Exhausted>, Cancelled> {
    let (first, goal) = (&scenarios[0], scenarios[0].goal);
    let limit = (share * first.problem.affordable_sets()) as usize / scenarios.len();
    let Some(mut sets) = sets_to_try(first, budget, limit) else { return Ok(None) };
    let by_set = standings_in_each(scenarios, &sets)?;
    let meeting = by_set.iter().position(|standings| goal.is_met_in_all(standings));
    let mut best = Merit::position_of_best(by_set.iter().map(|standings| goal.mean_merit(standings)));
    // Merits that differ by rounding are equal, though one may win and the other not.
    if !goal.is_met_in_all(&by_set[best]) {
        best = meeting.unwrap_or(best);
    }
    Ok(Some(Exhausted {
        highest_value: by_set.iter().map(|standings| mean_value(standings)).fold(f64::NEG_INFINITY, f64::max),
        any_meets_goal: meeting.is_some(),
        sets: sets.len(),
        best: sets.swap_remove(best),
    }))
}

/// The sets that must be tried. None if there are more than `limit`.
pub(crate) fn sets_to_try(criterion: &Criterion, budget: f64, limit: usize) -> Option<Vec<Vec<u32>>> {
    let problem = criterion.problem;
    let wants_smaller_sets = !criterion.is_monotone();
    let constraints = problem.constraints;
    let open: Vec<u32> = constraints.open_places(problem.kept(), budget).take(limit + 1).collect();
    if open.len() > limit {
        return None;
    }
    // With equal costs, one user who does not fit shows that none does.
    let looked_at = if constraints.has_costs() { open.len() } else { 1 };
    let kept_cost = problem.kept_cost();
    let mut sets = Vec::new();
    // A depth-first search: the rising positions in `open` that are chosen, and the first that may follow them.
    let mut chosen: Vec<usize> = Vec::new();
    let mut next = 0;
    let mut steps = 0;
    loop {
        steps += chosen.len() + looked_at;
        if steps > STEPS_FOR_A_SET * limit || sets.len() > limit {
            return None;
        }
        let spent = chosen.iter().fold(kept_cost, |sum, &index| sum + constraints.cost(open[index]));
        let fits = |index: &usize| constraints.may_add(open[*index], Spending { spent, budget });
        if let Some(index) = (next..open.len()).take(looked_at).find(fits) {
            chosen.push(index);
            next = index + 1;
            continue;
        }
        // No later user fits. The set is listed unless an earlier user could still join it, and then the search
        // backtracks.
        let mut others = (0..open.len()).filter(|index| !chosen.contains(index)).take(looked_at);
        if wants_smaller_sets || !others.any(|index| fits(&index)) {
            sets.push(problem.kept().iter().copied().chain(chosen.iter().map(|&index| open[index])).collect());
        }
        match chosen.pop() {
            Some(last) => next = last + 1,
            None => return Some(sets),
        }
    }
}
