use std::path::PathBuf;

use fjvote_analysis::Method;
use fjvote_report::html;
use fjvote_select::Effort;

use crate::request::error::Error;
use crate::request::files::{Files, PAGE, USERS};
use crate::request::input::Loaded;
use crate::request::memory::{Extras, Work, Workload};
use crate::request::subject::{Posed, Seeds, Subject};
use crate::request::task::{Job, Task};

/// How few people could overturn the result.
#[derive(Debug)]
pub struct Audit {
    /// The vote, and what an attacker can do. It has no target.
    pub subject: Subject,
    /// How many users to put beyond reach.
    pub protect: usize,
    /// How attacks are sought: `auto`, or `dm`, which proves no floor.
    pub method: Method,
    /// How much `auto` spends on each, if it is said.
    pub effort: Option<Effort>,
    /// Where to write the protected users.
    pub protected_out: Option<PathBuf>,
    /// Where to write the seeds of the cheapest attack.
    pub seeds_out: Option<PathBuf>,
    /// Where to write a page that explains the audit.
    pub report: Option<PathBuf>,
}

impl Task for Audit {
    type Prepared = Posed;
    type Outcome = fjvote_analysis::Audit;

    fn check(&self) -> Result<(), Error> {
        let method = self.method;
        if !matches!(method, Method::Auto | Method::Dm) {
            return Err(Error::Setting(format!(
                "the method {method} cannot audit; use auto, or dm, which proves no floor"
            )));
        }
        if self.effort.is_some() && method != Method::Auto {
            return Err(Error::Setting(format!("`effort` is for auto; the method {method} cannot honour it")));
        }
        if self.protected_out.is_some() && self.protect == 0 {
            return Err(Error::setting("`protected_out` needs `protect`"));
        }
        self.subject.check()
    }

    fn list_files(&self, files: &mut Files) {
        self.subject.list_files(files);
        files.write(self.protected_out.as_ref(), USERS);
        files.write(self.seeds_out.as_ref(), USERS);
        files.write(self.report.as_ref(), PAGE);
    }

    fn prepare(&self, input: &mut Loaded) -> Result<Posed, Error> {
        self.subject.pose(Seeds::Sought(&[]), input)
    }

    fn workload<'a>(&self, posed: &'a Posed, _: &Loaded) -> Option<Workload<'a>> {
        let work = Work::Winning(self.method, self.effort.unwrap_or_default());
        Some(Workload { is_audit: true, ..posed.workload(work, Extras::default()) })
    }

    fn answer(&self, posed: &Posed, job: &Job) -> Result<Self::Outcome, Error> {
        let analysis = posed.analysis(job)?.with_method(self.method).with_effort(self.effort.unwrap_or_default());
        let mut audit = analysis.audit(self.protect)?;
        job.complete_notes(&mut audit.notes);
        Ok(audit)
    }

    fn write(&self, _: &Posed, audit: &Self::Outcome, job: &Job) -> Result<(), Error> {
        let cheapest = audit.exposure.attacks.first().map_or(&[][..], |attack| &attack.seed_users);
        for (path, users) in [(&self.protected_out, &audit.protected_users[..]), (&self.seeds_out, cheapest)] {
            if let Some(path) = path {
                job.write_file(path, |out| fjvote_io::write_users(out, job.input.dataset.users(), users))?;
            }
        }
        match &self.report {
            Some(path) => job.write_report(path, |provenance| Ok(html::audit(audit, provenance))),
            None => Ok(()),
        }
    }
}
