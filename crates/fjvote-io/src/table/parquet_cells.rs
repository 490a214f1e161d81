//! One column of a Parquet file, as the text that CSV would have.

use std::fmt::Write;

use chrono::{DateTime, NaiveTime};
use parquet::basic::{ConvertedType, LogicalType, TimeUnit};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::{ByteArray, DataType, Decimal};
use parquet::errors::{ParquetError, Result};
use parquet::record::Field;
use parquet::schema::types::ColumnDescriptor;

use crate::cell::id::EXACT_F64;
use crate::cell::number::spell_float;
use crate::limits::MAX_LINE;

/// An f32 holds every whole number below this, which is 2²⁴.
const EXACT_F32: f64 = 16_777_216.0;

const SECONDS_IN_A_DAY: i64 = 86_400;

/// The lengths of a UUID's groups, in bytes.
const UUID_GROUPS: [usize; 5] = [4, 2, 2, 2, 6];

/// Some cells of a column, joined.
#[derive(Default)]
pub(super) struct Cells {
    text: String,
    starts: Vec<usize>,
}

impl Cells {
    /// Cells that are not in the file, each made from its row.
    pub fn of(rows: usize, cell: impl Fn(usize) -> String) -> Self {
        let mut cells = Self::default();
        for row in 0..rows {
            cells.starts.push(cells.text.len());
            cells.text.push_str(&cell(row));
        }
        cells
    }

    /// The next rows of a column.
    pub fn read(reader: &mut ColumnReader, column: &ColumnDescriptor, rows: usize) -> Result<Self> {
        let is_unsigned = matches!(column.converted_type(), ConvertedType::UINT_32 | ConvertedType::UINT_64);
        let int32 = |&number: &i32, text: &mut String| {
            integer(if is_unsigned { (number as u32).into() } else { number.into() }, column, text)
        };
        let int64 = |&number: &i64, text: &mut String| {
            if is_unsigned { put(number as u64, text) } else { integer(number, column, text) }
        };
        match reader {
            ColumnReader::BoolColumnReader(reader) => {
                decode(reader, column, rows, |&value, text| put(if value { "True" } else { "False" }, text))
            }
            ColumnReader::Int32ColumnReader(reader) => decode(reader, column, rows, int32),
            ColumnReader::Int64ColumnReader(reader) => decode(reader, column, rows, int64),
            ColumnReader::Int96ColumnReader(reader) => {
                decode(reader, column, rows, |time, text| moment(time.to_seconds(), text))
            }
            ColumnReader::FloatColumnReader(reader) => {
                decode(reader, column, rows, |&number, text| put(spell_float(number, EXACT_F32), text))
            }
            ColumnReader::DoubleColumnReader(reader) => {
                decode(reader, column, rows, |&number, text| put(spell_float(number, EXACT_F64), text))
            }
            ColumnReader::ByteArrayColumnReader(reader) => {
                decode(reader, column, rows, |value, text| bytes(value, column, text))
            }
            ColumnReader::FixedLenByteArrayColumnReader(reader) => {
                decode(reader, column, rows, |value, text| bytes(value, column, text))
            }
        }
    }

    /// Empty past the end.
    pub fn get(&self, row: usize) -> &str {
        let start = |row: usize| self.starts.get(row).copied().unwrap_or(self.text.len());
        &self.text[start(row)..start(row + 1)]
    }
}

/// A null is an empty cell, and a list has commas between its items.
fn decode<T: DataType>(
    reader: &mut ColumnReaderImpl<T>,
    column: &ColumnDescriptor,
    rows: usize,
    spell: impl Fn(&T::T, &mut String),
) -> Result<Cells> {
    let (mut definitions, mut repetitions, mut values) = (Vec::new(), Vec::new(), Vec::new());
    let (records, _, entries) =
        reader.read_records(rows, Some(&mut definitions), Some(&mut repetitions), &mut values)?;
    if records < rows {
        return Err(ParquetError::EOF("a column ends too soon".into()));
    }
    let mut cells = Cells::default();
    let mut values = values.iter();
    // An entry begins a row unless it has a repetition level, and has a value only at the highest definition level.
    for entry in 0..entries {
        match repetitions.get(entry) {
            None | Some(0) => cells.starts.push(cells.text.len()),
            Some(_) => cells.text.push_str(", "),
        }
        if definitions.get(entry).is_none_or(|&level| level == column.max_def_level()) {
            values.next().inspect(|value| spell(value, &mut cells.text));
        }
        if cells.text.len() > MAX_LINE {
            return Err(ParquetError::General(format!("the column {:?} is too long", column.name())));
        }
    }
    Ok(cells)
}

fn put(value: impl std::fmt::Display, text: &mut String) {
    write!(text, "{value}").expect("writing to a string cannot fail");
}

fn integer(number: i64, column: &ColumnDescriptor, text: &mut String) {
    let per_second = match (column.logical_type_ref(), column.converted_type()) {
        (_, ConvertedType::DECIMAL) => {
            return decimal(Decimal::from_i64(number, column.type_precision(), column.type_scale()), text);
        }
        (_, ConvertedType::DATE) => return moment(number.saturating_mul(SECONDS_IN_A_DAY), text),
        (Some(LogicalType::Timestamp(time)), _) if time.unit == TimeUnit::NANOS => 1_000_000_000,
        (_, ConvertedType::TIMESTAMP_MICROS) => 1_000_000,
        (_, ConvertedType::TIMESTAMP_MILLIS) => 1_000,
        _ => return put(number, text),
    };
    moment(number.div_euclid(per_second), text);
}

/// As 2020-01-31, with the time unless it is midnight. Databases have a date called infinity, which is in no calendar.
fn moment(seconds: i64, text: &mut String) {
    match DateTime::from_timestamp(seconds, 0).map(|moment| moment.naive_utc()) {
        Some(moment) if moment.time() == NaiveTime::MIN => put(moment.date(), text),
        Some(moment) => put(moment, text),
        None => put("infinity", text),
    }
}

/// One without decimals is printed with a point at its end.
fn decimal(number: Decimal, text: &mut String) {
    put(Field::Decimal(number).to_string().trim_end_matches('.'), text);
}

/// Text, a decimal or a UUID. Anything else is shown in hexadecimal.
fn bytes(value: &ByteArray, column: &ColumnDescriptor, text: &mut String) {
    let hex = |bytes: &[u8]| bytes.iter().map(|byte| format!("{byte:02x}")).collect::<String>();
    if column.converted_type() == ConvertedType::DECIMAL {
        decimal(Decimal::from_bytes(value.clone(), column.type_precision(), column.type_scale()), text);
    } else if column.logical_type_ref() == Some(&LogicalType::Uuid) {
        let mut rest = value.data();
        put(UUID_GROUPS.map(|length| hex(rest.split_off(..length).unwrap_or_default())).join("-"), text);
    } else {
        match value.as_utf8() {
            Ok(cell) if !cell.contains('\0') => text.push_str(cell),
            _ => put(format_args!("0x{}", hex(value.data())), text),
        }
    }
}
