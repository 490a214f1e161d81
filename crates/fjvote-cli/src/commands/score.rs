use std::path::PathBuf;

use clap::Args;
use fjvote::report::text;
use fjvote::request::{self, Amounts, Eligibility, Error, SpreadRuns, Subject, UserList};

use crate::console::Console;
use crate::flags::{AnswerFlags, SubjectFlags};

/// Give the result for seeds of your own, or for none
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
    subject: SubjectFlags,
    /// A table of what each user costs, to add up the seeds' cost
    #[arg(long, value_name = "FILE", help_heading = "Request")]
    costs: Option<PathBuf>,
    /// Also estimate the seeds' spread under independent cascade and linear threshold
    #[arg(long, value_name = "RUNS", num_args = 0..=1, require_equals = true, help_heading = "Request")]
    spread: Option<Option<usize>>,
    #[command(flatten)]
    output: AnswerFlags,
}

impl Score {
    pub fn run(&self, console: &Console) -> Result<(), Error> {
        self.run_on(self.subject(), console)
    }

    pub fn run_under_stress(&self, console: &Console) -> Result<(), Error> {
        self.run_on(Subject { unknowns: self.subject.vote.unknowns_under_stress(), ..self.subject() }, console)
    }

    fn subject(&self) -> Subject {
        self.subject.subject(Eligibility {
            costs: self.costs.as_ref().map(|path| Amounts::Table(path.into())),
            ..Eligibility::default()
        })
    }

    fn run_on(&self, subject: Subject, console: &Console) -> Result<(), Error> {
        let task = request::Score {
            subject: Subject { reply: self.output.reply, ..subject },
            seeds: self.seeds.as_ref().map(|path| UserList::Table(path.into())),
            spread: self.spread.map(|runs| runs.map_or(SpreadRuns::Affordable, SpreadRuns::Exactly)),
            answer: self.output.options(),
        };
        request::run(self.subject.input.request(task), console, |answer| {
            console.print(answer, || text::answer(answer))
        })?;
        Ok(())
    }
}
