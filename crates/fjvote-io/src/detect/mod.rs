//! Telling a file's format from its first bytes.

mod dot;
mod foreign;
mod format;
mod wrapped;

pub(crate) use format::format_of;
pub(crate) use wrapped::check_not_wrapped;
