use fjvote_analysis::Noise;
use fjvote_report::html;

use crate::request::answer::{AnswerOptions, complete};
use crate::request::error::Error;
use crate::request::files::Files;
use crate::request::input::Loaded;
use crate::request::lists::UserList;
use crate::request::memory::{Work, Workload};
use crate::request::subject::{Posed, Subject};
use crate::request::task::{Job, Task};

/// Given seeds on many noisy copies of the election.
#[derive(Debug)]
pub struct Stress {
    /// The vote.
    pub subject: Subject,
    /// The target's seeds, besides the kept ones.
    pub seeds: Option<UserList>,
    /// How far the data may be off.
    pub noise: Noise,
    /// How many copies to draw.
    pub draws: usize,
    /// The explanations and the files.
    pub answer: AnswerOptions,
}

impl Stress {
    /// Enough to know the share of wins to a standard error of 0.05.
    pub const DEFAULT_DRAWS: usize = 100;
}

impl Task for Stress {
    type Prepared = Posed;
    type Outcome = fjvote_analysis::Stress;

    fn check(&self) -> Result<(), Error> {
        self.subject.check_with_target()?;
        self.noise.validate().map_err(Error::setting)
    }

    fn list_files(&self, files: &mut Files) {
        self.subject.list_files(files);
        self.answer.list_files(files);
        files.inputs.extend(self.seeds.as_ref().and_then(UserList::file));
    }

    fn prepare(&self, input: &mut Loaded) -> Result<Posed, Error> {
        self.subject.pose(self.seeds.as_ref(), input)
    }

    fn workload<'a>(&self, posed: &'a Posed, input: &Loaded) -> Option<Workload<'a>> {
        Some(Workload::new(&posed.question, Work::Stressing, self.answer.extras(input)))
    }

    fn answer(&self, posed: &Posed, job: &Job) -> Result<Self::Outcome, Error> {
        let analysis = self.answer.analysis(posed, job)?;
        let mut stress = analysis.stress(&posed.seeds, self.noise, self.draws)?;
        complete(&mut stress.answer, job);
        Ok(stress)
    }

    fn write(&self, posed: &Posed, stress: &Self::Outcome, job: &Job) -> Result<(), Error> {
        self.answer.write(&stress.answer, posed, job, |portrait, provenance| html::stress(stress, portrait, provenance))
    }
}
