//! Seats under winner-take-all districts: another score is counted within each district, and its strict winner there
//! takes all the district's seats.

use std::ops::Range;

use fjvote_dynamics::Side;
use fjvote_voting::Districts;

use crate::objective::count::{Count, Opinions};
use crate::objective::district_score::DistrictScore;
use crate::objective::standing::{Candidate, Distance, Overtaking, Passing, Standing};
use crate::problem::model::Model;

/// The districts whose shortfalls break ties between equal numbers of seats.
const NEAREST: usize = 3;

pub(crate) struct Seats<'a> {
    pub model: &'a Model<'a>,
    pub districts: &'a Districts,
    pub local_score: Box<dyn DistrictScore + 'a>,
}

/// Seats that come only once a district has earned `need` of its bounding rewards.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Step {
    pub need: f64,
    pub seats: f64,
}

impl<'a> Seats<'a> {
    pub fn new(model: &'a Model<'a>, districts: &'a Districts, local_score: Box<dyn DistrictScore + 'a>) -> Self {
        Self { model, districts, local_score }
    }

    #[inline]
    pub fn district_of(&self, place: usize) -> usize {
        self.districts.of_users()[place] as usize
    }

    /// Whether a district has gone the seeds' way: to the target, or away from the target if the seeds are against it.
    pub fn is_turned(local: &Standing) -> bool {
        local.is_won_by(Candidate::Target) == (local.side == Side::For)
    }

    /// The least that a district must earn of [`DistrictScore::bounding_rewards`] for a candidate to take it.
    fn to_take(&self, local: &Standing, candidate: Candidate) -> f64 {
        let overtaking = |ahead| Overtaking { behind: candidate, ahead, passing: Passing::Beating };
        local.others(candidate).map(|other| self.local_score.least_reward(local, overtaking(other))).fold(0.0, f64::max)
    }

    /// The least that a district must earn for its holder to lose it.
    fn to_lose(&self, local: &Standing, candidate: Candidate) -> f64 {
        let overtaking = |behind| Overtaking { behind, ahead: candidate, passing: Passing::Tying };
        local
            .others(candidate)
            .map(|other| self.local_score.least_reward(local, overtaking(other)))
            .fold(f64::INFINITY, f64::min)
    }

    /// For each district, the steps by which it could help an overtaking in seats. Without an overtaking, the steps
    /// toward the target's gain.
    pub fn steps(&self, baseline: &Standing, overtaking: Option<Overtaking>) -> Vec<Vec<Step>> {
        let (taker, loser) = match (overtaking, baseline.side) {
            (Some(overtaking), _) => (Some(overtaking.behind), Some(overtaking.ahead)),
            (None, Side::For) => (Some(Candidate::Target), None),
            (None, Side::Against) => (None, Some(Candidate::Target)),
        };
        let of_district = |(local, &seats): (&Standing, &f64)| {
            let taking =
                taker.filter(|&candidate| !local.is_won_by(candidate)).map(|candidate| self.to_take(local, candidate));
            let losing =
                loser.filter(|&candidate| local.is_won_by(candidate)).map(|candidate| self.to_lose(local, candidate));
            let needs = taking.into_iter().chain(losing).filter(|need| need.is_finite() && seats > 0.0);
            let mut steps: Vec<Step> = needs.map(|need| Step { need, seats }).collect();
            steps.sort_by(|a, b| a.need.total_cmp(&b.need));
            steps
        };
        baseline.districts.iter().zip(self.districts.seats()).map(of_district).collect()
    }
}

/// The most that an overtaking's shortfall can fall, from the standings with no chosen seed and with all. Every
/// candidate's score in each district lies between those two standings, though the candidate's seats need not.
pub(crate) fn widest_closing(overtaking: Overtaking, none: &Standing, all: &Standing, seats: &[f64]) -> f64 {
    let closing = |((none, all), seats): ((&Standing, &Standing), &f64)| {
        // Whether one candidate at its highest could pass another at its lowest.
        let at_best = |behind: Candidate, ahead: Candidate, passing| {
            let highest = none.of(behind).max(all.of(behind));
            let lowest = none.of(ahead).min(all.of(ahead));
            Distance { behind: highest, ahead: lowest, passing }.too_little() < 0.0
        };
        let Overtaking { behind, ahead, .. } = overtaking;
        let could_take = none.others(behind).all(|other| at_best(behind, other, Passing::Beating));
        let could_lose = none.others(ahead).any(|other| at_best(other, ahead, Passing::Tying));
        seats * (f64::from(could_take && !none.is_won_by(behind)) + f64::from(could_lose && none.is_won_by(ahead)))
    };
    none.districts.iter().zip(&all.districts).zip(seats).map(closing).sum()
}

impl Count for Seats<'_> {
    type Tally = Opinions;

    fn model(&self) -> &Model<'_> {
        self.model
    }

    fn zero(&self) -> Opinions {
        Opinions(Vec::new())
    }

    fn block(&self, _: Range<usize>, own: &[f64]) -> Opinions {
        Opinions(own.to_vec())
    }

    fn with_change(&self, opinions: &Opinions, place: usize, _: f64, after: f64) -> Opinions {
        opinions.with(place, after)
    }

    fn conclude(&self, opinions: Opinions) -> Standing {
        let mut standing = Standing::new(self.model.side(), 0.0, vec![0.0; self.model.rivals.sums.len()]);
        for (local, &seats) in
            self.local_score.standings(self.districts, &opinions.0).into_iter().zip(self.districts.seats())
        {
            match local.winner() {
                Some(Candidate::Target) => standing.score += seats,
                Some(Candidate::Rival(rival)) => standing.rivals[rival] += seats,
                None => {}
            }
            if seats > 0.0 && !local.rivals.is_empty() && !Self::is_turned(&local) {
                standing.nearest.push(self.local_score.deciding_margin(&local).shortfall / seats);
            }
            standing.districts.push(local);
        }
        standing.nearest.sort_by(f64::total_cmp);
        standing.nearest.resize(NEAREST, 0.0);
        standing
    }
}
