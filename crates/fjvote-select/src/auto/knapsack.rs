//! The multiple-choice knapsack: at most one offer from each menu, for the most earnings within a budget.

use std::collections::HashSet;

use crate::problem::prepared::Problem;
use crate::question::fits;

/// Costs are told apart in this many steps at most, and in fewer if the table would have more than `TABLE_ENTRIES`.
const MOST_STEPS: usize = 1 << 13;
const TABLE_ENTRIES: usize = 1 << 24;

/// Some seeds, with what they cost and earn. They are places, but on a board they are slots, and where a knapsack only
/// chooses districts they are the one district.
#[derive(Clone, Default)]
pub(super) struct Offer {
    pub seeds: Vec<u32>,
    pub cost: f64,
    pub earned: f64,
}

/// Offers of which each costs more and earns more than the one before.
#[derive(Clone, Default)]
pub(super) struct Menu(pub Vec<Offer>);

impl Menu {
    /// Adds an offer, unless one that costs no more earns as much.
    pub fn consider(&mut self, cost: f64, earned: f64, seeds: impl FnOnce() -> Vec<u32>) {
        let no_dearer = &self.0[..self.0.partition_point(|offer| offer.cost <= cost)];
        if earned <= no_dearer.last().map_or(0.0, |offer| offer.earned) {
            return;
        }
        self.0.retain(|offer| offer.cost < cost || offer.earned > earned);
        let position = self.0.partition_point(|offer| offer.cost < cost);
        self.0.insert(position, Offer { seeds: seeds(), cost, earned });
    }

    /// Considers every offer of another menu.
    pub fn merge(&mut self, other: Self) {
        for Offer { seeds, cost, earned } in other.0 {
            self.consider(cost, earned, || seeds);
        }
    }

    /// The most by which an offer's earnings pass its cost at this price.
    pub fn surplus(&self, price: f64) -> f64 {
        self.0.iter().map(|offer| offer.earned - price * offer.cost).fold(0.0, f64::max)
    }
}

/// The best choice from the menus so far whose cost falls in one step.
#[derive(Clone, Copy)]
pub(super) struct Best {
    pub cost: f64,
    pub earned: f64,
}

/// How that came about at one menu.
#[derive(Clone, Copy)]
struct Choice {
    offer: u16,
    from_step: u16,
}

pub(super) struct Knapsack {
    menus: Vec<Menu>,
    best: Vec<Option<Best>>,
    /// For each menu and step, unless it took no offer.
    choices: Vec<Vec<Option<Choice>>>,
}

impl Knapsack {
    /// It is exact if every cost is a multiple of `granularity`, and the room holds few enough of those.
    pub fn new(menus: Vec<Menu>, remaining: f64, granularity: Option<f64>) -> Self {
        let most_steps = (TABLE_ENTRIES / menus.len().max(1)).clamp(1, MOST_STEPS);
        let step = (remaining / most_steps as f64).max(granularity.unwrap_or(f64::MIN_POSITIVE));
        let step_of = |cost: f64| ((cost / step).round() as usize).min(most_steps);
        let mut best = vec![None; step_of(remaining) + 1];
        best[0] = Some(Best { cost: 0.0, earned: 0.0 });
        let mut choices = Vec::new();
        // Dynamic programming, a menu at a time. Each step of cost keeps the choice that earns most, with its exact
        // cost, so the rounding to steps can lose a good choice but never lets one pass the room.
        for menu in &menus {
            let mut next = best.clone();
            let mut chosen = vec![None; best.len()];
            for (from_step, from) in (0..).zip(&best) {
                let Some(from) = from else { continue };
                for (index, offer) in
                    (0..u16::MAX).zip(&menu.0).take_while(|(_, offer)| fits(from.cost + offer.cost, remaining))
                {
                    let with = Best { cost: from.cost + offer.cost, earned: from.earned + offer.earned };
                    let to = step_of(with.cost).min(best.len() - 1);
                    if next[to].is_none_or(|other: Best| with.earned > other.earned) {
                        next[to] = Some(with);
                        chosen[to] = Some(Choice { offer: index, from_step });
                    }
                }
            }
            best = next;
            choices.push(chosen);
        }
        Self { menus, best, choices }
    }

    /// The best seeds within a budget, the kept ones first.
    pub fn seeds(&self, problem: Problem, budget: f64) -> Vec<u32> {
        let mut seeds = [problem.kept(), &self.chosen_within(budget - problem.kept_cost())].concat();
        // The knapsack forgives rounding on its own sum, which is another.
        while !fits(problem.constraints.total_cost(&seeds), budget) && seeds.len() > problem.kept().len() {
            seeds.pop();
        }
        seeds
    }

    /// The cheapest choice that earns more than this.
    pub fn cheapest_above(&self, need: f64) -> Option<Best> {
        self.best.iter().flatten().find(|best| best.earned > need).copied()
    }

    /// The entries of its table.
    pub fn size(&self) -> usize {
        self.menus.len() * self.best.len()
    }

    /// The seeds of [`Knapsack::offers_within`], each once.
    pub fn chosen_within(&self, remaining: f64) -> Vec<u32> {
        let mut seen = HashSet::new();
        self.offers_within(remaining)
            .iter()
            .flat_map(|offer| &offer.seeds)
            .copied()
            .filter(|&seed| seen.insert(seed))
            .collect()
    }

    /// The cheapest of the best choices within this room, with the offers that earn most for their cost first.
    pub fn offers_within(&self, remaining: f64) -> Vec<&Offer> {
        let fitting = self
            .best
            .iter()
            .enumerate()
            .filter_map(|(step, best)| Some((step, best.filter(|best| fits(best.cost, remaining))?)));
        let Some((mut step, _)) = fitting.rev().max_by(|(_, a), (_, b)| a.earned.total_cmp(&b.earned)) else {
            return Vec::new();
        };
        // Back through the menus, from the step at which the best choice ended.
        let mut offers = Vec::new();
        for (menu, chosen) in self.menus.iter().zip(&self.choices).rev() {
            if let Some(choice) = chosen[step] {
                offers.push(&menu.0[choice.offer as usize]);
                step = choice.from_step as usize;
            }
        }
        let value = |offer: &Offer| offer.earned / offer.cost;
        offers.sort_by(|a, b| value(b).total_cmp(&value(a)));
        offers
    }
}
