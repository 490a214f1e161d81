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
