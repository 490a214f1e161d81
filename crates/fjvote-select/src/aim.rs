//! A rank score as thresholds: what each user's opinion must pass, and what passing earns.

use std::borrow::Cow;

use fjvote_voting::Rule;
use rayon::prelude::*;

use crate::Contest;

/// One threshold for every user.
pub(crate) struct Rung<'a> {
    /// The opinion to pass, by place.
    pub bars: &'a [f64],
    /// Whether the bar must be beaten. If not, a tie will do.
    pub strict: bool,
    pub reward: f64,
    /// A further factor on the reward, by place.
    pub shares: Option<Cow<'a, [f64]>>,
}

impl Rung<'_> {
    #[inline]
    fn is_passed(&self, rule: &Rule, place: usize, opinion: f64) -> bool {
        if self.strict { rule.beats(opinion, self.bars[place]) } else { !rule.beats(self.bars[place], opinion) }
    }
}

/// What the optimizers for rank scores work toward.
pub(crate) struct Aim<'a> {
    pub contest: &'a Contest<'a>,
    pub rungs: Vec<Rung<'a>>,
    /// The aim changes once the first `counted` rungs have earned more than `needed`.
    pub needed: f64,
    pub counted: usize,
}

impl<'a> Aim<'a> {
    /// An aim that never changes.
    pub fn of(contest: &'a Contest<'a>, rungs: Vec<Rung<'a>>) -> Self {
        Self { contest, rungs, needed: f64::INFINITY, counted: usize::MAX }
    }

    /// Whether this opinion passes a rung.
    #[inline]
    pub fn passes(&self, rung: usize, place: usize, opinion: f64) -> bool {
        self.rungs[rung].is_passed(self.contest.question().rule(), place, opinion)
    }

    /// For each rung, how far this opinion is from passing it, and the reward. The gap is negative
    /// once passed, and infinite where not even a seed passes.
    #[inline]
    pub fn gaps(&self, place: usize, opinion: f64) -> impl Iterator<Item = (f64, f64)> {
        let rule = self.contest.question().rule();
        self.rungs.iter().map(move |rung| {
            let bar = rung.bars[place];
            let passes = |opinion| rung.is_passed(rule, place, opinion);
            let gap = bar - opinion + if rung.strict { rule.tie_tolerance() } else { -rule.tie_tolerance() };
            let gap = match (passes(opinion), passes(1.0)) {
                (true, _) => gap.min(-f64::MIN_POSITIVE),
                (false, true) => gap.max(0.0),
                (false, false) => f64::INFINITY,
            };
            (gap, rung.reward * rung.shares.as_ref().map_or(1.0, |shares| shares[place]))
        })
    }

    /// Part credit for a lift that passes nothing: the square of the share of each gap that it closes.
    #[inline]
    pub fn progress(&self, place: usize, before: f64, after: f64) -> f64 {
        let lift = after - before;
        if lift <= 0.0 {
            return 0.0;
        }
        self.gaps(place, before).filter(|rung| rung.0 >= lift).map(|(gap, reward)| reward * (lift / gap).powi(2)).sum()
    }

    /// The rewards of the rungs that one set of opinions passes and the other does not.
    pub fn earned(&self, before: &[f64], after: &[f64]) -> f64 {
        sum_by_blocks(before.len(), |place, sum: &mut [f64; 1]| {
            for (before, after) in self.gaps(place, before[place]).zip(self.gaps(place, after[place])) {
                sum[0] += before.1 * f64::from(before.0 >= 0.0 && after.0 < 0.0);
            }
        })[0]
    }

    /// The gap below which the unpassed rungs of a sample of users hold `reward` in all, or a
    /// `share` of what is left to earn if that is less. Never 0.
    pub fn near_gap(&self, opinions: &[f64], share: f64, reward: f64) -> f64 {
        let stride = opinions.len().div_ceil(1 << 15).max(1);
        let rungs = (0..opinions.len()).step_by(stride).flat_map(|place| self.gaps(place, opinions[place]));
        let mut open: Vec<(f64, f64)> = rungs.filter(|rung| (0.0..=1.0).contains(&rung.0) && rung.1 > 0.0).collect();
        open.sort_unstable_by_key(|rung| rung.0.to_bits());
        let mut left = (share * open.iter().map(|rung| rung.1).sum::<f64>()).min(reward / stride as f64);
        let reached = open.iter().find(|rung| {
            left -= rung.1;
            left <= 0.0
        });
        reached.or(open.last()).map_or(1.0, |rung| rung.0.max(1e-12))
    }
}

impl Contest<'_> {
    /// The most that seeding other users can add to this opinion, with a margin for rounding.
    #[inline]
    pub(crate) fn headroom(&self, place: usize, opinion: f64) -> f64 {
        let stubbornness = self.placed.stubbornness[place];
        if self.layout.listens(place) {
            1.0 - stubbornness * (1.0 - self.placed.initial[place]) - opinion + 1e-12
        } else {
            -1.0
        }
    }
}

/// Lets `add` add each place to `N` sums, in parallel and in an order that does not depend on threads.
pub(crate) fn sum_by_blocks<const N: usize>(places: usize, add: impl Fn(usize, &mut [f64; N]) + Sync) -> [f64; N] {
    const BLOCK: usize = 4096;
    let block = |block: usize| {
        let mut sums = [0.0; N];
        (block * BLOCK..places.min((block + 1) * BLOCK)).for_each(|place| add(place, &mut sums));
        sums
    };
    let parts: Vec<[f64; N]> = (0..places.div_ceil(BLOCK)).into_par_iter().map(block).collect();
    std::array::from_fn(|column| parts.iter().fold(0.0, |sum, part| sum + part[column]))
}
