//! The fewest seeds with which each method makes the target win on plurality.

use anyhow::Result;
use fjvote::Method;
use fjvote::report::Table;
use serde::{Deserialize, Serialize};

use super::MAIN_METHODS;
use crate::reproduce::claims::{datasets, methods};
use crate::reproduce::data::Data;
use crate::reproduce::doubling::Doubling;
use crate::reproduce::findings::{Findings, cell};
use crate::reproduce::lab::{Lab, Task};

/// The paper's counts for dm, rw and rs.
const PRINTED: [(&str, [f64; 3]); 2] =
    [("twitter-mask", [17.0, 21.0, 24.0]), ("twitter-distancing", [69.0, 71.0, 74.0])];

/// A win takes several selections, so it gets this many time limits.
const LIMITS: u64 = 2;

#[derive(Default, Serialize, Deserialize)]
struct Win {
    seeds: Option<f64>,
    floor: Option<f64>,
    seconds: Option<f64>,
    skipped: String,
}

impl Win {
    fn skipped(why: impl Into<String>) -> Self {
        Self { skipped: why.into(), ..Self::default() }
    }
}

pub fn run(lab: &Lab) -> Result<Findings> {
    let mut findings = Findings::default();
    let mut table = Table::new(["dataset", "method", "seeds", "paper", "proven floor", "seconds", "skipped"]);
    let mut cases = Vec::new();
    for (name, printed) in PRINTED {
        cases.push((lab.data(name)?, Some(printed)));
    }
    cases.extend(lab.extras()?.into_iter().map(|data| (data, None)));
    for (data, printed) in cases {
        let mut counts: Vec<Option<f64>> = Vec::new();
        for (position, method) in MAIN_METHODS.into_iter().enumerate() {
            let by_auto = counts.first().copied().flatten();
            let win =
                lab.resume.remember(&format!("win {} {method}", data.name), || attempt(lab, &data, method, by_auto))?;
            let paper = printed.zip(position.checked_sub(1)).map(|(printed, position)| printed[position]);
            let figures = [win.seeds, paper, win.floor, win.seconds].map(cell);
            table.push([data.label().to_owned(), method.to_string()].into_iter().chain(figures).chain([win.skipped]));
            counts.push(win.seeds);
        }
        let [_, dm, rw, rs] = counts[..] else { unreachable!("there are four main methods") };
        let is_rw_again = Doubling::of(lab, &Task::new(&data, "plurality", Method::Rs)?)?.takes_all(data.users());
        findings.claim(&data.source, methods::rougher_needs_more([dm, rw, rs.filter(|_| !is_rw_again)]));
        if let Some(printed) = printed {
            findings.claim(&data.source, datasets::seeds_to_win(printed, [dm, rw, rs]));
        }
    }
    findings.table("Table VI", "win", "as each row says", "plurality, t = 20", table);
    findings.remarks.push(
        "rs is given its θ, so its seconds leave out the search for that. Where θ takes in every user, rs is rw, and the \
         claim on their order leaves rs out."
            .into(),
    );
    Ok(findings)
}

/// `by_auto` is the number of seeds that auto needed.
fn attempt(lab: &Lab, data: &Data, method: Method, by_auto: Option<f64>) -> Result<Win> {
    let limit = (LIMITS * lab.size.time_limit) as f64;
    // Exact greedy takes as long for every seed, so the first tells whether it can get there.
    if let Some(needed) = by_auto.filter(|&needed| method == Method::Dm && needed > 0.0) {
        let first = lab.runs(&Task::new(data, "plurality", method)?, &[1])?.remove(0);
        match first.seconds.map(|seconds| seconds * needed) {
            None => return Ok(Win::skipped(format!("one seed {}", first.skipped))),
            Some(seconds) if seconds > limit => {
                return Ok(Win::skipped(format!("would take about {seconds:.0} s, over {limit} s")));
            }
            Some(_) => {}
        }
    }
    let task = Task::new(data, "plurality", method)?;
    let task = match Doubling::of(lab, &task)?.given_to(task) {
        Ok(task) => task,
        Err(why) => return Ok(Win::skipped(why)),
    };
    let deadline = lab.deadline(LIMITS);
    let analysis = task.analysis().with_method(method).with_monitor(&deadline);
    Ok(match analysis.win() {
        Ok(answer) if answer.wins => Win {
            seeds: Some(answer.seeds.len() as f64),
            floor: answer.win_floor,
            seconds: Some(answer.seconds.select),
            skipped: String::new(),
        },
        Ok(_) => Win::skipped("no seed set wins"),
        Err(error) if error.is_cancelled() => Win::skipped(format!("passed the time limit of {limit} s")),
        Err(error) => Win::skipped(error.to_string()),
    })
}
