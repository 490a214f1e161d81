//! The default method from top to bottom: propose seeds, check them by a sweep, keep the best, and tighten the bound.
//!
//! `select` runs [`maximise`] once, under a ceiling. `win` runs it for smaller and smaller budgets, over a floor. Each
//! takes a criterion for each scenario, which is the question as the search sees it.

use std::slice::from_ref;

use fjvote_graph::Cancelled;
use tracing::debug;

use crate::auto::bounds::ceiling::Ceiling;
use crate::auto::bounds::floor::Floor;
use crate::auto::bounds::{Bound, Unproven};
use crate::auto::search::{Round, Search};
use crate::auto::starts::{self, STARTS};
use crate::auto::{exact, parameters};
use crate::effort::Effort;
use crate::limits::Heuristic;
use crate::objective::criterion::Criterion;
use crate::objective::standing::mean_value;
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

/// Where more seeds can undo a win, greedy may end with a long list that loses. The search then starts from the first so
/// many of them.
const SEEDS_WITHOUT_A_WIN: usize = 256;

/// An order for success goes on until it has cost this share more, and then for as much as `SPARE_SEEDS` average users.
const SPARE_SHARE: f64 = 0.5;
const SPARE_SEEDS: f64 = 8.0;

/// Winning seeds, and a cost below which none win.
pub(crate) struct Won {
    pub seeds: Vec<u32>,
    pub floor: f64,
}

/// Improves on the seeds that the search is at, until the bound leaves no room, the work is spent, or they meet the goal.
/// Only a win is a goal that can be met.
fn maximise(search: &mut Search, bound: &mut impl Bound) -> Result<(), Cancelled> {
    let limits = search.problem().model.limits;
    search.improve(&POLISH)?;
    if search.has_met_goal() || !search.scenarios[0].objective.has_form() {
        return Ok(());
    }

    // The search keeps its incumbent, and frees its other memory for the proof. Besides a bound, the proof gives seeds:
    // its relaxation's solution, rounded.
    search.go_to_baseline();
    let rounded = bound.tighten(&search.best, search.budget, search.parameters.proof)?;
    let is_done = |search: &Search| search.has_met_goal() || !bound.leaves_room(&search.best, search.budget);

    for start in &STARTS {
        let is_tried = !limits.is_off(start.name) && (search.may_explore() || (start.is_essential)(search));
        if is_tried && !is_done(search) && (start.run)(search, rounded.as_deref())? {
            search.improve(&POLISH)?;
            debug!(start = ?start.name, best = mean_value(&search.best.standings), "auto improved a start");
        }
    }

    let has_restarts = !limits.is_off(Heuristic::Restarts) && !search.is_on_a_sum();
    for _ in 0..search.parameters.restarts {
        if !has_restarts || is_done(search) || search.steps_left() == 0 {
            break;
        }
        search.go_to(search.best.seeds.clone())?;
        search.improve(&RESTART)?;
    }
    Ok(())
}

/// The most mean gain within a budget.
pub(crate) fn select(scenarios: &[Criterion], budget: f64, effort: Effort) -> Result<Found, Cancelled> {
    let levels = parameters::levels(effort);
    if let Some(optimum) = exact::optimum(scenarios, budget, levels[levels.len() - 1].enumeration)? {
        return Ok(Found { seeds: order::without_useless_end(scenarios, optimum.seeds)?, ..optimum });
    }
    let mut search = Search::new(scenarios, budget, &levels[0]);
    let mut ceiling = Ceiling::new(scenarios);
    starts::greedy(&mut search)?;
    maximise(&mut search, &mut ceiling)?;
    // The thorough effort goes on from there, with more work.
    for level in &levels[1..] {
        if ceiling.leaves_room(&search.best, budget) {
            search.set_level(level);
            search.go_to(search.best.seeds.clone())?;
            maximise(&mut search, &mut ceiling)?;
        }
    }
    // Scoring the answer then needs no further sweep.
    for (scenario, opinions) in scenarios.iter().zip(search.best.opinions) {
        scenario.problem.model.target.remember(&search.best.seeds, opinions);
    }
    let seeds = order::without_useless_end(scenarios, order::greedy_order(scenarios, search.best.seeds)?)?;
    Ok(Found::new(seeds, ceiling.value()))
}

/// The seeds within a budget that do most for a lead, on average. Nothing is proven of them.
pub(crate) fn lead(scenarios: &[Criterion], budget: f64, effort: Effort) -> Result<Vec<u32>, Cancelled> {
    let levels = parameters::levels(effort);
    let level = &levels[levels.len() - 1];
    if let Some(optimum) = exact::optimum(scenarios, budget, level.enumeration)? {
        return Ok(optimum.seeds);
    }
    let mut search = Search::new(scenarios, budget, level);
    starts::greedy(&mut search)?;
    maximise(&mut search, &mut Unproven)?;
    order::greedy_order(scenarios, search.best.seeds)
}

/// Greedy seeds that meet the goal in every scenario where it can be met, and then some more. The caller tests the
/// prefixes on other scenarios.
pub(crate) fn order_for_success(scenarios: Vec<Criterion>, effort: Effort) -> Result<Vec<u32>, Cancelled> {
    let problem = scenarios[0].problem;
    let everybody = problem.constraints.with_everybody(problem.kept().to_vec());
    let mut open = Vec::new();
    for scenario in scenarios {
        if !scenario.is_monotone() || scenario.is_met_by(&everybody)? {
            open.push(scenario);
        }
    }
    if open.is_empty() {
        return Ok(problem.kept().to_vec());
    }
    let mut search = Search::new(&open, f64::INFINITY, &parameters::levels(effort)[0]);
    starts::greedy(&mut search)?;
    let spare =
        SPARE_SHARE * problem.constraints.total_cost(search.seeds()) + SPARE_SEEDS * problem.constraints.mean_cost();
    starts::extend(&mut search, spare)?;
    Ok(search.seeds().to_vec())
}

/// The cheapest seeds that meet the goal in one scenario, given that the kept seeds do not. Where more seeds can undo
/// the goal, it may find none that do. The floor holds all the same.
pub(crate) fn win(criterion: &Criterion, effort: Effort) -> Result<Won, Cancelled> {
    let (problem, levels) = (criterion.problem, parameters::levels(effort));
    let constraints = problem.constraints;
    let mut search = Search::new(from_ref(criterion), f64::INFINITY, &levels[0]);
    starts::greedy(&mut search)?;
    let mut cheapest = win::prune(criterion, win::winning_prefix(criterion, search.seeds().to_vec())?)?;
    if !criterion.is_monotone() && !criterion.is_met_by(&cheapest)? {
        cheapest.truncate(problem.kept().len() + SEEDS_WITHOUT_A_WIN);
    }

    let mut floor = Floor::new(criterion);
    for level in levels {
        search.set_level(level);
        floor.allow_proofs(level.proof.floors);
        for _ in 0..MOST_TRIES {
            let budget = constraints.just_below(constraints.total_cost(&cheapest));
            if floor.rules_out(budget) {
                break;
            }
            let seeds = match exact::optimum(from_ref(criterion), budget, level.enumeration)? {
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
            cheapest = win::prune(criterion, win::winning_prefix(criterion, seeds)?)?;
            debug!(cost = constraints.total_cost(&cheapest), "auto found a cheaper win");
        }
        search.go_to_baseline();
        floor.run_remaining_proofs(&cheapest, level.proof)?;
    }
    Ok(Won { floor: floor.cost, seeds: order::greedy_order(from_ref(criterion), cheapest)? })
}
