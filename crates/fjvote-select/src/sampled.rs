//! Greedy on random walks: the paper's Algorithms 4 (`rw`) and 5 (`rs`), with its sample sizes.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use fjvote_graph::{Cancelled, Election, Monitor};
use fjvote_walks::{Credit, Gains, Margins, Sampling, WalkStore, Walker, sizes};
use rayon::prelude::*;

use crate::aim::Aim;
use crate::judge::Judge;
use crate::{Error, Question};

/// The first θ that the doubling heuristic tries.
const FIRST_THETA: u64 = 1 << 10;

/// The doubling stops once the exact gain has changed by no more than this share twice in a row.
const SETTLED: f64 = 0.01;

/// The walks that an optimizer goes by.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Walks {
    /// How many to draw.
    pub sampling: Sampling,
    /// Walks drawn earlier for the same election, target and horizon, to use instead.
    pub store: Option<Arc<WalkStore>>,
}

impl From<Sampling> for Walks {
    fn from(sampling: Sampling) -> Self {
        Self { sampling, store: None }
    }
}

/// The walks that were used, and how their number came about.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Sample {
    /// The walks, which can be saved and used for another k.
    pub store: Arc<WalkStore>,
    /// How θ, or the number of walks, was settled.
    pub rule: SizeRule,
    /// The least θ that meets the paper's inequality for a rank score, where one does.
    pub inequality_theta: Option<u64>,
    /// The estimate of μ*, the least share of users that decides a Copeland contest.
    pub contest_margin: Option<f64>,
}

/// How a sample's size was settled.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum SizeRule {
    /// By δ and ρ, or by ρ and each user's margin.
    PerUser,
    /// The caller gave θ.
    Given,
    /// The caller gave the store.
    Loaded,
    /// By ε, l and the test for a lower bound on OPT.
    OptimumTest,
    /// By the paper's inequality for the rank score.
    Inequality,
    /// By doubling until the exact score settled, or every user was sampled.
    Doubling,
}

impl Sample {
    fn new(store: impl Into<Arc<WalkStore>>, rule: SizeRule) -> Self {
        Self { store: store.into(), rule, inequality_theta: None, contest_margin: None }
    }
}

/// `rw` starts at every user and `rs` at sampled ones.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub walks: &'a Walks,
    pub sketch: bool,
    pub seeds: usize,
}

impl Request<'_> {
    pub fn check(&self, question: &Question) -> Result<(), Error> {
        self.walks.sampling.validate()?;
        question.refuse_costs_and_weights(if self.sketch { "rs" } else { "rw" })
    }

    /// Checks the request, and returns the store that it brings.
    fn loaded(&self, election: &Election, question: &Question, linear: bool) -> Result<Option<Sample>, Error> {
        self.check(question)?;
        let Some(store) = &self.walks.store else { return Ok(None) };
        store.check(&election.campaigns()[question.target()], question.horizon())?;
        let mismatch = match () {
            () if store.theta().is_some() != self.sketch => {
                if self.sketch {
                    "by rw, not rs"
                } else {
                    "by rs, not rw"
                }
            }
            () if store.sized_for().is_some() == linear => {
                if linear {
                    "for a rank score, not the cumulative one"
                } else {
                    "for the cumulative score, which needs too few for a rank score"
                }
            }
            () => return Ok(Some(Sample::new(store.clone(), SizeRule::Loaded))),
        };
        Err(fjvote_walks::Error::Mismatch(mismatch.into()).into())
    }
}

/// A weighted sum of opinions.
pub(crate) struct Linear<F>(pub F);

impl<F: Fn(u32) -> f64 + Sync> Credit for Linear<F> {
    fn width(&self) -> usize {
        1
    }

    fn slope(&self, user: u32) -> Option<f64> {
        Some(self.0(user))
    }

    fn add(&self, user: u32, before: f64, after: f64, sums: &mut [f64]) {
        sums[0] += self.0(user) * (after - before.max(0.0));
    }
}

