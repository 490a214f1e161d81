//! A ceiling on the score that any seeds within a budget reach.
//!
//! With several scenarios each gets a ceiling of its own, with its share of the effort. No seeds have a mean score above
//! the mean of those ceilings.

use fjvote_graph::Cancelled;
use rayon::prelude::*;

use crate::auto::bounds::{Bound, MOST_EXAMINED, PROOF_SHARE, in_turn};
use crate::auto::search::Solution;
use crate::objective::criterion::Criterion;
use crate::objective::offers::ScoreThresholds;
use crate::objective::standing::{Candidate, Standing};
use crate::objective::thresholds::Thresholds;
use crate::problem::weights::Weights;
use crate::proof::effort::ProofEffort;
use crate::proof::linear::Majorant;
use crate::proof::rank::one_pass::OnePassBound;
use crate::proof::seat_proof::SeatProof;
use crate::search::greedy;

/// A gain this near its ceiling has reached it.
const REACHED: f64 = 1.0 + 1e-9;

/// Lazy greedy sweeps about this many users for each seed, counting `LAZY_FIRST_SEEDS` more seeds for its beginning.
const LAZY_SWEEPS: f64 = 8.0;
const LAZY_FIRST_SEEDS: f64 = 8.0;

/// On a sum, further bounds are mixed in while the gain is below this share of the ceiling.
const TIGHT_SHARE: f64 = 0.95;

/// On a small graph, the bound from one pass is not enough if the gain is below this share of it.
const LOOSE_SHARE: f64 = 0.4;

pub(in crate::auto) struct Ceiling<'a>(Vec<InScenario<'a>>);

struct InScenario<'a> {
    criterion: &'a Criterion<'a>,
    /// Its position among the scenarios, and their number.
    index: usize,
    count: f64,
    baseline: Standing,
    /// On the value, and not on the gain. A score in rounds has none, nor has one of no known form.
    ceiling: Option<f64>,
}

/// What one proof gives.
struct Proven {
    gain: f64,
    rounded: Option<Vec<u32>>,
}

impl<'a> Ceiling<'a> {
    pub fn new(scenarios: &'a [Criterion<'a>]) -> Self {
        let count = scenarios.len() as f64;
        let of = |(index, criterion)| InScenario {
            criterion,
            index,
            count,
            baseline: criterion.at_baseline(),
            ceiling: None,
        };
        Self(scenarios.iter().enumerate().map(of).collect())
    }

    /// On the mean value.
    pub fn value(&self) -> Option<f64> {
        self.0.iter().map(|scenario| Some(scenario.ceiling? / scenario.count)).sum()
    }
}

impl Bound for Ceiling<'_> {
    fn tighten(&mut self, best: &Solution, budget: f64, effort: ProofEffort) -> Result<Option<Vec<u32>>, Cancelled> {
        let effort = if self.0.len() > 1 { effort.first_stage().times(1.0 / self.0.len() as f64) } else { effort };
        let proofs = self.0.par_iter_mut().map(|scenario| scenario.tighten(best, budget, effort));
        Ok(proofs.collect::<Result<Vec<_>, _>>()?.swap_remove(0))
    }

    fn leaves_room(&self, best: &Solution, _: f64) -> bool {
        let has_room = |scenario: &InScenario| {
            scenario.ceiling.is_none_or(|ceiling| ceiling - scenario.baseline.value() > REACHED * scenario.gain(best))
        };
        self.0.iter().any(has_room)
    }
}

