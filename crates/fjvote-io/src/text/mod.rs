//! Text: bytes in any encoding as UTF-8.

mod lines;
mod reader;

pub(crate) use lines::{Chunk, Text, line_ends, wide_encoding};
pub(crate) use reader::TextReader;
