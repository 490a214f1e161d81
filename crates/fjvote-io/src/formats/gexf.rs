//! GEXF. Times are ignored: every node and edge counts, with the last value of each attribute.

use super::xml::{self, Tag};
use super::xml_graph::{Key, XmlGraph};
use crate::error::Error;
use crate::network::{AttributedEdges, Builder};
use crate::source::Source;

pub(super) fn read(source: Source, builder: &mut Builder) -> Result<(), Error> {
    let mut graph = XmlGraph::new(AttributedEdges::with_default_weights());
    let mut undirected = true;
    let mut for_edges = false;
    let two_way = |kind: &str| !kind.eq_ignore_ascii_case("directed");
    xml::walk(source, builder.options, |tag| {
        match tag {
            Tag::Open(element) => match element.name.as_str() {
                "graph" => {
                    undirected = element.get("defaultedgetype").is_none_or(two_way);
                    if element.get("mode") == Some("dynamic") {
                        builder.note(
                            "the network changes over time; all its edges count, and each attribute has its last value",
                        );
                    }
                }
                "attributes" => for_edges = element.get("class") == Some("edge"),
                "attribute" => {
                    let id = element.get("id").unwrap_or_default();
                    let name = element.get("title").unwrap_or(id).to_owned();
                    graph.keys.push(Key { id: id.to_owned(), name, for_nodes: !for_edges, for_edges, default: None });
                }
                "node" => graph.open_node(element, builder)?,
                "edge" => graph.open_edge(element, element.get("type").map_or(undirected, two_way), builder)?,
                "attvalue" => graph.set(
                    element.get("for").or(element.get("id")).unwrap_or_default(),
                    element.get("value").unwrap_or_default(),
                ),
                _ => {}
            },
            Tag::Close(element, text) => match element.name.as_str() {
                "default" => graph.set_default(text),
                "node" | "edge" => {
                    let own = element.attributes.iter().filter(|(name, _)| name == "label" || name == "weight");
                    if let Some(item) = graph.items.last_mut() {
                        // An attribute that changes over time counts with its latest value.
                        for (name, value) in std::mem::take(&mut item.values) {
                            match item.values.iter_mut().find(|(known, _)| *known == name) {
                                Some((_, earlier)) => *earlier = value,
                                None => item.values.push((name, value)),
                            }
                        }
                        item.values.extend(own.cloned());
                    }
                    graph.close_item(element.line, builder)?;
                }
                _ => {}
            },
        }
        Ok(())
    })?;
    graph.finish(builder)
}
