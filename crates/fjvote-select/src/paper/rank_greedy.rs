//! Greedy on a rank score as a store of reverse walks estimates it. The score is not submodular, so there is no lazy
//! evaluation, and every pick looks at every user.

use std::cmp::Reverse;

use fjvote_graph::Cancelled;
use fjvote_walks::{Credit, Gains, WalkStore};
use rayon::prelude::*;

use crate::objective::offers::ScoreThresholds;
use crate::objective::standing::Passing;
use crate::objective::thresholds::{Gap, Thresholds, passes};
use crate::problem::model::Model;
use crate::problem::prepared::Problem;

/// An estimated lead is a win from here up; a smaller lead may be the fixed point's rounding of a tie.
const LEAST_LEAD: f64 = 1e-6;

/// Votes are compared in this many parts, so that the fixed point's last digits do not decide between equal numbers.
const VOTE_PARTS: f64 = 1e4;

/// Progress is compared in this many parts, for the same reason.
const PROGRESS_PARTS: f64 = 1e6;

/// A gap is a rounded difference, so only a rise that is this much smaller is sure not to close it.
const GAP_ROUNDING: f64 = 1e-12;

/// What a change of opinion earns: one sum for each set of thresholds, and a last one for progress toward a flip.
struct PassedThresholds<'a> {
    model: &'a Model<'a>,
    sets: &'a [Thresholds<'a>],
}

/// A user's opinion, and the thresholds that it could yet pass.
#[derive(Default)]
struct Stake {
    opinion: f64,
    open: Vec<Open>,
    /// A rise below this passes none of the open thresholds.
    least_passing_rise: f64,
    /// The progress of such a rise, divided by the square of the rise.
    steepness: f64,
}

struct Open {
    set: usize,
    level: f64,
    passing: Passing,
    gap: Gap,
}

impl Credit for PassedThresholds<'_> {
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
                stake.open.push(Open { set, level: threshold.levels[place], passing: threshold.passing, gap });
            }
        }
        let gaps = || stake.open.iter().map(|open| open.gap);
        stake.least_passing_rise = gaps().map(|gap| gap.size).fold(f64::INFINITY, f64::min) - GAP_ROUNDING;
        stake.steepness = gaps().map(|gap| gap.reward / (gap.size * gap.size)).sum();
        !stake.open.is_empty()
    }

    #[inline]
    fn add(&self, stake: &Stake, raised: f64, sums: &mut [f64]) {
        let Some((progress, earned)) = sums.split_last_mut() else { return };
        for &Open { set, level, passing, gap } in &stake.open {
            if passes(self.model.rule(), self.model.side(), passing, raised, level) {
                earned[set] += gap.reward;
            } else if gap.size > 0.0 {
                *progress += gap.reward * ((raised - stake.opinion) / gap.size).powi(2);
            }
        }
    }

    #[inline]
    fn in_last_sum(&self, stake: &Stake, raised: f64) -> Option<f64> {
        let rise = raised - stake.opinion;
        (rise < stake.least_passing_rise).then_some(stake.steepness * rise * rise)
    }
}

