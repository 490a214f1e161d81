//! What a user's neighbours think: the weighted mean of those whom it hears, and that of those who hear it.

use fjvote_graph::{Cancelled, Error, Influence, Monitor};
use rayon::prelude::*;

/// A mean counts this much more weight at 0, so that a user with only faint ties is near the mean of all, and one
/// without any has a mean too.
const SHRINKAGE: f64 = 0.02;

/// Smoothing takes so many steps.
const SMOOTHING_STEPS: usize = 12;

/// The fewest users that one task takes on.
const TASK: usize = 1 << 10;

/// The ties both ways, without self-loops. A tie's weight is its share of what the listener hears.
#[derive(Debug)]
pub(crate) struct Neighbours([Influence; 2]);

impl Neighbours {
    pub fn new(influence: &Influence) -> Result<Self, Error> {
        let ties = || influence.scaled_edges().filter(|(from, to, _)| from != to);
        let heard = Influence::from_edges(influence.users(), ties())?;
        let audience = Influence::from_edges(influence.users(), ties().map(|(from, to, weight)| (to, from, weight)))?;
        Ok(Self([heard, audience]))
    }

    /// For each user, its two means one after the other. `rows` has `width` centred values for each user.
    pub fn means(&self, rows: &[f32], width: usize) -> Vec<f32> {
        let mut means = vec![0.0; 2 * rows.len()];
        means.par_chunks_mut(2 * width).enumerate().with_min_len(TASK).for_each(|(user, means)| {
            for (ties, mean) in self.0.iter().zip(means.chunks_mut(width)) {
                mean_over(std::slice::from_ref(ties), user, rows, mean);
            }
        });
        means
    }

    /// Spreads the values that `is_fixed` names over the ties, both ways. The other values start at 0.
    pub fn smooth(
        &self,
        rows: &[f32],
        width: usize,
        is_fixed: impl Fn(usize, usize) -> bool + Sync,
        monitor: &dyn Monitor,
    ) -> Result<Vec<f32>, Cancelled> {
        let mut now = vec![0.0; rows.len()];
        let mut next = now.clone();
        // The first pass only puts the fixed values in place.
        for _ in 0..=SMOOTHING_STEPS {
            monitor.check()?;
            next.par_chunks_mut(width).enumerate().with_min_len(TASK).for_each(|(user, row)| {
                mean_over(&self.0, user, &now, row);
                for column in (0..width).filter(|&column| is_fixed(user, column)) {
                    row[column] = rows[user * width + column];
                }
            });
            std::mem::swap(&mut now, &mut next);
        }
        Ok(now)
    }
}

fn mean_over(ties: &[Influence], user: usize, rows: &[f32], mean: &mut [f32]) {
    let (width, mut total) = (mean.len(), SHRINKAGE);
    mean.fill(0.0);
    for (neighbours, weights) in ties.iter().map(|ties| ties.influencers(user as u32)) {
        for (&neighbour, &weight) in neighbours.iter().zip(weights) {
            total += weight;
            let row = &rows[neighbour as usize * width..][..width];
            mean.iter_mut().zip(row).for_each(|(sum, value)| *sum += weight as f32 * value);
        }
    }
    mean.iter_mut().for_each(|sum| *sum /= total as f32);
}
