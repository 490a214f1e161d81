//! Where the rows of an edge list begin, and what its columns are called.

use foldhash::HashSet;

use super::counts::Counts;
use super::sample::Sample;
use crate::cell::headings::{are_made_up, is_any, is_index, is_role, key, names_endpoints, stem};
use crate::cell::id::{canonical_integer, counts_up};
use crate::cell::number::{Style, is_missing};
use crate::options::ReadOptions;
use crate::table::{Row, Table};

/// A header that names the endpoints is looked for in this many rows, and any other in this many.
const ROWS_FOR_NAMED: usize = 20;
const ROWS_FOR_UNNAMED: usize = 4;

/// A header is judged by this many of its cells.
const CELLS_JUDGED: usize = 256;

/// A column of numbers has at least so many for each cell of text.
const NUMBERS_FOR_A_WORD: usize = 10;

#[derive(Default)]
pub(super) struct Header {
    /// The rows above the table.
    pub titles: usize,
    /// The rows above its first sure edge: the titles, and any header or counts.
    pub skip: usize,
    /// Empty without a header.
    pub names: Vec<String>,
    /// A first row that may be the counts of users and edges.
    pub counts: Option<Counts>,
    /// The first cell of a first row that is read as an edge, and could be a header.
    pub doubtful_user: Option<String>,
    pub notes: Vec<String>,
}

impl Header {
    pub fn find(table: &Table, all: Sample, options: &ReadOptions) -> Self {
        if options.header == Some(false) || all.len() == 0 {
            return Self::default();
        }
        // First choose the row of the header, if there is one. `lone` is the first row below any one-cell titles.
        let lone = all.titles();
        let named = named_row(table, all, options);
        let row = match options.header {
            _ if table.has_header => Some(0),
            Some(_) => named.or(Some(lone)),
            None => {
                named.or_else(|| is_made_up(table, all.below(lone)).then_some(lone)).or_else(|| unnamed_row(all, lone))
            }
        };
        let titles = row.unwrap_or(lone);
        let mut header = Self { titles, skip: titles + usize::from(row.is_some()), ..Self::default() };
        // Then take the names from that row. Without one they may be in a comment, and the first row may be counts.
        let usual_width = all.usual_width();
        match row {
            // Words between blanks that outnumber the columns are a title.
            Some(row)
                if table.blank_separated
                    && named.is_none()
                    && all.row(row).width() > usual_width.max(3)
                    && row + 1 < all.len() =>
            {
                header.titles += 1;
            }
            Some(row) => header.names = names(all.row(row), all.below(row + 1)),
            None => {
                let commented = table.commented_names();
                if commented.len() == usual_width && names_endpoints(commented.iter().map(String::as_str)).is_some() {
                    header.names = commented;
                }
                header.counts = Counts::in_row(all.row(lone));
                header.skip += usize::from(header.counts.is_some());
                if !table.blank_separated && are_made_up(&all.row(lone).cells().collect::<Vec<_>>()) {
                    let line = all.row(lone).line;
                    header.doubtful_user = Some(all.row(lone).get(0).to_owned());
                    header.notes.push(format!(
                        "read line {line} as an edge; if it is the header that pandas or R gives to unnamed columns, use --header"
                    ));
                }
            }
        }
        if options.header.is_none() && !table.has_header && header.names.first().is_some_and(|name| name == "0") {
            let line = all.row(titles).line;
            header.notes.push(format!(
                "read line {line} as the header that pandas gives to unnamed columns; if it is an edge, use --no-header"
            ));
        }
        // Counts may stand above a header too.
        if row == Some(1)
            && let Some(counts) = Counts::in_row(all.row(0))
        {
            header.counts = Some(counts);
            header.titles = 0;
        }
        header.notes.extend(all.skipping(header.titles));
        header
    }
}

/// The header's cells, with an empty name for the row names above which R writes none.
pub(super) fn names(header: Row, body: Sample) -> Vec<String> {
    let mut names: Vec<String> = header.all_cells().map(String::from).collect();
    let is_short = body.len() > 0 && body.rows().all(|row| row.len() == header.len() + 1);
    // A decimal comma between commas makes the rows longer too, so the first cells must look like row names.
    let rises = || body.column(0).map(canonical_integer).is_sorted_by(|a, b| a.is_some() && a < b);
    let is_quoted = || header.is_literal(0) && body.rows().all(|row| row.is_literal(0)) && body.is_distinct(0);
    let could_be_decimals = || !header.is_literal(0) && body.rows().all(|row| row.could_end_in_decimals());
    let is_numbered = || body.len() > 1 && rises() && (body.row(0).get(0) == "1" || !could_be_decimals());
    if is_short && (is_quoted() || is_numbered()) {
        names.insert(0, String::new());
    }
    names
}

