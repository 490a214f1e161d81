//! The paper's experiments, with each of its claims set beside what this run found.

mod experiments;
mod findings;
mod lab;
mod pages;
mod resume;

use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context, Result};
use clap::Args;
use clap::builder::PossibleValuesParser;

use crate::datasets::Home;
use experiments::EXPERIMENTS;
pub use experiments::Probe;
use findings::Findings;
use lab::{Lab, Size};

/// The seconds that `--full` gives a method for one answer.
pub const FULL_TIME_LIMIT: u64 = Size::FULL.time_limit;

/// Regenerate the paper's experiments, on prepared datasets and on synthetic stand-ins for the rest
///
/// Nothing is downloaded. A stopped run resumes where it was, as long as the commit, the data and the flags are the same.
#[derive(Args)]
pub struct Reproduce {
    /// Tiny stand-ins, to see that everything runs
    #[arg(long, conflicts_with = "full")]
    quick: bool,
    /// The paper's sizes
    #[arg(long)]
    full: bool,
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
        let lab = Lab::new(size, &self.home, &folder)?;
        let mut done = Vec::new();
        for experiment in &EXPERIMENTS {
            let (start, key) = (Instant::now(), format!("experiment {}", experiment.name));
            if self.only.is_empty() || self.only.iter().any(|name| name == experiment.name) {
                eprintln!("{}: {}", experiment.name, experiment.title);
                let findings = lab
                    .resume
                    .remember(&key, || (experiment.run)(&lab))
                    .with_context(|| format!("in the experiment {}", experiment.name))?;
                pages::write_files(&folder.join(experiment.name), &findings, &lab.commit)?;
                findings.claims.iter().for_each(|claim| eprintln!("  {}: {}", claim.verdict, claim.text));
                eprintln!("  {:.1} s", start.elapsed().as_secs_f64());
            }
            // What earlier runs with other --only names found stays on the index.
            done.extend(lab.resume.recall::<Findings>(&key).map(|findings| (experiment, findings)));
            pages::write_index(&folder, &done, &lab)?;
        }
        println!("The results are in {}", folder.join("index.html").display());
        Ok(())
    }
}
