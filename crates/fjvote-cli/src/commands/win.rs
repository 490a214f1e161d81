use clap::Args;
use fjvote::request::{Error, Wanted};

use super::choose::ChoiceFlags;
use crate::console::Console;

/// Find the fewest seeds, or the cheapest, with which the target wins, or with --oppose no longer does
#[derive(Args)]
#[command(after_help = "\
Examples:
  fjvote win example:karate --target Officer
  fjvote win survey.fjv --target Yes --refusal 0.2 --chance 0.95
  fjvote win town.fjv --target Yes --score copeland --exclude officials.txt
  fjvote win nation.fjv --target Blue --districts state --seats seats.csv --persuasion 0.3")]
pub struct Win {
    /// Where values are missing or with noise: the share of the scenarios in which the seeds must succeed [default: 0.9]
    #[arg(long, value_name = "P", allow_negative_numbers = true, help_heading = "Request")]
    chance: Option<f64>,
    #[command(flatten)]
    choice: ChoiceFlags,
}

impl Win {
    pub fn run(&self, console: &Console) -> Result<(), Error> {
        self.choice.run(Wanted::Win, self.chance, console)
    }
}
