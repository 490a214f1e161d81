//! Where a table of users begins, and what its columns are called.

use super::directory::Directory;
use crate::cell::headings::{after_prefix, are_made_up, is_any, is_id_name, key};
use crate::cell::id::counts_up;
use crate::cell::names::unguarded;
use crate::cell::number::{Style, is_missing};
use crate::table::{Row, Table};

/// A header is looked for in this many rows, and a user in this many columns.
const TOP_ROWS: usize = 20;
const LEFT_COLUMNS: usize = 64;

pub(super) struct Header {
    /// The rows above the table.
    pub titles: usize,
    /// Whether the table's first row holds the names.
    pub is_row: bool,
    /// None if the columns have only their numbers.
    pub names: Option<Vec<String>>,
}

struct Search<'a> {
    rows: &'a [Row<'a>],
    directory: &'a Directory<'a>,
    /// The names of columns that the caller is looking for.
    expected: &'a [&'a str],
    /// The width of the table proper.
    width: usize,
    blank_separated: bool,
}

impl Header {
    /// A header is told by `expected` names, or by not being about a user.
    pub fn find(table: &Table, directory: &Directory, expected: &[&str]) -> Self {
        let rows = table.sample();
        let width = rows.iter().skip(rows.len() / 2).map(Row::width).max().unwrap_or(0);
        let search = Search { rows: &rows, directory, expected, width, blank_separated: table.blank_separated };
        let stated = table.has_header.then_some(0).filter(|_| !rows.is_empty());
        let known = stated.or_else(|| search.by_expected_name()).or_else(|| search.above_an_index());
        let titles = known.or_else(|| rows.iter().position(|row| search.fits(row))).unwrap_or(0);
        if known.is_some() || search.is_about_nobody(titles) {
            return Self { titles, is_row: true, names: Some(search.names(titles)) };
        }
        let commented = table.commented_names();
        let fits = rows.get(titles).is_some_and(|first| commented.len() == first.width() && is_id_name(&commented[0]));
        Self { titles, is_row: false, names: fits.then_some(commented) }
    }
}

impl Search<'_> {
    fn is_user(&self, cell: &str) -> bool {
        self.directory.find(unguarded(cell)).is_some()
    }

    fn is_expected(&self, cell: &str) -> bool {
        let is_named = |name: &&str| name.parse::<u32>().is_err() && key(name) == key(cell);
        is_id_name(cell) || self.expected.iter().any(is_named)
    }

    /// Whether a row is wide enough to belong to the table.
    fn fits(&self, row: &Row) -> bool {
        row.filled() >= self.width.min(2) && row.len() + 1 >= self.width
    }

    /// A row with an expected name, above the first row that is about a user.
    fn by_expected_name(&self) -> Option<usize> {
        let names_user = |row: &Row| {
            let mut cells = row.cells().take(LEFT_COLUMNS).enumerate();
            cells.any(|(column, cell)| self.is_user(cell) && (column == 0 || !Style::is_number(cell)))
        };
        let has_expected = |row: &Row| row.cells().any(|cell| self.is_expected(cell));
        let is_data = |row: &Row| names_user(row) && row.width() == self.width && !has_expected(row);
        // Words that show a header even if a user happens to have its first name as an id.
        let is_keyword =
            |cell: &str| after_prefix(cell, "opinion").is_some() || is_any(cell, &["stubbornness", "candidate"]);
        let is_header = |row: &Row| {
            self.fits(row) && has_expected(row) && (!self.is_user(row.get(0)) || row.cells().skip(1).any(is_keyword))
        };
        let above_data = self.rows.iter().take(TOP_ROWS).take_while(|row| !is_data(row)).enumerate();
        let headers = above_data.filter(|(_, row)| is_header(row));
        headers.min_by_key(|(_, row)| row.width().abs_diff(self.width)).map(|(top, _)| top)
    }

    /// The first row, if it has no name for the first column: pandas leaves that cell empty, and R may leave it out.
    fn above_an_index(&self) -> Option<usize> {
        let (first, body) = self.rows.split_first()?;
        let has_index = body.is_empty() || body.iter().any(|row| !row.get(0).is_empty());
        let leaves_empty = first.get(0).is_empty() && first.filled() + 1 == first.len() && first.len() >= self.width;
        ((leaves_empty && has_index) || self.has_row_names(0)).then_some(0)
    }

    /// Whether the rows below `top` are one cell longer than it, since they begin with R's row names. A decimal comma
    /// between commas makes them longer too, but then nothing is in quotes.
    fn has_row_names(&self, top: usize) -> bool {
        let (header, body) = (self.rows[top], &self.rows[top + 1..]);
        let is_quoted = header.is_literal(0) && body.iter().all(|row| row.is_literal(0));
        let is_numbered = counts_up(body.iter().map(|row| row.get(0)));
        let is_sure = is_quoted
            || (is_numbered
                && (self.blank_separated
                    || !self.is_user(body[0].get(0))
                    || !body.iter().any(Row::could_end_in_decimals)));
        is_sure && !body.is_empty() && body.iter().all(|row| row.width() == header.len() + 1)
    }

    /// Whether the row at `top` is a header whose names are all unexpected.
    fn is_about_nobody(&self, top: usize) -> bool {
        let Some((first, body)) = self.rows.get(top..).and_then(<[Row]>::split_first) else { return false };
        let below = |column: usize| body.iter().map(move |row| row.get(column)).filter(|cell| !is_missing(cell));
        let cells: Vec<&str> = first.cells().collect();
        if are_made_up(&cells) && !body.is_empty() {
            // The 0 of pandas' names 0, 1, ... is a user's id only if there is such a user, and it has no other row.
            let is_alone = self.width == 1;
            let is_new_user = self.is_user(cells[0]) && (is_alone || below(0).all(|cell| cell != cells[0]));
            // In a list of numbers, a 0 that is nobody's is more likely an id that is off by one.
            let is_like_ids = is_alone && Style::is_number(cells[0]) && below(0).all(Style::is_number);
            // Nor is a 2 an opinion, above a column of fractions.
            let is_fraction = |cell: &str| Style::PLAIN.parse(cell).is_ok_and(|value| (0.0..=1.0).contains(&value));
            let is_above_fractions =
                self.width > 2 && below(2).all(is_fraction) && below(2).any(|cell| cell.contains('.'));
            return (!is_new_user && !is_like_ids) || is_above_fractions;
        }
        // A first row about somebody unknown is data if its values look like those below it.
        let is_like_data = |column: usize| match first.get(column) {
            cell if Style::is_number(cell) => cell.contains(['.', ',']),
            cell => below(column).any(|other| other == cell),
        };
        let is_data =
            self.is_user(first.get(0)) || Style::is_number(first.get(0)) || (1..first.width()).any(is_like_data);
        !is_data && self.width > 1
    }

    fn names(&self, top: usize) -> Vec<String> {
        let (header, body) = (self.rows[top], &self.rows[top + 1..]);
        let mut names: Vec<String> = header.all_cells().map(|name| unguarded(name).to_owned()).collect();
        let is_short = !body.is_empty() && body.iter().all(|row| row.width() == names.len() + 1);
        if self.has_row_names(top) || (is_short && !is_id_name(&names[0])) {
            names.insert(0, String::new());
        }
        names
    }
}
