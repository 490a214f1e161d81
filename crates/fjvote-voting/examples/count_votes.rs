//! Counts the same opinions by each score. They do not agree on the winner.
//!
//!     cargo run -p fjvote-voting --example count_votes

use fjvote_voting::{Rule, winner};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let candidates = ["left", "middle", "right"];
    // One row a candidate, one column a voter.
    let opinions =
        [[0.9, 0.9, 0.9, 0.3, 0.3, 0.1, 0.1], [0.6, 0.6, 0.6, 0.8, 0.8, 0.6, 0.6], [0.1, 0.1, 0.1, 0.4, 0.4, 0.9, 0.9]];
    for score in ["cumulative", "plurality", "approval:2", "positional:1,0.25", "borda", "copeland"] {
        let scores = Rule::new(score.parse()?).tally(&opinions, None)?;
        let name = winner(&scores).map_or("nobody", |candidate| candidates[candidate]);
        println!("{score:<18} {scores:.1?}: {name} wins");
    }
    Ok(())
}
