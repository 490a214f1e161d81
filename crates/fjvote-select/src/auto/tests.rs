//! What cannot be seen through the public interface.

use fjvote_graph::Silent;
use fjvote_voting::Score;

use crate::auto::batch::Batch;
use crate::auto::renewal::{Listing, Round};
use crate::contest::Contest;
use crate::elections;
use crate::objective::criterion::Criterion;
use crate::objective::goal::Goal;
use crate::proof::linear::{GainBounds, Visits};
use crate::question::Question;
use crate::search::greedy;

#[test]
fn one_round_without_a_cutoff_is_exact_greedy() {
    for case in 0..80 {
        let election = elections::random(2 * case, 40, 2);
        let question = Question::new(0).with_score(Score::Cumulative).with_horizon([0, 1, 4, 12][case as usize % 4]);
        let question = if case < 40 { question } else { question.with_persuasion(elections::persuasion(case / 2, 40)) };
        let contest = Contest::new(&election, &question, &Silent).unwrap();
        let problem = contest.problem();
        let criterion = Criterion::new(problem, Goal::Gain);
        let score = |seeds: &[u32]| criterion.standing_of(seeds).unwrap().value();
        // With no budget no tail is negligible, so the walks are followed to the horizon.
        let bounds =
            GainBounds::new(problem, problem.model.voter_weights(), problem.baseline, 0.0, Visits::Recorded).unwrap();
        let mut round = Round::new(&bounds, Batch::all(6.0, 0.0), Listing::ByBound);
        round.cutoff = 0.0;
        let extended = round.run().unwrap();
        assert!((score(&extended.seeds) - score(&[]) - extended.gain).abs() < 1e-4, "case {case}");
        let exact = greedy::select(&criterion, 6.0).unwrap().seeds;
        assert!((score(&extended.seeds) - score(&exact)).abs() < 1e-4, "case {case}");
    }
}
