//! The sweeps that come before any seed is chosen: the rivals, and the target with its kept seeds.

use std::ops::Range;

use fjvote_dynamics::engine::{Lane, Layout, Placed, Trajectory};
use fjvote_graph::{Cancelled, Election, Monitor};

use crate::Question;
use crate::aim::sum_by_blocks;
use crate::contest::State;

pub(crate) struct Opening<'a> {
    pub election: &'a Election,
    pub question: &'a Question,
    /// The target's layout, by whose places everything is returned.
    pub home: &'a Layout,
    pub weights: Option<&'a [f64]>,
    pub monitor: &'a dyn Monitor,
}

impl Opening<'_> {
    /// The target's campaign and outcome, and the rivals' rows. With a single lane the outcome is left empty.
    pub fn sweep_all(&self, lanes: usize) -> Result<(Placed, State, Vec<Vec<f64>>), Cancelled> {
        let (target, horizon, campaigns) = (self.question.target(), self.question.horizon(), self.election.campaigns());
        let (mut rows, mut companions, mut done) = (vec![Vec::new(); campaigns.len()], Vec::new(), 0);
        for mut group in self.election.groups_by_influence() {
            let away = (!group.contains(&target)).then(|| Layout::new(campaigns[group[0]].influence()));
            if away.is_none() {
                // The target goes with the rivals that full sets of lanes leave over.
                group.retain(|&candidate| candidate != target);
                companions = group.split_off(group.len() - group.len() % lanes);
            }
            for rivals in group.chunks(lanes) {
                self.monitor.progress("sweeping the candidates", done, campaigns.len() as u64);
                rivals
                    .iter()
                    .zip(self.sweep_rivals(away.as_ref(), rivals)?)
                    .for_each(|(&rival, row)| rows[rival] = row);
                done += rivals.len() as u64;
            }
        }
        self.monitor.progress("sweeping the candidates", done, campaigns.len() as u64);
        let mut parts = self.place(self.home, &[&[target], &companions[..]].concat());
        let (mut swept, trajectory) = match lanes {
            1 => (vec![Vec::new()], Trajectory::default()),
            _ => self.home.trace(&lanes_of(&parts), horizon, self.monitor)?,
        };
        let ((placed, seeds), opinions) = (parts.swap_remove(0), swept.remove(0));
        companions.into_iter().zip(swept).for_each(|(rival, row)| rows[rival] = self.condense(row));
        rows.remove(target);
        Ok((placed, State { seeds, opinions, trajectory, steps: horizon }, rows))
    }

    /// `away` is the rivals' layout, if it is not the target's.
    fn sweep_rivals(&self, away: Option<&Layout>, rivals: &[usize]) -> Result<Vec<Vec<f64>>, Cancelled> {
        let (layout, horizon) = (away.unwrap_or(self.home), self.question.horizon());
        let parts = self.place(layout, rivals);
        if self.question.is_cumulative() && away.is_none() {
            let add = |places: Range<usize>, row: &[f64], sum: &mut [f64]| {
                places.zip(row).for_each(|(place, opinion)| sum[0] += opinion * self.weight(place));
            };
            return layout.measure(&lanes_of(&parts), horizon, 1, &add, self.monitor);
        }
        let at_home = |row: Vec<f64>| if away.is_some() { self.home.to_places(&layout.to_users(&row)) } else { row };
        Ok(layout
            .sweep(&lanes_of(&parts), horizon, self.monitor)?
            .into_iter()
            .map(|row| self.condense(at_home(row)))
            .collect())
    }

    fn weight(&self, place: usize) -> f64 {
        self.weights.map_or(1.0, |weights| weights[place])
    }

    fn place(&self, layout: &Layout, candidates: &[usize]) -> Vec<(Placed, Vec<u32>)> {
        let place = |&candidate: &usize| {
            let seeds = if candidate == self.question.target() {
                self.question.kept().to_vec()
            } else {
                self.question.rival_seeds(candidate)
            };
            (Placed::new(layout, &self.election.campaigns()[candidate]), layout.places(&seeds))
        };
        candidates.iter().map(place).collect()
    }

    /// All that the cumulative score needs of a rival is its sum.
    fn condense(&self, row: Vec<f64>) -> Vec<f64> {
        if !self.question.is_cumulative() {
            return row;
        }
        sum_by_blocks(row.len(), |place, sum: &mut [f64; 1]| sum[0] += row[place] * self.weight(place)).into()
    }
}

fn lanes_of(parts: &[(Placed, Vec<u32>)]) -> Vec<Lane<'_>> {
    parts.iter().map(|(placed, seeds)| Lane { placed, seeds }).collect()
}
