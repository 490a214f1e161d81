//! One file for each experiment, or for a few that differ only in the parameter swept.

mod case_study;
mod horizon;
mod mu;
mod overview;
mod sampling;
mod sandwich;
mod scale;
mod seeds;
mod spread;
mod theta;
mod variants;
mod win;

use anyhow::Result;
use fjvote::Method;

use super::findings::{Findings, cell};
use super::lab::{Lab, Run};
pub use scale::Probe;

#[derive(Clone, Copy)]
pub struct Experiment {
    pub name: &'static str,
    pub title: &'static str,
    pub run: fn(&Lab) -> Result<Findings>,
}

pub const EXAMPLE: &str = "example";

pub const EXPERIMENTS: [Experiment; 14] = [
    Experiment { name: EXAMPLE, title: "The running example", run: overview::example },
    Experiment { name: "sizes", title: "The datasets", run: overview::sizes },
    Experiment { name: "seeds", title: "Score and time against the number of seeds", run: seeds::run },
    Experiment { name: "variants", title: "The plurality variants", run: variants::run },
    Experiment { name: "win", title: "The fewest seeds that win", run: win::run },
    Experiment { name: "spread", title: "Spread under independent cascade and linear threshold", run: spread::run },
    Experiment { name: "horizon", title: "The time horizon", run: horizon::run },
    Experiment { name: "theta", title: "The number of sketches, θ", run: theta::run },
    Experiment { name: "epsilon", title: "The accuracy of sketches, ε", run: sampling::epsilon },
    Experiment { name: "rho", title: "The confidence of walks, ρ", run: sampling::rho },
    Experiment { name: "mu", title: "The scale of edge weights, μ", run: mu::run },
    Experiment { name: "sandwich", title: "The sandwich ratio", run: sandwich::run },
    Experiment { name: "scale", title: "Time and memory against graph size", run: scale::run },
    Experiment { name: "case-study", title: "The case study by domain", run: case_study::run },
];

/// Ours, then the paper's three. This is also the order of their colours in every figure.
const MAIN_METHODS: [Method; 4] = [Method::Auto, Method::Dm, Method::Rw, Method::Rs];

/// The paper recommends this method, so it is used wherever a figure names none.
const RECOMMENDED: Method = Method::Rs;

/// The share of the first seeds that are among the second, unless one run was skipped.
fn overlap(seeds: &[u32], others: &[u32]) -> Option<f64> {
    (!seeds.is_empty() && !others.is_empty())
        .then(|| seeds.iter().filter(|seed| others.contains(seed)).count() as f64 / seeds.len() as f64)
}

/// The points at which a figure is known.
fn known<T>(xs: &[usize], items: &[T], figure: impl Fn(&T) -> Option<f64>) -> Vec<(f64, f64)> {
    xs.iter().zip(items).filter_map(|(&x, item)| Some((x as f64, figure(item)?))).collect()
}

/// The last cells of a table's row for a run, under [`RUN_COLUMNS`].
fn cells_of(run: &Run) -> [String; 4] {
    [cell(run.score), cell(run.gain), cell(run.seconds), run.skipped.clone()]
}

const RUN_COLUMNS: [&str; 4] = ["score", "gain", "seconds", "skipped"];
