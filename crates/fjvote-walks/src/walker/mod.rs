//! Deciding where walks start and how many, and building the store in parallel.

mod by_margins;
mod size;

use std::sync::atomic::{AtomicU64, Ordering};

use fjvote_graph::{Campaign, Monitor};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Dxsm;
use rayon::prelude::*;

use crate::alias::Alias;
use crate::draw::Drawer;
use crate::store::{BLOCK, Block, WORD_BYTES};
use crate::{Error, Sampling, WalkStore};

/// A cap on λ that holds nobody back.
const NO_CAP: u32 = u32::MAX;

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

/// A user, and how many walks leave from there.
#[derive(Clone, Copy)]
struct Start {
    user: u32,
    walks: u32,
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
        let cap = self.sampling.max_walks_per_user.unwrap_or(NO_CAP).max(1);
        let each = walks.clamp(1, cap.into()) as u32;
        let starts: Vec<Start> = (0..self.users()).map(|user| Start { user, walks: each }).collect();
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
        let starts: Vec<Start> = self
            .sample(theta % users)
            .map(|(user, extra)| Start { user, walks: each + u32::from(extra) })
            .filter(|start| start.walks > 0)
            .collect();
        self.check_samples(&starts, theta)?;
        Ok(WalkStore { theta, single: true, ..self.build(&starts)? })
    }

    /// Every user, and whether it is among `count` drawn without replacement (Knuth's algorithm S).
    fn sample(&self, mut count: u64) -> impl Iterator<Item = (u32, bool)> {
        let mut rng = self.rng(self.next_stream(), 0);
        let users = self.users();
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

    fn build(&self, starts: &[Start]) -> Result<WalkStore, Error> {
        self.campaign.check_complete()?;
        let stream = self.next_stream();
        let done = AtomicU64::new(0);
        let bytes = AtomicU64::new(0);
        // A block counts its words in a u32, and the last batch of walks can take it past `most`.
        let most = (self.sampling.max_memory as usize / WORD_BYTES).min(u32::MAX as usize / 2);
        let build_block = |words: &mut Vec<u32>, (index, part): (usize, &[Start])| {
            self.monitor.progress(
                "drawing walks",
                done.fetch_add(part.len() as u64, Ordering::Relaxed),
                starts.len() as u64,
            );
            let mut drawer = self.drawer(stream, index);
            let mut block = Block::default();
            (block.starts, block.walks) = part.iter().map(|start| (start.user, start.walks)).unzip();
            words.clear();
            for &Start { user, walks } in part {
                self.monitor.check()?;
                block.means.push(drawer.draw(user, walks, words, most));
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
