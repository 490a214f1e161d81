use clap::Args;
use fjvote::request::{Eligibility, Subject};

use super::input::InputFlags;
use super::question::QuestionFlags;

#[derive(Args)]
pub struct SubjectFlags {
    /// The candidate whose vote is to be raised, or with --oppose lowered
    #[arg(long, value_name = "NAME", allow_hyphen_values = true, help_heading = "Request")]
    target: String,
    #[command(flatten)]
    pub vote: QuestionFlags,
    #[command(flatten)]
    pub input: InputFlags,
}

impl SubjectFlags {
    pub fn subject(&self, eligibility: Eligibility) -> Subject {
        self.vote.subject(Some(self.target.clone()), eligibility, &self.input)
    }
}
