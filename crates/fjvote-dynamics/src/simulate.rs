//! Friedkin-Johnsen opinions at the horizon, or at each step, for one campaign or a whole election. These are the tuned
//! sweep's public entry points, by user and not by place.

use std::collections::BTreeMap;
use std::sync::Arc;

use fjvote_graph::{Campaign, Election, Monitor};

use crate::engine::{Lane, Layout, MAX_LANES, Placed, Tuning};
use crate::{Error, Persuasion, check};

/// Every user's opinion of one candidate at the horizon, with these seeds.
///
/// # Errors
/// If a value is not known, a seed is not a user, the horizon is past [`MAX_HORIZON`](crate::MAX_HORIZON), or the
/// monitor cancels the work.
pub fn opinions(campaign: &Campaign, seeds: &[u32], horizon: usize, monitor: &dyn Monitor) -> Result<Vec<f64>, Error> {
    campaign.check_complete()?;
    check(campaign.influence().users(), seeds, horizon)?;
    let layout = Layout::shared(campaign.influence(), Tuning::default());
    let placed = Placed::new(&layout, campaign);
    let seeds = layout.places(seeds);
    let swept = layout.sweep(&[Lane { placed: &placed, seeds: &seeds }], horizon, monitor)?;
    Ok(layout.to_users(&swept[0]))
}

/// An election laid out for repeated sweeps. Candidates that share a graph advance together, in vector lanes.
#[derive(Debug)]
pub struct Simulator<'a> {
    election: &'a Election,
    /// Each distinct graph's layout, with the candidates that share it.
    groups: Vec<(Arc<Layout>, Vec<usize>)>,
    /// The candidates whose seeds are not the paper's.
    persuasions: BTreeMap<usize, Persuasion>,
}

/// One candidate's campaign and seeds, by place.
struct Seeded {
    placed: Placed,
    seeds: Vec<u32>,
}

impl Seeded {
    fn lane(&self) -> Lane<'_> {
        Lane { placed: &self.placed, seeds: &self.seeds }
    }
}

/// A candidate whose opinions are advanced one step at a time.
struct Stepping<'a> {
    candidate: usize,
    layout: &'a Layout,
    seeded: Seeded,
    /// The opinions after the last step, by place.
    now: Vec<f64>,
}

impl<'a> Simulator<'a> {
    /// Lays out each distinct graph of the election.
    pub fn new(election: &'a Election) -> Self {
        let lay_out =
            |group: Vec<usize>| (Layout::shared(election.campaigns()[group[0]].influence(), Tuning::default()), group);
        let groups = election.groups_by_influence().into_iter().map(lay_out).collect();
        Self { election, groups, persuasions: BTreeMap::new() }
    }

    /// Sets how the seeds of one candidate act.
    #[must_use]
    pub fn with_persuasion(mut self, candidate: usize, persuasion: Persuasion) -> Self {
        self.persuasions.insert(candidate, persuasion);
        self
    }

    /// Opinions at the horizon, one row a candidate. `seeds` pairs a candidate with seeds of its own.
    ///
    /// # Errors
    /// If a value is not known, one of those candidates or users does not exist, a persuasion is not valid,
    /// the horizon is past [`MAX_HORIZON`](crate::MAX_HORIZON), or the monitor cancels the work.
    pub fn opinions(
        &self,
        seeds: &[(usize, &[u32])],
        horizon: usize,
        monitor: &dyn Monitor,
    ) -> Result<Vec<Vec<f64>>, Error> {
        self.check(seeds, horizon)?;
        let mut rows = vec![Vec::new(); self.election.campaigns().len()];
        for (layout, group) in &self.groups {
            for candidates in group.chunks(MAX_LANES) {
                let seeded = self.place(layout, candidates, seeds);
                let lanes: Vec<Lane> = seeded.iter().map(Seeded::lane).collect();
                for (&candidate, row) in candidates.iter().zip(layout.sweep(&lanes, horizon, monitor)?) {
                    rows[candidate] = layout.to_users(&row);
                }
            }
        }
        Ok(rows)
    }

    /// Calls `visit` with each step from 0 to the horizon and the opinions then, one row a candidate.
    ///
    /// # Errors
    /// As [`Simulator::opinions`].
    pub fn for_each_step(
        &self,
        seeds: &[(usize, &[u32])],
        horizon: usize,
        monitor: &dyn Monitor,
        mut visit: impl FnMut(usize, &[Vec<f64>]),
    ) -> Result<(), Error> {
        self.check(seeds, horizon)?;
        let mut states = Vec::new();
        for (layout, group) in &self.groups {
            for (&candidate, seeded) in group.iter().zip(self.place(layout, group, seeds)) {
                let now = layout.sweep(&[seeded.lane()], 0, monitor)?.remove(0);
                states.push(Stepping { candidate, layout, seeded, now });
            }
        }
        let mut rows = vec![Vec::new(); states.len()];
        for step in 0..=horizon {
            monitor.check()?;
            monitor.progress("simulating", step as u64, horizon as u64);
            for Stepping { candidate, layout, seeded, now } in &mut states {
                if step > 0 {
                    *now = layout.step_all(seeded.lane(), now);
                }
                rows[*candidate] = layout.to_users(now);
            }
            visit(step, &rows);
        }
        Ok(())
    }

    fn check(&self, seeds: &[(usize, &[u32])], horizon: usize) -> Result<(), Error> {
        let (users, candidates) = (self.election.users().len(), self.election.campaigns().len());
        self.election.check_complete()?;
        check(users, &[], horizon)?;
        let mut named = seeds.iter().map(|&(candidate, _)| candidate).chain(self.persuasions.keys().copied());
        if let Some(candidate) = named.find(|&candidate| candidate >= candidates) {
            return Err(Error::UnknownCandidate { candidate, candidates });
        }
        self.persuasions.values().try_for_each(|persuasion| persuasion.validate(users))?;
        seeds.iter().try_for_each(|(_, seeds)| check(users, seeds, horizon))
    }

    fn place(&self, layout: &Layout, candidates: &[usize], seeds: &[(usize, &[u32])]) -> Vec<Seeded> {
        let place = |&candidate: &usize| {
            let own: Vec<u32> =
                seeds.iter().filter(|&&(whose, _)| whose == candidate).flat_map(|&(_, users)| users).copied().collect();
            let persuasion = self.persuasions.get(&candidate).cloned().unwrap_or_default();
            let placed = Placed::under(&persuasion, layout, &self.election.campaigns()[candidate]);
            Seeded { placed, seeds: layout.places(&own) }
        };
        candidates.iter().map(place).collect()
    }
}
