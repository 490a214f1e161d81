//! Local pushes: the effect of one seed, followed only as far as it matters.
//!
//! Seeding s raises v's final opinion by Δ(v) = Σⱼ hⱼ(v)·z\[t−j\](s), where hⱼ(v) is the chance that a
//! reverse walk from v first reaches s at step j without meeting a seed. With a threshold of 0 both
//! pushes are exact; a higher one drops paths, and so only ever underestimates.

use fjvote_graph::pages;

use super::audience::Link;
use super::{Audience, Layout, Placed};

/// What one seed adds to the opinions of others.
#[derive(Debug, Clone, Default)]
pub struct Column {
    /// Places with their Δ. The seed itself is not among them.
    pub lifts: Vec<(u32, f32)>,
    /// The chance that a walk from the seed returns to it.
    pub returns: f32,
    /// Whether the threshold dropped anything.
    pub truncated: bool,
    /// The edges read.
    pub work: usize,
}

/// How far a forward push goes.
#[derive(Debug, Clone, Copy)]
pub struct Reach {
    /// It goes on from a speaker only if that would lift the average listener by this much.
    pub threshold: f32,
    /// It reads about this many edges at most, beyond the seed's own, and prefers the strongest paths.
    pub edges: usize,
}

/// Scratch space for pushing along out-edges.
#[derive(Debug)]
pub struct ForwardPush {
    /// By place: what arrived in this step, and Δ so far.
    cells: Vec<[f32; 2]>,
    arrived: Vec<u32>,
    lifted: Vec<u32>,
    frontier: Vec<(u32, f32)>,
}

impl ForwardPush {
    /// For a layout of this many places.
    pub fn new(places: usize) -> Self {
        let cells = pages::filled([0.0; 2], places);
        Self { cells, arrived: Vec::new(), lifted: Vec::new(), frontier: Vec::new() }
    }

    /// The column of `source`, whose deficit j steps before the horizon is `deficits[j - 1]`.
    pub fn column(
        &mut self,
        audience: &Audience,
        source: u32,
        deficits: &[f32],
        seeded: &[bool],
        reach: Reach,
    ) -> Column {
        let mut column = Column::default();
        if source as usize >= audience.onward.len() {
            return column;
        }
        let Self { cells, arrived, lifted, frontier } = self;
        frontier.clear();
        frontier.push((source, 1.0));
        for (step, &deficit) in deficits.iter().enumerate() {
            let mut lift = |cell: &mut [f32; 2], place: usize, chance: f32| {
                if cell[1] == 0.0 && chance * deficit > 0.0 {
                    lifted.push(place as u32);
                }
                cell[1] += chance * deficit;
            };
            for (speaker, chance) in frontier.drain(..) {
                let (core, leaves) = (audience.core.of(speaker as usize), audience.leaves.of(speaker as usize));
                column.work += core.len() + leaves.len();
                for (index, (place, weight)) in core.iter().map(Link::get).enumerate() {
                    core.get(index + 16).inspect(|later| pages::prefetch(cells, later.get().0));
                    if cells[place][0] == 0.0 && weight * chance > 0.0 {
                        arrived.push(place as u32);
                    }
                    cells[place][0] += weight * chance;
                }
                for (index, (place, weight)) in leaves.iter().map(Link::get).enumerate() {
                    leaves.get(index + 16).inspect(|later| pages::prefetch(cells, later.get().0));
                    lift(&mut cells[place], place, weight * chance);
                }
            }
            let ahead = deficits[step + 1..].iter().copied().fold(0.0, f32::max);
            for place in arrived.drain(..) {
                let chance = std::mem::take(&mut cells[place as usize][0]);
                if place == source {
                    column.returns += chance;
                } else if !seeded[place as usize] {
                    lift(&mut cells[place as usize], place as usize, chance);
                    if chance * ahead * audience.pull[place as usize] >= reach.threshold {
                        frontier.push((place, chance));
                    } else {
                        column.truncated |= ahead > 0.0;
                    }
                }
            }
            column.truncated |= thin(frontier, audience, reach.edges.saturating_sub(column.work));
            if frontier.is_empty() {
                break;
            }
        }
        column.lifts.reserve(lifted.len() + 1);
        let all = lifted.drain(..).map(|place| (place, std::mem::take(&mut cells[place as usize][1])));
        column.lifts.extend(all.filter(|&(place, _)| !seeded[place as usize]));
        column
    }
}

/// Keeps the strongest speakers whose edges fit in most of the allowance, and tells whether it dropped any.
fn thin(frontier: &mut Vec<(u32, f32)>, audience: &Audience, allowance: usize) -> bool {
    let edges = |&(speaker, _): &(u32, f32)| audience.size(speaker as usize);
    if frontier.iter().map(edges).sum::<usize>() <= allowance {
        return false;
    }
    let strength = |&(speaker, chance): &(u32, f32)| (chance * audience.pull[speaker as usize]).to_bits();
    frontier.sort_by_cached_key(|entry| std::cmp::Reverse(strength(entry)));
    let mut left = allowance - allowance / 4;
    frontier.retain(|entry| left.checked_sub(edges(entry)).map(|rest| left = rest).is_some());
    true
}

/// A reverse walk is at `place` after `step` steps with this chance.
#[derive(Debug, Clone, Copy)]
#[allow(missing_docs)]
pub struct Visit {
    pub place: u32,
    pub step: u32,
    pub chance: f32,
}

/// Scratch space for following reverse walks. They conserve mass, so this stays local even from a hub.
#[derive(Debug)]
pub struct BackwardPush {
    mass: Vec<f32>,
    arrived: Vec<u32>,
}

impl BackwardPush {
    /// For this layout.
    pub fn new(layout: &Layout) -> Self {
        Self { mass: vec![0.0; layout.speakers()], arrived: Vec::new() }
    }

    /// Where walks from `source` go in `depth` steps, stopping at seeds and on their return.
    /// They go on from a user if the mass there is at least `threshold` for each edge to be read.
    pub fn visits(
        &mut self,
        (layout, placed): (&Layout, &Placed),
        source: u32,
        depth: usize,
        seeded: &[bool],
        threshold: f32,
    ) -> Vec<Visit> {
        let (mut visits, mut frontier) = (Vec::new(), vec![(source, 1.0)]);
        for step in 1..=depth as u32 {
            for (place, chance) in frontier.drain(..) {
                let (sources, weights) = layout.row(place as usize);
                let onward = chance * (1.0 - placed.stubbornness[place as usize]) as f32;
                if step > 1 && onward < threshold * sources.len() as f32 {
                    continue;
                }
                for (&next, &weight) in sources.iter().zip(weights) {
                    let (mass, added) = (&mut self.mass[next as usize], onward * weight as f32);
                    if *mass == 0.0 && added > 0.0 {
                        self.arrived.push(next);
                    }
                    *mass += added;
                }
            }
            for place in self.arrived.drain(..) {
                let chance = std::mem::take(&mut self.mass[place as usize]);
                visits.push(Visit { place, step, chance });
                if chance >= threshold && place != source && !seeded[place as usize] {
                    frontier.push((place, chance));
                }
            }
        }
        visits
    }
}
