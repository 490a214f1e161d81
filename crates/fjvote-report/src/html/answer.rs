//! The sections of an answer's page.

use fjvote_analysis::{Answer, OwnVotes, Portrait};

use super::terms::{self, Term, term};
use super::{grid, listing, network, paragraph, scenarios, section};
use crate::districts;
use crate::format::{capitalized, change, counted, escape, named, number, result_name, spending};
use crate::shorten::shortened;
use crate::summary::{self, Ranked};
use crate::{Chart, palette, reply, rounds};

const CANDIDATES_SHOWN: usize = 8;
const CANDIDATES_DRAWN: usize = 4;
const GROUPS_SHOWN: usize = 40;
const CLOSEST_SHOWN: usize = 10;

/// So many seeds are listed in the open. Of more, only the first few are, and a longer list unfolds under them.
const SEEDS_OPEN: usize = 25;
const SEEDS_ABOVE_THE_FOLD: usize = 10;
const SEEDS_SHOWN: usize = 500;

/// The longest bar's percentage of its row, which leaves room for its figure.
const LONGEST_BAR: f64 = 72.0;

/// A curve of more points than this is thinned.
const POINTS_DRAWN: usize = 200;

/// A ceiling of more than this many times the gain is explained, so that it is not taken for a gain that was missed.
const DISTANT_CEILING: f64 = 1.05;

const TYPICAL: &str = "A typical scenario is the middle one, when the scenarios are put in order of the seeds' effect.";

pub(super) fn sections(answer: &Answer, portrait: &Portrait) -> String {
    let seeded = !answer.seeds.is_empty();
    let spread = answer.scenarios.iter().flat_map(|uncertainty| scenarios::of_answer(answer, uncertainty));
    // The portrait is of one scenario.
    let of_one = if answer.scenarios.is_some() { ", in a typical scenario" } else { "" };
    let charts = [
        Some(section(if seeded { "Standings before and after" } else { "Standings" }, &standings(answer))),
        seeded.then(|| section("What more seeds bring", &gains(answer))),
        Some(section(&format!("Scores over time{of_one}"), &course(answer, portrait))),
        (answer.after.iter().len() > 1)
            .then(|| section(&format!("How close people are to switching{of_one}"), &margins(answer, portrait))),
    ];
    let groups = answer.group_by.as_ref().map(|name| {
        section(&format!("{} by {name}", named(&answer.target)), &summary::groups(answer, GROUPS_SHOWN).to_html())
    });
    let whole = portrait.users.len() == answer.users;
    let caption = match (whole, seeded) {
        (true, _) => "Each dot is a person, joined to those they listen to most.".to_owned(),
        (false, true) => {
            format!("The first seeds and a sample of their listeners, out of {}.", counted(answer.users, "user"))
        }
        (false, false) => {
            format!("The most heard users and a sample of their listeners, out of {}.", counted(answer.users, "user"))
        }
    };
    let unnamed = match answer.seeds.len() {
        0..=network::LABELLED_SEEDS => String::new(),
        _ => format!(" Only the first {} seeds are named.", network::LABELLED_SEEDS),
    };
    let caption = paragraph("small", &format!("{caption}{unnamed} Point at a dot to see who it is."));
    let picture = network::draw(portrait, &answer.target, answer.oppose) + &caption;
    let around = if whole || !seeded { "The network" } else { "Around the seeds" };
    let picture = section(&format!("{around}{of_one}"), &picture);
    let seeds = if seeded { section("The seeds", &seeds(answer)) } else { String::new() };
    let districts: String = districts::listings(answer, GROUPS_SHOWN, CLOSEST_SHOWN).into_iter().map(listing).collect();
    let replied = answer.reply.as_ref().map(|replied| {
        let recruits = paragraph("", &reply::recruits(replied, SEEDS_SHOWN));
        let scope = paragraph("small", "The table of seeds and the charts below show the election before the reply.");
        section("The reply", &(summary::standings(answer, CANDIDATES_SHOWN).to_html() + &recruits + &scope))
    });
    let typical = answer.scenarios.as_ref().map(|_| paragraph("small", TYPICAL));
    let charts = charts.into_iter().flatten().chain([picture]);
    replied.unwrap_or_default()
        + &seeds
        + &grid(rounds::of_answer(answer).into_iter().map(listing).chain(spread).chain(charts))
        + &typical.unwrap_or_default()
        + &districts
        + &groups.unwrap_or_default()
}

