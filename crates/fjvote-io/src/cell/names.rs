//! Names as people type them.

use foldhash::HashMap;

use super::id::{folded, plain};
use crate::error::{Error, quoted, some_of};

/// The position of `wanted` among `names`: exactly, or else regardless of case. `what` names their kind.
/// The error suggests the nearest name.
///
/// # Errors
/// If no name is exactly the wanted one, and either none or several are so regardless of case.
pub fn find_name(what: &str, wanted: &str, names: &[impl AsRef<str>]) -> Result<usize, Error> {
    let common = folded(wanted.trim());
    let all = || names.iter().map(AsRef::as_ref);
    let alike: Vec<usize> =
        all().enumerate().filter(|(_, name)| folded(name) == common).map(|(position, _)| position).collect();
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

/// The distinct labels in a column. Those that differ only as `North` and `north` do are one, in its first spelling.
#[derive(Default)]
pub(crate) struct DistinctLabels {
    /// In order of first appearance.
    pub names: Vec<String>,
    /// The position of each spelling that was met, and of its folded form.
    positions: HashMap<String, usize>,
}

impl DistinctLabels {
    /// The position of a label, which is added if it is new.
    pub fn position(&mut self, label: &str) -> usize {
        if let Some(&known) = self.positions.get(label) {
            return known;
        }
        let position = *self.positions.entry(folded(label).into_owned()).or_insert(self.names.len());
        if position == self.names.len() {
            self.names.push(plain(label).into_owned());
        }
        self.positions.insert(label.to_owned(), position);
        position
    }

    pub fn has(&self, label: &str) -> bool {
        self.positions.contains_key(&*folded(label))
    }
}

/// The labels, each in the first of its spellings among them.
#[doc(hidden)]
pub fn in_one_spelling(labels: &[String]) -> Vec<String> {
    let mut distinct = DistinctLabels::default();
    let positions: Vec<usize> = labels.iter().map(|label| distinct.position(label)).collect();
    positions.into_iter().map(|position| distinct.names[position].clone()).collect()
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
