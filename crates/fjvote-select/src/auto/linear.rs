//! Rounds for a weighted sum of opinions.

use fjvote_graph::Cancelled;
use tracing::debug;

use crate::auto::additive::Gains;
use crate::auto::batch::Batch;
use crate::auto::effort::Effort;
use crate::auto::knapsack::{Knapsack, Menu, Offer};
use crate::auto::renewal::{self, Listing};
use crate::auto::tuning;
use crate::objective::criterion::Criterion;
use crate::objective::standing::{Candidate, Overtaking};
use crate::problem::constraints::Length;
use crate::problem::prepared::Problem;
use crate::problem::target::State;
use crate::problem::weights::Weights;
use crate::proof::dual::{self, BoundByBudget};
use crate::proof::linear::{GainBounds, Majorant, Visits};
use crate::search::found::Found;
use crate::search::win::{self, PrefixRange};
use crate::search::{greedy, swaps};

/// A margin on the tail, for the f32 from which shortened sweeps start.
const TAIL_MARGIN: f64 = 1.001;

/// Stands for a gain of 0, where it is divided by.
const NO_GAIN: f64 = f64::MIN_POSITIVE;

/// The share of a score that covers the rounding of sweeps and sums.
const SWEEP_MARGIN: f64 = 1e-11;

/// The gain at which a round ends, for one that is to spend the whole budget.
const ALL_AT_ONCE: f64 = f64::INFINITY;

pub(super) fn select(criterion: &Criterion, weights: Weights, budget: f64, effort: Effort) -> Result<Found, Cancelled> {
    let problem = criterion.problem;
    if problem.model.target.is_additive() {
        return Ok(Gains::new(problem, weights)?.select(budget));
    }
    let seeds = if problem.constraints.has_costs() { tuning::SEEDS_WITH_COSTS } else { budget };
    let sweep_work = problem.sweep_work();
    if affords_greedy(problem, seeds) {
        debug!(sweep_work, "auto takes exact lazy greedy, since the score is linear and the graph is small");
        let mut found = greedy::select(criterion, budget)?;
        if problem.constraints.has_costs() {
            let bounds = GainBounds::new(problem, weights, problem.baseline, budget, Visits::Dropped)?;
            let mut sets = vec![found.seeds];
            sets.extend(packed(problem, &bounds, budget)?);
            found.seeds = criterion.best_set(sets)?;
        }
        if effort == Effort::Thorough || (effort == Effort::Normal && problem.constraints.has_costs()) {
            found.seeds = swaps::improve(criterion, found.seeds, budget)?;
        }
        return Ok(found);
    }
    debug!(sweep_work, "auto takes rounds of backward pushes, since exact greedy would take too long");
    in_rounds(problem, weights, budget, effort)
}

/// Good seeds for the cumulative score, whatever the question's.
pub(super) fn cumulative_seeds(problem: Problem, budget: f64) -> Result<Vec<u32>, Cancelled> {
    let weights = problem.model.voter_weights();
    if problem.model.target.is_additive() {
        return Ok(Gains::new(problem, weights)?.select(budget).seeds);
    }
    Ok(in_rounds(problem, weights, budget, Effort::Fast)?.seeds)
}

/// A cost below which no seeds win, given some that do.
pub(super) fn floor(criterion: &Criterion, weights: Weights, winning: &[u32]) -> Result<f64, Cancelled> {
    let _stage = tracing::info_span!("proving a floor").entered();
    let problem = criterion.problem;
    let known = problem.constraints.total_cost(winning);
    let frontiers = if problem.model.target.is_additive() {
        vec![Gains::new(problem, weights)?.by_budget(known)]
    } else {
        frontiers(problem, weights, winning)?
    };
    let start = criterion.start();
    let could_win = |budget: f64| {
        let value = frontiers.iter().map(|by_budget| by_budget.at(budget)).fold(f64::INFINITY, f64::min);
        let rise = value - start.value() + SWEEP_MARGIN * value.abs().max(start.score);
        // Only the target's sum moves.
        let closing = |overtaking: Overtaking| {
            if [overtaking.behind, overtaking.ahead].contains(&Candidate::Target) { rise } else { 0.0 }
        };
        criterion.goal.could_be_met(&start, closing)
    };
    Ok(dual::least_budget(problem, known, could_win))
}

