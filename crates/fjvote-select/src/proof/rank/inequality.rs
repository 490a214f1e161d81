//! Knapsack cover inequalities for one cell (Carr, Fleischer, Leung and Phillips, 2000).
//!
//! A cell with gap γ is passed (y = 1) only if Σ x(s)·Δₛ ≥ γ. The seeds cost B at most, so for any θ ≥ 0 one may take
//! θ·cost(s) off each Δₛ, down to 0, and θ·B off γ. Now grant some set T of *strong* seeds for free. If that leaves
//! ρ > 0 of the gap, the others must cover it:
//!
//! ```text
//! y ≤ Σ over s outside T of x(s)·min(1, Δₛ/ρ)  +  remainder/ρ
//! ```
//!
//! Every θ and T give a true inequality. This file finds the ones that are tightest at given fractional seeds.

use crate::problem::constraints::Constraints;
use crate::proof::rank::rows::Entry;

/// Newton's method on a concave, piecewise linear function needs few steps.
const STEPS: usize = 6;

/// It stops once a step lowers the level by less than this share.
const SETTLED: f64 = 0.02;

/// A smaller share of the gap than this may be rounding, and is not divided by.
const LEAST_REST: f64 = 1e-9;

/// One cell and one row, at some fractional seeds.
#[derive(Clone, Copy)]
pub(super) struct Knapsack<'a> {
    pub entries: &'a [Entry],
    pub gap: f64,
    /// What the fractional seeds add beyond their entries.
    pub remainder: f64,
    /// The remainder is never divided by less than this. Below it, the inequality is mixed with y ≤ 1.
    /// None for a row that has no remainder.
    pub least_divisor: Option<f64>,
    pub fractions: &'a [f32],
    pub constraints: &'a Constraints,
    pub remaining: f64,
}

#[derive(Clone, Copy)]
pub(super) struct Inequality {
    /// Seeds with at least this share are strong.
    cap: f64,
    /// θ.
    discount: f64,
    /// How many entries, from the first, are above the discount.
    length: usize,
    /// ρ.
    rest: f64,
    /// Its weight in the mixture with y ≤ 1.
    pub weight: f64,
    /// About what the mixture comes to at the fractional seeds.
    pub value: f64,
}

/// Sums over the strong or the weak entries.
#[derive(Default)]
struct Sums {
    lift: f64,
    cost: f64,
}

impl Knapsack<'_> {
    /// The tightest inequality that is found, if it comes to less than `to_beat`.
    ///
    /// The tightest one's value is the largest y for which seeds min(x, y), costing B·y at most, give a lift of γ·y.
    /// The tangent to that lift at any y is an inequality, and its value is Newton's next y.
    pub fn tightest(&self, to_beat: f64) -> Option<Inequality> {
        if self.gap <= 0.0 {
            return None;
        }
        // A seed that closes the gap alone counts in full in every inequality.
        let sure: f64 = self.sure_entries().map(|entry| self.share(entry)).sum();
        let mut cap = to_beat - sure;
        let mut best: Option<Inequality> = None;
        for _ in 0..STEPS {
            if cap <= 0.0 {
                break;
            }
            let Some((inequality, next)) = self.tangent(cap, sure) else { break };
            if inequality.value < best.map_or(to_beat, |best| best.value) {
                best = Some(inequality);
            }
            if next > (1.0 - SETTLED) * cap {
                break;
            }
            cap = next;
        }
        best
    }

    /// The inequality that is tight at this level, and the next level.
    fn tangent(&self, cap: f64, sure: f64) -> Option<(Inequality, f64)> {
        let mut strong = Sums::default();
        let mut weak = Sums::default();
        // Entries come by falling lift for their cost. Each uses up its share of the room, but no more than the level, and
        // the one at which the room runs out sets θ. Those before it are in T if their share reaches the level.
        let mut left = self.remaining * cap;
        let mut discount = 0.0;
        let mut length = self.entries.len();
        for (index, entry) in self.entries.iter().enumerate() {
            let lift = f64::from(entry.lift);
            if lift >= self.gap {
                continue;
            }
            let (share, cost) = (self.share(entry), self.constraints.cost(entry.place));
            left -= share.min(cap) * cost;
            if left < 0.0 {
                discount = self.constraints.per_cost(lift, entry.place);
                length = index;
                break;
            }
            let is_strong = f64::from(share >= cap);
            strong.lift += is_strong * lift;
            strong.cost += is_strong * cost;
            weak.lift += (1.0 - is_strong) * share * lift;
            weak.cost += (1.0 - is_strong) * share * cost;
        }
        // ρ is what the discounted gap leaves once T is paid for, and the weak entries over ρ are the next level.
        let rest =
            self.gap - discount * self.remaining - (strong.lift - discount * strong.cost) - LEAST_REST * self.gap;
        if rest <= 0.0 {
            return None;
        }
        let next = ((weak.lift - discount * weak.cost).max(0.0) + self.remainder) / rest;
        let weight = self.least_divisor.map_or(1.0, |least| (rest / least).min(1.0));
        Some((Inequality { cap, discount, length, rest, weight, value: 1.0 - weight + weight * (sure + next) }, next))
    }

    pub fn has_remainder(&self) -> bool {
        self.least_divisor.is_some()
    }

    /// Tells `dual` each entry's coefficient in the inequality, where that is not 0.
    #[inline]
    pub fn coefficients(&self, inequality: &Inequality, mut dual: impl FnMut(&Entry, f64)) {
        for entry in self.sure_entries() {
            dual(entry, 1.0);
        }
        let scale = 1.0 / inequality.rest;
        for entry in &self.entries[..inequality.length] {
            let lift = f64::from(entry.lift);
            if lift < self.gap && self.share(entry) < inequality.cap {
                let discounted = lift - inequality.discount * self.constraints.cost(entry.place);
                dual(entry, (discounted * scale).clamp(0.0, 1.0));
            }
        }
    }

    /// Those that close the gap alone. With equal costs they come first.
    #[inline]
    fn sure_entries(&self) -> impl Iterator<Item = &Entry> {
        let is_sure = |entry: &&Entry| f64::from(entry.lift) >= self.gap;
        let in_any_order = self.constraints.has_costs();
        self.entries.iter().take_while(move |entry| in_any_order || is_sure(entry)).filter(is_sure)
    }

    #[inline]
    fn share(&self, entry: &Entry) -> f64 {
        f64::from(self.fractions[entry.place as usize])
    }
}

impl Inequality {
    /// The coefficient of the remainder.
    pub fn slope(&self) -> f64 {
        1.0 / self.rest
    }
}
