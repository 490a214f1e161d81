//! The page that a run is read from: what was found and the main figures first, and then each experiment.

use std::path::Path;

use anyhow::Result;
use fjvote::report::{Table, escape, html};

use super::experiments::Experiment;
use super::findings::{Claim, Figure, Findings, Sheet, file_stem};
use super::lab::Lab;
use super::pages::{self, caption};
use super::verdict::Verdict;

const TITLE: &str = "Voting-based opinion maximization, reproduced";

const INTRODUCTION: &str = "The experiments of Saha, Ke, Khan and Lakshmanan (ICDE 2023), with fjvote's own method, auto, \
    beside theirs. Tables and figures have the paper's numbers. A claim holds or does not hold only on the paper's own \
    data. On other data, real or synthetic, a run can only agree with it or differ.";

/// A table with more rows than this starts closed.
const OPEN_ROWS: usize = 12;

type Done<'a> = (&'a Experiment, Findings);

/// `missing` has a sentence for each dataset that could not be fetched.
pub fn write(folder: &Path, done: &[Done], missing: &[String], lab: &Lab) -> Result<()> {
    let mut all = Table::new(["experiment", "claim", "paper", "ours", "tested on", "verdict"]);
    for (experiment, findings) in done {
        for Claim { text, paper, ours, data, verdict } in &findings.claims {
            all.push([experiment.name, text, paper, ours, data, &verdict.to_string()]);
        }
    }
    let parameters = format!("{} sizes, with a limit of {} s for each answer", lab.size.name, lab.size.time_limit);
    let sheet = Sheet::new("", "claims", "as each row says", parameters, &all);
    pages::write_sheet(folder, "claims", &sheet, &lab.commit)?;

    let claims: Vec<&Claim> = done.iter().flat_map(|(_, findings)| &findings.claims).collect();
    let headlines = done.iter().flat_map(|(_, findings)| &findings.headlines);
    let mut body = format!("<h1>{TITLE}</h1>") + &paragraph(INTRODUCTION) + "<h2>What was found</h2>";
    body.extend(tally(&claims).iter().chain(headlines).chain(missing).map(|sentence| paragraph(sentence)));
    body += &disagreements(done);
    body +=
        &format!("<p class=\"small\">{} Every claim: {}</p>", escape(&caption(&sheet, &lab.commit)), links("claims"));
    let main = done.iter().map(|(experiment, findings)| figures(experiment, findings, true)).collect::<String>();
    if !main.is_empty() {
        body += &format!("<h2>The main figures</h2><div class=\"figures\">{main}</div>");
    }
    body.extend(done.iter().map(|(experiment, findings)| section(experiment, findings, &lab.commit)));
    pages::write(&folder.join("index.html"), &html::page(TITLE, &body))
}

/// The verdicts, counted in a few sentences.
fn tally(claims: &[&Claim]) -> Vec<String> {
    let count = |verdict: Verdict| claims.iter().filter(|claim| claim.verdict == verdict).count();
    let [holds, fails, agrees, differs, waiting, unjudged] = [
        Verdict::Holds,
        Verdict::DoesNotHold,
        Verdict::Agrees,
        Verdict::Differs,
        Verdict::NeedsPapersData,
        Verdict::Unjudged,
    ]
    .map(count);
    let open = count(Verdict::Skipped) + count(Verdict::WithinNoise) + count(Verdict::Uninformative);
    let sentences = [
        (
            holds + fails,
            format!("On the paper's own data and its example, {holds} of {} checks bore it out.", holds + fails),
        ),
        (
            agrees + differs,
            format!("On other data the run agrees with the paper in {agrees} checks, and differs in {differs}."),
        ),
        (
            waiting + open,
            format!("Checks that need the paper's data: {waiting}. Checks that this run could not decide: {open}."),
        ),
        (
            unjudged,
            format!("Checks that are not judged, since they ran with fewer seeds than the paper's: {unjudged}."),
        ),
    ];
    sentences.into_iter().filter(|&(checks, _)| checks > 0).map(|(_, sentence)| sentence).collect()
}

/// Links to the experiments in which a run went against the paper.
fn disagreements(done: &[Done]) -> String {
    let is_against = |claim: &&Claim| matches!(claim.verdict, Verdict::DoesNotHold | Verdict::Differs);
    let link = |(experiment, findings): &Done| {
        let count = findings.claims.iter().filter(is_against).count();
        (count > 0).then(|| format!("<a href=\"#{}\">{}</a> ({count})", experiment.name, escape(experiment.title)))
    };
    let links: Vec<String> = done.iter().filter_map(link).collect();
    if links.is_empty() { String::new() } else { format!("<p>It goes against the paper in: {}.</p>", links.join("; ")) }
}

fn section(experiment: &Experiment, findings: &Findings, commit: &str) -> String {
    let mut section = format!("<h2 id=\"{}\">{}</h2>", experiment.name, escape(experiment.title));
    section.extend(findings.remarks.iter().map(|remark| paragraph(remark)));
    let mut claims = Table::new(["claim", "paper", "ours", "verdict"]);
    for Claim { text, paper, ours, data, verdict } in &findings.claims {
        claims.push([text, paper, ours, &format!("{verdict}: {data}")]);
    }
    if !findings.claims.is_empty() {
        section += &claims.to_html();
    }
    section += &format!("<div class=\"figures\">{}</div>", figures(experiment, findings, false));
    for sheet in &findings.sheets {
        section += &format!(
            "<details{}><summary>{}: {}</summary><p class=\"small\">{} {}</p>{}</details>",
            if sheet.rows.len() <= OPEN_ROWS { " open" } else { "" },
            escape(&sheet.number),
            escape(&sheet.name),
            escape(&caption(sheet, commit)),
            links(&format!("{}/{}", experiment.name, file_stem(&sheet.number, &sheet.name))),
            sheet.table().to_html()
        );
    }
    section
}

fn figures(experiment: &Experiment, findings: &Findings, are_main: bool) -> String {
    let image = |Figure { number, name, .. }: &Figure| {
        let file = escape(&file_stem(number, name)).to_string();
        format!("<img src=\"{}/{file}.svg\" alt=\"{}: {}\">", experiment.name, escape(number), escape(name))
    };
    findings.figures.iter().filter(|figure| figure.is_main == are_main).map(image).collect()
}

fn paragraph(text: &str) -> String {
    format!("<p>{}</p>", escape(text))
}

fn links(stem: &str) -> String {
    format!("<a href=\"{0}.csv\">CSV</a>, <a href=\"{0}.md\">Markdown</a>", escape(stem))
}
