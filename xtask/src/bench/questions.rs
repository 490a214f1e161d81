//! What the questions beyond the paper's cost, beside the default.

use anyhow::{Context, Result};
use fjvote::graph::Attribute;
use fjvote::report::{Table, number};

use super::rig::{Rig, SHAPES, load, times};

const DISTRICTS: usize = 500;

const OPTIONS: [&str; 5] =
    ["--persuasion 0.3", "--lever opinion", "--min-opinion 0.3", "--oppose", "--districts district"];

/// Each option's whole run over the default's, from the faster of two.
pub fn run(rig: &Rig) -> Result<Table> {
    let mut table = Table::new(["case"].into_iter().chain(OPTIONS));
    for (shape, _) in SHAPES {
        let scratch = tempfile::tempdir()?;
        let snapshot = scratch.path().join("districts.fjv");
        let election = load(&rig.election(shape, 1.0)?.1)?.election()?.clone();
        let users = election.users().len();
        let names: Vec<String> = (0..users).map(|user| (user * DISTRICTS / users).to_string()).collect();
        fjvote::io::write_snapshot(&election.with_attribute(Attribute::new("district", names)?)?.into(), &snapshot)?;
        for score in ["cumulative", "plurality"] {
            let seconds = |flags: &str| {
                rig.whole_seconds("select", &snapshot, &format!("--target 1 -k 100 --score {score} {flags}"))
            };
            let default = seconds("")?;
            let mut row = vec![format!("{shape}, {score}")];
            for option in OPTIONS {
                row.push(times(seconds(option)? / default));
            }
            table.push(row);
        }
    }
    Ok(table)
}

/// An audit against its attacks one by one, each with the full effort: `win` for each rival, and `win --oppose` for the
/// winner.
pub fn audits(rig: &Rig) -> Result<Table> {
    let mut table = Table::new(["network", "candidates", "floor, seeds", "seconds", "over its attacks"]);
    for network in &rig.flags.network {
        let audit = rig.run("audit", &network.snapshot, "", &[])?;
        let attacks = audit.json["attacks"].as_array().context("the audit lists no attacks")?;
        let mut one_by_one = 0.0;
        for attack in attacks {
            let flags = if attack["oppose"] == true { "--oppose --target" } else { "--target" };
            // The name may hold blanks, at which flags are split.
            let target = attack["candidate"].as_str().unwrap_or_default();
            one_by_one += rig.run("win", &network.snapshot, flags, &[target.as_ref()])?.process.seconds;
        }
        table.push([
            network.name(),
            attacks.len().to_string(),
            format!("{}, {}", number(audit.get("/floor")), number(audit.get("/cost"))),
            format!("{:.1}", audit.process.seconds),
            times(audit.process.seconds / one_by_one),
        ]);
    }
    Ok(table)
}
