//! The influence matrix in compressed sparse rows, with the users reordered so that a sweep is fast. A user's position
//! in this order is its *place*. A *speaker* influences somebody else, and a *listener* is influenced by somebody else.
//!
//! ```text
//! | sources | core | leaves | isolated |
//! |--- speakers ---|
//!           |--- listeners ---|
//! ```
//!
//! Only the core has to be stepped: the sources, who hear nobody, never change, and nobody reads a leaf before the last
//! step. (The array `sources` is another matter: it has the influencer of every edge.)
//!
//! A large core is ordered by community, so that a row mostly reads values that its neighbours just
//! read. Then users with a large audience sit together, so the values read most stay in cache, and rows of equal
//! length sit together, so the inner loop's exit is predicted.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use fjvote_graph::{Influence, Keeper, Monitor, Silent, pages, split};
use rayon::prelude::*;

use super::communities::{self, COMMUNITIES, Fetch};
use super::{LOOKAHEAD, PLACES_IN_TASK, Tuning, counts};

/// One graph in sweep order, with weights scaled.
#[derive(Debug)]
pub struct Layout {
    user_at: Vec<u32>,
    place_of: Vec<u32>,
    pub(super) core: Range<usize>,
    pub(super) leaves: Range<usize>,
    /// Indexed by place, up to the last leaf.
    pub(super) offsets: Vec<usize>,
    /// Every entry is a speaker. There are `LOOKAHEAD` spare entries at the end.
    pub(super) sources: Vec<u32>,
    pub(super) weights: Vec<f64>,
    pub(super) core_tasks: Vec<Range<usize>>,
    pub(super) longest_row: usize,
    pub(super) tuning: Tuning,
}

/// With more edges than this, the memory that the reader freed is worth handing back, and a single sweep is worth a
/// progress report.
const MANY_EDGES: usize = 1 << 21;

/// Rows are sorted by their exact length, except that the last kind is for all the long ones.
const ROW_KINDS: usize = 32;
/// An audience below 8 is a kind of its own, and larger ones go by powers of two.
const AUDIENCE_KINDS: usize = 16;
/// The sort keys within one block.
const KINDS: usize = ROW_KINDS * AUDIENCE_KINDS;

impl Layout {
    /// Takes O(users + edges) time.
    pub fn new(influence: &Influence) -> Self {
        Self::with_tuning(influence, Tuning::default())
    }

    /// The layout that keeps this network, or else a new one.
    pub fn shared(influence: &Influence, tuning: Tuning) -> Arc<Self> {
        influence.keeper().unwrap_or_else(|| Arc::new(Self::with_tuning(influence, tuning)))
    }

    /// As [`Layout::new`], with some of the tuning off.
    pub fn with_tuning(influence: &Influence, tuning: Tuning) -> Self {
        Self::with_progress(influence, tuning, &Silent)
    }

