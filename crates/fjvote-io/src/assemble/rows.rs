//! Finding the user of each row in a table of opinions.

use fjvote_graph::Users;
use foldhash::{HashMap, HashSet};

use crate::cell::id::{canonical_integer, check_digits, folded, means_nobody, plain};
use crate::cell::number::{describe_error_value, is_error_value};
use crate::error::{Error, count, quoted, some_of};
use crate::network::spelling::same_user;
use crate::opinions::prior;
use crate::options::{ReadOptions, encoding};
use crate::people::directory::Directory;
use crate::people::id_column::{Fit, Prior, Search, no_match};
use crate::people::load::remove_summaries;
use crate::people::table::UserTable;

pub(crate) const MEND: &str = "name the column of ids with --id-column";

/// A note names this many of the users that only the table has.
const EXAMPLES: usize = 3;

/// The column that names these users, if any does. `chosen` is its name, if the user gave it.
pub(super) fn id_column(
    table: &UserTable,
    users: &Users,
    chosen: Option<&str>,
    options: &ReadOptions,
) -> Result<Option<Fit>, Error> {
    let priors: Vec<Prior> = (0..table.names.len()).map(|column| prior(table, column, options)).collect();
    let search = Search { table, directory: &Directory::new(users), priors: &priors, mend: MEND };
    chosen.map_or_else(|| search.best(), |name| search.chosen(name))
}

/// Gives each row its user, adding those that the network lacks, and returns the column of ids.
pub(crate) fn match_rows(
    table: &mut UserTable,
    ids: Option<Fit>,
    users: &mut Users,
    options: &ReadOptions,
) -> Result<usize, Error> {
    let directory = Directory::new(users);
    let Fit { column, is_counter, .. } = ids.ok_or_else(|| no_match(table, &directory, MEND))?;
    remove_summaries(table, column, &directory);
    let Matches { rows, added, respelling } = Matches::find(table, column, &directory, options)?;
    check_digits(added.ids())
        .and(check_start(&rows, &added, users))
        .map_err(|problem| table.column_error(column, problem))?;
    table.users = Some(rows);

    // If the two files disagree, all whole numbers are written plainly, unless the network tells 2 from 2.0. The users
    // at the start whose ids are their own numbers are plain already.
    let (numbered, ..) = users.parts();
    if respelling.is_some() && users.ids().skip(numbered).any(|id| plain(&id) != id) {
        *users = Users::from_ids(users.ids().map(|id| plain(&id).into_owned())).unwrap_or_else(|_| users.clone());
    }
    for id in added.ids() {
        let id = if respelling.is_some() { plain(&id) } else { id.clone() };
        users.push_new(&id).map_err(|error| table.column_error(column, error))?;
    }
    respelling.into_iter().for_each(|note| table.note(note));
    if options.id_column.is_none() && table.has_header && (column > 0 || is_counter) {
        table.note(format!("took column {} as the user ids (--id-column)", table.title(column)));
    }
    if !added.is_empty() {
        let (strangers, examples) = (count(added.len(), "user"), some_of(added.ids().take(EXAMPLES)));
        table.note(format!(
            "{strangers} not in the network (such as {examples}) will vote without hearing from anybody"
        ));
    }
    Ok(column)
}

struct Matches {
    /// The user of each row.
    rows: Vec<u32>,
    /// Those whom only the table has. Their numbers follow the network's.
    added: Users,
    /// A remark on an id that the table spells otherwise than the network.
    respelling: Option<String>,
}

