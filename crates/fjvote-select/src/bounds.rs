//! Bounds on what each seed would add to a weighted sum of opinions, and the ceiling that follows:
//! the sum is submodular, so no seed set gains more over S than its members' separate gains at S.

use fjvote_dynamics::engine::Adjoint;
use fjvote_graph::{Cancelled, pages};

use crate::contest::{Contest, State};
use crate::judge::Judge;

/// The adjoint stops once the walks still going could add no more than this share of the best sum.
pub(crate) const TAIL_SHARE: f64 = 1e-3;

pub(crate) struct GainBounds<'a> {
    judge: &'a Judge<'a>,
    state: &'a State,
    others: Vec<[f32; 1]>,
    /// `visits[j - 1]` is aⱼ, the weight of the walks at each speaker after j steps.
    pub visits: Vec<Vec<f32>>,
    /// The most that any seed set gains from the walks that were not followed to their end.
    pub tail: f64,
}

impl<'a> GainBounds<'a> {
    /// `budget` tells how large a tail is negligible. `visits` are recorded only if asked for.
    pub fn new(judge: &'a Judge<'a>, state: &'a State, budget: f64, record: bool) -> Result<Self, Cancelled> {
        let contest = judge.contest;
        let weights = pages::par_collect(contest.layout.len(), |place| [judge.weight(place) as f32]);
        let mut adjoint = Adjoint::new(contest.audience(), &state.trajectory, &state.seeds, weights);
        let (mut visits, mut negligible) = (Vec::new(), 0.0);
        let tail = |adjoint: &Adjoint<1>| adjoint.alive()[0] * Adjoint::<1>::SLACK * contest.largest_deficit;
        while tail(&adjoint) > negligible && adjoint.step() {
            contest.monitor.check()?;
            if record {
                visits.push(pages::collect(adjoint.visits().as_flattened().iter().copied()));
            }
            if adjoint.steps() == 1 {
                negligible =
                    TAIL_SHARE * contest.best_sum(budget, |place| bound(judge, state, adjoint.bounds(), place));
            }
        }
        Ok(Self { judge, state, visits, tail: tail(&adjoint), others: adjoint.into_bounds() })
    }

    /// At least the gain of this seed, the tail aside.
    #[inline]
    pub fn of(&self, place: u32) -> f64 {
        bound(self.judge, self.state, &self.others, place)
    }
}

/// A constant and a gain for each seed, whose sum over any seed set is at least that set's score.
///
/// Each state gives one, and so does any mixture of two. A mixture is tighter than either: the seeds that
/// overlap are counted once by one state, and the other keeps them from being replaced for free.
pub(crate) struct Majorant {
    constant: f64,
    gains: Vec<f32>,
    /// At least the score of any seed set within the budget.
    pub ceiling: f64,
}

impl Majorant {
    /// `score` is at least that of the state for which the bounds hold.
    pub fn new(bounds: &GainBounds, score: f64, budget: f64) -> Self {
        let contest = bounds.judge.contest;
        let gains = pages::par_collect(contest.layout.len(), |place| (bounds.of(place as u32) as f32).next_up());
        let constant = score + bounds.tail;
        Self { ceiling: constant + contest.best_sum(budget, |place| gains[place as usize].into()), constant, gains }
    }

    /// Moves toward the other as far as that lowers the ceiling, which is convex along the way.
    pub fn mix(&mut self, other: &Self, contest: &Contest, budget: f64) {
        let blend = |share: f64, ours: f64, theirs: f64| (1.0 - share) * ours + share * theirs;
        let mut best = 0.0;
        for share in [0.25, 0.5, 0.75, 1.0] {
            let gain = |place: u32| blend(share, self.gains[place as usize].into(), other.gains[place as usize].into());
            let ceiling = blend(share, self.constant, other.constant) + contest.best_sum(budget, gain);
            if ceiling >= self.ceiling {
                break;
            }
            (best, self.ceiling) = (share, ceiling);
        }
        self.constant = blend(best, self.constant, other.constant);
        for (ours, &theirs) in self.gains.iter_mut().zip(&other.gains) {
            *ours = (blend(best, (*ours).into(), theirs.into()) as f32).next_up();
        }
        self.ceiling = self.ceiling.min(other.ceiling);
    }
}

#[inline]
fn bound(judge: &Judge, state: &State, others: &[[f32; 1]], place: u32) -> f64 {
    let others = others.get(place as usize).map_or(0.0, |others| f64::from(others[0]) * Adjoint::<1>::SLACK);
    judge.weight(place as usize) * (1.0 - state.opinions[place as usize]) + others
}