/// A row that names the endpoints, or has a column that the options name.
fn named_row(table: &Table, all: Sample, options: &ReadOptions) -> Option<usize> {
    let wanted = [&options.source_column, &options.target_column].into_iter().flatten();
    let wanted: Vec<String> = wanted.filter(|name| name.parse::<u32>().is_err()).map(|name| key(name)).collect();
    let usual_width = all.usual_width();
    // A title can hold the words "from" and "to", but it has more words than the table has columns.
    let could_be_title = |row: &Row| table.blank_separated && row.width() > usual_width + 1 && all.len() > 1;
    let is_named = |row: Row| {
        (names_endpoints(row.cells()).is_some() && !could_be_title(&row))
            || row.cells().any(|cell| wanted.contains(&key(cell)))
    };
    let found = all.rows().take(ROWS_FOR_NAMED).position(is_named)?;
    // Below a row that looks like an edge, such words are ids. That row may be the counts, if it is the only one.
    let is_edge = |above: Row| {
        above.filled() > 1 && above.cells().take(2).all(Style::is_number) && above.width() == all.row(found).width()
    };
    let is_under_counts = found == 1 && Counts::in_row(all.row(0)).is_some();
    (is_under_counts || !all.rows().take(found).any(is_edge)).then_some(found)
}

/// Whether the first row has names that a program made up, and cannot as well be an edge.
fn is_made_up(table: &Table, rows: Sample) -> bool {
    let first = rows.row(0);
    let body = rows.below(1);
    let cells: Vec<&str> = first.cells().collect();
    let index_columns = cells.iter().take_while(|cell| is_index(cell)).count();
    let names = &cells[index_columns..];
    let has_index = index_columns > 0 && body.len() > 0 && body.column(0).all(|cell| !cell.is_empty());
    // No edge begins with an empty cell, so whatever follows it is a name.
    if has_index && first.get(0).is_empty() && cells.len() > 2 {
        return true;
    }
    if has_index && (are_made_up(names) || index_columns > 1 || counts_up(body.column(0))) && cells.len() > 2 {
        return true;
    }
    // Otherwise the names must be `u,v`, `i,j` or numbered ones, and the ids below must be of another kind.
    let is_letters = [["u", "v"], ["i", "j"]].iter().any(|pair| names.starts_with(pair));
    if names.len() < 2 || body.len() == 0 || !(are_made_up(names) || is_letters) {
        return false;
    }
    let ends = || body.values(0).chain(body.values(1));
    if is_letters {
        return ends().any(|id| id.len() > 1) && ends().all(|id| !names.contains(&id));
    }
    // `V1,V2` is an edge if there is a user such as `V7` below.
    if !Style::is_number(names[0]) {
        return ends().all(|id| stem(id) != stem(names[0]) || is_any(id, &[&stem(id)]));
    }
    // `0,1` is an edge like any other, unless the rows below are written another way, have no such users, or have that
    // very edge.
    let differs = |column: usize| body.values(column).all(|cell| canonical_integer(cell).is_none());
    let is_apart = body.len() > 2 && ends().all(|id| !["0", "1", "2"].contains(&id));
    let has_values = |column: usize| body.values(column).next().is_some();
    let is_only_repeat = || {
        let pairs: HashSet<[&str; 2]> = body.rows().map(|row| [row.get(0), row.get(1)]).collect();
        pairs.contains(&["0", "1"]) && pairs.len() == body.len() && body.len() > 2
    };
    if table.blank_separated {
        return differs(0) && differs(1);
    }
    is_apart || (0..names.len()).any(|column| has_values(column) && differs(column)) || is_only_repeat()
}

/// A header whose names do not say "source" and "target", from the row `first` on.
fn unnamed_row(all: Sample, first: usize) -> Option<usize> {
    let above = |row: usize| all.rows().take(row).skip(first);
    (first..all.len().min(first + ROWS_FOR_UNNAMED)).rev().find(|&row| {
        let width = all.row(row).width();
        let is_under_edges = above(row).any(|title| title.width() == width && title.cells().any(Style::is_number));
        let is_top = above(row).all(|title| title.width() != width);
        let body = all.below(row + 1);
        !is_under_edges && (is_text_above_numbers(all.row(row), body) || (is_top && has_roles(all.row(row), body)))
    })
}

/// Whether a row is all words, one of them above a column of numbers, and its first two are no users of the rows below.
fn is_text_above_numbers(header: Row, body: Sample) -> bool {
    let is_numeric = |column: usize| {
        let numbers = body.values(column).filter(|cell| Style::is_number(cell)).count();
        numbers > 0 && (body.values(column).count() - numbers) * NUMBERS_FOR_A_WORD <= numbers
    };
    let is_user = |cell: &str| body.rows().any(|row| row.get(0) == cell || row.get(1) == cell);
    let cells = || header.cells().take(CELLS_JUDGED);
    // pandas calls an unnamed third column 0.
    let is_name =
        |(column, cell): (usize, &str)| !Style::is_number(cell) || (column == 2 && cell == "0" && is_numeric(0));
    cells().enumerate().all(is_name)
        && cells().enumerate().any(|(column, cell)| !is_missing(cell) && is_numeric(column))
        && !cells().take(2).any(is_user)
}

/// Whether a row has words such as "user" or "node" for both ends, and no row below it has.
fn has_roles(header: Row, body: Sample) -> bool {
    let roles = |row: Row| row.cells().take(3).filter(|cell| is_role(cell)).count();
    roles(header) >= 2 && body.rows().all(|row| roles(row) == 0)
}
