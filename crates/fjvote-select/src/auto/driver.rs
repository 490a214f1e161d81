//! The default method from top to bottom: propose seeds, check them by a sweep, keep the best, and tighten the bound.
//!
//! `select` runs [`maximise`] once, under a ceiling. `win` runs it for smaller and smaller budgets, over a floor.

use fjvote_graph::Cancelled;
use tracing::debug;

use crate::auto::bounds::Bound;
use crate::auto::bounds::ceiling::Ceiling;
use crate::auto::bounds::floor::Floor;
use crate::auto::search::{Round, Search};
use crate::auto::starts::{self, STARTS};
use crate::auto::{exact, parameters};
use crate::effort::Effort;
use crate::limits::Heuristic;
use crate::objective::criterion::Criterion;
use crate::search::found::Found;
use crate::search::{order, win};

/// The rounds of swaps that improve a start. The smoothing falls, so that the surrogate comes to be the score.
const POLISH: [Round; 2] = [Round { smoothing: 0.1, is_noisy: false }, Round { smoothing: 0.02, is_noisy: false }];

/// The rounds of a restart, which first shake the incumbent loose with noise.
const RESTART: [Round; 3] = [
    Round { smoothing: 0.3, is_noisy: true },
    Round { smoothing: 0.1, is_noisy: true },
    Round { smoothing: 0.02, is_noisy: false },
];

/// `win` asks for a cheaper win this often at most, at each level of effort.
const MOST_TRIES: usize = 24;

/// Where no seeds were found to win, the search goes on among this many.
const SEEDS_WITHOUT_A_WIN: usize = 256;

/// Winning seeds, and a cost below which none win.
pub(crate) struct Won {
    pub seeds: Vec<u32>,
    pub floor: f64,
}

/// Improves on the seeds that the search is at, until they meet the goal, the bound leaves no room, or the work is spent.
fn maximise(search: &mut Search, bound: &mut impl Bound) -> Result<(), Cancelled> {
    let limits = search.problem().model.limits;
    search.improve(&POLISH)?;
    if search.has_met_goal() {
        return Ok(());
    }

    search.go_to_baseline();
    let rounded = bound.tighten(&search.best, search.budget, search.parameters.proof)?;
    let is_done = |search: &Search| search.has_met_goal() || !bound.leaves_room(&search.best, search.budget);

    for start in &STARTS {
        let is_tried = !limits.is_off(start.name) && (search.steps_left() > 0 || (start.is_needed)(search));
        if is_tried && !is_done(search) && (start.run)(search, rounded.as_deref())? {
            search.improve(&POLISH)?;
            debug!(start = ?start.name, best = search.best.standings[0].score, "auto improved a start");
        }
    }

    for _ in 0..search.parameters.restarts {
        if is_done(search) || search.steps_left() == 0 || limits.is_off(Heuristic::Restarts) {
            break;
        }
        search.go_to(search.best.seeds.clone())?;
        search.improve(&RESTART)?;
    }
    Ok(())
}

/// The most gain within a budget.
pub(crate) fn select(criterion: &Criterion, budget: f64, effort: Effort) -> Result<Found, Cancelled> {
    let levels = parameters::levels(effort);
    if let Some(optimum) = exact::optimum(criterion, budget, levels[levels.len() - 1].enumeration)? {
        return Ok(Found { seeds: order::without_idle(criterion, optimum.seeds)?, ..optimum });
    }
    let mut search = Search::new(std::slice::from_ref(criterion), budget, &levels[0]);
    let mut ceiling = Ceiling::new(criterion);
    starts::greedy(&mut search)?;
    maximise(&mut search, &mut ceiling)?;
    for level in &levels[1..] {
        if ceiling.leaves_room(&search.best, budget) {
            search.set_level(level);
            search.go_to(search.best.seeds.clone())?;
            maximise(&mut search, &mut ceiling)?;
        }
    }
    criterion.problem.model.target.remember(&search.best.seeds, search.best.opinions);
    let seeds = order::without_idle(criterion, order::greedy_order(criterion, search.best.seeds)?)?;
    Ok(Found::new(seeds, ceiling.value))
}

/// The cheapest seeds that meet the goal, given that the kept seeds do not. If seeding everybody does not either, then
/// the answer may fail too, but its floor holds.
pub(crate) fn win(criterion: &Criterion, effort: Effort) -> Result<Won, Cancelled> {
    let (problem, levels) = (criterion.problem, parameters::levels(effort));
    let constraints = problem.constraints;
    let mut search = Search::new(std::slice::from_ref(criterion), f64::INFINITY, &levels[0]);
    starts::greedy(&mut search)?;
    let mut cheapest = win::prune(criterion, win::finish(criterion, search.seeds().to_vec())?)?;
    if !criterion.is_monotone() && !criterion.is_met_by(&cheapest)? {
        cheapest.truncate(problem.kept().len() + SEEDS_WITHOUT_A_WIN);
    }

    let mut floor = Floor::new(criterion);
    for level in levels {
        search.set_level(level);
        floor.allow(level.proof.floors);
        for _ in 0..MOST_TRIES {
            let budget = constraints.just_below(constraints.total_cost(&cheapest));
            if floor.rules_out(budget) {
                break;
            }
            let seeds = match exact::optimum(criterion, budget, level.enumeration)? {
                Some(optimum) if !criterion.is_met_by(&optimum.seeds)? => {
                    floor.raise(constraints.next_cost(budget));
                    break;
                }
                Some(optimum) => optimum.seeds,
                None => {
                    search.lower_budget(budget, problem.prefix_within(&cheapest, budget))?;
                    maximise(&mut search, &mut floor)?;
                    if !search.has_met_goal() {
                        break;
                    }
                    search.best.seeds.clone()
                }
            };
            cheapest = win::prune(criterion, win::finish(criterion, seeds)?)?;
            debug!(cost = constraints.total_cost(&cheapest), "auto found a cheaper win");
        }
        search.go_to_baseline();
        floor.finish(&cheapest, level.proof)?;
    }
    Ok(Won { floor: floor.cost, seeds: order::greedy_order(criterion, cheapest)? })
}
