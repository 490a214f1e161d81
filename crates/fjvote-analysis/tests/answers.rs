//! Answers and their explanations.

mod common;

use std::sync::Mutex;

use common::{Stop, election, town};
use fjvote_analysis::{Analysis, Error, Method, Role, to_json};
use fjvote_graph::Monitor;
use fjvote_select::{Budget, Question};
use fjvote_voting::Score;
use serde_json::json;

#[test]
fn each_seed_is_explained() {
    let town = town();
    let analysis = Analysis::new(&town, Question::new(0).with_kept(vec![1])).with_group_by("ward");
    let answer = to_json(&analysis.score(&[0, 1, 5]).unwrap());
    assert_eq!(answer["seeds"], json!(["1", "0", "5"]));
    assert_eq!((&answer["gain"], &answer["kept"]), (&json!(5), &json!(1)));
    assert_eq!((&answer["added"], &answer["lost_without"]), (&json!([1, 3, 1]), &json!([0, 3, 1])));
    assert_eq!(answer["moves"], json!([{"from": "them", "votes": 4}, {"from": null, "votes": 1}]));
    let ward =
        json!({"group": "a", "users": 2, "seeds": 2, "before": {"us": 0, "them": 2}, "after": {"us": 2, "them": 0}});
    assert_eq!(answer["groups"][1], ward);
}

#[test]
fn every_method_reports_the_exact_outcome_of_its_seeds() {
    let town = town();
    for score in [Score::Cumulative, Score::Plurality] {
        for &method in Method::ALL {
            assert_eq!(method.name().parse::<Method>().unwrap(), method);
            let analysis = Analysis::new(&town, Question::new(0).with_score(score.clone())).with_method(method);
            let answer = analysis.select(Budget::Seeds(2)).unwrap();
            assert_eq!(answer.after, analysis.score(&answer.seed_users).unwrap().after, "{method}");
            assert!(method == Method::Random || answer.seed_users.contains(&0), "{method}");
            assert!(analysis.win().unwrap().wins, "{method}");
        }
    }
}

#[test]
fn a_long_list_of_seeds_is_measured_at_round_counts_unless_an_explanation_is_asked_for() {
    let users = 2000;
    let chain: Vec<(u32, u32)> = (1..users as u32).map(|user| (user - 1, user)).collect();
    let election = election(&chain, &vec![0.4; users], &vec![0.6; users], 1.0);
    let analysis = Analysis::new(&election, Question::new(0).with_horizon(20_000));
    let seeds: Vec<u32> = (0..40).collect();
    let brief = analysis.score(&seeds).unwrap();
    let counts: Vec<usize> = brief.curve.iter().map(|point| point.seeds).collect();
    assert_eq!(counts, [0, 1, 2, 3, 5, 10, 20, 30, 40]);
    assert!(brief.curve.iter().all(|point| point.gain == point.seeds as f64));
    assert_eq!((brief.added[2], brief.added[3], brief.lost_without), (Some(1.0), None, None));
    let full = analysis.with_explanation(true).score(&seeds).unwrap();
    assert_eq!((full.added, full.lost_without), (vec![Some(1.0); 40], Some(vec![1.0; 40])));
}

#[test]
fn a_win_says_when_there_is_none_and_a_selection_when_users_run_out() {
    let town = town();
    let analysis = Analysis::new(&town, Question::new(0).with_only(vec![4, 5]));
    let answer = analysis.win().unwrap();
    assert_eq!((answer.can_win, answer.seeds.len()), (Some(false), 0));
    assert_eq!(analysis.select(Budget::Seeds(3)).unwrap().notes, ["only 2 users may be seeds, and all were taken"]);
}

#[test]
fn the_timeline_and_the_portrait_follow_the_vote() {
    let town = town();
    let analysis = Analysis::new(&town, Question::new(0).with_horizon(2));
    let ours = |standings: &fjvote_analysis::Standings| standings.get("us").unwrap();
    assert_eq!(analysis.timeline(&[0]).unwrap().steps.iter().map(ours).collect::<Vec<_>>(), [1.0, 4.0, 4.0]);
    assert_eq!(analysis.opinions(&[0]).unwrap()[0], [1.0, 0.7, 0.7, 0.7, 0.4, 0.5]);
    let portrait = analysis.portrait(&analysis.score(&[0]).unwrap()).unwrap();
    let roles: Vec<Role> = portrait.users.iter().map(|(_, role)| *role).collect();
    assert_eq!(roles, [Role::Seed, Role::WonOver, Role::WonOver, Role::WonOver, Role::Other, Role::Other]);
    assert_eq!(portrait.edges, [(0, 1), (0, 2), (0, 3)]);
    let ahead = portrait.margins.iter().filter(|(middle, _, _)| *middle > 0.0);
    assert_eq!(ahead.fold((0.0, 0.0), |sums, (_, before, after)| (sums.0 + before, sums.1 + after)), (0.0, 4.0));
}

