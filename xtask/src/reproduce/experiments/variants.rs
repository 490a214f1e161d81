//! How far the seeds for the plurality variants overlap, and where users then rank the target.

use anyhow::Result;
use fjvote::Analysis;
use fjvote::report::{Chart, Table};

use super::{RECOMMENDED, overlap};
use crate::reproduce::claims::datasets;
use crate::reproduce::data::Data;
use crate::reproduce::doubling::Doubling;
use crate::reproduce::findings::{Findings, cell, said};
use crate::reproduce::lab::{Lab, Run, Task};

/// The weights of the last rank that counts. At 1 the score is p-approval, and at 0 it is (p − 1)-approval.
const LAST_WEIGHTS: [f64; 5] = [0.0, 0.25, 0.5, 0.75, 1.0];

pub fn run(lab: &Lab) -> Result<Findings> {
    let data = lab.data("yelp")?;
    // The θ for plurality serves all its variants.
    let mut on_plurality = Task::new(&data, "plurality", RECOMMENDED)?;
    let doubling = Doubling::of(lab, &on_plurality)?;
    let run = |task: Task| anyhow::Ok(doubling.runs(lab, task, &[lab.seeds(&data)])?.remove(0));
    let choose = |score: &str| run(Task::new(&data, score, RECOMMENDED)?);
    let plurality = choose("plurality")?;
    let top_two = choose("approval:2")?;
    let top_three = choose("approval:3")?;

    let mut findings = Findings::default();
    let mut table =
        Table::new(["p", "last weight", "overlap with plurality", "overlap with p-approval", "seconds", "skipped"]);
    let panels = [(2, &plurality, &top_two, "Figure 9a"), (3, &top_two, &top_three, "Figure 9b")];
    for (ranks, one_rank_fewer, approval, number) in panels {
        let mut with_plurality = Vec::new();
        let mut with_approval = Vec::new();
        for weight in LAST_WEIGHTS {
            let positional = format!("positional:{}{weight}", "1,".repeat(ranks - 1));
            let Run { seeds, seconds, skipped, .. } = match weight {
                0.0 => one_rank_fewer.clone(),
                1.0 => approval.clone(),
                _ => choose(&positional)?,
            };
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
    let parameters = format!("{RECOMMENDED}, k = {}, t = 20", lab.seeds(&data));
    findings.table("Figure 9", "overlap", data.label(), &parameters, table);
    findings.claim(&data.source, datasets::variants_overlap(overlap(&plurality.seeds, &top_two.seeds)));
    on_plurality.sampling.rng_seed += 1;
    findings.remarks.push(format!(
        "The method is random, so its seeds differ even for one score. Two runs on plurality have an overlap of {}.",
        said(overlap(&plurality.seeds, &run(on_plurality)?.seeds))
    ));

    let mut sets: Vec<(&str, &[u32])> = vec![("no seeds", &[])];
    for (name, run) in [("plurality", &plurality), ("2-approval", &top_two), ("3-approval", &top_three)] {
        sets.extend(run.skipped.is_empty().then_some((name, &run.seeds[..])));
    }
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
