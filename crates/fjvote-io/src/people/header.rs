//! Where a table of users begins, and whether its first row is a header.

use super::directory::{ALL_OTHERS, Directory};
use crate::cell::columns::{after_prefix, are_made_up, is_any, is_id_name, key};
use crate::cell::headings::{CANDIDATE, STUBBORNNESS};
use crate::cell::names::unguarded;
use crate::cell::number::{Style, is_missing};
use crate::table::{Row, has_row_names};

/// A header is looked for in this many rows, and a user in this many columns.
const TOP_ROWS: usize = 20;
const LEFT_COLUMNS: usize = 64;

/// The first rows of a table, with what is needed to tell a header from a row about a user.
pub(super) struct Top<'a> {
    rows: &'a [Row<'a>],
    directory: &'a Directory<'a>,
    /// The headings that the caller is looking for.
    expected: &'a [&'a str],
    /// The width of the table proper.
    width: usize,
}

impl<'a> Top<'a> {
    pub fn new(rows: &'a [Row<'a>], directory: &'a Directory<'a>, expected: &'a [&'a str]) -> Self {
        let width = rows.iter().skip(rows.len() / 2).map(Row::width).max().unwrap_or(0);
        Self { rows, directory, expected, width }
    }

    /// How many rows stand above the table, and whether the next is a header. A header has a known heading, leaves the
    /// place above an index empty, or is about no user.
    pub fn titles_and_header(&self) -> (usize, bool) {
        let known = self.by_known_heading().or_else(|| self.above_an_index());
        let titles = known.or_else(|| self.rows.iter().position(|row| self.fits(row))).unwrap_or(0);
        (titles, known.is_some() || self.is_about_nobody(titles))
    }

    fn is_user(&self, cell: &str) -> bool {
        cell == ALL_OTHERS || self.directory.find(unguarded(cell)).is_some()
    }

    fn is_known(&self, cell: &str) -> bool {
        let is_named = |name: &&str| name.parse::<u32>().is_err() && key(name) == key(cell);
        is_id_name(cell) || self.expected.iter().any(is_named)
    }

    /// Whether a row is wide enough to belong to the table.
    fn fits(&self, row: &Row) -> bool {
        row.filled() >= self.width.min(2) && row.len() + 1 >= self.width
    }

    /// A row with a known heading, above the first row that is about a user.
    fn by_known_heading(&self) -> Option<usize> {
        let names_user = |row: &Row| {
            let mut cells = row.cells().take(LEFT_COLUMNS).enumerate();
            cells.any(|(column, cell)| self.is_user(cell) && (column == 0 || !Style::is_number(cell)))
        };
        let has_known = |row: &Row| row.cells().any(|cell| self.is_known(cell));
        let is_data = |row: &Row| names_user(row) && row.width() == self.width && !has_known(row);
        // These show a header even if a user happens to have its first heading as an id.
        let is_sure = |cell: &str| {
            after_prefix(cell, "opinion").is_some() || is_any(cell, STUBBORNNESS) || is_any(cell, CANDIDATE)
        };
        let is_header = |row: &Row| {
            self.fits(row) && has_known(row) && (!self.is_user(row.get(0)) || row.cells().skip(1).any(is_sure))
        };
        let above_data = self.rows.iter().take(TOP_ROWS).take_while(|row| !is_data(row)).enumerate();
        let headers = above_data.filter(|(_, row)| is_header(row));
        headers.min_by_key(|(_, row)| row.width().abs_diff(self.width)).map(|(top, _)| top)
    }

    /// The first row, if it has no heading for the first column: pandas leaves that cell empty, and R may leave it out.
    fn above_an_index(&self) -> Option<usize> {
        let (first, body) = self.rows.split_first()?;
        let has_index = body.is_empty() || body.iter().any(|row| !row.get(0).is_empty());
        let leaves_empty = first.get(0).is_empty() && first.filled() + 1 == first.len() && first.len() >= self.width;
        ((leaves_empty && has_index) || (first.is_literal(0) && has_row_names(*first, body))).then_some(0)
    }

    /// Whether the row at `top` is a header whose headings are all unknown.
    fn is_about_nobody(&self, top: usize) -> bool {
        let Some((first, body)) = self.rows.get(top..).and_then(<[Row]>::split_first) else { return false };
        let below = |column: usize| body.iter().map(move |row| row.get(column)).filter(|cell| !is_missing(cell));
        let cells: Vec<&str> = first.cells().collect();
        if are_made_up(&cells) && !body.is_empty() {
            // In a list of numbers, a 0 is an id. If it is nobody's, the list is most likely off by one.
            if self.width == 1 {
                return !self.is_user(cells[0]) && !self.rows.iter().all(|row| Style::is_number(row.get(0)));
            }
            // The 0 of pandas' headings 0, 1, ... is an id only if there is such a user, and it has no other row. Nor
            // is their 2 an opinion, above a column of fractions.
            let is_new_user = self.is_user(cells[0]) && below(0).all(|cell| cell != cells[0]);
            let is_fraction = |cell: &str| Style::PLAIN.parse(cell).is_ok_and(|value| (0.0..=1.0).contains(&value));
            return !is_new_user || (below(2).all(is_fraction) && below(2).any(|cell| cell.contains('.')));
        }
        // A first row about somebody unknown is data if its values look like those below it. Several whole numbers
        // may be the headings of waves or candidates, but one alone above others is an amount.
        let is_amount = |column: usize| self.width == 2 && below(column).all(Style::is_number);
        let is_like_data = |column: usize| match first.get(column) {
            cell if Style::is_number(cell) => cell.contains(['.', ',']) || is_amount(column),
            cell => below(column).any(|other| other == cell),
        };
        let is_data =
            self.is_user(first.get(0)) || Style::is_number(first.get(0)) || (1..first.width()).any(is_like_data);
        !is_data && self.width > 1
    }
}