/// Lazy greedy on a linear estimate. Returns the users, kept ones first, and their estimated sum.
pub(crate) fn greedy_linear(
    store: &WalkStore,
    credit: impl Credit,
    (question, users): (&Question, usize),
    count: usize,
    monitor: &dyn Monitor,
) -> Result<(Vec<u32>, f64), Cancelled> {
    let (mut gains, eligible) = (Gains::new(store, credit, monitor)?, question.eligible(users));
    let (mut seeds, mut total) = (Vec::new(), gains.start()[0]);
    let entry = |gains: &Gains<_>, user: u32| (gains.gain(user, 0).max(0.0).to_bits(), Reverse(user));
    let open = (0..users as u32)
        .filter(|&user| gains.gain(user, 0) > 0.0 && eligible.as_ref().is_none_or(|eligible| eligible[user as usize]));
    let mut queue: BinaryHeap<_> = open.map(|user| entry(&gains, user)).collect();
    while seeds.len() < count {
        let Some(top) = question
            .kept()
            .get(seeds.len())
            .map(|&kept| entry(&gains, kept))
            .or_else(|| queue.pop().filter(|top| top.0 > 0))
        else {
            break;
        };
        let user = top.1.0;
        if top != entry(&gains, user) {
            queue.push(entry(&gains, user));
            continue;
        }
        monitor.check()?;
        monitor.progress("choosing seeds", seeds.len() as u64, count as u64);
        total += gains.gain(user, 0);
        gains.add_seed(user);
        seeds.push(user);
    }
    Ok((seeds, total))
}

/// Seeds, as users, for the cumulative score. It needs neither a layout nor the rivals.
pub(crate) fn cumulative(
    election: &Election,
    question: &Question,
    request: Request,
    monitor: &dyn Monitor,
) -> Result<(Vec<u32>, Sample), Error> {
    let (sampling, users) = (&request.walks.sampling, election.users().len());
    let greedy = |store: &WalkStore| greedy_linear(store, Linear(|_| 1.0), (question, users), request.seeds, monitor);
    let draw = || {
        let walker = Walker::new(&election.campaigns()[question.target()], question.horizon(), sampling, monitor);
        Ok::<_, Error>(match (request.sketch, sampling.theta) {
            (false, _) => Sample::new(
                walker.from_every_user(sizes::walks_per_user(sampling.delta, sampling.rho, false) as u64)?,
                SizeRule::PerUser,
            ),
            (true, Some(theta)) => Sample::new(walker.from_samples(theta)?, SizeRule::Given),
            (true, None) => {
                let estimate = |theta| Ok::<_, Error>(greedy(&walker.from_samples(theta)?)?.1);
                let theta = sizes::theta_by_test(users, request.seeds, sampling.epsilon, sampling.ell, estimate)?;
                Sample::new(walker.from_samples(theta)?, SizeRule::OptimumTest)
            }
        })
    };
    let sample = request.loaded(election, question, true)?.map_or_else(draw, Ok)?;
    Ok((greedy(&sample.store)?.0, sample))
}

/// Seeds, as places, for a rank score.
pub(crate) fn rank(judge: &Judge, request: Request) -> Result<(Vec<u32>, Sample), Error> {
    let (contest, sampling) = (judge.contest, &request.walks.sampling);
    let (election, question, users) = (contest.election(), contest.question(), contest.layout.len());
    let choose = |sample: Sample| Ok::<_, Error>((greedy_rank(judge, &sample.store, request.seeds)?, sample));
    if let Some(sample) = request.loaded(election, question, false)? {
        return choose(sample);
    }
    let walker = Walker::new(&election.campaigns()[question.target()], question.horizon(), sampling, contest.monitor);
    let rivals = |user: u32, opinions: &mut Vec<f64>| {
        opinions.extend(contest.rivals.iter().map(|rival| rival[contest.layout.place(user) as usize]))
    };
    let margins = Margins { rivals: &rivals, seeds: request.seeds, one_sided: judge.counts_contests() };
    let run = |theta: Option<u64>, rule| choose(Sample::new(walker.by_margins(theta, &margins)?, rule));
    if !request.sketch {
        return run(None, SizeRule::PerUser);
    }

    let mut theta = sampling.theta.unwrap_or(FIRST_THETA);
    let (mut seeds, mut sample) =
        run(Some(theta), if sampling.theta.is_some() { SizeRule::Given } else { SizeRule::Doubling })?;
    let (start, mut sums) = (judge.set(&contest.kept)?, judge.set(&seeds)?);
    let contest_margin = judge.counts_contests().then(|| contest_margin(&start, &sums, users));
    let inequality_theta = match contest_margin {
        Some(margin) => sizes::theta_for_copeland(users, request.seeds, contest.rivals.len(), margin, sampling),
        None => sizes::theta_for_points(users, request.seeds, judge.score(&sums), sampling),
    };
    if sampling.theta.is_none() && inequality_theta.is_some() {
        (seeds, sample) = run(inequality_theta, SizeRule::Inequality)?;
    }
    // Copeland is too flat to tell by, so there it is the margins of all contests that must settle.
    let level = |sums: &[f64]| {
        if judge.counts_contests() { sums.chunks(2).map(|sides| sides[0] - sides[1]).sum() } else { sums[0] }
    };
    let mut calm = 0;
    while sample.rule == SizeRule::Doubling && calm < 2 && theta < users as u64 {
        theta *= 2;
        drop(sample);
        (seeds, sample) = run(Some(theta), SizeRule::Doubling)?;
        let last = std::mem::replace(&mut sums, judge.set(&seeds)?);
        calm =
            if (level(&sums) - level(&last)).abs() <= SETTLED * (level(&sums) - level(&start)) { calm + 1 } else { 0 };
    }
    Ok((seeds, Sample { inequality_theta, contest_margin, ..sample }))
}

