//! Exact evaluation of a score, as a total over blocks of users, so that many seed sets can be judged in one sweep.

use std::ops::Range;

use fjvote_graph::Cancelled;
use fjvote_voting::blocks::{self, Total};

use crate::objective::standing::Standing;
use crate::problem::model::Model;

/// How one form of score is counted.
pub(crate) trait Count: Sync {
    /// What is added up over users.
    type Tally: Total + Clone + Sync;

    fn model(&self) -> &Model<'_>;

    /// The tally of nobody.
    fn zero(&self) -> Self::Tally;

    /// The tally of these places, whose opinions of the target are `own`.
    fn block(&self, places: Range<usize>, own: &[f64]) -> Self::Tally;

    /// Everybody's tally once the opinion at one place has gone from `before` to `after`.
    fn with_change(&self, tally: &Self::Tally, place: usize, before: f64, after: f64) -> Self::Tally;

    /// What everybody's tally comes to.
    fn conclude(&self, tally: Self::Tally) -> Standing;
}

/// The opinions themselves, block after block: the tally of a score that needs them all at once.
#[derive(Clone)]
pub(crate) struct Opinions(pub Vec<f64>);

impl Total for Opinions {
    fn add(&mut self, next: Self) {
        self.0.extend(next.0);
    }
}

impl Opinions {
    /// A copy with the opinion at one place changed.
    pub fn with(&self, place: usize, opinion: f64) -> Self {
        let mut changed = self.clone();
        changed.0[place] = opinion;
        changed
    }
}

/// How near the opinions at a block of places come to their thresholds. It breaks ties between equal gains.
pub(crate) type Progress<'a> = dyn Fn(Range<usize>, &[f64]) -> f64 + Sync + 'a;

/// What one more seed leads to.
pub(crate) struct Addition {
    pub standing: Standing,
    pub progress: f64,
}

/// What every [`Count`] can do, without its type of tally.
pub(crate) trait Evaluate: Sync {
    /// The standing where the target has these opinions.
    fn standing(&self, opinions: &[f64]) -> Standing;

    /// The standing under each seed set.
    fn standings(&self, sets: &[&[u32]]) -> Result<Vec<Standing>, Cancelled>;

    /// What each of `places` leads to when it joins the `seeds`, under which the target has these `opinions`.
    fn additions(
        &self,
        seeds: &[u32],
        opinions: &[f64],
        places: &[u32],
        progress: &Progress,
    ) -> Result<Vec<Addition>, Cancelled>;
}

#[derive(Clone)]
struct WithProgress<T> {
    tally: T,
    progress: f64,
}

impl<T: Total> Total for WithProgress<T> {
    fn add(&mut self, next: Self) {
        self.tally.add(next.tally);
        self.progress += next.progress;
    }
}

fn tally<C: Count>(count: &C, opinions: &[f64]) -> C::Tally {
    blocks::sum(opinions.len(), count.zero(), |places| count.block(places.clone(), &opinions[places]))
}

impl<C: Count> Evaluate for C {
    fn standing(&self, opinions: &[f64]) -> Standing {
        self.conclude(tally(self, opinions))
    }

    fn standings(&self, sets: &[&[u32]]) -> Result<Vec<Standing>, Cancelled> {
        let tallies = self.model().target.measure(sets, self.zero(), |places, own| self.block(places, own))?;
        Ok(tallies.into_iter().map(|tally| self.conclude(tally)).collect())
    }

    fn additions(
        &self,
        seeds: &[u32],
        opinions: &[f64],
        places: &[u32],
        progress: &Progress,
    ) -> Result<Vec<Addition>, Cancelled> {
        let target = &self.model().target;
        let now = tally(self, opinions);
        let totals = target.measure_additions(
            seeds,
            opinions,
            places,
            WithProgress { tally: self.zero(), progress: 0.0 },
            |block, own| WithProgress { tally: self.block(block.clone(), own), progress: progress(block, own) },
            |place, own| WithProgress { tally: self.with_change(&now, place, opinions[place], own), progress: 0.0 },
        )?;
        let conclude =
            |total: WithProgress<_>| Addition { standing: self.conclude(total.tally), progress: total.progress };
        Ok(totals.into_iter().map(conclude).collect())
    }
}
