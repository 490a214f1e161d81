use std::path::PathBuf;

use clap::Args;
use fjvote::request::AnswerOptions;

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct AnswerFlags {
    /// Write the seeds to a file, one id a line
    #[arg(long, value_name = "FILE")]
    seeds_out: Option<PathBuf>,
    /// Write a page that explains the result and works offline
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    /// Measure every seed, however large the network
    #[arg(long)]
    explain: bool,
    /// Let one rival see the seeds and then recruit this many of its own
    #[arg(long, value_name = "K", conflicts_with = "oppose", help_heading = "Vote")]
    pub reply: Option<usize>,
}

impl AnswerFlags {
    pub fn options(&self) -> AnswerOptions {
        AnswerOptions {
            explain: self.explain,
            // --group-by comes with the input, whose reader has to know that the column is no candidate.
            group_by: None,
            seeds_out: self.seeds_out.clone(),
            report: self.report.clone(),
        }
    }
}
