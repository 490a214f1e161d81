//! Reading a matrix, in which the row's user influences the column's.

use fjvote_graph::Edges;
use foldhash::{HashMap, HashSet};

use super::matrix_layout::{MatrixLayout, as_r_name};
use super::sample::Sample;
use crate::cell::columns::{are_made_up, is_any, stem};
use crate::cell::headings::SUMMARIES;
use crate::cell::id::{counts_up, folded, means_nobody, within};
use crate::cell::names::unguarded;
use crate::error::{Error, NO_LINE, count, quoted};
use crate::network::{Builder, weight};
use crate::table::{Batch, Table};

/// The ids down the side and along the top, which are empty where the file has none.
struct Margins {
    side: Vec<String>,
    top: Vec<String>,
}

pub(super) fn read(table: Table, layout: &MatrixLayout, builder: &mut Builder) -> Result<(), Error> {
    let sample = table.sample();
    let cells = layout.columns.iter().flat_map(|&(column, _)| Sample(&sample).below(layout.skip).values(column));
    let style = table.style.learn(cells);
    Sample(&sample).skipping(layout.titles).into_iter().for_each(|note| builder.note(note));
    // Who a row or a column is shows only at the end, so until then entries go by position.
    let mut entries = Edges::default();
    let mut margins = Margins { side: Vec::new(), top: layout.columns.iter().map(|(_, id)| id.clone()).collect() };
    let mut settings: Vec<Option<String>> = Vec::new();
    let mut seen = HashSet::default();
    let take = |batch: Batch, ()| {
        for row in batch.rows() {
            let id = layout.side.map_or("", |column| unguarded(row.get(column)));
            let has_column = || margins.top.iter().any(|name| name == id);
            if is_any(id, SUMMARIES) && !has_column() {
                continue;
            }
            let setting = layout.within.map(|column| row.get(column).to_owned());
            let problem = match layout.side {
                _ if row.width() > layout.most_cells => {
                    Some("the row is longer than the first; a matrix has one column for each user".into())
                }
                Some(side) if id.is_empty() || (means_nobody(id) && !row.is_literal(side) && !has_column()) => {
                    Some("the row's user is missing; fill it in or remove the row".into())
                }
                Some(_) if !seen.insert((setting.clone(), id.to_owned())) => {
                    Some(format!("{} has a second row; a matrix has one for each user", quoted(id)))
                }
                _ => None,
            };
            problem.map_or(Ok(()), |problem: String| Err(builder.error(row.line, problem)))?;
            for (position, (column, name)) in (0..).zip(&layout.columns) {
                let title = || if name.is_empty() { (column + 1).to_string() } else { quoted(name) };
                let place = |message| builder.error(row.line, message).in_column(title());
                let weight = weight::in_matrix(row.get(*column), style, builder.options).map_err(place)?;
                if weight > 0.0 {
                    entries.push(margins.side.len() as u32, position, weight);
                }
            }
            margins.side.push(id.to_owned());
            settings.push(setting);
        }
        Ok(())
    };
    let notes = table.stream(layout.skip, |_| Ok(()), take)?;
    builder.notes.extend(notes);
    builder.note("read as a matrix in which the row's user influences the column's");
    builder.id_columns.extend(layout.side);
    margins.complete(layout, builder)?;
    add_edges(&entries, &margins, &settings, builder)
}

/// With `--within`, a column is another user in each setting, and one only where a row points to it.
fn add_edges(
    entries: &Edges,
    margins: &Margins,
    settings: &[Option<String>],
    builder: &mut Builder,
) -> Result<(), Error> {
    let mut targets = Vec::new();
    for id in margins.top.iter().filter(|_| settings.iter().all(Option::is_none)) {
        targets.push(builder.user(id, NO_LINE)?);
    }
    builder.declared.extend(&targets);
    let mut user = |row: usize, id: &str| {
        builder.user(&settings[row].as_ref().map_or(id.into(), |setting| within(setting, id)), NO_LINE)
    };
    let sources: Vec<u32> = margins.side.iter().enumerate().map(|(row, id)| user(row, id)).collect::<Result<_, _>>()?;
    for (row, column, weight) in entries.iter() {
        let (row, column) = (row as usize, column as usize);
        let to = match &settings[row] {
            Some(setting) => builder.user(&within(setting, &margins.top[column]), NO_LINE)?,
            None => targets[column],
        };
        builder.edge(Builder::COMMON_LAYER, (sources[row], to), weight, false);
    }
    Ok(())
}

