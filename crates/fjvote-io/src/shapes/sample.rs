//! Facts about some rows of a table.

use std::borrow::Cow;

use foldhash::HashSet;

use crate::cell::id::{folded, is_whole};
use crate::cell::number::{Style, is_missing};
use crate::error::{count, some_of};
use crate::table::Row;

/// A column is said to be of a kind if this share of its cells is.
pub(super) const MOSTLY: f64 = 0.5;

/// The same where a few exceptions are to be expected, but no more.
pub(super) const NEARLY_ALL: f64 = 0.8;

/// Ids, each in the form that all its spellings share.
pub(super) type IdSet<'a> = HashSet<Cow<'a, str>>;

/// Consecutive rows among the first of a table. Rows and columns count from 0.
#[derive(Clone, Copy)]
pub(super) struct Sample<'a>(pub &'a [Row<'a>]);

impl<'a> Sample<'a> {
    pub fn len(self) -> usize {
        self.0.len()
    }

    pub fn rows(self) -> impl Iterator<Item = Row<'a>> + Clone {
        self.0.iter().copied()
    }

    /// A row that is known to be there.
    pub fn row(self, index: usize) -> Row<'a> {
        self.0[index]
    }

    pub fn get(self, index: usize) -> Option<Row<'a>> {
        self.0.get(index).copied()
    }

    /// Without the first so many rows.
    pub fn below(self, rows: usize) -> Self {
        Self(&self.0[rows.min(self.len())..])
    }

    /// The rows at the top that have a single cell, unless all do.
    pub fn titles(self) -> usize {
        self.rows().position(|row| row.filled() > 1).unwrap_or(0)
    }

    /// What to say of skipping the first so many rows.
    pub fn skipping(self, titles: usize) -> Option<String> {
        let first = self.0.first().filter(|_| titles > 0)?;
        Some(format!("skipped {} above the table, from {}", count(titles, "line"), some_of(first.cells())))
    }

    /// The width of the last row, which is the least likely to be a title or a header.
    pub fn usual_width(self) -> usize {
        self.0.last().map_or(0, Row::width)
    }

    pub fn widest(self) -> usize {
        self.rows().map(|row| row.width()).max().unwrap_or(0)
    }

    pub fn column(self, column: usize) -> impl Iterator<Item = &'a str> + Clone {
        self.rows().map(move |row| row.get(column))
    }

    /// A column's cells that are not missing.
    pub fn values(self, column: usize) -> impl Iterator<Item = &'a str> + Clone {
        self.column(column).filter(|cell| !is_missing(cell))
    }

    /// The cells from this column on that are not missing, row by row.
    pub fn values_from(self, column: usize) -> impl Iterator<Item = &'a str> {
        self.rows().flat_map(move |row| row.cells().skip(column)).filter(|cell| !is_missing(cell))
    }

    pub fn ids(self, columns: impl IntoIterator<Item = usize>) -> IdSet<'a> {
        columns.into_iter().flat_map(|column| self.values(column)).map(folded).collect()
    }

    /// Whether no two rows have the same value in a column.
    pub fn is_distinct(self, column: usize) -> bool {
        self.ids([column]).len() == self.len()
    }

    pub fn is_whole(self, column: usize) -> bool {
        self.values(column).all(is_whole)
    }

    /// Whether most of a column's values are no numbers.
    pub fn is_text(self, column: usize) -> bool {
        share(self.values(column), |cell| !Style::is_number(cell)) > MOSTLY
    }

    /// Whether a column has values, and most are numbers.
    pub fn is_numeric(self, column: usize) -> bool {
        self.values(column).next().is_some() && !self.is_text(column)
    }

    /// Whether some user is in both columns.
    pub fn overlap(self, [first, second]: [usize; 2]) -> bool {
        !self.ids([first]).is_disjoint(&self.ids([second]))
    }

    /// Whether a square of numbers, from the column `first` on, has what an edge list hardly could: zeros down its
    /// diagonal, zeros and ones alone, or fractions where the users would be.
    pub fn is_unlike_edges(self, first: usize) -> bool {
        let is_zero = |cell: &str| !Style::PLAIN.parse(cell).is_ok_and(|value| value != 0.0);
        let has_empty_diagonal = self.rows().enumerate().all(|(position, row)| is_zero(row.get(first + position)));
        let is_binary = self.values_from(first).all(|cell| matches!(Style::PLAIN.parse(cell), Ok(0.0 | 1.0)));
        has_empty_diagonal || is_binary || !(self.is_whole(first) && self.is_whole(first + 1))
    }
}

/// The share of these that pass a test, which is 0 if there are none.
pub(super) fn share<T>(items: impl Iterator<Item = T>, test: impl Fn(T) -> bool) -> f64 {
    let mut all = 0;
    let mut passed = 0;
    for item in items {
        all += 1;
        passed += usize::from(test(item));
    }
    passed as f64 / all.max(1) as f64
}

/// The share of these cells that are among the ids.
pub(super) fn share_among<'a>(cells: impl Iterator<Item = &'a str>, ids: &IdSet) -> f64 {
    share(cells, |cell| ids.contains(&*folded(cell)))
}

/// Whether no id is twice among these cells.
pub(super) fn all_differ<'a>(cells: impl Iterator<Item = &'a str>) -> bool {
    let mut seen = IdSet::default();
    cells.filter(|cell| !is_missing(cell)).all(|cell| seen.insert(folded(cell)))
}
