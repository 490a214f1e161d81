//! Positional scoring rules: plurality, approval, positional and Borda. Each user gives the target points by its rank,
//! so the score is a sum of rewards, one for each rival opinion that the user's opinion of the target passes.

use std::borrow::Cow;
use std::ops::Range;

use fjvote_graph::pages;
use fjvote_voting::blocks::Total;
use rayon::prelude::*;

use crate::objective::count::Count;
use crate::objective::goal::Goal;
use crate::objective::offers::{Lead, Objective, SandwichBounds, ScoreThresholds, Stepwise};
use crate::objective::standing::{Candidate, Counted, Overtaking, Passing, Standing};
use crate::objective::thresholds::{Threshold, Thresholds};
use crate::problem::model::Model;

pub(crate) struct Points<'a> {
    model: &'a Model<'a>,
    /// The points for each rank, from the first.
    by_rank: Vec<f64>,
    rank_steps: Vec<RankStep<'a>>,
    /// For each rival and place, that rival's rank among the rivals, from 0. Empty unless everybody is counted.
    rival_ranks: Vec<Vec<u16>>,
}

/// A rank that is worth more than the next.
struct RankStep<'a> {
    /// For each place, the rival opinion to beat for this rank.
    levels: Cow<'a, [f64]>,
    /// How much more the rank is worth than the next.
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
        Self { model, rank_steps: rank_steps(rivals, &by_rank), by_rank, rival_ranks }
    }

    fn passing(&self) -> Passing {
        Passing::of_a_vote(self.model.side())
    }

    /// The thresholds at which the target's points move.
    fn thresholds(&self) -> Thresholds<'_> {
        let threshold = |index: usize| {
            Threshold::for_voters(
                self.model,
                &*self.rank_steps[index].levels,
                self.passing(),
                self.rank_steps[index].reward,
            )
        };
        Thresholds::new(self.model, (0..self.rank_steps.len()).map(threshold).collect())
    }

    /// What a rival's points at one place move by when the target passes that rival there.
    #[inline]
    fn at_stake(&self, rival: usize, place: usize) -> f64 {
        let rank = self.rival_ranks[rival][place] as usize;
        (self.by_rank[rank] - self.by_rank[rank + 1]) * self.model.voter_weights().at(place)
    }

    /// The threshold at which a rival's points move the other way. The rival may differ from place to place.
    fn setback(&self, rival: impl Fn(usize) -> usize + Sync) -> Threshold<'a> {
        let places = self.model.layout().len();
        Threshold {
            levels: pages::par_collect(places, |place| self.model.rivals.opinions[rival(place)][place]).into(),
            passing: self.passing().opposite(),
            reward: 1.0,
            factors: Some(pages::par_collect(places, |place| self.at_stake(rival(place), place)).into()),
        }
    }

    /// A vote that the target takes from a rival, or loses to it, counts twice: in its own points, and in the rival's.
    pub fn lead_over(&self, rival: impl Fn(usize) -> usize + Sync) -> Thresholds<'_> {
        let mut thresholds = self.thresholds();
        thresholds.list.push(self.setback(rival));
        thresholds
    }

    /// Thresholds that bound the rise in the lead over every rival at once. Each place has the nearest level at which a
    /// rival's points move, and the most that any rival has at stake. `opinions` are the target's without chosen seeds.
    pub fn lead_over_any(&self, opinions: &[f64]) -> Thresholds<'_> {
        let passing = self.passing().opposite();
        let at_stake = |place: usize| (0..self.rival_ranks.len()).map(move |rival| self.at_stake(rival, place));
        let factors = pages::par_collect(opinions.len(), |place| at_stake(place).fold(0.0, f64::max));
        let levels =
            Threshold::nearest_levels(self.model, opinions, passing, |rival, place| self.at_stake(rival, place) > 0.0);
        let mut thresholds = self.thresholds();
        thresholds.list.push(Threshold { levels: levels.into(), passing, reward: 1.0, factors: Some(factors.into()) });
        thresholds
    }

    fn of_lead(&self, lead: Lead, opinions: &[f64]) -> Thresholds<'_> {
        match lead {
            Lead::Over(rival) => self.lead_over(|_| rival),
            Lead::OverAny => self.lead_over_any(opinions),
            Lead::Setback(rival) => Thresholds::new(self.model, vec![self.setback(|_| rival)]),
        }
    }

    /// Adds one user's points to a sum for each candidate, the target's first. Everybody must be counted.
    #[inline]
    pub fn add_user(&self, place: usize, own: f64, sums: &mut [f64]) {
        let (rule, weight) = (self.model.rule(), self.model.voter_weights().at(place));
        let mut own_rank = 0;
        for ((sum, ranks), rival) in sums[1..].iter_mut().zip(&self.rival_ranks).zip(&self.model.rivals.opinions) {
            own_rank += usize::from(!rule.beats(own, rival[place]));
            *sum += weight * self.by_rank[ranks[place] as usize + usize::from(!rule.beats(rival[place], own))];
        }
        sums[0] += weight * self.by_rank[own_rank];
    }

    /// Whether every rank is worth a whole number.
    pub fn has_whole_points(&self) -> bool {
        self.by_rank.iter().all(|points| points.fract() == 0.0)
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
        let earned = |rank_step: &RankStep| {
            let beaten = own.iter().zip(&rank_step.levels[places.clone()]).map(|(&own, &level)| rule.beats(own, level));
            rank_step.reward * weights.where_true(places.clone(), beaten)
        };
        let for_last_rank = self.by_rank[self.by_rank.len() - 1] * weights.of(places.clone());
        PointTally {
            target: for_last_rank + self.rank_steps.iter().map(earned).sum::<f64>(),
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
        Standing::new(self.model.side(), tally.target, tally.rivals)
    }
}

