//! Drawing the walks of one user.
//!
//! They move as a crowd that splits at each user, by binomial draws. That is the very distribution of
//! independent walks, but equal walks are drawn and stored once, so the cost follows the distinct ones.
//!
//! Each step reads a user and then an edge, both far away in memory. So a batch of crowds takes its step together: all
//! ask the cache for what they need before the first of them reads it.

use std::ops::Range;

use fjvote_graph::{Campaign, pages};
use rand::{Rng, RngExt};
use rand_distr::{Binomial, Distribution};
use rand_pcg::Pcg64Dxsm;

use crate::alias::{Alias, Pick};

/// Up to this many walks, a draw for each costs less than one binomial draw for all of them.
const FEW_WALKS: u32 = 12;

/// The most crowds that step together. Their paths are followed to the end before the next batch moves, which bounds the
/// memory however many walks there are.
const BATCH: usize = 256;

/// A batch is remembered at every step of its paths. On a long horizon it shrinks, to keep to about this many crowds.
const CROWDS_KEPT: usize = 1 << 20;

/// The position of the crowd at the start, which all others come from.
const ROOT: usize = 0;

/// Walks that have taken the same path so far.
#[derive(Clone, Copy)]
struct Crowd {
    /// Where they are now.
    user: u32,
    /// How many they are.
    count: u32,
    /// The position of the crowd that they were in a step ago.
    parent: usize,
}

/// Crowds that have yet to move.
struct Waiting {
    positions: Range<usize>,
    /// The steps that brought them there.
    taken: usize,
}

/// Walks that stop where their crowd is.
struct Ending {
    crowd: usize,
    count: u32,
}

/// One walk on its way out of a crowd.
struct Step {
    crowd: usize,
    pick: Pick,
}

pub(crate) struct Drawer<'a> {
    campaign: &'a Campaign,
    alias: &'a Alias,
    horizon: usize,
    /// The crowds that step together.
    batch: usize,
    rng: Pcg64Dxsm,
    /// The crowds that wait, and those that they came from.
    crowds: Vec<Crowd>,
    /// The longest paths last.
    waiting: Vec<Waiting>,
    endings: Vec<Ending>,
    steps: Vec<Step>,
    /// Where users are sorted: those that one crowd reaches, or those on one path.
    users: Vec<u32>,
}

impl<'a> Drawer<'a> {
    pub fn new(campaign: &'a Campaign, alias: &'a Alias, horizon: usize, rng: Pcg64Dxsm) -> Self {
        Self {
            campaign,
            alias,
            horizon,
            batch: (CROWDS_KEPT / horizon.max(1)).clamp(1, BATCH),
            rng,
            crowds: Vec::new(),
            waiting: Vec::new(),
            endings: Vec::new(),
            steps: Vec::new(),
            users: Vec::new(),
        }
    }

    /// Appends the walks that leave `start` to `words`, and returns the mean opinion at which all end.
    /// Stops early, with a meaningless result, once there are more than `most` words.
    pub fn draw(&mut self, start: u32, walks: u32, words: &mut Vec<u32>, most: usize) -> f64 {
        self.crowds.clear();
        self.crowds.push(Crowd { user: start, count: walks, parent: ROOT });
        self.waiting.clear();
        self.waiting.push(Waiting { positions: ROOT..ROOT + 1, taken: 0 });
        let mut mean = 0.0;
        while let Some(Waiting { positions, taken }) = self.waiting.pop().filter(|_| words.len() <= most) {
            // Whatever lies beyond these crowds came from an earlier batch, and has ended.
            self.crowds.truncate(positions.end);
            let batch_end = positions.end.min(positions.start + self.batch);
            self.wait(batch_end..positions.end, taken);
            for crowd in positions.start..batch_end {
                self.stop_or_set_out(crowd, taken);
            }
            self.arrive();
            self.wait(positions.end..self.crowds.len(), taken + 1);
            mean += self.emit(walks, words);
        }
        mean
    }

    fn wait(&mut self, positions: Range<usize>, taken: usize) {
        if !positions.is_empty() {
            self.waiting.push(Waiting { positions, taken });
        }
    }

    /// Stubbornness stops some of a crowd, and the others leave for the user's influencers by weight.
    #[inline]
    fn stop_or_set_out(&mut self, crowd: usize, taken: usize) {
        let Crowd { user, count, .. } = self.crowds[crowd];
        let (offsets, sources, _) = self.campaign.influence().rows();
        let edges = offsets[user as usize]..offsets[user as usize + 1];
        let can_move = taken < self.horizon && self.campaign.influence().listens(user);
        let stopping = if can_move { self.binomial(count, self.campaign.stubbornness()[user as usize]) } else { count };
        if stopping > 0 {
            pages::prefetch(self.campaign.opinions(), user as usize);
            self.endings.push(Ending { crowd, count: stopping });
        }
        let leaving = count - stopping;
        if leaving == 0 {
            return;
        }
        if leaving as usize > FEW_WALKS as usize * (edges.len() - 1) {
            return self.split(crowd, leaving);
        }
        for _ in 0..leaving {
            let pick = self.alias.pick(edges.clone(), sources, self.rng.next_u64());
            self.steps.push(Step { crowd, pick });
        }
    }

