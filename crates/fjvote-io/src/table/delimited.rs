//! The one reader of delimited text. Chunks of lines are split into cells independently, so in parallel.

use super::{Batch, Dialect, MAX_COLUMNS};
use crate::error::count;
use crate::text::{Chunk, Text, line_ends};
use crate::{Error, MAX_LINE};

pub(crate) struct Delimited {
    text: Text,
    pub dialect: Dialect,
    /// The comment lines above the first row.
    pub comments: Vec<String>,
    /// Read, but not yet split.
    first: Option<Chunk>,
    /// The start of a row whose quoted field runs past the last chunk.
    pub(super) unfinished: Option<Chunk>,
    marked_rows: u64,
    late_comments: u64,
}

pub(super) struct Split {
    pub batch: Batch,
    unfinished: Option<Chunk>,
    marked_rows: u64,
    comments: u64,
}

impl Delimited {
    /// Guesses the dialect. A `list` may have a single column.
    pub fn sniff(mut text: Text, delimiter: Option<char>, list: bool) -> Result<Self, Error> {
        let (mut comments, mut first, mut declared) = (Vec::new(), Chunk::default(), None);
        while let Some(mut chunk) = text.next()? {
            let mut start = 0;
            for line in chunk.text.split_inclusive('\n') {
                if let Some(mark) = super::dialect::declared_delimiter(line) {
                    declared = Some(mark);
                } else if super::dialect::is_plain_comment(line.trim().as_bytes()) {
                    comments.extend((comments.len() < 1000).then(|| line.trim().to_owned()));
                } else if !line.trim().is_empty() {
                    break;
                }
                start += line.len();
                chunk.line += 1;
            }
            if start < chunk.text.len() {
                first = Chunk { text: chunk.text.split_off(start), line: chunk.line };
                break;
            }
        }
        let dialect = Dialect::sniff(&first.text, delimiter.map(|mark| mark as u8).or(declared), list);
        let above = first.text.lines().take(1000).take_while(|line| dialect.is_comment(line.trim().as_bytes()));
        comments.extend(above.map(|line| line.trim().to_owned()));
        Ok(Self { comments, first: Some(first), ..Self::new(text, dialect) })
    }

    pub fn new(text: Text, dialect: Dialect) -> Self {
        Self { text, dialect, comments: Vec::new(), first: None, unfinished: None, marked_rows: 0, late_comments: 0 }
    }

    pub fn name(&self) -> &str {
        &self.text.name
    }

    /// The next rows; none only at the end of the file.
    pub(super) fn next_batch(&mut self) -> Result<Batch, Error> {
        while let Some(mut chunk) = self.first.take().map_or_else(|| self.text.next(), |first| Ok(Some(first)))? {
            if let Some(start) = self.unfinished.take() {
                chunk = self.join(start, &chunk)?;
            }
            let batch = self.accept(self.dialect.split(&chunk, self.name())?);
            if batch.len() > 0 {
                return Ok(batch);
            }
        }
        self.check_closed().map(|()| Batch::default())
    }

    pub(super) fn next_chunks(&mut self) -> Result<Vec<Chunk>, Error> {
        std::iter::from_fn(|| self.text.next().transpose()).take(4 * rayon::current_num_threads().min(8)).collect()
    }

    pub(super) fn join(&self, mut start: Chunk, next: &Chunk) -> Result<Chunk, Error> {
        if start.text.len() > MAX_LINE / 16 {
            let message = "a quote opens here and is not closed within the limit of 4 MiB; close it, or double it if it is part of the text";
            return Err(Error::new(self.name(), message).at(start.line));
        }
        start.text.push_str(&next.text);
        Ok(start)
    }

    pub(super) fn accept(&mut self, split: Split) -> Batch {
        self.unfinished = split.unfinished;
        self.marked_rows += split.marked_rows;
        self.late_comments += split.comments;
        split.batch
    }

    fn check_closed(&self) -> Result<(), Error> {
        let message = "a quote opens here and is never closed; close it, or double it if it is part of the text";
        self.unfinished.as_ref().map_or(Ok(()), |start| Err(Error::new(self.name(), message).at(start.line)))
    }

