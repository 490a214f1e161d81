//! Text in any encoding, as UTF-8 chunks of whole lines.

use std::io::Read;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::error::{Error, quoted};
use crate::limits::MAX_LINE;
use crate::options::encoding;
use crate::source::Source;

/// Small enough that a chunk and what is parsed from it stay in cache.
const CHUNK: u64 = 1 << 17;

/// UTF-16, told by its byte-order mark or by the zero bytes in its ASCII characters.
pub(crate) fn wide_encoding(head: &[u8]) -> Option<&'static Encoding> {
    const SAMPLE_BYTES: usize = 512;
    // A few characters beyond ASCII have a zero byte on the other side.
    const ZEROS_FOR_A_STRAY: usize = 8;
    let zeros = |side: usize| head.iter().take(SAMPLE_BYTES).skip(side).step_by(2).filter(|&&byte| byte == 0).count();
    // Half of the sample's characters, at two bytes each.
    let half = head.len().min(SAMPLE_BYTES) / 4;
    match Encoding::for_bom(head) {
        Some((encoding, _)) => Some(encoding).filter(|&encoding| encoding != UTF_8),
        None if zeros(1) > half && zeros(0) * ZEROS_FOR_A_STRAY <= half => Some(UTF_16LE),
        None => (zeros(0) > half && zeros(1) * ZEROS_FOR_A_STRAY <= half).then_some(UTF_16BE),
    }
}

/// Whole lines, and the number of the first.
#[derive(Debug, Clone, Default)]
pub(crate) struct Chunk {
    pub text: String,
    pub line: u64,
}

pub(crate) struct Text {
    pub name: String,
    /// Says so if the encoding had to be guessed.
    pub note: Option<String>,
    input: Box<dyn Read + Send>,
    /// Unknown as long as all has been ASCII.
    encoding: Option<&'static Encoding>,
    /// Lines end in a lone carriage return.
    old_mac: Option<bool>,
    rest: Vec<u8>,
    line: u64,
}

impl Text {
    /// `declared` counts unless the file has a byte-order mark.
    pub fn new(source: Source, declared: Option<&str>) -> Result<Self, Error> {
        let Source { name, head, reader, .. } = source;
        if head.starts_with(&[0xff, 0xfe, 0, 0]) || head.starts_with(&[0, 0, 0xfe, 0xff]) {
            return Err(Error::new(name, "UTF-32 is not read; save the file as UTF-8"));
        }
        let declared = declared.and_then(encoding);
        let wide =
            wide_encoding(&head).or(declared.filter(|encoding| !encoding.is_ascii_compatible() && head.contains(&0)));
        let (input, encoding): (Box<dyn Read + Send>, _) = match wide {
            Some(wide) => (Box::new(DecodeReaderBytesBuilder::new().encoding(Some(wide)).build(reader)), Some(UTF_8)),
            None if Encoding::for_bom(&head).is_some() => (reader, Some(UTF_8)),
            None => (reader, declared.filter(|encoding| encoding.is_ascii_compatible())),
        };
        Ok(Self { name, note: None, input, encoding, old_mac: None, rest: Vec::new(), line: 1 })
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
                    "this is not text, since it holds a zero byte; export the data as CSV",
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
        let mut text = self.decode(bytes)?;
        // Files that were joined end to end can have a byte-order mark on any line.
        if !text.is_ascii() && text.contains('\u{feff}') {
            text = text.trim_start_matches('\u{feff}').replace("\n\u{feff}", "\n");
        }
        self.line += lines;
        Ok(Some(Chunk { text, line }))
    }

    /// Unless the encoding is known, the first chunk that is not ASCII settles it: as UTF-8, or else by a guess.
    fn decode(&mut self, mut bytes: Vec<u8>) -> Result<String, Error> {
        if self.encoding.is_none_or(|encoding| encoding == UTF_8) {
            let invalid = match String::from_utf8(bytes) {
                Ok(text) => {
                    self.encoding = self.encoding.or_else(|| (!text.is_ascii()).then_some(UTF_8));
                    return Ok(text);
                }
                Err(invalid) => invalid,
            };
            let valid = &invalid.as_bytes()[..invalid.utf8_error().valid_up_to()];
            if self.encoding.is_some() || mostly_utf8(invalid.as_bytes()) {
                let message =
                    "the line is not UTF-8, though the file is; mend the line, or name the encoding with --encoding";
                return Err(Error::new(&self.name, message).at(self.line + line_ends(valid)));
            }
            bytes = invalid.into_bytes();
        }
        let guessed = self.encoding.is_none();
        let encoding = *self.encoding.get_or_insert_with(|| guess(&bytes));
        let message = || format!("the text is not {}; name its encoding with --encoding", encoding.name());
        let text = encoding
            .decode_without_bom_handling_and_without_replacement(&bytes)
            .ok_or_else(|| Error::new(&self.name, message()))?;
        if guessed {
            let sample = quoted(text.lines().find(|line| !line.is_ascii()).unwrap_or_default().trim());
            self.note = Some(format!(
                "{} is not UTF-8 and was read as {}, as in {sample}; if that looks wrong, use --encoding",
                self.name,
                encoding.name()
            ));
        }
        Ok(text.into_owned())
    }

    /// Calls `visit` with each line and its number.
    pub fn for_each_line(&mut self, mut visit: impl FnMut(&str, u64) -> Result<(), Error>) -> Result<(), Error> {
        while let Some(chunk) = self.next()? {
            chunk.text.lines().zip(chunk.line..).try_for_each(|(line, number)| visit(line, number))?;
        }
        Ok(())
    }
}

/// Whether the non-ASCII bytes are UTF-8 but for a stray few. A code page seldom forms UTF-8 by chance.
fn mostly_utf8(bytes: &[u8]) -> bool {
    let valid = bytes.utf8_chunks().flat_map(|part| part.valid().bytes()).filter(|byte| !byte.is_ascii()).count();
    valid >= 2 * bytes.utf8_chunks().map(|part| part.invalid().len()).sum::<usize>()
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    let guess = detector.guess(None, Utf8Detection::Deny);
    // A few accents say little, so the commonest code page wins wherever it reads the same.
    if guess.decode(bytes).0 == WINDOWS_1252.decode(bytes).0 { WINDOWS_1252 } else { guess }
}

pub(crate) fn line_ends(bytes: &[u8]) -> u64 {
    memchr::memchr_iter(b'\n', bytes).count() as u64
}
