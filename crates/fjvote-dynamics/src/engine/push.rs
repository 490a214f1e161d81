//! The forward push: what adding or removing one seed does to everybody's opinion, followed only as far as it matters.
//!
//! Seeding s raises v's final opinion by Δ(v) = Σⱼ hⱼ(v)·e\[t−j\](s), where e is its direct lift, and hⱼ(v) is the chance
//! that a reverse walk from v is at s at step j, having passed every seed on its way, s included. Removing a seed lowers
//! opinions by the same sum, in which walks pass s freely. With no limit the push is exact. A limit drops walks, and so
//! only ever underestimates.

use fjvote_graph::pages;

use super::audience::Link;
use super::{Audience, F32_ROUNDING};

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
    /// Whether any walk was dropped.
    pub truncated: bool,
    /// For each number of steps from 1, the speakers from whom the push did not go on, each with the chance of the walks
    /// that it dropped there.
    pub dropped: Vec<Vec<(u32, f32)>>,
    /// Whether the walks stayed within the limit on distinct edges.
    pub is_local: bool,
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
    /// It ends once it has reached this many distinct edges, the seed's own included. Within that limit, walks can go
    /// round and round in a close-knit group.
    pub distinct_edges: Option<usize>,
}

/// Whether a user becomes a seed, or ceases to be one.
#[derive(Debug, Clone, Copy, PartialEq)]
#[allow(missing_docs)]
pub enum Seeding {
    Add,
    Remove,
}

/// The user from whom a push starts.
#[derive(Debug, Clone, Copy)]
#[allow(missing_docs)]
pub struct Source<'a> {
    pub place: u32,
    pub seeding: Seeding,
    /// Its direct lift j steps before the horizon is at `j - 1`.
    pub direct_lifts: &'a [f32],
}

/// A list of distinct places. Whether a place is new cannot be predicted, so it is added without a branch.
#[derive(Debug)]
struct Places {
    /// It has a slot for every place, and a spare one.
    slots: Vec<u32>,
    len: usize,
}

impl Places {
    fn new(places: usize) -> Self {
        Self { slots: vec![0; places + 1], len: 0 }
    }

    #[inline(always)]
    fn add_if(&mut self, is_new: bool, place: usize) {
        self.slots[self.len] = place as u32;
        self.len += usize::from(is_new);
    }

    /// Empties the list.
    fn take(&mut self) -> &[u32] {
        &self.slots[..std::mem::take(&mut self.len)]
    }
}

/// Scratch space for pushing along out-edges.
#[derive(Debug)]
pub struct ForwardPush {
    /// By place, at `ARRIVING` and `LIFT`. All are 0 between columns.
    cells: Vec<[f32; 2]>,
    /// The places where the first is not 0.
    arrived: Places,
    /// Those where the second is not.
    lifted: Places,
    /// The speakers from whom the next step goes on, each with its hⱼ.
    frontier: Vec<(u32, f32)>,
    /// For each place, whether the push has gone on from it, and a list of those places.
    is_covered: Vec<bool>,
    covered: Vec<u32>,
}

impl ForwardPush {
    /// For a layout of this many places.
    pub fn new(places: usize) -> Self {
        let cells = pages::filled([0.0; 2], places);
        Self {
            cells,
            arrived: Places::new(places),
            lifted: Places::new(places),
            frontier: Vec::new(),
            is_covered: vec![false; places],
            covered: Vec::new(),
        }
    }

    /// The column of a source, on top of the `seeded` places. `arrive` is told each place that walks come from, with
    /// their number of steps and their chance.
    pub fn column(
        &mut self,
        audience: &Audience,
        source: Source,
        seeded: &[bool],
        reach: Reach,
        mut arrive: impl FnMut(u32, usize, f32),
    ) -> Column {
        let Source { place: source, seeding, direct_lifts } = source;
        let mut column = Column::default();
        if source as usize >= audience.onward.len() {
            return column;
        }
        let Self { cells, arrived, lifted, frontier, is_covered, covered } = self;
        let mut distinct_edges = audience.size(source as usize);
        frontier.clear();
        frontier.push((source, 1.0));
        // For each step, the largest direct lift that a longer walk could bring.
        let mut ahead = vec![0.0f32; direct_lifts.len()];
        for step in (1..direct_lifts.len()).rev() {
            ahead[step - 1] = ahead[step].max(direct_lifts[step]);
        }
        for (step, &direct_lift) in direct_lifts.iter().enumerate() {
            let mut lift = |cell: &mut [f32; 2], place: usize, chance: f32| {
                lifted.add_if((cell[LIFT] == 0.0) & (chance * direct_lift > 0.0), place);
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
                    let arriving = &mut cells[place][ARRIVING];
                    arrived.add_if((*arriving == 0.0) & (weight * chance > 0.0), place);
                    *arriving += weight * chance;
                }
                for (index, (place, weight)) in leaves.iter().map(Link::get).enumerate() {
                    leaves.get(index + CELL_AHEAD).inspect(|later| pages::prefetch(cells, later.get().0));
                    arrive(place as u32, step + 1, weight * chance);
                    lift(&mut cells[place], place, weight * chance);
                }
            }
            // Then each speaker reached is lifted by all that arrived, and joins the frontier if it is worth following.
            let ahead = ahead[step];
            let mut dropped = Vec::new();
            for &place in arrived.take() {
                let arriving = std::mem::take(&mut cells[place as usize][ARRIVING]);
                arrive(place, step + 1, arriving);
                let is_seed = if place == source { seeding == Seeding::Add } else { seeded[place as usize] };
                let chance = if is_seed { audience.past_seed(place, arriving) } else { arriving };
                if chance > 0.0 {
                    lift(&mut cells[place as usize], place as usize, chance);
                    if chance * ahead * audience.mean_weight[place as usize] >= reach.cutoff {
                        frontier.push((place, chance));
                    } else if ahead > 0.0 {
                        dropped.push((place, chance));
                    } else {
                        // None of these direct lifts is left for it, but one from an earlier step might be.
                        column.outlasted = true;
                    }
                }
            }
            if step + 1 < direct_lifts.len() {
                let mut allowance = reach.edges.saturating_sub(column.work);
                if let Some(limit) = reach.distinct_edges {
                    // The step that passes this limit gets what was left of it, and is the last.
                    let left = limit.saturating_sub(distinct_edges);
                    for &(speaker, _) in frontier.iter() {
                        if !std::mem::replace(&mut is_covered[speaker as usize], true) {
                            covered.push(speaker);
                            distinct_edges += audience.size(speaker as usize);
                        }
                    }
                    if distinct_edges > limit {
                        allowance = allowance.min(left);
                    }
                }
                thin(frontier, &mut dropped, audience, allowance);
            }
            column.truncated |= !dropped.is_empty();
            column.dropped.push(dropped);
            if frontier.is_empty() {
                break;
            }
        }
        covered.drain(..).for_each(|speaker| is_covered[speaker as usize] = false);
        column.is_local = reach.distinct_edges.is_none_or(|limit| distinct_edges <= limit);
        column.outlasted |= !frontier.is_empty();
        column.lifts.reserve(lifted.len + 1);
        for &place in lifted.take() {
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
    if allowance == 0 {
        return dropped.append(frontier);
    }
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
