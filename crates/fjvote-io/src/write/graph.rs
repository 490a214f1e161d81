//! GraphML and GEXF, for programs that draw networks.

use std::io::{self, Write};

use super::columns::{user_columns, weight, weight_columns};
use super::destination::Destination;
use super::output::OutputFile;
use crate::dataset::Dataset;
use crate::error::{Error, quoted};

/// A format for a network with attributes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum GraphFormat {
    /// GraphML.
    GraphMl,
    /// GEXF 1.2.
    Gexf,
}

/// A value for each user.
#[derive(Debug, Clone)]
pub enum NodeValues<'a> {
    /// NaN is left out.
    Numbers(&'a [f64]),
    /// True or false.
    Flags(Vec<bool>),
    /// An empty one is left out.
    Labels(Vec<&'a str>),
}

impl NodeValues<'_> {
    /// Both formats have these names for their types.
    fn kind(&self) -> &'static str {
        match self {
            Self::Numbers(_) => "double",
            Self::Flags(_) => "boolean",
            Self::Labels(_) => "string",
        }
    }

    fn text(&self, user: usize) -> Option<String> {
        match self {
            Self::Numbers(numbers) => (!numbers[user].is_nan()).then(|| numbers[user].to_string()),
            Self::Flags(flags) => Some(flags[user].to_string()),
            Self::Labels(labels) => (!labels[user].is_empty()).then(|| labels[user].to_owned()),
        }
    }
}

/// Writes the network with its opinions, stubbornness and attributes, and with `more` attributes of the users.
///
/// # Panics
/// Unless each of those has a value for every user.
///
/// # Errors
/// If an id or a label has a control character, which XML cannot hold, or the file cannot be written.
pub fn write_graph<'a>(
    dataset: &Dataset,
    more: Vec<(String, NodeValues)>,
    format: GraphFormat,
    path: impl Into<Destination<'a>>,
) -> Result<(), Error> {
    let numbers = user_columns(dataset).into_iter().map(|(name, values)| (name, NodeValues::Numbers(values)));
    let mut nodes: Vec<(String, NodeValues)> = numbers.chain(more).collect();
    for attribute in dataset.attributes() {
        let is_taken = nodes.iter().any(|(name, _)| name == attribute.name());
        let name = format!("{}{}", if is_taken { "group:" } else { "" }, attribute.name());
        nodes.push((
            name,
            NodeValues::Labels((0..dataset.users().len() as u32).map(|user| attribute.label(user)).collect()),
        ));
    }
    OutputFile::write(path, |out| match format {
        GraphFormat::GraphMl => graphml(dataset, &nodes, out),
        GraphFormat::Gexf => gexf(dataset, &nodes, out),
    })
}

fn graphml(dataset: &Dataset, nodes: &[(String, NodeValues)], out: &mut impl Write) -> io::Result<()> {
    let (ids, weights) = (escaped_ids(dataset)?, weight_columns(dataset));
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(out, r#"<graphml xmlns="http://graphml.graphdrawing.org/xmlns">"#)?;
    for (key, (name, values)) in nodes.iter().enumerate() {
        writeln!(out, r#"<key id="n{key}" for="node" attr.name="{}" attr.type="{}"/>"#, escaped(name)?, values.kind())?;
    }
    for (key, (name, _)) in weights.iter().enumerate() {
        writeln!(out, r#"<key id="e{key}" for="edge" attr.name="{}" attr.type="double"/>"#, escaped(name)?)?;
    }
    writeln!(out, r#"<graph edgedefault="directed">"#)?;
    for (user, id) in ids.iter().enumerate() {
        write!(out, r#"<node id="{id}">"#)?;
        for (key, value) in values_of(nodes, user) {
            write!(out, r#"<data key="n{key}">{}</data>"#, escaped(&value)?)?;
        }
        writeln!(out, "</node>")?;
    }
    for (from, to) in edges(dataset) {
        write!(out, r#"<edge source="{}" target="{}">"#, ids[from as usize], ids[to as usize])?;
        for (key, (_, influence)) in weights.iter().enumerate() {
            write!(out, r#"<data key="e{key}">{}</data>"#, weight(influence, from, to))?;
        }
        writeln!(out, "</edge>")?;
    }
    writeln!(out, "</graph>\n</graphml>")
}

fn gexf(dataset: &Dataset, nodes: &[(String, NodeValues)], out: &mut impl Write) -> io::Result<()> {
    let ids = escaped_ids(dataset)?;
    // An edge has the common weight itself, and those of single candidates as attributes.
    let (common, own): (Vec<_>, Vec<_>) = weight_columns(dataset).into_iter().partition(|(name, _)| name == "weight");
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(out, r#"<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">"#)?;
    writeln!(out, "<graph defaultedgetype=\"directed\">\n<attributes class=\"node\">")?;
    for (key, (name, values)) in nodes.iter().enumerate() {
        writeln!(out, r#"<attribute id="n{key}" title="{}" type="{}"/>"#, escaped(name)?, values.kind())?;
    }
    writeln!(out, "</attributes>\n<attributes class=\"edge\">")?;
    for (key, (name, _)) in own.iter().enumerate() {
        writeln!(out, r#"<attribute id="e{key}" title="{}" type="double"/>"#, escaped(name)?)?;
    }
    writeln!(out, "</attributes>\n<nodes>")?;
    for (user, id) in ids.iter().enumerate() {
        write!(out, r#"<node id="{id}" label="{id}"><attvalues>"#)?;
        for (key, value) in values_of(nodes, user) {
            write!(out, r#"<attvalue for="n{key}" value="{}"/>"#, escaped(&value)?)?;
        }
        writeln!(out, "</attvalues></node>")?;
    }
    writeln!(out, "</nodes>\n<edges>")?;
    for (number, (from, to)) in edges(dataset).enumerate() {
        write!(out, r#"<edge id="{number}" source="{}" target="{}""#, ids[from as usize], ids[to as usize])?;
        common.iter().try_for_each(|(_, influence)| write!(out, r#" weight="{}""#, weight(influence, from, to)))?;
        write!(out, "><attvalues>")?;
        for (key, (_, influence)) in own.iter().enumerate() {
            write!(out, r#"<attvalue for="e{key}" value="{}"/>"#, weight(influence, from, to))?;
        }
        writeln!(out, "</attvalues></edge>")?;
    }
    writeln!(out, "</edges>\n</graph>\n</gexf>")
}

/// The edges of all the graphs, each once.
fn edges(dataset: &Dataset) -> impl Iterator<Item = (u32, u32)> {
    (0..dataset.users().len() as u32).flat_map(|to| dataset.influencers(to).into_iter().map(move |from| (from, to)))
}

/// The values that a user has, each with the number of its attribute.
fn values_of(nodes: &[(String, NodeValues)], user: usize) -> impl Iterator<Item = (usize, String)> {
    nodes.iter().enumerate().filter_map(move |(key, (_, values))| Some((key, values.text(user)?)))
}

fn escaped_ids(dataset: &Dataset) -> io::Result<Vec<String>> {
    dataset.users().ids().map(|id| escaped(&id)).collect()
}

/// Text as it may stand in an attribute or an element. A parser would turn a bare tab or line end into a space.
fn escaped(text: &str) -> io::Result<String> {
    let escaped = quick_xml::escape::escape(text).replace('\t', "&#9;").replace('\n', "&#10;").replace('\r', "&#13;");
    if escaped.contains(|c: char| c < ' ') {
        return Err(io::Error::other(format!("XML cannot hold the control character in {}", quoted(text))));
    }
    Ok(escaped)
}
