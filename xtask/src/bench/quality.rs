//! The default method against every seed set, on graphs just too large for it to try them all itself.

use anyhow::Result;
use fjvote::graph::Silent;
use fjvote::report::Table;
use fjvote::select::{Contest, Optimizer};
use fjvote::voting::winner;
use fjvote::{Budget, Campaign, Election, Question, Score};
use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use crate::datasets::synthetic::barabasi_albert;

const USERS: u32 = 36;
const SEEDS: usize = 5;
const GRAPHS: u64 = 12;

/// Three candidates, with the target behind, and stubbornness from none to much.
fn election(case: u64) -> Result<Election> {
    let (dataset, mut rng) =
        (barabasi_albert(USERS, 1 + case as u32 % 3, case)?, rand_pcg::Pcg64Dxsm::seed_from_u64(case));
    let mut values = |low: f64, high: f64| (0..USERS).map(|_| rng.random_range(low..=high)).collect::<Vec<f64>>();
    let firmness = [0.1, 0.3, 0.5, 0.7][case as usize % 4];
    let campaign = |(name, low, high)| {
        Campaign::new(name, dataset.campaigns()[0].influence().clone(), values(low, high), values(firmness, 1.0))
    };
    Ok(dataset.election()?.with_campaigns(
        [("A", 0.0, 0.65), ("B", 0.2, 1.0), ("C", 0.1, 0.9)].into_iter().map(campaign).collect::<Result<_, _>>()?,
    )?)
}

fn subsets(size: usize) -> Vec<Vec<u32>> {
    (0..size).fold(vec![Vec::new()], |sets, _| {
        sets.iter()
            .flat_map(|set: &Vec<u32>| {
                (set.last().map_or(0, |last| last + 1)..USERS).map(move |user| [set, &[user][..]].concat())
            })
            .collect()
    })
}

pub fn run() -> Result<Table> {
    let mut table = Table::new([
        "score",
        "auto of optimum",
        "auto optimal in",
        "dm of optimum",
        "optimum of ceiling",
        "win optimal in",
    ]);
    let sets = subsets(SEEDS);
    for score in ["plurality", "approval:2", "borda", "copeland"] {
        let (mut sums, mut optimal, mut wins) = ([0.0; 4], 0, [0; 2]);
        for case in 0..GRAPHS {
            let election = election(case)?;
            let contest = Contest::new(
                &election,
                &Question::new(0).with_score(score.parse::<Score>()?).with_horizon(6),
                &Silent,
            )?;
            let [auto, exact] =
                [Optimizer::Auto, Optimizer::Exact].map(|optimizer| contest.select(&optimizer, Budget::Seeds(SEEDS)));
            let (auto, exact) = (auto?, exact?);
            let scores = contest.target_scores([&[][..], &auto.seeds, &exact.seeds])?;
            let best = contest.target_scores(&sets)?.into_iter().fold(0.0, f64::max);
            let gains =
                [best - scores[0], scores[1] - scores[0], scores[2] - scores[0], auto.gain_ceiling.unwrap_or(f64::NAN)];
            sums.iter_mut().zip(gains).for_each(|(sum, gain)| *sum += gain);
            optimal += usize::from(scores[1] >= best - 1e-9);
            // A win is optimal if no set with one seed fewer wins, which can be checked while those are few.
            if let Some(win) = contest.win(&Optimizer::Auto)?.filter(|win| (1..=SEEDS + 1).contains(&win.seeds.len())) {
                let beaten = |set: &Vec<u32>| contest.scores(set).is_ok_and(|scores| winner(&scores) == Some(0));
                wins = [wins[0] + usize::from(!subsets(win.seeds.len() - 1).par_iter().any(beaten)), wins[1] + 1];
            }
        }
        let share = |part: f64, whole: f64| format!("{:.3}", part / whole);
        table.push([
            score.into(),
            share(sums[1], sums[0]),
            format!("{optimal} of {GRAPHS}"),
            share(sums[2], sums[0]),
            share(sums[0], sums[3]),
            format!("{} of {}", wins[0], wins[1]),
        ]);
    }
    Ok(table)
}
