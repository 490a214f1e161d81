//! Name-generator surveys: a respondent, and then those whom it named, as in `id,friend1,friend2`.

use std::cmp::Reverse;

use super::adjacency::Layout;
use super::header::{self, Header};
use super::sample::{Sample, all_differ, share, share_among};
use crate::cell::headings::{are_made_up, is_index, is_role, stem};
use crate::cell::id::{is_count, is_whole};
use crate::cell::number::Style;
use crate::error::{quoted, some_of};
use crate::options::ReadOptions;

/// Words in the name of a column that holds somebody whom the respondent named.
#[rustfmt::skip]
const NAMED: [&str; 16] = [
    "friend", "alter", "nom", "contact", "peer", "choice", "pick", "advis", "neighbo", "follow", "colleague", "partner",
    "buddy", "confidant", "target", "tie",
];

/// Wider tables are not searched.
const MOST_COLUMNS: usize = 512;

/// The share of the rows that must have a respondent of their own, and that must name nobody twice.
const MOST_ROWS: f64 = 0.8;

/// Columns that hold the same kind of nomination.
struct Series {
    columns: Vec<usize>,
    /// Their name says that they hold nominations.
    is_named: bool,
    respondent: usize,
}

/// The layout, if this is such a table. An error says why it cannot be read.
pub(super) fn find(all: Sample, header: &Header, options: &ReadOptions) -> Result<Option<Layout>, String> {
    let top = if header.names.is_empty() || header.skip == 0 { all.titles() } else { header.skip - 1 };
    let Some(&first) = all.0.get(top) else { return Ok(None) };
    let body = all.below(top + 1);
    let is_apart = || {
        let below = body.ids(0..first.width());
        first.cells().all(|cell| !Style::is_number(cell) && !below.contains(cell))
    };
    let has_header = options.header.unwrap_or_else(|| (!header.names.is_empty() && header.skip > 0) || is_apart());
    if !has_header || body.len() == 0 || !(3..=MOST_COLUMNS).contains(&first.len()) {
        return Ok(None);
    }
    let names = header::names(first, body);
    let index_columns = names.iter().take_while(|name| is_index(name)).count();
    if index_columns == 0 && are_made_up(&names) {
        return Ok(None);
    }
    let mut found: Vec<Series> =
        numbered_alike(&names).into_iter().filter_map(|columns| judge(columns, &names, body)).collect();
    if found.iter().any(|series| series.is_named) {
        found.retain(|series| series.is_named);
    }
    if found.is_empty() {
        found.extend(by_content(index_columns, names.len(), body));
    }
    let names_of = |columns: &[usize]| some_of(columns.iter().map(|&column| &names[column]));
    match &found[..] {
        [] => Ok(None),
        [Series { columns, respondent, .. }] => {
            let note = format!(
                "read as nominations, in which the user in {} influences those in {}; if it is they who influence, use \
                 --reverse",
                quoted(&names[*respondent]),
                names_of(columns)
            );
            let notes = all.skipping(top).into_iter().chain([note]).collect();
            Ok(Some(Layout { skip: top + 1, own: *respondent, others: Some(columns.clone()), notes }))
        }
        [one, other, ..] => Err(format!(
            "the table holds nominations of several kinds ({} and {}); keep the columns of one",
            names_of(&one.columns),
            names_of(&other.columns)
        )),
    }
}

/// The groups of two or more columns whose names differ only in their digits.
fn numbered_alike(names: &[String]) -> Vec<Vec<usize>> {
    let letters = |name: &String| stem(name).replace(|c: char| c.is_ascii_digit(), "");
    let mut groups: Vec<(String, Vec<usize>)> = Vec::new();
    for (column, name) in names.iter().enumerate().filter(|(_, name)| !is_index(name)) {
        // Qualtrics calls the parts of its fifth question Q5_1, Q5_2, ...
        let shared = match name.split_once('_') {
            Some((question, _)) if letters(name) == "q" => question.to_owned(),
            _ => letters(name),
        };
        match groups.iter_mut().find(|(known, _)| *known == shared) {
            Some((_, columns)) => columns.push(column),
            None => groups.push((shared, vec![column])),
        }
    }
    groups.into_iter().map(|(_, columns)| columns).filter(|columns| columns.len() > 1).collect()
}

/// Columns of ratings are numbered too, and so are `node1` and `node2` beside an edge's id.
fn judge(mut columns: Vec<usize>, names: &[String], body: Sample) -> Option<Series> {
    let word = stem(&names[columns[0]]);
    let is_named = NAMED.iter().any(|named| word.contains(named));
    let respondent = match respondent(&columns, names.len(), body) {
        Some(column) => column,
        // As in user1,user2,user3.
        None if columns.len() > 2 && columns[0] == 0 => columns.remove(0),
        None => return None,
    };
    let cells = || columns.iter().flat_map(|&column| body.values(column));
    let is_text = body.is_text(respondent);
    let is_like_id =
        |cell: &str| if is_text { !Style::is_number(cell) } else { is_whole(cell.trim_start_matches('-')) };
    let known = share_among(cells(), &body.ids([respondent]));
    let has_no_repeats =
        share(body.rows(), |row| all_differ(columns.iter().map(|&column| row.get(column)))) >= MOST_ROWS;
    let has_one_row_each = body.ids([respondent]).len() as f64 >= MOST_ROWS * body.len() as f64;
    let could_be_ends =
        columns.len() == 2 && !is_text && (is_role(&names[columns[0]]) || word.len() < 2 && word != "q");
    // `year,friend1,friend2` is an edge list, whose first column says nothing of the users.
    let fits = if is_named {
        has_one_row_each || known >= 0.5
    } else {
        has_one_row_each && has_no_repeats && known >= 0.5 && !could_be_ends
    };
    let is_edge_index = is_index(&names[respondent]) && columns.len() == 2 && !is_text;
    (fits && !is_edge_index && share(cells(), is_like_id) >= MOST_ROWS).then_some(Series {
        columns,
        is_named,
        respondent,
    })
}

/// The column before the series that has most of those who are named. Row numbers come last.
fn respondent(series: &[usize], width: usize, body: Sample) -> Option<usize> {
    let named = body.ids(series.iter().copied());
    let others = (0..width).filter(|column| !series.contains(column));
    let shared = |column: usize| body.ids([column]).intersection(&named).count();
    let has_heading = |column: usize| column > 0 || !is_count(body.column(0));
    let before = others.filter(|&column| column < series[0]);
    before.max_by_key(|&column| {
        (shared(column) > 0 && body.is_distinct(column) && has_heading(column), shared(column), Reverse(column))
    })
}

/// Where ids are words, columns that hold the respondents' own names need no telling heading.
fn by_content(first: usize, width: usize, body: Sample) -> Option<Series> {
    let could_answer = |&column: &usize| body.is_text(column) && body.is_distinct(column);
    (first.saturating_sub(1)..width).filter(could_answer).find_map(|respondent| {
        let users = body.ids([respondent]);
        let holds_users = |&column: &usize| share_among(body.values(column), &users) >= 0.5;
        let columns: Vec<usize> = (respondent + 1..width).filter(holds_users).collect();
        (columns.len() > 1).then_some(Series { columns, is_named: false, respondent })
    })
}
