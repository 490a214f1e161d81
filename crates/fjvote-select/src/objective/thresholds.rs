//! A rank score as a sum of step functions. Each *threshold* is a level that a user's opinion must pass, its *reward*
//! is what passing earns, and its *gap* is the lift that passing takes.

use std::borrow::Cow;

use fjvote_dynamics::Side;
use fjvote_graph::pages;
use fjvote_voting::Rule;
use rayon::iter::Either;
use rayon::prelude::*;

use crate::objective::standing::Passing;
use crate::problem::model::Model;

/// Gaps below this count as this where a gap is a divisor.
const LEAST_GAP: f64 = 1e-12;

/// The fewest places that one task takes on.
const TASK: usize = 1 << 14;

/// One level for every user, to be passed on the way to the seeds' goal.
pub(crate) struct Threshold<'a> {
    /// The opinion to pass, by place.
    pub levels: Cow<'a, [f64]>,
    pub passing: Passing,
    pub reward: f64,
    /// A further factor on the reward, by place.
    pub factors: Option<Cow<'a, [f64]>>,
}

impl<'a> Threshold<'a> {
    /// A threshold whose reward goes by voter weight.
    pub fn for_voters(model: &'a Model, levels: impl Into<Cow<'a, [f64]>>, passing: Passing, reward: f64) -> Self {
        Self { levels: levels.into(), passing, reward, factors: model.voter_weights().0.map(Cow::Borrowed) }
    }

    /// For each place, the first rival opinion that is still to be passed from `opinions`, among the rivals for which
    /// `matters` holds. Where there is none, it is a level that cannot be passed.
    pub fn nearest_levels(
        model: &Model,
        opinions: &[f64],
        passing: Passing,
        matters: impl Fn(usize, usize) -> bool + Sync,
    ) -> Vec<f64> {
        let (rule, side) = (model.rule(), model.side());
        let rivals: Vec<Threshold> =
            model.rivals.opinions.iter().map(|levels| Threshold::for_voters(model, levels, passing, 1.0)).collect();
        pages::par_collect(opinions.len(), |place| {
            let is_open =
                |&rival: &usize| matters(rival, place) && !rivals[rival].is_passed(rule, side, place, opinions[place]);
            let levels = (0..rivals.len()).filter(is_open).map(|rival| side.sign() * rivals[rival].levels[place]);
            side.sign() * levels.fold(f64::INFINITY, f64::min)
        })
    }

    #[inline]
    pub fn reward_at(&self, place: usize) -> f64 {
        self.reward * self.factors.as_ref().map_or(1.0, |factors| factors[place])
    }

    #[inline]
    pub fn is_passed(&self, rule: &Rule, side: Side, place: usize, opinion: f64) -> bool {
        passes(rule, side, self.passing, opinion, self.levels[place])
    }
}

/// Whether an opinion has got past a level, on its way to this side's goal.
#[inline]
pub(crate) fn passes(rule: &Rule, side: Side, passing: Passing, opinion: f64, level: f64) -> bool {
    // Changing the sign is exact, so seeds against the target are the mirror image to the bit.
    let (opinion, level) = (side.sign() * opinion, side.sign() * level);
    match passing {
        Passing::Beating => rule.beats(opinion, level),
        Passing::Tying => !rule.beats(level, opinion),
    }
}

/// Where one user stands toward one threshold.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Gap {
    /// The lift that it takes to pass. It is negative once passed, and infinite where not even the seeds' goal passes.
    pub size: f64,
    pub reward: f64,
}

impl Gap {
    #[inline]
    pub fn is_passed(self) -> bool {
        self.size < 0.0
    }

    /// Whether the threshold is not passed, and could be.
    #[inline]
    pub fn is_open(self) -> bool {
        (0.0..=1.0).contains(&self.size)
    }
}

/// What the optimizers for rank scores work toward.
pub(crate) struct Thresholds<'a> {
    pub model: &'a Model<'a>,
    pub list: Vec<Threshold<'a>>,
    /// Other thresholds are worth working toward once the first `deciding` in the list have earned more than `needed`.
    pub needed: f64,
    pub deciding: usize,
}

impl<'a> Thresholds<'a> {
    /// Thresholds that hold however much they earn.
    pub fn new(model: &'a Model<'a>, list: Vec<Threshold<'a>>) -> Self {
        Self { model, needed: f64::INFINITY, deciding: list.len(), list }
    }

    /// Lets the thresholds hold only until the ones listed so far have earned more than this.
    pub fn hold_until(&mut self, needed: f64) {
        self.needed = needed;
        self.deciding = self.list.len();
    }

