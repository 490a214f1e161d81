//! Reading a table about users into memory.

use fjvote_graph::Monitor;

use super::directory::Directory;
use super::header::Top;
use super::table::UserTable;
use crate::cell::columns::{find_column, is_any, is_bookkeeping, is_id_name};
use crate::cell::headings::SUMMARIES;
use crate::cell::names::unguarded;
use crate::error::{Error, count, some_of};
use crate::options::ReadOptions;
use crate::source::Location;
use crate::table::{Holds, Row, headings, open_users};

/// The header and the decimal mark are told from this many rows.
const SAMPLE: usize = 2000;

/// Every row of a table. Which of them is the header depends on the users, who may not be known yet.
pub(crate) struct RawTable {
    rows: UserTable,
    /// The words of a comment above the rows, which may be the headings.
    commented_names: Vec<String>,
}

impl RawTable {
    pub fn read(
        location: &Location,
        holds: Holds,
        options: &ReadOptions,
        monitor: &dyn Monitor,
    ) -> Result<Self, Error> {
        let source = open_users(location, holds, options)?;
        let (name, style, has_header) = (source.name.clone(), source.style, source.has_header);
        let (side_columns, commented_names) = (source.side_columns.clone(), source.commented_names());
        let mut batches = Vec::new();
        let keep = |batch, ()| {
            batches.push(batch);
            monitor.progress("reading a table about users", 0, 0);
            Ok(monitor.check()?)
        };
        let notes = source.stream(0, |_| Ok(()), keep)?;
        let mut rows = UserTable::new(name, batches);
        (rows.style, rows.has_header, rows.side_columns, rows.notes) = (style, has_header, side_columns, notes);
        Ok(Self { rows, commented_names })
    }

    /// The table with its headings, and without its titles and remarks. `expected` are the headings that the caller is
    /// looking for, which tell the header.
    pub fn headed(&self, directory: &Directory, expected: &[&str], options: &ReadOptions) -> Result<UserTable, Error> {
        let mut table = self.rows.clone();
        let top: Vec<Row> = (0..table.rows().min(SAMPLE)).map(|row| self.rows.row(row)).collect();
        let expected: Vec<&str> = expected.iter().copied().chain(options.within.as_deref()).collect();
        let (titles, is_header) = match table.has_header {
            true => (0, !top.is_empty()),
            false => Top::new(&top, directory, &expected).titles_and_header(),
        };
        let first = titles + usize::from(is_header);
        let body = &top[first..];
        let width = body.iter().map(Row::width).max().unwrap_or(0);
        let is_commented =
            self.commented_names.len() == width && self.commented_names.first().is_some_and(|name| is_id_name(name));
        table.has_header = is_header || is_commented;
        table.names = match (is_header, is_commented) {
            (true, _) => headings(top[titles], body),
            (false, true) => self.commented_names.clone(),
            (false, false) => (1..=width).map(|number| number.to_string()).collect(),
        };
        table.style = table.style.learn(body.iter().flat_map(|row| row.cells().skip(1)));
        table.within = options.within.as_ref().and_then(|name| find_column("", name, &table.names).ok());
        if titles > 0 {
            table.note(format!("skipped {} above the table, from {}", count(titles, "line"), some_of(top[0].cells())));
        }
        table.remove_rows(0..first);
        remove_asides(&mut table, directory)?;
        Ok(table)
    }
}

/// Leaves out repeated headers, abandoned responses, and lone cells that name nobody, such as a source below the table.
fn remove_asides(table: &mut UserTable, directory: &Directory) -> Result<(), Error> {
    let columns = table.names.len();
    // A header of numbers, as pandas makes up, can equal a row.
    let can_repeat = table.has_header && table.names.iter().any(|name| name.parse::<u32>().is_err());
    let is_remark = |row: Row| {
        let is_alone = row.width() == 1 && (row.len() == 1 || row.get(0).contains(':'));
        table.has_header && columns > 1 && is_alone && directory.find(unguarded(row.get(0))).is_none()
    };
    // A response that was abandoned has nothing but what the survey tool added.
    let is_added = |name: &String| table.side_columns.contains(name) || is_bookkeeping(name);
    let own: Vec<usize> = (0..columns).filter(|&column| !is_added(&table.names[column])).collect();
    let is_abandoned = |row: Row| own.len() < columns && own.iter().all(|&column| row.get(column).is_empty());
    let mut asides = Vec::new();
    for (position, row) in (0..table.rows()).map(|row| table.row(row)).enumerate() {
        if row.width() > columns {
            let mend = "put quotes round any value that holds the delimiter";
            let message = format!("the row has {} fields and the table {columns} columns; {mend}", row.width());
            return Err(Error::new(&table.file, message).at(row.line));
        }
        asides.extend(
            ((can_repeat && row.repeats(&table.names)) || is_remark(row) || is_abandoned(row)).then_some(position),
        );
    }
    skip(table, asides, 0);
    Ok(())
}

/// Leaves out the last rows if they have a word such as Total in the column of ids, and that is no user.
pub(crate) fn remove_summaries(table: &mut UserTable, column: usize, directory: &Directory) {
    let is_summary = |&row: &usize| {
        // The word may stand to the left of an empty id.
        let word = (0..=column).map(|left| table.cell(row, left)).rfind(|cell| !cell.is_empty());
        word.is_some_and(|word| is_any(word, SUMMARIES) && directory.find(word).is_none())
    };
    let summaries = (0..table.rows()).rev().take_while(is_summary).count();
    skip(table, (table.rows() - summaries..table.rows()).collect(), column);
}

/// The note shows each row by its first text from this column on.
fn skip(table: &mut UserTable, rows: Vec<usize>, column: usize) {
    if !rows.is_empty() {
        let first_cells =
            rows.iter().filter_map(|&row| table.row(row).cells().skip(column).find(|cell| !cell.is_empty()));
        table.note(format!("skipped {} about nobody: {}", count(rows.len(), "row"), some_of(first_cells)));
        table.remove_rows(rows);
    }
}
