//! Approximate community detection, in about the time of three steps. The communities only order the users for cache
//! locality, so a poor answer costs time and never changes a result beyond rounding.
//!
//! The *hubs*, the users with the largest audiences, are grouped by local modularity moves on the graph among
//! themselves. The other users then join by label propagation: in waves, each takes the group that most of its
//! influencers are in.

use fjvote_graph::{Influence, pages, split};
use rayon::prelude::*;

/// A community's label is one byte. The last, `NONE`, is for the users who joined none.
pub(super) const COMMUNITIES: usize = 256;
const NONE: u8 = u8::MAX;

/// How many of a user's influencers are asked for their label.
const ASKED: usize = 24;

/// How often every hub may change its group. The order only speeds up the sweep, so the groups need not settle.
const MOVING_PASSES: usize = 8;

/// One speaker in this many is a hub, up to as many as a `u16` can number.
const SPEAKERS_FOR_A_HUB: usize = 48;
const MOST_HUBS: usize = 1 << 16;

/// The users of a wave that one task takes on.
const TASK: usize = 1 << 12;

/// A row is prefetched in three stages, since each stage gives the address of the next: its offset so many users ahead,
/// then its edges, and then its influencers' entries.
const OFFSET_AHEAD: usize = 24;
const EDGES_AHEAD: usize = 12;
const ENTRIES_AHEAD: usize = 4;

/// What will be read of a row's edges.
#[derive(Clone, Copy)]
pub(super) enum Fetch {
    Sources,
    SourcesAndWeights,
}

/// Each speaker's community, unless the graph is too small for it to matter. `audiences` has each user's number of
/// listeners, up to 255.
pub(super) fn find(influence: &Influence, audiences: &[u8], few_speakers: usize) -> Option<Vec<u8>> {
    // A counting sort of the speakers. Its key is the audience with the bits flipped, so the largest come first.
    let mut next = [0; 256];
    audiences.iter().filter(|&&audience| audience > 0).for_each(|&audience| next[!audience as usize] += 1);
    let speakers = split::exclusive_sums(&mut next);
    if speakers < few_speakers {
        return None;
    }
    let mut order = pages::filled(0, speakers);
    for (user, &audience) in (0..).zip(audiences).filter(|&(_, &audience)| audience > 0) {
        order[next[!audience as usize]] = user;
        next[!audience as usize] += 1;
    }
    let mut labels = pages::filled(NONE, audiences.len());
    let mut done = (speakers / SPEAKERS_FOR_A_HUB).clamp(1, MOST_HUBS);
    group_hubs(influence, &order[..done], &mut labels);
    // Each wave is as large as all before it, and sees only their labels, so the threads do not change the result.
    while done < speakers {
        let wave = &mut order[done..speakers.min(2 * done)];
        // In the users' order, the rows are read from front to back.
        wave.par_sort();
        let vote = |users: &[u32]| {
            let mut votes = [0u8; COMMUNITIES];
            let chosen = (0..users.len()).map(|index| {
                prefetch_rows(influence, &users[index..], &labels, Fetch::Sources);
                majority(influence.influencers(users[index]).0, &labels, &mut votes)
            });
            chosen.collect::<Vec<u8>>()
        };
        let chosen: Vec<Vec<u8>> = wave.par_chunks(TASK).map(vote).collect();
        wave.iter().zip(chosen.concat()).for_each(|(&user, label)| labels[user as usize] = label);
        done += wave.len();
    }
    Some(labels)
}

/// Prefetches the rows of the users that come a little later, and their influencers' entries in `table`.
#[inline(always)]
pub(super) fn prefetch_rows<T>(influence: &Influence, users: &[u32], table: &[T], fetch: Fetch) {
    let (offsets, sources, weights) = influence.rows();
    let Some(users) = users.first_chunk::<{ OFFSET_AHEAD + 1 }>() else { return };
    pages::prefetch(offsets, users[OFFSET_AHEAD] as usize);
    let start = offsets[users[EDGES_AHEAD] as usize];
    pages::prefetch(sources, start);
    if matches!(fetch, Fetch::SourcesAndWeights) {
        // Eight weights fill a cache line, so two lines hold as many as one line of sources.
        pages::prefetch(weights, start);
        pages::prefetch(weights, start + 8);
    }
    let soon = influence.influencers(users[ENTRIES_AHEAD]).0;
    soon.iter().take(ASKED).for_each(|&source| pages::prefetch(table, source as usize));
}

