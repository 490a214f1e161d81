//! The walks, in flat arrays.
//!
//! What a walk is worth depends only on where it ends and on whether it meets a seed. So a walk is stored as
//! its deficit and the set of users that it meets, and one that never leaves its start is not stored at all.

use crate::Error;

/// Samples that are drawn from one random stream and stored together.
pub(crate) const BLOCK: usize = 256;

/// What a start takes in a block, and a word with half as much again for the index.
pub(crate) const START_BYTES: usize = 24;
pub(crate) const WORD_BYTES: usize = 6;

/// The sign of a deficit marks the commonest walk, which meets one user and needs no length.
const SINGLE: u32 = 1 << 31;

/// Walks from some or all users. Drawn by a [`Walker`](crate::Walker), and never changed after.
#[derive(Debug, Clone, PartialEq)]
pub struct WalkStore {
    pub(crate) blocks: Vec<Block>,
    pub(crate) users: usize,
    pub(crate) horizon: usize,
    /// Of the campaign's graph, opinions and stubbornness.
    pub(crate) fingerprint: u64,
    /// θ, or 0 if the walks start at every user.
    pub(crate) theta: u64,
    /// Whether each sample is one walk, so that a user's walks tell how often it was sampled.
    pub(crate) single: bool,
    /// The k for which each λ was sized from the user's margin, or 0.
    pub(crate) sized_for: u64,
    pub(crate) rho: f64,
    pub(crate) capped: u64,
}

/// Consecutive starts, in rising order.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Block {
    pub starts: Vec<u32>,
    pub walks: Vec<u32>,
    /// Each start's estimated opinion without seeds.
    pub means: Vec<f64>,
    /// Where each start's words end.
    pub ends: Vec<u32>,
    pub words: Vec<u32>,
}

/// The walks from one user.
#[derive(Clone, Copy)]
pub(crate) struct Group<'a> {
    pub start: u32,
    pub walks: u32,
    pub mean: f64,
    pub words: &'a [u32],
}

pub(crate) fn push_walk(words: &mut Vec<u32>, deficit: f32, users: &[u32]) {
    match users {
        [] => {}
        [only] => words.extend([deficit.to_bits() | SINGLE, *only]),
        _ => words.extend([deficit.to_bits(), users.len() as u32].iter().chain(users)),
    }
}

/// Takes the next walk off `words`: what it would add to the mean if it met a seed, and the users it meets.
#[inline]
pub(crate) fn next_walk<'a>(words: &mut &'a [u32]) -> Option<(f32, &'a [u32])> {
    let (&head, rest) = words.split_first()?;
    let (length, rest) = if head & SINGLE != 0 { (&1, rest) } else { rest.split_first()? };
    let (users, rest) = rest.split_at_checked(*length as usize)?;
    *words = rest;
    Some((f32::from_bits(head & !SINGLE), users))
}

impl<'a> Group<'a> {
    #[inline]
    pub fn walks(mut self) -> impl Iterator<Item = (f32, &'a [u32])> {
        std::iter::from_fn(move || next_walk(&mut self.words))
    }

    /// The mean of the walks, cut at the seeds.
    pub fn estimate(self, is_seed: impl Fn(u32) -> bool) -> f64 {
        if is_seed(self.start) {
            return 1.0;
        }
        let cut = self.walks().filter(|(_, users)| users.iter().any(|&user| is_seed(user)));
        cut.fold(self.mean, |mean, (deficit, _)| mean + f64::from(deficit)).min(1.0)
    }
}

impl Block {
    #[inline]
    pub fn group(&self, index: usize) -> Group<'_> {
        let words =
            &self.words[index.checked_sub(1).map_or(0, |last| self.ends[last] as usize)..self.ends[index] as usize];
        Group { start: self.starts[index], walks: self.walks[index], mean: self.means[index], words }
    }

    pub fn groups(&self) -> impl Iterator<Item = Group<'_>> {
        (0..self.starts.len()).map(|index| self.group(index))
    }

    pub fn bytes(&self) -> u64 {
        (START_BYTES * self.starts.len() + WORD_BYTES * self.words.len()) as u64
    }
}

impl WalkStore {
    pub(crate) fn groups(&self) -> impl Iterator<Item = Group<'_>> {
        self.blocks.iter().flat_map(Block::groups)
    }

    /// How many users a group stands for.
    #[inline]
    pub(crate) fn weight(&self, group: Group) -> f64 {
        let samples = if self.single { f64::from(group.walks) } else { 1.0 };
        if self.theta == 0 { 1.0 } else { samples * self.users as f64 / self.theta as f64 }
    }

    /// θ, the number of sampled users, unless the walks start at every user.
    pub fn theta(&self) -> Option<u64> {
        Some(self.theta).filter(|&theta| theta > 0)
    }

    /// How many distinct users the walks start at.
    pub fn starts(&self) -> usize {
        self.blocks.iter().map(|block| block.starts.len()).sum()
    }

    /// How many walks were drawn.
    pub fn walks(&self) -> u64 {
        self.groups().map(|group| u64::from(group.walks)).sum()
    }

    /// The least and the greatest λ.
    pub fn walks_per_user(&self) -> (u32, u32) {
        let walks = || self.groups().map(|group| if self.single { 1 } else { group.walks });
        (walks().min().unwrap_or(0), walks().max().unwrap_or(0))
    }

    /// The users who would have needed more walks than the cap allows, and whom no guarantee covers.
    pub fn capped_users(&self) -> u64 {
        self.capped
    }

    /// The k and the ρ for which each λ was sized from the user's margin, if it was.
    pub fn sized_for(&self) -> Option<(usize, f64)> {
        (self.sized_for > 0).then_some((self.sized_for as usize, self.rho))
    }

    /// About the bytes that the store and its index take.
    pub fn bytes(&self) -> u64 {
        self.blocks.iter().map(Block::bytes).sum()
    }

    /// Each start with its estimated opinion under these seeds. A seed that is no user is on no walk, and adds nothing.
    pub fn estimates(&self, seeds: &[u32]) -> Vec<(u32, f64)> {
        let seeds: std::collections::HashSet<u32> = seeds.iter().copied().collect();
        self.groups().map(|group| (group.start, group.estimate(|user| seeds.contains(&user)))).collect()
    }

    /// The estimated sum of all users' opinions under these seeds. A seed that is no user is on no walk, and adds nothing.
    pub fn estimate_total(&self, seeds: &[u32]) -> f64 {
        self.groups().zip(self.estimates(seeds)).map(|(group, (_, estimate))| self.weight(group) * estimate).sum()
    }

    /// Checks that these walks were drawn for this campaign and horizon.
    ///
    /// # Errors
    /// [`Error::Mismatch`] if they were not.
    pub fn check(&self, campaign: &fjvote_graph::Campaign, horizon: usize) -> Result<(), Error> {
        if self.users != campaign.influence().users() || self.fingerprint != crate::persist::fingerprint(campaign) {
            return Err(Error::Mismatch("for another target or election, or with other input options".into()));
        }
        if self.horizon == horizon {
            Ok(())
        } else {
            Err(Error::Mismatch(format!("for horizon {}, not {horizon}", self.horizon)))
        }
    }
}
