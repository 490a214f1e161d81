//! Lists of users: seeds, and those who may or may not be chosen.

use fjvote_graph::Users;

use super::directory::Directory;
use super::id_column::{Prior, Search, likeliest, user};
use super::load::{RawTable, remove_summaries};
use super::table::UserTable;
use crate::cell::columns::{ends_in, is_any, is_id_name, is_index, is_unnamed};
use crate::cell::headings::{CHOICES, LISTED};
use crate::cell::id::plain;
use crate::cell::names::unguarded;
use crate::error::Error;
use crate::options::ReadOptions;
use crate::source::{Location, Source};
use crate::table::{Holds, is_partitioned};
use crate::text::Text;

const YES: &[&str] = &["1", "true", "yes"];
const NO: &[&str] = &["0", "false", "no"];

/// The users that a file lists, one a line or in a table's column of ids, each once and in order.
/// [`Dataset::read_users`](crate::Dataset::read_users) also tells what was assumed.
///
/// # Errors
/// If the file cannot be read, its column of ids cannot be told, or it names somebody who is not a user.
pub fn read_users(list: impl Into<Location>, users: &Users, options: &ReadOptions) -> Result<Vec<u32>, Error> {
    let (listed, _) = read(&list.into(), &Directory::new(users), options)?;
    Ok(listed)
}

/// The users, and the notes.
pub(crate) fn read(
    list: &Location,
    directory: &Directory,
    options: &ReadOptions,
) -> Result<(Vec<u32>, Vec<String>), Error> {
    let (mut listed, mut notes) = match whole_lines(list, directory.users, options) {
        Some(listed) => (listed, Vec::new()),
        None => {
            let mut table = RawTable::read(list, Holds::Other, options, &fjvote_graph::Silent)?
                .headed(directory, LISTED, options)?;
            (in_table(&mut table, directory, list.path().is_some_and(is_partitioned))?, table.notes)
        }
    };
    let mut seen = foldhash::HashSet::default();
    listed.retain(|&user| seen.insert(user));
    if listed.is_empty() {
        notes.push(format!("{list}: the list is empty, so it names nobody"));
    }
    Ok((listed, notes))
}

/// The users, if each line of a plain file is an id as it stands, commas and all.
fn whole_lines(list: &Location, users: &Users, options: &ReadOptions) -> Option<Vec<u32>> {
    // A pipe cannot be read a second time.
    let path = list.path().filter(|path| path.is_file())?;
    let mut text = Text::new(Source::open(path).ok()?, options.encoding.as_deref());
    let mut listed = Vec::new();
    while let Some(chunk) = text.next().ok()? {
        for line in chunk.text.lines().map(str::trim).filter(|line| !line.is_empty()) {
            listed.push(users.find(unguarded(line)).or_else(|| users.find(line))?);
        }
    }
    Some(listed)
}

fn in_table(table: &mut UserTable, directory: &Directory, has_partitions: bool) -> Result<Vec<u32>, Error> {
    let headed = table.names.iter().position(|name| is_any(name, LISTED) || is_id_name(name));
    if table.rows() == 0 {
        // One line that names nobody is a header only if it looks like one.
        return match table.names.first().filter(|first| !first.is_empty() && headed.is_none()) {
            Some(first) => Err(Error::new(&table.file, directory.unknown(first)).at(1)),
            None => Ok(Vec::new()),
        };
    }
    // One line of ids is a list too, unless it could be a row's number and one user.
    let across = || (0..table.names.len()).map(|column| user(table, 0, column, directory));
    let could_be_numbered = table.names.len() == 2 && table.counts_rows(0);
    if table.rows() == 1 && !table.has_header && !could_be_numbered && across().filter(Result::is_ok).count() > 1 {
        return across().collect();
    }
    // Beside the ids a list may have any numbers, such as degrees. A saved Series has no heading for its ids. Nor has a
    // ranking, which has users in its first column and falling numbers beside them.
    let could_be_ranking = |column: usize| {
        let numbers = (0..table.rows()).map(|row| table.number(row, column).ok());
        numbers.is_sorted_by(|a, b| a.is_some() && a >= b)
            && (0..table.rows()).all(|row| user(table, row, 0, directory).is_ok())
    };
    let prior = |(column, name): (usize, &String)| match is_any(name, LISTED) {
        true => Prior::Ids,
        false if is_unnamed(name) && table.counts_rows(0) && !could_be_ranking(column) => Prior::Unknown,
        false => Prior::MaybeValues,
    };
    let priors: Vec<Prior> = table.names.iter().enumerate().map(prior).collect();
    let mend = "keep only the column of users, or head it \"id\"";
    let best = Search { table, directory, priors: &priors, mend }.best()?;
    // If no column names anybody, the first cell of the likeliest one makes the error.
    let column = best.map(|fit| fit.column).or(headed).unwrap_or_else(|| likeliest(table));
    if best.is_none() && table.counts_rows(column) && table.names.len() > 1 {
        return Err(table.column_error(column, format!("this column could be row numbers or users; {mend}")));
    }
    if column > 0 && headed != Some(column) {
        table.note(format!("took column {} as the users", table.title(column)));
    }
    remove_summaries(table, column, directory);
    if let Some(mask) = mask_column(table, column, has_partitions) {
        let problem = "this column could say which of the users are meant; keep only their rows, and remove the column";
        return Err(table.column_error(mask, problem));
    }
    (0..table.rows()).map(|row| user(table, row, column, directory)).collect()
}

/// A column of yes and no with some no in it, which is headed as a choice of users, or is all that stands beside the `ids`.
/// In a folder of partitions, such a lone column only says which file a row is in.
fn mask_column(table: &UserTable, ids: usize, has_partitions: bool) -> Option<usize> {
    let others: Vec<usize> =
        (0..table.names.len()).filter(|&column| column != ids && !is_index(&table.names[column])).collect();
    let is_mask = |&column: &usize| {
        let cells = || table.cells(column).map(plain).filter(|cell| !cell.is_empty());
        let is_choice = (others.len() == 1 && !has_partitions) || ends_in(&table.names[column], CHOICES);
        is_choice
            && cells().all(|cell| is_any(&cell, NO) || is_any(&cell, YES))
            && cells().any(|cell| is_any(&cell, NO))
    };
    others.iter().copied().filter(|&column| column > ids || table.has_header).find(is_mask)
}
