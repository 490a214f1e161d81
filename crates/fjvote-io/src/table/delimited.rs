//! The one reader of delimited text. Chunks of lines are split into cells independently, so in parallel.

use super::batch::Batch;
use super::dialect::{Dialect, MOST_COMMENTS, Split, is_plain_comment};
use super::sniff::{About, declared_delimiter, sniff};
use crate::error::{Error, count};
use crate::limits::MAX_LINE;
use crate::text::{Chunk, Text};

/// A quoted field that spans chunks is given up past this many bytes, 4 MiB, since each further chunk splits it anew.
const LONGEST_UNFINISHED: usize = MAX_LINE / 16;

/// A group of chunks has so many for each thread, up to so many threads, which bounds the text that is held.
const CHUNKS_FOR_A_THREAD: usize = 4;
const MOST_THREADS: usize = 8;

pub(crate) struct Delimited {
    text: Text,
    pub dialect: Dialect,
    /// The comment lines above the first row.
    pub comments: Vec<String>,
    /// Read, but not yet split.
    first: Option<Chunk>,
    /// The start of a row whose quoted field runs past the last chunk.
    pub(super) unfinished: Option<Chunk>,
    late_comments: u64,
}

impl Delimited {
    /// Guesses the dialect. A `delimiter` that is given goes before that of a `sep=` line.
    pub fn sniff(mut text: Text, delimiter: Option<char>, about: About) -> Result<Self, Error> {
        let mut comments = Vec::new();
        let mut first = Chunk::default();
        let mut declared = None;
        // First pass over the lines that are no rows in any dialect, so that the guess is made from rows.
        while let Some(mut chunk) = text.next()? {
            let mut start = 0;
            for line in chunk.text.split_inclusive('\n') {
                if let Some(mark) = declared_delimiter(line) {
                    declared = Some(mark);
                } else if is_plain_comment(line.trim().as_bytes()) || (chunk.line == 1 && is_by_networkx(&chunk.text)) {
                    if comments.len() < MOST_COMMENTS {
                        comments.push(line.trim().to_owned());
                    }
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
        let dialect = sniff(&first.text, delimiter.map(|mark| mark as u8).or(declared), about);
        let above =
            first.text.lines().take(MOST_COMMENTS).take_while(|line| dialect.is_comment(line.trim().as_bytes()));
        comments.extend(above.map(|line| line.trim().to_owned()));
        Ok(Self { comments, first: Some(first), ..Self::new(text, dialect) })
    }

    pub fn new(text: Text, dialect: Dialect) -> Self {
        Self { text, dialect, comments: Vec::new(), first: None, unfinished: None, late_comments: 0 }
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
        let chunks = CHUNKS_FOR_A_THREAD * rayon::current_num_threads().min(MOST_THREADS);
        std::iter::from_fn(|| self.text.next().transpose()).take(chunks).collect()
    }

    pub(super) fn join(&self, mut start: Chunk, next: &Chunk) -> Result<Chunk, Error> {
        if start.text.len() > LONGEST_UNFINISHED {
            let message = "a quote opens here and is not closed within the limit of 4 MiB; close it, or double it if it is part of the text";
            return Err(Error::new(self.name(), message).at(start.line));
        }
        start.text.push_str(&next.text);
        Ok(start)
    }

    pub(super) fn accept(&mut self, split: Split) -> Batch {
        self.unfinished = split.unfinished;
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
        let comments = format!("{}: skipped {} among the rows", self.name(), count(self.late_comments, "comment line"));
        Ok((self.late_comments > 0).then_some(comments).into_iter().collect())
    }
}

/// NetworkX begins an adjacency list with the command that wrote it, which has no space after its mark, and the time.
fn is_by_networkx(text: &str) -> bool {
    text.starts_with('#') && text.lines().nth(1).is_some_and(|line| line.starts_with("# GMT "))
}
