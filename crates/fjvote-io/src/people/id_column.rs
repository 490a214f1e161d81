//! Which column of a table names the users.
//!
//! Where ids are small numbers, many columns match some users by chance: ratings, ages, and above all the row numbers
//! that pandas and R put first. So a column's heading counts first, and row numbers count last.

use std::cmp::Reverse;

use super::directory::{ALL_OTHERS, Directory};
use super::table::UserTable;
use crate::cell::columns::{find_column, is_any, is_id_name, is_index};
use crate::cell::headings::{COUNTERS, IDS};
use crate::cell::id::check_digits;
use crate::cell::number::Fault;
use crate::error::{Error, some_of};

/// The kind of a column's values is told from this many rows.
const KIND_ROWS: usize = 100;

/// What the caller knows of a column apart from the users that it matches.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Prior {
    /// It is headed as the ids of this kind of table are.
    Ids,
    Unknown,
    /// Its numbers could be what the table is about.
    MaybeValues,
    Values,
}

pub(crate) struct Search<'a> {
    pub table: &'a UserTable,
    pub directory: &'a Directory<'a>,
    /// For each column.
    pub priors: &'a [Prior],
    /// How to settle a doubt.
    pub mend: &'a str,
}

/// A column that names at least one user.
#[derive(Clone, Copy)]
pub(crate) struct Fit {
    pub column: usize,
    /// The distinct users in it.
    pub users: usize,
    /// The rows that name nobody.
    misses: usize,
    /// Every row names a user, or every user has a row.
    pub is_full: bool,
    /// It could as well be row numbers: 0, 1, 2, ... or 1, 2, 3, ...
    pub is_counter: bool,
}

