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
use crate::objective::offers::SandwichBounds;
use crate::paper::cover::Cover;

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

/// For each of some rising budgets, the best of `seeds` and the greedy sets for the two bounds, each cut to fit that
/// budget. `seeds` are greedy for the last budget. `lower` must return greedy seeds for the last budget too, on the sum
/// of opinions with the weights that it is given.
pub(crate) fn best(
    criterion: &Criterion,
    sandwich_bounds: &SandwichBounds,
    seeds: Vec<u32>,
    budgets: &[f64],
    lower: impl FnOnce(&[f64]) -> Result<Vec<u32>, Cancelled>,
) -> Result<Vec<(Vec<u32>, Sandwich)>, Cancelled> {
    let problem = criterion.problem;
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
            upper_bound: upper_bound(sandwich_bounds, &cover),
            upper_set_is_greedy: covering.is_greedy,
        };
        Ok((sets.swap_remove(best), sandwich))
    };
    budgets.iter().map(best_within).collect()
}

fn upper_bound(sandwich_bounds: &SandwichBounds, cover: &Cover) -> f64 {
    sandwich_bounds.upper_factor * (sandwich_bounds.favourable.iter().sum::<f64>() + cover.covered())
}

#[cfg(test)]
mod tests {
    use fjvote_graph::Silent;
    use fjvote_voting::Score;
    use proptest::prelude::*;
    use proptest::sample::{select, subsequence};

    use super::*;
    use crate::common::{Brute, Path, config, elections, scores};
    use crate::objective::goal::Goal;
    use crate::objective::linear::Linear;
    use crate::{Budget, Contest, Optimizer, Question};

    /// LB(S), which Copeland has not, and UB(S).
    fn bounds(contest: &Contest, seeds: &[u32]) -> (Option<f64>, f64) {
        let problem = contest.problem();
        let seeds = problem.model.places(seeds).unwrap();
        let criterion = Criterion::new(problem, Goal::Gain);
        let bounds = criterion.objective.stepwise().unwrap().sandwich_bounds(&problem.baseline.opinions).unwrap();
        let favourable = Criterion::raising(problem, Linear::with_weights(problem.model, &bounds.favourable));
        let sum = favourable.standing_of(&seeds).unwrap().score;
        (
            bounds.lower_factor.map(|factor| factor * sum),
            upper_bound(&bounds, &Cover::new(problem, &bounds.favourable, &seeds)),
        )
    }

    fn rank_questions() -> impl Strategy<Value = Question> {
        (select(scores()[1..].to_vec()), select(&[0, 1, 2, 20, 40][..]))
            .prop_map(|(score, horizon)| Question::new(0).with_score(score).with_horizon(horizon))
    }

    proptest! {
        #![proptest_config(config(120))]

        #[test]
        fn the_score_lies_between_the_bounds(case: u64, path in select(Path::USUAL), question in rank_questions(), seeds in subsequence((0..12).collect::<Vec<u32>>(), 0..5)) {
            let election = elections::random(case, 12, 2 + case as usize % 3);
            let (lower, upper) = bounds(&path.contest(&election, &question), &seeds);
            let score = Brute::new(&election, &question).scores(&seeds)[0];
            prop_assert_eq!(lower.is_none(), *question.rule().score() == Score::Copeland);
            prop_assert!(lower.unwrap_or(0.0) <= score + 1e-9 && score <= upper + 1e-9);
        }

        #[test]
        fn the_sandwich_keeps_its_guarantee(case: u64, question in rank_questions()) {
            let election = elections::random(case, 10, 3);
            let (contest, brute) = (Contest::new(&election, &question, &Silent).unwrap(), Brute::new(&election, &question));
            let selection = contest.select(&Optimizer::Exact, Budget::Seeds(2)).unwrap();
            let (sandwich, share) = (selection.sandwich.unwrap(), 1.0 - (-1f64).exp());
            let best_bound = brute.sets(2.0).iter().map(|set| bounds(&contest, set).1).fold(0.0, f64::max);
            prop_assert!(sandwich.upper_set_is_greedy && sandwich.upper_bound >= share * best_bound && sandwich.upper_bound <= best_bound + 1e-9);
            let optimum = brute.scores(&[])[0] + brute.best_gain(2.0);
            prop_assert!(brute.scores(&selection.seeds)[0] * sandwich.upper_bound >= share * sandwich.upper_set * optimum - 1e-9);
        }
    }
}
