//! One campaign by place, and what being a seed does to a user's opinion.

use fjvote_graph::Campaign;

use super::Layout;
use crate::{Lever, Persuasion};

/// One campaign's values by place.
#[derive(Debug)]
pub struct Placed {
    /// Opinions at step 0.
    pub initial: Vec<f64>,
    /// Stubbornness; it has no effect outside the listeners.
    pub stubbornness: Vec<f64>,
    /// How its seeds act.
    pub persuasion: Persuasion,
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
        }
    }

    /// A seed's opinion at step 0, which one who hears nobody keeps.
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

    /// The *nudge* of making a user a seed: what that directly adds to its opinion at one step, where it would have
    /// had this deficit. `is_updated` says that the step is not step 0 and that the user hears somebody.
    #[inline]
    pub fn nudge(&self, place: u32, deficit: f64, is_updated: bool) -> f64 {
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
