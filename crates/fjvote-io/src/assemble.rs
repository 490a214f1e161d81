//! From an input and its options to a dataset.

use std::path::Path;
use std::sync::Arc;

use fjvote_graph::{Attribute, Campaign, Influence, Users};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Dxsm;

use crate::error::{count, quoted, some_of};
use crate::names::{find_column, find_name, look_alikes, same_letters};
use crate::network::{Network, Stance};
use crate::opinions::{DEFAULT_STUBBORNNESS, Matched, choose};
use crate::source::Source;
use crate::table::Table;
use crate::{Dataset, Error, Format, ReadOptions, Stubbornness, UserTable, examples, formats};

/// Reads a network file, a folder in the authors' layout, a snapshot, `example:paper`, `example:karate`,
/// or `-` for standard input.
pub fn read(input: impl AsRef<Path>, options: &ReadOptions) -> Result<Dataset, Error> {
    options.validate()?;
    let (path, name) = (input.as_ref(), input.as_ref().display().to_string());
    if path == Path::new("-") && options.opinions.as_deref() == Some(path) {
        return Err(Error::new("", "standard input can hold the network or the opinions, but not both"));
    }
    let (network, format) = match name.strip_prefix("example:") {
        Some(example) => {
            let (network, label) = examples::network(example)?;
            let label = options.label.clone().or(label.filter(|_| options.opinions.is_none()).map(String::from));
            return finish(
                reshape(network, options)?,
                None,
                (name, "example".into()),
                &ReadOptions { label, ..options.clone() },
            );
        }
        None if path.is_dir() => (reshape(formats::folder::read(path, options)?, options)?, "folder".into()),
        None => {
            let source = Source::open(path)?;
            let format = options.format.map_or_else(|| formats::detect(&source), Ok)?;
            let network = formats::read(source, format, options)?;
            (if format == Format::Snapshot { reshape(network, options)? } else { network }, format.to_string())
        }
    };
    finish(network, None, (name, format), options)
}

/// Makes a dataset of a network that is already in memory, by the same rules as [`read`].
///
/// `graphs` pairs weights with the candidate whose own they are, or with `None` if they are common.
/// Opinions come from `table`, or else from the file that the options name.
pub fn from_memory(
    users: Users,
    graphs: Vec<(Option<String>, Influence)>,
    table: Option<UserTable>,
    options: &ReadOptions,
) -> Result<Dataset, Error> {
    options.validate()?;
    let known = |table: &UserTable| table.users.iter().flatten().all(|&user| (user as usize) < users.len());
    if graphs.is_empty()
        || graphs.iter().any(|graph| graph.1.users() > users.len())
        || !table.as_ref().is_none_or(known)
    {
        return Err(Error::new(
            "",
            "the network needs a graph, and neither it nor the table may have users beyond those named",
        ));
    }
    let graphs =
        graphs.into_iter().map(|(candidate, influence)| (candidate.into_iter().collect(), influence)).collect();
    let (nodes, table) =
        if table.as_ref().is_some_and(|table| table.incidental) { (table, None) } else { (None, table) };
    let network = reshape(Network { users, graphs, nodes, ..Network::default() }, options)?;
    finish(network, table, ("the network".into(), "memory".into()), options)
}

/// Applies the options about edges to a network that did not come through the builder.
fn reshape(mut network: Network, options: &ReadOptions) -> Result<Network, Error> {
    for (_, influence) in
        network.graphs.iter_mut().filter(|_| options.reverse || options.undirected || options.unweighted)
    {
        let edges = influence.edges().flat_map(|(from, to, weight)| {
            let ((from, to), weight) =
                (if options.reverse { (to, from) } else { (from, to) }, if options.unweighted { 1.0 } else { weight });
            [(from, to, weight), (to, from, weight)].into_iter().take(if options.undirected && from != to {
                2
            } else {
                1
            })
        });
        *influence = Influence::from_edges(influence.users(), edges).map_err(|error| Error::new("", error))?;
    }
    Ok(network)
}

