//! Where the rows of a network's table begin, and what its columns are called.

use foldhash::HashSet;

use super::sample::Sample;
use crate::cell::columns::{
    are_made_up, is_any, is_bookkeeping, is_for_users, is_id_name, is_slot, is_unnamed, key, named_ends, starred, stem,
};
use crate::cell::headings::{ENDS, WEIGHTS};
use crate::cell::id::{canonical_integer, folded};
use crate::cell::number::{Style, is_missing};
use crate::options::ReadOptions;
use crate::table::{Row, Table, headings};

/// A header that names the ends of an edge is looked for in this many rows, and any other in this many.
const ROWS_FOR_NAMED: usize = 20;
const ROWS_FOR_UNNAMED: usize = 4;

/// A header is judged by this many of its cells.
const CELLS_JUDGED: usize = 256;

/// A column of numbers has at least so many for each cell of text.
const NUMBERS_FOR_A_WORD: usize = 10;

pub(super) struct Header {
    /// The rows above the table.
    pub titles: usize,
    /// The rows above its data: the titles and any header.
    pub skip: usize,
    /// Empty without a header.
    pub names: Vec<String>,
}

impl Header {
    pub fn find(table: &Table, all: Sample, options: &ReadOptions) -> Self {
        // A line with one cell is a title.
        let first = all.titles();
        let row = match options.header {
            Some(false) => return Self { titles: 0, skip: 0, names: Vec::new() },
            _ if table.has_header => Some(0),
            Some(true) => named_row(table, all, options).or(Some(first)),
            None => named_row(table, all, options)
                .or_else(|| above_numbers(all, first))
                .or_else(|| has_known_headings(table, all.below(first)).then_some(first)),
        };
        match row {
            // Words between blanks that outnumber the columns are a title.
            Some(row) if is_prose(table, all, row) => Self { titles: row + 1, skip: row + 1, names: Vec::new() },
            Some(row) => Self { titles: row, skip: row + 1, names: headings(all.row(row), all.below(row + 1).0) },
            // SNAP has the headings in a comment.
            None => {
                let names = table.commented_names();
                let are_headings =
                    names.len() == all.usual_width() && named_ends(names.iter().map(String::as_str)).is_some();
                Self { titles: first, skip: first, names: if are_headings { names } else { Vec::new() } }
            }
        }
    }
}

fn is_prose(table: &Table, all: Sample, row: usize) -> bool {
    table.blank_separated && row + 1 < all.len() && all.row(row).width() > all.below(row + 1).widest() + 1
}

/// A row that has a column which the options name, or that names both ends of an edge.
fn named_row(table: &Table, all: Sample, options: &ReadOptions) -> Option<usize> {
    let wanted = [&options.source_column, &options.target_column, &options.weight_column, &options.within];
    let wanted: Vec<&String> = wanted.into_iter().flatten().filter(|name| name.parse::<u32>().is_err()).collect();
    let is_wanted = |cell: &str| wanted.iter().any(|name| key(name) == key(cell) || starred(name, cell).is_some());
    let names_ends = |row: usize| {
        let cells = all.row(row);
        // `user1,user2` is an edge if there are more such users below it.
        let is_header = |[source, _]: [usize; 2]| {
            is_any(cells.get(source), ENDS[0].sources) || !recurs(all.below(row)) || is_above_numbers(all.below(row))
        };
        named_ends(cells.cells()).is_some_and(is_header)
    };
    let is_named =
        |&row: &usize| (names_ends(row) || all.row(row).cells().any(is_wanted)) && !is_prose(table, all, row);
    let found = (0..all.len().min(ROWS_FOR_NAMED)).find(is_named)?;
    // Below rows that look like edges, such words are ids. One such row may be the counts of users and edges.
    let is_like_edge = |above: &Row| above.filled() > 1 && above.width() == all.row(found).width();
    let like_edges = || all.rows().take(found).filter(is_like_edge);
    (like_edges().count() < 2 || like_edges().all(|above| !above.cells().any(Style::is_number))).then_some(found)
}