/// Bounds on the value, from mixing those at none of these seeds, at all, and at the first few.
fn frontiers(problem: Problem, weights: Weights, winning: &[u32]) -> Result<Vec<BoundByBudget>, Cancelled> {
    let known = problem.constraints.total_cost(winning);
    let majorant_at = |state: &State| {
        let bounds = GainBounds::new(problem, weights, state, known, Visits::Dropped)?;
        Ok::<_, Cancelled>(Majorant::new(&bounds, problem.model.target.value(weights, &state.opinions), known))
    };
    let mut majorant = majorant_at(problem.baseline)?;
    let mut frontiers = vec![majorant.by_budget(problem, known)];
    let chosen = winning.len() - problem.kept().len();
    for part in [1].into_iter().chain(tuning::CEILING_PREFIXES) {
        let state = problem.model.target.state(winning[..problem.kept().len() + chosen.div_ceil(part)].to_vec())?;
        majorant.mix(&majorant_at(&state)?, problem, known);
        frontiers.push(majorant.by_budget(problem, known));
    }
    Ok(frontiers)
}

/// Whether lazy greedy on exact sweeps is quick for this many seeds.
pub(super) fn affords_greedy(problem: Problem, seeds: f64) -> bool {
    let sweeps = tuning::LAZY_SWEEPS * seeds + tuning::LAZY_FIRST_SWEEPS;
    problem.affords(sweeps.min(problem.model.layout().len() as f64))
}

/// With costs, the seeds that would be best if their gains added up. None where all are so cheap that greedy packs well.
fn packed(problem: Problem, bounds: &GainBounds, budget: f64) -> Result<Option<Vec<u32>>, Cancelled> {
    let constraints = problem.constraints;
    if !constraints.has_costs() {
        return Ok(None);
    }
    let spending = constraints.spending(problem.kept(), budget);
    let bound = |place: u32| bounds.of(place);
    let length = Length { cost: tuning::PACKED_FOR_A_SEED * spending.remaining(), spare: tuning::PACKED_DEAR };
    let mut places: Vec<u32> = constraints.shortlist(spending, length, bound).iter().map(|entry| entry.place).collect();
    if places.iter().all(|&place| constraints.cost(place) < tuning::BULKY_SHARE * spending.remaining()) {
        return Ok(None);
    }
    places.extend(constraints.most_valuable(spending, tuning::PACKED_DEAR, bound).iter().map(|entry| entry.place));
    places.sort_unstable();
    places.dedup();
    places.retain(|place| !problem.kept().contains(place));
    // A bound counts a walk each time that it comes back to the seed, so exact gains are better where they can be had.
    let gains: Vec<f64> = if problem.affords(places.len() as f64) {
        let weights = bounds.weights;
        let sets: Vec<Vec<u32>> = places.iter().map(|&place| [problem.kept(), &[place]].concat()).collect();
        let before = &problem.baseline.opinions;
        problem.model.target.measure(&sets, 0.0, |places, after| {
            places
                .zip(after)
                .map(|(place, after)| weights.at(place) * problem.model.side().lift(before[place], *after))
                .sum()
        })?
    } else {
        places.iter().copied().map(bound).collect()
    };
    let menu =
        |(&place, earned): (&u32, f64)| Menu(vec![Offer { seeds: vec![place], cost: constraints.cost(place), earned }]);
    let knapsack =
        Knapsack::new(places.iter().zip(gains).map(menu).collect(), spending.remaining(), constraints.granularity);
    Ok(Some(knapsack.seeds(problem, budget)))
}

struct Rounds<'a> {
    problem: Problem<'a>,
    weights: Weights<'a>,
    budget: f64,
    majorant: Majorant,
    /// How long a walk the states follow, and the most that any seeds gain from longer ones.
    steps: usize,
    tail: f64,
    listing: Listing,
}