fn finish(
    mut network: Network,
    mut table: Option<UserTable>,
    (name, format): (String, String),
    options: &ReadOptions,
) -> Result<Dataset, Error> {
    let wrap = |error: fjvote_graph::Error| Error::new(&name, error);
    if network.users.is_empty() {
        return Err(Error::new(
            &name,
            "there are no users in it; check that it is the right file, or name its --format",
        ));
    }
    let mut id_column = None;
    if let Some(path) = options.opinions.as_ref().filter(|_| table.is_none()) {
        let expected: Vec<&str> = options
            .label
            .iter()
            .chain(&options.id_column)
            .chain(&options.candidates)
            .map(String::as_str)
            .chain(["candidate", "stubbornness"])
            .collect();
        let mut read =
            UserTable::read(Table::open(path, options, options.opinions_sheet.as_deref())?, &network.users, &expected)?;
        id_column = Some(match_rows(&mut read, &mut network, options)?);
        table = Some(read);
    }
    add_opinions(&mut network, table, id_column, options)?;

    network.notes.extend(
        (format != "fjv").then(|| look_alikes(&network.users)).flatten().map(|alike| format!("{name}: {alike} users")),
    );
    let users = network.users.len();
    let mut graphs = Vec::new();
    for (candidates, mut influence) in network.graphs {
        if let Some(mu) = options.counts {
            influence = influence.map_weights(|count| -(-count / mu).exp_m1()).map_err(wrap)?;
        }
        graphs.push((candidates, influence.with_users(users).map_err(wrap)?));
    }
    let campaigns =
        campaigns(network.stances, &graphs, &mut network.notes, options).map_err(|error| Error::new(&name, error))?;
    let widen = |attribute: Attribute| match attribute.codes().len() as u32 {
        known if (known as usize) < users => Attribute::new(
            attribute.name(),
            (0..users as u32).map(|user| if user < known { attribute.label(user) } else { "" }),
        ),
        _ => Ok(attribute),
    };
    let attributes = network.attributes.into_iter().map(widen).collect::<Result<_, _>>().map_err(wrap)?;
    let mut dataset = Dataset::assemble(network.users, graphs, campaigns, attributes).map_err(wrap)?;
    (dataset.name, dataset.format, dataset.notes) = (name, format, network.notes);
    Ok(dataset.with_origin(network.origin))
}

/// Finds each row's user, adding those that the network lacks, and returns the column of ids.
fn match_rows(table: &mut UserTable, network: &mut Network, options: &ReadOptions) -> Result<usize, Error> {
    let chosen = options.id_column.as_deref();
    let mut column = table.id_column(&network.users, chosen)?;
    // A graph file often numbers its nodes, and keeps the names that the table uses in an attribute.
    let attributes = network.nodes.as_ref().map_or(Vec::new(), |nodes| nodes.names.clone());
    for (attribute, name) in attributes.iter().enumerate() {
        if column.is_none()
            && let Some(users) = network.users_by(attribute)
            && let Some(found) = table.id_column(&users, chosen)?
        {
            network.notes.push(format!(
                "{}: users go by the node attribute {}, which the table's ids match",
                table.file,
                quoted(name)
            ));
            (network.users, column) = (users, Some(found));
        }
    }
    let column = column.ok_or_else(|| table.no_match(&network.users))?;
    let known = network.users.len();
    let mut user = |row: usize| match table.columns[column].text(row) {
        id if id.is_empty() => Err(table.error(row, column, "the user id is missing; fill it in or remove the row")),
        id => same_letters(&network.users, &id)
            .map_or_else(|| network.users.intern(&id), Ok)
            .map_err(|error| table.error(row, column, error)),
    };
    table.users = Some((0..table.rows()).map(&mut user).collect::<Result<_, _>>()?);
    if column > 0 && chosen.is_none() {
        table.notes.push(format!(
            "{}: took column {} as the user ids (--id-column)",
            table.file,
            quoted(&table.names[column])
        ));
    }
    if network.users.len() > known {
        let (added, example) =
            (count(network.users.len() - known, "user"), some_of(network.users.ids().skip(known).take(3)));
        table.notes.push(format!(
            "{}: {added} not in the network (such as {example}) will vote without hearing from anybody",
            table.file
        ));
    }
    Ok(column)
}

