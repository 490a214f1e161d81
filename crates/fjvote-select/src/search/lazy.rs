//! Lazy greedy (CELF) on a weighted sum of opinions, starting from the adjoint's bounds.
//! The queue holds gains, which only fall as seeds are added.

use std::collections::BinaryHeap;

use fjvote_dynamics::engine::MAX_LANES;
use fjvote_graph::Cancelled;

use crate::problem::constraints::Purse;
use crate::problem::prepared::Problem;
use crate::problem::ranking::Ranked;
use crate::problem::weights::Weights;
use crate::proof::linear::{GainBounds, Visits};
use crate::search::found::{Enough, Found, Pick};

/// A ceiling takes a scan of all users. It is tried at each of this many first seeds, and then at powers of two.
const EARLY_CEILINGS: usize = 16;

/// The last bits of a gain, which are only rounding.
const NOISE_BITS: u32 = 12;

struct Lazy<'a> {
    problem: Problem<'a>,
    weights: Weights<'a>,
    budget: f64,
    seeds: Vec<u32>,
    spent: f64,
    opinions: Vec<f64>,
    /// For each place, at least its gain.
    gains: Vec<f64>,
    /// For each place, how many seeds there were when its gain was last measured.
    measured_at: Vec<Option<u32>>,
    pick: Pick,
    queue: BinaryHeap<Ranked>,
}

/// The picks after the `first` are by value.
pub(crate) fn greedy(
    problem: Problem,
    weights: Weights,
    budget: f64,
    first: Pick,
    enough: Enough,
) -> Result<Found, Cancelled> {
    let mut lazy = Lazy::new(problem, weights, budget)?;
    lazy.queue_by(first);
    let mut ceiling = f64::INFINITY;
    while !enough(&lazy.opinions) {
        let best = lazy.pop_best()?;
        let count = lazy.seeds.len();
        if budget.is_finite() && (best.is_none() || count < EARLY_CEILINGS || count.is_power_of_two()) {
            // By submodularity, no set adds more to these seeds than its members' separate gains.
            let most = problem.best_sum(budget, |place| lazy.gains[place as usize]);
            ceiling = ceiling.min(problem.model.target.value(weights, &lazy.opinions) + most);
        }
        let Some(best) = best else { break };
        lazy.add(best)?;
    }
    Ok(Found::new(lazy.seeds, ceiling.is_finite().then_some(ceiling)))
}

impl<'a> Lazy<'a> {
    fn new(problem: Problem<'a>, weights: Weights<'a>, budget: f64) -> Result<Self, Cancelled> {
        let spent = problem.kept_cost();
        let bounds = GainBounds::new(problem, weights, problem.baseline, budget.min(spent + 1.0), Visits::Dropped)?;
        let mut gains = vec![0.0; problem.model.layout().len()];
        for place in problem.constraints.open_places(problem.kept(), budget) {
            let tail = if problem.model.target.speaks(place) { bounds.tail } else { 0.0 };
            gains[place as usize] = bounds.of(place) + tail;
        }
        Ok(Self {
            problem,
            weights,
            budget,
            seeds: problem.kept().to_vec(),
            spent,
            opinions: problem.baseline.opinions.clone(),
            measured_at: vec![None; gains.len()],
            gains,
            pick: Pick::ByValue,
            queue: BinaryHeap::new(),
        })
    }

    fn entry(&self, place: u32) -> Ranked {
        let gain = self.gains[place as usize];
        let key = match self.pick {
            Pick::ByValue => self.problem.constraints.per_cost(gain, place),
            Pick::ByGain => gain,
        };
        Ranked::new(self.problem.model.layout(), without_noise(key), place)
    }

    fn queue_by(&mut self, pick: Pick) {
        self.pick = pick;
        let open = self.problem.constraints.open_places(&self.seeds, self.budget);
        self.queue = open.map(|place| self.entry(place)).collect();
    }

    /// Measures the top of the queue until it is fresh. None if nobody gains anything.
    fn pop_best(&mut self) -> Result<Option<u32>, Cancelled> {
        let total = if self.budget.is_finite() { self.budget as u64 } else { 0 };
        loop {
            self.problem.model.monitor.progress("choosing seeds", self.spent as u64, total);
            let stale = self.pop_stale();
            if stale.is_empty() {
                return Ok(self.queue.pop().filter(|best| best.key > 0.0).map(|best| best.place));
            }
            for (&place, gain) in stale.iter().zip(self.exact_gains(&stale)?) {
                self.gains[place as usize] = gain.max(0.0);
                self.measured_at[place as usize] = Some(self.seeds.len() as u32);
                self.queue.push(self.entry(place));
            }
        }
    }

    /// Up to a sweep's worth of the places above the first fresh one.
    fn pop_stale(&mut self) -> Vec<u32> {
        let purse = Purse { spent: self.spent, budget: self.budget };
        let mut stale = Vec::new();
        while stale.len() < MAX_LANES
            && let Some(&top) = self.queue.peek()
        {
            if self.problem.constraints.may_add(top.place, purse) {
                if self.measured_at[top.place as usize] == Some(self.seeds.len() as u32) {
                    break;
                }
                stale.push(top.place);
            }
            self.queue.pop();
        }
        stale
    }

    fn exact_gains(&self, places: &[u32]) -> Result<Vec<f64>, Cancelled> {
        let side = self.problem.model.side();
        let gain = |place: usize, own: f64| self.weights.at(place) * side.lift(self.opinions[place], own);
        let of_block = |block: std::ops::Range<usize>, own: &[f64]| {
            block.zip(own).map(|(place, &own)| gain(place, own)).sum::<f64>()
        };
        self.problem.model.target.measure_additions(&self.seeds, &self.opinions, places, 0.0, of_block, gain)
    }

    fn add(&mut self, place: u32) -> Result<(), Cancelled> {
        self.seeds.push(place);
        self.spent += self.problem.constraints.cost(place);
        self.gains[place as usize] = 0.0;
        self.opinions = self.problem.model.target.opinions(&self.seeds)?;
        if self.pick == Pick::ByGain {
            self.queue_by(Pick::ByValue);
        }
        Ok(())
    }
}

/// Rounds off the last bits, so that gains which differ only by rounding tie.
fn without_noise(gain: f64) -> f64 {
    let half = 1 << (NOISE_BITS - 1);
    f64::from_bits((gain.to_bits() + half) >> NOISE_BITS << NOISE_BITS)
}
