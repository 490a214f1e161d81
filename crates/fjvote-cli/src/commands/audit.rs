use std::path::PathBuf;

use clap::Args;
use fjvote::report::text;
use fjvote::request::{self, Error};
use fjvote::{Effort, Method};

use crate::console::Console;
use crate::flags::{EligibilityFlags, InputFlags, VoteFlags, efforts, methods};

/// See who wins, and how few people could overturn that
#[derive(Args)]
#[command(after_help = "\
Examples:
  fjvote audit town.fjv
  fjvote audit town.fjv --persuasion 0.3 --protect 10 --report audit.html
  fjvote audit nation.fjv --districts state --seats seats.csv")]
pub struct Audit {
    /// Choose this many users to put beyond reach, and let the attacker answer
    #[arg(long, value_name = "N", default_value_t = 0, hide_default_value = true, help_heading = "Request")]
    protect: usize,
    /// Where values are missing or with noise: the share of the scenarios in which an attack must succeed [default: 0.5]
    #[arg(long, value_name = "P", allow_negative_numbers = true, help_heading = "Request")]
    chance: Option<f64>,
    /// How attacks are sought: auto, or dm, which proves no floor
    #[arg(long, default_value_t, value_parser = methods(), ignore_case = true, hide_possible_values = true, help_heading = "Request")]
    method: Method,
    /// How much auto spends on each attack and its floor [default: normal]
    #[arg(long, value_parser = efforts(), ignore_case = true, help_heading = "Request")]
    effort: Option<Effort>,
    #[command(flatten)]
    vote: VoteFlags,
    #[command(flatten)]
    input: InputFlags,
    #[command(flatten)]
    eligibility: EligibilityFlags,
    /// Write the seeds of the cheapest attack to a file, one id a line. With --protect, it is the cheapest that is left
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    seeds_out: Option<PathBuf>,
    /// Write the protected users to a file, one id a line
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    protected_out: Option<PathBuf>,
    /// Write a page that explains the audit and works offline
    #[arg(long, value_name = "FILE.html", help_heading = "Output")]
    report: Option<PathBuf>,
}

impl Audit {
    pub fn run(&self, console: &Console) -> Result<(), Error> {
        let mut subject = self.vote.subject(self.eligibility.eligibility(), &self.input);
        subject.unknowns.chance = self.chance;
        let task = request::Audit {
            subject,
            protect: self.protect,
            method: self.method,
            effort: self.effort,
            protected_out: self.protected_out.clone(),
            seeds_out: self.seeds_out.clone(),
            report: self.report.clone(),
        };
        request::run(self.input.request(task), console, |audit| console.print(audit, || text::audit(audit)))?;
        Ok(())
    }
}
