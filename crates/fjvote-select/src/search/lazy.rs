//! Lazy greedy (CELF) on a weighted sum of opinions, starting from the adjoint's bounds. The sum is submodular, so the
//! marginal gains in the queue only fall as seeds are added. Those gains also give a ceiling, the Nemhauser-Wolsey
//! bound: the value of the seeds so far, plus the largest gains that fit in the budget.
//!
//! The sweep that adds a seed has seven lanes to spare. They speculate on the next users in the queue, with one more
//! added in each lane. As long as these users are then picked in that order, their gains and the opinions after them
//! need no further sweep. A small graph does not speculate, since using those lanes to measure gains makes its ceiling
//! tighter.

use std::collections::{BinaryHeap, VecDeque};
use std::ops::Range;

use fjvote_dynamics::engine::MAX_LANES;
use fjvote_graph::Cancelled;
use fjvote_voting::blocks;

use crate::problem::constraints::Spending;
use crate::problem::prepared::Problem;
use crate::problem::ranking::Ranked;
use crate::problem::weights::Weights;
use crate::proof::linear::GainBounds;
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
    /// For each place, an upper bound on its marginal gain.
    gains: Vec<f64>,
    /// For each place, how many seeds there were when its gain was last measured.
    measured_at: Vec<Option<u32>>,
    pick: Pick,
    queue: BinaryHeap<Ranked>,
    /// Whether spare lanes are used for later picks.
    looks_ahead: bool,
    guesses: VecDeque<Guess>,
}

/// A likely next pick, and the opinions if it and the guesses before it are right.
struct Guess {
    place: u32,
    opinions: Vec<f64>,
}

/// Seeds for each of some rising budgets, from one run. There may be several budgets only if each seed costs 1. The
/// first pick goes by the rule `first`, and the later ones by gain for cost.
pub(crate) fn greedy(
    problem: Problem,
    weights: Weights,
    budgets: &[f64],
    first: Pick,
    enough: Enough,
) -> Result<Vec<Found>, Cancelled> {
    let mut lazy = Lazy::new(problem, weights, budgets[budgets.len() - 1])?;
    lazy.queue_by(first);
    let mut ceilings = vec![f64::INFINITY; budgets.len()];
    while !enough(&lazy.opinions) {
        let best = lazy.pop_best()?;
        let count = lazy.seeds.len();
        let is_due = best.is_none() || count < EARLY_CEILINGS || count.is_power_of_two();
        for (ceiling, &budget) in ceilings.iter_mut().zip(budgets) {
            if budget.is_finite() && (is_due || lazy.spent == budget) {
                // By submodularity, no set adds more to these seeds than its members' separate gains.
                let most = problem.best_sum(budget, |place| lazy.gains[place as usize]);
                *ceiling = ceiling.min(problem.model.target.value(weights, &lazy.opinions) + most);
            }
        }
        let Some(best) = best else { break };
        lazy.add(best)?;
    }
    problem.model.target.remember(&lazy.seeds, lazy.opinions);
    let found = |(&budget, ceiling): (&f64, f64)| {
        Found::new(problem.constraints.within(&lazy.seeds, budget), ceiling.is_finite().then_some(ceiling))
    };
    Ok(budgets.iter().zip(ceilings).map(found).collect())
}