/// The words of the box at the top.
pub(super) fn head_terms(answer: &Answer) -> Vec<Term> {
    let score = (&answer.score[..], answer.score_meaning);
    let mut terms = terms::of_a_vote(summary::meaning_of_seeds(answer), score, answer.scenarios.is_some());
    let verb = if answer.oppose { "lower" } else { "raise" };
    let meaning = format!("How much the seeds {verb} the {} of {}.", result_name(answer), named(&answer.target));
    terms.extend((!answer.seeds.is_empty()).then(|| term(&capitalized(change(answer.oppose)), meaning)));
    terms.extend((summary::quality(answer).is_some() || answer.can_win == Some(false)).then(terms::proof));
    terms
}

/// How much of the gain is the seeds' own votes, which need no influence and so do not rest on the model.
pub(super) fn own_votes(answer: &Answer, portrait: &Portrait) -> Option<String> {
    let OwnVotes { own, all, are_first_choices } = portrait.own_votes.filter(|votes| votes.all > 0.0)?;
    let whole = match (are_first_choices, answer.oppose) {
        (true, false) => format!("the {} first choices won", number(all)),
        (true, true) => format!("the {} first choices lost", number(all)),
        (false, oppose) => format!("the {} of {}", change(oppose), number(all)),
    };
    let start = if answer.scenarios.is_some() { "In a typical scenario, the" } else { "The" };
    let rest = if own < all { " The rest comes from people whom they influence." } else { "" };
    Some(format!("{start} seeds' own votes make up {} of {whole}.{rest}", number(own)))
}

fn unit(answer: &Answer) -> &'static str {
    if answer.districts.is_empty() { "score" } else { "seats" }
}

/// A candidate's colour in every chart.
fn colour(answer: &Answer, candidate: &str) -> &'static str {
    let rivals = summary::ranked(answer, CANDIDATES_SHOWN).into_iter().map(|row| row.name);
    let position = rivals.filter(|&name| name != answer.target).position(|name| name == candidate);
    position.map_or(palette::TARGET, palette::of_rival)
}

fn standings(answer: &Answer) -> String {
    let rows = summary::ranked(answer, CANDIDATES_SHOWN);
    let seeded = !answer.seeds.is_empty();
    // It stays above 0, since every score may be 0.
    let top = rows.iter().map(|row| row.before.max(row.after)).fold(1e-300, f64::max);
    let bar = |colour: &str, score: f64| {
        let style = format!("width:{:.1}%;background:{colour}", LONGEST_BAR * score / top);
        format!("<div class=\"bar\"><i style=\"{style}\"></i>{}</div>", number(score))
    };
    let row = |&Ranked { name, before, after }: &Ranked| {
        let class = if name == answer.target { " class=\"target\"" } else { "" };
        format!(
            "<div{class}>{}</div><div{class}>{}{}</div>",
            escape(&shortened(name, 80)),
            if seeded { bar(palette::WITHOUT_SEEDS, before) } else { String::new() },
            bar(colour(answer, name), after)
        )
    };
    let meaning = match answer.districts.len() {
        0 => answer.score_meaning.to_owned(),
        count => format!(
            "Seats in {}, each of which goes to the highest {} score there.",
            counted(count, "district"),
            answer.score
        ),
    };
    let key = if seeded { "Grey is without the seeds, and a candidate's own colour with them." } else { "" };
    let more = Some(answer.after.iter().len() - rows.len())
        .filter(|&more| more > 0)
        .map(|more| paragraph("small", &format!("And {}.", counted(more, "more candidate"))));
    format!(
        "<p class=\"small\">{} {key}</p><div class=\"bars\">{}</div>{}",
        escape(&meaning),
        rows.iter().map(row).collect::<String>(),
        more.unwrap_or_default()
    )
}

fn gains(answer: &Answer) -> String {
    let mut chart = Chart::lines("", "seeds", format!("{} in {}", change(answer.oppose), unit(answer))).with_zero();
    let every = answer.curve.len().div_ceil(POINTS_DRAWN);
    let points =
        answer.curve.iter().enumerate().filter(|(index, _)| index % every == 0 || index + 1 == answer.curve.len());
    chart.add_in(palette::TARGET, "these seeds", points.map(|(_, point)| (point.seeds as f64, point.gain)));
    if let Some((ceiling, budget)) = answer.gain_ceiling.zip(answer.budget) {
        chart.add_level(format!("proven limit for {}", spending(answer, budget)), ceiling);
    }
    let explained = answer.gain_ceiling.filter(|&ceiling| ceiling > DISTANT_CEILING * answer.gain).map(|_| {
        paragraph(
            "small",
            "No choice of seeds can pass the dashed line. The best that can really be reached may lie well below it.",
        )
    });
    chart.to_svg() + &explained.unwrap_or_default()
}

