//! Matching a column's heading with the [table of headings](super::headings), or with what a flag says.

use super::headings::{
    BOOKKEEPING, BOOKKEEPING_ENDS, BOOKKEEPING_STARTS, END_AFFIXES, ENDS, IDS, MADE_UP_STEMS, MARKERS, PERSONS,
    ROW_NUMBERS, Relation, SETTINGS, SLOTS,
};
use super::names::find_name;
use crate::error::{Error, quoted, some_of};

/// No longer text is compared with the table.
const LONGEST_HEADING: usize = 64;

/// The two ends of an edge are looked for among this many columns.
const MOST_SEARCHED: usize = 256;

/// A heading without case, spaces or punctuation: `From Node-Id` is `fromnodeid`.
pub(crate) fn key(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// A heading's key without its number: `Friend 2` is `friend`.
pub(crate) fn stem(name: &str) -> String {
    key(name).trim_end_matches(|last: char| last.is_ascii_digit()).to_owned()
}

/// What follows `prefix:` in a heading.
pub(crate) fn after_prefix<'a>(name: &'a str, prefix: &str) -> Option<&'a str> {
    name.split_once(':').filter(|(head, _)| head.trim().eq_ignore_ascii_case(prefix)).map(|(_, rest)| rest.trim())
}

/// Whether a heading is one such as `weight:Yes`, which the table of headings says nothing about.
pub(crate) fn is_marked(name: &str) -> bool {
    MARKERS.iter().any(|marker| after_prefix(name, marker).is_some_and(|rest| !rest.is_empty()))
}

/// Whether a heading is one of these.
pub(crate) fn is_any(name: &str, keys: &[&str]) -> bool {
    name.len() < LONGEST_HEADING && keys.contains(&key(name).as_str()) && !is_marked(name)
}

/// The words of a heading, in lower case: `edgeType_2` has `edge` and `type`.
pub(crate) fn words(name: &str) -> Vec<String> {
    let letters: Vec<char> = if is_marked(name) { Vec::new() } else { name.chars().collect() };
    let is_one_word =
        |a: &char, b: &char| a.is_alphabetic() && b.is_alphabetic() && !(a.is_lowercase() && b.is_uppercase());
    let runs = letters.chunk_by(is_one_word).filter(|run| run[0].is_alphabetic());
    runs.map(|run| run.iter().collect::<String>().to_lowercase()).collect()
}

/// Whether the last word of a heading is one of these.
pub(crate) fn ends_in(name: &str, keys: &[&str]) -> bool {
    words(name).last().is_some_and(|word| keys.contains(&word.as_str()))
}

/// Whether a column is headed as row numbers are. readr calls them `...1`.
pub(crate) fn is_index(name: &str) -> bool {
    name == "...1" || is_any(name, ROW_NUMBERS)
}

/// Whether a column is headed as the users that the rows are about.
pub(crate) fn is_id_name(name: &str) -> bool {
    (is_any(name, IDS) || is_any(name, PERSONS)) && !is_bookkeeping(name)
}

/// Whether a tool added this column for its own use. Kobo begins those with an underscore, but Spark's `_c0` is data.
pub(crate) fn is_bookkeeping(name: &str) -> bool {
    (name.starts_with('_') && !name.ends_with(|last: char| last.is_ascii_digit()))
        || is_any(name, BOOKKEEPING)
        || BOOKKEEPING_STARTS.iter().any(|start| key(name).starts_with(start))
        || ends_in(name, BOOKKEEPING_ENDS)
}

/// Whether a column is headed as a slot for somebody whom a respondent names.
pub(crate) fn is_slot(name: &str) -> bool {
    words(name).iter().any(|word| SLOTS.iter().any(|start| word.starts_with(start)))
}

/// Whether a column is headed as something within which ids may begin again, such as a village.
pub(crate) fn is_setting(name: &str) -> bool {
    is_any(name, SETTINGS) || key(name).strip_suffix("id").is_some_and(|rest| SETTINGS.contains(&rest))
}

