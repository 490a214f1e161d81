//! Adopters and runoffs: the search against brute force, and elections that are worked out on paper.

mod common;

use common::{Brute, Path, elections, on_one_thread};
use fjvote_graph::{Campaign, Election, Influence, Users};
use fjvote_select::{Budget, Error, Optimizer, Persuasion, Question, Side};
use fjvote_voting::Score;

const SIDES: [Side; 2] = [Side::For, Side::Against];

fn question(score: &Score, target: usize, side: Side) -> Question {
    Question::new(target).with_score(score.clone()).with_persuasion(Persuasion::default().with_side(side))
}

#[test]
fn the_search_comes_near_the_best_gain_without_trying_every_set() {
    for (score, side) in
        [Score::Threshold(0.5), Score::Runoff, Score::Irv].iter().flat_map(|score| SIDES.map(|side| (score, side)))
    {
        let mut shares = Vec::new();
        for case in 0..60 {
            let candidates = 3 + case as usize % 3;
            let election = elections::random(case, 20, candidates);
            let question = question(score, case as usize / 3 % candidates, side);
            let brute = Brute::new(&election, &question);
            let (best, contest) = (brute.best_gain(2.0), Path::Medium.contest(&election, &question));
            let seeds = on_one_thread(|| contest.select(&Optimizer::Auto, Budget::Seeds(2))).unwrap().seeds;
            shares.extend((best > 0.0).then(|| brute.gain(&seeds) / best));
        }
        let mean = shares.iter().sum::<f64>() / shares.len() as f64;
        assert!(mean >= 0.98 && shares.len() > 40, "{score} {side:?}: {mean} in {} cases", shares.len());
    }
}

#[test]
fn a_lone_candidate_wins_with_more_than_half_of_the_voters() {
    for (case, side) in (0..40).flat_map(|case| SIDES.map(|side| (case, side))) {
        let election = elections::random(case, 10, 1);
        let mut question =
            question(&Score::Threshold(0.3 + 0.1 * (case % 4) as f64), 0, side).with_only((0..7).collect());
        if case % 5 == 0 {
            question = question.with_voter_weights((0..10).map(|user| f64::from(user % 3)).collect());
        }
        let brute = Brute::new(&election, &question);
        let succeeds = |seeds: &[u32]| brute.wins(seeds) == (side == Side::For);
        let fewest = brute.sets(f64::INFINITY).iter().filter(|set| succeeds(set)).map(Vec::len).min();
        for &path in Path::USUAL {
            let found = on_one_thread(|| path.contest(&election, &question).win(&Optimizer::Auto)).unwrap();
            assert_eq!(found.is_some(), fewest.is_some());
            let Some((found, fewest)) = found.zip(fewest) else { continue };
            assert!(succeeds(&found.seeds) && found.win_floor.unwrap() <= fewest as f64);
            assert!(!path.is_exhaustive() || found.seeds.len() == fewest);
        }
    }
}

/// Nobody influences anybody. Each bloc is so many users who rank the candidates in this order.
fn blocs(blocs: &[(usize, [usize; 3])]) -> Election {
    let rankings: Vec<[usize; 3]> = blocs.iter().flat_map(|&(size, ranking)| vec![ranking; size]).collect();
    let influence = Influence::from_edges(rankings.len(), []).unwrap();
    let campaign = |candidate: usize| {
        let opinion =
            |ranking: &[usize; 3]| 0.8 - 0.3 * ranking.iter().position(|&ranked| ranked == candidate).unwrap() as f64;
        let opinions: Vec<f64> = rankings.iter().map(opinion).collect();
        Campaign::new(candidate.to_string(), influence.clone(), opinions, vec![0.5; rankings.len()]).unwrap()
    };
    Election::new(Users::numbered(rankings.len()).unwrap(), (0..3).map(campaign).collect()).unwrap()
}

#[test]
fn a_budget_is_not_filled_with_seeds_that_lose_the_runoff() {
    // We meet candidate 1 in the final, and win by 11 to 6. Two seeds from its bloc put candidate 2 there, who beats us.
    let election = blocs(&[(6, [1, 2, 0]), (6, [0, 1, 2]), (5, [2, 0, 1])]);
    let question = Question::new(0).with_score(Score::Runoff).with_only(vec![0, 1]);
    for &path in Path::USUAL {
        let contest = path.contest(&election, &question);
        assert_eq!([&[][..], &[0, 1]].map(|seeds| contest.scores(seeds).unwrap()[0]), [11.0, 8.0]);
        let seeds = contest.select(&Optimizer::Auto, Budget::Seeds(2)).unwrap().seeds;
        assert_eq!((seeds.len(), contest.scores(&seeds).unwrap()[0]), (1, 12.0), "{path:?}");
    }
}

#[test]
fn a_candidate_in_the_centre_needs_only_to_reach_the_final() {
    // We are everybody's first or second choice, and come last by 60 votes. Each seed from the second bloc closes two.
    let election = blocs(&[(400, [1, 0, 2]), (330, [2, 0, 1]), (270, [0, 1, 2])]);
    for &path in Path::USUAL {
        let contest = path.contest(&election, &Question::new(0).with_score(Score::Irv));
        let win = contest.win(&Optimizer::Auto).unwrap().unwrap();
        assert_eq!(win.seeds.len(), 30, "{path:?}");
        assert!((2.0..=30.0).contains(&win.win_floor.unwrap()), "{path:?}");
    }
}

#[test]
fn one_who_beats_nobody_head_to_head_cannot_win() {
    let election = blocs(&[(30, [1, 2, 0]), (29, [2, 1, 0]), (28, [0, 1, 2])]);
    let question = |reached: u32| Question::new(0).with_score(Score::Runoff).with_only((0..reached).collect());
    assert_eq!(Path::Medium.contest(&election, &question(15)).win(&Optimizer::Auto), Ok(None));
    let win = Path::Medium.contest(&election, &question(59)).win(&Optimizer::Auto).unwrap().unwrap();
    assert_eq!((win.seeds.len(), win.win_floor), (16, Some(16.0)));
}

#[test]
fn walks_refuse_the_scores_that_are_not_the_papers() {
    let election = elections::random(2, 10, 3);
    for score in [Score::Threshold(0.5), Score::Irv] {
        let contest = Path::Small.contest(&election, &Question::new(0).with_score(score));
        let refusal = contest.select(&Optimizer::RandomWalks(Default::default()), Budget::Seeds(1));
        assert!(matches!(refusal, Err(Error::Unsupported { .. })));
    }
}

#[test]
fn a_weak_opponent_is_kept_in_the_final() {
    // Candidate 1 reaches the final by 10 votes, and candidate 2 would beat us there. We can take 9 votes from the first
    // bloc, and more only if we take as many from the second.
    let election = blocs(&[(100, [1, 2, 0]), (30, [2, 1, 0]), (60, [2, 0, 1]), (120, [0, 1, 2])]);
    for &path in Path::USUAL {
        let contest = path.contest(&election, &Question::new(0).with_score(Score::Runoff));
        let seeds = contest.select(&Optimizer::Auto, Budget::Seeds(40)).unwrap().seeds;
        assert_eq!(contest.scores(&seeds).unwrap()[0], 220.0, "{path:?}");
    }
}
