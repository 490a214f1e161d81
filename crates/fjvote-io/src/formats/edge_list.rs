//! Edge lists, from any table format.

use super::edge_columns::Columns;
use crate::error::{count, quoted};
use crate::names::unguarded;
use crate::network::{Builder, weight};
use crate::number::{canonical_integer, is_missing};
use crate::table::{Batch, Row, Table};
use crate::{Error, ReadOptions};

/// What can be made of a batch without knowing the users.
#[derive(Default)]
struct Parsed {
    /// For each edge: its row, its ids where they are numbers, and whether it is undirected.
    edges: Vec<(u32, [Option<u64>; 2], bool)>,
    /// For each edge, one for each column of weights.
    weights: Vec<f64>,
    unweighted: u64,
    headers: u64,
}

pub(super) fn read(table: Table, builder: &mut Builder) -> Result<(), Error> {
    let says = |test: &dyn Fn(&str) -> bool| {
        table.comments.iter().any(|line| test(&line.trim_start_matches(['#', '%', ' ']).to_lowercase()))
    };
    if says(&|line| line.starts_with("bip ")) {
        return Err(builder.error(
            1,
            "this is a two-mode KONECT network, whose two sides share ids; project it onto its users first",
        ));
    }
    let undirected = says(&|line| line.starts_with("sym ") || line.starts_with("undirected graph"));
    let columns = Columns::new(&table, builder)?;
    if columns.matrix {
        return read_matrix(table, &columns, builder);
    }
    let first = table
        .sample()
        .get(columns.skip)
        .map(|row| (row.line, columns.ends.map(|end| unguarded(row.get(end)).to_owned())));
    let wide = table.sample().iter().skip(columns.skip).all(|row| row.len() > 2);
    let (file, options, lenient) =
        (table.name.clone(), builder.options, columns.names.is_empty() || table.blank_separated);
    let layers: Vec<usize> =
        if columns.weights.is_empty() { vec![0] } else { columns.weights.iter().map(|weight| weight.1).collect() };
    let (mut rows, mut headers, mut first_seen) = (0, 0, 0);
    let parse = |batch: &Batch| {
        let mut parsed = Parsed { edges: Vec::with_capacity(batch.len()), ..Parsed::default() };
        batch
            .rows()
            .zip(0..)
            .try_for_each(|(row, index)| parsed.add(row, index, &columns, (&file, options, lenient)))
            .map(|()| parsed)
    };
    let take = |batch: &Batch, parsed: Parsed| {
        let mut ahead = parsed.edges.iter().skip(16);
        for (&(index, numbers, two_way), weights) in parsed.edges.iter().zip(parsed.weights.chunks(layers.len())) {
            ahead.next().into_iter().flat_map(|edge| edge.1).for_each(|number| builder.ids.prefetch(number));
            let mut user = |side: usize| {
                builder
                    .ids
                    .intern_parsed(numbers[side], || unguarded(batch.row(index as usize).get(columns.ends[side])))
            };
            let ends = user(0).and_then(|from| Ok((from, user(1)?))).map_err(|error| Error::new(&file, error))?;
            first_seen += u64::from(ends.0.min(ends.1) < 2);
            layers
                .iter()
                .zip(weights)
                .for_each(|(&layer, &weight)| builder.edge(layer, ends, weight, undirected || two_way));
        }
        builder.count_unweighted(parsed.unweighted);
        (rows, headers) = (rows + parsed.edges.len() as u64, headers + parsed.headers);
        Ok(())
    };
    let notes = table.stream(columns.skip, parse, take)?;
    builder.notes.extend(notes);
    if headers > 0 {
        builder.note(format!("skipped {}", count(headers, "repeated header")));
    }
    if let Some((line, ids)) =
        first.filter(|_| columns.names.is_empty() && options.header.is_none() && first_seen == 1 && rows > 3)
        && ids.iter().all(|id| !id.contains(|c: char| c.is_ascii_digit()))
    {
        builder.note(format!(
            "read line {line} ({}, {}) as an edge; if it is a header, use --header",
            quoted(&ids[0]),
            quoted(&ids[1])
        ));
    }
    columns.size.map_or(Ok(()), |size| settle_size_line(size, rows, wide, undirected, builder))
}

