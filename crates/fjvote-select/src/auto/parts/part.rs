//! One small part: its best seeds for each cost, by a beam search on exact sweeps. A wide enough beam tries every set.

use std::collections::BTreeSet;
use std::ops::Range;

use fjvote_graph::Cancelled;
use fjvote_voting::blocks::Total;

use crate::auto::effort::{CREDIT, PART_SET_COST, PART_STEP_COST, PART_USER_COST};
use crate::auto::parts::knapsack::Menu;
use crate::objective::thresholds::Thresholds;
use crate::problem::constraints::{NEXT_TO_NOTHING, Purse};
use crate::problem::prepared::Problem;
use crate::question::fits;

pub(super) struct Part {
    pub places: Vec<u32>,
    /// All that its users could earn.
    pub at_stake: f64,
    pub menu: Menu,
    /// Whether the last search tried every set that could matter.
    pub is_solved: bool,
    /// Its users who may be chosen.
    open: Vec<u32>,
    /// The work of judging one seed set.
    set_work: f64,
}

/// What a search of the parts is for.
#[derive(Clone, Copy)]
pub(super) struct Aim<'a> {
    pub problem: Problem<'a>,
    pub thresholds: &'a Thresholds<'a>,
    pub purse: Purse,
    /// Seeds elsewhere earn at least about this much for their cost.
    pub price: f64,
}

#[derive(Clone, Copy, Default)]
struct Earned {
    rewards: f64,
    progress: f64,
}

impl Total for Earned {
    fn add(&mut self, next: Self) {
        self.rewards += next.rewards;
        self.progress += next.progress;
    }
}

impl Part {
    pub fn new(aim: Aim, places: Vec<u32>) -> Self {
        let Problem { model, constraints, baseline } = aim.problem;
        let gaps =
            places.iter().flat_map(|&place| aim.thresholds.gaps(place as usize, baseline.opinions[place as usize]));
        let may_add = |place: &u32| constraints.may_add(*place, aim.purse) && !baseline.seeds.contains(place);
        let step: usize = places.iter().map(|&place| 1 + model.layout().row(place as usize).0.len()).sum();
        Self {
            at_stake: gaps.filter(|gap| gap.is_open()).map(|gap| gap.reward).sum(),
            menu: Menu::default(),
            is_solved: false,
            open: places.iter().copied().filter(may_add).collect(),
            set_work: PART_SET_COST
                + (step as f64 + PART_STEP_COST) * model.target.horizon as f64
                + PART_USER_COST * places.len() as f64,
            places,
        }
    }

    /// Whether seeds of this cost could beat the menu, at the price of seeds elsewhere. One seed's worth is forgiven,
    /// since the last of a budget may have no better use.
    fn could_gain(&self, price: f64, cost: f64) -> bool {
        self.at_stake - price * (cost - 1.0).max(0.0) > self.menu.surplus(price)
    }

    /// Adds a seed at a time to the `width` most promising sets, until it has done `work`. Returns the work done.
    pub fn search(&mut self, aim: Aim, width: usize, work: f64) -> Result<f64, Cancelled> {
        let Problem { model, constraints, baseline } = aim.problem;
        let (target, places) = model.target.part(&self.places, baseline);
        let local = |place: &u32| places.iter().position(|other| other == place).map(|local| local as u32);
        let kept: Vec<u32> =
            self.places.iter().filter(|place| baseline.seeds.contains(place)).filter_map(local).collect();
        let open: Vec<u32> = self.open.iter().filter_map(local).collect();
        let global = |set: &[u32]| set.iter().map(|&local| places[local as usize]).collect::<Vec<u32>>();
        let unseeded = target.opinions(&kept)?;
        let count = |block: Range<usize>, opinions: &[f64]| {
            let mut earned = Earned::default();
            for ((&place, unseeded), opinion) in places[block.clone()].iter().zip(&unseeded[block]).zip(opinions) {
                // What is heard from outside is only approximate, so it is the lift that is taken over.
                let before = baseline.opinions[place as usize];
                let after = opinion + (before - unseeded);
                earned.rewards += aim.thresholds.earned_at(place as usize, before, after);
                earned.progress += aim.thresholds.progress(place as usize, before, after);
            }
            earned
        };

        let mut beam: Vec<Vec<u32>> = vec![Vec::new()];
        let mut done = 0.0;
        self.is_solved = true;
        while !beam.is_empty() {
            let mut sets = BTreeSet::new();
            for set in &beam {
                for &user in open.iter().filter(|user| !set.contains(user)) {
                    let mut larger = [&set[..], &[user]].concat();
                    larger.sort_unstable();
                    sets.insert(larger);
                }
            }
            let cost = |set: &[u32]| set.iter().map(|&local| constraints.cost(places[local as usize])).sum::<f64>();
            sets.retain(|set| {
                fits(aim.purse.spent + cost(set), aim.purse.budget) && self.could_gain(aim.price, cost(set))
            });
            done += sets.len() as f64 * self.set_work;
            if done > work {
                self.is_solved = false;
                break;
            }
            let lanes: Vec<Vec<u32>> = sets.iter().map(|set| [&kept[..], set].concat()).collect();
            let mut judged: Vec<(Vec<u32>, Earned)> =
                sets.into_iter().zip(target.measure(&lanes, Earned::default(), count)?).collect();
            for (set, earned) in &judged {
                self.menu.consider(cost(set), earned.rewards, || global(set));
            }
            // A set that earns all there is cannot be bettered by more seeds.
            let all = self.menu.0.last().filter(|offer| fits(self.at_stake, offer.earned)).map(|offer| offer.cost);
            let cheapest = self.open.iter().map(|&place| constraints.cost(place)).fold(f64::INFINITY, f64::min);
            judged.retain(|(set, _)| all.is_none_or(|all| cost(set) + cheapest < all));
            let promise = |(set, earned): &(Vec<u32>, Earned)| {
                (earned.rewards + CREDIT * earned.progress) / cost(set).max(NEXT_TO_NOTHING)
            };
            judged.sort_by(|a, b| promise(b).total_cmp(&promise(a)));
            self.is_solved &= judged.len() <= width;
            beam = judged.into_iter().take(width).map(|(set, _)| set).collect();
        }
        Ok(done.min(work))
    }
}
