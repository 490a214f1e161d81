//! Working out, from the first rows of an edge list, where its header is and what its columns hold.

use crate::Error;
use crate::error::{count, quoted, some_of};
use crate::names::{after_prefix, find_column, is_any, is_index, key};
use crate::network::Builder;
use crate::number::{Style, canonical_integer, is_missing};
use crate::table::{Row, Table};

const ENDPOINTS: [(&[&str], &[&str]); 2] = [
    (&["source", "from", "src"], &["target", "to", "dst", "dest", "destination", "tgt", "trg"]),
    (
        &["influencer", "sender", "start", "origin"],
        &["influenced", "influencee", "receiver", "recipient", "end", "destination"],
    ),
];

/// Words that may name an endpoint's column without telling its direction.
const ROLES: [&str; 22] = [
    "node",
    "vertex",
    "user",
    "id",
    "person",
    "name",
    "actor",
    "character",
    "ego",
    "alter",
    "follower",
    "followee",
    "followed",
    "following",
    "friend",
    "author",
    "retweeter",
    "retweeted",
    "head",
    "tail",
    "col",
    "column",
];

const NOT_WEIGHTS: [&str; 14] = [
    "time",
    "timestamp",
    "ts",
    "date",
    "datetime",
    "year",
    "month",
    "day",
    "id",
    "edgeid",
    "key",
    "type",
    "label",
    "layer",
];

/// The columns of the two endpoints, if these are names that tell them.
pub(crate) fn names_endpoints<'a>(cells: impl Iterator<Item = &'a str>) -> Option<(usize, usize)> {
    let keys: Vec<String> =
        cells.take(256).map(|cell| if cell.len() < 64 { key(cell) } else { String::new() }).collect();
    let find = |names: &[&str]| {
        let with = |suffix: &str| {
            keys.iter().position(|key| key.strip_suffix(suffix).is_some_and(|stem| names.contains(&stem)))
        };
        ["", "id", "node", "nodeid", "user", "userid", "name", "vertex"].into_iter().find_map(with)
    };
    ENDPOINTS.iter().find_map(|(sources, targets)| Some((find(sources)?, find(targets)?)))
}

#[derive(Default)]
pub(super) struct Columns {
    /// The rows above the first edge.
    pub skip: usize,
    /// Empty without a header.
    pub names: Vec<String>,
    pub ends: [usize; 2],
    /// Columns of weights, each with its layer.
    pub weights: Vec<(usize, usize)>,
    /// The weights are in Python dicts in this column.
    pub dict: Option<usize>,
    /// Gephi's column that says "Undirected".
    pub direction: Option<usize>,
    pub style: Style,
    /// A first row that may be the counts of users and edges, with its line.
    pub size: Option<(u64, u64, u64)>,
    /// The table is a matrix, with the users' ids as its header.
    pub matrix: bool,
}

