//! Bounds on what each seed would add to a weighted sum of opinions, and the ceiling that follows:
//! the sum is submodular, so no seed set gains more over S than its members' separate gains at S.

use fjvote_dynamics::engine::Adjoint;
use fjvote_graph::{Cancelled, pages};

use crate::limits::Precision;
use crate::problem::prepared::Problem;
use crate::problem::target::State;
use crate::problem::weights::Weights;
use crate::proof::dual::{BoundByBudget, Granularity};

/// The adjoint stops once the walks still going could add no more than this share of the best sum.
const TAIL_SHARE: f64 = 1e-3;
const FAST_TAIL_SHARE: f64 = 0.015;

/// Weights are divided by the largest, and then raised to at least this. Whatever still underflows is below `UNDERFLOW`.
const LEAST_WEIGHT: f32 = 1e-20;
const UNDERFLOW: f64 = 1e-25;

/// How far toward another majorant a mixture tries to go, in turn.
const MIXES: [f64; 4] = [0.25, 0.5, 0.75, 1.0];

/// Besides the bound at no seeds, a ceiling mixes in those at the first third and the first tenth of the best seeds.
const PREFIX_PARTS: [usize; 2] = [3, 10];

pub(crate) struct GainBounds<'a> {
    pub problem: Problem<'a>,
    pub weights: Weights<'a>,
    /// The state to which the seeds would be added.
    pub state: &'a State,
    /// The weight that is 1 in the adjoint, so that f32 serves at any scale.
    pub unit: f64,
    /// The same with a margin for rounding.
    scale: f64,
    /// For each speaker, what it gains from others, normalized.
    others: Vec<f32>,
    /// The most that any seed set gains from the walks that were not followed to their end.
    pub tail: f64,
}

impl<'a> GainBounds<'a> {
    /// `budget` tells how large a tail is negligible.
    pub fn new(problem: Problem<'a>, weights: Weights<'a>, state: &'a State, budget: f64) -> Result<Self, Cancelled> {
        let target = &problem.model.target;
        let unit = weights.unit();
        let normalized = |weight: f64| if weight > 0.0 { ((weight / unit) as f32).max(LEAST_WEIGHT) } else { 0.0 };
        let start = pages::par_collect(target.layout.len(), |place| normalized(weights.at(place)));
        let mut adjoint = Adjoint::new(target.audience(), &state.trajectory, &state.seeds, start);
        let mut bounds = Self { problem, weights, state, unit, scale: unit, others: Vec::new(), tail: 0.0 };
        let tail = |adjoint: &Adjoint| adjoint.alive() * adjoint.slack() * target.largest_deficit * unit;
        let mut negligible = 0.0;
        while tail(&adjoint) > negligible && adjoint.step() {
            problem.model.after_step(adjoint.steps())?;
            if adjoint.steps() == 1 {
                let share = match problem.model.limits.precision {
                    Precision::Full => TAIL_SHARE,
                    Precision::Fast => FAST_TAIL_SHARE,
                };
                negligible = share * problem.best_sum(budget, |place| bounds.with_others(adjoint.bounds(), place));
            }
        }
        bounds.tail = tail(&adjoint) + UNDERFLOW * unit;
        bounds.scale = unit * adjoint.slack();
        bounds.others = adjoint.into_bounds();
        Ok(bounds)
    }

    /// At least the gain of this seed, the tail aside.
    #[inline]
    pub fn of(&self, place: u32) -> f64 {
        self.with_others(&self.others, place)
    }

    #[inline]
    fn with_others(&self, others: &[f32], place: u32) -> f64 {
        let place = place as usize;
        let own = self.weights.at(place) * self.problem.model.target.own_lift(self.state, place);
        own + others.get(place).map_or(0.0, |&others| f64::from(others) * self.scale)
    }
}

/// A constant and a gain for each seed, whose sum over any seed set is at least that set's value.
///
/// Each state gives one, and so does any mixture of two. A mixture is tighter than either: the seeds that
/// overlap are counted once by one state, and the other keeps them from being replaced for free.
pub(crate) struct Majorant {
    constant: f64,
    /// Normalized.
    gains: Vec<f32>,
    unit: f64,
    /// At least the value of any seed set within the budget.
    pub ceiling: f64,
}

impl Majorant {
    /// The one that is tight at these seeds.
    pub fn at(problem: Problem, weights: Weights, seeds: &[u32], budget: f64) -> Result<Self, Cancelled> {
        let target = &problem.model.target;
        let swept = (seeds != problem.kept()).then(|| target.state(seeds.to_vec())).transpose()?;
        let state = swept.as_ref().unwrap_or(problem.baseline);
        Ok(Self::new(
            &GainBounds::new(problem, weights, state, budget)?,
            target.value(weights, &state.opinions),
            budget,
        ))
    }

    /// The prefixes of good seeds whose majorants are worth mixing in.
    pub fn prefixes<'a>(problem: Problem, seeds: &'a [u32]) -> [&'a [u32]; 2] {
        let kept = problem.kept().len();
        PREFIX_PARTS.map(|parts| &seeds[..kept + (seeds.len() - kept).div_ceil(parts)])
    }

    /// `value` is at least that of the state for which the bounds hold.
    pub fn new(bounds: &GainBounds, value: f64, budget: f64) -> Self {
        let GainBounds { problem, unit, .. } = *bounds;
        let gains = pages::par_collect(problem.model.layout().len(), |place| {
            ((bounds.of(place as u32) / unit) as f32).next_up()
        });
        let constant = value + bounds.tail;
        Self {
            ceiling: constant + unit * problem.best_sum(budget, |place| gains[place as usize].into()),
            constant,
            gains,
            unit,
        }
    }

    /// The most that the value can be, by the budget, up to this one.
    pub fn by_budget(&self, problem: Problem, budget: f64) -> BoundByBudget {
        let gain = |place: u32| self.unit * f64::from(self.gains[place as usize]);
        BoundByBudget::new(problem, budget, self.constant, gain, f64::INFINITY, Granularity(None))
    }

    /// Moves toward the other as far as that lowers the ceiling, which is convex along the way.
    pub fn mix(&mut self, other: &Self, problem: Problem, budget: f64) {
        let blend = |share: f64, ours: f64, theirs: f64| (1.0 - share) * ours + share * theirs;
        let mut best = 0.0;
        for share in MIXES {
            let gain = |place: u32| blend(share, self.gains[place as usize].into(), other.gains[place as usize].into());
            let ceiling = blend(share, self.constant, other.constant) + self.unit * problem.best_sum(budget, gain);
            if ceiling >= self.ceiling {
                break;
            }
            best = share;
            self.ceiling = ceiling;
        }
        self.constant = blend(best, self.constant, other.constant);
        for (ours, &theirs) in self.gains.iter_mut().zip(&other.gains) {
            *ours = (blend(best, (*ours).into(), theirs.into()) as f32).next_up();
        }
        self.ceiling = self.ceiling.min(other.ceiling);
    }
}
