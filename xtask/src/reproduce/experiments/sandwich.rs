//! The ratio that the sandwich's guarantee rests on, at ten budgets.

use anyhow::Result;
use fjvote::Method;
use fjvote::report::{Chart, Table};

use super::known;
use crate::reproduce::claims::datasets;
use crate::reproduce::findings::{Findings, cell};
use crate::reproduce::lab::{Lab, Task};

/// The paper's trials are at 1 to 10 times its usual number of seeds.
const TRIALS: usize = 10;

pub fn run(lab: &Lab) -> Result<Findings> {
    let mut findings = Findings::default();
    for (name, score) in [("twitter-distancing", "plurality"), ("yelp", "copeland")] {
        let data = lab.data(name)?;
        let budgets = lab.within(&data, (1..=TRIALS).map(|trial| trial * lab.size.seeds));
        // The ratio is of the upper bound's set alone, which no walk has a part in.
        let mut task = Task::new(&data, score, Method::Rs)?.with_theta(64);
        task.sampling.max_walks_per_user = Some(8);
        let runs = lab.runs(&task, &budgets)?;
        let mut table = Table::new(["k", "ratio on the score", "ratio on the gain", "skipped"]);
        for (&k, run) in budgets.iter().zip(&runs) {
            table.push([cell(k as f64), cell(run.ratio), cell(run.gain_ratio), run.skipped.clone()]);
        }
        let title = data.title("Figure 2", &format!("The sandwich on the {score} score"));
        let mut chart = Chart::lines(title, "seeds, k", "F(S_U) / UB(S_U)").with_zero();
        chart.add("on the score", known(&budgets, &runs, |run| run.ratio));
        chart.add("on the gain", known(&budgets, &runs, |run| run.gain_ratio));
        chart.add_level("the paper's 0.7", 0.7);
        findings.figure("Figure 2", score, &chart);
        findings.table("Figure 2", score, data.label(), format!("{score}, t = 20"), table);
        let ratios: Vec<f64> = runs.iter().filter_map(|run| run.ratio).collect();
        findings.claim(&data.source, datasets::sandwich(score, &ratios).judged_if(budgets.len() == TRIALS));
    }
    Ok(findings)
}
