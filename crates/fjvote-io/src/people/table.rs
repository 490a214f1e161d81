//! A table with a row for each user, held in memory by column: from a file, from node attributes, or from a caller.

use std::borrow::Cow;

use crate::cell::id::counts_up;
use crate::cell::names::unguarded;
use crate::cell::number::{Fault, Style};
use crate::error::{Error, NO_LINE, quoted};

/// Columns of values about users, for [`from_memory`](crate::from_memory).
#[derive(Debug, Clone, Default)]
pub struct UserTable {
    pub(crate) file: String,
    pub(crate) names: Vec<String>,
    pub(crate) columns: Vec<Column>,
    /// The user of each row, where that is known without an id column.
    pub(crate) users: Option<Vec<u32>>,
    /// Each row's line in its file.
    pub(crate) lines: Vec<u64>,
    pub(crate) style: Style,
    pub(crate) has_header: bool,
    /// The columns are node attributes, most of which are about other things.
    pub(crate) incidental: bool,
    /// Columns that are never guessed to be opinions.
    pub(crate) side_columns: Vec<String>,
    pub(crate) notes: Vec<String>,
}

#[derive(Debug, Clone)]
pub(crate) enum Column {
    /// The cells joined, and where each ends.
    Text {
        text: String,
        ends: Vec<usize>,
    },
    Numbers(Vec<f64>),
}

impl Column {
    pub fn empty(rows: usize) -> Self {
        Self::Text { text: String::new(), ends: vec![0; rows] }
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Text { ends, .. } => ends.len(),
            Self::Numbers(numbers) => numbers.len(),
        }
    }

    pub fn push(&mut self, cell: &str) {
        if let Self::Text { text, ends } = self {
            text.push_str(cell);
            ends.push(text.len());
        }
    }

    /// A cell; empty past the end.
    pub fn text(&self, row: usize) -> Cow<'_, str> {
        match self {
            _ if row >= self.len() => Cow::Borrowed(""),
            Self::Text { text, ends } => {
                Cow::Borrowed(unguarded(&text[row.checked_sub(1).map_or(0, |last| ends[last])..ends[row]]))
            }
            Self::Numbers(numbers) if numbers[row].is_nan() => Cow::Borrowed(""),
            Self::Numbers(numbers) => Cow::Owned(numbers[row].to_string()),
        }
    }

    pub fn number(&self, row: usize, style: Style) -> Result<f64, Fault> {
        match self {
            Self::Numbers(numbers) => numbers.get(row).copied().filter(|number| !number.is_nan()).ok_or(Fault::Missing),
            Self::Text { .. } => style.parse(&self.text(row)),
        }
    }
}

impl UserTable {
    /// A table with a row for each of these users, and no column yet. Messages call it `name`.
    pub fn new(name: impl Into<String>, users: Vec<u32>) -> Self {
        Self { file: name.into(), users: Some(users), style: Style::PLAIN, has_header: true, ..Self::default() }
    }

    /// A table of so many rows for [`waves_from_memory`](crate::waves_from_memory), which finds the column of ids.
    #[doc(hidden)]
    pub fn with_ids_in_a_column(name: impl Into<String>, rows: usize) -> Self {
        Self { users: None, lines: vec![NO_LINE; rows], ..Self::new(name, Vec::new()) }
    }

    /// Marks the columns as node attributes: those that do not look like opinions are passed over.
    #[must_use]
    pub fn as_node_attributes(mut self) -> Self {
        self.incidental = true;
        self
    }

    /// Adds a column with a number for each row. NaN is a missing value.
    pub fn add_numbers(&mut self, name: impl Into<String>, values: Vec<f64>) {
        self.names.push(name.into());
        self.columns.push(Column::Numbers(values));
    }

    /// Adds a column with a text for each row. The empty string is a missing value.
    pub fn add_text(&mut self, name: impl Into<String>, values: impl IntoIterator<Item = impl AsRef<str>>) {
        let mut column = Column::empty(0);
        values.into_iter().for_each(|value| column.push(value.as_ref().trim()));
        self.names.push(name.into());
        self.columns.push(column);
    }

    pub(crate) fn rows(&self) -> usize {
        self.users.as_ref().map_or(self.lines.len(), Vec::len)
    }

    /// An error about one cell.
    pub(crate) fn error(&self, row: usize, column: usize, message: impl std::fmt::Display) -> Error {
        self.column_error(column, message).at(self.lines.get(row).copied().unwrap_or(NO_LINE))
    }

    /// An error about a column as a whole.
    pub(crate) fn column_error(&self, column: usize, message: impl std::fmt::Display) -> Error {
        let name = &self.names[column];
        let name = if self.has_header && !name.is_empty() { quoted(name) } else { (column + 1).to_string() };
        Error::new(&self.file, message).in_column(name)
    }

    /// A column's cells from the top.
    pub(crate) fn cells(&self, column: usize) -> impl Iterator<Item = Cow<'_, str>> {
        (0..self.rows()).map(move |row| self.columns[column].text(row))
    }

    /// Whether a column holds 0, 1, 2, ... or 1, 2, 3, ...
    pub(crate) fn counts_rows(&self, column: usize) -> bool {
        counts_up(self.cells(column))
    }

    pub(crate) fn note(&mut self, note: impl std::fmt::Display) {
        self.notes.push(format!("{}: {note}", self.file));
    }
}