impl Objective for Points<'_> {
    fn is_whole(&self) -> bool {
        self.model.voter_weights().0.is_none() && self.has_whole_points()
    }

    fn stepwise(&self) -> Option<&dyn Stepwise> {
        Some(self)
    }
}

impl Stepwise for Points<'_> {
    fn all_thresholds(&self) -> Option<ScoreThresholds<'_>> {
        Some(ScoreThresholds::Points(self.thresholds()))
    }

    fn toward(&self, goal: Goal, now: &Standing, _: &Standing) -> Thresholds<'_> {
        let Some(mut overtaking) = goal.deciding(now) else { return self.thresholds() };
        // A third candidate gains nothing from the seeds, so the target is the better one to overtake the winner, from
        // up to twice as far behind.
        let own = Overtaking { behind: Candidate::Target, ..overtaking };
        if overtaking.ahead != Candidate::Target
            && now.distance(own).shortfall() <= 2.0 * now.distance(overtaking).shortfall()
        {
            overtaking = own;
        }
        let mut thresholds = self.of_lead(lead_of(overtaking), &[]);
        thresholds.hold_until(now.distance(overtaking).too_little());
        thresholds
    }

    fn lead(&self, lead: Lead, goal: Goal, baseline: &Standing, opinions: &[f64]) -> Thresholds<'_> {
        let mut thresholds = self.of_lead(lead, opinions);
        let bounded =
            goal.overtakings(baseline).filter(|&overtaking| lead == Lead::OverAny || lead_of(overtaking) == lead);
        thresholds.hold_until(
            bounded.map(|overtaking| baseline.distance(overtaking).too_little()).fold(f64::INFINITY, f64::min),
        );
        thresholds
    }

    fn closing(&self, overtaking: Overtaking, _: &Standing, rise: &dyn Fn(Lead) -> f64) -> f64 {
        let bound = match lead_of(overtaking) {
            Lead::Setback(rival) => rise(Lead::Setback(rival)).min(rise(Lead::Over(rival))),
            lead => rise(lead),
        };
        bound.min(rise(Lead::OverAny))
    }

    fn obstacles(&self, goal: Goal, baseline: &Standing, short: &Standing) -> Vec<Lead> {
        let shortfall = |overtaking: Overtaking| short.distance(overtaking).shortfall();
        let mut overtakings: Vec<Overtaking> =
            goal.overtakings(baseline).filter(|&overtaking| !baseline.distance(overtaking).is_passed()).collect();
        overtakings.sort_by(|&a, &b| shortfall(a).total_cmp(&shortfall(b)));
        match goal {
            // Any one rival can block a win, and the strongest are the likeliest to.
            Goal::Gain | Goal::Win | Goal::Lead => {
                overtakings.sort_by(|&a, &b| shortfall(b).total_cmp(&shortfall(a)));
                let ahead = overtakings.iter().take_while(|&&overtaking| shortfall(overtaking) >= 0.0).count();
                overtakings.into_iter().take(ahead.max(1)).map(lead_of).collect()
            }
            // Every rival must be kept back. One proof may serve all but the nearest.
            Goal::Unseat(Candidate::Target) | Goal::CutLead(Candidate::Target) => {
                let mut leads: Vec<Lead> = overtakings.into_iter().map(lead_of).collect();
                if leads.len() > 2 {
                    leads.insert(1, Lead::OverAny);
                }
                leads
            }
            Goal::Unseat(Candidate::Rival(winner)) | Goal::CutLead(Candidate::Rival(winner)) => {
                let third = (baseline.rivals.len() > 1).then_some(Lead::Setback(winner));
                [Lead::Over(winner)].into_iter().chain(third).collect()
            }
        }
    }

    /// The favourable users are those who give the target points already.
    fn sandwich_bounds(&self, opinions: &[f64]) -> Option<SandwichBounds> {
        let (rule, rivals) = (self.model.rule(), &self.model.rivals.opinions);
        let favour = |place: usize| {
            let rank = rivals.iter().filter(|rival| !rule.beats(opinions[place], rival[place])).count();
            self.model.voter_weights().at(place) * f64::from(self.by_rank[rank] > 0.0)
        };
        let least_points = self.by_rank.iter().copied().rfind(|&points| points > 0.0);
        Some(SandwichBounds {
            favourable: pages::par_collect(opinions.len(), favour),
            upper_factor: self.by_rank[0],
            lower_factor: Some(least_points.unwrap_or(0.0)),
        })
    }
}

