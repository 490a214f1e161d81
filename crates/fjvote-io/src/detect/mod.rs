//! Telling a file's format from its first bytes.

mod foreign;
mod format;

pub(crate) use format::format_of;
