//! Workbooks: xlsx, xls and ods.

use std::io::Cursor;

use calamine::{Data, DataRef, Ods, Range, Reader, SheetVisible, Sheets, Xls, XlsOptions, Xlsx};

use super::batch::Batch;
use super::grid::Grid;
use super::guard::guarded;
use super::sniff::About;
use super::stream::Table;
use crate::cell::columns::{named_ends, pasteable};
use crate::cell::names::find_name;
use crate::cell::number::Style;
use crate::error::{Error, quoted};
use crate::options::Format;
use crate::source::{Source, archive};

/// The rows that a worksheet is judged by.
const PREVIEW_ROWS: u32 = 30;

/// More than any worksheet has.
const ALL_ROWS: u32 = u32::MAX;

/// One full sheet of an xls file. Its reader fills in the gaps between cells.
const MOST_XLS_CELLS: usize = 65_536 * 256;

/// Which worksheet to read.
#[derive(Clone, Copy)]
pub(super) struct SheetChoice<'a> {
    pub name: Option<&'a str>,
    /// Without a name: the first whose header does, or does not, look like an edge list's.
    pub about: About,
    /// The flag that gives the name, if there is one.
    pub flag: Option<&'static str>,
}

struct Workbook {
    sheets: Sheets<Cursor<Vec<u8>>>,
    /// The file asks to be calculated on opening. Libraries that cannot calculate say so, and some store 0 meanwhile.
    is_stale: bool,
}

/// How well a worksheet suits a choice. The fields are in order of importance.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Fitness {
    has_rows: bool,
    is_visible: bool,
    is_table: bool,
    has_right_header: bool,
}

impl Fitness {
    fn of(head: &Batch, is_visible: bool, about: About) -> Self {
        let names_edges = head.rows().any(|row| named_ends(row.cells()).is_some());
        Self {
            has_rows: head.len() > 0,
            is_visible,
            is_table: head.rows().filter(|row| row.filled() > 1).count() > 1,
            has_right_header: names_edges == (about == About::Edges),
        }
    }
}

pub(super) fn open(source: Source, format: Format, choice: SheetChoice) -> Result<Table, Error> {
    let file = source.name.clone();
    let unreadable = |cause: calamine::Error| {
        let mend = "if it has a password remove that, or else save it again";
        Error::new(&file, format!("this is not a readable {format} workbook ({cause}); {mend}"))
    };
    let bytes = source.into_bytes()?;
    let mut workbook = guarded(&file, || Workbook::new(bytes, format).map_err(unreadable))?;
    let sheets = workbook.sheets.sheets_metadata().to_vec();
    let mut read = |sheet: usize, rows| guarded(&file, || workbook.read(&sheets[sheet].name, rows).map_err(unreadable));
    let is_visible = |sheet: usize| sheets[sheet].visible == SheetVisible::Visible;
    let chosen = match choice.name {
        Some(wanted) => {
            let names: Vec<&str> = sheets.iter().map(|sheet| sheet.name.as_str()).collect();
            find_name("worksheet", wanted, &names).map_err(|error| Error::new(&file, error))?
        }
        None => {
            let mut preview = |sheet| read(sheet, PREVIEW_ROWS).ok().and_then(|batches| batches.into_iter().next());
            let heads: Vec<Batch> = (0..sheets.len()).map(|sheet| preview(sheet).unwrap_or_default()).collect();
            let fitness = |&sheet: &usize| Fitness::of(&heads[sheet], is_visible(sheet), choice.about);
            // Among equals the last wins, so the sheets are taken backwards.
            let best = (0..sheets.len()).rev().max_by_key(fitness);
            let best = best.ok_or_else(|| Error::new(&file, "the workbook has no worksheet"))?;
            let header = |sheet: usize| heads[sheet].rows().next().map(|row| row.cells().collect::<Vec<_>>());
            let is_twin = |other: &usize| fitness(other) == fitness(&best) && header(*other) == header(best);
            if let Some(twin) = (best + 1..sheets.len()).find(is_twin).filter(|_| header(best).is_some()) {
                let [first, second] = [best, twin].map(|sheet| &sheets[sheet].name);
                let by_flag = |flag| format!("pick one, as with {flag} {}", pasteable(first));
                let mend = choice.flag.map_or("save the right one in a file of its own".into(), by_flag);
                let message = format!("the worksheets {} and {} have the same columns", quoted(first), quoted(second));
                return Err(Error::new(&file, format!("{message}; {mend}")));
            }
            best
        }
    };
    let mut table = Table::from_batches(file.clone(), read(chosen, ALL_ROWS)?.into_iter().map(Ok))?;
    // Numbers that were typed as text may follow any country's habit.
    table.style = Style { decimal: None, continental: true };
    if sheets.len() > 1 && choice.name.is_none() {
        let hidden = (0..sheets.len()).filter(|&sheet| sheet != chosen && !is_visible(sheet)).count();
        let kind = if is_visible(chosen) { "worksheet" } else { "hidden worksheet" };
        let passed = if hidden > 0 { format!(", passing over {hidden} hidden") } else { String::new() };
        let mend = choice.flag.map_or(String::new(), |flag| format!("; {flag} picks another"));
        let name = quoted(&sheets[chosen].name);
        table.notes.push(format!("{file}: read the {kind} {name} of {}{passed}{mend}", sheets.len()));
    }
    Ok(table)
}

