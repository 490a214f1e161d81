//! Local pushes: the effect of one seed, followed only as far as it matters.
//!
//! Seeding s raises v's final opinion by Δ(v) = Σⱼ hⱼ(v)·e\[t−j\](s), where hⱼ(v) is the chance that a
//! reverse walk from v is at s at step j, having passed every seed on its way, s included. With a cutoff of 0 both
//! pushes are exact; a higher one drops paths, and so only ever underestimates.

use fjvote_graph::pages;

use super::audience::Link;
use super::{Audience, F32_ROUNDING, Layout, Placed};

/// The two figures of a place in a forward push: the chance that arrived in this step, and Δ so far. They are an array
/// and not a struct, since only then does a vector of zeros leave its pages untouched.
const ARRIVING: usize = 0;
const LIFT: usize = 1;

/// A listener's cell is asked for this many links before it is read.
const CELL_AHEAD: usize = 16;

/// What one seed adds to the opinions of others.
#[derive(Debug, Clone, Default)]
pub struct Column {
    /// Places with their Δ. The seed is among them only for what comes back to it, and a fully stubborn one never.
    pub lifts: Vec<(u32, f32)>,
    /// The chance that a walk from the seed returns to it and is stopped.
    pub returns: f32,
    /// Whether any walk was dropped.
    pub truncated: bool,
    /// The speakers from whom the push did not go on, each with the chance of the walks that it dropped there.
    pub dropped: Vec<(u32, f32)>,
    /// Whether walks were still going when the direct lifts ran out.
    pub outlasted: bool,
    /// The longest walk followed.
    pub steps: usize,
    /// The most that rounding can have moved a lift, as a share of it.
    pub rounding: f64,
    /// The edges read.
    pub work: usize,
}

/// How far a forward push goes.
#[derive(Debug, Clone, Copy)]
pub struct Reach {
    /// It goes on from a speaker only if that would lift the average listener by this much.
    pub cutoff: f32,
    /// It reads about this many edges at most, beyond the seed's own, and prefers the strongest paths.
    pub edges: usize,
}

/// Scratch space for pushing along out-edges.
#[derive(Debug)]
pub struct ForwardPush {
    /// By place, at `ARRIVING` and `LIFT`. All are 0 between columns.
    cells: Vec<[f32; 2]>,
    /// The places where the first is not 0.
    arrived: Vec<u32>,
    /// Those where the second is not.
    lifted: Vec<u32>,
    /// The speakers from whom the next step goes on, each with its hⱼ.
    frontier: Vec<(u32, f32)>,
}

impl ForwardPush {
    /// For a layout of this many places.
    pub fn new(places: usize) -> Self {
        let cells = pages::filled([0.0; 2], places);
        Self { cells, arrived: Vec::new(), lifted: Vec::new(), frontier: Vec::new() }
    }