/// How good a pick is: the first field that differs decides.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Priority {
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
    score_thresholds: &ScoreThresholds,
    store: &WalkStore,
    count: usize,
) -> Result<Vec<u32>, Cancelled> {
    let model = problem.model;
    let (sets, races) = match score_thresholds {
        ScoreThresholds::Points(thresholds) => (std::slice::from_ref(thresholds), 0),
        ScoreThresholds::Races(races) => (&races[..], races.len()),
    };
    let mut gains = Gains::new(store, PassedThresholds { model, sets }, model.monitor)?;
    // From below every rival, a race has passed no threshold and is lost by all the users.
    let mut leads: Vec<f64> =
        gains.start()[..races].iter().map(|passed| passed - model.layout().len() as f64).collect();
    let open_places = problem.constraints.open_places(problem.kept(), f64::INFINITY);
    let mut open: Vec<u32> = open_places.map(|place| model.layout().user(place)).collect();
    // The gains are kept by user, and are read fastest in that order.
    open.par_sort_unstable();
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
        let first_sum = match score_thresholds {
            ScoreThresholds::Points(_) => Some(0),
            ScoreThresholds::Races(_) => open_races.first().copied(),
        };
        let races_won =
            |user: u32| open_races.iter().filter(|&&race| leads[race] + gains.gain(user, race) > LEAST_LEAD).count();
        let votes = |user: u32| first_sum.map_or(0.0, |sum| gains.gain(user, sum)) * VOTE_PARTS;
        let priority = |user: u32| {
            let further: f64 = open_races.iter().skip(1).map(|&race| gains.gain(user, race)).sum();
            Priority {
                races_won: races_won(user),
                votes: votes(user).round() as i64,
                further_votes: (further * VOTE_PARTS).round() as i64,
                progress: (gains.gain(user, sets.len()) * PROGRESS_PARTS) as i64,
                user: Reverse(user),
            }
        };
        let best_of = |users: &[u32]| {
            let mut best: Option<Priority> = None;
            for &user in users {
                // Nearly everybody is ruled out by the first two fields.
                let is_beaten_by =
                    |best: &Priority| votes(user) + 1.0 < best.votes as f64 && races_won(user) <= best.races_won;
                if !best.as_ref().is_some_and(is_beaten_by) && !gains.is_seed(user) {
                    best = best.max(Some(priority(user)));
                }
            }
            best
        };
        let best = || {
            open.par_chunks(model.limits.scan_places)
                .filter_map(best_of)
                .max()
                .map(|Priority { user: Reverse(user), .. }| user)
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

#[cfg(test)]
mod tests {
    use fjvote_graph::{Election, Silent};
    use fjvote_walks::{Margins, Sampling, Walker};

    use super::*;
    use crate::common::elections;
    use crate::contest::Contest;
    use crate::limits::Limits;
    use crate::objective::criterion::Criterion;
    use crate::objective::goal::Goal;
    use crate::problem::network::Network;
    use crate::question::Question;

    const USERS: u32 = 40;
    const HORIZON: usize = 5;
    const SCORES: [&str; 5] = ["plurality", "approval:2", "positional:1,0.4", "borda", "copeland"];

    /// From every user in even cases, and from half of them in odd ones.
    fn store(election: &Election, case: u64) -> WalkStore {
        let mut sampling = Sampling::default();
        sampling.max_walks_per_user = Some(100);
        let margins = Margins { rivals: &|_, opinions| opinions.push(0.5), seeds: 4, one_sided: false };
        let theta = (case % 2 == 1).then_some(u64::from(USERS / 2));
        Walker::new(&election.campaigns()[0], HORIZON, &sampling, &Silent).by_margins(theta, &margins).unwrap()
    }

    /// Each sum's gain from one more seed, by the store's plain estimates and without any short cut.
    fn rescanned(model: &Model, sets: &[Thresholds], store: &WalkStore, seeds: &[u32], user: u32) -> Vec<f64> {
        let weight = f64::from(USERS) / store.starts() as f64;
        let raised = store.estimates(&[seeds, &[user]].concat());
        let mut sums = vec![0.0; sets.len() + 1];
        for ((start, before), (_, after)) in store.estimates(seeds).into_iter().zip(raised) {
            let place = model.layout().place(start) as usize;
            for (set, thresholds) in sets.iter().enumerate() {
                sums[set] += weight * thresholds.earned_at(place, before, after);
                sums[sets.len()] += weight * thresholds.progress(place, before, after);
            }
        }
        sums
    }

    #[test]
    fn gains_and_picks_are_those_of_a_rescan() {
        for (case, score) in (0..40).zip(SCORES.iter().cycle()) {
            // Even seeds give elections without ties, which the rounding of a lift could otherwise decide.
            let election = elections::random(2 * case, USERS, 3);
            let kept = if case % 3 == 0 { vec![7] } else { Vec::new() };
            let question =
                Question::new(0).with_score(score.parse().unwrap()).with_horizon(HORIZON).with_kept(kept.clone());
            // The users are compared in many parts.
            let limits = Limits { scan_places: 3, ..Limits::default() };
            let network = Network::with_limits(election.campaigns()[0].influence(), limits, &Silent);
            let contest = Contest::on(&network, &election, &question, &Silent).unwrap();
            let problem = contest.problem();
            let model = problem.model;
            let criterion = Criterion::new(problem, Goal::Gain);
            let score_thresholds = criterion.objective.stepwise().unwrap().all_thresholds().unwrap();
            let sets = match &score_thresholds {
                ScoreThresholds::Points(thresholds) => std::slice::from_ref(thresholds),
                ScoreThresholds::Races(races) => &races[..],
            };
            let store = store(&election, case);
            let places = choose(problem, &score_thresholds, &store, 4).unwrap();
            let picks: Vec<u32> = places.iter().map(|&place| model.layout().user(place)).collect();
            assert!(picks.len() == 4 && picks.starts_with(&kept), "case {case}: {picks:?}");

            let mut gains = Gains::new(&store, PassedThresholds { model, sets }, &Silent).unwrap();
            for (count, &pick) in picks.iter().enumerate() {
                let earlier = &picks[..count];
                let of_pick = rescanned(model, sets, &store, earlier, pick);
                for user in (0..USERS).filter(|user| !earlier.contains(user)) {
                    let sums = rescanned(model, sets, &store, earlier, user);
                    for (sum, expected) in sums.iter().enumerate() {
                        let kept_up = gains.gain(user, sum);
                        assert!((kept_up - expected).abs() < 1e-3, "case {case}, user {user}: {kept_up}, {sums:?}");
                    }
                    if let (&[points, progress], true) = (&sums[..], count >= kept.len()) {
                        let is_level = (points - of_pick[0]).abs() < 1e-6;
                        let is_better = if is_level { progress > of_pick[1] + 1e-3 } else { points > of_pick[0] };
                        assert!(!is_better, "case {case}: {user} has {sums:?}, and the pick {of_pick:?}");
                    }
                }
                gains.add_seed(pick);
            }
        }
    }
}
