//! Parquet files. The column names make the first row, and pandas' index comes first, as it does in CSV.

use std::borrow::Cow;
use std::fmt::Display;

use parquet::basic::LogicalType;
use parquet::file::metadata::FileMetaData;
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::record::Field;
use parquet::record::reader::RowIter;
use serde::Deserialize;

use super::batch::Batch;
use super::guard::guarded;
use super::partitions::Part;
use super::stream::Table;
use crate::cell::number::{EXACT_F64, spell_float};
use crate::error::{Error, some_of};
use crate::limits::MAX_LINE;
use crate::source::Source;

/// An f32 holds every whole number below this, which is 2²⁴.
const EXACT_F32: f64 = 16_777_216.0;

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
    Stored {
        position: usize,
        is_uuid: bool,
    },
    Range {
        start: i64,
        step: i64,
    },
    /// The same in every row, from the name of a folder.
    Constant(String),
}

/// One file that is being read.
struct File {
    name: String,
    columns: Vec<Column>,
    rows: RowIter<'static>,
    rows_read: i64,
}

/// The batches of one or more files with the same columns.
struct Batches {
    file: File,
    later: std::vec::IntoIter<Part>,
    batch: Batch,
    /// The last row's number. The header is row 1.
    line: u64,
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
    let mut batches = Batches { file, later: later.into_iter(), batch, line: 1 };
    let whole = name.clone();
    let mut table =
        Table::from_batches(name, std::iter::from_fn(move || guarded(&whole, || batches.next()).transpose()))?;
    table.has_header = true;
    Ok(table)
}

fn unreadable(file: &str, cause: impl Display) -> Error {
    Error::new(file, format!("this is not a readable Parquet file ({cause}); write it again"))
}

impl Batches {
    fn next(&mut self) -> Result<Option<Batch>, Error> {
        while !self.batch.is_full() {
            if self.file.add_row(&mut self.batch)? {
                self.line += 1;
                self.batch.end_row(self.line);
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
}

impl File {
    fn open(source: Source) -> Result<Self, Error> {
        let name = source.name.clone();
        let bytes = bytes::Bytes::from(source.into_bytes()?);
        guarded(&name, || {
            let reader = SerializedFileReader::new(bytes).map_err(|cause| unreadable(&name, cause))?;
            let columns = columns(reader.metadata().file_metadata());
            Ok(Self { name: name.clone(), columns, rows: RowIter::from_file_into(Box::new(reader)), rows_read: 0 })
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

    /// Adds the cells of the next row, if there is one.
    fn add_row(&mut self, batch: &mut Batch) -> Result<bool, Error> {
        let Some(row) = self.rows.next() else { return Ok(false) };
        let fields = row.map_err(|cause| unreadable(&self.name, cause))?.into_columns();
        for column in &self.columns {
            let text = match &column.values {
                Values::Stored { position, is_uuid } => {
                    let (_, field) = &fields[*position];
                    text_of(field, *is_uuid)
                }
                Values::Range { start, step } => (start + step * self.rows_read).to_string().into(),
                Values::Constant(value) => value.into(),
            };
            if batch.text.len() + text.len() > MAX_LINE {
                return Err(Error::new(
                    &self.name,
                    "a row is longer than the limit of 64 MiB; leave out the long column",
                ));
            }
            batch.push(&text);
        }
        self.rows_read += 1;
        Ok(true)
    }
}

fn columns(metadata: &FileMetaData) -> Vec<Column> {
    let mut stored = Vec::new();
    for (position, field) in metadata.schema().get_fields().iter().enumerate() {
        let is_uuid = field.get_basic_info().logical_type_ref() == Some(&LogicalType::Uuid);
        stored.push(Column { name: field.name().to_owned(), values: Values::Stored { position, is_uuid } });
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

fn text_of(field: &Field, is_uuid: bool) -> Cow<'_, str> {
    match field {
        Field::Null => "".into(),
        Field::Str(text) => text.into(),
        Field::Bytes(bytes) if is_uuid && bytes.len() == 16 => {
            let groups = [0..4, 4..6, 6..8, 8..10, 10..16].map(|group| hex(&bytes.data()[group]));
            groups.join("-").into()
        }
        Field::Bytes(bytes) => bytes.as_utf8().map_or_else(|_| hex(bytes.data()).into(), Cow::from),
        Field::Double(number) => spell_float(*number, EXACT_F64).into(),
        Field::Float(number) => spell_float(*number, EXACT_F32).into(),
        // One without decimals is printed with a point at its end.
        Field::Decimal(_) => field.to_string().trim_end_matches('.').to_owned().into(),
        other => other.to_string().into(),
    }
}

fn hex(bytes: &[u8]) -> String {
    let digits = bytes.iter().flat_map(|byte| [byte >> 4, byte & 0xf]);
    digits.filter_map(|digit| char::from_digit(digit.into(), 16)).collect()
}
