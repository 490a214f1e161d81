//! One file for each experiment, or for a few that differ only in the parameter swept.

mod case_study;
mod characteristics;
mod horizon;
mod noise;
mod overview;
mod parameters;
mod sandwich;
mod scale;
mod seeds;
mod spread;
mod variants;
mod win;

use anyhow::Result;
use fjvote::Method;

use super::findings::Findings;
use super::lab::Lab;
pub use scale::Probe;

#[derive(Clone, Copy)]
pub struct Experiment {
    pub name: &'static str,
    pub title: &'static str,
    pub run: fn(&Lab) -> Result<Findings>,
}

pub const EXPERIMENTS: [Experiment; 16] = [
    Experiment { name: "example", title: "The running example", run: overview::example },
    Experiment { name: "sizes", title: "The datasets", run: overview::sizes },
    Experiment { name: "seeds", title: "Score and time against the number of seeds", run: seeds::run },
    Experiment { name: "variants", title: "The plurality variants", run: variants::run },
    Experiment { name: "win", title: "The fewest seeds that win", run: win::run },
    Experiment { name: "spread", title: "Spread under independent cascade and linear threshold", run: spread::run },
    Experiment { name: "horizon", title: "The time horizon", run: horizon::run },
    Experiment { name: "theta", title: "The number of sketches, θ", run: parameters::theta },
    Experiment { name: "epsilon", title: "The accuracy of sketches, ε", run: parameters::epsilon },
    Experiment { name: "rho", title: "The confidence of walks, ρ", run: parameters::rho },
    Experiment { name: "mu", title: "The scale of edge weights, μ", run: parameters::mu },
    Experiment { name: "sandwich", title: "The sandwich ratio", run: sandwich::run },
    Experiment { name: "scale", title: "Time and memory against graph size", run: scale::run },
    Experiment { name: "case-study", title: "The case study by domain", run: case_study::run },
    Experiment { name: "noise", title: "Robustness to noise", run: noise::run },
    Experiment { name: "characteristics", title: "What seeds are like", run: characteristics::run },
];

/// Ours, then the paper's three. This is also the order of their colours in every figure.
const MAIN_METHODS: [Method; 4] = [Method::Auto, Method::Dm, Method::Rw, Method::Rs];

/// The share of the first seeds that are among the second, unless one run was skipped.
fn overlap(seeds: &[u32], others: &[u32]) -> Option<f64> {
    (!seeds.is_empty() && !others.is_empty())
        .then(|| seeds.iter().filter(|seed| others.contains(seed)).count() as f64 / seeds.len() as f64)
}

fn ratio(part: Option<f64>, whole: Option<f64>) -> Option<f64> {
    part.zip(whole).map(|(part, whole)| if part == whole { 1.0 } else { part / whole })
}