/// Sets the stances from the table, or else from the node attributes, and keeps the other columns of both as attributes.
fn add_opinions(
    network: &mut Network,
    mut table: Option<UserTable>,
    id_column: Option<usize>,
    options: &ReadOptions,
) -> Result<(), Error> {
    let mut nodes = network.nodes.take();
    let has_label =
        |table: &UserTable| options.label.as_ref().is_some_and(|label| find_column("", label, &table.names).is_ok());
    if table.is_none() && nodes.is_none() && options.label.is_some() {
        let mut stored = UserTable::new("the input", (0..network.users.len() as u32).collect());
        for attribute in &network.attributes {
            stored.add_text(attribute.name(), (0..network.users.len() as u32).map(|user| attribute.label(user)));
        }
        if stored.names.is_empty() {
            return Err(Error::new(
                "",
                "--label names a column, but the input has no columns about users; add the table with --opinions",
            ));
        }
        nodes = Some(stored);
    }
    network.notes.extend(table.iter_mut().flat_map(|table| std::mem::take(&mut table.notes)));
    let from_nodes =
        nodes.as_ref().is_some_and(|nodes| table.as_ref().is_none_or(|table| has_label(nodes) && !has_label(table)));
    if table.is_none() && nodes.is_none() && !network.stances.is_empty() {
        let names: Vec<String> = network.stances.iter().map(|stance| stance.name.clone()).collect();
        let mut all: Vec<Option<Stance>> = network.stances.drain(..).map(Some).collect();
        network.stances = choose(&names, options)?.into_iter().filter_map(|position| all[position].take()).collect();
        if options.opinion_range.is_some() {
            return Err(Error::new(
                "",
                "--opinion-range rescales a table's ratings, and this input's opinions are already from 0 to 1",
            ));
        }
    }
    for (source, id_column, has_opinions) in [(&nodes, None, from_nodes), (&table, id_column, !from_nodes)] {
        let Some(source) = source else { continue };
        let matched = Matched {
            table: source,
            rows: source.users.as_deref().unwrap_or_default(),
            id_column,
            users: &network.users,
            options,
        };
        let mut used = Vec::new();
        if has_opinions {
            (network.stances, used) = matched.stances(&mut network.notes)?;
            if network.stances.is_empty() && (!source.incidental || options.label.is_some()) {
                let message = format!(
                    "no column holds opinions from 0 to 1; if one of {} names each user's side, give it as --label",
                    some_of(&source.names)
                );
                return Err(Error::new(&source.file, message));
            }
        }
        for attribute in matched.attributes(&used) {
            network.attributes.retain(|other| other.name() != attribute.name());
            network.attributes.push(attribute);
        }
    }
    Ok(())
}

/// Pairs each stance with its graph and its stubbornness.
fn campaigns(
    stances: Vec<Stance>,
    graphs: &[(Vec<String>, Influence)],
    notes: &mut Vec<String>,
    options: &ReadOptions,
) -> Result<Vec<Campaign>, Error> {
    if stances.is_empty() {
        return Ok(Vec::new());
    }
    let names: Vec<String> = stances.iter().map(|stance| stance.name.clone()).collect();
    let mut graph_of = vec![graphs.iter().position(|graph| graph.0.is_empty()); names.len()];
    for (graph, (candidates, _)) in graphs.iter().enumerate() {
        for candidate in candidates {
            match find_name("candidate", candidate, &names) {
                Ok(position) => graph_of[position] = Some(graph),
                Err(error) if options.candidates.is_empty() => {
                    return Err(Error::new("", format!("it has weights for a candidate without opinions: {error}")));
                }
                Err(_) => {}
            }
        }
    }
    let users = graphs[0].1.users();
    let unstated = stances.iter().filter(|stance| stance.stubbornness.is_none()).count();
    if options.stubbornness.is_none() && unstated > 0 {
        let toward =
            if unstated < stances.len() { format!(" toward {}", count(unstated, "candidate")) } else { String::new() };
        notes.push(format!(
            "the data gives no stubbornness{toward}, so it is {DEFAULT_STUBBORNNESS} for everybody (--stubbornness)"
        ));
    }
    let given = Arc::new(match options.stubbornness {
        Some(Stubbornness::Random) => Pcg64Dxsm::seed_from_u64(options.rng_seed).random_iter().take(users).collect(),
        Some(Stubbornness::Fixed(value)) => vec![value; users],
        None => vec![DEFAULT_STUBBORNNESS; if unstated > 0 { users } else { 0 }],
    });
    let mut campaigns = Vec::new();
    for (stance, graph) in stances.into_iter().zip(graph_of) {
        let missing = || {
            Error::new(
                "",
                format!(
                    "{} has no weights; add the column \"weight:{}\", or \"weight\" for all",
                    quoted(&stance.name),
                    stance.name
                ),
            )
        };
        let influence = graphs[graph.ok_or_else(missing)?].1.clone();
        let stubbornness =
            stance.stubbornness.filter(|_| options.stubbornness.is_none()).unwrap_or_else(|| given.clone());
        campaigns.push(
            Campaign::new(stance.name, influence, stance.opinions, stubbornness)
                .map_err(|error| Error::new("", error))?,
        );
    }
    Ok(campaigns)
}
