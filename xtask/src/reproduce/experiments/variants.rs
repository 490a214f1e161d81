//! How far the seeds for the plurality variants overlap, and where users then rank the target.

use anyhow::Result;
use fjvote::report::{Chart, Table};
use fjvote::{Analysis, Method};

use super::overlap;
use crate::reproduce::claims::datasets;
use crate::reproduce::findings::{Findings, cell};
use crate::reproduce::lab::{Lab, Task};

const LAST_WEIGHTS: [f64; 5] = [0.0, 0.25, 0.5, 0.75, 1.0];

pub fn run(lab: &Lab) -> Result<Findings> {
    let (data, mut findings) = (lab.data("yelp")?, Findings::default());
    // Two samples differ even for one score, which would hide what the score itself changes.
    let method = Method::Auto;
    let choose = |score: &str| lab.run(&Task::new(&data, score, method)?);
    let plurality = choose("plurality")?;
    let parameters = format!("{method}, k = {}, t = 20", lab.seeds(&data));
    let mut table =
        Table::new(["p", "last weight", "overlap with plurality", "overlap with p-approval", "seconds", "skipped"]);
    let mut sets = vec![("no seeds".to_owned(), Vec::new()), ("plurality".into(), plurality.seeds.clone())];
    for (ranks, number) in [(2, "Figure 9a"), (3, "Figure 9b")] {
        let approval = choose(&format!("approval:{ranks}"))?;
        let mut chart = Chart::lines(
            data.title(number, &format!("Seeds for positional-{ranks}-approval")),
            format!("weight of rank {ranks}"),
            "share of seeds in common",
        )
        .with_zero();
        let mut overlaps = [Vec::new(), Vec::new()];
        for weight in LAST_WEIGHTS {
            let run = if weight == 1.0 {
                approval.clone()
            } else {
                choose(&format!("positional:{}{weight}", "1,".repeat(ranks - 1)))?
            };
            let shares = [&plurality, &approval].map(|other| overlap(&run.seeds, &other.seeds));
            table.push([
                cell(ranks as f64),
                cell(weight),
                cell(shares[0]),
                cell(shares[1]),
                cell(run.seconds),
                run.skipped,
            ]);
            overlaps
                .iter_mut()
                .zip(shares)
                .for_each(|(points, share)| points.extend(share.map(|share| (weight, share))));
        }
        ["with plurality".to_owned(), format!("with {ranks}-approval")]
            .into_iter()
            .zip(overlaps)
            .for_each(|(name, points)| chart.add(name, points));
        findings.figure(number, "overlap", &chart);
        sets.push((format!("{ranks}-approval"), approval.seeds));
    }
    findings.table("Figure 9", "overlap", data.label(), &parameters, table);
    findings.claim(&data.source, datasets::variants_overlap(overlap(&sets[1].1, &sets[2].1)));

    let analysis = Analysis::new(&data.election, data.question("plurality")?);
    let ranks: Vec<String> = (1..=data.election.campaigns().len()).map(|rank| rank.to_string()).collect();
    let mut chart = Chart::bars(data.title("Figure 10", "Where users rank the target"), "rank", "users", &ranks);
    let mut table =
        Table::new(["seeds for".to_owned()].into_iter().chain(ranks.iter().map(|rank| format!("rank {rank}"))));
    for (name, seeds) in sets {
        let counts = analysis.question().rule().rank_counts(&analysis.opinions(&seeds)?, None, data.target)?;
        table.push([name.clone()].into_iter().chain(counts.iter().copied().map(cell)));
        chart.add(name, (0..).map(f64::from).zip(counts));
    }
    findings.figure("Figure 10", "ranks", &chart);
    findings.table("Figure 10", "ranks", data.label(), parameters, table);
    Ok(findings)
}
