//! How time and memory grow, up to an election of 300 million edges.

use std::path::PathBuf;

use anyhow::Result;
use fjvote::report::{Table, number};

use super::rig::{Rig, times};
use crate::datasets::synthetic::{PaperDataset, YELP_CATEGORIES, paper_dataset};

const USERS: usize = 30_000_000;
const EDGES: usize = 300_000_000;

/// The reviews shape with two candidates, at this share of the full size.
pub fn snapshot(rig: &Rig, share: f64) -> Result<PathBuf> {
    let scale = share * rig.flags.scale;
    let snapshot = rig.home.join(format!("huge-{scale}.fjv"));
    if !snapshot.exists() {
        eprintln!("generating {}", snapshot.display());
        let whole =
            PaperDataset { users: USERS, edges: EDGES, candidates: &YELP_CATEGORIES[..2], ..*paper_dataset("yelp")? };
        fjvote::io::write_snapshot(&whole.stand_in(scale, 1)?, &snapshot)?;
        fjvote::graph::pages::release();
    }
    Ok(snapshot)
}

pub fn run(rig: &Rig) -> Result<Table> {
    let mut table =
        Table::new(["score", "users", "gain", "proven share", "seconds", "MB (expected)", "time ÷ row above"]);
    for score in ["plurality", "cumulative"] {
        let mut smaller: Option<f64> = None;
        for snapshot in [snapshot(rig, 0.1)?, snapshot(rig, 1.0)?] {
            let flags = format!("--target {} -k 100 --score {score} -vv", YELP_CATEGORIES[1]);
            let run = rig.run("select", &snapshot, &flags, &[])?;
            let seconds = run.process.seconds;
            table.push([
                score.to_owned(),
                number(run.get("/users")),
                number(run.get("/gain").round()),
                run.share(),
                format!("{seconds:.1}"),
                run.memory(&snapshot)?,
                smaller.replace(seconds).map_or_else(String::new, |smaller| times(seconds / smaller)),
            ]);
        }
    }
    Ok(table)
}