/// The lead that must rise for an overtaking to happen. An overtaking between two rivals is in a goal only for seeds
/// that lower both.
fn lead_of(overtaking: Overtaking) -> Lead {
    match (overtaking.behind, overtaking.ahead) {
        (Candidate::Rival(_), Candidate::Rival(ahead)) => Lead::Setback(ahead),
        (Candidate::Rival(rival), Candidate::Target) | (Candidate::Target, Candidate::Rival(rival)) => {
            Lead::Over(rival)
        }
        (Candidate::Target, Candidate::Target) => unreachable!("nobody overtakes itself"),
    }
}

/// Counting from 0, the target reaches rank i by beating the i-th best rival opinion.
fn rank_steps<'a>(rivals: &'a [Vec<f64>], by_rank: &[f64]) -> Vec<RankStep<'a>> {
    let reward = |rank: usize| by_rank[rank] - by_rank[rank + 1];
    let ranks: Vec<usize> = (0..rivals.len()).filter(|&rank| reward(rank) > 0.0).collect();
    let places = rivals[0].len();
    let levels: Vec<Cow<[f64]>> = match (rivals, &ranks[..]) {
        (_, []) => Vec::new(),
        ([only], _) => vec![Cow::Borrowed(only)],
        (_, [0]) => {
            let best = |place: usize| rivals.iter().fold(0.0, |best, rival| rival[place].max(best));
            vec![pages::par_collect(places, best).into()]
        }
        _ => order_statistics(rivals, &ranks).into_iter().map(Cow::Owned).collect(),
    };
    levels.into_iter().zip(ranks).map(|(levels, rank)| RankStep { levels, reward: reward(rank) }).collect()
}

/// For each of these ranks, the rival opinion that has it at each place. Each place is sorted once.
fn order_statistics(rivals: &[Vec<f64>], ranks: &[usize]) -> Vec<Vec<f64>> {
    let places = rivals[0].len();
    let mut by_place = pages::filled(0.0, places * ranks.len());
    by_place.par_chunks_mut(ranks.len()).enumerate().for_each_init(Vec::new, |opinions, (place, levels)| {
        opinions.clear();
        opinions.extend(rivals.iter().map(|rival| rival[place]));
        opinions.sort_unstable_by(|a, b| b.total_cmp(a));
        for (level, &rank) in levels.iter_mut().zip(ranks) {
            *level = opinions[rank];
        }
    });
    let row = |index: usize| pages::par_collect(places, |place| by_place[place * ranks.len() + index]);
    (0..ranks.len()).map(row).collect()
}
