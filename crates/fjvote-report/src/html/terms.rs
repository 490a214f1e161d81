//! The words of a page, defined for a reader who has never used fjvote.

use super::prose;
use crate::markup;

/// A word and what it means.
pub(super) type Term = (String, String);

const STEP: &str = "One round in which people listen to their contacts and adjust their opinions.";

const STUBBORNNESS: &str = "How firmly a person holds on to their first opinion.";

const SCENARIO: &str = "One way to fill in what is not known, such as the opinions of people who did not answer. The vote is \
    held once in each scenario. A typical scenario is one with a middling result.";

const INTERVAL: &str =
    "The range that holds at least nine in ten scenarios. At most one in twenty lies beyond each end.";

const PROVEN: &str =
    "Words such as “at least” and “the best possible” are proven, but only within the model and for the data as given.";

pub(super) fn term(word: &str, meaning: impl Into<String>) -> Term {
    (word.to_owned(), meaning.into())
}

/// The terms that every page about a vote uses.
pub(super) fn of_a_vote(seed: String, (score, meaning): (&str, &str), has_scenarios: bool) -> Vec<Term> {
    let mut terms = vec![term("Seed", seed), term(&format!("Score ({score})"), meaning), term("Step", STEP)];
    if has_scenarios {
        terms.extend([term("Stubbornness", STUBBORNNESS), term("Scenario", SCENARIO)]);
        terms.push(term("In 9 of 10", INTERVAL));
    }
    terms
}

/// For a page that proves something.
pub(super) fn proof() -> Term {
    term("Proof", PROVEN)
}

pub(super) fn list(terms: impl IntoIterator<Item = Term>) -> String {
    let entry = |(word, meaning): Term| format!("<dt>{}</dt><dd>{}</dd>", markup::content(&word), prose(&meaning));
    format!("<dl class=\"small\">{}</dl>", terms.into_iter().map(entry).collect::<String>())
}
