//! Voter weights: what each place counts for in a sum.

use std::ops::Range;

use fjvote_voting::blocks;

/// A weight for each place, or none if each counts 1.
#[derive(Clone, Copy)]
pub(crate) struct Weights<'a>(pub Option<&'a [f64]>);

impl Weights<'_> {
    #[inline]
    pub fn at(self, place: usize) -> f64 {
        self.0.map_or(1.0, |weights| weights[place])
    }

    /// A power of two near the largest weight.
    pub fn unit(self) -> f64 {
        self.0.map_or(1.0, unit_of)
    }

    /// The weight of these places together.
    pub fn of(self, places: Range<usize>) -> f64 {
        self.0.map_or(places.len() as f64, |weights| weights[places].iter().sum())
    }

    /// The weight of those among these places for which a test holds.
    #[inline]
    pub fn where_true(self, places: Range<usize>, holds: impl Iterator<Item = bool>) -> f64 {
        match self.0 {
            Some(weights) => holds.zip(&weights[places]).map(|(holds, weight)| f64::from(holds) * weight).sum(),
            None => holds.filter(|&holds| holds).count() as f64,
        }
    }

    /// The weighted sum of the opinions at these places.
    #[inline]
    pub fn block_sum(self, places: Range<usize>, opinions: &[f64]) -> f64 {
        match self.0 {
            Some(weights) => opinions.iter().zip(&weights[places]).map(|(opinion, weight)| opinion * weight).sum(),
            None => opinions.iter().sum(),
        }
    }

    /// The weighted sum of everybody's opinion.
    pub fn sum(self, opinions: &[f64]) -> f64 {
        blocks::sum(opinions.len(), 0.0, |places| self.block_sum(places.clone(), &opinions[places]))
    }
}

/// A power of two near the largest amount. Dividing by it is exact.
pub(crate) fn unit_of(amounts: &[f64]) -> f64 {
    let largest = amounts.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    // Keeps the exponent's bits alone.
    f64::from_bits(largest.to_bits() & f64::INFINITY.to_bits())
}