/// Seeds with their value, and the value that the rounds expected.
struct Outcome {
    seeds: Vec<u32>,
    value: f64,
    expected: f64,
}

impl Outcome {
    fn or_better(self, other: Self) -> Self {
        if other.value > self.value { other } else { self }
    }
}

/// One run that spends the whole budget at once, and then a further run for each sign that it went wrong. The best
/// wins, and the states on the way lower the ceiling.
fn in_rounds(problem: Problem, weights: Weights, budget: f64, effort: Effort) -> Result<Found, Cancelled> {
    let Problem { model, constraints, baseline } = problem;
    let start = model.target.value(weights, &baseline.opinions);
    let bounds = GainBounds::new(problem, weights, baseline, budget, Visits::Recorded)?;
    let mut rounds = Rounds {
        problem,
        weights,
        budget,
        majorant: Majorant::new(&bounds, start, budget),
        steps: bounds.visits.len(),
        tail: TAIL_MARGIN * bounds.tail,
        listing: Listing::ByBound,
    };
    let spending = constraints.spending(problem.kept(), budget);
    let dearest =
        constraints.has_costs().then(|| constraints.most_valuable(spending, 1, |place| bounds.of(place)).pop());
    let packing = packed(problem, &bounds, budget)?;
    let first = rounds.round(&bounds, ALL_AT_ONCE)?;
    drop(bounds);
    let mut best = rounds.finish(first, ALL_AT_ONCE)?;

    // How far the gain fell short of what was expected, as a share of itself.
    let error = (best.expected - best.value) / (best.value - start).max(NO_GAIN);
    if error > tuning::TRUSTED_ERROR && effort != Effort::Fast {
        let needed = (error / tuning::TRUSTED_ERROR + 1.0).min(tuning::NEEDED_ROUNDS);
        let affordable = model.limits.search_work / (tuning::SWEEPS_IN_A_ROUND * problem.sweep_work());
        let count = needed.max(affordable.min(tuning::AFFORDABLE_ROUNDS));
        debug!(error, rounds = count, "auto starts again in smaller rounds, since the gain fell short");
        let again = rounds.starting_with(problem.kept().to_vec(), (best.value - start) / count)?;
        best = best.or_better(again);
    }
    // The best gain for its cost can crowd out one dear seed that is worth more.
    if let Some(dear) = dearest.flatten()
        && dear.key > tuning::DEAR_SHARE * (best.value - start)
        && !best.seeds.contains(&dear.place)
    {
        debug!("auto starts again from the best single seed, since it could be worth much of the gain");
        best = best.or_better(rounds.starting_with([problem.kept(), &[dear.place]].concat(), ALL_AT_ONCE)?);
    }
    if let Some(seeds) = packing {
        debug!("auto starts again from a knapsack, since some seeds take much of the budget");
        best = best.or_better(rounds.starting_with(seeds, ALL_AT_ONCE)?);
    }

    if effort != Effort::Fast {
        rounds.tighten(&best, start)?;
    }
    // The value if every user held the seeds' goal, which is a ceiling too.
    let everybody = model.side().goal() * weights.of(0..model.layout().len());
    if best.value - start < tuning::LOOSE_SHARE * (rounds.majorant.ceiling.min(everybody) - start) {
        debug!("auto starts again from the users with large audiences, since the gain is far below the ceiling");
        rounds.listing = Listing::ByAudience;
        best = best.or_better(rounds.starting_with(problem.kept().to_vec(), ALL_AT_ONCE)?);
    }
    Ok(Found::new(best.seeds, Some(rounds.majorant.ceiling.min(everybody))))
}

