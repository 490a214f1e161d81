use std::io::{self, IsTerminal};
use std::path::PathBuf;

use clap::Args;
use fjvote::report::printable;
use fjvote::request::{self, Eligibility, Error, Rows, UserList};
use serde_json::json;

use crate::console::Console;
use crate::flags::{InputFlags, QuestionFlags};

/// Write every user's opinions at the horizon, or the scores at each step
#[derive(Args)]
#[command(after_help = "\
Examples:
  fjvote simulate example:karate -o opinions.csv
  fjvote simulate example:karate --target Officer --seeds seeds.txt --by-step -o scores.csv
  fjvote simulate example:karate --target Officer --seeds seeds.txt -o club.gexf")]
pub struct Simulate {
    /// The CSV file to write, or NAME.graphml or NAME.gexf for the network with the seeds and what they change [default: standard output]
    #[arg(short, long, value_name = "FILE", help_heading = "Request")]
    output: Option<PathBuf>,
    /// Write each candidate's score at each step
    #[arg(long, help_heading = "Request")]
    by_step: bool,
    /// The candidate whose seeds are given
    #[arg(long, value_name = "NAME", help_heading = "Request")]
    target: Option<String>,
    /// The target's seeds, one id a line
    #[arg(long, value_name = "FILE", requires = "target", help_heading = "Request")]
    seeds: Option<PathBuf>,
    #[command(flatten)]
    vote: QuestionFlags,
    #[command(flatten)]
    input: InputFlags,
}

impl Simulate {
    pub fn run(&self, console: &Console) -> Result<(), Error> {
        let output = self.output.as_ref().filter(|path| path.as_os_str() != "-");
        let task = request::Simulate {
            subject: self.vote.subject(self.target.clone(), Eligibility::default(), &self.input),
            seeds: self.seeds.as_ref().map(|path| UserList::Table(path.into())),
            rows: if self.by_step { Rows::Steps } else { Rows::Users },
            output: output.cloned(),
        };
        // The grid goes to the file or to stdout, never both, so there is nothing to show before the writing.
        let grid = request::run(self.input.request(task), console, |_| Ok(()))?;
        match output {
            Some(path) => {
                let rows = grid.row_count();
                let contents = match grid.rows {
                    Rows::Users => format!("opinions of {rows} users"),
                    Rows::Steps => format!("scores at {rows} steps"),
                };
                let said = format!("Wrote the {contents} to {}.\n", path.display());
                console.print(
                    &json!({"output": path.display().to_string(), "rows": rows, "scenarios": grid.scenarios}),
                    || said,
                )
            }
            None if console.json => console.print(&grid.to_json(), String::new),
            None if io::stdout().is_terminal() => console.write(|out| grid.write_csv(out, printable)),
            None => console.write(|out| grid.write_csv(out, |name| name.into())),
        }
    }
}
