//! Partial persuasion, opposing, districts and attacks, against brute force.

mod common;

use common::{Brute, Path, all_scores, config, elections, on_one_thread, scores};
use fjvote_graph::{Campaign, Election, Influence, Silent, Users};
use fjvote_select::{
    Budget, Contest, Districts, Effort, Error, Lever, Optimizer, Persuasion, Question, Selection, Side, Walks,
};
use fjvote_voting::{Score, winner};
use proptest::prelude::*;
use proptest::sample::select;

const USERS: usize = 9;

/// With or without districts, costs, voter weights and a kept seed, as the bits of `options` say.
fn question(score: Score, users: usize, options: u64) -> Question {
    let has = |bit: u32| options >> bit & 1 == 1;
    let shift = (options >> 40) as usize;
    let by_user = |values: &[f64]| (0..users).map(|user| values[(user * 3 + shift) % values.len()]).collect();
    let horizon = [0, 1, 2, 5, 30][(options >> 20) as usize % 5];
    let mut question = Question::new(0)
        .with_score(score)
        .with_horizon(horizon)
        .with_persuasion(elections::persuasion(options >> 8, users));
    if has(0) {
        let count = 2 + shift % 3;
        let districts = Districts::new((0..users).map(|user| (user % count).to_string()));
        question = question.with_districts(districts.with_seats([1.0, 3.0, 2.0, 1.0][..count].into()).unwrap());
    }
    if has(1) && has(2) {
        question =
            question.with_costs(by_user(if has(7) { &[0.0, 0.5, 1.0, 1.5, 2.5] } else { &[1.0, 2.0, 1.0, 3.0] }));
    }
    if has(3) && has(4) {
        question = question.with_voter_weights(by_user(if has(7) {
            &[0.0, 0.3, 1.0, 2.5]
        } else {
            &[1.0, 4.0, 2.0, 7.0, 0.0]
        }));
    }
    if has(5) && has(6) {
        question = question.with_kept(vec![1]).with_excluded(vec![0]);
    }
    question
}

fn budget(question: &Question, amount: usize) -> Budget {
    if question.costs().is_some() { Budget::Cost(amount as f64) } else { Budget::Seeds(amount) }
}

/// Checks what a search for the cheapest success claims, against the cheapest of all sets.
fn check_success(
    found: Result<Option<Selection>, Error>,
    cheapest: Option<f64>,
    succeeds: impl Fn(&[u32]) -> bool,
) -> Option<Vec<u32>> {
    let (seeds, floor) = match found {
        Ok(Some(selection)) => (Some(selection.seeds), selection.win_floor),
        Ok(None) => {
            assert_eq!(cheapest, None, "it is said to be impossible");
            (None, None)
        }
        Err(Error::Undecided { floor }) => (None, floor),
        Err(error) => panic!("{error}"),
    };
    assert!(seeds.as_deref().is_none_or(succeeds));
    assert!(floor.zip(cheapest).is_none_or(|(floor, cheapest)| floor <= cheapest), "{floor:?} is above {cheapest:?}");
    seeds
}

/// Checks every attack on the winner, on every path.
fn check_attacks(case: u64, options: u64, candidates: usize, score: Score) {
    let election = elections::random(case, USERS as u32, candidates);
    let question = question(score, USERS, options);
    let Some(leader) = winner(&Brute::new(&election, &question).scores(&[])) else { return };
    for candidate in 0..candidates {
        let question =
            question.clone().for_campaign(candidate, if candidate == leader { Side::Against } else { Side::For });
        let brute = Brute::new(&election, &question);
        let overturns = |seeds: &[u32]| winner(&brute.scores(seeds)) != Some(leader);
        let cheapest = brute
            .sets(f64::INFINITY)
            .iter()
            .filter(|set| overturns(set))
            .map(|set| question.cost_of(set))
            .reduce(f64::min);
        for &path in Path::USUAL {
            let found = on_one_thread(|| path.contest(&election, &question).unseat(leader, &Optimizer::Auto));
            let seeds = check_success(found, cheapest, overturns);
            assert!(!path.is_exhaustive() || seeds.map(|seeds| question.cost_of(&seeds)) == cheapest);
        }
    }
}

