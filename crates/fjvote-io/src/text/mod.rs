//! Text: bytes in any encoding as UTF-8.

mod lines;
mod reader;

pub(crate) use lines::{Chunk, Text, decoded, line_ends};
pub(crate) use reader::TextReader;
