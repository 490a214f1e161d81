//! Reading a file into a table of users.

use super::directory::Directory;
use super::header::Header;
use super::table::{Column, UserTable};
use crate::cell::headings::are_made_up;
use crate::cell::names::unguarded;
use crate::error::{Error, count, some_of};
use crate::table::{Batch, Row, Table};

/// pandas calls its unnamed columns 0, 1, ..., which can as well be a row about user 0.
pub(super) const DOUBTFUL_ZERO: &str = "read the first line as about user 0; if pandas wrote it as a header, remove it";

/// `expected` are the names of the columns that the caller is looking for, which tell the header.
pub(crate) fn load(source: Table, directory: &Directory, expected: &[&str]) -> Result<UserTable, Error> {
    let header = Header::find(&source, directory, expected);
    let skip = header.titles + usize::from(header.is_row);
    let rows = source.sample();
    let body = &rows[skip..];
    let numbers = || (1..=body.iter().map(Row::width).max().unwrap_or(0)).map(|number| number.to_string()).collect();
    let mut table = UserTable {
        file: source.name.clone(),
        has_header: header.names.is_some(),
        names: header.names.unwrap_or_else(numbers),
        style: source.style.learn(body.iter().flat_map(|row| row.cells().skip(1))),
        side_columns: source.side_columns.clone(),
        ..UserTable::default()
    };
    table.columns = vec![Column::empty(0); table.names.len()];
    if header.titles > 0 {
        table.note(format!(
            "skipped {} above the table, from {}",
            count(header.titles, "line"),
            some_of(rows[0].cells())
        ));
    }
    if !table.has_header && body.len() > 1 && body[0].get(0) == "0" && are_made_up(&body[0].cells().collect::<Vec<_>>())
    {
        table.note(DOUBTFUL_ZERO);
    }
    // A header of numbers, as pandas makes up, can equal a row.
    let can_repeat = header.is_row && table.names.iter().any(|name| name.parse::<u32>().is_err());
    let mut repeats = 0;
    let mut remarks = Vec::new();
    let take = |batch: &Batch, ()| {
        for row in batch.rows() {
            if row.width() > table.names.len() {
                let message = format!(
                    "the row has {} fields and the table {} columns; put quotes round any value that holds the delimiter",
                    row.width(),
                    table.names.len()
                );
                return Err(Error::new(&table.file, message).at(row.line));
            }
            if can_repeat && table.names.iter().enumerate().all(|(column, name)| name == row.get(column)) {
                repeats += 1;
            } else if header.is_row && table.names.len() > 1 && is_remark(row, directory) {
                remarks.push(row.get(0).to_owned());
            } else {
                table.columns.iter_mut().enumerate().for_each(|(position, column)| column.push(row.get(position)));
                table.lines.push(row.line);
            }
        }
        Ok(())
    };
    let notes = source.stream(skip, |_| Ok(()), take)?;
    table.notes.extend(notes);
    if repeats > 0 {
        table.note(format!("skipped {}", count(repeats, "repeated header")));
    }
    if !remarks.is_empty() {
        let skipped = count(remarks.len(), "row");
        table.note(format!("skipped {skipped} with one cell and no known user: {}", some_of(&remarks)));
    }
    Ok(table)
}

/// A lone cell that names nobody is a remark, such as a source below the table, and no voter.
fn is_remark(row: Row, directory: &Directory) -> bool {
    row.width() == 1 && (row.len() == 1 || row.get(0).contains(':')) && directory.find(unguarded(row.get(0))).is_none()
}
