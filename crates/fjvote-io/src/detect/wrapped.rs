//! A network in a format of its own with other text around it, such as a remark or a Markdown fence. Its lines would pass
//! for edges.

use super::foreign;
use super::format::{has_banner, head_text, text_format};
use crate::cell::MARKS;
use crate::cell::headings::names_endpoints;
use crate::error::Error;
use crate::options::Format;
use crate::source::Source;

const COMMENT_MARKS: [&str; 3] = ["#", "%", "//"];
const FENCES: [&str; 2] = ["```", "~~~"];

const UNWRAP: &str = "remove the text around it";

/// What shows a format wherever it stands. One mark alone could be in a cell of a table, so it takes a further one too.
/// They are in lower case and without blanks.
struct Signs {
    name: &'static str,
    marks: &'static [&'static str],
    further_marks: &'static [&'static str],
    mend: &'static str,
}

const SIGNS: [Signs; 6] = [
    Signs { name: "JSON", marks: &["\"nodes\":["], further_marks: &["\"links\":[", "\"edges\":["], mend: UNWRAP },
    Signs {
        name: "JSON",
        marks: &["[{\"source\":", "{\"data\":{\"source\":"],
        further_marks: &["\"target\":"],
        mend: UNWRAP,
    },
    Signs {
        name: "an object of Python or JavaScript",
        marks: &["'nodes':[", "nodes:[{"],
        further_marks: &["'links':[", "'edges':[", "links:[{", "edges:[{"],
        mend: "save it as JSON",
    },
    Signs { name: "GraphML", marks: &["<graphml"], further_marks: &["<edge"], mend: UNWRAP },
    Signs { name: "GEXF", marks: &["<gexf"], further_marks: &["<edge"], mend: UNWRAP },
    Signs { name: "Pajek", marks: &["*vertices"], further_marks: &["*arcs", "*edges", "*matrix"], mend: UNWRAP },
];

/// Refuses a network's file that was taken for a table only because of how it begins.
pub(crate) fn check_not_wrapped(source: &Source) -> Result<(), Error> {
    let head = head_text(source).replace("\r\n", "\n");
    let lines: Vec<&str> = head.split(['\n', '\r']).map(str::trim).collect();
    let refuse = |position: usize, name: &str, mend: &str| {
        let message =
            format!("this looks like {name}, and not a table; {mend}, or say otherwise with --format edgelist");
        Err(Error::new(&source.name, message).at(position as u64 + 1))
    };
    // Behind comments and fences, the format is told as it would be without them.
    let is_wrapper = |line: &str| is_comment(line) || FENCES.iter().any(|fence| line.starts_with(fence));
    if let Some(start) = lines.iter().position(|line| is_whole_banner(line) || !is_wrapper(line)) {
        let format = text_format(source, &lines[start..].join("\n"))?;
        if format != Format::EdgeList {
            return refuse(start, &format!("the {format} format"), UNWRAP);
        }
        // Under such a header, anything that looks like another format is in a cell.
        if begins_table_of_edges(&lines[start..]) {
            return Ok(());
        }
    }
    // Behind anything else there is no telling where it begins. Some formats show by their opening, and others by their marks.
    for (position, line) in lines.iter().enumerate() {
        if is_whole_banner(line) {
            return refuse(position, "Matrix Market", UNWRAP);
        }
        if let Some(name) = foreign::opened_by(&lines[position..]).filter(|_| !is_comment(line)) {
            return refuse(position, name, foreign::EXPORT);
        }
    }
    let without_blanks = |line: &&str| if is_comment(line) { String::new() } else { line.split_whitespace().collect() };
    let compact: Vec<String> = lines.iter().map(without_blanks).collect();
    let find = |marks: &[&str]| compact.iter().position(|line| marks.iter().any(|mark| line.contains(mark)));
    for signs in &SIGNS {
        if let (Some(position), Some(_)) = (find(signs.marks), find(signs.further_marks)) {
            return refuse(position, signs.name, signs.mend);
        }
    }
    Ok(())
}

/// A header that names the ends of an edge, and a row that fills it. Prose may list the same names, but has no such row.
fn begins_table_of_edges(lines: &[&str]) -> bool {
    let [header, row, ..] = lines else { return false };
    let fits = |mark: char| {
        names_endpoints(header.split(mark)).is_some() && row.split(mark).count() >= header.split(mark).count()
    };
    !header.contains('{') && MARKS.map(char::from).into_iter().any(fits)
}

/// The first line of Matrix Market, and not a comment that begins with that name.
fn is_whole_banner(line: &str) -> bool {
    has_banner(line) && line.split_whitespace().any(|word| word == "coordinate" || word == "array")
}

fn is_comment(line: &str) -> bool {
    line.is_empty() || COMMENT_MARKS.iter().any(|mark| line.starts_with(mark))
}
