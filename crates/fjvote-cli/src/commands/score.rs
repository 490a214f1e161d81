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
    #[command(flatten)]
    output: AnswerFlags,
}

impl Score {
    pub fn run(&self, console: &Console) -> Result<()> {
        let files = Files { inputs: self.seeds.iter().cloned().collect(), ..self.output.files() };
        let job = self.subject.load(Some(&EligibilityFlags::of_costs(self.costs.clone())), files, console)?;
        let seeds = job.loaded.users(self.seeds.as_ref())?;
        job.answer(&self.output, |analysis| Ok(analysis.score(&seeds)?))
    }
}
