//! The second peer, which is not part of this project: MIS, by Wang, Zhang and Zhang (NeurIPS 2025).
//!
//! It raises the sum of the opinions at the equilibrium by changing k initial opinions, on a network without weights.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};
use fjvote::report::Table;
use fjvote::{Campaign, Election, Influence, Users};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Dxsm;
use serde::Deserialize;

use super::rig::{Rig, load, times};
use crate::measure::measure;

const SEEDS: usize = 64;

/// As in the peer's own experiments.
const LEAST_STUBBORNNESS: f64 = 0.01;

const FLAGS: &str = "--target 0 --score cumulative --lever opinion --horizon converge --threads 1";

/// What `mis.jl` prints.
#[derive(Deserialize)]
struct Choice {
    seconds: f64,
    seeds: Vec<u32>,
}

/// Both programs on one thread, on the networks that the caller brings and on a million synthetic users.
pub fn run(rig: &Rig) -> Result<Table> {
    let mut table = Table::new([
        "network",
        "users",
        "fjvote, seconds to choose",
        "MIS, seconds",
        "speed-up",
        "seeds in common",
        "fjvote, seconds to score",
    ]);
    let Some(checkout) = &rig.flags.mis else { return Ok(table) };
    let brought = rig.flags.network.iter().map(|network| (network.name(), network.snapshot.clone()));
    for (name, snapshot) in brought.chain([("reviews".into(), rig.election("reviews", 1.0)?.1)]) {
        let election = with_random_values(load(&snapshot)?.campaigns()[0].influence())?;
        let scratch = tempfile::tempdir()?;
        let theirs = peer(checkout, &election.campaigns()[0], scratch.path())?;
        let (users, snapshot) = (election.users().len(), scratch.path().join("election.fjv"));
        fjvote::io::write_snapshot(&election.into(), &snapshot)?;
        let ours = rig.median(&snapshot, &format!("-k {SEEDS} {FLAGS}"), &[])?;
        let our_seeds = ours.json["seeds"].as_array().context("the answer has no seeds")?;
        let shared = theirs.seeds.iter().filter(|seed| our_seeds.contains(&seed.to_string().into())).count();
        table.push([
            name,
            fjvote::report::number(users as f64),
            format!("{:.3}", ours.select_seconds()),
            format!("{:.3}", theirs.seconds),
            times(theirs.seconds / ours.select_seconds()),
            format!("{shared} of {SEEDS}"),
            format!("{:.2}", ours.get("/seconds/evaluate")),
        ]);
    }
    Ok(table)
}

/// One candidate on these edges with equal weights, and with synthetic opinions and stubbornness.
fn with_random_values(influence: &Influence) -> Result<Election> {
    let mut rng = Pcg64Dxsm::seed_from_u64(1);
    let (influence, users) = (influence.clone().map_weights(|_| 1.0)?, influence.users());
    let opinions: Vec<f64> = (0..users).map(|_| rng.random()).collect();
    // Whoever listens to nobody keeps their opinion, which the peer must be told.
    let stubbornness = |user| if influence.listens(user) { rng.random_range(LEAST_STUBBORNNESS..1.0) } else { 1.0 };
    let stubbornness: Vec<f64> = (0..users as u32).map(stubbornness).collect();
    Ok(Election::new(Users::numbered(users)?, vec![Campaign::new("0", influence, opinions, stubbornness)?])?)
}

fn peer(checkout: &Path, campaign: &Campaign, scratch: &Path) -> Result<Choice> {
    let [script, users, edges] = ["mis.jl", "users", "edges"].map(|name| scratch.join(name));
    let values = campaign.opinions().iter().zip(campaign.stubbornness()).flat_map(|(opinion, own)| [opinion, own]);
    let ends = campaign.influence().edges().flat_map(|(from, to, _)| [from, to]);
    std::fs::write(&script, include_str!("mis.jl"))?;
    std::fs::write(&users, values.flat_map(|value| value.to_ne_bytes()).collect::<Vec<u8>>())?;
    std::fs::write(&edges, ends.flat_map(u32::to_ne_bytes).collect::<Vec<u8>>())?;
    let mut julia = Command::new("julia");
    julia.arg(script).arg(std::path::absolute(checkout)?).args([users, edges]).arg(SEEDS.to_string());
    let process = measure(&julia, None).context("MIS did not run; it needs `julia` on the PATH")?;
    Ok(serde_json::from_str(&process.stdout)?)
}
