//! Sweeps of θ, ε, ρ and μ.

use anyhow::Result;
use fjvote::report::{Chart, Table};
use fjvote::{Campaign, Election, Method, Sampling};

use super::ratio;
use crate::datasets::synthetic::{MU, weight_of_count};
use crate::reproduce::findings::{Findings, cell, said};
use crate::reproduce::lab::{Data, Lab, Run};

/// One method over the values of one sampling parameter, with `auto` as the level to reach.
struct Sweep<'a> {
    data: &'a Data,
    score: &'a str,
    method: Method,
    parameter: &'a str,
    values: &'a [f64],
}

impl Sweep<'_> {
    fn run(&self, lab: &Lab, findings: &mut Findings, set: impl Fn(&mut Sampling, f64)) -> Result<Vec<Run>> {
        let (Self { data, score, method, parameter, values }, mut runs) = (self, Vec::<Run>::new());
        let question = data.question(score)?;
        for &value in *values {
            let mut sampling = Sampling::default();
            set(&mut sampling, value);
            // The values go from cheap to dear.
            let skipped = runs
                .last()
                .filter(|run| !run.skipped.is_empty())
                .map(|_| Run { skipped: "a cheaper value was skipped".into(), ..Run::default() });
            runs.push(skipped.map_or_else(|| lab.run_with(data, &question, &sampling, *method), Ok)?);
        }
        let auto = lab.auto(data, &question)?;
        let mut table = Table::new(["method", parameter, "score", "gain", "seconds", "skipped"]);
        for (name, value, run) in values
            .iter()
            .zip(&runs)
            .map(|(&value, run)| (method.name(), Some(value), run))
            .chain([("auto", None, &auto)])
        {
            table.push([
                name.into(),
                cell(value),
                cell(run.score),
                cell(run.gain),
                cell(run.seconds),
                run.skipped.clone(),
            ]);
        }
        findings.table(score, &data.label, format!("{score}, k = {}, t = 20", lab.seeds(data)), table);
        let wide = *parameter == "θ";
        let chart = |what: String, y: &str| {
            let chart = Chart::lines(data.title(&what), if wide { "θ (log scale)" } else { parameter }, y);
            if wide { chart.with_log_x() } else { chart }
        };
        let figures = [
            ("gain", chart(format!("Gain in the {score} score"), "gain").with_zero()),
            ("time", chart(format!("Time on the {score} score"), "seconds (log scale)").with_log_y()),
        ];
        for (name, mut chart) in figures {
            let figure = |run: &Run| if name == "gain" { run.gain } else { run.seconds };
            chart.add(method.name(), values.iter().zip(&runs).filter_map(|(&value, run)| Some((value, figure(run)?))));
            figure(&auto).into_iter().for_each(|level| chart.add_level("auto", level));
            findings.figure(&format!("{score}-{name}"), &chart);
        }
        Ok(runs)
    }
}

pub fn theta(lab: &Lab) -> Result<Findings> {
    let mut findings = Findings::default();
    for (name, score, printed) in [("twitter-mask", "plurality", 19), ("yelp", "copeland", 15)] {
        let data = lab.data(name)?;
        let (users, top) = (data.election.users().len() as f64, data.election.users().len().ilog2() as i32);
        let values: Vec<f64> = (top.min(12) - 6..=top)
            .step_by(if top > 14 { 2 } else { 1 })
            .map(|power| 2f64.powi(power.max(0)))
            .collect();
        let runs = Sweep { data: &data, score, method: Method::Rs, parameter: "θ", values: &values }.run(
            lab,
            &mut findings,
            |sampling, theta| sampling.theta = Some(theta as u64),
        )?;
        let gains: Vec<f64> = runs.iter().map_while(|run| run.gain).collect();
        let settled = (0..gains.len().saturating_sub(1))
            .find(|&from| gains[from..].iter().all(|gain| (gain - gains[gains.len() - 1]).abs() <= 0.02 * gain))
            .map(|from| values[from]);
        let ours = format!("at θ = {}, of {} users", said(settled), said(users));
        let known = settled.is_some() || gains.len() == values.len();
        findings.claim(
            &format!("The {score} gain settles, within 2%, at a θ below n"),
            "yes",
            &ours,
            &data.label,
            known.then_some(settled.is_some()),
        );
        findings.claim_on_real(
            &format!("The θ at which the {score} score settles, within 4 times"),
            &format!("2^{printed}"),
            ours,
            &data,
            known.then(|| settled.is_some_and(|theta| (theta.log2() - f64::from(printed)).abs() <= 2.0)),
        );
    }
    Ok(findings)
}

