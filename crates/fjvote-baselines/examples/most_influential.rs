//! Picks a seed by reverse reachable sets, and simulates its cascade.
//!
//!     cargo run -p fjvote-baselines --example most_influential

use fjvote_baselines::{Cascade, Model};
use fjvote_graph::{Influence, Silent};

const SETS: u64 = 10_000;
const RUNS: usize = 10_000;
const RNG_SEED: u64 = 1;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // User 0 has the larger audience, and user 4 the one that listens.
    let edges = [(0, 1, 0.2), (0, 2, 0.2), (0, 3, 0.2), (4, 5, 0.9), (5, 6, 0.9)];
    let influence = Influence::from_edges(7, edges)?;
    let cascade = Cascade::new(&influence, Model::IndependentCascade);

    let sets = cascade.reverse_sets(SETS, u64::MAX, RNG_SEED, &Silent)?;
    let (chosen, _) = sets.greedy(1, &[], |_| true);
    for (name, seeds) in [("the largest audience", vec![0]), ("reverse reachable sets", chosen)] {
        let spread = cascade.spread(&seeds, RUNS, RNG_SEED, &Silent)?;
        println!("{name}: {seeds:?} reaches {:.2} ± {:.2} users", spread.mean, spread.standard_error);
    }
    Ok(())
}
