//! Names as people type them.

use fjvote_graph::Users;
use unicode_normalization::UnicodeNormalization;

use crate::Error;
use crate::error::{count, quoted, some_of};

/// The position of `wanted` among `names`: exactly, or else regardless of case. `what` names their kind.
/// The error suggests the nearest name.
pub fn find_name(what: &str, wanted: &str, names: &[impl AsRef<str>]) -> Result<usize, Error> {
    let (names, lower) = (|| names.iter().map(AsRef::as_ref), wanted.trim().to_lowercase());
    let alike: Vec<usize> =
        names().enumerate().filter(|name| name.1.to_lowercase() == lower).map(|name| name.0).collect();
    if let Some(position) = names().position(|name| name == wanted).or((alike.len() == 1).then(|| alike[0])) {
        return Ok(position);
    }
    let likeness = |name: &str| {
        let name = name.chars().take(200).collect::<String>().to_lowercase();
        let one_slip = name.len() > 2 && strsim::osa_distance(&name, &lower) == 1;
        strsim::jaro_winkler(&name, &lower).max(if one_slip { 0.9 } else { 0.0 })
    };
    let nearest = names().rev().max_by(|a, b| likeness(a).total_cmp(&likeness(b))).filter(|name| likeness(name) > 0.7);
    let hint = nearest.map_or(String::new(), |name| format!(" Did you mean {}?", quoted(name)));
    let known = if names().next().is_some() {
        format!("The choices are {}", some_of(names()))
    } else {
        "There are none".into()
    };
    Err(Error::new("", format!("there is no {what} {}.{hint} {known}", quoted(wanted))))
}

/// The user with this id, whether its accents are letters of their own or marks that follow, as macOS writes them.
pub(crate) fn same_letters(users: &Users, id: &str) -> Option<u32> {
    let otherwise = || users.find(&id.nfc().collect::<String>()).or_else(|| users.find(&id.nfd().collect::<String>()));
    users.find(id).or_else(|| (!id.is_ascii()).then(otherwise).flatten())
}

/// A remark if some names differ only in case, accent encoding, width, a final stop or `.0`.
/// Names by the million come from machines, and are not looked at.
pub(crate) fn look_alikes(names: &Users) -> Option<String> {
    if names.len() > 100_000 || names.parts().1.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let folded = |name: &str| {
        name.nfkc()
            .flat_map(char::to_lowercase)
            .collect::<String>()
            .trim_end_matches(".0")
            .trim_end_matches('.')
            .to_owned()
    };
    let mut seen = foldhash::HashMap::default();
    let pairs: Vec<_> =
        names.ids().filter_map(|name| Some((seen.insert(folded(&name), name.clone())?, name))).collect();
    let (first, second) = pairs.first()?;
    Some(format!(
        "{} and {} look alike ({} in all), but count as different",
        quoted(first),
        quoted(second),
        count(pairs.len(), "such pair")
    ))
}

/// A column name without case, spaces or punctuation: `From Node-Id` is `fromnodeid`.
pub(crate) fn key(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// Whether a column name is one of these keys. One such as `weight:s` belongs to a candidate, and is none.
pub(crate) fn is_any(name: &str, keys: &[&str]) -> bool {
    let marked = |prefix| after_prefix(name, prefix).is_some_and(|rest| !rest.is_empty());
    name.len() < 64
        && keys.contains(&key(name).as_str())
        && !["weight", "opinion", "stubbornness", "group"].into_iter().any(marked)
}

/// What follows `prefix:` in a column name.
pub(crate) fn after_prefix<'a>(name: &'a str, prefix: &str) -> Option<&'a str> {
    name.split_once(':').filter(|parts| parts.0.trim().eq_ignore_ascii_case(prefix)).map(|parts| parts.1.trim())
}

/// Whether a column holds the row numbers that pandas and R add.
pub(crate) fn is_index(name: &str) -> bool {
    is_any(name, &["", "unnamed0", "index", "indexlevel0", "row", "rownames"])
}

/// The position of a column given by name, or by number from 1.
pub(crate) fn find_column(file: &str, wanted: &str, names: &[String]) -> Result<usize, Error> {
    let number = wanted.parse::<usize>().ok().filter(|number| (1..=names.len()).contains(number));
    let by_key = || names.iter().position(|name| key(name) == key(wanted) && !key(name).is_empty());
    find_name("column", wanted, names)
        .or_else(|error| number.map(|number| number - 1).or_else(by_key).ok_or_else(|| Error::new(file, error)))
}

/// Whether a spreadsheet would take this cell for a formula or a `sep=` line, once any guarding apostrophes are gone.
pub(crate) fn needs_guard(text: &str) -> bool {
    let bare = text.trim_start_matches('\'');
    bare.starts_with(['=', '+', '-', '@', '\t', '\r'])
        || bare.get(..4).is_some_and(|start| start.eq_ignore_ascii_case("sep="))
}

/// A cell without the apostrophe that kept it from being a formula.
#[inline]
pub(crate) fn unguarded(text: &str) -> &str {
    text.strip_prefix('\'').filter(|rest| needs_guard(rest)).unwrap_or(text)
}
