//! Running the proofs that a bound on seats rests on. `proof/seats.rs` has the argument.

use fjvote_graph::{Cancelled, pages};

use crate::auto::seats::search::SeatSearch;
use crate::auto::tuning;
use crate::objective::criterion::Criterion;
use crate::objective::district_score::Rewards;
use crate::objective::seats::Step;
use crate::objective::standing::{Overtaking, Standing};
use crate::objective::thresholds::Thresholds;
use crate::problem::weights::Weights;
use crate::proof::dual::{self, BoundByBudget};
use crate::proof::linear::{GainBounds, Majorant, Visits};
use crate::proof::rank::by_district;
use crate::proof::rank::relaxation::Relaxation;
use crate::proof::seats::{DistrictBounds, DistrictDual, SeatBound};

/// Covers the rounding of all that a district could earn.
const OPEN_MARGIN: f64 = 1.0 + 1e-9;

/// No need is weighted as if it were below this share of a voter's weight.
const LEAST_NEED: f64 = 1e-6;

/// What seeds within one budget, or a smaller one, can do for each overtaking of the goal.
pub(in crate::auto) struct SeatProof<'a> {
    earnings: DistrictBounds<'a>,
    /// The goal of gain has no overtaking, and one bound.
    bounds: Vec<(Option<Overtaking>, SeatBound)>,
    /// For each place, what it could earn as a seed, if the gauge has thresholds.
    pub duals: Option<Vec<f32>>,
    /// The value of the known seeds, as far as the budget pays for them.
    pub reached: f64,
}

struct Prover<'a, 'b> {
    search: SeatSearch<'a>,
    budget: f64,
    /// For each district.
    weights: &'b [f64],
}

/// The parts of a proof that depend on the measure.
struct Proven {
    open: Vec<f64>,
    together: BoundByBudget,
    apart: Option<Vec<DistrictDual>>,
    duals: Option<Vec<f32>>,
}

impl<'a> SeatProof<'a> {
    /// `seeds` are the best known, which may cost more than the budget.
    pub fn new(search: SeatSearch<'a>, budget: f64, seeds: &[u32]) -> Result<Self, Cancelled> {
        let _stage = tracing::info_span!("bounding the seats").entered();
        let SeatSearch { criterion, score, start, .. } = search;
        let problem = criterion.problem;
        let mut overtakings: Vec<Option<Overtaking>> = criterion.goal.overtakings(start).map(Some).collect();
        if overtakings.is_empty() {
            overtakings.push(None);
        }
        let steps: Vec<Vec<Vec<Step>>> = overtakings.iter().map(|&overtaking| score.steps(start, overtaking)).collect();
        let mut seeds = seeds.to_vec();
        while problem.constraints.total_cost(&seeds) > budget && seeds.len() > problem.kept().len() {
            seeds.pop();
        }
        let reached = criterion.standing_of(&seeds)?;
        let weights = weights(search, &steps, &reached);
        let prover = Prover { search, budget, weights: &weights };
        let leaders: Vec<usize> = start.districts.iter().map(|local| local.leader().unwrap_or_default()).collect();
        let Proven { open, together, apart, duals } = match score
            .local_score
            .bounding_rewards(&|place| leaders[score.district_of(place)], &problem.baseline.opinions)
        {
            Rewards::Linear(voters) => prover.linear(voters)?,
            Rewards::Stepwise(thresholds) => {
                let thresholds = thresholds.scaled(|place| weights[score.district_of(place)]);
                prover.stepwise(&thresholds, &seeds, (reached.value() - start.value()).max(1.0))?
            }
        };
        let earnings = DistrictBounds { problem, budget, weights, open, together, apart };
        let bounds = overtakings
            .into_iter()
            .zip(&steps)
            .map(|(overtaking, steps)| (overtaking, earnings.bound(steps)))
            .collect();
        Ok(Self { earnings, bounds, duals, reached: reached.value() })
    }

    /// The most that the target's seats can move by.
    pub fn gain(&self) -> f64 {
        self.seats(None, self.earnings.budget)
    }

    fn seats(&self, overtaking: Option<Overtaking>, budget: f64) -> f64 {
        let bound = self.bounds.iter().find(|(about, _)| *about == overtaking);
        bound.map_or(f64::INFINITY, |(_, bound)| self.earnings.seats(bound, budget))
    }
}

/// No seeds that cost less meet the goal. Some that cost `known` do.
pub(in crate::auto) fn floor(criterion: &Criterion, start: &Standing, proofs: &[SeatProof], known: f64) -> f64 {
    dual::least_budget(criterion.problem, known, |budget| {
        let closing =
            |overtaking| proofs.iter().map(|proof| proof.seats(Some(overtaking), budget)).fold(f64::INFINITY, f64::min);
        criterion.goal.could_be_met(start, closing)
    })
}

