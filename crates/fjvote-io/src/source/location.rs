//! Where an input is.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Where a network or a table is. Any path converts to one.
#[derive(Debug, Clone)]
pub enum Location {
    /// A file or a folder, or `-` for standard input.
    Path(PathBuf),
    /// The bytes of a file. A data frame comes as those of its Parquet file.
    Memory {
        /// What messages call it.
        name: String,
        /// The content.
        bytes: Arc<[u8]>,
    },
}

impl Location {
    /// The path, unless it is in memory.
    pub fn path(&self) -> Option<&Path> {
        match self {
            Self::Path(path) => Some(path),
            Self::Memory { .. } => None,
        }
    }
}

impl<P: AsRef<Path>> From<P> for Location {
    fn from(path: P) -> Self {
        Self::Path(path.as_ref().to_owned())
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Path(path) => path.display().fmt(f),
            Self::Memory { name, .. } => name.fmt(f),
        }
    }
}
