use std::ops::RangeInclusive;

use fjvote_analysis::{Answer, Method};
use fjvote_report::html;
use fjvote_select::Effort;

use crate::request::answer::{AnswerOptions, complete};
use crate::request::error::Error;
use crate::request::files::Files;
use crate::request::input::Loaded;
use crate::request::lists::UserList;
use crate::request::memory::{Work, Workload};
use crate::request::subject::{Posed, Seeds, Subject};
use crate::request::task::{Job, Task};

/// A standard error needs two runs. More than the upper end is taken for a slip of the hand.
const SPREAD_RUNS: RangeInclusive<usize> = 2..=100_000_000;

/// The exact result for given seeds.
#[derive(Debug)]
pub struct Score {
    /// The vote.
    pub subject: Subject,
    /// The target's seeds, besides the kept ones.
    pub seeds: Option<UserList>,
    /// Whether to estimate the seeds' spread under the cascade models too, and from how many runs.
    pub spread: Option<SpreadRuns>,
    /// The explanations and the files.
    pub answer: AnswerOptions,
}

/// How many cascades to simulate.
#[derive(Debug, Clone, Copy)]
pub enum SpreadRuns {
    /// As many as the size of the network allows.
    Affordable,
    /// This many.
    Exactly(usize),
}

impl Task for Score {
    type Prepared = Posed;
    type Outcome = Answer;

    fn check(&self) -> Result<(), Error> {
        self.subject.check_with_target()?;
        if let Some(SpreadRuns::Exactly(runs)) = self.spread
            && !SPREAD_RUNS.contains(&runs)
        {
            let (least, most) = SPREAD_RUNS.into_inner();
            return Err(Error::Setting(format!("`spread` must be from {least} to {most} runs")));
        }
        Ok(())
    }

    fn list_files(&self, files: &mut Files) {
        self.subject.list_files(files);
        self.answer.list_files(files);
        files.inputs.extend(self.seeds.as_ref().and_then(UserList::file));
    }

    fn prepare(&self, input: &mut Loaded) -> Result<Posed, Error> {
        self.subject.pose(Seeds::Given(self.seeds.as_ref()), input)
    }

    fn workload<'a>(&self, posed: &'a Posed, input: &Loaded) -> Option<Workload<'a>> {
        // A reply is a search.
        let work =
            if self.subject.reply.is_some() { Work::Selecting(Method::Auto, Effort::default()) } else { Work::Scoring };
        Some(posed.workload(work, self.answer.extras(input)))
    }

    fn answer(&self, posed: &Posed, job: &Job) -> Result<Answer, Error> {
        let analysis = self.answer.analysis(posed, job)?;
        let mut answer = analysis.score(&posed.seeds)?;
        answer.spread = match self.spread {
            Some(SpreadRuns::Affordable) => Some(analysis.spread(&posed.seeds, None)?),
            Some(SpreadRuns::Exactly(runs)) => Some(analysis.spread(&posed.seeds, Some(runs))?),
            None => None,
        };
        complete(&mut answer, job);
        Ok(answer)
    }

    fn write(&self, posed: &Posed, answer: &Answer, job: &Job) -> Result<(), Error> {
        self.answer.write(answer, posed, job, |portrait, provenance| html::answer(answer, portrait, provenance))
    }
}