/// μ* over the greedy prefixes. Margins only rise along them, so the least is at an end, or is one vote where a contest turns.
fn contest_margin(start: &[f64], end: &[f64], users: usize) -> f64 {
    let least = |(start, end): (&[f64], &[f64])| match (start[0] - start[1], end[0] - end[1]) {
        (before, after) if before < 0.0 && after > 0.0 => 1.0,
        (before, after) => before.abs().min(after.abs()),
    };
    start.chunks(2).zip(end.chunks(2)).map(least).fold(f64::INFINITY, f64::min) / users as f64
}

/// The estimated points, or the margin in each contest; and then the progress toward a flip.
struct Flips<'a> {
    aim: Aim<'a>,
    contests: usize,
}

impl Credit for Flips<'_> {
    fn width(&self) -> usize {
        self.contests.max(1) + 1
    }

    fn slope(&self, _: u32) -> Option<f64> {
        None
    }

    #[inline]
    fn add(&self, user: u32, before: f64, after: f64, sums: &mut [f64]) {
        let (place, last) = (self.aim.contest.layout.place(user) as usize, sums.len() - 1);
        for (rung, (gap, reward)) in self.aim.gaps(place, before).enumerate().filter(|rung| rung.1.0 >= 0.0) {
            if self.aim.passes(rung, place, after) {
                sums[if self.contests > 0 { rung / 2 } else { 0 }] += reward;
            } else if gap > 0.0 {
                sums[last] += reward * ((after - before) / gap).powi(2);
            }
        }
    }
}

fn greedy_rank(judge: &Judge, store: &WalkStore, count: usize) -> Result<Vec<u32>, Cancelled> {
    let contest = judge.contest;
    let contests = if judge.counts_contests() { contest.rivals.len() } else { 0 };
    let aim = match contests {
        0 => judge.aim(&[0.0], &[0.0]),
        _ => Aim::of(contest, (0..contests).flat_map(|rival| judge.contest_rungs(rival, 1.0)).collect()),
    };
    let mut gains = Gains::new(store, Flips { aim, contests }, contest.monitor)?;
    // From below every rival, each contest has passed no rung and is lost by all the users.
    let mut margins: Vec<f64> =
        gains.start()[..contests].iter().map(|passed| passed - contest.layout.len() as f64).collect();
    let has_gain = |&user: &u32| (0..=contests.max(1)).any(|sum| gains.gain(user, sum) > 0.0);
    let mut open: Vec<u32> =
        contest.open_places(&contest.kept, f64::INFINITY).map(|place| contest.layout.user(place)).collect();
    // With sampled starts, most users are on no walk at all.
    if store.theta().is_some() {
        open.retain(has_gain);
    }
    let mut seeds = Vec::new();
    while seeds.len() < count {
        contest.monitor.check()?;
        contest.monitor.progress("choosing seeds", seeds.len() as u64, count as u64);
        let mut lost: Vec<usize> = (0..contests).filter(|&rival| margins[rival] <= 1e-6).collect();
        lost.sort_by(|&a, &b| margins[b].total_cmp(&margins[a]));
        let key = |&user: &u32| {
            let won = lost.iter().filter(|&&rival| margins[rival] + gains.gain(user, rival) > 1e-6).count();
            let closest = if contests == 0 {
                gains.gain(user, 0)
            } else {
                lost.first().map_or(0.0, |&rival| gains.gain(user, rival))
            };
            let further: f64 = lost.iter().skip(1).map(|&rival| gains.gain(user, rival)).sum();
            // Rounding keeps the fixed point's last digits from deciding between equal numbers of votes.
            (
                won,
                (closest * 1e4).round() as i64,
                (further * 1e4).round() as i64,
                (gains.gain(user, contests.max(1)) * 1e6) as i64,
                Reverse(user),
            )
        };
        let best = || {
            open.par_iter()
                .with_min_len(1 << 12)
                .filter(|&&user| !gains.is_seed(user))
                .map(key)
                .max()
                .map(|key| key.4.0)
        };
        let Some(user) = contest.question().kept().get(seeds.len()).copied().or_else(best) else { break };
        margins.iter_mut().enumerate().for_each(|(rival, margin)| *margin += gains.gain(user, rival));
        gains.add_seed(user);
        seeds.push(contest.layout.place(user));
    }
    Ok(seeds)
}
