//! The default method on synthetic elections whose optimum is known by construction. A false proof ends the run.

#[path = "../../../crates/fjvote-select/tests/constructed/mod.rs"]
pub mod constructed;

use std::ops::RangeInclusive;

use fjvote::report::Table;
use fjvote::select::Limits;

use constructed::{Constructed, Family, Shares, VARIANTS};

pub const USERS: RangeInclusive<usize> = 200..=20_000;

/// The elections of each family, and of each variant of the question.
const CASES: u64 = 48;
const VARIANT_CASES: u64 = 32;

pub fn mean(shares: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = shares.len() as f64;
    shares.sum::<f64>() / count
}

pub fn least(shares: impl Iterator<Item = f64>) -> f64 {
    shares.fold(f64::INFINITY, f64::min)
}

fn found(trials: &[Shares]) -> impl ExactSizeIterator<Item = f64> {
    trials.iter().map(|shares| shares.found)
}

fn proven(trials: &[Shares]) -> impl ExactSizeIterator<Item = f64> {
    trials.iter().map(|shares| shares.proven)
}

fn row(name: &str, selections: &[Shares], wins: &[Shares]) -> Vec<String> {
    let figures = [
        mean(found(selections)),
        least(found(selections)),
        mean(proven(selections)),
        1.0 / least(found(wins)),
        mean(proven(wins)),
    ];
    let row: Vec<String> = [name.to_owned()].into_iter().chain(figures.map(|figure| format!("{figure:.4}"))).collect();
    eprintln!("{}", row.join(" "));
    row
}

/// `select` and `win` on the paper's question.
pub fn families() -> Table {
    let mut table = Table::new([
        "family",
        "gain ÷ optimum, mean",
        "gain ÷ optimum, worst",
        "optimum ÷ ceiling, mean",
        "seeds found ÷ needed, worst",
        "floor ÷ seeds needed, mean",
    ]);
    let (mut selections, mut wins) = (Vec::new(), Vec::new());
    for family in Family::ALL {
        let first = selections.len();
        for case in 0..CASES {
            let election = Constructed::new(family, case, USERS);
            selections.extend(constructed::select(&election, &[Limits::default()]));
            wins.push(constructed::win(&election, Limits::default()));
        }
        table.push(row(family.name(), &selections[first..], &wins[first..]));
    }
    table.push(row("all", &selections, &wins));
    table
}

/// `select` with partial persuasion, against the target, and for seats.
pub fn variants() -> Table {
    let mut table = Table::new([
        "option",
        "gain ÷ optimum, mean",
        "gain ÷ optimum, worst",
        "optimal in",
        "optimum ÷ ceiling, mean",
    ]);
    for variant in VARIANTS {
        let trial = |case| constructed::select(&variant.election(case, USERS), &[Limits::default()]);
        let trials: Vec<Shares> = (0..VARIANT_CASES).flat_map(trial).collect();
        let row = [
            variant.name.to_owned(),
            format!("{:.4}", mean(found(&trials))),
            format!("{:.4}", least(found(&trials))),
            format!("{} of {}", found(&trials).filter(|&share| share == 1.0).count(), trials.len()),
            format!("{:.4}", mean(proven(&trials))),
        ];
        eprintln!("{}", row.join(" "));
        table.push(row);
    }
    table
}
