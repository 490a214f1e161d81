//! A ceiling can be true by luck. These check what it rests on: that the dual bound is above *every* seed set.

use fjvote_dynamics::engine::Tuning;
use fjvote_graph::Silent;
use fjvote_voting::Score;

use crate::common::elections;
use crate::contest::Contest;
use crate::limits::{Limits, Precision};
use crate::objective::criterion::Criterion;
use crate::objective::goal::Goal;
use crate::objective::offers::Lead;
use crate::objective::thresholds::Thresholds;
use crate::problem::network::Network;
use crate::problem::prepared::Problem;
use crate::proof::rank::branch::branch;
use crate::proof::rank::one_pass::OnePassBound;
use crate::proof::rank::relaxation::{Allowance, Relaxation};
use crate::question::{Question, fits};

const USERS: usize = 14;
const FULLY_STUBBORN_CASES: u64 = 70;
const CASES: u64 = 134;

fn question(case: u64) -> Question {
    let score = [Score::Plurality, Score::Borda, Score::Copeland][case as usize % 3].clone();
    let mut question = Question::new(0).with_score(score).with_horizon([1, 2, 5, 20, 300][case as usize % 5]);
    if case % 4 == 1 {
        question = question.with_costs((0..USERS).map(|user| (user % 5) as f64 * 0.45).collect());
    }
    if case % 7 < 2 {
        let weights = (0..USERS).map(|user| (user % 4) as f64 * 1e-50).collect();
        question = question.with_voter_weights(weights).with_kept(vec![3]).with_excluded(vec![0]);
    }
    // The first cases have the paper's seeds.
    if case < FULLY_STUBBORN_CASES { question } else { question.with_persuasion(elections::persuasion(case, USERS)) }
}

fn allowed_sets(problem: Problem, budget: f64) -> Vec<Vec<u32>> {
    let mut sets = vec![problem.kept().to_vec()];
    for place in problem.constraints.open_places(problem.kept(), budget) {
        let larger: Vec<Vec<u32>> = sets.iter().map(|set| [&set[..], &[place]].concat()).collect();
        sets.extend(larger.into_iter().filter(|set| fits(problem.constraints.total_cost(set), budget)));
    }
    sets
}

/// How many proofs ended with complete columns, and how many with near-certain seeds.
#[derive(Default)]
struct Kinds {
    complete: usize,
    certain: usize,
}

/// A rise in the lead over the first rival, and what every allowed set earns toward it.
struct Case<'a> {
    problem: Problem<'a>,
    thresholds: &'a Thresholds<'a>,
    budget: f64,
    sets: Vec<Vec<u32>>,
    earned_by_set: Vec<f64>,
    best: usize,
}

fn with_every_set(case: u64, limits: Limits, check: impl FnOnce(Case)) {
    let election = elections::random(case, USERS as u32, 3);
    let network = Network::with_limits(election.campaigns()[0].influence(), limits, &Silent);
    let contest = Contest::on(&network, &election, &question(case), &Silent).unwrap();
    let problem = contest.problem();
    let budget =
        problem.kept_cost() + problem.constraints.normalized(if problem.constraints.has_costs() { 1.0 } else { 3.0 });
    let goal = Goal::success(problem.model.side());
    let criterion = Criterion::new(problem, goal);
    let score = criterion.objective.stepwise().unwrap();
    let thresholds = score.lead(Lead::Over(0), goal, &criterion.at_baseline(), &problem.baseline.opinions);
    let sets = allowed_sets(problem, budget);
    let earned = |set: &Vec<u32>| thresholds.earned(&problem.baseline.opinions, &problem.opinions(set).unwrap());
    let earned_by_set: Vec<f64> = sets.iter().map(earned).collect();
    let best = (0..sets.len()).max_by(|&a, &b| earned_by_set[a].total_cmp(&earned_by_set[b])).unwrap();
    check(Case { problem, thresholds: &thresholds, budget, sets, earned_by_set, best });
}

