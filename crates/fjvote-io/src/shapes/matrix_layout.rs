//! Telling a matrix, and where it keeps its users' ids.

use super::outline::Outline;
use super::sample::{IdSet, NEARLY_ALL, Sample, all_differ, share};
use super::slots::respondent_of_roster;
use crate::cell::columns::{are_made_up, is_any, is_id_name, is_index, starred};
use crate::cell::headings::SUMMARIES;
use crate::cell::id::{counts_up, folded, is_whole};
use crate::cell::names::unguarded;
use crate::cell::number::{Style, is_missing};
use crate::error::Error;
use crate::network::weight::truth;
use crate::table::headings;

/// An edge list has at most so many columns, and so many if its third holds weights. Not all the rows of a wider
/// table may be at hand.
const WIDEST_LIST: usize = 16;
const WEIGHTED_LIST: usize = 3;

pub(super) struct MatrixLayout {
    /// The rows above the table, and those above its first row of weights.
    pub titles: usize,
    pub skip: usize,
    /// How many cells a row may have.
    pub most_cells: usize,
    /// The columns of weights, each with its heading. Those are empty without a header.
    pub columns: Vec<(usize, String)>,
    /// The column of the rows' ids, if there is one.
    pub side: Option<usize>,
    /// That column has a heading, so it holds ids even if they look like row numbers.
    pub is_side_named: bool,
    pub within: Option<usize>,
}

impl MatrixLayout {
    /// With the first row as the header, and weights in all the columns after the `side`.
    fn headed(outline: &Outline, side: Option<usize>) -> Option<Self> {
        let titles = if outline.has_header() { outline.header.titles } else { outline.all.titles() };
        let names = headings(outline.all.get(titles)?, outline.all.below(titles + 1).0);
        let mut columns: Vec<(usize, String)> =
            names.iter().cloned().enumerate().skip(side.map_or(0, |side| side + 1)).collect();
        while columns.pop_if(|(_, name)| name.is_empty() || is_any(name, SUMMARIES)).is_some() {}
        columns.retain(|&(column, _)| Some(column) != outline.within);
        let corner = side.and_then(|side| names.get(side));
        let is_side_named = corner.is_some_and(|corner| !is_index(corner));
        let are_ids =
            columns.iter().all(|(_, name)| !name.is_empty()) && !corner.is_some_and(|corner| Style::is_number(corner));
        let layout = Self {
            titles,
            skip: titles + 1,
            most_cells: names.len(),
            columns,
            side,
            is_side_named,
            within: outline.within,
        };
        (are_ids && layout.columns.len() > 1).then_some(layout)
    }

    fn headings(&self) -> Vec<&str> {
        self.columns.iter().map(|(_, name)| name.as_str()).collect()
    }

    fn has_weights(&self, body: Sample) -> bool {
        let cells = self.columns.iter().flat_map(|&(column, _)| body.values(column));
        body.len() > 0 && share(cells, |cell| !Style::is_number(cell) && truth(cell).is_none()) <= 1.0 - NEARLY_ALL
    }

    /// A matrix whose ids along the top come again down the side. A saved frame may have row numbers before those.
    pub fn with_matching_ids(outline: &Outline) -> Option<Self> {
        let after_index =
            Self::headed(outline, Some(1)).filter(|_| outline.all.row(outline.all.titles()).get(0).is_empty());
        let mut layouts = after_index
            .into_iter()
            .chain(Self::headed(outline, Some(0)))
            .filter(|_| outline.options.header != Some(false));
        layouts.find(|layout| {
            let (body, side) = (outline.all.below(layout.skip), layout.side.unwrap_or_default());
            let top: IdSet = layout.headings().into_iter().map(folded).collect();
            let ids: IdSet = body.values(side).map(unguarded).map(folded).collect();
            let found = ids.iter().filter(|&id| top.contains(id) || top.contains(&*folded(&as_r_name(id)))).count();
            // Two edges in a row have one id in common, so that says little unless the corner is left for an index.
            let fewest = if body.len() == 1 && !layout.is_side_named { 1 } else { 2 };
            // pandas' row numbers match the headings that it makes up, in any table.
            let is_by_chance = are_made_up(&layout.headings())
                && !layout.is_side_named
                && !body.is_text(side)
                && !(layout.is_square(body) && (top.len() > WEIGHTED_LIST || body.is_unlike_edges(side + 1)));
            let matches = found >= fewest && 2 * found >= ids.len().min(top.len()) && 2 * ids.len() > body.len();
            matches && !is_by_chance && layout.has_weights(body)
        })
    }

