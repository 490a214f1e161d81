//! Starts: ways to make seeds from nothing, which swaps then improve. Each leaves the search at its seeds.

use fjvote_graph::Cancelled;

use crate::auto::decomposition;
use crate::auto::greedy::{self, Batch};
use crate::auto::search::Search;
use crate::auto::trial::{Move, Trial};
use crate::limits::Heuristic;
use crate::objective::forms;
use crate::problem::constraints::NEXT_TO_NOTHING;
use crate::search::filler;

/// The smoothing of greedy, while the budget is untouched.
const GREEDY_SMOOTHING: f64 = 0.3;

/// Without a budget, a batch may cost this many times the seeds so far, or else as much as `FIRST_BATCH` average users.
const BATCH_GROWTH: f64 = 3.0;
const FIRST_BATCH: f64 = 64.0;

/// Only so many batches may end early. Where what seeds earn is lost again to a third candidate, batches that stop at
/// the goal would never reach it.
const SHORT_BATCHES: usize = 32;

/// The shortlist is used up once its best user gains less than this share of what somebody outside it promises.
const POOR_SHARE: f64 = 0.5;

/// A network has small close-knit groups if this share of the shortlist is in them.
const CLOSE_KNIT_SHARE: f64 = 0.1;

pub(super) struct Start {
    pub name: Heuristic,
    /// Whether the question calls for this start, even where the work is spent.
    pub is_essential: fn(&Search) -> bool,
    /// It is given the seeds that the proof points to, if there are any. It returns false if it has nothing to offer.
    pub run: fn(&mut Search, Option<&[u32]>) -> Result<bool, Cancelled>,
}

/// The starts after [`greedy`], in the order in which they are tried.
pub(super) const STARTS: [Start; 3] = [
    Start { name: Heuristic::ExactGreedy, is_essential: |_| true, run: by_exact_greedy },
    Start { name: Heuristic::Decomposition, is_essential: needs_decomposition, run: by_decomposition },
    Start { name: Heuristic::Rounding, is_essential: |search| search.is_on_a_sum(), run: by_rounding },
];

/// The first start: greedy in batches, with a sweep after each, until the budget is spent or the goal is met.
pub(super) fn greedy(search: &mut Search) -> Result<(), Cancelled> {
    let (criterion, problem) = (&search.scenarios[0], search.problem());
    if !criterion.objective.has_form() {
        // There is no surrogate for such a score, so greedy sweeps every user.
        let is_met = |opinions: &[f64]| criterion.is_met_at(opinions);
        return search.go_to(crate::search::greedy::until(criterion, search.budget, &is_met)?);
    }
    let constraints = problem.constraints;
    let work = search.parameters.swaps.on(problem);
    let has_batches = !problem.model.limits.is_off(Heuristic::Batches);
    let trust_region = search.parameters.trust_region;
    for batch in 0.. {
        let seeds = search.seeds().to_vec();
        if search.has_met_goal() || constraints.is_full(&seeds, search.budget) {
            break;
        }
        let spending = constraints.spending(&seeds, search.budget);
        let cost = if search.budget.is_finite() {
            spending.remaining()
        } else {
            (BATCH_GROWTH * spending.spent).max(FIRST_BATCH * constraints.mean_cost()).max(NEXT_TO_NOTHING)
        };
        // A batch ends early if it is expected to meet the goal. It also ends if the adjoint is out of date, because
        // opinions have moved far or the shortlist is used up. For that it must double the chosen seeds, so that there
        // are few batches.
        let chosen = seeds.len() - problem.kept().len();
        let ends_before = |trial: &Trial, next: &Move| {
            let meets_goal = trial.approximations.iter().all(|each| each.surrogate.needed < 0.0);
            let has_drifted = trial.approximations.iter().any(|each| each.drift() > trust_region);
            let is_used_up = constraints.per_cost(next.gain, next.place) < POOR_SHARE * trial.shortlist.best_left_out;
            let is_out_of_date = has_batches && (has_drifted || is_used_up) && trial.chosen.len() >= 2 * chosen;
            batch < SHORT_BATCHES && trial.chosen.len() > chosen && (meets_goal || is_out_of_date)
        };
        search.step(cost, |trial, _| {
            greedy::add(trial, Batch { cost, ends_before: &ends_before, smoothing: GREEDY_SMOOTHING, work })?;
            Ok(trial.chosen.clone())
        })?;
        if search.seeds() == seeds {
            break;
        }
    }
    if forms::has_rounds(problem.model) && search.budget.is_finite() { go_to_best_prefix(search) } else { Ok(()) }
}

/// In a runoff, the last seeds of a batch may have put a stronger rival in the final.
fn go_to_best_prefix(search: &mut Search) -> Result<(), Cancelled> {
    let best = filler::best_prefix(search.scenarios, search.seeds().to_vec(), search.problem().kept().len())?;
    if best.len() < search.seeds().len() { search.go_to(best) } else { Ok(()) }
}

/// Adds greedy seeds of this much more cost, whether or not the goal is met.
pub(super) fn extend(search: &mut Search, cost: f64) -> Result<(), Cancelled> {
    if !search.scenarios[0].objective.has_form() {
        return Ok(());
    }
    let work = search.parameters.swaps.on(search.problem());
    search.step(cost, |trial, _| {
        greedy::add(trial, Batch { cost, ends_before: &|_, _| false, smoothing: GREEDY_SMOOTHING, work })?;
        Ok(trial.chosen.clone())
    })
}

/// Greedy can be far from the best where there are districts, costs or small close-knit groups.
fn needs_decomposition(search: &Search) -> bool {
    let (objective, shortlist) = (&search.scenarios[0].objective, &search.shortlist);
    let has_groups =
        search.is_exact() && shortlist.close_knit as f64 > CLOSE_KNIT_SHARE * shortlist.places.len() as f64;
    objective.seats().is_some() || search.problem().constraints.has_costs() || (has_groups && !search.is_on_a_sum())
}

/// Greedy on exact scores, in a runoff that is small enough. It sees every seed that changes who drops out.
fn by_exact_greedy(search: &mut Search, _: Option<&[u32]>) -> Result<bool, Cancelled> {
    let problem = search.problem();
    let seeds = problem.constraints.most_seeds(problem.constraints.spending(problem.kept(), search.budget));
    let sweeps = (seeds * problem.model.layout().len()) as f64;
    if !forms::has_rounds(problem.model) || !search.is_exact() || !problem.affords(sweeps) {
        return Ok(false);
    }
    search.go_to(crate::search::greedy::select(&search.scenarios[0], search.budget)?.seeds)?;
    go_to_best_prefix(search)?;
    Ok(true)
}

/// Each region's best seeds, and a knapsack over the regions.
fn by_decomposition(search: &mut Search, _: Option<&[u32]>) -> Result<bool, Cancelled> {
    let problem = search.problem();
    let work = search.parameters.decomposition.on(problem);
    search.go_to_baseline();
    search.step(search.budget - problem.kept_cost(), |trial, _| decomposition::run(trial, work))?;
    Ok(true)
}

/// The seeds that the proof points to. On a rank score they are the fractional seeds of its linear relaxation, rounded.
/// On a sum they are those of exact greedy, if the proof ran that.
fn by_rounding(search: &mut Search, rounded: Option<&[u32]>) -> Result<bool, Cancelled> {
    let Some(rounded) = rounded else { return Ok(false) };
    let problem = search.problem();
    search.go_to(problem.prefix_within(&[problem.kept(), rounded].concat(), search.budget))?;
    Ok(true)
}
