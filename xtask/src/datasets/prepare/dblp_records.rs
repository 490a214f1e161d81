//! The papers and people in dblp.xml, which is Latin-1 and names its other letters in a DTD.

use std::io::{BufRead, BufReader, Read};

use anyhow::{Result, ensure};
use foldhash::HashMap;
use quick_xml::events::Event;

const PAPERS: [&str; 8] =
    ["article", "inproceedings", "proceedings", "book", "incollection", "phdthesis", "mastersthesis", "data"];

/// What a record is about.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Kind {
    #[default]
    Paper,
    /// Its authors are one person's names, the usual one first.
    Person,
    /// Its authors are names that many people share.
    Disambiguation,
    /// Any other web page.
    Page,
}

#[derive(Default)]
pub struct Record {
    pub kind: Kind,
    pub key: String,
    pub authors: Vec<String>,
    pub title: String,
    pub year: String,
    /// Why it cannot be trusted.
    pub fault: Option<String>,
}

pub type Entities = HashMap<String, String>;

/// Adds each `<!ENTITY name "value">` of a DTD.
pub fn add_entities(dtd: &str, entities: &mut Entities) {
    for declaration in dtd.split("<!ENTITY").skip(1) {
        let mut parts = declaration.split('"').map(str::trim);
        if let (Some(name), Some(Ok(value))) = (parts.next(), parts.next().map(quick_xml::escape::unescape)) {
            entities.insert(name.to_owned(), value.into_owned());
        }
    }
}

pub fn for_each_record(
    input: &mut dyn BufRead,
    entities: &Entities,
    mut visit: impl FnMut(Record) -> Result<()>,
) -> Result<()> {
    // The parser must not see the declaration, since what it gets has been made UTF-8.
    let mut declaration = Vec::new();
    if input.fill_buf()?.starts_with(b"<?xml") {
        input.take(200).read_until(b'>', &mut declaration)?;
    }
    let is_latin = String::from_utf8_lossy(&declaration).to_lowercase().contains("8859");
    let decoded = encoding_rs_io::DecodeReaderBytesBuilder::new()
        .encoding(Some(if is_latin { encoding_rs::WINDOWS_1252 } else { encoding_rs::UTF_8 }))
        .build(input);
    let mut reader = quick_xml::Reader::from_reader(BufReader::with_capacity(1 << 16, decoded));
    let config = reader.config_mut();
    // One broken record must not end the reading.
    config.check_end_names = false;
    config.allow_unmatched_ends = true;
    config.allow_dangling_amp = true;

    let mut buffer = Vec::new();
    // The record that is open, and the text of its present field.
    let mut paper: Option<Record> = None;
    let mut text = String::new();
    let mut closed = false;
    loop {
        buffer.clear();
        match (reader.read_event_into(&mut buffer)?, &mut paper) {
            (Event::Start(tag), open) if PAPERS.contains(&tag.name().as_ref()) || tag.name().as_ref() == "www" => {
                let attribute =
                    |name: &str| tag.try_get_attribute(name).ok().flatten().map(|found| found.value.into_owned());
                let key = attribute("key").unwrap_or_default();
                let kind = match (tag.name().as_ref() == "www", key.starts_with("homepages/")) {
                    (false, _) => Kind::Paper,
                    (true, false) => Kind::Page,
                    (true, true) if attribute("publtype").is_some_and(|kind| kind.contains("disambiguation")) => {
                        Kind::Disambiguation
                    }
                    (true, true) => Kind::Person,
                };
                if let Some(unclosed) = open.replace(Record { kind, key, ..Record::default() }) {
                    visit(Record { fault: Some("it is never closed".into()), ..unclosed })?;
                }
            }
            (Event::Start(tag), Some(_)) if ["author", "title", "year"].contains(&tag.name().as_ref()) => text.clear(),
            (Event::Text(part), Some(_)) => text.push_str(&part),
            (Event::GeneralRef(name), Some(paper)) => match (
                name.resolve_char_ref(),
                entities.get(&*name).map(String::as_str).or(quick_xml::escape::resolve_xml_entity(&name)),
            ) {
                (Ok(Some(letter)), _) => text.push(letter),
                (_, Some(value)) => text.push_str(value),
                _ => {
                    ensure!(
                        !entities.is_empty(),
                        "the entity &{}; needs the DTD; put it beside the XML or name it with --dtd",
                        &*name
                    );
                    paper.fault = Some(format!("the DTD has no &{};", &*name));
                }
            },
            (Event::End(tag), open) => match (tag.name().as_ref(), open.as_mut()) {
                ("author", Some(paper))
                    if !text.trim().is_empty() && !paper.authors.iter().any(|known| known == text.trim()) =>
                {
                    paper.authors.push(text.trim().into())
                }
                ("title", Some(paper)) => text.trim().clone_into(&mut paper.title),
                ("year", Some(paper)) => text.trim().clone_into(&mut paper.year),
                ("dblp", _) => closed = true,
                (name, _) if PAPERS.contains(&name) || name == "www" => open.take().map_or(Ok(()), &mut visit)?,
                _ => {}
            },
            (Event::Eof, _) => break,
            _ => {}
        }
    }
    ensure!(closed, "the XML ends before </dblp>; fetch it again");
    Ok(())
}
