//! How far to shrink: empirical Bayes for a regression through the origin with a slope for each user.
//!
//! Take y = d·x + noise, with noise ~ N(0, σ²) and the users' d ~ N(μ, σ²/λ). A user's most likely slope is then
//!
//! ```text
//! (Σxy + λ·μ) / (Σx² + λ)
//! ```
//!
//! μ, σ and λ are those of greatest likelihood, with the slopes integrated out. For a given λ the other two have closed
//! forms, which leaves a search in one dimension.

use fjvote_voting::blocks::{self, Total};

/// log₁₀ λ is sought between these. The ends are as good as no shrinking, and as one value for all.
const LEAST_EXPONENT: i32 = -14;
const MOST_EXPONENT: i32 = 6;

/// Golden sections narrow the two decades around the best whole exponent to a few millionths.
const SECTIONS: usize = 28;

/// Logarithms are most of the search's time, so one serves this many users. Their product stays finite at the least λ.
const FACTORS_IN_A_LOGARITHM: usize = 12;

/// Σx², Σxy and Σy² over some steps, which are one user's except in a `Marginal`.
#[derive(Clone, Copy, Default)]
pub(crate) struct Sums {
    pub xx: f64,
    pub xy: f64,
    pub yy: f64,
    pub steps: usize,
}

/// What all users have in common.
#[derive(Clone, Copy)]
pub(crate) struct Pool {
    /// μ, from 0 to 1.
    pub common: f64,
    /// λ: what the common value weighs beside a user's Σx².
    pub weight: f64,
    /// σ.
    pub noise: f64,
}

/// The likelihood's sums over users for one λ. A user's squares at the common slope μ are `yy − 2μ·xy + μ²·xx`.
#[derive(Clone, Copy, Default)]
struct Marginal {
    sums: Sums,
    log_determinant: f64,
}

impl Sums {
    pub fn include(&mut self, x: f64, y: f64) {
        self.add(Self { xx: x * x, xy: x * y, yy: y * y, steps: 1 });
    }

    /// The sum of squared errors at this slope.
    pub fn squares(self, slope: f64) -> f64 {
        (self.yy - 2.0 * slope * self.xy + slope * slope * self.xx).max(0.0)
    }

    /// The slope from 0 to 1 with the least of those. It is 0 if every x is.
    pub fn slope(self) -> f64 {
        if self.xx > 0.0 { (self.xy / self.xx).clamp(0.0, 1.0) } else { 0.0 }
    }
}

impl Total for Sums {
    fn add(&mut self, next: Self) {
        self.xx += next.xx;
        self.xy += next.xy;
        self.yy += next.yy;
        self.steps += next.steps;
    }
}

impl Total for Marginal {
    fn add(&mut self, next: Self) {
        self.sums.add(next.sums);
        self.log_determinant += next.log_determinant;
    }
}

impl Marginal {
    /// A user's answers have the covariance σ²·(I + xxᵀ/λ), whose inverse is (I − xxᵀ/(Σx² + λ))/σ².
    fn new(users: &[Sums], weight: f64) -> Self {
        let inverse_weight = 1.0 / weight;
        blocks::sum(users.len(), Self::default(), |block| {
            let mut total = Self::default();
            for some in users[block].chunks(FACTORS_IN_A_LOGARITHM) {
                let mut determinant = 1.0;
                for &Sums { xx, xy, yy, steps } in some {
                    // Under that inverse, Σx² and Σxy shrink by λ/(Σx² + λ), and Σy² loses (Σxy)²/(Σx² + λ).
                    let inverse = 1.0 / (xx + weight);
                    let share = weight * inverse;
                    total.sums.add(Sums { xx: xx * share, xy: xy * share, yy: yy - xy * xy * inverse, steps });
                    // The determinant of I + xxᵀ/λ.
                    determinant *= 1.0 + xx * inverse_weight;
                }
                total.log_determinant += determinant.ln();
            }
            total
        })
    }

    /// The σ² of greatest likelihood, at the best μ. It is kept above 0, so that it has a logarithm.
    fn variance(self) -> f64 {
        (self.sums.squares(self.sums.slope()) / self.sums.steps as f64).max(f64::MIN_POSITIVE)
    }

    /// Minus twice the log-likelihood, but for a constant.
    fn deviance(self) -> f64 {
        self.sums.steps as f64 * self.variance().ln() + self.log_determinant
    }
}

impl Pool {
    /// Some user must have an x that is not 0.
    pub fn new(users: &[Sums]) -> Self {
        let deviance = |exponent: f64| Marginal::new(users, 10f64.powf(exponent)).deviance();
        let weight = 10f64.powf(least(deviance));
        let marginal = Marginal::new(users, weight);
        Self { common: marginal.sums.slope(), weight, noise: marginal.variance().sqrt() }
    }

    /// A user's stubbornness.
    pub fn shrunk(self, user: Sums) -> f64 {
        ((user.xy + self.weight * self.common) / (user.xx + self.weight)).clamp(0.0, 1.0)
    }
}

/// The exponent at which a function is least: the best whole one, and then golden sections around it.
fn least(function: impl Fn(f64) -> f64) -> f64 {
    let whole = (LEAST_EXPONENT..=MOST_EXPONENT).map(|exponent| (exponent, function(exponent.into())));
    let best = whole.min_by(|(_, a), (_, b)| a.total_cmp(b)).map_or(0, |(exponent, _)| exponent);
    // The two ends of the bracket, in either order, and the best point within it, which lies nearer to the first.
    let mut near = f64::from((best - 1).max(LEAST_EXPONENT));
    let mut far = f64::from((best + 1).min(MOST_EXPONENT));
    let golden = (5f64.sqrt() - 1.0) / 2.0;
    let mut inner = far + golden * (near - far);
    let mut at_inner = function(inner);
    for _ in 0..SECTIONS {
        // The mirror image of `inner`. The worse of the two becomes the near end, and the better is the new `inner`.
        let probe = near + golden * (far - near);
        let at_probe = function(probe);
        if at_probe < at_inner {
            near = inner;
            inner = probe;
            at_inner = at_probe;
        } else {
            far = near;
            near = probe;
        }
    }
    inner
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_search_finds_the_least_within_its_range() {
        for (centre, expected) in [(-3.3, -3.3), (0.5, 0.5), (5.9, 5.9), (9.0, 6.0), (-20.0, -14.0)] {
            let found = least(|exponent| (exponent - centre).abs());
            assert!((found - expected).abs() < 1e-5, "{found} for {centre}");
        }
    }
}
