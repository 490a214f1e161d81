//! Names as people type them.

use fjvote_graph::Users;
use unicode_normalization::UnicodeNormalization;

use super::id::canonical_integer;
use crate::error::{Error, count, quoted, some_of};

/// The position of `wanted` among `names`: exactly, or else regardless of case. `what` names their kind.
/// The error suggests the nearest name.
///
/// # Errors
/// If no name is exactly the wanted one, and either none or several are so regardless of case.
pub fn find_name(what: &str, wanted: &str, names: &[impl AsRef<str>]) -> Result<usize, Error> {
    let lower = wanted.trim().to_lowercase();
    let all = || names.iter().map(AsRef::as_ref);
    let alike: Vec<usize> =
        all().enumerate().filter(|(_, name)| name.to_lowercase() == lower).map(|(position, _)| position).collect();
    let exact = all().position(|name| name == wanted);
    let only_alike = (alike.len() == 1).then(|| alike[0]);
    if let Some(position) = exact.or(only_alike) {
        return Ok(position);
    }
    let hint = nearest(wanted, names).map_or(String::new(), |name| format!(" Did you mean {}?", quoted(name)));
    let known =
        if all().next().is_some() { format!("The choices are {}", some_of(all())) } else { "There are none".into() };
    Err(Error::new("", format!("there is no {what} {}.{hint} {known}", quoted(wanted))))
}

/// The positions among `names` of the candidates that `--candidates` asks for, or of all if it asks for none.
pub(crate) fn choose_candidates(names: &[impl AsRef<str>], wanted: &[String]) -> Result<Vec<usize>, Error> {
    if wanted.is_empty() {
        return Ok((0..names.len()).collect());
    }
    let chosen: Vec<usize> = wanted.iter().map(|name| find_name("candidate", name, names)).collect::<Result<_, _>>()?;
    match (1..chosen.len()).find(|&position| chosen[..position].contains(&chosen[position])) {
        Some(position) => Err(Error::new("", format!("--candidates names {} twice", quoted(&wanted[position])))),
        None => Ok(chosen),
    }
}

/// The name that `wanted` is most likely a slip for, if any is near.
pub(crate) fn nearest<'a>(wanted: &str, names: &'a [impl AsRef<str>]) -> Option<&'a str> {
    const COMPARED_LETTERS: usize = 200;
    // Likeness is Jaro and Winkler's, from 0 to 1. It underrates one slip in a short name.
    const ONE_SLIP: f64 = 0.9;
    const NEAR: f64 = 0.7;
    let lower = wanted.trim().to_lowercase();
    let likeness = |name: &str| {
        let name = name.chars().take(COMPARED_LETTERS).collect::<String>().to_lowercase();
        let is_one_slip = name.len() > 2 && strsim::osa_distance(&name, &lower) == 1;
        strsim::jaro_winkler(&name, &lower).max(if is_one_slip { ONE_SLIP } else { 0.0 })
    };
    let rated = names.iter().rev().map(|name| (likeness(name.as_ref()), name.as_ref()));
    rated.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|&(likeness, _)| likeness > NEAR).map(|(_, name)| name)
}

/// Names by the million come from machines, and are not searched for look-alikes.
const MOST_COMPARED: usize = 100_000;

/// A remark if some names differ only in case, accent encoding, width, a final stop, `.0` or leading zeros.
pub(crate) fn look_alikes(names: &Users) -> Option<String> {
    if names.len() > MOST_COMPARED || names.ids().all(|name| canonical_integer(&name).is_some()) {
        return None;
    }
    let folded = |name: &str| {
        let lower: String = name.nfkc().flat_map(char::to_lowercase).collect();
        lower.trim_end_matches(".0").trim_end_matches('.').trim_start_matches('0').to_owned()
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