/// Bounds the rise in the lead in three stages and by branching, and checks each bound on every set.
fn check(limits: Limits, column_work: f64) -> Kinds {
    let mut kinds = Kinds::default();
    for case in 0..CASES {
        with_every_set(case, limits, |Case { problem, thresholds, budget, sets, earned_by_set, best }| {
            let mut proof =
                Relaxation::new(problem, thresholds, budget, &sets[best], earned_by_set[best], column_work).unwrap();
            for rounds in [1, 12, 24] {
                let allowance = Allowance {
                    column_work,
                    round_work: 0.0,
                    fewest_rounds: rounds,
                    most_rounds: rounds,
                    left_share: 0.03,
                };
                proof.tighten(allowance, -1.0).unwrap();
                let dual_bound = proof.best.as_ref().unwrap();
                let by_budget = proof.by_budget();
                for (set, &earned) in sets.iter().zip(&earned_by_set) {
                    let duals: f64 = set[problem.kept().len()..]
                        .iter()
                        .map(|&seed| f64::from(dual_bound.duals[seed as usize]))
                        .sum();
                    let bound = (dual_bound.constant + duals) * proof.tables.cells.unit;
                    assert!(earned <= bound * (1.0 + 1e-9), "case {case}: {set:?} earn {earned}, above {bound}");
                    assert!(earned <= by_budget.at(problem.constraints.total_cost(set)) * (1.0 + 1e-11), "case {case}");
                }
                if proof.is_complete() {
                    proof.add_overlaps(rounds as f64 / 8.0, column_work).unwrap();
                }
            }
            branch(&mut proof, f64::INFINITY, 160, -1.0).unwrap();
            assert!(earned_by_set[best] <= proof.ceiling() * (1.0 + 1e-11), "case {case}");
            kinds.complete += usize::from(proof.is_complete());
            kinds.certain += usize::from(!proof.tables.take_certain().is_empty());
        });
    }
    kinds
}

/// Trajectories go back to the start, and keep only the last steps apart.
fn fast_limits() -> Limits {
    Limits {
        precision: Precision::Fast,
        tuning: Tuning { trajectory_steps: 64, ..Tuning::as_if_large() },
        ..Limits::as_if_medium()
    }
}

fn on_one_thread<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap().install(work)
}

#[test]
fn dual_bounds_from_complete_columns_are_above_every_set() {
    let Kinds { complete, certain } = on_one_thread(|| check(Limits::default(), 1e9));
    assert_eq!((complete, certain), (CASES as usize, 0));
}

#[test]
fn dual_bounds_from_partial_columns_and_certain_seeds_are_above_every_set() {
    let Kinds { complete, certain } = on_one_thread(|| check(Limits { proof_entries: 500, ..Limits::default() }, 0.0));
    assert!(complete < 100 && certain > 5, "{complete} and {certain}");
}

#[test]
fn dual_bounds_from_short_trajectories_are_above_every_set() {
    let tuning = Tuning { trajectory_steps: 3, ..Tuning::as_if_large() };
    let Kinds { complete, .. } =
        on_one_thread(|| check(Limits { tuning, proof_entries: 0, ..Limits::as_if_large() }, 1e4));
    assert!(complete < 100, "{complete}");
}

#[test]
fn one_pass_bounds_are_above_every_set() {
    let short = Limits { tuning: Tuning { trajectory_steps: 2, ..Tuning::as_if_large() }, ..Limits::as_if_large() };
    let check = |Case { problem, thresholds, budget, sets, earned_by_set, best }: Case| {
        // The bound must hold whichever seeds it chooses its divisors from.
        for known in [0, best, sets.len() - 1] {
            let reached = problem.opinions(&sets[known]).unwrap();
            let unit = thresholds.unit(&problem.baseline.opinions);
            let proof = OnePassBound::new(problem, thresholds, unit, &reached, earned_by_set[known]).unwrap();
            for (set, &earned) in sets.iter().zip(&earned_by_set) {
                let duals: f64 = set.iter().map(|&seed| f64::from(proof.duals[seed as usize])).sum();
                let bound = (proof.sums.constant + duals) * proof.unit;
                assert!(earned <= bound * (1.0 + 1e-9), "{set:?} earn {earned}, above {bound}");
            }
            assert!(earned_by_set[best] <= proof.ceiling(problem, thresholds, budget) * (1.0 + 1e-11));
        }
    };
    for limits in [Limits::default(), short, fast_limits()] {
        on_one_thread(|| (0..CASES).for_each(|case| with_every_set(case, limits, check)));
    }
}

#[test]
fn dual_bounds_from_merged_steps_are_above_every_set() {
    let mut merged = 0;
    for case in 0..CASES {
        with_every_set(case, fast_limits(), |Case { problem, .. }| {
            merged += usize::from(problem.baseline.trajectory.exact_depth() < problem.baseline.trajectory.depth());
        });
    }
    assert!(merged >= 10, "{merged}");
    for column_work in [0.0, 1e9] {
        on_one_thread(|| check(fast_limits(), column_work));
    }
}
