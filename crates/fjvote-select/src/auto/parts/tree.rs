//! A part in which everybody hears one other at most: a chain, a star, a cascade of reposts. There a user's lift comes from
//! the nearest seed upstream alone, so at a given price for seeds the best set follows by dynamic programming.
//! Exchanges do badly here, since a better set often has every seed a little further along.

use std::collections::BTreeMap;

use crate::auto::knapsack::Menu;
use crate::auto::tuning::{EXACT_OFFERS, MOST_TREE_ENTRIES, MOST_TREE_PRICES, TREE_ENTRY_COST, TREE_PRICE_STEP};
use crate::objective::thresholds::Thresholds;
use crate::problem::constraints::{NEXT_TO_NOTHING, Spending};
use crate::problem::prepared::Problem;
use crate::question::fits;

/// Until a first seed pays, each price is this share of the one before.
const FIRST_PRICE_STEP: f64 = 0.5;

struct Node {
    place: u32,
    parent: Option<Parent>,
    /// None if it may not be chosen.
    cost: Option<f64>,
    /// What it earns if the nearest seed is 0, 1, 2, ... steps upstream. The last entry, 0, is for none within reach.
    gains: Vec<f64>,
}

/// The user whom a node hears.
#[derive(Clone, Copy)]
struct Parent {
    /// Among the nodes. It is before the listener's.
    position: usize,
    /// A(listener, parent).
    pull: f64,
}

/// Where a user stands toward the nearest seed upstream.
#[derive(Clone, Copy)]
struct Nearest {
    /// The entry of the user's gains that applies.
    distance: usize,
    /// That seed's position among the zones, if there is one.
    zone: Option<usize>,
}

pub(super) struct Tree {
    nodes: Vec<Node>,
}

/// A seed, with what those earn who have no nearer one.
struct Zone {
    place: u32,
    cost: f64,
    earned: f64,
}

impl Tree {
    /// None unless these places are a tree whose table fits, and seeds are fully stubborn.
    /// Each user is taken to hear only its strongest influencer.
    pub fn new(problem: Problem, thresholds: &Thresholds, spending: Spending, places: &[u32]) -> Option<Self> {
        let Problem { model, constraints, baseline } = problem;
        let target = &model.target;
        if !target.has_fully_stubborn_seeds() || places.len() * baseline.trajectory.depth() > MOST_TREE_ENTRIES {
            return None;
        }
        let mut listeners: BTreeMap<Option<u32>, Vec<(u32, f64)>> = BTreeMap::new();
        for &place in places {
            let (sources, weights) = target.layout.row(place as usize);
            let strongest = sources.iter().zip(weights).max_by(|(_, a), (_, b)| a.total_cmp(b));
            let open =
                if baseline.seeds.contains(&place) { 0.0 } else { 1.0 - target.placed.stubbornness[place as usize] };
            let pull = strongest.map_or(0.0, |(_, weight)| open * weight);
            let source = strongest.map(|(&source, _)| source).filter(|_| pull > 0.0);
            listeners.entry(source).or_default().push((place, pull));
        }
        // Breadth first from those who hear nobody. A cycle is never reached.
        let node = |place: u32, parent| {
            let may_add = constraints.may_add(place, spending) && !baseline.seeds.contains(&place);
            Node { place, parent, cost: may_add.then(|| constraints.cost(place)), gains: Vec::new() }
        };
        let mut nodes: Vec<Node> = listeners.remove(&None)?.into_iter().map(|(place, _)| node(place, None)).collect();
        let mut done = 0;
        while let Some(speaker) = nodes.get(done).map(|node| node.place) {
            let children = listeners.remove(&Some(speaker)).unwrap_or_default();
            nodes.extend(children.into_iter().map(|(place, pull)| node(place, Some(Parent { position: done, pull }))));
            done += 1;
        }
        if nodes.len() < places.len() {
            return None;
        }

        // A seed d steps upstream closes the deficit that it had d steps before the horizon, times the pulls on the way.
        let deficits: Vec<Vec<f32>> = nodes.iter().map(|node| target.direct_lifts(baseline, node.place)).collect();
        for position in 0..nodes.len() {
            let place = nodes[position].place as usize;
            let before = baseline.opinions[place];
            let mut gains = vec![thresholds.earned_at(place, before, target.side().goal())];
            let mut reached = 1.0;
            let mut upstream = nodes[position].parent;
            while let Some(Parent { position: seed, pull }) = upstream
                && let Some(&deficit) = deficits[seed].get(gains.len())
            {
                reached *= pull;
                gains.push(thresholds.earned_at(place, before, target.lifted(before, reached * f64::from(deficit))));
                upstream = nodes[seed].parent;
            }
            gains.push(0.0);
            nodes[position].gains = gains;
        }
        Some(Self { nodes })
    }

