//! The ways in: from a path, and from parts that may be in memory.

use std::path::Path;

use fjvote_graph::{Influence, Monitor, Silent, Users};

use super::finish::{Input, finish, listed};
use crate::dataset::{Dataset, FROM_MEMORY};
use crate::detect::format_of;
use crate::error::Error;
use crate::network::{Graph, Network, Roster};
use crate::options::{Format, ReadOptions};
use crate::people::directory::Directory;
use crate::people::load::RawTable;
use crate::source::{Location, Source};
use crate::table::{Holds, is_partitioned};
use crate::{examples, formats};

/// All that an election is read from.
#[doc(hidden)]
#[derive(Debug)]
pub struct Parts {
    /// The edges.
    pub network: GivenNetwork,
    /// In place of [`ReadOptions::opinions`].
    pub opinions: Option<Location>,
    /// A table of stubbornness by user, in place of that in the other data.
    pub stubbornness: Option<Location>,
}

/// A network that is to be read, or one whose users are numbered already.
#[doc(hidden)]
#[derive(Debug)]
pub enum GivenNetwork {
    /// Whatever [`read`] takes.
    At(Location),
    /// As a graph library has it.
    Numbered {
        /// The ids.
        users: Users,
        /// Weights, each with the candidate whose own they are, or with `None` if they are common.
        graphs: Vec<(Option<String>, Influence)>,
        /// A table of node attributes, whose first column has each user's position.
        nodes: Option<Location>,
    },
}

impl Parts {
    /// Those that a path and the options name.
    pub fn at(path: &Path) -> Self {
        Self { network: GivenNetwork::At(path.into()), opinions: None, stubbornness: None }
    }
}

/// Reads a network file, a folder of Parquet files or one in the authors' layout, a snapshot, `example:paper`,
/// `example:karate`, or `-` for standard input.
///
/// # Errors
/// If the options are not [valid](ReadOptions::validate) or name something that the input lacks, or a file cannot be
/// opened, is broken, passes a limit, will not fit in memory or could be read in two ways. The message names the place
/// and the mend.
pub fn read(input: impl AsRef<Path>, options: &ReadOptions) -> Result<Dataset, Error> {
    read_parts(Parts::at(input.as_ref()), options, &Silent)
}

/// As [`read`], with a monitor to tell how far it has come.
///
/// # Errors
/// The same.
#[doc(hidden)]
pub fn read_parts(parts: Parts, options: &ReadOptions, monitor: &dyn Monitor) -> Result<Dataset, Error> {
    options.validate()?;
    let Parts { network, opinions, stubbornness } = parts;
    let opinions = opinions.or(options.opinions.as_ref().map(Location::from));
    let is_piped = |location: &Location| location.path() == Some(Path::new("-"));
    if matches!(&network, GivenNetwork::At(location) if is_piped(location)) && opinions.as_ref().is_some_and(is_piped) {
        return Err(Error::new("", "standard input can hold the network or the opinions, but not both"));
    }
    // The opinions come first, since they can settle a doubt about the network.
    let opinions = opinions.map(|location| RawTable::read(&location, Holds::Opinions, options, monitor)).transpose()?;
    let roster = |users: &Users| listed(opinions.as_ref()?, users, options);
    let mut options = options.clone();
    let (name, (network, format)) = match network {
        GivenNetwork::Numbered { users, graphs, nodes } => {
            ("the network".into(), (numbered(users, graphs, nodes, &options)?, FROM_MEMORY.into()))
        }
        GivenNetwork::At(location) => match location.to_string().strip_prefix("example:") {
            Some(example) => {
                let (network, label) = examples::network(example)?;
                options.label = options.label.or(label.filter(|_| opinions.is_none()).map(String::from));
                (location.to_string(), (reshape(network, &options)?, "example".into()))
            }
            None => (location.to_string(), stored(location, &options, &roster, monitor)?),
        },
    };
    monitor.progress("matching the opinions to the users", 0, 0);
    monitor.check()?;
    finish(Input { name, format, network, opinions, stubbornness }, &options)
}

/// The network in a file or a folder, and the name of its format.
fn stored(
    location: Location,
    options: &ReadOptions,
    roster: Roster,
    monitor: &dyn Monitor,
) -> Result<(Network, String), Error> {
    match location.path().filter(|path| path.is_dir()) {
        Some(folder) if is_partitioned(folder) => {
            Ok((formats::read_partitions(folder, options, roster, monitor)?, Format::Parquet.to_string()))
        }
        Some(folder) => Ok((reshape(formats::folder::read(folder, options, monitor)?, options)?, "folder".into())),
        None => {
            let source = Source::open(location)?;
            let format = options.format.map_or_else(|| format_of(&source), Ok)?;
            let network = formats::read(source, format, options, roster, monitor)?;
            Ok((if format == Format::Snapshot { reshape(network, options)? } else { network }, format.to_string()))
        }
    }
}

fn numbered(
    users: Users,
    graphs: Vec<(Option<String>, Influence)>,
    nodes: Option<Location>,
    options: &ReadOptions,
) -> Result<Network, Error> {
    let graph =
        |(candidate, influence): (Option<String>, _)| Graph { candidates: candidate.into_iter().collect(), influence };
    let mut network = Network { users, graphs: graphs.into_iter().map(graph).collect(), ..Network::default() };
    if let Some(location) = nodes {
        let mut table = RawTable::read(&location, Holds::Other, options, &Silent)?.headed(
            &Directory::new(&network.users),
            &[],
            options,
        )?;
        let position = |cell: &str| cell.parse().ok().filter(|&user: &u32| (user as usize) < network.users.len());
        let rows: Option<Vec<u32>> = table.cells(0).map(position).collect();
        table.users =
            Some(rows.ok_or_else(|| Error::new(&location, "its first column must have the users' positions"))?);
        table.incidental = true;
        network.nodes = Some(table);
    }
    reshape(network, options)
}

/// Applies the options about edges to a network that did not come through the builder.
fn reshape(mut network: Network, options: &ReadOptions) -> Result<Network, Error> {
    if !(options.reverse || options.undirected || options.unweighted) {
        return Ok(network);
    }
    for Graph { influence, .. } in &mut network.graphs {
        let edges = influence.edges().flat_map(|(from, to, weight)| {
            let (from, to) = if options.reverse { (to, from) } else { (from, to) };
            let weight = if options.unweighted { 1.0 } else { weight };
            let back = (options.undirected && from != to).then_some((to, from, weight));
            std::iter::once((from, to, weight)).chain(back)
        });
        *influence = Influence::from_edges(influence.users(), edges).map_err(|error| Error::new("", error))?;
    }
    Ok(network)
}
