use std::borrow::Cow;
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;

use fjvote_analysis::{Analysis, Timeline, Uncertainty};
use fjvote_graph::Campaign;
use fjvote_io::{CsvWriter, Dataset, GraphFormat};
use fjvote_report::text;
use serde_json::{Map, Value, json};

use super::convert::OutputFormat;
use crate::request::error::Error;
use crate::request::files::{CSV, Files, graph_content};
use crate::request::graph::write_outcome;
use crate::request::input::Loaded;
use crate::request::lists::UserList;
use crate::request::memory::{Extras, Work, Workload};
use crate::request::subject::{Posed, Seeds, Subject};
use crate::request::task::{Job, Task};

/// The opinions at the horizon, or the scores on the way there.
#[derive(Debug)]
pub struct Simulate {
    /// The vote.
    pub subject: Subject,
    /// The target's seeds, besides the kept ones.
    pub seeds: Option<UserList>,
    /// Which figures are wanted.
    pub rows: Rows,
    /// Where to write them as CSV, or by its ending as a graph with the users' opinions before and after the seeds.
    pub output: Option<PathBuf>,
}

/// What the rows of a [`Grid`] are.
#[derive(Debug, Clone, Copy)]
pub enum Rows {
    /// Users, with their opinions at the horizon.
    Users,
    /// Steps from 0, with the scores if the vote were held then.
    Steps,
}

/// A figure for each candidate, for each user or step.
#[derive(Debug)]
pub struct Grid {
    /// What the rows are.
    pub rows: Rows,
    /// One for each candidate. With scenarios the figures are means.
    pub columns: Vec<Vec<f64>>,
    /// The spread of the scores at the horizon. Without a target, the chances are those of whoever wins most often.
    pub scenarios: Option<Uncertainty>,
    dataset: Arc<Dataset>,
}

impl Task for Simulate {
    type Prepared = Posed;
    type Outcome = Grid;

    fn check(&self) -> Result<(), Error> {
        let subject = &self.subject;
        let has_seeds = self.seeds.is_some() || subject.keep.is_some() || !subject.rival_seeds.is_empty();
        if has_seeds && subject.target.is_none() {
            return Err(Error::setting("`seeds`, `keep` and `rival_seeds` need `target`"));
        }
        subject.check()
    }

    fn list_files(&self, files: &mut Files) {
        self.subject.list_files(files);
        files.inputs.extend(self.seeds.as_ref().and_then(UserList::file));
        files.write(self.output.as_ref(), self.graph_format().map_or(CSV, graph_content));
    }

    fn prepare(&self, input: &mut Loaded) -> Result<Posed, Error> {
        self.subject.pose(Seeds::Given(self.seeds.as_ref()), input)
    }

    fn workload<'a>(&self, posed: &'a Posed, _: &Loaded) -> Option<Workload<'a>> {
        let extras = Extras { by_step: matches!(self.rows, Rows::Steps), ..Extras::default() };
        Some(posed.workload(Work::Simulating, extras))
    }

    fn answer(&self, posed: &Posed, job: &Job) -> Result<Grid, Error> {
        let analysis = posed.analysis(job)?;
        let columns = match self.rows {
            Rows::Users => analysis.opinions(&posed.seeds)?,
            Rows::Steps => by_candidate(&analysis.timeline(&posed.seeds)?, analysis.election().campaigns().len()),
        };
        let scenarios = self.spread(analysis, posed, job)?;
        Ok(Grid { rows: self.rows, columns, scenarios, dataset: Arc::clone(&job.input.dataset) })
    }

    fn write(&self, posed: &Posed, grid: &Grid, job: &Job) -> Result<(), Error> {
        match (&self.output, self.graph_format()) {
            (Some(path), Some(format)) => write_outcome(&grid.columns, posed, job, format, path),
            (Some(path), None) => job.write_file(path, |out| grid.write_csv(out, |name| name.into())),
            (None, _) => Ok(()),
        }
    }
}

impl Simulate {
    fn graph_format(&self) -> Option<GraphFormat> {
        match (OutputFormat::of_path(self.output.as_ref()?)?, self.rows) {
            (OutputFormat::Graph(format), Rows::Users) => Some(format),
            _ => None,
        }
    }

    /// The table has no room for it, so it is also told in a note.
    fn spread(&self, analysis: Analysis, posed: &Posed, job: &Job) -> Result<Option<Uncertainty>, Error> {
        let election = analysis.election();
        let Some((candidate, uncertainty)) = analysis.spread_of_scores(&posed.seeds, self.subject.target.is_none())?
        else {
            return Ok(None);
        };
        job.front_end.notes(&[text::simulation(&candidate, &uncertainty, election.users().len())]);
        Ok(Some(uncertainty))
    }
}

/// Each candidate's score at each step.
fn by_candidate(timeline: &Timeline, candidates: usize) -> Vec<Vec<f64>> {
    let mut columns = vec![Vec::new(); candidates];
    for standings in &timeline.steps {
        for (column, (_, score)) in columns.iter_mut().zip(standings.iter()) {
            column.push(score);
        }
    }
    columns
}

impl Grid {
    /// How many users or steps there are.
    pub fn row_count(&self) -> usize {
        self.columns.first().map_or(0, Vec::len)
    }

    fn candidates(&self) -> impl Iterator<Item = &str> {
        self.dataset.campaigns().iter().map(Campaign::name)
    }

    /// Writes the grid as CSV, with each name and id as `shown` gives it.
    ///
    /// # Errors
    /// If the output cannot be written.
    pub fn write_csv(&self, out: impl Write, shown: impl Fn(&str) -> Cow<'_, str>) -> io::Result<()> {
        let mut csv = CsvWriter::new(out);
        csv.text(match self.rows {
            Rows::Users => "user",
            Rows::Steps => "step",
        })?;
        csv.row(self.candidates().map(&shown))?;
        for row in 0..self.row_count() {
            match self.rows {
                Rows::Users => csv.text(&shown(&self.dataset.users().id(row as u32)))?,
                Rows::Steps => csv.text(&row.to_string())?,
            }
            for column in &self.columns {
                csv.number(column[row])?;
            }
            csv.end_row()?;
        }
        Ok(())
    }

    /// The rows' labels, and a list of figures for each candidate.
    pub fn to_json(&self) -> Value {
        let columns: Map<String, Value> =
            self.candidates().zip(&self.columns).map(|(name, column)| (name.into(), json!(column))).collect();
        match self.rows {
            Rows::Users => {
                json!({"users": self.dataset.users().ids().collect::<Vec<_>>(), "opinions": columns, "scenarios": self.scenarios})
            }
            Rows::Steps => {
                json!({"steps": (0..self.row_count()).collect::<Vec<_>>(), "scores": columns, "scenarios": self.scenarios})
            }
        }
    }
}
