//! Each constraint against brute force, alone and combined.

mod common;

use common::{Brute, Path, config, elections, on_one_thread, scores};
use fjvote_graph::{Campaign, Election, Influence, Silent, Users};
use fjvote_select::{Budget, Contest, Effort, Error, Optimizer, Question};
use fjvote_voting::Score;
use proptest::collection::vec;
use proptest::option::weighted;
use proptest::prelude::*;
use proptest::sample::{select, subsequence};

const USERS: usize = 9;

fn questions() -> impl Strategy<Value = Question> {
    let some = |size| weighted(0.4, subsequence((0..USERS as u32).collect::<Vec<_>>(), size));
    let amounts = || weighted(0.5, vec(select(&[0.0, 0.5, 1.0, 1.0, 1.5, 2.5][..]), USERS));
    (select(scores()), 0..5usize, [some(5..8), some(1..3), some(1..2), some(1..3)], amounts(), amounts()).prop_map(
        |(score, horizon, [only, excluded, kept, rival], costs, weights)| {
            let mut question =
                Question::new(0).with_score(score).with_horizon(horizon).with_excluded(excluded.unwrap_or_default());
            question = question.with_kept(kept.unwrap_or_default());
            let rival = rival.into_iter().flatten().filter(|user| !question.kept().contains(user)).collect();
            question = question.with_rival_seeds(1, rival);
            question = only.into_iter().fold(question, Question::with_only);
            weights
                .into_iter()
                .fold(costs.into_iter().fold(question, Question::with_costs), Question::with_voter_weights)
        },
    )
}

fn is_among(sets: &[Vec<u32>], seeds: &[u32]) -> bool {
    sets.iter().any(|set| set.len() == seeds.len() && set.iter().all(|user| seeds.contains(user)))
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn selections_are_allowed_and_keep_their_guarantees(case: u64, question in questions(), effort in select(Effort::ALL)) {
        let election = elections::random(case, USERS as u32, 3);
        let brute = Brute::new(&election, &question);
        let sets = brute.sets(3.0);
        let budget = if question.costs().is_some() { Budget::Cost(3.0) } else { Budget::Seeds(3) };
        let best = brute.best_gain(3.0);
        // Exact greedy has this on any score, since it tries the best single seed and more seeds do no harm.
        let singles = sets.iter().filter(|set| set.len() <= question.kept().len() + 1);
        let best_single = singles.map(|set| brute.gain(set)).fold(0.0, f64::max);
        let is_cumulative = *question.rule().score() == Score::Cumulative;
        let greedy_share = (1.0 - (-1f64).exp()) / if question.costs().is_some() { 2.0 } else { 1.0 };
        let of_greedy = if is_cumulative { best_single.max(greedy_share * best) } else { best_single };
        for &path in Path::ALL {
            let contest = path.contest(&election, &question).with_effort(effort);
            let [auto, exact] = [Optimizer::Auto, Optimizer::Exact].map(|optimizer| on_one_thread(|| contest.select(&optimizer, budget)).unwrap());
            for selection in [&auto, &exact] {
                prop_assert!(selection.seeds.starts_with(question.kept()) && is_among(&sets, &selection.seeds));
                prop_assert!(selection.gain_ceiling.is_none_or(|ceiling| ceiling >= best - 1e-12), "{:?}", path);
            }
            prop_assert!(brute.gain(&exact.seeds) >= of_greedy - 1e-9, "{:?}", path);
            if path.is_exhaustive() {
                prop_assert!(brute.gain(&auto.seeds) >= best - 1e-9 && auto.gain_ceiling.unwrap() <= best + 1e-9);
            }
        }
    }

    #[test]
    fn wins_are_allowed_and_auto_finds_the_cheapest(case: u64, question in questions(), effort in select(Effort::ALL)) {
        let election = elections::random(case, USERS as u32, 3);
        let brute = Brute::new(&election, &question);
        let winning: Vec<Vec<u32>> = brute.sets(f64::INFINITY).into_iter().filter(|set| brute.wins(set)).collect();
        let cheapest = winning.iter().map(|set| question.cost_of(set)).reduce(f64::min);
        for &path in Path::ALL {
            let contest = path.contest(&election, &question).with_effort(effort);
            let wins = [Optimizer::Auto, Optimizer::Exact].map(|optimizer| on_one_thread(|| contest.win(&optimizer)).unwrap());
            if let (Some(win), Some(cheapest)) = (&wins[0], cheapest) {
                let floor = win.win_floor.unwrap();
                prop_assert!(floor <= cheapest, "{:?}: the floor {} is above {}", path, floor, cheapest);
                prop_assert!(!path.is_exhaustive() || floor >= cheapest * (1.0 - 2e-9), "{:?}: {}", path, floor);
            }
            let [auto, exact] = wins.map(|win| win.map(|win| win.seeds));
            prop_assert!([&auto, &exact].iter().all(|seeds| seeds.as_ref().map_or(winning.is_empty(), |seeds| is_among(&winning, seeds))));
            if path.is_exhaustive() {
                prop_assert_eq!(auto.map(|seeds| question.cost_of(&seeds)), cheapest);
            }
        }
    }
}

