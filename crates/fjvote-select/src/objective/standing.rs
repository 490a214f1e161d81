//! The outcome of the vote, and the lexicographic order in which outcomes are compared.

use fjvote_dynamics::Side;
use fjvote_voting::{Race, outscores};

/// Two components of a merit that differ by less than this share are equal, since that is the rounding of their sums.
const EQUAL_MERIT: f64 = 1e-11;

/// A change of less than this share in one component is no change.
const NO_CHANGE: f64 = 1e-12;

/// Twice the share by which two counts may differ and still be level.
const TIE_MARGIN: f64 = 2e-12;

/// Whose scores an objective counts.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Counted {
    Target,
    /// The rivals' too, which takes longer.
    Everybody,
}

/// A candidate. Rivals are numbered without the target.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Candidate {
    Target,
    Rival(usize),
}

/// What it takes to pass a level, or another count.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Passing {
    Beating,
    /// Not being beaten by it.
    Tying,
}

/// The amounts by which a count can move.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Amounts {
    Whole,
    Any,
}

/// One candidate's having to pass another.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Overtaking {
    pub behind: Candidate,
    pub ahead: Candidate,
    pub passing: Passing,
}

/// A count that is to pass another.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Distance {
    pub behind: f64,
    pub ahead: f64,
    pub passing: Passing,
}

/// The result of the vote for one set of opinions.
#[derive(Debug, Clone)]
pub(crate) struct Standing {
    /// Which way the seeds move the target.
    pub side: Side,
    /// The target's score.
    pub score: f64,
    /// Each rival's score, if everybody is counted.
    pub rivals: Vec<f64>,
    /// The target's race with each rival, if the score is made of races or of rounds.
    pub races: Vec<Race>,
    /// The rounds that the target takes part in, if there are rounds.
    pub rounds: Vec<Round>,
    /// While no difference of two candidates' votes moves by more than this, every round has the same outcome.
    pub least_margin: f64,
    /// The result in each district, if the score is seats.
    pub districts: Vec<Standing>,
    /// The shortfall for each seat in the districts that are nearest to changing hands the seeds' way.
    pub nearest: Vec<f64>,
}

/// One round of a runoff, as the target sees it.
#[derive(Debug, Clone)]
pub(crate) struct Round {
    /// Those who remain.
    pub rivals: Vec<usize>,
    /// The one whose votes decide whether the target goes on: the best who drops out, or else the weakest who does not.
    pub rival: usize,
    /// How far the seeds must move the difference to that rival for a tie. It is negative if they are past that.
    pub shortfall: f64,
    /// By how many votes the weakest rival who goes on leads the best candidate who drops out.
    pub rivals_margin: f64,
}

/// A race that seeds have yet to turn: one that the target does not win, or one that it does win if the seeds are
/// against it.
#[derive(Clone, Copy)]
pub(crate) struct OpenRace {
    pub race: usize,
    pub shortfall: f64,
}

impl Round {
    pub fn is_final(&self) -> bool {
        self.rivals.len() == 1
    }
}

impl Overtaking {
    pub fn involves(self, candidate: Candidate) -> bool {
        self.behind == candidate || self.ahead == candidate
    }
}

impl Passing {
    /// What it takes for a vote of the target's to move. It gains one by beating a level, and loses one at a tie.
    pub fn of_a_vote(side: Side) -> Self {
        match side {
            Side::For => Self::Beating,
            Side::Against => Self::Tying,
        }
    }

    /// The rule as the other candidate sees it: one beats the other exactly when the other fails to tie.
    pub fn opposite(self) -> Self {
        match self {
            Self::Beating => Self::Tying,
            Self::Tying => Self::Beating,
        }
    }
}

impl Distance {
    pub fn shortfall(self) -> f64 {
        self.ahead - self.behind
    }

    pub fn is_passed(self) -> bool {
        match self.passing {
            Passing::Beating => outscores(self.behind, self.ahead),
            Passing::Tying => !outscores(self.ahead, self.behind),
        }
    }

    /// A change that is surely too small for `behind` to pass `ahead`.
    pub fn too_little(self) -> f64 {
        match self.passing {
            Passing::Beating => self.shortfall(),
            Passing::Tying => (self.shortfall() - TIE_MARGIN * self.ahead).next_down(),
        }
    }

    /// A lower bound on the change with which `behind` passes `ahead`, where counts move by such amounts.
    pub fn least(self, amounts: Amounts) -> f64 {
        let too_little = self.too_little();
        match amounts {
            Amounts::Whole => (too_little.floor() + 1.0).max(0.0),
            Amounts::Any => too_little.max(0.0),
        }
    }
}

impl Standing {
    /// The standing for a score that is not made of races, rounds or seats.
    pub fn new(side: Side, score: f64, rivals: Vec<f64>) -> Self {
        let (races, rounds, districts, nearest) = Default::default();
        Self { side, score, rivals, races, rounds, least_margin: 0.0, districts, nearest }
    }

    /// The target's score, with the sign that makes more better for the seeds.
    pub fn value(&self) -> f64 {
        self.side.sign() * self.score
    }