impl Columns {
    pub fn new(table: &Table, builder: &mut Builder) -> Result<Self, Error> {
        let (rows, options) = (table.sample(), builder.options);
        let mut columns = Self { style: table.style, ..Self::default() };
        columns.find_header(table, &rows, builder)?;
        let body = &rows[columns.skip..];
        let width = body.iter().map(Row::width).max().unwrap_or(0).max(columns.names.len());
        let numbered: Vec<String> = (1..=width.max(3)).map(|number| number.to_string()).collect();
        let names = if columns.names.is_empty() { numbered } else { columns.names.clone() };
        columns.matrix = options.source_column.is_none() && is_matrix(&columns.names, body);
        if columns.matrix {
            builder.note("read as a matrix in which the row's user influences the column's");
            columns.style = table.style.learn(body.iter().flat_map(|row| row.cells().skip(1)));
            return Ok(columns);
        }
        let chosen = |wanted: &Option<String>| {
            wanted.as_ref().map(|wanted| find_column(&table.name, wanted, &names)).transpose()
        };
        let (source, target) = (chosen(&options.source_column)?, chosen(&options.target_column)?);
        if source.is_none() && columns.names.is_empty() {
            refuse_other_shapes(body, builder)?;
        }

        let is_row_id = |column: usize| {
            width > 2 && (is_index(&names[column]) || is_any(&names[column], &["id", "edgeid", "edge", "no", "nr"]))
        };
        let is_empty = |column: usize| !body.is_empty() && body.iter().all(|row| row.get(column).is_empty());
        let is_weight = |name: &str| is_any(name, &["weight", "weights"]) || after_prefix(name, "weight").is_some();
        let mut free: Vec<usize> = (0..names.len())
            .filter(|&column| {
                ![source, target].contains(&Some(column)) && !is_empty(column) && !is_weight(&names[column])
            })
            .collect();
        if free.len() > 2 && is_row_id(free[0]) {
            free.remove(0);
        }
        let named = names_endpoints(names.iter().map(String::as_str));
        let mut positional = free.iter().copied();
        let mut pick = |chosen: Option<usize>, named: Option<usize>| {
            chosen.or(named.filter(|&named| ![source, target].contains(&Some(named)))).or_else(|| positional.next())
        };
        // One name alone, as in "user,from", still tells which end is which.
        let lone = |side: &[&str]| free.iter().take(2).copied().find(|&column| is_any(&names[column], side));
        let swapped = named.is_none()
            && source.or(target).is_none()
            && (lone(ENDPOINTS[0].0).is_some() && lone(ENDPOINTS[0].0) == free.get(1).copied()
                || lone(ENDPOINTS[0].1).is_some() && lone(ENDPOINTS[0].1) == free.first().copied());
        columns.ends = match (pick(source, named.map(|ends| ends.0)), pick(target, named.map(|ends| ends.1))) {
            (Some(from), Some(to)) if from != to => {
                if swapped {
                    [to, from]
                } else {
                    [from, to]
                }
            }
            _ => {
                let found = rows.first().map_or("nothing".into(), |row| some_of(row.cells()));
                let message = format!(
                    "an edge list needs two columns of users, but the first row has {found}; see --delimiter and --format"
                );
                return Err(builder.error(rows.first().map_or(0, |row| row.line), message));
            }
        };
        if named.is_none() && !columns.names.is_empty() && source.is_none() {
            let [from, to] = columns.ends.map(|column| quoted(&names[column]));
            builder.note(format!(
                "edges run from column {from} to column {to}; --source-column and --target-column choose others"
            ));
        }
        columns.direction = columns.names.iter().position(|name| is_any(name, &["type"]));
        if !options.unweighted {
            let positional = if named.is_some() && width > 3 {
                None
            } else {
                free.iter().copied().find(|column| !columns.ends.contains(column))
            };
            let positional = positional.or((columns.names.is_empty() && width == 2).then_some(2));
            columns.find_weights(&names, chosen(&options.weight_column)?, positional, body, builder)?;
        }
        columns.style =
            table.style.learn(body.iter().flat_map(|row| columns.weights.iter().map(|weight| row.get(weight.0))));
        let used = |column: usize| {
            columns.ends.contains(&column)
                || columns.dict == Some(column)
                || columns.weights.iter().any(|weight| weight.0 == column)
        };
        let unused: Vec<&String> = (0..width.min(names.len()))
            .filter(|&column| !used(column) && !is_empty(column) && !is_index(&names[column]))
            .map(|column| &names[column])
            .collect();
        if !unused.is_empty() {
            let hint = if columns.weights.is_empty() && columns.dict.is_none() {
                "; every edge has weight 1 unless --weight-column names one"
            } else {
                ""
            };
            builder.note(format!("did not use {}: {}{hint}", count(unused.len(), "column"), some_of(unused)));
        }
        Ok(columns)
    }

