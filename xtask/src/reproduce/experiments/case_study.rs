use anyhow::Result;
use fjvote::report::{Chart, Table};
use fjvote::{Analysis, Method};

use crate::datasets::synthetic::DOMAINS;
use crate::reproduce::findings::{Findings, cell, near, said};
use crate::reproduce::lab::Lab;

/// For each domain, and then for all users: the paper's percentage for the target without seeds and with them.
const PRINTED: [[f64; 2]; 8] =
    [[22.5, 80.3], [7.7, 71.4], [3.8, 73.3], [25.0, 93.0], [5.1, 52.3], [54.1, 88.4], [19.0, 84.8], [21.8, 72.7]];

pub fn run(lab: &Lab) -> Result<Findings> {
    let (data, mut findings) = (lab.data("dblp")?, Findings::default());
    let (question, election) = (data.question("plurality")?, &data.election);
    let domains = ["domains", "domain"]
        .into_iter()
        .find_map(|name| election.attributes().find(|attribute| attribute.name() == name));
    let is_in = |user: u32, domain: &str| {
        domain == "all" || domains.is_some_and(|domains| domains.label(user).split('+').any(|own| own == domain))
    };
    let (auto, sketches) = (lab.auto(&data, &question)?, lab.run(&data, "plurality", Method::Rs)?);
    let analysis = Analysis::new(election, question.clone());
    let outcomes = [&[][..], &auto.seeds, &sketches.seeds]
        .into_iter()
        .map(|seeds| analysis.opinions(seeds))
        .collect::<Result<Vec<_>, _>>()?;

    let names: Vec<&str> = DOMAINS.into_iter().chain(["all"]).collect();
    let mut table = Table::new([
        "domain",
        "users",
        "% without seeds",
        "paper's % without",
        "% with auto's",
        "% with those of rs",
        "paper's % with",
        "of auto's first ten seeds",
    ]);
    let mut percentages = Vec::new();
    for (&domain, printed) in names.iter().zip(PRINTED) {
        let members: Vec<usize> = (0..election.users().len()).filter(|&user| is_in(user as u32, domain)).collect();
        let percent = |outcome: usize| {
            100.0
                * members
                    .iter()
                    .filter(|&&user| question.rule().rank(&outcomes[outcome], data.target, user) == 1)
                    .count() as f64
                / members.len() as f64
        };
        let seeds: Vec<_> = auto
            .seeds
            .iter()
            .take(10)
            .filter(|&&seed| is_in(seed, domain))
            .map(|&seed| election.users().id(seed))
            .collect();
        let figures = [
            Some(members.len() as f64),
            Some(percent(0)),
            Some(printed[0]),
            Some(percent(1)),
            sketches.gain.map(|_| percent(2)),
            Some(printed[1]),
        ];
        table.push([domain.to_owned()].into_iter().chain(figures.map(cell)).chain([seeds.join("; ")]));
        percentages.push([percent(0), percent(1)]);
    }
    let mut chart = Chart::bars(data.title("Users who vote for the target"), "domain", "percent", names);
    for (outcome, name) in ["without seeds", "with auto's seeds"].into_iter().enumerate() {
        chart.add(name, (0..).map(f64::from).zip(percentages.iter().map(|pair| pair[outcome])));
    }
    findings.figure("domains", &chart);
    let skipped = if sketches.skipped.is_empty() { String::new() } else { format!("; rs {}", sketches.skipped) };
    findings.table("domains", &data.label, format!("plurality, k = {}, t = 20{skipped}", lab.seeds(&data)), table);
    let [before, after] = percentages[DOMAINS.len()];
    let ours = format!("{}% to {}%, with {} seeds", said(before), said(after), lab.seeds(&data));
    findings.claim_on_real(
        "100 seeds raise the target's share of the vote",
        "21.8% to 72.7%",
        ours,
        &data,
        Some(near(before, 21.8) && near(after, 72.7)),
    );
    Ok(findings)
}
