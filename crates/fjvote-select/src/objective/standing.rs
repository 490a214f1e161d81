//! How the vote comes out, and how two outcomes compare.

use fjvote_voting::{Race, outscores};

/// Two levels of merit that differ by less than this share are equal, since that is the rounding of their sums.
const EQUAL_MERIT: f64 = 1e-11;

/// A change of less than this share in one level is no change.
const NO_CHANGE: f64 = 1e-12;

/// Whose scores an objective counts.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Counted {
    Target,
    /// The rivals' too, which takes longer.
    Everybody,
}

/// The result of the vote for one set of opinions.
#[derive(Debug, Clone)]
pub(crate) struct Standing {
    /// The target's.
    pub score: f64,
    /// Each rival's score, if everybody is counted.
    pub rivals: Vec<f64>,
    /// The races that make up the score, if it is made of races.
    pub races: Vec<Race>,
}

/// The rival with the highest score.
pub(crate) struct Leader {
    pub rival: usize,
    pub score: f64,
}

/// A race that the target does not win.
#[derive(Clone, Copy)]
pub(crate) struct OpenRace {
    pub race: usize,
    pub shortfall: f64,
}

impl Standing {
    /// The first of the best rivals. Everybody must be counted.
    pub fn leader(&self) -> Option<Leader> {
        let rivals = self.rivals.iter().enumerate().map(|(rival, &score)| Leader { rival, score });
        rivals.rev().max_by(|a, b| a.score.total_cmp(&b.score))
    }

    /// How far the target is behind the best rival. Everybody must be counted.
    pub fn shortfall(&self) -> f64 {
        self.leader().map_or(0.0, |leader| leader.score - self.score)
    }

    /// Whether the target wins. Everybody must be counted.
    pub fn wins(&self) -> bool {
        self.leader().is_none_or(|leader| outscores(self.score, leader.score))
    }

    /// Closest first.
    pub fn open_races(&self) -> Vec<OpenRace> {
        let open = self.races.iter().enumerate().filter(|(_, race)| !race.is_won());
        let mut open: Vec<OpenRace> =
            open.map(|(race, sides)| OpenRace { race, shortfall: sides.shortfall() }).collect();
        open.sort_by(|a, b| a.shortfall.total_cmp(&b.shortfall));
        open
    }
}

/// How good an outcome is, in levels: the first that differs decides.
#[derive(Debug, Clone)]
pub(crate) struct Merit(Vec<f64>);

impl Merit {
    /// `value` first. A count of races is flat almost everywhere, so then come the open races, closest first.
    pub fn new(value: f64, standing: &Standing) -> Self {
        let mut levels = vec![value];
        levels.extend(standing.open_races().iter().map(|open| -open.shortfall));
        levels.resize(1 + standing.races.len(), 0.0);
        Self(levels)
    }

    pub fn beats(&self, other: &Self) -> bool {
        let differ = |a: f64, b: f64| (a - b).abs() > EQUAL_MERIT * a.abs().max(b.abs());
        self.0.iter().zip(&other.0).find(|(a, b)| differ(**a, **b)).is_some_and(|(a, b)| a > b)
    }

    /// What each level has gained since `before`, with `tie_break` as a last level.
    pub fn gain_since(&self, before: &Self, tie_break: f64) -> Self {
        let gain = |(after, before): (&f64, &f64)| {
            if (after - before).abs() > NO_CHANGE * before.abs() { after - before } else { 0.0 }
        };
        Self(self.0.iter().zip(&before.0).map(gain).chain([tie_break]).collect())
    }

    pub fn map(self, change: impl Fn(f64) -> f64) -> Self {
        Self(self.0.into_iter().map(change).collect())
    }

    pub fn has_a_gain(&self) -> bool {
        self.0.iter().any(|&level| level > 0.0)
    }
}
