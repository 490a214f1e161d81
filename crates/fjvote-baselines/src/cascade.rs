//! The two cascade models, as random choices of which edges are live.

use fjvote_graph::{Influence, pages};
use rand::RngExt;
use rand_pcg::Pcg64Dxsm;

/// Weights that add up to 1 but for this much are probabilities that were rounded when they were written.
const WEIGHT_ROUNDING: f64 = 1e-6;

/// The hazard of a sure edge, in place of infinity, so that the sums after it stay apart. No draw gets past so much.
const MOST_HAZARD: f64 = 50.0;

/// How activation spreads.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Model {
    /// Each active user has one try at each listener, and succeeds with the edge's probability.
    IndependentCascade,
    /// A user turns active once the probabilities from active influencers pass a uniform threshold.
    LinearThreshold,
}

/// A network with a probability on each edge.
///
/// Where the weights into every user add up to 1 at most, they are the probabilities as they stand.
/// Otherwise they are scaled as in the opinion model.
#[derive(Debug)]
pub struct Cascade<'a> {
    pub(crate) influence: &'a Influence,
    pub(crate) model: Model,
    scaled: bool,
    /// Running sums along each row: of probabilities for thresholds, and of hazards −ln(1 − p) for cascades.
    sums: Vec<f64>,
}

impl<'a> Cascade<'a> {
    /// Takes O(edges) time.
    pub fn new(influence: &'a Influence, model: Model) -> Self {
        let rows = || (0..influence.users() as u32).map(|user| influence.influencers(user).1);
        let scaled = rows().any(|weights| weights.iter().sum::<f64>() > 1.0 + WEIGHT_ROUNDING);
        let mut cascade = Self { influence, model, scaled, sums: pages::with_capacity(influence.edge_count()) };
        for weights in rows() {
            let total = cascade.divisor(weights);
            let mut sum = 0.0;
            cascade.sums.extend(weights.iter().map(|weight| {
                let chance = (weight / total).min(1.0);
                sum += if model == Model::LinearThreshold { chance } else { -(-chance).ln_1p().max(-MOST_HAZARD) };
                sum
            }));
        }
        cascade
    }

    /// Whether the weights had to be scaled to be probabilities.
    pub fn is_scaled(&self) -> bool {
        self.scaled
    }

    /// What the weights into one user are divided by to be probabilities.
    pub(crate) fn divisor(&self, weights: &[f64]) -> f64 {
        if self.scaled { weights.iter().sum() } else { 1.0 }
    }

    /// Asks for the start of a user's row to be brought into the cache.
    #[inline]
    pub(crate) fn prefetch_row(&self, user: u32) {
        let (offsets, sources, _) = self.influence.rows();
        pages::prefetch(sources, offsets[user as usize]);
        pages::prefetch(&self.sums, offsets[user as usize]);
    }

    /// Draws the live edges into a user, in time that follows their number and not the length of the row.
    #[inline]
    pub(crate) fn live_influencers(&self, user: u32, rng: &mut Pcg64Dxsm, mut visit: impl FnMut(u32)) {
        let sources = self.influence.influencers(user).0;
        let sums = &self.sums[self.influence.rows().0[user as usize]..][..sources.len()];
        self.prefetch_row(user);
        // Under thresholds, one uniform draw falls on the one live edge, or past them all. Under cascades, the hazard
        // from one live edge to the next is exponential, so each draw skips all the dead edges between.
        let mut passed = 0.0;
        loop {
            let draw: f64 = rng.random();
            let goal = if self.model == Model::LinearThreshold { draw } else { passed - (1.0 - draw).ln() };
            let edge = sums.partition_point(|&sum| sum <= goal);
            let Some(&source) = sources.get(edge) else { return };
            visit(source);
            if self.model == Model::LinearThreshold || edge + 1 == sources.len() {
                return;
            }
            passed = sums[edge];
        }
    }
}
