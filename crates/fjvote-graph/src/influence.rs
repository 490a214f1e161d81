use std::any::Any;
use std::fmt::Debug;
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;

use crate::edges::{Bands, SortedRows};
use crate::{Edges, Error, MAX_USERS};

/// For each user, who influences it and how much. Cloning shares the data.
///
/// Weights are kept as given, all positive. The model scales those into each user to sum to 1.
#[derive(Debug, Clone)]
pub struct Influence(Arc<Store>);

#[derive(Debug)]
struct Store {
    users: usize,
    /// They are there from the start unless there is a keeper.
    rows: OnceLock<Rows>,
    keeper: Option<Arc<dyn Keeper>>,
}

/// A network in another form, from which its rows can be had again. It spares holding every edge twice.
#[doc(hidden)]
pub trait Keeper: Any + Debug + Send + Sync + std::panic::RefUnwindSafe {
    /// Those who influence a user, in rising order, with their weights.
    fn influencers(&self, user: u32) -> Vec<(u32, f64)>;
}

#[derive(Debug, Clone, PartialEq)]
struct Rows {
    offsets: Vec<usize>,
    sources: Vec<u32>,
    weights: Vec<f64>,
}

impl Influence {
    /// From `(from, to, weight)`. Repeated edges add their weights, and edges of weight 0 are left out.
    ///
    /// # Errors
    /// If an edge names no user, a weight is negative or not finite, the weights into a user add up to infinity, or
    /// there are more users than [`MAX_USERS`].
    pub fn from_edges(users: usize, edges: impl IntoIterator<Item = (u32, u32, f64)>) -> Result<Self, Error> {
        Self::new(users, edges.into_iter().collect())
    }

    /// As [`Influence::from_edges`], in O(users + edges) time.
    ///
    /// # Errors
    /// The same.
    pub fn new(users: usize, edges: Edges) -> Result<Self, Error> {
        if users > MAX_USERS {
            return Err(Error::TooManyUsers(users));
        }
        let bands = Bands::new(users, edges)?;
        let SortedRows { offsets, sources, weights, has_repeats } = bands.into_rows();
        let mut rows = Rows { offsets, sources, weights };
        if has_repeats {
            rows.merge_repeats();
        }
        rows.checked_sums()
    }

    /// From compressed rows: row `v` is `offsets[v]..offsets[v + 1]`, with rising sources and positive weights.
    ///
    /// # Errors
    /// If the rows are not so, a source is not a user, the weights of a row add up to infinity, or there are more rows
    /// than [`MAX_USERS`].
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

    /// The network that a keeper holds. Its rows take no memory until somebody asks for them.
    #[doc(hidden)]
    pub fn kept_by(keeper: Arc<dyn Keeper>, users: usize) -> Self {
        Self(Arc::new(Store { users, rows: OnceLock::new(), keeper: Some(keeper) }))
    }

    /// Its keeper, if it has one of this type.
    #[doc(hidden)]
    pub fn keeper<K: Keeper>(&self) -> Option<Arc<K>> {
        let keeper: Arc<dyn Any + Send + Sync> = self.0.keeper.clone()?;
        keeper.downcast().ok()
    }

    /// The rows. If there is a keeper, the first call gets them back from it.
    #[inline]
    fn held(&self) -> &Rows {
        self.0
            .rows
            .get_or_init(|| Rows::of_keeper(self.0.keeper.as_deref().expect("it has rows or a keeper"), self.0.users))
    }

    fn into_rows(mut self) -> Rows {
        let taken = Arc::get_mut(&mut self.0).and_then(|store| store.rows.take());
        taken.unwrap_or_else(|| self.held().clone())
    }

    /// The same edges with each weight changed by `map`. Edges whose weight becomes 0 are left out.
    ///
    /// # Errors
    /// If a new weight is negative or not finite, or those into a user add up to infinity.
    pub fn map_weights(self, map: impl Fn(f64) -> f64 + Sync) -> Result<Self, Error> {
        let mut rows = self.into_rows();
        rows.weights.par_iter_mut().for_each(|weight| *weight = map(*weight));
        if rows.weights.iter().all(|&weight| weight > 0.0) {
            return rows.checked_sums();
        }
        let mapped = rows.into_influence();
        Self::from_edges(mapped.users(), mapped.edges())
    }

    /// The same edges among at least this many users; the added ones have none.
    ///
    /// # Errors
    /// If that is more than [`MAX_USERS`].
    pub fn with_users(self, users: usize) -> Result<Self, Error> {
        if users <= self.users() {
            return Ok(self);
        }
        if users > MAX_USERS {
            return Err(Error::TooManyUsers(users));
        }
        let mut rows = self.into_rows();
        rows.offsets.resize(users + 1, rows.sources.len());
        Ok(rows.into_influence())
    }

    /// How many users there are.
    pub fn users(&self) -> usize {
        self.0.users
    }

    /// How many distinct directed edges there are, self-loops included.
    pub fn edge_count(&self) -> usize {
        self.held().sources.len()
    }

    /// Those who influence `user`, in rising order, and their weights.
    ///
    /// # Panics
    /// If there is no such user.
    #[inline]
    pub fn influencers(&self, user: u32) -> (&[u32], &[f64]) {
        let rows = self.held();
        let row = rows.offsets[user as usize]..rows.offsets[user as usize + 1];
        (&rows.sources[row.clone()], &rows.weights[row])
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
    #[inline]
    pub fn rows(&self) -> (&[usize], &[u32], &[f64]) {
        let rows = self.held();
        (&rows.offsets, &rows.sources, &rows.weights)
    }

    /// Whether the two are clones of one matrix, so that one sweep can serve both.
    pub fn is_shared_with(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl PartialEq for Influence {
    fn eq(&self, other: &Self) -> bool {
        self.is_shared_with(other) || self.held() == other.held()
    }
}

impl Rows {
    #[cold]
    fn of_keeper(keeper: &dyn Keeper, users: usize) -> Self {
        let mut rows = Self { offsets: vec![0], sources: Vec::new(), weights: Vec::new() };
        for user in 0..users as u32 {
            for (source, weight) in keeper.influencers(user) {
                rows.sources.push(source);
                rows.weights.push(weight);
            }
            rows.offsets.push(rows.sources.len());
        }
        rows
    }

    fn into_influence(self) -> Influence {
        Influence(Arc::new(Store { users: self.offsets.len() - 1, rows: OnceLock::from(self), keeper: None }))
    }

    /// Adds up the weights of each repeated edge, and moves the entries forward over the gaps that this leaves.
    fn merge_repeats(&mut self) {
        // Where the present row began before the move, and how many entries are in their new places.
        let mut start = 0;
        let mut kept = 0;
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
        // Adding up fewer weights than this is not worth handing to another thread.
        const LEAST_SUMMED: usize = 1 << 16;
        // No row can overflow unless all of them together come near it, which is quicker to tell.
        if self.weights.par_iter().with_min_len(LEAST_SUMMED).sum::<f64>() < f64::MAX / 2.0 {
            return Ok(self.into_influence());
        }
        let overflows = |row: &[usize]| !self.weights[row[0]..row[1]].iter().sum::<f64>().is_finite();
        match self.offsets.par_windows(2).position_first(overflows) {
            Some(user) => Err(Error::WeightOverflow(user as u32)),
            None => Ok(self.into_influence()),
        }
    }
}
