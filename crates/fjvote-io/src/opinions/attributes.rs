//! The columns that can group users.

use fjvote_graph::Attribute;

use super::matched::Matched;
use crate::cell::codes::{is_code, neighbours};
use crate::cell::columns::{after_prefix, is_index};
use crate::cell::names::DistinctLabels;
use crate::error::Error;
use crate::limits::MAX_LABELS;

/// Columns past this many are kept only if asked for.
const MOST_KEPT: usize = 64;

/// From the columns other than `used`.
pub(crate) fn attributes(matched: &Matched, used: &[usize]) -> Result<Vec<Attribute>, Error> {
    let table = matched.table;
    let columns = matched.other_columns().filter(|column| !used.contains(column) && !is_index(&table.names[*column]));
    let mut attributes = Vec::new();
    for (position, column) in columns.enumerate() {
        let name = &table.names[column];
        let is_wanted = matched.is_grouping(name);
        if position >= MOST_KEPT && !is_wanted {
            continue;
        }
        match labels_by_user(matched, column)? {
            Some((labels, codes)) if labels.len() > 1 => {
                let values = codes.iter().map(|&code| &labels[code]);
                attributes.extend(Attribute::new(after_prefix(name, "group").unwrap_or(name), values).ok());
            }
            None if is_wanted => {
                let message = format!(
                    "it has more distinct labels than the limit of {MAX_LABELS} for --group-by and --districts; merge some"
                );
                return Err(table.column_error(column, message));
            }
            Some(_) | None => {}
        }
    }
    Ok(attributes)
}

/// The distinct labels, the empty one first, and each user's position among them.
type Labelling = (Vec<String>, Vec<usize>);

/// None if the labels are too many. A user cannot have two districts. Of two other labels, the last counts.
fn labels_by_user(matched: &Matched, column: usize) -> Result<Option<Labelling>, Error> {
    let mut labels = DistinctLabels::default();
    labels.position("");
    let mut codes = vec![0; matched.users.len()];
    let heading = &matched.table.names[column];
    let own_name = after_prefix(heading, "group").unwrap_or(heading);
    let is_districts =
        matched.options.districts.as_ref().is_some_and(|name| name.to_lowercase() == own_name.to_lowercase());
    for (row, (&user, cell)) in matched.rows.iter().zip(matched.table.cells(column)).enumerate() {
        let code = labels.position(cell);
        if code > MAX_LABELS {
            return Ok(None);
        }
        if code > 0 {
            if is_districts && ![0, code].contains(&codes[user as usize]) {
                return Err(matched.repeated(row, column, "district"));
            }
            codes[user as usize] = code;
        }
    }
    // One of `--missing-codes` is no label, unless it is in a run of them, as district 9 is beside district 8.
    let is_missing = |label: &String| {
        is_code(label, matched.table.style, matched.options) && neighbours(label, |next| labels.has(next)) == 0
    };
    let names = labels.names.iter().map(|label| if is_missing(label) { String::new() } else { label.clone() });
    Ok(Some((names.collect(), codes)))
}
