//! Plurality on networks that the caller brings: how much is proven, and how fast beside the peer.

use std::path::PathBuf;
use std::str::FromStr;

use anyhow::Result;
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

pub fn run(rig: &Rig) -> Result<Table> {
    let proofs = ["network", "k = 10", "k = 20", "k = 100", "floor, seeds", "seconds"];
    let mut table =
        Table::new(proofs.into_iter().chain(["fast: of that gain", "seconds", "of peer's gain", "speed-up"]));
    for network @ Network { snapshot, target } in &rig.flags.network {
        let dataset = load(snapshot)?;
        let position = fjvote::candidate(dataset.election()?, target)?;
        // The name may hold blanks, at which flags are split.
        let run =
            |command: &str, flags: &str| rig.run(command, snapshot, &format!("{flags} --target"), &[target.as_ref()]);
        let mut row = vec![format!("{}, {target}", network.name())];
        let (few, some, hundred) = (run("select", "-k 10")?, run("select", "-k 20")?, run("select", "-k 100")?);
        row.extend([&few, &some, &hundred].map(|run| run.share()));
        let win = run("win", "")?;
        row.push(match win.json["seeds"].as_array().map_or(0, Vec::len) {
            0 => "none".into(),
            seeds => format!("{}, {}", number(win.get("/win_floor")), number(seeds as f64)),
        });
        row.push(format!("{:.2}", hundred.select_seconds()));

        let mut fast = (0..3).map(|_| run("select", "-k 100 --effort fast")).collect::<Result<Vec<_>>>()?;
        fast.sort_by(|a, b| a.select_seconds().total_cmp(&b.select_seconds()));
        let (gain, seconds) = (fast[1].get("/gain"), fast[1].select_seconds());
        row.extend([format!("{:.3}", gain / hundred.get("/gain")), format!("{seconds:.3}")]);
        let scratch = tempfile::tempdir()?;
        let folder = scratch.path().join("election");
        fjvote::io::write_folder(dataset.election()?, &folder)?;
        let task = Task { folder: &folder, dataset: &dataset, target: position };
        if let Some(theirs) = peer::run(rig, task, "plurality", &peer::sketches(THETA))? {
            row.push(theirs.gain.map_or("stopped".into(), |theirs| format!("{:.3}", gain / theirs)));
            row.push(times(theirs.seconds / seconds));
        }
        table.push(row);
    }
    Ok(table)
}
