//! How a text file separates its fields and marks its comments, and the splitting of lines by that.

use super::batch::{Batch, Span};
use crate::cell::number::is_error_value;
use crate::error::Error;
use crate::limits::MAX_COLUMNS;
use crate::text::{Chunk, line_ends};

/// The comments above the first row are looked for, and kept, up to this many lines.
pub(super) const MOST_COMMENTS: usize = 1000;

/// What one chunk was split into.
pub(super) struct Split {
    pub batch: Batch,
    /// The last row, if a quoted field in it runs past the chunk.
    pub unfinished: Option<Chunk>,
    /// The comment lines that are among the rows, and not above them.
    pub comments: u64,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Dialect {
    /// A space stands for any run of blanks, and a line feed for a single column.
    pub delimiter: u8,
    pub(super) quote: u8,
    /// The third field may be a Python dict, which runs to the end of the line.
    pub(super) dicts: bool,
    /// Ids are words, so `#tag` at the start of a row is an id and not a comment.
    pub(super) marked_ids: bool,
}

impl Dialect {
    pub const BLANKS: Self = Self { delimiter: b' ', quote: b'"', dicts: false, marked_ids: false };

    /// Whether a trimmed line is a comment. One with no space after its `#` or `%` may be a row, such as `#tag,ann`.
    pub(super) fn is_comment(self, line: &[u8]) -> bool {
        let is_data = || match self.delimiter {
            b'\n' => self.marked_ids,
            b' ' => self.marked_ids && line.contains(&b' ') | line.contains(&b'\t'),
            // A header may well name its first column "#".
            delimiter => (self.marked_ids && line.contains(&delimiter)) || line.get(1) == Some(&delimiter),
        };
        let starts_with_error = || {
            let first = line.split(|&byte| byte == self.delimiter || byte.is_ascii_whitespace()).next();
            first.and_then(|cell| str::from_utf8(cell).ok()).is_some_and(is_error_value)
        };
        is_plain_comment(line) || (matches!(line.first(), Some(b'#' | b'%')) && !is_data() && !starts_with_error())
    }

