//! What the columns of an edge list hold.

use super::header::Header;
use super::lookalikes::several_in_a_cell;
use super::sample::{MOSTLY, Sample, share};
use crate::cell::headings::{USUAL_ENDPOINTS, after_prefix, find_column, is_any, is_index, names_endpoints};
use crate::cell::id::{canonical_integer, counts_up};
use crate::cell::number::{Style, is_error_value};
use crate::error::{Error, NO_LINE, count, quoted, some_of};
use crate::network::Builder;
use crate::options::ReadOptions;
use crate::table::Table;

const WEIGHTS: [&str; 2] = ["weight", "weights"];
const LIKELY_WEIGHTS: [&str; 8] = ["w", "value", "count", "strength", "n", "freq", "frequency", "edgeweight"];

#[rustfmt::skip]
const NOT_WEIGHTS: [&str; 14] = [
    "time", "timestamp", "ts", "date", "datetime", "year", "month", "day", "id", "edgeid", "key", "type", "label", "layer",
];

/// Names for a first column that numbers the edges.
const EDGE_IDS: [&str; 5] = ["id", "edgeid", "edge", "no", "nr"];

/// Names for a first column that says when.
const OCCASIONS: [&str; 6] = ["time", "timestamp", "date", "datetime", "year", "wave"];

/// What R calls a column of row numbers that it has read back.
const R_INDEX: &str = "X";

/// Whole numbers from this one on are taken for Unix times, which passed it in 1985.
const FIRST_TIME: u64 = 500_000_000;

pub(super) struct Columns {
    /// Empty without a header.
    pub names: Vec<String>,
    /// The source and the target.
    pub ends: [usize; 2],
    pub weights: Weights,
    /// Gephi's column that says "Undirected".
    pub direction: Option<usize>,
    pub style: Style,
}

pub(super) enum Weights {
    /// There are none if every edge has weight 1.
    Columns(Vec<WeightColumn>),
    /// Under this key, in a column of Python dicts.
    Dicts { column: usize, key: String },
}

pub(super) struct WeightColumn {
    pub column: usize,
    /// The builder's layer: the common one, or one candidate's own.
    pub layer: usize,
}

/// A table whose columns are being told apart.
struct Guess<'a> {
    table: &'a Table,
    body: Sample<'a>,
    has_header: bool,
    /// The header's, or else the columns' numbers.
    names: Vec<String>,
    /// The columns at the left that number the rows.
    index_columns: usize,
}

impl Columns {
    pub fn new(table: &Table, header: &Header, builder: &mut Builder) -> Result<Self, Error> {
        let rows = table.sample();
        // A row that may be counts may as well be the only edge.
        let is_alone = header.counts.is_some() && header.skip == rows.len();
        let body = Sample(&rows).below(header.skip - usize::from(is_alone));
        let guess = Guess::new(table, body, &header.names, builder);
        let ends = guess.ends(builder)?;
        if let Some(message) = several_in_a_cell(body, ends).filter(|_| builder.options.source_column.is_none()) {
            return Err(builder.error(NO_LINE, message));
        }
        let weights =
            if builder.options.unweighted { Weights::Columns(Vec::new()) } else { guess.weights(ends, builder)? };
        let weight_columns: Vec<usize> = match &weights {
            Weights::Columns(columns) => columns.iter().map(|weight| weight.column).collect(),
            Weights::Dicts { column, .. } => vec![*column],
        };
        guess.note_unused(ends, &weight_columns, builder);
        Ok(Self {
            names: header.names.clone(),
            ends,
            weights,
            direction: header.names.iter().position(|name| is_any(name, &["type"])),
            style: table
                .style
                .learn(body.rows().flat_map(|row| weight_columns.iter().map(move |&column| row.get(column)))),
        })
    }
}

impl<'a> Guess<'a> {
    fn new(table: &'a Table, body: Sample<'a>, header: &[String], builder: &Builder) -> Self {
        let numbers = (1..=body.widest().max(3)).map(|number| number.to_string());
        let names = if header.is_empty() { numbers.collect() } else { header.to_vec() };
        let mut guess = Self { table, body, has_header: !header.is_empty(), names, index_columns: 0 };
        guess.index_columns = guess.count_index_columns(builder);
        guess
    }

