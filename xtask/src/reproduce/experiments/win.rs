use anyhow::Result;
use fjvote::Analysis;
use fjvote::report::Table;

use super::MAIN_METHODS;
use crate::reproduce::findings::{Findings, cell, near, said};
use crate::reproduce::lab::Lab;

/// The paper's counts for dm, rw and rs.
const PRINTED: [(&str, [f64; 3]); 2] =
    [("twitter-mask", [17.0, 21.0, 24.0]), ("twitter-distancing", [69.0, 71.0, 74.0])];

/// A win takes several selections, so it gets this many time limits.
const LIMITS: u64 = 2;

pub fn run(lab: &Lab) -> Result<Findings> {
    let (mut findings, mut table) =
        (Findings::default(), Table::new(["dataset", "method", "seeds", "paper", "seconds", "skipped"]));
    for data in lab.with_extras(&PRINTED.map(|printed| printed.0))? {
        let (printed, mut counts) =
            (PRINTED.iter().find(|printed| printed.0 == data.name).map(|printed| printed.1), Vec::new());
        for (index, method) in MAIN_METHODS.into_iter().enumerate() {
            let (count, seconds, skipped): (Option<f64>, Option<f64>, String) =
                lab.resume.remember(&format!("win {} {method}", data.name), || {
                    let deadline = lab.deadline(LIMITS);
                    Ok(
                        match Analysis::new(&data.election, data.question("plurality")?)
                            .with_method(method)
                            .with_monitor(&deadline)
                            .win()
                        {
                            Ok(answer) if answer.wins => {
                                (Some(answer.seeds.len() as f64), Some(answer.seconds.select), String::new())
                            }
                            Ok(_) => (None, None, "no seed set wins".into()),
                            Err(error) if error.is_cancelled() => {
                                (None, None, format!("passed the time limit of {} s", LIMITS * lab.size.time_limit))
                            }
                            Err(error) => (None, None, error.to_string()),
                        },
                    )
                })?;
            table.push([
                data.label.clone(),
                method.to_string(),
                cell(count),
                cell(printed.zip(index.checked_sub(1)).map(|(printed, index)| printed[index])),
                cell(seconds),
                skipped,
            ]);
            counts.push(count);
        }
        let (Some(printed), all) = (printed, counts[1..].iter().copied().collect::<Option<Vec<f64>>>()) else {
            continue;
        };
        let ours = format!(
            "{} (auto: {})",
            counts[1..].iter().map(|&count| said(count)).collect::<Vec<_>>().join(", "),
            said(counts[0])
        );
        let paper = printed.map(said).join(", ");
        findings.claim_on_real(
            "The seeds that dm, rw and rs need to win, within 20%",
            &paper,
            &ours,
            &data,
            all.as_ref().map(|all| all.iter().zip(printed).all(|(&ours, paper)| near(ours, paper))),
        );
        findings.claim(
            "A more approximate method needs more seeds: dm ≤ rw ≤ rs",
            &paper,
            ours,
            &data.label,
            all.map(|all| all.is_sorted()),
        );
    }
    findings.table("win", "as each row says", "plurality, t = 20", table);
    Ok(findings)
}
