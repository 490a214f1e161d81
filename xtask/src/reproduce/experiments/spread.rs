//! How far each method's seeds spread under the two cascade models.

use anyhow::Result;
use fjvote::report::{Chart, Table};
use fjvote::{Analysis, Method};

use crate::reproduce::claims::methods;
use crate::reproduce::findings::{Findings, cell, ratio};
use crate::reproduce::lab::{Lab, Task};

pub fn run(lab: &Lab) -> Result<Findings> {
    let (data, mut findings) = (lab.data("twitter-mask")?, Findings::default());
    let mut runs = Vec::new();
    for method in [Method::ImmIc, Method::ImmLt] {
        runs.push((method.to_string(), lab.run(&Task::new(&data, "cumulative", method)?)?));
    }
    for score in ["cumulative", "plurality", "copeland"] {
        runs.push((format!("rw, {score}"), lab.run(&Task::new(&data, score, Method::Rw)?)?));
        runs.push((format!("auto, {score}"), lab.run(&Task::new(&data, score, Method::Auto)?)?));
    }
    let analysis = Analysis::new(&data.election, data.question("cumulative")?);
    let mut chart = Chart::bars(
        data.title("Figure 11", "Expected spread of each seed set"),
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
    findings.table("Figure 11", "spread", data.label(), format!("k = {}, t = 20", lab.seeds(&data)), table);
    findings.figure("Figure 11", "spread", &chart);
    // The first two rows are IMM under each model, and the third is rw on the cumulative score.
    let shares = [0, 1].map(|model| ratio(means[2][model], means[model][model]));
    findings.claim(&data.source, methods::spread(shares));
    Ok(findings)
}
