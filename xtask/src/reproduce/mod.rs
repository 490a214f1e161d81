//! The paper's experiments, with each of its claims set beside what this run found.

mod claims;
mod data;
mod doubling;
mod experiments;
mod findings;
mod index;
mod lab;
mod pages;
mod repeated;
mod resume;
mod size;
mod textbook;
mod verdict;

use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context, Result};
use clap::Args;
use clap::builder::PossibleValuesParser;

use crate::datasets::{Home, fetch_all};
pub use experiments::Probe;
use experiments::{EXAMPLE, EXPERIMENTS, Experiment};
use findings::Findings;
use lab::Lab;
use size::Size;
use verdict::Verdict;

/// Regenerate the paper's experiments, on prepared datasets and on synthetic stand-ins for the rest
///
/// Nothing is downloaded without --fetch. A stopped run resumes where it was, as long as the build, the data and the flags are the same.
#[derive(Args)]
pub struct Reproduce {
    /// Tiny stand-ins, to see that everything runs
    #[arg(long, conflicts_with = "full")]
    quick: bool,
    /// The paper's sizes
    #[arg(long)]
    full: bool,
    /// First download and prepare every dataset that needs no account. What cannot be had is left out
    #[arg(long)]
    fetch: bool,
    /// Run just these experiments
    #[arg(long, value_name = "NAME", value_delimiter = ',', value_parser = PossibleValuesParser::new(EXPERIMENTS.map(|experiment| experiment.name)))]
    only: Vec<String>,
    /// Skip a method that needs longer for one answer [default: 2 with --quick, 300 with --full, else 8]
    #[arg(long, value_name = "SECONDS")]
    time_limit: Option<u64>,
    /// The results folder [default: results/ in the checkout]
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    #[command(flatten)]
    home: Home,
}

impl Reproduce {
    pub fn run(&self) -> Result<()> {
        let mut size = if self.quick {
            Size::QUICK
        } else if self.full {
            Size::FULL
        } else {
            Size::STANDARD
        };
        size.time_limit = self.time_limit.unwrap_or(size.time_limit);
        let folder = self.output.clone().unwrap_or_else(|| crate::root().join("results"));
        let missing = if self.fetch { fetch_all(&self.home)? } else { Vec::new() };
        let lab = Lab::new(size, &self.home, &folder)?;
        let mut done = Vec::new();
        for experiment in &EXPERIMENTS {
            let start = Instant::now();
            let key = format!("experiment {}", experiment.name);
            if self.only.is_empty() || self.only.iter().any(|name| name == experiment.name) {
                eprintln!("{}: {}", experiment.name, experiment.title);
                let findings = lab
                    .resume
                    .remember(&key, || conduct(experiment, &lab))
                    .with_context(|| format!("in the experiment {}", experiment.name))?;
                pages::write_files(&folder.join(experiment.name), &findings, &lab.commit)?;
                findings
                    .claims
                    .iter()
                    .for_each(|claim| eprintln!("  {}: {}, on {}", claim.verdict, claim.text, claim.data));
                eprintln!("  {:.1} s", start.elapsed().as_secs_f64());
            }
            // What earlier runs with other --only names found stays on the index.
            done.extend(lab.resume.recall::<Findings>(&key).map(|findings| (experiment, findings)));
            index::write(&folder, &done, &missing, &lab)?;
        }
        println!("The results are in {}", folder.join("index.html").display());
        Ok(())
    }
}

fn conduct(experiment: &Experiment, lab: &Lab) -> Result<Findings> {
    let mut findings = (experiment.run)(lab)?;
    if !lab.size.is_judged() && experiment.name != EXAMPLE {
        findings.claims.iter_mut().for_each(|claim| claim.verdict = Verdict::Unjudged);
        findings.headlines.clear();
    }
    Ok(findings)
}
