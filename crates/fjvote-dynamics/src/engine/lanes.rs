//! The *lanes* of a sweep: up to eight campaigns or seed sets that advance side by side, so that each edge is read once
//! for all of them.

use std::array::from_fn;
use std::ops::Range;

use fjvote_graph::{Campaign, pages};
use rayon::prelude::*;

use super::{Layout, Placed};

/// Eight f64 fill a cache line, so eight lanes cost one cache miss an edge, as one lane does.
pub const MAX_LANES: usize = 8;

/// The most threads that interleave the terms. Each thread scans all the users.
const MOST_SCANS: usize = 8;

/// How many places ahead a campaign lane's values are prefetched.
const PLACES_AHEAD: usize = 16;

/// A campaign and its seeds, as places.
#[derive(Debug, Clone, Copy)]
pub struct Lane<'a> {
    /// The campaign.
    pub placed: &'a Placed,
    /// Its seeds.
    pub seeds: &'a [u32],
}

/// A lane that reads its campaign by user. It is for a campaign that is swept only once, and so is not worth a copy by
/// place. Its seeds are the paper's.
#[derive(Debug, Clone, Copy)]
pub struct CampaignLane<'a> {
    /// The campaign.
    pub campaign: &'a Campaign,
    /// Its seeds, as places.
    pub seeds: &'a [u32],
}

/// Either kind of lane.
#[derive(Debug, Clone, Copy)]
#[allow(missing_docs)]
pub enum AnyLane<'a> {
    Placed(Lane<'a>),
    CampaignLane(CampaignLane<'a>),
}

impl<'a> From<Lane<'a>> for AnyLane<'a> {
    fn from(lane: Lane<'a>) -> Self {
        Self::Placed(lane)
    }
}

impl<'a> From<CampaignLane<'a>> for AnyLane<'a> {
    fn from(campaign_lane: CampaignLane<'a>) -> Self {
        Self::CampaignLane(campaign_lane)
    }
}

impl<'a> AnyLane<'a> {
    fn seeds(self) -> &'a [u32] {
        match self {
            Self::Placed(lane) => lane.seeds,
            Self::CampaignLane(campaign_lane) => campaign_lane.seeds,
        }
    }

    fn placed(self) -> Option<&'a Placed> {
        match self {
            Self::Placed(lane) => Some(lane.placed),
            Self::CampaignLane(_) => None,
        }
    }

    #[inline(always)]
    fn term(self, user: usize, place: usize) -> Term<1> {
        match self {
            Self::Placed(Lane { placed, .. }) => placed.at(place),
            Self::CampaignLane(CampaignLane { campaign, .. }) => {
                Term { initial: [campaign.opinions()[user]], stubbornness: [campaign.stubbornness()[user]] }
            }
        }
    }
}

/// What one user brings to each step, in every lane.
#[derive(Clone, Copy)]
pub(super) struct Term<const L: usize> {
    pub initial: [f64; L],
    pub stubbornness: [f64; L],
}

impl<const L: usize> Term<L> {
    const ZERO: Self = Self { initial: [0.0; L], stubbornness: [0.0; L] };
}

/// Where a step finds the term of each place.
pub(super) trait Terms<const L: usize> {
    fn at(&self, place: usize) -> Term<L>;

    /// Asks for a term to be brought into the cache.
    fn prefetch(&self, place: usize);
}

/// Lanes that differ only in their seeds share one campaign.
impl<const L: usize> Terms<L> for Placed {
    #[inline(always)]
    fn at(&self, place: usize) -> Term<L> {
        Term { initial: [self.initial[place]; L], stubbornness: [self.stubbornness[place]; L] }
    }

    /// Both arrays are read from front to back, which the processor foresees unasked.
    #[inline(always)]
    fn prefetch(&self, _: usize) {}
}

/// The terms of a run of places, in lanes with campaigns of their own.
pub(super) struct Interleaved<const L: usize> {
    first: usize,
    terms: Vec<Term<L>>,
}

impl<const L: usize> Terms<L> for Interleaved<L> {
    #[inline(always)]
    fn at(&self, place: usize) -> Term<L> {
        self.terms[place - self.first]
    }

