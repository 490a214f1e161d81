//! Worksheets. Cells are streamed, so a sheet's declared size is never allocated.

use std::io::Cursor;

use calamine::{DataRef, Reader, Xlsx};

use super::{Batch, MAX_COLUMNS, SheetChoice, Table};
use crate::error::quoted;
use crate::formats::edge_columns::names_endpoints;
use crate::number::Style;
use crate::source::Source;
use crate::{Error, find_name};

type Workbook = Xlsx<Cursor<Vec<u8>>>;

pub(super) fn open(source: Source, choice: SheetChoice) -> Result<Table, Error> {
    let name = source.name.clone();
    let unreadable = |cause| {
        Error::new(
            &name,
            format!("this is not a readable xlsx workbook ({cause}); if it is a zip archive, unpack it first"),
        )
    };
    let bytes = source.into_bytes()?;
    let mut workbook = super::guarded(&name, || Workbook::new(Cursor::new(bytes)).map_err(unreadable))?;
    let sheets = workbook.sheet_names();
    let mut read = |sheet: &str, rows| super::guarded(&name, || read(&mut workbook, sheet, rows).map_err(unreadable));
    let sheet = match choice.name {
        Some(wanted) => find_name("worksheet", wanted, &sheets).map_err(|error| Error::new(&name, error))?,
        None => {
            let mut fitness = |sheet: &String| {
                let Some(head) = read(sheet, 30).ok().and_then(|mut batches| batches.pop()) else {
                    return (false, false, 0);
                };
                let is_table = head.rows().filter(|row| row.filled() > 1).count() > 1;
                (
                    is_table,
                    head.rows().any(|row| names_endpoints(row.cells()).is_some()) == choice.edges,
                    head.len().min(1),
                )
            };
            let ranked: Vec<_> = sheets.iter().map(&mut fitness).collect();
            (0..sheets.len())
                .rev()
                .max_by_key(|&sheet| ranked[sheet])
                .ok_or_else(|| Error::new(&name, "the workbook has no worksheet"))?
        }
    };
    let mut table = Table::from_batches(name.clone(), read(&sheets[sheet], u32::MAX)?.into_iter().map(Ok))?;
    // Numbers that were typed as text may follow any country's habit.
    table.style = Style { decimal: None, continental: true };
    if sheets.len() > 1 && choice.name.is_none() {
        let flag = if choice.edges { "--sheet" } else { "--opinions-sheet" };
        table.notes.push(format!(
            "{name}: read the worksheet {} of {}; {flag} picks another",
            quoted(&sheets[sheet]),
            sheets.len()
        ));
    }
    Ok(table)
}

fn read(workbook: &mut Workbook, sheet: &str, rows: u32) -> Result<Vec<Batch>, calamine::XlsxError> {
    let mut cells = workbook.worksheet_cells_reader(sheet)?;
    let (mut batches, mut batch, mut row) = (Vec::new(), Batch::default(), 0);
    while let Some(cell) = cells.next_cell()?.filter(|cell| cell.get_position().0 < rows) {
        let (cell_row, column) = cell.get_position();
        if cell_row != row {
            batch.end_row(u64::from(row) + 1);
            row = cell_row;
            if batch.text.len() + batch.cells.len() > 1 << 20 {
                batches.push(std::mem::take(&mut batch));
            }
        }
        let text = match cell.get_value() {
            DataRef::Empty => continue,
            DataRef::Int(number) => number.to_string(),
            // A fourth decimal keeps a true number from looking like text with grouped thousands.
            DataRef::Float(number) => match number.to_string() {
                text if text.split_once('.').is_some_and(|parts| parts.1.len() == 3) => text + "0",
                text => text,
            },
            DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.clone(),
            DataRef::SharedString(text) => (*text).to_owned(),
            DataRef::Bool(value) => value.to_string(),
            // Never a number: Excel makes dates of things like 1.5, and the day count is not what was typed.
            DataRef::DateTime(date) => format!("date {}", date.as_f64()),
            DataRef::Error(error) => error.to_string(),
        };
        if column as usize >= MAX_COLUMNS
            || (column as usize) < batch.pending()
            || batch.text.len() + text.len() > 1 << 30
        {
            return Err(calamine::XlsxError::Unexpected("a cell is out of place"));
        }
        while batch.pending() < column as usize {
            batch.push("");
        }
        batch.push(&text);
    }
    batch.end_row(u64::from(row) + 1);
    batches.push(batch);
    Ok(batches)
}