impl Parsed {
    /// When `lenient`, a row may end before its weight.
    #[inline]
    fn add(
        &mut self,
        row: Row,
        index: u32,
        columns: &Columns,
        (file, options, lenient): (&str, &ReadOptions, bool),
    ) -> Result<(), Error> {
        let error = |column: usize, message: String| {
            let name = columns
                .names
                .get(column)
                .filter(|name| !name.is_empty())
                .map_or((column + 1).to_string(), |name| quoted(name));
            Error::new(file, message).at(row.line).in_column(name)
        };
        let ids = columns.ends.map(|end| row.get(end));
        let numbers = ids.map(canonical_integer);
        if numbers[0].is_none() || numbers[1].is_none() {
            if let Some(side) = ids.iter().position(|id| id.is_empty()) {
                return Err(error(
                    columns.ends[side],
                    format!(
                        "an edge needs two users, but this row has only {}; fill it in or remove the row",
                        crate::error::some_of(row.cells().filter(|cell| !cell.is_empty()))
                    ),
                ));
            }
            if !columns.names.is_empty()
                && (0..columns.names.len()).all(|column| columns.names[column] == row.get(column))
            {
                self.headers += 1;
                return Ok(());
            }
        }
        if row.len() > columns.names.len() && !columns.names.is_empty() && row.width() > columns.names.len() {
            let message = format!(
                "the row has {} fields and the header {}; put quotes round any value that holds the delimiter",
                row.width(),
                columns.names.len()
            );
            return Err(error(columns.names.len(), message));
        }
        let in_dict = columns.dict.and_then(|column| Some((column, weight_in_dict(row.get(column))?)));
        if let Some((column, cell)) = in_dict {
            self.weights.push(weight(cell, columns.style, options).map_err(|message| error(column, message))?);
        } else if columns.weights.is_empty() {
            self.unweighted += 1;
            self.weights.push(1.0);
        }
        for &(column, layer) in &columns.weights {
            let cell = row.get(column);
            self.weights.push(if column >= row.len() && lenient {
                self.unweighted += 1;
                options.missing_weight.unwrap_or(1.0)
            } else if layer > 0 && is_missing(cell) {
                0.0
            } else {
                weight(cell, columns.style, options).map_err(|message| error(column, message))?
            });
        }
        self.edges.push((
            index,
            numbers,
            columns.direction.is_some_and(|column| row.get(column).eq_ignore_ascii_case("undirected")),
        ));
        Ok(())
    }
}

/// The weight in `{'weight': 0.5}` or `{'weight': np.float64(0.5)}`, or the cell if it is no dict.
fn weight_in_dict(cell: &str) -> Option<&str> {
    if !cell.starts_with('{') {
        return Some(cell).filter(|cell| !cell.is_empty());
    }
    let key = ["'weight'", "\"weight\"", "'Weight'"]
        .into_iter()
        .find_map(|key| cell.split(key).skip(1).find_map(|rest| rest.trim_start().strip_prefix(':')))?;
    let value = key.split([',', '}']).next()?;
    Some(value.rsplit('(').next()?.trim_matches([' ', ')', '\'', '"']))
}

/// Decides, now that the edges are counted, whether the first row was `users edges` or an edge.
fn settle_size_line(
    (users, edges, line): (u64, u64, u64),
    rows: u64,
    wide: bool,
    undirected: bool,
    builder: &mut Builder,
) -> Result<(), Error> {
    let range = builder.ids.range();
    let covers = builder.ids.len() as u64 <= users && range.is_none_or(|range| range.1 <= users);
    if rows > 0 && edges == rows && (covers || (wide && builder.ids.len() as u64 <= users)) {
        builder.note(format!("read line {line} as the counts of users and edges; if it is an edge, use --no-header"));
        let Some((least, most)) = range.filter(|_| covers) else { return Ok(()) };
        return if least == 0 && most == users {
            Ok(())
        } else {
            builder.declare_users(u64::from(most == users), users, line)
        };
    }
    if rows > 0
        && builder.ids.len() as u64 <= users
        && ((wide && rows > 1 && edges > rows) || (covers && edges > 1 << 36))
    {
        let message = format!(
            "this line promises {edges} edges, but {rows} follow; correct it, or use --no-header if it is an edge"
        );
        return Err(builder.error(line, message));
    }
    if covers && rows > 8 && edges > users {
        builder
            .note(format!("read line {line} as an edge; as counts it would promise {edges} edges, and {rows} follow"));
    }
    let ends = (builder.user(&users.to_string(), line)?, builder.user(&edges.to_string(), line)?);
    builder.count_unweighted(1);
    builder.edge(0, ends, builder.options.missing_weight.filter(|_| wide).unwrap_or(1.0), undirected);
    Ok(())
}

fn read_matrix(table: Table, columns: &Columns, builder: &mut Builder) -> Result<(), Error> {
    let targets: Vec<u32> =
        columns.names[1..].iter().map(|id| builder.user(unguarded(id), 0)).collect::<Result<_, _>>()?;
    let take = |batch: &Batch, ()| {
        for row in batch.rows() {
            let from = builder.user(unguarded(row.get(0)), row.line)?;
            if row.width() > columns.names.len() {
                return Err(
                    builder.error(row.line, "the row is longer than the header; a matrix has one column for each user")
                );
            }
            for (&to, cell) in targets.iter().zip(row.cells().skip(1)).filter(|entry| !is_missing(entry.1)) {
                let weight =
                    weight(cell, columns.style, builder.options).map_err(|message| builder.error(row.line, message))?;
                if weight > 0.0 {
                    builder.edge(0, (from, to), if builder.options.unweighted { 1.0 } else { weight }, false);
                }
            }
        }
        Ok(())
    };
    table.stream(columns.skip, |_| Ok(()), take).map(|notes| builder.notes.extend(notes))
}
