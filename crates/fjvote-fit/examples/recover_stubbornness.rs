//! Makes synthetic waves from known stubbornness, and fits it again.
//!
//!     cargo run -p fjvote-fit --example recover_stubbornness

use fjvote_fit::{Panel, fit};
use fjvote_graph::{Campaign, Influence, Silent};

const WAVES: usize = 4;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let ring = Influence::from_edges(4, (0..4).map(|user| (user, (user + 1) % 4, 1.0)))?;
    let truth = vec![0.2, 0.4, 0.6, 0.8];
    let campaign = Campaign::new("yes", ring.clone(), vec![0.9, 0.1, 0.7, 0.3], truth.clone())?;
    let waves = (0..WAVES)
        .map(|step| fjvote_dynamics::opinions(&campaign, &[], step, &Silent))
        .collect::<Result<Vec<_>, _>>()?;

    // A panel holds each user's answers together. NaN would be a wave that the user skipped.
    let answers: Vec<f64> = (0..truth.len()).flat_map(|user| waves.iter().map(move |wave| wave[user])).collect();
    let fitted = fit(&[Panel::new("yes", &ring, WAVES, &answers)?], &Silent)?;

    println!("true:   {truth:.3?}");
    println!("fitted: {:.3?}", fitted.candidates[0].stubbornness);
    if let Some(error) = fitted.error {
        println!("It predicts the last wave to {:.4}, and no change to {:.4}.", error.fitted, error.no_change);
    }
    Ok(())
}
