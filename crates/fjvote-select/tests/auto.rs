//! Mathematical facts about scores, ceilings and the default method.

mod common;

use common::{Brute, config, elections, scores};
use fjvote_graph::Silent;
use fjvote_select::{Budget, Contest, Optimizer, Question};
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
    fn scores_are_exact_and_never_fall_as_seeds_are_added(case: u64, question in questions(), order in Just((0..12).collect::<Vec<u32>>()).prop_shuffle()) {
        let election = elections::random(case, 12, 3);
        let (contest, brute) = (Contest::new(&election, &question, &Silent).unwrap(), Brute::new(&election, &question));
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
        let selection = Contest::new(&election, &question, &Silent).unwrap().select(&Optimizer::Auto, Budget::Seeds(k)).unwrap();
        prop_assert_eq!(selection.seeds.iter().collect::<std::collections::HashSet<_>>().len(), k);
        prop_assert!(selection.gain_ceiling.unwrap() >= Brute::new(&election, &question).best_gain(k as f64));
    }

    #[test]
    fn the_cumulative_gain_is_that_of_greedy(case: u64, question in questions(), k in 1..7usize) {
        let (election, question) = (elections::random(case, 25, 2), question.with_score(Score::Cumulative));
        let (brute, mut greedy) = (Brute::new(&election, &question), Vec::new());
        (0..k).for_each(|_| greedy.push(brute.best_addition(&greedy).1));
        let selection = Contest::new(&election, &question, &Silent).unwrap().select(&Optimizer::Auto, Budget::Seeds(k)).unwrap();
        prop_assert!((brute.gain(&selection.seeds) - brute.gain(&greedy)).abs() < 1e-9);
    }

    #[test]
    fn a_win_takes_the_fewest_seeds_or_is_impossible(case: u64, question in questions()) {
        let election = elections::random(case, 8, 3);
        let brute = Brute::new(&election, &question);
        let fewest = brute.sets(8.0).iter().filter(|set| brute.wins(set)).map(Vec::len).min();
        let found = Contest::new(&election, &question, &Silent).unwrap().win(&Optimizer::Auto).unwrap();
        prop_assert!(found.iter().all(|found| brute.wins(&found.seeds)));
        prop_assert_eq!(found.map(|found| found.seeds.len()), fewest);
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
