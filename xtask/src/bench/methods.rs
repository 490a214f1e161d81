//! The seconds that every method takes for 100 seeds, on every score.

use anyhow::Result;
use fjvote::Method;
use fjvote::report::Table;

use super::rig::{Rig, SHAPES};
use crate::reproduce::FULL_TIME_LIMIT;

const SCORES: [&str; 6] = ["cumulative", "plurality", "approval:2", "positional:1,0.5", "borda", "copeland"];

pub fn run(rig: &Rig) -> Result<Table> {
    let mut table = Table::new(["case"].into_iter().chain(Method::ALL.iter().map(|method| method.name())));
    for (shape, _) in SHAPES {
        let (_, snapshot) = rig.election(shape, 1.0)?;
        for score in SCORES {
            let run = rig.run(
                "compare",
                &snapshot,
                &format!("--target 1 -k 100 --score {score} --time-limit {FULL_TIME_LIMIT}"),
                &[],
            )?;
            let trials = run.json["rows"].as_array().into_iter().flatten();
            let seconds = trials
                .map(|trial| trial["seconds"].as_f64().map_or("skipped".into(), |seconds| format!("{seconds:.1}")));
            table.push([format!("{shape}, {score}")].into_iter().chain(seconds));
        }
    }
    Ok(table)
}
