//! Which column of a table names the users.
//!
//! Where ids are small numbers, many columns match some users by chance: ratings, ages, and above all the row numbers
//! that pandas and R put first. So a column's name counts first, and row numbers count last.

use fjvote_graph::Users;
use foldhash::HashSet;

use super::directory::Directory;
use super::table::UserTable;
use crate::cell::headings::{SURE_ID_NAMES, find_column, is_any, is_id_name, is_index};
use crate::cell::id::FloatId;
use crate::cell::number::Fault;
use crate::error::{Error, quoted, some_of};

/// Columns are compared on this many rows, unless none of those names a user.
pub(crate) const USUAL_ROWS: usize = 5000;

/// The kind of a column's values is told from this many rows.
const KIND_ROWS: usize = 100;

/// Names that mean row numbers where the values count up. R gives an unnamed first column the name X.
const COUNTER_NAMES: [&str; 6] = ["x", "x1", "rank", "no", "nr", "n"];

/// What the caller knows of a column apart from the users that it matches.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Prior {
    /// It is named as the ids of this kind of table are.
    Ids,
    Unknown,
    /// Its values could be what the table is about.
    MaybeValues,
    Values,
}

pub(crate) struct Search<'a> {
    pub table: &'a UserTable,
    pub directory: &'a Directory<'a>,
    /// For each column.
    pub priors: &'a [Prior],
    /// Whether a user may have several rows.
    pub has_repeats: bool,
    /// Whether the table holds nothing but the users, so that a column of row numbers with a header is never they.
    pub is_list: bool,
    /// The rows to compare columns on.
    pub rows: usize,
    /// How to settle a doubt.
    pub mend: &'a str,
}

/// A column that names at least one user.
#[derive(Clone, Copy)]
pub(crate) struct Fit {
    pub column: usize,
    /// The distinct users in it.
    pub users: usize,
    /// The rows that were looked at, and those of them that name nobody.
    rows: usize,
    misses: usize,
    /// Every row names a user, or every user has a row.
    pub is_full: bool,
    /// It is the table's index, and holds 0, 1, 2, ... or 1, 2, 3, ...
    pub is_counter: bool,
}

