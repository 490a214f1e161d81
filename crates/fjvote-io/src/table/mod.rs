//! Rows of text cells from any table format: delimited text, xlsx or Parquet.

mod batch;
mod delimited;
mod dialect;
#[cfg(feature = "parquet")]
mod parquet;
mod xlsx;

use std::path::Path;

use rayon::prelude::*;

pub(crate) use batch::{Batch, Row};
pub(crate) use delimited::Delimited;
pub(crate) use dialect::Dialect;

use crate::number::Style;
use crate::source::Source;
use crate::text::Text;
use crate::{Error, Format, ReadOptions};

/// The rows that guesses are made from.
pub(crate) const SAMPLE: usize = 2000;

/// The most columns that a table may have.
const MAX_COLUMNS: usize = 1 << 16;

/// Which worksheet to read.
#[derive(Clone, Copy)]
pub(crate) struct SheetChoice<'a> {
    pub name: Option<&'a str>,
    /// Without a name: the first whose header does, or does not, look like an edge list's.
    pub edges: bool,
}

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
    pub notes: Vec<String>,
    rest: Rest,
}

enum Rest {
    Text(Box<Delimited>),
    Batches(Box<dyn Iterator<Item = Result<Batch, Error>>>),
}

impl Table {
    /// A table of users: opinions, seeds, costs.
    pub fn open(path: &Path, options: &ReadOptions, sheet: Option<&str>) -> Result<Self, Error> {
        let source = Source::open(path)?;
        let format = crate::formats::detect(&source)?;
        if !matches!(format, Format::EdgeList | Format::Xlsx | Format::Parquet) {
            return Err(Error::new(
                source.name,
                format!("this is a network in the {format} format, where a table was expected"),
            ));
        }
        Self::new(source, format, options, None, SheetChoice { name: sheet, edges: false })
    }

    pub fn new(
        source: Source,
        format: Format,
        options: &ReadOptions,
        delimiter: Option<char>,
        sheet: SheetChoice,
    ) -> Result<Self, Error> {
        let mut table = match format {
            Format::Xlsx => xlsx::open(source, sheet)?,
            #[cfg(feature = "parquet")]
            Format::Parquet => parquet::open(source)?,
            #[cfg(not(feature = "parquet"))]
            Format::Parquet => {
                return Err(Error::new(source.name, "this build has no Parquet reader; enable the parquet feature"));
            }
            _ => Self::from_text(Delimited::sniff(
                Text::new(source, options.encoding.as_deref())?,
                delimiter,
                !sheet.edges,
            )?)?,
        };
        table.style.decimal = table.style.decimal.or(options.decimal);
        Ok(table)
    }

    pub fn from_text(mut text: Delimited) -> Result<Self, Error> {
        let (head, dialect) = (text.next_batch()?, text.dialect);
        Ok(Self {
            name: text.name().to_owned(),
            head,
            comments: std::mem::take(&mut text.comments),
            style: Style { decimal: None, continental: dialect.delimiter == b';' },
            blank_separated: dialect.delimiter == b' ',
            has_header: false,
            notes: Vec::new(),
            rest: Rest::Text(Box::new(text)),
        })
    }

    fn from_batches(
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
            notes: Vec::new(),
            rest,
        })
    }

    /// The first rows, to guess from.
    pub fn sample(&self) -> Vec<Row<'_>> {
        self.head.rows().take(SAMPLE).collect()
    }

    /// Streams every row but the first `skip`. `parse` runs on many batches at once, and `take` gets
    /// its results in order. Returns the notes.
    pub fn stream<T: Send>(
        mut self,
        skip: usize,
        parse: impl Fn(&Batch) -> Result<T, Error> + Sync,
        mut take: impl FnMut(&Batch, T) -> Result<(), Error> + Send,
    ) -> Result<Vec<String>, Error> {
        self.head.skip(skip);
        take(&self.head, parse(&self.head)?)?;
        let mut take_all = |parsed: Vec<(Batch, Result<T, Error>)>| {
            parsed.into_iter().try_for_each(|(batch, value)| take(&batch, value?))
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
                let (dialect, name) = (text.dialect, &self.name);
                let (mut chunks, mut parsed) = (text.next_chunks()?, Vec::new());
                // One thread takes the last group and reads the next, while the others parse this one.
                while !chunks.is_empty() {
                    let work = |chunk| dialect.split(chunk, name).map(|split| (parse(&split.batch), split));
                    let (next, splits) = rayon::join(
                        || take_all(std::mem::take(&mut parsed)).map(|()| text.next_chunks()),
                        || chunks.par_iter().with_max_len(1).map(work).collect::<Vec<_>>(),
                    );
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

thread_local! {
    static GUARDED: std::cell::Cell<bool> = const { std::cell::Cell::new(false) };
}

/// Whether a panic on this thread will be caught and reported as a damaged file. A panic hook can keep quiet then.
#[doc(hidden)]
pub fn is_guarded() -> bool {
    GUARDED.get()
}

/// Runs a library's reader, turning its panic on a damaged file into an error.
fn guarded<T>(name: &str, read: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    GUARDED.set(true);
    let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(read));
    GUARDED.set(false);
    result.unwrap_or_else(|_| Err(Error::new(name, "the file is damaged; export it again")))
}
