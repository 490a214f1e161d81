//! The paper's noise: a standard normal draw, on a share of the users, for the target alone.

use anyhow::Result;
use fjvote::dynamics::opinions;
use fjvote::graph::Silent;
use fjvote::report::{Chart, Table};
use fjvote::{Analysis, Campaign, Influence};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_pcg::Pcg64Dxsm;

use crate::reproduce::findings::{Findings, cell, said};
use crate::reproduce::lab::Lab;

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
    let (seeds, mut finals) =
        (lab.auto(&data, &question)?.seeds, Analysis::new(&data.election, question.clone()).opinions(&[])?);
    let mut chart =
        Chart::lines(data.title("The same seeds under noise"), "percent of users with noise", "plurality score");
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
    findings.figure("noise", &chart);
    findings.table("noise", &data.label, format!("auto's seeds, plurality, k = {}, t = 20", lab.seeds(&data)), table);
    let ours = KINDS
        .iter()
        .zip(&changes)
        .map(|(kind, &change)| format!("{kind} {}%", said(100.0 * change)))
        .collect::<Vec<_>>()
        .join(", ");
    findings.claim(
        "Noise on 40% of users changes the score by 20% at most",
        "up to 20%",
        &ours,
        &data.label,
        Some(changes.iter().all(|&change| change <= 0.2)),
    );
    findings.claim(
        "Noise in the weights matters least",
        "nearly no change",
        ours,
        &data.label,
        Some(changes[1] <= changes[0].min(changes[2])),
    );
    Ok(findings)
}