    /// A copy with each user's rewards multiplied by a factor.
    pub fn scaled(&self, factor: impl Fn(usize) -> f64 + Sync) -> Thresholds<'_> {
        let scaled = |index: usize| {
            let threshold = &self.list[index];
            let factors =
                pages::par_collect(threshold.levels.len(), |place| threshold.reward_at(place) * factor(place));
            Threshold {
                levels: Cow::Borrowed(&threshold.levels),
                passing: threshold.passing,
                reward: 1.0,
                factors: Some(factors.into()),
            }
        };
        Thresholds::new(self.model, (0..self.list.len()).map(scaled).collect())
    }

    /// A user's gap to each threshold.
    #[inline]
    pub fn gaps(&self, place: usize, opinion: f64) -> impl Iterator<Item = Gap> {
        self.list.iter().map(move |threshold| self.gap(threshold, place, opinion))
    }

    #[inline]
    fn gap(&self, threshold: &Threshold, place: usize, opinion: f64) -> Gap {
        let rule = self.model.rule();
        let side = self.model.side();
        let tolerance = match threshold.passing {
            Passing::Beating => rule.tie_tolerance(),
            Passing::Tying => -rule.tie_tolerance(),
        };
        // The subtraction rounds, so it is the rule itself that decides the sign.
        let distance = side.lift(opinion, threshold.levels[place]) + tolerance;
        let size = if threshold.is_passed(rule, side, place, opinion) {
            distance.min(-f64::MIN_POSITIVE)
        } else if threshold.is_passed(rule, side, place, side.goal()) {
            distance.max(0.0)
        } else {
            f64::INFINITY
        };
        Gap { size, reward: threshold.reward_at(place) }
    }

    /// Every reward that is left to earn from these opinions, once or more.
    pub fn open_rewards(&self, opinions: &[f64]) -> impl ParallelIterator<Item = f64> {
        self.list.par_iter().flat_map(move |threshold| {
            let reward = move |(place, &opinion): (usize, &f64)| {
                let gap = self.gap(threshold, place, opinion);
                (gap.is_open() && gap.reward > 0.0).then_some(gap.reward)
            };
            match threshold.factors {
                // Everybody has the same reward, so the first who can earn it tells all.
                None => Either::Left(opinions.iter().enumerate().find_map(reward).into_par_iter()),
                Some(_) => Either::Right(opinions.par_iter().enumerate().with_min_len(TASK).filter_map(reward)),
            }
        })
    }

    /// The largest open reward. With rewards normalized by it, f32 serves whatever the scale of the voter weights.
    pub fn unit(&self, opinions: &[f64]) -> f64 {
        self.open_rewards(opinions).max_by(f64::total_cmp).unwrap_or(1.0)
    }

    /// Progress toward the thresholds that a lift does not pass: each reward, times the square of the share of its gap
    /// that the lift closes.
    #[inline]
    pub fn progress(&self, place: usize, before: f64, after: f64) -> f64 {
        let lift = self.model.side().lift(before, after);
        if lift <= 0.0 {
            return 0.0;
        }
        self.gaps(place, before)
            .filter(|gap| gap.size >= lift && gap.size.is_finite())
            .map(|gap| gap.reward * (lift / gap.size).powi(2))
            .sum()
    }

    /// The size below which the open gaps of a sample of users hold this `share` of what is left to earn. Never 0.
    pub fn near_gap(&self, opinions: &[f64], share: f64) -> f64 {
        let stride = opinions.len().div_ceil(self.model.limits.gap_sample).max(1);
        let gaps = (0..opinions.len()).step_by(stride).flat_map(|place| self.gaps(place, opinions[place]));
        let mut open: Vec<Gap> = gaps.filter(|gap| gap.is_open() && gap.reward > 0.0).collect();
        open.sort_unstable_by_key(|gap| gap.size.to_bits());
        let mut left = share * open.iter().map(|gap| gap.reward).sum::<f64>();
        let reached = open.iter().find(|gap| {
            left -= gap.reward;
            left <= 0.0
        });
        reached.or(open.last()).map_or(1.0, |gap| gap.size.max(LEAST_GAP))
    }
}

/// The plain count, against which tests also check the proofs and the walks.
impl Thresholds<'_> {
    /// The rewards of the thresholds that the opinions `after` pass and the opinions `before` do not.
    pub fn earned(&self, before: &[f64], after: &[f64]) -> f64 {
        (0..before.len()).map(|place| self.earned_at(place, before[place], after[place])).sum()
    }

    /// As [`Thresholds::earned`], for one user.
    pub fn earned_at(&self, place: usize, before: f64, after: f64) -> f64 {
        let rule = self.model.rule();
        let side = self.model.side();
        let is_new = |threshold: &&Threshold| {
            !threshold.is_passed(rule, side, place, before) && threshold.is_passed(rule, side, place, after)
        };
        self.list.iter().filter(is_new).map(|threshold| threshold.reward_at(place)).sum()
    }
}
