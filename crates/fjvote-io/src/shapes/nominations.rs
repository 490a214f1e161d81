//! Name-generator surveys: a respondent, and then those whom it named, as in `id,friend1,friend2`.

use std::cmp::Reverse;

use super::adjacency::ListLayout;
use super::header::{self, Header};
use super::sample::{MOSTLY, NEARLY_ALL, Sample, all_differ, share, share_among};
use crate::cell::headings::{are_made_up, is_id_name, is_index, is_role, stem};
use crate::cell::id::{counts_up, is_whole};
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

/// Columns that hold the same kind of nomination.
struct Series {
    columns: Vec<usize>,
    /// Their name says that they hold nominations.
    is_named: bool,
    respondent: usize,
}

/// The layout, if this is such a table. An error says why it cannot be read.
pub(super) fn find(all: Sample, header: &Header, options: &ReadOptions) -> Result<Option<ListLayout>, String> {
    let top = if header.names.is_empty() || header.skip == 0 { all.titles() } else { header.skip - 1 };
    let Some(first) = all.get(top) else { return Ok(None) };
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
    // Look for columns that are numbered alike, then for those with a word in common, and last by their cells alone.
    let mut found: Vec<Series> =
        numbered_alike(&names).into_iter().filter_map(|columns| judge(columns, &names, body)).collect();
    if found.iter().any(|series| series.is_named) {
        found.retain(|series| series.is_named);
    }
    if found.is_empty() {
        found.extend(worded_alike(&names, body));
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
            Ok(Some(ListLayout { skip: top + 1, own: *respondent, others: Some(columns.clone()), notes }))
        }
        [one, other, ..] => Err(format!(
            "the table holds nominations of several kinds ({} and {}); keep the columns of one",
            names_of(&one.columns),
            names_of(&other.columns)
        )),
    }
}

/// Whether a column's name says that it holds nominations.
fn is_named(name: &str) -> bool {
    let word = stem(name);
    NAMED.iter().any(|named| word.contains(named))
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

/// Columns such as `best friend` and `second friend`, which hold mostly the respondents' own ids.
fn worded_alike(names: &[String], body: Sample) -> Option<Series> {
    NAMED.iter().find_map(|word| {
        let columns: Vec<usize> = (0..names.len()).filter(|&column| stem(&names[column]).contains(word)).collect();
        // Two columns such as `follower` and `followee`, or `friend_a` and `friend_b`, are the ends of an edge.
        let are_ends = columns.len() == 2 && columns.iter().all(|&column| is_role(&names[column]));
        let series = judge(Some(columns).filter(|columns| columns.len() > 1 && !are_ends)?, names, body)?;
        let users = body.ids([series.respondent]);
        let holds_users = |&column: &usize| share_among(body.values(column), &users) >= MOSTLY;
        (body.is_distinct(series.respondent) && series.columns.iter().all(holds_users)).then_some(series)
    })
}

/// Whether the respondent and another column before the series are the ends of edges, as in `ego,alter,tie1,tie2`.
fn has_other_end(respondent: usize, series: &[usize], names: &[String], body: Sample) -> bool {
    let users = body.ids([respondent]);
    let is_other_end = |column: usize| {
        let are_roles = is_role(&names[respondent]) && is_role(&names[column]);
        let differs = body.rows().any(|row| row.get(column) != row.get(respondent));
        let holds_users = share_among(body.values(column), &users) >= MOSTLY;
        // A wave or a year can equal a small id, but it is the same for many respondents.
        let is_varied = 2 * body.ids([column]).len() >= users.len();
        differs && holds_users && is_varied && (are_roles || !body.is_distinct(respondent))
    };
    let is_nomination = |name: &str| name.ends_with(|last: char| last.is_ascii_digit()) && is_named(name);
    (0..series[0]).filter(|&column| !is_index(&names[column]) && !is_nomination(&names[column])).any(is_other_end)
}

/// The series that these columns make, if they hold nominations. Their names alone do not tell.
/// Columns of ratings are numbered too, and so are `node1` and `node2` beside an edge's id.
fn judge(mut columns: Vec<usize>, names: &[String], body: Sample) -> Option<Series> {
    let word = stem(&names[columns[0]]);
    let is_named = is_named(&names[columns[0]]);
    let respondent = match respondent(&columns, names.len(), body) {
        Some(column) => column,
        None if is_named && let Some(column) = respondent_after(&columns, names, body) => column,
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
        share(body.rows(), |row| all_differ(columns.iter().map(|&column| row.get(column)))) >= NEARLY_ALL;
    let has_one_row_each = body.ids([respondent]).len() as f64 >= NEARLY_ALL * body.len() as f64;
    // As in `node1,node2` or `v1,v2`. A q is a survey's question.
    let could_be_ends =
        columns.len() == 2 && !is_text && (is_role(&names[columns[0]]) || word.len() < 2 && word != "q");
    // `year,friend1,friend2` is an edge list, whose first column says nothing of the users.
    let fits = if is_named {
        let could_answer =
            known > 0.0 || columns.len() > 2 || is_id_name(&names[respondent]) || is_role(&names[respondent]);
        (has_one_row_each && could_answer) || known >= MOSTLY
    } else {
        has_one_row_each && has_no_repeats && known >= MOSTLY && !could_be_ends
    };
    let is_edge_index = is_index(&names[respondent]) && columns.len() == 2 && !is_text;
    let is_edge_list = is_edge_index || has_other_end(respondent, &columns, names, body);
    (fits && !is_edge_list && share(cells(), is_like_id) >= NEARLY_ALL).then_some(Series {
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
    let is_no_row_number = |column: usize| column > 0 || !counts_up(body.column(0));
    let before = others.filter(|&column| column < series[0]);
    // First a column that could be ids, then the one with more of the named, then the leftmost.
    before.max_by_key(|&column| {
        (shared(column) > 0 && body.is_distinct(column) && is_no_row_number(column), shared(column), Reverse(column))
    })
}

/// A later column that is headed as a user, and has most of those who are named.
fn respondent_after(series: &[usize], names: &[String], body: Sample) -> Option<usize> {
    (0..names.len()).filter(|column| !series.contains(column)).find(|&column| {
        let named = series.iter().flat_map(|&nomination| body.values(nomination));
        let is_headed = is_id_name(&names[column]) && (body.is_text(column) || series.len() > 2);
        is_headed && body.is_distinct(column) && share_among(named, &body.ids([column])) >= MOSTLY
    })
}

/// Where ids are words, columns that hold the respondents' own names need no telling heading.
fn by_content(first: usize, width: usize, body: Sample) -> Option<Series> {
    let could_answer = |&column: &usize| body.is_text(column) && body.is_distinct(column);
    (first.saturating_sub(1)..width).filter(could_answer).find_map(|respondent| {
        let users = body.ids([respondent]);
        let holds_users = |&column: &usize| share_among(body.values(column), &users) >= MOSTLY;
        let columns: Vec<usize> = (respondent + 1..width).filter(holds_users).collect();
        (columns.len() > 1).then_some(Series { columns, is_named: false, respondent })
    })
}
