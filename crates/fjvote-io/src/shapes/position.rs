//! The tables whose headings do not tell their shape, and in which nothing else could be meant.

use foldhash::HashSet;

use super::outline::Outline;
use super::sample::{MOSTLY, Sample, all_differ, share_among};
use crate::cell::columns::{is_source, is_target};
use crate::cell::headings::Relation;
use crate::cell::id::{counts_up, is_whole};
use crate::cell::number::Style;
use crate::error::{Error, quoted};

/// Among fewer rows, small weights can match the ids by chance.
const MANY_ROWS: usize = 8;

/// A column of words could hold users if more than this share of them are known as users.
const SOME: f64 = 0.1;

/// An edge list has rows of at most so many different lengths: with a weight and a time, or without.
const EDGE_WIDTHS: usize = 3;

/// Whether the first two columns hold users, and no other could.
pub(super) fn is_edge_list(outline: &Outline) -> Result<bool, Error> {
    let (body, &[source, target, ref further @ ..]) = (outline.body, &outline.content[..]) else { return Ok(false) };
    let ends = [source, target];
    check_brackets(outline, ends)?;
    let has_fractions = |column| {
        body.values(column).all(Style::is_number)
            && !body.values(column).all(|cell| is_whole(cell.trim_start_matches('-')))
    };
    let is_all = |column, numbers: bool| body.values(column).all(|cell| Style::is_number(cell) == numbers);
    let differ_in_kind =
        body.len() > 1 && [true, false].iter().any(|&numbers| is_all(source, numbers) && is_all(target, !numbers));
    if ends.into_iter().any(has_fractions) || (differ_in_kind && body.values(target).next().is_some()) {
        return Ok(false);
    }
    let further: Vec<usize> = further.iter().copied().filter(|&column| !outline.holds_times(column)).collect();
    let Some(&third) = further.first() else { return Ok(true) };
    if body.column(third).any(|cell| cell.starts_with('{')) {
        return Ok(true);
    }
    if outline.is_unnamed(third) && body.is_numeric(third) {
        let is_last = further.iter().filter(|&&column| body.is_numeric(column)).count() == 1;
        return Ok(is_konect(outline) || (is_last && !could_be_users(outline, ends, third)));
    }
    let users = body.ids(ends);
    let holds_users = |&column: &usize| match body.is_text(source) {
        true => share_among(body.values(column), &users) > SOME,
        false => body.is_whole(column) && share_among(body.values(column), &users) >= MOSTLY,
    };
    // In an adjacency list no user begins two rows. Its further users may have no rows at all.
    let could_be_lists = outline.are_unnamed()
        && body.is_text(source)
        && body.is_distinct(source)
        && all_differ(body.values_from(third));
    // Without headings, numbers that follow a column of words are about that word.
    let judged = if outline.are_unnamed() && !body.is_text(source) { &further[..1] } else { &further[..] };
    Ok(body.overlap(ends) && !could_be_lists && !judged.iter().any(holds_users))
}

/// Whether the comments are KONECT's, whose third column is the weight and whose fourth is the time.
pub(super) fn is_konect(outline: &Outline) -> bool {
    outline.table.says("sym") || outline.table.says("asym")
}

/// Whether three bare columns of numbers could be something else than `u v weight`.
fn could_be_users(outline: &Outline, ends: [usize; 2], third: usize) -> bool {
    let (body, rows) = (outline.body, outline.rows());
    if body.is_text(ends[0]) {
        return false;
    }
    // Three full rows of three could be a matrix.
    let is_square = rows.len() == 3 && rows.rows().all(|row| row.width() == third + 1);
    if is_square && (outline.has_header() || rows.is_unlike_edges(ends[0])) {
        return rows.is_unlike_edges(ends[0]) || body.is_whole(third);
    }
    // Rows of two and of three could be an adjacency list.
    let is_ragged = body.rows().any(|row| row.width() <= third);
    // A shorter first row may be the counts.
    let body = if rows.row(0).width() > third { rows } else { body };
    body.is_whole(third) && (is_ragged || names_two_users(body, ends, third))
}

/// Whether each row could be about another user or have its own number, and then name two users.
fn names_two_users(body: Sample, [first, second]: [usize; 2], third: usize) -> bool {
    // Two columns of users have about as many different values, within a factor of two. Weights have far fewer.
    let (seconds, thirds) = (body.ids([second]).len(), body.ids([third]).len());
    let is_as_varied = thirds > 2 && 2 * thirds >= seconds && 2 * seconds >= thirds;
    let are_known = share_among(body.values(third), &body.ids([first, second])) >= MOSTLY;
    // The few edges of a short path have distinct ends, and their small weights match ids by chance.
    let is_path = body.len() < MANY_ROWS && body.is_distinct(second) && body.overlap([first, second]);
    body.is_distinct(first) && is_as_varied && (are_known || counts_up(body.column(first))) && !is_path
}

/// Whether the rows differ in length, each begins with another user, and all their cells are ids.
pub(super) fn is_adjacency_list(outline: &Outline) -> bool {
    let rows = outline.rows();
    let widths: HashSet<usize> = rows.rows().map(|row| row.filled()).collect();
    let are_known = share_among(rows.values_from(2), &rows.ids([0, 1])) >= MOSTLY;
    let are_ids = if rows.is_text(0) {
        are_known && !rows.values_from(0).any(Style::is_number)
    } else {
        // Rows of two and three numbers are as likely edges, some of which lack a weight.
        let is_varied = widths.len() > EDGE_WIDTHS || (are_known && (widths.len() > 2 || rows.widest() > 3));
        is_varied && rows.values_from(0).all(is_whole) && has_no_repeats(rows)
    };
    outline.are_unnamed() && outline.content[0] == 0 && widths.len() > 1 && rows.is_distinct(0) && are_ids
}

fn has_no_repeats(rows: Sample) -> bool {
    rows.rows().all(|row| all_differ(row.cells().skip(1)))
}

/// The source and the target among two columns. One heading alone, as in `user,from` or `user,follows`, can tell
/// which is which.
pub(super) fn in_direction(outline: &Outline, [first, second]: [usize; 2]) -> [usize; 2] {
    let [left, right] = [first, second].map(|column| &outline.names[column]);
    let is_swapped = (is_source(right, Relation::Points) && !is_source(left, Relation::Points))
        || (is_target(left, Relation::Points) && !is_target(right, Relation::Points))
        || is_source(left, Relation::Follows)
        || (is_target(right, Relation::Follows) && !is_source(left, Relation::Points));
    if is_swapped { [second, first] } else { [first, second] }
}

/// A bracket that an id opens and does not close shows that the delimiter has cut through something.
fn check_brackets(outline: &Outline, ends: [usize; 2]) -> Result<(), Error> {
    const BRACKETS: [(char, char); 4] = [('(', ')'), ('[', ']'), ('{', '}'), ('<', '>')];
    let is_cut =
        |cell: &str| BRACKETS.iter().any(|&(open, close)| cell.matches(open).count() > cell.matches(close).count());
    for row in outline.all.rows() {
        if let Some(column) = ends.into_iter().find(|&column| is_cut(row.get(column)) && !row.is_literal(column)) {
            let message = format!(
                "{} opens a bracket that it does not close. Tuples, JSON Lines and code are not read as edges, nor is a \
                 graph file behind other text; write each id as one word or in quotes, or say --format edgelist",
                quoted(row.get(column))
            );
            return Err(Error::new(&outline.table.name, message).at(row.line));
        }
    }
    Ok(())
}
