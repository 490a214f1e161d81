//! Social power: the weight of each user's initial opinion in a weighted sum of the opinions at the equilibrium.
//!
//! It is the weight of the reverse walks that end at the user. Each pass moves the walks that are still going one step
//! on, in place, as in the Gauss-Seidel method. The powers so far are lower bounds, and all of them together lack exactly
//! the weight of the walks that are still going, the *residual*. The sensitivity tends to them as the horizon grows.

use fjvote_graph::pages;

use super::{LOOKAHEAD, Layout, Placed};

/// A pass skips the users with the fewest walks for the length of their rows, who hold this share of the residual at
/// most. The last passes then read only the few groups in which walks linger.
const SKIPPED_SHARE: f64 = 0.4;

/// Every user's social power, ever more exactly.
#[derive(Debug)]
pub struct SocialPower<'a> {
    layout: &'a Layout,
    stubbornness: &'a [f64],
    /// By place, the weight of the walks that have ended there, and of those that are there and go on.
    ended: Vec<f64>,
    going: Vec<f64>,
    residual: f64,
}

impl<'a> SocialPower<'a> {
    /// For the sum with these weights, by place. None if some listener has no stubbornness, since walks may then never end.
    pub fn new(layout: &'a Layout, placed: &'a Placed, weights: Vec<f64>) -> Option<Self> {
        let stubbornness = &placed.stubbornness[..];
        stubbornness[layout.core.start..layout.leaves.end].iter().all(|&own| own > 0.0).then(|| Self {
            layout,
            stubbornness,
            ended: pages::filled(0.0, layout.len()),
            residual: weights.iter().sum(),
            going: weights,
        })
    }

    /// Takes one pass, in O(users + edges) time.
    pub fn refine(&mut self) {
        let Self { layout, stubbornness, ended, going, residual } = self;
        let listeners = layout.core.start..layout.leaves.end;
        let least_for_an_edge = SKIPPED_SHARE * *residual / layout.weights.len() as f64;
        let is_far = size_of_val(&going[..layout.speakers()]) > layout.tuning.cached_bytes;
        // Walks gather at the largest audiences, who have the first places. So those are taken last.
        for place in listeners.clone().rev() {
            let (sources, weights) = layout.row(place);
            if is_far {
                let later = layout.offsets[place].saturating_sub(LOOKAHEAD);
                layout.sources[later..][..sources.len()]
                    .iter()
                    .for_each(|&later| pages::prefetch(going, later as usize));
            }
            if going[place] > least_for_an_edge * sources.len() as f64 {
                let walks = std::mem::take(&mut going[place]);
                ended[place] += stubbornness[place] * walks;
                let onward = (1.0 - stubbornness[place]) * walks;
                for (&source, weight) in sources.iter().zip(weights) {
                    going[source as usize] += onward * weight;
                }
            }
        }
        // Every walk ends at a user who hears nobody.
        for place in (0..listeners.start).chain(listeners.end..layout.len()) {
            ended[place] += std::mem::take(&mut going[place]);
        }
        *residual = going[listeners].iter().sum();
    }

    /// A lower bound on each place's power.
    pub fn lower_bounds(&self) -> &[f64] {
        &self.ended
    }

    /// What the lower bounds lack, all together.
    pub fn residual(&self) -> f64 {
        self.residual
    }
}
