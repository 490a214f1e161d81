use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

use encoding_rs::Encoding;

use crate::cell::id::folded;
use crate::error::Error;

/// How to read an input. Each field is the flag of the same name; by default the content decides.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The format of the network file.
    pub format: Option<Format>,
    /// The encoding of text that has no byte-order mark, such as `windows-1252`.
    pub encoding: Option<String>,
    /// What separates the fields of the edge list. A space stands for any run of blanks.
    pub delimiter: Option<char>,
    /// The decimal mark in tables.
    pub decimal: Option<Decimal>,
    /// Whether the edge list has a header.
    pub header: Option<bool>,
    /// The worksheet that holds the edges.
    pub sheet: Option<String>,
    /// The column of those who influence, by name or by number from 1.
    pub source_column: Option<String>,
    /// The column of those who are influenced. A `*` picks several columns.
    pub target_column: Option<String>,
    /// The column or edge attribute of weights.
    pub weight_column: Option<String>,
    /// Gives every edge weight 1.
    pub unweighted: bool,
    /// The weight of an edge whose cell is empty or NA. Without it such a cell is an error.
    pub missing_weight: Option<f64>,
    /// Turns each edge round, for files where u follows or mentions v.
    pub reverse: bool,
    /// Lets each edge influence both ways.
    pub undirected: bool,
    /// Takes weights as counts a of interactions and makes them 1 − exp(−a/μ), with this μ.
    pub counts: Option<f64>,
    /// A table of opinions or labels.
    pub opinions: Option<PathBuf>,
    /// The worksheet that holds the opinions.
    pub opinions_sheet: Option<String>,
    /// The table's column of user ids, or the node attribute that names the users.
    pub id_column: Option<String>,
    /// The candidates to keep, in this order. Empty keeps all.
    pub candidates: Vec<String>,
    /// A column that groups users, and so is no candidate even if it holds numbers.
    pub group_by: Option<String>,
    /// The column or node attribute whose values are the candidates that users support.
    pub label: Option<String>,
    /// A labelled user's opinion of the own candidate and of the others; (0.7, 0.3) by default.
    pub label_opinions: Option<(f64, f64)>,
    /// The ratings that become opinions 0 and 1.
    pub opinion_range: Option<(f64, f64)>,
    /// Replaces the data's stubbornness. Where neither gives any, it is not known.
    pub stubbornness: Option<Stubbornness>,
    /// The opinion, in [0, 1], of a user who has none in the data. Without it such an opinion is not known.
    pub missing_opinion: Option<f64>,
    /// The seed of random stubbornness.
    pub rng_seed: u64,
    /// The answers in words, from lowest to highest. They become evenly spaced opinions from 0 to 1.
    pub opinion_scale: Vec<String>,
    /// The cell values that mean no answer.
    pub missing_codes: Vec<String>,
    /// The column of the users' districts, which is no candidate even if it holds numbers.
    pub districts: Option<String>,
    /// How the dates of waves are written. Without it, only one order may fit them.
    pub date_order: Option<DateOrder>,
    /// What separates the users in a cell that lists several.
    pub split: Option<char>,
    /// The column within which ids are unique, such as a village.
    pub within: Option<String>,
}

impl ReadOptions {
    /// Checks each value's range, and that no two options contradict each other.
    ///
    /// # Errors
    /// With the first fault that it finds.
    pub fn validate(&self) -> Result<(), Error> {
        let unit = |value: f64| (0.0..=1.0).contains(&value);
        let checks = [
            (self.counts.is_none_or(|mu| mu > 0.0 && mu.is_finite()), "--counts needs a μ above 0, as in --counts=10"),
            (
                self.missing_weight.is_none_or(|weight| weight >= 0.0 && weight.is_finite()),
                "--missing-weight must be 0 or more",
            ),
            (self.missing_opinion.is_none_or(unit), "--missing-opinion must be between 0 and 1"),
            (
                self.label_opinions.is_none_or(|(own, other)| unit(own) && unit(other)),
                "--label-opinions must both be between 0 and 1",
            ),
            (
                self.opinion_range.is_none_or(|(low, high)| low != high && (high - low).is_finite()),
                "--opinion-range needs two different numbers, as in 1,5",
            ),
            (
                self.stubbornness.is_none_or(Stubbornness::is_valid),
                "--stubbornness must be between 0 and 1, a rising range such as 0.3..0.7, or random",
            ),
            (
                self.delimiter.is_none_or(|mark| mark.is_ascii() && !"\"\r\n".contains(mark)),
                "--delimiter must be one ASCII character, and no quote",
            ),
            (
                self.encoding.as_ref().is_none_or(|name| encoding(name).is_some()),
                "--encoding is not known; try utf-8, utf-16le, windows-1252 or shift_jis",
            ),
            (
                !(self.unweighted && self.weight_column.is_some()),
                "--unweighted and --weight-column contradict each other",
            ),
            (
                self.label.is_none() || self.opinion_range.is_none(),
                "--opinion-range is for ratings, and --label gives none",
            ),
            (
                self.opinion_scale.is_empty() || is_scale(&self.opinion_scale),
                "--opinion-scale needs two or more different answers, from lowest to highest, as in Disagree,Neutral,Agree",
            ),
            (
                self.opinion_scale.is_empty() || (self.label.is_none() && self.opinion_range.is_none()),
                "--opinion-scale says how answers become opinions, and so goes with neither --opinion-range nor --label",
            ),
            (
                !self
                    .missing_codes
                    .iter()
                    .any(|code| self.opinion_scale.iter().any(|word| answer(word) == answer(code))),
                "an answer is both in --opinion-scale and in --missing-codes; leave it in one",
            ),
        ];
        checks.iter().find(|(holds, _)| !holds).map_or(Ok(()), |&(_, message)| Err(Error::new("", message)))
    }
}

