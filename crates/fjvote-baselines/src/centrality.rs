//! A figure for each user; the higher, the more influential.

use fjvote_graph::{Cancelled, Influence, Monitor};
use rand::RngExt;

const DAMPING: f64 = 0.85;
const TOLERANCE: f64 = 1e-9;

/// How many others each user influences.
pub fn degree(influence: &Influence) -> Vec<f64> {
    let mut degrees = vec![0.0; influence.users()];
    influence.edges().filter(|edge| edge.0 != edge.1).for_each(|edge| degrees[edge.0 as usize] += 1.0);
    degrees
}

/// A uniform draw for each user.
pub fn random(users: usize, rng_seed: u64) -> Vec<f64> {
    crate::stream(rng_seed, 0, 0).random_iter().take(users).collect()
}

/// PageRank with damping 0.85, to within 10⁻⁹ in all. The walk goes from a user to those who influence it, by
/// weight, and restarts in proportion to `restart`, or uniformly if that is missing or all 0. It also restarts
/// at a user whom nobody else influences.
///
/// # Panics
/// If `restart` does not have one value for each user.
pub fn pagerank(influence: &Influence, restart: Option<&[f64]>, monitor: &dyn Monitor) -> Result<Vec<f64>, Cancelled> {
    let users = influence.users();
    let restart = restart
        .filter(|restart| restart.iter().any(|&weight| weight > 0.0))
        .map_or_else(|| vec![1.0; users], <[f64]>::to_vec);
    assert_eq!(restart.len(), users, "one restart weight for each user");
    let totals: Vec<f64> = (0..users as u32)
        .map(|user| if influence.listens(user) { influence.influencers(user).1.iter().sum() } else { 0.0 })
        .collect();
    // The rank is the visits between two restarts, scaled to sum to 1, so the walks are followed until they die out.
    let (mut visits, mut now, mut next) = (restart.clone(), restart, vec![0.0; users]);
    let start: f64 = now.iter().sum();
    while now.iter().sum::<f64>() > TOLERANCE * (1.0 - DAMPING) / 2.0 * start {
        monitor.check()?;
        for (user, (mass, &total)) in (0..).zip(now.iter_mut().zip(&totals)) {
            let (mass, (sources, weights)) = (DAMPING * std::mem::take(mass), influence.influencers(user));
            if total > 0.0 {
                sources
                    .iter()
                    .zip(weights)
                    .for_each(|(&source, weight)| next[source as usize] += mass * (weight / total));
            }
        }
        visits.iter_mut().zip(&next).for_each(|(visits, mass)| *visits += mass);
        std::mem::swap(&mut now, &mut next);
    }
    let total: f64 = visits.iter().sum();
    Ok(visits.into_iter().map(|visits| visits / total).collect())
}
