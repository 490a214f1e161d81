//! One reader for each format of network.

pub(crate) mod folder;
mod gexf;
mod gml;
mod graphml;
mod matrix_market;
mod node_link;
mod pajek;
pub(crate) mod snapshot;
mod xml;
mod xml_graph;

use std::path::Path;

use fjvote_graph::Monitor;

use crate::detect::format_of;
use crate::error::Error;
use crate::network::{Builder, Network, Roster};
use crate::options::{Format, ReadOptions};
use crate::shapes;
use crate::source::{Meter, Source, Watch};
use crate::table::{open_network, open_partitions};
use crate::text::Text;

pub(crate) fn read(
    source: Source,
    format: Format,
    options: &ReadOptions,
    roster: Roster,
    monitor: &dyn Monitor,
) -> Result<Network, Error> {
    let mut builder = Builder::new(source.watch(monitor), options, roster);
    builder.lists_every_node = matches!(format, Format::GraphMl | Format::Gexf | Format::Gml | Format::Json);
    let text = |source| Text::new(source, options.encoding.as_deref());
    match format {
        Format::Snapshot => return snapshot::read(source, monitor),
        Format::MatrixMarket => matrix_market::read(text(source), &mut builder)?,
        Format::GraphMl => graphml::read(source, &mut builder)?,
        Format::Gexf => gexf::read(source, &mut builder)?,
        Format::Gml => gml::read(text(source), &mut builder)?,
        Format::Pajek => pajek::read(text(source), &mut builder)?,
        Format::Json => node_link::read(source, &mut builder)?,
        Format::Parquet | Format::Xlsx | Format::Xls | Format::Ods => {
            shapes::read(open_network(source, format, options)?, &mut builder)?;
        }
        // These name a shape, which any kind of table can have.
        Format::EdgeList | Format::AdjacencyList | Format::Matrix => {
            let stored_as = format_of(&source).unwrap_or(Format::EdgeList);
            shapes::read(open_network(source, stored_as, options)?, &mut builder)?;
        }
    }
    builder.finish()
}

/// Reads a folder of Parquet files.
pub(crate) fn read_partitions(
    folder: &Path,
    options: &ReadOptions,
    roster: Roster,
    monitor: &dyn Monitor,
) -> Result<Network, Error> {
    let table = open_partitions(folder)?;
    let mut builder =
        Builder::new(Watch { file: table.name.clone(), meter: Meter::default(), monitor }, options, roster);
    shapes::read(table, &mut builder)?;
    builder.finish()
}
