//! The multiple-choice knapsack, by dynamic programming: at most one item from each class, for the most gain within a
//! capacity.

use crate::question::fits;

/// Costs are told apart in this many steps at most, and in fewer if the table would have more than `TABLE_ENTRIES`.
const MOST_STEPS: usize = 1 << 11;
const TABLE_ENTRIES: usize = 1 << 23;

/// Some seeds, with what they cost and gain together.
pub(super) struct Item {
    pub seeds: Vec<u32>,
    pub cost: f64,
    pub gain: f64,
}

/// The best choice from the classes so far whose cost falls in one step.
#[derive(Clone, Copy)]
struct Packing {
    cost: f64,
    gain: f64,
}

/// The item that a packing took from one class, and the step at which it was before.
#[derive(Clone, Copy)]
struct Choice {
    item: u32,
    from_step: u32,
}

/// The cheapest of the best choices, with the items that gain most for their cost first. It is exact if every cost is a
/// multiple of `granularity`, and the capacity holds few enough of those.
pub(super) fn solve(classes: &[Vec<Item>], capacity: f64, granularity: Option<f64>) -> Vec<&Item> {
    let most_steps = (TABLE_ENTRIES / classes.len().max(1)).clamp(1, MOST_STEPS);
    let step = (capacity / most_steps as f64).max(granularity.unwrap_or(f64::MIN_POSITIVE));
    let last_step = (capacity / step).round() as usize;
    let mut best: Vec<Option<Packing>> = vec![None; last_step + 1];
    best[0] = Some(Packing { cost: 0.0, gain: 0.0 });

    // Each step keeps the packing that gains most, with its exact cost. So rounding to steps can lose a good packing,
    // but never lets one pass the capacity.
    let mut choices = Vec::new();
    for class in classes {
        let before = best.clone();
        let mut chosen = vec![None; best.len()];
        for (from_step, from) in (0..).zip(before).filter_map(|(step, from)| Some((step, from?))) {
            for (item, Item { cost, gain, .. }) in (0..).zip(class) {
                let with = Packing { cost: from.cost + cost, gain: from.gain + gain };
                // Step 0 is for free packings alone, so that an item which takes the whole capacity can still be added.
                let to = ((with.cost / step).round() as usize).max(usize::from(with.cost > 0.0)).min(last_step);
                if fits(with.cost, capacity) && best[to].is_none_or(|other| with.gain > other.gain) {
                    best[to] = Some(with);
                    chosen[to] = Some(Choice { item, from_step });
                }
            }
        }
        choices.push(chosen);
    }

    // Back through the classes, from the step at which the best packing ended.
    let gain = |step: &usize| best[*step].map_or(0.0, |packing| packing.gain);
    let mut step = (0..=last_step).rev().max_by(|a, b| gain(a).total_cmp(&gain(b))).unwrap_or(0);
    let mut items = Vec::new();
    for (class, chosen) in classes.iter().zip(&choices).rev() {
        if let Some(Choice { item, from_step }) = chosen[step] {
            items.push(&class[item as usize]);
            step = from_step as usize;
        }
    }
    items.sort_by(|a, b| (b.gain / b.cost).total_cmp(&(a.gain / a.cost)));
    items
}
