//! A worksheet's cells, put into rows one by one, so that the sheet's declared size is never allocated.

use calamine::{Data, ExcelDateTime};

use super::batch::Batch;
use crate::cell::id::EXACT_F64;
use crate::cell::number::{UNCALCULATED, spell_float};
use crate::limits::{MAX_COLUMNS, MAX_LINE};

/// Gaps take memory here and none in the file, so there may be only this many, and so many more for each cell.
const FREE_GAPS: usize = 1 << 24;
const GAPS_FOR_A_CELL: usize = 16;

#[derive(Default)]
pub(super) struct Grid {
    full: Vec<Batch>,
    batch: Batch,
    /// The row that is being filled, from 0.
    row: u32,
    cells: usize,
    gaps: usize,
}

impl Grid {
    /// Cells must come row by row, from left to right.
    pub fn put(&mut self, (row, column): (u32, u32), value: Data) -> Result<(), &'static str> {
        let text = match value {
            Data::Empty => return Ok(()),
            Data::Int(number) => number.to_string(),
            // A fourth decimal keeps a true number from looking like text with grouped thousands.
            Data::Float(number) => match spell_float(number, EXACT_F64) {
                text if text.split_once('.').is_some_and(|(_, decimals)| decimals.len() == 3) => text + "0",
                text => text,
            },
            Data::String(text) | Data::DateTimeIso(text) | Data::DurationIso(text) => text,
            Data::Bool(value) => value.to_string(),
            // Never a number: Excel makes dates of things like 1.5, and the day count is not what was typed.
            Data::DateTime(date) => format!("date {}", spelt_out(date)),
            Data::Error(error) => error.to_string(),
        };
        if row != self.row {
            self.batch.end_row(u64::from(self.row) + 1);
            self.row = row;
            if self.batch.is_full() {
                self.full.push(std::mem::take(&mut self.batch));
            }
        }
        let gaps = (column as usize).checked_sub(self.batch.pending()).ok_or("a cell is out of place")?;
        self.gaps += gaps;
        self.cells += 1;
        if column as usize >= MAX_COLUMNS || self.gaps > FREE_GAPS + GAPS_FOR_A_CELL * self.cells {
            return Err("its cells lie too far apart");
        }
        if self.batch.text.len() + text.len() > MAX_LINE {
            return Err("a row is longer than the limit of 64 MiB");
        }
        (0..gaps).for_each(|_| self.batch.push(""));
        self.batch.push(&text);
        Ok(())
    }

    /// The value of a formula that has none, which is an error wherever it is used.
    pub fn uncalculated() -> Data {
        Data::String(UNCALCULATED.into())
    }

    pub fn finish(mut self) -> Vec<Batch> {
        self.batch.end_row(u64::from(self.row) + 1);
        self.full.push(self.batch);
        self.full.retain(|batch| batch.len() > 0);
        self.full
    }
}

/// As 2020-01-31, with the time unless it is midnight.
fn spelt_out(date: ExcelDateTime) -> String {
    // The day count of the year 10000, where a spreadsheet's calendar ends.
    const LAST_DAY: f64 = 2_958_466.0;
    if date.is_duration() || !(0.0..LAST_DAY).contains(&date.as_f64()) {
        return date.as_f64().to_string();
    }
    match date.to_ymd_hms_milli() {
        (year, month, day, 0, 0, 0, _) => format!("{year:04}-{month:02}-{day:02}"),
        (year, month, day, hour, minute, second, _) => {
            format!("{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
        }
    }
}