    fn find_header(&mut self, table: &Table, rows: &[Row], builder: &mut Builder) -> Result<(), Error> {
        let options = builder.options;
        let wanted = [&options.source_column, &options.target_column];
        let is_wanted = |row: &Row| {
            wanted
                .iter()
                .copied()
                .flatten()
                .any(|name| name.parse::<u32>().is_err() && row.cells().any(|cell| key(cell) == key(name)))
        };
        let usual_width = rows.last().map_or(0, Row::width);
        // A title can hold the words "from" and "to", but it has more of them than the table has columns.
        let is_named = |row: &Row| {
            (names_endpoints(row.cells()).is_some()
                && (!table.blank_separated || row.width() <= usual_width + 1 || rows.len() == 1))
                || is_wanted(row)
        };
        let named = rows.iter().take(20).position(is_named).filter(|&row| {
            !rows[..row].iter().any(|above| {
                above.filled() > 1 && above.cells().take(2).all(Style::is_number) && above.width() == rows[row].width()
            })
        });
        let lone = rows.iter().take_while(|row| row.filled() < 2).count() % rows.len().max(1);
        let header = match options.header.or(table.has_header.then_some(true)) {
            Some(false) => return Ok(()),
            Some(true) => Some(named.filter(|_| !table.has_header).unwrap_or(lone)).filter(|_| !rows.is_empty()),
            None => named.or_else(|| unnamed_header(rows, lone)),
        };
        self.skip = header.map_or(lone, |header| header + 1);
        let mut titles = header.unwrap_or(lone);
        if let Some(header) = header {
            let row = rows[header];
            self.names = (0..row.len()).map(|column| row.get(column).to_owned()).collect();
            // R writes no name above its row numbers.
            let numbered = |(number, below): (u64, &Row)| {
                below.width() == row.len() + 1
                    && canonical_integer(below.get(0)).is_some_and(|id| id >= number)
                    && below.get(0) != rows[header + 1].get(0)
            };
            if rows.len() > header + 2 && rows[header + 1].get(0) == "1" && (2..).zip(&rows[header + 2..]).all(numbered)
            {
                self.names.insert(0, String::new());
            }
            if table.blank_separated && row.width() > usual_width.max(3) && rows.len() > header + 1 && named.is_none() {
                self.names.clear();
                titles += 1;
            }
        } else if let Some(comment) = table.comments.last() {
            let words = comment
                .trim_start_matches(['#', '%'])
                .split([' ', '\t', ',', ';', '|'])
                .filter(|word| !word.is_empty());
            if names_endpoints(words.clone()).is_some() && words.clone().count() == usual_width {
                self.names = words.map(String::from).collect();
            }
        }
        if titles > 0 {
            builder.note(format!(
                "skipped {} above the table, from {}",
                count(titles, "line"),
                some_of(rows[0].cells())
            ));
        }
        if let Some(first) =
            rows.get(self.skip).filter(|row| header.is_none() && table.blank_separated && row.len() == 2)
            && let (Some(users), Some(edges)) = (canonical_integer(first.get(0)), canonical_integer(first.get(1)))
        {
            self.size = Some((users, edges, first.line));
            self.skip += 1;
        }
        Ok(())
    }

    fn find_weights(
        &mut self,
        names: &[String],
        chosen: Option<usize>,
        positional: Option<usize>,
        body: &[Row],
        builder: &mut Builder,
    ) -> Result<(), Error> {
        if let Some(column) =
            positional.filter(|&column| chosen.is_none() && body.iter().any(|row| row.get(column).starts_with('{')))
        {
            self.dict = Some(column);
            return Ok(());
        }
        for (column, name) in names.iter().enumerate() {
            if let Some(candidate) = after_prefix(name, "weight") {
                self.weights.push((column, builder.layer(candidate, 0)?));
            }
        }
        let named = |keys: &[&str]| {
            (0..names.len()).find(|&column| is_any(&names[column], keys) && !self.ends.contains(&column))
        };
        let weights = names.iter().filter(|name| is_any(name, &["weight"])).count();
        if chosen.is_none() && weights > 1 {
            return Err(
                builder.error(0, "two columns are named weight; rename one, or pick by number with --weight-column")
            );
        }
        let cells = |column: usize| body.iter().map(move |row| row.get(column)).filter(|cell| !is_missing(cell));
        let is_time = |cell: &str| canonical_integer(cell).is_some_and(|number| number >= 500_000_000);
        let plausible = |&column: &usize| {
            let (filled, numbers) =
                (cells(column).count(), cells(column).filter(|cell| Style::is_number(cell)).count());
            !is_any(&names[column], &NOT_WEIGHTS)
                && !is_index(&names[column])
                && 2 * numbers >= filled
                && (filled == 0 || !cells(column).all(is_time))
        };
        let likely = || {
            named(&["w", "value", "count", "strength", "n", "freq", "frequency", "edgeweight"])
                .or(positional)
                .filter(plausible)
        };
        let certain = chosen.or_else(|| named(&["weight", "weights"]));
        let common = certain.or_else(|| likely().filter(|_| self.weights.is_empty()));
        if let Some(column) = common.filter(|_| certain.is_none() && !self.names.is_empty()) {
            builder.note(format!("took column {} as the weights; --unweighted ignores it", quoted(&names[column])));
        }
        self.weights.extend(common.map(|column| (column, 0)));
        Ok(())
    }
}

