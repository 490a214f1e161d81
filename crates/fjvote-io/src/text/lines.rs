//! Text as UTF-8 chunks of whole lines.

use std::io::Read;

use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::error::Error;
use crate::limits::MAX_LINE;
use crate::options::encoding;
use crate::source::Source;

/// Small enough that a chunk and what is parsed from it stay in cache.
const CHUNK: u64 = 1 << 17;

/// Whole lines, and the number of the first.
#[derive(Debug, Clone, Default)]
pub(crate) struct Chunk {
    pub text: String,
    pub line: u64,
}

pub(crate) struct Text {
    pub name: String,
    input: Box<dyn Read + Send>,
    /// Lines end in a lone carriage return.
    old_mac: Option<bool>,
    rest: Vec<u8>,
    line: u64,
}

/// The text as UTF-8. It is in the encoding of its byte-order mark, or else in the `declared` one, or else UTF-8 already.
pub(crate) fn decoded(source: Source, declared: Option<&str>) -> impl Read + Send + use<> {
    let mut decoding = DecodeReaderBytesBuilder::new();
    decoding.encoding(declared.and_then(encoding)).bom_override(true).utf8_passthru(declared.is_none()).strip_bom(true);
    decoding.build(source.reader)
}

impl Text {
    pub fn new(source: Source, declared: Option<&str>) -> Self {
        let name = source.name.clone();
        Self { name, input: Box::new(decoded(source, declared)), old_mac: None, rest: Vec::new(), line: 1 }
    }

    /// The next lines, or none at the end. What follows the last line end is kept in `rest` for the next call.
    pub fn next(&mut self) -> Result<Option<Chunk>, Error> {
        let mut bytes = std::mem::take(&mut self.rest);
        loop {
            let start = bytes.len();
            bytes.reserve(CHUNK as usize);
            let read = self
                .input
                .by_ref()
                .take(CHUNK)
                .read_to_end(&mut bytes)
                .map_err(|cause| Error::io(&self.name, cause))?;
            let new = &mut bytes[start..];
            // The first bytes decide, but not their very end. A carriage return there may yet be followed by a line feed,
            // and an editor may have added a line feed to a file that has no other.
            let has_lone_returns = || {
                let inside = new.trim_ascii_end();
                !inside.contains(&b'\n') && inside.contains(&b'\r')
            };
            let is_old_mac = *self.old_mac.get_or_insert_with(has_lone_returns);
            if is_old_mac {
                new.iter_mut().filter(|byte| **byte == b'\r').for_each(|byte| *byte = b'\n');
            }
            if let Some(zero) = memchr::memchr(0, new) {
                let line = self.line + line_ends(&bytes[..start + zero]);
                return Err(Error::new(
                    &self.name,
                    "this is not text, since it holds a zero byte; export the data as CSV, or if it is UTF-16 say --encoding utf-16le",
                )
                .at(line));
            }
            let (first, last) = (memchr::memchr(b'\n', new), memchr::memrchr(b'\n', new));
            if start + first.unwrap_or(read) > MAX_LINE {
                return Err(Error::new(&self.name, "the line is longer than the limit of 64 MiB; break it into lines")
                    .at(self.line));
            }
            if read < CHUNK as usize {
                break;
            }
            if let Some(last) = last {
                self.rest = bytes.split_off(start + last + 1);
                break;
            }
        }
        if bytes.is_empty() {
            return Ok(None);
        }
        let line = self.line;
        let lines = line_ends(&bytes);
        let mut text = String::from_utf8(bytes).map_err(|invalid| {
            let valid = &invalid.as_bytes()[..invalid.utf8_error().valid_up_to()];
            let mend = "save the file as UTF-8, or name its encoding, most likely with --encoding windows-1252";
            Error::new(&self.name, format!("the line is not UTF-8; {mend}")).at(line + line_ends(valid))
        })?;
        // Files that were joined end to end can have a byte-order mark on any line.
        if !text.is_ascii() && text.contains('\u{feff}') {
            text = text.trim_start_matches('\u{feff}').replace("\n\u{feff}", "\n");
        }
        self.line += lines;
        Ok(Some(Chunk { text, line }))
    }

    /// Calls `visit` with each line and its number.
    pub fn for_each_line(&mut self, mut visit: impl FnMut(&str, u64) -> Result<(), Error>) -> Result<(), Error> {
        while let Some(chunk) = self.next()? {
            chunk.text.lines().zip(chunk.line..).try_for_each(|(line, number)| visit(line, number))?;
        }
        Ok(())
    }
}

pub(crate) fn line_ends(bytes: &[u8]) -> u64 {
    memchr::memchr_iter(b'\n', bytes).count() as u64
}
