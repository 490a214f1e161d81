//! Elections of the kinds that mislead a search, each with its best answer worked out on paper.

mod common;

use common::Path;
use fjvote_graph::{Campaign, Election, Influence, Users};
use fjvote_select::{Budget, Effort, Optimizer, Question};
use fjvote_voting::Score;

/// Everybody thinks 0.3 of us and 0.7 of them.
fn election(edges: &[(u32, u32)], stubbornness: f64) -> Election {
    let users = edges.iter().map(|&(from, to)| from.max(to) as usize + 1).max().unwrap();
    let influence = Influence::from_edges(users, edges.iter().map(|&(from, to)| (from, to, 1.0))).unwrap();
    let campaign = |name, opinion| {
        Campaign::new(name, influence.clone(), vec![opinion; users], vec![stubbornness; users]).unwrap()
    };
    Election::new(Users::numbered(users).unwrap(), vec![campaign("us", 0.3), campaign("them", 0.7)]).unwrap()
}

fn cliques(sizes: impl IntoIterator<Item = u32>) -> Vec<(u32, u32)> {
    let mut edges = Vec::new();
    let mut first = 0;
    for size in sizes {
        let members = first..first + size;
        edges
            .extend(members.clone().flat_map(|from| members.clone().map(move |to| (from, to))).filter(|(a, b)| a != b));
        first += size;
    }
    edges
}

/// The gain and its ceiling.
fn select(election: &Election, question: &Question, k: usize, effort: Effort) -> (f64, f64) {
    let contest = Path::Small.contest(election, question).with_effort(effort);
    let selection = contest.select(&Optimizer::Auto, Budget::Seeds(k)).unwrap();
    let scores = contest.target_scores([&[][..], &selection.seeds]).unwrap();
    (scores[1] - scores[0], selection.gain_ceiling.unwrap())
}

/// Under DeGroot one seed converts a clique of 20 within 20 steps, and so does one in a triangle.
fn triangles_and_cliques() -> Election {
    election(&cliques([3; 120].into_iter().chain([20; 6])), 0.0)
}

#[test]
fn many_small_groups_do_not_crowd_out_a_few_large_ones() {
    let election = triangles_and_cliques();
    for &effort in Effort::ALL {
        for k in [2, 3, 6] {
            assert_eq!(select(&election, &Question::new(0), k, effort).0, 20.0 * k as f64, "{effort}");
        }
    }
}

#[test]
fn small_groups_do_not_crowd_out_large_ones_where_the_lists_are_short() {
    let election = triangles_and_cliques();
    let question = Question::new(0).with_score(Score::Cumulative);
    let seeds = Path::Large.contest(&election, &question).select(&Optimizer::Auto, Budget::Seeds(3)).unwrap().seeds;
    assert!(seeds.iter().all(|&seed| seed >= 360), "{seeds:?}");
}

#[test]
fn a_win_and_a_race_take_the_large_groups_first() {
    // Of 480 votes, 241 are the six cliques and 41 triangles.
    let election = triangles_and_cliques();
    let win = Path::Small.contest(&election, &Question::new(0)).win(&Optimizer::Auto).unwrap().unwrap();
    assert_eq!(win.seeds.len(), 47);
    assert!(win.win_floor.unwrap() <= 47.0);
    assert_eq!(select(&election, &Question::new(0).with_score(Score::Copeland), 47, Effort::Normal), (1.0, 1.0));
}

#[test]
fn tiny_weights_and_costs_change_nothing() {
    let election = triangles_and_cliques();
    // A walk in a clique misses its seed at each of 20 steps with chance 18/19.
    let of_a_clique = 0.7 + 19.0 * 0.7 * (1.0 - (18.0f64 / 19.0).powi(20));
    for scale in [1e-300, 1e-60, 1e15] {
        for (score, best) in [(Score::Plurality, 80.0), (Score::Cumulative, 4.0 * of_a_clique)] {
            let question = Question::new(0).with_score(score).with_voter_weights(vec![scale; 480]);
            let contest = Path::Small.contest(&election, &question.with_costs(vec![scale; 480]));
            let selection = contest.select(&Optimizer::Auto, Budget::Cost(4.0 * scale)).unwrap();
            let scores = contest.target_scores([&[][..], &selection.seeds]).unwrap();
            let gain = scores[1] - scores[0];
            assert!((gain / scale - best).abs() < 1e-6, "{scale:e}: {gain:e}");
            assert!(selection.gain_ceiling.unwrap() >= gain, "{scale:e}");
        }
    }
}

#[test]
fn seeds_that_pay_only_together_are_found_across_bridges() {
    // With stubbornness 1/4, j seeds in a clique of 12 lift the others by 0.7·3j/(11 + 3j), so it takes five.
    // A seed in a pair wins two votes, which is less for its cost.
    let mut edges = cliques([12; 4].into_iter().chain([2; 150]));
    edges.extend((0..4).map(|clique| (12 * clique, (12 * clique + 13) % 48)));
    assert_eq!(select(&election(&edges, 0.25), &Question::new(0), 10, Effort::Normal).0, 24.0);
}

