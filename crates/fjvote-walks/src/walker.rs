//! Deciding where walks start and how many, sizing the store, and building it in parallel.

use std::sync::atomic::{AtomicU64, Ordering};

use fjvote_graph::{Campaign, Monitor};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Dxsm;
use rayon::prelude::*;

use crate::alias::Alias;
use crate::draw::Drawer;
use crate::store::{BLOCK, Block, Group};
use crate::{Error, Margins, Sampling, WalkStore, sizes};

/// The starts that are drawn on trial to size a store.
const TRIAL: usize = 512;

/// A trial takes at most one start in this many, so that it costs little beside the store.
const TRIAL_STRIDE: usize = 16;

/// Sampled users get this many walks even where not every user could. At ρ = 0.9 it covers margins down to 0.11.
const LEAST_SHARED_CAP: u32 = 128;

const WHERE_NO_CAP_FITS: &str = "raise the limit, or use rs with a small `theta`";

/// Draws stores for one campaign. Each store that it draws is independent of the others.
pub struct Walker<'a> {
    campaign: &'a Campaign,
    horizon: usize,
    sampling: Sampling,
    monitor: &'a dyn Monitor,
    alias: Alias,
    fingerprint: u64,
    streams: AtomicU64,
    /// The cap on λ for rank scores, unless the sampling sets one. Memory can lower it for a store.
    default_cap: u32,
}

/// Users, each with its number of walks.
type Starts = Vec<(u32, u32)>;

fn capped(wanted: &[(u32, u32)], cap: u32) -> Starts {
    wanted.iter().map(|&(user, walks)| (user, walks.min(cap))).collect()
}

impl<'a> Walker<'a> {
    /// Takes O(edges) time and 8 bytes an edge.
    pub fn new(campaign: &'a Campaign, horizon: usize, sampling: &Sampling, monitor: &'a dyn Monitor) -> Self {
        let (alias, fingerprint) =
            rayon::join(|| Alias::new(campaign.influence()), || crate::persist::fingerprint(campaign));
        Self {
            campaign,
            horizon,
            sampling: sampling.clone(),
            monitor,
            alias,
            fingerprint,
            streams: AtomicU64::new(0),
            default_cap: Sampling::DEFAULT_CAP,
        }
    }

    fn users(&self) -> u32 {
        self.campaign.influence().users() as u32
    }

    /// This many walks from every user: the paper's Algorithm 4.
    ///
    /// # Errors
    /// If the walks would pass the memory limit, or the monitor cancels the work.
    pub fn from_every_user(&self, walks: u64) -> Result<WalkStore, Error> {
        let cap = self.sampling.max_walks_per_user.unwrap_or(u32::MAX).max(1);
        let starts: Starts = (0..self.users()).map(|user| (user, walks.clamp(1, cap.into()) as u32)).collect();
        self.check_size(&starts, |cap| format!("`max_walks_per_user` {cap} would fit, as would a larger `delta`"))?;
        Ok(WalkStore { capped: if walks > cap.into() { starts.len() as u64 } else { 0 }, ..self.build(&starts)? })
    }

    /// One walk from each of `theta` sampled users: the paper's Algorithm 5, which suits the cumulative score alone.
    ///
    /// Every user is sampled ⌊θ/n⌋ times and the rest are drawn without replacement. That is unbiased, and
    /// every tail bound for independent samples still holds.
    ///
    /// # Errors
    /// If the walks would pass the memory limit, θ is billions of times the users, or the monitor cancels the work.
    pub fn from_samples(&self, theta: u64) -> Result<WalkStore, Error> {
        let users = u64::from(self.users()).max(1);
        let each = u32::try_from(theta / users)
            .ok()
            .filter(|&each| each < u32::MAX)
            .ok_or(Error::Setting("θ is too large; raise `epsilon` or lower `theta`"))?;
        let starts: Starts = self
            .sample(theta % users)
            .map(|(user, extra)| (user, each + u32::from(extra)))
            .filter(|start| start.1 > 0)
            .collect();
        let needed = self.expected_bytes(&starts, u32::MAX, self.sampling.max_memory)?;
        if needed > self.sampling.max_memory {
            let fitting = theta as f64 * self.sampling.max_memory as f64 / needed as f64;
            let fits = |theta: f64| {
                self.expected_bytes(&starts, (theta / users as f64).ceil() as u32, self.sampling.max_memory)
                    .is_ok_and(|bytes| bytes <= self.sampling.max_memory)
            };
            let fitting = (0..64)
                .map(|halvings| fitting / 2f64.powi(halvings))
                .find(|&theta| fits(theta) || theta < 1.0)
                .unwrap_or(1.0);
            return Err(self.too_large(
                needed,
                format!("`theta` {} would fit, as would a larger `epsilon`", (0.9 * fitting).max(1.0) as u64),
            ));
        }
        Ok(WalkStore { theta, single: true, ..self.build(&starts)? })
    }

