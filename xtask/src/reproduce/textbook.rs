//! The paper's DM on the cumulative score, which is also its GED-T, as the paper has it: CELF on plain matrix products.
//!
//! `dm` picks the same seeds, but starts from the adjoint's bounds and so says nothing of the time that this takes.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fjvote::{Campaign, Monitor};

pub const NAME: &str = "the paper's DM";

/// Its memory is set beside that of the walks, so it is kept as small as CELF allows.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Queued {
    /// The bits of a gain that is not negative, which sort as it does.
    gain: u64,
    user: Reverse<u32>,
    /// The number of the seed that it was measured for, counted from 1, or 0 before it is measured.
    round: u32,
}

/// Matrix products on the campaign's own edges, with no copy of them.
struct Products<'a> {
    campaign: &'a Campaign,
    horizon: usize,
    now: Vec<f64>,
    next: Vec<f64>,
}

impl Products<'_> {
    fn cumulative_score(&mut self, seeds: &[u32]) -> f64 {
        let pin = |opinions: &mut [f64]| seeds.iter().for_each(|&seed| opinions[seed as usize] = 1.0);
        self.now.copy_from_slice(self.campaign.opinions());
        pin(&mut self.now);
        for _ in 0..self.horizon {
            for (user, next) in (0..).zip(&mut self.next) {
                *next = next_opinion(self.campaign, user, &self.now);
            }
            pin(&mut self.next);
            std::mem::swap(&mut self.now, &mut self.next);
        }
        self.now.iter().sum()
    }
}

fn next_opinion(campaign: &Campaign, user: u32, now: &[f64]) -> f64 {
    let first = campaign.opinions()[user as usize];
    if !campaign.influence().listens(user) {
        return first;
    }
    let (influencers, weights) = campaign.influence().influencers(user);
    let heard: f64 = influencers.iter().zip(weights).map(|(&other, weight)| weight * now[other as usize]).sum();
    let stubbornness = campaign.stubbornness()[user as usize];
    stubbornness * first + (1.0 - stubbornness) * heard / weights.iter().sum::<f64>()
}

/// None if the monitor stops it.
pub fn greedy(campaign: &Campaign, horizon: usize, count: usize, monitor: &dyn Monitor) -> Option<Vec<u32>> {
    let users = campaign.opinions().len();
    let mut products = Products { campaign, horizon, now: vec![0.0; users], next: vec![0.0; users] };
    let unmeasured = |user| Queued { gain: f64::INFINITY.to_bits(), user: Reverse(user), round: 0 };
    let mut queue: BinaryHeap<Queued> = (0..users as u32).map(unmeasured).collect();
    let mut seeds = Vec::new();
    let mut reached = products.cumulative_score(&seeds);
    while seeds.len() < count {
        let Some(top) = queue.pop() else { break };
        if monitor.is_cancelled() {
            return None;
        }
        let with_top = [&seeds[..], &[top.user.0]].concat();
        let round = with_top.len() as u32;
        if top.round == round {
            reached += f64::from_bits(top.gain);
            seeds = with_top;
        } else {
            let gain = (products.cumulative_score(&with_top) - reached).max(0.0);
            queue.push(Queued { gain: gain.to_bits(), round, ..top });
        }
    }
    Some(seeds)
}

#[cfg(test)]
mod tests {
    use fjvote::graph::Silent;
    use fjvote::{Analysis, Budget, Method, Question, Score};

    use super::*;

    #[test]
    fn it_picks_the_seeds_of_dm() {
        let dataset = crate::datasets::synthetic::barabasi_albert(80, 3, 1).unwrap();
        let analysis = Analysis::new(dataset.election().unwrap(), Question::new(0).with_score(Score::Cumulative));
        let expected = analysis.with_method(Method::Dm).select(Budget::Seeds(8)).unwrap().seed_users;
        assert_eq!(greedy(&dataset.campaigns()[0], 20, 8, &Silent), Some(expected));
    }
}
