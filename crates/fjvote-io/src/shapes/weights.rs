//! Which columns of a list hold its weights. A flag or a heading says, or else they are the third of `u v weight`.

use std::collections::BTreeSet;

use super::outline::Outline;
use super::position::is_konect;
use crate::cell::columns::{after_prefix, ends_in, is_any, is_source, is_target};
use crate::cell::headings::{COUNTERS, DRAWING, LABELS, Relation, WEIGHTS};
use crate::cell::id::canonical_integer;
use crate::cell::number::Style;
use crate::error::Error;
use crate::network::weight::unused_numbers;

/// A third column with nothing but these numbers could be years.
const YEARS: std::ops::Range<u64> = 1900..2100;

pub(super) enum Weights {
    /// Each with the candidate whose own weights it has, unless they are common. With none, every edge has weight 1.
    Columns(Vec<(usize, Option<String>)>),
    /// Under this key, in a column of Python dicts.
    Dicts { column: usize, key: String },
}

impl Weights {
    pub const NONE: Self = Self::Columns(Vec::new());

    /// The weights of a table with an edge on each row.
    pub fn find(outline: &Outline, ends: [usize; 2]) -> Result<Self, Error> {
        let Outline { options, names, body, .. } = outline;
        let further: Vec<usize> =
            outline.content.iter().copied().filter(|&column| column > ends[0].max(ends[1])).collect();
        let chosen = outline.column(&options.weight_column);
        if let Some(&column) = further.first().filter(|&&column| body.column(column).any(|cell| cell.starts_with('{')))
            && !matches!(chosen, Ok(Some(_)))
        {
            return Ok(Self::Dicts { column, key: options.weight_column.clone().unwrap_or("weight".into()) });
        }
        let own = |(column, name): (usize, &String)| Some((column, Some(after_prefix(name, "weight")?.to_owned())));
        let mut columns: Vec<_> = names.iter().enumerate().filter_map(own).collect();
        let common =
            match chosen?.map_or_else(|| by_heading(outline, ends, columns.is_empty()), |column| Ok(Some(column)))? {
                None if columns.is_empty() => by_position(outline, ends, &further)?,
                common => common,
            };
        columns.extend(common.map(|column| (column, None)));
        Ok(Self::Columns(columns))
    }

    pub fn columns(&self) -> Vec<usize> {
        match self {
            Self::Columns(columns) => columns.iter().map(|&(column, _)| column).collect(),
            Self::Dicts { column, .. } => vec![*column],
        }
    }
}

/// A heading such as `count` serves only if the table `lacks_own` weights for its candidates.
fn by_heading(outline: &Outline, ends: [usize; 2], lacks_own: bool) -> Result<Option<usize>, Error> {
    let headed = |headings| {
        (0..outline.names.len())
            .filter(move |column| is_any(&outline.names[*column], headings) && !ends.contains(column))
    };
    let mut columns: Vec<usize> = headed(WEIGHTS[0]).collect();
    if columns.is_empty() && lacks_own {
        // Before the ends, a column `n` numbers the rows.
        let numbers_rows = |column: usize| column < ends[0].min(ends[1]) && is_any(&outline.names[column], COUNTERS);
        columns.extend(
            headed(WEIGHTS[1]).filter(|&column| !numbers_rows(column) && outline.body.values(column).next().is_some()),
        );
        if let [column] = columns[..]
            && !outline.body.is_numeric(column)
        {
            let problem = format!("column {} is headed as the weights, but has words", outline.title(column));
            return Err(
                outline.error(problem + "; put numbers in their place, or if every row is an edge say --unweighted")
            );
        }
    }
    if columns.len() > 1 { Err(doubt(outline, &columns)) } else { Ok(columns.pop()) }
}

/// Numbers under any other heading may or may not be weights, and are refused.
fn by_position(outline: &Outline, ends: [usize; 2], further: &[usize]) -> Result<Option<usize>, Error> {
    let Outline { names, body, .. } = outline;
    let could_be_weights = |&column: &usize| {
        let is_label = ends_in(&names[column], LABELS) || is_any(&names[column], DRAWING);
        let is_end = is_source(&names[column], Relation::Points) || is_target(&names[column], Relation::Points);
        body.is_numeric(column) && !is_label && !is_end && !outline.holds_times(column)
    };
    let is_beside =
        |column: &usize| further.contains(column) || (!ends.contains(column) && !outline.is_unnamed(*column));
    let numeric: Vec<usize> = outline.content.iter().copied().filter(is_beside).filter(could_be_weights).collect();
    let are_years =
        |column| body.values(column).all(|cell| canonical_integer(cell).is_some_and(|number| YEARS.contains(&number)));
    match (further.first(), &numeric[..]) {
        (_, []) => Ok(None),
        (Some(&third), _) if outline.is_unnamed(third) && body.is_text(third) => Ok(None),
        (Some(&third), [first, others @ ..]) if outline.is_unnamed(third) && *first == third => {
            let is_clear = (others.is_empty() && !are_years(third)) || is_konect(outline);
            if is_clear { Ok(Some(third)) } else { Err(doubt(outline, &numeric)) }
        }
        _ => Err(doubt(outline, &numeric)),
    }
}

fn doubt(outline: &Outline, columns: &[usize]) -> Error {
    const MOST_OFFERED: usize = 4;
    let flags: Vec<String> = columns
        .iter()
        .take(MOST_OFFERED)
        .map(|&column| format!("--weight-column {}", outline.flag_value(column)))
        .collect();
    let titles: Vec<String> = columns.iter().take(MOST_OFFERED).map(|&column| outline.title(column)).collect();
    let doubt = format!("the numbers in column {} may or may not be the weights", titles.join(" or "));
    outline.error(format!("{doubt}; say {}, or --unweighted", flags.join(" or ")))
}

/// The entries of a Python dict of plain values, each as its key and its value: `{'weight': 0.5}`.
fn entries(dict: &str) -> impl Iterator<Item = (&str, &str)> {
    dict.split([',', '{', '}']).filter_map(|entry| {
        let (key, value) = entry.split_once(':')?;
        let key = key.trim().strip_prefix(['\'', '"'])?.strip_suffix(['\'', '"'])?;
        Some((key, value.trim_matches([' ', '\'', '"'])))
    })
}

/// The value under this key, or the cell itself if it is no dict.
pub(super) fn in_dict<'a>(cell: &'a str, key: &str) -> Option<&'a str> {
    if !cell.starts_with('{') {
        return Some(cell).filter(|cell| !cell.is_empty());
    }
    entries(cell).find(|(name, _)| name.eq_ignore_ascii_case(key)).map(|(_, value)| value)
}

/// A remark on the other keys under which these dicts have numbers.
pub(super) fn other_keys<'a>(dicts: impl Iterator<Item = &'a str>, used: &str) -> Option<String> {
    let numeric =
        dicts.flat_map(entries).filter(|(key, value)| !key.eq_ignore_ascii_case(used) && Style::is_number(value));
    let keys: BTreeSet<&str> = numeric.map(|(key, _)| key).collect();
    (!keys.is_empty()).then(|| unused_numbers(keys))
}
