//! Reading elections from the files that people have, and writing them again.
//!
//! The format is told from the content. Whatever a reader assumes or drops is listed in
//! [`Dataset::notes`], and what is truly ambiguous is an [`Error`] that names the place and the mend.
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
mod dataset;
mod error;
mod examples;
mod formats;
mod ids;
mod lists;
mod names;
mod network;
mod number;
mod opinions;
mod options;
mod sheet;
mod source;
mod table;
mod text;
mod write;

pub use assemble::{from_memory, read};
pub use dataset::Dataset;
pub use error::Error;
pub use lists::{read_amounts, read_users};
pub use names::find_name;
pub use options::{Decimal, Format, ReadOptions, Stubbornness};
pub use sheet::UserTable;
pub use table::is_guarded;
pub use write::{
    CsvWriter, OutputFile, check_output, opinions_path, write_csv, write_folder, write_snapshot, write_users,
};

/// The longest line that a text file may have, in bytes.
pub const MAX_LINE: usize = 64 << 20;
/// The deepest nesting that an XML or GML file may have.
pub const MAX_NESTING: usize = 128;