pub fn epsilon(lab: &Lab) -> Result<Findings> {
    let (data, mut findings) = (lab.data("twitter-election")?, Findings::default());
    let sweep = Sweep {
        data: &data,
        score: "cumulative",
        method: Method::Rs,
        parameter: "ε",
        values: &[0.3, 0.25, 0.2, 0.15, 0.1, 0.05],
    };
    let runs = sweep.run(lab, &mut findings, |sampling, epsilon| sampling.epsilon = epsilon)?;
    let (kept, slower) = (ratio(runs[2].gain, runs[4].gain), ratio(runs[5].seconds, runs[0].seconds));
    findings.claim(
        "The gain falls by over 5% from ε = 0.1 to 0.2",
        "a drastic fall",
        format!("{} of it is kept", said(kept)),
        &data.label,
        kept.map(|kept| kept < 0.95),
    );
    findings.claim(
        "A smaller ε takes longer",
        "yes",
        format!("{} times from 0.3 to 0.05", said(slower)),
        &data.label,
        slower.map(|times| times > 1.0),
    );
    Ok(findings)
}

pub fn rho(lab: &Lab) -> Result<Findings> {
    let (data, mut findings) = (lab.data("twitter-distancing")?, Findings::default());
    // Walks from every user do not fit at the paper's size, and ρ sizes a sketch's walks in the same way.
    let method = if lab.run(&data, "plurality", Method::Rw)?.skipped.is_empty() { Method::Rw } else { Method::Rs };
    let sweep =
        Sweep { data: &data, score: "plurality", method, parameter: "ρ", values: &[0.75, 0.8, 0.85, 0.9, 0.95] };
    let runs = sweep.run(lab, &mut findings, |sampling, rho| (sampling.rho, sampling.theta) = (rho, Some(1 << 14)))?;
    let [early, late] = [(3, 0), (4, 3)].map(|(high, low)| ratio(runs[high].gain, runs[low].gain));
    findings.claim(
        "The gain rises by over 2% from ρ = 0.75 to 0.9",
        "a sharp rise",
        format!("{} times, by {method}", said(early)),
        &data.label,
        early.map(|times| times > 1.02),
    );
    findings.claim(
        "It changes by under 2% from ρ = 0.9 to 0.95",
        "almost no difference",
        format!("{} times, by {method}", said(late)),
        &data.label,
        late.map(|times| (times - 1.0).abs() < 0.02),
    );
    Ok(findings)
}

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

pub fn mu(lab: &Lab) -> Result<Findings> {
    let mut findings = Findings::default();
    for (name, score) in [("twitter-election", "cumulative"), ("yelp", "plurality")] {
        let data = lab.data(name)?;
        let budgets = lab.budgets(&data);
        let budgets = [budgets[0], budgets[budgets.len() - 1]];
        let (mut chart, mut table) = (
            Chart::lines(data.title(&format!("The {score} score, by auto")), "seeds, k", "score"),
            Table::new(["μ", "k", "score", "gain", "skipped"]),
        );
        let mut finals = Vec::new();
        for mu in [1.0, 5.0, 10.0, 15.0, 20.0] {
            let variant = data.variant(&format!("μ = {mu}"), with_mu(&data.election, mu)?);
            let runs = lab.runs(&variant, &data.question(score)?, &Sampling::default(), Method::Auto, &budgets)?;
            let points = || budgets.iter().map(|&k| k as f64).zip(&runs);
            points().for_each(|(k, run)| {
                table.push([cell(mu), cell(k), cell(run.score), cell(run.gain), run.skipped.clone()])
            });
            chart.add(format!("μ = {mu}"), points().filter_map(|(k, run)| Some((k, run.score?))));
            finals.push(runs[1].score);
        }
        let range = finals.into_iter().collect::<Option<Vec<f64>>>().map(|scores| {
            scores.iter().copied().fold(0.0, f64::max) / scores.iter().copied().fold(f64::INFINITY, f64::min) - 1.0
        });
        findings.claim(
            &format!("μ changes the {score} score by under 5%"),
            "a small difference",
            format!("by a share of {}", said(range)),
            &data.label,
            range.map(|range| range < 0.05),
        );
        findings.figure(score, &chart);
        findings.table(
            score,
            &data.label,
            format!("auto, {score}, t = 20; the data's weights are taken to have μ = 10"),
            table,
        );
    }
    Ok(findings)
}
