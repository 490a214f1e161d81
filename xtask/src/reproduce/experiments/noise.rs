//! An experiment of ours on noise: a standard normal draw, on a share of the users, for the target alone.

use anyhow::Result;
use fjvote::dynamics::opinions;
use fjvote::graph::Silent;
use fjvote::report::{Chart, Table};
use fjvote::{Analysis, Campaign, Influence, Method};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_pcg::Pcg64Dxsm;

use crate::reproduce::findings::{Findings, OURS, cell, said};
use crate::reproduce::lab::{Lab, Task};

const KINDS: [&str; 3] = ["opinions", "weights", "structure"];
const PERCENTAGES: [f64; 5] = [0.0, 10.0, 20.0, 30.0, 40.0];

/// Structural noise also reaches this share of the edges that are not there.
const ABSENT_SHARE: f64 = 1e-5;

fn disturbed(campaign: &Campaign, kind: &str, share: f64) -> Result<Campaign> {
    let (mut rng, users) = (Pcg64Dxsm::seed_from_u64(1), campaign.opinions().len());
    let hit: Vec<bool> = (0..users).map(|_| rng.random_bool(share)).collect();
    let noisy = |value: f64, user: u32, rng: &mut Pcg64Dxsm| {
        if hit[user as usize] { (value + rng.sample::<f64, _>(StandardNormal)).clamp(0.0, 1.0) } else { value }
    };
    let (mut initial, mut influence) = (campaign.opinions().to_vec(), campaign.influence().clone());
    if kind == "opinions" {
        (0..).zip(&mut initial).for_each(|(user, opinion)| *opinion = noisy(*opinion, user, &mut rng));
    } else {
        let mut edges: fjvote::graph::Edges =
            influence.scaled_edges().map(|(from, to, weight)| (from, to, noisy(weight, to, &mut rng))).collect();
        for to in (0..users as u32).filter(|&user| hit[user as usize] && kind == "structure") {
            for _ in 0..(ABSENT_SHARE * users as f64 + rng.random::<f64>()) as usize {
                edges.push(rng.random_range(0..users as u32), to, noisy(0.0, to, &mut rng));
            }
        }
        influence = Influence::new(users, edges)?;
    }
    Ok(Campaign::new(campaign.name(), influence, initial, campaign.stubbornness().to_vec())?)
}

pub fn run(lab: &Lab) -> Result<Findings> {
    let (data, mut findings) = (lab.data("twitter-mask")?, Findings::default());
    let question = data.question("plurality")?;
    let (seeds, mut finals) = (
        lab.run(&Task::new(&data, "plurality", Method::Auto)?)?.seeds,
        Analysis::new(&data.election, question.clone()).opinions(&[])?,
    );
    let mut chart =
        Chart::lines(data.title(OURS, "The same seeds under noise"), "percent of users with noise", "plurality score");
    let (mut table, mut changes) = (Table::new(["noise in", "percent of users", "score", "change"]), Vec::new());
    for kind in KINDS {
        let mut score = |percent: f64| {
            finals[data.target] = opinions(
                &disturbed(&data.election.campaigns()[data.target], kind, percent / 100.0)?,
                &seeds,
                question.horizon(),
                &Silent,
            )?;
            Ok(question.rule().tally(&finals, None)?[data.target])
        };
        let scores: Vec<f64> = PERCENTAGES.into_iter().map(&mut score).collect::<Result<_>>()?;
        PERCENTAGES.iter().zip(&scores).for_each(|(&percent, &score)| {
            table.push([kind.into(), cell(percent), cell(score), cell(score / scores[0] - 1.0)])
        });
        changes.push((scores[4] / scores[0] - 1.0).abs());
        chart.add(kind, PERCENTAGES.into_iter().zip(scores));
    }
    findings.figure(OURS, "noise", &chart);
    findings.table(
        OURS,
        "noise",
        data.label(),
        format!("auto's seeds, plurality, k = {}, t = 20", lab.seeds(&data)),
        table,
    );
    let ours = KINDS
        .iter()
        .zip(&changes)
        .map(|(kind, &change)| format!("{kind} {}%", said(100.0 * change)))
        .collect::<Vec<_>>()
        .join(", ");
    findings.remarks.push(format!("Noise on 40% of the users changes the score by, for each kind: {ours}."));
    Ok(findings)
}
