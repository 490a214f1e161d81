//! An experiment of ours on noise: a standard normal draw, on a share of the users, for the target alone.

use anyhow::Result;
use fjvote::dynamics::opinions;
use fjvote::graph::{Edges, Silent};
use fjvote::report::{Chart, Table};
use fjvote::{Analysis, Campaign, Influence, Method};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_pcg::Pcg64Dxsm;

use crate::reproduce::findings::{Findings, OURS, cell, ratio, said};
use crate::reproduce::lab::{Lab, Task};

/// The shares of the users that get noise, in percent.
const PERCENTAGES: [f64; 5] = [0.0, 10.0, 20.0, 30.0, 40.0];

/// Structural noise also reaches this share of the edges that are not there.
const ABSENT_SHARE: f64 = 1e-5;

/// What the noise is added to.
#[derive(Clone, Copy, PartialEq)]
enum Noise {
    Opinions,
    /// Those of the edges into a user.
    Weights,
    /// The same, and those of some edges that are not there.
    Structure,
}

const KINDS: [(Noise, &str); 3] =
    [(Noise::Opinions, "opinions"), (Noise::Weights, "weights"), (Noise::Structure, "structure")];

fn disturbed(campaign: &Campaign, noise: Noise, share: f64) -> Result<Campaign> {
    let users = campaign.opinions().len();
    let mut rng = Pcg64Dxsm::seed_from_u64(1);
    let is_hit: Vec<bool> = (0..users).map(|_| rng.random_bool(share)).collect();
    let noisy = |value: f64, user: u32, rng: &mut Pcg64Dxsm| {
        if is_hit[user as usize] { (value + rng.sample::<f64, _>(StandardNormal)).clamp(0.0, 1.0) } else { value }
    };
    let mut initial = campaign.opinions().to_vec();
    let mut influence = campaign.influence().clone();
    if noise == Noise::Opinions {
        for (user, opinion) in (0..).zip(&mut initial) {
            *opinion = noisy(*opinion, user, &mut rng);
        }
    } else {
        let mut edges: Edges =
            influence.scaled_edges().map(|(from, to, weight)| (from, to, noisy(weight, to, &mut rng))).collect();
        if noise == Noise::Structure {
            for to in (0..users as u32).filter(|&user| is_hit[user as usize]) {
                // Rounded at random, so that the mean is right on a small graph too.
                let new_edges = (ABSENT_SHARE * users as f64 + rng.random::<f64>()) as usize;
                for _ in 0..new_edges {
                    edges.push(rng.random_range(0..users as u32), to, noisy(0.0, to, &mut rng));
                }
            }
        }
        influence = Influence::new(users, edges)?;
    }
    Ok(Campaign::new(campaign.name(), influence, initial, campaign.stubbornness().to_vec())?)
}

pub fn run(lab: &Lab) -> Result<Findings> {
    let data = lab.data("twitter-mask")?;
    let question = data.question("plurality")?;
    let seeds = lab.run(&Task::new(&data, "plurality", Method::Auto)?)?.seeds;
    // The rivals' rows of this stay as they are.
    let mut finals = Analysis::new(&data.election, question.clone()).opinions(&[])?;
    let mut score = |noise: Noise, percent: f64| -> Result<f64> {
        let campaign = disturbed(&data.election.campaigns()[data.target], noise, percent / 100.0)?;
        finals[data.target] = opinions(&campaign, &seeds, question.horizon(), &Silent)?;
        Ok(question.rule().tally(&finals, None)?[data.target])
    };

    let title = data.title(OURS, "The same seeds under noise");
    let mut chart = Chart::lines(title, "percent of users with noise", "plurality score");
    let mut table = Table::new(["noise in", "percent of users", "score", "change"]);
    let mut changes = Vec::new();
    for (noise, name) in KINDS {
        let scores: Vec<f64> = PERCENTAGES.into_iter().map(|percent| score(noise, percent)).collect::<Result<_>>()?;
        let change = |score: f64| ratio(Some(score), Some(scores[0])).map(|ratio| ratio - 1.0);
        for (&percent, &score) in PERCENTAGES.iter().zip(&scores) {
            table.push([name.into(), cell(percent), cell(score), cell(change(score))]);
        }
        let at_most_noise = change(scores[scores.len() - 1]);
        changes.push(format!("{name} {}%", said(at_most_noise.map(|change| 100.0 * change.abs()))));
        chart.add(name, PERCENTAGES.into_iter().zip(scores));
    }
    let mut findings = Findings::default();
    findings.figure(OURS, "noise", &chart);
    let parameters = format!("auto's seeds, plurality, k = {}, t = 20", lab.seeds(&data));
    findings.table(OURS, "noise", data.label(), parameters, table);
    let most = PERCENTAGES[PERCENTAGES.len() - 1];
    let changes = changes.join(", ");
    findings.remarks.push(format!("Noise on {most}% of the users changes the score by, for each kind: {changes}."));
    Ok(findings)
}