fn course(answer: &Answer, portrait: &Portrait) -> String {
    let with_seeds = if answer.seeds.is_empty() { "" } else { ", with the seeds" };
    let mut chart = Chart::lines("", "step", format!("{}{with_seeds}", unit(answer)));
    let mut shown = summary::ranked(answer, CANDIDATES_DRAWN);
    // The target comes first, so that its line is on top.
    shown.sort_by_key(|row| row.name != answer.target);
    for Ranked { name, .. } in shown {
        chart.add_in(
            colour(answer, name),
            name,
            portrait.steps.iter().filter_map(|(step, standings)| Some((*step as f64, standings.get(name)?))),
        );
    }
    if !answer.seeds.is_empty() {
        chart.add_level(
            format!("{} at the vote, without seeds", named(&shortened(&answer.target, 16))),
            portrait.without_seeds,
        );
    }
    chart.to_svg()
}

fn margins(answer: &Answer, portrait: &Portrait) -> String {
    let total_weight: f64 = portrait.margins.iter().map(|&(_, before, _)| before).sum();
    let is_weighted = total_weight != answer.users as f64;
    let mut chart = Chart::histogram(
        format!("opinion of {}, less that of the best rival", named(&shortened(&answer.target, 20))),
        if is_weighted { "people, by voter weight" } else { "people" },
    );
    let before = portrait.margins.iter().map(|&(lead, before, _)| (lead, before));
    if answer.seeds.is_empty() {
        chart.add_in(palette::TARGET, "", before);
    } else {
        chart.add_in(palette::TARGET, "with the seeds", portrait.margins.iter().map(|&(lead, _, after)| (lead, after)));
        chart.add_in(palette::WITHOUT_SEEDS, "without seeds", before);
    }
    chart.add_mark("a tie", 0.0);
    let caption = format!(
        "People right of the dashed line put {} first. Those just {} of it are the easiest to win over. The two ends include everyone beyond them.",
        named(&answer.target),
        if answer.oppose { "right" } else { "left" }
    );
    chart.to_svg() + &paragraph("small", &caption)
}

fn seeds(answer: &Answer) -> String {
    let is_folded = answer.seeds.len() > SEEDS_OPEN;
    let mut html = summary::seeds(answer, if is_folded { SEEDS_ABOVE_THE_FOLD } else { SEEDS_OPEN }).to_html();
    if is_folded {
        let which = if answer.seeds.len() > SEEDS_SHOWN { format!("the first {SEEDS_SHOWN} of") } else { "all".into() };
        html += &format!(
            "<details><summary>Show {which} {}</summary>{}</details>",
            counted(answer.seeds.len(), "seed"),
            summary::seeds(answer, SEEDS_SHOWN).to_html()
        );
    }
    let has_choices = answer.first_choices.iter().any(Option::is_some);
    let choice = "The candidate whom the person prefers at the start. It is blank for a tie, or if that is not known.";
    let lost = format!("How much of the {} is lost if this seed alone is left out.", change(answer.oppose));
    let terms = [
        has_choices.then(|| term("First choice", choice)),
        Some(term("Audience", "How many people listen to the person.")),
        Some(term(
            "Added",
            format!("How much the seed adds to the {}, on top of the seeds above it.", change(answer.oppose)),
        )),
        answer.lost_without.as_ref().map(|_| term("Lost without", lost)),
    ];
    html + &terms::list(terms.into_iter().flatten())
}

pub(super) fn assumptions(answer: &Answer) -> Vec<String> {
    let vote = format!(
        "The vote is held {}, among {}. Opinions within {} of each other count as tied, and a tie gives no vote.",
        summary::moment(answer),
        counted(answer.users, "user"),
        number(answer.tie_tolerance)
    );
    let method = (answer.method != "given").then(|| {
        let exact = if answer.scenarios.is_none() { " Every score shown is computed exactly." } else { "" };
        format!("The seeds were chosen by the method “{}”.{exact}", answer.method)
    });
    [vote]
        .into_iter()
        .chain(method)
        .chain(summary::details(answer))
        .chain(answer.notes.iter().cloned())
        .chain(summary::advice(answer))
        .collect()
}
