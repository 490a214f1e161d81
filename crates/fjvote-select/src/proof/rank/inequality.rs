//! Separation of knapsack cover inequalities for one cell (Carr, Fleischer, Leung and Phillips, 2000).
//!
//! A cell with gap γ is passed (y = 1) only if Σ x(s)·Δₛ ≥ γ. The seeds cost B at most, so for any multiplier θ ≥ 0 on
//! the budget one may take the *discount* θ·cost(s) off each Δₛ, down to 0, and θ·B off γ. Now take any set T of users.
//! If their lifts together leave a *residual* ρ > 0 of the gap, the seeds outside T must cover it:
//!
//! ```text
//! y ≤ Σ over s outside T of x(s)·min(1, Δₛ/ρ)  +  remainder/ρ
//! ```
//!
//! Every θ and T give a valid inequality. Newton's method finds the pair that is tightest at given fractional seeds x.

use crate::problem::constraints::Constraints;
use crate::proof::rank::rows::Entry;

/// Newton's method on a concave, piecewise linear function needs few steps.
const STEPS: usize = 6;

/// Newton's method stops once a step lowers its y by less than this share.
const SETTLED: f64 = 0.02;

/// A residual below this share of the gap may be rounding, and is not divided by.
const LEAST_RESIDUAL: f64 = 1e-9;

/// One cell and one row, at some fractional seeds.
#[derive(Clone, Copy)]
pub(super) struct Knapsack<'a> {
    pub entries: &'a [Entry],
    pub gap: f64,
    /// What the fractional seeds add beyond their entries.
    pub remainder: f64,
    /// The remainder is never divided by less than this. Where ρ is smaller, the inequality is mixed with y ≤ 1. None
    /// for a row that has no remainder.
    pub least_divisor: Option<f64>,
    pub fractions: &'a [f32],
    pub constraints: &'a Constraints,
    pub remaining: f64,
}

#[derive(Clone, Copy)]
pub(super) struct Inequality {
    /// Newton's y, at which the fractions are capped. T is the users whose fraction is at least this.
    cap: f64,
    /// θ.
    discount: f64,
    /// How many entries, from the first, are above the discount.
    length: usize,
    /// ρ.
    residual: f64,
    /// The inequality's weight in the mixture with y ≤ 1.
    pub weight: f64,
    /// About what the mixture comes to at the fractional seeds.
    pub value: f64,
}

/// Sums over the entries inside T, or outside it.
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
        let sufficient: f64 = self.sufficient_entries().map(|entry| self.fraction(entry)).sum();
        let mut cap = to_beat - sufficient;
        let mut best: Option<Inequality> = None;
        for _ in 0..STEPS {
            if cap <= 0.0 {
                break;
            }
            let Some((inequality, next)) = self.tangent(cap, sufficient) else { break };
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

    /// The inequality that is tight at y = `cap`, and Newton's next y.
    fn tangent(&self, cap: f64, sufficient: f64) -> Option<(Inequality, f64)> {
        let mut inside = Sums::default();
        let mut outside = Sums::default();
        // Entries come by falling lift for their cost. Each uses up budget for its fraction, capped at y, and the entry
        // at which the budget runs out sets θ. The entries before it are in T if their fraction reaches the cap.
        let mut left = self.remaining * cap;
        let mut discount = 0.0;
        let mut length = self.entries.len();
        for (index, entry) in self.entries.iter().enumerate() {
            let lift = f64::from(entry.lift);
            if lift >= self.gap {
                continue;
            }
            let (fraction, cost) = (self.fraction(entry), self.constraints.cost(entry.place));
            left -= fraction.min(cap) * cost;
            if left < 0.0 {
                discount = self.constraints.per_cost(lift, entry.place);
                length = index;
                break;
            }
            let is_inside = f64::from(fraction >= cap);
            inside.lift += is_inside * lift;
            inside.cost += is_inside * cost;
            outside.lift += (1.0 - is_inside) * fraction * lift;
            outside.cost += (1.0 - is_inside) * fraction * cost;
        }
        // ρ is what the discounted gap leaves once T is paid for, and the entries outside T, divided by ρ, are the next
        // y.
        let residual =
            self.gap - discount * self.remaining - (inside.lift - discount * inside.cost) - LEAST_RESIDUAL * self.gap;
        if residual <= 0.0 {
            return None;
        }
        let next = ((outside.lift - discount * outside.cost).max(0.0) + self.remainder) / residual;
        let weight = self.least_divisor.map_or(1.0, |least| (residual / least).min(1.0));
        Some((
            Inequality { cap, discount, length, residual, weight, value: 1.0 - weight + weight * (sufficient + next) },
            next,
        ))
    }

    pub fn has_remainder(&self) -> bool {
        self.least_divisor.is_some()
    }

    /// Calls `dual` with each entry and its coefficient in the inequality, where the coefficient is not 0.
    #[inline]
    pub fn coefficients(&self, inequality: &Inequality, mut dual: impl FnMut(&Entry, f64)) {
        for entry in self.sufficient_entries() {
            dual(entry, 1.0);
        }
        let scale = 1.0 / inequality.residual;
        for entry in &self.entries[..inequality.length] {
            let lift = f64::from(entry.lift);
            if lift < self.gap && self.fraction(entry) < inequality.cap {
                let discounted = lift - inequality.discount * self.constraints.cost(entry.place);
                dual(entry, (discounted * scale).clamp(0.0, 1.0));
            }
        }
    }

    /// The entries that close the gap alone. With equal costs they come first.
    #[inline]
    fn sufficient_entries(&self) -> impl Iterator<Item = &Entry> {
        let is_sufficient = |entry: &&Entry| f64::from(entry.lift) >= self.gap;
        let in_any_order = self.constraints.has_costs();
        self.entries.iter().take_while(move |entry| in_any_order || is_sufficient(entry)).filter(is_sufficient)
    }

    #[inline]
    fn fraction(&self, entry: &Entry) -> f64 {
        f64::from(self.fractions[entry.place as usize])
    }
}

impl Inequality {
    /// The coefficient of the remainder.
    pub fn slope(&self) -> f64 {
        1.0 / self.residual
    }
}
