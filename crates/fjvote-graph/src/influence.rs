use std::sync::Arc;

use rayon::prelude::*;

use crate::{Error, MAX_USERS, pages, split};

/// Edges in any order, on their way to becoming an [`Influence`].
#[derive(Debug, Clone, Default)]
pub struct Edges {
    /// Blocks of bounded size, so that growing never copies.
    blocks: Vec<Vec<(u32, u32, f64)>>,
}

impl Edges {
    const BLOCK: usize = 1 << 22;

    /// Adds the edge `from → to`: `from` influences `to`.
    #[inline]
    pub fn push(&mut self, from: u32, to: u32, weight: f64) {
        match self.blocks.last_mut() {
            Some(block) if block.len() < block.capacity() => block.push((from, to, weight)),
            last => {
                let capacity = last.map_or(1 << 8, |block| (block.len() * 4).min(Self::BLOCK));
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
                .with_min_len(1 << 14)
                .for_each(|edge| *edge = (number(edge.0), number(edge.1), edge.2));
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

/// For each user, who influences it and how much. Cloning shares the data.
///
/// Weights are kept as given, all positive. The model scales those into each user to sum to 1.
#[derive(Debug, Clone)]
pub struct Influence(Arc<Rows>);

#[derive(Debug, Clone, PartialEq)]
struct Rows {
    offsets: Vec<usize>,
    sources: Vec<u32>,
    weights: Vec<f64>,
}

impl Influence {
    /// From `(from, to, weight)`. Repeated edges add their weights, and edges of weight 0 are left out.
    pub fn from_edges(users: usize, edges: impl IntoIterator<Item = (u32, u32, f64)>) -> Result<Self, Error> {
        Self::new(users, edges.into_iter().collect())
    }

    /// As [`Influence::from_edges`], in O(users + edges) time.
    pub fn new(users: usize, edges: Edges) -> Result<Self, Error> {
        if users > MAX_USERS {
            return Err(Error::TooManyUsers(users));
        }
        let mut offsets = pages::filled(0, users + 1);
        for (from, to, weight) in edges.iter() {
            if from.max(to) as usize >= users {
                return Err(Error::UnknownUser { user: from.max(to), users });
            }
            if !(0.0..f64::INFINITY).contains(&weight) {
                return Err(Error::Weight { from, to, weight });
            }
            offsets[to as usize] += usize::from(weight > 0.0);
        }
        let total = split::exclusive_sums(&mut offsets);
        let mut rows = Rows { offsets, sources: pages::filled(0, total), weights: pages::filled(0.0, total) };
        rows.scatter(&edges);
        drop(edges);
        if rows.sort() {
            rows.merge_repeats();
        }
        rows.checked_sums()
    }

    /// From compressed rows: row `v` is `offsets[v]..offsets[v + 1]`, with rising sources and positive weights.
    pub fn from_rows(offsets: Vec<usize>, sources: Vec<u32>, weights: Vec<f64>) -> Result<Self, Error> {
        let users = offsets.len().saturating_sub(1);
        if users > MAX_USERS {
            return Err(Error::TooManyUsers(users));
        }
        let framed = offsets.first() == Some(&0) && offsets.last() == Some(&sources.len());
        if !framed || sources.len() != weights.len() || !offsets.is_sorted() {
            return Err(Error::Malformed("the row offsets do not match the edges"));
        }
        let in_order = |row: &[usize]| {
            let row = &sources[row[0]..row[1]];
            row.is_sorted_by(|a, b| a < b) && row.last().is_none_or(|&last| (last as usize) < users)
        };
        if !offsets.par_windows(2).all(in_order) || !weights.par_iter().all(|&weight| weight > 0.0) {
            return Err(Error::Malformed("a row must list known users, in rising order, with positive weights"));
        }
        Rows { offsets, sources, weights }.checked_sums()
    }

    /// The same edges with each weight changed by `map`. Edges whose weight becomes 0 are left out.
    pub fn map_weights(self, map: impl Fn(f64) -> f64 + Sync) -> Result<Self, Error> {
        let mut rows = Arc::unwrap_or_clone(self.0);
        rows.weights.par_iter_mut().for_each(|weight| *weight = map(*weight));
        if rows.weights.iter().all(|&weight| weight > 0.0) {
            return rows.checked_sums();
        }
        let mapped = Self(Arc::new(rows));
        Self::from_edges(mapped.users(), mapped.edges())
    }

    /// The same edges among at least this many users; the added ones have none.
    pub fn with_users(self, users: usize) -> Result<Self, Error> {
        if users <= self.users() {
            return Ok(self);
        }
        if users > MAX_USERS {
            return Err(Error::TooManyUsers(users));
        }
        let mut rows = Arc::unwrap_or_clone(self.0);
        rows.offsets.resize(users + 1, rows.sources.len());
        Ok(Self(Arc::new(rows)))
    }

    /// How many users there are.
    pub fn users(&self) -> usize {
        self.0.offsets.len() - 1
    }

    /// How many distinct directed edges there are, self-loops included.
    pub fn edge_count(&self) -> usize {
        self.0.sources.len()
    }

    /// Those who influence `user`, in rising order, and their weights.
    #[inline]
    pub fn influencers(&self, user: u32) -> (&[u32], &[f64]) {
        let row = self.0.offsets[user as usize]..self.0.offsets[user as usize + 1];
        (&self.0.sources[row.clone()], &self.0.weights[row])
    }

    /// Whether anybody else influences `user`. If not, the user keeps the initial opinion.
    #[inline]
    pub fn listens(&self, user: u32) -> bool {
        match self.influencers(user).0 {
            [] => false,
            [only] => *only != user,
            _ => true,
        }
    }

    /// Every edge as `(from, to, weight)`, ordered by `to` and then `from`.
    pub fn edges(&self) -> impl Iterator<Item = (u32, u32, f64)> + '_ {
        (0..self.users() as u32).flat_map(move |to| {
            let (sources, weights) = self.influencers(to);
            sources.iter().zip(weights).map(move |(&from, &weight)| (from, to, weight))
        })
    }

    /// As [`Influence::edges`], with the weights into each user scaled to sum to 1.
    pub fn scaled_edges(&self) -> impl Iterator<Item = (u32, u32, f64)> + '_ {
        (0..self.users() as u32).flat_map(move |to| {
            let (sources, weights) = self.influencers(to);
            let total: f64 = weights.iter().sum();
            sources.iter().zip(weights).map(move |(&from, &weight)| (from, to, weight / total))
        })
    }

    /// The compressed rows, as [`Influence::from_rows`] takes them.
    pub fn rows(&self) -> (&[usize], &[u32], &[f64]) {
        (&self.0.offsets, &self.0.sources, &self.0.weights)
    }

    /// Whether the two are clones of one matrix, so that one sweep can serve both.
    pub fn is_shared_with(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl PartialEq for Influence {
    fn eq(&self, other: &Self) -> bool {
        self.is_shared_with(other) || self.0 == other.0
    }
}

impl Rows {
    /// Files each edge in its row. The two arrays fill side by side, each with its own cursors.
    fn scatter(&mut self, edges: &Edges) {
        fn fill<T>(out: &mut [T], offsets: &[usize], edges: &Edges, pick: impl Fn(u32, f64) -> T) {
            let mut next = pages::collect(offsets.iter().copied());
            edges.iter().filter(|edge| edge.2 > 0.0).for_each(|(from, to, weight)| {
                out[next[to as usize]] = pick(from, weight);
                next[to as usize] += 1;
            });
        }
        rayon::join(
            || fill(&mut self.sources, &self.offsets, edges, |from, _| from),
            || fill(&mut self.weights, &self.offsets, edges, |_, weight| weight),
        );
    }

    /// Sorts each row by source, keeping repeats in their order, and tells whether there are any.
    fn sort(&mut self) -> bool {
        let offsets = &self.offsets;
        let pieces = split::by_work(offsets, 0..offsets.len() - 1, 1 << 16);
        let lengths = || pieces.iter().map(|rows| offsets[rows.end] - offsets[rows.start]);
        (&pieces, split::slices(&mut self.sources, lengths()), split::slices(&mut self.weights, lengths()))
            .into_par_iter()
            .map(|(rows, sources, weights)| {
                let (mut pairs, mut repeats) = (Vec::new(), false);
                for row in rows.clone() {
                    let span = offsets[row] - offsets[rows.start]..offsets[row + 1] - offsets[rows.start];
                    let (sources, weights) = (&mut sources[span.clone()], &mut weights[span]);
                    if !sources.is_sorted() {
                        pairs.clear();
                        pairs.extend(sources.iter().copied().zip(weights.iter().copied()));
                        pairs.sort_by_key(|pair| pair.0);
                        for (entry, &pair) in pairs.iter().enumerate() {
                            (sources[entry], weights[entry]) = pair;
                        }
                    }
                    repeats |= sources.windows(2).any(|pair| pair[0] == pair[1]);
                }
                repeats
            })
            .reduce(|| false, |a, b| a | b)
    }

    fn merge_repeats(&mut self) {
        let (mut start, mut kept) = (0, 0);
        for end in &mut self.offsets[1..] {
            let first = kept;
            for entry in start..*end {
                if kept > first && self.sources[kept - 1] == self.sources[entry] {
                    self.weights[kept - 1] += self.weights[entry];
                } else {
                    (self.sources[kept], self.weights[kept]) = (self.sources[entry], self.weights[entry]);
                    kept += 1;
                }
            }
            start = std::mem::replace(end, kept);
        }
        self.sources.truncate(kept);
        self.weights.truncate(kept);
        self.sources.shrink_to_fit();
        self.weights.shrink_to_fit();
    }

    fn checked_sums(self) -> Result<Influence, Error> {
        let overflows = |row: &[usize]| !self.weights[row[0]..row[1]].iter().sum::<f64>().is_finite();
        match self.offsets.par_windows(2).position_first(overflows) {
            Some(user) => Err(Error::WeightOverflow(user as u32)),
            None => Ok(Influence(Arc::new(self))),
        }
    }
}
