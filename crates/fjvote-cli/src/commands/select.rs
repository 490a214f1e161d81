use anyhow::Result;
use clap::Args;
use fjvote::Budget;

use super::job::{AnswerFlags, Subject};
use crate::console::Console;
use crate::flags::{EligibilityFlags, MethodFlags};

/// Choose the best seeds for a number or a budget
#[derive(Args)]
#[command(after_help = "\
Examples:
  fjvote select example:karate --target Officer -k 2
  fjvote select mentions.csv --reverse --counts --opinions people.csv --label party --target Green -k 20
  fjvote select town.fjv --target Yes --costs costs.csv --budget 5000 --report plan.html")]
pub struct Select {
    /// How many seeds
    #[arg(short, long = "k", value_name = "N", required_unless_present = "budget", conflicts_with_all = ["budget", "costs"], help_heading = "Request")]
    k: Option<usize>,
    /// What the seeds may cost together, in place of -k
    #[arg(long, value_name = "X", requires = "costs", help_heading = "Request")]
    budget: Option<f64>,
    #[command(flatten)]
    subject: Subject,
    #[command(flatten)]
    eligibility: EligibilityFlags,
    #[command(flatten)]
    method: MethodFlags,
    #[command(flatten)]
    output: AnswerFlags,
}

impl Select {
    pub fn run(&self, console: &Console) -> Result<()> {
        let job =
            self.subject.load(Some(&self.eligibility), self.output.files().with_method(&self.method)?, console)?;
        let budget = self.budget.map_or(Budget::Seeds(self.k.unwrap_or(0)), Budget::Cost);
        job.answer(&self.output, |analysis| {
            self.method.ask(analysis, job.rng_seed(), |analysis| analysis.select(budget))
        })
    }
}