impl Matches {
    /// `bob` is the network's `Bob`, unless the table has a row for each user and lists both.
    fn find(table: &UserTable, column: usize, directory: &Directory, options: &ReadOptions) -> Result<Self, Error> {
        let users = directory.users;
        let exact: Vec<Option<u32>> = table.ids(column).map(|id| users.find(&id)).collect();
        let mut has_row = vec![false; users.len()];
        exact.iter().flatten().for_each(|&user| has_row[user as usize] = true);
        let others: Vec<usize> = (0..exact.len()).filter(|&row| exact[row].is_none()).collect();
        let spellings = has_row.iter().filter(|&&has_row| has_row).count()
            + others.iter().map(|&row| table.id(row, column)).collect::<HashSet<_>>().len();
        let has_repeats = spellings < exact.len();

        let rows = exact.into_iter().map(Option::unwrap_or_default).collect();
        let mut matches = Self { rows, added: Users::default(), respelling: None };
        let mut added: HashMap<String, u32> = HashMap::default();
        let mut respelt: HashSet<u32> = HashSet::default();
        for row in others {
            let id = table.id(row, column);
            let fail = |problem: String| table.error(row, column, problem);
            let is_free = |&user: &u32| has_repeats || !has_row[user as usize] || plain(&users.id(user)) == plain(&id);
            matches.rows[row] = match directory.find(&id).filter(is_free) {
                Some(user) if respelt.insert(user) || has_repeats => {
                    matches.respelling.get_or_insert_with(|| same_user(&users.id(user), &id));
                    user
                }
                Some(_) => return Err(fail(two_spellings(&id))),
                None => {
                    check_stranger(table.cell(row, column), directory, options).map_err(fail)?;
                    let common = if has_repeats { folded(&id) } else { plain(&id) };
                    let position = *added.entry(common.into_owned()).or_insert(matches.added.len() as u32);
                    if position as usize == matches.added.len() {
                        matches.added.push_new(&id).map_err(|error| fail(error.to_string()))?;
                    }
                    users.len() as u32 + position
                }
            };
        }
        Ok(matches)
    }
}

fn two_spellings(id: &str) -> String {
    format!("several ids differ from {} only in their spelling; write each as the network does", quoted(id))
}

/// Whether a cell can be the id of somebody whom the network lacks.
fn check_stranger(id: &str, directory: &Directory, options: &ReadOptions) -> Result<(), String> {
    const FILL: &str = "fill it in or remove the row";
    // `--encoding` holds for every file, so one that is UTF-8 after all has its accents garbled.
    let is_garbled = options.encoding.as_deref().and_then(encoding).is_some_and(|declared| {
        let (as_bytes, garbled) = (declared.encode(id).0, declared.decode(id.as_bytes()).0);
        [String::from_utf8_lossy(&as_bytes), garbled].iter().any(|other| other != id && directory.find(other).is_some())
    });
    let is_comment = id.starts_with(['#', '%']) && !directory.users.ids().any(|known| known.starts_with(&id[..1]));
    match id {
        "" => Err(format!("the user id is missing; {FILL}")),
        _ if means_nobody(id) => {
            Err(format!("the user id is missing (found {id}, which no user of the network has); {FILL}"))
        }
        _ if is_error_value(id) => Err(format!("{}; {FILL}", describe_error_value("user id", id))),
        _ if is_garbled => Err(format!(
            "{} is in another encoding than the network's ids; save both files as UTF-8, and leave out --encoding",
            quoted(id)
        )),
        _ if is_comment => {
            Err(format!("{} is no user; if this is a comment, put a space after its first character", quoted(id)))
        }
        _ if directory.is_ambiguous(id) => Err(two_spellings(id)),
        _ => Ok(()),
    }
}

/// Refuses a table that numbers the same users from 1 where the network does so from 0, or the reverse.
fn check_start(rows: &[u32], added: &Users, users: &Users) -> Result<(), String> {
    let Some(stranger) = added.ids().next().filter(|_| added.len() == 1).and_then(|id| canonical_integer(&plain(&id)))
    else {
        return Ok(());
    };
    let count = users.len() as u64;
    let (network_from, table_from) = if stranger == 0 { (1, 0) } else { (0, 1) };
    let is_a_run = users.ids().zip(network_from..).all(|(id, number)| canonical_integer(&id) == Some(number));
    let left_out = if stranger == 0 { count - 1 } else { 0 } as u32;
    let has_all_others = || rows.iter().collect::<HashSet<_>>().len() == users.len() && !rows.contains(&left_out);
    if count > 2 && (stranger == 0 || stranger == count) && is_a_run && has_all_others() {
        let mend = "number the users alike, or add a blank row for the network's user who has none";
        return Err(format!(
            "the table counts its users from {table_from}, and the network from {network_from}; {mend}"
        ));
    }
    Ok(())
}