#[test]
fn a_seed_is_followed_for_more_than_64_steps() {
    // Many users have 100 listeners, and three head a chain of 80 that ends in 450. Only these may be seeds.
    let mut edges = Vec::new();
    let mut heads = Vec::new();
    let mut next = 0;
    for (length, listeners) in [(1, 100); 27].into_iter().chain([(80, 450); 3]) {
        heads.push(next);
        edges.extend((next + 1..next + length).map(|user| (user - 1, user)));
        edges.extend((next + length..next + length + listeners).map(|user| (next + length - 1, user)));
        next += length + listeners;
    }
    let question = Question::new(0).with_horizon(100).with_only(heads);
    assert_eq!(select(&election(&edges, 0.0), &question, 3, Effort::Normal), (1590.0, 1590.0));
}

#[test]
fn on_a_grid_of_near_ties_the_answer_is_near_its_ceiling() {
    use rand::{RngExt, SeedableRng};
    let mut rng = rand_pcg::Pcg64Dxsm::seed_from_u64(1);
    let neighbours = (0..400).flat_map(|user| [(user, (user + 1) % 400), (user, (user + 20) % 400)]);
    let edges =
        neighbours.flat_map(|(a, b)| [(a, b), (b, a)]).map(|(a, b)| (a, b, 10f64.powf(rng.random_range(-4.0..2.0))));
    let influence = Influence::from_edges(400, edges).unwrap();
    let mut values = |least: f64, most: f64| (0..400).map(|_| rng.random_range(least..most)).collect::<Vec<f64>>();
    let campaigns =
        ["us", "them"].map(|name| Campaign::new(name, influence.clone(), values(0.5, 0.51), values(0.0, 1.0)).unwrap());
    let election = Election::new(Users::numbered(400).unwrap(), campaigns.into()).unwrap();
    let (gain, ceiling) = select(&election, &Question::new(0), 15, Effort::Normal);
    assert!(gain >= 0.93 * ceiling, "{gain} of {ceiling}");
}

#[test]
fn the_best_bargain_does_not_take_the_room_of_two_good_ones() {
    // Hubs with 52, 50 and 50 listeners cost 51, 50 and 50.
    let mut edges = Vec::new();
    for (hub, listeners) in [(0, 3..55), (1, 55..105), (2, 105..155)] {
        edges.extend(listeners.map(|listener| (hub, listener)));
    }
    let election = election(&edges, 0.0);
    let mut costs = vec![10.0; 155];
    costs[..3].copy_from_slice(&[51.0, 50.0, 50.0]);
    let question = Question::new(0).with_score(Score::Cumulative).with_costs(costs);
    for path in Path::USUAL {
        let mut seeds = path.contest(&election, &question).select(&Optimizer::Auto, Budget::Cost(100.0)).unwrap().seeds;
        seeds.sort_unstable();
        assert_eq!(seeds, [1, 2], "{path:?}");
    }
}

#[test]
fn the_fast_effort_finds_long_chains_that_no_sample_of_walks_meets() {
    // Firm pairs, and a few chains of 13 users without stubbornness that lie between the sampled ones.
    let (users, chains) = (60_000u32, 3);
    let pairs = (13 * chains..users - 1).step_by(2).map(|user| (user, user + 1, 1.0));
    let links = (0..13 * chains).filter(|user| user % 13 < 12).map(|user| (user, user + 1, 1.0));
    let influence = fjvote_graph::Influence::from_edges(users as usize, pairs.chain(links)).unwrap();
    let stubbornness: Vec<f64> = (0..users).map(|user| if user < 13 * chains { 0.0 } else { 0.9 }).collect();
    let campaign = |name: &str, opinion: f64| {
        fjvote_graph::Campaign::new(name, influence.clone(), vec![opinion; users as usize], stubbornness.clone())
            .unwrap()
    };
    let users = fjvote_graph::Users::numbered(users as usize).unwrap();
    let election = Election::new(users, vec![campaign("ours", 0.0), campaign("theirs", 0.5)]).unwrap();
    let mut limits = fjvote_select::Limits::as_if_medium();
    limits.tuning.trajectory_entries = 0;
    let network = fjvote_select::Network::with_limits(&influence, limits, &fjvote_graph::Silent).for_fast_effort();
    for score in [Score::Cumulative, Score::Plurality] {
        let question = Question::new(0).with_score(score).with_only((0..13 * chains).collect());
        let contest = fjvote_select::Contest::on(&network, &election, &question, &fjvote_graph::Silent)
            .unwrap()
            .with_effort(Effort::Fast);
        let selection = contest.select(&Optimizer::Auto, Budget::Seeds(3)).unwrap();
        assert_eq!(contest.target_scores([&selection.seeds]).unwrap(), [39.0]);
        assert!(selection.gain_ceiling.unwrap() >= 39.0);
    }
}
