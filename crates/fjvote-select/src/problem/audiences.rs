//! How many users listen to a user.

use std::collections::HashMap;

use fjvote_dynamics::engine::Layout;
use rayon::prelude::*;

/// The fewest rows that one task takes on.
const TASK: usize = 1 << 14;

/// For each of these users, how many others listen to it. It takes one pass over the edges.
pub(crate) fn audiences(layout: &Layout, users: &[u32]) -> Vec<usize> {
    let places = layout.places(users);
    let mut is_wanted = vec![false; layout.len()];
    places.iter().for_each(|&place| is_wanted[place as usize] = true);
    let add_row = |mut counts: HashMap<u32, usize>, listener: usize| {
        let others = layout.row(listener).0.iter().filter(|&&source| source as usize != listener);
        others
            .filter(|&&source| is_wanted[source as usize])
            .for_each(|&source| *counts.entry(source).or_default() += 1);
        counts
    };
    let parts: Vec<_> = (0..layout.len()).into_par_iter().with_min_len(TASK).fold(HashMap::new, add_row).collect();
    places.iter().map(|place| parts.iter().filter_map(|counts| counts.get(place)).sum()).collect()
}
