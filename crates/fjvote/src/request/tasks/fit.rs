use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Instant;

use fjvote_fit::{CandidateFit, Panel};
use fjvote_graph::Users;
use fjvote_io::{CsvWriter, Location, ReadOptions, Waves};
use fjvote_report::html;
use serde::Serialize;

use crate::request::error::Error;
use crate::request::files::{CSV, Files, PAGE};
use crate::request::input::Loaded;
use crate::request::task::{Job, Task};

/// Stubbornness from opinions over time, and a test of the model. The input is needed for its network alone.
#[derive(Debug)]
pub struct Fit {
    /// The opinions.
    pub waves: Location,
    /// How to read them.
    pub options: ReadOptions,
    /// Where to write a table of opinions and stubbornness.
    pub output: Option<PathBuf>,
    /// Where to write a page that explains the fit.
    pub report: Option<PathBuf>,
}

/// A fit with its users.
#[derive(Debug, Serialize)]
pub struct Fitted {
    /// A user who never answered has the opinion that the options give, or else NaN.
    #[serde(flatten)]
    pub fit: fjvote_fit::Fit,
    /// The network's, and then those whom only the waves have.
    #[serde(skip)]
    pub users: Users,
    /// How long each stage took.
    pub seconds: FitSeconds,
}

/// The times of a fit.
#[derive(Debug, Serialize)]
pub struct FitSeconds {
    /// Reading the network and the waves.
    pub load: f64,
    /// The test and the fit.
    pub fit: f64,
}

impl Task for Fit {
    type Prepared = Waves;
    type Outcome = Fitted;

    fn check(&self) -> Result<(), Error> {
        self.options.validate().map_err(Error::ReadSetting)
    }

    fn list_files(&self, files: &mut Files) {
        files.inputs.extend(self.waves.path().map(PathBuf::from));
        files.write(self.output.as_ref(), CSV);
        files.write(self.report.as_ref(), PAGE);
    }

    fn prepare(&self, input: &mut Loaded) -> Result<Waves, Error> {
        let _stage = tracing::info_span!("reading the waves").entered();
        let waves = fjvote_io::read_waves(self.waves.clone(), &input.dataset, &self.options)?;
        // What was assumed of the network's own opinions does not matter here.
        input.notes = input.dataset.network_notes().map(String::from).chain(waves.notes.iter().cloned()).collect();
        Ok(waves)
    }

    fn answer(&self, waves: &Waves, job: &Job) -> Result<Fitted, Error> {
        let start = Instant::now();
        let mut panels = Vec::new();
        for series in &waves.series {
            panels.push(Panel::new(&series.candidate, &series.influence, waves.names.len(), &series.opinions)?);
        }
        let mut fit = fjvote_fit::fit(&panels, job.front_end)?;
        fit.wave_names.clone_from(&waves.names);
        fit.notes.extend(fill_opinions(&mut fit.candidates, self.options.missing_opinion));
        job.complete_notes(&mut fit.notes);
        let seconds = FitSeconds { load: job.input.seconds, fit: start.elapsed().as_secs_f64() };
        Ok(Fitted { fit, users: waves.users.clone(), seconds })
    }

    fn write(&self, _: &Waves, fitted: &Fitted, job: &Job) -> Result<(), Error> {
        if let Some(path) = &self.output {
            job.write_file(path, |out| fitted.write_csv(out))?;
        }
        match &self.report {
            Some(path) => job.write_report(path, |provenance| Ok(html::fit(&fitted.fit, provenance))),
            None => Ok(()),
        }
    }
}

/// Gives the `missing` opinion, if there is one, to those who never answered. The note counts them.
fn fill_opinions(candidates: &mut [CandidateFit], missing: Option<f64>) -> Option<String> {
    let mut gaps = 0;
    for opinion in candidates.iter_mut().flat_map(|fitted| &mut fitted.initial).filter(|opinion| opinion.is_nan()) {
        *opinion = missing.unwrap_or(f64::NAN);
        gaps += 1;
    }
    let outcome = match missing {
        Some(opinion) => format!("set to {opinion}"),
        None => "left empty, which other commands take as unknown".into(),
    };
    (gaps > 0).then(|| format!("the initial opinions of users who never answered ({gaps} in all) are {outcome}"))
}

impl Fitted {
    /// The columns of a table of opinions, with the names by which the readers know them. There are none for stubbornness
    /// unless the data supports it, since values that were fitted to mere likeness would inflate a plan's gain.
    pub fn columns(&self) -> Vec<(String, &[f64])> {
        let candidates = &self.fit.candidates;
        // A lone candidate's name is left out of `stubbornness`, and out of `opinion` where it is that very word.
        let name = |kind: &str, fitted: &CandidateFit| match &candidates[..] {
            [only] if kind == "stubbornness" || only.candidate == kind => kind.to_owned(),
            _ => format!("{kind}:{}", fitted.candidate),
        };
        let opinions = candidates.iter().map(|fitted| (name("opinion", fitted), &fitted.initial[..]));
        let stubbornness = candidates.iter().map(|fitted| (name("stubbornness", fitted), &fitted.stubbornness[..]));
        opinions.chain(stubbornness.filter(|_| self.fit.supports_stubbornness())).collect()
    }

    fn write_csv(&self, out: impl Write) -> io::Result<()> {
        let columns = self.columns();
        let mut csv = CsvWriter::new(out);
        csv.text("user")?;
        csv.row(columns.iter().map(|(name, _)| name))?;
        for (user, id) in self.users.ids().enumerate() {
            csv.text(&id)?;
            for (_, values) in &columns {
                csv.number(values[user])?;
            }
            csv.end_row()?;
        }
        Ok(())
    }
}
