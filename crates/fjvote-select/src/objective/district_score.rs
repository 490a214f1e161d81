//! The score that is counted within each district, as seats need it: its count, and the margin of victory by which a
//! search follows a district on its way to changing hands.

use fjvote_voting::Districts;
use rayon::prelude::*;

use crate::objective::standing::{Distance, Overtaking, Standing};
use crate::objective::thresholds::Thresholds;
use crate::problem::weights::Weights;

/// Users are counted in runs of at least this many, and in at most `MOST_RUNS`, since each run has sums for every
/// district.
const SHORTEST_RUN: usize = 1 << 15;
const MOST_RUNS: usize = 8;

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
    /// Each district's standing, where the target has these opinions.
    fn standings(&self, districts: &Districts, opinions: &[f64]) -> Vec<Standing>;

    /// What decides a district, as far as the lead over one rival can. There must be a rival.
    fn deciding_margin(&self, local: &Standing) -> Margin;

    /// Rewards that add up to the rise in the target's lead in each district's deciding margin. `locals` are the
    /// standings of the districts.
    fn margin_rewards(&self, districts: &Districts, locals: &[Standing]) -> Rewards<'_>;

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

/// So many sums for each district. `add_user` adds one place, with its opinion of the target, to its district's sums.
/// They are added in the order of the places, whatever the number of threads.
pub(crate) fn sums_by_district(
    districts: &Districts,
    opinions: &[f64],
    width: usize,
    add_user: impl Fn(usize, f64, &mut [f64]) + Sync,
) -> Vec<f64> {
    let length = opinions.len().div_ceil(MOST_RUNS).max(SHORTEST_RUN);
    let run = |(run, opinions): (usize, &[f64])| {
        let mut sums = vec![0.0; width * districts.len()];
        for (place, &own) in (run * length..).zip(opinions) {
            add_user(place, own, &mut sums[districts.of_users()[place] as usize * width..][..width]);
        }
        sums
    };
    let runs: Vec<Vec<f64>> = opinions.par_chunks(length).enumerate().map(run).collect();
    (0..width * districts.len()).map(|index| runs.iter().map(|sums| sums[index]).sum()).collect()
}

/// For each place, the rival of its district's deciding margin.
pub(crate) fn deciding_rivals<'a>(
    score: &impl DistrictScore,
    districts: &'a Districts,
    locals: &[Standing],
) -> impl Fn(usize) -> usize + Sync + 'a {
    let rivals: Vec<usize> = locals.iter().map(|local| score.deciding_margin(local).rival).collect();
    move |place| rivals[districts.of_users()[place] as usize]
}
