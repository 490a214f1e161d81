use std::fs::File;
use std::io::BufReader;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fjvote_analysis::{Answer, Method};
use fjvote_io::memory::Room;
use fjvote_report::html;
use fjvote_select::{Budget, Effort};
use fjvote_walks::{Sampling, WalkStore};

use crate::request::answer::{AnswerOptions, complete};
use crate::request::error::Error;
use crate::request::files::{Files, OTHER};
use crate::request::input::Loaded;
use crate::request::memory::{Work, Workload};
use crate::request::sample_room::SampleRoom;
use crate::request::subject::{Horizon, Posed, Seeds, Subject};
use crate::request::task::{Job, Task};

/// Choosing seeds: `select` and `win`.
#[derive(Debug)]
pub struct Choose {
    /// What the seeds are to achieve.
    pub wanted: Wanted,
    /// The vote.
    pub subject: Subject,
    /// How to choose.
    pub method: Method,
    /// How much `auto` spends, if it is said.
    pub effort: Option<Effort>,
    /// How much to sample. Its random seed gives way to the subject's.
    pub sampling: Sampling,
    /// A file of walks drawn earlier.
    pub walks: Option<PathBuf>,
    /// Where to write the walks.
    pub save_walks: Option<PathBuf>,
    /// The explanations and the files.
    pub answer: AnswerOptions,
}

/// What seeds are chosen for.
#[derive(Debug, Clone, Copy)]
pub enum Wanted {
    /// The highest score within a budget.
    Select(Budget),
    /// A win at the least cost.
    Win,
}

impl Task for Choose {
    type Prepared = Posed;
    type Outcome = Answer;

    fn check(&self) -> Result<(), Error> {
        self.subject.check_with_target()?;
        let names_walks = self.walks.is_some() || self.save_walks.is_some();
        if names_walks && !matches!(self.method, Method::Rw | Method::Rs) {
            let method = self.method;
            return Err(Error::Setting(format!(
                "`walks` and `save_walks` are for rw and rs; the method {method} has no walks"
            )));
        }
        if self.effort.is_some() && self.method != Method::Auto {
            return Err(Error::Setting(format!("`effort` is for auto; the method {} cannot honour it", self.method)));
        }
        self.sampling.validate().map_err(Error::setting)
    }

    fn list_files(&self, files: &mut Files) {
        self.subject.list_files(files);
        self.answer.list_files(files);
        files.inputs.extend(self.walks.clone());
        files.write(self.save_walks.as_ref(), OTHER);
    }

    fn prepare(&self, input: &mut Loaded) -> Result<Posed, Error> {
        self.subject.pose(Seeds::Sought(&[]), input)
    }

    fn workload<'a>(&self, posed: &'a Posed, input: &Loaded) -> Option<Workload<'a>> {
        let effort = self.effort.unwrap_or_default();
        let extras = self.answer.extras(input);
        Some(match self.wanted {
            Wanted::Select(budget) => posed.workload(Work::Selecting(self.method, effort), extras).within(&[budget]),
            Wanted::Win => posed.workload(Work::Winning(self.method, effort), extras),
        })
    }

    fn only_sweeps(&self) -> bool {
        let is_exact = matches!(self.method, Method::Auto | Method::Dm | Method::GedT);
        // The equilibrium's closed groups and the report's picture go by the edges as they were read.
        is_exact && matches!(self.subject.horizon, Horizon::Steps(_)) && self.answer.report.is_none()
    }

    fn answer(&self, posed: &Posed, job: &Job) -> Result<Answer, Error> {
        let mut sampling = self.sampling.clone();
        let room = SampleRoom::impose(job, &mut sampling);
        let mut analysis = self
            .answer
            .analysis(posed, job)?
            .with_method(self.method)
            .with_effort(self.effort.unwrap_or_default())
            .with_sampling(sampling)
            .with_rng_seed(self.subject.rng_seed)
            .with_walks_returned(self.save_walks.is_some());
        if let Some(path) = &self.walks {
            analysis = analysis.with_walks(Arc::new(read_walks(path, job)?));
        }
        let answer = match self.wanted {
            Wanted::Select(budget) => analysis.select(budget),
            Wanted::Win => analysis.win(),
        };
        let mut answer = match &room {
            Some(room) => answer.map_err(|error| room.explain(error))?,
            None => answer?,
        };
        if self.save_walks.is_some() && answer.walks.is_none() {
            answer.notes.push("the answer needed no walks, so none were saved".into());
        }
        // Walks that come from a file were not drawn under the lowered limit.
        if self.walks.is_none()
            && let Some(room) = room
            && let Some(sizes) = &answer.sampling
            && room.may_have_cut(sizes, answer.users)
        {
            answer.notes.push(room.note());
        }
        complete(&mut answer, job);
        Ok(answer)
    }

    fn write(&self, posed: &Posed, answer: &Answer, job: &Job) -> Result<(), Error> {
        if let (Some(path), Some(store)) = (&self.save_walks, &answer.walks) {
            job.write_file(path, |out| store.save(out))?;
        }
        self.answer.write(answer, posed, job, |portrait, provenance| html::answer(answer, portrait, provenance))
    }
}

fn read_walks(path: &Path, job: &Job) -> Result<WalkStore, fjvote_io::Error> {
    // A store takes as much room in memory as on disk.
    let needed = job.expected_bytes + path.metadata().map_or(0, |file| file.len()) as f64;
    if let Some(room) = Room::short_of(needed) {
        let mend = job.front_end.spelling().respell("without `walks`, only as many are drawn as fit");
        return Err(room.refuse(&path.display().to_string(), "this run", needed, &mend));
    }
    let _stage = tracing::info_span!("reading", walks = %path.display()).entered();
    let store = File::open(path).and_then(|file| WalkStore::load(BufReader::new(file)));
    store.map_err(|cause| fjvote_io::Error::io(path.display(), cause))
}