    /// The column of `source`, whose direct lift j steps before the horizon is `direct_lifts[j - 1]`.
    pub fn column(
        &mut self,
        audience: &Audience,
        source: u32,
        direct_lifts: &[f32],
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
        // For each step, the largest direct lift that a longer walk could bring.
        let mut ahead = vec![0.0f32; direct_lifts.len()];
        for step in (1..direct_lifts.len()).rev() {
            ahead[step - 1] = ahead[step].max(direct_lifts[step]);
        }
        for (step, &direct_lift) in direct_lifts.iter().enumerate() {
            let mut lift = |cell: &mut [f32; 2], place: usize, chance: f32| {
                if cell[LIFT] == 0.0 && chance * direct_lift > 0.0 {
                    lifted.push(place as u32);
                }
                cell[LIFT] += chance * direct_lift;
            };
            // A place adds one term for each speaker that it hears, and a term is rounded a few times more.
            column.rounding += (frontier.len().min(audience.longest_row) + 6) as f64 * F32_ROUNDING;
            column.steps += 1;
            // First the frontier passes its chances on. Nothing goes on from a leaf, so that is lifted at once.
            for (speaker, chance) in frontier.drain(..) {
                let (core, leaves) = (audience.core.of(speaker as usize), audience.leaves.of(speaker as usize));
                column.work += core.len() + leaves.len();
                for (index, (place, weight)) in core.iter().map(Link::get).enumerate() {
                    core.get(index + CELL_AHEAD).inspect(|later| pages::prefetch(cells, later.get().0));
                    if cells[place][ARRIVING] == 0.0 && weight * chance > 0.0 {
                        arrived.push(place as u32);
                    }
                    cells[place][ARRIVING] += weight * chance;
                }
                for (index, (place, weight)) in leaves.iter().map(Link::get).enumerate() {
                    leaves.get(index + CELL_AHEAD).inspect(|later| pages::prefetch(cells, later.get().0));
                    lift(&mut cells[place], place, weight * chance);
                }
            }
            // Then each speaker reached is lifted by all that arrived, and joins the frontier if it is worth following.
            let ahead = ahead[step];
            for place in arrived.drain(..) {
                let arriving = std::mem::take(&mut cells[place as usize][ARRIVING]);
                let is_seed = place == source || seeded[place as usize];
                let chance = if is_seed { audience.past_seed(place, arriving) } else { arriving };
                if place == source {
                    column.returns += arriving - chance;
                }
                if chance > 0.0 {
                    lift(&mut cells[place as usize], place as usize, chance);
                    if chance * ahead * audience.mean_weight[place as usize] >= reach.cutoff {
                        frontier.push((place, chance));
                    } else if ahead > 0.0 {
                        column.dropped.push((place, chance));
                    } else {
                        // None of these direct lifts is left for it, but one from an earlier step might be.
                        column.outlasted = true;
                    }
                }
            }
            if step + 1 < direct_lifts.len() {
                thin(frontier, &mut column.dropped, audience, reach.edges.saturating_sub(column.work));
            }
            if frontier.is_empty() {
                break;
            }
        }
        column.truncated = !column.dropped.is_empty();
        column.outlasted |= !frontier.is_empty();
        column.lifts.reserve(lifted.len() + 1);
        for place in lifted.drain(..) {
            let lift = std::mem::take(&mut cells[place as usize][LIFT]);
            // A speaker's walks were damped as they arrived.
            let is_seeded_leaf = place as usize >= audience.onward.len() && seeded[place as usize];
            let lift = if is_seeded_leaf { audience.past_seed(place, lift) } else { lift };
            if lift > 0.0 {
                column.lifts.push((place, lift));
            }
        }
        column
    }
}

/// Keeps the strongest speakers whose edges fit in most of the allowance, and drops the others.
fn thin(frontier: &mut Vec<(u32, f32)>, dropped: &mut Vec<(u32, f32)>, audience: &Audience, allowance: usize) {
    let edges = |&(speaker, _): &(u32, f32)| audience.size(speaker as usize);
    if frontier.iter().map(edges).sum::<usize>() <= allowance {
        return;
    }
    // The bits of floats that are not negative sort as they do.
    let strength = |&(speaker, chance): &(u32, f32)| (chance * audience.mean_weight[speaker as usize]).to_bits();
    frontier.sort_by_cached_key(|entry| std::cmp::Reverse(strength(entry)));
    // A quarter is held back for the steps to come.
    let mut left = allowance - allowance / 4;
    frontier.retain(|entry| {
        let fits = edges(entry) <= left;
        if fits {
            left -= edges(entry)
        } else {
            dropped.push(*entry)
        }
        fits
    });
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

    /// Where walks from `source` go in `depth` steps, damped at seeds, and stopping on their return.
    /// They go on from a user if the mass there is at least `cutoff` for each edge to be read.
    pub fn visits(
        &mut self,
        (layout, placed): (&Layout, &Placed),
        source: u32,
        depth: usize,
        seeded: &[bool],
        cutoff: f32,
    ) -> Vec<Visit> {
        let mut visits = Vec::new();
        let mut frontier = vec![(source, 1.0)];
        for step in 1..=depth as u32 {
            for (place, chance) in frontier.drain(..) {
                let (sources, weights) = layout.row(place as usize);
                let onward = chance * (1.0 - placed.stubbornness[place as usize]) as f32;
                if step > 1 && onward < cutoff * sources.len() as f32 {
                    continue;
                }
                for (&next, &weight) in sources.iter().zip(weights) {
                    let mass = &mut self.mass[next as usize];
                    let added = onward * weight as f32;
                    if *mass == 0.0 && added > 0.0 {
                        self.arrived.push(next);
                    }
                    *mass += added;
                }
            }
            for place in self.arrived.drain(..) {
                let chance = std::mem::take(&mut self.mass[place as usize]);
                visits.push(Visit { place, step, chance });
                let passing =
                    if seeded[place as usize] { chance * placed.persuasion.pass_through(place) as f32 } else { chance };
                if passing >= cutoff && passing > 0.0 && place != source {
                    frontier.push((place, passing));
                }
            }
        }
        visits
    }
}
