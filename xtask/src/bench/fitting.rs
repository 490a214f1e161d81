//! Fitting five waves, beside reading them.

use std::io::Write;

use anyhow::Result;
use fjvote::dynamics::PlainSweep;
use fjvote::io::OutputFile;
use fjvote::report::{Table, number};
use fjvote::{Campaign, Election};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_pcg::Pcg64Dxsm;

use super::rig::{Rig, Run, times};

const WAVES: usize = 5;
const NOISE: f64 = 0.03;
const SKIPPED: f64 = 0.1;

/// The shares of the reviews election that have a tenth of a million users, and a million.
const SCALES: [f64; 2] = [0.1035, 1.035];

/// The network is a snapshot, so that reading is nearly all the waves'. Each row is the median of three runs.
pub fn run(rig: &Rig) -> Result<Table> {
    let mut table = Table::new([
        "users",
        "reading seconds",
        "fitting seconds",
        "fitting over reading",
        "MB",
        "time over the row above",
        "memory over it",
    ]);
    let scratch = tempfile::tempdir_in(&rig.home)?;
    let [network, waves, output] = ["network.fjv", "waves.csv", "opinions.csv"].map(|name| scratch.path().join(name));
    let mut smaller: Option<Run> = None;
    for scale in SCALES {
        let dataset = rig.generate("reviews", scale)?;
        let campaign = &dataset.campaigns()[0];
        fjvote::io::write_snapshot(&Election::new(dataset.users().clone(), vec![campaign.clone()])?.into(), &network)?;
        let by_wave =
            (0..WAVES).map(|wave| PlainSweep::new(campaign).opinions(&[], wave)).collect::<Result<Vec<_>, _>>()?;
        OutputFile::write(&waves, |out| write_waves(out, campaign, &by_wave))?;

        let files = [waves.as_path(), "-o".as_ref(), &output];
        let mut runs = (0..3).map(|_| rig.run("fit", &network, "--waves", &files)).collect::<Result<Vec<_>>>()?;
        runs.sort_by(|a, b| a.process.seconds.total_cmp(&b.process.seconds));
        let run = runs.swap_remove(1);
        let (reading, fitting) = (run.get("/seconds/load"), run.get("/seconds/fit"));
        let mut row = [run.get("/users"), reading, fitting].map(number).to_vec();
        row.extend([times(fitting / reading), number(run.process.megabytes.round())]);
        if let Some(smaller) = &smaller {
            row.push(times(run.process.seconds / smaller.process.seconds));
            row.push(times(run.process.megabytes / smaller.process.megabytes));
        }
        table.push(row);
        smaller = Some(run);
    }
    Ok(table)
}

/// A long table, measured with noise and gaps.
fn write_waves(out: &mut impl Write, campaign: &Campaign, by_wave: &[Vec<f64>]) -> std::io::Result<()> {
    let mut rng = Pcg64Dxsm::seed_from_u64(1);
    writeln!(out, "user,wave,opinion")?;
    for user in 0..campaign.opinions().len() {
        for (wave, opinions) in by_wave.iter().enumerate() {
            let measured = (opinions[user] + NOISE * rng.sample::<f64, _>(StandardNormal)).clamp(0.0, 1.0);
            if !rng.random_bool(SKIPPED) {
                writeln!(out, "{user},{wave},{measured:.4}")?;
            }
        }
    }
    Ok(())
}
