//! What each user, as one more seed, would add to the estimate of one start.

use crate::store::Group;

/// Spreads user numbers evenly over a table: 2³² over the golden ratio.
const SCATTER: u32 = 0x9e37_79b9;

/// A set of users, in so little memory that it stays in the cache.
#[derive(Clone)]
pub(crate) struct UserSet(Vec<u64>);

impl UserSet {
    pub fn new(users: usize) -> Self {
        Self(vec![0; users.div_ceil(64)])
    }

    #[inline]
    pub fn has(&self, user: u32) -> bool {
        self.0[user as usize / 64] >> (user % 64) & 1 == 1
    }

    pub fn insert(&mut self, user: u32) {
        self.0[user as usize / 64] |= 1 << (user % 64);
    }
}

/// A figure before the newest seed is added, and after.
#[derive(Clone, Copy)]
pub(crate) struct Change<T> {
    pub before: T,
    pub after: T,
}

#[derive(Clone, Copy)]
pub(crate) struct Lift {
    pub user: u32,
    pub size: Change<f32>,
}

/// Scratch space. An array by user would miss the cache at every step, so this is a hash table as small as the group.
#[derive(Default)]
pub(crate) struct Lifts {
    /// 1 + a position in the list, or 0.
    table: Vec<u32>,
    pub list: Vec<Lift>,
}

impl Lifts {
    /// Adds up, by user, the walks that meet none of the `seeds`, and returns the start's estimate. After the change,
    /// `newest` is a seed too.
    pub fn gather(&mut self, group: Group, seeds: &UserSet, newest: Option<u32>) -> Change<f64> {
        // Each user met takes one of the group's words at least, so the table is never more than two thirds full.
        let slots = (group.words.len() + group.words.len() / 2 + 2).next_power_of_two();
        self.table.clear();
        self.table.resize(slots, 0);
        self.list.clear();
        let mut estimate = Change { before: group.mean, after: group.mean };
        for (deficit, users) in group.walks() {
            // One pass without an early end, since the branches cost more here than the few users do.
            let mut was_cut = false;
            let mut meets_newest = false;
            for &user in users {
                was_cut |= seeds.has(user);
                meets_newest |= Some(user) == newest;
            }
            let is_cut = was_cut || meets_newest;
            if is_cut {
                estimate.after += f64::from(deficit);
            }
            if was_cut {
                estimate.before += f64::from(deficit);
                continue;
            }
            for &user in users {
                let size = &mut self.of(user).size;
                size.before += deficit;
                size.after += if is_cut { 0.0 } else { deficit };
            }
        }
        Change { before: estimate.before.min(1.0), after: estimate.after.min(1.0) }
    }

    /// The user's entry in the list, by linear probing. A missing one is added, and found on the next turn of the loop.
    #[inline]
    fn of(&mut self, user: u32) -> &mut Lift {
        let mut slot = ((u64::from(user.wrapping_mul(SCATTER)) * self.table.len() as u64) >> 32) as usize;
        loop {
            match self.table[slot] as usize {
                0 => {
                    self.list.push(Lift { user, size: Change { before: 0.0, after: 0.0 } });
                    self.table[slot] = self.list.len() as u32;
                }
                entry if self.list[entry - 1].user == user => return &mut self.list[entry - 1],
                _ => slot = (slot + 1) & (self.table.len() - 1),
            }
        }
    }
}
