//! A figure for each user; the higher, the more influential.

use fjvote_dynamics::engine::{Layout, StepBack, Tuning};
use fjvote_graph::{Cancelled, Influence, Monitor};
use rand::RngExt;
use rayon::prelude::*;

/// The chance that PageRank's walk goes on and does not restart. It is the customary one.
const DAMPING: f64 = 0.85;

/// The most that the ranks are off, all together.
const TOLERANCE: f64 = 1e-9;

/// The places that one task takes on. Sums go by these, so that they do not depend on the threads.
const TASK: usize = 1 << 14;

/// How many others each user influences.
pub fn degree(influence: &Influence) -> Vec<f64> {
    let mut degrees = vec![0.0; influence.users()];
    for (from, _, _) in influence.edges().filter(|(from, to, _)| from != to) {
        degrees[from as usize] += 1.0;
    }
    degrees
}

/// A uniform draw for each user.
pub fn random(users: usize, rng_seed: u64) -> Vec<f64> {
    crate::stream(rng_seed, crate::FOR_RANDOM_SEEDS, 0).random_iter().take(users).collect()
}

/// PageRank with damping 0.85, to within 10⁻⁹ in all. The walk goes from a user to those who influence it, by
/// weight, and restarts in proportion to `restart`, or uniformly if that is missing or all 0. It also restarts
/// at a user whom nobody else influences.
///
/// # Panics
/// If `restart` has a value above 0, and not one value for each user.
///
/// # Errors
/// If the monitor cancels the work.
pub fn pagerank(influence: &Influence, restart: Option<&[f64]>, monitor: &dyn Monitor) -> Result<Vec<f64>, Cancelled> {
    let users = influence.users();
    let restart = restart
        .filter(|restart| restart.iter().any(|&weight| weight > 0.0))
        .map_or_else(|| vec![1.0; users], <[f64]>::to_vec);
    assert_eq!(restart.len(), users, "one restart weight for each user");
    let layout = Layout::shared(influence, Tuning::default());
    let total: f64 = restart.iter().sum();
    let restart: Vec<f64> = layout.to_places(&restart).into_iter().map(|weight| weight / total).collect();

    // The power method. A step brings any two distributions nearer by the damping, so one that changes little has
    // little further to go.
    let enough = TOLERANCE * (1.0 - DAMPING) / DAMPING;
    // The first change is 2 at most, and each later one is smaller by the damping.
    let most_steps = ((enough / 2.0).ln() / DAMPING.ln()).ceil() as u64 + 1;
    let mut step_back = StepBack::new(&layout);
    let mut ranks = restart.clone();
    for step in 0..most_steps {
        monitor.check()?;
        monitor.progress("ranking the users", step, most_steps);
        let mut next = step_back.take(ranks.clone(), |_| DAMPING);
        let sums: Vec<f64> = next.par_chunks(TASK).map(|part| part.iter().sum()).collect();
        // Whatever did not step on restarts: the share 1 − damping, and all that was at users who hear nobody.
        let restarting = 1.0 - sums.iter().sum::<f64>();
        // Only speakers can be stepped to, and their places come first.
        next.resize(users, 0.0);
        let parts = (next.par_chunks_mut(TASK), ranks.par_chunks(TASK), restart.par_chunks(TASK)).into_par_iter();
        let changes = parts.map(|(next, ranks, restart)| {
            let mut change = 0.0;
            for ((next, rank), restart) in next.iter_mut().zip(ranks).zip(restart) {
                *next += restarting * restart;
                change += (*next - rank).abs();
            }
            change
        });
        let change: f64 = changes.collect::<Vec<f64>>().iter().sum();
        ranks = next;
        if change <= enough {
            break;
        }
    }
    Ok(layout.to_users(&ranks))
}
