//! Equilibria with closed forms, and graphs that have none.

use fjvote_dynamics::{Error, opinions, settling};
use fjvote_graph::{Campaign, Influence, Silent};

fn limit(edges: &[(u32, u32)], initial: &[f64], stubbornness: f64, seeds: &[u32]) -> Result<Vec<f64>, Error> {
    let influence = Influence::from_edges(initial.len(), edges.iter().map(|edge| (edge.0, edge.1, 1.0))).unwrap();
    let campaign = Campaign::new("ours", influence, initial.to_vec(), vec![stubbornness; initial.len()]).unwrap();
    opinions(&campaign, seeds, settling(&campaign, seeds, 1e-8, &Silent)?.steps, &Silent)
}

#[track_caller]
fn assert_near(found: Result<Vec<f64>, Error>, expected: &[f64]) {
    assert!(found.as_ref().unwrap().iter().zip(expected).all(|(a, b)| (a - b).abs() <= 1e-8), "{found:?}");
}

#[test]
fn limits_are_met_to_the_stated_error() {
    let pair = [(0, 1), (1, 0)];
    // x = d + (1 − d)·y and y = (1 − d)·x.
    assert_near(limit(&pair, &[1.0, 0.0], 0.01, &[]), &[1.0 / 1.99, 0.99 / 1.99]);
    // Under DeGroot a closed group agrees on the mean weighted by degree, and a chain behind it follows.
    let group = [(0, 1), (1, 0), (0, 0), (1, 2), (2, 3), (3, 4)];
    assert_near(limit(&group, &[0.9, 0.0, 0.0, 0.0, 0.0], 0.0, &[]), &[0.6; 5]);
    assert_near(limit(&group, &[0.9, 0.0, 0.0, 0.0, 0.0], 0.0, &[1]), &[1.0; 5]);
    assert_near(limit(&pair, &[0.3, 0.3], 0.0, &[]), &[0.3; 2]);
}

#[test]
fn a_cycle_that_disagrees_has_no_limit() {
    let triangle = [(0, 1), (1, 2), (2, 0), (2, 3)];
    assert_eq!(
        limit(&triangle, &[1.0, 0.0, 0.0, 0.0], 0.0, &[]),
        Err(Error::Periodic { user: 0, users: 3, period: 3 })
    );
    assert_eq!(limit(&triangle, &[1.0, 0.0, 0.0, 0.0], 1e-9, &[]), Err(Error::SlowEquilibrium));
}
