//! Seeds that pay only together. For a user whom no single prospect carries past the next threshold, its *bundle* is
//! the prospects that lift it most for their cost, as many as it takes.

use std::cmp::Reverse;

use crate::auto::local::greedy::Stop;
use crate::auto::local::sketch::Sketch;
use crate::auto::tuning::{KEPT_VALUE, LARGEST_BUNDLE, NO_PROGRESS_CREDIT};

/// Listing and sorting a help costs this many entries.
const HELP_OVERHEAD: usize = 8;

pub(super) struct Bundle {
    /// The user whom it is to carry.
    place: u32,
    /// The best first. There may be more than it takes.
    slots: Vec<u32>,
    /// What it earns for its cost.
    value: f64,
}

/// A prospect's lift of one user.
struct Help {
    place: u32,
    slot: u32,
    /// As a share of the user's gap.
    share: f32,
}

impl Sketch<'_> {
    /// The bundles that this much work finds, best first. None costs more than `remaining`.
    pub(super) fn bundles(&mut self, remaining: f64, work: f64) -> Vec<Bundle> {
        let limit = self.work + work as usize;
        let mut promising = self.promising_bundles(remaining);
        promising.sort_by(|a, b| b.value.total_cmp(&a.value));
        let mut is_carried = vec![false; self.problem.model.layout().len()];
        let mut bundles = Vec::new();
        for mut bundle in promising {
            if self.work > limit {
                break;
            }
            // Those whom an earlier bundle carries would mostly get the same one.
            if is_carried[bundle.place as usize] {
                continue;
            }
            let before = self.chosen.len();
            let value = self.add_bundle(&bundle, self.spent + remaining);
            let added = self.chosen[before..].to_vec();
            if let (Some(value), Some(&first)) = (value, added.first()) {
                for &(place, _) in &self.prospects[first as usize].effect.lifts {
                    is_carried[place as usize] |= self.marks.next_gap(place).is_infinite();
                }
                bundle.value = value;
                bundles.push(bundle);
            }
            added.into_iter().rev().for_each(|slot| self.remove(slot));
        }
        bundles.sort_by(|a, b| b.value.total_cmp(&a.value));
        bundles
    }

    /// A bundle for each user whom one might carry, valued by its members' lifts in all.
    fn promising_bundles(&mut self, remaining: f64) -> Vec<Bundle> {
        let mut helps = Vec::new();
        for (slot, prospect) in (0..).zip(&self.prospects).filter(|(_, prospect)| !prospect.is_seed()) {
            for &(place, lift) in &prospect.effect.lifts {
                let share = lift / self.marks.next_gap(place) as f32;
                if share * LARGEST_BUNDLE as f32 > 1.0 && share <= 1.0 {
                    helps.push(Help { place, slot, share });
                }
            }
        }
        self.work += self.entries() + HELP_OVERHEAD * helps.len();
        let prospect = |help: &Help| &self.prospects[help.slot as usize];
        let for_cost = |help: &Help| self.problem.constraints.per_cost(help.share.into(), prospect(help).place);
        helps.sort_unstable_by_key(|help| (help.place, Reverse(for_cost(help).to_bits()), help.slot));
        let bundle = |helps: &[Help]| {
            // The best helps are taken until together they close the gap.
            let mut share = 0.0;
            let mut cost = 0.0;
            let mut mass = 0.0;
            helps.iter().find(|help| {
                share += help.share;
                cost += prospect(help).cost;
                mass += f64::from(prospect(help).effect.mass);
                share > 1.0
            })?;
            let slots = helps.iter().take(LARGEST_BUNDLE).map(|help| help.slot).collect();
            (cost <= remaining).then_some(Bundle {
                place: helps[0].place,
                slots,
                value: mass / cost.max(f64::MIN_POSITIVE),
            })
        };
        helps.chunk_by(|a, b| a.place == b.place).filter_map(bundle).collect()
    }

    /// Adds members until the bundle's user passes a threshold, and returns what they earn for their cost.
    /// None if they run out, or the budget does; those added stay.
    pub(super) fn add_bundle(&mut self, bundle: &Bundle, budget: f64) -> Option<f64> {
        let passed = |sketch: &Self| sketch.marks.of(bundle.place).iter().filter(|mark| mark.gap < 0.0).count();
        let is_single = bundle.slots.len() == 1;
        if !is_single && self.marks.next_gap(bundle.place).is_infinite() {
            return None;
        }
        let passed_before = passed(self);
        let earned_before = self.earned;
        let spent_before = self.spent;
        for &slot in &bundle.slots {
            if self.is_open(slot, budget) {
                let effect = self.effect_now(slot);
                self.add(slot, effect);
                if is_single || passed(self) > passed_before {
                    return Some((self.earned - earned_before) / (self.spent - spent_before).max(f64::MIN_POSITIVE));
                }
            }
        }
        None
    }

    /// Greedy on bundles and single prospects alike, by what each earns for its cost.
    pub fn fill_with_bundles(&mut self, budget: f64, work: f64) {
        let mut offers = self.bundles(budget - self.spent, work);
        for (slot, prospect) in (0..).zip(&self.prospects) {
            let worth = self.worth(prospect, &prospect.effect, NO_PROGRESS_CREDIT);
            let value = self.problem.constraints.per_cost(worth, prospect.place);
            offers.push(Bundle { place: prospect.place, slots: vec![slot], value });
        }
        offers.sort_by(|a, b| b.value.total_cmp(&a.value));
        for offer in offers.iter().filter(|offer| offer.value > 0.0) {
            let before = self.chosen.len();
            // Earlier seeds may have taken much of what it was to earn.
            if self.add_bundle(offer, budget).is_none_or(|value| value < KEPT_VALUE * offer.value) {
                while let Some(&slot) = self.chosen[before..].last() {
                    self.remove(slot);
                }
            }
        }
        self.greedy(Stop::when_full(budget), NO_PROGRESS_CREDIT);
    }
}