    /// λ(v) walks, by the user's margin, from every user or from `theta` sampled without replacement.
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
    /// would fill the memory, with half as many walks from twice as many users.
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
    fn wanted(&self, count: u64, margins: &Margins) -> Result<Starts, Error> {
        let Sampling { delta, rho, max_walks_per_user, .. } = self.sampling;
        let users: Vec<u32> = self.sample(count).filter_map(|(user, is_taken)| is_taken.then_some(user)).collect();
        let cap = max_walks_per_user.unwrap_or(self.default_cap);
        let floor = (sizes::walks_per_user(1.0, rho, margins.one_sided) / f64::from(cap)).sqrt() / 2.0;
        let (pilots, stream) = (sizes::walks_per_user(delta, rho, false).min(cap.into()) as u32, self.next_stream());
        let (done, total) = (AtomicU64::new(0), users.len() as u64);
        let size_block = |(block, users): (usize, &[u32])| {
            self.monitor.check()?;
            self.monitor.progress("estimating margins", done.fetch_add(users.len() as u64, Ordering::Relaxed), total);
            let (mut drawer, mut words) = (self.drawer(stream, block), Vec::new());
            let size = |&start: &u32| {
                words.clear();
                let mean = drawer.draw(start, pilots, &mut words, usize::MAX);
                let margin = margins.estimate(Group { start, walks: pilots, mean, words: &words }, floor);
                // Every walk of a user who hears nobody is the same, so one is exact.
                let certain = self.horizon == 0
                    || !self.campaign.influence().listens(start)
                    || self.campaign.stubbornness()[start as usize] == 1.0;
                (start, if certain { 1 } else { sizes::walks_per_user(margin, rho, margins.one_sided) as u32 })
            };
            Ok(users.iter().map(size).collect())
        };
        Ok(users.par_chunks(BLOCK).enumerate().map(size_block).collect::<Result<Vec<Starts>, Error>>()?.concat())
    }

    fn build_capped(&self, wanted: &[(u32, u32)], cap: u32) -> Result<WalkStore, Error> {
        let over_the_cap = wanted.iter().filter(|&&(_, walks)| walks > cap).count() as u64;
        Ok(WalkStore { capped: over_the_cap, ..self.build(&capped(wanted, cap))? })
    }

    /// The store with the largest of `cap`, `cap` / 2, ... that fits.
    fn build_as_many_as_fit(&self, wanted: &[(u32, u32)], cap: u32) -> Result<WalkStore, Error> {
        let Some(mut cap) = self.fitting_cap(wanted, cap, self.sampling.max_memory)? else {
            let needed = self.expected_bytes(wanted, 1, self.sampling.max_memory)?;
            return Err(self.too_large(needed, WHERE_NO_CAP_FITS.into()));
        };
        loop {
            match self.build_capped(wanted, cap) {
                // The trial missed some of the few users who want most of the walks.
                Err(Error::Memory { .. }) if cap > 1 => cap /= 2,
                outcome => return outcome,
            }
        }
    }

    /// Every user, and whether it is among `count` drawn without replacement (Knuth's algorithm S).
    fn sample(&self, mut count: u64) -> impl Iterator<Item = (u32, bool)> {
        let (mut rng, users) = (self.rng(self.next_stream(), 0), self.users());
        (0..users).map(move |user| {
            let taken = u64::from(rng.random_range(0..users - user)) < count;
            count -= u64::from(taken);
            (user, taken)
        })
    }

    fn next_stream(&self) -> u64 {
        self.streams.fetch_add(1, Ordering::Relaxed)
    }

    fn rng(&self, stream: u64, block: usize) -> Pcg64Dxsm {
        let key: Vec<u8> =
            [self.sampling.rng_seed, stream, block as u64].iter().flat_map(|part| part.to_le_bytes()).collect();
        Pcg64Dxsm::seed_from_u64(xxhash_rust::xxh3::xxh3_64(&key))
    }

