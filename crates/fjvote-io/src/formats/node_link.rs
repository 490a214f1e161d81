//! Node-link JSON, as NetworkX, D3, Cytoscape, graphology and vis.js write it.

use std::collections::HashMap;
use std::fmt;
use std::io::BufReader;

use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::Value;

use crate::cell::id::{canonical_integer, plain};
use crate::error::{Error, NO_LINE, quoted};
use crate::network::{AttributedEdges, Builder, Values};
use crate::source::Source;
use crate::text::decoded;

const EXPECTED: &str =
    "JSON is read only in the node-link form, an object with \"nodes\" and with \"links\" or \"edges\"";

#[derive(Deserialize)]
struct Document {
    directed: Option<bool>,
    #[serde(default)]
    nodes: Vec<Item>,
    #[serde(alias = "links")]
    edges: Option<Vec<Item>>,
    /// Cytoscape keeps the nodes and the edges in here.
    elements: Option<Box<Document>>,
    /// graphology says in here whether the graph is directed.
    #[serde(default)]
    options: Value,
}

/// A node or an edge, with its values as text.
#[derive(Default)]
struct Item {
    values: Values,
}

pub(super) fn read(source: Source, builder: &mut Builder) -> Result<(), Error> {
    let parsed = serde_json::from_reader(BufReader::new(decoded(source, builder.options.encoding.as_deref())));
    let document: Document = parsed.map_err(|cause| match cause.classify() {
        serde_json::error::Category::Io => Error::io(&builder.file, cause.into()),
        serde_json::error::Category::Data => {
            builder.error(NO_LINE, format!("{EXPECTED}; export the network so, or as CSV"))
        }
        _ if cause.to_string().starts_with("trailing characters") => {
            builder.error(NO_LINE, format!("it has several values, as JSON Lines has. {EXPECTED}"))
        }
        _ => builder.error(NO_LINE, format!("the JSON is broken ({cause}); export the file again")),
    })?;
    let by_options = document.options["type"].as_str().map(|kind| kind != "undirected");
    let directed = document.directed.or(by_options);
    let Document { nodes, edges, .. } = match document.elements {
        Some(elements) => *elements,
        None => document,
    };
    let edges = edges.ok_or_else(|| builder.error(NO_LINE, format!("{EXPECTED}; export the network so, or as CSV")))?;
    if directed.is_none() {
        builder.note("it does not say whether edges are directed, so each runs from source to target (--undirected)");
    }

    let mut users = Vec::new();
    for (position, node) in nodes.iter().enumerate() {
        let user = match node.id() {
            Some(id) => builder.user(id, NO_LINE)?,
            None => builder.numbered_user(position as u64, NO_LINE)?,
        };
        builder.node(user, &node.values, NO_LINE)?;
        users.push(user);
    }
    let by_position = refer_by_position(&nodes, &edges, builder);
    if by_position && !edges.is_empty() {
        check_distinct(&nodes, &users, builder)?;
    }
    let mut attributed = AttributedEdges::default();
    for (position, edge) in edges.iter().enumerate() {
        let [source, target] = edge.ends().map(|end| {
            let problem =
                || format!("edge {} lacks its source or its target; fill it in or remove the edge", position + 1);
            let id = end.ok_or_else(|| builder.error(NO_LINE, problem()))?;
            if !by_position {
                return builder.user(id, NO_LINE);
            }
            let user = canonical_integer(&plain(id)).and_then(|number| users.get(usize::try_from(number).ok()?));
            user.copied().ok_or_else(|| {
                builder.error(NO_LINE, format!("edge {} ends at {}, which is no node", position + 1, quoted(id)))
            })
        });
        let undirected = directed == Some(false) || edge.get(&["undirected"]) == Some("true");
        attributed.add((source?, target?), &edge.values, undirected, NO_LINE, builder)?;
    }
    attributed.finish(builder)
}

/// Where edges go by position, two nodes of one name are two people, and must not become one user.
fn check_distinct(nodes: &[Item], users: &[u32], builder: &Builder) -> Result<(), Error> {
    let mut positions = HashMap::new();
    for (position, user) in users.iter().enumerate() {
        if let Some(earlier) = positions.insert(user, position) {
            let name = quoted(nodes[position].id().or(nodes[earlier].id()).unwrap_or_default());
            let which = format!("nodes {} and {}", earlier + 1, position + 1);
            return Err(builder.error(NO_LINE, format!("{which} are both called {name}; give each an id of its own")));
        }
    }
    Ok(())
}

/// D3 and early NetworkX give an edge's ends as positions in the list of nodes.
fn refer_by_position(nodes: &[Item], edges: &[Item], builder: &Builder) -> bool {
    let ends = || edges.iter().flat_map(Item::ends).flatten();
    let is_id = |end: &str| builder.ids.find(end).or_else(|| builder.ids.find(&plain(end))).is_some();
    let is_position = |end: &str| canonical_integer(&plain(end)).is_some_and(|number| number < nodes.len() as u64);
    let have_ids = nodes.iter().any(|node| node.get(&["id", "key"]).is_some());
    // Names can be numbers too, but then a position is what D3 means.
    let could_be_ids = have_ids && ends().all(is_id);
    // One end that is past the list must not turn the others into ids of users of their own.
    let has_a_stray_end = ends().any(is_position) && !ends().any(is_id);
    !could_be_ids && (ends().all(is_position) || has_a_stray_end)
}

impl Item {
    /// The value of the first of these keys that it has.
    fn get(&self, keys: &[&str]) -> Option<&str> {
        keys.iter().find_map(|key| self.values.iter().find(|(name, _)| name == key)).map(|(_, value)| value.as_str())
    }

    fn id(&self) -> Option<&str> {
        self.get(&["id", "key", "name"])
    }

    fn ends(&self) -> [Option<&str>; 2] {
        [self.get(&["source", "from"]), self.get(&["target", "to"])]
    }

    fn add(&mut self, name: String, value: Value) {
        match value {
            Value::Null => {}
            Value::String(text) => self.values.push((name, text)),
            Value::Object(inner) if name == "data" || name == "attributes" => {
                inner.into_iter().for_each(|(name, value)| self.add(name, value));
            }
            // Once D3 has drawn a graph, an edge holds its two nodes whole.
            Value::Object(mut node) if name == "source" || name == "target" => {
                let id = node.remove("id").or_else(|| node.remove("index"));
                self.add(name, id.unwrap_or_default());
            }
            Value::Object(_) => {}
            other => self.values.push((name, other.to_string())),
        }
    }
}

impl<'de> Deserialize<'de> for Item {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Item::default())
    }
}

impl<'de> Visitor<'de> for Item {
    type Value = Self;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a node or an edge")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut entries: A) -> Result<Self, A::Error> {
        while let Some((name, value)) = entries.next_entry()? {
            self.add(name, value);
        }
        Ok(self)
    }
}
