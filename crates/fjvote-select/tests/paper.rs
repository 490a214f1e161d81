//! The paper's methods against brute force.

mod common;

use common::{Brute, Path, config, elections, scores};
use fjvote_dynamics::PlainSweep;
use fjvote_graph::{Campaign, Election, Influence, Silent, Users};
use fjvote_select::{Budget, Contest, Optimizer, Question, SandwichSet, SizeRule, Walks};
use fjvote_voting::Score;
use fjvote_walks::Sampling;
use proptest::prelude::*;
use proptest::sample::select;

proptest! {
    #![proptest_config(config(120))]

    #[test]
    fn each_exact_pick_has_the_largest_gain(case: u64, path in select(Path::ALL), score in select(scores()), horizon in 0..6usize) {
        let (election, question) = (elections::random(case, 16, 3), Question::new(0).with_score(score).with_horizon(horizon));
        let (contest, brute) = (path.contest(&election, &question), Brute::new(&election, &question));
        let selection = contest.select(&Optimizer::Exact, Budget::Seeds(4)).unwrap();
        // A win is greedy alone, whereas a selection may be a bound's set that did better.
        let mut runs: Vec<Vec<u32>> = contest.win(&Optimizer::Exact).unwrap().map(|win| win.seeds).into_iter().collect();
        match selection.sandwich {
            Some(sandwich) if sandwich.winner != SandwichSet::Score => prop_assert!(brute.scores(&selection.seeds)[0] >= sandwich.score_set - 1e-9),
            _ => runs.push(selection.seeds),
        }
        for seeds in runs {
            for count in 0..seeds.len() {
                prop_assert!(brute.gain(&seeds[..=count]) >= brute.best_addition(&seeds[..count]).0 - 1e-9);
            }
        }
    }
}

#[test]
fn a_limited_cover_says_that_it_is_not_greedy_and_still_bounds_its_set() {
    let mut limited = 0;
    for case in 0..20 {
        let (election, question) = (elections::random(case, 120, 2), Question::new(0).with_horizon(2));
        let contest = Path::Large.contest(&election, &question);
        let sandwich = contest.select(&Optimizer::Exact, Budget::Seeds(10)).unwrap().sandwich.unwrap();
        assert!(sandwich.upper_set <= sandwich.upper_bound);
        if sandwich.upper_set_is_greedy {
            let exact = Path::Small.contest(&election, &question).select(&Optimizer::Exact, Budget::Seeds(10));
            assert_eq!(sandwich.upper_bound, exact.unwrap().sandwich.unwrap().upper_bound);
        } else {
            limited += 1;
        }
    }
    assert!(limited > 0);
}

#[test]
fn walks_and_sketches_come_near_exact_greedy_on_every_score() {
    for score in scores() {
        let mut gains = [0.0; 3];
        for case in 0..10 {
            let (election, question) =
                (elections::random(2 * case, 40, 3), Question::new(0).with_score(score.clone()).with_horizon(4));
            let (contest, brute) =
                (Contest::new(&election, &question, &Silent).unwrap(), Brute::new(&election, &question));
            for (gain, optimizer) in gains.iter_mut().zip([
                Optimizer::Exact,
                Optimizer::RandomWalks(Walks::default()),
                Optimizer::Sketches(Walks::default()),
            ]) {
                *gain += brute.gain(&contest.select(&optimizer, Budget::Seeds(3)).unwrap().seeds);
                assert!(contest.win(&optimizer).unwrap().is_none_or(|win| brute.wins(&win.seeds)));
            }
        }
        assert!(gains[0] > 0.0 && gains[1].min(gains[2]) >= 0.9 * gains[0], "{score}: {gains:?}");
    }
}

/// The gains are kept up to date by short cuts. Here every user is tried afresh on the store's plain estimates.
#[test]
fn each_pick_on_walks_gains_most_by_their_estimates() {
    let mut picks = 0;
    for (case, score) in (0..24).zip(scores()[1..].iter().cycle()) {
        let election = elections::random(case, 40, 3);
        let question = Question::new(0).with_score(score.clone()).with_horizon(5);
        let mut sampling = Sampling::default();
        sampling.max_walks_per_user = Some(100);
        let contest = Contest::new(&election, &question, &Silent).unwrap();
        let selection = contest.select(&Optimizer::RandomWalks(sampling.into()), Budget::Seeds(4)).unwrap();
        if selection.sandwich.unwrap().winner != SandwichSet::Score {
            continue;
        }
        let store = selection.sample.unwrap().store;
        let exact = |campaign| PlainSweep::new(campaign).opinions(&[], 5).unwrap();
        let mut opinions: Vec<Vec<f64>> = election.campaigns().iter().map(exact).collect();
        let mut estimated_score = |seeds: &[u32]| {
            opinions[0] = store.estimates(seeds).into_iter().map(|(_, estimate)| estimate).collect();
            question.rule().tally(&opinions, None).unwrap()[0]
        };
        for count in 0..4 {
            let earlier = &selection.seeds[..count];
            let best = (0..40).map(|user| estimated_score(&[earlier, &[user]].concat())).fold(0.0, f64::max);
            let picked = estimated_score(&selection.seeds[..=count]);
            assert!(picked >= best - 1e-9, "case {case}, {score}, pick {count}: {picked} against {best}");
            picks += 1;
        }
    }
    assert!(picks >= 60, "{picks}");
}

