//! What planning for a rival's reply gains.

use std::io::Write;

use anyhow::Result;
use fjvote::io::OutputFile;
use fjvote::report::{Table, number};

use super::networks::Network;
use super::rig::{Rig, times};

/// The seeds of each side, in a plan that faces a reply.
const SEEDS: usize = 20;

/// The target's lead after the reply, for a plan that is made without regard to it and for one that is made with.
pub fn run(rig: &Rig) -> Result<Table> {
    let mut table = Table::new(["network", "lead, ignoring the rival", "lead, with --reply", "times slower"]);
    for network @ Network { snapshot, target } in &rig.flags.network {
        // The name may hold blanks, at which flags are split.
        let select =
            |flags: &str| rig.run("select", snapshot, &format!("-k {SEEDS} {flags} --target"), &[target.as_ref()]);
        let (unwary, wary) = (select("")?, select(&format!("--reply {SEEDS}"))?);
        let seeds = tempfile::NamedTempFile::new()?.into_temp_path();
        let mut ids = unwary.json["seeds"].as_array().into_iter().flatten().filter_map(|id| id.as_str());
        OutputFile::write(&seeds, |out| ids.try_for_each(|id| writeln!(out, "{id}")))?;
        let flags = format!("--reply {SEEDS} --target");
        let replied = rig.run("score", snapshot, &flags, &[target.as_ref(), "--seeds".as_ref(), &seeds])?;
        let [without, with] = [&replied, &wary].map(|run| number(run.get("/reply/lead")));
        table.push([
            format!("{}, {target}", network.name()),
            without,
            with,
            times(wary.process.seconds / unwary.process.seconds),
        ]);
    }
    Ok(table)
}
