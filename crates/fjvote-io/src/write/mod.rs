//! Writers. Every file appears whole or not at all.

mod check;
mod columns;
mod destination;
mod folder;
mod graph;
mod output;
mod snapshot;
mod tables;

pub use check::{check_ending, check_output};
pub use destination::Destination;
pub use folder::write_folder;
pub use graph::{GraphFormat, NodeValues, write_graph};
pub use output::OutputFile;
pub use snapshot::write_snapshot;
pub use tables::{CsvWriter, opinions_path, write_csv, write_users};
