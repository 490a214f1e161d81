//! One self-contained page for a result. It has no script, and fetches nothing.

mod answer;
mod audit;
mod comparison;
mod fit;
mod forces;
mod labels;
mod network;
mod scenarios;
mod terms;

use fjvote_analysis::{Answer, Portrait};

use crate::districts::Listing;
use crate::format::escape;
use crate::shorten::shortened;
use crate::{markup, reply, rounds, summary};
pub use audit::audit;
pub use comparison::comparison;
pub use fit::fit;
use terms::Term;

/// What made a result, for the foot of its page.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Provenance {
    /// The command or the call.
    pub command: String,
    /// Where the data comes from, if that is known.
    pub origin: String,
}

const DISCLAIMER: &str = "These are a model's results, not a forecast. They show what would follow if opinions spread \
    exactly as the model assumes. On the public data that we tested, the model predicted real opinions no better than \
    simpler rules did.";

/// A longer word is no flag, and may be broken to fit a narrow page.
const LONGEST_FLAG: usize = 26;

/// Text can hold a user's names and notes, so it is cut to so many columns, which keeps the page small.
const LONGEST_PARAGRAPH: usize = 2000;
const LONGEST_ASSUMPTION: usize = 1000;
const LONGEST_COMMAND: usize = 4000;
const ASSUMPTIONS_SHOWN: usize = 100;

const CANDIDATES_IN_BRIEF: usize = 8;
const SEEDS_IN_BRIEF: usize = 10;

/// A whole page in fjvote's style. `body` is HTML, in which the caller has [escaped](crate::escape) all text.
pub fn page(title: &str, body: &str) -> String {
    format!(
        "<!doctype html>\n<html lang=\"en\"><head><meta charset=\"utf-8\"><meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\
         <title>{}</title><style>{}</style></head><body>{body}</body></html>\n",
        escape(title),
        include_str!("style.css")
    )
}

/// The page for `select`, `win` or `score`.
pub fn answer(answer: &Answer, portrait: &Portrait, provenance: &Provenance) -> String {
    // With scenarios the portrait is of one alone, and the head of the page is about them all.
    let moves = if answer.scenarios.is_some() { answer.moves.as_deref() } else { Some(&portrait.moves[..]) };
    let own = answer::own_votes(answer, portrait);
    let moves = moves.and_then(|moves| summary::moves(answer, moves));
    let more = [moves, own, summary::converts(answer), summary::quality(answer)];
    let sentences = summary::result(answer).into_iter().chain(more.into_iter().flatten()).chain(reply::result(answer));
    let terms = answer::head_terms(answer);
    let body =
        verdict(&summary::verdict(answer), sentences, terms, answer.succeeds()) + &answer::sections(answer, portrait);
    page(&summary::verdict(answer), &(body + &foot(answer::assumptions(answer), provenance)))
}

/// The verdict, the standings and the first seeds as a fragment without styles, for a notebook.
pub fn brief(answer: &Answer) -> String {
    let sentences = summary::result(answer)
        .into_iter()
        .chain(summary::quality(answer))
        .chain(reply::result(answer))
        .collect::<Vec<_>>()
        .join(" ");
    let seeds = if answer.seeds.is_empty() { String::new() } else { summary::seeds(answer, SEEDS_IN_BRIEF).to_html() };
    let titled = |Listing { heading, table }| format!("<p>{}</p>{}", markup::content(&heading), table.to_html());
    let rounds: String = rounds::of_answer(answer).into_iter().map(titled).collect();
    let recruits = answer.reply.as_ref().map(|replied| reply::recruits(replied, SEEDS_IN_BRIEF));
    let recruits = recruits.map(|text| format!("<p>{}</p>", markup::content(&text))).unwrap_or_default();
    format!(
        "<p><b>{}</b> {}</p>{}{rounds}{seeds}{recruits}",
        markup::content(&summary::verdict(answer)),
        markup::content(&sentences),
        summary::standings(answer, CANDIDATES_IN_BRIEF).to_html()
    )
}

/// The text as HTML, in which no flag is broken at its hyphens.
fn prose(text: &str) -> String {
    let word = |word: &str| {
        let is_flag = word.trim_start_matches('(').starts_with('-') && word.len() <= LONGEST_FLAG;
        if is_flag { format!("<span class=\"flag\">{}</span>", escape(word)) } else { escape(word) }
    };
    let words: Vec<String> = text.split(' ').map(word).collect();
    markup::with_directions_apart(&words.join(" "))
}

fn paragraph(class: &str, text: &str) -> String {
    format!("<p class=\"{class}\">{}</p>", prose(&shortened(text, LONGEST_PARAGRAPH)))
}

/// The heading is text, and the content is HTML.
fn section(heading: &str, content: &str) -> String {
    format!("<section><h2>{}</h2>{content}</section>", markup::content(heading))
}

fn listing(Listing { heading, table }: Listing) -> String {
    section(&heading, &table.to_html())
}

fn grid(sections: impl IntoIterator<Item = String>) -> String {
    format!("<div class=\"figures\">{}</div>", sections.into_iter().collect::<String>())
}

/// The head of a page, with the terms that it uses. It has the colour of a win if the news is `good`.
fn verdict(heading: &str, sentences: impl IntoIterator<Item = String>, terms: Vec<Term>, good: bool) -> String {
    let sentences: String = sentences.into_iter().map(|sentence| paragraph("", &sentence)).collect();
    format!(
        "<header class=\"verdict{}\"><h1>{}</h1>{sentences}{}{}</header>",
        if good { " wins" } else { "" },
        markup::content(heading),
        paragraph("caution", DISCLAIMER),
        terms::list(terms)
    )
}

fn foot(assumptions: Vec<String>, provenance: &Provenance) -> String {
    let model = "At each step, each person blends their first opinion with the opinions of those they listen to. The share \
        that goes to the first opinion is the person's stubbornness. This is the Friedkin-Johnsen model.";
    let origin = Some(format!("The data: {}.", provenance.origin)).filter(|_| !provenance.origin.is_empty());
    let items = [model.to_owned()].into_iter().chain(origin).chain(assumptions).take(ASSUMPTIONS_SHOWN);
    let items: String =
        items.map(|item| format!("<li>{}</li>", prose(&shortened(&item, LONGEST_ASSUMPTION)))).collect();
    let made = paragraph("small", &format!("Made by fjvote {} with:", env!("CARGO_PKG_VERSION")));
    let command = prose(&shortened(&provenance.command, LONGEST_COMMAND));
    section("Assumptions", &format!("<ul>{items}</ul>{made}<pre>{command}</pre>"))
}
