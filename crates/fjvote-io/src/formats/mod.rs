//! One reader for each format of network.

pub(crate) mod edge_columns;
mod edge_list;
pub(crate) mod folder;
mod gexf;
mod gml;
mod graphml;
mod matrix_market;
mod pajek;
pub(crate) mod snapshot;
mod xml;

use crate::network::{Builder, Network};
use crate::source::Source;
use crate::table::{SheetChoice, Table};
use crate::text::{Text, wide_encoding};
use crate::{Error, Format, ReadOptions};

/// The format that the first bytes show. The extension counts only for Matrix Market without its banner.
pub(crate) fn detect(source: &Source) -> Result<Format, Error> {
    let signatures: [(&[u8], Format); 3] =
        [(snapshot::MAGIC, Format::Snapshot), (b"PAR1\x15", Format::Parquet), (b"PK\x03\x04", Format::Xlsx)];
    if let Some((_, format)) = signatures.into_iter().find(|signature| source.head.starts_with(signature.0)) {
        return Ok(format);
    }
    let head = wide_encoding(&source.head).unwrap_or(encoding_rs::UTF_8).decode(&source.head).0.to_lowercase();
    let head = head.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
    let mut lines =
        head.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty() && !line.starts_with(['%', '#']));
    let first = lines.clone().next().unwrap_or_default();
    let is_xml =
        ["<?xml", "<!--", "<!doctype", "<graphml", "<gexf", "<html"].iter().any(|start| head.starts_with(start));
    let opens_graph = |line: &str| line.strip_prefix("graph").is_some_and(|rest| rest.trim_start().starts_with('['));
    let next = lines.clone().skip(1).chain([""]);
    let is_gml = lines
        .clone()
        .zip(next)
        .take(12)
        .any(|(line, next)| opens_graph(line) || (line == "graph" && next.starts_with('[')));
    let compact: String = head.chars().filter(|c| !c.is_whitespace()).take(3).collect();
    let extension =
        |ending: &str| source.name.to_lowercase().trim_end_matches(".gz").trim_end_matches(".zst").ends_with(ending);
    Ok(match () {
        () if is_xml && head.contains("<graphml") | head.contains(":graphml") => Format::GraphMl,
        () if is_xml && head.contains("<gexf") => Format::Gexf,
        () if is_xml => {
            return Err(Error::new(
                &source.name,
                "this is XML or HTML, but neither GraphML nor GEXF; export it as one of those",
            ));
        }
        () if head.starts_with('%') && head.trim_start_matches(['%', ' ']).starts_with("matrixmarket") => {
            Format::MatrixMarket
        }
        () if first.starts_with("*vertices") || first.starts_with("*network") => Format::Pajek,
        () if is_gml => Format::Gml,
        () if compact.starts_with("{\"") || compact == "[{\"" || compact.starts_with("[[") => {
            return Err(Error::new(&source.name, "JSON is not read; export the data as CSV or GraphML"));
        }
        () if first.ends_with('{') && ["digraph", "graph", "strict "].iter().any(|start| first.starts_with(start)) => {
            return Err(Error::new(&source.name, "Graphviz DOT is not read; export the network as CSV or GraphML"));
        }
        () if extension(".mtx") && lines.next().is_some_and(matrix_market::is_size_line) => Format::MatrixMarket,
        () => Format::EdgeList,
    })
}

pub(crate) fn read(source: Source, format: Format, options: &ReadOptions) -> Result<Network, Error> {
    let mut builder = Builder::new(&source.name, options);
    let text = |source| Text::new(source, options.encoding.as_deref());
    match format {
        Format::Snapshot => return snapshot::read(source),
        Format::MatrixMarket => matrix_market::read(text(source)?, &mut builder)?,
        Format::GraphMl => graphml::read(source, &mut builder)?,
        Format::Gexf => gexf::read(source, &mut builder)?,
        Format::Gml => return gml::read(text(source)?, builder),
        Format::Pajek => return pajek::read(text(source)?, builder),
        Format::EdgeList | Format::Parquet | Format::Xlsx => {
            let sheet = SheetChoice { name: options.sheet.as_deref(), edges: true };
            edge_list::read(Table::new(source, format, options, options.delimiter, sheet)?, &mut builder)?;
        }
    }
    builder.finish()
}
