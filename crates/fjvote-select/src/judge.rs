//! Exact scores as sums over blocks of users, so that many seed sets can be judged in one sweep.
//! This is the one place where the optimizers learn what a score is.

use std::borrow::Cow;
use std::ops::Range;

use fjvote_graph::{Cancelled, pages};
use fjvote_voting::{Score, outscores};
use rayon::prelude::*;

use crate::Contest;
use crate::aim::{Aim, Rung};

/// What makes one outcome better than another.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Goal {
    /// The target's score.
    Score,
    /// Its lead over the best rival.
    Win,
}

pub(crate) struct Judge<'a> {
    pub contest: &'a Contest<'a>,
    pub goal: Goal,
    kind: Kind<'a>,
    /// What the rivals score without regard to the target. Known only when the goal is to win.
    rival_scores: Vec<f64>,
}

enum Kind<'a> {
    /// One sum: the weighted opinions.
    Opinions(Option<&'a [f64]>),
    /// The target's points, then each rival's if `ranks` is filled.
    Points {
        points: Vec<f64>,
        /// Opinions to beat, each with the points that beating it adds.
        ladder: Vec<(Cow<'a, [f64]>, f64)>,
        /// Each rival's rank among the rivals, from 0.
        ranks: Vec<Vec<u16>>,
    },
    /// For each rival: the users for the target, then those against.
    Contests,
}

/// How good an outcome is: the first entry that differs decides.
#[derive(Debug, Clone)]
pub(crate) struct Merit(pub Vec<f64>);

impl Merit {
    pub fn beats(&self, other: &Self) -> bool {
        let differ = |(a, b): &(&f64, &f64)| (**a - **b).abs() > 1e-11 * a.abs().max(b.abs());
        self.0.iter().zip(&other.0).find(differ).is_some_and(|(a, b)| a > b)
    }
}

impl<'a> Judge<'a> {
    pub fn new(contest: &'a Contest<'a>, goal: Goal) -> Self {
        let (rule, rivals) = (contest.question().rule(), &contest.rivals);
        let kind = match (rule.score(), rule.score().points_by_rank(rivals.len() + 1)) {
            (_, Some(points)) => {
                let ranks = |rival| {
                    pages::par_collect(contest.layout.len(), |place| rule.rank(rivals, rival, place) as u16 - 1)
                };
                let ranks = if goal == Goal::Win { (0..rivals.len()).map(ranks).collect() } else { Vec::new() };
                Kind::Points { ladder: ladder(rivals, &points), points, ranks }
            }
            (Score::Copeland, _) => Kind::Contests,
            _ => Kind::Opinions(contest.weights.as_deref()),
        };
        let rival_scores = match (goal, &kind) {
            (Goal::Win, Kind::Opinions(_)) => rivals.concat(),
            // A lone rival has no contest but the target's.
            (Goal::Win, Kind::Contests) => rule.tally(rivals, contest.weights.as_deref()).unwrap_or_else(|_| vec![0.0]),
            _ => Vec::new(),
        };
        Self { contest, goal, kind, rival_scores }
    }

    /// The judge of the sum of opinions under these weights, whatever the question's score.
    pub fn of_opinions(contest: &'a Contest<'a>, weights: Option<&'a [f64]>) -> Self {
        Self { contest, goal: Goal::Score, kind: Kind::Opinions(weights), rival_scores: Vec::new() }
    }

    /// Whether the score is a weighted sum of opinions, and so submodular.
    pub fn is_linear(&self) -> bool {
        matches!(self.kind, Kind::Opinions(_))
    }

    /// Whether the score counts contests with rivals, and so is flat almost everywhere.
    pub fn counts_contests(&self) -> bool {
        matches!(self.kind, Kind::Contests)
    }

    /// Whether every score is a whole number.
    pub fn is_whole(&self) -> bool {
        match &self.kind {
            Kind::Opinions(_) => false,
            Kind::Points { points, .. } => {
                self.contest.weights.is_none() && points.iter().all(|points| points.fract() == 0.0)
            }
            Kind::Contests => true,
        }
    }

    #[inline]
    pub fn weight(&self, place: usize) -> f64 {
        match self.kind {
            Kind::Opinions(weights) => weights.map_or(1.0, |weights| weights[place]),
            _ => self.contest.weight(place),
        }
    }

    pub fn width(&self) -> usize {
        match &self.kind {
            Kind::Opinions(_) => 1,
            Kind::Points { ranks, .. } => 1 + ranks.len(),
            Kind::Contests => 2 * self.contest.rivals.len(),
        }
    }

    /// Adds these places, with the target's opinions `own`, to the sums.
    pub fn measure(&self, places: Range<usize>, own: &[f64], sums: &mut [f64]) {
        let rule = self.contest.question().rule();
        let weights = match self.kind {
            Kind::Opinions(weights) => weights,
            _ => self.contest.weights.as_deref(),
        };
        let weights = weights.map(|weights| &weights[places.clone()]);
        let count = |winners: &[f64], losers: &[f64]| {
            let wins = winners.iter().zip(losers).map(|(&winner, &loser)| rule.beats(winner, loser));
            match weights {
                Some(weights) => wins.zip(weights).map(|(wins, weight)| f64::from(wins) * weight).sum(),
                None => wins.filter(|&wins| wins).count() as f64,
            }
        };
        let rivals = self.contest.rivals.iter().map(|rival| &rival[places.clone()]);
        match &self.kind {
            Kind::Opinions(_) => {
                sums[0] += weights.map_or_else(
                    || own.iter().sum::<f64>(),
                    |weights| own.iter().zip(weights).map(|(a, b)| a * b).sum(),
                );
            }
            Kind::Points { points, ladder, ranks } => {
                sums[0] += points[points.len() - 1] * weights.map_or(own.len() as f64, |weights| weights.iter().sum());
                sums[0] += ladder.iter().map(|(bars, reward)| reward * count(own, &bars[places.clone()])).sum::<f64>();
                for ((sum, ranks), rival) in sums[1..].iter_mut().zip(ranks).zip(rivals) {
                    for (user, &rank) in ranks[places.clone()].iter().enumerate() {
                        let rank = rank as usize + usize::from(!rule.beats(rival[user], own[user]));
                        *sum += points[rank] * weights.map_or(1.0, |weights| weights[user]);
                    }
                }
            }
            Kind::Contests => {
                for (sides, rival) in sums.chunks_mut(2).zip(rivals) {
                    sides[0] += count(own, rival);
                    sides[1] += count(rival, own);
                }
            }
        }
    }

    /// The sums for these opinions of the target.
    pub fn sums(&self, opinions: &[f64]) -> Vec<f64> {
        const BLOCK: usize = 4096;
        let block = |(index, own): (usize, &[f64])| {
            let mut sums = vec![0.0; self.width()];
            self.measure(index * BLOCK..index * BLOCK + own.len(), own, &mut sums);
            sums
        };
        let parts: Vec<Vec<f64>> = opinions.par_chunks(BLOCK).enumerate().map(block).collect();
        (0..self.width()).map(|column| parts.iter().fold(0.0, |sum, part| sum + part[column])).collect()
    }

    /// The sums for each seed set.
    pub fn sets(&self, sets: &[impl AsRef<[u32]>]) -> Result<Vec<Vec<f64>>, Cancelled> {
        self.contest.measure(sets, self.width(), &|places, own, sums| self.measure(places, own, sums))
    }

    /// The sums for one seed set.
    pub fn set(&self, seeds: &[u32]) -> Result<Vec<f64>, Cancelled> {
        Ok(match self.contest.known_opinions(seeds) {
            Some(opinions) => self.sums(opinions),
            None => self.sets(&[seeds])?.remove(0),
        })
    }

    /// The target's score.
    pub fn score(&self, sums: &[f64]) -> f64 {
        match self.kind {
            Kind::Contests => (self.contest.rivals.len() - self.lost_contests(sums).len()) as f64,
            _ => sums[0],
        }
    }

    /// The contests not won, closest first: each rival with the margin to make up.
    pub fn lost_contests(&self, sums: &[f64]) -> Vec<(usize, f64)> {
        let lost = sums[..self.width()].chunks(2).enumerate().filter(|(_, sides)| !outscores(sides[0], sides[1]));
        let mut lost: Vec<(usize, f64)> = lost.map(|(rival, sides)| (rival, sides[1] - sides[0])).collect();
        lost.sort_by(|a, b| a.1.total_cmp(&b.1));
        lost
    }

    /// The best rival and its score. The goal must be to win.
    fn leader(&self, sums: &[f64]) -> Option<(usize, f64)> {
        let score = |rival: usize| match self.kind {
            Kind::Opinions(_) => self.rival_scores[rival],
            Kind::Points { .. } => sums[1 + rival],
            Kind::Contests => self.rival_scores[rival] + f64::from(outscores(sums[2 * rival + 1], sums[2 * rival])),
        };
        (0..self.contest.rivals.len()).rev().map(|rival| (rival, score(rival))).max_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// How far the target is behind the best rival. The goal must be to win.
    pub fn shortfall(&self, sums: &[f64]) -> f64 {
        self.leader(sums).map_or(0.0, |leader| leader.1 - self.score(sums))
    }

    /// Whether the target wins. The goal must be to win.
    pub fn wins(&self, sums: &[f64]) -> bool {
        self.leader(sums).is_none_or(|leader| outscores(self.score(sums), leader.1))
    }

    pub fn merit(&self, sums: &[f64]) -> Merit {
        let mut merit = vec![if self.goal == Goal::Win { -self.shortfall(sums) } else { self.score(sums) }];
        if self.counts_contests() {
            merit.extend(self.lost_contests(sums).iter().map(|contest| -contest.1));
            merit.resize(1 + self.contest.rivals.len(), 0.0);
        }
        Merit(merit)
    }

    /// The rungs of the contest with one rival: out of a loss, and into a win.
    pub fn contest_rungs(&self, rival: usize, reward: f64) -> [Rung<'a>; 2] {
        [false, true].map(|strict| self.rung(&self.contest.rivals[rival], strict, reward))
    }

    fn rung<'b>(&self, bars: &'b [f64], strict: bool, reward: f64) -> Rung<'b>
    where
        'a: 'b,
    {
        Rung { bars, strict, reward, shares: self.contest.weights.as_deref().map(Cow::Borrowed) }
    }

    /// What to work toward from an outcome with these sums. `start` are the sums before any seed was chosen.
    pub fn aim(&self, sums: &[f64], start: &[f64]) -> Aim<'_> {
        let mut aim = Aim::of(self.contest, Vec::new());
        match &self.kind {
            Kind::Opinions(_) => {}
            Kind::Points { points, ladder, ranks } => {
                aim.rungs.extend(ladder.iter().map(|(bars, reward)| self.rung(bars, true, *reward)));
                // Catching up with the leader also costs the leader a rank.
                if let Some((leader, score)) = (self.goal == Goal::Win).then(|| self.leader(sums)).flatten() {
                    let lost = |place: usize| {
                        let rank = ranks[leader][place] as usize;
                        (points[rank] - points[rank + 1]) * self.contest.weight(place)
                    };
                    let shares = Some(pages::par_collect(self.contest.layout.len(), lost).into());
                    aim.rungs.push(Rung { bars: &self.contest.rivals[leader], strict: false, reward: 1.0, shares });
                    aim.needed = score - sums[0];
                }
            }
            Kind::Contests => {
                let lost = self.lost_contests(sums);
                if let Some(&(closest, margin)) = lost.first() {
                    aim.rungs.extend(self.contest_rungs(closest, 1.0));
                    (aim.needed, aim.counted) = (margin, 2);
                    for &(rival, further) in lost.iter().skip(1).take(2) {
                        aim.rungs.extend(
                            self.contest_rungs(rival, if further > 0.0 { 0.5 * margin / further } else { 0.5 }),
                        );
                    }
                }
                // The contest that the seeds won last is the one that a swap could lose again.
                let gained =
                    self.lost_contests(start).into_iter().rfind(|before| lost.iter().all(|now| now.0 != before.0));
                aim.rungs.extend(gained.into_iter().flat_map(|(rival, _)| self.contest_rungs(rival, 0.25)));
            }
        }
        aim
    }
}

