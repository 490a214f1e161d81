//! The paper's Algorithms 4 (`rw`, random walks) and 5 (`rs`, sketches) on a rank score. This file settles the sample
//! size, and `rank_greedy.rs` picks the seeds.

use fjvote_voting::Race;
use fjvote_walks::{Margins, Walker, sizes};

use crate::error::Error;
use crate::objective::criterion::Criterion;
use crate::objective::offers::ScoreThresholds;
use crate::objective::standing::Standing;
use crate::paper::rank_greedy;
use crate::paper::sample::{Estimated, Sample, Sampler, SizeRule, Starts};

/// The first θ that the doubling heuristic tries.
const FIRST_THETA: u64 = 1 << 10;

/// The doubling stops once the exact gain has changed by no more than this share `STABLE_DOUBLINGS` times in a row.
const SETTLED: f64 = 0.01;
const STABLE_DOUBLINGS: usize = 2;

/// `count` seeds, as places, and the walks that chose them.
pub(crate) fn choose(
    criterion: &Criterion,
    score_thresholds: ScoreThresholds,
    sampler: Sampler,
    count: usize,
) -> Result<(Vec<u32>, Sample), Error> {
    let model = criterion.problem.model;
    let sampling = &sampler.walks.sampling;
    let users = model.layout().len();
    let choose_on = |sample: Sample| {
        let seeds = rank_greedy::choose(criterion.problem, &score_thresholds, &sample.store, count)?;
        Ok::<_, Error>((seeds, sample))
    };
    if let Some(sample) = sampler.loaded(model.election, &model.question, Estimated::Ranks)? {
        return choose_on(sample);
    }
    let campaign = &model.election.campaigns()[model.question.target()];
    let mut walker = Walker::new(campaign, model.target.horizon, sampling, model.monitor);
    // A vote changes at the tie tolerance above a rival's opinion. In a race it also changes as far below, where the
    // tie begins.
    let tolerance = model.rule().tie_tolerance();
    let (offsets, one_sided) = match score_thresholds {
        ScoreThresholds::Points(_) => (vec![tolerance], false),
        ScoreThresholds::Races(_) => (vec![tolerance, -tolerance], true),
    };
    let rivals = |user: u32, levels: &mut Vec<f64>| {
        let place = model.layout().place(user) as usize;
        for rival in &model.rivals.opinions {
            levels.extend(offsets.iter().map(|offset| rival[place] + offset));
        }
    };
    let margins = Margins { rivals: &rivals, seeds: count, one_sided };
    let may_double = sampler.starts == Starts::SampledUsers && sampling.theta.is_none() && FIRST_THETA < users as u64;
    if may_double {
        walker.share_memory_among_all_users(&margins)?;
    }
    let run = |theta: Option<u64>, rule| choose_on(Sample::new(walker.by_margins(theta, &margins)?, rule));
    if sampler.starts == Starts::EveryUser {
        return run(None, SizeRule::PerUser);
    }

    // A first run gives the figures that the paper's inequality needs.
    let mut theta = sampling.theta.unwrap_or(FIRST_THETA);
    let first_rule = if sampling.theta.is_some() { SizeRule::Given } else { SizeRule::Doubling };
    let (mut seeds, mut sample) = run(Some(theta), first_rule)?;
    let baseline = criterion.at_baseline();
    let mut reached = criterion.standing_of(&seeds)?;
    let (contest_margin, inequality_theta) = match &score_thresholds {
        ScoreThresholds::Points(_) => (None, sizes::theta_for_points(users, count, reached.score, sampling)),
        ScoreThresholds::Races(races) => {
            let margin = least_lead(&baseline, &reached) / users as f64;
            (Some(margin), sizes::theta_for_copeland(users, count, races.len(), margin, sampling))
        }
    };
    if sampling.theta.is_none() && inequality_theta.is_some() {
        (seeds, sample) = run(inequality_theta, SizeRule::Inequality)?;
    }

    // The number of races won is too flat to show convergence, so on Copeland the sum of the leads in all races must
    // settle.
    let watched = |standing: &Standing| match score_thresholds {
        ScoreThresholds::Points(_) => standing.score,
        ScoreThresholds::Races(_) => standing.races.iter().map(|race| race.lead()).sum(),
    };
    let mut stable = 0;
    while sample.rule == SizeRule::Doubling && stable < STABLE_DOUBLINGS && theta < users as u64 {
        theta *= 2;
        drop(sample);
        (seeds, sample) = run(Some(theta), SizeRule::Doubling)?;
        let last = std::mem::replace(&mut reached, criterion.standing_of(&seeds)?);
        let is_stable =
            (watched(&reached) - watched(&last)).abs() <= SETTLED * (watched(&reached) - watched(&baseline));
        stable = if is_stable { stable + 1 } else { 0 };
    }
    Ok((seeds, Sample { inequality_theta, contest_margin, ..sample }))
}

/// n·μ* over the greedy prefixes. Leads only rise along the prefixes, so the least lead is at an end, or is one vote
/// where a race turns.
fn least_lead(baseline: &Standing, end: &Standing) -> f64 {
    let least = |(before, after): (&Race, &Race)| {
        let turns = before.lead() < 0.0 && after.lead() > 0.0;
        if turns { 1.0 } else { before.lead().abs().min(after.lead().abs()) }
    };
    baseline.races.iter().zip(&end.races).map(least).fold(f64::INFINITY, f64::min)
}
