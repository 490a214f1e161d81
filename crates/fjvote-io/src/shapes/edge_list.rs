//! Edge lists, from any table format. Batches of rows are parsed in parallel, and their users numbered in order.

use super::counts::Found;
use super::edge_columns::{Columns, WeightColumn, Weights};
use super::header::Header;
use crate::cell::headings::is_index;
use crate::cell::id::{canonical_integer, means_nobody};
use crate::cell::names::unguarded;
use crate::cell::number::{Style, describe_error_value, is_error_value, is_missing};
use crate::error::{Error, NO_LINE, count, quoted, some_of};
use crate::network::{Builder, weight};
use crate::options::ReadOptions;
use crate::table::{Batch, Row, Table};

/// How many edges ahead their users are fetched.
const LOOKAHEAD: usize = 16;

/// Among fewer edges it is no wonder if the users of the first have no other.
const FEWEST_TO_DOUBT: u64 = 4;

/// What is needed to parse a row.
struct Rules<'a> {
    file: String,
    options: &'a ReadOptions,
    columns: Columns,
    /// A row may end before its weight.
    is_lenient: bool,
}

struct Edge {
    /// Its row in the batch.
    row: u32,
    /// The source and the target, where their ids are numbers.
    numbers: [Option<u64>; 2],
    is_undirected: bool,
}

/// A row that has a mark such as NA for one of its users, and so is no edge.
struct Half {
    row: u32,
    /// Whether the source and the target are missing.
    is_missing: [bool; 2],
}

/// What can be made of a batch without knowing the users.
#[derive(Default)]
struct Parsed {
    edges: Vec<Edge>,
    /// For each edge, one for each layer.
    weights: Vec<f64>,
    halves: Vec<Half>,
    unweighted: u64,
    repeated_headers: u64,
}

/// Adds parsed rows to the network, and counts them.
#[derive(Default)]
struct Intake {
    ends: [usize; 2],
    layers: Vec<usize>,
    all_undirected: bool,
    edges: u64,
    repeated_headers: u64,
    /// The edges of the first two users.
    edges_of_first: u64,
    /// The rows that lack a user.
    halves: u64,
    /// The line and the mark of the first of those.
    first_half: Option<(u64, String)>,
}

pub(super) fn read(table: Table, header: Header, builder: &mut Builder) -> Result<(), Error> {
    let says = |word: &str| table.remarks().any(|remark| remark.split_whitespace().next() == Some(word));
    if says("bip") {
        let message = "this is a two-mode KONECT network, whose two sides share ids; project it onto its users first";
        return Err(builder.error(1, message));
    }
    let all_undirected = says("sym") || table.remarks().any(|remark| remark.starts_with("undirected graph"));
    header.notes.iter().for_each(|note| builder.note(note));
    builder.doubtful_user.clone_from(&header.doubtful_user);
    let columns = Columns::new(&table, &header, builder)?;
    let rows = table.sample();
    let has_weights = rows.iter().skip(header.skip).all(|row| row.len() > 2);
    let first = rows.get(header.skip).map(|&row| Batch::of(row));
    // A row that may be the counts is held back until the edges have been counted.
    let held = header.counts.as_ref().map(|_| Batch::of(rows[header.titles]));
    let layers = match &columns.weights {
        Weights::Columns(weights) if !weights.is_empty() => weights.iter().map(|weight| weight.layer).collect(),
        Weights::Dicts { column, key } => {
            note_other_keys(rows.iter().map(|row| row.get(*column)), key, builder);
            vec![Builder::COMMON_LAYER]
        }
        Weights::Columns(_) => vec![Builder::COMMON_LAYER],
    };
    let mut intake = Intake { ends: columns.ends, layers, all_undirected, ..Intake::default() };
    let is_lenient = columns.names.is_empty() || table.blank_separated;
    let rules = Rules { file: table.name.clone(), options: builder.options, columns, is_lenient };
    let notes =
        table.stream(header.skip, |batch| rules.parse(batch), |batch, parsed| intake.add(batch, parsed, builder))?;
    builder.notes.extend(notes);

    if let Some((counts, row)) = header.counts.zip(held) {
        if counts.settle(Found { edges: intake.edges, has_weights }, builder)? {
            intake.add(&row, Rules { is_lenient: true, ..rules }.parse(&row)?, builder)?;
        }
    } else if let Some(first) = first.filter(|_| header.names.is_empty() && builder.options.header.is_none()) {
        intake.doubt_first_row(first.row(0), builder);
    }
    intake.note(builder);
    Ok(())
}