    fn drawer(&self, stream: u64, block: usize) -> Drawer<'_> {
        Drawer::new(self.campaign, &self.alias, self.horizon, self.rng(stream, block))
    }

    /// Scaled up from a trial of evenly spread starts, which stops once `limit` is surely passed.
    fn expected_bytes(&self, starts: &[(u32, u32)], cap: u32, limit: u64) -> Result<u64, Error> {
        let stride = starts.len().div_ceil(TRIAL).max(TRIAL_STRIDE).min(starts.len().max(1));
        let (mut drawer, mut words, mut total, mut tried) = (self.drawer(u64::MAX, 0), Vec::new(), 0, 0);
        let most = (limit as usize / 3 / stride).min(1 << 28);
        for &(start, walks) in starts.iter().step_by(stride) {
            self.monitor.check()?;
            words.clear();
            drawer.draw(start, walks.min(cap), &mut words, most);
            (total, tried) = (total + words.len(), tried + 1);
            if total > most {
                break;
            }
        }
        Ok(((24.0 + 6.6 * total as f64 / f64::from(tried.max(1))) * starts.len() as f64) as u64)
    }

    /// The largest of `cap`, `cap` / 2, ... with which the store fits in `limit`.
    fn fitting_cap(&self, starts: &[(u32, u32)], mut cap: u32, limit: u64) -> Result<Option<u32>, Error> {
        while cap > 0 {
            if self.expected_bytes(starts, cap, limit)? <= limit {
                return Ok(Some(cap));
            }
            cap /= 2;
        }
        Ok(None)
    }

    fn check_size(&self, starts: &[(u32, u32)], mend: impl Fn(u32) -> String) -> Result<(), Error> {
        let needed = self.expected_bytes(starts, u32::MAX, self.sampling.max_memory)?;
        if needed <= self.sampling.max_memory {
            return Ok(());
        }
        let cap = self.fitting_cap(
            starts,
            starts.iter().map(|start| start.1).max().unwrap_or(0).min(1 << 20) / 2,
            self.sampling.max_memory,
        )?;
        Err(self.too_large(needed, cap.map_or(WHERE_NO_CAP_FITS.into(), mend)))
    }

    fn too_large(&self, needed: u64, mend: String) -> Error {
        Error::Memory { needed, limit: self.sampling.max_memory, mend }
    }

    fn build(&self, starts: &[(u32, u32)]) -> Result<WalkStore, Error> {
        let (stream, done, bytes) = (self.next_stream(), AtomicU64::new(0), AtomicU64::new(0));
        let most = (self.sampling.max_memory as usize / 6).min(u32::MAX as usize / 2);
        let build_block = |words: &mut Vec<u32>, (index, part): (usize, &[(u32, u32)])| {
            self.monitor.progress(
                "drawing walks",
                done.fetch_add(part.len() as u64, Ordering::Relaxed),
                starts.len() as u64,
            );
            let (mut drawer, mut block) = (self.drawer(stream, index), Block::default());
            (block.starts, block.walks) = part.iter().copied().unzip();
            words.clear();
            for &(start, walks) in part {
                self.monitor.check()?;
                block.means.push(drawer.draw(start, walks, words, most));
                block.ends.push(words.len() as u32);
            }
            block.words = words.clone();
            // The trial can miss a few very large groups, so the limit is watched here too.
            let total = bytes.fetch_add(block.bytes(), Ordering::Relaxed) + block.bytes();
            if total > self.sampling.max_memory || words.len() > most {
                let share_drawn = done.load(Ordering::Relaxed) as f64 / starts.len() as f64;
                let needed = (total as f64 / share_drawn) as u64;
                return Err(self.too_large(needed, "lower `max_walks_per_user` or `theta`".into()));
            }
            Ok(block)
        };
        Ok(WalkStore {
            blocks: starts.par_chunks(BLOCK).enumerate().map_init(Vec::new, build_block).collect::<Result<_, _>>()?,
            users: self.users() as usize,
            horizon: self.horizon,
            fingerprint: self.fingerprint,
            theta: 0,
            single: false,
            sized_for: 0,
            rho: self.sampling.rho,
            capped: 0,
        })
    }
}

#[cfg(test)]
mod tests {
    use fjvote_graph::{Influence, Silent};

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
        let wanted: Starts = (0..users).map(|user| (user, if user % 16 == 1 { 4096 } else { 1 })).collect();
        assert_eq!(walker.fitting_cap(&wanted, 4096, sampling.max_memory), Ok(Some(4096)));
        assert!(walker.build_capped(&wanted, 4096).is_err());
        let store = walker.build_as_many_as_fit(&wanted, 4096).unwrap();
        assert!((25_000..=100_000).contains(&store.bytes()) && store.capped_users() == 4, "{}", store.bytes());
    }
}
