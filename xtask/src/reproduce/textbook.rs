//! The paper's DM on the cumulative score, which is also its GED-T, as the paper has it: CELF on plain matrix products.
//!
//! `dm` picks the same seeds, but starts from the adjoint's bounds and so says nothing of the time that this takes.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use anyhow::Result;
use fjvote::dynamics::PlainSweep;
use fjvote::{Campaign, Monitor};

pub const NAME: &str = "the paper's DM";

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Queued {
    /// The bits of a gain that is not negative, which sort as it does.
    gain: u64,
    user: Reverse<u32>,
    /// How many seeds there were when it was measured.
    measured_at: Option<usize>,
}

/// None if the monitor stops it.
pub fn greedy(campaign: &Campaign, horizon: usize, count: usize, monitor: &dyn Monitor) -> Result<Option<Vec<u32>>> {
    let sweep = PlainSweep::new(campaign);
    let score = |seeds: &[u32]| Ok::<f64, anyhow::Error>(sweep.opinions(seeds, horizon)?.iter().sum());
    let unmeasured = |user| Queued { gain: f64::INFINITY.to_bits(), user: Reverse(user), measured_at: None };
    let mut queue: BinaryHeap<Queued> = (0..campaign.opinions().len() as u32).map(unmeasured).collect();
    let mut seeds = Vec::new();
    let mut reached = score(&seeds)?;
    while seeds.len() < count {
        let Some(top) = queue.pop() else { break };
        if monitor.is_cancelled() {
            return Ok(None);
        }
        let with_top = [&seeds[..], &[top.user.0]].concat();
        if top.measured_at == Some(seeds.len()) {
            reached += f64::from_bits(top.gain);
            seeds = with_top;
        } else {
            let gain = (score(&with_top)? - reached).max(0.0);
            queue.push(Queued { gain: gain.to_bits(), measured_at: Some(seeds.len()), ..top });
        }
    }
    Ok(Some(seeds))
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
        assert_eq!(greedy(&dataset.campaigns()[0], 20, 8, &Silent).unwrap(), Some(expected));
    }
}
