//! What the columns of a list hold. Each row of a list has a user, and one or more whom it points to.

use super::outline::Outline;
use super::weights::{Weights, other_keys};
use crate::cell::columns::{is_any, is_bookkeeping, is_id_name, is_index, is_source, is_target, stem};
use crate::cell::headings::{DIRECTIONS, Relation};
use crate::cell::number::Style;
use crate::error::{Error, count, some_of};

/// Where a row has those whom it points to.
pub(super) enum Targets {
    /// An edge list.
    One(usize),
    /// Nominations.
    Slots(Vec<usize>),
    /// An adjacency list: every cell after the source.
    Rest,
}

pub(super) struct ListLayout {
    /// The rows above the first.
    pub skip: usize,
    /// Whether that first row may be a header or the counts, which only the whole file shows.
    pub doubts_first_row: bool,
    /// Empty without a header.
    pub names: Vec<String>,
    /// How many cells a row may have.
    pub most_cells: usize,
    pub is_blank_separated: bool,
    pub source: usize,
    pub targets: Targets,
    pub within: Option<usize>,
    /// The sources are respondents, who may name nobody.
    pub is_survey: bool,
    pub weights: Weights,
    pub style: Style,
    /// A comment says that all edges are undirected, as in KONECT and SNAP.
    pub all_undirected: bool,
    /// The columns that may say that an edge is undirected.
    pub directions: Vec<usize>,
    /// Whether influence runs from the target to the source.
    pub reverse: bool,
    pub notes: Vec<String>,
}

impl ListLayout {
    /// With no weights yet, and the direction that the options give.
    pub fn new(outline: &Outline, source: usize, targets: Targets) -> Self {
        let Outline { options, names, header, body, .. } = outline;
        let is_edge_list = matches!(targets, Targets::One(_));
        // In an adjacency list, a user alone on the first line is no title.
        let skip = if matches!(targets, Targets::Rest) && !outline.has_header() { 0 } else { header.skip };
        let could_have_headings = matches!(targets, Targets::Rest) && header.skip == 0 && outline.rows().is_text(0);
        Self {
            skip,
            doubts_first_row: (is_edge_list || could_have_headings) && body.len() < outline.rows().len(),
            names: header.names.clone(),
            // Beyond the rows that were seen, a third cell may be a weight. Where there is one, more change nothing.
            most_cells: if outline.has_header() || (is_edge_list && names.len() == 2) {
                names.len()
            } else {
                usize::MAX
            },
            is_blank_separated: outline.table.blank_separated,
            source,
            is_survey: matches!(targets, Targets::Slots(_)) || (is_edge_list && is_respondent(outline, source)),
            targets,
            within: outline.within,
            style: outline.table.style,
            weights: Weights::NONE,
            all_undirected: outline.table.says("sym")
                || outline.table.remarks().any(|remark| remark.starts_with("undirected graph")),
            directions: (0..names.len()).filter(|&column| is_any(&names[column], DIRECTIONS)).collect(),
            reverse: options.reverse,
            notes: outline.all.skipping(header.titles.min(skip)).into_iter().collect(),
        }
    }

    /// With the weights and the direction that the flags and the headings give, and the notes.
    pub fn completed(mut self, outline: &Outline) -> Result<Self, Error> {
        let options = outline.options;
        self.weights = match self.targets {
            _ if options.unweighted => Weights::NONE,
            Targets::One(target) if options.split.is_none() || !self.is_survey => {
                Weights::find(outline, [self.source, target])?
            }
            // Where a respondent names several users, the other numbers are about the respondent.
            _ => Weights::Columns(
                outline.column(&options.weight_column)?.into_iter().map(|column| (column, None)).collect(),
            ),
        };
        self.style =
            self.style.learn(self.weights.columns().into_iter().flat_map(|column| outline.body.column(column)));
        let direction = self.direction_by_headings(outline)?;
        self.reverse = direction.unwrap_or(options.reverse);
        self.note_columns(outline, direction.is_some());
        Ok(self)
    }

    /// The columns of the targets, as far as they are known.
    pub fn target_columns(&self) -> &[usize] {
        match &self.targets {
            Targets::One(target) => std::slice::from_ref(target),
            Targets::Slots(slots) => slots,
            Targets::Rest => &[],
        }
    }

