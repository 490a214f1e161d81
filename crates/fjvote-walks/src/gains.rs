//! Every user's estimated gain as a seed, kept up to date as seeds are added.
//!
//! An index tells which starts have a walk through the new seed, and only those are looked at again. Sums are in fixed
//! point, so they neither drift nor depend on the order of threads.

use std::cmp::Reverse;
use std::sync::atomic::{AtomicI64, AtomicU64, Ordering::Relaxed};

use fjvote_graph::{Cancelled, Monitor, pages};
use rayon::prelude::*;

use crate::WalkStore;
use crate::index::Index;
use crate::lifts::{Change, Lift, Lifts, UserSet};
use crate::store::{BLOCK, Block, Group};

/// The fixed point. Sums of up to 2³² users fit.
const UNIT: f64 = (1u64 << 30) as f64;

/// The first index is for one user in this many. Each time that a seed is not in it, the next is for twice as many.
const FIRST_INDEX_SHARE: usize = 256;

/// The groups that one task brings up to date.
const TASK: usize = 16;

/// How many users ahead their sums are asked for.
const USERS_AHEAD: usize = 12;

/// From here no threshold is passed yet, since opinions are from 0 to 1.
const BELOW_EVERY_OPINION: f64 = -1.0;

/// What a rise in one user's opinion is worth, as several sums.
pub trait Credit: Sync {
    /// What is at stake for one user with one opinion.
    type Stake: Default;

    /// How many sums there are.
    fn width(&self) -> usize;

    /// Works out the `stake` of a user who has this opinion. Returns false if no rise is worth anything, from this
    /// opinion or a higher one.
    fn stake(&self, user: u32, opinion: f64, stake: &mut Self::Stake) -> bool;

    /// Adds to `sums` what it is worth that the opinion rises to `raised`.
    fn add(&self, stake: &Self::Stake, raised: f64, sums: &mut [f64]);

    /// A short cut for a rise that is sure to count in the last sum alone: what it is worth there. Most users lift most
    /// starts so little.
    fn in_last_sum(&self, _stake: &Self::Stake, _raised: f64) -> Option<f64> {
        None
    }
}

/// The gains on one store.
pub struct Gains<'a, C> {
    store: &'a WalkStore,
    credit: C,
    /// Every user's first sum, then every user's second, and so on, in units of 1 / `UNIT`.
    sums: Vec<AtomicI64>,
    seeds: UserSet,
    /// For each group, whether anything was at stake there to begin with. A group is the walks from one start, and its
    /// number is `BLOCK` times that of its block, plus its position in the block.
    open: Vec<bool>,
    index: Index,
    /// How many users the next index is for.
    index_users: usize,
}

/// Space to work on one group.
struct Scratch<S> {
    lifts: Lifts,
    stakes: Change<S>,
    sums: Change<Vec<f64>>,
}

/// What one user, as a seed, would earn at one start.
#[derive(Clone, Copy)]
enum Worth {
    InLastSum(f64),
    /// It has been written to the scratch sums.
    InSums,
}

impl Worth {
    const NOTHING: Self = Self::InLastSum(0.0);

    fn put_in(self, sums: &mut [f64]) {
        if let (Self::InLastSum(worth), Some(last)) = (self, sums.last_mut()) {
            *last = worth;
        }
    }
}

/// What has become of a group's part in the gains.
#[derive(Clone, Copy)]
enum Event {
    /// It is counted for the first time.
    Begun,
    /// This user becomes a seed.
    Seeded(u32),
}

impl<'a, C: Credit> Gains<'a, C> {
    /// Scans the store once.
    ///
    /// # Errors
    /// If the monitor cancels the work.
    pub fn new(store: &'a WalkStore, credit: C, monitor: &dyn Monitor) -> Result<Self, Cancelled> {
        let mut gains = Self {
            store,
            sums: pages::par_collect(store.users * credit.width(), |_| AtomicI64::new(0)),
            credit,
            seeds: UserSet::new(store.users),
            open: Vec::new(),
            index: Index::empty(store),
            index_users: store.users.div_ceil(FIRST_INDEX_SHARE),
        };
        let mut open = vec![false; store.blocks.len() * BLOCK];
        let done = AtomicU64::new(0);
        let count = |scratch: &mut Scratch<C::Stake>, (block, open): (&Block, &mut [bool])| {
            monitor.progress("adding up the walks", done.fetch_add(1, Relaxed), store.blocks.len() as u64);
            for (group, open) in block.groups().zip(open) {
                *open = gains.credit.stake(group.start, group.mean, &mut scratch.stakes.before);
                if *open {
                    gains.update(group, Event::Begun, scratch);
                }
            }
            monitor.check()
        };
        store.blocks.par_iter().zip(open.par_chunks_mut(BLOCK)).try_for_each_init(|| gains.scratch(), count)?;
        gains.open = open;
        Ok(gains)
    }

    fn scratch(&self) -> Scratch<C::Stake> {
        let sums = vec![0.0; self.credit.width()];
        Scratch {
            lifts: Lifts::default(),
            stakes: Change { before: C::Stake::default(), after: C::Stake::default() },
            sums: Change { before: sums.clone(), after: sums },
        }
    }

