//! Whose each row of a table of waves is.

use fjvote_graph::Users;

use super::layout::heading;
use super::time_columns;
use crate::assemble::{ID_MEND, match_rows};
use crate::cell::columns::is_any;
use crate::cell::headings::{CANDIDATE, OPINION};
use crate::dataset::Dataset;
use crate::error::{Error, quoted};
use crate::opinions::prior;
use crate::options::ReadOptions;
use crate::people::directory::Directory;
use crate::people::id_column::{Fit as IdColumn, Prior, Search};
use crate::people::table::UserTable;

/// The users, with any that only the table has, and the column of their ids. The table's rows are given their users.
pub(super) fn match_users(
    table: &mut UserTable,
    dataset: &Dataset,
    options: &ReadOptions,
) -> Result<(Users, usize), Error> {
    let mut users = dataset.users().clone();
    let ids = id_column(table, &users, options)?;
    if !ids.is_some_and(|ids| ids.is_full) {
        // The table may know the users of a graph file by another name.
        for (title, mut names) in other_names(dataset) {
            let is_better = |other: &IdColumn| ids.is_none_or(|ids| other.is_full && other.users > ids.users);
            let Some(other) = id_column(table, &names, options).ok().flatten().filter(is_better) else { continue };
            table.note(format!("its ids match {title}"));
            let column = match_rows(table, Some(other), &mut names, options)?;
            for id in names.ids().skip(dataset.users().len()) {
                users.push_new(&id).map_err(|error| Error::new(&table.file, error))?;
            }
            return Ok((users, column));
        }
    }
    let column = match_rows(table, ids, &mut users, options)?;
    Ok((users, column))
}

/// The file's own ids, and each attribute in which every user has a label of its own.
fn other_names(dataset: &Dataset) -> impl Iterator<Item = (String, Users)> {
    let by_attribute = dataset.attributes().into_iter().filter_map(|attribute| {
        let labels = (0..dataset.users().len() as u32).map(|user| attribute.label(user));
        Some((format!("the node attribute {}", quoted(attribute.name())), Users::from_ids(labels).ok()?))
    });
    dataset.file_ids.iter().map(|ids| ("the network file's own".to_owned(), ids.clone())).chain(by_attribute)
}

fn id_column(table: &UserTable, users: &Users, options: &ReadOptions) -> Result<Option<IdColumn>, Error> {
    // Waves are often numbered as users are.
    let has_role = |column: usize| {
        let name = &table.names[column];
        let is_named = [&time_columns::names()[..], CANDIDATE, OPINION].iter().any(|names| is_any(name, names));
        table.has_header && (is_named || (column > 0 && heading(name).is_some()))
    };
    let prior = |column| if has_role(column) { Prior::Values } else { prior(table, column, options) };
    let search = Search {
        table,
        directory: &Directory::new(users),
        priors: &(0..table.names.len()).map(prior).collect::<Vec<_>>(),
        mend: ID_MEND,
    };
    if let Some(name) = &options.id_column {
        return search.chosen(name);
    }
    search.best()
}
