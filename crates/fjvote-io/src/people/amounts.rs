//! A number for each user or district: costs, voter weights, persuasion, stubbornness and seats.

use fjvote_graph::Users;

use super::directory::{ALL_OTHERS, Directory};
use super::id_column::{Prior, Search, likeliest, no_match, user};
use super::load::{RawTable, remove_summaries};
use super::table::UserTable;
use crate::cell::codes::is_code;
use crate::cell::columns::{is_any, is_index, key};
use crate::cell::headings::{COSTS, DISTRICTS, Headings, PERSUASION, SEATS, STUBBORNNESS, TRAITS, VOTER_WEIGHTS};
use crate::cell::number::{Fault, is_error_value};
use crate::error::{Error, count, some_of};
use crate::options::ReadOptions;
use crate::source::Location;
use crate::table::Holds;

/// Sums of a few such amounts are still exact.
const MOST: f64 = 1e15;

/// The most that a district may have.
const MOST_SEATS: f64 = 1e9;

/// What the numbers of a table measure.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Amount {
    /// What a user costs as a seed.
    Cost,
    /// How much a user's vote counts.
    VoterWeight,
    /// How far a user is moved as a seed, from 0 to 1.
    Persuasion,
    /// How firmly a user keeps to the initial opinion, from 0 to 1.
    Stubbornness,
    /// What the winner of a district gets.
    Seats,
}

impl Amount {
    /// The word in messages, the headings of its column, and its greatest value.
    fn facts(self) -> (&'static str, Headings, f64) {
        match self {
            Self::Cost => ("cost", COSTS, MOST),
            Self::VoterWeight => ("weight", VOTER_WEIGHTS, MOST),
            Self::Persuasion => ("persuasion", PERSUASION, 1.0),
            Self::Stubbornness => ("stubbornness", STUBBORNNESS, 1.0),
            Self::Seats => ("number of seats", SEATS, MOST_SEATS),
        }
    }

    /// Refuses amounts that leave out one of the `needed` users. NaN is an amount that is left out. `table` is where
    /// they come from, for the message.
    ///
    /// # Errors
    /// With some of those who are left out.
    pub fn check_covers(
        self,
        amounts: &[f64],
        needed: impl Fn(u32) -> bool,
        users: &Users,
        table: &str,
    ) -> Result<(), Error> {
        let left_out: Vec<u32> = (0..)
            .zip(amounts)
            .filter(|&(user, amount)| amount.is_nan() && needed(user))
            .map(|(user, _)| user)
            .collect();
        if left_out.is_empty() {
            return Ok(());
        }
        let (what, ..) = self.facts();
        let whom = count(left_out.len(), if self == Self::Seats { "district" } else { "user" });
        let names = some_of(left_out.iter().map(|&user| users.id(user)));
        let mend = format!("add them, or give all others a {what} under the id {ALL_OTHERS:?}");
        Err(Error::new(table, format!("there is no {what} for {whom}: {names}; {mend}")))
    }
}

/// The seats of each of these districts, and notes on what was assumed.
///
/// # Errors
/// If the table cannot be read, names a district that is not among these, leaves one out, has seats that are no whole
/// number from 0 to 10⁹, or gives a district two numbers of seats. Also if a name is twice among the `districts`.
pub fn read_seats(
    table: impl Into<Location>,
    districts: &[String],
    options: &ReadOptions,
) -> Result<(Vec<f64>, Vec<String>), Error> {
    let location = table.into();
    let names = Users::from_ids(districts).map_err(|error| Error::new(&location, error))?;
    // A district's name is no user's id, even if the districts are the settings.
    let options = ReadOptions { within: None, ..options.clone() };
    let (seats, notes) = read(&location, &Directory::of_districts(&names), Amount::Seats, &options)?;
    Amount::Seats.check_covers(&seats, |_| true, &names, &location.to_string())?;
    Ok((seats, notes))
}