    /// Adds the best seeds at lower and lower prices, until they cost more than the budget holds or the `work` is done.
    /// Returns the work done.
    pub fn fill(&self, menu: &mut Menu, spending: Spending, work: f64) -> f64 {
        let cheapest = self.nodes.iter().filter_map(|node| node.cost).fold(f64::INFINITY, f64::min);
        let all: f64 = self.nodes.iter().map(|node| node.gains[0]).sum();
        let entries: usize = self.nodes.iter().map(|node| node.gains.len()).sum();
        let mut price = all / cheapest.max(NEXT_TO_NOTHING);
        let mut done = 0.0;
        for _ in 0..MOST_TREE_PRICES {
            let mut zones = self.best_at(price);
            done += TREE_ENTRY_COST * entries as f64;
            // Between two prices lie the sets that lack the weakest of these seeds.
            let value = |zone: &Zone| zone.earned / zone.cost.max(NEXT_TO_NOTHING);
            zones.sort_by(|a, b| value(b).total_cmp(&value(a)));
            let mut cost = 0.0;
            let mut earned = 0.0;
            for (position, zone) in zones.iter().enumerate() {
                cost += zone.cost;
                earned += zone.earned;
                if !fits(spending.spent + cost, spending.budget) {
                    return done;
                }
                if position.is_multiple_of(1 + position / EXACT_OFFERS) || position + 1 == zones.len() {
                    menu.consider(cost, earned, || zones[..=position].iter().map(|zone| zone.place).collect());
                }
            }
            if fits(all, earned) || done > work {
                break;
            }
            price *= if zones.is_empty() { FIRST_PRICE_STEP } else { TREE_PRICE_STEP };
        }
        done
    }

    /// The seeds whose earnings pass their cost at this price by most.
    fn best_at(&self, price: f64) -> Vec<Zone> {
        // For each distance to the nearest seed, the most that a user and all downstream of it can make.
        let mut values: Vec<Vec<f64>> = self.nodes.iter().map(|node| node.gains.clone()).collect();
        let as_seed =
            |node: &Node, values: &[f64]| node.cost.map_or(f64::NEG_INFINITY, |cost| values[0] - price * cost);
        // From the leaves up, each user adds to its parent the better of being a seed and being one step further from
        // one.
        for (position, node) in self.nodes.iter().enumerate().rev() {
            let Some(Parent { position: parent, .. }) = node.parent else { continue };
            let (upstream, own) = values.split_at_mut(position);
            let seeded = as_seed(node, &own[0]);
            for (distance, value) in upstream[parent].iter_mut().enumerate() {
                *value += own[0][self.distance_below(position, distance)].max(seeded);
            }
        }
        // And down again, where each user now knows its distance and its zone.
        let mut zones: Vec<Zone> = Vec::new();
        let mut nearest: Vec<Nearest> = Vec::with_capacity(self.nodes.len());
        for (position, node) in self.nodes.iter().enumerate() {
            let Nearest { mut distance, mut zone } = match node.parent.map(|parent| nearest[parent.position]) {
                Some(above) => Nearest { distance: self.distance_below(position, above.distance), zone: above.zone },
                None => Nearest { distance: node.gains.len() - 1, zone: None },
            };
            if let Some(cost) = node.cost.filter(|_| as_seed(node, &values[position]) > values[position][distance]) {
                distance = 0;
                zone = Some(zones.len());
                zones.push(Zone { place: node.place, cost, earned: 0.0 });
            }
            if let Some(zone) = zone {
                zones[zone].earned += node.gains[distance];
            }
            nearest.push(Nearest { distance, zone });
        }
        zones
    }

