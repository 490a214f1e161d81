//! Reading elections from the files that people have, and writing them again.
//!
//! The format is told from the content. A table is read by its options, then by its headings, and then by position where
//! nothing else could be meant. Any other is an [`Error`] that names the place and the mend. What a reader leaves out is
//! listed in [`Dataset::notes`].
//!
//! ```
//! use fjvote_io::{ReadOptions, read};
//!
//! let folder = tempfile::tempdir()?;
//! std::fs::write(folder.path().join("edges.csv"), "source,target\nann,bo\nbo,cy\n")?;
//! std::fs::write(folder.path().join("people.csv"), "id,party\nann,red\nbo,blue\ncy,blue\n")?;
//!
//! let mut options = ReadOptions::default();
//! options.opinions = Some(folder.path().join("people.csv"));
//! options.label = Some("party".into());
//! let dataset = read(folder.path().join("edges.csv"), &options)?;
//! assert_eq!(dataset.election()?.candidates().collect::<Vec<_>>(), ["blue", "red"]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod assemble;
mod cell;
mod dataset;
mod detect;
mod error;
mod examples;
mod formats;
mod limits;
#[doc(hidden)]
pub mod memory;
mod network;
mod opinions;
mod options;
mod people;
mod shapes;
mod source;
mod table;
mod text;
mod waves;
mod write;

pub use assemble::{GivenNetwork, Parts, read, read_parts};
pub use cell::names::{find_name, in_one_spelling};
pub use dataset::Dataset;
pub use error::Error;
#[doc(hidden)]
pub use formats::folder::edges_declared_in;
pub use limits::MAX_LINE;
pub use options::{DateOrder, Decimal, Format, ReadOptions, Stubbornness};
pub use people::amounts::{Amount, read_seats};
pub use people::lists::read_users;
pub use source::Location;
pub use table::guard::is_guarded;
pub use waves::{Series, Waves, read_waves};
pub use write::{
    CsvWriter, Destination, GraphFormat, NodeValues, OutputFile, check_ending, check_output, opinions_path, write_csv,
    write_folder, write_graph, write_snapshot, write_users,
};
