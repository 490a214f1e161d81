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

/// The step at which the paper says that opinions still move.
const LATE_STEP: usize = 20;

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
        findings.claim(&data.source, unless_rigid(&data, datasets::horizons_overlap(shares)));
    }
    as_in_the_paper(lab, &mut findings)?;
    still_changing(&data, &mut findings)?;
    Ok(findings)
}

/// Where everybody is so stubborn that nothing can move by step 20, claims on late changes are decided by how the data was
/// prepared. Yelp is like that with `--unrated-stubbornness 1`.
fn unless_rigid(data: &Data, check: Check) -> Check {
    let least = data.election.campaigns()[data.target].stubbornness().iter().copied().fold(1.0, f64::min);
    let most_change = (1.0 - least).powi(LATE_STEP as i32);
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

/// For each step from the first to the longest horizon, and each of [`TOLERANCES`], the percentage of users whose opinion
/// of the target changes by more.
fn changing_shares(data: &Data) -> Result<Vec<[f64; TOLERANCES.len()]>> {
    let alone = data.election.with_campaigns(vec![data.election.campaigns()[data.target].clone()])?;
    let mut before: Vec<f64> = Vec::new();
    let mut shares = Vec::new();
    Simulator::new(&alone).for_each_step(&[], HORIZONS[HORIZONS.len() - 1], &Silent, |step, opinions| {
        let now = &opinions[0];
        let percent_over = |tolerance: f64| {
            let has_changed = |&(now, before): &(&f64, &f64)| (now - before).abs() > tolerance / 100.0 * before;
            100.0 * now.iter().zip(&before).filter(has_changed).count() as f64 / now.len() as f64
        };
        if step > 0 {
            shares.push(TOLERANCES.map(percent_over));
        }
        before.clone_from(now);
    })?;
    Ok(shares)
}

fn still_changing(data: &Data, findings: &mut Findings) -> Result<()> {
    let shares = changing_shares(data)?;
    let title = data.title("Figure 18", "Users whose opinion still changes");
    let mut chart = Chart::lines(title, "step", "percent of users").with_zero();
    for (index, tolerance) in TOLERANCES.into_iter().enumerate() {
        chart.add(format!("by over {tolerance}%"), (1..).map(f64::from).zip(shares.iter().map(|shares| shares[index])));
    }
    let columns = TOLERANCES.map(|tolerance| format!("percent changing by over {tolerance}%"));
    let mut table = Table::new(["step".to_owned()].into_iter().chain(columns));
    for (step, shares) in (1..).zip(&shares) {
        table.push([cell(f64::from(step))].into_iter().chain(shares.map(cell)));
    }
    findings.figure("Figure 18", "changing", &chart);
    findings.table("Figure 18", "changing", data.label(), "no seeds", table);
    let [_, by_a_thousandth, _] = shares[LATE_STEP - 1];
    findings.claim(&data.source, unless_rigid(data, datasets::still_changing(by_a_thousandth)));
    Ok(())
}

#[cfg(test)]
mod tests {
    use fjvote::Campaign;

    use super::*;
    use crate::datasets::synthetic::paper_dataset;

    #[test]
    fn data_that_cannot_move_late_tells_nothing_of_late_changes() {
        let data = Data::stand_in(paper_dataset("yelp").unwrap(), 1e-3).unwrap();
        let outcome = |stubbornness: f64| {
            let with_it = |old: &Campaign| {
                let stubbornness = vec![stubbornness; data.users()];
                Campaign::new(old.name(), old.influence().clone(), old.opinions().to_vec(), stubbornness).unwrap()
            };
            let campaigns = data.election.campaigns().iter().map(with_it).collect();
            let changed = data.variant("", data.election.with_campaigns(campaigns).unwrap());
            unless_rigid(&changed, datasets::still_changing(0.0)).outcome
        };
        assert_eq!([outcome(0.1), outcome(0.75)], [Outcome::Against, Outcome::Uninformative]);
    }
}
