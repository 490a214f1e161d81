//! What seats need of the score that is counted within each district: its count, and one number by which to follow a
//! district on its way to changing hands.

use crate::objective::standing::{Distance, Overtaking, Standing};
use crate::objective::thresholds::Thresholds;
use crate::problem::weights::Weights;

/// What lifts earn on a gauge.
pub(crate) enum Rewards<'a> {
    /// Each lift, times its user's weight.
    Linear(Weights<'a>),
    Stepwise(Thresholds<'a>),
}

/// The lead that the search follows in one district.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Margin {
    /// Whom the target is measured against.
    pub rival: usize,
    /// What must be earned for a tie. It is negative if the seeds' side is ahead.
    pub shortfall: f64,
}

/// A `local` standing is that of one district, with everybody counted.
pub(crate) trait DistrictScore: Sync {
    /// How many sums a district has.
    fn width(&self) -> usize;

    /// Adds one user, who has this opinion of the target, to its district's sums.
    fn add_user(&self, place: usize, own: f64, sums: &mut [f64]);

    fn conclude(&self, district: usize, sums: &[f64]) -> Standing;

    /// What decides a district, as far as one lead can. There must be a rival.
    fn deciding_margin(&self, local: &Standing) -> Margin;

    /// The rise in the lead over the rival that goes with each place.
    fn margin_rewards(&self, rival: &(dyn Fn(usize) -> usize + Sync)) -> Rewards<'_>;

    /// The measure in which [`DistrictScore::least_reward`] is. `leader` gives the best rival in each place's district, and `opinions`
    /// are the target's without chosen seeds.
    fn bounding_rewards(&self, leader: &(dyn Fn(usize) -> usize + Sync), opinions: &[f64]) -> Rewards<'_>;

    /// No district sees this overtaking end unless it earns at least this on that measure. It may be infinite.
    fn least_reward(&self, local: &Standing, overtaking: Overtaking) -> f64;
}

impl Margin {
    pub fn new(rival: usize, distance: Distance) -> Self {
        Self { rival, shortfall: distance.shortfall() }
    }
}
