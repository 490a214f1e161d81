use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;
use clap::Args;
use fjvote::report::{Chart, Table};
use fjvote::{Analysis, Budget, Campaign, Election, Influence, Method, Question, Users};
use rand::SeedableRng;
use rand::seq::SliceRandom;

use super::MAIN_METHODS;
use crate::measure::measure;
use crate::reproduce::findings::{Findings, cell, said};
use crate::reproduce::lab::Lab;

/// One selection in a process of its own, so that its peak memory can be told. Prints the seconds.
#[derive(Args)]
pub struct Probe {
    snapshot: PathBuf,
    method: Method,
    seeds: usize,
}

impl Probe {
    pub fn run(&self) -> Result<()> {
        let dataset = fjvote::read(&self.snapshot, &Default::default())?;
        let analysis = Analysis::new(dataset.election()?, Question::new(0).with_score(fjvote::Score::Cumulative))
            .with_method(self.method);
        println!(
            "{}",
            analysis
                .select(Budget::Seeds(self.seeds))
                .map_or_else(|error| error.to_string(), |answer| answer.seconds.select.to_string())
        );
        Ok(())
    }
}

/// The campaign among these users alone.
fn induced(campaign: &Campaign, users: &[u32]) -> Result<Election> {
    let mut number = vec![None; campaign.opinions().len()];
    (0..).zip(users).for_each(|(new, &old)| number[old as usize] = Some(new));
    let edges = campaign
        .influence()
        .edges()
        .filter_map(|(from, to, weight)| Some((number[from as usize]?, number[to as usize]?, weight)));
    let pick = |values: &[f64]| users.iter().map(|&user| values[user as usize]).collect::<Vec<_>>();
    let campaign = Campaign::new(
        campaign.name(),
        Influence::from_edges(users.len(), edges)?,
        pick(campaign.opinions()),
        pick(campaign.stubbornness()),
    )?;
    Ok(Election::new(Users::numbered(users.len())?, vec![campaign])?)
}

pub fn run(lab: &Lab) -> Result<Findings> {
    let (data, mut findings, file) =
        (lab.data("twitter-distancing")?, Findings::default(), tempfile::NamedTempFile::new()?);
    let mut users: Vec<u32> = (0..data.election.users().len() as u32).collect();
    users.shuffle(&mut rand_pcg::Pcg64Dxsm::seed_from_u64(1));
    let mut table = Table::new(["users", "method", "seconds", "peak MB", "skipped"]);
    // For each method: the users, the seconds and the megabytes of each run that finished.
    let mut points = MAIN_METHODS.map(|_| Vec::<[f64; 3]>::new());
    for (step, sixths) in [1, 2, 4, 6].into_iter().enumerate() {
        let some = &users[..(users.len() * sixths).div_ceil(6)];
        fjvote::io::write_snapshot(&induced(&data.election.campaigns()[data.target], some)?.into(), file.path())?;
        for (method, points) in MAIN_METHODS.iter().zip(&mut points) {
            let outcome: Result<[f64; 2], String> = lab.resume.remember(&format!("scale {sixths} {method}"), || {
                if points.len() < step {
                    return Ok(Err("a smaller graph was skipped".into()));
                }
                let mut command = Command::new(std::env::current_exe()?);
                command
                    .arg("probe")
                    .arg(file.path())
                    .args([method.to_string(), lab.seeds(&data).min(some.len()).to_string()]);
                let process = measure(&command, Some(2 * lab.size.time_limit))?;
                let why = if process.timed_out {
                    format!("passed the time limit of {} s", 2 * lab.size.time_limit)
                } else {
                    process.stdout.trim().into()
                };
                Ok(process.stdout.trim().parse().map(|seconds| [seconds, process.megabytes]).map_err(|_| why))
            })?;
            points.extend(outcome.iter().map(|figures| [some.len() as f64, figures[0], figures[1]]));
            let figure = |index: usize| cell(outcome.as_ref().ok().map(|figures| figures[index]));
            table.push([
                cell(some.len() as f64),
                method.to_string(),
                figure(0),
                figure(1),
                outcome.clone().err().unwrap_or_default(),
            ]);
        }
    }
    findings.table(
        "scale",
        &data.label,
        format!("cumulative, k = {}, t = 20, on subgraphs of random users", lab.seeds(&data)),
        table,
    );
    for (name, title, label, column) in [
        ("time", "Time to choose the seeds", "seconds (log scale)", 1),
        ("memory", "Peak memory of the process", "MB (log scale)", 2),
    ] {
        let mut chart = Chart::lines(data.title(title), "users", label).with_log_y();
        MAIN_METHODS.iter().zip(&points).for_each(|(method, points)| {
            chart.add(method.name(), points.iter().map(|point| (point[0], point[column])))
        });
        findings.figure(name, &chart);
    }
    let power = |method: usize| {
        points[method]
            .first()
            .zip(points[method].get(1..).and_then(<[_]>::last))
            .map(|(first, last)| (last[1] / first[1]).ln() / (last[0] / first[0]).ln())
    };
    for (method, text, paper, least, most) in [
        (1, "dm's time grows as the cube of the users (a power above 2.5)", "cubic", 2.5, f64::INFINITY),
        (2, "rw's time grows almost linearly (a power below 1.5)", "almost linear", f64::MIN, 1.5),
        (3, "The time of rs grows almost linearly (a power below 1.5)", "almost linear", f64::MIN, 1.5),
    ] {
        findings.claim(
            text,
            paper,
            format!("a power of {}", said(power(method))),
            &data.label,
            power(method).map(|power| (least..most).contains(&power)),
        );
    }
    let common = points[1..]
        .iter()
        .map(Vec::len)
        .min()
        .and_then(|runs| runs.checked_sub(1))
        .map(|last| [1, 3, 2].map(|method| points[method][last][2]));
    let ours = common.map_or("none".into(), |peaks| peaks.map(said).join(", ") + " MB");
    findings.claim(
        "dm takes the least memory, then rs, then rw",
        "yes",
        ours,
        &data.label,
        common.map(|peaks| peaks.is_sorted()),
    );
    Ok(findings)
}
