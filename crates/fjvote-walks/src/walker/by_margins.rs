//! Stores for the rank scores, in which each user's λ goes by its margin, up to a cap.

use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;

use super::size::{TRIAL, TRIAL_STRIDE};
use super::{Start, Walker};
use crate::store::{BLOCK, Group};
use crate::{Error, Margins, Sampling, WalkStore, sizes};

/// Sampled users get this many walks even where not every user could. At ρ = 0.9 it covers margins down to 0.11.
const LEAST_SHARED_CAP: u32 = 128;

fn capped(wanted: &[Start], cap: u32) -> Vec<Start> {
    wanted.iter().map(|&Start { user, walks }| Start { user, walks: walks.min(cap) }).collect()
}

impl Walker<'_> {
    /// λ(v) walks, by the user's margin, from every user or from `theta` sampled without replacement.
    ///
    /// # Errors
    /// If the walks would pass the memory limit, or the monitor cancels the work.
    #[doc(hidden)]
    pub fn by_margins(&self, theta: Option<u64>, margins: &Margins) -> Result<WalkStore, Error> {
        let theta = theta.map(|theta| theta.min(self.users().into()));
        let wanted = self.wanted(theta.unwrap_or(self.users().into()), margins)?;
        let store = match self.sampling.max_walks_per_user {
            Some(cap) => {
                self.check_size(&capped(&wanted, cap), |cap| format!("`max_walks_per_user` {cap} would fit"))?;
                self.build_capped(&wanted, cap)?
            }
            None => self.build_as_many_as_fit(&wanted, self.default_cap)?,
        };
        Ok(WalkStore { theta: theta.unwrap_or(0), sized_for: margins.seeds.max(1) as u64, ..store })
    }

    /// Lowers the default cap on λ to the one with which every user's walks would fit.
    ///
    /// Stores for rising θ then differ in θ alone, and each takes memory and time in proportion to it. Otherwise each
    /// would fill the memory, with half as many walks from twice as many users. That still happens at the largest θ where
    /// not even the least shared cap fits.
    ///
    /// # Errors
    /// If the monitor cancels the work.
    #[doc(hidden)]
    pub fn share_memory_among_all_users(&mut self, margins: &Margins) -> Result<(), Error> {
        if self.sampling.max_walks_per_user.is_some() {
            return Ok(());
        }
        let tried = u64::from(self.users()).min((TRIAL * TRIAL_STRIDE) as u64);
        let limit = self.sampling.max_memory as f64 * tried as f64 / f64::from(self.users());
        let fitting = self.fitting_cap(&self.wanted(tried, margins)?, Sampling::DEFAULT_CAP, limit as u64)?;
        self.default_cap = fitting.unwrap_or(0).max(LEAST_SHARED_CAP);
        Ok(())
    }

    /// So many sampled users, each with the λ that its margin asks for. Pilot walks estimate the margins.
    fn wanted(&self, count: u64, margins: &Margins) -> Result<Vec<Start>, Error> {
        let Sampling { delta, rho, max_walks_per_user, .. } = self.sampling;
        let users: Vec<u32> = self.sample(count).filter_map(|(user, is_taken)| is_taken.then_some(user)).collect();
        let cap = max_walks_per_user.unwrap_or(self.default_cap);
        // λ falls as the square of the margin. At half the margin that just asks for the cap, it is surely capped.
        let floor = (sizes::walks_per_user(1.0, rho, margins.one_sided) / f64::from(cap)).sqrt() / 2.0;
        let pilots = sizes::walks_per_user(delta, rho, false).min(cap.into()) as u32;
        let stream = self.next_stream();
        let done = AtomicU64::new(0);
        let size_block = |(block, users): (usize, &[u32])| {
            self.monitor.check()?;
            self.monitor.progress("estimating margins", done.fetch_add(users.len() as u64, Ordering::Relaxed), count);
            let mut drawer = self.drawer(stream, block);
            let mut words = Vec::new();
            let size = |&start: &u32| {
                words.clear();
                let mean = drawer.draw(start, pilots, &mut words, usize::MAX);
                let margin = margins.estimate(Group { start, walks: pilots, mean, words: &words }, floor);
                // Every walk of a user who hears nobody is the same, so one is exact.
                let certain = self.horizon == 0
                    || !self.campaign.influence().listens(start)
                    || self.campaign.stubbornness()[start as usize] == 1.0;
                let walks = if certain { 1 } else { sizes::walks_per_user(margin, rho, margins.one_sided) as u32 };
                Start { user: start, walks }
            };
            Ok(users.iter().map(size).collect())
        };
        let blocks: Result<Vec<Vec<Start>>, Error> = users.par_chunks(BLOCK).enumerate().map(size_block).collect();
        Ok(blocks?.concat())
    }

    fn build_capped(&self, wanted: &[Start], cap: u32) -> Result<WalkStore, Error> {
        let over_the_cap = wanted.iter().filter(|start| start.walks > cap).count() as u64;
        Ok(WalkStore { capped: over_the_cap, ..self.build(&capped(wanted, cap))? })
    }

    /// The store with the largest of `cap`, `cap` / 2, ... that fits.
    fn build_as_many_as_fit(&self, wanted: &[Start], cap: u32) -> Result<WalkStore, Error> {
        let Some(mut cap) = self.fitting_cap(wanted, cap, self.sampling.max_memory)? else {
            return Err(self.no_cap_fits(self.expected_bytes(wanted, 1, self.sampling.max_memory)?));
        };
        loop {
            match self.build_capped(wanted, cap) {
                // The trial missed some of the few users who want most of the walks.
                Err(Error::Memory { .. }) if cap > 1 => cap /= 2,
                outcome => return outcome,
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use fjvote_graph::{Campaign, Influence, Silent};

    use super::*;

    #[test]
    fn the_cap_falls_until_the_walks_fit_though_the_trial_misses_who_wants_them() {
        let users = 64;
        let edges = (0..users).flat_map(|user| [1, 5, 11, 23].map(|step| ((user + step) % users, user, 1.0)));
        let influence = Influence::from_edges(users as usize, edges).unwrap();
        let campaign = Campaign::new("a", influence, vec![0.5; 64], vec![0.1; 64]).unwrap();
        let sampling = Sampling { max_memory: 100_000, ..Sampling::default() };
        let walker = Walker::new(&campaign, 20, &sampling, &Silent);
        // The trial takes every sixteenth user.
        let wanted: Vec<Start> =
            (0..users).map(|user| Start { user, walks: if user % 16 == 1 { 4096 } else { 1 } }).collect();
        assert_eq!(walker.fitting_cap(&wanted, 4096, sampling.max_memory), Ok(Some(4096)));
        assert!(walker.build_capped(&wanted, 4096).is_err());
        let store = walker.build_as_many_as_fit(&wanted, 4096).unwrap();
        assert!((25_000..=100_000).contains(&store.bytes()) && store.capped_users() == 4, "{}", store.bytes());
    }
}