proptest! {
    #![proptest_config(config(600))]

    #[test]
    fn scores_are_exact_and_no_ceiling_is_false(case: u64, options: u64, candidates in 2..5usize, score in select(all_scores()), effort in select(Effort::ALL)) {
        let election = elections::random(case, USERS as u32, candidates);
        let question = question(score, USERS, options);
        let brute = Brute::new(&election, &question);
        let best = brute.best_gain(3.0);
        for &path in Path::ALL {
            let contest = path.contest(&election, &question).with_effort(effort);
            let [auto, exact] = [Optimizer::Auto, Optimizer::Exact].map(|optimizer| on_one_thread(|| contest.select(&optimizer, budget(&question, 3))).unwrap());
            for Selection { seeds, gain_ceiling, is_best, .. } in [&auto, &exact] {
                prop_assert!(seeds.starts_with(question.kept()) && question.cost_of(seeds) <= 3.0 + 1e-9);
                prop_assert_eq!(seeds.iter().collect::<std::collections::HashSet<_>>().len(), seeds.len());
                prop_assert!(gain_ceiling.is_none_or(|ceiling| ceiling >= best - 1e-12), "{:?}: {:?} is below {}", path, gain_ceiling, best);
                prop_assert!(!is_best || brute.gain(seeds) >= best - 1e-12);
                let expected = brute.scores(seeds);
                let found = [contest.scores(seeds).unwrap(), contest.target_scores([seeds]).unwrap()].concat();
                prop_assert!(found.iter().zip(expected.iter().cycle()).all(|(a, b)| (a - b).abs() < 1e-9));
            }
            let has_rounds = question.rule().score().has_rounds() && candidates > 2;
            prop_assert!(auto.gain_ceiling.is_some() || path == Path::MediumFormless || (has_rounds && !path.is_exhaustive()));
            prop_assert!(!path.is_exhaustive() || brute.gain(&auto.seeds) >= best - 1e-9);
        }
    }

    #[test]
    fn no_floor_is_false_and_nothing_is_wrongly_called_impossible(case: u64, options: u64, candidates in 2..5usize, score in select(all_scores())) {
        let election = elections::random(case, USERS as u32, candidates);
        let question = question(score, USERS, options);
        // A campaign against somebody who loses anyway tests nothing.
        let leader = winner(&Brute::new(&election, &question).scores(&[]));
        let question = question.clone().for_campaign(leader.filter(|_| question.side() == Side::Against).unwrap_or(0), question.side());
        let brute = Brute::new(&election, &question);
        let succeeds = |seeds: &[u32]| brute.wins(seeds) == (question.side() == Side::For);
        let cheapest = brute.sets(f64::INFINITY).iter().filter(|set| succeeds(set)).map(|set| question.cost_of(set)).reduce(f64::min);
        for &path in Path::ALL {
            let contest = path.contest(&election, &question);
            check_success(on_one_thread(|| contest.win(&Optimizer::Exact)), cheapest, succeeds);
            let seeds = check_success(on_one_thread(|| contest.win(&Optimizer::Auto)), cheapest, succeeds);
            prop_assert!(!path.is_exhaustive() || seeds.map(|seeds| question.cost_of(&seeds)) == cheapest);
        }
    }

    #[test]
    fn no_attack_costs_less_than_its_floor(case: u64, options: u64, candidates in 2..5usize, score in select(all_scores())) {
        check_attacks(case, options, candidates, score);
    }
}

#[test]
fn walks_that_outlast_a_short_trajectory_count_against_a_floor() {
    check_attacks(1715517182067318984, 7094435640612242662, 2, "positional:1,0.4".parse().unwrap());
}

