//! A table about users, held in memory: from a file, a data frame or node attributes.

use std::borrow::Cow;
use std::sync::Arc;

use crate::cell::id::{counts_up, within};
use crate::cell::names::unguarded;
use crate::cell::number::{Fault, Style};
use crate::error::{Error, quoted};
use crate::table::{Batch, Row};

#[derive(Debug, Clone, Default)]
pub(crate) struct UserTable {
    pub file: String,
    /// The headings, or without a header the columns' numbers.
    pub names: Vec<String>,
    pub has_header: bool,
    /// The user of each row, once that is known.
    pub users: Option<Vec<u32>>,
    pub style: Style,
    /// The columns are node attributes, most of which are about other things.
    pub incidental: bool,
    /// Columns that are never taken for opinions.
    pub side_columns: Vec<String>,
    /// The column that `--within` names, if the table has it.
    pub within: Option<usize>,
    pub notes: Vec<String>,
    batches: Arc<Vec<Batch>>,
    /// For each row, its batch and its position in that.
    places: Vec<(u32, u32)>,
}

impl UserTable {
    /// All the rows of these batches, with no headings yet.
    pub fn new(file: impl Into<String>, batches: Vec<Batch>) -> Self {
        let places =
            (0..).zip(&batches).flat_map(|(number, batch)| (0..batch.len() as u32).map(move |row| (number, row)));
        Self {
            file: file.into(),
            places: places.collect(),
            batches: Arc::new(batches),
            style: Style::PLAIN,
            ..Self::default()
        }
    }

    pub fn rows(&self) -> usize {
        self.places.len()
    }

    #[inline]
    pub fn row(&self, row: usize) -> Row<'_> {
        let (batch, position) = self.places[row];
        self.batches[batch as usize].row(position as usize)
    }

    /// Leaves out some rows, which are in rising order.
    pub fn remove_rows(&mut self, rows: impl IntoIterator<Item = usize>) {
        let mut removed = rows.into_iter().peekable();
        let mut numbers = 0..;
        self.places.retain(|_| {
            let row = numbers.next();
            removed.next_if(|&next| Some(next) == row).is_none()
        });
    }

    #[inline]
    pub fn cell(&self, row: usize, column: usize) -> &str {
        unguarded(self.row(row).get(column))
    }

    pub fn number(&self, row: usize, column: usize) -> Result<f64, Fault> {
        self.style.parse(self.cell(row, column))
    }

    /// A column's cells from the top.
    pub fn cells(&self, column: usize) -> impl Iterator<Item = &str> {
        (0..self.rows()).map(move |row| self.cell(row, column))
    }

    /// A cell as the id of a user. With `--within`, the row's setting is part of it.
    #[inline]
    pub fn id(&self, row: usize, column: usize) -> Cow<'_, str> {
        match (self.within.map(|setting| self.cell(row, setting)), self.cell(row, column)) {
            (Some(setting), id) if !setting.is_empty() && !id.is_empty() => within(setting, id).into(),
            (_, id) => id.into(),
        }
    }

    pub fn ids(&self, column: usize) -> impl Iterator<Item = Cow<'_, str>> {
        (0..self.rows()).map(move |row| self.id(row, column))
    }

    /// Whether a column holds 0, 1, 2, ... or 1, 2, 3, ...
    pub fn counts_rows(&self, column: usize) -> bool {
        counts_up(self.cells(column))
    }

    /// A column as messages name it.
    pub fn title(&self, column: usize) -> String {
        let name = &self.names[column];
        if self.has_header && !name.is_empty() { quoted(name) } else { (column + 1).to_string() }
    }

    /// An error about one cell.
    pub fn error(&self, row: usize, column: usize, message: impl std::fmt::Display) -> Error {
        self.column_error(column, message).at(self.row(row).line)
    }

    /// An error about a column as a whole.
    pub fn column_error(&self, column: usize, message: impl std::fmt::Display) -> Error {
        Error::new(&self.file, message).in_column(self.title(column))
    }

    pub fn note(&mut self, note: impl std::fmt::Display) {
        self.notes.push(format!("{}: {note}", self.file));
    }
}