    /// Splits whole lines into rows. The outer loop takes a row or a comment. The inner one takes a field, which is in
    /// quotes, a dict or bare, and then what separates it from the next.
    pub(super) fn split(self, chunk: &Chunk, name: &str) -> Result<Split, Error> {
        let text = chunk.text.as_str();
        let bytes = text.as_bytes();
        let mut split = Split { batch: Batch::over(text), unfinished: None, comments: 0 };
        let batch = &mut split.batch;
        let blanks = self.delimiter == b' ';
        let is_blank = |byte: u8| matches!(byte, b' ' | b'\t' | b'\r') && (blanks || byte != self.delimiter);
        let skip_blanks = |from: usize| from + bytes[from..].iter().take_while(|&&byte| is_blank(byte)).count();
        let line_end = |from: usize| memchr::memchr(b'\n', &bytes[from..]).map_or(bytes.len(), |end| from + end);
        let (mut at, mut line) = (0, chunk.line);
        while at < bytes.len() {
            let (row_start, row_line) = (at, line);
            at = skip_blanks(at);
            if matches!(bytes.get(at), Some(b'#' | b'%' | b'/' | b'`'))
                && self.is_comment(bytes[at..line_end(at)].trim_ascii_end())
            {
                // A chunk does not know whether rows came before it, but far down the file they will have.
                split.comments += u64::from(batch.len() > 0 || line > MOST_COMMENTS as u64);
                (at, line) = (line_end(at) + 1, line + 1);
                continue;
            }
            loop {
                match bytes.get(at) {
                    Some(&quote) if quote == self.quote => {
                        let limit = if blanks { line_end(at) } else { bytes.len() };
                        let Some(close) = closing_quote(&bytes[..limit], at) else {
                            if blanks {
                                return Err(
                                    Error::new(name, "a quote opens here and is not closed on its line").at(line)
                                );
                            }
                            batch.abandon_row();
                            split.unfinished = Some(Chunk { text: text[row_start..].to_owned(), line: row_line });
                            return Ok(split);
                        };
                        let inside = &text[at + 1..close];
                        let mark = &text[at..=at];
                        if inside.as_bytes().contains(&quote) {
                            batch.push(&inside.replace(&mark.repeat(2), mark))
                        } else {
                            batch.push(inside)
                        }
                        line += line_ends(inside.as_bytes());
                        at = if blanks { close + 1 } else { skip_blanks(close + 1) };
                        if bytes.get(at).is_some_and(|&byte| byte != b'\n' && byte != self.delimiter && !is_blank(byte))
                        {
                            let message = "text follows a closing quote; put the whole field in quotes and double any quote inside it";
                            return Err(Error::new(name, message).at(row_line).in_column(batch.pending()));
                        }
                    }
                    Some(b'{') if self.dicts && batch.pending() == 2 => {
                        batch.push(&text[at..line_end(at)]);
                        at = line_end(at);
                    }
                    _ => {
                        let mut start = at;
                        let mut end =
                            if blanks { find_blank(bytes, at) } else { find_either(bytes, at, self.delimiter) };
                        at = end;
                        // Trimming knows all of Unicode's spaces, and is skipped where both ends are visible ASCII.
                        let is_plain = |byte: u8| byte.is_ascii_graphic();
                        if start < end && !(is_plain(bytes[start]) && is_plain(bytes[end - 1])) {
                            start = end - text[start..end].trim_start().len();
                            end = start + text[start..end].trim_end().len();
                        }
                        batch.cells.push(Span { start: start as u32, end: end as u32 });
                    }
                }
                if !blanks && bytes.get(at) == Some(&self.delimiter) && self.delimiter != b'\n' {
                    at = skip_blanks(at + 1);
                } else {
                    at = skip_blanks(at);
                    // A remark after the fields, as NetworkX allows.
                    if blanks && bytes.get(at) == Some(&b'#') && bytes.get(at + 1).is_none_or(u8::is_ascii_whitespace) {
                        at = line_end(at);
                    }
                    if bytes.get(at).is_none_or(|&byte| byte == b'\n') {
                        break;
                    }
                }
                if batch.pending() >= MAX_COLUMNS {
                    return Err(Error::new(
                        name,
                        format!("the row has more than {MAX_COLUMNS} fields; put one edge or user on each line"),
                    )
                    .at(row_line));
                }
            }
            batch.end_row(row_line);
            (at, line) = (at + 1, line + 1);
        }
        Ok(split)
    }
}

/// The quote that closes the one at `open`. A doubled quote closes nothing.
fn closing_quote(bytes: &[u8], open: usize) -> Option<usize> {
    let mut at = open + 1;
    loop {
        at += memchr::memchr(bytes[open], &bytes[at..])?;
        if bytes.get(at + 1) != Some(&bytes[open]) {
            return Some(at);
        }
        at += 2;
    }
}

/// A 1 in each byte of a word. Times a byte, it is that byte eight times.
const ONES: u64 = u64::from_le_bytes([1; 8]);

/// The first position from `at` whose byte passes `is_end`, or the end. Fields are too short for memchr to pay, so this
/// looks at eight bytes at a time. `flags` must set the top bit of each byte that passes, and may set that of others.
#[inline]
fn find(bytes: &[u8], mut at: usize, flags: impl Fn(u64) -> u64, is_end: impl Fn(u8) -> bool) -> usize {
    while let Some(word) = bytes[at..].first_chunk() {
        let found = flags(u64::from_le_bytes(*word)) & (ONES << 7);
        // To the first flagged byte. With none there are 64 zeros, which is the whole word.
        at += found.trailing_zeros() as usize / 8;
        if found != 0 {
            if is_end(bytes[at]) {
                return at;
            }
            at += 1;
        }
    }
    at + bytes[at..].iter().take_while(|&&byte| !is_end(byte)).count()
}

#[inline]
fn find_blank(bytes: &[u8], at: usize) -> usize {
    // A byte up to the space, 0x20, gains its top bit when 0x21 is taken from it. `!word` rules out those that had it.
    find(bytes, at, |word| word.wrapping_sub(ONES * 0x21) & !word, |byte| matches!(byte, b' ' | b'\t' | b'\r' | b'\n'))
}

#[inline]
fn find_either(bytes: &[u8], at: usize, delimiter: u8) -> usize {
    // The exclusive or makes an equal byte 0, which alone gains its top bit when 1 is taken from it.
    let equal =
        |word: u64, byte: u8| (word ^ (ONES * u64::from(byte))).wrapping_sub(ONES) & !(word ^ (ONES * u64::from(byte)));
    find(bytes, at, |word| equal(word, delimiter) | equal(word, b'\n'), |byte| byte == delimiter || byte == b'\n')
}

/// A comment in any dialect: a mark and then a space, another mark or nothing. A Markdown fence counts as one.
pub(super) fn is_plain_comment(line: &[u8]) -> bool {
    matches!(
        line,
        [b'#' | b'%'] | [b'#' | b'%', b' ' | b'#' | b'%', ..] | [b'/', b'/', b' ', ..] | [b'`', b'`', b'`', ..]
    )
}