/// Whether a heading says nothing of its column: it is empty, or one such as `V3` that a program made up.
pub(crate) fn is_unnamed(name: &str) -> bool {
    is_index(name) || (name.ends_with(|last: char| last.is_ascii_digit()) && MADE_UP_STEMS.contains(&&*stem(name)))
}

/// Whether these are all the headings that a program made up: `V1,V2`, `column_1,column_2`, `0,1,2`.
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

/// The position of the first of these keys that is one of the `headings` for an end. The plainest form goes first.
fn find_end(keys: &[String], headings: &[&str]) -> Option<usize> {
    END_AFFIXES.iter().find_map(|affix| {
        let is_end = |word: Option<&str>| word.is_some_and(|word| headings.contains(&word));
        keys.iter().position(|key| is_end(key.strip_suffix(affix)) || is_end(key.strip_prefix(affix)))
    })
}

/// The columns of the source and the target, if these headings name them.
pub(crate) fn named_ends<'a>(names: impl Iterator<Item = &'a str>) -> Option<[usize; 2]> {
    let short_key = |name: &str| if name.len() < LONGEST_HEADING { key(name) } else { String::new() };
    let keys: Vec<String> = names.take(MOST_SEARCHED).map(short_key).collect();
    ENDS.iter().find_map(|ends| Some([find_end(&keys, ends.sources)?, find_end(&keys, ends.targets)?]))
}

/// Whether one heading alone is that of a source in this relation.
pub(crate) fn is_source(name: &str, relation: Relation) -> bool {
    ENDS.iter().any(|ends| ends.relation == relation && find_end(&[key(name)], ends.sources).is_some())
}

/// The same for a target.
pub(crate) fn is_target(name: &str, relation: Relation) -> bool {
    ENDS.iter().any(|ends| ends.relation == relation && find_end(&[key(name)], ends.targets).is_some())
}

/// Whether a heading is one for a column of users, at either end of an edge or alone.
pub(crate) fn is_for_users(name: &str) -> bool {
    let keys = [key(name)];
    is_id_name(name)
        || ENDS.iter().any(|ends| find_end(&keys, ends.sources).or(find_end(&keys, ends.targets)).is_some())
}

/// The position of a column given by name, or by number from 1.
pub(crate) fn find_column(file: &str, wanted: &str, names: &[String]) -> Result<usize, Error> {
    let number = wanted.parse::<usize>().ok().filter(|number| (1..=names.len()).contains(number));
    let by_key = || names.iter().position(|name| key(name) == key(wanted) && !key(name).is_empty());
    find_name("column", wanted, names)
        .or_else(|error| number.map(|number| number - 1).or_else(by_key).ok_or_else(|| Error::new(file, error)))
}

/// What the `*` of a pattern stands for in a heading, if the rest matches in any letter case.
pub(crate) fn starred<'a>(pattern: &str, name: &'a str) -> Option<&'a str> {
    let (before, after) = pattern.split_once('*')?;
    let (start, rest) = name.split_at_checked(before.len())?;
    let (middle, end) = rest.split_at_checked(rest.len().checked_sub(after.len())?)?;
    (start.to_lowercase() == before.to_lowercase() && end.to_lowercase() == after.to_lowercase()).then(|| middle.trim())
}

/// The columns that a flag picks: all that match its `*`, or else the one of that name or number.
pub(crate) fn find_columns(file: &str, wanted: &str, names: &[String]) -> Result<Vec<usize>, Error> {
    if !wanted.contains('*') || names.iter().any(|name| name == wanted) {
        return Ok(vec![find_column(file, wanted, names)?]);
    }
    let columns: Vec<usize> = (0..names.len()).filter(|&column| starred(wanted, &names[column]).is_some()).collect();
    if columns.is_empty() {
        let message = format!("no column matches {}. The choices are {}", quoted(wanted), some_of(names));
        return Err(Error::new(file, message));
    }
    Ok(columns)
}

/// A flag's value as it can be pasted into a shell.
pub(crate) fn pasteable(value: &str) -> String {
    let is_plain =
        value.chars().any(char::is_alphanumeric) && value.chars().all(|c| c.is_alphanumeric() || "_.,:/".contains(c));
    if is_plain { value.to_owned() } else { format!("'{}'", value.replace('\'', r"'\''")) }
}
