//! Loading an edge list with integer ids in random order, and the same as a snapshot.

use std::io::Write;

use anyhow::Result;
use fjvote::io::OutputFile;
use fjvote::report::{Table, number};
use rand::SeedableRng;
use rand::seq::SliceRandom;

use super::rig::{Rig, load, time, times};

pub fn run(rig: &Rig) -> Result<Table> {
    let mut table = Table::new([
        "edges",
        "seconds",
        "million edges a second",
        "MB",
        "snapshot speed-up",
        "time ÷ row above",
        "memory ÷ row above",
    ]);
    let scratch = tempfile::tempdir_in(&rig.home)?;
    let mut row_above: Option<(f64, f64)> = None;
    let (text, snapshot) = (scratch.path().join("edges.csv"), scratch.path().join("edges.fjv"));
    for scale in [0.2, 2.0] {
        let mut edges: Vec<_> = rig.generate("reviews", scale)?.campaigns()[0].influence().edges().collect();
        edges.shuffle(&mut rand_pcg::Pcg64Dxsm::seed_from_u64(1));
        OutputFile::write(&text, |out| {
            edges.iter().try_for_each(|(from, to, weight)| writeln!(out, "{from},{to},{weight:.6}"))
        })?;
        fjvote::io::write_snapshot(&load(&text)?, &snapshot)?;
        let seconds = time(|| load(&text))?;
        let megabytes = rig.run("inspect", &text, "", &[])?.process.megabytes;
        let figures = [edges.len() as f64, seconds, edges.len() as f64 / seconds / 1e6, megabytes.round()].map(number);
        let growth =
            row_above.map(|(old_seconds, old_megabytes)| [seconds / old_seconds, megabytes / old_megabytes].map(times));
        row_above = Some((seconds, megabytes));
        table.push(
            figures.into_iter().chain([times(seconds / time(|| load(&snapshot))?)]).chain(growth.into_iter().flatten()),
        );
    }
    Ok(table)
}
