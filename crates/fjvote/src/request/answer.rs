//! What the tasks whose outcome has an [`Answer`] share: its explanations and its files.

use std::path::PathBuf;

use fjvote_analysis::{Analysis, Answer, Portrait};
use fjvote_report::html::Provenance;

use super::error::Error;
use super::files::{Files, PAGE, USERS};
use super::input::Loaded;
use super::memory::Extras;
use super::subject::Posed;
use super::task::Job;

/// What is wanted of an answer besides its figures.
#[derive(Debug, Clone, Default)]
pub struct AnswerOptions {
    /// Whether to measure every seed, however large the network.
    pub explain: bool,
    /// The attribute to give standings by, in place of the one that the input was read with.
    pub group_by: Option<String>,
    /// Where to write the seeds.
    pub seeds_out: Option<PathBuf>,
    /// Where to write a page that explains the answer.
    pub report: Option<PathBuf>,
}

impl AnswerOptions {
    pub(super) fn list_files(&self, files: &mut Files) {
        let Self { seeds_out, report, explain: _, group_by: _ } = self;
        files.write(seeds_out.as_ref(), USERS);
        files.write(report.as_ref(), PAGE);
    }

    /// Those of them that take memory.
    pub(super) fn extras(&self, input: &Loaded) -> Extras {
        let has_groups = self.group_column(input).is_some();
        Extras { explains: self.explain || has_groups, by_step: self.report.is_some() }
    }

    /// The attribute to give the result by: the one that is asked for, or else the input's own.
    fn group_column<'a>(&'a self, input: &'a Loaded) -> Option<&'a str> {
        self.group_by.as_deref().or(input.options.group_by.as_deref())
    }

    /// The analysis, with the explanations that are asked for.
    pub(super) fn analysis<'a>(&self, posed: &Posed, job: &'a Job) -> Result<Analysis<'a>, Error> {
        let mut analysis = posed.analysis(job)?.with_explanation(self.explain).with_curve(self.report.is_some());
        if let Some(name) = self.group_column(&job.input) {
            let attribute = crate::attribute(analysis.election(), name)?;
            analysis = analysis.with_group_by(attribute);
        }
        Ok(analysis)
    }

    /// Writes the seeds, and the report that `page` lays out.
    pub(super) fn write(
        &self,
        answer: &Answer,
        posed: &Posed,
        job: &Job,
        page: impl FnOnce(&Portrait, &Provenance) -> String,
    ) -> Result<(), Error> {
        if let Some(path) = &self.seeds_out {
            job.write_file(path, |out| fjvote_io::write_users(out, job.input.dataset.users(), &answer.seed_users))?;
        }
        if let Some(path) = &self.report {
            job.write_report(path, |provenance| {
                let portrait = posed.analysis(job)?.portrait(answer)?;
                Ok(page(&portrait, provenance))
            })?;
        }
        Ok(())
    }
}

/// Adds to an answer what only the reading knows.
pub(super) fn complete(answer: &mut Answer, job: &Job) {
    answer.seconds.load = job.input.seconds;
    answer.seconds.select += job.layout_seconds;
    job.complete_notes(&mut answer.notes);
}
