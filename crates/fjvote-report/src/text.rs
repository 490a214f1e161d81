//! Results as text for a terminal.

use fjvote_analysis::{Answer, Audit, Comparison, Uncertainty};
use fjvote_fit::Fit;

use crate::districts::{self, Listing};
use crate::format::{counted, named, named_ids, percent};
use crate::{audit, comparison, fit, printable, reply, rounds, scenarios, summary};

const CANDIDATES_SHOWN: usize = 8;
const GROUPS_SHOWN: usize = 15;
const SEEDS_SHOWN: usize = 25;
const CLOSEST_SHOWN: usize = 5;
const ATTACKS_SHOWN: usize = 12;
const SEEDS_OF_AN_ATTACK: usize = 3;

/// A list of more than `SEEDS_SHOWN` is cut to this many, so that it is never cut for the sake of one or two.
const SEEDS_OF_A_LONG_LIST: usize = 20;

/// Paragraphs, with an empty line between them.
#[derive(Default)]
struct Text(Vec<String>);

impl Text {
    fn lines(&mut self, lines: impl IntoIterator<Item = String>) {
        self.0.push(lines.into_iter().map(|line| printable(&line).into_owned() + "\n").collect());
    }

    fn table(&mut self, table: &crate::Table) {
        self.0.push(table.to_text());
    }

    fn listings(&mut self, listings: impl IntoIterator<Item = Listing>) {
        for Listing { heading, table } in listings {
            self.lines([heading + ":"]);
            self.table(&table);
        }
    }

    fn finish(mut self) -> String {
        self.0.retain(|paragraph| !paragraph.is_empty());
        self.0.join("\n")
    }
}

/// The verdict, the standings, the seeds, and how good the answer is proven to be.
pub fn answer(answer: &Answer) -> String {
    let mut text = Text::default();
    text.lines(
        [summary::verdict(answer)]
            .into_iter()
            .chain(summary::result(answer))
            .chain(answer.moves.as_deref().and_then(|moves| summary::moves(answer, moves)))
            .chain(reply::result(answer)),
    );
    text.table(&summary::standings(answer, CANDIDATES_SHOWN));
    text.listings(rounds::of_answer(answer));
    text.listings(districts::listings(answer, GROUPS_SHOWN, CLOSEST_SHOWN));
    if let Some(name) = &answer.group_by {
        text.lines([format!("{} by {name}:", named(&answer.target))]);
        text.table(&summary::groups(answer, GROUPS_SHOWN));
    }
    if !answer.seeds.is_empty() {
        let shown = if answer.seeds.len() > SEEDS_SHOWN { SEEDS_OF_A_LONG_LIST } else { SEEDS_SHOWN };
        text.table(&summary::seeds(answer, shown));
        let more = answer.seeds.len().saturating_sub(shown);
        let more = (more > 0).then(|| format!("And {}: --seeds-out or --json lists all.", counted(more, "more seed")));
        let sparse = answer.added.contains(&None).then(|| {
            let measured = if answer.curve.len() > 2 { "at some counts" } else { "only for all the seeds together" };
            let cause = if answer.scenarios.is_some() { "There are many scenarios" } else { "The network is large" };
            format!("{cause}, so the gain was measured {measured}; --explain measures each seed.")
        });
        text.lines(more.into_iter().chain(sparse));
    }
    text.lines(answer.reply.iter().map(|replied| reply::recruits(replied, SEEDS_SHOWN)));
    text.lines(summary::converts(answer).or_else(|| unusual_seeds(answer)).into_iter().chain(summary::advice(answer)));
    text.lines(summary::details(answer));
    text.lines(summary::quality(answer));
    text.finish()
}

/// What a seed is, unless it is the paper's.
fn unusual_seeds(answer: &Answer) -> Option<String> {
    let is_unusual = !answer.has_firm_seeds() && !answer.seeds.is_empty();
    is_unusual.then(|| summary::meaning_of_seeds(answer))
}

/// Methods by budget, with exact score, gain and time.
pub fn comparison(result: &Comparison) -> String {
    let mut text = Text::default();
    text.lines([comparison::verdict(result)].into_iter().chain(comparison::sentences(result)));
    text.table(&comparison::trials(result));
    text.lines(result.scenarios.iter().flat_map(|uncertainty| scenarios::assumptions(uncertainty, result.users)));
    text.finish()
}

/// Who wins, how few could overturn that, and each attack.
pub fn audit(result: &Audit) -> String {
    let mut text = Text::default();
    text.lines(
        [audit::verdict(result)].into_iter().chain(audit::sentences(result)).chain(audit::unusual_seeds(result)),
    );
    text.table(&audit::standings(result, CANDIDATES_SHOWN));
    text.listings(rounds::of_audit(result));
    for (heading, exposure) in audit::exposures(result) {
        text.lines([format!("{heading}:")]);
        text.table(&audit::attacks(result, exposure, ATTACKS_SHOWN, SEEDS_OF_AN_ATTACK));
    }
    if !result.protected.is_empty() {
        text.lines([format!("Protected: {}.", named_ids(&result.protected, SEEDS_SHOWN))]);
    }
    text.lines(result.scenarios.iter().flat_map(|uncertainty| scenarios::assumptions(uncertainty, result.users)));
    text.finish()
}

/// One line on a simulation's scenarios. `candidate` is the one whose chance of winning they give.
#[doc(hidden)]
pub fn simulation(candidate: &str, uncertainty: &Uncertainty, users: usize) -> String {
    let range = uncertainty.after.get(candidate).map(scenarios::range).unwrap_or_default();
    format!(
        "{} They are means over {}. {} wins {} of those, and in 9 of 10 its score is from {range}",
        scenarios::unknowns(uncertainty, users),
        counted(uncertainty.tested, "scenario"),
        named(candidate),
        percent(uncertainty.win_chance)
    )
}

/// Whether the model suits the data, what was fitted, and how to use it.
pub fn fit(result: &Fit) -> String {
    let mut text = Text::default();
    text.lines([fit::verdict(result)].into_iter().chain(fit::sentences(result)));
    text.table(&fit::candidates(result, CANDIDATES_SHOWN));
    text.lines(fit::usage(result));
    text.finish()
}
