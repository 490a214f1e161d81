//! An upper bound on the seats that a budget can turn, as the lower of two multiple-choice knapsacks over the
//! districts. A district turns only once the rewards earned in it reach its *need*, the least rise in its margin that
//! could be enough.
//!
//! *Together* is a surrogate relaxation. With a weight for each district, one dual bound limits the weighted sum of all
//! districts' rewards. The weighted needs of the districts that turn add up to no more than that limit.
//!
//! *Apart* is a cost sharing, and takes a dual bound for each district. Every seed's cost is shared out among the
//! districts that it helps. A district then costs at least the cheapest fractional cover of its need at those shares,
//! and the districts' costs add up, because no seed is paid for twice. Any way of sharing is sound, so two are tried.

use rayon::prelude::*;

use crate::objective::seats::Step;
use crate::problem::constraints::Spending;
use crate::problem::prepared::Problem;
use crate::proof::dual::BoundByBudget;
use crate::proof::pareto::{ParetoFront, ParetoPoint};

/// Costs and needs are lowered by this share before they are compared or rounded up, to cover the rounding of their
/// sums.
const SUM_TOLERANCE: f64 = 1e-9;

/// One district's dual bound: the district earns no more than the constant plus the seeds' dual values.
#[derive(Debug, Clone, Default)]
pub(crate) struct DistrictDual {
    pub constant: f64,
    /// Places with their dual values.
    pub duals: Vec<(u32, f64)>,
}

/// What is proven of the districts' rewards within one budget. Every reward is multiplied by its district's weight.
pub(crate) struct DistrictBounds<'a> {
    pub problem: Problem<'a>,
    pub budget: f64,
    pub weights: Vec<f64>,
    /// For each district, the sum of the rewards that are left to earn.
    pub open: Vec<f64>,
    pub together: BoundByBudget,
    pub apart: Option<Vec<DistrictDual>>,
}

/// An upper bound on the seats, as a function of the budget.
pub(crate) struct SeatBound {
    kept_cost: f64,
    by_reward: ParetoFront,
    by_cost: Vec<ParetoFront>,
}

/// Who pays for a seed that helps several districts.
enum Sharing {
    /// All those districts, in proportion to the seed's dual value in each. The vector has each place's sum over the
    /// districts.
    ByDual(Vec<f64>),
    /// The district that the seed helps most, so that costs stay whole. The other districts have the seed for nothing.
    Whole(Vec<u32>),
}

/// An item of a fractional knapsack.
#[derive(Clone, Copy)]
struct Item {
    cost: f64,
    dual: f64,
}

impl DistrictDual {
    /// Adds up the entries for the same place, so that each place has one dual value.
    pub fn merge(&mut self) {
        self.duals.sort_by_key(|&(place, _)| place);
        self.duals.dedup_by(|(next, more), (last, dual)| {
            let is_same = next == last;
            *dual += if is_same { *more } else { 0.0 };
            is_same
        });
    }
}

