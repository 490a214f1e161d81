//! The headings in a row that is known to be the header.

use foldhash::HashSet;

use super::batch::Row;
use crate::cell::columns::is_for_users;
use crate::cell::id::counts_up;
use crate::cell::names::unguarded;

/// The header's cells, with an empty one for the row names above which R writes none.
pub(crate) fn headings(header: Row, body: &[Row]) -> Vec<String> {
    let missing = has_row_names(header, body).then(String::new);
    missing.into_iter().chain(header.all_cells().map(|name| unguarded(name).to_owned())).collect()
}

/// Whether each row is one cell longer than the header, since it begins with its name.
pub(crate) fn has_row_names(header: Row, body: &[Row]) -> bool {
    if body.is_empty() || body.iter().any(|row| row.len() != header.len() + 1) {
        return false;
    }
    let names = || body.iter().map(|row| row.get(0));
    let all_differ = names().collect::<HashSet<_>>().len() == body.len();
    let are_quoted = header.is_literal(0) && (counts_up(names()) || body.iter().all(|row| row.is_literal(0)));
    // The rows are longer too if a decimal comma has split a number, or the header lacks its last name.
    let is_digits = |cell: &str| cell.bytes().all(|byte| byte.is_ascii_digit());
    let could_be_decimals = body.iter().all(|row| row.all_cells().skip(row.len() - 2).all(is_digits));
    let is_matrix = header.cells().eq(names());
    let is_numbered = counts_up(names()) && body.len() > 2;
    all_differ && (are_quoted || is_matrix || (!could_be_decimals && (is_numbered || !is_for_users(header.get(0)))))
}
