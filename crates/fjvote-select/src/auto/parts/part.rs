//! One small part: its best seeds for each cost, by a beam search on exact sweeps. A wide enough beam tries every set.

use std::collections::BTreeSet;
use std::ops::Range;

use fjvote_dynamics::engine::MAX_LANES;
use fjvote_graph::Cancelled;
use fjvote_voting::blocks::Total;

use crate::auto::knapsack::Menu;
use crate::auto::parts::find::Members;
use crate::auto::parts::tree::Tree;
use crate::auto::tuning::{BEAM_USERS, PART_SET_COST, PART_STEP_COST, PART_USER_COST, PROGRESS_CREDIT, WHOLE_PART};
use crate::objective::thresholds::Thresholds;
use crate::problem::constraints::{NEXT_TO_NOTHING, Spending};
use crate::problem::prepared::Problem;
use crate::problem::target::Target;
use crate::question::fits;

pub(super) struct Part {
    pub places: Vec<u32>,
    /// All that its users could earn, as far as it is of use.
    pub at_stake: f64,
    pub menu: Menu,
    /// Whether a further search could add nothing.
    pub is_solved: bool,
    /// Its users who may be chosen, by falling dual value for their cost.
    open: Vec<u32>,
    is_thin: bool,
    /// The work of judging one seed set.
    set_work: f64,
}

/// How a part is searched.
#[derive(Clone, Copy)]
pub(super) enum Pass {
    /// Its users in order of dual value. That takes a sweep for each seed, where a beam takes one for each seed and user.
    Prefixes,
    /// A seed at a time is added to so many of the most promising sets.
    Beam { width: usize },
}

/// What a search of the parts is for.
#[derive(Clone, Copy)]
pub(in crate::auto) struct Aim<'a> {
    pub problem: Problem<'a>,
    pub thresholds: &'a Thresholds<'a>,
    pub spending: Spending,
    /// Seeds elsewhere earn at least about this much for their cost.
    pub price: f64,
    /// For each place, what its part need earn at most. Earnings then do not add up over all parts, so there is no price.
    pub enough: Option<&'a (dyn Fn(u32) -> f64 + Sync)>,
}

