use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;
use clap::Args;
use fjvote::analysis::Comparison;
use fjvote::io::{CsvWriter, OutputFile};
use fjvote::{Budget, Method};

use super::job::{Files, Subject};
use crate::console::Console;
use crate::flags::{EligibilityFlags, SamplingFlags, methods};

/// Run several methods at several budgets, and score each exactly
#[derive(Args)]
#[command(after_help = "\
Examples:
  fjvote compare example:karate --target Officer -k 1,2,4
  fjvote compare town.fjv --target Yes -k 10,100 --methods auto,rs,degree --csv > table.csv")]
pub struct Compare {
    /// The numbers of seeds
    #[arg(short, long = "k", value_name = "N,...", value_delimiter = ',', required_unless_present = "budget", conflicts_with_all = ["budget", "costs"], help_heading = "Request")]
    k: Vec<usize>,
    /// The budgets for costs, in place of -k
    #[arg(long, value_name = "X,...", value_delimiter = ',', requires = "costs", help_heading = "Request")]
    budget: Vec<f64>,
    /// The methods [default: all]
    #[arg(long, value_name = "A,B", value_delimiter = ',', value_parser = methods(), ignore_case = true, help_heading = "Request")]
    methods: Vec<Method>,
    /// Skip a method that needs longer than this for one budget
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds, help_heading = "Request")]
    time_limit: Duration,
    #[command(flatten)]
    subject: Subject,
    #[command(flatten)]
    eligibility: EligibilityFlags,
    #[command(flatten)]
    sampling: SamplingFlags,
    /// Print the table as CSV
    #[arg(long, conflicts_with = "json", help_heading = "Output")]
    csv: bool,
    /// Also write the table to a CSV file
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    output: Option<PathBuf>,
    /// Write a page that shows the comparison and works offline
    #[arg(long, value_name = "FILE.html", help_heading = "Output")]
    report: Option<PathBuf>,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    text.parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("expected a number of seconds")
}

impl Compare {
    pub fn run(&self, console: &Console) -> Result<()> {
        self.sampling.sampling(0)?;
        let files = Files { inputs: Vec::new(), outputs: self.output.iter().chain(&self.report).cloned().collect() };
        let job = self.subject.load(Some(&self.eligibility), files, console)?;
        let budgets: Vec<Budget> =
            self.k.iter().copied().map(Budget::Seeds).chain(self.budget.iter().copied().map(Budget::Cost)).collect();
        let methods = if self.methods.is_empty() { Method::ALL } else { &self.methods };
        let analysis = job.analysis()?.with_sampling(self.sampling.sampling(job.rng_seed())?);
        let mut comparison = analysis.compare(methods, &budgets, self.time_limit)?;
        comparison.notes.splice(..0, job.loaded.notes.iter().cloned());
        if self.csv {
            console.write(|out| write_csv(&comparison, out))?;
        } else {
            console.print(&comparison, || fjvote::report::text::comparison(&comparison))?;
        }
        if let Some(path) = &self.output {
            OutputFile::write(path, |out| write_csv(&comparison, out))?;
        }
        self.report.iter().try_for_each(|path| {
            job.write_report(path, |provenance| fjvote::report::html::comparison(&comparison, provenance))
        })
    }
}

fn write_csv(comparison: &Comparison, out: impl Write) -> io::Result<()> {
    let mut csv = CsvWriter::new(out);
    csv.row(["method", "k", "score", "gain", "gain_ceiling", "seconds", "wins", "skipped"])?;
    for trial in &comparison.rows {
        csv.text(&trial.method)?;
        for figure in [Some(trial.k), trial.score, trial.gain, trial.gain_ceiling, trial.seconds] {
            if let Some(figure) = figure { csv.number(figure) } else { csv.text("") }?;
        }
        csv.row([trial.wins.map(|wins| wins.to_string()), trial.skipped.clone()].map(Option::unwrap_or_default))?;
    }
    Ok(())
}
