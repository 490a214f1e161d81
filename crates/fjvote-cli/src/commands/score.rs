use std::path::PathBuf;

use anyhow::Result;
use clap::Args;

use super::job::{AnswerFlags, Files, Subject};
use crate::console::Console;
use crate::flags::EligibilityFlags;

/// Give the exact result for seeds of your own, or for none
#[derive(Args)]
#[command(after_help = "\
Examples:
  fjvote score example:paper --target c1 --horizon 1
  fjvote score town.fjv --target Yes --seeds volunteers.txt --group-by district")]
pub struct Score {
    /// The target's seeds, one id a line
    #[arg(long, value_name = "FILE", help_heading = "Request")]
    seeds: Option<PathBuf>,
    #[command(flatten)]
    subject: Subject,
    /// A table of what each user costs, to add up the seeds' cost
    #[arg(long, value_name = "FILE", help_heading = "Request")]
    costs: Option<PathBuf>,
    /// Also estimate the seeds' spread under independent cascade and linear threshold
    #[arg(long, value_name = "RUNS", num_args = 0..=1, require_equals = true, value_parser = clap::value_parser!(u32).range(2..=100_000_000), help_heading = "Request")]
    spread: Option<Option<u32>>,
    #[command(flatten)]
    output: AnswerFlags,
}

impl Score {
    pub fn run(&self, console: &Console) -> Result<()> {
        let files = Files { inputs: self.seeds.iter().cloned().collect(), ..self.output.files() };
        let job = self.subject.load(Some(&EligibilityFlags::of_costs(self.costs.clone())), files, console)?;
        let seeds = job.loaded.users(self.seeds.as_ref())?;
        job.answer(&self.output, |analysis| {
            let mut answer = analysis.score(&seeds)?;
            answer.spread =
                self.spread.map(|runs| analysis.spread(&seeds, runs.map(|runs| runs as usize))).transpose()?;
            Ok(answer)
        })
    }
}
