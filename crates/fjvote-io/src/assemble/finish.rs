//! Joining a network and a table into a dataset.

use std::sync::Arc;

use fjvote_graph::{Attribute, Users};

use super::campaigns::campaigns;
use super::naming::{Naming, name_users, usual_names};
use super::rows::{id_column, match_rows};
use crate::cell::columns::{find_column, is_unnamed};
use crate::cell::id::plain;
use crate::cell::names::choose_candidates;
use crate::dataset::{Dataset, FROM_MEMORY};
use crate::error::{Error, NO_LINE};
use crate::network::{Graph, Network, Nodes, Stance};
use crate::opinions::{Matched, Scale, attributes, stances};
use crate::options::{ReadOptions, Stubbornness};
use crate::people::amounts::{self, Amount};
use crate::people::directory::Directory;
use crate::people::load::RawTable;
use crate::people::table::UserTable;
use crate::source::Location;

pub(super) struct Input {
    pub name: String,
    pub format: String,
    pub network: Network,
    pub opinions: Option<RawTable>,
    /// A table that replaces the stubbornness of all the other data.
    pub stubbornness: Option<Location>,
}

/// A table whose rows have their users.
struct Opinions {
    table: UserTable,
    id_column: Option<usize>,
}

pub(super) fn finish(input: Input, options: &ReadOptions) -> Result<Dataset, Error> {
    let Input { name, format, mut network, opinions, stubbornness } = input;
    let wrap = |error: fjvote_graph::Error| Error::new(&name, error);
    if network.users.is_empty() {
        return Err(Error::new(
            &name,
            "there are no users in it; check that it is the right file, or name its --format",
        ));
    }
    // A first row is about a user if it has any of that user's names.
    let names = usual_names(&network).map(|(_, names)| names);
    let directory = Directory::new(names.as_ref().unwrap_or(&network.users)).with_file_ids(Some(&network.users));
    let table = opinions.map(|raw| headed(&raw, &directory, options)).transpose()?;
    let Naming { ids, file_ids } = name_users(&mut network, table.as_ref(), format == FROM_MEMORY, options)?;
    let opinions = match table {
        Some(mut table) => {
            // One export can be both the network and the opinions. Its nominations are then no candidates.
            table.side_columns.extend(network.id_headings.iter().filter(|name| !is_unnamed(name)).cloned());
            Some(Opinions { id_column: Some(match_rows(&mut table, ids, &mut network.users, options)?), table })
        }
        None => None,
    };
    let id_columns = (std::mem::take(&mut network.id_columns), ids.map(|fit| fit.column));
    let network_notes = network.notes.len();
    add_opinions(&mut network, opinions, options)?;
    if let Some(table) = stubbornness {
        let (values, notes) = amounts::read(&table, &Directory::new(&network.users), Amount::Stubbornness, options)?;
        let values = Arc::new(values);
        network.stances.iter_mut().for_each(|stance| stance.stubbornness = Some(Arc::clone(&values)));
        network.notes.extend(notes);
    }

    let users = network.users.len();
    let mut graphs = Vec::new();
    for Graph { candidates, mut influence } in network.graphs {
        if let Some(mu) = options.counts {
            // The paper's 1 − exp(−a/μ), in the form that keeps its digits for a small count.
            influence = influence.map_weights(|count| -(-count / mu).exp_m1()).map_err(wrap)?;
        }
        graphs.push(Graph { candidates, influence: influence.with_users(users).map_err(wrap)? });
    }
    let campaigns = campaigns(network.stances, &network.users, &graphs, &mut network.notes, options)
        .map_err(|error| Error::new(&name, error))?;
    let attributes = network.attributes.into_iter().map(|attribute| widen(attribute, users));
    let attributes = attributes.collect::<Result<_, _>>().map_err(wrap)?;
    let range = match options.stubbornness {
        Some(Stubbornness::Between(low, high)) => Some((low, high)),
        Some(_) => None,
        None => network.stubbornness_range,
    };
    if let Some((low, high)) = range.filter(|_| options.stubbornness.is_none()) {
        network.notes.push(format!("{name}: it was saved with --stubbornness {low}..{high}, which still holds"));
    }
    let mut dataset = Dataset::assemble(network.users, graphs, campaigns, range, attributes).map_err(wrap)?;
    dataset.name = name;
    dataset.format = format;
    dataset.opinion_notes = network_notes..network.notes.len();
    dataset.notes = network.notes;
    dataset.file_ids = file_ids;
    dataset.id_columns = id_columns;
    dataset.doubt = network.doubt;
    Ok(dataset.with_origin(network.origin))
}

fn headed(opinions: &RawTable, directory: &Directory, options: &ReadOptions) -> Result<UserTable, Error> {
    let named = options.label.iter().chain(&options.id_column).chain(&options.candidates);
    let expected: Vec<&str> = named.map(String::as_str).chain(["candidate", "stubbornness"]).collect();
    opinions.headed(directory, &expected, options)
}