#[test]
fn bad_questions_and_cancelling_are_errors() {
    let town = town();
    let analysis = Analysis::new(&town, Question::new(0));
    assert!(matches!(analysis.clone().with_group_by("age").win(), Err(Error::UnknownAttribute(_))));
    assert!(matches!(analysis.score(&[6]), Err(Error::Select(fjvote_select::Error::UnknownUser { user: 6, .. }))));
    for &method in Method::ALL {
        let stopped = analysis.clone().with_method(method).with_monitor(&Stop).select(Budget::Seeds(1));
        assert!(stopped.unwrap_err().is_cancelled(), "{method}");
    }
}

/// Keeps the share done at each report of the stages whose names start in one way.
struct Shares(&'static str, Mutex<Vec<f64>>);

impl Monitor for Shares {
    fn progress(&self, stage: &str, done: u64, total: u64) {
        if stage.starts_with(self.0) {
            self.1.lock().unwrap().push(done as f64 / total as f64);
        }
    }
}

#[test]
fn exact_greedy_tells_its_progress_through_all_the_picks() {
    let (town, shares) = (town(), Shares("choosing seed", Mutex::default()));
    let analysis = Analysis::new(&town, Question::new(0)).with_method(Method::Dm).with_monitor(&shares);
    analysis.select(Budget::Seeds(4)).unwrap();
    // The sandwich's own picks come after these.
    assert_eq!(shares.1.lock().unwrap()[..4], [0.0, 0.25, 0.5, 0.75]);
}

#[test]
fn cascades_tell_their_progress() {
    let (town, shares) = (town(), Shares("simulating linear", Mutex::default()));
    Analysis::new(&town, Question::new(0)).with_monitor(&shares).spread(&[0], Some(128)).unwrap();
    let mut shares = shares.1.into_inner().unwrap();
    shares.sort_by(f64::total_cmp);
    assert_eq!(shares, [0.0, 0.25, 0.5, 0.75]);
}

#[test]
fn on_a_large_network_the_curve_is_measured_only_if_it_is_asked_for() {
    let users = 1_100_000;
    let election = election(&[(0, 1)], &vec![0.4; users], &vec![0.6; users], 1.0);
    let analysis = Analysis::new(&election, Question::new(0).with_horizon(1));
    let seeds: Vec<u32> = (0..1200).collect();
    let counts =
        |analysis: Analysis| analysis.score(&seeds).unwrap().curve.iter().map(|point| point.seeds).collect::<Vec<_>>();
    assert_eq!(counts(analysis.clone()), [0, 1200]);
    assert_eq!(counts(analysis.with_curve(true)), [0, 1, 3, 10, 30, 100, 300, 1000, 1200]);
}

#[test]
fn a_comparison_runs_each_method_but_auto_once() {
    let town = town();
    let analysis = Analysis::new(&town, Question::new(0));
    let budgets = [3, 1, 2].map(Budget::Seeds);
    let comparison = analysis.compare(Method::ALL, &budgets, std::time::Duration::from_secs(600)).unwrap();
    let rows: Vec<_> = comparison.rows.chunks(Method::ALL.len()).collect();
    for (position, &method) in Method::ALL.iter().enumerate() {
        for (row, k) in rows.iter().map(|rows| &rows[position]).zip([3, 1, 2]) {
            assert_eq!((row.method.as_str(), row.k, row.seeds.len()), (method.name(), k as f64, k));
            assert_eq!(row.gain, Some(analysis.score(&row.seed_users).unwrap().gain), "{method}");
            assert!(method == Method::Auto || row.seconds == rows[0][position].seconds, "{method}");
        }
    }
    assert!(comparison.notes[0].contains("one run at k = 3"));
}

#[test]
fn the_portrait_tells_the_seeds_own_votes_from_those_of_their_listeners() {
    let town = town();
    let own_votes = |score: Score, seeds: &[u32]| {
        let analysis = Analysis::new(&town, Question::new(0).with_score(score));
        let votes = analysis.portrait(&analysis.score(seeds).unwrap()).unwrap().own_votes.unwrap();
        ((10.0 * votes.own).round(), (10.0 * votes.all).round(), votes.are_first_choices)
    };
    // In tenths. User 0 rises by 0.6, and lifts each of three listeners by 0.3.
    assert_eq!(own_votes(Score::Plurality, &[0, 4]), (20.0, 50.0, false));
    assert_eq!(own_votes(Score::Cumulative, &[0]), (6.0, 15.0, false));
    assert_eq!(own_votes(Score::Copeland, &[0]), (10.0, 40.0, true));
    assert_eq!(own_votes(Score::Plurality, &[]), (0.0, 0.0, false));
}