impl Rules<'_> {
    fn parse(&self, batch: &Batch) -> Result<Parsed, Error> {
        let mut parsed = Parsed { edges: Vec::with_capacity(batch.len()), ..Parsed::default() };
        for (row, index) in batch.rows().zip(0..) {
            self.parse_row(row, index, &mut parsed)?;
        }
        Ok(parsed)
    }

    fn error(&self, row: Row, column: usize, message: String) -> Error {
        let name = self.columns.names.get(column).filter(|name| !name.is_empty());
        Error::new(&self.file, message)
            .at(row.line)
            .in_column(name.map_or((column + 1).to_string(), |name| quoted(name)))
    }

    #[inline]
    fn parse_row(&self, row: Row, index: u32, parsed: &mut Parsed) -> Result<(), Error> {
        let Columns { names, ends, weights, direction, style } = &self.columns;
        let numbers = ends.map(|end| canonical_integer(row.get(end)));
        if numbers.contains(&None) {
            if !names.is_empty() && names.iter().enumerate().all(|(column, name)| name == row.get(column)) {
                parsed.repeated_headers += 1;
                return Ok(());
            }
            let is_missing = [self.lacks_user(row, ends[0])?, self.lacks_user(row, ends[1])?];
            if is_missing.contains(&true) {
                parsed.halves.push(Half { row: index, is_missing });
                return Ok(());
            }
        }
        if row.len() > names.len() && !names.is_empty() && row.width() > names.len() {
            let message = format!(
                "the row has {} fields and the header {}; put quotes round any value that holds the delimiter",
                row.width(),
                names.len()
            );
            return Err(self.error(row, names.len(), message));
        }
        let weight = |cell: &str, column: usize| {
            weight::of_edge(cell, *style, self.options).map_err(|message| self.error(row, column, message))
        };
        match weights {
            Weights::Columns(columns) if !columns.is_empty() => {
                for &WeightColumn { column, layer } in columns {
                    let cell = row.get(column);
                    let is_cut_short = column >= row.len() && self.is_lenient;
                    if is_cut_short && layer != Builder::COMMON_LAYER {
                        let message =
                            "the row is short, and blanks do not show whose weight is missing; write 0 for it";
                        return Err(self.error(row, column, message.to_owned()));
                    }
                    parsed.weights.push(if is_cut_short {
                        parsed.unweighted += 1;
                        weight::when_absent(self.options)
                    } else if layer != Builder::COMMON_LAYER && is_missing(cell) {
                        0.0
                    } else {
                        weight(cell, column)?
                    });
                }
            }
            Weights::Dicts { column, key } if let Some(cell) = weight_in_dict(row.get(*column), key) => {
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
        let is_undirected = direction.is_some_and(|column| row.get(column).eq_ignore_ascii_case("undirected"));
        parsed.edges.push(Edge { row: index, numbers, is_undirected });
        Ok(())
    }

    /// Whether a cell says that there is no user. One that has lost its user is an error.
    #[inline]
    fn lacks_user(&self, row: Row, column: usize) -> Result<bool, Error> {
        let id = row.get(column);
        let problem = if id.is_empty() {
            let index_columns = self.columns.names.iter().take_while(|name| is_index(name)).count();
            let rest = some_of(row.cells().skip(index_columns).filter(|cell| !cell.is_empty()));
            format!("an edge needs two users, but one is missing from this row of {rest}")
        } else if is_error_value(id) && !row.is_literal(column) {
            describe_error_value("user id", id)
        } else {
            return Ok(means_nobody(id) && !row.is_literal(column));
        };
        Err(self.error(row, column, problem + "; fill it in or remove the row"))
    }
}

impl Intake {
    fn add(&mut self, batch: &Batch, parsed: Parsed, builder: &mut Builder) -> Result<(), Error> {
        let id = |row: u32, side: usize| unguarded(batch.row(row as usize).get(self.ends[side]));
        let mut ahead = parsed.edges.iter().skip(LOOKAHEAD);
        for (edge, weights) in parsed.edges.iter().zip(parsed.weights.chunks(self.layers.len())) {
            if let Some(later) = ahead.next() {
                later.numbers.into_iter().for_each(|number| builder.ids.prefetch(number));
            }
            let mut user = |side: usize| builder.ids.intern_parsed(edge.numbers[side], || id(edge.row, side));
            let ends = user(0).and_then(|from| Ok((from, user(1)?))).map_err(|error| builder.error(NO_LINE, error))?;
            // Users are numbered as they come, so those of the first edge are 0 and 1.
            let (from, to) = ends;
            self.edges_of_first += u64::from(from.min(to) < 2);
            for (&layer, &weight) in self.layers.iter().zip(weights) {
                builder.edge(layer, ends, weight, self.all_undirected || edge.is_undirected);
            }
        }
        for Half { row, is_missing } in &parsed.halves {
            let line = batch.row(*row as usize).line;
            for (side, &is_missing) in is_missing.iter().enumerate() {
                if is_missing {
                    self.first_half.get_or_insert_with(|| (line, id(*row, side).to_owned()));
                } else {
                    builder.user(id(*row, side), line)?;
                }
            }
        }
        builder.count_unweighted(parsed.unweighted);
        self.edges += parsed.edges.len() as u64;
        self.halves += parsed.halves.len() as u64;
        self.repeated_headers += parsed.repeated_headers;
        Ok(())
    }

    /// Two words that are in no other edge may be a header.
    fn doubt_first_row(&self, row: Row, builder: &mut Builder) {
        let ids = self.ends.map(|end| row.get(end));
        if self.edges_of_first == 1 && self.edges >= FEWEST_TO_DOUBT && !ids.iter().any(|id| Style::is_number(id)) {
            let [from, to] = ids.map(quoted);
            builder.note(format!("read line {} ({from}, {to}) as an edge; if it is a header, use --header", row.line));
        }
    }

    fn note(self, builder: &mut Builder) {
        if self.repeated_headers > 0 {
            builder.note(format!("skipped {}", count(self.repeated_headers, "repeated header")));
        }
        if let Some((line, mark)) = self.first_half {
            builder.note(format!(
                "made no edge of {} in which a user is missing, such as line {line}; if {mark} is a user's id, save the table as CSV with it in quotes",
                count(self.halves, "row")
            ));
        }
    }
}

/// The entries of a Python dict of plain values, each as its key and its value: `{'weight': np.float64(0.5)}`.
fn entries(dict: &str) -> impl Iterator<Item = (&str, &str)> {
    dict.split([',', '{', '}']).filter_map(|entry| {
        let (key, value) = entry.split_once(':')?;
        let key = key.trim().strip_prefix(['\'', '"'])?.strip_suffix(['\'', '"'])?;
        Some((key, value.rsplit('(').next()?.trim_matches([' ', ')', '\'', '"'])))
    })
}

/// The value under this key, or the cell itself if it is no dict.
fn weight_in_dict<'a>(cell: &'a str, key: &str) -> Option<&'a str> {
    if !cell.starts_with('{') {
        return Some(cell).filter(|cell| !cell.is_empty());
    }
    entries(cell).find(|(name, _)| name.eq_ignore_ascii_case(key)).map(|(_, value)| value)
}

fn note_other_keys<'a>(dicts: impl Iterator<Item = &'a str>, used: &str, builder: &mut Builder) {
    let numeric =
        dicts.flat_map(entries).filter(|(key, value)| !key.eq_ignore_ascii_case(used) && Style::is_number(value));
    let keys: std::collections::BTreeSet<&str> = numeric.map(|(key, _)| key).collect();
    builder.note_unused_numbers(keys);
}
