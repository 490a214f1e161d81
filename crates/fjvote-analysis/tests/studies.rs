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
fn stress_counts_the_draws_that_are_won() {
    // The lone voter is tied, so any noise in opinions is the toss of a coin.
    let tied = election(&[], &[0.5], &[0.5], 0.5);
    let stress = Analysis::new(&tied, Question::new(0)).stress(&[], Noise::default(), 400).unwrap();
    assert!((stress.win_share - 0.5).abs() < 0.1 && (stress.win_share - stress.after.get("us").unwrap()).abs() < 1e-12);
    let values = stress.scenarios.unwrap().values;
    assert!(values.lead.iter().all(|lead| lead.abs() == 1.0) && values.gain == [0.0; 400]);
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

/// Users 0 to 3 hear only each other and agree, so nothing moves until one is a seed. User 4 is on its own, and for us.
fn closed_group() -> fjvote_graph::Election {
    let edges = [(0, 1), (1, 0), (1, 2), (2, 1), (2, 3), (3, 2), (0, 2), (2, 0)];
    election(&edges, &[0.3, 0.3, 0.3, 0.3, 0.9], &[0.7, 0.7, 0.7, 0.7, 0.1], 0.0)
}

fn at_equilibrium(election: &fjvote_graph::Election, question: Question) -> Analysis<'_> {
    Analysis::new(election, question).with_equilibrium(1e-10)
}

#[test]
fn the_equilibrium_waits_for_every_seed_that_a_figure_is_about() {
    let group = closed_group();
    for question in [Question::new(0).with_only(vec![3]), Question::new(0).with_excluded(vec![0, 1, 2])] {
        let win = at_equilibrium(&group, question.clone()).win().unwrap();
        assert_eq!((win.can_win, win.seed_users, win.win_floor), (Some(true), vec![3], Some(1.0)));
        let best = at_equilibrium(&group, question).select(Budget::Seeds(1)).unwrap();
        assert_eq!((best.gain, best.gain_ceiling, best.optimal), (4.0, Some(4.0), true));
    }
    // Either seed converts the group alone, though user 3 takes longer.
    let cumulative = at_equilibrium(&group, Question::new(0).with_score(Score::Cumulative));
    assert!(cumulative.score(&[2, 3]).unwrap().lost_without.unwrap().iter().all(|&lost| lost < 1e-9));
    let rows = cumulative.compare(&[Method::Random], &[Budget::Seeds(2)], Duration::from_secs(600)).unwrap().rows;
    assert!(rows[0].gain.unwrap() > 2.8 - 1e-9);
}

#[test]
fn a_seed_that_stays_breaks_a_cycle() {
    let ring = election(&[(0, 1), (1, 2), (2, 0)], &[0.4; 3], &[0.1, 0.2, 0.3], 0.0);
    let answer = at_equilibrium(&ring, Question::new(0).with_rival_seeds(1, vec![0])).score(&[]).unwrap();
    assert_eq!(answer.after.get("them"), Some(3.0));
    assert_eq!(at_equilibrium(&ring, Question::new(1)).opinions(&[2]).unwrap()[1], [1.0; 3]);
}

#[test]
fn where_some_seed_would_settle_too_slowly_nothing_is_proven_of_other_seeds() {
    // User 1 hardly hears user 2, who would take millions of steps to convert it.
    let edges = [(0, 1, 1.0), (1, 0, 1.0), (0, 0, 1.0), (1, 2, 1.0), (2, 1, 1e-7)];
    let influence = fjvote_graph::Influence::from_edges(3, edges).unwrap();
    let campaign =
        |name, opinion| fjvote_graph::Campaign::new(name, influence.clone(), vec![opinion; 3], vec![0.0; 3]).unwrap();
    let users = fjvote_graph::Users::numbered(3).unwrap();
    let slow = fjvote_graph::Election::new(users, vec![campaign("us", 0.3), campaign("them", 0.7)]).unwrap();
    let answer = at_equilibrium(&slow, Question::new(0)).select(Budget::Seeds(1)).unwrap();
    assert_eq!((answer.gain, answer.gain_ceiling, answer.optimal), (3.0, None, false));
    assert!(answer.notes[0].contains("nothing is proven"));
    let alone = at_equilibrium(&slow, Question::new(0).with_only(vec![2])).win();
    assert!(matches!(alone, Err(Error::Dynamics(fjvote_dynamics::Error::SlowEquilibrium))), "{alone:?}");
}

#[test]
fn a_tie_in_the_limit_is_no_win_in_an_audit_or_a_comparison() {
    // User 1 halves its distance to user 0, who is undecided, at every step. Seeding user 2 changes nothing.
    let tied = election(&[(0, 1), (1, 1)], &[0.5, 0.9, 1.0], &[0.5, 0.1, 1.0], 0.0);
    let question = Question::new(0).with_score(Score::Cumulative);
    assert_eq!(at_equilibrium(&tied, question.clone()).audit(0).unwrap().winner, None);
    let idle_seed = at_equilibrium(&tied, question.also_excluding(&[0, 1]));
    let comparison = idle_seed.compare(&[Method::Degree], &[Budget::Seeds(1)], Duration::MAX).unwrap();
    assert_eq!(comparison.rows[0].wins, Some(false));
}