    /// As [`Layout::with_tuning`], with a monitor that is told the progress.
    pub fn with_progress(influence: &Influence, tuning: Tuning, monitor: &dyn Monitor) -> Self {
        monitor.progress("ordering the users", 0, 0);
        if influence.edge_count() > MANY_EDGES {
            pages::release();
        }
        let users = influence.users();
        let (keys, blocks) = sort_keys(influence, tuning);
        // A counting sort: `next` has the next free place for each key.
        let mut next = vec![0; blocks * KINDS];
        keys.iter().for_each(|&key| next[key as usize] += 1);
        split::exclusive_sums(&mut next);
        // The first block is the sources, and the last two are the leaves and the isolated.
        let core = next[KINDS]..next[(blocks - 2) * KINDS];
        let leaves = core.end..next[(blocks - 1) * KINDS];

        let (mut user_at, mut place_of) = (pages::filled(0, users), pages::filled(0, users));
        let starts = next.clone();
        let assign_places = || {
            for (user, &key) in keys.iter().enumerate() {
                let place = next[key as usize];
                next[key as usize] += 1;
                (user_at[place], place_of[user]) = (user as u32, place as u32);
            }
        };
        let ((), mut offsets) = rayon::join(assign_places, || lengths_by_key(&starts, leaves.end));
        // `offsets` holds the rows' lengths until it is summed. The keys tell the lengths of all but the long rows.
        offsets.par_iter_mut().zip(&user_at).with_min_len(PLACES_IN_TASK).for_each(|(length, &user)| {
            if *length == ROW_KINDS - 1 {
                *length = influence.influencers(user).0.len();
            }
        });
        drop(keys);
        let longest_row = offsets.iter().copied().max().unwrap_or(0);
        let edges = split::exclusive_sums(&mut offsets);

        // The rows are copied in the new order, with their influencers as places and their weights scaled.
        let mut sources = pages::filled(0, edges + LOOKAHEAD);
        let mut weights = pages::filled(0.0, edges);
        let tasks = split::by_work(&offsets, core.start..leaves.end, tuning.task_work);
        let done = AtomicU64::new(0);
        let lengths = || tasks.iter().map(|rows| offsets[rows.end] - offsets[rows.start]);
        (&tasks, split::slices(&mut sources, lengths()), split::slices(&mut weights, lengths()))
            .into_par_iter()
            .for_each(|(rows, sources, weights)| {
                monitor.progress("laying out the network", done.fetch_add(1, Ordering::Relaxed), tasks.len() as u64);
                let mut out = sources.iter_mut().zip(weights);
                for place in rows.clone() {
                    communities::prefetch_rows(influence, &user_at[place..], &place_of, Fetch::SourcesAndWeights);
                    let (from, raw) = influence.influencers(user_at[place]);
                    let total: f64 = raw.iter().sum();
                    for ((&from, raw), (source, weight)) in from.iter().zip(raw).zip(&mut out) {
                        (*source, *weight) = (place_of[from as usize], raw / total);
                    }
                }
            });
        let core_tasks = split::by_work(&offsets, core.clone(), tuning.task_work);
        let layout =
            Self { user_at, place_of, core, leaves, offsets, sources, weights, core_tasks, longest_row, tuning };
        layout.assert_in_bounds();
        layout
    }

    /// The sweep's inner loop reads without bounds checks, and is sound because of these facts.
    fn assert_in_bounds(&self) {
        assert!(
            self.offsets.is_sorted() && self.offsets.last() == Some(&self.weights.len()),
            "rows lie within the edges"
        );
        assert_eq!(self.sources.len(), self.weights.len() + LOOKAHEAD, "the sources have room to look ahead");
        let parts = self.sources[..self.weights.len()].par_chunks(1 << 16);
        let highest = parts.filter_map(|part| part.iter().copied().max()).max();
        assert!(highest.is_none_or(|source| (source as usize) < self.speakers()), "every source is a speaker");
    }

    /// Tells the monitor how far a sweep or an adjoint has come, if the graph is large enough for anybody to wait for
    /// it.
    pub fn report_step(&self, monitor: &dyn Monitor, done: usize, steps: usize) {
        if self.weights.len() > MANY_EDGES {
            monitor.part_done(done as u64, steps as u64);
        }
    }

    /// How many users there are.
    pub fn len(&self) -> usize {
        self.user_at.len()
    }

    /// Whether there are no users.
    pub fn is_empty(&self) -> bool {
        self.user_at.is_empty()
    }

    /// The users who influence somebody come first; this is how many they are.
    pub fn speakers(&self) -> usize {
        self.core.end
    }

    /// Whether anybody else influences the user at this place.
    #[inline]
    pub fn listens(&self, place: usize) -> bool {
        (self.core.start..self.leaves.end).contains(&place)
    }

    /// The user at a place.
    #[inline]
    pub fn user(&self, place: u32) -> u32 {
        self.user_at[place as usize]
    }

    /// The place of a user.
    #[inline]
    pub fn place(&self, user: u32) -> u32 {
        self.place_of[user as usize]
    }

    /// The places of these users.
    pub fn places(&self, users: &[u32]) -> Vec<u32> {
        users.iter().map(|&user| self.place(user)).collect()
    }

    /// The users at these places.
    pub fn users(&self, places: &[u32]) -> Vec<u32> {
        places.iter().map(|&place| self.user(place)).collect()
    }

    /// Reorders one value a user into one a place.
    pub fn to_places<T: Copy + Send + Sync>(&self, by_user: &[T]) -> Vec<T> {
        pages::par_collect(self.len(), |place| by_user[self.user_at[place] as usize])
    }

