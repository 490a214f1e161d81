//! One self-contained page for a result. It has no script, and fetches nothing.

mod answer;
mod audit;
mod fit;
mod forces;
mod labels;
mod network;

use fjvote_analysis::{Answer, Comparison, Portrait, Stress};

use crate::format::{escape, number, shortened};
use crate::{Chart, summary};
pub use audit::audit;
pub use fit::fit;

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
    exactly as the model assumes, on exactly this data.";

/// A longer word is no flag, and may be broken to fit a narrow page.
const LONGEST_FLAG: usize = 26;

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
    let sentences = [
        Some(summary::outcome(answer)),
        summary::moves(answer, &portrait.moves),
        summary::quality(answer),
        summary::converts(answer),
    ];
    let body = verdict(&summary::verdict(answer), sentences.into_iter().flatten(), answer.succeeds())
        + &answer::sections(answer, portrait);
    page(&summary::verdict(answer), &(body + &foot(answer::assumptions(answer), provenance)))
}

/// The page for `stress`.
pub fn stress(stress: &Stress, portrait: &Portrait, provenance: &Provenance) -> String {
    let (heading, sentences) = summary::stress_verdict(stress);
    let lead = &stress.lead;
    let width = ((lead.max - lead.min) / 16.0).max(1e-9);
    let width = if lead.values.iter().all(|value| value.fract() == 0.0) { width.ceil() } else { width };
    let mut bins: Vec<(f64, f64)> = (-1..=((lead.max - lead.min) / width).round() as i32 + 1)
        .map(|bin| (lead.min + f64::from(bin) * width, 0.0))
        .collect();
    lead.values.iter().for_each(|value| bins[((value - lead.min) / width).round() as usize + 1].1 += 1.0);
    let mut chart = Chart::histogram("lead over the best rival", "noisy elections");
    chart.add("with the seeds", bins);
    chart.add_mark("a win is right of this", 0.0);
    let body = verdict(&heading, sentences, (stress.win_share > 0.5) != stress.answer.oppose)
        + &grid([
            section("How the lead varies", &chart.to_svg()),
            section(
                "Over all noisy elections",
                &(summary::stress(stress).to_html() + &paragraph("small", &summary::noise(stress))),
            ),
        ])
        + "<h2>Without noise</h2>"
        + &paragraph("", &format!("{} {}", summary::verdict(&stress.answer), summary::outcome(&stress.answer)))
        + &answer::sections(&stress.answer, portrait);
    page(&heading, &(body + &foot(answer::assumptions(&stress.answer), provenance)))
}

/// The page for `compare`.
pub fn comparison(comparison: &Comparison, provenance: &Provenance) -> String {
    let mut methods: Vec<&str> = Vec::new();
    comparison
        .rows
        .iter()
        .for_each(|trial| methods.extend((!methods.contains(&trial.method.as_str())).then_some(trial.method.as_str())));
    let of = |method: &'_ str| comparison.rows.iter().filter(|trial| trial.method == method).collect::<Vec<_>>();
    let one_budget = comparison.rows.windows(2).all(|pair| pair[0].k == pair[1].k);
    let new =
        |y: &str| if one_budget { Chart::bars("", "methods", y, [""]) } else { Chart::lines("", "seeds or budget", y) };
    let (mut gains, mut times) = (new("gain").with_zero(), new("seconds (log scale)").with_log_y());
    for method in methods {
        let x = |k: f64| if one_budget { 0.0 } else { k };
        gains.add(method, of(method).iter().filter_map(|trial| Some((x(trial.k), trial.gain?))));
        times.add(method, of(method).iter().filter_map(|trial| Some((x(trial.k), trial.seconds?))));
    }
    let heading = summary::comparison_verdict(comparison);
    let body = verdict(&heading, [summary::comparison_heading(comparison)], true)
        + &grid([
            section("What each method's seeds gain", &gains.to_svg()),
            section("How long each takes", &times.to_svg()),
        ])
        + &section("Every trial", &summary::comparison(comparison).to_html());
    let vote = format!(
        "The vote is held after {} steps, and every method's seeds are scored exactly.",
        number(comparison.horizon as f64)
    );
    page(
        &heading,
        &(body
            + &foot(
                [summary::seed_meaning(comparison.persuasion, comparison.lever, "the campaign's side"), vote]
                    .into_iter()
                    .chain(comparison.notes.iter().cloned())
                    .collect(),
                provenance,
            )),
    )
}

/// The verdict, the standings and the first seeds as a fragment without styles, for a notebook.
pub fn brief(answer: &Answer) -> String {
    let sentences =
        [Some(summary::outcome(answer)), summary::quality(answer)].into_iter().flatten().collect::<Vec<_>>().join(" ");
    let seeds = if answer.seeds.is_empty() { String::new() } else { summary::seeds(answer, 10).to_html() };
    format!(
        "<p><b>{}</b> {}</p>{}{seeds}",
        escape(&summary::verdict(answer)),
        escape(&sentences),
        summary::standings(answer, 8).to_html()
    )
}

/// The text as HTML, in which no flag is broken at its hyphens.
fn prose(text: &str) -> String {
    let word = |word: &str| {
        let is_flag = word.trim_start_matches('(').starts_with('-') && word.len() <= LONGEST_FLAG;
        if is_flag { format!("<span class=\"flag\">{}</span>", escape(word)) } else { escape(word) }
    };
    text.split(' ').map(word).collect::<Vec<_>>().join(" ")
}

fn paragraph(class: &str, text: &str) -> String {
    format!("<p class=\"{class}\">{}</p>", prose(&shortened(text, 2000)))
}

fn section(heading: &str, content: &str) -> String {
    format!("<section><h2>{}</h2>{content}</section>", escape(heading))
}

fn grid(sections: impl IntoIterator<Item = String>) -> String {
    format!("<div class=\"figures\">{}</div>", sections.into_iter().collect::<String>())
}

fn verdict(heading: &str, sentences: impl IntoIterator<Item = String>, good: bool) -> String {
    let sentences: String = sentences.into_iter().map(|sentence| paragraph("", &sentence)).collect();
    format!(
        "<header class=\"verdict{}\"><h1>{}</h1>{sentences}{}</header>",
        if good { " wins" } else { "" },
        escape(heading),
        paragraph("small", DISCLAIMER)
    )
}

fn foot(assumptions: Vec<String>, provenance: &Provenance) -> String {
    let model = "At each step, each person blends their first opinion with the opinions of those they listen to (the \
        Friedkin-Johnsen model).";
    let origin = Some(format!("The data: {}.", provenance.origin)).filter(|_| !provenance.origin.is_empty());
    let items = [model.to_owned()].into_iter().chain(origin).chain(assumptions).take(100);
    let items: String = items.map(|item| format!("<li>{}</li>", prose(&shortened(&item, 1000)))).collect();
    let made = paragraph("small", &format!("Made by fjvote {} with:", env!("CARGO_PKG_VERSION")));
    section(
        "Assumptions",
        &format!("<ul>{items}</ul>{made}<pre>{}</pre>", prose(&shortened(&provenance.command, 4000))),
    )
}
