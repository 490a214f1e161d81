use std::sync::Arc;

use rayon::prelude::*;

use crate::edges::Bands;
use crate::{Edges, Error, MAX_USERS};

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
        let bands = Bands::new(users, edges)?;
        let (offsets, sources, weights, repeats) = bands.into_rows();
        let mut rows = Rows { offsets, sources, weights };
        if repeats {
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
    ///
    /// # Panics
    /// If there is no such user.
    #[inline]
    pub fn influencers(&self, user: u32) -> (&[u32], &[f64]) {
        let row = self.0.offsets[user as usize]..self.0.offsets[user as usize + 1];
        (&self.0.sources[row.clone()], &self.0.weights[row])
    }

    /// Whether anybody else influences `user`. If not, the user keeps the initial opinion.
    ///
    /// # Panics
    /// If there is no such user.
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
