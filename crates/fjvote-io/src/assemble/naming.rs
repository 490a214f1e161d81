//! What names the users of a graph file: its ids, or a node attribute. A table of opinions may go by either.

use std::borrow::Cow;

use fjvote_graph::Users;

use super::rows::{Extent, id_column};
use crate::cell::headings::{find_column, is_any};
use crate::cell::names::find_name;
use crate::error::{Error, quoted};
use crate::network::spelling::lost_digits;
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
    notes: Vec<String>,
}

/// Renames the users if need be.
pub(super) fn name_users(
    network: &mut Network,
    table: Option<&UserTable>,
    options: &ReadOptions,
) -> Result<Naming, Error> {
    let Some(nodes) = &network.nodes else {
        let find = |table| id_column(table, &network.users, options.id_column.as_deref(), Extent::Sample, options);
        return Ok(Naming { ids: table.map(find).transpose()?.flatten(), file_ids: None });
    };
    let mut choice = Choice { network, nodes, table, options, notes: Vec::new() };
    let (by, ids) = choice.make()?;
    let renamed = choice.users(by).filter(|_| by != By::Ids).map(Cow::into_owned);
    let notes = choice.notes;
    network.notes.extend(notes);
    let (By::Attribute(column), Some(renamed), Some(nodes)) = (by, renamed, &mut network.nodes) else {
        return Ok(Naming { ids, file_ids: None });
    };
    nodes.side_columns.push(nodes.names[column].clone());
    network.notes.extend(lost_digits(renamed.ids()).map(|remark| format!("{}: {remark}", nodes.file)));
    let own = std::mem::replace(&mut network.users, renamed);
    let are_apart = || own.ids().all(|id| network.users.find(&id).is_none());
    let is_kept = matches!(network.names, Names::Beside(_)) && are_apart();
    Ok(Naming { ids, file_ids: is_kept.then_some(own) })
}

/// The users as the file's custom names them, if that is by an attribute.
pub(super) fn usual_names(network: &Network) -> Option<Users> {
    let name = network.names.attribute()?;
    users_by(network, network.nodes.as_ref()?.names.iter().position(|known| known == name)?)
}

/// The users renamed after a node attribute, if each has a value of its own.
fn users_by(network: &Network, column: usize) -> Option<Users> {
    let nodes = network.nodes.as_ref()?;
    let mut ids = vec![Cow::Borrowed(""); network.users.len()];
    for (&user, id) in nodes.users.as_ref()?.iter().zip(nodes.cells(column)) {
        ids[user as usize] = id;
    }
    ids.iter().all(|id| !id.is_empty()).then(|| Users::from_ids(&ids).ok())?
}

impl<'a> Choice<'a> {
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