impl Search<'_> {
    /// The column that `--id-column` names.
    pub fn chosen(&self, name: &str) -> Result<Option<Fit>, Error> {
        let column = find_column(&self.table.file, name, &self.table.names)?;
        Ok(self.fit(column))
    }

    /// The column that names the users, if any does. The first of these steps that applies decides:
    ///
    /// 1. A column that is headed as ids, and names somebody.
    /// 2. If a column is surely headed as ids and names nobody, only a column of text.
    /// 3. The better of the data frame's index and the best other column that could hold ids.
    pub fn best(&self) -> Result<Option<Fit>, Error> {
        let names = &self.table.names;
        let all = || 0..names.len();
        let first = self.index_columns();
        let by_name = || self.best_of(all().filter(|&column| is_id_name(&names[column])));
        let by_prior = || self.best_of((first..names.len()).filter(|&column| self.priors[column] == Prior::Ids));
        if let Some(named) = by_name().or_else(by_prior) {
            return Ok(Some(named));
        }
        if all().any(|column| is_any(&names[column], &SURE_ID_NAMES)) {
            return Ok(self.best_of(all().filter(|&column| self.is_text(column))));
        }
        let is_free = |&column: &usize| self.priors[column] != Prior::Values;
        let leading = (first..names.len()).find(is_free);
        let could_be_ids = |&column: &usize| {
            let is_leading = Some(column) == leading;
            column == 0 || self.is_text(column) || (is_free(&column) && self.are_numbers_ids(column, is_leading))
        };
        let other = self.best_of((first..names.len()).filter(could_be_ids));
        let index = self.best_of(0..first).map(|fit| Fit { is_counter: self.table.counts_rows(fit.column), ..fit });
        match (index, other) {
            (Some(index), other)
                if self.is_list
                    && index.is_counter
                    && self.table.has_header
                    && first < names.len()
                    && !self.has_fractions(first) =>
            {
                // Even a column that matches nobody, so that the error is about what the list holds.
                Ok(other.or(Some(Fit { column: first, is_counter: false, ..index })))
            }
            (Some(index), Some(other)) => self.between(index, other).map(Some),
            (index, other) => Ok(index.or(other)),
        }
    }

    /// How many columns at the left are the index of a data frame, which holds either row numbers or the ids.
    fn index_columns(&self) -> usize {
        let table = self.table;
        if !table.has_header {
            return usize::from(table.names.len() > 1 && table.rows() > 1 && table.counts_rows(0));
        }
        let is_counter = |column: usize| is_any(&table.names[column], &COUNTER_NAMES) && table.counts_rows(column);
        let may_be_index = |column: usize| column + 1 < table.names.len() && is_counter(column);
        (0..table.names.len()).take_while(|&column| is_index(&table.names[column]) || may_be_index(column)).count()
    }

    /// Decides between the index and another column, when both name users.
    fn between(&self, index: Fit, other: Fit) -> Result<Fit, Error> {
        let user = |fit: Fit, row: usize| self.directory.find(&self.table.columns[fit.column].text(row));
        // The other column wins if the two agree, if it is text, or if it names users soundly and the index is only row
        // numbers or fits worse. The index wins if it fits fully and the other does not. Anything else is refused.
        let agree = (0..other.rows).all(|row| user(index, row) == user(other, row));
        let is_valid = |fit: Fit| fit.misses == 0 && (self.has_repeats || fit.users == fit.rows);
        let is_free = self.priors[other.column] == Prior::Unknown;
        let beats_index = (is_valid(other) || other.is_full) && (index.is_counter || !index.is_full);
        if agree || self.is_text(other.column) || (beats_index && is_free) {
            return Ok(other);
        }
        if index.is_full && !is_valid(other) && (!index.is_counter || !is_free) {
            return Ok(index);
        }
        let [first, second] = [index, other].map(|fit| match self.table.names[fit.column].as_str() {
            name if name.is_empty() || !self.table.has_header => (fit.column + 1).to_string(),
            name => quoted(name),
        });
        Err(Error::new(
            &self.table.file,
            format!("both column {first} and column {second} could be the users; {}", self.mend),
        ))
    }

    /// Whether any of the first cells is text, and no number.
    fn is_text(&self, column: usize) -> bool {
        let mut rows = 0..self.table.rows().min(KIND_ROWS);
        rows.any(|row| self.table.columns[column].number(row, self.table.style) == Err(Fault::Text))
    }

    fn has_fractions(&self, column: usize) -> bool {
        let mut rows = 0..self.table.rows().min(KIND_ROWS);
        rows.any(|row| self.table.columns[column].number(row, self.table.style).is_ok_and(|value| value.fract() != 0.0))
    }

    /// Whether a column of numbers names users too often and too evenly for chance. `is_leading` is the usual place of ids.
    fn are_numbers_ids(&self, column: usize, is_leading: bool) -> bool {
        self.fit(column).is_some_and(|fit| {
            let named = if self.has_repeats && is_leading { fit.rows - fit.misses } else { fit.users };
            2 * named > fit.rows
        })
    }

    /// The one that names the most users, or the first such.
    fn best_of(&self, columns: impl DoubleEndedIterator<Item = usize>) -> Option<Fit> {
        columns.rev().filter_map(|column| self.fit(column)).max_by_key(|fit| fit.users)
    }

    fn fit(&self, column: usize) -> Option<Fit> {
        let mut found = HashSet::default();
        let mut rows = 0;
        let mut misses = 0;
        for cell in self.table.cells(column) {
            match self.directory.find(&cell) {
                Some(user) => drop(found.insert(user)),
                None => misses += 1,
            }
            rows += 1;
            if rows >= self.rows && !found.is_empty() {
                break;
            }
        }
        let is_full = misses == 0 || found.len() == self.directory.users.len();
        (!found.is_empty()).then_some(Fit { column, users: found.len(), rows, misses, is_full, is_counter: false })
    }
}

impl UserTable {
    /// The error for a table in which no column names a user.
    pub(crate) fn no_match(&self, users: &Users, mend: &str) -> Error {
        const SHOWN: usize = 3;
        let named = self.names.iter().position(|name| is_id_name(name));
        let is_counter = self.names.len() > 1 && is_index(&self.names[0]) && self.counts_rows(0);
        let column = named.unwrap_or(usize::from(is_counter));
        let found = match self.rows() {
            0 => "it has no rows".into(),
            _ => format!("it has ids like {}", some_of(self.cells(column).take(SHOWN))),
        };
        let is_rounded = self.rows() > 0
            && self.cells(column).take(KIND_ROWS).any(|id| FloatId::parse(&id).is_some_and(|id| id.is_rounded));
        let unknown = self.cells(column).take(SHOWN).filter(|id| users.find(id).is_none());
        let lowered: Vec<String> = unknown.map(|id| id.to_lowercase()).collect();
        let differs_in_case = users.ids().any(|id| lowered.contains(&id.to_lowercase()));
        let mend = if is_rounded {
            "its ids were rounded and have lost digits, so save them as text"
        } else if differs_in_case {
            "capitals count in an id, so write them the same way in both files"
        } else {
            mend
        };
        let known = some_of(users.ids().take(SHOWN));
        Error::new(&self.file, format!("the table matches no user: {found}, and the network has {known}; {mend}"))
    }
}

impl Fit {
    /// Row numbers are ids only if the table was indexed by user, which cannot be seen.
    pub fn remark(self) -> Option<&'static str> {
        self.is_counter.then_some("took the numbers in the first column as the user ids, since no other column has any")
    }
}

/// The user whom a cell names.
pub(super) fn user(table: &UserTable, row: usize, column: usize, directory: &Directory) -> Result<u32, Error> {
    let id = table.columns[column].text(row);
    directory.find(&id).ok_or_else(|| table.error(row, column, directory.unknown(&id)))
}