    #[inline(always)]
    fn prefetch(&self, place: usize) {
        pages::prefetch_lines(&self.terms, place - self.first);
    }
}

/// Exactly `L` lanes. Spare lanes repeat the last.
pub(super) struct Lanes<'a, const L: usize> {
    lanes: [AnyLane<'a>; L],
    /// Each lane's seeds, sorted and without repeats.
    seeds: [Vec<u32>; L],
}

impl<'a, const L: usize> Lanes<'a, L> {
    pub fn new(lanes: &[AnyLane<'a>]) -> Self {
        let lanes: [AnyLane; L] = from_fn(|index| lanes[index.min(lanes.len() - 1)]);
        let mut seeds = lanes.map(|lane| lane.seeds().to_vec());
        for seeds in &mut seeds {
            seeds.sort_unstable();
            seeds.dedup();
        }
        Self { lanes, seeds }
    }

    /// The campaign, if all lanes have the same one.
    pub fn shared(&self) -> Option<&'a Placed> {
        let first = self.lanes[0].placed()?;
        self.lanes.iter().all(|lane| lane.placed().is_some_and(|placed| std::ptr::eq(placed, first))).then_some(first)
    }

    #[inline(always)]
    fn term(&self, user: usize, place: usize) -> Term<L> {
        let mut all = Term::ZERO;
        for lane in 0..L {
            let Term { initial: [initial], stubbornness: [stubbornness] } = self.lanes[lane].term(user, place);
            all.initial[lane] = initial;
            all.stubbornness[lane] = stubbornness;
        }
        all
    }

    /// The speakers' terms. Going by user reads each campaign lane from front to back, and misses the cache once for
    /// all lanes.
    pub fn of_speakers(&self, layout: &Layout) -> Interleaved<L> {
        let mut terms = pages::par_collect(layout.speakers(), |_| Term::ZERO);
        let share = terms.len().div_ceil(rayon::current_num_threads().min(MOST_SCANS)).max(layout.tuning.task_work);
        terms.par_chunks_mut(share).enumerate().for_each(|(part, terms)| {
            for user in 0..layout.len() {
                let place = layout.place(user as u32) as usize;
                // A place before this part wraps round, and so falls outside it as a place after the part does.
                if let Some(term) = terms.get_mut(place.wrapping_sub(part * share)) {
                    *term = self.term(user, place);
                }
            }
        });
        Interleaved { first: 0, terms }
    }

    /// The terms of a few places.
    pub fn of_block(&self, layout: &Layout, places: Range<usize>) -> Interleaved<L> {
        let term = |place: usize| {
            let later = layout.user((place + PLACES_AHEAD).min(layout.len() - 1) as u32) as usize;
            for lane in self.lanes {
                if let AnyLane::CampaignLane(CampaignLane { campaign, .. }) = lane {
                    pages::prefetch(campaign.opinions(), later);
                    pages::prefetch(campaign.stubbornness(), later);
                }
            }
            self.term(layout.user(place as u32) as usize, place)
        };
        Interleaved { first: places.start, terms: places.map(term).collect() }
    }

    /// Gives the seeds among the places from `first` on their opinions at step 0.
    pub fn seed_at_start(&self, first: usize, out: &mut [[f64; L]]) {
        self.move_seeds(first, out, |placed, seed, _| placed.seed_at_start(seed));
    }

    /// Gives those seeds their opinions after a step in which they were updated as anybody else.
    pub fn seed_after_step(&self, first: usize, out: &mut [[f64; L]]) {
        self.move_seeds(first, out, Placed::seed_after_step);
    }

    fn move_seeds(&self, first: usize, out: &mut [[f64; L]], moved: impl Fn(&Placed, u32, f64) -> f64) {
        let end = first + out.len();
        for (lane, seeds) in self.seeds.iter().enumerate() {
            let from = seeds.partition_point(|&seed| (seed as usize) < first);
            for &seed in seeds[from..].iter().take_while(|&&seed| (seed as usize) < end) {
                let opinion = &mut out[seed as usize - first][lane];
                *opinion = self.lanes[lane].placed().map_or(1.0, |placed| moved(placed, seed, *opinion));
            }
        }
    }
}
