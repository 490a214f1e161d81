use anyhow::Result;
use clap::Args;

use super::job::{AnswerFlags, Subject};
use crate::console::Console;
use crate::flags::{EligibilityFlags, MethodFlags};

/// Find the fewest seeds, or the cheapest, with which the target wins
#[derive(Args)]
#[command(after_help = "\
Examples:
  fjvote win example:karate --target Officer
  fjvote win town.fjv --target Yes --score copeland --exclude officials.txt")]
pub struct Win {
    #[command(flatten)]
    subject: Subject,
    #[command(flatten)]
    eligibility: EligibilityFlags,
    #[command(flatten)]
    method: MethodFlags,
    #[command(flatten)]
    output: AnswerFlags,
}

impl Win {
    pub fn run(&self, console: &Console) -> Result<()> {
        let job =
            self.subject.load(Some(&self.eligibility), self.output.files().with_method(&self.method)?, console)?;
        job.answer(&self.output, |analysis| self.method.ask(analysis, job.rng_seed(), |analysis| analysis.win()))
    }
}
