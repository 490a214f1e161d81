//! The surrogate: the score in one scenario, as a smoothed function of the users' lifts.
//!
//! A rank score is a sum of rewards for passing thresholds, and is flat almost everywhere. The surrogate adds part of
//! a reward for coming near its threshold. If the seeds have closed the share p of a gap, the user counts for
//!
//! ```text
//! reward · (1 if p > 1, and smoothing · p⁴ otherwise)
//! ```
//!
//! A smoothing of 1 makes that continuous, and favours seeds that pay only together. With 0 it is the score itself.
//! The cumulative score needs no smoothing. For seats, the users' rewards are added up within each district, and the
//! district's seats are smoothed in turn (`districts.rs`).

use rand::RngExt;
use rand_pcg::Pcg64Dxsm;

use crate::auto::districts::District;
use crate::auto::voters::{Earned, Voters};
use crate::objective::criterion::Criterion;
use crate::objective::district_score::Rewards;
use crate::objective::standing::Standing;
use crate::problem::target::State;

/// Noise multiplies a partial reward by this power of a uniform number, scaled to a mean of 1. So most partial rewards
/// all but vanish, and a few grow large.
const NOISE_POWER: i32 = 15;

/// What a seed adds to opinions.
pub(super) struct Lifts {
    /// Places and their lifts. For seats they are in the order of the districts.
    pub entries: Vec<(u32, f32)>,
    /// An estimate of what the lifts that are too small or too far away to be listed earn together.
    pub tail: f64,
    /// The sum of the entries' sizes. Each district gets a share of the tail by it.
    size: f32,
}

pub(super) struct Surrogate<'a> {
    pub voters: Voters<'a>,
    /// Empty unless the score is seats, as is `district_of`.
    pub districts: Vec<District>,
    pub district_of: &'a [u32],
    /// What the moves since the exact state have earned, unless the score is seats, and the part of it that is tails.
    pub earned: Earned,
    pub tails: f64,
    /// What the goal still needs from the rival, or in the race, that this surrogate is about.
    pub needed: f64,
}

impl Lifts {
    pub fn new(entries: Vec<(u32, f32)>, tail: f64) -> Self {
        Self { size: size(&entries), entries, tail }
    }
}

impl<'a> Surrogate<'a> {
    /// At an exact state, whose standing is `now`. `baseline` is the standing at the baseline.
    pub fn new(criterion: &'a Criterion<'a>, state: &State, now: &Standing, baseline: &Standing) -> Self {
        let Criterion { problem, objective, goal } = criterion;
        let (mut districts, mut district_of) = (Vec::new(), &[][..]);
        let rewards = if let Some(seats) = objective.seats() {
            (districts, district_of) = (District::all(seats, *goal, now, baseline), seats.districts.of_users());
            seats.local_score.margin_rewards(seats.districts, &now.districts)
        } else {
            objective.linear().map_or_else(|| Rewards::Stepwise(criterion.thresholds(now, baseline)), Rewards::Linear)
        };
        let mut voters = Voters::new(*problem, &rewards, state);
        let needed = match rewards {
            _ if !districts.is_empty() => goal.still_needed(now),
            Rewards::Linear(_) => goal.still_needed(now) / voters.unit,
            Rewards::Stepwise(thresholds) => thresholds.needed / voters.unit,
        };
        // Where only more is better, nothing happens on passing what is passed already.
        let needed = if needed < 0.0 && !goal.has_an_end() { f64::INFINITY } else { needed };
        districts.iter_mut().for_each(|district| district.fit_to(&voters));
        for (place, &district) in (0..).zip(district_of) {
            let district = &mut districts[district as usize];
            district.earned.partial += voters.partial_reward(place);
            if district.seats() == 0.0 {
                voters.slopes[place as usize] = 0.0;
            }
        }
        Self { voters, districts, district_of, earned: Earned::default(), tails: 0.0, needed }
    }