fn is_scale(words: &[String]) -> bool {
    let distinct: foldhash::HashSet<String> = words.iter().map(|word| answer(word)).collect();
    words.len() >= 2 && distinct.len() == words.len() && !distinct.contains("")
}

/// An answer as it is compared with another.
fn answer(word: &str) -> String {
    folded(word.trim()).into_owned()
}

/// The encoding that goes by this name in browsers or in Python.
pub(crate) fn encoding(name: &str) -> Option<&'static Encoding> {
    let name =
        name.to_lowercase().replace("latin-", "latin").replace("macroman", "macintosh").replace("cp932", "shift_jis");
    Encoding::for_label_no_replacement(name.trim_end_matches("-sig").as_bytes())
}

/// The format of a network file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each is the name of a format")]
pub enum Format {
    EdgeList,
    MatrixMarket,
    GraphMl,
    Gml,
    Gexf,
    Pajek,
    Parquet,
    Xlsx,
    Snapshot,
    /// A table with a user and then those whom it influences, on each line.
    AdjacencyList,
    /// A table with a row and a column for each user.
    Matrix,
    /// Node-link JSON.
    Json,
    Ods,
    Xls,
}

impl Format {
    /// The first name of each is the one that is printed.
    const NAMES: [(Self, &[&str]); 14] = [
        (Self::EdgeList, &["edgelist", "csv", "tsv"]),
        (Self::MatrixMarket, &["mtx"]),
        (Self::GraphMl, &["graphml"]),
        (Self::Gml, &["gml"]),
        (Self::Gexf, &["gexf"]),
        (Self::Pajek, &["pajek", "net"]),
        (Self::Parquet, &["parquet"]),
        (Self::Xlsx, &["xlsx"]),
        (Self::Snapshot, &["fjv", "snapshot"]),
        (Self::AdjacencyList, &["adjlist"]),
        (Self::Matrix, &["matrix"]),
        (Self::Json, &["json"]),
        (Self::Ods, &["ods"]),
        (Self::Xls, &["xls"]),
    ];
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(Self::NAMES.iter().find(|(format, _)| format == self).map_or("", |(_, names)| names[0]))
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let found = Self::NAMES.iter().find(|(_, names)| names.contains(&text.to_lowercase().as_str()));
        let known = || Self::NAMES.map(|(_, names)| names[0]).join(", ");
        found
            .map(|&(format, _)| format)
            .ok_or_else(|| Error::new("", format!("{text:?} is no format; use {}", known())))
    }
}

/// A decimal mark. The other mark then groups thousands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Decimal {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}

impl FromStr for Decimal {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text {
            "point" | "." => Ok(Self::Point),
            "comma" | "," => Ok(Self::Comma),
            _ => Err(Error::new("", format!("{text:?} is no decimal mark; use point or comma"))),
        }
    }
}

/// The order of the day, the month and the year in a date.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DateOrder {
    /// `dmy`: 31/01/2020
    DayFirst,
    /// `mdy`: 01/31/2020
    MonthFirst,
    /// `ymd`: 20/01/31
    YearFirst,
}

impl DateOrder {
    pub(crate) const ALL: [Self; 3] = [Self::DayFirst, Self::MonthFirst, Self::YearFirst];
}

impl FromStr for DateOrder {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.to_lowercase().as_str() {
            "dmy" => Ok(Self::DayFirst),
            "mdy" => Ok(Self::MonthFirst),
            "ymd" => Ok(Self::YearFirst),
            _ => Err(Error::new("", format!("{text:?} is no order of a date; use dmy, mdy or ymd"))),
        }
    }
}

/// Stubbornness that does not come from the data.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Stubbornness {
    /// The same for all; 0 is DeGroot.
    Fixed(f64),
    /// Uniform in [0, 1) for each user, and the same toward every candidate.
    Random,
    /// Not known, but its mean over the users lies between these.
    Between(f64, f64),
}

impl Stubbornness {
    fn is_valid(self) -> bool {
        match self {
            Self::Fixed(value) => (0.0..=1.0).contains(&value),
            Self::Random => true,
            Self::Between(low, high) => 0.0 <= low && low <= high && high <= 1.0,
        }
    }
}

impl FromStr for Stubbornness {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let number = |text: &str| text.trim().parse().ok();
        let parsed = match text.split_once("..") {
            _ if text.eq_ignore_ascii_case("random") => Some(Self::Random),
            Some((low, high)) => number(low).zip(number(high)).map(|(low, high)| Self::Between(low, high)),
            None => number(text).map(Self::Fixed),
        };
        let choices = "a number from 0 to 1, a range such as 0.3..0.7, or random";
        parsed
            .filter(|parsed| parsed.is_valid())
            .ok_or_else(|| Error::new("", format!("{text:?} is no stubbornness; use {choices}")))
    }
}