    #[inline]
    fn binomial(&mut self, count: u32, chance: f64) -> u32 {
        if count <= FEW_WALKS {
            return (0..count).map(|_| u32::from(self.rng.random::<f64>() < chance)).sum();
        }
        Binomial::new(count.into(), chance.min(1.0)).map_or(0, |binomial| binomial.sample(&mut self.rng) as u32)
    }

    /// A multinomial draw for many walks: each influencer takes a binomial share of those that are left.
    fn split(&mut self, parent: usize, mut leaving: u32) {
        let (sources, weights) = self.campaign.influence().influencers(self.crowds[parent].user);
        let mut weight_left: f64 = weights.iter().sum();
        for (index, (&user, &weight)) in sources.iter().zip(weights).enumerate() {
            let is_last = index + 1 == sources.len();
            let count = if is_last { leaving } else { self.binomial(leaving, weight / weight_left.max(weight)) };
            if count > 0 {
                join(&mut self.crowds, self.campaign, Crowd { user, count, parent });
            }
            leaving -= count;
            weight_left -= weight;
        }
    }

    /// Ends the steps of single walks. Those from one crowd that reach the same user are joined again.
    fn arrive(&mut self) {
        let (_, sources, _) = self.campaign.influence().rows();
        for steps in self.steps.chunk_by(|a, b| a.crowd == b.crowd) {
            let parent = steps[0].crowd;
            if let [only] = steps {
                let user = self.alias.influencer(only.pick, sources);
                join(&mut self.crowds, self.campaign, Crowd { user, count: 1, parent });
                continue;
            }
            self.users.clear();
            self.users.extend(steps.iter().map(|step| self.alias.influencer(step.pick, sources)));
            self.users.sort_unstable();
            for same in self.users.chunk_by(|a, b| a == b) {
                join(&mut self.crowds, self.campaign, Crowd { user: same[0], count: same.len() as u32, parent });
            }
        }
        self.steps.clear();
    }

    /// Stores the paths that have ended, and returns what they add to the mean of all the `walks`.
    ///
    /// A path is stored as the set of users met: a walk that meets one twice counts once toward that user's gain.
    fn emit(&mut self, walks: u32, words: &mut Vec<u32>) -> f64 {
        let start = self.crowds[ROOT].user;
        let mut total = 0.0;
        for Ending { mut crowd, count } in self.endings.drain(..) {
            let share = f64::from(count) / f64::from(walks);
            let opinion = self.campaign.opinions()[self.crowds[crowd].user as usize];
            total += share * opinion;
            let deficit = (share * (1.0 - opinion)) as f32;
            if deficit == 0.0 {
                continue;
            }
            self.users.clear();
            while crowd != ROOT {
                let Crowd { user, parent, .. } = self.crowds[crowd];
                if user != start {
                    self.users.push(user);
                }
                crowd = parent;
            }
            self.users.sort_unstable();
            self.users.dedup();
            crate::store::push_walk(words, deficit, &self.users);
        }
        total
    }
}

/// Adds a crowd, and asks the cache for what it will read when it moves.
#[inline]
fn join(crowds: &mut Vec<Crowd>, campaign: &Campaign, crowd: Crowd) {
    let (offsets, _, _) = campaign.influence().rows();
    pages::prefetch(offsets, crowd.user as usize);
    pages::prefetch(campaign.stubbornness(), crowd.user as usize);
    crowds.push(crowd);
}

#[cfg(test)]
mod tests {
    use fjvote_graph::Influence;
    use rand::SeedableRng;

    use super::*;

    #[test]
    fn long_walks_keep_few_crowds() {
        let edges = (0..16).map(|edge| (edge / 4, edge % 4, 1.0));
        let campaign =
            Campaign::new("a", Influence::from_edges(4, edges).unwrap(), vec![0.5; 4], vec![0.0; 4]).unwrap();
        let alias = Alias::new(campaign.influence());
        // Nobody is stubborn, so every walk takes all the steps.
        let mut drawer = Drawer::new(&campaign, &alias, CROWDS_KEPT / 32, Pcg64Dxsm::seed_from_u64(1));
        let mean = drawer.draw(0, 128, &mut Vec::new(), usize::MAX);
        assert!((mean - 0.5).abs() < 1e-12, "{mean}");
        assert!(drawer.crowds.capacity() <= 2 * CROWDS_KEPT, "{}", drawer.crowds.capacity());
    }
}
