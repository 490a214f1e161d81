//! The formats that are refused by name, since most would pass for an edge list and give a wrong answer.

use super::dot;
use crate::source::Source;

const UNPACK: &str = "unpack it, or pack it again with gzip or zstd";
pub(super) const EXPORT: &str = "export the data as CSV or GraphML";

const DOT: &str = "Graphviz DOT";
const DL: &str = "UCINET DL";
const DIMACS: &str = "DIMACS";

struct Binary {
    signature: &'static [u8],
    name: &'static str,
    mend: &'static str,
}

const BINARIES: [Binary; 13] = [
    Binary { signature: b"\xfd7zXZ\0", name: "xz", mend: UNPACK },
    Binary { signature: b"7z\xbc\xaf", name: "7z", mend: UNPACK },
    Binary { signature: b"Rar!\x1a", name: "RAR", mend: UNPACK },
    Binary { signature: b"\x93NUMPY", name: "A NumPy array", mend: EXPORT },
    Binary { signature: b"\x80\x04\x95", name: "A Python pickle", mend: EXPORT },
    Binary { signature: b"\x80\x05\x95", name: "A Python pickle", mend: EXPORT },
    Binary { signature: b"ARROW1\0", name: "Arrow or Feather", mend: "save the table as Parquet or CSV" },
    Binary { signature: b"X\n\0\0\0", name: "R's RDS", mend: EXPORT },
    Binary { signature: b"RDX3\n", name: "R's RData", mend: EXPORT },
    Binary { signature: b"$FL2@(#)", name: "An SPSS file", mend: EXPORT },
    Binary { signature: b"<stata_dta>", name: "A Stata file", mend: EXPORT },
    Binary { signature: b"MATLAB 5.0 MAT", name: "A MATLAB file", mend: EXPORT },
    Binary { signature: b"SQLite format 3", name: "An SQLite database", mend: EXPORT },
];

/// Formats in text, by how they begin in lower case.
const OPENINGS: [(&str, &str); 5] = [
    ("nodedef>", "GDF"),
    ("edgedef>", "GDF"),
    ("*node data", "NetDraw's VNA"),
    ("*tie data", "NetDraw's VNA"),
    ("(tlp \"", "Tulip's TLP"),
];

/// What to say if the file is in one of these formats. `head` is its first text, in lower case.
pub(super) fn refusal(source: &Source, head: &str) -> Option<String> {
    const TAR_MARK: std::ops::Range<usize> = 257..262;
    let bytes = &source.head;
    if let Some(binary) = BINARIES.iter().find(|binary| bytes.starts_with(binary.signature)) {
        return Some(format!("{} is not read; {}", binary.name, binary.mend));
    }
    // bzip2 has its block size in the midst of its signature.
    if matches!(bytes[..], [b'B', b'Z', b'h', _, 0x31, 0x41, ..]) {
        return Some(format!("bzip2 is not read; {UNPACK}"));
    }
    if bytes.get(TAR_MARK) == Some(b"ustar") && bytes.contains(&0) {
        return Some("this is a tar archive; unpack it and name the file inside".into());
    }
    let name = match opening(head) {
        Some(name) => name,
        None if dot::is_dot(head) => DOT,
        None if is_dl(head) => DL,
        None if is_json_lines(head) => "JSON Lines",
        None if is_dimacs(head) => DIMACS,
        None if head.starts_with('#') && (source.has_ending(".lgl") || is_lgl(head)) => "LGL",
        None if source.has_ending(".sif") => "Cytoscape's SIF",
        None => return None,
    };
    Some(format!("{name} is not read; {EXPORT}"))
}

/// The name of the format that opens in the first of these lines, which are in lower case. There are many lines that could
/// look like an opening by chance, so this asks for more than [`refusal`] does of a file's first line.
pub(super) fn opened_by(lines: &[&str]) -> Option<&'static str> {
    let first = *lines.first()?;
    let has_data = || lines.iter().any(|line| line.contains("data:") || line.contains("data :"));
    let has_statement = || lines.iter().copied().any(dot::has_statement);
    match opening(first) {
        Some(name) => Some(name),
        None if is_dimacs(first) => Some(DIMACS),
        None if first.starts_with("dl") && is_dl(&first_lines(lines)) && has_data() => Some(DL),
        None if first.contains("graph") && dot::opens_in_first_line(&first_lines(lines)) && has_statement() => {
            Some(DOT)
        }
        None => None,
    }
}

fn opening(head: &str) -> Option<&'static str> {
    // This one must be the whole line, since a user's name could begin so.
    if head.split(['\n', '\r']).next().is_some_and(|line| line.trim_end() == "leda.graph") {
        return Some("LEDA");
    }
    OPENINGS.into_iter().find(|(opening, _)| head.starts_with(opening)).map(|(_, name)| name)
}

/// As many lines as an opening may be spread over.
fn first_lines(lines: &[&str]) -> String {
    const LONGEST_OPENING: usize = 4;
    lines[..lines.len().min(LONGEST_OPENING)].join("\n")
}

/// `DL N=5 ... DATA:`, with any blanks or commas.
fn is_dl(head: &str) -> bool {
    let mut words = head.split(|c: char| c.is_whitespace() || ",=:".contains(c)).filter(|word| !word.is_empty());
    words.next() == Some("dl")
        && words.next().is_some_and(|word| ["n", "nr", "nc", "nm", "format"].contains(&word))
        && (head.contains('=') || head.contains("data:"))
}

/// A whole array or object on each line.
fn is_json_lines(head: &str) -> bool {
    let is_value = |line: &&str| {
        let is_array =
            line.starts_with('[') && line.ends_with(']') && line.matches('[').count() == 1 && line.contains(',');
        is_array || (line.starts_with("{\"") && line.ends_with('}'))
    };
    head.lines().map(str::trim).take(2).filter(is_value).count() == 2
}

/// Comments that begin with `c`, and then `p edge 5 7`.
fn is_dimacs(head: &str) -> bool {
    let problem = head.lines().find(|line| *line != "c" && !line.starts_with("c ")).unwrap_or_default();
    let words: Vec<&str> = problem.split_whitespace().collect();
    let ["p", "edge" | "edges" | "col" | "sp" | "max" | "min", users, edges] = words[..] else { return false };
    users.parse::<u64>().is_ok() && edges.parse::<u64>().is_ok()
}

/// `# user`, and then those whom it points to, one a line and perhaps with a weight.
fn is_lgl(head: &str) -> bool {
    const LINES: usize = 200;
    let lines: Vec<Vec<&str>> = head.lines().take(LINES).map(|line| line.split_whitespace().collect()).collect();
    let mut sources = Vec::new();
    let mut targets = Vec::new();
    for words in &lines {
        match words[..] {
            ["#", source] => sources.push(source),
            // A remark that names the source of the edges below it.
            [first, _] if sources.last() == Some(&first) => return false,
            [target] => targets.push(target),
            [target, weight] if weight.parse::<f64>().is_ok() => targets.push(target),
            [] => {}
            _ => return false,
        }
    }
    // A list of users with a remark or two has the same form, but its remarks are not about those users.
    sources.len() > 1 && sources.iter().any(|source| targets.contains(source))
}
