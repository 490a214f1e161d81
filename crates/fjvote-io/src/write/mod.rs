//! Writers. Every file appears whole or not at all.

mod folder;
mod output;
mod tables;

use std::path::Path;

pub use folder::write_folder;
pub use output::{OutputFile, check_output};
pub use tables::{CsvWriter, opinions_path, write_csv, write_users};

use crate::{Dataset, Error};

/// Writes a `.fjv` snapshot, which holds everything and loads fastest.
pub fn write_snapshot(dataset: &Dataset, path: impl AsRef<Path>) -> Result<(), Error> {
    OutputFile::write(path, |out| crate::formats::snapshot::write(dataset, out))
}
