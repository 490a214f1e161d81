//! What `select` and `win` share, which is all but their goal.

use clap::Args;
use fjvote::report::text;
use fjvote::request::{self, Choose, Error, Wanted};

use crate::console::Console;
use crate::flags::{AnswerFlags, EligibilityFlags, MethodFlags, SubjectFlags};

#[derive(Args)]
pub struct ChoiceFlags {
    #[command(flatten)]
    subject: SubjectFlags,
    #[command(flatten)]
    eligibility: EligibilityFlags,
    #[command(flatten)]
    how: MethodFlags,
    #[command(flatten)]
    output: AnswerFlags,
}

impl ChoiceFlags {
    pub fn run(&self, wanted: Wanted, chance: Option<f64>, console: &Console) -> Result<(), Error> {
        let mut subject = self.subject.subject(self.eligibility.eligibility());
        (subject.unknowns.chance, subject.reply) = (chance, self.output.reply);
        let task = Choose {
            wanted,
            subject,
            method: self.how.method,
            effort: self.how.effort,
            sampling: self.how.sampling.sampling(),
            walks: self.how.walks.clone(),
            save_walks: self.how.save_walks.clone(),
            answer: self.output.options(),
        };
        request::run(self.subject.input.request(task), console, |answer| {
            console.print(answer, || text::answer(answer))
        })?;
        Ok(())
    }
}
