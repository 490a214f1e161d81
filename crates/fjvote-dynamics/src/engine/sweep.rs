//! The forward *sweep*: the Friedkin-Johnsen recurrence from step 0 to the horizon, for up to eight campaigns or seed
//! sets at once. It fails only if the monitor cancels it.

use std::ops::Range;

use fjvote_graph::{Cancelled, Monitor, pages};
use rayon::prelude::*;

use super::run::{BLOCK, LastStep, Recorder, Run, State};
use super::{AnyLane, CampaignLane, Lane, Layout, MAX_LANES, Trajectory};

/// A step with fewer tasks than this is not worth sharing out, so whole sweeps run side by side.
const FEW_TASKS: usize = 8;

impl Layout {
    /// Each lane's opinions at the horizon, by place.
    pub fn sweep<'a>(
        &'a self,
        lanes: &[impl Into<AnyLane<'a>> + Copy],
        horizon: usize,
        monitor: &dyn Monitor,
    ) -> Result<Vec<Vec<f64>>, Cancelled> {
        let mut rows = Vec::new();
        for lanes in any_lanes(lanes).chunks(MAX_LANES) {
            rows.extend(self.collect(&*self.advance(lanes, horizon, monitor, None)?, lanes.len()));
        }
        Ok(rows)
    }

    /// As [`Layout::sweep`] without keeping the opinions. `read` is given up to [`MAX_LANES`] lanes at a time, and
    /// returns a value for each.
    pub fn measure<'a, T: Send>(
        &'a self,
        lanes: &[impl Into<AnyLane<'a>> + Copy],
        horizon: usize,
        monitor: &dyn Monitor,
        read: impl Fn(&FinalOpinions) -> Vec<T> + Sync,
    ) -> Result<Vec<T>, Cancelled> {
        let group = |lanes: &[AnyLane<'a>]| {
            let last = self.advance(lanes, horizon, monitor, None)?;
            Ok(read(&FinalOpinions { last: &*last, lanes: lanes.len() }))
        };
        let lanes = any_lanes(lanes);
        let groups: Result<Vec<Vec<T>>, Cancelled> = if self.core_tasks.len() < FEW_TASKS {
            lanes.par_chunks(MAX_LANES).map(group).collect()
        } else {
            lanes.chunks(MAX_LANES).map(group).collect()
        };
        Ok(groups?.into_iter().flatten().collect())
    }

    /// As [`Layout::sweep`] for one lane and up to seven campaign lanes, with that lane's deficits in the steps before.
    ///
    /// # Panics
    /// If there are more than seven campaign lanes.
    pub fn trace(
        &self,
        lane: Lane,
        campaign_lanes: &[CampaignLane],
        horizon: usize,
        monitor: &dyn Monitor,
    ) -> Result<(Vec<Vec<f64>>, Trajectory), Cancelled> {
        let mut trajectory = Trajectory::new(horizon, self, lane);
        let lanes = [vec![lane.into()], any_lanes(campaign_lanes)].concat();
        let last = self.advance(&lanes, horizon, monitor, Some(Recorder { trajectory: &mut trajectory, lane }))?;
        Ok((self.collect(&*last, lanes.len()), trajectory))
    }

    /// One step of every user, from the opinions `now`.
    pub fn step_all(&self, lane: Lane, now: &[f64]) -> Vec<f64> {
        let mut state = State::<1>::new(self.speakers());
        state.get_mut().as_flattened_mut().copy_from_slice(&now[..self.speakers()]);
        let mut run = Run::new(self, &[lane.into()]);
        run.state = Some(state);
        self.collect(&run, 1).remove(0)
    }

    fn advance<'a>(
        &'a self,
        lanes: &[AnyLane<'a>],
        horizon: usize,
        monitor: &dyn Monitor,
        recorder: Option<Recorder>,
    ) -> Result<Box<dyn LastStep + 'a>, Cancelled> {
        Ok(match lanes.len() {
            1 => Box::new(Run::<1>::new(self, lanes).advance(horizon, monitor, recorder)?),
            2 => Box::new(Run::<2>::new(self, lanes).advance(horizon, monitor, recorder)?),
            3 | 4 => Box::new(Run::<4>::new(self, lanes).advance(horizon, monitor, recorder)?),
            _ => Box::new(Run::<8>::new(self, lanes).advance(horizon, monitor, recorder)?),
        })
    }

    fn collect(&self, last: &dyn LastStep, lanes: usize) -> Vec<Vec<f64>> {
        let mut rows: Vec<Vec<f64>> = (0..lanes).map(|_| pages::filled(0.0, self.len())).collect();
        let mut blocks: Vec<Vec<&mut [f64]>> = (0..self.len().div_ceil(BLOCK)).map(|_| Vec::new()).collect();
        for row in &mut rows {
            blocks.iter_mut().zip(row.chunks_mut(BLOCK)).for_each(|(block, part)| block.push(part));
        }
        blocks.into_par_iter().enumerate().for_each(|(block, mut parts)| {
            last.finish(block * BLOCK..block * BLOCK + parts[0].len(), &mut parts);
        });
        rows
    }
}

fn any_lanes<'a>(lanes: &[impl Into<AnyLane<'a>> + Copy]) -> Vec<AnyLane<'a>> {
    lanes.iter().map(|&lane| lane.into()).collect()
}

/// Lanes whose opinions at the horizon are worked out a block at a time, as they are asked for.
pub struct FinalOpinions<'a> {
    last: &'a dyn LastStep,
    lanes: usize,
}

impl FinalOpinions<'_> {
    /// How many lanes there are.
    pub fn lanes(&self) -> usize {
        self.lanes
    }

    /// What `read` makes of each lane's opinions at these places.
    ///
    /// # Panics
    /// If there are no places.
    pub fn each_lane<T>(&self, places: Range<usize>, read: impl Fn(&[f64]) -> T) -> Vec<T> {
        let mut values = vec![0.0; places.len() * self.lanes];
        let mut rows: Vec<&mut [f64]> = values.chunks_mut(places.len()).collect();
        self.last.finish(places, &mut rows);
        rows.iter().map(|row| read(row)).collect()
    }
}
