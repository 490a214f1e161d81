//! An amount for each user: costs, voter weights and persuasion.

use std::path::Path;

use super::directory::Directory;
use super::id_column::{Prior, Search, USUAL_ROWS, user};
use super::load::load;
use super::table::UserTable;
use crate::cell::headings::{is_any, is_index};
use crate::cell::number::{Fault, is_error_value};
use crate::error::{Error, count};
use crate::options::ReadOptions;
use crate::table::{Holds, open_users};

/// Sums of a few such amounts are still exact.
const MOST: f64 = 1e15;

/// Names that show a header, besides the amount's own.
const OTHER_NAMES: [&str; 5] = ["price", "turnout", "share", "shares", "voterweight"];

/// What the numbers of a table are.
#[derive(Clone, Copy)]
pub(crate) struct Kind<'a> {
    /// The word in messages, which also heads the column.
    pub what: &'a str,
    pub default: f64,
    pub most: f64,
}

impl<'a> Kind<'a> {
    pub fn any(what: &'a str, default: f64) -> Self {
        Self { what, default, most: MOST }
    }
}

pub(crate) fn read(
    path: &Path,
    directory: &Directory,
    Kind { what, default, most }: Kind,
    options: &ReadOptions,
) -> Result<(Vec<f64>, Vec<String>), Error> {
    let plural = format!("{what}s");
    let own_names = [what, &plural];
    let mut table =
        load(open_users(path, Holds::Other, options)?, directory, &[&own_names[..], &OTHER_NAMES].concat())?;
    let named = table.names.iter().position(|name| is_any(name, &own_names));
    let numeric: Vec<usize> = (0..table.names.len()).filter(|&column| has_numbers(&table, column)).collect();

    // Without a name the amounts are the last column, as in every table that has an index, the ids and one value.
    let mut priors = vec![Prior::Unknown; table.names.len()];
    if let Some(column) = named.or(numeric.last().copied().filter(|&column| column > 0)) {
        priors[column] = Prior::Values;
    }
    let mend = "head the column of users \"id\"";
    let search = Search {
        table: &table,
        directory,
        priors: &priors,
        has_repeats: false,
        is_list: false,
        rows: USUAL_ROWS,
        mend,
    };
    let ids = search.best()?.ok_or_else(|| table.no_match(directory.users, mend))?;
    let is_row_number =
        |column: usize| is_index(&table.names[column]) || (column < ids.column && table.counts_rows(column));
    let others: Vec<usize> =
        numeric.into_iter().filter(|&column| column != ids.column && !is_row_number(column)).collect();
    let column = match (named.filter(|&column| column != ids.column), &others[..]) {
        (Some(column), _) | (None, &[column]) => column,
        _ => {
            let message = format!("expected one column of numbers beside the ids; name the right one {what:?}");
            return Err(Error::new(&table.file, message));
        }
    };
    let mut amounts = vec![f64::NAN; directory.users.len()];
    for row in 0..table.rows() {
        let slot = &mut amounts[user(&table, row, ids.column, directory)? as usize];
        let cell = table.columns[column].text(row);
        let problem = match table.columns[column].number(row, table.style) {
            Err(Fault::Missing) => continue,
            Err(fault) => fault.describe(what, &cell),
            Ok(amount) if !(0.0..=most).contains(&amount) => {
                let most = if most == MOST { format!("{most:e}") } else { most.to_string() };
                format!("the {what} {cell} is not between 0 and {most}; correct it")
            }
            Ok(amount) if slot.is_nan() || *slot == amount => {
                *slot = amount;
                continue;
            }
            Ok(_) => format!("this user has a different {what} in an earlier row; keep one row"),
        };
        return Err(table.error(row, column, problem));
    }
    if let Some(remark) = ids.remark().filter(|_| table.has_header) {
        table.note(remark);
    }
    let missing = amounts.iter().filter(|amount| amount.is_nan()).count();
    if missing > 0 {
        amounts.iter_mut().filter(|amount| amount.is_nan()).for_each(|amount| *amount = default);
        table.note(format!("{} without a {what} got {default}", count(missing, "user")));
    }
    Ok((amounts, table.notes))
}

/// A formula that failed was meant to give a number.
fn has_numbers(table: &UserTable, column: usize) -> bool {
    let cells = &table.columns[column];
    (0..table.rows()).any(|row| match cells.number(row, table.style) {
        Ok(_) | Err(Fault::Ambiguous) => true,
        Err(Fault::Text) => is_error_value(&cells.text(row)),
        Err(Fault::Missing) => false,
    })
}
