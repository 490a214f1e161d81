//! The formats that are read.

use super::foreign;
use crate::error::Error;
use crate::options::Format;
use crate::source::{SNAPSHOT_MAGIC, Source};

const SIGNATURES: [(&[u8], Format); 3] =
    [(SNAPSHOT_MAGIC, Format::Snapshot), (b"PAR1\x15", Format::Parquet), (b"\xd0\xcf\x11\xe0", Format::Xls)];

/// The sections that a Pajek network or project can begin with.
const PAJEK_SECTIONS: [&str; 6] = ["*vertices", "*network", "*partition", "*vector", "*permutation", "*cluster"];

/// How the lines begin that may stand above a format's opening. The last is a fence in Markdown.
const COMMENT_MARKS: [&str; 5] = ["%", "#", "//", "/*", "```"];

/// GML's `graph [` comes within this many lines, after `Creator` and the like.
const GML_PREAMBLE: usize = 12;

/// Any table in text is [`Format::EdgeList`] here, whatever its shape. A file's ending counts only where its content
/// cannot tell.
pub(crate) fn format_of(source: &Source) -> Result<Format, Error> {
    let signed = SIGNATURES.into_iter().find(|(signature, _)| source.head.starts_with(signature));
    if let Some(format) = source.workbook.or(signed.map(|(_, format)| format)) {
        return Ok(format);
    }
    let (head, ..) = encoding_rs::UTF_8.decode(&source.head);
    text_format(source, head.to_lowercase().trim_start())
}

/// The format of a text that begins with `head`, which is in lower case.
fn text_format(source: &Source, head: &str) -> Result<Format, Error> {
    let is_content = |line: &&str| !line.is_empty() && !COMMENT_MARKS.iter().any(|mark| line.starts_with(mark));
    let lines: Vec<&str> = head.split(['\n', '\r']).map(str::trim).filter(is_content).take(GML_PREAMBLE + 1).collect();
    if let Some(mend) = foreign::refusal(source, &lines) {
        return Err(Error::new(&source.name, mend));
    }
    if let Some(root) = xml_root(head) {
        return match root {
            "graphml" => Ok(Format::GraphMl),
            "gexf" => Ok(Format::Gexf),
            _ => Err(Error::new(
                &source.name,
                "this is XML or HTML, but neither GraphML nor GEXF; export it as one of those",
            )),
        };
    }
    let first = lines.first().copied().unwrap_or_default();
    let format =
        if head.lines().take(GML_PREAMBLE).any(is_banner) || (source.has_ending(".mtx") && is_matrix_size(first)) {
            Format::MatrixMarket
        } else if PAJEK_SECTIONS.iter().any(|section| first.starts_with(section)) {
            Format::Pajek
        } else if is_gml(&lines) {
            Format::Gml
        } else if is_json(head) {
            Format::Json
        } else {
            Format::EdgeList
        };
    Ok(format)
}

/// The name of the outermost element without its namespace prefix, if this is XML. A table can begin with `<` too.
fn xml_root(head: &str) -> Option<&str> {
    let is_declared = ["<?xml", "<!--", "<!doctype"].iter().any(|start| head.starts_with(start));
    let mut rest = head;
    while rest.starts_with("<?") || rest.starts_with("<!") {
        let end = if rest.starts_with("<!--") { "-->" } else { ">" };
        let after = rest.split_once(end).map_or("", |(_, after)| after);
        rest = after.find('<').map_or("", |next| &after[next..]);
    }
    let tag = rest.strip_prefix('<').unwrap_or_default();
    let name = tag.split(|c: char| c.is_whitespace() || "/>".contains(c)).next()?.rsplit(':').next()?;
    (is_declared || ["graphml", "gexf", "html"].contains(&name)).then_some(name)
}

/// Whether this is the first line of Matrix Market, and not a comment that begins with that name.
fn is_banner(line: &str) -> bool {
    let has_layout = line.split_whitespace().any(|word| word == "coordinate" || word == "array");
    line.starts_with('%') && line.trim_start_matches(['%', ' ']).starts_with("matrixmarket") && has_layout
}

fn is_matrix_size(line: &str) -> bool {
    let words: Vec<&str> = line.split_whitespace().collect();
    matches!(words[..], [rows, columns, entries] if rows == columns && entries.parse::<u64>().is_ok())
}

fn is_gml(lines: &[&str]) -> bool {
    lines.iter().enumerate().any(|(index, line)| match line.strip_prefix("graph") {
        Some("") => lines.get(index + 1).is_some_and(|next| next.starts_with('[')),
        Some(rest) => rest.trim_start().starts_with('['),
        None => false,
    })
}

fn is_json(head: &str) -> bool {
    let compact: String = head.chars().filter(|c| !c.is_whitespace()).take(3).collect();
    // A page of a wiki is named as [[Title]].
    let is_nested = compact.strip_prefix("[[").is_some_and(|rest| !rest.starts_with(char::is_alphabetic));
    compact.starts_with("{\"") || compact == "[{\"" || is_nested
}
