//! XML as a stream of opened and closed elements, for GraphML and GEXF. No DTD is read, and no entity is
//! expanded but XML's own.

use std::io::BufRead;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::error::{Error, quoted};
use crate::limits::MAX_NESTING;
use crate::options::ReadOptions;
use crate::source::Source;
use crate::text::{Text, TextReader};

/// An element's attributes past this many are passed over. Neither format defines more than a few.
const MOST_ATTRIBUTES: usize = 1024;

/// The XML declaration, which opens the file, is looked for in this many bytes.
const DECLARATION_BYTES: usize = 200;

pub(super) enum Tag<'a> {
    Open(&'a Element),
    /// With the text directly inside it.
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
        self.attributes.iter().find(|(key, _)| key == name).map(|(_, value)| value.as_str())
    }
}

/// Calls `visit` with each tag.
pub(super) fn walk(
    source: Source,
    options: &ReadOptions,
    mut visit: impl FnMut(Tag) -> Result<(), Error>,
) -> Result<(), Error> {
    let file = source.name.clone();
    let declared = options.encoding.clone().or_else(|| declared_encoding(&source.head));
    let mut input = TextReader::new(Text::new(source, declared.as_deref()));
    // The text is UTF-8 by now, so the parser must not see a declaration that says otherwise.
    let head = input.fill_buf().map_err(|cause| Error::io(&file, cause))?;
    let declaration = memchr::memmem::find(head, b"?>").filter(|_| head.trim_ascii_start().starts_with(b"<?xml"));
    input.consume(declaration.map_or(0, |end| end + 2));

    let mut reader = Reader::from_reader(input);
    reader.config_mut().expand_empty_elements = true;
    let mut buffer = Vec::new();
    // The open elements, each with the text of its parent so far, and the text of the innermost.
    let mut open: Vec<(Element, String)> = Vec::new();
    let mut text = String::new();
    let mut seen = false;
    loop {
        buffer.clear();
        let event = reader.read_event_into(&mut buffer);
        let line = reader.get_ref().line;
        let broken = |cause: &dyn std::fmt::Display| {
            Error::new(&file, format!("the XML is broken ({cause}); export the file again")).at(line)
        };
        match event {
            Err(quick_xml::Error::Io(cause)) => {
                let own = std::sync::Arc::try_unwrap(cause);
                return Err(own.map_or_else(|shared| Error::new("", shared), |cause| Error::io(&file, cause)));
            }
            Err(cause) => return Err(broken(&cause)),
            Ok(Event::Start(_)) if open.len() == MAX_NESTING => {
                return Err(
                    Error::new(&file, format!("elements are nested deeper than the limit of {MAX_NESTING}")).at(line)
                );
            }
            Ok(Event::Start(start)) => {
                let element = element(&start, line).map_err(|cause| broken(&cause))?;
                visit(Tag::Open(&element))?;
                open.push((element, std::mem::take(&mut text)));
                seen = true;
            }
            Ok(Event::End(_)) => {
                if let Some((element, outer)) = open.pop() {
                    visit(Tag::Close(&element, text.trim()))?;
                    text = outer;
                }
            }
            Ok(Event::Text(part)) if text.is_empty() => text.push_str(part.trim_start()),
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
            Ok(Event::Eof) => return Ok(()),
            Ok(_) => {}
        }
    }
}

fn element(start: &BytesStart, line: u64) -> Result<Element, quick_xml::Error> {
    let mut attributes = Vec::new();
    for attribute in start.attributes().with_checks(false).take(MOST_ATTRIBUTES) {
        let attribute = attribute?;
        attributes.push((
            attribute.key.as_ref().to_owned(),
            attribute.normalized_value(XmlVersion::Implicit1_0)?.into_owned(),
        ));
    }
    Ok(Element { name: start.local_name().as_ref().to_owned(), attributes, line })
}

/// The name in `<?xml version="1.0" encoding="NAME"?>`.
fn declared_encoding(head: &[u8]) -> Option<String> {
    let head = String::from_utf8_lossy(&head[..head.len().min(DECLARATION_BYTES)]);
    let (declaration, _) = head.split_once("?>")?;
    let (_, after_key) = declaration.split_once("encoding")?;
    // A declaration that can be read byte by byte is not in UTF-16, whatever it says.
    after_key.split(['"', '\'']).nth(1).filter(|name| !name.to_lowercase().starts_with("utf-16")).map(String::from)
}
