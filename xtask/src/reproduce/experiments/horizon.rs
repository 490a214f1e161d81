//! The cumulative score and the time against the horizon, and how long opinions go on changing.

use anyhow::Result;
use fjvote::Method;
use fjvote::dynamics::Simulator;
use fjvote::graph::Silent;
use fjvote::report::{Chart, Table};

use super::{MAIN_METHODS, RUN_COLUMNS, cells_of, known, overlap};
use crate::reproduce::claims::{datasets, parameters, times};
use crate::reproduce::data::Data;
use crate::reproduce::findings::{Findings, cell};
use crate::reproduce::lab::{Lab, Run, Task};
use crate::reproduce::repeated::Repeated;
use crate::reproduce::textbook;
use crate::reproduce::verdict::{Check, Outcome};

const HORIZONS: [usize; 5] = [0, 5, 10, 20, 30];

/// The changes, in percent, below which an opinion counts as unchanged.
const TOLERANCES: [f64; 3] = [0.01, 0.1, 1.0];

pub fn run(lab: &Lab) -> Result<Findings> {
    let data = lab.data("yelp")?;
    let mut findings = Findings::default();
    let mut table = Table::new(["method", "t", "overlap with t = 30"].into_iter().chain(RUN_COLUMNS));
    let mut scores = Chart::lines(data.title("Figure 12a", "The cumulative score"), "time horizon, t", "score");
    let mut seconds = time_chart(&data, "Figure 12b");
    // Exact greedy's runs, or auto's where that did not fit.
    let mut greedy: Option<(Method, Vec<Run>)> = None;
    for method in MAIN_METHODS {
        let at = |horizon: usize| lab.run(&Task::new(&data, "cumulative", method)?.at_horizon(horizon));
        let runs: Vec<Run> = HORIZONS.into_iter().map(at).collect::<Result<_>>()?;
        for (horizon, run) in HORIZONS.into_iter().zip(&runs) {
            let shared = overlap(&run.seeds, &runs[HORIZONS.len() - 1].seeds);
            table.push([method.to_string(), cell(horizon as f64), cell(shared)].into_iter().chain(cells_of(run)));
        }
        scores.add(method.name(), known(&HORIZONS, &runs, |run| run.score));
        seconds.add(method.name(), known(&HORIZONS, &runs, |run| run.seconds));
        if matches!(method, Method::Auto | Method::Dm) && runs.iter().all(|run| run.skipped.is_empty()) {
            greedy = Some((method, runs));
        }
    }
    findings.table("Figure 12", "horizon", data.label(), format!("cumulative, k = {}", lab.seeds(&data)), table);
    findings.figure("Figure 12a", "score", &scores);
    findings.figure("Figure 12b", "time", &seconds);
    if let Some((method, runs)) = &greedy
        && let [_, at_5, at_10, at_20, at_30] = &runs[..]
    {
        findings.remarks.push(format!("The claims on the score and on the overlap go by the seeds of {method}."));
        findings.claim(&data.source, unless_rigid(&data, parameters::horizon_settles(at_20.score, at_30.score)));
        let shares = [at_5, at_10, at_20].map(|run| overlap(&run.seeds, &at_30.seeds));
        findings.claim(&data.source, datasets::horizons_overlap(shares));
    }
    as_in_the_paper(lab, &mut findings)?;
    still_changing(&data, &mut findings)?;
    Ok(findings)
}

/// Where everybody is so stubborn that nothing can move by step 20, claims on late changes are decided by how the data was
/// prepared. Our recipe for Yelp is like that, since the paper does not say how stubborn a user without ratings is.
fn unless_rigid(data: &Data, check: Check) -> Check {
    let least = data.election.campaigns()[data.target].stubbornness().iter().copied().fold(1.0, f64::min);
    let most_change = (1.0 - least).powi(20);
    if 100.0 * most_change < TOLERANCES[0] { Check { outcome: Outcome::Uninformative, ..check } } else { check }
}

fn time_chart(data: &Data, number: &str) -> Chart {
    Chart::lines(data.title(number, "Time to choose the seeds"), "time horizon, t", "seconds (log scale)").with_log_y()
}

/// The paper's DM, on a graph that it can manage.
fn as_in_the_paper(lab: &Lab, findings: &mut Findings) -> Result<()> {
    let data = lab.textbook_data("yelp")?;
    let horizons = &HORIZONS[1..];
    let mut chart = time_chart(&data, "As Figure 12b");
    let mut growths = Vec::new();
    for (method, name) in [(Method::Dm, textbook::NAME), (Method::Rs, "rs, on one thread")] {
        let at =
            |&horizon: &usize| lab.time_as_in_the_paper(&Task::new(&data, "cumulative", method)?.at_horizon(horizon));
        let times: Vec<Option<Repeated>> = horizons.iter().map(at).collect::<Result<_>>()?;
        chart.add(name, known(horizons, &times, |time| Some((*time)?.median)));
        growths.push(Repeated::ratio(times[times.len() - 1], times[0]));
    }
    findings.figure("As Figure 12b", "small", &chart);
    findings.claim(&data.source, times::greedy_feels_the_horizon(growths[0], growths[1]));
    Ok(())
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
        Chart::lines(data.title("Figure 18", "Users whose opinion still changes"), "step", "percent of users")
            .with_zero();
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
    findings.figure("Figure 18", "changing", &chart);
    findings.table("Figure 18", "changing", data.label(), "no seeds", table);
    let [_, at_step_20, _] = shares[19];
    findings.claim(&data.source, unless_rigid(data, datasets::still_changing(at_step_20)));
    Ok(())
}
