//! GraphML.

use super::xml::{self, Graph, Key, Tag};
use crate::Error;
use crate::network::Builder;
use crate::source::Source;

pub(super) fn read(source: Source, builder: &mut Builder) -> Result<(), Error> {
    let (mut graph, mut undirected, mut graphs, mut in_data) = (Graph::default(), Vec::new(), 0, 0);
    let note = xml::walk(source, builder.options, |tag| {
        match tag {
            Tag::Open(element) if element.name == "data" => in_data += 1,
            Tag::Close(element, text) if element.name == "data" => {
                in_data -= 1;
                graph.set(element.get("key").unwrap_or_default(), text);
            }
            // Editors keep their drawings in here.
            _ if in_data > 0 => {}
            Tag::Open(element) => match element.name.as_str() {
                "key" => {
                    let (id, scope) = (element.get("id").unwrap_or_default(), element.get("for").unwrap_or("all"));
                    let name = element.get("attr.name").unwrap_or(id).to_owned();
                    let (for_nodes, for_edges) = (matches!(scope, "node" | "all"), matches!(scope, "edge" | "all"));
                    graph.keys.push(Key { id: id.to_owned(), name, for_nodes, for_edges, default: None });
                }
                "graph" => {
                    graphs += usize::from(undirected.is_empty());
                    if graphs > 1 {
                        return Err(builder.error(
                            element.line,
                            "the file holds a second graph; save each graph in a file of its own",
                        ));
                    }
                    undirected.push(element.get("edgedefault") == Some("undirected"));
                }
                "node" => graph.open_node(element, builder)?,
                "edge" => {
                    let own = element.get("directed").map(|directed| matches!(directed, "false" | "0"));
                    graph.open_edge(element, own.or(undirected.last().copied()).unwrap_or(false), builder)?;
                }
                "hyperedge" => {
                    return Err(
                        builder.error(element.line, "hyperedges are not read; replace each with ordinary edges")
                    );
                }
                _ => {}
            },
            Tag::Close(element, text) => match element.name.as_str() {
                "default" => {
                    graph.keys.iter_mut().last().into_iter().for_each(|key| key.default = Some(text.to_owned()))
                }
                "graph" => drop(undirected.pop()),
                "node" | "edge" => graph.close_item(element.line, builder)?,
                _ => {}
            },
        }
        Ok(())
    })?;
    builder.notes.extend(note);
    Ok(())
}
