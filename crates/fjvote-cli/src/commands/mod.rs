//! One file a subcommand.

mod audit;
mod choose;
mod compare;
mod convert;
mod fit;
mod inspect;
mod score;
mod select;
mod simulate;
mod win;

use clap::{CommandFactory, Parser, Subcommand};
use fjvote::request::{Error, MOST_THREADS};

use crate::console::{Console, ConsoleFlags};

/// Find the users whose support most raises a candidate's vote, as opinions spread over a network
#[derive(Parser)]
#[command(
    name = "fjvote",
    version,
    max_term_width = 110,
    after_help = "\
Examples:
  fjvote select example:karate --target Officer -k 2
  fjvote win edges.csv --opinions people.csv --label party --target Green
  fjvote audit example:karate --stubbornness 0.3
  fjvote inspect network.graphml

An edge u → v means that u influences v. `fjvote COMMAND --help` lists every flag."
)]
pub struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    pub console: ConsoleFlags,
    /// Threads to use; the answer does not depend on it [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(..=i64::from(MOST_THREADS)), help_heading = "Running")]
    threads: Option<u16>,
}

#[derive(Subcommand)]
enum Command {
    Select(select::Select),
    Win(win::Win),
    Audit(audit::Audit),
    Score(score::Score),
    Compare(compare::Compare),
    /// See how seeds fare if the data is somewhat wrong: score, with noise by default
    #[command(after_help = "\
Examples:
  fjvote stress example:karate --target Officer --seeds seeds.txt
  fjvote stress town.fjv --target Yes --seeds seeds.txt --opinion-noise 0.1 --draws 500 --report stress.html")]
    Stress(score::Score),
    Simulate(simulate::Simulate),
    Fit(fit::Fit),
    Inspect(inspect::Inspect),
    Convert(convert::Convert),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  fjvote completions bash > ~/.local/share/bash-completion/completions/fjvote")]
    Completions {
        shell: clap_complete::Shell,
    },
}

impl Cli {
    pub fn run(&self, console: &Console) -> Result<(), Error> {
        // For rayon, 0 threads means one for each core.
        let pool =
            rayon::ThreadPoolBuilder::new().num_threads(self.threads.unwrap_or(0).into()).build().map_err(|error| {
                fjvote::io::Error::new("", format!("the threads could not be started ({error}); give fewer --threads"))
            })?;
        // From inside the pool, a short parallel step costs no hand-over between threads.
        pool.install(|| match &self.command {
            Command::Select(command) => command.run(console),
            Command::Win(command) => command.run(console),
            Command::Audit(command) => command.run(console),
            Command::Score(command) => command.run(console),
            Command::Compare(command) => command.run(console),
            Command::Stress(command) => command.run_under_stress(console),
            Command::Simulate(command) => command.run(console),
            Command::Fit(command) => command.run(console),
            Command::Inspect(command) => command.run(console),
            Command::Convert(command) => command.run(console),
            Command::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(*shell, &mut Self::command(), "fjvote", &mut script);
                console.write(|out| out.write_all(&script))
            }
        })
    }
}