    /// A candidate's score. Everybody must be counted, for this and for every other method about rivals.
    pub fn of(&self, candidate: Candidate) -> f64 {
        match candidate {
            Candidate::Target => self.score,
            Candidate::Rival(rival) => self.rivals[rival],
        }
    }

    /// Every candidate but this one.
    pub fn others(&self, candidate: Candidate) -> impl DoubleEndedIterator<Item = Candidate> + use<> {
        let all = [Candidate::Target].into_iter().chain((0..self.rivals.len()).map(Candidate::Rival));
        all.filter(move |&other| other != candidate)
    }

    /// The first of the best among the other candidates.
    pub fn best_other(&self, candidate: Candidate) -> Option<Candidate> {
        self.others(candidate).rev().max_by(|&a, &b| self.of(a).total_cmp(&self.of(b)))
    }

    /// The first of the best rivals.
    pub fn leader(&self) -> Option<usize> {
        (0..self.rivals.len()).rev().max_by(|&a, &b| self.rivals[a].total_cmp(&self.rivals[b]))
    }

    pub fn is_won_by(&self, candidate: Candidate) -> bool {
        self.best_other(candidate).is_none_or(|other| outscores(self.of(candidate), self.of(other)))
    }

    pub fn winner(&self) -> Option<Candidate> {
        let best = self
            .leader()
            .filter(|&leader| self.rivals[leader] > self.score)
            .map_or(Candidate::Target, Candidate::Rival);
        self.is_won_by(best).then_some(best)
    }

    pub fn distance(&self, overtaking: Overtaking) -> Distance {
        Distance { behind: self.of(overtaking.behind), ahead: self.of(overtaking.ahead), passing: overtaking.passing }
    }

    /// Whether seeds can only raise this candidate's score. Otherwise they can only lower it. This does not hold for
    /// seats or rounds, which can go either way.
    pub fn rises(&self, candidate: Candidate) -> bool {
        (candidate == Candidate::Target) == (self.side == Side::For)
    }

    /// How far a race is from giving or taking the point of the target, or of its rival.
    pub fn race_distance(&self, race: usize, candidate: Candidate) -> Distance {
        let Race { ours, theirs } = self.races[race];
        // A point is gained by beating, and lost by a tie.
        let passing = if self.rises(candidate) { Passing::Beating } else { Passing::Tying };
        match self.side {
            Side::For => Distance { behind: ours, ahead: theirs, passing },
            Side::Against => Distance { behind: theirs, ahead: ours, passing },
        }
    }

    /// The races that seeds have yet to turn, closest first.
    pub fn open_races(&self) -> Vec<OpenRace> {
        let distances = (0..self.races.len()).map(|race| (race, self.race_distance(race, Candidate::Target)));
        let open = distances.filter(|(_, distance)| !distance.is_passed());
        let mut open: Vec<OpenRace> =
            open.map(|(race, distance)| OpenRace { race, shortfall: distance.shortfall() }).collect();
        open.sort_by(|a, b| a.shortfall.total_cmp(&b.shortfall));
        open
    }
}

/// The mean of [`Standing::value`] over the scenarios.
pub(crate) fn mean_value(standings: &[Standing]) -> f64 {
    standings.iter().map(Standing::value).sum::<f64>() / standings.len() as f64
}

/// How good an outcome is, as a vector that is compared lexicographically: the first component that differs decides.
#[derive(Debug, Clone)]
pub(crate) struct Merit(Vec<f64>);

impl Merit {
    /// `value` first. Races and seats are flat almost everywhere, so next come the shortfalls that remain, in the order
    /// given.
    pub fn new(value: f64, open_races: &[OpenRace], standing: &Standing) -> Self {
        let mut components = vec![value];
        components.extend(open_races.iter().map(|open| -open.shortfall));
        components.resize(1 + standing.races.len(), 0.0);
        components.extend(standing.nearest.iter().map(|shortfall| -shortfall));
        Self(components)
    }

    /// With one component.
    pub fn of(value: f64) -> Self {
        Self(vec![value])
    }

    /// By the target's mean score alone.
    pub fn of_value(standings: &[Standing]) -> Self {
        Self::of(mean_value(standings))
    }

    /// The position of the first of the best.
    pub fn position_of_best(merits: impl Iterator<Item = Self>) -> usize {
        let best = merits.enumerate().reduce(|best, next| if next.1.beats(&best.1) { next } else { best });
        best.map_or(0, |(position, _)| position)
    }

    /// The mean of some, level by level.
    pub fn mean(merits: impl ExactSizeIterator<Item = Self>) -> Self {
        let count = merits.len() as f64;
        let add = |sum: Self, next: Self| Self(sum.0.iter().zip(next.0).map(|(sum, next)| sum + next).collect());
        merits.reduce(add).unwrap_or(Self(Vec::new())).map(|sum| sum / count)
    }

    pub fn beats(&self, other: &Self) -> bool {
        let differ = |a: f64, b: f64| (a - b).abs() > EQUAL_MERIT * a.abs().max(b.abs());
        self.0.iter().zip(&other.0).find(|(a, b)| differ(**a, **b)).is_some_and(|(a, b)| a > b)
    }

    /// What each component has gained since `before`, with `tie_break` as a last component.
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
        self.0.iter().any(|&component| component > 0.0)
    }
}