/// The ids in the table of opinions, if it matches these users. Any fault in it is reported later.
pub(super) fn listed(opinions: &RawTable, users: &Users, options: &ReadOptions) -> Option<Users> {
    let table = headed(opinions, &Directory::new(users), options).ok()?;
    let ids = id_column(&table, users, options.id_column.as_deref(), options).ok()??;
    let mut listed = Users::default();
    table.ids(ids.column).try_for_each(|id| listed.intern(&plain(&id)).map(drop)).ok()?;
    Some(listed)
}

/// With no label for the users that a table has added.
fn widen(attribute: Attribute, users: usize) -> Result<Attribute, fjvote_graph::Error> {
    let known = attribute.codes().len();
    if known == users {
        return Ok(attribute);
    }
    Attribute::new(
        attribute.name(),
        (0..users).map(|user| if user < known { attribute.label(user as u32) } else { "" }),
    )
}

/// Sets the stances from the table, or else from the node attributes, and keeps the other columns of both as attributes.
fn add_opinions(network: &mut Network, mut opinions: Option<Opinions>, options: &ReadOptions) -> Result<(), Error> {
    let mut nodes = network.nodes.take();
    if opinions.is_none() && nodes.is_none() {
        if options.label.is_none() {
            return keep_stored(&mut network.stances, options);
        }
        nodes = Some(stored_attributes(network)?);
    }
    // One file can be both the network and the opinions, and is then read twice with the same notes.
    for note in opinions.iter_mut().flat_map(|opinions| std::mem::take(&mut opinions.table.notes)) {
        if !network.notes.contains(&note) {
            network.notes.push(note);
        }
    }
    // The table has the opinions, unless `--label` names a node attribute that is not among its columns.
    let has_label =
        |table: &UserTable| options.label.as_ref().is_some_and(|label| find_column("", label, &table.names).is_ok());
    let prefers_nodes = |opinions: &Opinions| nodes.as_ref().is_some_and(has_label) && !has_label(&opinions.table);
    let from_nodes = opinions.as_ref().is_none_or(prefers_nodes);
    if let Some(table) = nodes {
        add_table(network, &Opinions { table, id_column: None }, from_nodes, options)?;
    }
    opinions.map_or(Ok(()), |opinions| add_table(network, &opinions, !from_nodes, options))
}

/// Keeps a table's columns as attributes, but for those that give the stances if it `has_opinions`.
fn add_table(
    network: &mut Network,
    opinions: &Opinions,
    has_opinions: bool,
    options: &ReadOptions,
) -> Result<(), Error> {
    let Opinions { table, id_column } = opinions;
    let rows = table.users.as_deref().unwrap_or_default();
    let matched = Matched {
        table,
        rows,
        id_column: *id_column,
        users: &network.users,
        options,
        scale: Scale::new(options),
        takes_labels: true,
    };
    let mut used = Vec::new();
    if has_opinions {
        let reading = stances(&matched)?;
        network.stances = reading.stances;
        network.notes.extend(reading.notes);
        network.doubt = reading.doubt.map(|doubt| doubt.to_string());
        used = reading.used;
    }
    for attribute in attributes(&matched, &used)? {
        network.attributes.retain(|other| other.name() != attribute.name());
        network.attributes.push(attribute);
    }
    Ok(())
}

/// Keeps those that `--candidates` asks for, of the stances that came with the network.
fn keep_stored(stances: &mut Vec<Stance>, options: &ReadOptions) -> Result<(), Error> {
    if stances.is_empty() {
        return Ok(());
    }
    let names: Vec<String> = stances.iter().map(|stance| stance.name.clone()).collect();
    let mut all: Vec<Option<Stance>> = stances.drain(..).map(Some).collect();
    stances.extend(
        choose_candidates(&names, &options.candidates)?.into_iter().filter_map(|position| all[position].take()),
    );
    let flags =
        [("--opinion-range", options.opinion_range.is_some()), ("--opinion-scale", !options.opinion_scale.is_empty())];
    match flags.into_iter().find(|&(_, is_given)| is_given) {
        Some((flag, _)) => Err(Error::new(
            "",
            format!("{flag} is for a table's ratings, and this input's opinions are already from 0 to 1"),
        )),
        None => Ok(()),
    }
}

/// The attributes of a snapshot, as a table that `--label` can name a column of.
fn stored_attributes(network: &Network) -> Result<UserTable, Error> {
    let mut nodes = Nodes::default();
    for user in 0..network.users.len() as u32 {
        let value = |attribute: &Attribute| (attribute.name().to_owned(), attribute.label(user).to_owned());
        let values: Vec<_> = network.attributes.iter().map(value).collect();
        nodes.add(user, &values, NO_LINE).map_err(|problem| Error::new("", problem))?;
    }
    let message = "--label names a column, but the input has no columns about users; add the table with --opinions";
    nodes.into_table("the input").ok_or_else(|| Error::new("", message))
}
