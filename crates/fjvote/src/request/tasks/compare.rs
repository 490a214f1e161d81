use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Duration;

use fjvote_analysis::{Comparison, Method, OwnPlan};
use fjvote_io::CsvWriter;
use fjvote_report::html;
use fjvote_select::{Budget, Effort};
use fjvote_walks::Sampling;

use crate::request::error::Error;
use crate::request::files::{CSV, Files, PAGE};
use crate::request::input::Loaded;
use crate::request::lists::UserList;
use crate::request::memory::{Extras, Work, Workload};
use crate::request::sample_room::SampleRoom;
use crate::request::subject::{Posed, Seeds, Subject};
use crate::request::task::{Job, Task};

/// Several methods at several budgets.
#[derive(Debug)]
pub struct Compare {
    /// The vote.
    pub subject: Subject,
    /// The budgets.
    pub budgets: Vec<Budget>,
    /// The methods, or `None` for all.
    pub methods: Option<Vec<Method>>,
    /// Seeds of the user's own, each as one more method.
    pub plans: Vec<GivenPlan>,
    /// How much `auto` spends, if it is said.
    pub effort: Option<Effort>,
    /// How much to sample. Its random seed gives way to the subject's.
    pub sampling: Sampling,
    /// A method that needs more seconds than this for one budget is skipped.
    pub time_limit: f64,
    /// Where to write the table as CSV.
    pub output: Option<PathBuf>,
    /// Where to write a page that shows the comparison.
    pub report: Option<PathBuf>,
}

/// An [`OwnPlan`] as a user puts it.
#[derive(Debug, Clone)]
pub struct GivenPlan {
    /// What its rows are called.
    pub name: String,
    /// One list for all budgets, or a list for each.
    pub seeds: Vec<UserList>,
}

impl Compare {
    /// In seconds.
    pub const DEFAULT_TIME_LIMIT: f64 = 60.0;

    fn time_limit(&self) -> Result<Duration, Error> {
        Duration::try_from_secs_f64(self.time_limit)
            .map_err(|_| Error::setting("`time_limit` must be a number of seconds, from 0 up"))
    }
}

impl Task for Compare {
    type Prepared = (Posed, Vec<OwnPlan>);
    type Outcome = Comparison;

    fn check(&self) -> Result<(), Error> {
        self.subject.check_with_target()?;
        if self.budgets.is_empty() {
            return Err(Error::setting("give either `k`, or `costs` and a `budget`"));
        }
        for (index, GivenPlan { name, .. }) in self.plans.iter().enumerate() {
            let is_taken =
                name.parse::<Method>().is_ok() || self.plans[..index].iter().any(|other| other.name == *name);
            if is_taken || name.is_empty() {
                return Err(Error::Setting(format!("a plan cannot be called {name:?}; give it a name of its own")));
            }
        }
        self.time_limit()?;
        self.sampling.validate().map_err(Error::setting)
    }

    fn list_files(&self, files: &mut Files) {
        self.subject.list_files(files);
        files.inputs.extend(self.plans.iter().flat_map(|plan| &plan.seeds).filter_map(UserList::file));
        files.write(self.output.as_ref(), CSV);
        files.write(self.report.as_ref(), PAGE);
    }

    fn prepare(&self, input: &mut Loaded) -> Result<Self::Prepared, Error> {
        let (mut plans, mut planned) = (Vec::new(), Vec::new());
        for GivenPlan { name, seeds } in &self.plans {
            let seeds: Vec<Vec<u32>> = seeds.iter().map(|list| list.resolve(input)).collect::<Result<_, _>>()?;
            planned.extend(seeds.iter().flatten());
            plans.push(OwnPlan { name: name.clone(), seeds });
        }
        Ok((self.subject.pose(Seeds::Sought(&planned), input)?, plans))
    }

    fn workload<'a>(&self, (posed, _): &'a Self::Prepared, _: &Loaded) -> Option<Workload<'a>> {
        // Exact greedy takes the most, and the default method is next.
        let methods = self.methods.as_deref().unwrap_or(Method::ALL);
        let heaviest = [Method::Dm, Method::GedT, Method::Auto].into_iter().find(|method| methods.contains(method));
        let method = heaviest.or(methods.first().copied())?;
        let work = Work::Comparing(method, self.effort.unwrap_or_default());
        Some(posed.workload(work, Extras::default()).within(&self.budgets))
    }

    fn answer(&self, (posed, plans): &Self::Prepared, job: &Job) -> Result<Comparison, Error> {
        let mut sampling = self.sampling.clone();
        let room = SampleRoom::impose(job, &mut sampling);
        let analysis = posed.analysis(job)?.with_sampling(sampling).with_rng_seed(self.subject.rng_seed);
        let analysis = analysis.with_effort(self.effort.unwrap_or_default());
        let methods = self.methods.as_deref().unwrap_or(Method::ALL);
        let mut comparison = analysis.compare_with(methods, plans, &self.budgets, self.time_limit()?)?;
        // The reason for skipping a method may be an error's message, which names settings.
        for reason in comparison.rows.iter_mut().filter_map(|trial| trial.skipped.as_mut()) {
            *reason = job.front_end.spelling().respell(reason);
        }
        let samples = |method: &Method| matches!(method, Method::Rw | Method::Rs | Method::ImmIc | Method::ImmLt);
        comparison.notes.extend(room.filter(|_| methods.iter().any(samples)).map(|room| room.note()));
        job.complete_notes(&mut comparison.notes);
        Ok(comparison)
    }

    fn write(&self, _: &Self::Prepared, comparison: &Comparison, job: &Job) -> Result<(), Error> {
        if let Some(path) = &self.output {
            job.write_file(path, |out| write_comparison(comparison, out))?;
        }
        if let Some(path) = &self.report {
            job.write_report(path, |provenance| Ok(html::comparison(comparison, provenance)))?;
        }
        Ok(())
    }
}

/// Writes a comparison as CSV. A figure that is missing leaves its cell empty.
///
/// # Errors
/// If the output cannot be written.
pub fn write_comparison(comparison: &Comparison, out: impl Write) -> io::Result<()> {
    let mut csv = CsvWriter::new(out);
    let spread = ["gain_p5", "gain_p95", "win_chance"].into_iter().filter(|_| comparison.scenarios.is_some());
    csv.row(["method", "k", "score", "gain", "gain_ceiling", "seconds", "wins", "skipped"].into_iter().chain(spread))?;
    for trial in &comparison.rows {
        csv.text(&trial.method)?;
        for figure in [Some(trial.k), trial.score, trial.gain, trial.gain_ceiling, trial.seconds] {
            csv.number(figure.unwrap_or(f64::NAN))?;
        }
        csv.text(&trial.wins.map(|wins| wins.to_string()).unwrap_or_default())?;
        csv.text(trial.skipped.as_deref().unwrap_or_default())?;
        if comparison.scenarios.is_some() {
            let spread = trial.scenarios.as_ref().map_or([f64::NAN; 3], |of| [of.gain.0, of.gain.1, of.win_chance]);
            spread.into_iter().try_for_each(|figure| csv.number(figure))?;
        }
        csv.end_row()?;
    }
    Ok(())
}