    /// Checks that the file did not end inside a field, and returns the notes.
    pub(super) fn finish(self) -> Result<Vec<String>, Error> {
        self.check_closed()?;
        let name = self.name();
        let marked = format!(
            "{name}: {} starting with # or % read as data; a comment needs a space after the mark",
            count(self.marked_rows, "row")
        );
        let comments = format!("{name}: skipped {} among the rows", count(self.late_comments, "comment line"));
        let notes = [
            self.text.note.clone(),
            (self.marked_rows > 0).then_some(marked),
            (self.late_comments > 0).then_some(comments),
        ];
        Ok(notes.into_iter().flatten().collect())
    }
}

impl Dialect {
    pub(super) fn split(self, chunk: &Chunk, name: &str) -> Result<Split, Error> {
        let (text, bytes) = (chunk.text.as_str(), chunk.text.as_bytes());
        let mut split = Split { batch: Batch::over(text), unfinished: None, marked_rows: 0, comments: 0 };
        let (batch, blanks) = (&mut split.batch, self.delimiter == b' ');
        let is_blank = |byte: u8| matches!(byte, b' ' | b'\t' | b'\r') && (blanks || byte != self.delimiter);
        let skip_blanks = |from: usize| from + bytes[from..].iter().take_while(|&&byte| is_blank(byte)).count();
        let line_end = |from: usize| memchr::memchr(b'\n', &bytes[from..]).map_or(bytes.len(), |end| from + end);
        let (mut at, mut line) = (0, chunk.line);
        while at < bytes.len() {
            let (row_start, row_line) = (at, line);
            at = skip_blanks(at);
            if matches!(bytes.get(at), Some(b'#' | b'%' | b'/' | b'`')) {
                if self.is_comment(bytes[at..line_end(at)].trim_ascii_end()) {
                    split.comments += u64::from(batch.len() > 0 || line > 1000);
                    (at, line) = (line_end(at) + 1, line + 1);
                    continue;
                }
                split.marked_rows +=
                    u64::from(matches!(bytes[at], b'#' | b'%') && bytes.get(at + 1) != Some(&self.delimiter));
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
                        let (inside, mark) = (&text[at + 1..close], &text[at..=at]);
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
                        let (start, mut end) =
                            (at, if blanks { find_blank(bytes, at) } else { find_either(bytes, at, self.delimiter) });
                        at = end;
                        let is_plain = |byte: u8| byte.is_ascii_graphic();
                        let mut start = start;
                        if start < end && !(is_plain(bytes[start]) && is_plain(bytes[end - 1])) {
                            start = end - text[start..end].trim_start().len();
                            end = start + text[start..end].trim_end().len();
                        }
                        batch.cells.push((start as u32, end as u32));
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

const ONES: u64 = u64::from_le_bytes([1; 8]);

/// The first position from `at` whose byte `flags` marks, or the end. Fields are too short for memchr
/// to pay, so this looks at a word at a time; only the lowest flag of a word has to be right.
#[inline]
fn find(bytes: &[u8], mut at: usize, flags: impl Fn(u64) -> u64, is_end: impl Fn(u8) -> bool) -> usize {
    while let Some(word) = bytes[at..].first_chunk() {
        let found = flags(u64::from_le_bytes(*word)) & (ONES << 7);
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
    find(bytes, at, |word| word.wrapping_sub(ONES * 0x21) & !word, |byte| matches!(byte, b' ' | b'\t' | b'\r' | b'\n'))
}

#[inline]
fn find_either(bytes: &[u8], at: usize, delimiter: u8) -> usize {
    let equal =
        |word: u64, byte: u8| (word ^ (ONES * u64::from(byte))).wrapping_sub(ONES) & !(word ^ (ONES * u64::from(byte)));
    find(bytes, at, |word| equal(word, delimiter) | equal(word, b'\n'), |byte| byte == delimiter || byte == b'\n')
}
