//! Bytes: from a file or standard input, and out of gzip, zstd or a zip archive.

pub(crate) mod archive;
mod gzip;
mod location;
mod open;
mod unpack;
mod watch;

pub use location::Location;
pub(crate) use open::{SNAPSHOT_MAGIC, Source};
pub(crate) use watch::{Meter, Watch};
