//! A network in a format of its own with other text before it, such as a remark or a Markdown fence. Its lines would pass
//! for edges.

use crate::error::Error;
use crate::source::Source;

/// What stands before the network has at most this many lines, apart from comments.
const MOST_WRAPPER_LINES: usize = 12;

/// How a format begins, in lower case, where no row of a table would begin so.
const OPENINGS: [(&str, &str); 7] = [
    ("<?xml ", "XML"),
    ("<graphml", "GraphML"),
    ("<gexf", "GEXF"),
    ("%%matrixmarket ", "Matrix Market"),
    ("*vertices ", "Pajek"),
    ("nodedef>", "GDF"),
    ("edgedef>", "GDF"),
];

/// The lists of node-link data, as they read without blanks and quotes.
const LISTS: [&str; 3] = ["nodes:[", "links:[", "edges:["];

/// Refuses a text that would otherwise be read as a table. `head` is its first text, in lower case.
pub(super) fn check(source: &Source, head: &str) -> Result<(), Error> {
    let head = head.replace("\r\n", "\n");
    let mut rest = head.as_str();
    let mut wrapper_lines = 0;
    for (line, number) in head.split_inclusive(['\n', '\r']).zip(1..) {
        let text = line.trim();
        if let Some((_, name)) = OPENINGS.into_iter().find(|(opening, _)| text.starts_with(opening)) {
            let message =
                format!("{name} begins here, after other text; remove the lines before it, and any after its end");
            return Err(Error::new(&source.name, message).at(number));
        }
        let is_comment = text.is_empty() || text.starts_with(['%', '#']) || text.starts_with("//");
        if !is_comment && opens_an_object(text) && has_a_list(rest) {
            let message = "node-link data begins here, but the file is not plain JSON; remove the text around its \
                           outermost braces, and put its keys in double quotes";
            return Err(Error::new(&source.name, message).at(number));
        }
        wrapper_lines += usize::from(!is_comment);
        if wrapper_lines > MOST_WRAPPER_LINES {
            break;
        }
        rest = &rest[line.len()..];
    }
    Ok(())
}

/// Whether a brace comes first, or after what a script would have before it. NetworkX puts one after an edge's users.
fn opens_an_object(line: &str) -> bool {
    let Some((before, _)) = line.split_once('{') else { return false };
    let before = before.trim_end();
    before.is_empty() || ["=", "(", "[", "*/", "export default"].iter().any(|end| before.ends_with(end))
}

fn has_a_list(text: &str) -> bool {
    let bare: String = text.chars().filter(|&c| !c.is_whitespace() && c != '"' && c != '\'').collect();
    LISTS.iter().any(|list| bare.contains(list))
}