    /// Reorders one value a place into one a user.
    pub fn to_users<T: Copy + Send + Sync>(&self, by_place: &[T]) -> Vec<T> {
        pages::par_collect(self.len(), |user| by_place[self.place_of[user] as usize])
    }

    /// The places that influence this one, and their weights. Empty unless it is a listener.
    #[inline]
    pub fn row(&self, place: usize) -> (&[u32], &[f64]) {
        let span = if place < self.leaves.end { self.offsets[place]..self.offsets[place + 1] } else { 0..0 };
        (&self.sources[span.clone()], &self.weights[span])
    }

    /// The most that rounding can move an opinion in a sweep of this many steps. A row is added in two halves, its
    /// weights were scaled by one sum, and a step is an average, so it does not magnify earlier errors.
    pub fn rounding(&self, steps: usize) -> f64 {
        (steps + 1) as f64 * (self.longest_row + 4) as f64 * f64::EPSILON
    }

    /// The rows and edges that one step of the core reads.
    pub fn step_work(&self) -> usize {
        self.offsets[self.core.end] + self.core.len()
    }

    /// The rows and edges that a sweep of this many steps reads.
    pub fn sweep_work(&self, steps: usize) -> f64 {
        self.step_work() as f64 * steps.saturating_sub(1) as f64 + (self.weights.len() + self.len()) as f64
    }
}

/// The weights come back scaled, and a lone self-loop does not come back. The model cannot tell the difference.
impl Keeper for Layout {
    fn influencers(&self, user: u32) -> Vec<(u32, f64)> {
        let (sources, weights) = self.row(self.place(user) as usize);
        let edges = sources.iter().zip(weights).map(|(&source, &weight)| (self.user(source), weight));
        edges.filter(|&(_, weight)| weight > 0.0).collect()
    }
}

/// For the places up to `end`, the length of the row as far as the key tells it, and then a 0. `starts` are the keys'
/// first places.
fn lengths_by_key(starts: &[usize], end: usize) -> Vec<usize> {
    let mut lengths = pages::filled(0, end + 1);
    for (key, places) in starts.windows(2).enumerate().filter(|(_, places)| places[1] <= end) {
        lengths[places[0]..places[1]].fill(key % ROW_KINDS);
    }
    lengths
}

/// For each user: the block, then the size of the audience, then the length of the row. The blocks, whose
/// number is returned too, are the sources, each community of the core, the leaves and the isolated.
fn sort_keys(influence: &Influence, tuning: Tuning) -> (Vec<u32>, usize) {
    let (_, sources, _) = influence.rows();
    let count = |sources| counts::of_sources(sources, influence.users(), tuning, |count: u8| count.saturating_add(1));
    let (first_half, second_half) = sources.split_at(sources.len() / 2);
    let (in_first, in_second) = rayon::join(|| count(first_half), || count(second_half));
    let audiences = pages::par_collect(influence.users(), |user| {
        // The lone self-loop of a user who does not listen is not an audience.
        let own = u8::from(influence.influencers(user as u32).0 == [user as u32]);
        in_first[user].saturating_add(in_second[user]) - own
    });
    let communities =
        tuning.communities.then(|| communities::find(influence, &audiences, tuning.few_speakers)).flatten();
    let blocks = 3 + if communities.is_some() { COMMUNITIES } else { 1 };
    let key = |user: usize| {
        let listens = influence.listens(user as u32);
        let audience = audiences[user] as usize;
        let block = match (audience > 0, listens) {
            (true, false) => 0,
            (true, true) => 1 + communities.as_ref().map_or(0, |communities| communities[user] as usize),
            (false, true) => blocks - 2,
            (false, false) => blocks - 1,
        };
        // The kinds 0 to 7 are exact, 8 to 15 listeners are kind 8, and so on. The largest audiences sort first.
        let audience = if audience < 8 { audience } else { 5 + audience.ilog2() as usize };
        let row = if listens { influence.influencers(user as u32).0.len().min(ROW_KINDS - 1) } else { 0 };
        (block * KINDS + (AUDIENCE_KINDS - 1 - audience) * ROW_KINDS + row) as u32
    };
    (pages::par_collect(influence.users(), key), blocks)
}