    /// A user's entry in its gains, if its parent's is `distance`.
    fn distance_below(&self, position: usize, distance: usize) -> usize {
        (distance + 1).min(self.nodes[position].gains.len() - 1)
    }
}

#[cfg(test)]
mod tests {
    use fjvote_graph::{Campaign, Election, Influence, Silent, Users};
    use rand::{RngExt, SeedableRng};
    use rand_pcg::Pcg64Dxsm;

    use super::*;
    use crate::contest::Contest;
    use crate::objective::criterion::Criterion;
    use crate::objective::goal::Goal;
    use crate::question::Question;

    const USERS: u32 = 10;

    fn random_tree(case: u64) -> Election {
        let mut rng = Pcg64Dxsm::seed_from_u64(case);
        let edges: Vec<_> = (1..USERS).map(|to| (rng.random_range(to.saturating_sub(3)..to), to, 1.0)).collect();
        let influence = Influence::from_edges(USERS as usize, edges).unwrap();
        let mut values = |most: f64| (0..USERS).map(|_| most * rng.random::<f64>()).collect::<Vec<f64>>();
        let ours = Campaign::new("us", influence.clone(), values(0.6), values(0.5)).unwrap();
        let theirs = Campaign::new("them", influence, values(1.0), values(0.5)).unwrap();
        Election::new(Users::numbered(USERS as usize).unwrap(), vec![ours, theirs]).unwrap()
    }

    #[test]
    fn no_set_does_better_at_any_price() {
        for case in 0..30 {
            let election = random_tree(case);
            let costs: Vec<f64> = (0..USERS).map(|user| 1.0 + f64::from(user % 3) / 2.0).collect();
            let question = Question::new(0).with_horizon([1, 2, 9][case as usize % 3]).with_costs(costs);
            let contest = Contest::new(&election, &question, &Silent).unwrap();
            let problem = contest.problem();
            let criterion = Criterion::new(problem, Goal::Gain);
            let start = criterion.start();
            let gain = |seeds: &[u32]| criterion.standing_of(seeds).unwrap().score - start.score;
            let places: Vec<u32> = (0..USERS).collect();
            let spending = problem.constraints.spending(&[], 100.0);
            let tree = Tree::new(problem, &criterion.thresholds(&start, &start), spending, &places).unwrap();
            let subset = |bits: u32| (0..USERS).filter(|place| bits >> place & 1 == 1).collect::<Vec<u32>>();
            let all: Vec<(f64, f64)> = (0..1 << USERS)
                .map(subset)
                .map(|seeds| (gain(&seeds), problem.constraints.total_cost(&seeds)))
                .collect();
            for price in [0.3, 0.9, 1.7, 3.1] {
                let zones = tree.best_at(price);
                let seeds: Vec<u32> = zones.iter().map(|zone| zone.place).collect();
                assert_eq!(zones.iter().map(|zone| zone.earned).sum::<f64>(), gain(&seeds), "case {case}");
                let best = all.iter().map(|(gain, cost)| gain - price * cost).fold(0.0, f64::max);
                let found = gain(&seeds) - price * problem.constraints.total_cost(&seeds);
                assert!(found >= best - 1e-9, "case {case} at {price}: {found} of {best}");
            }
        }
    }
}
