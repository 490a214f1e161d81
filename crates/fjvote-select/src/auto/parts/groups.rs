//! Close-knit groups within a large part, by label propagation: each user in turn joins the group that it hears most.

use fjvote_dynamics::engine::Layout;

use crate::auto::tuning::{GROUP_LEAK, GROUP_PASSES};

pub(super) struct Groups {
    /// For each place, the place after which its group is named.
    labels: Vec<u32>,
    /// By that name. It is empty unless the group is close-knit.
    members: Vec<Vec<u32>>,
}

impl Groups {
    /// A group with more than `most` users is not kept.
    pub fn new(layout: &Layout, most: usize) -> Self {
        let labels = propagate(layout);
        // The weight of the edges within each group, and of those with one end in it.
        let mut inside = vec![0.0; labels.len()];
        let mut across = vec![0.0; labels.len()];
        let mut members = vec![Vec::new(); labels.len()];
        for (place, &label) in labels.iter().enumerate() {
            members[label as usize].push(place as u32);
            let (sources, weights) = layout.row(place);
            for (&source, weight) in sources.iter().zip(weights) {
                let other = labels[source as usize];
                if other == label {
                    inside[label as usize] += weight;
                } else {
                    across[label as usize] += weight;
                    across[other as usize] += weight;
                }
            }
        }
        for (label, members) in members.iter_mut().enumerate() {
            if members.len() < 2 || members.len() > most || across[label] > GROUP_LEAK * inside[label] {
                *members = Vec::new();
            }
        }
        Self { labels, members }
    }

    /// The places of a user's group. There are none unless it is close-knit.
    pub fn of(&self, place: u32) -> &[u32] {
        &self.members[self.labels[place as usize] as usize]
    }

    /// The same, but only once.
    pub fn take(&mut self, place: u32) -> Option<Vec<u32>> {
        let members = std::mem::take(&mut self.members[self.labels[place as usize] as usize]);
        (!members.is_empty()).then_some(members)
    }
}

fn propagate(layout: &Layout) -> Vec<u32> {
    let mut labels: Vec<u32> = (0..layout.len() as u32).collect();
    let mut heard = vec![0.0; layout.len()];
    for pass in 0..GROUP_PASSES {
        for place in 0..layout.len() {
            let (sources, weights) = layout.row(place);
            for (&source, weight) in sources.iter().zip(weights) {
                // At first every label is heard once, and a group's own could lose to one from across a bridge. So an
                // influencer counts for more if it hears some of the same users.
                let factor = if pass == 0 { 1.0 + shared(layout, place, source) } else { 1.0 };
                heard[labels[source as usize] as usize] += factor * weight;
            }
            let mut loudest = 0.0;
            let mut joined = labels[place];
            for label in sources.iter().map(|&source| labels[source as usize]) {
                let weight = std::mem::take(&mut heard[label as usize]);
                if weight > loudest {
                    loudest = weight;
                    joined = label;
                }
            }
            labels[place] = joined;
        }
    }
    labels
}

/// How many of a source's first few influencers the listener hears too. Rows are in the users' order.
fn shared(layout: &Layout, listener: usize, source: u32) -> f64 {
    const ASKED: usize = 3;
    let (own, _) = layout.row(listener);
    let (theirs, _) = layout.row(source as usize);
    let is_heard = |place: &&u32| {
        **place as usize == listener
            || own.binary_search_by_key(&layout.user(**place), |&other| layout.user(other)).is_ok()
    };
    theirs.iter().take(ASKED).filter(is_heard).count() as f64
}
