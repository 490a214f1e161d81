//! Following a long write.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use fjvote_graph::{Monitor, Silent};

/// The most bytes that are written between two reports.
const BYTES_BETWEEN_REPORTS: usize = 1 << 24;

/// Where to write. Any path converts into one that nobody watches.
#[derive(Clone)]
pub struct Destination<'a> {
    pub(super) path: PathBuf,
    pub(super) monitor: &'a dyn Monitor,
}

impl<'a> Destination<'a> {
    /// The monitor hears how much is written. If it cancels the work, the write fails and leaves no file.
    pub fn watched(path: impl AsRef<Path>, monitor: &'a dyn Monitor) -> Self {
        Self { path: path.as_ref().to_owned(), monitor }
    }
}

impl<P: AsRef<Path>> From<P> for Destination<'_> {
    fn from(path: P) -> Self {
        Self::watched(path, &Silent)
    }
}

/// A file that reports to a monitor.
pub(super) struct Watched<'a> {
    pub file: File,
    pub monitor: &'a dyn Monitor,
    pub written: usize,
}

impl Write for Watched<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.monitor.check().map_err(io::Error::other)?;
        self.monitor.progress(&format!("writing, at {} MB", self.written / 1_000_000), 0, 0);
        let count = self.file.write(&bytes[..bytes.len().min(BYTES_BETWEEN_REPORTS)])?;
        self.written += count;
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}
