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
        "text seconds",
        "million edges a second",
        "MB",
        "snapshot speed-up",
        "time over the row above",
        "memory over it",
    ]);
    let (scratch, mut last) = (tempfile::tempdir_in(&rig.home)?, None::<(f64, f64)>);
    let (text, snapshot) = (scratch.path().join("edges.csv"), scratch.path().join("edges.fjv"));
    for scale in [0.2, 2.0] {
        let mut edges: Vec<_> = rig.generate("reviews", scale)?.campaigns()[0].influence().edges().collect();
        edges.shuffle(&mut rand_pcg::Pcg64Dxsm::seed_from_u64(1));
        OutputFile::write(&text, |out| {
            edges.iter().try_for_each(|(from, to, weight)| writeln!(out, "{from},{to},{weight:.6}"))
        })?;
        fjvote::io::write_snapshot(&load(&text)?, &snapshot)?;
        let (seconds, megabytes) = (time(|| load(&text))?, rig.run("inspect", &text, "", &[])?.process.megabytes);
        let figures = [edges.len() as f64, seconds, edges.len() as f64 / seconds / 1e6, megabytes.round()].map(number);
        let growth =
            last.replace((seconds, megabytes)).map(|last| [times(seconds / last.0), times(megabytes / last.1)]);
        table.push(
            figures.into_iter().chain([times(seconds / time(|| load(&snapshot))?)]).chain(growth.into_iter().flatten()),
        );
    }
    Ok(table)
}
