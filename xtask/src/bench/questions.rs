//! What the questions beyond the paper's cost, beside the default.

use std::path::Path;

use anyhow::Result;
use fjvote::graph::Attribute;
use fjvote::report::Table;

use super::rig::{Rig, SHAPES, load, times};

const DISTRICTS: usize = 500;

const OPTIONS: [&str; 5] =
    ["--persuasion 0.3", "--lever opinion", "--min-opinion 0.3", "--oppose", "--districts district"];

/// Each option's whole run over the default's, from the faster of two. An audit and its attacks are run once.
pub fn run(rig: &Rig) -> Result<Table> {
    let mut table = Table::new(["case"].into_iter().chain(OPTIONS).chain(["audit over its attacks"]));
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
            row.push(times(audit_over_attacks(rig, &snapshot, score)?));
            table.push(row);
        }
    }
    Ok(table)
}

/// The attacks are `win` for each rival, and `win --oppose` for the winner.
fn audit_over_attacks(rig: &Rig, snapshot: &Path, score: &str) -> Result<f64> {
    let audit = rig.run("audit", snapshot, &format!("--score {score}"), &[])?;
    let mut one_by_one = 0.0;
    for attack in audit.json["attacks"].as_array().into_iter().flatten() {
        let side = if attack["oppose"] == true { "--oppose" } else { "" };
        let flags = format!("--target {} --score {score} {side}", attack["candidate"].as_str().unwrap_or_default());
        one_by_one += rig.run("win", snapshot, &flags, &[])?.process.seconds;
    }
    Ok(audit.process.seconds / one_by_one)
}