    fn count_index_columns(&self, builder: &Builder) -> usize {
        let Self { body, names, .. } = self;
        if !self.has_header {
            // The row numbers give themselves away by being in quotes alone, or the only numbers, or passed over.
            let is_quoted = body.rows().all(|row| row.is_literal(0) && !row.is_literal(1));
            let is_passed_over = builder.options.source_column.as_deref().is_some_and(|column| column != "1");
            let stands_out = is_quoted || is_passed_over || (body.is_text(1) && body.is_text(2));
            return usize::from(body.widest() > 2 && stands_out && counts_up(body.column(0)));
        }
        // Two unnamed columns are an index of pairs, as pandas writes for a stacked matrix.
        let is_pair = |pair: &[String]| (pair[0].is_empty() && pair[1].is_empty()) || is_any(&pair[1], &["level1"]);
        if let Some(first) = names.windows(2).take(2).position(is_pair).filter(|&first| first + 2 < names.len()) {
            return first;
        }
        let is_row_id = |&column: &usize| {
            let name = &names[column];
            let is_edge_id = column == 0 && is_any(name, &EDGE_IDS) && body.is_distinct(column);
            let is_occasion = is_any(name, &OCCASIONS);
            let is_read_back = name == R_INDEX && names.get(column + 1).is_some_and(|next| next != "Y");
            is_index(name)
                || is_edge_id
                || is_occasion
                || (is_read_back && body.is_whole(column) && body.is_distinct(column))
        };
        // Two columns must be left for the ends.
        let ordinary = (0..names.len()).filter(|&column| self.could_be_end(column)).count();
        (0..ordinary.saturating_sub(2)).take_while(is_row_id).count()
    }

    fn is_empty(&self, column: usize) -> bool {
        self.body.len() > 0 && self.body.column(column).all(str::is_empty)
    }

    fn could_be_end(&self, column: usize) -> bool {
        let name = &self.names[column];
        !self.is_empty(column) && !is_any(name, &WEIGHTS) && after_prefix(name, "weight").is_none()
    }

    /// The column that an option names, if it is given.
    fn chosen(&self, wanted: &Option<String>, options: &ReadOptions) -> Result<Option<usize>, Error> {
        // Under pandas' names 0, 1, ..., a number counts from 1 as usual, unless the flags have a 0 too.
        let names_zero = [&options.source_column, &options.target_column].into_iter().flatten().any(|name| name == "0");
        let by_position = self.names[0] == "0" && !names_zero;
        let names = if by_position {
            (1..=self.names.len()).map(|number| number.to_string()).collect()
        } else {
            self.names.clone()
        };
        wanted.as_ref().map(|wanted| find_column(&self.table.name, wanted, &names)).transpose()
    }

    fn named_ends(&self) -> Option<[usize; 2]> {
        names_endpoints(self.names.iter().map(String::as_str))
    }

    /// By the options, or else by name, or else by position.
    fn ends(&self, builder: &mut Builder) -> Result<[usize; 2], Error> {
        let options = builder.options;
        let chosen = [self.chosen(&options.source_column, options)?, self.chosen(&options.target_column, options)?];
        let is_free = |column: &usize| !chosen.contains(&Some(*column));
        let named = self.named_ends();
        // For the source and then the target: the column that an option or a heading gives. The first others fill in.
        let known = [0, 1].map(|side| chosen[side].or(named.map(|ends| ends[side]).filter(is_free)));
        let others = self.index_columns..self.names.len();
        let mut others = others.filter(|&column| self.could_be_end(column) && !known.contains(&Some(column)));
        let mut ends = match known.map(|column| column.or_else(|| others.next())) {
            [Some(from), Some(to)] if from != to => [from, to],
            _ => {
                let first = self.table.head.rows().next();
                let found = first.map_or("nothing".into(), |row| some_of(row.cells()));
                let message = format!(
                    "an edge list needs two columns of users, but the first row has {found}; see --delimiter and --format"
                );
                return Err(builder.error(first.map_or(NO_LINE, |row| row.line), message));
            }
        };
        // One name alone, as in "user,from", still tells which end is which.
        let [first, second] = ends.map(|column| &self.names[column]);
        let is_swapped = (is_any(second, USUAL_ENDPOINTS.sources) && !is_any(first, USUAL_ENDPOINTS.sources))
            || is_any(first, USUAL_ENDPOINTS.targets);
        if known == [None, None] && is_swapped {
            ends.reverse();
        }
        if named.is_none() && chosen[0].is_none() && (self.has_header || self.index_columns > 0) {
            let [from, to] = ends.map(|column| self.title(column));
            builder.note(format!(
                "edges run from column {from} to column {to}; --source-column and --target-column choose others"
            ));
        }
        Ok(ends)
    }

