//! Which starts have a walk through a user. Only a seed needs that, so it is worked out for the likeliest users alone.

use rayon::prelude::*;

use crate::WalkStore;
use crate::lifts::UserSet;
use crate::store::{BLOCK, Block};

/// The blocks that one task scans.
const TASK: usize = 16;

/// A group that starts at a user or meets it. The order is by user.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Meeting {
    user: u32,
    pub group: u32,
}

pub(crate) struct Index {
    users: UserSet,
    /// Each is sorted.
    parts: Vec<Vec<Meeting>>,
}

impl Index {
    /// One for nobody.
    pub fn empty(store: &WalkStore) -> Self {
        Self { users: UserSet::new(store.users), parts: Vec::new() }
    }

    /// Scans the store for these users. It leaves out the groups that are not `open`, by their numbers.
    pub fn new(store: &WalkStore, users: UserSet, open: &[bool]) -> Self {
        let scan = |(task, blocks): (usize, &[Block])| {
            let mut meetings = Vec::new();
            let mut met = Vec::new();
            for (block, first) in blocks.iter().zip((task * TASK * BLOCK..).step_by(BLOCK)) {
                for (number, group) in (first..).zip(block.groups()).filter(|&(number, _)| open[number]) {
                    met.extend(users.has(group.start).then_some(group.start));
                    for (_, passed) in group.walks() {
                        met.extend(passed.iter().filter(|&&user| users.has(user)));
                    }
                    met.sort_unstable();
                    met.dedup();
                    meetings.extend(met.drain(..).map(|user| Meeting { user, group: number as u32 }));
                }
            }
            meetings.sort_unstable();
            meetings.shrink_to_fit();
            meetings
        };
        let parts = store.blocks.par_chunks(TASK).enumerate().map(scan).collect();
        Self { users, parts }
    }

    /// The numbers of a user's groups, if it is one of those scanned for.
    pub fn groups_of(&self, user: u32) -> Option<Vec<u32>> {
        let in_part = |part: &Vec<Meeting>| {
            let first = part.partition_point(|meeting| meeting.user < user);
            let meetings = part[first..].iter().take_while(|meeting| meeting.user == user);
            meetings.map(|meeting| meeting.group).collect::<Vec<u32>>()
        };
        self.users.has(user).then(|| self.parts.iter().flat_map(in_part).collect())
    }
}
