//! Each score on ballots that were counted on paper.

use fjvote_voting::{Error, Rule, Score, winner};

const TIED: [[f64; 4]; 3] = [[0.9, 0.8, 0.1, 0.3], [0.9, 0.2, 0.7, 0.6], [0.1, 0.5, 0.7, 0.2]];

fn check(score: &str, weights: Option<&[f64]>, expected: [f64; 3]) {
    let parsed: Score = score.parse().unwrap();
    assert_eq!(parsed.to_string(), score);
    let found = Rule::new(parsed).tally(&TIED, weights).unwrap();
    assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-12), "{score}: {found:?}");
}

#[test]
fn a_tie_takes_the_worse_rank() {
    check("cumulative", None, [2.1, 2.4, 1.5]);
    check("plurality", None, [1.0, 1.0, 0.0]);
    check("approval:2", None, [3.0, 3.0, 2.0]);
    check("approval:7", None, [4.0, 4.0, 4.0]);
    check("positional:1,0.25", None, [1.5, 1.5, 0.5]);
    check("borda", None, [2.0, 2.0, 1.0]);
    check("copeland", None, [1.0, 2.0, 0.0]);
}

#[test]
fn voters_count_by_weight() {
    let weights = [0.0, 5.0, 1.0, 2.0];
    check("plurality", Some(&weights), [5.0, 2.0, 0.0]);
    check("copeland", Some(&weights), [2.0, 0.0, 1.0]);
    check("cumulative", Some(&weights), [4.7, 2.9, 3.6]);
}

#[test]
fn the_tolerance_decides_what_a_lead_is() {
    let opinions = [[0.1 + 0.2], [0.3]];
    assert_eq!(Rule::default().tally(&opinions, None).unwrap(), [0.0, 0.0]);
    assert_eq!(Rule::default().with_tie_tolerance(0.0).tally(&opinions, None).unwrap(), [1.0, 0.0]);
}

#[test]
fn a_win_is_strict() {
    assert_eq!([winner(&[2.0, 2.0, 1.0]), winner(&[1.0, 2.0]), winner(&[0.1 + 0.2, 0.3])], [None, Some(1), None]);
}

#[test]
fn bad_rules_are_refused() {
    for text in ["approval", "approval:0", "positional:0.5,1", "positional:2", "positional:nan", "borda:2", "x"] {
        assert!(text.parse::<Score>().is_err(), "{text}");
    }
    assert_eq!(Rule::default().tally(&[[0.5]], None), Err(Error::NoRival(Score::Plurality)));
    assert_eq!(Rule::default().tally(&[vec![0.5], vec![]], None), Err(Error::Ragged));
}

#[test]
fn ranks_are_counted_for_a_candidate_that_exists() {
    assert_eq!(Rule::default().rank_counts(&TIED, None, 0), Ok(vec![1.0, 2.0, 1.0]));
    let unknown = Error::UnknownCandidate { candidate: 3, candidates: 3 };
    assert_eq!(Rule::default().rank_counts(&TIED, None, 3), Err(unknown));
}

#[test]
fn an_unknown_score_is_answered_with_the_choices() {
    let message = "best".parse::<Score>().unwrap_err().to_string();
    assert!(message.contains("use cumulative, plurality, approval:P, positional:W1,W2,..., borda"), "{message}");
}

#[test]
fn a_sum_over_many_blocks_is_the_same_on_any_number_of_threads() {
    let opinions: Vec<f64> = (0..50_000).map(|user| f64::from(user).sin().abs()).collect();
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| Rule::new(Score::Cumulative).tally(&[&opinions], None).unwrap()[0])
    });
    assert_eq!(one, three);
    assert!((one - opinions.iter().sum::<f64>()).abs() < 1e-8);
}

/// Each bloc is so many users with these opinions.
fn of_blocs<const N: usize>(blocs: &[(usize, [f64; N])]) -> Vec<Vec<f64>> {
    (0..N)
        .map(|candidate| blocs.iter().flat_map(|(size, opinions)| vec![opinions[candidate]; *size]).collect())
        .collect()
}

fn rounds(score: Score, opinions: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let rounds = Rule::new(score).rounds(opinions, None).unwrap().unwrap();
    rounds.iter().map(|votes| votes.iter().map(|votes| votes.unwrap_or(-1.0)).collect()).collect()
}

#[test]
fn plurality_the_runoff_and_the_instant_runoff_can_each_have_another_winner() {
    let opinions = of_blocs(&[
        (8, [0.9, 0.2, 0.3, 0.1]),
        (6, [0.1, 0.9, 0.5, 0.2]),
        (5, [0.1, 0.5, 0.9, 0.2]),
        (2, [0.1, 0.2, 0.5, 0.9]),
    ]);
    let tally = |score| Rule::new(score).tally(&opinions, None).unwrap();
    assert_eq!(tally(Score::Plurality), [8.0, 6.0, 5.0, 2.0]);
    assert_eq!(tally(Score::Runoff), [8.0, 13.0, 5.0, 2.0]);
    assert_eq!(tally(Score::Irv), [8.0, 6.0, 13.0, 2.0]);
    assert_eq!(rounds(Score::Irv, &opinions)[1], [8.0, 6.0, 7.0, -1.0]);
}

#[test]
fn a_user_whose_best_are_tied_votes_once_one_of_them_is_out() {
    let opinions = of_blocs(&[(4, [0.9, 0.1, 0.1]), (3, [0.1, 0.9, 0.1]), (2, [0.1, 0.8, 0.8]), (1, [0.1, 0.1, 0.9])]);
    assert_eq!(rounds(Score::Runoff, &opinions), [[4.0, 3.0, 1.0], [4.0, 5.0, -1.0]]);
}

#[test]
fn those_who_are_level_are_separated_by_the_round_before_and_then_by_their_order() {
    // Candidates 1 and 2 are level in the second round, and candidate 1 had fewer in the first.
    let opinions = of_blocs(&[
        (5, [0.9, 0.2, 0.3, 0.1]),
        (2, [0.1, 0.9, 0.5, 0.2]),
        (3, [0.1, 0.5, 0.9, 0.2]),
        (1, [0.1, 0.5, 0.2, 0.9]),
    ]);
    assert_eq!(rounds(Score::Irv, &opinions)[1..], [[5.0, 3.0, 3.0, -1.0], [5.0, -1.0, 6.0, -1.0]]);
    let opinions = of_blocs(&[(2, [0.9, 0.2, 0.1]), (2, [0.1, 0.9, 0.5]), (2, [0.5, 0.1, 0.9])]);
    for score in [Score::Runoff, Score::Irv] {
        assert_eq!(rounds(score, &opinions)[1], [4.0, 2.0, -1.0]);
    }
}

#[test]
fn a_level_final_has_no_winner() {
    let opinions = of_blocs(&[(3, [0.9, 0.2, 0.1]), (2, [0.1, 0.9, 0.5]), (1, [0.1, 0.5, 0.9])]);
    assert_eq!(fjvote_voting::winner(&Rule::new(Score::Irv).tally(&opinions, None).unwrap()), None);
}

#[test]
fn an_adopter_is_above_the_threshold_and_not_at_it() {
    let rule = Rule::new("threshold:0.5".parse().unwrap());
    assert_eq!(rule.tally(&[[0.5, 0.5 + 1e-12, 0.6, 1.0]], Some(&[1.0, 1.0, 2.0, 3.0])).unwrap(), [5.0]);
    assert!(["threshold", "threshold:1", "threshold:50%", "irv:2"].iter().all(|name| name.parse::<Score>().is_err()));
}