    fn is_square(&self, body: Sample) -> bool {
        body.len() == self.columns.len() || (body.len() < self.columns.len() && self.columns.len() > WIDEST_LIST)
    }

    /// A square of numbers that no edge list is like, with ids only along the top or only down the side.
    pub fn square(outline: &Outline) -> Option<Self> {
        let layouts = [Some(0), None].into_iter().filter_map(|side| Self::headed(outline, side));
        layouts.filter(|_| outline.options.header != Some(false)).find(|layout| {
            let (body, top) = (outline.all.below(layout.skip), layout.headings());
            let has_one_margin = layout
                .side
                .is_none_or(|side| are_made_up(&top) || (!layout.is_side_named && counts_up(body.column(side))));
            let are_ids = all_differ(top.iter().copied())
                && top.iter().all(|name| is_whole(name) || !(Style::is_number(name) || is_missing(name)));
            let is_square = top.len() >= WEIGHTED_LIST && layout.is_square(body);
            has_one_margin
                && are_ids
                && is_square
                && layout.has_weights(body)
                && body.is_unlike_edges(layout.columns[0].0)
        })
    }

    /// The layout of a table that is known to be a matrix.
    pub fn given(outline: &Outline) -> Result<Self, Error> {
        let options = outline.options;
        let side = outline.column(&options.source_column)?;
        if let Some(pattern) = &options.target_column {
            let picked: Vec<usize> =
                outline.columns(&options.target_column)?.into_iter().filter(|&column| Some(column) != side).collect();
            let side = side.or_else(|| respondent_of_roster(outline, pattern, &picked));
            let user =
                |column: usize| starred(pattern, &outline.names[column]).unwrap_or(&outline.names[column]).to_owned();
            let columns = picked.into_iter().map(|column| (column, user(column))).collect();
            let (titles, skip, most_cells) = (outline.header.titles, outline.header.skip, outline.names.len());
            return Ok(Self { titles, skip, most_cells, columns, side, is_side_named: true, within: outline.within });
        }
        if let Some(layout) =
            Self::with_matching_ids(outline).or_else(|| Self::square(outline)).filter(|_| side.is_none())
        {
            return Ok(layout);
        }
        // Weights repeat within a row, and ids do not. Without any ids there are as many rows as columns.
        let rows = outline.all.below(outline.all.titles());
        let is_bare = |cell: &str| Style::is_number(cell) || (is_missing(cell) && !cell.is_empty());
        let could_be_ids = all_differ(rows.row(0).cells().skip(1))
            && !(rows.len() == rows.widest() && rows.row(0).cells().all(is_bare));
        let has_header = options.header.unwrap_or(outline.table.has_header || could_be_ids);
        let body = rows.below(usize::from(has_header));
        let is_text = body.is_text(0) && body.values(0).all(|cell| truth(cell).is_none());
        let is_headed = has_header && (is_index(rows.row(0).get(0)) || is_id_name(rows.row(0).get(0)));
        let named = outline.names.iter().position(|name| is_id_name(name));
        let side = side.or(named).or((is_text || is_headed || body.widest() == body.len() + 1).then_some(0));
        let bare = || {
            let columns =
                (side.map_or(0, |side| side + 1)..rows.widest()).map(|column| (column, String::new())).collect();
            let titles = outline.all.titles();
            Self {
                titles,
                skip: titles,
                most_cells: rows.widest(),
                columns,
                side,
                is_side_named: false,
                within: outline.within,
            }
        };
        match has_header {
            true => Self::headed(outline, side)
                .ok_or_else(|| outline.error("a matrix needs an id above each of its columns, or none at all")),
            false => Ok(bare()),
        }
    }
}

/// What R makes of an id when it heads a column: `Ann Lee` becomes `Ann.Lee`, and `101` becomes `X101`.
pub(super) fn as_r_name(id: &str) -> String {
    let name = id.replace(|c: char| !c.is_alphanumeric() && c != '_', ".");
    if id.starts_with(|first: char| first.is_alphabetic() || first == '.') { name } else { format!("X{name}") }
}
