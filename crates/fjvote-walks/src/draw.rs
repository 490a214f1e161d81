//! Drawing the walks of one user.
//!
//! They move as a crowd that splits at each user, by binomial draws. That is the very distribution of
//! independent walks, but equal walks are drawn and stored once, so the cost follows the distinct ones.

use fjvote_graph::{Campaign, pages};
use rand::{Rng, RngExt};
use rand_distr::{Binomial, Distribution};
use rand_pcg::Pcg64Dxsm;

use crate::alias::Alias;

/// Up to this many walks, a draw for each costs less than one binomial draw for all of them.
const FEW_WALKS: u32 = 12;

/// Walks that have taken the same path so far.
#[derive(Clone, Copy)]
struct Crowd {
    /// Where they are now.
    user: u32,
    /// The steps that brought them there.
    taken: u32,
    /// How many they are.
    count: u32,
}

pub(crate) struct Drawer<'a> {
    campaign: &'a Campaign,
    alias: &'a Alias,
    horizon: usize,
    rng: Pcg64Dxsm,
    /// Crowds still to move, the next one last. So the paths are followed depth first.
    crowds: Vec<Crowd>,
    /// The path of the crowd that is moving, from its start.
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
        self.crowds.push(Crowd { user: start, taken: 0, count: walks });
        while let Some(Crowd { user, taken, count }) = self.crowds.pop().filter(|_| words.len() <= most) {
            self.path.truncate(taken as usize);
            self.path.push(user);
            let moves = (taken as usize) < self.horizon && influence.listens(user);
            let stopping =
                if moves { self.binomial(count, self.campaign.stubbornness()[user as usize]) } else { count };
            if stopping > 0 {
                let share = f64::from(stopping) / f64::from(walks);
                let opinion = self.campaign.opinions()[user as usize];
                total += share * opinion;
                self.emit((share * (1.0 - opinion)) as f32, words);
            }
            let waiting = self.crowds.len();
            self.split(user, taken + 1, count - stopping);
            self.prefetch(waiting);
        }
        total
    }

    /// Asks the cache for what the crowds from `first_new` on will read first, and the row of one whose turn is near.
    fn prefetch(&self, first_new: usize) {
        let (offsets, sources, _) = self.campaign.influence().rows();
        for &Crowd { user, .. } in self.crowds[first_new..].iter().rev() {
            pages::prefetch(offsets, user as usize);
            pages::prefetch(self.campaign.stubbornness(), user as usize);
            pages::prefetch(self.campaign.opinions(), user as usize);
        }
        // That is the next crowd but one, and only if it is not new: a new one's offset has had no time to arrive.
        if let Some(&Crowd { user, .. }) =
            self.crowds.iter().rev().nth(1).filter(|_| self.crowds.len() <= first_new + 1)
        {
            pages::prefetch(sources, offsets[user as usize]);
            self.alias.prefetch_row(offsets[user as usize]);
        }
    }

    fn binomial(&mut self, count: u32, chance: f64) -> u32 {
        if count <= FEW_WALKS {
            return (0..count).map(|_| u32::from(self.rng.random::<f64>() < chance)).sum();
        }
        Binomial::new(count.into(), chance.min(1.0)).map_or(0, |binomial| binomial.sample(&mut self.rng) as u32)
    }

    /// Sends `count` walks from a user to its influencers by weight, as new crowds that have `taken` so many steps.
    fn split(&mut self, user: u32, taken: u32, mut count: u32) {
        if count == 0 {
            return;
        }
        let influence = self.campaign.influence();
        let (sources, weights) = influence.influencers(user);
        let (offsets, _, _) = influence.rows();
        let start = offsets[user as usize];
        if count as usize > FEW_WALKS as usize * (sources.len() - 1) {
            // A multinomial draw: each influencer takes a binomial share of the walks that are left.
            let mut left: f64 = weights.iter().sum();
            for (index, (&source, weight)) in sources.iter().zip(weights).enumerate() {
                let going =
                    if index + 1 == sources.len() { count } else { self.binomial(count, weight / left.max(*weight)) };
                self.crowds.extend((going > 0).then_some(Crowd { user: source, taken, count: going }));
                count -= going;
                left -= weight;
            }
        } else if count == 1 {
            let source = self.alias.step(start, sources, self.rng.next_u64());
            self.crowds.push(Crowd { user: source, taken, count: 1 });
        } else {
            // Each walk steps on its own, and those that reach the same user are joined again.
            self.steps.clear();
            self.steps.extend((0..count).map(|_| self.alias.step(start, sources, self.rng.next_u64())));
            self.steps.sort_unstable();
            let joined = |same: &[u32]| Crowd { user: same[0], taken, count: same.len() as u32 };
            self.crowds.extend(self.steps.chunk_by(|a, b| a == b).map(joined));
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
