//! Other programs' formats, which are refused by name.

use crate::source::Source;

const UNPACK: &str = "unpack it, or pack it again with gzip or zstd";
const EXPORT: &str = "export the data as CSV or GraphML";

/// What shows a format.
enum Sign {
    /// These bytes, at this offset.
    Bytes(usize, &'static [u8]),
    /// How its text opens, in lower case and without comments, blanks and commas.
    Opening(&'static str),
    /// How the file's name ends.
    Ending(&'static str),
}

use Sign::{Bytes, Ending, Opening};

/// Each format's name, what to do about it, and its signs.
#[rustfmt::skip]
const FORMATS: &[(&str, &str, &[Sign])] = &[
    ("xz", UNPACK, &[Bytes(0, b"\xfd7zXZ\0")]),
    ("7z", UNPACK, &[Bytes(0, b"7z\xbc\xaf")]),
    ("RAR", UNPACK, &[Bytes(0, b"Rar!\x1a")]),
    ("bzip2", UNPACK, &[Bytes(4, b"1AY&SY")]),
    ("A tar archive", "unpack it and name the file inside", &[Bytes(257, b"ustar\0"), Bytes(257, b"ustar  \0")]),
    ("A NumPy array", EXPORT, &[Bytes(0, b"\x93NUMPY")]),
    ("A Python pickle", EXPORT, &[Bytes(0, b"\x80\x04\x95"), Bytes(0, b"\x80\x05\x95"), Ending(".pkl")]),
    ("Arrow or Feather", "save the table as Parquet or CSV", &[Bytes(0, b"ARROW1\0")]),
    ("R's RDS", EXPORT, &[Bytes(0, b"X\n\0\0\0"), Ending(".rds")]),
    ("R's RData", EXPORT, &[Bytes(0, b"RDX3\n"), Bytes(0, b"RDX2\n")]),
    ("An SPSS file", EXPORT, &[Bytes(0, b"$FL2@(#)"), Bytes(0, b"$FL3@(#)"), Ending(".sav")]),
    ("A Stata file", EXPORT, &[Bytes(0, b"<stata_dta>"), Ending(".dta")]),
    ("A SAS file", EXPORT, &[Bytes(0, b"HEADER RECORD*******"), Ending(".sas7bdat")]),
    ("A MATLAB file", EXPORT, &[Bytes(0, b"MATLAB 5.0 MAT"), Bytes(0, b"MATLAB 7.3 MAT")]),
    ("An HDF5 file", EXPORT, &[Bytes(0, b"\x89HDF")]),
    ("An SQLite database", EXPORT, &[Bytes(0, b"SQLite format 3")]),
    ("JSON Lines", EXPORT, &[Ending(".jsonl"), Ending(".ndjson")]),
    ("Graphviz DOT", EXPORT, &[Opening("digraph"), Opening("strictdigraph"), Opening("strictgraph"), Opening("graph{"), Ending(".dot"), Ending(".gv")]),
    ("UCINET DL", EXPORT, &[Opening("dln="), Opening("dlnr="), Opening("dlformat="), Ending(".dl")]),
    ("GDF", EXPORT, &[Opening("nodedef>"), Opening("edgedef>")]),
    ("NetDraw's VNA", EXPORT, &[Opening("*nodedata"), Opening("*tiedata")]),
    ("Tulip's TLP", EXPORT, &[Opening("(tlp\"")]),
    ("LEDA", EXPORT, &[Opening("leda.graphstring"), Opening("leda.graphvoid"), Ending(".gw"), Ending(".leda")]),
    ("DIMACS", EXPORT, &[Ending(".dimacs"), Ending(".col")]),
    ("METIS", EXPORT, &[Ending(".metis"), Ending(".graph")]),
    ("LGL", EXPORT, &[Ending(".lgl")]),
    ("Cytoscape's SIF", EXPORT, &[Ending(".sif")]),
];

/// What to say if the file is in one of these formats. `lines` are its first, in lower case and without comments.
pub(super) fn refusal(source: &Source, lines: &[&str]) -> Option<String> {
    let opening: String = lines.concat().chars().filter(|&c| !c.is_whitespace() && c != ',').collect();
    let shows = |sign: &&Sign| match sign {
        Bytes(offset, bytes) => source.head.get(*offset..).is_some_and(|rest| rest.starts_with(bytes)),
        Opening(text) => opening.starts_with(text),
        Ending(ending) => source.has_ending(ending),
    };
    FORMATS.iter().find_map(|(name, mend, signs)| {
        let is_sure = matches!(signs.iter().find(shows)?, Bytes(..));
        let otherwise = if is_sure { "" } else { ". If this is a list of edges, say --format edgelist" };
        Some(format!("{name} is not read; {mend}{otherwise}"))
    })
}