#[test]
fn a_spoiler_for_seats_is_not_called_impossible_on_the_cumulative_score() {
    check_attacks(6345568201354830021, 9427591375254524793, 4, Score::Cumulative);
}

#[test]
fn the_search_comes_near_the_optimum_without_trying_every_set() {
    for has_districts in [false, true] {
        let (mut found, mut possible, mut optimal, mut cases) = (0.0, 0.0, 0, 0);
        for (case, score) in (0..96u64).zip(scores().into_iter().cycle()) {
            let election = elections::random(case / 6, 18, 2 + case as usize % 5 % 2);
            let options = case.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 3 << 1 | u64::from(has_districts);
            let question = question(score, 18, options);
            let brute = Brute::new(&election, &question);
            let best = brute.best_gain(3.0);
            let selection = on_one_thread(|| {
                Path::Medium.contest(&election, &question).select(&Optimizer::Auto, budget(&question, 3))
            });
            let gain = brute.gain(&selection.unwrap().seeds);
            found += gain;
            possible += best;
            cases += usize::from(best > 0.0);
            optimal += usize::from(best > 0.0 && gain >= best * 0.999);
        }
        assert!(
            found >= 0.97 * possible && 10 * optimal >= 9 * cases,
            "{found} of {possible}, and {optimal} of {cases}"
        );
    }
}

#[test]
fn changed_opinions_on_the_cumulative_score_are_proven_best_at_any_size() {
    for (users, side) in [(16, Side::For), (16, Side::Against), (30_000, Side::For)] {
        let election = elections::random(6, users, 2);
        let persuasion = Persuasion::uniform(0.4).with_lever(Lever::Opinion).with_side(side);
        let question = Question::new(0).with_score(Score::Cumulative).with_persuasion(persuasion);
        let selection = Path::Large.contest(&election, &question).select(&Optimizer::Auto, Budget::Seeds(3)).unwrap();
        let brute = Brute::new(&election, &question);
        let gain = brute.gain(&selection.seeds);
        assert!(selection.is_best && (selection.gain_ceiling.unwrap() - gain).abs() < 1e-6);
        assert!(users > 100 || gain >= brute.best_gain(3.0) - 1e-12);
    }
}

fn election(users: usize, edges: &[(u32, u32)], opinions: &[Vec<f64>]) -> Election {
    let influence = Influence::from_edges(users, edges.iter().map(|&(from, to)| (from, to, 1.0))).unwrap();
    let campaign = |(name, opinions): (usize, &Vec<f64>)| {
        Campaign::new(name.to_string(), influence.clone(), opinions.clone(), vec![0.5; users]).unwrap()
    };
    Election::new(Users::numbered(users).unwrap(), opinions.iter().enumerate().map(campaign).collect()).unwrap()
}

#[test]
fn two_seeds_abroad_beat_the_cheapest_districts_at_home() {
    // In each of 200 districts of five, users 0 and 1 together sway three voters, and either alone none. Any three seeds
    // take a district, and the one of users 0 and 1 has a third voter.
    let users = 3 + 200 * 5;
    let swayed = (3..users as u32).filter(|user| (user - 3) % 5 < 3);
    let edges: Vec<(u32, u32)> = swayed.flat_map(|user| [(0, user), (1, user)]).collect();
    let election = election(users, &edges, &[vec![0.4; users], vec![0.6; users]]);
    let districts = Districts::new((0..users).map(|user| ((user + 2) / 5).to_string()));
    let question = Question::new(0).with_districts(districts);
    for &path in Path::USUAL {
        let contest = path.contest(&election, &question);
        let selection = contest.select(&Optimizer::Auto, Budget::Seeds(3)).unwrap();
        assert_eq!(
            (contest.scores(&selection.seeds).unwrap()[0], selection.gain_ceiling),
            (201.0, Some(201.0)),
            "{path:?}"
        );
        assert_eq!(contest.win(&Optimizer::Auto).unwrap().unwrap().seeds.len(), 2, "{path:?}");
    }
}