/// The commonest label of the influencers who are asked, or `NONE` if none has one. `votes` is all 0 before and after.
fn majority(influencers: &[u32], labels: &[u8], votes: &mut [u8; COMMUNITIES]) -> u8 {
    let mut asked = [NONE; ASKED];
    let asked = &mut asked[..influencers.len().min(ASKED)];
    asked.iter_mut().zip(influencers).for_each(|(label, &source)| *label = labels[source as usize]);
    // The votes are the high byte and the label the low one, so the best is found without a branch.
    let mut best = u16::from(NONE);
    for &label in &*asked {
        votes[label as usize] += u8::from(label != NONE);
        best = best.max(u16::from(votes[label as usize]) << 8 | u16::from(label));
    }
    asked.iter().for_each(|&label| votes[label as usize] = 0);
    best as u8
}

/// Labels the hubs, where nobody has a label yet.
fn group_hubs(influence: &Influence, hubs: &[u32], labels: &mut [u8]) {
    // The graph among the hubs, by their positions in `hubs`. For now the label 0 only marks a user as a hub.
    hubs.iter().for_each(|&hub| labels[hub as usize] = 0);
    let mut slots = pages::filled(0u16, labels.len());
    hubs.iter().enumerate().for_each(|(slot, &hub)| slots[hub as usize] = slot as u16);
    let among_hubs = |&hub: &u32| {
        let known =
            influence.influencers(hub).0.iter().filter(|&&source| labels[source as usize] == 0 && source != hub);
        known.take(ASKED).map(|&source| slots[source as usize]).collect::<Vec<u16>>()
    };
    let mut neighbours: Vec<Vec<u16>> = hubs.par_iter().map(among_hubs).collect();
    // Each edge is added the other way round too, where there is room.
    let heard: Vec<usize> = neighbours.iter().map(Vec::len).collect();
    for (hub, heard) in heard.into_iter().enumerate() {
        for index in 0..heard {
            let other = neighbours[hub][index] as usize;
            if neighbours[other].len() < ASKED {
                neighbours[other].push(hub as u16);
            }
        }
    }

    // Every hub starts as a group of its own. A group's volume is the sum of its members' degrees.
    let mut groups: Vec<u16> = (0..hubs.len()).map(|hub| hub as u16).collect();
    let mut volumes: Vec<f32> = neighbours.iter().map(|list| list.len() as f32).collect();
    let total: f32 = volumes.iter().sum();
    let mut links = vec![0.0f32; hubs.len()];
    // Each hub in turn moves to the neighbouring group that raises the modularity most.
    for _ in 0..MOVING_PASSES {
        for (hub, list) in neighbours.iter().enumerate() {
            let volume = list.len() as f32;
            let mut best_gain = f32::MIN;
            let mut best_group = groups[hub];
            volumes[groups[hub] as usize] -= volume;
            list.iter().for_each(|&other| links[groups[other as usize] as usize] += 1.0);
            for &other in list {
                let group = groups[other as usize];
                let gain = std::mem::take(&mut links[group as usize]) - volume * volumes[group as usize] / total;
                if gain > best_gain {
                    best_gain = gain;
                    best_group = group;
                }
            }
            groups[hub] = best_group;
            volumes[best_group as usize] += volume;
        }
    }
    // The largest groups get a label each. If there are more groups than labels, the rest share them in turn.
    let mut by_volume: Vec<usize> = (0..hubs.len()).collect();
    by_volume.sort_by(|&a, &b| volumes[b].total_cmp(&volumes[a]));
    let mut label_of = vec![0; hubs.len()];
    by_volume.iter().zip((0..NONE).cycle()).for_each(|(&group, label)| label_of[group] = label);
    hubs.iter().zip(groups).for_each(|(&hub, group)| labels[hub as usize] = label_of[group as usize]);
}
