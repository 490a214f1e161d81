//! How far the seeds for the plurality variants overlap, and where users then rank the target.

use anyhow::Result;
use fjvote::report::{Chart, Table};
use fjvote::{Analysis, Method};

use super::overlap;
use crate::reproduce::claims::datasets;
use crate::reproduce::data::Data;
use crate::reproduce::findings::{Findings, cell};
use crate::reproduce::lab::{Lab, Run, Task};

/// Two samples differ even for one score, which would hide what the score itself changes. So no sampling method is used.
const METHOD: Method = Method::Auto;

/// The weights of the last rank that counts. At 1 the score is p-approval.
const LAST_WEIGHTS: [f64; 5] = [0.0, 0.25, 0.5, 0.75, 1.0];

pub fn run(lab: &Lab) -> Result<Findings> {
    let data = lab.data("yelp")?;
    let choose = |score: &str| lab.run(&Task::new(&data, score, METHOD)?);
    let plurality = choose("plurality")?;
    let top_two = choose("approval:2")?;
    let top_three = choose("approval:3")?;

    let mut findings = Findings::default();
    let mut table =
        Table::new(["p", "last weight", "overlap with plurality", "overlap with p-approval", "seconds", "skipped"]);
    for (ranks, approval, number) in [(2, &top_two, "Figure 9a"), (3, &top_three, "Figure 9b")] {
        let mut with_plurality = Vec::new();
        let mut with_approval = Vec::new();
        for weight in LAST_WEIGHTS {
            let positional = format!("positional:{}{weight}", "1,".repeat(ranks - 1));
            let Run { seeds, seconds, skipped, .. } =
                if weight == 1.0 { approval.clone() } else { choose(&positional)? };
            let of_plurality = overlap(&seeds, &plurality.seeds);
            let of_approval = overlap(&seeds, &approval.seeds);
            let figures = [Some(ranks as f64), Some(weight), of_plurality, of_approval, seconds];
            table.push(figures.map(cell).into_iter().chain([skipped]));
            with_plurality.extend(of_plurality.map(|share| (weight, share)));
            with_approval.extend(of_approval.map(|share| (weight, share)));
        }
        let title = data.title(number, &format!("Seeds for positional-{ranks}-approval"));
        let mut chart = Chart::lines(title, format!("weight of rank {ranks}"), "share of seeds in common").with_zero();
        chart.add("with plurality", with_plurality);
        chart.add(format!("with {ranks}-approval"), with_approval);
        findings.figure(number, "overlap", &chart);
    }
    let parameters = format!("{METHOD}, k = {}, t = 20", lab.seeds(&data));
    findings.table("Figure 9", "overlap", data.label(), &parameters, table);
    findings.claim(&data.source, datasets::variants_overlap(overlap(&plurality.seeds, &top_two.seeds)));

    let sets: [(&str, &[u32]); 4] = [
        ("no seeds", &[]),
        ("plurality", &plurality.seeds),
        ("2-approval", &top_two.seeds),
        ("3-approval", &top_three.seeds),
    ];
    rank_distributions(&data, &sets, &parameters, &mut findings)?;
    Ok(findings)
}

/// For each named set of seeds, how many users give the target each rank.
fn rank_distributions(data: &Data, sets: &[(&str, &[u32])], parameters: &str, findings: &mut Findings) -> Result<()> {
    let analysis = Analysis::new(&data.election, data.question("plurality")?);
    let ranks: Vec<String> = (1..=data.election.campaigns().len()).map(|rank| rank.to_string()).collect();
    let mut chart = Chart::bars(data.title("Figure 10", "Where users rank the target"), "rank", "users", &ranks);
    let mut table =
        Table::new(["seeds for".to_owned()].into_iter().chain(ranks.iter().map(|rank| format!("rank {rank}"))));
    for &(name, seeds) in sets {
        let counts = analysis.question().rule().rank_counts(&analysis.opinions(seeds)?, None, data.target)?;
        table.push([name.to_owned()].into_iter().chain(counts.iter().copied().map(cell)));
        chart.add(name, (0..).map(f64::from).zip(counts));
    }
    findings.figure("Figure 10", "ranks", &chart);
    findings.table("Figure 10", "ranks", data.label(), parameters, table);
    Ok(())
}
