//! What can be made of the rows of a list without knowing the users. Many batches are parsed at once.

use std::ops::Range;

use super::codes::{CodedEdge, End};
use super::list_layout::{ListLayout, Targets};
use super::weights::{Weights, in_dict};
use crate::cell::codes::{is_code, looks_like_code};
use crate::cell::columns::{is_any, is_index};
use crate::cell::headings::SUMMARIES;
use crate::cell::id::{canonical_integer, means_nobody, within};
use crate::cell::names::unguarded;
use crate::cell::number::{Style, describe_error_value, is_error_value, is_missing};
use crate::error::{Error, quoted, some_of};
use crate::network::weight;
use crate::options::ReadOptions;
use crate::table::{Batch, Row};

pub(super) struct RowParser<'a> {
    pub file: &'a str,
    pub options: &'a ReadOptions,
    pub layout: &'a ListLayout,
}

#[derive(Clone)]
pub(super) enum Id {
    Number(u64),
    /// Where it lies in [`Parsed::text`].
    Text(Range<u32>),
    Nobody,
}

/// An edge, or with [`Id::Nobody`] at one end just a user.
pub(super) struct Link {
    pub ends: [Id; 2],
    pub is_undirected: bool,
}

#[derive(Default)]
pub(super) struct Parsed {
    pub links: Vec<Link>,
    pub text: String,
    /// For each link that is an edge, one for each layer.
    pub weights: Vec<f64>,
    /// The edges with an end that may be a code for nobody.
    pub coded: Vec<CodedEdge>,
    /// The edges that have no weight, and the rows that are repeated headers or remarks.
    pub unweighted: u64,
    pub skipped: u64,
    /// The lines of an edge list that have a mark such as NA in place of a user.
    pub lacking: Vec<u64>,
}

/// The users in a cell that lists several, as `ann, bo` and Python's `['ann', 'bo']` do.
pub(super) fn listed_in(cell: &str, mark: char) -> impl Iterator<Item = &str> {
    let inside = cell.strip_prefix(['[', '{']).and_then(|rest| rest.strip_suffix([']', '}']));
    let quotes: &[char] = if inside.is_some() { &['\'', '"'] } else { &[] };
    inside.unwrap_or(cell).split(mark).map(move |part| part.trim().trim_matches(quotes)).filter(|part| !part.is_empty())
}

