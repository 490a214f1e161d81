//! Plurality on networks that the caller brings: how much is proven, and how fast beside the peer.

use std::path::PathBuf;
use std::str::FromStr;

use anyhow::Result;
use fjvote::Effort;
use fjvote::report::{Table, number};

use super::peer::{self, Task};
use super::rig::{Rig, load, times};

/// The peer's θ.
const THETA: usize = 1 << 12;

/// A snapshot, and the candidate whose seeds are wanted.
#[derive(Clone)]
pub struct Network {
    pub snapshot: PathBuf,
    pub target: String,
}

impl Network {
    pub fn name(&self) -> String {
        self.snapshot.file_stem().unwrap_or_default().display().to_string()
    }
}

impl FromStr for Network {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (snapshot, target) = text.rsplit_once('=').ok_or("expected SNAPSHOT=TARGET")?;
        Ok(Self { snapshot: snapshot.into(), target: target.to_owned() })
    }
}

/// The proven shares of `select`, and the floors of `win` and `audit` beside their seeds.
pub fn proofs(rig: &Rig) -> Result<Table> {
    let mut table = Table::new([
        "network",
        "users",
        "proven share, k = 10",
        "proven share, k = 100",
        "seeds to win",
        "seeds to overturn",
        "audit's seconds",
    ]);
    for network @ Network { snapshot, target } in &rig.flags.network {
        // The name may hold blanks, at which flags are split.
        let run =
            |command: &str, flags: &str| rig.run(command, snapshot, &format!("{flags} --target"), &[target.as_ref()]);
        let (few, many, win) = (run("select", "-k 10")?, run("select", "-k 100")?, run("win", "")?);
        let audit = rig.run("audit", snapshot, "", &[])?;
        let range = |floor: f64, seeds: f64| format!("{} to {}", number(floor), number(seeds));
        table.push([
            format!("{}, {target}", network.name()),
            number(few.get("/users")),
            few.share(),
            many.share(),
            range(win.get("/win_floor"), win.json["seeds"].as_array().map_or(0, Vec::len) as f64),
            range(audit.get("/floor"), audit.get("/cost")),
            format!("{:.1}", audit.process.seconds),
        ]);
    }
    Ok(table)
}

/// Each effort at k = 100, beside the peer.
pub fn efforts(rig: &Rig) -> Result<Table> {
    let mut table = Table::new(["network", "effort", "gain", "proven share", "seconds", "gain ÷ peer's", "speed-up"]);
    for network @ Network { snapshot, target } in &rig.flags.network {
        let (dataset, scratch) = (load(snapshot)?, tempfile::tempdir()?);
        let folder = scratch.path().join("election");
        fjvote::io::write_folder(dataset.election()?, &folder)?;
        let task = Task { folder: &folder, dataset: &dataset, target: fjvote::candidate(dataset.election()?, target)? };
        let theirs = peer::run(rig, task, "plurality", &peer::sketches(THETA))?;
        for &effort in Effort::ALL {
            let flags = format!("-k 100 --effort {effort} --target");
            let (name, ours) = match effort {
                Effort::Fast => (network.name(), rig.median(snapshot, &flags, &[target.as_ref()])?),
                _ => (String::new(), rig.run("select", snapshot, &flags, &[target.as_ref()])?),
            };
            let (gain, seconds) = (ours.get("/gain"), ours.select_seconds());
            let own = [name, effort.to_string(), number(gain), ours.share(), format!("{seconds:.3}")];
            let against = theirs.as_ref().map(|theirs| {
                let share = theirs.gain.map_or("stopped".into(), |theirs| format!("{:.3}", gain / theirs));
                [share, times(theirs.seconds / seconds)]
            });
            table.push(own.into_iter().chain(against.into_iter().flatten()));
        }
    }
    Ok(table)
}
