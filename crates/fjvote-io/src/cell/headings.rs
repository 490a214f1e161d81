//! The names that people and programs give to columns.

use super::names::find_name;
use crate::error::Error;

/// No longer text is compared with the words here.
const LONGEST_HEADING: usize = 64;

/// The two ends of an edge are looked for among this many columns.
const MOST_SEARCHED: usize = 256;

/// Words for the two ends of an edge that tell its direction.
pub(crate) struct Endpoints {
    pub sources: &'static [&'static str],
    pub targets: &'static [&'static str],
}

pub(crate) const USUAL_ENDPOINTS: Endpoints = Endpoints {
    sources: &["source", "from", "src"],
    targets: &["target", "to", "dst", "dest", "destination", "tgt", "trg"],
};

const ENDPOINTS: [Endpoints; 2] = [
    USUAL_ENDPOINTS,
    Endpoints {
        sources: &["influencer", "sender", "start", "origin"],
        targets: &["influenced", "influencee", "receiver", "recipient", "end", "destination"],
    },
];

/// Words that may name an endpoint's column without telling its direction.
#[rustfmt::skip]
const ROLES: [&str; 22] = [
    "node", "vertex", "user", "id", "person", "name", "actor", "character", "ego", "alter", "follower", "followee",
    "followed", "following", "friend", "author", "retweeter", "retweeted", "head", "tail", "col", "column",
];

/// Names for the column of ids in a table of users. Beside one of these, no column of numbers is taken for the ids.
pub(crate) const SURE_ID_NAMES: [&str; 8] = ["id", "user", "userid", "node", "nodeid", "voter", "voterid", "vertex"];

/// Names for it that can also head a column beside the ids.
#[rustfmt::skip]
const LIKELY_ID_NAMES: [&str; 10] = [
    "username", "screenname", "name", "person", "personid", "respondent", "respondentid", "participant",
    "participantid", "ego",
];

/// What stands before the number in the names that R, pandas, polars, Spark, Arrow and Excel make up.
const MADE_UP_STEMS: [&str; 8] = ["", "v", "x", "var", "c", "f", "col", "column"];

/// A column name without case, spaces or punctuation: `From Node-Id` is `fromnodeid`.
pub(crate) fn key(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// Whether a column name is one of these keys. One such as `weight:s` belongs to a candidate, and is none.
pub(crate) fn is_any(name: &str, keys: &[&str]) -> bool {
    let marked = |prefix| after_prefix(name, prefix).is_some_and(|rest| !rest.is_empty());
    name.len() < LONGEST_HEADING
        && keys.contains(&key(name).as_str())
        && !["weight", "opinion", "stubbornness", "group"].into_iter().any(marked)
}

/// What follows `prefix:` in a column name.
pub(crate) fn after_prefix<'a>(name: &'a str, prefix: &str) -> Option<&'a str> {
    name.split_once(':').filter(|(head, _)| head.trim().eq_ignore_ascii_case(prefix)).map(|(_, rest)| rest.trim())
}

/// A column's key without its number: `Friend 2` is `friend`.
pub(crate) fn stem(name: &str) -> String {
    key(name).trim_end_matches(|last: char| last.is_ascii_digit()).to_owned()
}

/// Whether a column is named as the row numbers of pandas and R are, even after being read and saved again.
pub(crate) fn is_index(name: &str) -> bool {
    let by_readr = name.strip_prefix("...").is_some_and(|number| number == "1");
    by_readr
        || is_any(name, &["", "index", "indexlevel0", "level0", "nulldaskindex", "row", "rowid", "rownames", "rowname"])
        || is_any(name, &["unnamed0", "unnamed01", "unnamed02"])
}

pub(crate) fn is_id_name(name: &str) -> bool {
    is_any(name, &SURE_ID_NAMES) || is_any(name, &LIKELY_ID_NAMES)
}

/// Whether these are names that a program made up: `V1,V2`, `column_1,column_2`, `0,1,2`.
pub(crate) fn are_made_up(names: &[impl AsRef<str>]) -> bool {
    let Some(first) = names.first() else { return false };
    let shared = stem(first.as_ref());
    let counts_from = |start: usize| {
        let is_next = |(name, number): (&str, usize)| {
            let expected = format!("{shared}{number}");
            if shared.is_empty() { name == expected } else { key(name) == expected }
        };
        names.iter().map(AsRef::as_ref).zip(start..).all(is_next)
    };
    MADE_UP_STEMS.contains(&shared.as_str()) && (counts_from(0) || (counts_from(1) && !shared.is_empty()))
}

/// The position of a column given by name, or by number from 1.
pub(crate) fn find_column(file: &str, wanted: &str, names: &[String]) -> Result<usize, Error> {
    let number = wanted.parse::<usize>().ok().filter(|number| (1..=names.len()).contains(number));
    let by_key = || names.iter().position(|name| key(name) == key(wanted) && !key(name).is_empty());
    find_name("column", wanted, names)
        .or_else(|error| number.map(|number| number - 1).or_else(by_key).ok_or_else(|| Error::new(file, error)))
}

/// The columns of the source and the target, if these are names that tell them.
pub(crate) fn names_endpoints<'a>(cells: impl Iterator<Item = &'a str>) -> Option<[usize; 2]> {
    let short_key = |cell: &str| if cell.len() < LONGEST_HEADING { key(cell) } else { String::new() };
    let keys: Vec<String> = cells.take(MOST_SEARCHED).map(short_key).collect();
    let find = |words: &[&str]| {
        let with = |suffix: &str| {
            keys.iter().position(|key| key.strip_suffix(suffix).is_some_and(|stem| words.contains(&stem)))
        };
        ["", "id", "node", "nodeid", "user", "userid", "name", "vertex"].into_iter().find_map(with)
    };
    ENDPOINTS.iter().find_map(|words| Some([find(words.sources)?, find(words.targets)?]))
}

/// Whether a cell is a word for one end of an edge, such as `node_a`, `user2` or `friend_id`.
pub(crate) fn is_role(cell: &str) -> bool {
    if cell.len() >= LONGEST_HEADING {
        return false;
    }
    let word = stem(cell);
    let is_known = |word: &str| {
        ROLES.contains(&word)
            || ENDPOINTS.iter().any(|ends| ends.sources.contains(&word) || ends.targets.contains(&word))
    };
    let readings = [Some(&*word), word.strip_suffix("id"), word.strip_suffix(['a', 'b']), word.strip_suffix("name")];
    readings.into_iter().flatten().any(is_known)
}
