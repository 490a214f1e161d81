//! Bytes: from a file or standard input, and out of gzip, zstd or a zip archive.

pub(crate) mod archive;
mod open;
mod unpack;
mod watch;

pub(crate) use open::{SNAPSHOT_MAGIC, Source};
pub(crate) use watch::{Meter, Watch};