/// An amount for each entry of the directory, which is NaN for one that is left out, and the notes.
pub(crate) fn read(
    location: &Location,
    directory: &Directory,
    amount: Amount,
    options: &ReadOptions,
) -> Result<(Vec<f64>, Vec<String>), Error> {
    let (what, headings, most) = amount.facts();
    let districts = options.districts.as_deref().map(key);
    let of_districts = DISTRICTS.iter().copied().chain(districts.as_deref());
    let id_headings: Vec<&str> = of_districts.filter(|_| amount == Amount::Seats).collect();
    let expected = [headings, &id_headings].concat();
    let mut table = RawTable::read(location, Holds::Other, options, &fjvote_graph::Silent)?
        .headed(directory, &expected, options)?;
    let [ids, column] = columns(&table, directory, amount, &id_headings)?;
    remove_summaries(&mut table, ids, directory);

    let mut amounts = vec![f64::NAN; directory.users.len()];
    let mut of_others = f64::NAN;
    for row in 0..table.rows() {
        let is_for_others = table.cell(row, ids) == ALL_OTHERS && directory.find(ALL_OTHERS).is_none();
        let slot =
            if is_for_others { &mut of_others } else { &mut amounts[user(&table, row, ids, directory)? as usize] };
        let cell = table.cell(row, column);
        let problem = match table.number(row, column) {
            Err(Fault::Missing) => continue,
            // 0 is a common code and a common amount, and is taken as it stands.
            number if number != Ok(0.0) && is_code(cell, table.style, options) => continue,
            Err(fault) => fault.describe(what, cell),
            Ok(number) if !(0.0..=most).contains(&number) => {
                format!("the {what} {cell} is not between 0 and {most}; correct it")
            }
            Ok(number) if amount == Amount::Seats && number.fract() != 0.0 => {
                format!("a district cannot have {cell} seats; give a whole number")
            }
            Ok(number) if slot.is_nan() || *slot == number => {
                *slot = number;
                continue;
            }
            Ok(_) => format!("this {} has a different {what} in an earlier row; keep one row", directory.noun),
        };
        return Err(table.error(row, column, problem));
    }
    amounts.iter_mut().filter(|amount| amount.is_nan()).for_each(|amount| *amount = of_others);
    Ok((amounts, table.notes))
}

/// The column of the ids, and that of the amounts.
fn columns(
    table: &UserTable,
    directory: &Directory,
    amount: Amount,
    id_headings: &[&str],
) -> Result<[usize; 2], Error> {
    let (_, headings, _) = amount.facts();
    let all = 0..table.names.len();
    let named =
        headings.iter().find_map(|heading| all.clone().find(|&column| is_any(&table.names[column], &[heading])));
    let numeric: Vec<usize> = all.clone().filter(|&column| has_numbers(table, column)).collect();
    // Without a heading the amounts are the last column, as in every table that has an index, the ids and one value.
    let values = named.or(numeric.last().copied().filter(|&column| column > 0));
    let prior = |column: usize| match is_any(&table.names[column], id_headings) {
        true => Prior::Ids,
        false if Some(column) == values => Prior::Values,
        false => Prior::Unknown,
    };
    let mend = format!("head the column of {}s \"id\"", directory.noun);
    let search = Search { table, directory, priors: &all.clone().map(prior).collect::<Vec<_>>(), mend: &mend };
    let only_others = Some(likeliest(table)).filter(|&ids| table.rows() == 1 && table.cell(0, ids) == ALL_OTHERS);
    let ids = search.best()?.map(|fit| fit.column).or(only_others).ok_or_else(|| no_match(table, directory, &mend))?;
    let is_row_number = |column: usize| is_index(&table.names[column]) || (column < ids && table.counts_rows(column));
    let is_other = |&column: &usize| column != ids && Some(column) != table.within && !is_row_number(column);
    let others: Vec<usize> =
        numeric.into_iter().filter(is_other).filter(|&column| !is_any(&table.names[column], TRAITS)).collect();
    match (named.filter(|&column| column != ids), &others[..]) {
        (Some(column), _) | (None, &[column]) => Ok([ids, column]),
        _ => {
            let message =
                format!("expected one column of numbers beside the ids; head the right one {:?}", headings[0]);
            Err(Error::new(&table.file, message))
        }
    }
}

/// A formula that failed was meant to give a number.
fn has_numbers(table: &UserTable, column: usize) -> bool {
    (0..table.rows()).any(|row| match table.number(row, column) {
        Ok(_) | Err(Fault::Ambiguous) => true,
        Err(Fault::Text) => is_error_value(table.cell(row, column)),
        Err(Fault::Missing) => false,
    })
}
