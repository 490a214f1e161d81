use anyhow::Result;
use fjvote::report::{Chart, Table};
use fjvote::{Analysis, Method};

use super::ratio;
use crate::reproduce::findings::{Findings, cell, said};
use crate::reproduce::lab::Lab;

pub fn run(lab: &Lab) -> Result<Findings> {
    let (data, mut findings) = (lab.data("twitter-mask")?, Findings::default());
    let mut runs = Vec::new();
    for method in [Method::ImmIc, Method::ImmLt] {
        runs.push((method.to_string(), lab.run(&data, "cumulative", method)?));
    }
    for score in ["cumulative", "plurality", "copeland"] {
        runs.push((format!("rw, {score}"), lab.run(&data, score, Method::Rw)?));
        runs.push((format!("auto, {score}"), lab.auto(&data, &data.question(score)?)?));
    }
    let analysis = Analysis::new(&data.election, data.question("cumulative")?);
    let mut chart = Chart::bars(
        data.title("Expected spread of each seed set"),
        "model",
        "active users",
        ["independent cascade", "linear threshold"],
    );
    let (mut table, mut means) = (
        Table::new(["seeds by", "IC spread", "IC standard error", "LT spread", "LT standard error", "skipped"]),
        Vec::new(),
    );
    for (name, run) in runs {
        let spread = run
            .skipped
            .is_empty()
            .then(|| analysis.spread(&run.seeds, Some(if lab.size.scale < 1.0 { 1000 } else { 64 })))
            .transpose()?;
        let estimates = [spread.as_ref().map(|spread| spread.ic), spread.as_ref().map(|spread| spread.lt)];
        let figures = estimates.iter().flat_map(|estimate| {
            [cell(estimate.map(|estimate| estimate.mean)), cell(estimate.map(|estimate| estimate.standard_error))]
        });
        table.push([name.clone()].into_iter().chain(figures).chain([run.skipped]));
        means.push(estimates.map(|estimate| estimate.map(|estimate| estimate.mean)));
        if spread.is_some() {
            chart.add(name, [0.0, 1.0].into_iter().zip(estimates.into_iter().flatten().map(|estimate| estimate.mean)));
        }
    }
    findings.table("spread", &data.label, format!("k = {}, t = 20", lab.seeds(&data)), table);
    findings.figure("spread", &chart);
    let shares = [0, 1].map(|model| ratio(means[2][model], means[model][model]));
    let ours = format!("{} (IC), {} (LT)", said(shares[0]), said(shares[1]));
    findings.claim(
        "rw's seeds for the cumulative score have over 0.8 of IMM's spread",
        "over 0.8",
        ours,
        &data.label,
        shares[0].zip(shares[1]).map(|(ic, lt)| ic.min(lt) > 0.8),
    );
    Ok(findings)
}
