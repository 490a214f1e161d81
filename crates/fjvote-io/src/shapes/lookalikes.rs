//! Tables that would pass for an edge list and give a plausible wrong answer. Each function says why one is refused.

use super::header::Header;
use super::sample::{MOSTLY, Sample, share, share_among};
use crate::cell::headings::{are_made_up, is_any, is_index, names_endpoints};
use crate::cell::id::{counts_up, is_whole};
use crate::cell::number::Style;
use crate::error::quoted;
use crate::table::{Row, Table};

/// The flags that overrule every guess about the shape.
pub(super) const AS_EDGES: &str = "--source-column 1 --target-column 2";

/// Rows of an edge list seldom have more numbers than this: two users, a weight and a time.
pub(super) const USUAL_WIDTH: usize = 4;

/// And never more than this.
pub(super) const MOST_WIDTH: usize = 16;

pub(super) fn other_shape(table: &Table, all: Sample, header: &Header) -> Option<String> {
    let rows = all.below(header.titles);
    let body = all.below(header.skip);
    let headless = || metis(table, rows).or_else(|| bare_matrix(rows)).or_else(|| row_numbers(rows));
    let by_header = if header.names.is_empty() { headless() } else { values_by_user(&header.names, body) };
    by_header.or_else(|| sif(body).filter(|_| header.names.first().is_none_or(|name| !is_index(name))))
}

/// The sources in one row and the targets in the next, as in PyTorch Geometric's `edge_index`.
pub(super) fn transposed(all: Sample) -> Option<String> {
    let first: Vec<&str> = all.get(0)?.cells().skip_while(|cell| cell.is_empty()).collect();
    if names_endpoints(first.iter().copied()).is_some() {
        return None;
    }
    let has_header = are_made_up(&first) && all.len() > 2;
    let rows = all.below(usize::from(has_header));
    let Sample([sources, targets, weights @ ..]) = rows else { return None };
    let width = sources.width();
    if weights.len() > 1 || width < 3 || rows.rows().any(|row| row.width() != width) {
        return None;
    }
    let ends = rows.top(2);
    let is_labelled = names_endpoints([sources.get(0), targets.get(0)].into_iter()).is_some();
    let are_users = || share_among(ends.values_from(2), &ends.ids([0, 1])) > MOSTLY;
    // Two short rows of numbers are as likely two edges with a weight and a time. Words must recur between the rows.
    let is_array = if ends.values_from(0).all(is_whole) {
        width > USUAL_WIDTH || (width == USUAL_WIDTH && weights.is_empty() && are_users() && ends.is_distinct(2))
    } else {
        let shared = share_among(targets.cells(), &rows.top(1).ids(0..width));
        weights.iter().all(|row| row.cells().all(Style::is_number))
            && !ends.values_from(0).any(Style::is_number)
            && shared > MOSTLY
            && width > 3
    };
    (is_labelled || is_array).then(|| {
        format!(
            "this looks like the sources and the targets in two rows; transpose it so that each edge has a line, or \
             confirm the columns with {AS_EDGES}"
        )
    })
}

/// NetworkX's multiline adjacency list: a user and its count of edges, and then a line for each.
pub(super) fn multiline_adjacency(all: Sample) -> Option<String> {
    let has_data = all.column(1).any(|cell| cell.starts_with('{'));
    has_data
        .then(|| "a multiline adjacency list is not read; save the network with write_edgelist or write_graphml".into())
}

