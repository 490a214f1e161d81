//! Every user's estimated gain as a seed, kept up to date as seeds are added.
//!
//! An inverted index tells which starts have a walk through the new seed, and only those are looked at
//! again. Sums are in fixed point, so they neither drift nor depend on the order of threads.

use std::sync::Mutex;
use std::sync::atomic::{AtomicI64, AtomicU32, AtomicUsize, Ordering::Relaxed};

use fjvote_graph::{Cancelled, Monitor, pages, split};
use rayon::prelude::*;

use crate::WalkStore;
use crate::store::{BLOCK, Group};

/// The fixed point. Sums of up to 2³² users fit.
const UNIT: f64 = (1u64 << 30) as f64;

/// What a change in one user's opinion is worth, as several sums.
pub trait Credit: Sync {
    /// How many sums there are.
    fn width(&self) -> usize;

    /// The worth of each unit, if there is one sum and it is linear in the opinion.
    fn slope(&self, user: u32) -> Option<f64>;

    /// Adds to `sums` what it is worth that the user's opinion goes from `before` to `after`.
    fn add(&self, user: u32, before: f64, after: f64, sums: &mut [f64]);
}

/// The gains on one store.
pub struct Gains<'a, C> {
    store: &'a WalkStore,
    credit: C,
    /// For each user, the groups that start at it or meet it.
    offsets: Vec<usize>,
    index: Vec<AtomicU32>,
    sums: Vec<AtomicI64>,
    seeded: Vec<bool>,
    idle: Mutex<Vec<Scratch>>,
}

/// Space to add up one group's lifts by user.
struct Scratch {
    lifts: Vec<f32>,
    met: Vec<u32>,
    sums: Vec<f64>,
}

impl<'a, C: Credit> Gains<'a, C> {
    /// Indexes the store and scans it once.
    pub fn new(store: &'a WalkStore, credit: C, monitor: &dyn Monitor) -> Result<Self, Cancelled> {
        let sums = pages::par_collect(store.users * credit.width(), |_| AtomicI64::new(0));
        let mut gains = Self {
            store,
            credit,
            offsets: Vec::new(),
            index: Vec::new(),
            sums,
            seeded: vec![false; store.users],
            idle: Mutex::default(),
        };
        let counts = pages::par_collect(store.users + 1, |_| AtomicUsize::new(0));
        monitor.progress("indexing walks", 0, 0);
        gains.scan(monitor, |_, group, scratch| {
            gains.apply(group, None, 1.0, scratch, |user| _ = counts[user as usize].fetch_add(1, Relaxed))
        })?;
        let mut offsets: Vec<usize> = counts.into_iter().map(AtomicUsize::into_inner).collect();
        let index = pages::par_collect(split::exclusive_sums(&mut offsets), |_| AtomicU32::new(0));
        let next: Vec<AtomicUsize> = offsets.into_iter().map(AtomicUsize::new).collect();
        gains.scan(monitor, |number, group, scratch| {
            gains.gather(group, None, scratch);
            for user in scratch.met.drain(..).chain([group.start]) {
                scratch.lifts[user as usize] = 0.0;
                index[next[user as usize].fetch_add(1, Relaxed)].store(number, Relaxed);
            }
        })?;
        // Each cursor has reached the end of its user's entries.
        (gains.offsets, gains.index) = (next.into_iter().map(AtomicUsize::into_inner).collect(), index);
        Ok(gains)
    }

    fn with_scratch(&self, work: impl FnOnce(&mut Scratch)) {
        let idle = || self.idle.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
        let taken = idle().pop();
        let mut scratch = taken.unwrap_or_else(|| Scratch {
            lifts: pages::filled(0.0, self.store.users),
            met: Vec::new(),
            sums: vec![0.0; self.credit.width()],
        });
        work(&mut scratch);
        idle().push(scratch);
    }