/// Whether the words in the first row's first two cells, or ids that are numbered as they are, come again in the rows below.
fn recurs(rows: Sample) -> bool {
    let first = rows.row(0);
    let below = rows.below(1).rows().filter(|row| !row.cells().eq(first.cells()));
    let unnumbered = |text: &str| text.trim_end_matches(|last: char| last.is_ascii_digit()).to_lowercase();
    let is_like = |cell: &str, id: &str| {
        let are_numbered = unnumbered(cell).len() < cell.len() && unnumbered(id).len() < id.len();
        folded(cell) == folded(id) || (are_numbered && unnumbered(id) == unnumbered(cell))
    };
    let cells: Vec<&str> =
        first.cells().filter(|cell| !cell.is_empty()).take(2).filter(|cell| !Style::is_number(cell)).collect();
    below.flat_map(|row| [row.get(0), row.get(1)]).any(|id| cells.iter().any(|cell| is_like(cell, id)))
}

/// Whether the first row has a word above a column of numbers.
fn is_above_numbers(rows: Sample) -> bool {
    let is_numeric = |column: usize| {
        let numbers = rows.below(1).values(column).filter(|cell| Style::is_number(cell)).count();
        numbers > 0 && (rows.below(1).values(column).count() - numbers) * NUMBERS_FOR_A_WORD <= numbers
    };
    // A dict is no heading, and NA is a missing value.
    let is_word = |cell: &str| !Style::is_number(cell) && !is_missing(cell) && !cell.starts_with(['{', '#']);
    rows.row(0).cells().take(CELLS_JUDGED).enumerate().any(|(column, cell)| is_word(cell) && is_numeric(column))
}

/// The last such row among the top ones from `first` on, if it is not about users of the rows below.
fn above_numbers(all: Sample, first: usize) -> Option<usize> {
    (first..all.len().min(first + ROWS_FOR_UNNAMED)).rev().find(|&row| {
        let is_like_edge = |above: Row| above.width() == all.row(row).width() && above.cells().any(Style::is_number);
        !all.rows().take(row).any(is_like_edge) && is_above_numbers(all.below(row)) && !recurs(all.below(row))
    })
}

/// Whether the first row has headings from the table of them, or such as a program makes up.
fn has_known_headings(table: &Table, rows: Sample) -> bool {
    let cells: Vec<&str> = rows.row(0).cells().take(CELLS_JUDGED).collect();
    let body = rows.below(1);
    // No edge begins with an empty cell, so it stands above an index.
    if cells[0].is_empty() && cells.len() > 2 && body.len() > 0 && body.column(0).all(|cell| !cell.is_empty()) {
        return true;
    }
    if cells[0] == "0" {
        return are_made_up(&cells) && !table.blank_separated && is_pandas_header(rows);
    }
    let is_in_series =
        |cell: &str| stem(cell) != key(cell) && cells.iter().filter(|other| stem(other) == stem(cell)).count() > 1;
    let is_known = |cell: &str| {
        let is_heading =
            is_for_users(cell) || is_bookkeeping(cell) || is_unnamed(cell) || is_any(cell, &WEIGHTS.concat());
        // Two ids such as `a1,a2` are too few to show a series.
        !cell.is_empty() && !Style::is_number(cell) && (is_heading || (cells.len() > 2 && is_in_series(cell)))
    };
    let is_survey =
        cells.iter().any(|cell| is_id_name(cell)) && cells.iter().any(|cell| is_slot(cell) || cell.ends_with('?'));
    body.len() > 0 && (is_survey || cells.iter().filter(|cell| is_known(cell)).count() > 1) && !recurs(rows)
}

/// pandas' `0,1` is an edge like any other, unless a column below is written another way, or has that very edge.
fn is_pandas_header(rows: Sample) -> bool {
    let body = rows.below(1);
    let differs = |column: usize| {
        body.values(column).next().is_some() && body.values(column).all(|cell| canonical_integer(cell).is_none())
    };
    let pairs: HashSet<[&str; 2]> = body.rows().map(|row| [row.get(0), row.get(1)]).collect();
    (0..rows.row(0).width()).any(differs)
        || (pairs.contains(&["0", "1"]) && pairs.len() == body.len() && body.len() > 2)
}
