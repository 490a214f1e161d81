//! A table whose first rows are at hand to tell its shape, and whose rest streams.

use std::sync::{Arc, OnceLock};

use rayon::prelude::*;

use super::batch::{Batch, Row};
use super::delimited::Delimited;
use crate::cell::number::Style;
use crate::error::Error;

/// The rows that the shape is told from.
const SAMPLE: usize = 2000;

pub(crate) struct Table {
    pub name: String,
    /// The first rows.
    pub head: Batch,
    /// The comment lines above them.
    pub comments: Vec<String>,
    pub style: Style,
    /// Fields are separated by blanks, so a row's last cells may simply be left out.
    pub blank_separated: bool,
    /// The format says that the first row is a header.
    pub has_header: bool,
    /// Columns that the writing program added, which are never taken for weights or opinions.
    pub side_columns: Vec<String>,
    pub notes: Vec<String>,
    /// The columns that matter below the first rows, once a reader has said. Parquet then decodes no others.
    pub used_columns: Arc<OnceLock<Vec<usize>>>,
    rest: Rest,
}

enum Rest {
    Text(Box<Delimited>),
    Batches(Box<dyn Iterator<Item = Result<Batch, Error>>>),
}

impl Table {
    pub fn from_text(mut text: Delimited) -> Result<Self, Error> {
        let head = text.next_batch()?;
        let dialect = text.dialect;
        Ok(Self {
            name: text.name().to_owned(),
            head,
            comments: std::mem::take(&mut text.comments),
            style: Style { decimal: None, continental: dialect.delimiter == b';' },
            blank_separated: dialect.delimiter == b' ',
            has_header: false,
            side_columns: Vec::new(),
            notes: Vec::new(),
            used_columns: Arc::default(),
            rest: Rest::Text(Box::new(text)),
        })
    }

    pub(super) fn from_batches(
        name: String,
        mut batches: impl Iterator<Item = Result<Batch, Error>> + 'static,
    ) -> Result<Self, Error> {
        let head = batches.next().transpose()?.unwrap_or_default();
        let rest = Rest::Batches(Box::new(batches));
        Ok(Self {
            name,
            head,
            comments: Vec::new(),
            style: Style::PLAIN,
            blank_separated: false,
            has_header: false,
            side_columns: Vec::new(),
            notes: Vec::new(),
            used_columns: Arc::default(),
            rest,
        })
    }

    /// The first rows.
    pub fn sample(&self) -> Vec<Row<'_>> {
        self.head.rows().take(SAMPLE).collect()
    }

    /// The comments above the first row, in lower case and without their marks.
    pub fn remarks(&self) -> impl Iterator<Item = String> {
        self.comments.iter().map(|line| line.trim_start_matches(['#', '%', ' ', '\t']).to_lowercase())
    }

    /// Whether one of those comments begins with this word.
    pub fn says(&self, word: &str) -> bool {
        self.remarks().any(|remark| remark.split_whitespace().next() == Some(word))
    }

    /// The words of the last comment above the first row, which may be the names of the columns.
    pub fn commented_names(&self) -> Vec<String> {
        let comment = self.comments.last().map_or("", |line| line.trim_start_matches(['#', '%']));
        comment.split([' ', '\t', ',', ';', '|']).filter(|word| !word.is_empty()).map(String::from).collect()
    }

    /// Streams every row but the first `skip`. `parse` runs on many batches at once, and `take` gets
    /// its results in order. Returns the notes.
    pub fn stream<T: Send>(
        mut self,
        skip: usize,
        parse: impl Fn(&Batch) -> Result<T, Error> + Sync,
        mut take: impl FnMut(Batch, T) -> Result<(), Error> + Send,
    ) -> Result<Vec<String>, Error> {
        self.head.remove(0..skip);
        let first = parse(&self.head)?;
        take(self.head, first)?;
        let mut take_all = |parsed: Vec<(Batch, Result<T, Error>)>| {
            parsed.into_iter().try_for_each(|(batch, value)| take(batch, value?))
        };
        match self.rest {
            Rest::Batches(batches) => {
                for batch in batches {
                    let batch = batch?;
                    let value = parse(&batch);
                    take_all(vec![(batch, value)])?;
                }
            }
            Rest::Text(mut text) => {
                let dialect = text.dialect;
                let name = &self.name;
                let mut chunks = text.next_chunks()?;
                let mut parsed = Vec::new();
                // One thread takes the last group and reads the next, while the others parse this one.
                while !chunks.is_empty() {
                    let work = |chunk| dialect.split(chunk, name).map(|split| (parse(&split.batch), split));
                    let (next, splits) = rayon::join(
                        || take_all(std::mem::take(&mut parsed)).map(|()| text.next_chunks()),
                        || chunks.par_iter().with_max_len(1).map(work).collect::<Vec<_>>(),
                    );
                    // Errors go in the file's order: the last group's here, and the next group's below.
                    let next = next?;
                    for (chunk, split) in chunks.iter().zip(splits) {
                        // A chunk that began inside a quoted field was parsed wrongly, and is done again.
                        let (value, split) = match text.unfinished.take() {
                            Some(start) => dialect
                                .split(&text.join(start, chunk)?, name)
                                .map(|split| (parse(&split.batch), split))?,
                            None => split?,
                        };
                        parsed.push((text.accept(split), value));
                    }
                    chunks = next?;
                }
                take_all(parsed)?;
                self.notes.extend(text.finish()?);
            }
        }
        Ok(self.notes)
    }
}
