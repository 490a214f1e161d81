//! Collecting edges, and sorting them into rows.

use std::ops::RangeInclusive;

use rayon::prelude::*;

use crate::{Error, pages, split};

/// Users are cut into at most about this many bands, unless a band would then have more rows than a `u16` numbers.
const USUAL_BANDS: usize = 512;

/// A band has at least 2⁸ rows, so that a small network has few.
const LEAST_SHIFT: u32 = 8;

/// Edges in any order, on their way to becoming an [`Influence`](crate::Influence).
#[derive(Debug, Clone, Default)]
pub struct Edges {
    /// Blocks of bounded size, so that growing never copies.
    blocks: Vec<Vec<(u32, u32, f64)>>,
}

impl Edges {
    /// The edges that a block has room for.
    const BLOCK: RangeInclusive<usize> = 1 << 8..=1 << 22;

    /// A new block has room for one edge in so many of those before it. Room that is never used still counts toward a
    /// limit on the process's address space.
    const EDGES_FOR_A_SPARE: usize = 2;

    /// Adds the edge `from → to`: `from` influences `to`.
    #[inline]
    pub fn push(&mut self, from: u32, to: u32, weight: f64) {
        match self.blocks.last_mut() {
            Some(block) if block.len() < block.capacity() => block.push((from, to, weight)),
            _ => {
                let capacity = (self.len() / Self::EDGES_FOR_A_SPARE).clamp(*Self::BLOCK.start(), *Self::BLOCK.end());
                let mut block = pages::with_capacity(capacity);
                block.push((from, to, weight));
                self.blocks.push(block);
            }
        }
    }

    /// How many edges were added.
    pub fn len(&self) -> usize {
        self.blocks.iter().map(Vec::len).sum()
    }

    /// Whether none were.
    pub fn is_empty(&self) -> bool {
        self.blocks.is_empty()
    }

    /// Gives each user another number.
    pub fn renumber(&mut self, number: impl Fn(u32) -> u32 + Sync) {
        for block in &mut self.blocks {
            block
                .par_iter_mut()
                .with_min_len(pages::LEAST_FOR_A_THREAD)
                .for_each(|(from, to, _)| (*from, *to) = (number(*from), number(*to)));
        }
    }

    /// The edges as `(from, to, weight)`, in the order added.
    pub fn iter(&self) -> impl Iterator<Item = (u32, u32, f64)> + '_ {
        self.blocks.iter().flatten().copied()
    }
}

impl FromIterator<(u32, u32, f64)> for Edges {
    fn from_iter<I: IntoIterator<Item = (u32, u32, f64)>>(items: I) -> Self {
        let mut edges = Self::default();
        items.into_iter().for_each(|(from, to, weight)| edges.push(from, to, weight));
        edges
    }
}

/// The edges of positive weight, grouped into a few hundred bands of consecutive rows.
///
/// Filing each edge straight into its row would miss the cache every time. Filing into bands writes
/// to few places at once, and a band is then small enough to be sorted in the cache.
pub(crate) struct Bands {
    users: usize,
    /// A band has 2^shift rows.
    shift: u32,
    /// Where each band's edges begin, and last where all end.
    starts: Vec<usize>,
    /// Each edge's row within its band.
    rows: Vec<u16>,
    sources: Vec<u32>,
    weights: Vec<f64>,
}

/// Compressed rows, each sorted by source. Repeats of an edge lie side by side, in the order added.
pub(crate) struct SortedRows {
    pub offsets: Vec<usize>,
    pub sources: Vec<u32>,
    pub weights: Vec<f64>,
    pub has_repeats: bool,
}

impl Bands {
    /// Checks every edge while it counts those of each band, and then files them.
    pub fn new(users: usize, edges: Edges) -> Result<Self, Error> {
        let shift = (users / USUAL_BANDS).next_power_of_two().ilog2().clamp(LEAST_SHIFT, u16::BITS);
        let mut starts = vec![0; users.div_ceil(1 << shift) + 1];
        for (from, to, weight) in edges.iter() {
            if from.max(to) as usize >= users {
                return Err(Error::UnknownUser { user: from.max(to), users });
            }
            if !(0.0..f64::INFINITY).contains(&weight) {
                return Err(Error::Weight { from, to, weight });
            }
            starts[(to >> shift) as usize] += usize::from(weight > 0.0);
        }
        let total = split::exclusive_sums(&mut starts);
        let mut rows = pages::filled(0, total);
        let mut sources = pages::filled(0, total);
        let mut weights = pages::filled(0.0, total);
        // Each edge with the next free slot of its band. Two threads go through this alike, and fill different arrays.
        let slots = || {
            let mut next = starts.clone();
            edges.iter().filter(|&(_, _, weight)| weight > 0.0).map(move |edge @ (_, to, _)| {
                let next = &mut next[(to >> shift) as usize];
                (std::mem::replace(next, *next + 1), edge)
            })
        };
        let within = |to: u32| (to & ((1 << shift) - 1)) as u16;
        rayon::join(
            || slots().for_each(|(slot, (from, to, _))| (sources[slot], rows[slot]) = (from, within(to))),
            || slots().for_each(|(slot, (_, _, weight))| weights[slot] = weight),
        );
        Ok(Self { users, shift, starts, rows, sources, weights })
    }

    /// Sorts each band where it lies, all in parallel.
    pub fn into_rows(self) -> SortedRows {
        let Self { users, shift, starts, rows, mut sources, mut weights } = self;
        let mut offsets = pages::filled(0, users + 1);
        offsets[users] = sources.len();
        let lengths = || starts.windows(2).map(|band| band[1] - band[0]);
        let bands = offsets[..users].par_chunks_mut(1 << shift);
        let repeats = (bands, &starts, split::slices(&mut sources, lengths()), split::slices(&mut weights, lengths()))
            .into_par_iter()
            .map(|(offsets, &start, sources, weights)| {
                let repeats = sort_band(&rows[start..][..sources.len()], offsets, sources, weights);
                offsets.iter_mut().for_each(|offset| *offset += start);
                repeats
            })
            .reduce(|| false, |a, b| a | b);
        SortedRows { offsets, sources, weights, has_repeats: repeats }
    }
}

/// `offsets` come in as zeros, and leave relative to the band. Tells whether an edge is repeated.
fn sort_band(rows: &[u16], offsets: &mut [usize], sources: &mut [u32], weights: &mut [f64]) -> bool {
    // A counting sort by row, and then a stable sort of each row by source.
    rows.iter().for_each(|&row| offsets[row as usize] += 1);
    split::exclusive_sums(offsets);
    let mut ends = offsets.to_vec();
    let mut pairs = vec![(0, 0.0); rows.len()];
    for ((&row, &source), &weight) in rows.iter().zip(&*sources).zip(&*weights) {
        pairs[ends[row as usize]] = (source, weight);
        ends[row as usize] += 1;
    }
    let mut repeats = false;
    for (&start, end) in offsets.iter().zip(ends) {
        let row = &mut pairs[start..end];
        row.sort_by_key(|&(source, _)| source);
        repeats |= row.windows(2).any(|two| two[0].0 == two[1].0);
    }
    sources.iter_mut().zip(weights).zip(pairs).for_each(|((source, weight), pair)| (*source, *weight) = pair);
    repeats
}
