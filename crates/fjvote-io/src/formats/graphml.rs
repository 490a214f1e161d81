//! GraphML, with what igraph and yEd make of it.

use super::xml::{self, Element, Tag};
use super::xml_graph::{Key, Kind, XmlGraph};
use crate::error::Error;
use crate::network::{Builder, Names};
use crate::source::Source;

#[derive(Default)]
struct Parser {
    graph: XmlGraph,
    /// For each open graph, whether its edges are undirected.
    undirected: Vec<bool>,
    has_graph: bool,
    /// The names of the open elements.
    path: Vec<String>,
    /// How many `data` elements are open. Editors keep their drawings in there.
    data_depth: usize,
    /// Some node has an id that igraph and yEd would not make up.
    has_own_ids: bool,
    has_drawn_labels: bool,
}

pub(super) fn read(source: Source, builder: &mut Builder) -> Result<(), Error> {
    let mut parser = Parser::default();
    xml::walk(source, builder.options, |tag| match tag {
        Tag::Open(element) => parser.open(element, builder),
        Tag::Close(element, text) => parser.close(element, text, builder),
    })?;
    builder.names = if parser.has_own_ids {
        Names::Ids
    } else if builder.nodes.has("name") {
        Names::Beside("name")
    } else if parser.has_drawn_labels {
        Names::Beside("label")
    } else {
        Names::Ids
    };
    parser.graph.finish(builder)
}

impl Parser {
    fn open(&mut self, element: &Element, builder: &mut Builder) -> Result<(), Error> {
        self.path.push(element.name.clone());
        match element.name.as_str() {
            "data" => self.data_depth += 1,
            _ if self.data_depth > 0 => {}
            "key" => {
                let id = element.get("id").unwrap_or_default();
                let scope = element.get("for").unwrap_or("all");
                self.graph.keys.push(Key {
                    id: id.to_owned(),
                    name: element.get("attr.name").unwrap_or(id).to_owned(),
                    for_nodes: matches!(scope, "node" | "all"),
                    for_edges: matches!(scope, "edge" | "all"),
                    default: None,
                });
            }
            "graph" if self.has_graph && self.undirected.is_empty() => {
                let message = "the file holds a second graph; save each graph in a file of its own";
                return Err(builder.error(element.line, message));
            }
            "graph" => {
                self.has_graph = true;
                self.undirected.push(element.get("edgedefault") == Some("undirected"));
            }
            "node" => {
                let id = element.get("id").unwrap_or_default();
                self.has_own_ids |= !is_made_up(id);
                match element.get("yfiles.foldertype") {
                    Some(_) => self.graph.open(Kind::Group(id.to_owned())),
                    None => self.graph.open_node(element, builder)?,
                }
            }
            "edge" => {
                let own = element.get("directed").map(|directed| matches!(directed, "false" | "0"));
                self.graph.open_edge(element, own.or(self.undirected.last().copied()).unwrap_or(false), builder)?;
            }
            "hyperedge" => {
                return Err(builder.error(element.line, "hyperedges are not read; replace each with ordinary edges"));
            }
            _ => {}
        }
        Ok(())
    }

    fn close(&mut self, element: &Element, text: &str, builder: &mut Builder) -> Result<(), Error> {
        self.path.pop();
        match element.name.as_str() {
            "data" => {
                self.data_depth -= 1;
                // A port or a graph inside a node has data of its own.
                if self.path.last().is_some_and(|owner| owner == "node" || owner == "edge") {
                    self.graph.set(element.get("key").unwrap_or_default(), text);
                }
            }
            "NodeLabel" | "Label.Text" if self.data_depth > 0 => self.set_drawn_label(text),
            "Label" if self.data_depth > 0 => self.set_drawn_label(element.get("Text").unwrap_or_default()),
            _ if self.data_depth > 0 => {}
            "default" => self.graph.set_default(text),
            "graph" => drop(self.undirected.pop()),
            "node" => {
                self.set_group();
                self.graph.close_item(element.line, builder)?;
            }
            "edge" => self.graph.close_item(element.line, builder)?,
            _ => {}
        }
        Ok(())
    }

    /// A label that is broken into lines is one name.
    fn set_drawn_label(&mut self, text: &str) {
        let words: Vec<&str> = text.split_whitespace().collect();
        if let Some(item) = self.graph.items.last_mut().filter(|_| !words.is_empty()) {
            self.has_drawn_labels = true;
            item.values.push(("label".into(), words.join(" ")));
        }
    }

    /// Gives the open node the label of the group that it is in, as the attribute `group`.
    fn set_group(&mut self) {
        let [.., outer, node] = &mut self.graph.items[..] else { return };
        if let Kind::Group(id) = &outer.kind {
            let label = outer.values.iter().find(|(name, _)| name == "label").map_or(id, |(_, label)| label);
            node.values.push(("group".into(), label.clone()));
        }
    }
}

/// `n7`, or `n2::n0` inside a group.
fn is_made_up(id: &str) -> bool {
    id.split("::").all(|part| part.strip_prefix('n').is_some_and(|number| number.parse::<u64>().is_ok()))
}
