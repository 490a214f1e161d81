//! The paths that large graphs take, run on graphs small enough to check them exactly.

use fjvote_graph::{Election, Silent};
use fjvote_voting::Score;

use super::{Batch, ceiling, cumulative, rank, renewal};
use crate::bounds::GainBounds;
use crate::judge::{Goal, Judge};
use crate::{Contest, Question, exact, exhaustive};

#[path = "../../tests/common/elections.rs"]
mod elections;

fn question(election: &Election, case: u64, score: Score) -> Question {
    let users = election.users().len();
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

fn score(judge: &Judge, seeds: &[u32]) -> f64 {
    judge.score(&judge.set(seeds).unwrap())
}

#[test]
fn one_round_without_a_threshold_is_exact_greedy() {
    for case in 0..40 {
        let election = elections::random(2 * case, 40, 2);
        let question = Question::new(0).with_score(Score::Cumulative).with_horizon([0, 1, 4, 12][case as usize % 4]);
        let contest = Contest::new(&election, &question, &Silent).unwrap();
        let judge = Judge::new(&contest, Goal::Score);
        // With no budget no tail is negligible, so the walks are followed to the horizon.
        let bounds = GainBounds::new(&judge, &contest.base, 0.0, true).unwrap();
        let (seeds, expected) =
            renewal::extend(&judge, &contest.base, &bounds, Batch::all(6.0, 0.0), Some(0.0)).unwrap();
        assert!((score(&judge, &seeds) - score(&judge, &[]) - expected).abs() < 1e-4, "case {case}");
        assert!(
            (score(&judge, &seeds) - score(&judge, &exact::select(&judge, 6.0).unwrap().seeds)).abs() < 1e-4,
            "case {case}"
        );
    }
}

#[test]
fn rounds_come_near_the_optimum_and_their_ceilings_are_above_it() {
    let scores = [Score::Cumulative, Score::Plurality, Score::Approval(2), Score::Borda, Score::Copeland];
    for rule in scores {
        let (mut found, mut possible) = (0.0, 0.0);
        for case in 0..60 {
            let election = elections::random(case, 22, 3);
            let contest = Contest::new(&election, &question(&election, case, rule.clone()), &Silent).unwrap();
            let judge = Judge::new(&contest, Goal::Score);
            let best = score(&judge, &exhaustive::best_set(&judge, 3.0).unwrap().unwrap());
            let (seeds, ceiling) = if judge.is_linear() {
                cumulative::in_rounds(&judge, 3.0).map(|found| (found.seeds, found.ceiling.unwrap())).unwrap()
            } else {
                let state = rank::select(&judge, &contest.base, 3.0).unwrap();
                (state.seeds.clone(), ceiling::of_rank_score(&judge, &contest.base, &state, 3.0).unwrap())
            };
            assert!(contest.total_cost(&seeds) <= 3.0 + 1e-9);
            assert!(ceiling >= best - 1e-9, "{rule}, case {case}: ceiling {ceiling} is below {best}");
            found += score(&judge, &seeds) - score(&judge, &[]);
            possible += best - score(&judge, &[]);
        }
        assert!(found >= 0.97 * possible, "{rule}: {found} of {possible}");
    }
}