    /// The way to name the users, and the table's column of ids under it. `--id-column` may name either.
    fn make(&mut self) -> Result<(By, Option<Fit>), Error> {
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
            let ids =
                self.table.map(|table| id_column(table, &users, None, Extent::Whole, self.options)).transpose()?;
            return Ok((by, ids.flatten()));
        }
        let customary = self.customary();
        let Some(table) = self.table else {
            self.note_custom(customary);
            return Ok((customary, None));
        };
        // A column that the flag names goes with the attribute of its name. GML and Pajek call their labels ids in tables.
        let is_label = |flag: &str| is_any(flag, &["id"]) && matches!(self.network.names, Names::Labels);
        let namesake = column.filter(|flag| !is_label(flag)).and_then(|flag| self.asked(flag).ok());
        let (by, ids) = self.best_for(table, column, namesake.into_iter().chain([customary]))?;
        if by == customary {
            self.note_custom(by);
        } else {
            self.notes.push(format!("{}: users go by {}, which the table's ids match", table.file, self.title(by)));
        }
        Ok((by, ids))
    }

    /// What `--id-column` names.
    fn asked(&self, flag: &str) -> Result<By, Error> {
        match (find_name("node attribute", flag, &self.nodes.names), self.table) {
            (Ok(column), _) if !is_any(flag, &["id"]) => Ok(By::Attribute(column)),
            _ if is_any(flag, &["id"]) => Ok(By::Ids),
            (_, Some(table)) => find_column(&table.file, flag, &table.names).map(|_| By::Ids),
            (found, None) => found.map(By::Attribute).map_err(|error| Error::new(&self.nodes.file, error)),
        }
    }

    /// Where the format or the program that wrote the file keeps the names.
    fn customary(&mut self) -> By {
        let Some(name) = self.network.names.attribute() else { return By::Ids };
        let Some(column) = self.nodes.names.iter().position(|known| known == name) else { return By::Ids };
        if self.users(By::Attribute(column)).is_some() {
            return By::Attribute(column);
        }
        self.notes
            .push(format!("{}: some {name}s are missing or repeated, so users go by their numbers", self.nodes.file));
        By::Ids
    }

    fn note_custom(&mut self, by: By) {
        if by != By::Ids && matches!(self.network.names, Names::Beside(_)) {
            let note = format!("users go by {}; --id-column id keeps the file's own ids", self.title(by));
            self.notes.push(format!("{}: {note}", self.nodes.file));
        }
    }

    /// The first of the `preferred` ways and then of all others that the table matches, unless a later one is a full match
    /// and this a partial one, or this matches only the table's row numbers.
    fn best_for(
        &mut self,
        table: &UserTable,
        column: Option<&str>,
        preferred: impl Iterator<Item = By>,
    ) -> Result<(By, Option<Fit>), Error> {
        let mut ways: Vec<By> = preferred.collect();
        let first = ways[0];
        let others = [By::Ids].into_iter().chain((0..self.nodes.names.len()).map(By::Attribute));
        let others: Vec<By> = others.filter(|by| !ways.contains(by)).collect();
        ways.extend(others);
        ways.dedup();
        let mut best: Option<(By, Cow<Users>, Fit)> = None;
        let mut doubt = None;
        for by in ways {
            let is_settled = best.as_ref().is_some_and(|(_, _, fit)| fit.is_full && !fit.is_counter);
            if is_settled && !self.is_usual(by) {
                continue;
            }
            let Some(users) = self.users(by) else { continue };
            let fit = match id_column(table, &users, column, Extent::Whole, self.options) {
                Ok(Some(fit)) => fit,
                Ok(None) => continue,
                Err(error) => {
                    doubt.get_or_insert(error);
                    continue;
                }
            };
            // An empty arm lets this way replace the best so far.
            match &best {
                // Ids beat row numbers.
                Some((_, _, old)) if old.is_counter && !fit.is_counter => {}
                // A full match beats one of the same kind with fewer users.
                Some((_, _, old)) if fit.is_full && fit.users > old.users && fit.is_counter == old.is_counter => {}
                // The earlier way stays, with a note if this one fits as well and means other users.
                Some((chosen, named, old)) => {
                    let (ours, theirs) = (Directory::new(named), Directory::new(&users));
                    let differs = || table.cells(fit.column).any(|id| ours.find(&id) != theirs.find(&id));
                    if fit.column == old.column && fit.users == old.users && differs() {
                        let (chosen, other) = (self.title(*chosen), self.title(by));
                        self.notes.push(format!(
                            "{}: its ids match both {chosen}, which counts, and {other}; --id-column picks one by name",
                            table.file
                        ));
                    }
                    continue;
                }
                None => {}
            }
            best = Some((by, users, fit));
        }
        match (best, doubt) {
            (Some((by, _, fit)), doubt) if doubt.is_none() || !fit.is_counter => Ok((by, Some(fit))),
            (_, Some(doubt)) => Err(doubt),
            _ => Ok((first, None)),
        }
    }

    /// Whether names are often kept there.
    fn is_usual(&self, by: By) -> bool {
        match by {
            By::Ids => true,
            By::Attribute(column) => is_any(&self.nodes.names[column], &["name", "label"]),
        }
    }
}
