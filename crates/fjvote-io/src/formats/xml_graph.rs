//! What GraphML and GEXF share: declared attributes, and nodes that may hold further nodes.

use super::xml::Element;
use crate::error::Error;
use crate::network::{AttributedEdges, Builder, Values};

/// An attribute that nodes or edges may have.
pub(super) struct Key {
    pub id: String,
    pub name: String,
    pub for_nodes: bool,
    pub for_edges: bool,
    pub default: Option<String>,
}

#[derive(Clone)]
pub(super) enum Kind {
    Node(u32),
    /// A box drawn round other nodes, with its id. It is a user only if an edge ends at it.
    Group(String),
    Edge {
        ends: (u32, u32),
        undirected: bool,
    },
}

/// A node or an edge whose attributes are being read.
pub(super) struct Item {
    pub kind: Kind,
    pub values: Values,
}

struct Group {
    id: String,
    values: Values,
    line: u64,
}

#[derive(Default)]
pub(super) struct XmlGraph {
    pub keys: Vec<Key>,
    /// Those that are open, from the outermost.
    pub items: Vec<Item>,
    edges: AttributedEdges,
    groups: Vec<Group>,
}

impl Key {
    fn applies_to(&self, item: &Item) -> bool {
        if matches!(item.kind, Kind::Edge { .. }) { self.for_edges } else { self.for_nodes }
    }
}

impl XmlGraph {
    pub fn new(edges: AttributedEdges) -> Self {
        Self { edges, ..Self::default() }
    }

    pub fn open(&mut self, kind: Kind) {
        self.items.push(Item { kind, values: Vec::new() });
    }

    pub fn open_node(&mut self, node: &Element, builder: &mut Builder) -> Result<(), Error> {
        self.open(Kind::Node(builder.user(node.get("id").unwrap_or_default(), node.line)?));
        Ok(())
    }

    pub fn open_edge(&mut self, edge: &Element, undirected: bool, builder: &mut Builder) -> Result<(), Error> {
        let mut user = |side| builder.user(edge.get(side).unwrap_or_default(), edge.line);
        self.open(Kind::Edge { ends: (user("source")?, user("target")?), undirected });
        Ok(())
    }

    /// Gives the key that was declared last its default.
    pub fn set_default(&mut self, value: &str) {
        if let Some(key) = self.keys.last_mut() {
            key.default = Some(value.to_owned());
        }
    }

    /// Gives the open node or edge a value for the key with this id.
    pub fn set(&mut self, id: &str, value: &str) {
        if let Some(item) = self.items.last_mut() {
            let key = self.keys.iter().find(|key| key.id == id && key.applies_to(item));
            item.values.push((key.map_or(id, |key| &key.name).to_owned(), value.to_owned()));
        }
    }

    pub fn close_item(&mut self, line: u64, builder: &mut Builder) -> Result<(), Error> {
        let Some(mut item) = self.items.pop() else { return Ok(()) };
        for key in &self.keys {
            if let Some(default) = &key.default
                && key.applies_to(&item)
                && item.values.iter().all(|(name, _)| *name != key.name)
            {
                item.values.push((key.name.clone(), default.clone()));
            }
        }
        match item.kind {
            Kind::Edge { ends, undirected } => self.edges.add(ends, &item.values, undirected, line, builder),
            Kind::Node(user) => builder.node(user, &item.values, line),
            Kind::Group(id) => {
                self.groups.push(Group { id, values: item.values, line });
                Ok(())
            }
        }
    }

    pub fn finish(self, builder: &mut Builder) -> Result<(), Error> {
        let mut boxes = 0;
        for Group { id, values, line } in self.groups {
            match builder.ids.find(id.trim()) {
                Some(user) => builder.node(user, &values, line)?,
                None => boxes += 1,
            }
        }
        if boxes > 0 {
            builder.note(format!("did not take {} of nodes for users", crate::error::count(boxes, "group")));
        }
        self.edges.finish(builder)
    }
}
