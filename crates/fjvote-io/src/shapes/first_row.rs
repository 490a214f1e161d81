//! A first row that is either an edge, or a header or the counts of users and edges. Only the whole file can tell.

use super::sample::Sample;
use crate::cell::columns::are_made_up;
use crate::cell::id::{canonical_integer, folded};
use crate::cell::number::Style;
use crate::error::{Error, some_of};
use crate::network::Builder;
use crate::table::Row;

/// A count is near the truth if it is off by 1 or by one part in this many.
const NEAR: u64 = 10;

/// Among fewer edges, counts that are not exact could well be chance.
const FEWEST_TO_DOUBT: u64 = 2;

/// Whether the first of these rows, which have no header that is known, could be no edge.
pub(super) fn is_in_doubt(rows: Sample) -> bool {
    let Some(first) = rows.get(0).filter(|_| rows.len() > 1) else { return false };
    let users = rows.below(1).ids(0..first.width().min(3));
    let is_apart = first.cells().take(3).all(|cell| !users.contains(&*folded(cell)));
    let has_weight = first.cells().skip(2).any(|cell| Style::is_number(cell) || cell.starts_with('{'));
    let could_be_header = is_apart && !has_weight && !first.cells().take(2).all(Style::is_number);
    could_be_header || counts(first).is_some() || is_numbered(first)
}

/// `users edges`, or `users users edges` as in Matrix Market.
fn counts(row: Row) -> Option<(u64, u64)> {
    // A fourth cell is enough to show that the row is too long.
    let numbers: Vec<u64> = row.all_cells().take(4).map(canonical_integer).collect::<Option<_>>()?;
    match numbers[..] {
        [users, edges] => Some((users, edges)),
        [users, columns, edges] if users == columns => Some((users, edges)),
        _ => None,
    }
}

/// As pandas heads the columns of a frame that has no names for them.
fn is_numbered(row: Row) -> bool {
    row.get(0) == "0" && are_made_up(&row.cells().collect::<Vec<_>>())
}

/// Whether the row is an edge, once the `edges` that follow it are in the builder.
pub(super) fn is_edge(row: Row, edges: u64, is_blank_separated: bool, builder: &mut Builder) -> Result<bool, Error> {
    let [from, to] = [0, 1].map(|column| row.get(column));
    let is_known = |id: &str| builder.ids.find(id).is_some();
    let is_words = !Style::is_number(from) || !Style::is_number(to);
    let has_strangers = if is_words {
        !is_known(from) && !is_known(to)
    } else {
        is_numbered(row) && !is_blank_separated && !is_known(from)
    };
    if !has_strangers {
        return counts(row).map_or(Ok(true), |counts| are_no_counts(counts, edges, row.line, builder));
    }
    // A first row that names nobody in the opinions is a header. User 0 may just not have answered, unless all others did.
    let listed = builder.listed();
    let is_edge = match &listed {
        Some(ids) if ids.find(from).is_some() || (is_words && ids.find(to).is_some()) => Some(true),
        Some(ids) if is_words || ids.len() >= builder.ids.len() => Some(false),
        None if !is_words && is_known(to) => Some(true),
        _ => None,
    };
    let cells = some_of(row.cells());
    match is_edge {
        Some(false) => {
            builder.note(format!("read line {} ({cells}) as a header, since it names nobody in the opinions", row.line))
        }
        Some(true) => {}
        None => {
            return Err(
                builder.error(row.line, format!("{cells} could be a header or an edge; say --header or --no-header"))
            );
        }
    }
    Ok(is_edge == Some(true))
}

/// Counts that are exactly right are counts, and this adds the users that they declare.
fn are_no_counts((users, edges): (u64, u64), found: u64, line: u64, builder: &mut Builder) -> Result<bool, Error> {
    let seen = builder.ids.len() as u64;
    let range = builder.ids.range();
    // Whether the count of users has room for all ids, whether they run from 0 or from 1.
    let covers = seen <= users && range.is_none_or(|(_, greatest)| greatest <= users);
    if edges == found && (covers || (seen == users && found > FEWEST_TO_DOUBT)) {
        builder.note(format!("read line {line} as the counts of users and edges; if it is an edge, use --no-header"));
        // Ids run from 1 if the count itself is one. With 0 too there is no telling who is missing.
        if let Some((_, greatest)) = range.filter(|&(least, greatest)| covers && (least > 0 || greatest < users)) {
            builder.declare_users(u64::from(greatest == users), users, line)?;
        }
        return Ok(false);
    }
    // An undirected edge may be counted once and written twice, or the other way round.
    let is_near = |count: u64, truth: u64| count.abs_diff(truth) <= (truth / NEAR).max(1);
    let fits_edges = is_near(edges, found) || edges == 2 * found || edges.checked_mul(2) == Some(found);
    // The next id after the greatest would be a likely end of an edge.
    let is_no_user = range.is_none_or(|(_, greatest)| edges > greatest.saturating_add(1));
    if is_no_user && found >= FEWEST_TO_DOUBT && (covers || (fits_edges && is_near(users, seen))) {
        let doubt =
            format!("this line could be the counts of {users} users and {edges} edges, but {seen} and {found} follow");
        return Err(builder.error(line, doubt + "; say --header to skip it, or --no-header if it is an edge"));
    }
    Ok(true)
}
