use clap::Args;
use fjvote::Budget;
use fjvote::request::{Error, Wanted};

use super::choose::ChoiceFlags;
use crate::console::Console;

/// Choose the best seeds for a number or a budget
#[derive(Args)]
#[command(after_help = "\
Examples:
  fjvote select example:karate --target Officer -k 2
  fjvote select mentions.csv --reverse --counts --opinions people.csv --label party --target Green -k 20
  fjvote select town.fjv --target Yes --costs costs.csv --budget 5000 --report plan.html
  fjvote select town.fjv --target Green -k 20 --score runoff --reply 10")]
pub struct Select {
    /// How many seeds
    #[arg(short, long = "k", value_name = "N", required_unless_present = "budget", conflicts_with_all = ["budget", "costs"], help_heading = "Request")]
    k: Option<usize>,
    /// What the seeds may cost together, in place of -k
    #[arg(long, value_name = "X", requires = "costs", help_heading = "Request")]
    budget: Option<f64>,
    #[command(flatten)]
    choice: ChoiceFlags,
}

impl Select {
    pub fn run(&self, console: &Console) -> Result<(), Error> {
        // clap has made sure that just one of the two is given.
        let budget = match self.budget {
            Some(cost) => Budget::Cost(cost),
            None => Budget::Seeds(self.k.unwrap_or_default()),
        };
        self.choice.run(Wanted::Select(budget), None, console)
    }
}