/// For each rank that is worth more than the next: the rival opinion to beat for it, and the difference.
fn ladder<'a>(rivals: &'a [Vec<f64>], points: &[f64]) -> Vec<(Cow<'a, [f64]>, f64)> {
    let steps: Vec<(usize, f64)> =
        points.windows(2).map(|pair| pair[0] - pair[1]).enumerate().filter(|step| step.1 > 0.0).collect();
    let users = rivals[0].len();
    let rows: Vec<Cow<[f64]>> = match (rivals, &steps[..]) {
        (_, []) => Vec::new(),
        ([only], _) => vec![Cow::Borrowed(&only[..])],
        (_, [(0, _)]) => vec![
            pages::par_collect(users, |place| rivals.iter().fold(0.0, |best, rival| rival[place].max(best))).into(),
        ],
        _ => {
            let mut sorted = pages::filled(0.0, users * steps.len());
            sorted.par_chunks_mut(steps.len()).enumerate().for_each_init(Vec::new, |opinions, (place, bars)| {
                opinions.clear();
                opinions.extend(rivals.iter().map(|rival| rival[place]));
                opinions.sort_unstable_by(|a, b| b.total_cmp(a));
                bars.iter_mut().zip(&steps).for_each(|(bar, step)| *bar = opinions[step.0]);
            });
            (0..steps.len())
                .map(|step| pages::par_collect(users, |place| sorted[place * steps.len() + step]).into())
                .collect()
        }
    };
    rows.into_iter().zip(steps.iter().map(|step| step.1)).collect()
}