    /// Takes what a group added to the gains before the event off them, and puts on what it adds after.
    fn update(&self, group: Group, event: Event, scratch: &mut Scratch<C::Stake>) {
        if self.seeds.has(group.start) {
            return;
        }
        let newest = match event {
            Event::Begun => None,
            Event::Seeded(seed) => Some(seed),
        };
        let Scratch { lifts, stakes, sums } = scratch;
        let estimate = lifts.gather(group, &self.seeds, newest);
        // A group that has just begun added nothing before, and one whose start is the new seed adds nothing after.
        let adds = Change {
            before: newest.is_some() && self.credit.stake(group.start, estimate.before, &mut stakes.before),
            after: newest != Some(group.start) && self.credit.stake(group.start, estimate.after, &mut stakes.after),
        };
        if !adds.before && !adds.after {
            return;
        }
        // The start itself, as a seed, is lifted all the way.
        lifts.list.push(Lift { user: group.start, size: Change { before: 1.0, after: 1.0 } });
        let scale = UNIT * self.store.weight(group);
        let last = self.credit.width() - 1;
        for (position, &Lift { user, size }) in lifts.list.iter().enumerate() {
            if let Some(later) = lifts.list.get(position + USERS_AHEAD) {
                pages::prefetch(&self.sums, self.slot(later.user, last));
            }
            let replace = |sum: usize, before: f64, after: f64| {
                // Each is rounded on its own, so that what comes off is exactly what once went on.
                let change = (after * scale) as i64 - (before * scale) as i64;
                if change != 0 {
                    self.sums[self.slot(user, sum)].fetch_add(change, Relaxed);
                }
            };
            let before =
                adds.before.then(|| self.worth(&stakes.before, estimate.before, size.before, &mut sums.before));
            let after = adds.after.then(|| self.worth(&stakes.after, estimate.after, size.after, &mut sums.after));
            match (before.unwrap_or(Worth::NOTHING), after.unwrap_or(Worth::NOTHING)) {
                (Worth::InLastSum(before), Worth::InLastSum(after)) => replace(last, before, after),
                (before, after) => {
                    before.put_in(&mut sums.before);
                    after.put_in(&mut sums.after);
                    for (sum, (before, after)) in sums.before.iter_mut().zip(&mut sums.after).enumerate() {
                        replace(sum, std::mem::take(before), std::mem::take(after));
                    }
                }
            }
        }
    }

    /// What it is worth that an estimate is lifted so far. `sums` must be zeros.
    #[inline]
    fn worth(&self, stake: &C::Stake, estimate: f64, lift: f32, sums: &mut [f64]) -> Worth {
        if lift == 0.0 {
            return Worth::NOTHING;
        }
        let raised = (estimate + f64::from(lift)).min(1.0);
        if let Some(worth) = self.credit.in_last_sum(stake, raised) {
            return Worth::InLastSum(worth);
        }
        self.credit.add(stake, raised, sums);
        Worth::InSums
    }

    #[inline]
    fn slot(&self, user: u32, sum: usize) -> usize {
        sum * self.store.users + user as usize
    }

    /// One of the sums by which the estimate would change if this user were seeded.
    #[inline]
    pub fn gain(&self, user: u32, sum: usize) -> f64 {
        self.sums[self.slot(user, sum)].load(Relaxed) as f64 / UNIT
    }

    /// Whether the user is a seed.
    #[inline]
    pub fn is_seed(&self, user: u32) -> bool {
        self.seeds.has(user)
    }

    /// The estimated sums without any seed, counted from opinions below every rival's.
    pub fn start(&self) -> Vec<f64> {
        let mut stake = C::Stake::default();
        let mut sums = vec![0.0; self.credit.width()];
        let mut totals = sums.clone();
        for group in self.store.groups() {
            if self.credit.stake(group.start, BELOW_EVERY_OPINION, &mut stake) {
                self.credit.add(&stake, group.mean, &mut sums);
            }
            for (total, sum) in totals.iter_mut().zip(&mut sums) {
                *total += self.store.weight(group) * std::mem::take(sum);
            }
        }
        totals
    }

    /// Cuts the walks at a new seed.
    ///
    /// # Panics
    /// If the seed is not a user.
    pub fn add_seed(&mut self, seed: u32) {
        let groups = self.index.groups_of(seed).unwrap_or_else(|| {
            self.index_again(seed);
            self.index.groups_of(seed).expect("the index is for this user too")
        });
        groups.par_iter().with_min_len(TASK).for_each_init(
            || self.scratch(),
            |scratch, &number| {
                let group = self.store.blocks[number as usize / BLOCK].group(number as usize % BLOCK);
                self.update(group, Event::Seeded(seed), scratch);
            },
        );
        self.seeds.insert(seed);
    }

    /// Indexes this user, and those who now gain most.
    fn index_again(&mut self, seed: u32) {
        // The old index is freed first, so that there are never two.
        self.index = Index::empty(self.store);
        let all_sums = |user: u32| (0..self.credit.width()).map(|sum| self.gain(user, sum).max(0.0)).sum::<f64>();
        // The bits of floats that are not negative sort as they do.
        let mut ranked: Vec<_> =
            (0..self.store.users as u32).map(|user| (Reverse(all_sums(user).to_bits()), user)).collect();
        if self.index_users < ranked.len() {
            ranked.select_nth_unstable(self.index_users);
            ranked.truncate(self.index_users);
        }
        let mut users = UserSet::new(self.store.users);
        users.insert(seed);
        ranked.into_iter().for_each(|(_, user)| users.insert(user));
        self.index = Index::new(self.store, users, &self.open);
        self.index_users *= 2;
    }
}
