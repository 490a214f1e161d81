//! The two ways in: from a path, and from memory.

use std::path::Path;

use fjvote_graph::{Influence, Monitor, Silent, Users};

use super::finish::{Input, finish};
use crate::dataset::{Dataset, FROM_MEMORY};
use crate::detect::{check_not_wrapped, format_of};
use crate::error::Error;
use crate::network::{Graph, Network};
use crate::options::{Format, ReadOptions};
use crate::people::table::UserTable;
use crate::source::Source;
use crate::table::is_partitioned;
use crate::{examples, formats};

/// Reads a network file, a folder of Parquet files or one in the authors' layout, a snapshot, `example:paper`,
/// `example:karate`, or `-` for standard input.
///
/// # Errors
/// If the options are not [valid](ReadOptions::validate) or name something that the input lacks, or a file cannot be
/// opened, is broken, passes a limit, will not fit in memory or could be read in two ways. The message names the place
/// and the mend.
pub fn read(input: impl AsRef<Path>, options: &ReadOptions) -> Result<Dataset, Error> {
    read_with_progress(input, options, &Silent)
}

/// As [`read`], with a monitor to tell how far it has come.
///
/// # Errors
/// The same.
#[doc(hidden)]
pub fn read_with_progress(
    input: impl AsRef<Path>,
    options: &ReadOptions,
    monitor: &dyn Monitor,
) -> Result<Dataset, Error> {
    options.validate()?;
    let path = input.as_ref();
    let name = path.display().to_string();
    if path == Path::new("-") && options.opinions.as_deref() == Some(path) {
        return Err(Error::new("", "standard input can hold the network or the opinions, but not both"));
    }
    if let Some(example) = name.strip_prefix("example:") {
        let (network, label) = examples::network(example)?;
        let label = options.label.clone().or(label.filter(|_| options.opinions.is_none()).map(String::from));
        let input = Input { name, format: "example".into(), network: reshape(network, options)?, table: None };
        return finish(input, &ReadOptions { label, ..options.clone() });
    }
    let (network, format) = if is_partitioned(path) {
        (formats::read_partitions(path, options, monitor)?, Format::Parquet.to_string())
    } else if path.is_dir() {
        (reshape(formats::folder::read(path, options, monitor)?, options)?, "folder".into())
    } else {
        let source = Source::open(path)?;
        let format = options.format.map_or_else(|| format_of(&source), Ok)?;
        let is_guessed = options.format.is_none() && options.source_column.is_none();
        if format == Format::EdgeList && is_guessed {
            check_not_wrapped(&source)?;
        }
        let network = formats::read(source, format, options, monitor)?;
        (if format == Format::Snapshot { reshape(network, options)? } else { network }, format.to_string())
    };
    finish(Input { name, format, network, table: None }, options)
}

/// Makes a dataset of a network that is already in memory, by the same rules as [`read`].
///
/// `graphs` pairs weights with the candidate whose own they are, or with `None` if they are common.
/// Opinions come from `table`, or else from the file that the options name.
///
/// # Errors
/// If the options are not [valid](ReadOptions::validate), there is no user or no graph, a graph or the table has users
/// beyond `users`, the opinions cannot be read or matched to the users, or a candidate has opinions and no weights or
/// the reverse.
///
/// # Panics
/// It may if `table` has rows without their users, which a table from [`UserTable::new`] never has.
pub fn from_memory(
    users: Users,
    graphs: Vec<(Option<String>, Influence)>,
    table: Option<UserTable>,
    options: &ReadOptions,
) -> Result<Dataset, Error> {
    options.validate()?;
    let is_known = |table: &UserTable| table.users.iter().flatten().all(|&user| (user as usize) < users.len());
    let fits =
        graphs.iter().all(|(_, influence)| influence.users() <= users.len()) && table.as_ref().is_none_or(is_known);
    if graphs.is_empty() || !fits {
        let message = "the network needs a graph, and neither it nor the table may have users beyond those named";
        return Err(Error::new("", message));
    }
    let graph =
        |(candidate, influence): (Option<String>, _)| Graph { candidates: candidate.into_iter().collect(), influence };
    let mut network =
        reshape(Network { users, graphs: graphs.into_iter().map(graph).collect(), ..Network::default() }, options)?;
    let mut table = table;
    network.nodes = table.take_if(|table| table.incidental);
    finish(Input { name: "the network".into(), format: FROM_MEMORY.into(), network, table }, options)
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
