//! Estimates the sum of opinions by random walks, beside its exact value.
//!
//!     cargo run -p fjvote-walks --example estimate_by_walks

use fjvote_graph::{Campaign, Influence, Silent};
use fjvote_walks::{Sampling, Walker};

const HORIZON: usize = 20;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let chain = Influence::from_edges(5, (0..4).map(|user| (user, user + 1, 1.0)))?;
    let campaign = Campaign::new("ours", chain, vec![0.2; 5], vec![0.3; 5])?;
    let seeds = [0];

    let exact: f64 = fjvote_dynamics::opinions(&campaign, &seeds, HORIZON, &Silent)?.iter().sum();
    println!("exactly: {exact:.4}");
    for walks in [10, 1000, 100_000] {
        // The walks know nothing of seeds, so one store serves any seed set.
        let store = Walker::new(&campaign, HORIZON, &Sampling::default(), &Silent).from_every_user(walks)?;
        println!("{walks} walks from each user: {:.4}", store.estimate_total(&seeds));
    }
    Ok(())
}
