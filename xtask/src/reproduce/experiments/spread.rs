//! How far each method's seeds spread under the two cascade models.

use anyhow::Result;
use fjvote::analysis::Spreads;
use fjvote::report::{Chart, Table};
use fjvote::{Analysis, Method};

use crate::reproduce::claims::methods;
use crate::reproduce::findings::{Findings, cell, ratio};
use crate::reproduce::lab::{Lab, Task};

/// The cascades that are drawn for one seed set. On a full-size graph each takes long, and they differ little.
const CASCADES: usize = 1000;
const CASCADES_AT_FULL_SIZE: usize = 64;

/// One method's seeds.
struct Row {
    name: String,
    /// None if the method was skipped.
    spread: Option<Spreads>,
    skipped: String,
}

impl Row {
    fn independent_cascade(&self) -> Option<f64> {
        self.spread.as_ref().map(|spread| spread.ic.mean)
    }

    fn linear_threshold(&self) -> Option<f64> {
        self.spread.as_ref().map(|spread| spread.lt.mean)
    }

    fn cells(&self) -> [String; 6] {
        let spread = self.spread.as_ref();
        [
            self.name.clone(),
            cell(self.independent_cascade()),
            cell(spread.map(|spread| spread.ic.standard_error)),
            cell(self.linear_threshold()),
            cell(spread.map(|spread| spread.lt.standard_error)),
            self.skipped.clone(),
        ]
    }
}

pub fn run(lab: &Lab) -> Result<Findings> {
    let data = lab.data("twitter-mask")?;
    let analysis = Analysis::new(&data.election, data.question("cumulative")?);
    let cascades = if lab.size.scale < 1.0 { CASCADES } else { CASCADES_AT_FULL_SIZE };
    let row = |method: Method, score: &str| -> Result<Row> {
        let run = lab.run(&Task::new(&data, score, method)?)?;
        let spread = if run.skipped.is_empty() { Some(analysis.spread(&run.seeds, Some(cascades))?) } else { None };
        let takes_a_score = matches!(method, Method::Rw | Method::Auto);
        let name = if takes_a_score { format!("{method}, {score}") } else { method.to_string() };
        Ok(Row { name, spread, skipped: run.skipped })
    };
    let imm_ic = row(Method::ImmIc, "cumulative")?;
    let imm_lt = row(Method::ImmLt, "cumulative")?;
    let walks = row(Method::Rw, "cumulative")?;
    let shares = [
        ratio(walks.independent_cascade(), imm_ic.independent_cascade()),
        ratio(walks.linear_threshold(), imm_lt.linear_threshold()),
    ];
    let mut rows = vec![imm_ic, imm_lt, walks, row(Method::Auto, "cumulative")?];
    for score in ["plurality", "copeland"] {
        rows.push(row(Method::Rw, score)?);
        rows.push(row(Method::Auto, score)?);
    }

    let title = data.title("Figure 11", "Expected spread of each seed set");
    let mut chart = Chart::bars(title, "model", "active users", ["independent cascade", "linear threshold"]);
    let mut table =
        Table::new(["seeds by", "IC spread", "IC standard error", "LT spread", "LT standard error", "skipped"]);
    for row in &rows {
        table.push(row.cells());
        if let Some(spread) = &row.spread {
            chart.add(&row.name, [(0.0, spread.ic.mean), (1.0, spread.lt.mean)]);
        }
    }
    let mut findings = Findings::default();
    findings.table("Figure 11", "spread", data.label(), format!("k = {}, t = 20", lab.seeds(&data)), table);
    findings.figure("Figure 11", "spread", &chart);
    findings.claim(&data.source, methods::spread(shares));
    Ok(findings)
}
