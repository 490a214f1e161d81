//! A start by decomposition: find each region's best seeds for each cost, and then choose regions by a knapsack.
//!
//! For seats the regions are the districts. Otherwise a region is a promising user and those whom it lifts much. This
//! finds the seeds that pay only together, such as five in one clique, which greedy and swaps pass over one by one.

use std::cmp::Reverse;

use fjvote_graph::Cancelled;

use crate::auto::greedy;
use crate::auto::knapsack::{self, Item};
use crate::auto::trial::Trial;

/// Greedy runs in each region once at each of these smoothings.
const SMOOTHINGS: [f64; 2] = [0.9, 0.1];

/// A region is searched while it could pay at this share of the price. A knapsack's last items gain less than that.
const PRICE_SHARE: f64 = 0.8;

/// The regions that are searched could fill the budget at least this often.
const BUDGETS_OFFERED: f64 = 3.0;

struct Region {
    /// Set if it is a district. Only that district's seats then count.
    district: Option<u32>,
    /// The shortlisted users who can earn there.
    users: Vec<u32>,
    /// All that there is to gain.
    at_stake: f64,
}

/// Adds seeds to a trial that has none, and returns them. The most promising regions are searched until `work` entries are read.
pub(super) fn run(trial: &mut Trial, work: f64) -> Result<Vec<u32>, Cancelled> {
    trial.smoothing = SMOOTHINGS[0];
    let has_districts = !trial.approximations[0].surrogate.districts.is_empty();
    let regions = if has_districts { districts(trial) } else { neighbourhoods(trial) };
    let price = price(trial, &regions);

    let (budget, limit) = (trial.spending.remaining(), trial.work + work);
    let (mut classes, mut cost_of_all) = (Vec::new(), 0.0);
    for region in &regions {
        // Once the work is spent, it goes on only until the knapsack has a choice.
        if trial.work > limit && cost_of_all >= BUDGETS_OFFERED * budget {
            break;
        }
        let mut items = Vec::new();
        for smoothing in SMOOTHINGS {
            items.extend(search(trial, region, smoothing, price)?);
        }
        cost_of_all += items.iter().map(|item| item.cost).fold(budget, f64::min);
        classes.push(items);
    }

    for &place in knapsack::solve(&classes, budget, trial.constraints.granularity).iter().flat_map(|item| &item.seeds) {
        if trial.may_add(place) {
            let addition = trial.measure(place, None)?;
            trial.make(addition);
        }
    }
    // A seed can serve two regions, and then part of the budget is left.
    greedy::fill(trial, SMOOTHINGS[1])?;
    Ok(trial.chosen.clone())
}

/// The districts, the most promising first. Their users are all who lift their voters, wherever they live.
fn districts(trial: &mut Trial) -> Vec<Region> {
    let (shortlist, surrogate) = (trial.shortlist, &trial.approximations[0].surrogate);
    let region = |number: usize| Region {
        district: Some(number as u32),
        users: Vec::new(),
        at_stake: trial.mean(|scenario| trial.approximations[scenario].surrogate.districts[number].seats()),
    };
    let mut regions: Vec<Region> = (0..surrogate.districts.len()).map(region).collect();
    for &place in &shortlist.places {
        for &(lifted, _) in shortlist.columns(place).iter().flat_map(|column| &column.entries) {
            let users = &mut regions[surrogate.district_of[lifted as usize] as usize].users;
            if users.last() != Some(&place) {
                users.push(place);
            }
        }
    }
    let with_best_user =
        |region: Region| Some((trial.estimates(&region.users, region.district).into_iter().max()?, region));
    let mut ranked: Vec<_> =
        regions.into_iter().filter_map(with_best_user).filter(|(best, _)| best.key > 0.0).collect();
    ranked.sort_by_key(|&(best, _)| Reverse(best));
    ranked.into_iter().map(|(_, region)| region).collect()
}

/// By falling estimate, each user who is in no region yet starts one. The others of its column who are in none
/// vote there, and all of them may be its seeds.
fn neighbourhoods(trial: &mut Trial) -> Vec<Region> {
    let shortlist = trial.shortlist;
    let mut ranked = trial.estimates(&shortlist.places, None);
    ranked.sort_unstable_by_key(|&user| Reverse(user));
    let mut is_taken = trial.constraints.mask(&[]);
    let mut regions = Vec::new();
    for user in ranked {
        if is_taken[user.place as usize] {
            continue;
        }
        let mut region = Region { district: None, users: Vec::new(), at_stake: 0.0 };
        for &(place, _) in &shortlist.columns(user.place)[0].entries {
            if !std::mem::replace(&mut is_taken[place as usize], true) {
                region.at_stake +=
                    trial.mean(|scenario| trial.approximations[scenario].surrogate.voters.at_stake(place));
            }
            region.users.extend(shortlist.position(place).map(|_| place));
        }
        regions.push(region);
    }
    regions
}

/// The gain for its cost at which the budget runs out, if it goes to each region's best single seed. Regions hardly
/// overlap, so a region's seeds are of use only if they gain about this much.
fn price(trial: &mut Trial, regions: &[Region]) -> f64 {
    trial.smoothing = 0.0;
    let best_user = |region: &Region| trial.estimates(&region.users, region.district).into_iter().max();
    let mut singles: Vec<_> = regions.iter().filter_map(best_user).collect();
    singles.sort_unstable_by_key(|&user| Reverse(user));
    let mut remaining = trial.spending.remaining();
    let last = singles.iter().find(|user| {
        remaining -= trial.constraints.cost(user.place);
        remaining < 0.0
    });
    last.map_or(0.0, |last| PRICE_SHARE * last.key)
}

/// Greedy within one region. Each of its prefixes that gains more than the one before is an item for the knapsack.
fn search(trial: &mut Trial, region: &Region, smoothing: f64, price: f64) -> Result<Vec<Item>, Cancelled> {
    let mut items = Vec::new();
    // What the seeds so far gain, and the most by which an item's gain has passed its cost at the price.
    let (mut gain, mut surplus) = (0.0f64, 0.0f64);
    trial.smoothing = smoothing;
    while let Some(addition) = greedy::best_addition(trial, &region.users, region.district, 0.0)? {
        let more = trial.gain_of(&addition, region.district, 0.0);
        trial.make(addition);
        if more > 0.0 {
            // What the seeds gain beyond the region is another region's to offer.
            gain = (gain + more).min(region.at_stake);
            let seeds = needed_seeds(trial, region)?;
            let cost = trial.constraints.total_cost(&seeds);
            surplus = surplus.max(gain - price * cost);
            items.push(Item { seeds, cost, gain });
        }
        // Further seeds are of no use if not even all that is at stake would beat that surplus.
        if gain >= region.at_stake || region.at_stake - price * trial.constraints.total_cost(&trial.chosen) <= surplus {
            break;
        }
    }
    trial.undo_to(0);
    Ok(items)
}

/// The chosen seeds, without those that later ones have made needless for a district's seats.
fn needed_seeds(trial: &mut Trial, region: &Region) -> Result<Vec<u32>, Cancelled> {
    let before = trial.moves_made();
    if region.district.is_some() {
        for seed in trial.chosen.clone().into_iter().rev().skip(1) {
            let removal = trial.measure(seed, region.district)?;
            if trial.gain_of(&removal, region.district, 0.0) >= 0.0 {
                trial.make(removal);
            }
        }
    }
    let seeds = trial.chosen.clone();
    trial.undo_to(before);
    Ok(seeds)
}
