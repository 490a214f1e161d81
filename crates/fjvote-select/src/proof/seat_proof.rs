//! Running the proofs that a bound on seats rests on. `proof/seats.rs` has the argument.

use fjvote_graph::{Cancelled, pages};

use crate::objective::criterion::Criterion;
use crate::objective::district_score::Rewards;
use crate::objective::seats::{Seats, Step};
use crate::objective::standing::{Overtaking, Standing};
use crate::objective::thresholds::Thresholds;
use crate::problem::prepared::Problem;
use crate::problem::weights::Weights;
use crate::proof::dual::BoundByBudget;
use crate::proof::effort::ProofEffort;
use crate::proof::linear::{GainBounds, Majorant};
use crate::proof::rank::by_district;
use crate::proof::seats::{DistrictBounds, DistrictDual, SeatBound};

/// Covers the rounding of all that a district could earn.
const OPEN_MARGIN: f64 = 1.0 + 1e-9;

/// No need is weighted as if it were below this share of a voter's weight.
const LEAST_NEED: f64 = 1e-6;

/// A district's bound leaves out dual values so small that those of all the seeds add up to this share of its need.
const LEFT_OUT_SHARE: f64 = 1e-3;

/// What seeds within one budget, or a smaller one, can do for each overtaking of the goal.
pub(crate) struct SeatProof<'a> {
    earnings: DistrictBounds<'a>,
    /// The goal of gain has no overtaking, and one bound.
    bounds: Vec<(Option<Overtaking>, SeatBound)>,
    /// The seeds that the relaxation comes nearest to, if the districts' score has thresholds.
    pub rounded: Option<Vec<u32>>,
}

struct Prover<'a, 'b> {
    problem: Problem<'a>,
    score: &'b Seats<'b>,
    effort: ProofEffort,
    budget: f64,
    /// For each district.
    weights: &'b [f64],
}

/// The parts of a proof that depend on the form of the score.
struct Proven {
    open: Vec<f64>,
    together: BoundByBudget,
    apart: Option<Vec<DistrictDual>>,
    rounded: Option<Vec<u32>>,
}

impl<'a> SeatProof<'a> {
    /// `seeds` are the best known within the budget. `baseline` is the standing at the baseline.
    pub fn new(
        criterion: &Criterion<'a>,
        score: &Seats,
        baseline: &Standing,
        budget: f64,
        seeds: &[u32],
        effort: ProofEffort,
    ) -> Result<Self, Cancelled> {
        let _stage = tracing::info_span!("bounding the seats").entered();
        let problem = criterion.problem;
        let mut overtakings: Vec<Option<Overtaking>> = criterion.goal.overtakings(baseline).map(Some).collect();
        if overtakings.is_empty() {
            overtakings.push(None);
        }
        let steps: Vec<Vec<Vec<Step>>> =
            overtakings.iter().map(|&overtaking| score.steps(baseline, overtaking)).collect();
        let reached = criterion.standing_of(seeds)?;
        let weights = weights(score, baseline, &steps, &reached);
        let prover = Prover { problem, score, effort, budget, weights: &weights };
        let leaders: Vec<usize> = baseline.districts.iter().map(|local| local.leader().unwrap_or_default()).collect();
        let Proven { open, together, apart, rounded } = match score
            .local_score
            .bounding_rewards(&|place| leaders[score.district_of(place)], &problem.baseline.opinions)
        {
            Rewards::Linear(voters) => prover.linear(voters)?,
            Rewards::Stepwise(thresholds) => {
                let thresholds = thresholds.scaled(|place| weights[score.district_of(place)]);
                prover.stepwise(&thresholds, seeds, (reached.value() - baseline.value()).max(1.0))?
            }
        };
        let earnings = DistrictBounds { problem, budget, weights, open, together, apart };
        let bounds = overtakings
            .into_iter()
            .zip(&steps)
            .map(|(overtaking, steps)| (overtaking, earnings.bound(steps)))
            .collect();
        Ok(Self { earnings, bounds, rounded })
    }

    /// The most that the target's seats can move by.
    pub fn gain(&self) -> f64 {
        self.seats(None, self.earnings.budget)
    }

    /// The most that seeds within a budget can close an overtaking by.
    pub fn seats(&self, overtaking: Option<Overtaking>, budget: f64) -> f64 {
        let bound = self.bounds.iter().find(|(about, _)| *about == overtaking);
        bound.map_or(f64::INFINITY, |(_, bound)| self.earnings.seats(bound, budget))
    }
}

