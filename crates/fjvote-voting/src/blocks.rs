//! The one way in which fjvote adds over users: in blocks of a fixed size, side by side, and then block after block.
//! The order of the additions depends on the data alone, so a sum is the same to the bit on any number of threads.

use std::ops::Range;

use rayon::prelude::*;

/// Users in a block.
const BLOCK: usize = 4096;

/// A value that adds up over blocks of users.
pub trait Total: Send {
    /// Adds the block that comes next.
    fn add(&mut self, next: Self);
}

/// `zero` and what `block` gives for each block of `0..users`, added in order.
pub fn sum<T: Total>(users: usize, zero: T, block: impl Fn(Range<usize>) -> T + Sync) -> T {
    let nth = |index: usize| block(index * BLOCK..users.min((index + 1) * BLOCK));
    let parts: Vec<T> = (0..users.div_ceil(BLOCK)).into_par_iter().map(nth).collect();
    let mut total = zero;
    for part in parts {
        total.add(part);
    }
    total
}

/// As [`sum`], where `add` adds one user to the total of its block.
pub fn sum_each<T: Total + Clone + Sync>(users: usize, zero: T, add: impl Fn(usize, &mut T) + Sync) -> T {
    sum(users, zero.clone(), |block| {
        let mut total = zero.clone();
        for user in block {
            add(user, &mut total);
        }
        total
    })
}

impl Total for f64 {
    fn add(&mut self, next: Self) {
        *self += next;
    }
}

impl<T: Total> Total for Vec<T> {
    fn add(&mut self, next: Self) {
        for (total, part) in self.iter_mut().zip(next) {
            total.add(part);
        }
    }
}