/// A header whose names do not say "source" and "target": text above a column of numbers, or words such as "user" or "node".
fn unnamed_header(rows: &[Row], first: usize) -> Option<usize> {
    let is_text = |cell: &str| !Style::is_number(cell) && !is_missing(cell);
    let above_numbers = |row: usize| {
        let below = rows.get(row + 1..).filter(|below| !below.is_empty());
        let numeric = |column: usize| {
            below.is_some_and(|below| {
                let numbers = below.iter().filter(|row| Style::is_number(row.get(column))).count();
                numbers > 0 && below.iter().filter(|row| is_text(row.get(column))).count() * 10 <= numbers
            })
        };
        let unseen =
            |cell: &str| !below.is_some_and(|below| below.iter().any(|row| row.get(0) == cell || row.get(1) == cell));
        let cells = || rows[row].cells().take(256);
        (cells().all(|cell| !Style::is_number(cell))
            && cells().enumerate().any(|(column, cell)| is_text(cell) && numeric(column))
            && cells().take(2).all(unseen))
            || is_matrix(
                &(0..rows[row].len()).map(|column| rows[row].get(column).to_owned()).collect::<Vec<_>>(),
                below.unwrap_or_default(),
            )
    };
    let is_role = |cell: &str| {
        let key = key(&cell.chars().take(64).collect::<String>());
        let stem = key.trim_end_matches(|c: char| c.is_ascii_digit());
        let stems = [Some(stem), stem.strip_suffix("id"), stem.strip_suffix(['a', 'b']), stem.strip_suffix("name")];
        stems.into_iter().flatten().any(|stem| {
            ROLES.contains(&stem) || ENDPOINTS.iter().any(|names| names.0.contains(&stem) || names.1.contains(&stem))
        })
    };
    let roles = |row: &Row| row.cells().take(3).filter(|cell| is_role(cell)).count();
    let by_role = |row: usize| {
        let below_titles = rows[first..row].iter().all(|above| above.width() != rows[row].width());
        roles(&rows[row]) >= 2 && below_titles && rows[row + 1..].iter().all(|below| roles(below) == 0)
    };
    (first..rows.len().min(first + 4)).rev().find(|&row| {
        (above_numbers(row) || by_role(row))
            && (row == first
                || rows[first..row]
                    .iter()
                    .all(|above| above.width() != rows[row].width() || !above.cells().any(Style::is_number)))
    })
}

/// Whether the header's ids come again down the first column.
fn is_matrix(names: &[String], body: &[Row]) -> bool {
    names.len() > 2
        && body.len() > 1
        && body.len() < names.len()
        && body.iter().zip(&names[1..]).all(|(row, name)| row.get(0) == name && row.len() == names.len())
        && (body.len() + 1 == names.len() || body.len() > 8)
        && !Style::is_number(&names[0])
        && body.iter().all(|row| row.cells().skip(1).all(|cell| Style::is_number(cell) || is_missing(cell)))
}

/// Tables of numbers that are not edge lists would give a plausible wrong answer.
fn refuse_other_shapes(body: &[Row], builder: &Builder) -> Result<(), Error> {
    let Some(first) = body.first().filter(|_| body.iter().all(|row| row.cells().all(Style::is_number))) else {
        return Ok(());
    };
    let widest = body.iter().map(Row::width).max().unwrap_or(0);
    let uniform = body.iter().all(|row| row.width() == widest);
    let square = uniform
        && widest == body.len()
        && widest > 2
        && (widest > 4 || body.iter().enumerate().all(|(index, row)| Style::PLAIN.parse(row.get(index)) == Ok(0.0)));
    let shape = if square || (uniform && widest > 16) {
        "a matrix without ids"
    } else if widest > 4 && !uniform {
        "an adjacency list"
    } else {
        return Ok(());
    };
    Err(builder.error(first.line, format!("this looks like {shape}; write one edge a line, or confirm the columns with --source-column 1 --target-column 2")))
}
