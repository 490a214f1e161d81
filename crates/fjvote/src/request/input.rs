//! The data that a request is about.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use fjvote_graph::Monitor;
use fjvote_io::{Dataset, Parts, ReadOptions};
use fjvote_select::Network;

use super::error::Error;

/// The data, or where to find it.
#[derive(Debug)]
pub enum Input {
    /// To be read once the request has passed its checks.
    Unread {
        /// Whatever [`fjvote_io::read`] takes.
        path: PathBuf,
        /// How to read it, and the files that go with it.
        options: ReadOptions,
    },
    /// Read earlier, as when it serves many requests.
    Loaded(Loaded),
}

/// A dataset, with what is known of how it was read. A clone shares the dataset.
#[derive(Debug, Clone)]
pub struct Loaded {
    /// What was read.
    pub dataset: Arc<Dataset>,
    /// How it was read. Lists of users and tables of amounts are read in the same way.
    pub options: ReadOptions,
    /// The files that it came from, which no output may replace.
    pub files: Vec<PathBuf>,
    /// The dataset's notes, and then those of whatever was read with it.
    pub notes: Vec<String>,
    /// The time that all this reading took.
    pub seconds: f64,
}

impl Input {
    pub(super) fn files(&self) -> Vec<PathBuf> {
        match self {
            Self::Unread { path, options } => files_read(path, options),
            Self::Loaded(loaded) => loaded.files.clone(),
        }
    }

    /// Reads the data, unless that is done.
    ///
    /// # Errors
    /// If an option is out of range, or as [`fjvote_io::read`].
    pub fn load(self, monitor: &dyn Monitor) -> Result<Loaded, Error> {
        match self {
            Self::Unread { path, options } => read(&path, options, monitor),
            Self::Loaded(loaded) => Ok(loaded),
        }
    }
}

impl Loaded {
    /// A dataset that came from no file, and was begun at `start`.
    pub fn new(dataset: Dataset, options: ReadOptions, start: Instant) -> Self {
        let notes = dataset.notes().to_vec();
        Self { dataset: Arc::new(dataset), options, files: Vec::new(), notes, seconds: start.elapsed().as_secs_f64() }
    }

    /// Whether it has one graph, which nobody else holds.
    pub(super) fn is_sole_holder(&self) -> bool {
        Arc::strong_count(&self.dataset) == 1 && self.dataset.graphs().len() == 1
    }

    /// Replaces that graph by its layout.
    pub(super) fn lay_out(&mut self, monitor: &dyn Monitor) {
        if let Some(dataset) = Arc::get_mut(&mut self.dataset) {
            dataset.replace_graph(|influence| Network::new(influence, monitor).into_influence());
        }
    }
}

fn read(path: &Path, options: ReadOptions, monitor: &dyn Monitor) -> Result<Loaded, Error> {
    options.validate().map_err(Error::ReadSetting)?;
    let _stage = tracing::info_span!("reading", input = %path.display()).entered();
    monitor.progress("reading", 0, 0);
    let start = Instant::now();
    let dataset = fjvote_io::read_parts(Parts::at(path), &options, monitor)?;
    let files = files_read(path, &options);
    Ok(Loaded { files, ..Loaded::new(dataset, options, start) })
}

fn files_read(path: &Path, options: &ReadOptions) -> Vec<PathBuf> {
    let mut files = vec![path.to_owned()];
    files.extend(options.opinions.clone());
    files
}

/// The delimiter that a character or a word stands for.
///
/// # Errors
/// If the text is neither one character nor a word for a tab, a space or a line end.
pub fn parse_delimiter(text: &str) -> Result<char, &'static str> {
    match text {
        "tab" | "\\t" => Ok('\t'),
        "space" => Ok(' '),
        "newline" | "\\n" => Ok('\n'),
        _ => text.parse().map_err(|_| "expected one character, or the word tab, space or newline"),
    }
}
