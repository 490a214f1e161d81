//! Parquet files. The column names make the first row, and pandas' index comes first, as it does in CSV.

use std::fmt::Display;
use std::sync::{Arc, OnceLock};

use bytes::Bytes;
use parquet::column::reader::ColumnReader;
use parquet::file::metadata::FileMetaData;
use parquet::file::reader::{FileReader, SerializedFileReader};
use serde::Deserialize;

use super::batch::Batch;
use super::guard::guarded;
use super::parquet_cells::Cells;
use super::partitions::Part;
use super::stream::Table;
use crate::error::{Error, some_of};
use crate::limits::MAX_LINE;
use crate::source::Source;

/// Columns are decoded for so many rows at a time.
const ROWS_AT_ONCE: usize = 256;

/// The most bytes of text that those rows may have.
const LONGEST_BATCH: usize = 8 * MAX_LINE;

/// The part of the metadata under the key `pandas` that says what the index was.
#[derive(Default, Deserialize)]
struct Pandas {
    index_columns: Vec<Index>,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Index {
    /// The name of a column in the file.
    Stored(String),
    /// Evenly spaced numbers, which are not in the file.
    Range { name: serde_json::Value, start: i64, stop: i64, step: i64 },
}

struct Column {
    name: String,
    values: Values,
}

enum Values {
    /// The position among the file's leaf columns, and its reader in the current row group.
    Stored(usize, Option<Box<ColumnReader>>),
    Range {
        start: i64,
        step: i64,
    },
    /// The same in every row: from the name of a folder, or empty for a column with fields of its own.
    Constant(String),
}

/// One file that is being read.
struct File {
    name: String,
    columns: Vec<Column>,
    reader: SerializedFileReader<Bytes>,
    /// The row groups that have been begun, and the rows that are left in the last of them.
    groups: usize,
    rows_left: usize,
    rows_read: i64,
}

/// The batches of one or more files with the same columns.
struct Batches {
    file: File,
    later: std::vec::IntoIter<Part>,
    batch: Batch,
    /// The last row's number. The header is row 1.
    line: u64,
    used_columns: Arc<OnceLock<Vec<usize>>>,
}

pub(super) fn open(source: Source) -> Result<Table, Error> {
    table(source.name.clone(), File::open(source)?, Vec::new())
}

pub(super) fn open_folder(name: String, mut parts: Vec<Part>) -> Result<Table, Error> {
    if parts.is_empty() {
        return Err(Error::new(name, "the folder holds no Parquet file"));
    }
    let first = parts.remove(0);
    let side_columns = first.keys.iter().map(|(key, _)| key.clone()).collect();
    let mut table = table(name, File::open_part(first)?, parts)?;
    table.side_columns = side_columns;
    Ok(table)
}

fn table(name: String, file: File, later: Vec<Part>) -> Result<Table, Error> {
    let mut batch = Batch::default();
    file.columns.iter().for_each(|column| batch.push(&column.name));
    batch.end_row(1);
    let used_columns = Arc::default();
    let mut batches =
        Batches { file, later: later.into_iter(), batch, line: 1, used_columns: Arc::clone(&used_columns) };
    let whole = name.clone();
    let mut table =
        Table::from_batches(name, std::iter::from_fn(move || guarded(&whole, || batches.next()).transpose()))?;
    table.has_header = true;
    table.used_columns = used_columns;
    Ok(table)
}

fn unreadable(file: &str, cause: impl Display) -> Error {
    Error::new(file, format!("this is not a readable Parquet file ({cause}); write it again"))
}

impl Batches {
    fn next(&mut self) -> Result<Option<Batch>, Error> {
        while !self.batch.is_full() {
            let next = self.file.next_rows(self.used_columns.get());
            if let Some((rows, columns)) = next.map_err(|cause| unreadable(&self.file.name, cause))? {
                self.add(rows, &columns)?;
            } else if let Some(part) = self.later.next() {
                self.file = File::open_part(part)?.ordered_like(&self.file)?;
            } else {
                break;
            }
        }
        // A missing value is null here, so the text NA is text.
        self.batch.literal_from = Some(0);
        Ok(Some(std::mem::take(&mut self.batch)).filter(|batch| batch.len() > 0))
    }

    fn add(&mut self, rows: usize, columns: &[Cells]) -> Result<(), Error> {
        for row in 0..rows {
            if self.batch.text.len() > LONGEST_BATCH {
                return Err(Error::new(&self.file.name, "its rows are too long; leave out the long columns"));
            }
            columns.iter().for_each(|cells| self.batch.push(cells.get(row)));
            self.line += 1;
            self.batch.end_row(self.line);
        }
        Ok(())
    }
}

impl File {
    fn open(source: Source) -> Result<Self, Error> {
        let name = source.name.clone();
        let bytes = Bytes::from(source.into_bytes()?);
        guarded(&name, || {
            let reader = SerializedFileReader::new(bytes).map_err(|cause| unreadable(&name, cause))?;
            let columns = columns(reader.metadata().file_metadata());
            Ok(Self { name: name.clone(), columns, reader, groups: 0, rows_left: 0, rows_read: 0 })
        })
    }

