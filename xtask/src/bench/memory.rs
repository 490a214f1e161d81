//! Peak memory beside what the command expected before it began, and one election of 300 million edges.

use anyhow::{Context, Result};
use fjvote::report::{Table, number};

use super::rig::{Rig, Run, SHAPES, times};
use crate::datasets::synthetic::{PaperDataset, YELP_CATEGORIES, paper_dataset};

const RUNS: [&str; 6] = [
    "select -k 100 --score cumulative --effort fast",
    "select -k 100 --score cumulative",
    "select -k 100 --effort fast",
    "select -k 100",
    "select -k 100 --score borda",
    "win",
];

/// The MB that a run from this snapshot expected, by its log.
fn expected(run: &Run, snapshot: &std::path::Path) -> Result<f64> {
    let added = run.process.stderr.split("megabytes=").nth(1).and_then(|rest| rest.split_whitespace().next());
    Ok(snapshot.metadata()?.len() as f64 / 1e6
        + added.context("the log has no estimate of the memory")?.parse::<f64>()?)
}

pub fn estimates(rig: &Rig) -> Result<Table> {
    let mut table = Table::new(["run"].into_iter().chain(SHAPES.map(|(shape, _)| shape)));
    for line in RUNS {
        let (command, flags) = line.split_once(' ').unwrap_or((line, ""));
        let mut row = vec![line.to_owned()];
        for (shape, _) in SHAPES {
            let (_, snapshot) = rig.election(shape, 1.0)?;
            let run = rig.run(command, &snapshot, &format!("--target 1 -vv {flags}"), &[])?;
            row.push(format!("{:.0} ({:.0})", run.process.megabytes, expected(&run, &snapshot)?));
        }
        table.push(row);
    }
    Ok(table)
}

/// The reviews shape with two candidates, at a tenth of its size and at the whole.
pub fn huge(rig: &Rig) -> Result<Table> {
    let whole = PaperDataset {
        users: 30_000_000,
        edges: 300_000_000,
        candidates: &YELP_CATEGORIES[..2],
        ..*paper_dataset("yelp")?
    };
    let mut snapshots = Vec::new();
    for scale in [0.1 * rig.flags.scale, rig.flags.scale] {
        let snapshot = rig.home.join(format!("huge-{scale}.fjv"));
        if !snapshot.exists() {
            eprintln!("generating {}", snapshot.display());
            fjvote::io::write_snapshot(&whole.stand_in(scale, 1)?, &snapshot)?;
        }
        snapshots.push(snapshot);
    }
    fjvote::graph::pages::release();
    let own = ["case", "users", "gain", "of ceiling", "whole seconds", "MB", "expected MB"];
    let growths = ["time over the row above", "processor time outside the kernel over it", "memory over it"];
    let mut table = Table::new(own.into_iter().chain(growths));
    for (score, effort) in [("plurality", "normal"), ("plurality", "fast"), ("cumulative", "normal")] {
        let mut smaller: Option<Run> = None;
        for snapshot in &snapshots {
            let flags = format!("--target {} -k 100 --score {score} --effort {effort} -vv", whole.candidates[1]);
            let run = rig.run("select", snapshot, &flags, &[])?;
            let own = [
                format!("{score}, {effort}"),
                number(run.get("/users")),
                number(run.get("/gain").round()),
                run.share(),
                format!("{:.1}", run.process.seconds),
                number(run.process.megabytes.round()),
                number(expected(&run, snapshot)?.round()),
            ];
            let growth = smaller.map(|smaller| {
                let (now, before) = (&run.process, &smaller.process);
                [now.seconds / before.seconds, now.user_seconds / before.user_seconds, now.megabytes / before.megabytes]
                    .map(times)
            });
            table.push(own.into_iter().chain(growth.into_iter().flatten()));
            smaller = Some(run);
        }
    }
    Ok(table)
}