    /// The columns that are read.
    pub fn used_columns(&self) -> Vec<usize> {
        [&[self.source], self.target_columns(), self.within.as_slice(), &self.weights.columns(), &self.directions]
            .concat()
    }

    /// Where a heading says who follows whom, influence runs from the one who is followed, with `--reverse` or without.
    /// Returns whether the edges are then turned round.
    fn direction_by_headings(&self, outline: &Outline) -> Result<Option<bool>, Error> {
        let Some(&first) = self.target_columns().first() else { return Ok(None) };
        let (source, target) = (&outline.names[self.source], stem(&outline.names[first]));
        let is_stated = outline.options.source_column.is_some() && matches!(self.targets, Targets::One(_));
        let source_follows = is_source(source, Relation::Follows) || is_target(&target, Relation::Follows);
        let target_follows = is_source(&target, Relation::Follows)
            || (is_target(source, Relation::Follows) && !is_source(source, Relation::Points));
        if source_follows && !is_stated {
            return Ok(Some(true));
        } else if target_follows {
            return Ok(Some(false));
        } else if target.contains("follow") && !self.reverse && outline.options.target_column.is_none() {
            let stated = format!("--target-column {}", outline.flag_value(first));
            return Err(outline.error(format!("the heading {} speaks of following; if the row's user follows the other, say --reverse, and if not {stated}", outline.title(first))));
        }
        Ok(None)
    }

    /// Says how the columns were read, unless a flag or the usual headings did.
    fn note_columns(&mut self, outline: &Outline, is_by_headings: bool) {
        let Outline { options, names, body, .. } = outline;
        let titles: Vec<String> = self.target_columns().iter().map(|&column| outline.title(column)).collect();
        let (mut from, mut to) =
            (format!("column {}", outline.title(self.source)), format!("column {}", titles.join(", ")));
        if matches!(self.targets, Targets::Rest) {
            (from, to) = ("the first user on a line".into(), "the others".into());
        }
        let is_plain = is_source(&names[self.source], Relation::Points)
            || (!outline.has_header() && self.source == 0 && titles.len() == 1);
        if !is_plain && options.source_column.is_none() {
            let mend = if self.reverse || is_by_headings { "" } else { "; if it runs the other way, use --reverse" };
            let [from, to] = if self.reverse { [to, from] } else { [from, to] };
            self.notes.push(format!("influence runs from {from} to {to}{mend}"));
        }
        match &self.weights {
            Weights::Dicts { column, key } => self.notes.extend(other_keys(body.column(*column), key)),
            Weights::Columns(columns) => {
                let is_guess = |column: usize| {
                    outline.has_header() && options.weight_column.is_none() && stem(&names[column]) != "weight"
                };
                if let Some((column, None)) = columns.last().filter(|(column, _)| is_guess(*column)) {
                    self.notes.push(format!(
                        "took column {} as the weights; --unweighted ignores it",
                        outline.title(*column)
                    ));
                }
            }
        }
        let used = self.used_columns();
        let is_unused = |&column: &usize| {
            let is_row_number = outline.has_header() && is_index(&names[column]);
            !used.contains(&column) && !is_row_number && body.column(column).any(|cell| !cell.is_empty())
        };
        let name = |column: usize| if outline.has_header() { names[column].clone() } else { (column + 1).to_string() };
        let unused: Vec<String> = (0..names.len()).filter(is_unused).map(name).collect();
        if !unused.is_empty() && !matches!(self.targets, Targets::Rest) {
            self.notes.push(format!(
                "did not use {} for the network: {}",
                count(unused.len(), "column"),
                some_of(unused)
            ));
        }
    }
}

/// Whether a column has a survey's respondents, by its heading or by the columns that the survey tool added.
fn is_respondent(outline: &Outline, source: usize) -> bool {
    let name = &outline.names[source];
    let is_export = outline.names.iter().any(|name| is_bookkeeping(name)) && !is_source(name, Relation::Points);
    is_id_name(name) || is_source(name, Relation::Names) || is_export
}