impl DistrictBounds<'_> {
    /// The knapsacks over the districts, where `steps` has each district's needs and the seats that they bring.
    pub fn bound(&self, steps: &[Vec<Step>]) -> SeatBound {
        let spending = self.problem.constraints.spending(self.problem.kept(), self.budget);
        let weighted = |(district, steps): (usize, &Vec<Step>)| {
            // A later step comes with the seats of those before it.
            let mut seats = 0.0;
            let point = |step: &Step| {
                seats += step.seats;
                ParetoPoint { cost: self.weights[district] * step.need, seats }
            };
            steps.iter().map(point).filter(|point| self.could_earn(district, point.cost, spending)).collect()
        };
        // Together: a point's "cost" here is a weighted need, which is paid from what all districts can earn.
        let needs: Vec<Vec<ParetoPoint>> = steps.par_iter().enumerate().map(weighted).collect();
        // Apart: for each way of sharing, each need becomes the least that its district pays for seeds.
        let by_cost = self.apart.iter().flat_map(|district_duals| {
            sharings(self.problem, district_duals, &needs).map(|sharing| {
                let priced = |(district, needs): (usize, &Vec<ParetoPoint>)| {
                    let price = |need: &ParetoPoint| ParetoPoint {
                        cost: self.least_cost(district, need.cost, spending, &sharing),
                        ..*need
                    };
                    needs.iter().map(price).collect()
                };
                ParetoFront::new(&needs.par_iter().enumerate().map(priced).collect::<Vec<_>>(), spending.remaining())
            })
        });
        let by_cost = by_cost.collect();
        SeatBound {
            kept_cost: spending.spent,
            by_reward: ParetoFront::new(&needs, self.together.at(self.budget)),
            by_cost,
        }
    }

    /// An upper bound on the seats that any seeds within this budget turn.
    pub fn seats(&self, bound: &SeatBound, budget: f64) -> f64 {
        if budget > self.budget {
            return f64::INFINITY;
        }
        let remaining = Spending { spent: bound.kept_cost, budget }.remaining();
        let apart = bound.by_cost.iter().map(|front| front.seats_within(remaining));
        apart.fold(bound.by_reward.seats_within(self.together.at(budget)), f64::min)
    }

    /// Whether a district could earn this much if it had the whole budget.
    fn could_earn(&self, district: usize, need: f64, spending: Spending) -> bool {
        let Some(district_duals) = &self.apart else { return need <= self.open[district] };
        let rest = need - district_duals[district].constant;
        let items = self.items(district, rest, spending).map(|(_, item)| item).collect();
        need <= self.open[district] && cheapest_cover(items, rest) * (1.0 - SUM_TOLERANCE) <= spending.remaining()
    }

    /// The seeds that help a district, at their whole cost. No dual value counts for more than the need.
    fn items(&self, district: usize, need: f64, spending: Spending) -> impl Iterator<Item = (u32, Item)> {
        let constraints = self.problem.constraints;
        let duals = self.apart.iter().flat_map(move |district_duals| &district_duals[district].duals);
        let allowed = duals.filter(move |&&(place, dual)| dual > 0.0 && constraints.may_add(place, spending));
        allowed.map(move |&(place, dual)| (place, Item { cost: constraints.cost(place), dual: dual.min(need) }))
    }

    /// A lower bound on this district's share of the cost of any seeds with which it earns its need.
    fn least_cost(&self, district: usize, need: f64, spending: Spending, sharing: &Sharing) -> f64 {
        let rest = need - self.apart.as_ref().map_or(0.0, |district_duals| district_duals[district].constant);
        if rest <= 0.0 {
            return 0.0;
        }
        let items = self.items(district, rest, spending);
        match sharing {
            Sharing::ByDual(totals) => {
                let share = |(place, item): (u32, Item)| Item {
                    cost: item.cost * (item.dual / totals[place as usize]),
                    ..item
                };
                cheapest_cover(items.map(share).collect(), rest)
            }
            Sharing::Whole(payers) => {
                // The seeds that other districts pay for give at most what the whole budget buys of them. This
                // district's own seeds cover the rest of the need. They are paid for in full, so their cost is a
                // multiple of the granularity.
                let (own, free): (Vec<_>, Vec<_>) =
                    items.partition(|&(place, _)| payers[place as usize] as usize == district);
                let [own, free] = [own, free].map(|items| items.into_iter().map(|(_, item)| item).collect());
                let cost = cheapest_cover(own, rest - largest_dual_sum(free, spending.remaining()));
                self.problem
                    .constraints
                    .granularity
                    .map_or(cost, |granularity| (cost / granularity * (1.0 - SUM_TOLERANCE)).ceil() * granularity)
            }
        }
    }
}

/// Both ways of sharing, among the districts that have needs within reach.
fn sharings(problem: Problem, district_duals: &[DistrictDual], needs: &[Vec<ParetoPoint>]) -> [Sharing; 2] {
    let places = problem.model.layout().len();
    let mut totals = vec![0.0; places];
    let mut largest = vec![0.0; places];
    let mut payers = vec![0; places];
    for (district, (dual_bound, needs)) in (0..).zip(district_duals.iter().zip(needs)) {
        let Some(last) = needs.last() else { continue };
        for &(place, dual) in &dual_bound.duals {
            let place = place as usize;
            let dual = dual.min(last.cost - dual_bound.constant).max(0.0);
            totals[place] += dual;
            if dual > largest[place] {
                largest[place] = dual;
                payers[place] = district;
            }
        }
    }
    [Sharing::ByDual(totals), Sharing::Whole(payers)]
}

/// Sorts the items by falling dual value for their cost.
fn by_value(mut items: Vec<Item>) -> Vec<Item> {
    let price = |item: &Item| item.cost / item.dual.max(f64::MIN_POSITIVE);
    items.sort_unstable_by(|a, b| price(a).total_cmp(&price(b)));
    items
}

/// The least cost of a fractional cover of `need`. It is infinite if all the items together fall short.
fn cheapest_cover(items: Vec<Item>, need: f64) -> f64 {
    // Dual values that add up to the need exactly must not fall short by rounding.
    let mut left = need * (1.0 - SUM_TOLERANCE);
    let mut cost = 0.0;
    for item in by_value(items) {
        if left <= 0.0 {
            break;
        }
        cost += item.cost * (left / item.dual).min(1.0);
        left -= item.dual;
    }
    if left > 0.0 { f64::INFINITY } else { cost }
}

/// The fractional knapsack: the largest sum of dual values that `remaining` buys.
fn largest_dual_sum(items: Vec<Item>, mut remaining: f64) -> f64 {
    let mut dual = 0.0;
    for item in by_value(items) {
        dual += item.dual * if item.cost <= remaining { 1.0 } else { remaining / item.cost };
        remaining = (remaining - item.cost).max(0.0);
    }
    dual
}
