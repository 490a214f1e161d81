//! The score that is counted within each district, as seats need it: its count, and the margin of victory by which a
//! search follows a district on its way to changing hands.

use crate::objective::standing::{Distance, Overtaking, Standing};
use crate::objective::thresholds::Thresholds;
use crate::problem::weights::Weights;

/// How lifts raise a district's margin.
pub(crate) enum Rewards<'a> {
    /// Each lift, times its user's weight.
    Linear(Weights<'a>),
    Stepwise(Thresholds<'a>),
}

/// The margin that decides one district.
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

    /// What decides a district, as far as the lead over one rival can. There must be a rival.
    fn deciding_margin(&self, local: &Standing) -> Margin;

    /// Rewards that add up to the rise in the target's lead. `rival` gives the rival to measure against at each place.
    fn margin_rewards(&self, rival: &(dyn Fn(usize) -> usize + Sync)) -> Rewards<'_>;

    /// The rewards that [`DistrictScore::least_reward`] refers to, which a proof bounds. `leader` gives the best rival
    /// in each place's district, and `opinions` are the target's without chosen seeds.
    fn bounding_rewards(&self, leader: &(dyn Fn(usize) -> usize + Sync), opinions: &[f64]) -> Rewards<'_>;

    /// The least that a district must earn of the bounding rewards for this overtaking to happen in it. It may be
    /// infinite.
    fn least_reward(&self, local: &Standing, overtaking: Overtaking) -> f64;
}

impl Margin {
    pub fn new(rival: usize, distance: Distance) -> Self {
        Self { rival, shortfall: distance.shortfall() }
    }
}
