//! The steps that every task has, and what a task has to work with.

use std::io::{self, Write};
use std::path::Path;

use fjvote_graph::Monitor;
use fjvote_io::{Destination, OutputFile};
use fjvote_report::html::Provenance;

use super::error::Error;
use super::files::Files;
use super::input::Loaded;
use super::memory::Workload;
use super::spelling::Spelling;

/// One thing that can be asked: a subcommand, and a function in Python. `run` takes the steps in order.
pub trait Task {
    /// The options once they are matched with the data.
    type Prepared;
    /// What the front end gets.
    type Outcome;

    /// Refuses settings that are wrong whatever the data.
    fn check(&self) -> Result<(), Error>;

    /// Adds every file that the task reads or writes.
    fn list_files(&self, files: &mut Files);

    /// Reads the small files that go with the input, and adds their notes to it.
    fn prepare(&self, input: &mut Loaded) -> Result<Self::Prepared, Error>;

    /// The question that it will work on and how, if it sweeps the network. Its memory is worked out from those.
    fn workload<'a>(&self, _prepared: &'a Self::Prepared, _input: &Loaded) -> Option<Workload<'a>> {
        None
    }

    /// Whether the work needs the edges only as they are laid out for sweeps, so that those read can be let go.
    fn only_sweeps(&self) -> bool {
        false
    }

    /// Does the long work. It writes nothing.
    fn answer(&self, prepared: &Self::Prepared, job: &Job) -> Result<Self::Outcome, Error>;

    /// Writes the output files.
    fn write(&self, prepared: &Self::Prepared, outcome: &Self::Outcome, job: &Job) -> Result<(), Error>;
}

/// More threads than this are a slip, and starting them would stall the machine.
pub const MOST_THREADS: u16 = 1024;

/// The command or Python, as a running request sees it.
pub trait FrontEnd: Monitor {
    /// How its users write the name of a setting.
    fn spelling(&self) -> Spelling;

    /// Hears each note as soon as it is known. An outcome that has notes lists them all again.
    fn notes(&self, _notes: &[String]) {}

    /// Hears that the run may not reach its end. That cannot wait for an outcome, and is no part of one.
    fn caution(&self, caution: String) {
        self.notes(&[caution]);
    }

    /// Hears that memory is short, and tells whether freed arrays will go straight back to the system from now on.
    /// That takes a setting of the allocator, so only a front end that owns its process may do it.
    fn release_freed_arrays(&self) -> bool {
        false
    }
}

/// A request whose input is read.
pub struct Job<'a> {
    pub input: Loaded,
    pub front_end: &'a dyn FrontEnd,
    pub call: String,
    /// The time that laying out the network took, if that is done already.
    pub layout_seconds: f64,
    /// The memory that the work is expected to take, apart from samples.
    pub expected_bytes: f64,
}

impl Job<'_> {
    /// Tells the front end of an outcome's own notes, and then puts those of the reading before them.
    pub fn complete_notes(&self, notes: &mut Vec<String>) {
        self.front_end.notes(notes);
        notes.splice(..0, self.input.notes.iter().cloned());
    }

    /// Makes a report's page and writes it.
    pub fn write_report(
        &self,
        path: &Path,
        page: impl FnOnce(&Provenance) -> Result<String, Error>,
    ) -> Result<(), Error> {
        let mut provenance = Provenance::default();
        provenance.command.clone_from(&self.call);
        provenance.origin = self.input.dataset.origin().to_owned();
        let page = tracing::info_span!("report").in_scope(|| page(&provenance))?;
        self.write_file(path, |out| out.write_all(page.as_bytes()))
    }

    /// Writes a file, whole or not at all.
    pub fn write_file(&self, path: &Path, fill: impl FnOnce(&mut OutputFile) -> io::Result<()>) -> Result<(), Error> {
        let _stage = tracing::info_span!("writing", output = %path.display()).entered();
        Ok(OutputFile::write(self.destination(path), fill)?)
    }

    /// The front end follows the writing of this path, and can stop it.
    pub fn destination(&self, path: &Path) -> Destination<'_> {
        Destination::watched(path, self.front_end)
    }
}