impl<'a> Aim<'a> {
    /// To earn all that the budget can.
    pub fn new(problem: Problem<'a>, thresholds: &'a Thresholds<'a>, budget: f64) -> Self {
        Self {
            problem,
            thresholds,
            spending: problem.constraints.spending(problem.kept(), budget),
            price: 0.0,
            enough: None,
        }
    }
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
    pub fn new(aim: Aim, members: Members, duals: &[f32]) -> Self {
        let Members { places, is_thin } = members;
        let Problem { model, constraints, baseline } = aim.problem;
        let gaps =
            places.iter().flat_map(|&place| aim.thresholds.gaps(place as usize, baseline.opinions[place as usize]));
        let may_add = |place: &u32| constraints.may_add(*place, aim.spending) && !baseline.seeds.contains(place);
        let mut open: Vec<u32> = places.iter().copied().filter(may_add).collect();
        let appeal = |&place: &u32| constraints.per_cost(duals[place as usize].into(), place);
        open.sort_by(|a, b| appeal(b).total_cmp(&appeal(a)));
        let step: usize = places.iter().map(|&place| 1 + model.layout().row(place as usize).0.len()).sum();
        let all: f64 = gaps.filter(|gap| gap.is_open()).map(|gap| gap.reward).sum();
        Self {
            at_stake: aim.enough.map_or(all, |enough| all.min(enough(places[0]))),
            menu: Menu::default(),
            is_solved: false,
            is_thin,
            open,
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

    /// Whether a set of this cost fits the budget and is worth a sweep.
    fn is_worth_trying(&self, aim: Aim, cost: f64) -> bool {
        fits(aim.spending.spent + cost, aim.spending.budget) && self.could_gain(aim.price, cost)
    }

    /// The cost of the cheapest known set that earns all there is. More seeds cannot better it.
    fn cost_of_all(&self) -> Option<f64> {
        self.menu.0.last().filter(|offer| fits(self.at_stake, offer.earned)).map(|offer| offer.cost)
    }

    /// Does about `work` at most, and returns the work done.
    pub fn search(&mut self, aim: Aim, pass: Pass, work: f64) -> Result<f64, Cancelled> {
        // A small one is solved exactly by a beam.
        if self.is_thin && self.places.len() > WHOLE_PART && matches!(pass, Pass::Prefixes) {
            let tree = Tree::new(aim.problem, aim.thresholds, aim.spending, &self.places);
            self.is_solved = tree.is_some() || self.places.len() > aim.problem.model.limits.part_users;
            if self.is_solved {
                return Ok(tree.map_or(0.0, |tree| tree.fill(&mut self.menu, aim.spending, work)));
            }
        }
        let subnetwork = Subnetwork::new(aim, &self.places)?;
        let open: Vec<u32> = self.open.iter().filter_map(|place| subnetwork.local(*place)).collect();
        match pass {
            Pass::Prefixes => self.try_prefixes(&subnetwork, &open, work),
            Pass::Beam { width } => self.try_beam(&subnetwork, &open, width, work),
        }
    }

    fn try_prefixes(&mut self, subnetwork: &Subnetwork, open: &[u32], work: f64) -> Result<f64, Cancelled> {
        let prefixes = (1..=open.len()).map(|length| &open[..length]);
        let mut prefixes = prefixes.peekable();
        let mut done = 0.0;
        while done < work && self.cost_of_all().is_none() {
            let is_wanted = |set: &&[u32]| self.is_worth_trying(subnetwork.aim, subnetwork.cost(set));
            let sets: Vec<Vec<u32>> =
                std::iter::from_fn(|| prefixes.next_if(is_wanted)).take(MAX_LANES).map(Vec::from).collect();
            if sets.is_empty() {
                break;
            }
            done += sets.len() as f64 * self.set_work;
            self.judge(subnetwork, &sets)?;
        }
        Ok(done)
    }

    fn try_beam(&mut self, subnetwork: &Subnetwork, open: &[u32], width: usize, work: f64) -> Result<f64, Cancelled> {
        let cheapest = open.iter().map(|&user| subnetwork.cost(&[user])).fold(f64::INFINITY, f64::min);
        let mut beam: Vec<Vec<u32>> = vec![Vec::new()];
        let mut done = 0.0;
        // The part is solved if the beam leaves out no user and no set, and the work lasts.
        self.is_solved = open.len() <= BEAM_USERS;
        while !beam.is_empty() {
            let mut sets = BTreeSet::new();
            for set in &beam {
                for &user in open.iter().filter(|user| !set.contains(user)).take(BEAM_USERS) {
                    let mut larger = [&set[..], &[user]].concat();
                    larger.sort_unstable();
                    sets.insert(larger);
                }
            }
            let sets: Vec<Vec<u32>> =
                sets.into_iter().filter(|set| self.is_worth_trying(subnetwork.aim, subnetwork.cost(set))).collect();
            done += sets.len() as f64 * self.set_work;
            if done > work {
                self.is_solved = false;
                break;
            }
            let earnings = self.judge(subnetwork, &sets)?;
            let mut judged: Vec<(Vec<u32>, Earned)> = sets.into_iter().zip(earnings).collect();
            // A set is not worth growing if one more seed makes it as dear as a set that earns all there is.
            judged.retain(|(set, _)| self.cost_of_all().is_none_or(|all| subnetwork.cost(set) + cheapest < all));
            let promise = |(set, earned): &(Vec<u32>, Earned)| {
                (earned.rewards + PROGRESS_CREDIT * earned.progress) / subnetwork.cost(set).max(NEXT_TO_NOTHING)
            };
            judged.sort_by(|a, b| promise(b).total_cmp(&promise(a)));
            self.is_solved &= judged.len() <= width;
            beam = judged.into_iter().take(width).map(|(set, _)| set).collect();
        }
        Ok(done.min(work))
    }

    /// What each of these sets earns. The menu gets those that are worth having.
    fn judge(&mut self, subnetwork: &Subnetwork, sets: &[Vec<u32>]) -> Result<Vec<Earned>, Cancelled> {
        let earnings = subnetwork.earnings(sets)?;
        for (set, earned) in sets.iter().zip(&earnings) {
            let places = || set.iter().map(|&local| subnetwork.places[local as usize]).collect();
            self.menu.consider(subnetwork.cost(set), earned.rewards, places);
        }
        Ok(earnings)
    }
}

/// A part as a network of its own, whose users have *local* numbers.
struct Subnetwork<'a> {
    aim: Aim<'a>,
    target: Target<'a>,
    /// The place of each local user in the whole network.
    places: Vec<u32>,
    kept: Vec<u32>,
    /// The opinions with those seeds alone.
    unseeded: Vec<f64>,
}

impl<'a> Subnetwork<'a> {
    fn new(aim: Aim<'a>, members: &[u32]) -> Result<Self, Cancelled> {
        let Problem { model, baseline, .. } = aim.problem;
        let (target, places) = model.target.part(members, baseline);
        let mut subnetwork = Self { aim, target, places, kept: Vec::new(), unseeded: Vec::new() };
        let kept = members.iter().filter(|place| baseline.seeds.contains(place));
        subnetwork.kept = kept.filter_map(|&place| subnetwork.local(place)).collect();
        subnetwork.unseeded = subnetwork.target.opinions(&subnetwork.kept)?;
        Ok(subnetwork)
    }

    fn local(&self, place: u32) -> Option<u32> {
        self.places.iter().position(|&other| other == place).map(|local| local as u32)
    }

    fn cost(&self, set: &[u32]) -> f64 {
        set.iter().map(|&local| self.aim.problem.constraints.cost(self.places[local as usize])).sum()
    }

    fn earnings(&self, sets: &[Vec<u32>]) -> Result<Vec<Earned>, Cancelled> {
        let Aim { problem, thresholds, .. } = self.aim;
        let count = |block: Range<usize>, opinions: &[f64]| {
            let mut earned = Earned::default();
            for (local, opinion) in block.zip(opinions) {
                let place = self.places[local] as usize;
                // What is heard from outside is only approximate, so it is the lift that is taken over.
                let before = problem.baseline.opinions[place];
                let after = opinion + (before - self.unseeded[local]);
                earned.rewards += thresholds.earned_at(place, before, after);
                earned.progress += thresholds.progress(place, before, after);
            }
            earned
        };
        let lanes: Vec<Vec<u32>> = sets.iter().map(|set| [&self.kept[..], set].concat()).collect();
        self.target.measure(&lanes, Earned::default(), count)
    }
}
