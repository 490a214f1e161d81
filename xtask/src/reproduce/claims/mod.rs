//! The paper's claims, each as a function of the figures that test it. Each has a test in which it comes out both ways.

pub mod datasets;
pub mod methods;
pub mod parameters;
pub mod times;

use super::findings::said;
use super::verdict::{Check, Outcome, Subject};

/// Two figures are near if they differ by no more than this share of the paper's.
const NEAR: f64 = 0.2;

fn is_near(ours: f64, paper: f64) -> bool {
    (ours - paper).abs() <= NEAR * paper.abs()
}

fn of_methods(text: impl Into<String>, paper: &str, ours: String, outcome: impl Into<Outcome>) -> Check {
    Check { subject: Subject::Methods, text: text.into(), paper: paper.into(), ours, outcome: outcome.into() }
}

fn of_dataset(text: impl Into<String>, paper: &str, ours: String, outcome: impl Into<Outcome>) -> Check {
    Check { subject: Subject::Dataset, ..of_methods(text, paper, ours, outcome) }
}

/// The outcome of a test on the ratio of two gains or scores.
fn by_ratio(part: Option<f64>, whole: Option<f64>, test: impl Fn(f64) -> bool) -> Outcome {
    match part.zip(whole) {
        None => Outcome::Skipped,
        Some((_, 0.0)) => Outcome::Uninformative,
        Some((part, whole)) => test(part / whole).into(),
    }
}

/// The seeds that dm, rw and rs need to win. A method without a count is not named, as "none" would read as no seeds.
fn named_counts(counts: [Option<f64>; 3]) -> String {
    let methods = ["dm", "rw", "rs"].into_iter().zip(counts);
    let named: Vec<String> = methods.filter_map(|(method, count)| Some(format!("{method} {}", said(count?)))).collect();
    if named.is_empty() { "not run".into() } else { named.join(", ") }
}

#[cfg(test)]
#[track_caller]
fn assert_both_ways(borne_out: Check, refuted: Check) {
    assert_eq!((borne_out.outcome, refuted.outcome), (Outcome::For, Outcome::Against), "{}", borne_out.text);
}