/// The counts of users and edges, and then a line of neighbours for each user in turn, which does not name that user.
fn metis(table: &Table, rows: Sample) -> Option<String> {
    let numbers = |row: Row| row.cells().map(|cell| cell.parse().ok()).collect::<Option<Vec<u64>>>();
    let first = rows.get(0)?;
    let counts = numbers(first).filter(|counts| (2..=4).contains(&counts.len()))?;
    let (users, edges) = (counts[0], counts[1]);
    let body = rows.below(1);
    // The line of a user without neighbours is empty, so users go by line and not by row.
    let lists: Vec<(u64, Vec<u64>)> =
        body.rows().map(|row| Some((row.line - first.line, numbers(row)?))).collect::<Option<_>>()?;
    let is_mutual = |user: u64, other: u64| {
        let found = lists.binary_search_by_key(&other, |(user, _)| *user);
        other != user && found.is_ok_and(|position| lists[position].1.contains(&user))
    };
    // METIS lists each edge at both its ends. That is proof, but only a whole file without weights can show it.
    let entries: u64 = lists.iter().map(|(_, others)| others.len() as u64).sum();
    let is_exact = edges.checked_mul(2) == Some(entries)
        && entries > 0
        && lists.iter().all(|(user, others)| others.iter().all(|&other| is_mutual(*user, other)));
    // Short of that, the lengths of the lines and the file's name have to tell.
    let is_ragged = body.rows().any(|row| row.width() != body.widest());
    let has_a_line_each = lists.len() as u64 == users && edges != users;
    let is_named = [".graph", ".metis"].iter().any(|ending| table.name.contains(ending));
    let is_likely =
        is_ragged && (has_a_line_each || is_named || !body.is_distinct(0)) && (is_named || body.widest() > USUAL_WIDTH);
    // With weights, the third count says so and the lines are longer.
    let is_weighted = counts.len() > 2
        && lists.len() as u64 == users
        && (is_named || first.get(2).starts_with('0'))
        && body.widest() >= USUAL_WIDTH;
    (is_exact || is_weighted || (is_likely && lists.len() as u64 <= users)).then(|| {
        format!(
            "this looks like METIS, which is not read; export the network as CSV, or say otherwise with --format adjlist \
             or {AS_EDGES}"
        )
    })
}

/// A square of numbers with no ids, so that nothing says whether users count from 0 or from 1.
fn bare_matrix(rows: Sample) -> Option<String> {
    let width = rows.widest();
    if !rows.is_all_numbers() || rows.rows().any(|row| row.width() != width) {
        return None;
    }
    let is_square = width == rows.len() && width > 2 && (width > USUAL_WIDTH || is_unlike_edges(rows, 0));
    (is_square || width > MOST_WIDTH).then(|| {
        format!(
            "this looks like a matrix without ids; add them along the top, or number the users from 0 with --format \
             matrix, or confirm an edge list with {AS_EDGES}"
        )
    })
}

/// Whether a small square of numbers, from the column `first` on, has zeros on its diagonal or fractions where an edge
/// list has its users.
pub(super) fn is_unlike_edges(rows: Sample, first: usize) -> bool {
    let is_zero = |cell: &str| !Style::PLAIN.parse(cell).is_ok_and(|value| value != 0.0);
    let has_empty_diagonal = rows.rows().enumerate().all(|(position, row)| is_zero(row.get(first + position)));
    // As edges, zeros and ones would be among two users.
    let is_binary =
        rows.len() > 2 && rows.values_from(first).all(|cell| matches!(Style::PLAIN.parse(cell), Ok(0.0 | 1.0)));
    has_empty_diagonal || is_binary || !(rows.is_whole(first) && rows.is_whole(first + 1))
}

/// Without a header, row numbers before two columns of numbers are just like a chain or a tree with whole weights.
fn row_numbers(rows: Sample) -> Option<String> {
    const FEWEST_VALUES: usize = 3;
    let is_counted = rows.rows().all(|row| row.width() >= 3) && counts_up(rows.column(0)) && !rows.row(0).is_literal(0);
    let (second, third) = (rows.ids([1]), rows.ids([2]));
    let are_users = rows.is_whole(1) && rows.is_whole(2) && third.len() >= FEWEST_VALUES;
    // Two columns of users hold about as many different values, and either the same ones or others of their size.
    let are_shared = second.len() < rows.len() && share(third.iter(), |id| second.contains(id)) >= MOSTLY;
    let are_alike = 2 * third.len() >= second.len() && (are_shared || are_sparse_ids(rows));
    (is_counted
        && are_users
        && are_alike
        && rows.widest() <= USUAL_WIDTH
        && rows.rows().all(|row| row.width() == rows.widest()))
    .then(|| {
        format!(
            "the first column could be row numbers or users; say which with --source-column 2 --target-column 3, or \
             {AS_EDGES} (or --format adjlist)"
        )
    })
}

