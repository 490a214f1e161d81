//! The rank scores against θ, for several k and t, and the inequality that θ should meet.

use anyhow::Result;
use fjvote::report::{Chart, Table};
use fjvote::walks::sizes;
use fjvote::{Method, Sampling};

use super::{RUN_COLUMNS, cells_of, known};
use crate::reproduce::claims::parameters::{self, Course};
use crate::reproduce::data::Data;
use crate::reproduce::findings::{Findings, cell, said};
use crate::reproduce::lab::{Lab, Run, Task};

const USUAL_HORIZON: usize = 20;
const OTHER_HORIZONS: [usize; 2] = [5, 10];

/// θ goes down from the largest power of two below n, in this many values, each a quarter of the last on a large graph.
const THETAS: u32 = 7;

/// The cap on λ at every θ. The default one falls as memory fills, which would hide what θ itself changes.
const WALKS_PER_USER: u32 = 128;

/// With a fixed cap the memory follows θ. This holds that many walks of full length from 2¹⁹ users.
const MEMORY: u64 = 12 << 30;

struct Case {
    figure: u32,
    dataset: &'static str,
    score: &'static str,
    /// The paper's θ is 2 to this power.
    power: i32,
}

const CASES: [Case; 2] = [
    Case { figure: 13, dataset: "twitter-mask", score: "plurality", power: 19 },
    Case { figure: 14, dataset: "yelp", score: "copeland", power: 15 },
];

/// A run for each θ.
struct Curve {
    seeds: usize,
    horizon: usize,
    runs: Vec<Run>,
}

pub fn run(lab: &Lab) -> Result<Findings> {
    let mut findings = Findings::default();
    inequality(&mut findings);
    for case in &CASES {
        let Case { figure, score, power, .. } = *case;
        let data = lab.data(case.dataset)?;
        let top = (data.users().max(2) - 1).ilog2();
        let stride = if top > 2 * THETAS { 2 } else { 1 };
        let thetas: Vec<usize> =
            (0..THETAS).rev().filter_map(|step| top.checked_sub(stride * step)).map(|power| 1 << power).collect();
        let usual = lab.seeds(&data);
        let by_seeds =
            curves(lab, &data, score, &thetas, &lab.within(&data, [usual, 2 * usual, 4 * usual]), USUAL_HORIZON)?;
        let mut by_horizon = Vec::new();
        for horizon in OTHER_HORIZONS {
            by_horizon.extend(curves(lab, &data, score, &thetas, &[usual], horizon)?);
        }

        let mut draw = |panel: char, curves: Vec<&Curve>, name: fn(&Curve) -> String| {
            let number = format!("Figure {figure}{panel}");
            let title = data.title(&number, &format!("The {score} score of rs"));
            let mut chart = Chart::lines(title, "θ (log scale)", "score").with_log_x();
            for curve in curves {
                chart.add(name(curve), known(&thetas, &curve.runs, |run| run.score));
            }
            findings.figure(&number, score, &chart);
        };
        draw('a', by_seeds.iter().collect(), |curve| format!("k = {}", curve.seeds));
        draw('b', by_horizon.iter().chain(&by_seeds[..1]).collect(), |curve| format!("t = {}", curve.horizon));

        let mut table = Table::new(["k", "t", "θ"].into_iter().chain(RUN_COLUMNS));
        let mut courses = Vec::new();
        for curve in by_seeds.iter().chain(&by_horizon) {
            for (&theta, run) in thetas.iter().zip(&curve.runs) {
                table.push(
                    [curve.seeds, curve.horizon, theta]
                        .map(|count| cell(count as f64))
                        .into_iter()
                        .chain(cells_of(run)),
                );
            }
            let gains: Vec<Option<f64>> = curve.runs.iter().map(|run| run.gain).collect();
            courses.push(Course::of(&thetas.iter().map(|&theta| theta as f64).collect::<Vec<_>>(), &gains));
        }
        findings.table(
            &format!("Figure {figure}"),
            score,
            data.label(),
            format!("rs, {score}, λ at most {WALKS_PER_USER}"),
            table,
        );
        findings.claim(&data.source, parameters::theta_settles(score, courses[0]));
        findings.claim(&data.source, parameters::theta_is_the_papers(score, power, courses[0]));
        findings.claim(&data.source, parameters::theta_carries_over(score, &courses));
    }
    Ok(findings)
}

/// One for each budget.
fn curves(
    lab: &Lab,
    data: &Data,
    score: &str,
    thetas: &[usize],
    budgets: &[usize],
    horizon: usize,
) -> Result<Vec<Curve>> {
    let mut curves: Vec<Curve> = budgets.iter().map(|&seeds| Curve { seeds, horizon, runs: Vec::new() }).collect();
    for &theta in thetas {
        let mut task = Task::new(data, score, Method::Rs)?.at_horizon(horizon).with_theta(theta as u64);
        task.sampling.max_walks_per_user = Some(WALKS_PER_USER);
        task.sampling.max_memory = MEMORY;
        for (curve, run) in curves.iter_mut().zip(lab.runs(&task, budgets)?) {
            curve.runs.push(run);
        }
    }
    Ok(curves)
}

/// The left side of the inequality for the plurality variants, ρ^θ·(1 − 2·exp(−ε²·OPT·θ / ((8 + 2ε)·n))), in a case so small
/// and with a ρ so near 1 that some θ meets it.
fn inequality(findings: &mut Findings) {
    let users = 10;
    let seeds = 1;
    let optimum = 5.0;
    let mut sampling = Sampling::default();
    let at_default = sizes::theta_for_points(users, seeds, users as f64, &sampling);
    sampling.rho = 1.0 - 1e-7;
    let Sampling { rho, epsilon, ell, .. } = sampling;
    let rate = epsilon * epsilon * optimum / ((8.0 + 2.0 * epsilon) * users as f64);
    let left_side = |theta: f64| rho.powf(theta) * (1.0 - 2.0 * (-rate * theta).exp());
    let right_side = 1.0 - (-sizes::ln_choose(users, seeds)).exp() * (users as f64).powf(-ell);

    let title =
        format!("Figure 3. The inequality for θ\nn = {users}, k = {seeds}, OPT = {optimum}, ε = {epsilon}, ρ = {rho}");
    let mut chart = Chart::lines(title, "θ (log scale)", "chance").with_log_x();
    let thetas = (0..=80).map(|step| 10f64.powf(3.7 + f64::from(step) / 35.0));
    chart.add("left side", thetas.map(|theta| (theta, left_side(theta))));
    chart.add_level("right side", right_side);
    if let Some(least) = sizes::theta_for_points(users, seeds, optimum, &sampling) {
        chart.add_mark(format!("least θ, {}", said(least as f64)), least as f64);
    }
    findings.figure("Figure 3", "inequality", &chart);
    let meeting = at_default.map_or("no θ".into(), |theta| format!("θ = {theta}"));
    findings.remarks.push(format!(
        "Figure 3 needs no data. Its ρ is far nearer 1 than the paper's default of 0.9. At that default {meeting} meets the \
         inequality, even if every user can be won."
    ));
}
