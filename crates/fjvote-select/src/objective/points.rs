//! Points by rank: plurality, approval, positional and Borda.

use std::borrow::Cow;
use std::ops::Range;

use fjvote_graph::pages;
use fjvote_voting::blocks::Total;
use rayon::prelude::*;

use crate::objective::count::Count;
use crate::objective::offers::{Earnings, Envelope, Objective, Stepwise};
use crate::objective::standing::{Counted, Standing};
use crate::objective::thresholds::{Passing, Threshold, Thresholds};
use crate::problem::model::Model;
use crate::problem::weights::Weights;

pub(crate) struct Points<'a> {
    model: &'a Model<'a>,
    /// For each rank, from the first.
    by_rank: Vec<f64>,
    promotions: Vec<Promotion<'a>>,
    /// For each rival and place, its rank among the rivals from 0. Empty unless everybody is counted.
    rival_ranks: Vec<Vec<u16>>,
}

/// A rank that is worth more than the next.
struct Promotion<'a> {
    /// For each place, the rival opinion to beat for it.
    bars: Cow<'a, [f64]>,
    /// How much more it is worth.
    reward: f64,
}

#[derive(Clone)]
pub(crate) struct PointTally {
    target: f64,
    rivals: Vec<f64>,
}

impl Total for PointTally {
    fn add(&mut self, next: Self) {
        self.target += next.target;
        self.rivals.add(next.rivals);
    }
}

impl<'a> Points<'a> {
    pub fn new(model: &'a Model<'a>, by_rank: Vec<f64>, counted: Counted) -> Self {
        let rivals = &model.rivals.opinions;
        let ranks = |rival| {
            pages::par_collect(model.layout().len(), |place| model.rule().rank(rivals, rival, place) as u16 - 1)
        };
        let rival_ranks = match counted {
            Counted::Target => Vec::new(),
            Counted::Everybody => (0..rivals.len()).map(ranks).collect(),
        };
        Self { model, promotions: promotions(rivals, &by_rank), by_rank, rival_ranks }
    }

    fn thresholds(&self) -> Thresholds<'_> {
        let list = self
            .promotions
            .iter()
            .map(|promotion| Threshold::for_voters(self.model, &promotion.bars, Passing::Beating, promotion.reward));
        Thresholds::new(self.model, list.collect())
    }

    /// A rival drops a rank wherever it does not beat the target.
    fn rival_points(&self, rival: usize, places: Range<usize>, own: &[f64]) -> f64 {
        let (rule, weights) = (self.model.rule(), self.model.voter_weights());
        let ranks = &self.rival_ranks[rival][places.clone()];
        let opinions = &self.model.rivals.opinions[rival][places.clone()];
        let mut sum = 0.0;
        for (index, place) in places.enumerate() {
            let rank = ranks[index] as usize + usize::from(!rule.beats(opinions[index], own[index]));
            sum += self.by_rank[rank] * weights.at(place);
        }
        sum
    }
}

impl Count for Points<'_> {
    type Tally = PointTally;

    fn model(&self) -> &Model<'_> {
        self.model
    }

    fn zero(&self) -> PointTally {
        PointTally { target: 0.0, rivals: vec![0.0; self.rival_ranks.len()] }
    }

    fn block(&self, places: Range<usize>, own: &[f64]) -> PointTally {
        let (rule, weights) = (self.model.rule(), self.model.voter_weights());
        let earned = |promotion: &Promotion| {
            let beaten = own.iter().zip(&promotion.bars[places.clone()]).map(|(&own, &bar)| rule.beats(own, bar));
            promotion.reward * weights.where_true(places.clone(), beaten)
        };
        let for_last_rank = self.by_rank[self.by_rank.len() - 1] * weights.of(places.clone());
        PointTally {
            target: for_last_rank + self.promotions.iter().map(earned).sum::<f64>(),
            rivals: (0..self.rival_ranks.len()).map(|rival| self.rival_points(rival, places.clone(), own)).collect(),
        }
    }

    fn with_change(&self, tally: &PointTally, place: usize, before: f64, after: f64) -> PointTally {
        let [before, after] = [before, after].map(|opinion| self.block(place..place + 1, &[opinion]));
        let rival = |rival: usize| tally.rivals[rival] + (after.rivals[rival] - before.rivals[rival]);
        PointTally {
            target: tally.target + (after.target - before.target),
            rivals: (0..tally.rivals.len()).map(rival).collect(),
        }
    }

    fn conclude(&self, tally: PointTally) -> Standing {
        Standing { score: tally.target, rivals: tally.rivals, races: Vec::new() }
    }
}

impl Objective for Points<'_> {
    fn is_whole(&self) -> bool {
        self.model.voter_weights().0.is_none() && self.by_rank.iter().all(|points| points.fract() == 0.0)
    }

    fn linear(&self) -> Option<Weights<'_>> {
        None
    }

    fn stepwise(&self) -> Option<&dyn Stepwise> {
        Some(self)
    }
}

