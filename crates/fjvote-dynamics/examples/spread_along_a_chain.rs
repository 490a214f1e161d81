//! Follows one seed's opinion down a chain of five users, step by step and to the equilibrium.
//!
//!     cargo run -p fjvote-dynamics --example spread_along_a_chain

use fjvote_dynamics::graph::{Campaign, Influence, Silent};
use fjvote_dynamics::{opinions, settling};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let chain = Influence::from_edges(5, (0..4).map(|user| (user, user + 1, 1.0)))?;
    let campaign = Campaign::new("ours", chain, vec![0.2; 5], vec![0.3; 5])?;
    let seeds = [0];

    for step in 0..=3 {
        println!("step {step}: {:.3?}", opinions(&campaign, &seeds, step, &Silent)?);
    }
    let steps = settling(&campaign, &seeds, 1e-6, &Silent)?.steps;
    println!("provably settled by step {steps}: {:.3?}", opinions(&campaign, &seeds, steps, &Silent)?);
    Ok(())
}
