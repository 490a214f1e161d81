//! How near the default method comes to the optimum, where there are too many seed sets for it to try them all.

mod common;
mod constructed;

use common::{Brute, Path, on_one_thread};
use constructed::{Constructed, Family, Shares, VARIANTS};
use fjvote_graph::{Campaign, Election, Influence, Users};
use fjvote_select::{Budget, Districts, Limits, Optimizer, Persuasion, Question};
use fjvote_voting::Score;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Dxsm;

#[track_caller]
fn assert_shares(shares: &[f64], mean: f64, least: f64) {
    assert!(shares.iter().sum::<f64>() >= mean * shares.len() as f64, "{shares:?}");
    assert!(shares.iter().all(|&share| share >= least), "{shares:?}");
}

fn small_elections() -> impl Iterator<Item = Constructed> {
    Family::ALL.into_iter().flat_map(|family| (0..2).map(move |case| Constructed::new(family, case, 200..=300)))
}

#[test]
fn answers_on_constructed_elections_are_near_the_optimum_and_proofs_are_true() {
    let selections = small_elections().flat_map(|election| constructed::select(&election, &[Limits::default()]));
    let (found, proven): (Vec<f64>, Vec<f64>) = selections.map(|Shares { found, proven }| (found, proven)).unzip();
    assert_shares(&found, 0.995, 0.95);
    assert_shares(&proven, 0.9, 0.0);
    let wins: Vec<f64> =
        small_elections().map(|election| constructed::win(&election, Limits::default()).found).collect();
    assert_shares(&wins, 0.99, 1.0 / 1.05);
}

#[test]
fn proofs_are_true_on_the_paths_of_large_graphs() {
    // Those limits also cut every list to a user or two, which no graph has to put up with, however large.
    let Limits { spare_users, gap_sample, .. } = Limits::default();
    let limits = [Limits::as_if_large(), Limits { spare_users, gap_sample, ..Limits::as_if_large() }];
    for election in small_elections() {
        let found = constructed::select(&election, &limits)[1].found;
        assert!(found >= 0.9, "{}: {found}", election.name);
        limits.iter().for_each(|&limits| _ = constructed::win(&election, limits));
    }
}

#[test]
fn answers_are_near_the_optimum_with_every_option() {
    for variant in VARIANTS {
        let limits = [Limits::default(), Limits::as_if_large()];
        let found = |case| constructed::select(&variant.election(case, 200..=300), &limits)[0].found;
        eprintln!("{}", variant.name);
        assert_shares(&(0..6).map(found).collect::<Vec<f64>>(), 0.99, 0.85);
    }
}

/// A connected network with mutual ties, by its case: preferential attachment, a ring with shortcuts, or a torus. The
/// target is behind, and in every other case opinions come from labels, so that they tie.
fn connected(case: u64, users: u32) -> Election {
    let mut rng = Pcg64Dxsm::seed_from_u64(case);
    let mut ties = vec![(1, 0)];
    for user in 2..users {
        let other = match case % 3 {
            0 => ties[rng.random_range(0..ties.len())].1,
            1 => rng.random_range(0..user),
            _ => (user + 5) % users,
        };
        ties.extend([(user, if case.is_multiple_of(3) { rng.random_range(0..user) } else { user - 1 }), (user, other)]);
    }
    let edges = ties.iter().flat_map(|&(a, b)| [(a, b, 1.0), (b, a, 1.0)]);
    let influence = Influence::from_edges(users as usize, edges).unwrap();
    let stubbornness: Vec<f64> = (0..users).map(|_| rng.random_range(0.1..0.7)).collect();
    let labels: Vec<usize> = (0..users).map(|_| [0, 1, 1, 2, 2][rng.random_range(0..5)]).collect();
    let campaign = |candidate: usize| {
        let noise = if case % 2 == 1 { 0.0 } else { 0.25 };
        let opinion = |&label: &usize| if label == candidate { 0.7 } else { 0.3 } + noise * rng.random::<f64>();
        let opinions: Vec<f64> = labels.iter().map(opinion).collect();
        Campaign::new(candidate.to_string(), influence.clone(), opinions, stubbornness.clone())
    };
    Election::new(Users::numbered(users as usize).unwrap(), (0..3).map(campaign).collect::<Result<_, _>>().unwrap())
        .unwrap()
}

/// The search's gain over that of the best of all seed sets. It panics if the ceiling is false.
fn share_of_optimum(election: &Election, question: &Question, budget: Budget) -> f64 {
    let brute = Brute::new(election, question);
    let best = brute.best_gain(budget.amount());
    let selection =
        on_one_thread(|| Path::Medium.contest(election, question).select(&Optimizer::Auto, budget)).unwrap();
    assert!(selection.gain_ceiling.unwrap() >= best && question.cost_of(&selection.seeds) <= budget.amount() + 1e-9);
    if best > 0.0 { brute.gain(&selection.seeds) / best } else { 1.0 }
}

#[test]
fn on_connected_networks_the_search_is_near_the_best_of_all_seed_sets() {
    for score in [Score::Cumulative, Score::Plurality, Score::Borda] {
        let question = Question::new(0).with_score(score).with_horizon(6);
        let shares: Vec<f64> =
            (0..12).map(|case| share_of_optimum(&connected(case, 25), &question, Budget::Seeds(4))).collect();
        assert_shares(&shares, 0.995, 0.95);
    }
}

#[test]
fn districts_with_costs_get_nearly_the_most_seats_that_any_seed_set_does() {
    const USERS: u32 = 20;
    let share = |case: u64| {
        let mut rng = Pcg64Dxsm::seed_from_u64(case);
        let seats = (0..5).map(|_| f64::from(rng.random_range(1..=5))).collect();
        let districts = Districts::new((0..USERS).map(|user| (user / 4).to_string())).with_seats(seats).unwrap();
        let question = Question::new(0)
            .with_horizon(6)
            .with_districts(districts)
            .with_costs((0..USERS).map(|_| rng.random_range(0.3..1.5)).collect())
            .with_persuasion(Persuasion::uniform([1.0, 0.4][case as usize / 6 % 2]));
        share_of_optimum(&connected(case, USERS), &question, Budget::Cost(2.5))
    };
    assert_shares(&(0..36).map(share).collect::<Vec<f64>>(), 0.99, 0.8);
}