/// User 0 hears three others. It stands at 0.5 after a step, and seeds can bring it to 0.7 or 0.8.
#[test]
fn walks_are_sized_by_the_margin_to_where_a_vote_turns() {
    let most_walks = |score: Score, rival: f64, tolerance: f64| {
        let graph = Influence::from_edges(4, [(1, 0, 0.2), (2, 0, 0.3), (3, 0, 0.5)]).unwrap();
        let campaign = |name: &str, opinions| Campaign::new(name, graph.clone(), opinions, vec![0.0; 4]).unwrap();
        let campaigns = vec![campaign("A", vec![0.0, 0.0, 0.0, 1.0]), campaign("B", vec![rival; 4])];
        let election = Election::new(Users::numbered(4).unwrap(), campaigns).unwrap();
        let question = Question::new(0).with_score(score).with_horizon(1).with_tie_tolerance(tolerance);
        let contest = Contest::new(&election, &question, &Silent).unwrap();
        let selection = contest.select(&Optimizer::RandomWalks(Walks::default()), Budget::Seeds(1)).unwrap();
        selection.sample.unwrap().store.walks_per_user().1
    };
    let near = most_walks(Score::Plurality, 0.68, 0.0);
    assert!(near > 10 * most_walks(Score::Plurality, 0.0, 0.0));
    assert_eq!(most_walks(Score::Plurality, 0.0, 0.68), near);
    // Against a rival at 1, the tie begins at 0.68.
    assert_eq!(most_walks(Score::Copeland, 1.0, 0.32), most_walks(Score::Copeland, 0.68, 0.0));
    assert!(most_walks(Score::Copeland, 1.0, 0.32) > 10 * most_walks(Score::Copeland, 1.0, 0.0));
}

#[test]
fn a_store_serves_another_k_but_not_another_use() {
    let election = elections::random(2, 300, 2);
    let question = Question::new(0).with_score(Score::Cumulative);
    let contest = Contest::new(&election, &question, &Silent).unwrap();
    let first = contest.select(&Optimizer::Sketches(Walks::default()), Budget::Seeds(3)).unwrap();
    let mut walks = Walks::default();
    walks.store = Some(first.sample.unwrap().store);
    let second = contest.select(&Optimizer::Sketches(walks.clone()), Budget::Seeds(6)).unwrap();
    assert_eq!((&second.seeds[..3], second.sample.unwrap().rule), (&first.seeds[..], SizeRule::Loaded));
    assert!(contest.select(&Optimizer::RandomWalks(walks.clone()), Budget::Seeds(3)).is_err());
    let ranked = Contest::new(&election, &Question::new(0), &Silent).unwrap();
    assert!(ranked.select(&Optimizer::Sketches(walks), Budget::Seeds(3)).is_err());
}

#[test]
fn the_rng_seed_and_not_the_threads_decides_the_walks() {
    let election = elections::random(4, 2000, 2);
    let run = |threads, rng_seed| {
        let mut sampling = Sampling::default();
        (sampling.rng_seed, sampling.max_walks_per_user) = (rng_seed, Some(64));
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            let contest = Contest::new(&election, &Question::new(0), &Silent).unwrap();
            contest.select(&Optimizer::Sketches(sampling.into()), Budget::Seeds(10)).unwrap()
        })
    };
    assert!(run(1, 7) == run(4, 7) && run(1, 7).sample != run(1, 8).sample);
}

#[test]
fn one_run_serves_every_smaller_number_of_seeds() {
    for (case, score) in (0..12).zip(scores().into_iter().cycle()) {
        let election = elections::random(case, 24, 3);
        let question = Question::new(0).with_score(score).with_horizon(6).with_kept(vec![5]);
        let counts = [7, 1, 3, 7];
        for optimizer in [Optimizer::Exact, Optimizer::ExactCumulative] {
            // The path of large graphs guesses at later picks, and must come to the same ones.
            let together = Path::Medium.contest(&election, &question).select_each(&optimizer, &counts).unwrap();
            for (shared, count) in together.iter().zip(counts) {
                let alone = Path::Small.contest(&election, &question).select(&optimizer, Budget::Seeds(count)).unwrap();
                assert_eq!((&shared.seeds, &shared.sandwich), (&alone.seeds, &alone.sandwich), "case {case}");
                if let Some(ceiling) = shared.gain_ceiling.filter(|_| count <= 3) {
                    assert!(Brute::new(&election, &question).best_gain(count as f64) <= ceiling, "case {case}");
                }
            }
        }
    }
}