impl Search<'_> {
    /// The column that `--id-column` names.
    pub fn chosen(&self, name: &str) -> Result<Option<Fit>, Error> {
        let column = find_column(&self.table.file, name, &self.table.names)?;
        Ok(self.fit(column).map(|fit| Fit { is_counter: false, ..fit }))
    }

    /// The column that names the users, if any does. The first of these that the table has decides:
    ///
    /// 1. A column that is headed as the ids of this kind of table are, or else as any ids are.
    /// 2. A column of text, or one of numbers that are mostly ids.
    /// 3. Row numbers, if nothing else could be meant.
    pub fn best(&self) -> Result<Option<Fit>, Error> {
        let names = &self.table.names;
        let is_expected = |column: usize| self.priors[column] == Prior::Ids && !self.is_counter(column);
        for headed in [self.fits(is_expected), self.fits(|column| is_id_name(&names[column]))] {
            if let Some(best) = self.only(headed)? {
                return Ok(Some(best));
            }
        }
        // If the column that is surely meant for the ids names nobody, other numbers do so by chance.
        if names.iter().any(|name| is_any(name, IDS) && is_id_name(name)) {
            return self.only(self.fits(|column| self.is_text(column)));
        }
        let leading = (0..names.len()).find(|&column| !self.is_index(column) && self.priors[column] != Prior::Values);
        let mut fits = self.fits(|column| self.priors[column] != Prior::Values);
        fits.retain(|fit| {
            // A long table names each user several times, most often in its leading column.
            let named = if Some(fit.column) == leading { self.table.rows() - fit.misses } else { fit.users };
            fit.column == 0 || self.is_text(fit.column) || 2 * named > self.table.rows()
        });
        let is_sound =
            |fit: &Fit| fit.is_full && !self.is_index(fit.column) && self.priors[fit.column] == Prior::Unknown;
        if fits.iter().any(is_sound) {
            fits.retain(|fit| !self.is_index(fit.column) || (fit.is_full && !fit.is_counter));
        }
        Ok(self.only(fits)?.filter(|fit| !fit.is_counter || self.are_row_numbers_ids(*fit)))
    }

    /// The one that names the most users, unless another could as well be the ids and names other users.
    fn only(&self, fits: Vec<Fit>) -> Result<Option<Fit>, Error> {
        let Some(&best) = fits.iter().min_by_key(|fit| (Reverse(fit.users), fit.is_counter)) else { return Ok(None) };
        let users = |fit: &Fit| self.table.ids(fit.column).map(|id| self.directory.find(&id));
        let is_rival = |other: &&Fit| {
            let are_numbers = !self.is_text(best.column) && !self.is_text(other.column);
            let is_near = other.users == best.users || (are_numbers && 2 * other.users >= best.users);
            other.column != best.column && is_near && users(other).ne(users(&best))
        };
        let Some(rival) = fits.iter().find(is_rival) else { return Ok(Some(best)) };
        let [first, second] =
            [best.column.min(rival.column), best.column.max(rival.column)].map(|column| self.table.title(column));
        let doubt = format!("both column {first} and column {second} could be the {}s", self.directory.noun);
        Err(Error::new(&self.table.file, format!("{doubt}; {}", self.mend)))
    }

    /// They are if they are just the users, or if no other column could have been meant for ids.
    fn are_row_numbers_ids(&self, fit: Fit) -> bool {
        let could_be_ids = |column: usize| {
            let has_fractions = self.numbers(column).flatten().any(|value| value.fract() != 0.0);
            column != fit.column && self.priors[column] != Prior::Values && !has_fractions
        };
        let is_exact = fit.misses == 0 && fit.users == self.directory.users.len();
        is_exact || ((fit.misses == 0 || !self.table.has_header) && !(0..self.priors.len()).any(could_be_ids))
    }

    /// Whether a column is where a data frame keeps its row numbers, or else its ids.
    fn is_index(&self, column: usize) -> bool {
        (self.table.has_header && is_index(&self.table.names[column])) || self.is_counter(column)
    }

    fn is_counter(&self, column: usize) -> bool {
        let name = &self.table.names[column];
        let is_in_place = if self.table.has_header { is_index(name) || is_any(name, COUNTERS) } else { column == 0 };
        is_in_place && column + 1 < self.table.names.len() && self.table.counts_rows(column)
    }

    /// Whether any of the first cells is text, and no number.
    fn is_text(&self, column: usize) -> bool {
        self.numbers(column).any(|number| number == Err(Fault::Text))
    }

    fn numbers(&self, column: usize) -> impl Iterator<Item = Result<f64, Fault>> {
        (0..self.table.rows().min(KIND_ROWS)).map(move |row| self.table.number(row, column))
    }

    fn fits(&self, is_wanted: impl Fn(usize) -> bool) -> Vec<Fit> {
        let columns = (0..self.priors.len()).filter(|&column| Some(column) != self.table.within && is_wanted(column));
        columns.filter_map(|column| self.fit(column)).collect()
    }

    fn fit(&self, column: usize) -> Option<Fit> {
        let mut is_named = vec![false; self.directory.users.len()];
        let mut misses = 0;
        for id in self.table.ids(column) {
            match self.directory.find(&id) {
                Some(user) => is_named[user as usize] = true,
                None => misses += usize::from(id != ALL_OTHERS),
            }
        }
        let users = is_named.iter().filter(|&&is_named| is_named).count();
        let is_full = misses == 0 || users == is_named.len();
        (users > 0).then(|| Fit { column, users, misses, is_full, is_counter: self.is_counter(column) })
    }
}

/// The column that was most likely meant for the ids, in a table where none names a user.
pub(super) fn likeliest(table: &UserTable) -> usize {
    let is_counter = table.names.len() > 1 && is_index(&table.names[0]) && table.counts_rows(0);
    table.names.iter().position(|name| is_id_name(name)).unwrap_or(usize::from(is_counter))
}

/// The error for such a table.
pub(crate) fn no_match(table: &UserTable, directory: &Directory, mend: &str) -> Error {
    const SHOWN: usize = 3;
    let column = likeliest(table);
    if let Err(problem) = check_digits(table.cells(column)) {
        return table.column_error(column, problem);
    }
    let found = match table.rows() {
        0 => "it has no rows".into(),
        _ => format!("its column {} has {}", table.title(column), some_of(table.ids(column).take(SHOWN))),
    };
    let (noun, known) = (directory.noun, some_of(directory.users.ids().take(SHOWN)));
    Error::new(&table.file, format!("the table matches no {noun}: {found}, and the {noun}s are {known}; {mend}"))
}

/// The user whom a cell names.
pub(super) fn user(table: &UserTable, row: usize, column: usize, directory: &Directory) -> Result<u32, Error> {
    let id = table.id(row, column);
    directory.find(&id).ok_or_else(|| table.error(row, column, directory.unknown(&id)))
}
