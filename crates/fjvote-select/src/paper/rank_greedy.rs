//! Greedy on a rank score as a store of walks estimates it. It is not submodular, so every pick looks at every user.

use std::cmp::Reverse;

use fjvote_graph::Cancelled;
use fjvote_walks::{Credit, Gains, WalkStore};
use rayon::prelude::*;

use crate::objective::offers::Earnings;
use crate::objective::standing::Passing;
use crate::objective::thresholds::{Gap, Thresholds, passes};
use crate::problem::model::Model;
use crate::problem::prepared::Problem;

/// An estimated lead is a win from here up; below, it may be the fixed point's rounding of a tie.
const LEAST_LEAD: f64 = 1e-6;

/// Votes are compared in this many parts, so that the fixed point's last digits do not decide between equal numbers.
const VOTE_PARTS: f64 = 1e4;

/// The same for progress.
const PROGRESS_PARTS: f64 = 1e6;

/// The users that one task compares.
const TASK: usize = 1 << 12;

/// What a change of opinion earns: one sum for each set of thresholds, and a last one for progress toward a flip.
struct Passes<'a> {
    model: &'a Model<'a>,
    sets: &'a [Thresholds<'a>],
}

/// A user's opinion, and the thresholds that it could yet pass.
#[derive(Default)]
struct Stake {
    opinion: f64,
    open: Vec<Open>,
}

struct Open {
    set: usize,
    bar: f64,
    passing: Passing,
    gap: Gap,
}

impl Credit for Passes<'_> {
    type Stake = Stake;

    fn width(&self) -> usize {
        self.sets.len() + 1
    }

    fn stake(&self, user: u32, opinion: f64, stake: &mut Stake) -> bool {
        let place = self.model.layout().place(user) as usize;
        stake.opinion = opinion;
        stake.open.clear();
        for (set, thresholds) in self.sets.iter().enumerate() {
            let gaps = thresholds.list.iter().zip(thresholds.gaps(place, opinion));
            for (threshold, gap) in gaps.filter(|(_, gap)| !gap.is_passed() && gap.size.is_finite()) {
                stake.open.push(Open { set, bar: threshold.bars[place], passing: threshold.passing, gap });
            }
        }
        !stake.open.is_empty()
    }

    #[inline]
    fn add(&self, stake: &Stake, raised: f64, sums: &mut [f64]) {
        let Some((progress, earned)) = sums.split_last_mut() else { return };
        for &Open { set, bar, passing, gap } in &stake.open {
            if passes(self.model.rule(), self.model.side(), passing, raised, bar) {
                earned[set] += gap.reward;
            } else if gap.size > 0.0 {
                *progress += gap.reward * ((raised - stake.opinion) / gap.size).powi(2);
            }
        }
    }
}

/// How good a pick is: the first field that differs decides.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Appeal {
    races_won: usize,
    /// The points, or the votes in the closest open race.
    votes: i64,
    /// The votes in the other open races.
    further_votes: i64,
    progress: i64,
    user: Reverse<u32>,
}

/// `count` seeds as places, the kept ones first.
pub(crate) fn choose(
    problem: Problem,
    earnings: &Earnings,
    store: &WalkStore,
    count: usize,
) -> Result<Vec<u32>, Cancelled> {
    let model = problem.model;
    let (sets, races) = match earnings {
        Earnings::Points(thresholds) => (std::slice::from_ref(thresholds), 0),
        Earnings::Races(races) => (&races[..], races.len()),
    };
    let mut gains = Gains::new(store, Passes { model, sets }, model.monitor)?;
    // From below every rival, a race has passed no threshold and is lost by all the users.
    let mut leads: Vec<f64> =
        gains.start()[..races].iter().map(|passed| passed - model.layout().len() as f64).collect();
    let open_places = problem.constraints.open_places(problem.kept(), f64::INFINITY);
    let mut open: Vec<u32> = open_places.map(|place| model.layout().user(place)).collect();
    // With sampled starts, most users are on no walk at all.
    if store.theta().is_some() {
        open.retain(|&user| (0..=sets.len()).any(|sum| gains.gain(user, sum) > 0.0));
    }
    let mut seeds = Vec::new();
    while seeds.len() < count {
        model.monitor.check()?;
        model.monitor.progress("choosing seeds", seeds.len() as u64, count as u64);
        let mut open_races: Vec<usize> = (0..races).filter(|&race| leads[race] <= LEAST_LEAD).collect();
        open_races.sort_by(|&a, &b| leads[b].total_cmp(&leads[a]));
        let foremost = match earnings {
            Earnings::Points(_) => Some(0),
            Earnings::Races(_) => open_races.first().copied(),
        };
        let appeal = |&user: &u32| {
            let gain = |sum: usize| gains.gain(user, sum);
            let further: f64 = open_races.iter().skip(1).map(|&race| gain(race)).sum();
            Appeal {
                races_won: open_races.iter().filter(|&&race| leads[race] + gain(race) > LEAST_LEAD).count(),
                votes: (foremost.map_or(0.0, gain) * VOTE_PARTS).round() as i64,
                further_votes: (further * VOTE_PARTS).round() as i64,
                progress: (gain(sets.len()) * PROGRESS_PARTS) as i64,
                user: Reverse(user),
            }
        };
        let best = || {
            let unseeded = open.par_iter().with_min_len(TASK).filter(|&&user| !gains.is_seed(user));
            unseeded.map(appeal).max().map(|Appeal { user: Reverse(user), .. }| user)
        };
        let Some(user) = model.question.kept().get(seeds.len()).copied().or_else(best) else { break };
        for (race, lead) in leads.iter_mut().enumerate() {
            *lead += gains.gain(user, race);
        }
        gains.add_seed(user);
        seeds.push(model.layout().place(user));
    }
    Ok(seeds)
}
