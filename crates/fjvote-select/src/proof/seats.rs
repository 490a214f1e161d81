//! A bound on the seats that a budget can turn. A district turns only once it has earned its need on a gauge.
//!
//! *Together.* With a weight for each district, one proof bounds the weighted sum of all earnings. The districts that
//! turn have weighted needs that add up to no more.
//!
//! *Apart.* Where each district has a plane of its own, every seed's cost is shared out among the districts that it helps.
//! A district then costs at least the cheapest cover of its need at those shares, and the districts' costs add up,
//! because no seed is paid for twice. Any way of sharing is sound, so two are tried.

use rayon::prelude::*;

use crate::objective::seats::Step;
use crate::problem::constraints::Purse;
use crate::problem::prepared::Problem;
use crate::proof::plane::Frontier;
use crate::proof::staircase::{Stair, Staircase};

/// Costs and needs are lowered by this share before they are compared or rounded up, to cover the rounding of their
/// sums.
const SUM_TOLERANCE: f64 = 1e-9;

/// A district earns no more than the constant and its seeds' credits.
#[derive(Debug, Clone, Default)]
pub(crate) struct DistrictPlane {
    pub constant: f64,
    /// Places with their credits.
    pub credits: Vec<(u32, f64)>,
}

/// What is proven of the districts' earnings within one budget. All earnings are times their district's weight.
pub(crate) struct DistrictEarnings<'a> {
    pub problem: Problem<'a>,
    pub budget: f64,
    pub weights: Vec<f64>,
    /// For each district, all that there is to earn.
    pub open: Vec<f64>,
    pub together: Frontier,
    pub apart: Option<Vec<DistrictPlane>>,
}

/// The most seats, by the budget.
pub(crate) struct SeatBound {
    kept_cost: f64,
    by_earnings: Staircase,
    by_cost: Vec<Staircase>,
}

/// Who pays for a seed that helps several districts.
enum Sharing {
    /// All of them, by its credit in each. This is each place's credit in all.
    ByCredit(Vec<f64>),
    /// The one that it helps most, so that costs stay whole. The others have it for nothing.
    Whole(Vec<u32>),
}

/// Something of which any share can be bought.
#[derive(Clone, Copy)]
struct Item {
    cost: f64,
    credit: f64,
}

impl DistrictPlane {
    /// Leaves one credit for each place.
    pub fn merge(&mut self) {
        self.credits.sort_by_key(|&(place, _)| place);
        self.credits.dedup_by(|(next, more), (last, credit)| {
            let is_same = next == last;
            *credit += if is_same { *more } else { 0.0 };
            is_same
        });
    }
}

