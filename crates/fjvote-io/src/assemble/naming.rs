//! What names the users of a graph file: its ids, or a node attribute. A table of opinions may go by either.

use std::borrow::Cow;

use fjvote_graph::Users;

use super::rows::id_column;
use crate::cell::columns::{find_column, is_any};
use crate::cell::id::check_digits;
use crate::cell::names::find_name;
use crate::error::{Error, quoted};
use crate::network::{Names, Network};
use crate::options::ReadOptions;
use crate::people::directory::Directory;
use crate::people::id_column::Fit;
use crate::people::table::UserTable;

/// One way to name the users.
#[derive(Clone, Copy, PartialEq)]
enum By {
    Ids,
    /// A column of the node attributes.
    Attribute(usize),
}

#[derive(Default)]
pub(super) struct Naming {
    /// The table's column of ids, if there is a table and it names anybody.
    pub ids: Option<Fit>,
    /// The ids that the file made up, if they cannot be taken for the names that replace them.
    pub file_ids: Option<Users>,
}

struct Choice<'a> {
    network: &'a Network,
    nodes: &'a UserTable,
    table: Option<&'a UserTable>,
    options: &'a ReadOptions,
}

/// Renames the users if need be. If they `are_named`, they stay as they are.
pub(super) fn name_users(
    network: &mut Network,
    table: Option<&UserTable>,
    are_named: bool,
    options: &ReadOptions,
) -> Result<Naming, Error> {
    let Some(nodes) = network.nodes.as_ref().filter(|_| !are_named) else {
        let find = |table| id_column(table, &network.users, options.id_column.as_deref(), options);
        return Ok(Naming { ids: table.map(find).transpose()?.flatten(), file_ids: None });
    };
    let choice = Choice { network, nodes, table, options };
    let (by, ids) = choice.make()?;
    let renamed = choice.users(by).filter(|_| by != By::Ids).map(Cow::into_owned);
    let remark = choice.remark(by).map(|remark| format!("{}: {remark}", nodes.file));
    network.notes.extend(remark);
    let (By::Attribute(column), Some(renamed), Some(nodes)) = (by, renamed, &mut network.nodes) else {
        return Ok(Naming { ids, file_ids: None });
    };
    check_digits(renamed.ids()).map_err(|problem| nodes.column_error(column, problem + ", or say --id-column id"))?;
    nodes.side_columns.push(nodes.names[column].clone());
    let own = std::mem::replace(&mut network.users, renamed);
    let are_apart = || own.ids().all(|id| network.users.find(&id).is_none());
    let is_kept = matches!(network.names, Names::Beside(_)) && are_apart();
    Ok(Naming { ids, file_ids: is_kept.then_some(own) })
}

/// The node attribute that names the users by the file's custom, and those names, if each user has its own.
pub(super) fn usual_names(network: &Network) -> Option<(usize, Users)> {
    let name = network.names.attribute()?;
    let column = network.nodes.as_ref()?.names.iter().position(|known| known == name)?;
    Some((column, users_by(network, column)?))
}

/// The users renamed after a node attribute, if each has a value of its own.
fn users_by(network: &Network, column: usize) -> Option<Users> {
    let nodes = network.nodes.as_ref()?;
    let mut ids = vec![""; network.users.len()];
    for (&user, id) in nodes.users.as_ref()?.iter().zip(nodes.cells(column)) {
        ids[user as usize] = id;
    }
    ids.iter().all(|id| !id.is_empty()).then(|| Users::from_ids(&ids).ok())?
}

impl<'a> Choice<'a> {
    /// The way to name the users, and the table's column of ids under it. `--id-column` may name either.
    fn make(&self) -> Result<(By, Option<Fit>), Error> {
        let flag = self.options.id_column.as_deref();
        let column = flag.filter(|flag| self.table.is_some_and(|table| find_column("", flag, &table.names).is_ok()));
        // The flag is about the nodes if the table has no such column.
        if let Some(flag) = flag.filter(|_| column.is_none()) {
            let by = self.asked(flag)?;
            let users = self.users(by).ok_or_else(|| {
                let message =
                    format!("{} is missing or repeated for some nodes, so it cannot name them", self.title(by));
                Error::new(&self.nodes.file, message + "; give --id-column another")
            })?;
            let ids = self.table.map(|table| id_column(table, &users, None, self.options)).transpose()?;
            return Ok((by, ids.flatten()));
        }
        let customary = self.customary();
        let Some(table) = self.table else { return Ok((customary, None)) };
        // A column that the flag names goes with the attribute of its name. GML and Pajek call their labels ids in tables.
        let is_label = |flag: &str| is_any(flag, &["id"]) && matches!(self.network.names, Names::Labels);
        let namesake = column.filter(|flag| !is_label(flag)).and_then(|flag| self.asked(flag).ok());
        self.best_for(table, column, namesake.unwrap_or(customary))
    }