#[test]
fn a_spoiler_overturns_with_few_seeds_and_not_with_all() {
    // Candidate 1 has 9 votes and candidate 2 has 8. Only one voter of each can be reached, and one of them is enough.
    let of =
        |range: std::ops::Range<usize>| (0..17).map(|user| if range.contains(&user) { 0.8 } else { 0.2 }).collect();
    let election = election(17, &[], &[of(0..0), of(0..9), of(9..17)]);
    let question = Question::new(0).with_only(vec![0, 16]);
    for &path in Path::USUAL {
        let attack = path.contest(&election, &question).unseat(1, &Optimizer::Auto).unwrap().unwrap();
        assert_eq!((attack.seeds, attack.win_floor), (vec![0], Some(1.0)), "{path:?}");
    }
    assert_eq!(Path::Small.contest(&election, &question).unseat(0, &Optimizer::Auto), Err(Error::NoAttack));
}

#[test]
fn seeds_that_fill_the_budget_do_not_hand_the_win_to_a_rival() {
    // User 0 wins us 4 seats. Users 1 and 2 would take district b from candidate 1, but for candidate 2, who has 3 already.
    let first_choices = [1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2];
    let names = ["a", "b", "b", "b", "b", "b", "b", "b", "b", "b", "c", "c", "c", "c"];
    let of = |candidate| first_choices.map(|first| if first == candidate { 0.8 } else { 0.2 }).to_vec();
    let election = election(14, &[], &[of(0), of(1), of(2)]);
    let districts = Districts::new(names).with_seats(vec![4.0, 2.0, 3.0]).unwrap();
    let question = Question::new(0).with_districts(districts).with_only(vec![0, 1, 2, 6, 7]);
    for &path in Path::USUAL {
        let contest = path.contest(&election, &question);
        let seeds = contest.select(&Optimizer::Auto, Budget::Seeds(3)).unwrap().seeds;
        assert_eq!((seeds.len(), winner(&contest.scores(&seeds).unwrap())), (3, Some(0)), "{path:?}: {seeds:?}");
    }
}

#[test]
fn the_least_opinion_is_counted_from_the_seeds_side() {
    let election = election(4, &[], &[vec![0.1, 0.5, 0.9, 0.95], vec![0.5; 4]]);
    for (side, expected) in [(Side::For, vec![2, 3]), (Side::Against, vec![0])] {
        let question = Question::new(0).with_min_opinion(0.9).with_persuasion(Persuasion::default().with_side(side));
        let mut seeds = Contest::new(&election, &question, &Silent)
            .unwrap()
            .select(&Optimizer::Auto, Budget::Seeds(3))
            .unwrap()
            .seeds;
        seeds.sort_unstable();
        assert_eq!(seeds, expected);
    }
    let nobody = Contest::new(&election, &Question::new(0).with_min_opinion(1.0), &Silent).unwrap();
    assert_eq!(nobody.select(&Optimizer::Auto, Budget::Seeds(1)), Err(Error::NobodyWilling(1.0)));
}

#[test]
fn walks_refuse_each_option_by_name() {
    let election = elections::random(2, 10, 2);
    let with = |persuasion| Question::new(0).with_persuasion(persuasion);
    for (question, name) in [
        (with(Persuasion::uniform(0.5)), "`persuasion`"),
        (with(Persuasion::default().with_lever(Lever::Opinion)), "`lever`"),
        (with(Persuasion::default().with_side(Side::Against)), "`oppose`"),
        (Question::new(0).with_districts(Districts::new(["one"; 10])), "`districts`"),
    ] {
        let contest = Contest::new(&election, &question, &Silent).unwrap();
        let refusal = contest.select(&Optimizer::Sketches(Walks::default()), Budget::Seeds(1)).unwrap_err();
        assert!(refusal.to_string().contains(name), "{refusal}");
    }
}
