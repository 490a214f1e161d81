use clap::Args;
use fjvote::request::{Error, Wanted};

use super::choose::ChoiceFlags;
use crate::console::Console;

/// Find the fewest seeds, or the cheapest, with which the target wins, or with --oppose no longer does
#[derive(Args)]
#[command(after_help = "\
Examples:
  fjvote win example:karate --target Officer
  fjvote win town.fjv --target Yes --score copeland --exclude officials.txt
  fjvote win nation.fjv --target Blue --districts state --seats seats.csv --persuasion 0.3")]
pub struct Win {
    #[command(flatten)]
    choice: ChoiceFlags,
}

impl Win {
    pub fn run(&self, console: &Console) -> Result<(), Error> {
        self.choice.run(Wanted::Win, console)
    }
}