    /// The `preferred` way, unless another matches the table fully and that does not, or matches only its row numbers.
    fn best_for(&self, table: &UserTable, column: Option<&str>, preferred: By) -> Result<(By, Option<Fit>), Error> {
        let fit_of = |users: &Users| id_column(table, users, column, self.options);
        let first = self.users(preferred).map_or(Ok(None), |users| fit_of(&users));
        let usual = first.as_ref().ok().copied().flatten();
        if usual.is_some_and(|fit| fit.is_full && !fit.is_counter) {
            return Ok((preferred, usual));
        }
        let rank = |fit: Fit| (!fit.is_counter, fit.users);
        let ways = [By::Ids].into_iter().chain((0..self.nodes.names.len()).map(By::Attribute));
        let mut others: Vec<(By, Cow<Users>, Fit)> = Vec::new();
        for (by, users) in ways.filter(|&by| by != preferred).filter_map(|by| Some((by, self.users(by)?))) {
            let is_better = |&fit: &Fit| match usual {
                Some(usual) => rank(fit) > rank(usual) && (fit.is_full || usual.is_counter),
                None => first.is_ok() || !fit.is_counter,
            };
            others.extend(fit_of(&users).ok().flatten().filter(is_better).map(|fit| (by, users, fit)));
        }
        let Some((by, users, fit)) = others.iter().rev().max_by_key(|(.., fit)| rank(*fit)) else {
            return Ok((preferred, first?));
        };
        let named = |users: &Users, fit: &Fit| {
            let directory = Directory::new(users);
            table.ids(fit.column).map(|id| directory.find(&id)).collect::<Vec<_>>()
        };
        match others
            .iter()
            .find(|(_, theirs, other)| rank(*other) == rank(*fit) && named(theirs, other) != named(users, fit))
        {
            Some((rival, ..)) => {
                let doubt = format!("its ids match both {} and {}", self.title(*by), self.title(*rival));
                Err(Error::new(&table.file, doubt + "; name the right one with --id-column"))
            }
            None => Ok((*by, Some(*fit))),
        }
    }

    /// What `--id-column` names.
    fn asked(&self, flag: &str) -> Result<By, Error> {
        match (find_name("node attribute", flag, &self.nodes.names), self.table) {
            _ if is_any(flag, &["id"]) => Ok(By::Ids),
            (Ok(column), _) => Ok(By::Attribute(column)),
            (_, Some(table)) => find_column(&table.file, flag, &table.names).map(|_| By::Ids),
            (Err(error), None) => Err(Error::new(&self.nodes.file, error)),
        }
    }

    /// Where the format or the program that wrote the file keeps the names.
    fn customary(&self) -> By {
        usual_names(self.network).map_or(By::Ids, |(column, _)| By::Attribute(column))
    }

    /// The users as named one way, unless some would lack a name of their own.
    fn users(&self, by: By) -> Option<Cow<'a, Users>> {
        match by {
            By::Ids => Some(Cow::Borrowed(&self.network.users)),
            By::Attribute(column) => users_by(self.network, column).map(Cow::Owned),
        }
    }

    fn title(&self, by: By) -> String {
        match by {
            By::Ids => "the file's ids".into(),
            By::Attribute(column) => format!("the node attribute {}", quoted(&self.nodes.names[column])),
        }
    }

    /// What to say of the way that was chosen, unless it is what anybody would expect.
    fn remark(&self, by: By) -> Option<String> {
        let has_names =
            self.network.names.attribute().filter(|name| self.nodes.names.iter().any(|known| known == name));
        match (by, has_names) {
            _ if self.options.id_column.is_some() => None,
            _ if by != self.customary() => Some(format!("users go by {}, which the table's ids match", self.title(by))),
            (By::Ids, Some(name)) => {
                Some(format!("some {name}s are missing or repeated, so users go by their numbers"))
            }
            (By::Attribute(_), _) if matches!(self.network.names, Names::Beside(_)) => {
                Some(format!("users go by {}; --id-column id keeps the file's own ids", self.title(by)))
            }
            _ => None,
        }
    }
}