/// A district weighs its seats over its need, so that all are equally dear for each seat. Those with less need than is
/// usual among the turned ones weigh no more than such a one, since seeds would earn far more there than is of use.
fn weights(score: &Seats, baseline: &Standing, steps: &[Vec<Vec<Step>>], reached: &Standing) -> Vec<f64> {
    let seats = score.districts.seats();
    let need = |district: usize| {
        steps.iter().filter_map(|steps| steps[district].first()).map(|step| step.need).reduce(f64::min)
    };
    let for_a_seat = |district: usize| Some(need(district)? / seats[district]);
    let is_turned = |&district: &usize| baseline.districts[district].winner() != reached.districts[district].winner();
    let mut turned: Vec<f64> = (0..seats.len()).filter(is_turned).filter_map(for_a_seat).collect();
    turned.sort_by(f64::total_cmp);
    let least = LEAST_NEED * score.model.voter_weights().unit();
    let usual = turned.get(turned.len() / 2).copied().unwrap_or_default().max(least);
    (0..seats.len()).map(|district| for_a_seat(district).map_or(0.0, |need| 1.0 / need.max(usual))).collect()
}

impl Prover<'_, '_> {
    /// Adds up a figure for each place by district.
    fn by_district(&self, figure: impl Fn(usize) -> f64) -> Vec<f64> {
        let mut sums = vec![0.0; self.weights.len()];
        for (place, &district) in self.score.districts.of_users().iter().enumerate() {
            sums[district as usize] += OPEN_MARGIN * figure(place);
        }
        sums
    }

    fn stepwise(&self, thresholds: &Thresholds, seeds: &[u32], earned: f64) -> Result<Proven, Cancelled> {
        let problem = self.problem;
        // One stage, in full: it is the dual values that bound the seats, so no ceiling is low enough to stop at.
        let proof =
            self.effort.first_stage().prove(problem, thresholds, self.budget, (seeds, earned), f64::NEG_INFINITY)?;
        let gaps = |place: usize| thresholds.gaps(place, problem.baseline.opinions[place]);
        Ok(Proven {
            open: self.by_district(|place| gaps(place).filter(|gap| gap.is_open()).map(|gap| gap.reward).sum()),
            together: proof.by_budget(),
            apart: by_district::district_duals(&proof, self.score.districts.of_users(), self.weights.len()),
            rounded: Some(proof.rounded(1.0)),
        })
    }

    fn linear(&self, voters: Weights) -> Result<Proven, Cancelled> {
        let Self { problem, score, effort, .. } = *self;
        let places = problem.model.layout().len();
        let weighted = pages::par_collect(places, |place| voters.at(place) * self.weights[score.district_of(place)]);
        let bounds = GainBounds::new(problem, Weights(Some(&weighted)), problem.baseline, self.budget)?;
        let open_districts = self.weights.iter().filter(|&&weight| weight > 0.0).count();
        let affords_each = open_districts as f64 * problem.set_work() <= effort.districts.on(problem);
        let each = || (0..self.weights.len()).map(|district| self.linear_in(district, &weighted)).collect();
        Ok(Proven {
            open: self
                .by_district(|place| weighted[place] * problem.model.side().deficit(problem.baseline.opinions[place])),
            together: Majorant::new(&bounds, 0.0, self.budget).by_budget(problem, self.budget),
            apart: affords_each.then(each).transpose()?,
            rounded: None,
        })
    }

    /// From an adjoint of the district's own.
    fn linear_in(&self, district: usize, weighted: &[f64]) -> Result<DistrictDual, Cancelled> {
        let Self { problem, score, .. } = *self;
        if self.weights[district] == 0.0 {
            return Ok(DistrictDual::default());
        }
        let own = pages::par_collect(weighted.len(), |place| {
            weighted[place] * f64::from(score.district_of(place) == district)
        });
        // With no budget no tail is negligible, so the walks are followed as far as they go.
        let bounds = GainBounds::new(problem, Weights(Some(&own)), problem.baseline, 0.0)?;
        // A weighted need is about its seats, or less.
        let seeds = problem.constraints.most_seeds(problem.constraints.spending(problem.kept(), self.budget)) as f64;
        let tiny = LEFT_OUT_SHARE * score.districts.seats()[district] / seeds.max(1.0);
        let mut dual_bound = DistrictDual::default();
        let mut left_out: f64 = 0.0;
        for place in 0..weighted.len() as u32 {
            let dual = bounds.of(place);
            let is_listed = dual > tiny || (dual > 0.0 && score.district_of(place as usize) == district);
            if is_listed { dual_bound.duals.push((place, dual)) } else { left_out = left_out.max(dual) }
        }
        // The constant allows each seed the largest dual value that was left out.
        dual_bound.constant = bounds.tail + seeds * left_out;
        Ok(dual_bound)
    }
}
