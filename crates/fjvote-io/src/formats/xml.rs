//! XML as a stream of opened and closed elements, for GraphML and GEXF. No DTD is read, and no entity is
//! expanded but XML's own.

use std::io::BufRead;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::error::quoted;
use crate::network::Builder;
use crate::source::Source;
use crate::text::{Text, TextReader};
use crate::{Error, MAX_NESTING, ReadOptions};

pub(super) enum Tag<'a> {
    Open(&'a Element),
    /// With the text inside it.
    Close(&'a Element, &'a str),
}

pub(super) struct Element {
    /// Without its namespace.
    pub name: String,
    pub attributes: Vec<(String, String)>,
    pub line: u64,
}

impl Element {
    pub fn get(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|pair| pair.0 == name).map(|pair| pair.1.as_str())
    }
}

/// Calls `visit` with each tag, and returns a note if the encoding was guessed.
pub(super) fn walk(
    source: Source,
    options: &ReadOptions,
    mut visit: impl FnMut(Tag) -> Result<(), Error>,
) -> Result<Option<String>, Error> {
    let file = source.name.clone();
    let declared = options.encoding.clone().or_else(|| declared_encoding(&source.head));
    let mut input = TextReader::new(Text::new(source, declared.as_deref())?);
    // The text is UTF-8 by now, so the parser must not see a declaration that says otherwise.
    let head = input.fill_buf().map_err(|cause| Error::io(&file, cause))?;
    let declaration = memchr::memmem::find(head, b"?>").filter(|_| head.trim_ascii_start().starts_with(b"<?xml"));
    input.consume(declaration.map_or(0, |end| end + 2));

    let mut reader = Reader::from_reader(input);
    reader.config_mut().expand_empty_elements = true;
    let (mut buffer, mut open, mut text, mut seen) = (Vec::new(), Vec::<Element>::new(), String::new(), false);
    loop {
        buffer.clear();
        let event = reader.read_event_into(&mut buffer);
        let line = reader.get_ref().line;
        let broken = |cause: &dyn std::fmt::Display| {
            Error::new(&file, format!("the XML is broken ({cause}); export the file again")).at(line)
        };
        match event {
            Err(quick_xml::Error::Io(cause)) => return Err(Error::new("", cause)),
            Err(cause) => return Err(broken(&cause)),
            Ok(Event::Start(_)) if open.len() == MAX_NESTING => {
                return Err(
                    Error::new(&file, format!("elements are nested deeper than the limit of {MAX_NESTING}")).at(line)
                );
            }
            Ok(Event::Start(start)) => {
                let element = element(&start, line).map_err(|cause| broken(&cause))?;
                visit(Tag::Open(&element))?;
                open.push(element);
                text.clear();
                seen = true;
            }
            Ok(Event::End(_)) => {
                open.pop().map_or(Ok(()), |element| visit(Tag::Close(&element, text.trim())))?;
                text.clear();
            }
            Ok(Event::Text(part)) => text.push_str(&part),
            Ok(Event::CData(part)) => text.push_str(&part),
            Ok(Event::GeneralRef(name)) => {
                match (name.resolve_char_ref(), quick_xml::escape::resolve_xml_entity(&name)) {
                    (Ok(Some(character)), _) => text.push(character),
                    (_, Some(value)) => text.push_str(value),
                    _ => return Err(broken(&format!("the entity {} is unknown", quoted(&name)))),
                }
            }
            Ok(Event::Eof) if !open.is_empty() || !seen => return Err(broken(&"it ends too soon")),
            Ok(Event::Eof) => return Ok(reader.into_inner().text.note),
            Ok(_) => {}
        }
    }
}

fn element(start: &BytesStart, line: u64) -> Result<Element, quick_xml::Error> {
    let mut attributes = Vec::new();
    for attribute in start.attributes().with_checks(false).take(1024) {
        let attribute = attribute?;
        attributes.push((
            attribute.key.as_ref().to_owned(),
            attribute.normalized_value(XmlVersion::Implicit1_0)?.into_owned(),
        ));
    }
    Ok(Element { name: start.local_name().as_ref().to_owned(), attributes, line })
}

fn declared_encoding(head: &[u8]) -> Option<String> {
    let head = String::from_utf8_lossy(&head[..head.len().min(200)]);
    Some(head.split_once("?>")?.0.split_once("encoding")?.1.split(['"', '\'']).nth(1)?.to_owned())
}

/// An attribute that nodes or edges may have.
pub(super) struct Key {
    pub id: String,
    pub name: String,
    pub for_nodes: bool,
    pub for_edges: bool,
    pub default: Option<String>,
}

/// A node or an edge whose attributes are being read.
pub(super) struct Item {
    /// The user twice for a node.
    pub ends: (u32, u32),
    /// None for a node.
    pub undirected: Option<bool>,
    pub values: Vec<(String, String)>,
}

/// What GraphML and GEXF share: declared attributes, and nodes that may hold further nodes.
#[derive(Default)]
pub(super) struct Graph {
    pub keys: Vec<Key>,
    pub items: Vec<Item>,
}

impl Graph {
    pub fn open_node(&mut self, node: &Element, builder: &mut Builder) -> Result<(), Error> {
        let user = builder.user(node.get("id").unwrap_or_default(), node.line)?;
        self.items.push(Item { ends: (user, user), undirected: None, values: Vec::new() });
        Ok(())
    }

    pub fn open_edge(&mut self, edge: &Element, undirected: bool, builder: &mut Builder) -> Result<(), Error> {
        let mut user = |side| builder.user(edge.get(side).unwrap_or_default(), edge.line);
        self.items.push(Item {
            ends: (user("source")?, user("target")?),
            undirected: Some(undirected),
            values: Vec::new(),
        });
        Ok(())
    }

    /// Gives the open node or edge a value for the key with this id.
    pub fn set(&mut self, id: &str, value: &str) {
        if let Some(item) = self.items.last_mut() {
            let key = self
                .keys
                .iter()
                .find(|key| key.id == id && if item.undirected.is_some() { key.for_edges } else { key.for_nodes });
            item.values.push((key.map_or(id, |key| &key.name).to_owned(), value.to_owned()));
        }
    }

    pub fn close_item(&mut self, line: u64, builder: &mut Builder) -> Result<(), Error> {
        let Some(mut item) = self.items.pop() else { return Ok(()) };
        for key in self.keys.iter().filter(|key| if item.undirected.is_some() { key.for_edges } else { key.for_nodes })
        {
            if let Some(default) = key.default.as_ref().filter(|_| item.values.iter().all(|value| value.0 != key.name))
            {
                item.values.push((key.name.clone(), default.clone()));
            }
        }
        match item.undirected {
            Some(undirected) => builder.edge_with(item.ends, &item.values, undirected, line),
            None => builder.nodes.add(item.ends.0, &item.values, line).map_err(|message| builder.error(line, message)),
        }
    }
}