impl Rounds<'_> {
    /// Mixes in the bounds at the first few seeds, while the ceiling is far from the value.
    fn tighten(&mut self, best: &Outcome, start: f64) -> Result<(), Cancelled> {
        let kept = self.problem.kept().len();
        for part in tuning::CEILING_PREFIXES {
            let prefix = (best.seeds.len() - kept).div_ceil(part);
            if prefix > 0 && best.value - start < tuning::TIGHT_SHARE * (self.majorant.ceiling - start) {
                let state = self.problem.near_state(best.seeds[..kept + prefix].to_vec(), self.steps)?;
                self.lower_ceiling(&self.bounds(&state, Visits::Dropped)?);
            }
        }
        Ok(())
    }

    fn bounds<'b>(&self, state: &'b State, visits: Visits) -> Result<GainBounds<'b>, Cancelled>
    where
        Self: 'b,
    {
        GainBounds::new(self.problem, self.weights, state, self.budget, visits)
    }

    /// Mixes in these bounds, and returns the value of their state.
    fn lower_ceiling(&mut self, bounds: &GainBounds) -> f64 {
        let value = self.problem.model.target.value(self.weights, &bounds.state.opinions);
        if bounds.state.seeds != self.problem.kept() {
            self.majorant.mix(&Majorant::new(bounds, value + self.tail, self.budget), self.problem, self.budget);
        }
        value
    }

    /// Adds to the bounds' state until it expects to gain this much. The outcome has the value before the round.
    fn round(&mut self, bounds: &GainBounds, gain: f64) -> Result<Outcome, Cancelled> {
        let spent = self.problem.constraints.total_cost(&bounds.state.seeds);
        self.problem.model.monitor.progress("choosing seeds", spent as u64, self.budget as u64);
        let value = self.lower_ceiling(bounds);
        let extended = renewal::extend(bounds, Batch { gain, ..Batch::all(self.budget, spent) }, self.listing)?;
        Ok(Outcome { seeds: extended.seeds, value, expected: value + extended.gain })
    }

    fn starting_with(&mut self, seeds: Vec<u32>, gain: f64) -> Result<Outcome, Cancelled> {
        self.finish(Outcome { seeds, value: 0.0, expected: f64::INFINITY }, gain)
    }

    /// Goes on in rounds that each expect to add `gain`, until the budget is spent or nothing is left to gain.
    fn finish(&mut self, mut outcome: Outcome, gain: f64) -> Result<Outcome, Cancelled> {
        // What the rounds so far expected and did not get.
        let mut missed = 0.0;
        loop {
            if self.problem.constraints.is_nearly_full(&outcome.seeds, self.budget, tuning::SPENT_SHARE) {
                // These seeds are most often the answer, so one exact sweep serves to check them and to score them.
                let target = &self.problem.model.target;
                let opinions = target.opinions(&outcome.seeds)?;
                let value = target.value(self.weights, &opinions);
                target.remember(&outcome.seeds, opinions);
                return Ok(Outcome { seeds: outcome.seeds, value, expected: outcome.expected + missed });
            }
            let state = self.problem.near_state(outcome.seeds, self.steps)?;
            let next = self.round(&self.bounds(&state, Visits::Recorded)?, gain)?;
            missed += outcome.expected - next.value;
            if next.seeds.len() == state.seeds.len() {
                return Ok(Outcome { expected: next.value + missed, ..next });
            }
            outcome = next;
        }
    }
}

/// Greedy seeds that win.
pub(super) fn grow_to_win(criterion: &Criterion, weights: Weights) -> Result<PrefixRange, Cancelled> {
    let problem = criterion.problem;
    if problem.model.target.is_additive() {
        let gains = Gains::new(problem, weights)?;
        // Gains add up, so the best seeds are taken until theirs cover the shortfall.
        let mut seeds = gains.in_order();
        let mut left = tuning::OVERSHOOT * criterion.goal.shortfall(&criterion.start());
        let enough = seeds.iter().position(|&seed| {
            left -= gains.total(&[seed]);
            left < 0.0
        });
        seeds.truncate(enough.map_or(seeds.len(), |last| last + 1));
        return Ok(PrefixRange { seeds: win::finish(criterion, seeds)?, losing: problem.kept().len() });
    }
    win::by_batches(criterion, |state, standing| {
        let batch = Batch::toward(problem, &state.seeds, tuning::OVERSHOOT * criterion.goal.shortfall(standing));
        let bounds = GainBounds::new(problem, weights, state, problem.kept_cost() + batch.cost, Visits::Recorded)?;
        Ok(renewal::extend(&bounds, batch, Listing::ByBound)?.seeds)
    })
}
