//! Mathematical facts about scores, ceilings and the default method.

mod common;

use common::{Brute, Path, config, elections, on_one_thread, scores};
use fjvote_graph::Silent;
use fjvote_select::{Budget, Contest, Error, Network, Optimizer, Question, Scorer, Walks};
use fjvote_voting::Score;
use proptest::prelude::*;
use proptest::sample::select;

fn questions() -> impl Strategy<Value = Question> {
    (select(scores()), select(&[0, 1, 2, 5, 20, 100][..]))
        .prop_map(|(score, horizon)| Question::new(0).with_score(score).with_horizon(horizon))
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn scores_are_exact_and_never_fall_as_seeds_are_added(case: u64, path in select(Path::ALL), question in questions(), order in Just((0..12).collect::<Vec<u32>>()).prop_shuffle()) {
        let election = elections::random(case, 12, 3);
        let (contest, brute) = (path.contest(&election, &question), Brute::new(&election, &question));
        let curve = contest.target_scores((0..=12).map(|count| &order[..count])).unwrap();
        prop_assert!(curve.windows(2).all(|pair| pair[1] >= pair[0] - 1e-12));
        for count in [0, 3, 12] {
            let (found, expected) = (contest.scores(&order[..count]).unwrap(), brute.scores(&order[..count]));
            prop_assert!(found.iter().chain([&curve[count]]).zip(expected.iter().chain(&expected)).all(|(a, b)| (a - b).abs() < 1e-9));
        }
    }

    #[test]
    fn the_ceiling_is_never_below_the_optimum(case: u64, question in questions(), k in 0..4usize) {
        let election = elections::random(case, 11, 3);
        let best = Brute::new(&election, &question).best_gain(k as f64);
        for &path in Path::ALL {
            let selection = on_one_thread(|| path.contest(&election, &question).select(&Optimizer::Auto, Budget::Seeds(k))).unwrap();
            prop_assert_eq!(selection.seeds.iter().collect::<std::collections::HashSet<_>>().len(), k);
            // Without a form, only trying every set proves anything.
            prop_assert_eq!(selection.gain_ceiling.is_none(), path == Path::MediumFormless);
            prop_assert!(selection.gain_ceiling.is_none_or(|ceiling| ceiling >= best), "{:?}", path);
        }
    }

    #[test]
    fn the_cumulative_gain_is_at_least_that_of_greedy(case: u64, question in questions(), k in 1..7usize) {
        let (election, question) = (elections::random(case, 25, 2), question.with_score(Score::Cumulative));
        let (brute, mut greedy) = (Brute::new(&election, &question), Vec::new());
        (0..k).for_each(|_| greedy.push(brute.best_addition(&greedy).1));
        let contest = Contest::new(&election, &question, &Silent).unwrap();
        let [auto, exact] = [Optimizer::Auto, Optimizer::Exact].map(|optimizer| on_one_thread(|| contest.select(&optimizer, Budget::Seeds(k))).unwrap());
        prop_assert!((brute.gain(&exact.seeds) - brute.gain(&greedy)).abs() < 1e-9);
        prop_assert!(brute.gain(&auto.seeds) >= brute.gain(&greedy) - 1e-9);
    }

    #[test]
    fn a_win_takes_the_fewest_seeds_or_is_impossible(case: u64, question in questions()) {
        let election = elections::random(case, 8, 3);
        let brute = Brute::new(&election, &question);
        let fewest = brute.sets(8.0).iter().filter(|set| brute.wins(set)).map(Vec::len).min();
        for &path in Path::ALL {
            let found = on_one_thread(|| path.contest(&election, &question).win(&Optimizer::Auto)).unwrap();
            prop_assert!(found.iter().all(|found| brute.wins(&found.seeds)));
            prop_assert_eq!(found.is_some(), fewest.is_some());
            if path.is_exhaustive() {
                prop_assert_eq!(found.map(|found| found.seeds.len()), fewest);
            }
        }
    }
}

/// Some with costs and a kept seed, and some with voter weights and an excluded user.
fn varied_question(users: usize, case: u64, score: Score) -> Question {
    let mut question = Question::new(0).with_score(score).with_horizon([1, 3, 20, 90][case as usize % 4]);
    if case % 5 == 1 {
        question =
            question.with_costs((0..users).map(|user| 0.6 + (user % 4) as f64 * 0.4).collect()).with_kept(vec![0]);
    }
    if case % 7 == 2 {
        question =
            question.with_voter_weights((0..users).map(|user| (user % 3) as f64).collect()).with_excluded(vec![1]);
    }
    question
}

