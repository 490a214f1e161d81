//! Telling a matrix, and where it keeps its users' ids.

use super::counts::Counts;
use super::lookalikes::{MOST_WIDTH, USUAL_WIDTH, is_unlike_edges};
use super::sample::{IdSet, MOSTLY, Sample, all_differ, share};
use crate::cell::headings::{are_made_up, is_any, is_index, is_role, names_endpoints};
use crate::cell::id::{counts_up, is_whole, plain};
use crate::cell::names::unguarded;
use crate::cell::number::Style;
use crate::network::weight::truth;

pub(super) struct MatrixLayout {
    /// The rows above the first row of weights.
    pub skip: usize,
    /// The heading of each column of weights.
    pub columns: Vec<String>,
    /// The column before those, if it has the rows' ids.
    pub row_ids: Option<usize>,
    /// That column has a heading, so it holds ids even if they look like row numbers.
    pub is_corner_named: bool,
    pub note: Option<String>,
}

pub(super) enum Verdict {
    Matrix(MatrixLayout),
    /// It is as much like an edge list.
    Doubt,
    Other,
}

impl MatrixLayout {
    pub fn first_weight(&self) -> usize {
        self.row_ids.map_or(0, |column| column + 1)
    }

    /// The layouts that a table with this header could have, the likeliest first.
    fn all(rows: Sample) -> Vec<Self> {
        let top = rows.titles();
        let Some(header) = rows.get(top) else { return Vec::new() };
        let body = rows.below(top + 1);
        let mut names: Vec<String> = header.cells().map(|name| unguarded(name).to_owned()).collect();
        // R's write.table has no cell above the row names. Bare numbers above an edge list's rows are its counts.
        let is_one_short = body.len() > 0 && body.rows().all(|row| row.len() == names.len() + 1);
        let could_be_counts = !header.is_literal(0) && Counts::in_row(header).is_some();
        if is_one_short && !could_be_counts && !names[0].is_empty() {
            names.insert(0, String::new());
        }
        let with = |row_ids: Option<usize>| {
            let columns = names.get(row_ids.map_or(0, |column| column + 1)..)?.to_vec();
            let corner = row_ids.map(|column| &names[column]);
            let has_ids = columns.len() > 1
                && all_differ(columns.iter().map(String::as_str))
                && !columns.contains(&String::new());
            let is_corner_named = corner.is_some_and(|corner| !is_index(corner));
            (has_ids && !corner.is_some_and(|corner| Style::is_number(corner))).then(|| Self {
                skip: top + 1,
                columns,
                row_ids,
                is_corner_named,
                note: rows.skipping(top),
            })
        };
        // A frame whose ids are a column gets row numbers before them when it is saved.
        let after_index = with(Some(1)).filter(|_| is_index(&names[0]));
        [after_index, with(Some(0)), with(None)].into_iter().flatten().collect()
    }

    /// Whether the ids along the top come again down the side.
    fn has_matching_ids(&self, body: Sample) -> bool {
        let Some(column) = self.row_ids else { return false };
        let headings: IdSet = self.columns.iter().map(|name| plain(name)).collect();
        let is_heading = |id: &str| headings.contains(id) || headings.contains(&*as_r_name(id));
        let ids = body.ids([column]);
        let found = ids.iter().filter(|id| is_heading(unguarded(id))).count();
        // Two edges in a row have one id in common, so that says little unless the corner is left for an index.
        let fewest = if body.len() == 1 && !self.is_corner_named { 1 } else { 2 };
        found >= fewest && 2 * found >= ids.len().min(headings.len()) && 2 * ids.len() > body.len()
    }

    /// Whether its cells are mostly weights. A mark such as x for every edge is a matrix too, and the reader's to refuse.
    fn has_weights(&self, body: Sample) -> bool {
        let cells = || body.values_from(self.first_weight());
        let mark = cells().next();
        share(cells(), |cell| Style::is_number(cell) || truth(cell).is_some()) >= MOSTLY
            || cells().all(|cell| Some(cell) == mark)
    }

