//! Finding the user of each row in a table of opinions.

use fjvote_graph::Users;

use crate::cell::id::{means_nobody, plain};
use crate::cell::number::{describe_error_value, is_error_value};
use crate::error::{Error, count, quoted, some_of};
use crate::network::spelling::{lost_digits, same_user};
use crate::opinions::{Scale, may_be_long, prior};
use crate::options::ReadOptions;
use crate::people::directory::Directory;
use crate::people::id_column::{Fit, Prior, Search, USUAL_ROWS};
use crate::people::table::UserTable;

pub(crate) const MEND: &str = "name the column of ids with --id-column";

/// A note names this many of the users that only the table has.
const EXAMPLES: usize = 3;

/// How much of a table is looked at.
#[derive(Clone, Copy)]
pub(super) enum Extent {
    Sample,
    /// To tell a full match from one that is nearly full.
    Whole,
}

/// The column that names these users, if any does. `chosen` is its name, if the user gave it.
pub(super) fn id_column(
    table: &UserTable,
    users: &Users,
    chosen: Option<&str>,
    extent: Extent,
    options: &ReadOptions,
) -> Result<Option<Fit>, Error> {
    let scale = Scale::new(options);
    let priors: Vec<Prior> = (0..table.names.len()).map(|column| prior(table, column, &scale, options)).collect();
    let rows = match extent {
        Extent::Sample => USUAL_ROWS,
        Extent::Whole => table.rows(),
    };
    let directory = Directory::new(users);
    let search = Search {
        table,
        directory: &directory,
        priors: &priors,
        has_repeats: may_be_long(table),
        is_list: false,
        rows,
        mend: MEND,
    };
    chosen.map_or_else(|| search.best(), |name| search.chosen(name))
}

/// Gives each row its user, adding those that the network lacks, and returns the column of ids.
pub(crate) fn match_rows(
    table: &mut UserTable,
    ids: Option<Fit>,
    users: &mut Users,
    options: &ReadOptions,
) -> Result<usize, Error> {
    let ids = ids.ok_or_else(|| table.no_match(users, MEND))?;
    let column = ids.column;
    let known = users.len();
    let directory = Directory::new(users);
    let mut found = Vec::with_capacity(table.rows());
    let mut respelling = None;
    for id in table.cells(column) {
        found.push(directory.as_written(&id).or_else(|| {
            let user = directory.find(&id)?;
            respelling.get_or_insert_with(|| same_user(&users.id(user), &id));
            Some(user)
        }));
    }
    // If the two files disagree, all whole numbers are written plainly, unless the network tells 2 from 2.0. The users
    // at the start whose ids are their own numbers are plain already.
    let (numbered, ..) = users.parts();
    if respelling.is_some() && users.ids().skip(numbered).any(|id| plain(&id) != id) {
        *users = Users::from_ids(users.ids().map(|id| plain(&id).into_owned())).unwrap_or_else(|_| users.clone());
    }
    // Those whom only the table has, by their ids in plain digits.
    let mut added = foldhash::HashMap::default();
    let mut rows = Vec::with_capacity(found.len());
    for (row, (user, id)) in found.into_iter().zip(table.cells(column)).enumerate() {
        rows.push(match user.or_else(|| added.get(&*plain(&id)).copied()) {
            Some(user) => user,
            None => {
                check_id(&id)
                    .map_err(|problem| table.error(row, column, problem + "; fill it in or remove the row"))?;
                // An earlier row may have added this user with its accents encoded in the other way.
                let user = Directory::new(users)
                    .as_written(&id)
                    .map_or_else(|| users.intern(&if respelling.is_some() { plain(&id) } else { id.clone() }), Ok);
                let user = user.map_err(|error| table.error(row, column, error))?;
                *added.entry(plain(&id).into_owned()).or_insert(user)
            }
        });
    }
    table.users = Some(rows);

    let mut notes: Vec<String> = respelling.into_iter().chain(lost_digits(users.ids().skip(known))).collect();
    if options.id_column.is_none() {
        notes.extend(ids.remark().filter(|_| table.has_header).map(String::from));
        notes.extend(
            (column > 0).then(|| format!("took column {} as the user ids (--id-column)", quoted(&table.names[column]))),
        );
    }
    if users.len() > known {
        let added = count(users.len() - known, "user");
        let examples = some_of(users.ids().skip(known).take(EXAMPLES));
        notes.push(format!("{added} not in the network (such as {examples}) will vote without hearing from anybody"));
    }
    notes.into_iter().for_each(|note| table.note(note));
    Ok(column)
}

/// Whether a cell can be the id of a new user.
fn check_id(id: &str) -> Result<(), String> {
    match id {
        "" => Err("the user id is missing".into()),
        _ if means_nobody(id) => Err(format!("the user id is missing (found {id}, which no user of the network has)")),
        _ if is_error_value(id) => Err(describe_error_value("user id", id)),
        _ => Ok(()),
    }
}