impl Margins {
    /// Gives each row and each column its user's id. A margin without true ids takes those of the other.
    fn complete(&mut self, layout: &MatrixLayout, builder: &mut Builder) -> Result<(), Error> {
        self.undo_r_names();
        let top: HashSet<String> = self.top.iter().map(|id| folded(id).into_owned()).collect();
        let strangers = self.side.iter().filter(|id| !top.contains(&*folded(id))).count();
        let (has_side, has_top) = (layout.side.is_some(), self.top.iter().all(|id| !id.is_empty()));
        if has_top && self.top.iter().collect::<HashSet<_>>().len() < self.top.len() {
            return Err(builder.error(NO_LINE, "two columns have one id; a matrix has one column for each user"));
        }
        let is_square = self.side.len() == self.top.len();
        let is_top_made_up = !has_top || are_made_up(&self.top);
        let is_side_made_up = !has_side || (!layout.is_side_named && counts_up(&self.side));
        // In a square, numbers that a program made up can match some ids by chance.
        let matches_by_chance = is_square && !layout.is_side_named && (is_side_made_up || is_top_made_up);
        if has_side && has_top && (strangers == 0 || (strangers < self.side.len() && !matches_by_chance)) {
            if strangers > 0 {
                builder.note(format!(
                    "the matrix has {} for users without a column, whom nobody influences",
                    count(strangers, "row")
                ));
            }
        } else if !is_square || !(is_side_made_up || is_top_made_up) {
            let (rows, columns) = (count(self.side.len(), "row"), count(self.top.len(), "column"));
            let mend = "put the same ids in the first column and along the top, or name the columns with --source-column and --target-column";
            return Err(builder.error(
                NO_LINE,
                format!("this matrix has {rows} and {columns}, and nothing says whose each is; {mend}"),
            ));
        } else if has_side && is_top_made_up {
            self.top.clone_from(&self.side);
        } else {
            if !has_top {
                let first = first_number(self.top.len(), builder)?;
                self.top = (first..first + self.top.len()).map(|number| number.to_string()).collect();
            } else if is_top_made_up && !stem(&self.top[0]).is_empty() {
                // V3 is user 3.
                self.top.iter_mut().for_each(|name| name.retain(|c| c.is_ascii_digit()));
            }
            self.side.clone_from(&self.top);
        }
        Ok(())
    }

    /// Gives back the id to each column that R has renamed.
    fn undo_r_names(&mut self) {
        let renamed: HashMap<String, &String> =
            self.side.iter().filter(|id| !id.is_empty()).map(|id| (as_r_name(id), id)).collect();
        let ids: HashSet<&String> = self.side.iter().collect();
        for name in self.top.iter_mut().filter(|name| !ids.contains(&**name)) {
            if let Some(&id) = renamed.get(name) {
                name.clone_from(id);
            }
        }
    }
}

/// A matrix without ids counts its users from 0, or from 1 if the opinions do.
fn first_number(users: usize, builder: &Builder) -> Result<usize, Error> {
    let either = fjvote_graph::Users::numbered(users + 1).map_err(|error| builder.error(NO_LINE, error))?;
    let Some(listed) = (builder.roster)(&either) else { return Ok(0) };
    match [0, users].map(|number| listed.find(&number.to_string()).is_some()) {
        [true, _] => Ok(0),
        [false, true] => Ok(1),
        [false, false] => {
            let mend = format!("give the opinions a row for user 0 or for user {users}, which may be blank");
            Err(builder
                .error(NO_LINE, format!("the matrix has no ids, and its users could count from 0 or from 1; {mend}")))
        }
    }
}
