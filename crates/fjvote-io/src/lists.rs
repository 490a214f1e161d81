//! Small files about users: lists of them, and an amount for each.

use std::path::Path;

use fjvote_graph::Users;

use crate::error::{count, quoted};
use crate::names::{is_any, same_letters, unguarded};
use crate::number::Fault;
use crate::table::Table;
use crate::{Error, ReadOptions, UserTable, find_name};

const LIST_NAMES: [&str; 5] = ["seed", "seeds", "users", "ids", "x"];

/// The users that a file lists, one a line or in a table's column of ids, each once and in order.
pub fn read_users(path: impl AsRef<Path>, users: &Users, options: &ReadOptions) -> Result<Vec<u32>, Error> {
    let path = path.as_ref();
    let mut listed = match whole_lines(path, users, options) {
        Some(listed) => listed,
        None => {
            let table = UserTable::read(Table::open(path, options, None)?, users, &LIST_NAMES)?;
            let column = table.id_column(users, None)?.unwrap_or(0);
            let find = |row: usize, column: usize| user(&table, row, column, users);
            // One line of ids, with no header, is a list too.
            let is_line = table.rows() == 1
                && !table.has_header
                && (0..table.names.len()).filter(|&column| find(0, column).is_ok()).count() > 1;
            if table.rows() == 0
                && table.has_header
                && !table.names.iter().any(|name| is_any(name, &LIST_NAMES) || is_any(name, &["id", "user"]))
            {
                return Err(unknown(&table.names[0], users, &table.file).at(1));
            }
            let cells: Vec<(usize, usize)> = if is_line {
                (0..table.names.len()).map(|column| (0, column)).collect()
            } else {
                (0..table.rows()).map(|row| (row, column)).collect()
            };
            cells.into_iter().map(|(row, column)| find(row, column)).collect::<Result<_, _>>()?
        }
    };
    let mut seen = foldhash::HashSet::default();
    listed.retain(|&user| seen.insert(user));
    Ok(listed)
}

/// The users, if each line of a plain file is an id as it stands, commas and all.
fn whole_lines(path: &Path, users: &Users, options: &ReadOptions) -> Option<Vec<u32>> {
    let source = path.is_file().then(|| crate::source::Source::open(path).ok())??;
    let (mut text, mut listed) = (crate::text::Text::new(source, options.encoding.as_deref()).ok()?, Vec::new());
    while let Some(chunk) = text.next().ok()? {
        for line in chunk.text.lines().map(str::trim).filter(|line| !line.is_empty()) {
            listed.push(users.find(unguarded(line)).or_else(|| users.find(line))?);
        }
    }
    Some(listed)
}

fn user(table: &UserTable, row: usize, column: usize, users: &Users) -> Result<u32, Error> {
    let id = table.columns[column].text(row);
    same_letters(users, &id).ok_or_else(|| table.error(row, column, unknown(&id, users, "")))
}

fn unknown(id: &str, users: &Users, file: &str) -> Error {
    let ids: Vec<_> = users.ids().take(200_000).collect();
    let near = find_name("user", id, &ids).map_or_else(
        |error| error.to_string().split(" The choices").next().unwrap_or_default().to_owned(),
        |found| format!("there is no user {}. Did you mean {}?", quoted(id), quoted(&ids[found])),
    );
    Error::new(file, format!("{near} Use the ids that the network has"))
}

/// An amount for each user, such as a cost, from a table of ids and numbers. `what` names the amount and its column.
/// Users who have none get `default`, and a note counts them.
pub fn read_amounts(
    path: impl AsRef<Path>,
    users: &Users,
    what: &str,
    default: f64,
    options: &ReadOptions,
) -> Result<(Vec<f64>, Vec<String>), Error> {
    let plural = format!("{what}s");
    let names = [what, &plural, "price", "turnout", "share", "shares", "voterweight"];
    let mut table = UserTable::read(Table::open(path.as_ref(), options, None)?, users, &names)?;
    let id_column = table.id_column(users, None)?.ok_or_else(|| table.no_match(users))?;
    let others = || {
        (0..table.names.len()).filter(|&column| column != id_column && !crate::names::is_index(&table.names[column]))
    };
    let numeric: Vec<usize> = others()
        .filter(|&column| {
            (0..table.rows())
                .any(|row| matches!(table.columns[column].number(row, table.style), Ok(_) | Err(Fault::Ambiguous)))
        })
        .collect();
    let named = others().find(|&column| is_any(&table.names[column], &names[..2]));
    let column = named.or((numeric.len() == 1).then(|| numeric[0])).ok_or_else(|| {
        Error::new(&table.file, format!("expected one column of numbers beside the ids; name the right one {what:?}"))
    })?;

    let mut amounts = vec![f64::NAN; users.len()];
    for row in 0..table.rows() {
        let (slot, cell) =
            (&mut amounts[user(&table, row, id_column, users)? as usize], table.columns[column].text(row));
        match table.columns[column].number(row, table.style) {
            Err(Fault::Missing) => {}
            Err(fault) => return Err(table.error(row, column, fault.describe(what, &cell))),
            Ok(amount) if !(0.0..=1e15).contains(&amount) => {
                return Err(table.error(row, column, format!("the {what} {cell} is not between 0 and 1e15")));
            }
            Ok(amount) if slot.is_nan() || *slot == amount => *slot = amount,
            Ok(_) => {
                return Err(table.error(
                    row,
                    column,
                    format!("this user has a different {what} in an earlier row; keep one row"),
                ));
            }
        }
    }
    let missing = amounts.iter_mut().filter(|amount| amount.is_nan()).map(|amount| *amount = default).count();
    table.notes.extend(
        (missing > 0).then(|| format!("{}: {} without a {what} got {default}", table.file, count(missing, "user"))),
    );
    Ok((amounts, table.notes))
}
