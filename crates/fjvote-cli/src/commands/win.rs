use anyhow::Result;
use clap::Args;
use fjvote::Method;

use super::job::{AnswerFlags, Subject};
use crate::console::Console;
use crate::flags::EligibilityFlags;

/// Find the fewest seeds, or the cheapest, with which the target wins
#[derive(Args)]
#[command(after_help = "\
Examples:
  fjvote win example:karate --target Officer
  fjvote win town.fjv --target Yes --score copeland --exclude officials.txt")]
pub struct Win {
    /// How to choose
    #[arg(long, default_value_t, help_heading = "Request")]
    method: Method,
    #[command(flatten)]
    subject: Subject,
    #[command(flatten)]
    eligibility: EligibilityFlags,
    #[command(flatten)]
    output: AnswerFlags,
}

impl Win {
    pub fn run(&self, console: &Console) -> Result<()> {
        let job = self.subject.load(Some(&self.eligibility), self.output.files(), console)?;
        job.answer(&self.output, |analysis| Ok(analysis.with_method(self.method).win()?))
    }
}