    fn open_part(part: Part) -> Result<Self, Error> {
        let mut file = Self::open(Source::open(&part.path)?)?;
        // Row numbers that start again in each file are of no use.
        file.columns.retain(|column| !column.name.is_empty() || !matches!(column.values, Values::Range { .. }));
        for (name, value) in part.keys {
            if file.columns.iter().all(|column| column.name != name) {
                file.columns.push(Column { name, values: Values::Constant(value) });
            }
        }
        Ok(file)
    }

    fn ordered_like(mut self, other: &Self) -> Result<Self, Error> {
        self.columns.sort_by_key(|column| other.columns.iter().position(|known| known.name == column.name));
        let names = |file: &Self| file.columns.iter().map(|column| column.name.clone()).collect::<Vec<_>>();
        if names(&self) == names(other) {
            return Ok(self);
        }
        let (ours, theirs) = (some_of(names(&self)), some_of(names(other)));
        let message = format!("it has the columns {ours}, but {} has {theirs}; keep one table in a folder", other.name);
        Err(Error::new(self.name, message))
    }

    /// How many rows come next, if any do, and their cells. A column that is not `used` is left empty.
    fn next_rows(&mut self, used: Option<&Vec<usize>>) -> parquet::errors::Result<Option<(usize, Vec<Cells>)>> {
        while self.rows_left == 0 {
            if self.groups == self.reader.num_row_groups() {
                return Ok(None);
            }
            let group = self.reader.get_row_group(self.groups)?;
            for column in &mut self.columns {
                if let Values::Stored(leaf, reader) = &mut column.values {
                    *reader = Some(Box::new(group.get_column_reader(*leaf)?));
                }
            }
            self.rows_left = usize::try_from(group.metadata().num_rows())?;
            self.groups += 1;
        }
        let rows = self.rows_left.min(ROWS_AT_ONCE);
        let schema = self.reader.metadata().file_metadata().schema_descr();
        let mut columns = Vec::new();
        for (position, column) in self.columns.iter_mut().enumerate() {
            columns.push(match &mut column.values {
                _ if used.is_some_and(|used| !used.contains(&position)) => Cells::default(),
                Values::Stored(leaf, Some(reader)) => Cells::read(reader, &schema.column(*leaf), rows)?,
                Values::Stored(_, None) => Cells::default(),
                Values::Range { start, step } => {
                    Cells::of(rows, |row| (*start + *step * (self.rows_read + row as i64)).to_string())
                }
                Values::Constant(value) => Cells::of(rows, |_| value.clone()),
            });
        }
        self.rows_left -= rows;
        self.rows_read += rows as i64;
        Ok(Some((rows, columns)))
    }
}

fn columns(metadata: &FileMetaData) -> Vec<Column> {
    let schema = metadata.schema_descr();
    let leaves: Vec<usize> = (0..schema.num_columns()).collect();
    let mut stored = Vec::new();
    for of_field in leaves.chunk_by(|&a, &b| schema.get_column_root_idx(a) == schema.get_column_root_idx(b)) {
        let values = if let [only] = of_field { Values::Stored(*only, None) } else { Values::Constant(String::new()) };
        stored.push(Column { name: schema.get_column_root(of_field[0]).name().to_owned(), values });
    }
    let entry = metadata.key_value_metadata().into_iter().flatten().find(|entry| entry.key == "pandas");
    let pandas: Pandas = entry.and_then(|entry| serde_json::from_str(entry.value.as_ref()?).ok()).unwrap_or_default();
    let mut columns = Vec::new();
    for index in pandas.index_columns {
        match index {
            Index::Stored(name) => {
                let Some(position) = stored.iter().position(|column| column.name == name) else { continue };
                let mut column = stored.remove(position);
                if name.starts_with("__index_level_") {
                    column.name.clear();
                }
                columns.push(column);
            }
            // A slice or a partition of the table keeps the metadata of the whole, which then fits it no longer.
            Index::Range { name, start, stop, step } if length(start, stop, step) == Some(metadata.num_rows()) => {
                let name = match name {
                    serde_json::Value::Null => String::new(),
                    serde_json::Value::String(name) => name,
                    other => other.to_string(),
                };
                columns.push(Column { name, values: Values::Range { start, step } });
            }
            Index::Range { .. } => {}
        }
    }
    columns.extend(stored);
    columns
}

/// How many numbers Python's `range` has.
fn length(start: i64, stop: i64, step: i64) -> Option<i64> {
    let span = stop.checked_sub(start)?;
    Some(span.checked_div(step)? + i64::from(span % step != 0))
}