    fn scan(&self, monitor: &dyn Monitor, visit: impl Fn(u32, Group, &mut Scratch) + Sync) -> Result<(), Cancelled> {
        self.store.blocks.par_iter().enumerate().try_for_each(|(number, block)| {
            self.with_scratch(|scratch| {
                ((number * BLOCK) as u32..)
                    .zip(block.groups())
                    .for_each(|(number, group)| visit(number, group, scratch))
            });
            monitor.check()
        })
    }

    /// Adds up, by user, the walks that meet no seed, and returns the estimate. `extra` counts as a seed.
    fn gather(&self, group: Group, extra: Option<u32>, scratch: &mut Scratch) -> f64 {
        let mut estimate = group.mean;
        for (deficit, users) in group.walks() {
            if users.iter().any(|&user| self.seeded[user as usize] || Some(user) == extra) {
                estimate += f64::from(deficit);
                continue;
            }
            for &user in users {
                if scratch.lifts[user as usize] == 0.0 {
                    scratch.met.push(user);
                }
                scratch.lifts[user as usize] += deficit;
            }
        }
        estimate.min(1.0)
    }

    /// Adds `sign` times a group's part in every gain, and tells `met` of each user concerned.
    fn apply(&self, group: Group, extra: Option<u32>, sign: f64, scratch: &mut Scratch, met: impl Fn(u32)) {
        if self.seeded[group.start as usize] || Some(group.start) == extra {
            return;
        }
        let (estimate, scale) = (self.gather(group, extra, scratch), sign * UNIT * self.store.weight(group));
        let (slope, Scratch { lifts, met: users, sums }) = (self.credit.slope(group.start), scratch);
        let raised = users
            .drain(..)
            .map(|user| (user, (estimate + f64::from(std::mem::take(&mut lifts[user as usize]))).min(1.0)));
        for (user, after) in raised.chain([(group.start, 1.0)]) {
            met(user);
            match slope {
                Some(slope) => sums[0] = slope * (after - estimate),
                None => self.credit.add(group.start, estimate, after, sums),
            }
            for (total, sum) in
                self.sums[user as usize * sums.len()..].iter().zip(sums.iter_mut()).filter(|pair| *pair.1 != 0.0)
            {
                total.fetch_add((std::mem::take(sum) * scale) as i64, Relaxed);
            }
        }
    }

    /// One of the sums by which the estimate would change if this user were seeded.
    #[inline]
    pub fn gain(&self, user: u32, sum: usize) -> f64 {
        self.sums[user as usize * self.credit.width() + sum].load(Relaxed) as f64 / UNIT
    }

    /// Whether the user is a seed.
    #[inline]
    pub fn is_seed(&self, user: u32) -> bool {
        self.seeded[user as usize]
    }

    /// The estimated sums without any seed, counted from opinions below every rival's.
    pub fn start(&self) -> Vec<f64> {
        let (mut totals, mut sums) = (vec![0.0; self.credit.width()], vec![0.0; self.credit.width()]);
        for group in self.store.groups() {
            self.credit.add(group.start, -1.0, group.mean, &mut sums);
            totals
                .iter_mut()
                .zip(&mut sums)
                .for_each(|(total, sum)| *total += self.store.weight(group) * std::mem::take(sum));
        }
        totals
    }

    /// Cuts the walks at a new seed.
    pub fn add_seed(&mut self, seed: u32) {
        let groups = &self.index
            [(seed as usize).checked_sub(1).map_or(0, |last| self.offsets[last])..self.offsets[seed as usize]];
        groups.par_chunks(64).for_each(|numbers| {
            self.with_scratch(|scratch| {
                for number in numbers.iter().map(|number| number.load(Relaxed) as usize) {
                    let group = self.store.blocks[number / BLOCK].group(number % BLOCK);
                    self.apply(group, None, -1.0, scratch, drop);
                    self.apply(group, Some(seed), 1.0, scratch, drop);
                }
            });
        });
        self.seeded[seed as usize] = true;
    }
}