    fn judge(self, body: Sample) -> Verdict {
        let users = self.columns.len();
        let first = self.first_weight();
        if body.len() == 0 || !self.has_weights(body) || body.widest() > first + users {
            return Verdict::Other;
        }
        let is_made_up = are_made_up(&self.columns);
        let is_numbered = self.row_ids.is_some_and(|column| !self.is_corner_named && counts_up(body.column(column)));
        // Under made-up names, row numbers match by chance.
        if self.has_matching_ids(body) && !(is_made_up && is_numbered) {
            return Verdict::Matrix(self);
        }

        // A word in the corner of a table of numbers is no user, so the numbers beside it are. pandas' crosstab is such.
        let is_cross_table = self.is_corner_named && self.row_ids == Some(0) && !is_made_up && body.len() > 1;
        if is_cross_table && self.columns.iter().all(|name| is_whole(name)) && body.is_whole(0) && body.is_distinct(0) {
            return Verdict::Matrix(self);
        }

        // Names down the side of a square of numbers are no row numbers, even if they are spelt otherwise along the top.
        let has_own_names = self.row_ids.is_some_and(|column| !self.is_corner_named && body.is_text(column));
        let is_numeric_square = body.len() == users && body.values_from(first).all(Style::is_number);
        if has_own_names && is_numeric_square && names_endpoints(self.columns.iter().map(String::as_str)).is_none() {
            return Verdict::Matrix(self);
        }

        // No ids tie the rows to the columns, so it is a matrix only if the rows can be in the order of the columns.
        let is_text = |cell: &str| !Style::is_number(cell) && truth(cell).is_none();
        let is_ordered = self.row_ids.is_none() || is_numbered || (is_made_up && body.is_distinct(first - 1));
        let names = || self.columns.iter().map(String::as_str);
        if !is_ordered
            || body.len() > users
            || body.values_from(first).any(is_text)
            || names_endpoints(names()).is_some()
        {
            return Verdict::Other;
        }
        let is_square = body.len() == users;
        let is_unlike_edges = is_unlike_edges(body, first);
        // Without an index or a word, the first row may be an edge, and its numbers any ids.
        let has_sure_header = self.row_ids.is_some() || names().any(is_text);
        let could_be_ids = names().all(|name| is_text(name) || is_whole(name));
        let is_column_word = |name: &str| {
            is_role(name) || is_any(name, &["u", "v", "i", "j", "w", "x", "y", "weight", "value", "count", "strength"])
        };
        let has_gaps =
            body.values_from(first).filter(|cell| Style::PLAIN.parse(cell) != Ok(0.0)).count() < users * users;
        if !could_be_ids || (users == 2 && self.row_ids.is_none()) {
            return Verdict::Other;
        }
        // The wider a table is, the less it takes to rule out an edge list.
        let is_headed_square = is_square && (has_sure_header || is_made_up);
        let is_matrix = users > MOST_WIDTH
            || (users > USUAL_WIDTH && (is_unlike_edges || is_headed_square))
            || (is_square && is_unlike_edges);
        if is_matrix {
            Verdict::Matrix(self)
        } else if is_square && has_sure_header && (is_made_up || (has_gaps && !names().any(is_column_word))) {
            Verdict::Doubt
        } else {
            Verdict::Other
        }
    }
}

/// The first layout under which the table is a matrix, or else whether any leaves a doubt.
pub(super) fn find(rows: Sample) -> Verdict {
    let mut verdict = Verdict::Other;
    for layout in MatrixLayout::all(rows) {
        let body = rows.below(layout.skip);
        match layout.judge(body) {
            Verdict::Matrix(layout) => return Verdict::Matrix(layout),
            Verdict::Doubt => verdict = Verdict::Doubt,
            Verdict::Other => {}
        }
    }
    verdict
}

/// The layout of a table that is known to be a matrix. Without ids its users are numbered from 0.
pub(super) fn given(rows: Sample, has_header: Option<bool>) -> MatrixLayout {
    let is_bare = has_header.map_or(
        rows.is_all_numbers() && rows.len() <= rows.widest() && rows.get(0).is_some_and(|row| !row.get(0).is_empty()),
        |has| !has,
    );
    let fits = |layout: &MatrixLayout| {
        let body = rows.below(layout.skip);
        layout.has_matching_ids(body) || layout.columns.len() == body.len()
    };
    let mut layouts = MatrixLayout::all(rows);
    match find(rows) {
        Verdict::Matrix(layout) if has_header != Some(false) => layout,
        _ if is_bare || layouts.is_empty() => {
            let columns = (0..rows.widest()).map(|user| user.to_string()).collect();
            MatrixLayout { skip: 0, columns, row_ids: None, is_corner_named: false, note: None }
        }
        _ => layouts.swap_remove(layouts.iter().position(fits).unwrap_or(0)),
    }
}

/// What R makes of an id when it heads a column: `Ann Lee` becomes `Ann.Lee`, and `101` becomes `X101`.
pub(super) fn as_r_name(id: &str) -> String {
    let name = id.replace(|c: char| !c.is_alphanumeric() && c != '_', ".");
    if id.starts_with(|first: char| first.is_alphabetic() || first == '.') { name } else { format!("X{name}") }
}
