//! Running the authors' binary, which is not part of this project.

use std::io::Write;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};
use fjvote::io::OutputFile;
use fjvote::{Analysis, Dataset, Question, Users};

use super::rig::Rig;
use crate::measure::{Measured, measure};

pub struct PeerRun {
    pub process: Measured,
    /// Its own figure for the selection, or the time at which it was stopped.
    pub seconds: f64,
    /// The exact gain of its seeds, unless it was stopped.
    pub gain: Option<f64>,
}

/// An election, in memory and in the authors' layout, and whose seeds are wanted.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub folder: &'a Path,
    pub dataset: &'a Dataset,
    pub target: usize,
}

/// The flags for its sketches on a rank score.
pub fn sketches(theta: usize) -> String {
    format!("-mode Sketch -rho 0.9 -theta {theta}")
}

/// Lets the peer choose 100 seeds at horizon 20, if there is a peer.
pub fn run(rig: &Rig, task: Task, score: &str, flags: &str) -> Result<Option<PeerRun>> {
    let Task { folder, dataset, target } = task;
    let Some(binary) = &rig.flags.peer else { return Ok(None) };
    let election = dataset.election()?;
    let seeds = tempfile::NamedTempFile::new()?;
    let analysis = Analysis::new(election, Question::new(target).with_score(score.parse()?));
    // For a rank score it reads each rival's final opinions from a file.
    let finals = |candidate: usize| folder.join(candidate.to_string()).join("opinion_20_0.txt");
    if score != "cumulative" && !finals(0).exists() {
        for (candidate, row) in analysis.opinions(&[])?.iter().enumerate().rev() {
            OutputFile::write(finals(candidate), |out| {
                row.iter().enumerate().try_for_each(|(user, opinion)| writeln!(out, "{user} {opinion:?}"))
            })?;
        }
    }
    let arguments = format!(
        "-k 100 -t 20 -r {} -q {target} -score {}{} {flags}",
        election.campaigns().len(),
        score[..1].to_uppercase(),
        &score[1..]
    );
    eprintln!("vom {} {arguments}", folder.display());
    let mut command = Command::new(std::path::absolute(binary)?);
    // It shells out for a banner, which an empty PATH prevents.
    command.env("PATH", "").arg("-dataset").arg(folder).arg("-output").arg(seeds.path()).args(arguments.split(' '));
    let process = measure(&command, Some(rig.flags.peer_timeout))?;
    if process.timed_out {
        return Ok(Some(PeerRun { seconds: process.seconds, gain: None, process }));
    }
    let reported = process
        .stdout
        .lines()
        .find_map(|line| line.strip_prefix("Time used:")?.trim().trim_end_matches('s').parse().ok());
    // In that layout a user's id is its position.
    let seeds = fjvote::io::read_users(seeds.path(), &Users::numbered(election.users().len())?, &Default::default())?;
    let contest = fjvote::select::Contest::new(election, analysis.question(), &fjvote::graph::Silent)?;
    let scores = contest.target_scores([&[][..], &seeds])?;
    Ok(Some(PeerRun {
        seconds: reported.context("the peer printed no time")?,
        gain: Some(scores[1] - scores[0]),
        process,
    }))
}
