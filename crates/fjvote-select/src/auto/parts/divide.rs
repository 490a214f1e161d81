//! Searching the small parts, and sharing out the budget.

use fjvote_graph::Cancelled;
use rayon::prelude::*;
use tracing::debug;

use crate::auto::knapsack::{Knapsack, Menu};
use crate::auto::parts::find::{Finder, Members};
use crate::auto::parts::part::{Aim, Part, Pass};
use crate::auto::tuning::{self, LARGEST_PART_BATCH, PART_BATCH};
use crate::problem::constraints::Length;
use crate::problem::prepared::Problem;

/// The best seeds of each small part, for each cost.
pub(in crate::auto) struct Division<'a> {
    aim: Aim<'a>,
    parts: Vec<Part>,
}

/// The best way to combine those with seeds elsewhere, for each budget.
pub(in crate::auto) struct Allocation<'a> {
    problem: Problem<'a>,
    knapsack: Knapsack,
}

/// A part's offer that earns most for its cost.
struct Bargain {
    per_cost: f64,
    cost: f64,
}

impl<'a> Division<'a> {
    /// Searches the parts whose users have the most dual value, in this much work. None if few of the best `seeds` known,
    /// and of the users with the most dual value, are in such parts.
    pub fn new(aim: Aim<'a>, seeds: &[u32], duals: &[f32], work: f64) -> Result<Option<Self>, Cancelled> {
        let Aim { problem, spending, .. } = aim;
        let constraints = problem.constraints;
        let listed = |spare: usize| {
            let length = Length { cost: tuning::PROSPECTS_FOR_A_SEED * spending.remaining(), spare };
            constraints
                .shortlist(spending, length, |place| duals[place as usize].into())
                .into_iter()
                .map(|entry| entry.place)
        };
        let mut finder = Finder::new(problem);
        let mut found: Vec<Members> =
            seeds.iter().copied().chain(listed(0)).filter_map(|place| finder.part_of(place)).collect();
        let in_parts = seeds.iter().copied().chain(listed(0)).filter(|&place| finder.has_given(place)).count();
        if found.is_empty() || (in_parts as f64) < tuning::PARTS_THAT_MATTER * (seeds.len() + listed(0).count()) as f64
        {
            return Ok(None);
        }
        let _stage = tracing::info_span!("searching separate parts").entered();
        found.extend(listed(tuning::PART_USERS_LISTED).filter_map(|place| finder.part_of(place)));
        let part = |members| Part::new(aim, members, duals);
        let mut parts: Vec<Part> = found.into_iter().map(part).collect();
        // Where the proof has given up on a part, it gives no dual value, and yet much may be at stake.
        let others = 0..problem.model.layout().len().min(tuning::PART_USERS_LISTED) as u32;
        let mut uncredited: Vec<Part> = others.filter_map(|place| finder.part_of(place)).map(part).collect();
        uncredited.retain(|part| part.at_stake > 0.0);
        uncredited.sort_by(|a, b| b.at_stake.total_cmp(&a.at_stake));
        parts.extend(uncredited);
        let mut division = Self { aim, parts };
        division.search(work)?;
        division.parts.retain(|part| !part.menu.0.is_empty());
        let solved = division.parts.iter().filter(|part| part.is_solved).count();
        debug!(
            parts = division.parts.len(),
            solved, "auto searched small parts on their own, since little influence joins them"
        );
        Ok(Some(division))
    }

    /// First by dual value and then with wider and wider beams, as long as the work lasts.
    fn search(&mut self, mut work: f64) -> Result<(), Cancelled> {
        let most_for_one = tuning::PART_SHARE * work;
        for pass in [Pass::Prefixes].into_iter().chain(tuning::BEAM_WIDTHS.map(|width| Pass::Beam { width })) {
            let mut start = 0;
            while start < self.parts.len() && work > 0.0 {
                // The batches grow, since the price changes less and less.
                let end = (start + PART_BATCH.max(start / 2).min(LARGEST_PART_BATCH)).min(self.parts.len());
                let aim = self.aim;
                let allowed = most_for_one.min(work / 2.0);
                let unsolved = self.parts[start..end].par_iter_mut().filter(|part| !part.is_solved);
                let done: Vec<f64> = unsolved.map(|part| part.search(aim, pass, allowed)).collect::<Result<_, _>>()?;
                work -= done.iter().sum::<f64>();
                if aim.enough.is_none() {
                    self.aim.price = self.price();
                }
                start = end;
            }
        }
        Ok(())
    }

    /// What the budget's last seeds earn for their cost, if it goes to each part's best bargain, best first.
    fn price(&self) -> f64 {
        let bargain = |part: &Part| {
            let offers =
                part.menu.0.iter().map(|offer| Bargain { per_cost: offer.earned / offer.cost, cost: offer.cost });
            offers.max_by(|a, b| a.per_cost.total_cmp(&b.per_cost))
        };
        let mut bargains: Vec<Bargain> = self.parts.iter().filter_map(bargain).collect();
        bargains.sort_by(|a, b| b.per_cost.total_cmp(&a.per_cost));
        let mut remaining = self.aim.spending.remaining();
        let last = bargains.into_iter().find(|bargain| {
            remaining -= bargain.cost;
            remaining < 0.0
        });
        last.map_or(0.0, |last| tuning::PRICE_SHARE * last.per_cost)
    }

    /// The places that it has searched.
    pub fn places(&self) -> impl Iterator<Item = u32> {
        self.parts.iter().flat_map(|part| &part.places).copied()
    }

    /// Each part's places, with its menu.
    pub fn menus(&self) -> impl Iterator<Item = (&[u32], &Menu)> {
        self.parts.iter().map(|part| (&part.places[..], &part.menu))
    }

    /// Lets the knapsack choose among the parts' seeds and the prefixes of each of these lists of other seeds.
    pub fn allocate(&self, others: &[Vec<u32>]) -> Result<Allocation<'a>, Cancelled> {
        let Aim { problem, thresholds, spending, .. } = self.aim;
        let before = &problem.baseline.opinions;
        let most =
            (problem.affordable_sets() as usize).clamp(*tuning::REST_PREFIXES.start(), *tuning::REST_PREFIXES.end());
        let mut rest = Menu::default();
        for seeds in others.iter().filter(|seeds| !seeds.is_empty()) {
            let lengths: Vec<usize> = (1..=seeds.len()).rev().step_by(seeds.len().div_ceil(most)).collect();
            let sets: Vec<Vec<u32>> =
                lengths.iter().map(|&length| [problem.kept(), &seeds[..length]].concat()).collect();
            let earnings = problem.model.target.measure(&sets, 0.0, |places, after| {
                places.zip(after).map(|(place, &after)| thresholds.earned_at(place, before[place], after)).sum()
            })?;
            for (length, earned) in lengths.into_iter().zip(earnings) {
                rest.consider(problem.constraints.total_cost(&seeds[..length]), earned, || seeds[..length].to_vec());
            }
        }
        let menus = self.parts.iter().map(|part| part.menu.clone()).chain([rest]).collect();
        Ok(Allocation {
            problem,
            knapsack: Knapsack::new(menus, spending.remaining(), problem.constraints.granularity),
        })
    }
}

impl Allocation<'_> {
    /// The best seeds within a budget, the kept ones first.
    pub fn seeds(&self, budget: f64) -> Vec<u32> {
        self.knapsack.seeds(self.problem, budget)
    }
}