/// A district weighs its seats over its need, so that all are equally dear for each seat. Those with less need than is
/// usual among the turned ones weigh no more than such a one, since seeds would earn far more there than is of use.
fn weights(search: SeatSearch, steps: &[Vec<Vec<Step>>], reached: &Standing) -> Vec<f64> {
    let seats = search.score.districts.seats();
    let need = |district: usize| {
        steps.iter().filter_map(|steps| steps[district].first()).map(|step| step.need).reduce(f64::min)
    };
    let for_a_seat = |district: usize| Some(need(district)? / seats[district]);
    let is_turned =
        |&district: &usize| search.start.districts[district].winner() != reached.districts[district].winner();
    let mut turned: Vec<f64> = (0..seats.len()).filter(is_turned).filter_map(for_a_seat).collect();
    turned.sort_by(f64::total_cmp);
    let least = LEAST_NEED * search.score.model.voter_weights().unit();
    let usual = turned.get(turned.len() / 2).copied().unwrap_or_default().max(least);
    (0..seats.len()).map(|district| for_a_seat(district).map_or(0.0, |need| 1.0 / need.max(usual))).collect()
}

impl Prover<'_, '_> {
    /// Adds up a figure for each place by district.
    fn by_district(&self, figure: impl Fn(usize) -> f64) -> Vec<f64> {
        let mut sums = vec![0.0; self.weights.len()];
        for (place, &district) in self.search.score.districts.of_users().iter().enumerate() {
            sums[district as usize] += OPEN_MARGIN * figure(place);
        }
        sums
    }

    fn stepwise(&self, thresholds: &Thresholds, seeds: &[u32], earned: f64) -> Result<Proven, Cancelled> {
        let problem = self.search.criterion.problem;
        let plan = self.search.plan.scaled(tuning::FLOOR_SHARE);
        let mut proof = Relaxation::new(problem, thresholds, self.budget, seeds, earned, plan.columns.on(problem))?;
        // One stage, in full: it is the dual bound that bounds the seats, so no ceiling is low enough to stop at.
        proof.tighten(plan.allowance(problem, 0), f64::NEG_INFINITY)?;
        let gaps = |place: usize| thresholds.gaps(place, problem.baseline.opinions[place]);
        Ok(Proven {
            open: self.by_district(|place| gaps(place).filter(|gap| gap.is_open()).map(|gap| gap.reward).sum()),
            together: proof.by_budget(),
            apart: by_district::district_duals(&proof, self.search.score.districts.of_users(), self.weights.len()),
            duals: Some(proof.duals().to_vec()),
        })
    }

    fn linear(&self, voters: Weights) -> Result<Proven, Cancelled> {
        let SeatSearch { criterion, score, plan, .. } = self.search;
        let problem = criterion.problem;
        let places = problem.model.layout().len();
        let weighted = pages::par_collect(places, |place| voters.at(place) * self.weights[score.district_of(place)]);
        let bounds =
            GainBounds::new(problem, Weights(Some(&weighted)), problem.baseline, self.budget, Visits::Dropped)?;
        let open_districts = self.weights.iter().filter(|&&weight| weight > 0.0).count();
        let affords_each = open_districts as f64 * problem.set_work() <= plan.parts.on(problem);
        let each = || (0..self.weights.len()).map(|district| self.linear_plane(district, &weighted)).collect();
        Ok(Proven {
            open: self
                .by_district(|place| weighted[place] * problem.model.side().deficit(problem.baseline.opinions[place])),
            together: Majorant::new(&bounds, 0.0, self.budget).by_budget(problem, self.budget),
            apart: affords_each.then(each).transpose()?,
            duals: None,
        })
    }

    /// From an adjoint of the district's own.
    fn linear_plane(&self, district: usize, weighted: &[f64]) -> Result<DistrictDual, Cancelled> {
        let SeatSearch { criterion, score, .. } = self.search;
        let problem = criterion.problem;
        if self.weights[district] == 0.0 {
            return Ok(DistrictDual::default());
        }
        let own = pages::par_collect(weighted.len(), |place| {
            weighted[place] * f64::from(score.district_of(place) == district)
        });
        // With no budget no tail is negligible, so the walks are followed as far as they go.
        let bounds = GainBounds::new(problem, Weights(Some(&own)), problem.baseline, 0.0, Visits::Dropped)?;
        // A weighted need is about its seats, or less.
        let seeds = problem.constraints.most_seeds(problem.constraints.spending(problem.kept(), self.budget)) as f64;
        let tiny = tuning::LEFT_OUT_OF_A_PLANE * score.districts.seats()[district] / seeds.max(1.0);
        let mut dual_bound = DistrictDual::default();
        let mut left_out: f64 = 0.0;
        for place in 0..weighted.len() as u32 {
            let dual = bounds.of(place);
            let is_listed = dual > tiny || (dual > 0.0 && score.district_of(place as usize) == district);
            if is_listed { dual_bound.duals.push((place, dual)) } else { left_out = left_out.max(dual) }
        }
        // Every seed is granted the largest dual value that was left out.
        dual_bound.constant = bounds.tail + seeds * left_out;
        Ok(dual_bound)
    }
}
