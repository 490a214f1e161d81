//! Sandwich approximation, the paper's Algorithm 3: a rank score F lies between two submodular functions, and
//! the best of the three greedy sets has at least (1 − 1/e)·F(S_U)/UB(S_U) of the optimum.
//!
//! With *favourable* users those who give the target points already, and N(S) those within `horizon` hops of S:
//!
//! - LB(S) = ω\[p\] · the sum of the favourable users' opinions
//! - UB(S) = ω\[1\] · |N(S) ∪ favourable|
//!
//! Copeland has no lower bound, and its upper bound is (r − 1)/(⌊n/2⌋ + 1) · |N(S) ∪ favourable|. Each objective gives
//! its own factors and favourable users, as [`SandwichBounds`].

use fjvote_graph::Cancelled;

use crate::objective::criterion::Criterion;
use crate::objective::linear::Linear;
use crate::objective::offers::{SandwichBounds, Stepwise};
use crate::paper::cover::Cover;
use crate::problem::prepared::Problem;

/// How the three greedy sets did.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Sandwich {
    /// Whose seeds were returned.
    pub winner: SandwichSet,
    /// F(S_F), the exact score of the greedy set for the score itself.
    pub score_set: f64,
    /// F(S_U).
    pub upper_set: f64,
    /// F(S_L), except for Copeland.
    pub lower_set: Option<f64>,
    /// UB(S_U).
    pub upper_bound: f64,
    /// Whether S_U is the exact greedy set, which the guarantee needs. On a large graph a search of limited effort
    /// finds it.
    pub upper_set_is_greedy: bool,
}

/// One of the sandwich's three sets.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SandwichSet {
    /// S_F.
    Score,
    /// S_U.
    Upper,
    /// S_L.
    Lower,
}

/// LB(S) and UB(S).
pub(crate) struct Bounds {
    pub lower: Option<f64>,
    pub upper: f64,
}

/// For each of some rising budgets, the best of `seeds` and the greedy sets for the two bounds, each cut to fit that
/// budget. `seeds` are greedy for the last budget. `lower` must return greedy seeds for the last budget too, on the sum
/// of opinions with the weights that it is given.
pub(crate) fn best(
    criterion: &Criterion,
    score: &dyn Stepwise,
    seeds: Vec<u32>,
    budgets: &[f64],
    lower: impl FnOnce(&[f64]) -> Result<Vec<u32>, Cancelled>,
) -> Result<Vec<(Vec<u32>, Sandwich)>, Cancelled> {
    let problem = criterion.problem;
    let sandwich_bounds = score.sandwich_bounds(&problem.baseline.opinions);
    let covering =
        Cover::new(problem, &sandwich_bounds.favourable, problem.kept()).greedy(budgets[budgets.len() - 1])?;
    let lower = sandwich_bounds.lower_factor.map(|_| lower(&sandwich_bounds.favourable)).transpose()?;
    let mut cover = Cover::new(problem, &sandwich_bounds.favourable, problem.kept());

    let best_within = |&budget: &f64| {
        let fitted = |seeds: &Vec<u32>| {
            let mut seeds = problem.constraints.within(seeds, budget);
            problem.constraints.pad(&mut seeds, budget);
            seeds
        };
        let upper = fitted(&covering.seeds);
        cover.add_all(&upper);
        let names = [SandwichSet::Score, SandwichSet::Upper, SandwichSet::Lower];
        let mut sets = vec![fitted(&seeds), upper];
        sets.extend(lower.as_ref().map(fitted));
        let standings = criterion.standings_of(&sets)?;
        let best = criterion.best_of(&standings);
        let mut scores = standings.iter().map(|standing| standing.score);
        let sandwich = Sandwich {
            winner: names[best],
            score_set: scores.next().unwrap_or_default(),
            upper_set: scores.next().unwrap_or_default(),
            lower_set: scores.next(),
            upper_bound: upper_bound(&sandwich_bounds, &cover),
            upper_set_is_greedy: covering.is_greedy,
        };
        Ok((sets.swap_remove(best), sandwich))
    };
    budgets.iter().map(best_within).collect()
}

/// The bounds for seeds that include the kept ones.
pub(crate) fn bounds(problem: Problem, score: &dyn Stepwise, seeds: &[u32]) -> Result<Bounds, Cancelled> {
    let sandwich_bounds = score.sandwich_bounds(&problem.baseline.opinions);
    let favourable = Criterion::raising(problem, Linear::with_weights(problem.model, &sandwich_bounds.favourable));
    let sum = favourable.standing_of(seeds)?.score;
    Ok(Bounds {
        lower: sandwich_bounds.lower_factor.map(|factor| factor * sum),
        upper: upper_bound(&sandwich_bounds, &Cover::new(problem, &sandwich_bounds.favourable, seeds)),
    })
}

fn upper_bound(sandwich_bounds: &SandwichBounds, cover: &Cover) -> f64 {
    sandwich_bounds.upper_factor * (sandwich_bounds.favourable.iter().sum::<f64>() + cover.covered())
}