impl<'a> Lazy<'a> {
    fn new(problem: Problem<'a>, weights: Weights<'a>, budget: f64) -> Result<Self, Cancelled> {
        let spent = problem.kept_cost();
        // Every normalized cost is below 2, so this pays for everybody and is finite.
        let spending = Spending { spent, budget: budget.min(2.0 * problem.model.layout().len() as f64) };
        let bounds = GainBounds::new(problem, weights, problem.baseline, budget.min(spent + 1.0))?;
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
            pick: Pick::ByGainForCost,
            queue: BinaryHeap::new(),
            looks_ahead: !problem.affords(MAX_LANES as f64 * problem.constraints.most_seeds(spending) as f64),
            guesses: VecDeque::new(),
        })
    }

    fn entry(&self, place: u32) -> Ranked {
        let gain = self.gains[place as usize];
        let key = match self.pick {
            Pick::ByGainForCost => self.problem.constraints.per_cost(gain, place),
            Pick::ByGain => gain,
        };
        Ranked::new(self.problem.model.layout(), without_noise(key), place)
    }

    fn queue_by(&mut self, pick: Pick) {
        self.pick = pick;
        let open = self.problem.constraints.open_places(&self.seeds, self.budget);
        self.queue = open.map(|place| self.entry(place)).collect();
    }

    /// Measures the top of the queue until the top's gain is *fresh*, that is measured with the present seeds. None if
    /// nobody gains anything.
    fn pop_best(&mut self) -> Result<Option<u32>, Cancelled> {
        let total = if self.budget.is_finite() { self.budget as u64 } else { 0 };
        loop {
            self.problem.model.monitor.progress("choosing seeds", self.spent as u64, total);
            let Some(top) = self.pop_open() else { return Ok(None) };
            if self.is_fresh(top.place) {
                return Ok((top.key > 0.0).then_some(top.place));
            }
            if let Some(guess) = self.guesses.front().filter(|guess| guess.place == top.place) {
                let lifts = |block: Range<usize>| self.gain_in(block.clone(), &guess.opinions[block]);
                self.requeue(top.place, blocks::sum(self.opinions.len(), 0.0, lifts));
                continue;
            }
            let stale = self.pop_stale(top.place);
            for (&place, gain) in stale.iter().zip(self.exact_gains(&stale)?) {
                self.requeue(place, gain);
            }
        }
    }

    /// The top of the queue, and up to a sweep's worth of the stale users after it. Users behind the first fresh one
    /// are not due yet, and are taken only when looking ahead.
    fn pop_stale(&mut self, top: u32) -> Vec<u32> {
        let mut stale = vec![top];
        let mut is_past_fresh = false;
        for entry in self.pop_some(MAX_LANES - 1) {
            is_past_fresh |= self.is_fresh(entry.place);
            if self.is_fresh(entry.place) || (is_past_fresh && !self.looks_ahead) {
                self.queue.push(entry);
            } else {
                stale.push(entry.place);
            }
        }
        stale
    }

    fn is_fresh(&self, place: u32) -> bool {
        self.measured_at[place as usize] == Some(self.seeds.len() as u32)
    }

    fn requeue(&mut self, place: u32, gain: f64) {
        self.gains[place as usize] = gain.max(0.0);
        self.measured_at[place as usize] = Some(self.seeds.len() as u32);
        self.queue.push(self.entry(place));
    }

    /// The best user in the queue who can still be paid for.
    fn pop_open(&mut self) -> Option<Ranked> {
        let spending = Spending { spent: self.spent, budget: self.budget };
        // With equal costs, one user who does not fit shows that none does.
        if !self.problem.constraints.has_costs() && spending.remaining() < 1.0 {
            return None;
        }
        std::iter::from_fn(|| self.queue.pop()).find(|top| self.problem.constraints.may_add(top.place, spending))
    }

    fn pop_some(&mut self, count: usize) -> Vec<Ranked> {
        std::iter::from_fn(|| self.pop_open()).take(count).collect()
    }

    /// What the sum gains at these places if the opinions there become `own`.
    fn gain_in(&self, places: Range<usize>, own: &[f64]) -> f64 {
        places.zip(own).map(|(place, &own)| self.gain_at(place, own)).sum()
    }

    #[inline]
    fn gain_at(&self, place: usize, own: f64) -> f64 {
        self.weights.at(place) * self.problem.model.side().lift(self.opinions[place], own)
    }

    fn exact_gains(&self, places: &[u32]) -> Result<Vec<f64>, Cancelled> {
        let in_block = |block: Range<usize>, own: &[f64]| self.gain_in(block, own);
        let alone = |place: usize, own: f64| self.gain_at(place, own);
        self.problem.model.target.measure_additions(&self.seeds, &self.opinions, places, 0.0, in_block, alone)
    }

    /// Sweeps the seeds, of which `place` is the last, and with them the likeliest next picks.
    fn guess_from(&mut self, place: u32) -> Result<(), Cancelled> {
        self.guesses.clear();
        let next = self.pop_some(if self.looks_ahead { MAX_LANES - 1 } else { 0 });
        let places: Vec<u32> = [place].into_iter().chain(next.iter().map(|entry| entry.place)).collect();
        self.queue.extend(next);
        let sets: Vec<Vec<u32>> = (1..=places.len()).map(|end| [&self.seeds, &places[1..end]].concat()).collect();
        let rows = self.problem.model.target.opinions_of_each(&sets)?;
        self.guesses = places.into_iter().zip(rows).map(|(place, opinions)| Guess { place, opinions }).collect();
        Ok(())
    }

    fn add(&mut self, place: u32) -> Result<(), Cancelled> {
        self.seeds.push(place);
        self.spent += self.problem.constraints.cost(place);
        self.gains[place as usize] = 0.0;
        if self.pick == Pick::ByGain {
            self.queue_by(Pick::ByGainForCost);
        }
        if self.guesses.front().is_none_or(|guess| guess.place != place) {
            self.guess_from(place)?;
        }
        self.opinions = self.guesses.pop_front().expect("the first guess is this place").opinions;
        Ok(())
    }
}

/// Rounds off the last bits, so that gains which differ only by rounding tie.
fn without_noise(gain: f64) -> f64 {
    let half = 1 << (NOISE_BITS - 1);
    f64::from_bits((gain.to_bits() + half) >> NOISE_BITS << NOISE_BITS)
}
