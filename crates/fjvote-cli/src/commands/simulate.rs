use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use fjvote::Election;
use fjvote::io::{CsvWriter, OutputFile};
use serde_json::{Map, Value, json};

use super::job::{Files, Job};
use crate::console::{Console, Usage};
use crate::flags::{InputFlags, QuestionFlags};

/// Write every user's opinions at the horizon, or the scores at each step
#[derive(Args)]
#[command(after_help = "\
Examples:
  fjvote simulate example:karate -o opinions.csv
  fjvote simulate example:karate --target Officer --seeds seeds.txt --by-step -o scores.csv")]
pub struct Simulate {
    /// The CSV file to write [default: standard output]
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

/// A figure for each candidate, for each user or step.
struct Grid<'a> {
    election: &'a Election,
    by_step: bool,
    columns: Vec<Vec<f64>>,
}

impl Simulate {
    pub fn run(&self, console: &Console) -> Result<()> {
        if self.target.is_none() && self.vote.has_seeds() {
            return Err(Usage("--keep and --rival-seeds need --target".into()).into());
        }
        let output = self.output.as_ref().filter(|path| path.as_os_str() != "-");
        let inputs = [self.input.paths(), self.vote.paths(), self.seeds.iter().cloned().collect()].concat();
        Files { inputs, outputs: output.into_iter().cloned().collect() }.check()?;
        let mut loaded = self.input.load(console)?;
        let target = self.target.as_ref().map_or(Ok(0), |name| fjvote::candidate(loaded.dataset.election()?, name))?;
        let (question, seeds) = (self.vote.question(target, &mut loaded)?, loaded.users(self.seeds.as_ref())?);
        let job = Job::new(loaded, question, &self.vote, console);
        let analysis = job.analysis()?;
        let columns = if self.by_step {
            let mut columns = vec![Vec::new(); analysis.election().campaigns().len()];
            for standings in analysis.timeline(&seeds)?.steps {
                columns.iter_mut().zip(standings.iter()).for_each(|(column, entry)| column.push(entry.1));
            }
            columns
        } else {
            analysis.opinions(&seeds)?
        };
        let grid = Grid { election: analysis.election(), by_step: self.by_step, columns };
        match output {
            Some(path) => {
                OutputFile::write(path, |out| grid.write(out, false))?;
                let (rows, kind) = (grid.columns[0].len(), if self.by_step { "scores at" } else { "opinions of" });
                let said = format!("Wrote the {kind} {rows} {}s to {}.\n", grid.key(), path.display());
                console.print(&json!({"output": path.display().to_string(), "rows": rows}), || said)
            }
            None if console.json => console.print(&grid.to_json(), String::new),
            None => console.write(|out| grid.write(out, io::stdout().is_terminal())),
        }
    }
}

impl Grid<'_> {
    fn key(&self) -> &'static str {
        if self.by_step { "step" } else { "user" }
    }

    fn label(&self, row: usize) -> String {
        if self.by_step { row.to_string() } else { self.election.users().id(row as u32).into() }
    }

    fn write(&self, out: impl Write, on_terminal: bool) -> io::Result<()> {
        let shown =
            |text: &str| if on_terminal { fjvote::report::printable(text).into_owned() } else { text.to_owned() };
        let mut csv = CsvWriter::new(out);
        csv.row([self.key()].into_iter().chain(self.election.candidates()).map(shown))?;
        for row in 0..self.columns[0].len() {
            csv.text(&shown(&self.label(row)))?;
            self.columns.iter().try_for_each(|column| csv.number(column[row]))?;
            csv.end_row()?;
        }
        Ok(())
    }

    fn to_json(&self) -> Value {
        let rows = 0..self.columns[0].len();
        let columns: Map<String, Value> =
            self.election.candidates().zip(&self.columns).map(|(name, column)| (name.into(), json!(column))).collect();
        if self.by_step {
            json!({"steps": rows.collect::<Vec<_>>(), "scores": columns})
        } else {
            json!({"users": rows.map(|row| self.label(row)).collect::<Vec<_>>(), "opinions": columns})
        }
    }
}