#[test]
fn a_budget_is_checked_without_trusting_the_question() {
    let costs = Question::new(0).with_costs(vec![1.0; 2]);
    let short = Error::Length { what: "costs", found: 2, users: 3 };
    assert_eq!(costs.validate_budget(Budget::Cost(1.0), 3), Err(short));
    let unknown = Error::UnknownUser { user: 7, users: 2 };
    assert_eq!(costs.with_kept(vec![7]).validate_budget(Budget::Cost(1.0), 2), Err(unknown));
}

#[test]
fn one_dear_seed_beats_a_cheap_trap_at_any_size() {
    for users in [30, 40_000] {
        // User 0 sways twenty others and costs the whole budget. User 21 sways nobody, but is nearly free.
        let edges = (1..=20).map(|user| (0, user, 1.0)).chain((22..users - 1).map(|user| (user, user + 1, 1.0)));
        let influence = Influence::from_edges(users as usize, edges).unwrap();
        let campaign = |name, opinion| {
            Campaign::new(name, influence.clone(), vec![opinion; users as usize], vec![0.5; users as usize]).unwrap()
        };
        let election =
            Election::new(Users::numbered(users as usize).unwrap(), vec![campaign("us", 0.4), campaign("them", 0.6)])
                .unwrap();
        let costs: Vec<f64> = (0..users)
            .map(|user| [10.0, 0.01, 9.0][usize::from(user > 0) + usize::from(user > 0 && user != 21)])
            .collect();
        for score in [Score::Cumulative, Score::Plurality] {
            let contest =
                Contest::new(&election, &Question::new(0).with_score(score).with_costs(costs.clone()), &Silent)
                    .unwrap();
            for optimizer in [Optimizer::Auto, Optimizer::Exact].iter().take(if users < 100 { 2 } else { 1 }) {
                assert_eq!(contest.select(optimizer, Budget::Cost(10.0)).unwrap().seeds, [0], "{users} users");
            }
            let large = Path::Large.contest(&election, contest.question());
            assert_eq!(large.select(&Optimizer::Auto, Budget::Cost(10.0)).unwrap().seeds, [0], "{users} users");
        }
    }
}

#[test]
fn a_win_by_any_way_of_choosing_has_the_kept_seeds_first() {
    let influence = Influence::from_edges(8, (3..8).map(|leaf| (0, leaf, 1.0))).unwrap();
    let campaign = |name, opinion| Campaign::new(name, influence.clone(), vec![opinion; 8], vec![0.5; 8]).unwrap();
    let election = Election::new(Users::numbered(8).unwrap(), vec![campaign("A", 0.4), campaign("B", 0.6)]).unwrap();
    let contest = Contest::new(&election, &Question::new(0).with_kept(vec![1, 2]), &Silent).unwrap();
    let found = contest.win_by(|_| Ok::<_, Error>(vec![0])).unwrap().unwrap();
    assert_eq!(found.seeds, [1, 2, 0]);
}