impl RowParser<'_> {
    pub fn parse(&self, batch: &Batch) -> Result<Parsed, Error> {
        let ListLayout { source, targets, within, is_survey, .. } = self.layout;
        let mut parsed = Parsed { links: Vec::with_capacity(batch.len()), ..Parsed::default() };
        // Most large files have two numbers on each row, which need none of the checks on other ids.
        let is_plain = within.is_none() && !is_survey && self.options.missing_codes.is_empty();
        for row in batch.rows() {
            self.check_width(row)?;
            if let (true, Targets::One(target)) = (is_plain, targets)
                && let [Some(from), Some(to)] = [*source, *target].map(|column| canonical_integer(row.get(column)))
            {
                self.add_edge(row, [Id::Number(from), Id::Number(to)], &mut parsed)?;
            } else {
                self.parse_row(row, &mut parsed)?;
            }
        }
        Ok(parsed)
    }

    fn error(&self, row: Row, column: usize, message: impl std::fmt::Display) -> Error {
        let name = self.layout.names.get(column).filter(|name| !name.is_empty());
        Error::new(self.file, message)
            .at(row.line)
            .in_column(name.map_or((column + 1).to_string(), |name| quoted(name)))
    }

    #[inline]
    fn check_width(&self, row: Row) -> Result<(), Error> {
        let most = self.layout.most_cells;
        if row.len() <= most || row.width() <= most {
            return Ok(());
        }
        let mend = "put quotes round any value that holds the delimiter, or give every row the same columns";
        Err(self.error(row, most, format!("the row has {} fields and the table {most} columns; {mend}", row.width())))
    }

    fn parse_row(&self, row: Row, parsed: &mut Parsed) -> Result<(), Error> {
        let layout = self.layout;
        if (!layout.names.is_empty() && row.repeats(&layout.names)) || self.is_remark(row) {
            parsed.skipped += 1;
            return Ok(());
        }
        let rest = if matches!(layout.targets, Targets::Rest) { layout.source + 1..row.len() } else { 0..0 };
        for from in self.users_in(row, layout.source) {
            let from = self.end(row, layout.source, from)?;
            let mut is_alone = true;
            for column in layout.target_columns().iter().copied().chain(rest.clone()) {
                for to in self.users_in(row, column) {
                    let to = self.end(row, column, to)?;
                    if to.is_some() {
                        self.add(row, [from.clone(), to], parsed)?;
                        is_alone = false;
                    }
                }
            }
            if is_alone {
                self.add(row, [from, None], parsed)?;
            }
        }
        Ok(())
    }

    /// A total or a source below the table has text in its first cell, and points to nobody. A response that was
    /// abandoned has no user at all.
    fn is_remark(&self, row: Row) -> bool {
        let targets = self.layout.target_columns();
        let is_aside =
            || row.get(0).contains(": ") || is_any(row.get(0), SUMMARIES) || row.get(self.layout.source).is_empty();
        !targets.is_empty() && targets.iter().all(|&column| row.get(column).is_empty()) && is_aside()
    }

    /// The one id in a cell, or with `--split` each of them. An empty cell has one that is empty.
    fn users_in<'r>(&self, row: Row<'r>, column: usize) -> impl Iterator<Item = &'r str> {
        let is_first_of_list = matches!(self.layout.targets, Targets::Rest) && column == self.layout.source;
        let cell = unguarded(row.get(column));
        let cell = cell.strip_suffix(':').filter(|_| is_first_of_list).unwrap_or(cell);
        let mark = self.options.split.filter(|&mark| listed_in(cell, mark).next().is_some());
        let whole = if self.options.split.is_none() { cell } else { "" };
        mark.into_iter().flat_map(move |mark| listed_in(cell, mark)).chain(mark.is_none().then_some(whole))
    }

    /// What an id stands for, unless that is surely nobody.
    fn end<'r>(&self, row: Row<'r>, column: usize, id: &'r str) -> Result<Option<End<'r>>, Error> {
        let layout = self.layout;
        let may_be_empty = column != layout.source && (layout.is_survey || matches!(layout.targets, Targets::Rest));
        let is_stated = is_code(id, Style::PLAIN, self.options);
        let is_literal = row.is_literal(column);
        if (id.is_empty() && (may_be_empty || is_stated)) || (means_nobody(id) && !is_literal) {
            return Ok(None);
        }
        if id.is_empty() {
            let index_columns = layout.names.iter().take_while(|name| is_index(name)).count();
            let rest = some_of(row.cells().skip(index_columns).filter(|cell| !cell.is_empty()));
            let problem = format!("an edge needs two users, but one is missing from this row of {rest}");
            return Err(self.error(row, column, problem + "; fill it in, write NA for nobody, or remove the row"));
        }
        if is_error_value(id) && !is_literal && !is_stated {
            let mend = format!("; correct it, or if it means nobody say --missing-codes '{id}'");
            return Err(self.error(row, column, describe_error_value("user id", id) + &mend));
        }
        // Outside surveys, 0 and 99 are ids like any other.
        let is_suspect = means_nobody(id) || ((layout.is_survey || id.starts_with('-')) && looks_like_code(id));
        let id = match layout.within.map(|setting| (setting, row.get(setting))) {
            Some((setting, "")) => {
                return Err(self.error(row, setting, "the cell that --within needs is empty; fill it in"));
            }
            Some((_, setting)) => within(setting, id).into(),
            None => id.into(),
        };
        Ok(Some(End { id, may_be_code: is_stated || is_suspect, is_stated }))
    }

    fn add(&self, row: Row, ends: [Option<End>; 2], parsed: &mut Parsed) -> Result<(), Error> {
        let ids = ends.each_ref().map(|end| match end.as_ref().filter(|end| !end.may_be_code) {
            None => Id::Nobody,
            Some(end) => canonical_integer(&end.id).map_or_else(|| parsed.keep(&end.id), Id::Number),
        });
        if !ids.iter().any(|id| matches!(id, Id::Nobody)) {
            return self.add_edge(row, ids, parsed);
        }
        parsed.links.push(Link { ends: ids, is_undirected: false });
        if ends.iter().flatten().any(|end| end.may_be_code) {
            // If this is no edge, it needs no weight.
            let mut alone = Parsed::default();
            let weights = self.add_weights(row, &mut alone).map(|()| alone.weights);
            parsed.coded.push(CodedEdge::new(ends, weights, self.is_undirected(row), row.line));
        } else if !self.layout.is_survey && matches!(self.layout.targets, Targets::One(_)) {
            parsed.lacking.push(row.line);
        }
        Ok(())
    }

    #[inline]
    fn add_edge(&self, row: Row, ends: [Id; 2], parsed: &mut Parsed) -> Result<(), Error> {
        parsed.links.push(Link { ends, is_undirected: self.is_undirected(row) });
        self.add_weights(row, parsed)
    }

    #[inline]
    fn is_undirected(&self, row: Row) -> bool {
        let says = |cell: &str| cell.eq_ignore_ascii_case("undirected") || cell.eq_ignore_ascii_case("mutual");
        self.layout.all_undirected || self.layout.directions.iter().any(|&column| says(row.get(column)))
    }

    #[inline]
    fn add_weights(&self, row: Row, parsed: &mut Parsed) -> Result<(), Error> {
        let weight = |cell: &str, column: usize| {
            weight::of_edge(cell, self.layout.style, self.options).map_err(|message| self.error(row, column, message))
        };
        match &self.layout.weights {
            Weights::Columns(columns) if !columns.is_empty() => {
                for (column, candidate) in columns {
                    let cell = row.get(*column);
                    // Between blanks, a row that ends early does not show whose weight is missing.
                    let is_zero = candidate.is_some()
                        && is_missing(cell)
                        && (*column < row.len() || !self.layout.is_blank_separated);
                    parsed.weights.push(if is_zero { 0.0 } else { weight(cell, *column)? });
                }
            }
            Weights::Dicts { column, key } if let Some(cell) = in_dict(row.get(*column), key) => {
                parsed.weights.push(weight(cell, *column)?);
            }
            Weights::Dicts { .. } => {
                parsed.unweighted += 1;
                parsed.weights.push(weight::when_absent(self.options));
            }
            Weights::Columns(_) => {
                parsed.unweighted += 1;
                parsed.weights.push(1.0);
            }
        }
        Ok(())
    }
}

impl Parsed {
    fn keep(&mut self, id: &str) -> Id {
        let start = self.text.len() as u32;
        self.text.push_str(id);
        Id::Text(start..self.text.len() as u32)
    }
}
