//! Drawing the walks of one user.
//!
//! They move as a crowd that splits at each user, by binomial draws. That is the very distribution of
//! independent walks, but equal walks are drawn and stored once, so the cost follows the distinct ones.

use fjvote_graph::{Campaign, pages};
use rand::{Rng, RngExt};
use rand_distr::{Binomial, Distribution};
use rand_pcg::Pcg64Dxsm;

use crate::alias::Alias;

pub(crate) struct Drawer<'a> {
    campaign: &'a Campaign,
    alias: &'a Alias,
    horizon: usize,
    rng: Pcg64Dxsm,
    /// Crowds still to move: the user, the steps taken and the walks.
    crowds: Vec<(u32, u32, u32)>,
    path: Vec<u32>,
    steps: Vec<u32>,
}

impl<'a> Drawer<'a> {
    pub fn new(campaign: &'a Campaign, alias: &'a Alias, horizon: usize, rng: Pcg64Dxsm) -> Self {
        Self { campaign, alias, horizon, rng, crowds: Vec::new(), path: Vec::new(), steps: Vec::new() }
    }

    /// Appends the walks that leave `start` to `words`, and returns the mean opinion at which all end.
    /// Stops early, with a meaningless result, once there are more than `most` words.
    pub fn draw(&mut self, start: u32, walks: u32, words: &mut Vec<u32>, most: usize) -> f64 {
        let (influence, mut total) = (self.campaign.influence(), 0.0);
        self.crowds.clear();
        self.crowds.push((start, 0, walks));
        while let Some((user, taken, count)) = self.crowds.pop().filter(|_| words.len() <= most) {
            self.path.truncate(taken as usize);
            self.path.push(user);
            let moves = (taken as usize) < self.horizon && influence.listens(user);
            let stopping =
                if moves { self.binomial(count, self.campaign.stubbornness()[user as usize]) } else { count };
            if stopping > 0 {
                let (share, opinion) =
                    (f64::from(stopping) / f64::from(walks), self.campaign.opinions()[user as usize]);
                total += share * opinion;
                self.emit((share * (1.0 - opinion)) as f32, words);
            }
            let waiting = self.crowds.len();
            self.split(user, taken + 1, count - stopping);
            self.expect(waiting);
        }
        total
    }

    /// Asks for the users of the crowds from `first_new` on, and for the rows of those whose turn is near.
    fn expect(&self, first_new: usize) {
        let (offsets, sources, _) = self.campaign.influence().rows();
        for &(user, ..) in self.crowds[first_new..].iter().rev() {
            pages::prefetch(offsets, user as usize);
            pages::prefetch(self.campaign.stubbornness(), user as usize);
            pages::prefetch(self.campaign.opinions(), user as usize);
        }
        // The very next has had no time for its offset to arrive.
        if let Some(&(user, ..)) = self.crowds.iter().rev().nth(1).filter(|_| self.crowds.len() <= first_new + 1) {
            pages::prefetch(sources, offsets[user as usize]);
            self.alias.expect(offsets[user as usize]);
        }
    }

    fn binomial(&mut self, count: u32, chance: f64) -> u32 {
        if count <= 12 {
            return (0..count).map(|_| u32::from(self.rng.random::<f64>() < chance)).sum();
        }
        Binomial::new(count.into(), chance.min(1.0)).map_or(0, |binomial| binomial.sample(&mut self.rng) as u32)
    }

    fn split(&mut self, user: u32, taken: u32, mut count: u32) {
        if count == 0 {
            return;
        }
        let influence = self.campaign.influence();
        let ((sources, weights), start) = (influence.influencers(user), influence.rows().0[user as usize]);
        if count as usize > 12 * (sources.len() - 1) {
            let mut left: f64 = weights.iter().sum();
            for (index, (&source, weight)) in sources.iter().zip(weights).enumerate() {
                let going =
                    if index + 1 == sources.len() { count } else { self.binomial(count, weight / left.max(*weight)) };
                self.crowds.extend((going > 0).then_some((source, taken, going)));
                (count, left) = (count - going, left - weight);
            }
        } else if count == 1 {
            self.crowds.push((self.alias.step(start, sources, self.rng.next_u64()), taken, 1));
        } else {
            self.steps.clear();
            self.steps.extend((0..count).map(|_| self.alias.step(start, sources, self.rng.next_u64())));
            self.steps.sort_unstable();
            self.crowds.extend(self.steps.chunk_by(|a, b| a == b).map(|same| (same[0], taken, same.len() as u32)));
        }
    }

    /// Stores the path as the set of users met: a walk that meets one twice counts once toward that user's gain.
    fn emit(&mut self, deficit: f32, words: &mut Vec<u32>) {
        if self.path.len() == 1 || deficit == 0.0 {
            return;
        }
        self.steps.clear();
        self.steps.extend(self.path[1..].iter().filter(|&&user| user != self.path[0]));
        self.steps.sort_unstable();
        self.steps.dedup();
        crate::store::push_walk(words, deficit, &self.steps);
    }
}