#[test]
fn rounds_come_near_the_optimum_and_their_ceilings_are_above_it() {
    for score in scores() {
        let (mut found, mut possible) = ([0.0; 2], 0.0);
        for case in 0..60 {
            let election = elections::random(case, 22, 3);
            let question = varied_question(22, case, score.clone());
            let brute = Brute::new(&election, &question);
            let best = brute.best_gain(3.0);
            let budget = if question.costs().is_some() { Budget::Cost(3.0) } else { Budget::Seeds(3) };
            for (found, path) in found.iter_mut().zip([Path::Medium, Path::Large]) {
                let selection =
                    on_one_thread(|| path.contest(&election, &question).select(&Optimizer::Auto, budget)).unwrap();
                assert!(question.cost_of(&selection.seeds) <= 3.0 + 1e-9);
                assert!(selection.gain_ceiling.unwrap() >= best, "{score}, {path:?}, case {case}");
                *found += brute.gain(&selection.seeds);
            }
            possible += best;
        }
        let [medium, large] = found.map(|found| found / possible);
        assert!(medium >= 0.97 && large >= 0.9, "{score}: {medium} and {large}");
    }
}

#[test]
fn races_against_many_rivals_have_true_ceilings_and_floors() {
    for case in 0..6 {
        let election = elections::random(case, 9, 20);
        let question = Question::new(0).with_score(Score::Copeland).with_horizon(3);
        let brute = Brute::new(&election, &question);
        let fewest = brute.sets(9.0).iter().filter(|set| brute.wins(set)).map(Vec::len).min();
        for path in [Path::Medium, Path::Large] {
            let contest = path.contest(&election, &question);
            let selection = on_one_thread(|| contest.select(&Optimizer::Auto, Budget::Seeds(1))).unwrap();
            assert!(selection.gain_ceiling.unwrap() >= brute.best_gain(1.0), "case {case}");
            let floor =
                on_one_thread(|| contest.win(&Optimizer::Auto)).unwrap().map(|win| win.win_floor.unwrap() as usize);
            assert!(floor <= fewest && floor.is_some() == fewest.is_some(), "case {case}");
        }
    }
}

#[test]
fn every_form_counts_many_blocks_as_the_rule_does() {
    let election = elections::random(5, 9000, 3);
    for score in scores() {
        let question = Question::new(0).with_score(score).with_horizon(2);
        let expected = Brute::new(&election, &question).scores(&[0, 8999])[0];
        for path in [Path::Small, Path::SmallFormless] {
            let found = path.contest(&election, &question).target_scores([[0, 8999]]).unwrap()[0];
            assert!((found - expected).abs() < 1e-8, "{path:?}");
        }
    }
}

#[test]
fn questions_on_a_shared_network_get_the_answers_of_their_own() {
    let election = elections::random(8, 200, 3);
    let network = Network::new(election.campaigns()[0].influence(), &Silent);
    // The last candidate has a graph of its own.
    for target in 0..3 {
        let question = Question::new(target).with_horizon(3 + target);
        let [shared, own] =
            [Contest::on(&network, &election, &question, &Silent), Contest::new(&election, &question, &Silent)]
                .map(|contest| contest.unwrap().select(&Optimizer::Auto, Budget::Seeds(5)).unwrap());
        assert_eq!(shared, own);
    }
}

#[test]
fn walks_refuse_a_score_of_no_known_form() {
    let election = elections::random(1, 10, 2);
    let contest = Path::SmallFormless.contest(&election, &Question::new(0));
    let refusal = contest.select(&Optimizer::RandomWalks(Walks::default()), Budget::Seeds(1));
    assert_eq!(refusal, Err(Error::Unsupported { method: "rw", option: "this score" }));
    assert_eq!(contest.select(&Optimizer::Exact, Budget::Seeds(1)).unwrap().sandwich, None);
}

#[test]
fn a_scorer_alone_gives_the_scores_of_a_contest() {
    for (case, score) in (0..).zip(scores()) {
        let election = elections::random(case, 30, 11);
        let question = varied_question(30, case, score).with_rival_seeds(4, vec![2]);
        let scorer = Scorer::new(&election, &question, &Silent).unwrap();
        let contest = Contest::new(&election, &question, &Silent).unwrap();
        for seeds in [&[][..], &[0], &[3, 17]] {
            assert_eq!(scorer.scores(seeds), contest.scores(seeds));
            assert_eq!(scorer.target_scores([seeds]), contest.target_scores([seeds]));
        }
    }
}

#[test]
fn threads_do_not_change_the_answer() {
    let election = elections::random(4, 30_000, 3);
    for score in [Score::Cumulative, Score::Plurality, Score::Copeland] {
        let question = Question::new(0).with_score(score).with_horizon(8);
        let [one, four] = [1, 4].map(|threads| {
            rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
                let contest = Contest::new(&election, &question, &Silent).unwrap();
                let selection = contest.select(&Optimizer::Auto, Budget::Seeds(30)).unwrap();
                (contest.scores(&selection.seeds).unwrap(), selection.gain_ceiling, selection.seeds)
            })
        });
        assert_eq!(one, four);
    }
}
