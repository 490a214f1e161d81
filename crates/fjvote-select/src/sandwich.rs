//! Sandwich approximation, the paper's Algorithm 3: a rank score F lies between two submodular functions, and
//! the best of the three greedy sets has at least (1 − 1/e)·F(S_U)/UB(S_U) of the optimum.
//!
//! With *favourable* users those who give the target points already, and N(S) those within `horizon` hops of S:
//!
//! - LB(S) = ω\[p\] · the sum of the favourable users' opinions
//! - UB(S) = ω\[1\] · |N(S) ∪ favourable|
//!
//! Copeland has no lower bound. Its upper one is (r − 1)/(⌊n/2⌋ + 1) · |N(S) ∪ favourable|, where a user is
//! favourable unless every rival beats the target. The paper asks that the target beat one, which fails with ties.

use fjvote_graph::{Cancelled, pages};

use crate::judge::Judge;
use crate::question::check_users;
use crate::reach::Reach;
use crate::{Contest, Error};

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
    /// Whether S_U is the exact greedy set, which the guarantee needs. On a large graph a search of limited effort finds it.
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

struct Bounds {
    /// Each place's voter weight if it is favourable, and otherwise 0.
    favourable: Vec<f64>,
    upper_factor: f64,
    lower_factor: Option<f64>,
}

impl Bounds {
    fn new(contest: &Contest) -> Self {
        let (rule, rivals, own) = (contest.question().rule(), &contest.rivals, &contest.base.opinions);
        let points = rule.score().points_by_rank(rivals.len() + 1);
        let is_favourable = |place: usize| match &points {
            Some(points) => points[rivals.iter().filter(|rival| !rule.beats(own[place], rival[place])).count()] > 0.0,
            None => rivals.iter().any(|rival| !rule.beats(rival[place], own[place])),
        };
        let majority = contest
            .weights
            .as_ref()
            .map_or((own.len() / 2 + 1) as f64, |weights| weights.iter().sum::<f64>().max(1e-100) / 2.0);
        Self {
            favourable: pages::par_collect(own.len(), |place| contest.weight(place) * f64::from(is_favourable(place))),
            upper_factor: points.as_ref().map_or(rivals.len() as f64 / majority, |points| points[0]),
            lower_factor: points
                .as_ref()
                .map(|points| points.iter().copied().rfind(|&points| points > 0.0).unwrap_or(0.0)),
        }
    }

    fn upper(&self, reach: &Reach) -> f64 {
        self.upper_factor * (self.favourable.iter().sum::<f64>() + reach.covered())
    }
}

/// The best of `seeds` and the greedy sets for the two bounds. `lower` runs greedy on opinions with these weights.
pub(crate) fn best(
    judge: &Judge,
    seeds: Vec<u32>,
    budget: f64,
    lower: impl FnOnce(&[f64]) -> Result<Vec<u32>, Cancelled>,
) -> Result<(Vec<u32>, Sandwich), Cancelled> {
    let contest = judge.contest;
    let bounds = Bounds::new(contest);
    let mut reach = Reach::new(contest, &bounds.favourable, &contest.kept);
    let (upper, upper_set_is_greedy) = reach.greedy(budget)?;
    let mut sets = vec![seeds, upper];
    sets.extend(bounds.lower_factor.map(|_| lower(&bounds.favourable)).transpose()?);
    sets.iter_mut().for_each(|set| contest.pad(set, budget));
    reach.add_all(&sets[1]);
    let sums = judge.sets(&sets)?;
    let best = (1..sets.len())
        .fold(0, |best, set| if judge.merit(&sums[set]).beats(&judge.merit(&sums[best])) { set } else { best });
    let sandwich = Sandwich {
        winner: [SandwichSet::Score, SandwichSet::Upper, SandwichSet::Lower][best],
        score_set: judge.score(&sums[0]),
        upper_set: judge.score(&sums[1]),
        lower_set: sums.get(2).map(|sums| judge.score(sums)),
        upper_bound: bounds.upper(&reach),
        upper_set_is_greedy,
    };
    Ok((sets.swap_remove(best), sandwich))
}

impl Contest<'_> {
    /// The paper's lower and upper bound on a rank score with the kept seeds and these. Copeland has no lower
    /// bound, and the cumulative score has neither.
    pub fn sandwich_bounds(&self, seeds: &[u32]) -> Result<(Option<f64>, Option<f64>), Error> {
        check_users(seeds, self.layout.len())?;
        if self.question().is_cumulative() {
            return Ok((None, None));
        }
        let (bounds, seeds) = (Bounds::new(self), [self.kept.clone(), self.layout.places(seeds)].concat());
        let sum = Judge::of_opinions(self, Some(&bounds.favourable)).set(&seeds)?[0];
        Ok((
            bounds.lower_factor.map(|factor| factor * sum),
            Some(bounds.upper(&Reach::new(self, &bounds.favourable, &seeds))),
        ))
    }
}
