//! A matrix, in which the row's user influences the column's.

use fjvote_graph::Edges;
use foldhash::{HashMap, HashSet};

use super::matrix_layout::{MatrixLayout, as_r_name};
use super::sample::Sample;
use crate::cell::headings::{are_made_up, stem};
use crate::cell::id::{counts_up, means_nobody, plain};
use crate::cell::names::unguarded;
use crate::error::{Error, NO_LINE, count, quoted};
use crate::network::{Builder, weight};
use crate::table::{Batch, Table};

/// The ids down the side and along the top.
struct Margins {
    rows: Vec<String>,
    columns: Vec<String>,
}

pub(super) fn read(table: Table, layout: &MatrixLayout, builder: &mut Builder) -> Result<(), Error> {
    let first = layout.first_weight();
    let style = table.style.learn(Sample(&table.sample()).below(layout.skip).values_from(first));
    // Who a row or a column is shows only at the end, so until then entries go by position.
    let mut entries = Edges::default();
    let mut rows: Vec<String> = Vec::new();
    let mut seen = HashSet::default();
    let take = |batch: &Batch, ()| {
        for row in batch.rows() {
            if row.width() > first + layout.columns.len() {
                return Err(
                    builder.error(row.line, "the row is longer than the header; a matrix has one column for each user")
                );
            }
            for (column, cell) in (0..).zip(row.cells().skip(first)) {
                let place =
                    |message| builder.error(row.line, message).in_column(quoted(&layout.columns[column as usize]));
                let weight = weight::in_matrix(cell, style, builder.options).map_err(place)?;
                if weight > 0.0 {
                    entries.push(rows.len() as u32, column, weight);
                }
            }
            let id = layout.row_ids.map_or("", |column| unguarded(row.get(column)));
            if let Some(column) = layout.row_ids {
                if id.is_empty()
                    || (means_nobody(id) && !row.is_literal(column) && !layout.columns.iter().any(|name| name == id))
                {
                    return Err(builder.error(row.line, "the row's user is missing; fill it in or remove the row"));
                }
                if !seen.insert(id.to_owned()) {
                    return Err(builder
                        .error(row.line, format!("{} has a second row; a matrix has one for each user", quoted(id))));
                }
            }
            rows.push(id.to_owned());
        }
        Ok(())
    };
    let notes = table.stream(layout.skip, |_| Ok(()), take)?;
    builder.notes.extend(notes);
    layout.note.iter().for_each(|note| builder.note(note));
    builder.note("read as a matrix in which the row's user influences the column's");

    let margins = Margins { rows, columns: layout.columns.clone() }.matched(layout, builder)?;
    let mut users =
        |ids: &[String]| ids.iter().map(|id| builder.user(id, NO_LINE)).collect::<Result<Vec<u32>, Error>>();
    let targets = users(&margins.columns)?;
    let sources = users(&margins.rows)?;
    for (row, column, weight) in entries.iter() {
        builder.edge(Builder::COMMON_LAYER, (sources[row as usize], targets[column as usize]), weight, false);
    }
    Ok(())
}

impl Margins {
    /// With the same id for a user in both.
    fn matched(mut self, layout: &MatrixLayout, builder: &mut Builder) -> Result<Self, Error> {
        let is_made_up = are_made_up(&self.columns);
        let is_square = self.rows.len() == self.columns.len();
        if layout.row_ids.is_some() {
            self.undo_r_names();
        }
        let headings: HashSet<_> = self.columns.iter().map(|id| plain(id).into_owned()).collect();
        // The rows whose user has no column.
        let strangers = self.rows.iter().filter(|id| !headings.contains(&*plain(id))).count();
        if strangers == 0 && layout.row_ids.is_some() {
            return Ok(self);
        }
        // V3 is user 3.
        if is_made_up && (layout.row_ids.is_none() || !is_square) {
            let prefix = stem(&self.columns[0]);
            self.columns.iter_mut().filter(|_| !prefix.is_empty()).for_each(|name| name.retain(|c| c.is_ascii_digit()));
        }
        let is_numbered = layout.row_ids.is_none() || (!layout.is_corner_named && counts_up(&self.rows));
        let has_row_ids = layout.row_ids.is_some();
        let are_all_strangers = strangers == self.rows.len();
        if is_square && is_made_up && has_row_ids && (!layout.is_corner_named || are_all_strangers) {
            // Only the side has true ids, and the columns are in its order.
            self.columns.clone_from(&self.rows);
        } else if is_square && is_numbered {
            // Only the top has.
            self.rows.clone_from(&self.columns);
        } else if !has_row_ids || (are_all_strangers && !is_made_up) {
            let (rows, columns) = (count(self.rows.len(), "row"), count(self.columns.len(), "column"));
            let message = format!(
                "this looks like a matrix, but it has {rows} and {columns}, and nothing says whose each row is; put the \
                 users' ids in the first column, or confirm an edge list with --source-column and --target-column"
            );
            return Err(builder.error(NO_LINE, message));
        } else if !is_made_up {
            builder.note(format!(
                "the matrix has {} for users without a column, whom nobody influences",
                count(strangers, "row")
            ));
        }
        Ok(self)
    }

    /// Gives back the id to each column that R has renamed.
    fn undo_r_names(&mut self) {
        let renamed: HashMap<String, &String> = self.rows.iter().map(|id| (as_r_name(id), id)).collect();
        let ids: HashSet<&String> = self.rows.iter().collect();
        for name in self.columns.iter_mut().filter(|name| !ids.contains(&**name)) {
            if let Some(&id) = renamed.get(name) {
                name.clone_from(id);
            }
        }
    }
}
