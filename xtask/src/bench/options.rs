//! What each option costs in time and memory, on the synthetic elections.

use std::path::Path;

use anyhow::Result;
use fjvote::graph::Attribute;
use fjvote::report::Table;

use super::rig::{Rig, SHAPES, load};

const DISTRICTS: usize = 500;

/// The first is the default. Options that cost about as much are left out.
const RUNS: [&str; 9] = [
    "select -k 100",
    "select -k 100 --score cumulative",
    "select -k 100 --score borda",
    "select -k 100 --score irv",
    "select -k 2000",
    "select -k 100 --stubbornness 0",
    "select -k 100 --districts district",
    "select -k 100 --reply 100",
    "win",
];

pub fn run(rig: &Rig) -> Result<Table> {
    let headings = SHAPES.into_iter().flat_map(|(shape, _)| [format!("{shape}, seconds"), "MB (expected)".into()]);
    let mut table = Table::new(["run".to_owned()].into_iter().chain(headings));
    let mut rows = RUNS.map(|line| vec![line.to_owned()]);
    for (shape, _) in SHAPES {
        let scratch = tempfile::tempdir()?;
        let snapshot = scratch.path().join("election.fjv");
        write_with_districts(&rig.election(shape, 1.0)?.1, &snapshot)?;
        for (line, row) in RUNS.iter().zip(&mut rows) {
            let (command, flags) = line.split_once(' ').unwrap_or((line, ""));
            let run = rig.run(command, &snapshot, &format!("--target 1 -vv {flags}"), &[])?;
            row.extend([format!("{:.1}", run.process.seconds), run.memory(&snapshot)?]);
        }
    }
    rows.into_iter().for_each(|row| table.push(row));
    Ok(table)
}

/// Each district is a run of consecutive users.
fn write_with_districts(from: &Path, to: &Path) -> Result<()> {
    let election = load(from)?.election()?.clone();
    let users = election.users().len();
    let names: Vec<String> = (0..users).map(|user| (user * DISTRICTS / users).to_string()).collect();
    Ok(fjvote::io::write_snapshot(&election.with_attribute(Attribute::new("district", names)?)?.into(), to)?)
}
