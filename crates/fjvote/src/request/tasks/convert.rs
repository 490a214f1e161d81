use std::path::{Path, PathBuf};
use std::str::FromStr;

use fjvote_io::{GraphFormat, opinions_path, write_csv, write_folder, write_graph, write_snapshot};

use crate::request::error::Error;
use crate::request::files::{CSV, Files, OTHER, SNAPSHOT, graph_content};
use crate::request::input::Loaded;
use crate::request::task::{Job, Task};

/// Writing the input in another format.
#[derive(Debug)]
pub struct Convert {
    /// The file or folder to write.
    pub output: PathBuf,
    /// The format, unless the name of the output tells it.
    pub to: Option<OutputFormat>,
}

/// A format in which a dataset can be written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum OutputFormat {
    /// A `.fjv` snapshot.
    Snapshot,
    /// A table of edges, and beside it a table of opinions.
    Csv,
    /// A folder in the authors' layout.
    Folder,
    /// A graph with attributes.
    Graph(GraphFormat),
}

/// What a conversion writes.
#[derive(Debug)]
pub struct Converted {
    /// The files, or the folder.
    pub outputs: Vec<PathBuf>,
    /// How many users they hold.
    pub users: usize,
    /// How many edges.
    pub edges: usize,
    /// How many candidates.
    pub candidates: usize,
}

impl Convert {
    fn format(&self) -> Result<OutputFormat, Error> {
        let format = self.to.or_else(|| OutputFormat::of_path(&self.output));
        format.ok_or_else(|| Error::UnknownEnding(self.output.clone()))
    }
}

impl Task for Convert {
    type Prepared = OutputFormat;
    type Outcome = Converted;

    fn check(&self) -> Result<(), Error> {
        self.format().map(drop)
    }

    fn list_files(&self, files: &mut Files) {
        match self.format() {
            Ok(OutputFormat::Csv) => {
                files.outputs.extend([(self.output.clone(), CSV), (opinions_path(&self.output), CSV)])
            }
            Ok(OutputFormat::Snapshot) => files.write(Some(&self.output), SNAPSHOT),
            Ok(OutputFormat::Graph(format)) => files.write(Some(&self.output), graph_content(format)),
            Ok(OutputFormat::Folder) | Err(_) => files.write(Some(&self.output), OTHER),
        }
    }

    fn prepare(&self, _: &mut Loaded) -> Result<OutputFormat, Error> {
        self.format()
    }

    fn answer(&self, format: &OutputFormat, job: &Job) -> Result<Converted, Error> {
        let dataset = &job.input.dataset;
        let candidates = dataset.campaigns().len();
        let mut outputs = vec![self.output.clone()];
        if *format == OutputFormat::Csv && candidates > 0 {
            outputs.push(opinions_path(&self.output));
        }
        Ok(Converted { outputs, users: dataset.users().len(), edges: dataset.edge_count(), candidates })
    }

    fn write(&self, format: &OutputFormat, _: &Converted, job: &Job) -> Result<(), Error> {
        let _stage = tracing::info_span!("writing", output = %self.output.display()).entered();
        let (dataset, output) = (&job.input.dataset, job.destination(&self.output));
        match format {
            OutputFormat::Snapshot => write_snapshot(dataset, output)?,
            OutputFormat::Csv => write_csv(dataset, output)?,
            OutputFormat::Graph(format) => write_graph(dataset, Vec::new(), *format, output)?,
            OutputFormat::Folder => write_folder(dataset.election()?, output)?,
        }
        Ok(())
    }
}

impl OutputFormat {
    /// Every format.
    pub const ALL: [Self; 5] =
        [Self::Snapshot, Self::Csv, Self::Folder, Self::Graph(GraphFormat::GraphMl), Self::Graph(GraphFormat::Gexf)];

    /// The name that the front ends take.
    pub fn name(self) -> &'static str {
        match self {
            Self::Snapshot => "fjv",
            Self::Csv => "csv",
            Self::Folder => "folder",
            Self::Graph(format) => graph_content(format)[0],
        }
    }

    pub(super) fn of_path(path: &Path) -> Option<Self> {
        // A user who writes - means standard output, and not a folder of that name.
        if path.as_os_str() == "-" {
            return None;
        }
        if path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator) {
            return Some(Self::Folder);
        }
        let Some(ending) = path.extension() else { return Some(Self::Folder) };
        Self::ALL.into_iter().find(|&format| format != Self::Folder && ending.eq_ignore_ascii_case(format.name()))
    }
}

impl FromStr for OutputFormat {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let format = Self::ALL.into_iter().find(|format| format.name() == text);
        format.ok_or_else(|| format!("{text:?} is no format to write; use fjv, csv, graphml, gexf or folder"))
    }
}