impl Workbook {
    fn new(bytes: Vec<u8>, format: Format) -> Result<Self, calamine::Error> {
        let settings = archive::part(&bytes, "xl/workbook.xml").unwrap_or_default();
        let is_stale = ["fullCalcOnLoad=\"1\"", "fullCalcOnLoad=\"true\""].iter().any(|mark| settings.contains(mark));
        let bytes = Cursor::new(bytes);
        let sheets = match format {
            Format::Xls => {
                let mut options = XlsOptions::default();
                options.max_cells = MOST_XLS_CELLS;
                Sheets::Xls(Xls::new_with_options(bytes, options)?)
            }
            Format::Ods => Sheets::Ods(Ods::new(bytes)?),
            _ => Sheets::Xlsx(Xlsx::new(bytes)?),
        };
        Ok(Self { sheets, is_stale })
    }

    /// The first so many rows of a sheet.
    fn read(&mut self, sheet: &str, rows: u32) -> Result<Vec<Batch>, calamine::Error> {
        match &mut self.sheets {
            Sheets::Xlsx(workbook) => stream_xlsx(workbook, sheet, rows, self.is_stale),
            whole => copy_range(&whole.worksheet_range(sheet)?, &whole.worksheet_formula(sheet)?, rows),
        }
    }
}

/// With `doubt_zeros`, a formula whose stored result is 0 counts as never calculated, unless another has a true result.
fn stream_xlsx(
    workbook: &mut Xlsx<Cursor<Vec<u8>>>,
    sheet: &str,
    rows: u32,
    doubt_zeros: bool,
) -> Result<Vec<Batch>, calamine::Error> {
    let mut cells = workbook.worksheet_cells_reader(sheet)?;
    let mut grid = Grid::default();
    while let Some(cell) = cells.next_cell_with_formula_metadata()? {
        let (row, _) = cell.pos;
        if row >= rows {
            break;
        }
        let value = match cell.value {
            value if cell.formula.is_none() => value.into(),
            DataRef::Empty => Grid::uncalculated(),
            DataRef::Float(0.0) if doubt_zeros => Grid::uncalculated(),
            // A true result shows that the sheet was calculated, so it is read again with its zeros trusted.
            _ if doubt_zeros => {
                drop(cells);
                return stream_xlsx(workbook, sheet, rows, false);
            }
            value => value.into(),
        };
        grid.put(cell.pos, value)?;
    }
    Ok(grid.finish())
}

/// A formula can rightly give empty text, so formulas count as never calculated only if none gives anything else.
fn copy_range(values: &Range<Data>, formulas: &Range<String>, rows: u32) -> Result<Vec<Batch>, calamine::Error> {
    fn used<T: calamine::CellType>(range: &Range<T>) -> impl Iterator<Item = ((u32, u32), &T)> {
        let (top, left) = range.start().unwrap_or_default();
        range.used_cells().map(move |(row, column, value)| ((top + row as u32, left + column as u32), value))
    }
    let is_blank = |place| values.get_value(place).is_none_or(|value| *value == Data::Empty || *value == "");
    let mut cells: Vec<((u32, u32), Data)> = Vec::new();
    if used(formulas).all(|(place, _)| is_blank(place)) {
        cells.extend(used(formulas).map(|(place, _)| (place, Grid::uncalculated())));
    }
    let wanted = used(values).take_while(|&((row, _), _)| row < rows).filter(|&(place, _)| !is_blank(place));
    cells.extend(wanted.map(|(place, value)| (place, value.clone())));
    cells.sort_by_key(|&(place, _)| place);
    let mut grid = Grid::default();
    for (place, value) in cells {
        grid.put(place, value)?;
    }
    Ok(grid.finish())
}
