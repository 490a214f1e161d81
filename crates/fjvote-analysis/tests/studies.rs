//! Comparisons, noise and the equilibrium.

mod common;

use std::time::Duration;

use common::{election, town};
use fjvote_analysis::{Analysis, Error, Method, Noise};
use fjvote_select::{Budget, Question};
use fjvote_voting::Score;

#[test]
fn a_comparison_scores_each_method_or_says_why_not() {
    let town = town();
    let analysis = Analysis::new(&town, Question::new(0).with_voter_weights(vec![1.0, 1.0, 1.0, 1.0, 9.0, 1.0]));
    let (methods, budgets) = ([Method::Auto, Method::Degree], [Budget::Seeds(1), Budget::Seeds(2)]);
    let rows = analysis.compare(&methods, &budgets, Duration::from_secs(600)).unwrap().rows;
    assert_eq!(rows.iter().map(|row| row.gain).collect::<Vec<_>>(), [Some(9.0), None, Some(13.0), None]);
    assert!(rows[1].skipped.as_ref().unwrap().contains("degree cannot honour voter weights"));
    let hurried = analysis.compare(&[Method::Dm], &budgets, Duration::ZERO).unwrap().rows;
    assert!(hurried.iter().all(|row| row.skipped.as_ref().unwrap().contains("time limit")));
}

#[test]
fn noise_repeats_by_its_seed_and_keeps_a_shared_graph_shared() {
    let town = town();
    let draw = |rng_seed, draw| Noise::default().apply(&town, rng_seed, draw).unwrap();
    assert!(draw(1, 2) == draw(1, 2) && draw(1, 2) != draw(1, 3) && draw(1, 2) != draw(2, 2));
    assert_eq!(draw(1, 2).groups_by_influence(), [[0, 1]]);
}

#[test]
fn stress_counts_the_draws_that_are_won() {
    // The lone voter is tied, so any noise in opinions is the toss of a coin.
    let tied = election(&[], &[0.5], &[0.5], 0.5);
    let stress = Analysis::new(&tied, Question::new(0)).stress(&[], Noise::default(), 400).unwrap();
    assert!((stress.win_share - 0.5).abs() < 0.1 && stress.win_share == stress.score.mean);
    assert_eq!((stress.lead.min, stress.lead.max, stress.gain.max), (-1.0, 1.0, 0.0));
    let seeded = Analysis::new(&tied, Question::new(0)).stress(&[0], Noise::default(), 400).unwrap();
    assert_eq!((seeded.win_share, seeded.win_share_before), (1.0, stress.win_share));
}

#[test]
fn the_equilibrium_is_the_closed_form() {
    // Two users who hear each other, with stubbornness 1/2, settle at 2/3 of their own opinion and 1/3 of the other's.
    let pair = election(&[(0, 1), (1, 0)], &[0.9, 0.0], &[0.5, 0.5], 0.5);
    let analysis = Analysis::new(&pair, Question::new(0).with_horizon(0)).with_equilibrium(1e-10);
    let opinions = analysis.opinions(&[]).unwrap();
    assert!((opinions[0][0] - 0.6).abs() < 1e-10 && (opinions[0][1] - 0.3).abs() < 1e-10);
    assert_eq!(analysis.score(&[]).unwrap().equilibrium_error, Some(1e-10));
}

#[test]
fn a_closed_group_is_converted_by_one_seed_or_has_no_equilibrium() {
    let edges = [(0, 1), (1, 2), (2, 0), (0, 2)];
    let group = election(&edges, &[0.1, 0.2, 0.3], &[0.5; 3], 0.0);
    let analysis = Analysis::new(&group, Question::new(0).with_score(Score::Cumulative)).with_equilibrium(1e-10);
    assert!((analysis.select(Budget::Seeds(1)).unwrap().after.get("us").unwrap() - 3.0).abs() < 1e-9);
    let ring = election(&edges[..3], &[0.1, 0.2, 0.3], &[0.5; 3], 0.0);
    let periodic = Analysis::new(&ring, Question::new(0)).with_equilibrium(1e-10).score(&[]);
    assert!(matches!(periodic, Err(Error::NoEquilibrium { users: 3, period: 3, .. })));
}
