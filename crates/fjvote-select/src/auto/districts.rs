//! Districts in the surrogate: what each must earn before its seats change hands, and which users could bring that about.

use std::cmp::Reverse;

use fjvote_dynamics::Side;
use rayon::prelude::*;

use crate::auto::voters::{Earned, Voters};
use crate::objective::goal::Goal;
use crate::objective::seats::{Seats, Step};
use crate::objective::standing::{Candidate, Standing};
use crate::problem::constraints::{Constraints, NEXT_TO_NOTHING, Spending};
use crate::problem::ranking::Ranked;

/// Rounding and tails must not make a tie pass for a lead. So a need is moved, down for a tie and up for a lead, by this
/// share of the least reward, and for the sake of sums by `TIE_SHARE` of itself.
const TIE_REWARD: f64 = 0.4;
const TIE_SHARE: f64 = 1e-6;

/// Whatever the noise, coming near earns at most this share of the seats, so that winning them is always better.
const MOST_FOR_COMING_NEAR: f64 = 0.9;

/// A district's users are shortlisted until they promise this many times its need, and then `SPARE_USERS` more.
const NEEDS_PROMISED: f64 = 3.0;
const SPARE_USERS: usize = 8;

/// One district, followed by the target's lead over one rival there.
#[derive(Clone, Copy, Default)]
pub(super) struct District {
    /// The rise in the lead that reaches a tie and the rise that passes it, each with the seats that the goal gains
    /// there. They are counted from the baseline.
    steps: [Step; 2],
    /// The rise so far.
    pub earned: Earned,
    /// A factor on its seats for coming near, which is 1 without noise.
    pub noise: f64,
}

impl District {
    /// Every district under the standing `now`. `baseline` is the standing at the baseline.
    pub fn all(score: &Seats, goal: Goal, now: &Standing, baseline: &Standing) -> Vec<Self> {
        let overtaking = goal.deciding(now);
        // The candidates who stand in the goal's way. For a win that is every rival whom the target has yet to pass.
        let open = goal.overtakings(now).filter(|&other| Some(other) == overtaking || !now.distance(other).is_passed());
        let obstacles: Vec<Candidate> = open.map(|overtaking| overtaking.ahead).collect();
        let district = |((now, baseline), &seats): ((&Standing, &Standing), &f64)| {
            if baseline.rivals.is_empty() {
                return Self::default();
            }
            let margin = score.local_score.deciding_margin(now);
            let rival = Candidate::Rival(margin.rival);
            // A tie takes the seats from their holder, and a lead gives them to the other side. Either may count.
            let (tie_counts, lead_counts) = match now.side {
                Side::For => (
                    obstacles.iter().any(|&obstacle| baseline.is_won_by(obstacle)),
                    !baseline.is_won_by(Candidate::Target),
                ),
                Side::Against => {
                    let is_runner_up = overtaking.is_some_and(|overtaking| overtaking.behind == rival);
                    (baseline.is_won_by(Candidate::Target), is_runner_up && !baseline.is_won_by(rival))
                }
            };
            let risen = (score.local_score.deciding_margin(baseline).shortfall - margin.shortfall).max(0.0);
            let need = risen + margin.shortfall;
            let tie = Step { need, seats: seats * f64::from(tie_counts) };
            let lead = Step { need, seats: seats * f64::from(lead_counts) };
            Self { steps: [tie, lead], earned: Earned { passed: risen, partial: 0.0 }, noise: 1.0 }
        };
        now.districts.iter().zip(&baseline.districts).zip(score.districts.seats()).map(district).collect()
    }

    /// Goes from the score's own scale to that of the voters' rewards, and sets the tie and the lead apart.
    pub fn fit_to(&mut self, voters: &Voters) {
        let need = self.steps[0].need / voters.unit;
        let tolerance = TIE_REWARD * voters.least_reward + TIE_SHARE * (need.abs() + TIE_SHARE);
        self.steps[0].need = need - tolerance;
        self.steps[1].need = need + tolerance;
        self.earned.passed /= voters.unit;
    }

    /// All the seats that it can give.
    pub fn seats(&self) -> f64 {
        self.steps.iter().map(|step| step.seats).sum()
    }

    /// The rise that is still needed for all of them.
    pub fn lacking(&self) -> f64 {
        let needs = self.steps.iter().filter(|step| step.seats > 0.0).map(|step| step.need - self.earned.passed);
        needs.fold(0.0, f64::max)
    }

    /// Its seats after this rise, with part of them for coming near.
    #[inline]
    pub fn value(&self, earned: Earned, smoothing: f64) -> f64 {
        let value = |step: &Step| {
            // Voters who are only near their thresholds bring the district nearer, but never all the way.
            let near = smoothing * earned.partial.max(0.0);
            let progress = ((earned.passed + near) / (step.need + near).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
            let for_coming_near = (self.noise * smoothing).min(MOST_FOR_COMING_NEAR) * progress * progress;
            step.seats * if earned.passed > step.need { 1.0 } else { for_coming_near }
        };
        self.steps.iter().map(value).sum()
    }

    /// What a further rise would add to its value.
    #[inline]
    pub fn gain(&self, mut more: Earned, smoothing: f64) -> f64 {
        more.add(self.earned);
        self.value(more, smoothing) - self.value(self.earned, smoothing)
    }
}

/// The most promising users of each district, the districts with the most seats for their cost first. The most promising
/// users of all would be in a few districts. `promises` estimates what each place earns as a seed.
pub(super) fn promising_users(
    districts: &[District],
    district_of: &[u32],
    promises: &[f32],
    constraints: &Constraints,
    spending: Spending,
) -> Vec<u32> {
    let lacking: Vec<f64> = districts.iter().map(District::lacking).collect();
    // The share of its district's need that a user meets.
    let share =
        |place: u32| (f64::from(promises[place as usize]) / lacking[district_of[place as usize] as usize]).min(1.0);
    let mut residents: Vec<Vec<Ranked>> = vec![Vec::new(); districts.len()];
    for (place, &district) in (0..).zip(district_of) {
        if lacking[district as usize] > 0.0 && promises[place as usize] > 0.0 && constraints.may_add(place, spending) {
            residents[district as usize].push(constraints.ranked(share(place), place));
        }
    }
    let longest = NEEDS_PROMISED as usize * constraints.most_seeds(spending) + SPARE_USERS;
    let best_of = |(mut residents, district): (Vec<Ranked>, &District)| {
        if residents.len() > longest {
            residents.select_nth_unstable_by_key(longest, |&resident| Reverse(resident));
            residents.truncate(longest);
        }
        residents.sort_unstable_by_key(|&resident| Reverse(resident));
        let (mut promised, mut cost, mut length) = (0.0, 0.0, SPARE_USERS);
        for resident in &residents {
            cost += if promised < 1.0 { constraints.cost(resident.place) } else { 0.0 };
            length += usize::from(promised < NEEDS_PROMISED);
            promised += share(resident.place);
        }
        residents.truncate(length);
        (district.seats() * promised.min(1.0) / cost.max(NEXT_TO_NOTHING), residents)
    };
    let mut lists: Vec<(f64, Vec<Ranked>)> = residents.into_par_iter().zip(districts).map(best_of).collect();
    lists.sort_by(|(a, _), (b, _)| b.total_cmp(a));
    lists.into_iter().flat_map(|(_, residents)| residents).map(|resident| resident.place).collect()
}
