//! Rough communities, found in about the time of three steps. They only order the users, so a poor
//! answer costs time and never changes a result beyond rounding.
//!
//! The users with the largest audiences are grouped by local modularity moves on the graph among
//! themselves. The others then join, in waves, the group that most of their influencers are in.

use fjvote_graph::{Influence, pages, split};
use rayon::prelude::*;

/// The last holds the users who joined none.
pub(super) const COMMUNITIES: usize = 256;
const NONE: u8 = u8::MAX;

/// The influencers that a user asks.
const ASKED: usize = 24;

/// How often every hub may change its group. The order only speeds up the sweep, so it need not settle.
const MOVING_PASSES: usize = 8;

/// Each speaker's community, unless the graph is too small for it to matter.
pub(super) fn find(influence: &Influence, audiences: &[u8], few_speakers: usize) -> Option<Vec<u8>> {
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
    let mut done = (speakers / 48).clamp(1, 1 << 16);
    group_hubs(influence, &order[..done], &mut labels);
    while done < speakers {
        let wave = &mut order[done..speakers.min(2 * done)];
        // In the users' order, the rows are read from front to back.
        wave.par_sort();
        let vote = |users: &[u32]| {
            let mut votes = [0u8; COMMUNITIES];
            let chosen = (0..users.len()).map(|index| {
                prefetch_rows(influence, &users[index..], &labels, false);
                majority(influence.influencers(users[index]).0, &labels, &mut votes)
            });
            chosen.collect::<Vec<u8>>()
        };
        let chosen: Vec<Vec<u8>> = wave.par_chunks(1 << 12).map(vote).collect();
        wave.iter().zip(chosen.concat()).for_each(|(&user, label)| labels[user as usize] = label);
        done += wave.len();
    }
    Some(labels)
}

/// Asks for the rows of the users that come a little later, and for their influencers' entries in `table`.
#[inline(always)]
pub(super) fn prefetch_rows<T>(influence: &Influence, users: &[u32], table: &[T], with_weights: bool) {
    let (offsets, sources, weights) = influence.rows();
    let Some(users) = users.first_chunk::<25>() else { return };
    pages::prefetch(offsets, users[24] as usize);
    let start = offsets[users[12] as usize];
    pages::prefetch(sources, start);
    if with_weights {
        pages::prefetch(weights, start);
        pages::prefetch(weights, start + 8);
    }
    let soon = influence.influencers(users[4]).0;
    soon.iter().take(ASKED).for_each(|&source| pages::prefetch(table, source as usize));
}

fn majority(influencers: &[u32], labels: &[u8], votes: &mut [u8; COMMUNITIES]) -> u8 {
    let mut asked = [NONE; ASKED];
    let asked = &mut asked[..influencers.len().min(ASKED)];
    asked.iter_mut().zip(influencers).for_each(|(label, &source)| *label = labels[source as usize]);
    let mut best = u16::from(NONE);
    for &label in &*asked {
        votes[label as usize] += u8::from(label != NONE);
        best = best.max(u16::from(votes[label as usize]) << 8 | u16::from(label));
    }
    asked.iter().for_each(|&label| votes[label as usize] = 0);
    best as u8
}

fn group_hubs(influence: &Influence, hubs: &[u32], labels: &mut [u8]) {
    hubs.iter().for_each(|&hub| labels[hub as usize] = 0);
    let mut slots = pages::filled(0u16, labels.len());
    hubs.iter().enumerate().for_each(|(slot, &hub)| slots[hub as usize] = slot as u16);
    let among_hubs = |&hub: &u32| {
        let known =
            influence.influencers(hub).0.iter().filter(|&&source| labels[source as usize] == 0 && source != hub);
        known.take(ASKED).map(|&source| slots[source as usize]).collect::<Vec<u16>>()
    };
    let mut neighbours: Vec<Vec<u16>> = hubs.par_iter().map(among_hubs).collect();
    let heard: Vec<usize> = neighbours.iter().map(Vec::len).collect();
    for (hub, heard) in heard.into_iter().enumerate() {
        for index in 0..heard {
            let other = neighbours[hub][index] as usize;
            if neighbours[other].len() < ASKED {
                neighbours[other].push(hub as u16);
            }
        }
    }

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
    let mut by_volume: Vec<usize> = (0..hubs.len()).collect();
    by_volume.sort_by(|&a, &b| volumes[b].total_cmp(&volumes[a]));
    let mut label_of = vec![0; hubs.len()];
    by_volume.iter().zip((0..NONE).cycle()).for_each(|(&group, label)| label_of[group] = label);
    hubs.iter().zip(groups).for_each(|(&hub, group)| labels[hub as usize] = label_of[group as usize]);
}