impl InScenario<'_> {
    fn tighten(&mut self, best: &Solution, budget: f64, effort: ProofEffort) -> Result<Option<Vec<u32>>, Cancelled> {
        let objective = &self.criterion.objective;
        let Proven { gain, rounded } = if let Some(weights) = objective.linear() {
            self.of_sum(weights, best, budget, effort)?
        } else if let Some(thresholds) = objective.stepwise().and_then(|score| score.all_thresholds()) {
            match thresholds {
                ScoreThresholds::Points(thresholds) => self.of_points(&thresholds, best, budget, effort)?,
                ScoreThresholds::Races(races) => self.of_races(&races, best, budget, effort)?,
            }
        } else if let Some(seats) = objective.seats() {
            let effort = effort.times(PROOF_SHARE);
            let proof = SeatProof::new(self.criterion, seats, &self.baseline, budget, &best.seeds, effort)?;
            Proven { gain: proof.gain(), rounded: proof.rounded }
        } else {
            return Ok(None);
        };
        self.ceiling = Some((self.baseline.value() + gain).min(self.ceiling.unwrap_or(f64::INFINITY)));
        Ok(rounded)
    }

    fn gain(&self, best: &Solution) -> f64 {
        best.standings[self.index].value() - self.baseline.value()
    }

    /// A sum is submodular, so the users' separate gains on top of any seeds bound it. On a small graph exact greedy
    /// measures those gains, and on a large one the adjoint bounds them.
    fn of_sum(&self, weights: Weights, best: &Solution, budget: f64, effort: ProofEffort) -> Result<Proven, Cancelled> {
        let problem = self.criterion.problem;
        let (kept, start) = (problem.kept().len(), self.baseline.value());
        let sweeps = LAZY_SWEEPS * (best.seeds.len() as f64 + LAZY_FIRST_SEEDS);
        if problem.affords(self.count * sweeps.min(problem.model.layout().len() as f64)) {
            let found = greedy::select(self.criterion, budget)?;
            let gain = found.ceiling.map_or(f64::INFINITY, |ceiling| ceiling - start);
            return Ok(Proven { gain, rounded: Some(found.seeds[kept..].to_vec()) });
        }
        let mut majorant = Majorant::at(problem, weights, problem.kept(), budget)?;
        for seeds in Majorant::prefixes(problem, &best.seeds) {
            if !effort.is_one_pass && self.gain(best) < TIGHT_SHARE * (majorant.ceiling - start) {
                majorant.mix(&Majorant::at(problem, weights, seeds, budget)?, problem, budget);
            }
        }
        // The value if every user held the seeds' goal is a ceiling too.
        let everybody = problem.model.side().goal() * weights.of(0..problem.model.layout().len());
        Ok(Proven { gain: majorant.ceiling.min(everybody) - start, rounded: None })
    }

    fn of_points(
        &self,
        thresholds: &Thresholds,
        best: &Solution,
        budget: f64,
        effort: ProofEffort,
    ) -> Result<Proven, Cancelled> {
        let problem = self.criterion.problem;
        let (limits, earned) = (problem.model.limits, self.gain(best));
        let mut gain = f64::INFINITY;
        if effort.is_one_pass && problem.sweep_work() > limits.tiny_sweep {
            let unit = thresholds.unit(&problem.baseline.opinions);
            let bound = OnePassBound::new(problem, thresholds, unit, &best.opinions[self.index], earned)?;
            gain = bound.ceiling(problem, thresholds, budget);
            if earned >= LOOSE_SHARE * gain || problem.model.layout().sweep_work(1) > limits.small_graph {
                return Ok(Proven { gain, rounded: None });
            }
        }
        let proof = effort.prove(problem, thresholds, budget, (&best.seeds, earned), REACHED * earned)?;
        Ok(Proven { gain: gain.min(proof.ceiling()), rounded: Some(proof.rounded(1.0)) })
    }

    /// A race counts toward the ceiling unless it is proven to be out of reach. Only those that the incumbent leaves
    /// open are examined, closest first.
    fn of_races(
        &self,
        races: &[Thresholds],
        best: &Solution,
        budget: f64,
        effort: ProofEffort,
    ) -> Result<Proven, Cancelled> {
        let mut proven = Proven { gain: self.baseline.open_races().len() as f64, rounded: None };
        for (turn, open) in best.standings[self.index].open_races().into_iter().take(MOST_EXAMINED).enumerate() {
            let distance = self.baseline.race_distance(open.race, Candidate::Target);
            let (known, enough) = ((&best.seeds[..], distance.shortfall() - open.shortfall), distance.too_little());
            let proof =
                in_turn(effort, turn).prove(self.criterion.problem, &races[open.race], budget, known, enough)?;
            if proof.ceiling() <= enough {
                proven.gain -= 1.0;
            } else {
                proven.rounded.get_or_insert_with(|| proof.rounded(1.0));
            }
        }
        Ok(proven)
    }
}