impl DistrictEarnings<'_> {
    /// For these steps of each district.
    pub fn bound(&self, steps: &[Vec<Step>]) -> SeatBound {
        let purse = self.problem.constraints.purse(self.problem.kept(), self.budget);
        let weighted = |(district, steps): (usize, &Vec<Step>)| {
            // A later step comes with the seats of those before it.
            let mut seats = 0.0;
            let stair = |step: &Step| {
                seats += step.seats;
                Stair { cost: self.weights[district] * step.need, seats }
            };
            steps.iter().map(stair).filter(|stair| self.could_earn(district, stair.cost, purse)).collect()
        };
        // Together: a stair's "cost" here is a weighted need, which is paid from what all districts can earn.
        let needs: Vec<Vec<Stair>> = steps.par_iter().enumerate().map(weighted).collect();
        // Apart: for each way of sharing, each need becomes the least that its district pays for seeds.
        let by_cost = self.apart.iter().flat_map(|planes| {
            sharings(self.problem, planes, &needs).map(|sharing| {
                let priced = |(district, needs): (usize, &Vec<Stair>)| {
                    let price =
                        |need: &Stair| Stair { cost: self.least_cost(district, need.cost, purse, &sharing), ..*need };
                    needs.iter().map(price).collect()
                };
                Staircase::new(&needs.par_iter().enumerate().map(priced).collect::<Vec<_>>(), purse.room())
            })
        });
        let by_cost = by_cost.collect();
        SeatBound {
            kept_cost: purse.spent,
            by_earnings: Staircase::new(&needs, self.together.at(self.budget)),
            by_cost,
        }
    }

    /// At least the seats that any seeds within this budget turn.
    pub fn seats(&self, bound: &SeatBound, budget: f64) -> f64 {
        if budget > self.budget {
            return f64::INFINITY;
        }
        let room = Purse { spent: bound.kept_cost, budget }.room();
        let apart = bound.by_cost.iter().map(|staircase| staircase.seats_within(room));
        apart.fold(bound.by_earnings.seats_within(self.together.at(budget)), f64::min)
    }

    /// Whether a district could earn this much if it had the whole budget.
    fn could_earn(&self, district: usize, need: f64, purse: Purse) -> bool {
        let Some(planes) = &self.apart else { return need <= self.open[district] };
        let rest = need - planes[district].constant;
        let items = self.items(district, rest, purse).map(|(_, item)| item).collect();
        need <= self.open[district] && cheapest_cover(items, rest) * (1.0 - SUM_TOLERANCE) <= purse.room()
    }

    /// The seeds that help a district, at their whole cost. No credit counts for more than the need.
    fn items(&self, district: usize, need: f64, purse: Purse) -> impl Iterator<Item = (u32, Item)> {
        let constraints = self.problem.constraints;
        let credits = self.apart.iter().flat_map(move |planes| &planes[district].credits);
        let allowed = credits.filter(move |&&(place, credit)| credit > 0.0 && constraints.may_add(place, purse));
        allowed.map(move |&(place, credit)| (place, Item { cost: constraints.cost(place), credit: credit.min(need) }))
    }

    /// At most this district's share of the cost of any seeds with which it earns its need.
    fn least_cost(&self, district: usize, need: f64, purse: Purse, sharing: &Sharing) -> f64 {
        let rest = need - self.apart.as_ref().map_or(0.0, |planes| planes[district].constant);
        if rest <= 0.0 {
            return 0.0;
        }
        let items = self.items(district, rest, purse);
        match sharing {
            Sharing::ByCredit(totals) => {
                let share = |(place, item): (u32, Item)| Item {
                    cost: item.cost * (item.credit / totals[place as usize]),
                    ..item
                };
                cheapest_cover(items.map(share).collect(), rest)
            }
            Sharing::Whole(payers) => {
                // The seeds that others pay for give at most what the whole budget buys of them. Its own cover the
                // rest, and as those are paid for in full, their cost is a multiple of the grain.
                let (own, free): (Vec<_>, Vec<_>) =
                    items.partition(|&(place, _)| payers[place as usize] as usize == district);
                let [own, free] = [own, free].map(|items| items.into_iter().map(|(_, item)| item).collect());
                let cost = cheapest_cover(own, rest - most_credit(free, purse.room()));
                self.problem
                    .constraints
                    .grain
                    .map_or(cost, |grain| (cost / grain * (1.0 - SUM_TOLERANCE)).ceil() * grain)
            }
        }
    }
}

/// Both ways, among the districts that have needs within reach.
fn sharings(problem: Problem, planes: &[DistrictPlane], needs: &[Vec<Stair>]) -> [Sharing; 2] {
    let places = problem.model.layout().len();
    let mut totals = vec![0.0; places];
    let mut largest = vec![0.0; places];
    let mut payers = vec![0; places];
    for (district, (plane, needs)) in (0..).zip(planes.iter().zip(needs)) {
        let Some(last) = needs.last() else { continue };
        for &(place, credit) in &plane.credits {
            let place = place as usize;
            let credit = credit.min(last.cost - plane.constant).max(0.0);
            totals[place] += credit;
            if credit > largest[place] {
                largest[place] = credit;
                payers[place] = district;
            }
        }
    }
    [Sharing::ByCredit(totals), Sharing::Whole(payers)]
}

/// With the most credit for its cost first.
fn by_value(mut items: Vec<Item>) -> Vec<Item> {
    let price = |item: &Item| item.cost / item.credit.max(f64::MIN_POSITIVE);
    items.sort_unstable_by(|a, b| price(a).total_cmp(&price(b)));
    items
}

/// The least cost of this much credit. It is infinite if there is not so much.
fn cheapest_cover(items: Vec<Item>, need: f64) -> f64 {
    // Credits that add up to the need exactly must not fall short by rounding.
    let mut left = need * (1.0 - SUM_TOLERANCE);
    let mut cost = 0.0;
    for item in by_value(items) {
        if left <= 0.0 {
            break;
        }
        cost += item.cost * (left / item.credit).min(1.0);
        left -= item.credit;
    }
    if left > 0.0 { f64::INFINITY } else { cost }
}

/// The most credit for this cost.
fn most_credit(items: Vec<Item>, mut room: f64) -> f64 {
    let mut credit = 0.0;
    for item in by_value(items) {
        credit += item.credit * if item.cost <= room { 1.0 } else { room / item.cost };
        room = (room - item.cost).max(0.0);
    }
    credit
}
