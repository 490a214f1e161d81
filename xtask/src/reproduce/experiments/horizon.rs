use anyhow::Result;
use fjvote::Sampling;
use fjvote::dynamics::Simulator;
use fjvote::graph::Silent;
use fjvote::report::{Chart, Table};

use super::{MAIN_METHODS, overlap, ratio};
use crate::reproduce::findings::{Findings, cell, near, said};
use crate::reproduce::lab::{Data, Lab, Run};

const HORIZONS: [usize; 5] = [0, 5, 10, 20, 30];

/// The changes, in percent, below which an opinion counts as unchanged.
const TOLERANCES: [f64; 3] = [0.01, 0.1, 1.0];

pub fn run(lab: &Lab) -> Result<Findings> {
    let (data, mut findings) = (lab.data("yelp")?, Findings::default());
    let mut table = Table::new(["method", "t", "score", "gain", "seconds", "overlap with t = 30", "skipped"]);
    let mut scores = Chart::lines(data.title("Cumulative score with the seeds"), "time horizon, t", "score");
    let mut times =
        Chart::lines(data.title("Time to choose the seeds"), "time horizon, t", "seconds (log scale)").with_log_y();
    let mut all: Vec<Vec<Run>> = Vec::new();
    for method in MAIN_METHODS {
        let at = |horizon| {
            lab.run_with(&data, &data.question("cumulative")?.with_horizon(horizon), &Sampling::default(), method)
        };
        let runs: Vec<Run> = HORIZONS.into_iter().map(at).collect::<Result<_>>()?;
        let points = || HORIZONS.map(|horizon| horizon as f64).into_iter().zip(&runs);
        for (horizon, run) in points() {
            table.push([
                method.to_string(),
                cell(horizon),
                cell(run.score),
                cell(run.gain),
                cell(run.seconds),
                cell(overlap(&run.seeds, &runs[4].seeds)),
                run.skipped.clone(),
            ]);
        }
        scores.add(method.name(), points().filter_map(|(horizon, run)| Some((horizon, run.score?))));
        times.add(method.name(), points().filter_map(|(horizon, run)| Some((horizon, run.seconds?))));
        all.push(runs);
    }
    findings.table("horizon", &data.label, format!("cumulative, k = {}", lab.seeds(&data)), table);
    findings.figure("score", &scores);
    findings.figure("time", &times);

    let greedy = all[..2].iter().rfind(|runs| runs.iter().all(|run| run.skipped.is_empty())).unwrap_or(&all[0]);
    let change = ratio(greedy[4].score, greedy[3].score).map(|ratio| (ratio - 1.0).abs());
    findings.claim(
        "The score changes by under 1% from t = 20 to t = 30",
        "nearly the same",
        format!("by a share of {}", said(change)),
        &data.label,
        change.map(|change| change < 0.01),
    );
    let growth = [1, 3].map(|method| ratio(all[method][4].seconds, all[method][1].seconds));
    let ours = format!("from t = 5 to 30, dm {} times and rs {} times", said(growth[0]), said(growth[1]));
    findings.claim(
        "dm's time grows more with t than that of rs",
        "yes",
        ours,
        &data.label,
        growth[0].zip(growth[1]).map(|(dm, rs)| dm > rs),
    );
    let shares = [1, 2, 3].map(|horizon| overlap(&greedy[horizon].seeds, &greedy[4].seeds));
    let holds = shares
        .iter()
        .zip([0.42, 0.48, 0.61])
        .map(|(share, paper)| share.map(|share| near(share, paper)))
        .collect::<Option<Vec<_>>>();
    findings.claim_on_real(
        "The seeds at t = 5, 10 and 20 overlap little with those at 30",
        "0.42, 0.48, 0.61",
        shares.map(said).join(", "),
        &data,
        holds.map(|holds| !holds.contains(&false)),
    );
    still_changing(&data, &mut findings)?;
    Ok(findings)
}

fn still_changing(data: &Data, findings: &mut Findings) -> Result<()> {
    let alone = data.election.with_campaigns(vec![data.election.campaigns()[data.target].clone()])?;
    let (mut last, mut shares) = (Vec::new(), Vec::new());
    Simulator::new(&alone).for_each_step(&[], 30, &Silent, |step, opinions| {
        let share = |tolerance: f64| {
            opinions[0]
                .iter()
                .zip(&last)
                .filter(|&(now, last): &(&f64, &f64)| (now - last).abs() > tolerance / 100.0 * last)
                .count() as f64
                / last.len() as f64
        };
        shares.extend((step > 0).then(|| TOLERANCES.map(|tolerance| 100.0 * share(tolerance))));
        last.clone_from(&opinions[0]);
    })?;
    let mut chart =
        Chart::lines(data.title("Users whose opinion still changes"), "step", "percent of users").with_zero();
    for (index, tolerance) in TOLERANCES.into_iter().enumerate() {
        chart.add(format!("by over {tolerance}%"), (1..).map(f64::from).zip(shares.iter().map(|shares| shares[index])));
    }
    let mut table = Table::new(
        ["step".to_owned()]
            .into_iter()
            .chain(TOLERANCES.map(|tolerance| format!("percent changing by over {tolerance}%"))),
    );
    (1..)
        .zip(&shares)
        .for_each(|(step, shares)| table.push([cell(f64::from(step))].into_iter().chain(shares.map(cell))));
    findings.figure("changing", &chart);
    findings.table("changing", &data.label, "no seeds", table);
    findings.claim_on_real(
        "Over 1% of users still change by over 0.1% at step 20",
        "a significant share",
        format!("{}%", said(shares[19][1])),
        data,
        Some(shares[19][1] > 1.0),
    );
    Ok(())
}