    /// Whether it has no thresholds at all, of voters or of districts.
    pub fn is_plain_sum(&self) -> bool {
        self.voters.is_sum() && self.districts.is_empty()
    }

    /// Multiplies the partial rewards, of voters or else of districts, by random factors. Swaps then go for other
    /// thresholds than the nearest.
    pub fn add_noise(&mut self, rng: &mut Pcg64Dxsm) {
        let mut factor = || f64::from(NOISE_POWER + 1) * rng.random::<f64>().powi(NOISE_POWER);
        if self.districts.is_empty() {
            self.voters.scale_partial_rewards(factor);
        } else {
            self.districts.iter_mut().for_each(|district| district.noise = factor());
        }
    }

    /// Puts a seed's entries in the order in which the surrogate reads them.
    pub fn sort(&self, entries: &mut [(u32, f32)]) {
        if !self.districts.is_empty() {
            entries.sort_unstable_by_key(|&(place, _)| (self.district_of[place as usize], place));
        }
    }

    /// The surrogate's value, up to a constant.
    pub fn value(&self, smoothing: f64) -> f64 {
        let seats: f64 = self.districts.iter().map(|district| district.value(district.earned, smoothing)).sum();
        seats + self.earned.smoothed(smoothing)
    }

    /// By how much the value would rise, in one `district` or in all. `lift` says what each entry counts for, and the
    /// tail counts `scale` times.
    #[inline]
    pub fn gain(
        &self,
        lifts: &Lifts,
        (lift, scale): (impl Fn(u32, f32) -> f32, f32),
        district: Option<u32>,
        smoothing: f64,
    ) -> f64 {
        let earned_by = |entries: &[(u32, f32)], tail: f64| {
            let mut earned = Earned { passed: f64::from(scale) * tail, partial: 0.0 };
            entries.iter().for_each(|&(place, size)| earned.add(self.voters.earns(place, lift(place, size))));
            earned
        };
        if self.districts.is_empty() {
            return earned_by(&lifts.entries, lifts.tail).smoothed(smoothing);
        }
        let gain = |(district, entries, tail): (usize, _, _)| {
            self.districts[district].gain(earned_by(entries, tail), smoothing)
        };
        by_district(self.district_of, lifts, district).map(gain).sum()
    }

    /// Adds a multiple of a seed's lifts: 1, or −1 to take them back.
    pub fn add(&mut self, lifts: &Lifts, multiple: f32) {
        self.tails += f64::from(multiple) * lifts.tail;
        if self.districts.is_empty() {
            let (earned, deciding) = self.voters.lift(&lifts.entries, lifts.tail, multiple);
            self.earned.add(earned);
            self.needed -= deciding;
            return;
        }
        for (district, entries, tail) in by_district(self.district_of, lifts, None) {
            let (earned, _) = self.voters.lift(entries, tail, multiple);
            self.needed -= self.districts[district].gain(earned, 0.0);
            self.districts[district].earned.add(earned);
        }
    }
}

fn size(entries: &[(u32, f32)]) -> f32 {
    entries.iter().map(|(_, lift)| lift.abs()).sum()
}

/// A seed's entries in each district, or in one alone, with that district's share of the tail.
fn by_district<'a>(
    district_of: &'a [u32],
    lifts: &'a Lifts,
    only: Option<u32>,
) -> impl Iterator<Item = (usize, &'a [(u32, f32)], f64)> {
    let district = move |&(place, _): &(u32, f32)| district_of[place as usize];
    let before = |number: u32| lifts.entries.partition_point(|entry| district(entry) < number);
    let entries = only.map_or(&lifts.entries[..], |only| &lifts.entries[before(only)..before(only + 1)]);
    let tail = move |run: &[(u32, f32)]| lifts.tail * f64::from(size(run) / lifts.size.max(f32::MIN_POSITIVE));
    entries
        .chunk_by(move |a, b| district(a) == district(b))
        .map(move |run| (district(&run[0]) as usize, run, tail(run)))
}