impl Stepwise for Points<'_> {
    fn earnings(&self) -> Earnings<'_> {
        Earnings::Points(self.thresholds())
    }

    fn toward(&self, _: &Standing, _: &Standing) -> Thresholds<'_> {
        self.thresholds()
    }

    fn setback(&self, rival: usize) -> Option<Threshold<'_>> {
        let lost = |place: usize| {
            let rank = self.rival_ranks[rival][place] as usize;
            (self.by_rank[rank] - self.by_rank[rank + 1]) * self.model.voter_weights().at(place)
        };
        let shares = Some(pages::par_collect(self.model.layout().len(), lost).into());
        Some(Threshold { bars: &self.model.rivals.opinions[rival], passing: Passing::Tying, reward: 1.0, shares })
    }

    /// A vote taken from the rival counts twice: as points earned, and as a setback.
    fn lead_over(&self, rival: usize, start: &Standing) -> Thresholds<'_> {
        let mut thresholds = self.thresholds();
        thresholds.list.extend(self.setback(rival));
        thresholds.hold_until(start.rivals[rival] - start.score);
        thresholds
    }

    fn could_win(&self, start: &Standing, rises: &[f64]) -> bool {
        start.rivals.iter().zip(rises).all(|(rival, &rise)| rise > rival - start.score)
    }

    /// Any one rival bars a win, and the strongest are the likeliest to.
    fn obstacles(&self, start: &Standing, short: &Standing) -> Vec<usize> {
        let is_in_the_way = |&rival: &usize| start.rivals[rival] >= start.score;
        let mut rivals: Vec<usize> = (0..start.rivals.len()).filter(is_in_the_way).collect();
        rivals.sort_by(|&a, &b| short.rivals[b].total_cmp(&short.rivals[a]));
        let ahead = rivals.iter().take_while(|&&rival| short.rivals[rival] >= short.score).count();
        rivals.truncate(ahead.max(1));
        rivals
    }

    /// The favourable users are those who give the target points already.
    fn envelope(&self, opinions: &[f64]) -> Envelope {
        let (rule, rivals) = (self.model.rule(), &self.model.rivals.opinions);
        let favour = |place: usize| {
            let rank = rivals.iter().filter(|rival| !rule.beats(opinions[place], rival[place])).count();
            self.model.voter_weights().at(place) * f64::from(self.by_rank[rank] > 0.0)
        };
        let least_points = self.by_rank.iter().copied().rfind(|&points| points > 0.0);
        Envelope {
            favourable: pages::par_collect(opinions.len(), favour),
            upper_factor: self.by_rank[0],
            lower_factor: Some(least_points.unwrap_or(0.0)),
        }
    }
}

/// Rank i, from 0, takes beating the i-th best rival opinion, from 0.
fn promotions<'a>(rivals: &'a [Vec<f64>], by_rank: &[f64]) -> Vec<Promotion<'a>> {
    let reward = |rank: usize| by_rank[rank] - by_rank[rank + 1];
    let ranks: Vec<usize> = (0..rivals.len()).filter(|&rank| reward(rank) > 0.0).collect();
    let places = rivals[0].len();
    let bars: Vec<Cow<[f64]>> = match (rivals, &ranks[..]) {
        (_, []) => Vec::new(),
        ([only], _) => vec![Cow::Borrowed(only)],
        (_, [0]) => {
            let best = |place: usize| rivals.iter().fold(0.0, |best, rival| rival[place].max(best));
            vec![pages::par_collect(places, best).into()]
        }
        _ => order_statistics(rivals, &ranks).into_iter().map(Cow::Owned).collect(),
    };
    bars.into_iter().zip(ranks).map(|(bars, rank)| Promotion { bars, reward: reward(rank) }).collect()
}

/// For each of these ranks, the rival opinion that has it at each place. Each place is sorted once.
fn order_statistics(rivals: &[Vec<f64>], ranks: &[usize]) -> Vec<Vec<f64>> {
    let places = rivals[0].len();
    let mut by_place = pages::filled(0.0, places * ranks.len());
    by_place.par_chunks_mut(ranks.len()).enumerate().for_each_init(Vec::new, |opinions, (place, bars)| {
        opinions.clear();
        opinions.extend(rivals.iter().map(|rival| rival[place]));
        opinions.sort_unstable_by(|a, b| b.total_cmp(a));
        for (bar, &rank) in bars.iter_mut().zip(ranks) {
            *bar = opinions[rank];
        }
    });
    let row = |index: usize| pages::par_collect(places, |place| by_place[place * ranks.len() + index]);
    (0..ranks.len()).map(row).collect()
}
