use anyhow::Result;
use fjvote::report::{Chart, Table};
use fjvote::{Method, Sampling};

use crate::reproduce::findings::{Findings, cell, said};
use crate::reproduce::lab::Lab;

pub fn run(lab: &Lab) -> Result<Findings> {
    let (mut findings, mut sampling) = (Findings::default(), Sampling::default());
    // The ratio is of the upper bound's set alone, which no walk has a part in.
    (sampling.theta, sampling.max_walks_per_user) = (Some(64), Some(8));
    for (name, score) in [("twitter-distancing", "plurality"), ("yelp", "copeland")] {
        let data = lab.data(name)?;
        let budgets = lab.budgets(&data);
        let runs = lab.runs(&data, &data.question(score)?, &sampling, Method::Rs, &budgets)?;
        let points = || budgets.iter().map(|&k| k as f64).zip(&runs);
        let mut table = Table::new(["k", "ratio on the score", "ratio on the gain", "skipped"]);
        points().for_each(|(k, run)| {
            table.push([
                cell(k),
                cell(run.sandwich.map(|ratios| ratios.0)),
                cell(run.sandwich.map(|ratios| ratios.1)),
                run.skipped.clone(),
            ])
        });
        let mut chart =
            Chart::lines(data.title(&format!("The sandwich on the {score} score")), "seeds, k", "F(S_U) / UB(S_U)")
                .with_zero();
        chart.add("on the score", points().filter_map(|(k, run)| Some((k, run.sandwich?.0))));
        chart.add("on the gain", points().filter_map(|(k, run)| Some((k, run.sandwich?.1))));
        chart.add_level("the paper's 0.7", 0.7);
        findings.figure(score, &chart);
        findings.table(score, &data.label, format!("{score}, t = 20"), table);
        let ratios: Vec<f64> = runs.iter().filter_map(|run| Some(run.sandwich?.0)).collect();
        let high = ratios.iter().filter(|&&ratio| ratio >= 0.7).count();
        let ours =
            format!("in {high} of {}; the best is {}", ratios.len(), said(ratios.iter().copied().reduce(f64::max)));
        findings.claim_on_real(
            &format!("The ratio on the {score} score reaches 0.7"),
            "in 90% of trials",
            ours,
            &data,
            (!ratios.is_empty()).then_some(10 * high >= 9 * ratios.len()),
        );
    }
    Ok(findings)
}
