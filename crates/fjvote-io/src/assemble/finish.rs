//! Joining a network and a table into a dataset.

use fjvote_graph::Attribute;

use super::campaigns::campaigns;
use super::naming::{Naming, name_users, usual_names};
use super::rows::match_rows;
use crate::cell::headings::find_column;
use crate::cell::names::{choose_candidates, look_alikes};
use crate::dataset::{Dataset, FROM_MEMORY};
use crate::error::{Error, quoted};
use crate::network::{Graph, Network, Stance};
use crate::opinions::{Matched, Scale, attributes, stances};
use crate::options::{Format, ReadOptions, Stubbornness};
use crate::people::directory::Directory;
use crate::people::load::load;
use crate::people::table::UserTable;
use crate::table::{Holds, open_users};

pub(super) struct Input {
    pub name: String,
    pub format: String,
    pub network: Network,
    /// A table from memory, whose rows have their users.
    pub table: Option<UserTable>,
}

/// A table whose rows have their users.
struct Opinions {
    table: UserTable,
    id_column: Option<usize>,
}

pub(super) fn finish(input: Input, options: &ReadOptions) -> Result<Dataset, Error> {
    let Input { name, format, mut network, table } = input;
    let wrap = |error: fjvote_graph::Error| Error::new(&name, error);
    if network.users.is_empty() {
        return Err(Error::new(
            &name,
            "there are no users in it; check that it is the right file, or name its --format",
        ));
    }
    let from_file = if table.is_none() { read_table(&network, options)? } else { None };
    // Whoever gives users from memory has named them.
    let is_named = format == FROM_MEMORY && from_file.is_none();
    let Naming { ids, file_ids } =
        if is_named { Naming::default() } else { name_users(&mut network, from_file.as_ref(), options)? };
    let opinions = match from_file {
        Some(mut table) => {
            let column = match_rows(&mut table, ids, &mut network.users, options)?;
            check_first_row(&network, &table, &name)?;
            Some(Opinions { table, id_column: Some(column) })
        }
        None => table.map(|table| Opinions { table, id_column: None }),
    };
    if format != Format::Snapshot.to_string() {
        network.notes.extend(look_alikes(&network.users).map(|alike| format!("{name}: {alike} users")));
    }
    let network_notes = network.notes.len();
    add_opinions(&mut network, opinions, options)?;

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
    Ok(dataset.with_origin(network.origin))
}

fn read_table(network: &Network, options: &ReadOptions) -> Result<Option<UserTable>, Error> {
    let Some(path) = &options.opinions else { return Ok(None) };
    let named = options.label.iter().chain(&options.id_column).chain(&options.candidates);
    let expected: Vec<&str> = named.map(String::as_str).chain(["candidate", "stubbornness"]).collect();
    // A first row is about a user if it has any of that user's names.
    let names = usual_names(network);
    let directory = Directory::new(names.as_ref().unwrap_or(&network.users)).with_file_ids(Some(&network.users));
    load(open_users(path, Holds::Opinions, options)?, &directory, &expected).map(Some)
}

/// Refuses a doubtful first row if its user is in no other row, and is the only one without opinions.
fn check_first_row(network: &Network, table: &UserTable, file: &str) -> Result<(), Error> {
    let Some(id) = &network.doubtful_user else { return Ok(()) };
    let Some(doubtful) = network.users.find(id) else { return Ok(()) };
    let mut has_row = vec![false; network.users.len()];
    table.users.iter().flatten().for_each(|&user| has_row[user as usize] = true);
    let is_only_one = has_row.iter().zip(0..).all(|(&has_row, user)| has_row != (user == doubtful));
    let edges = || network.graphs[0].influence.edges().filter(|&(from, to, _)| from == doubtful || to == doubtful);
    if is_only_one && edges().count() == 1 {
        let doubt = format!(
            "the first row could be an edge, or a header, since {} has no other edge and no opinions",
            quoted(id)
        );
        return Err(Error::new(file, doubt + "; say which with --no-header or --header"));
    }
    Ok(())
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
    network.notes.extend(opinions.iter_mut().flat_map(|opinions| std::mem::take(&mut opinions.table.notes)));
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
    let flags = [
        ("--opinion-range", options.opinion_range.is_some()),
        ("--opinion-scale", !options.opinion_scale.is_empty()),
        ("--missing-codes", !options.missing_codes.is_empty()),
    ];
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
    if network.attributes.is_empty() {
        let message = "--label names a column, but the input has no columns about users; add the table with --opinions";
        return Err(Error::new("", message));
    }
    let users = 0..network.users.len() as u32;
    let mut table = UserTable::new("the input", users.clone().collect());
    for attribute in &network.attributes {
        table.add_text(attribute.name(), users.clone().map(|user| attribute.label(user)));
    }
    Ok(table)
}
