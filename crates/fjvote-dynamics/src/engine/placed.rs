//! One campaign's initial opinions and stubbornness by place, and what being a seed does to a user's opinion.

use fjvote_graph::Campaign;

use super::Layout;
use crate::{Lever, Persuasion};

/// How many walks are sampled to tell how long most walks are.
const SAMPLED_WALKS: usize = 1024;

/// The *common steps* are those after which no more than this share of the walks is still going.
const LEFT_SHARE: f64 = 2e-3;

/// A sampled walk is given up at this chance of going on, which is too little to matter beside `LEFT_SHARE`.
const LEAST_CHANCE: f64 = LEFT_SHARE / 100.0;

/// Its multiples spread evenly between 0 and 1, and stand in for random draws.
const GOLDEN_RATIO: f64 = 0.618_033_988_749_895;

/// One campaign's values by place.
#[derive(Debug)]
pub struct Placed {
    /// Opinions at step 0.
    pub initial: Vec<f64>,
    /// Stubbornness; it has no effect outside the listeners.
    pub stubbornness: Vec<f64>,
    /// How the campaign's seeds act.
    pub persuasion: Persuasion,
    /// A trajectory on a large graph stores only this many steps one by one, if the number is given.
    pub common_steps: Option<usize>,
}

impl Placed {
    /// With the paper's seeds. `layout` must be that of the campaign's graph.
    pub fn new(layout: &Layout, campaign: &Campaign) -> Self {
        Self::under(&Persuasion::default(), layout, campaign)
    }

    /// With seeds that act in this way.
    pub fn under(persuasion: &Persuasion, layout: &Layout, campaign: &Campaign) -> Self {
        Self {
            initial: layout.to_places(campaign.opinions()),
            stubbornness: layout.to_places(campaign.stubbornness()),
            persuasion: persuasion.renumbered(layout.len(), |place| layout.user(place)),
            common_steps: None,
        }
    }

    /// Sets the common steps, from the lengths of a sample of reverse walks.
    #[must_use]
    pub fn with_common_steps(self, layout: &Layout) -> Self {
        // For each step, how many of the walks take it.
        let mut walks_by_step = vec![0.0; layout.tuning.trajectory_steps];
        let starts = (0..layout.len()).step_by(layout.len().div_ceil(SAMPLED_WALKS).max(1));
        let few_walks = LEFT_SHARE * starts.len() as f64;
        let mut draw = 0.0;
        // A sampled walk never stops at random. It carries the chance that it would have come so far.
        for mut place in starts {
            let mut chance = 1.0;
            for of_step in &mut walks_by_step {
                chance *= 1.0 - self.stubbornness[place];
                draw = (draw + GOLDEN_RATIO).fract();
                let Some(next) = step_back(layout, place, draw).filter(|_| chance > LEAST_CHANCE) else { break };
                *of_step += chance;
                place = next as usize;
            }
        }
        let common_steps =
            walks_by_step.iter().position(|&walks_by_step| walks_by_step <= few_walks).map(|steps| steps + 1);
        Self { common_steps, ..self }
    }

    /// A seed's opinion at step 0, which a seed who hears nobody keeps.
    #[inline]
    pub fn seed_at_start(&self, place: u32) -> f64 {
        self.persuasion.pull(place, self.initial[place as usize])
    }

    /// A seed's opinion after a step in which anybody else would have come to `ordinary`.
    #[inline]
    pub fn seed_after_step(&self, place: u32, ordinary: f64) -> f64 {
        match self.persuasion.lever() {
            Lever::Pin => self.persuasion.pull(place, ordinary),
            Lever::Opinion => {
                let stubbornness = self.stubbornness[place as usize];
                let old_anchor = stubbornness * self.initial[place as usize];
                let new_anchor = stubbornness * self.seed_at_start(place);
                // Taking off and putting back the same term could change the last bit.
                if new_anchor == old_anchor { ordinary } else { (ordinary - old_anchor) + new_anchor }
            }
        }
    }

    /// The *direct lift* of making a user a seed: what seeding adds to the user's own opinion at one step, where the
    /// user would have had this deficit. `is_updated` says that the step is not step 0 and that the user hears
    /// somebody.
    #[inline]
    pub fn direct_lift(&self, place: u32, deficit: f64, is_updated: bool) -> f64 {
        let strength = self.persuasion.strength(place);
        match self.persuasion.lever() {
            Lever::Pin => strength * deficit,
            Lever::Opinion => {
                let anchored = if is_updated { self.stubbornness[place as usize] } else { 1.0 };
                anchored * strength * self.persuasion.side().deficit(self.initial[place as usize])
            }
        }
    }
}

/// The influencer on whom a draw from 0 to 1 falls, by weight.
fn step_back(layout: &Layout, place: usize, mut draw: f64) -> Option<u32> {
    let (sources, weights) = layout.row(place);
    let fallen_on = weights.iter().position(|weight| {
        draw -= weight;
        draw < 0.0
    });
    fallen_on.map(|edge| sources[edge])
}