/// Whether the second and the third column hold numbers of one range, which is beyond that of the first.
fn are_sparse_ids(rows: Sample) -> bool {
    let numbers = |column: usize| rows.values(column).filter_map(|cell| cell.parse::<f64>().ok());
    let range = numbers(1).fold(f64::INFINITY, f64::min)..=numbers(1).fold(0.0, f64::max);
    share(numbers(1), |id| id > rows.len() as f64) > MOSTLY && share(numbers(2), |id| range.contains(&id)) > MOSTLY
}

/// A row for each user with values in the other columns: opinions, or who attended which event.
fn values_by_user(names: &[String], body: Sample) -> Option<String> {
    let is_flag = |cell: &str| matches!(Style::PLAIN.parse(cell), Ok(0.0 | 1.0));
    // The column of the users, which may follow row numbers, and the first column of values.
    let first = usize::from(is_index(&names[0]) && !body.is_text(0) && body.is_text(1));
    let values = first + 1;
    let is_numeric = body.len() > 1 && body.values_from(values).all(Style::is_number);
    let has_fractions = share(body.values(values), |cell| !is_whole(cell.trim_start_matches('-'))) > MOSTLY
        && !is_any(names.get(values)?, &["weight"]);
    let is_incidence = body.is_text(first) && names.len() > values + 1 && body.values_from(values).all(is_flag);
    let others_are_users = share_among(body.values(values), &body.ids([first])) > 0.0 && !is_incidence;
    (is_numeric && body.is_distinct(first) && (has_fractions || is_incidence) && !others_are_users).then(|| {
        format!(
            "column {} holds values and no users, as in a table of opinions or a two-mode matrix; give opinions with \
             --opinions, or confirm an edge list with {AS_EDGES}",
            quoted(&names[values])
        )
    })
}

/// A user, a kind of relation, and then the other users.
fn sif(body: Sample) -> Option<String> {
    let kinds = body.ids([1]);
    let users = body.ids([0, 2]);
    let has_kinds = body.is_text(1) && kinds.is_disjoint(&users) && 2 * kinds.len() <= body.len();
    // Many targets are never a source.
    let third_are_users = share_among(body.values(2), &body.ids([0])) > MOSTLY / 2.0;
    // A weight can equal a small id by chance, and a relation has the third column wherever it has the second.
    let is_complete = body.rows().all(|row| row.width() != 2);
    (has_kinds && third_are_users && is_complete).then(|| {
        "the second column looks like a kind of relation, as in Cytoscape's SIF, which is not read; export the network \
         as CSV, or name the two columns of users with --source-column and --target-column"
            .into()
    })
}

/// A target's cell that lists several users, as a survey's tick boxes and a grouped data frame do.
pub(super) fn several_in_a_cell(body: Sample, [source, target]: [usize; 2]) -> Option<String> {
    const TELLING_SHARE: f64 = 0.1;
    let sources = body.ids([source]);
    let is_list = |cell: &str| {
        let parts = || {
            let inside = cell.trim_matches(['[', ']', '{', '}']);
            let marks: &[char] = if inside.contains([',', ';', '|']) { &[',', ';', '|'] } else { &[' '] };
            inside.split(marks).map(|part| part.trim().trim_matches(['\'', '"'])).filter(|part| !part.is_empty())
        };
        let is_bracketed = cell.starts_with('[') && cell.ends_with(']');
        (parts().count() > 1 || is_bracketed) && !sources.contains(cell) && share_among(parts(), &sources) > MOSTLY
    };
    let example = body.values(target).find(|cell| is_list(cell))?;
    (share(body.values(target), is_list) >= TELLING_SHARE).then(|| {
        format!(
            "cells such as {} list several users; give each a cell or a line of its own, or confirm that they are ids with \
             --source-column {} --target-column {}",
            quoted(example),
            source + 1,
            target + 1
        )
    })
}
