//! The seats of each district: a table of names and whole numbers.

use std::path::Path;

use fjvote_graph::Users;

use super::directory::Directory;
use super::load::load;
use super::table::UserTable;
use crate::cell::headings::{are_made_up, is_any, is_id_name, is_index, key};
use crate::cell::names::find_name;
use crate::cell::number::{Fault, Style};
use crate::error::{Error, count, quoted, some_of};
use crate::options::ReadOptions;
use crate::table::{Holds, open_users};

const SEAT_NAMES: [&str; 6] = ["seats", "seat", "electors", "electoralvotes", "delegates", "mandates"];
const DISTRICT_NAMES: [&str; 6] = ["district", "state", "constituency", "ward", "region", "county"];

/// The most that a district may have.
const MOST_SEATS: f64 = 1e9;

/// The seats of each of these districts, and notes on what was assumed. One that the table leaves out has one seat.
///
/// # Errors
/// If the file cannot be read as such a table, names a district that is not among these, has seats that are no whole
/// number from 0 to 10⁹, or gives a district two numbers of seats. Also if a name is twice among the `districts`.
pub fn read_seats(
    path: impl AsRef<Path>,
    districts: &[String],
    options: &ReadOptions,
) -> Result<(Vec<f64>, Vec<String>), Error> {
    let path = path.as_ref();
    // Districts are matched as users are, so that `7.0` finds the district `7`.
    let names = Users::from_ids(districts).map_err(|error| Error::new(path.display(), error))?;
    let directory = Directory::new(&names);
    let own_name = options.districts.as_deref().map(key);
    let district_names: Vec<&str> = own_name.as_deref().into_iter().chain(DISTRICT_NAMES).collect();
    let expected = [&SEAT_NAMES[..], &district_names].concat();
    let mut table = load(open_users(path, Holds::Other, options)?, &directory, &expected)?;
    let [name_column, seat_column] = columns(&table, &directory, &district_names)?;
    // A first row about no known district has been taken for a header, but no header has a number above the seats.
    let first = &table.names[name_column];
    let is_heading =
        is_index(first) || is_id_name(first) || is_any(first, &district_names) || are_made_up(&table.names);
    if table.has_header && !is_heading && Style::is_number(&table.names[seat_column]) {
        let line = table.lines.first().map_or(1, |second| second.saturating_sub(1));
        return Err(Error::new(&table.file, unknown(first, districts)).at(line));
    }
    let mut seats = vec![None; districts.len()];
    for row in 0..table.rows() {
        let name = table.columns[name_column].text(row);
        let district = directory.find(&name).ok_or_else(|| table.error(row, name_column, unknown(&name, districts)))?;
        let cell = table.columns[seat_column].text(row);
        let slot = &mut seats[district as usize];
        let problem = match table.columns[seat_column].number(row, table.style) {
            Err(Fault::Missing) => continue,
            Err(fault) => fault.describe("number of seats", &cell),
            Ok(number) if number.fract() != 0.0 || !(0.0..=MOST_SEATS).contains(&number) => {
                format!("{cell} is no number of seats; give a whole number from 0 to {MOST_SEATS:e}")
            }
            Ok(number) if *slot.get_or_insert(number) == number => continue,
            Ok(_) => format!("{} has another number of seats in an earlier row; keep one row", quoted(&name)),
        };
        return Err(table.error(row, seat_column, problem));
    }
    let missing: Vec<&String> =
        districts.iter().zip(&seats).filter(|(_, seats)| seats.is_none()).map(|(name, _)| name).collect();
    if !missing.is_empty() {
        table.note(format!("{} without a number got one seat: {}", count(missing.len(), "district"), some_of(missing)));
    }
    Ok((seats.into_iter().map(|seats| seats.unwrap_or(1.0)).collect(), table.notes))
}

fn unknown(name: &str, districts: &[String]) -> String {
    let problem = match find_name("district", name, districts) {
        Ok(alike) => format!("there is no district {}. Did you mean {}?", quoted(name), quoted(&districts[alike])),
        Err(error) => format!("{error}."),
    };
    format!("{problem} Correct it, or remove the row")
}

/// The columns of the names and of the seats. Without a telling heading the seats are the last, as in every table that has
/// an index, names and one value.
fn columns(table: &UserTable, directory: &Directory, district_names: &[&str]) -> Result<[usize; 2], Error> {
    let all = 0..table.names.len();
    let named = |names: &[&str]| all.clone().find(|&column| is_any(&table.names[column], names));
    let has_numbers =
        |&column: &usize| (0..table.rows()).any(|row| table.columns[column].number(row, table.style).is_ok());
    let seats = named(&SEAT_NAMES).or_else(|| all.clone().rfind(has_numbers));
    let others: Vec<usize> = all.clone().filter(|&column| Some(column) != seats).collect();
    let is_row_number = |column: usize| {
        others.len() > 1 && column == 0 && table.counts_rows(0) && (is_index(&table.names[0]) || !table.has_header)
    };
    let matches = |&column: &usize| table.cells(column).filter(|name| directory.find(name).is_some()).count();
    // The names are under a telling heading, or else in the one column that has the most districts.
    let by_name = district_names.iter().find_map(|name| named(&[name]).filter(|column| matches(column) > 0));
    let unnamed = || others.iter().copied().filter(|&column| !is_row_number(column));
    let names = by_name.or_else(|| unnamed().rev().max_by_key(matches));
    if let Some(best) = names.filter(|best| by_name.is_none() && matches(best) > 0) {
        let fits_as_well =
            |other: &usize| matches(other) == matches(&best) && table.cells(*other).ne(table.cells(best));
        if let Some(other) = unnamed().find(fits_as_well) {
            let [first, second] = [best, other].map(|column| quoted(&table.names[column]));
            let message = format!("both {first} and {second} could be the districts; head the right one \"district\"");
            return Err(Error::new(&table.file, message));
        }
    }
    let are_more_numbers = named(&SEAT_NAMES).is_none()
        && others.iter().any(|column| Some(*column) != names && !is_row_number(*column) && has_numbers(column));
    match names.zip(seats) {
        Some((names, seats)) if !are_more_numbers => Ok([names, seats]),
        _ => Err(Error::new(
            &table.file,
            "expected a column of districts and one of numbers; head them \"district\" and \"seats\"",
        )),
    }
}
