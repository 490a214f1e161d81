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
    let dataset = barabasi_albert(USERS, 1 + case as u32 % 3, case)?;
    let mut rng = rand_pcg::Pcg64Dxsm::seed_from_u64(case);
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

/// Sums over the graphs, for one score.
#[derive(Default)]
struct Totals {
    best_gain: f64,
    auto_gain: f64,
    greedy_gain: f64,
    ceiling: f64,
    optimal_selections: usize,
    checked_wins: usize,
    optimal_wins: usize,
}

impl Totals {
    /// `sets` are all those of [`SEEDS`] users.
    fn add(&mut self, contest: &Contest, sets: &[Vec<u32>]) -> Result<()> {
        let auto = contest.select(&Optimizer::Auto, Budget::Seeds(SEEDS))?;
        let greedy = contest.select(&Optimizer::Exact, Budget::Seeds(SEEDS))?;
        let scores = contest.target_scores([&[][..], &auto.seeds, &greedy.seeds])?;
        let [before, by_auto, by_greedy] = scores[..] else { unreachable!("each set has a score") };
        let best = contest.target_scores(sets)?.into_iter().fold(0.0, f64::max);
        self.best_gain += best - before;
        self.auto_gain += by_auto - before;
        self.greedy_gain += by_greedy - before;
        self.ceiling += auto.gain_ceiling.unwrap_or(f64::NAN);
        self.optimal_selections += usize::from(by_auto >= best - 1e-9);
        // A win is optimal if no set with one seed fewer wins, which can be checked while those are few.
        if let Some(win) = contest.win(&Optimizer::Auto)?.filter(|win| (1..=SEEDS + 1).contains(&win.seeds.len())) {
            let wins = |set: &Vec<u32>| contest.scores(set).is_ok_and(|scores| winner(&scores) == Some(0));
            self.checked_wins += 1;
            self.optimal_wins += usize::from(!subsets(win.seeds.len() - 1).par_iter().any(wins));
        }
        Ok(())
    }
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
        let question = Question::new(0).with_score(score.parse::<Score>()?).with_horizon(6);
        let mut totals = Totals::default();
        for case in 0..GRAPHS {
            let election = election(case)?;
            totals.add(&Contest::new(&election, &question, &Silent)?, &sets)?;
        }
        let share = |part: f64, whole: f64| format!("{:.3}", part / whole);
        table.push([
            score.into(),
            share(totals.auto_gain, totals.best_gain),
            format!("{} of {GRAPHS}", totals.optimal_selections),
            share(totals.greedy_gain, totals.best_gain),
            share(totals.best_gain, totals.ceiling),
            format!("{} of {}", totals.optimal_wins, totals.checked_wins),
        ]);
    }
    Ok(table)
}
