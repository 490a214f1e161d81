//! What the first rows of a network's table show: its header, and the columns that could hold users.

use super::first_row::is_in_doubt;
use super::header::Header;
use super::sample::Sample;
use crate::cell::columns::{
    ends_in, find_columns, is_any, is_bookkeeping, is_index, is_marked, is_setting, is_unnamed, pasteable,
};
use crate::cell::headings::{COUNTERS, DIRECTIONS, TIMES, WEIGHTS};
use crate::cell::id::{canonical_integer, counts_up};
use crate::error::{Error, NO_LINE, quoted};
use crate::options::ReadOptions;
use crate::table::Table;

/// The Unix times from 1985 to 2036, in seconds.
const UNIX_TIMES: std::ops::Range<u64> = 500_000_000..2_100_000_000;

pub(super) struct Outline<'a> {
    pub table: &'a Table,
    pub options: &'a ReadOptions,
    pub all: Sample<'a>,
    pub header: Header,
    /// A heading for each column, which is empty without a header.
    pub names: Vec<String>,
    /// The rows below the header, but for a first one that may be no edge.
    pub body: Sample<'a>,
    /// The column that `--within` names.
    pub within: Option<usize>,
    /// The columns that are not empty, and whose headings do not say that they hold something else than users.
    pub content: Vec<usize>,
}

impl<'a> Outline<'a> {
    pub fn new(table: &'a Table, all: Sample<'a>, options: &'a ReadOptions) -> Result<Self, Error> {
        let header = Header::find(table, all, options);
        let rows = all.below(header.skip);
        let may_be_no_edge = header.skip == header.titles && options.header.is_none() && is_in_doubt(rows);
        let names = if header.names.is_empty() { vec![String::new(); rows.widest()] } else { header.names.clone() };
        let body = rows.below(usize::from(may_be_no_edge));
        let mut outline = Self { table, options, all, header, names, body, within: None, content: Vec::new() };
        outline.within = outline.column(&options.within)?;
        outline.content = outline.find_content();
        Ok(outline)
    }

    pub fn has_header(&self) -> bool {
        !self.header.names.is_empty()
    }

    /// Whether a column has no heading, or one that a program made up. Numbers are ids unless they count from 0.
    pub fn is_unnamed(&self, column: usize) -> bool {
        let name = &self.names[column];
        is_unnamed(name) && (canonical_integer(name).is_none() || self.names.iter().any(|name| name == "0"))
    }

    /// Whether that is so of every column that could hold users.
    pub fn are_unnamed(&self) -> bool {
        self.content.iter().all(|&column| self.is_unnamed(column))
    }

    /// All the rows below the header.
    pub fn rows(&self) -> Sample<'a> {
        self.all.below(self.header.skip)
    }

    fn find_content(&self) -> Vec<usize> {
        let is_usable = |&column: &usize| {
            let name = &self.names[column];
            let is_filled = self.body.len() == 0 || self.rows().column(column).any(|cell| !cell.is_empty());
            let is_weight = is_marked(name) || WEIGHTS.iter().any(|headings| is_any(name, headings));
            is_filled && !is_weight && Some(column) != self.within && !self.table.side_columns.contains(name)
        };
        let mut usable: Vec<usize> = (0..self.names.len()).filter(is_usable).collect();
        while usable.len() > 2 && self.numbers_rows(usable[0], usable[1]) {
            usable.remove(0);
        }
        let is_aside =
            |name: &str| is_bookkeeping(name) || ends_in(name, TIMES) || is_setting(name) || is_any(name, DIRECTIONS);
        let content: Vec<usize> = usable.iter().copied().filter(|&column| !is_aside(&self.names[column])).collect();
        // As in `start,end`.
        if content.is_empty() { usable } else { content }
    }

    /// Whether a column at the left holds the row numbers of pandas or R.
    fn numbers_rows(&self, column: usize, next: usize) -> bool {
        let (rows, name) = (self.rows(), &self.names[column]);
        if !self.has_header() {
            // They give themselves away by being in quotes alone, or the only numbers.
            let is_quoted = rows.rows().all(|row| row.is_literal(0) && !row.is_literal(1));
            return column == 0 && (is_quoted || (rows.is_text(1) && rows.is_text(2))) && counts_up(rows.column(0));
        }
        // Two unnamed columns whose numbers repeat are the pairs of a stacked matrix.
        let is_pair =
            (is_index(&self.names[next]) || is_any(&self.names[next], &["level1"])) && !rows.is_distinct(column);
        (is_index(name) && rows.is_whole(column) && !is_pair)
            || (is_any(name, COUNTERS) && counts_up(rows.column(column)) && rows.len() > 2)
    }

    /// Whether all a column's cells are dates such as 20200131, or Unix times in seconds or parts of them.
    pub fn holds_times(&self, column: usize) -> bool {
        let is_date = |number: u64| {
            (1900..2100).contains(&(number / 10_000)) && (1..=12).contains(&(number / 100 % 100)) && number % 100 <= 31
        };
        let is_time =
            |number: u64| [1, 1_000, 1_000_000, 1_000_000_000].iter().any(|unit| UNIX_TIMES.contains(&(number / unit)));
        let is_either = |cell: &str| {
            canonical_integer(cell.split('.').next().unwrap_or(cell))
                .is_some_and(|number| is_date(number) || is_time(number))
        };
        let has_users = [0, 1].into_iter().any(|end| self.body.overlap([end, column]));
        self.body.is_numeric(column) && self.body.values(column).all(is_either) && !has_users
    }

    /// The columns that a flag picks. There are none if it is not given.
    pub fn columns(&self, flag: &Option<String>) -> Result<Vec<usize>, Error> {
        let Some(wanted) = flag else { return Ok(Vec::new()) };
        // Under pandas' headings 0, 1, ..., a number counts from 1 as usual, unless the flags have a 0 too.
        let names_zero =
            [&self.options.source_column, &self.options.target_column].into_iter().flatten().any(|name| name == "0");
        let numbers: Vec<String> = (1..=self.names.len()).map(|number| number.to_string()).collect();
        let by_number = !self.has_header() || (self.names[0] == "0" && !names_zero);
        find_columns(&self.table.name, wanted, if by_number { &numbers } else { &self.names })
    }

    /// The same for a flag that takes one column.
    pub fn column(&self, flag: &Option<String>) -> Result<Option<usize>, Error> {
        match (&self.columns(flag)?[..], flag) {
            ([_, _, ..], Some(wanted)) => {
                Err(self.error(format!("{} matches several columns; name one", quoted(wanted))))
            }
            (columns, _) => Ok(columns.first().copied()),
        }
    }

    /// A column as a flag takes it, ready to paste.
    pub fn flag_value(&self, column: usize) -> String {
        let name = &self.names[column];
        let is_own = !is_unnamed(name) && self.names.iter().filter(|other| *other == name).count() == 1;
        let is_by_name = is_own || (self.names[0] != "0" && canonical_integer(name).is_some());
        if is_by_name { pasteable(name) } else { (column + 1).to_string() }
    }

    /// A column as messages name it.
    pub fn title(&self, column: usize) -> String {
        if self.names[column].is_empty() { (column + 1).to_string() } else { quoted(&self.names[column]) }
    }

    /// An error about the table as a whole, at its first line.
    pub fn error(&self, message: impl std::fmt::Display) -> Error {
        Error::new(&self.table.name, message).at(self.all.get(self.header.titles).map_or(NO_LINE, |row| row.line))
    }
}
