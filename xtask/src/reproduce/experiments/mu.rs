//! The score under other scales of the edge weights.

use anyhow::Result;
use fjvote::report::{Chart, Table};
use fjvote::{Campaign, Election};

use super::{RECOMMENDED, RUN_COLUMNS, cells_of, known};
use crate::datasets::synthetic::{MU, weight_of_count};
use crate::reproduce::claims::parameters;
use crate::reproduce::doubling::Doubling;
use crate::reproduce::findings::{Findings, cell};
use crate::reproduce::lab::{Lab, Task};

const SCALES: [f64; 5] = [1.0, 5.0, 10.0, 15.0, 20.0];

/// The election whose weights are those of the same counts under another μ.
fn with_mu(election: &Election, mu: f64) -> Result<Election> {
    let mut campaigns = election.campaigns().to_vec();
    for group in election.groups_by_influence() {
        let influence = campaigns[group[0]]
            .influence()
            .clone()
            .map_weights(|weight| weight_of_count(-MU * (-weight.min(1.0)).ln_1p(), mu))?;
        for candidate in group {
            let old = &campaigns[candidate];
            campaigns[candidate] =
                Campaign::new(old.name(), influence.clone(), old.opinions().to_vec(), old.stubbornness().to_vec())?;
        }
    }
    Ok(election.with_campaigns(campaigns)?)
}

pub fn run(lab: &Lab) -> Result<Findings> {
    let mut findings = Findings::default();
    for (name, score) in [("yelp", "plurality"), ("twitter-election", "cumulative")] {
        let data = lab.data(name)?;
        let budgets = lab.budgets(&data);
        // The θ for the data as it is serves every μ.
        let doubling = Doubling::of(lab, &Task::new(&data, score, RECOMMENDED)?)?;
        let mut chart =
            Chart::lines(data.title("Figure 19", &format!("The {score} score, by {RECOMMENDED}")), "seeds, k", "score");
        let mut table = Table::new(["μ", "k"].into_iter().chain(RUN_COLUMNS));
        let mut gains = Vec::new();
        for mu in SCALES {
            let variant = data.variant(&format!("μ = {mu}"), with_mu(&data.election, mu)?);
            let runs = doubling.runs(lab, Task::new(&variant, score, RECOMMENDED)?, &budgets)?;
            for (&k, run) in budgets.iter().zip(&runs) {
                table.push([cell(mu), cell(k as f64)].into_iter().chain(cells_of(run)));
            }
            chart.add(format!("μ = {mu}"), known(&budgets, &runs, |run| run.score));
            gains.push(runs[runs.len() - 1].gain);
        }
        findings.claim(&data.source, parameters::mu_hardly_matters(score, &gains));
        findings.figure("Figure 19", score, &chart);
        let parameters = format!("{RECOMMENDED}, {score}, t = 20; the data's weights are taken to have μ = {MU}");
        findings.table("Figure 19", score, data.label(), parameters, table);
    }
    Ok(findings)
}
