//! A file or a data frame.

use std::path::PathBuf;

use fjvote::io::Location;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

#[derive(FromPyObject)]
pub enum GivenLocation {
    File(PathBuf),
    /// What messages call a frame, and the bytes of its Parquet file.
    Frame(String, PyBackedBytes),
}

impl From<GivenLocation> for Location {
    fn from(given: GivenLocation) -> Self {
        match given {
            GivenLocation::File(path) => Self::Path(path),
            GivenLocation::Frame(name, bytes) => Self::Memory { name, bytes: bytes[..].into() },
        }
    }
}
