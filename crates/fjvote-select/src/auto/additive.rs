//! A weighted sum of opinions where lifts add up. Every seed then has one gain, whatever the others are, and one backward
//! sweep gives them all. With equal costs the largest are the optimum; with others this is a plain knapsack.

use fjvote_graph::Cancelled;

use crate::auto::knapsack::{Knapsack, Menu, Offer};
use crate::auto::tuning::{PACKED_DEAR, PACKED_FOR_A_SEED, PACKING_CORE};
use crate::problem::constraints::{Length, Spending};
use crate::problem::prepared::Problem;
use crate::problem::weights::Weights;
use crate::proof::dual::{BoundByBudget, Granularity};
use crate::search::found::Found;

pub(super) struct Gains<'a> {
    problem: Problem<'a>,
    /// By place. Those of the kept seeds are 0.
    of: Vec<f64>,
    /// The value of the kept seeds alone.
    start: f64,
}

impl<'a> Gains<'a> {
    pub fn new(problem: Problem<'a>, weights: Weights) -> Result<Self, Cancelled> {
        tracing::debug!("auto takes every seed's gain from one backward sweep, since they add up");
        let target = &problem.model.target;
        let mut of = target.additive_gains(weights)?;
        for &seed in problem.kept() {
            of[seed as usize] = 0.0;
        }
        Ok(Self { problem, of, start: target.value(weights, &problem.baseline.opinions) })
    }

    pub fn select(&self, budget: f64) -> Found {
        let problem = self.problem;
        let spending = problem.constraints.spending(problem.kept(), budget);
        let chosen = if problem.constraints.has_costs() {
            self.packed(spending)
        } else {
            self.greedy(spending, &self.listed(spending, 1.0))
        };
        let ceiling = self.start + problem.best_sum(budget, |place| self.of[place as usize]);
        Found {
            seeds: [problem.kept(), &chosen].concat(),
            ceiling: Some(ceiling),
            is_best: !problem.constraints.has_costs(),
        }
    }

    /// Every user who gains anything, after the kept ones and with the most gain for its cost first.
    pub fn in_order(&self) -> Vec<u32> {
        let everything = Spending { spent: 0.0, budget: f64::INFINITY };
        let per_cost = |place: u32| self.problem.constraints.per_cost(self.of[place as usize], place);
        let ranked = self.problem.constraints.most_valuable(everything, self.of.len(), per_cost);
        self.problem.kept().iter().copied().chain(ranked.iter().map(|entry| entry.place)).collect()
    }

    pub fn total(&self, seeds: &[u32]) -> f64 {
        seeds.iter().map(|&seed| self.of[seed as usize]).sum()
    }

    /// The most that the value can be, by the budget, up to this one.
    pub fn by_budget(&self, budget: f64) -> BoundByBudget {
        BoundByBudget::new(
            self.problem,
            budget,
            self.start,
            |place| self.of[place as usize],
            f64::INFINITY,
            Granularity(None),
        )
    }

    /// The users with the most gain for their cost, who cost this multiple of the room.
    fn listed(&self, spending: Spending, multiple: f64) -> Vec<u32> {
        let length = Length { cost: multiple * spending.remaining(), spare: PACKED_DEAR };
        let listed = self.problem.constraints.shortlist(spending, length, |place| self.of[place as usize]);
        listed.iter().map(|entry| entry.place).collect()
    }

    fn greedy(&self, mut spending: Spending, listed: &[u32]) -> Vec<u32> {
        let constraints = self.problem.constraints;
        let mut chosen = Vec::new();
        for &place in listed {
            if constraints.may_add(place, spending) {
                spending.spent += constraints.cost(place);
                chosen.push(place);
            }
        }
        chosen
    }

    /// The best choice differs from greedy's mostly around the first user who does not fit, so only there is it packed.
    fn packed(&self, spending: Spending) -> Vec<u32> {
        let constraints = self.problem.constraints;
        let listed = self.listed(spending, PACKED_FOR_A_SEED);
        let greedy = self.greedy(spending, &listed);
        let fitting = greedy.iter().zip(&listed).take_while(|(taken, next)| taken == next).count();
        let (sure, rest) = listed.split_at(fitting.saturating_sub(PACKING_CORE));
        let mut core: Vec<u32> = rest.iter().copied().take(2 * PACKING_CORE).collect();
        for dear in constraints.most_valuable(spending, PACKED_DEAR, |place| self.of[place as usize]) {
            if !sure.contains(&dear.place) && !core.contains(&dear.place) {
                core.push(dear.place);
            }
        }
        let offer =
            |&place: &u32| Offer { seeds: vec![place], cost: constraints.cost(place), earned: self.of[place as usize] };
        let remaining = spending.remaining() - constraints.total_cost(sure);
        let knapsack = Knapsack::new(
            core.iter().map(|place| Menu(vec![offer(place)])).collect(),
            remaining,
            constraints.granularity,
        );
        // The knapsack forgives rounding on its own sum, so its choice is paid for afresh.
        let packed = self.greedy(spending, &[sure, &knapsack.chosen_within(remaining)].concat());
        if self.total(&packed) > self.total(&greedy) { packed } else { greedy }
    }
}