    fn title(&self, column: usize) -> String {
        if self.names[column].is_empty() { (column + 1).to_string() } else { quoted(&self.names[column]) }
    }

    /// The column that an edge list with no word for it has its weights in.
    fn third_column(&self, ends: [usize; 2]) -> Option<usize> {
        let is_own = |&column: &usize| !self.table.side_columns.contains(&self.names[column]);
        let own: Vec<usize> = (self.index_columns..self.names.len()).filter(is_own).collect();
        if self.named_ends().is_some() && own.len() > 3 {
            return None;
        }
        // Without a header, the rows beyond the sample may yet have weights.
        let unseen = (!self.has_header && self.body.widest() == 2).then_some(2);
        own.into_iter().find(|&column| self.could_be_end(column) && !ends.contains(&column)).or(unseen)
    }

    fn weights(&self, ends: [usize; 2], builder: &mut Builder) -> Result<Weights, Error> {
        let third = self.third_column(ends);
        let wanted = &builder.options.weight_column;
        let chosen = self.chosen(wanted, builder.options);
        if let Some(column) = third.filter(|&column| self.body.column(column).any(|cell| cell.starts_with('{')))
            && !matches!(chosen, Ok(Some(_)))
        {
            return Ok(Weights::Dicts { column, key: wanted.clone().unwrap_or("weight".into()) });
        }
        let chosen = chosen?;
        let mut weights = Vec::new();
        for (column, name) in self.names.iter().enumerate() {
            if let Some(candidate) = after_prefix(name, "weight") {
                weights.push(WeightColumn { column, layer: builder.layer(candidate, NO_LINE)? });
            }
        }
        if chosen.is_none() && self.names.iter().filter(|name| is_any(name, &["weight"])).count() > 1 {
            let message = "two columns are named weight; rename one, or pick by number with --weight-column";
            return Err(builder.error(NO_LINE, message));
        }
        let named = |keys: &[&str]| {
            (0..self.names.len()).find(|&column| is_any(&self.names[column], keys) && !ends.contains(&column))
        };
        let sure = chosen.or_else(|| named(&WEIGHTS));
        let likely =
            named(&LIKELY_WEIGHTS).or(third).filter(|&column| weights.is_empty() && self.could_be_weights(column));
        if let Some(column) = likely.filter(|_| sure.is_none() && self.has_header) {
            builder.note(format!("took column {} as the weights; --unweighted ignores it", self.title(column)));
        }
        weights.extend(sure.or(likely).map(|column| WeightColumn { column, layer: Builder::COMMON_LAYER }));
        Ok(Weights::Columns(weights))
    }

    fn could_be_weights(&self, column: usize) -> bool {
        let cells = || self.body.values(column);
        let is_time = |cell: &str| canonical_integer(cell).is_some_and(|number| number >= FIRST_TIME);
        let is_text = |cell: &str| !Style::is_number(cell) && !is_error_value(cell);
        let name = &self.names[column];
        !is_any(name, &NOT_WEIGHTS)
            && !is_index(name)
            && share(cells(), is_text) <= MOSTLY
            && share(cells(), is_time) < 1.0
    }

    fn note_unused(&self, ends: [usize; 2], weights: &[usize], builder: &mut Builder) {
        let is_unused = |&column: &usize| {
            let is_filled = column < self.body.widest() && !self.is_empty(column);
            is_filled && !ends.contains(&column) && !weights.contains(&column) && !is_index(&self.names[column])
        };
        let unused: Vec<&String> = (0..self.names.len()).filter(is_unused).map(|column| &self.names[column]).collect();
        if !unused.is_empty() {
            let hint =
                if weights.is_empty() { "; every edge has weight 1 unless --weight-column names one" } else { "" };
            builder.note(format!("did not use {}: {}{hint}", count(unused.len(), "column"), some_of(unused)));
        }
    }
}
