//! A first row such as `5 7`, which is either an edge or the counts of users and edges. Only the whole file can tell.

use super::sample::Sample;
use crate::cell::id::canonical_integer;
use crate::error::Error;
use crate::network::Builder;
use crate::table::Row;

/// A count is near the truth if it is off by 1 or by one part in this many.
const NEAR: u64 = 10;

/// Among fewer edges, counts that are only near could well be chance.
const FEWEST_FOR_NEAR: u64 = 5;

/// No file has so many edges, so this is a count that went wrong.
const ABSURD_EDGES: u64 = 1 << 36;

#[derive(Clone)]
pub(super) struct Counts {
    pub users: u64,
    pub edges: u64,
    line: u64,
    /// It is `users users edges`, as in Matrix Market.
    is_size_of_matrix: bool,
}

/// What followed that row.
pub(super) struct Found {
    pub edges: u64,
    /// Every edge has a third cell, so a row of two is unlike them.
    pub has_weights: bool,
}

impl Counts {
    pub fn in_row(row: Row) -> Option<Self> {
        // A fourth cell is enough to show that the row is too long.
        let numbers: Vec<u64> = row.all_cells().take(4).map(canonical_integer).collect::<Option<_>>()?;
        match numbers[..] {
            [users, edges] => Some(Self { users, edges, line: row.line, is_size_of_matrix: false }),
            [users, columns, edges] if users == columns => {
                Some(Self { users, edges, line: row.line, is_size_of_matrix: true })
            }
            _ => None,
        }
    }

    /// The rows that show the table's shape: those of `body`, and this one too if it counts too few users to be counts.
    pub fn rows_to_judge<'a>(&self, all: Sample<'a>, body: Sample<'a>) -> Sample<'a> {
        let is_too_few = (self.users as usize).saturating_add(1) < body.ids([0, 1]).len();
        if is_too_few { all.below(all.len() - body.len() - 1) } else { body }
    }

    /// Whether the row is an edge. If it is not, this adds the users that it declares.
    pub fn settle(&self, found: Found, builder: &mut Builder) -> Result<bool, Error> {
        let Self { users, edges, line, .. } = *self;
        if found.edges == 0 {
            return Ok(true);
        }
        let seen = builder.ids.len() as u64;
        let range = builder.ids.range();
        // Whether the count of users has room for all ids, whether they run from 0 or from 1.
        let covers = seen <= users && range.is_none_or(|(_, greatest)| greatest <= users);
        let is_unlike_edges = found.has_weights != self.is_size_of_matrix;
        let read_as_counts = format!("read line {line} as the counts of users and edges");
        // Counts that are exactly right are counts.
        if edges == found.edges && (covers || (is_unlike_edges && seen <= users)) {
            builder.note(format!("{read_as_counts}; if it is an edge, use --no-header"));
            // Ids run from 1 if the count itself is one. With 0 too there is no telling who is missing.
            if let Some((least, greatest)) = range.filter(|_| covers)
                && (least > 0 || greatest < users)
            {
                builder.declare_users(u64::from(greatest == users), users, line)?;
            }
            return Ok(false);
        }
        // A row that can only be counts, and promises too much, shows a file that was cut short or a wrong count.
        let is_cut_short = is_unlike_edges && found.edges > 1 && edges > found.edges && !self.is_size_of_matrix;
        if seen <= users && (is_cut_short || (covers && edges > ABSURD_EDGES)) {
            let mend = "correct the count, or use --no-header if it is an edge";
            return Err(
                builder.error(line, format!("this line promises {edges} edges, but {} follow; {mend}", found.edges))
            );
        }

        // Counts that are nearly right are counts only if the row is also an unlikely edge.
        // An undirected edge may be counted once and written twice, or the other way round.
        let is_near = |count: u64, truth: u64| count.abs_diff(truth) <= (truth / NEAR).max(1);
        let fits_edges =
            is_near(edges, found.edges) || edges == 2 * found.edges || edges.checked_mul(2) == Some(found.edges);
        let fits_users = covers || is_near(users, seen);
        // The next id after the greatest would be a likely end of an edge.
        let is_far_id = builder.ids.find(&edges.to_string()).is_none()
            && range.is_none_or(|(_, greatest)| edges > greatest.saturating_add(1));
        let promise = format!("{users} users and {edges} edges, where {seen} and {} follow", found.edges);
        if fits_edges && fits_users && (is_far_id || is_unlike_edges) && found.edges >= FEWEST_FOR_NEAR {
            builder.note(format!("{read_as_counts}, though it promises {promise}; if it is an edge, use --no-header"));
            return Ok(false);
        }
        if fits_users && (fits_edges || edges > users) && found.edges > 2 {
            builder.note(format!("read line {line} as an edge; as counts it would promise {promise}"));
        }
        Ok(true)
    }
}
