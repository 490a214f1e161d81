//! Lists of users: seeds, and those who may or may not be chosen.

use std::path::Path;

use fjvote_graph::Users;

use super::directory::Directory;
use super::id_column::{Prior, Search, USUAL_ROWS, user};
use super::load::{DOUBTFUL_ZERO, load};
use super::table::UserTable;
use crate::cell::headings::{is_any, is_id_name};
use crate::cell::id::is_whole;
use crate::cell::names::unguarded;
use crate::error::{Error, quoted};
use crate::options::ReadOptions;
use crate::source::Source;
use crate::table::{Holds, open_users};
use crate::text::Text;

/// Names for a list's column, besides those of any column of ids. R calls a saved vector x.
const LIST_NAMES: [&str; 5] = ["seed", "seeds", "users", "ids", "x"];

/// The users that a file lists, one a line or in a table's column of ids, each once and in order.
/// [`Dataset::read_users`](crate::Dataset::read_users) also tells what was assumed.
///
/// # Errors
/// If the file cannot be read, its column of ids cannot be told, or it names somebody who is not a user.
pub fn read_users(path: impl AsRef<Path>, users: &Users, options: &ReadOptions) -> Result<Vec<u32>, Error> {
    let (listed, _) = read(path.as_ref(), &Directory::new(users), options)?;
    Ok(listed)
}

/// The users, and the notes.
pub(crate) fn read(
    path: &Path,
    directory: &Directory,
    options: &ReadOptions,
) -> Result<(Vec<u32>, Vec<String>), Error> {
    let mut notes = Vec::new();
    let mut listed = match whole_lines(path, directory, options) {
        Some(listed) => {
            if listed.len() > 1 && directory.users.id(listed[0]) == "0" && !listed[1..].contains(&listed[0]) {
                notes.push(format!("{}: {DOUBTFUL_ZERO}", path.display()));
            }
            listed
        }
        None => {
            let mut table = load(open_users(path, Holds::Other, options)?, directory, &LIST_NAMES)?;
            let listed = in_table(&mut table, directory)?;
            notes = table.notes;
            listed
        }
    };
    let mut seen = foldhash::HashSet::default();
    listed.retain(|&user| seen.insert(user));
    if listed.is_empty() {
        notes.push(format!("{}: the list is empty, so it names nobody", path.display()));
    }
    Ok((listed, notes))
}

/// The users, if each line of a plain file is an id as it stands, commas and all.
fn whole_lines(path: &Path, directory: &Directory, options: &ReadOptions) -> Option<Vec<u32>> {
    // A pipe cannot be read a second time.
    if !path.is_file() {
        return None;
    }
    let mut text = Text::new(Source::open(path).ok()?, options.encoding.as_deref()).ok()?;
    let mut listed = Vec::new();
    while let Some(chunk) = text.next().ok()? {
        for line in chunk.text.lines().map(str::trim).filter(|line| !line.is_empty()) {
            listed.push(directory.as_written(unguarded(line)).or_else(|| directory.as_written(line))?);
        }
    }
    Some(listed)
}

fn in_table(table: &mut UserTable, directory: &Directory) -> Result<Vec<u32>, Error> {
    let is_list_name = |name: &String| is_any(name, &LIST_NAMES);
    if table.rows() == 0 {
        // One line that names nobody is a header only if it looks like one.
        return match table.names.first() {
            Some(first)
                if !first.is_empty() && !table.names.iter().any(|name| is_list_name(name) || is_id_name(name)) =>
            {
                Err(Error::new(&table.file, directory.unknown(first)).at(1))
            }
            _ => Ok(Vec::new()),
        };
    }
    // One line of ids, with no header, is a list too.
    let across = || (0..table.names.len()).map(|column| user(table, 0, column, directory));
    if table.rows() == 1 && !table.has_header && across().filter(Result::is_ok).count() > 1 {
        let listed: Vec<u32> = across().collect::<Result<_, _>>()?;
        if listed.len() == 2 && is_whole(&table.columns[0].text(0)) {
            table.note("read the only line as two users; if the first number is a row's, remove it");
        }
        return Ok(listed);
    }
    let prior = |name| if is_list_name(name) { Prior::Ids } else { Prior::Unknown };
    let priors: Vec<Prior> = table.names.iter().map(prior).collect();
    let mend = "keep only the column of users, or head it \"id\"";
    let search = Search { table, directory, priors: &priors, has_repeats: true, is_list: true, rows: USUAL_ROWS, mend };
    // If no column names anybody, the first cell of the likeliest one makes the error.
    let likeliest = table.names.iter().position(|name| is_list_name(name) || is_id_name(name));
    let column = match search.best()? {
        Some(fit) => fit.column,
        None => likeliest.or(table.names.iter().position(|name| !name.is_empty())).unwrap_or(0),
    };
    if let Some(other) = competing_column(table, column, directory) {
        let message = format!("both column {} and column {} could be the users; {mend}", column + 1, other + 1);
        return Err(Error::new(&table.file, message));
    }
    if column > 0 && likeliest != Some(column) {
        table.note(format!("took column {} as the users", quoted(&table.names[column])));
    }
    (0..table.rows()).map(|row| user(table, row, column, directory)).collect()
}

/// Without a header, the index of a filtered data frame is just like a column of numeric ids, and the ids beside it are
/// just like values. This is a later column that names other users as well as this one does.
fn competing_column(table: &UserTable, column: usize, directory: &Directory) -> Option<usize> {
    if table.has_header || !table.cells(column).all(|cell| is_whole(&cell)) {
        return None;
    }
    let users = |column: usize| table.cells(column).map(|id| directory.find(&id)).collect::<Option<Vec<u32>>>();
    let names_others = |&other: &usize| {
        let all_differ = |listed: &Vec<u32>| listed.iter().collect::<foldhash::HashSet<_>>().len() == listed.len();
        users(other).filter(all_differ).is_some_and(|listed| Some(listed) != users(column))
    };
    (column + 1..table.names.len()).find(names_others)
}
