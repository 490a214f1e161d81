//! A table with a row for each user, held in memory by column: from a file, from node attributes, or from a caller.

use std::borrow::Cow;

use fjvote_graph::Users;

use crate::Error;
use crate::error::{count, quoted, some_of};
use crate::names::{after_prefix, find_column, is_any, is_index, key, same_letters, unguarded};
use crate::number::{Fault, Style, is_missing};
use crate::table::{Batch, Row, Table};

const ID_NAMES: [&str; 12] = [
    "id",
    "user",
    "userid",
    "node",
    "nodeid",
    "voter",
    "voterid",
    "vertex",
    "username",
    "screenname",
    "name",
    "person",
];

/// Columns of values about users, for [`from_memory`](crate::from_memory).
#[derive(Debug, Clone, Default)]
pub struct UserTable {
    pub(crate) file: String,
    pub(crate) names: Vec<String>,
    pub(crate) columns: Vec<Column>,
    /// The user of each row, where that is known without an id column.
    pub(crate) users: Option<Vec<u32>>,
    lines: Vec<u64>,
    pub(crate) style: Style,
    pub(crate) has_header: bool,
    /// The columns are node attributes, most of which are about other things.
    pub(crate) incidental: bool,
    pub(crate) notes: Vec<String>,
}

#[derive(Debug, Clone)]
pub(crate) enum Column {
    Text { text: String, ends: Vec<usize> },
    Numbers(Vec<f64>),
}

impl Column {
    fn empty(rows: usize) -> Self {
        Self::Text { text: String::new(), ends: vec![0; rows] }
    }

    fn len(&self) -> usize {
        match self {
            Self::Text { ends, .. } => ends.len(),
            Self::Numbers(numbers) => numbers.len(),
        }
    }

    fn push(&mut self, cell: &str) {
        if let Self::Text { text, ends } = self {
            text.push_str(cell);
            ends.push(text.len());
        }
    }

    /// A cell; empty past the end.
    pub fn text(&self, row: usize) -> Cow<'_, str> {
        match self {
            _ if row >= self.len() => Cow::Borrowed(""),
            Self::Text { text, ends } => {
                Cow::Borrowed(unguarded(&text[row.checked_sub(1).map_or(0, |last| ends[last])..ends[row]]))
            }
            Self::Numbers(numbers) if numbers[row].is_nan() => Cow::Borrowed(""),
            Self::Numbers(numbers) => Cow::Owned(numbers[row].to_string()),
        }
    }

    pub fn number(&self, row: usize, style: Style) -> Result<f64, Fault> {
        match self {
            Self::Numbers(numbers) => numbers.get(row).copied().filter(|number| !number.is_nan()).ok_or(Fault::Missing),
            Self::Text { .. } => style.parse(&self.text(row)),
        }
    }
}

impl UserTable {
    /// A table with a row for each of these users, and no column yet. Messages call it `name`.
    pub fn new(name: impl Into<String>, users: Vec<u32>) -> Self {
        Self { file: name.into(), users: Some(users), style: Style::PLAIN, has_header: true, ..Self::default() }
    }

    /// Marks the columns as node attributes: those that do not look like opinions are passed over.
    #[must_use]
    pub fn as_node_attributes(mut self) -> Self {
        self.incidental = true;
        self
    }

    /// Adds a column with a number for each row. NaN is a missing value.
    pub fn add_numbers(&mut self, name: impl Into<String>, values: Vec<f64>) {
        self.names.push(name.into());
        self.columns.push(Column::Numbers(values));
    }

    /// Adds a column with a text for each row. The empty string is a missing value.
    pub fn add_text(&mut self, name: impl Into<String>, values: impl IntoIterator<Item = impl AsRef<str>>) {
        let mut column = Column::empty(0);
        values.into_iter().for_each(|value| column.push(value.as_ref().trim()));
        self.names.push(name.into());
        self.columns.push(column);
    }

    /// Reads a table, whose header is told by `expected` names or by not being about one of the `users`.
    pub(crate) fn read(table: Table, users: &Users, expected: &[&str]) -> Result<Self, Error> {
        let rows = table.sample();
        let (top, has_header) = if table.has_header { (0, true) } else { find_top(&rows, users, expected) };
        let mut sheet = Self { file: table.name.clone(), has_header, ..Self::default() };
        let Some(first) = rows.get(top) else { return Ok(sheet) };
        if top > 0 {
            sheet.notes.push(format!(
                "{}: skipped {} above the table, from {}",
                sheet.file,
                count(top, "line"),
                some_of(rows[0].cells())
            ));
        }
        let commented = table.comments.last().map(|line| {
            line.trim_start_matches(['#', '%'])
                .split([' ', '\t', ',', ';'])
                .filter(|word| !word.is_empty())
                .map(String::from)
                .collect::<Vec<_>>()
        });
        let commented =
            commented.filter(|names| !has_header && names.len() == first.width() && is_any(&names[0], &ID_NAMES));
        let (skip, body) = (top + usize::from(has_header), &rows[top + usize::from(has_header)..]);
        sheet.has_header |= commented.is_some();
        sheet.names = match commented {
            Some(names) => names,
            None if has_header => (0..first.len()).map(|column| unguarded(first.get(column)).to_owned()).collect(),
            None => (1..=body.iter().map(Row::width).max().unwrap_or(0)).map(|number| number.to_string()).collect(),
        };
        // R writes no name above its row names.
        if !body.is_empty()
            && !is_any(&sheet.names[0], &ID_NAMES)
                | (body[0].get(0) == "1" && users.find(body[0].get(1)).is_some() && users.find("1").is_none())
            && body.iter().all(|row| row.width() == sheet.names.len() + 1)
        {
            sheet.names.insert(0, String::new());
        }
        sheet.style = table.style.learn(body.iter().flat_map(|row| row.cells().skip(1)));
        sheet.columns = vec![Column::empty(0); sheet.names.len()];
        let (mut repeats, mut remarks) = (0, Vec::new());
        let take = |batch: &Batch, ()| {
            for row in batch.rows() {
                if row.width() > sheet.names.len() {
                    let message = format!(
                        "the row has {} fields and the table {} columns; put quotes round any value that holds the delimiter",
                        row.width(),
                        sheet.names.len()
                    );
                    return Err(Error::new(&sheet.file, message).at(row.line));
                }
                if has_header && sheet.names.iter().enumerate().all(|(column, name)| name == row.get(column)) {
                    repeats += 1;
                    continue;
                }
                // A lone cell that names nobody is a remark, such as a source below the table, and no voter.
                if sheet.names.len() > 1
                    && row.width() == 1
                    && (row.len() == 1 || row.get(0).contains(':'))
                    && users.find(unguarded(row.get(0))).is_none()
                    && has_header
                {
                    remarks.push(row.get(0).to_owned());
                    continue;
                }
                sheet.columns.iter_mut().enumerate().for_each(|(position, column)| column.push(row.get(position)));
                sheet.lines.push(row.line);
            }
            Ok(())
        };
        let notes = table.stream(skip, |_| Ok(()), take)?;
        sheet.notes.extend(
            notes
                .into_iter()
                .chain((repeats > 0).then(|| format!("{}: skipped {}", sheet.file, count(repeats, "repeated header")))),
        );
        if !remarks.is_empty() {
            sheet.notes.push(format!(
                "{}: skipped {} with one cell and no known user: {}",
                sheet.file,
                count(remarks.len(), "row"),
                some_of(&remarks)
            ));
        }
        Ok(sheet)
    }

    pub(crate) fn rows(&self) -> usize {
        self.users.as_ref().map_or(self.lines.len(), Vec::len)
    }

    pub(crate) fn error(&self, row: usize, column: usize, message: impl std::fmt::Display) -> Error {
        let name = &self.names[column];
        let name = if self.has_header && !name.is_empty() { quoted(name) } else { (column + 1).to_string() };
        Error::new(&self.file, message).at(self.lines.get(row).copied().unwrap_or(0)).in_column(name)
    }

    /// The column that names the `users`, if any does. A well-named column beats one that merely happens to match.
    pub(crate) fn id_column(&self, users: &Users, chosen: Option<&str>) -> Result<Option<usize>, Error> {
        let matches = |column: usize, rows: usize| {
            let found: foldhash::HashSet<u32> =
                (0..rows).filter_map(|row| same_letters(users, &self.columns[column].text(row))).take(5000).collect();
            found.len()
        };
        if let Some(wanted) = chosen {
            return find_column(&self.file, wanted, &self.names)
                .map(|column| Some(column).filter(|&column| matches(column, self.rows()) > 0));
        }
        let named = |names: &[&str]| {
            (0..self.names.len()).filter(|&column| is_any(&self.names[column], names)).collect::<Vec<_>>()
        };
        let best = |columns: Vec<usize>| {
            let scored = columns
                .into_iter()
                .map(|column| ((matches(column, self.rows()), !is_index(&self.names[column])), column));
            scored.rev().filter(|scored| scored.0.0 > 0).max_by_key(|scored| scored.0).map(|scored| scored.1)
        };
        // Beside a named id column that matches nobody, a column of ratings could match small ids by chance.
        let is_text = |&column: &usize| {
            (0..self.rows().min(100)).any(|row| self.columns[column].number(row, self.style) == Err(Fault::Text))
        };
        let is_distinct = |&column: &usize| {
            2 * matches(column, self.rows()) > self.rows().min(5000)
                && (0..self.rows().min(100)).all(|row| !self.columns[column].text(row).contains('.'))
        };
        let others = (0..self.names.len()).filter(|column| {
            is_text(column) || (named(&ID_NAMES[..8]).is_empty() && (*column == 0 || is_distinct(column)))
        });
        Ok(best(named(&ID_NAMES)).or_else(|| best(others.collect())))
    }

    pub(crate) fn no_match(&self, users: &Users) -> Error {
        let column = self.names.iter().position(|name| is_any(name, &ID_NAMES)).unwrap_or(0);
        let ours = self
            .columns
            .get(column)
            .map_or(String::new(), |column| some_of((0..self.rows().min(3)).map(|row| column.text(row))));
        let found = if ours.is_empty() { "it has no rows".into() } else { format!("it has ids like {ours}") };
        let message = format!(
            "the table matches no user: {found}, and the network has {}; name the column of ids with --id-column",
            some_of(users.ids().take(3))
        );
        Error::new(&self.file, message)
    }
}

/// The first row of the table proper, and whether it is a header.
fn find_top(rows: &[Row], users: &Users, expected: &[&str]) -> (usize, bool) {
    let names_user = |row: &Row| {
        row.cells()
            .take(64)
            .enumerate()
            .any(|(column, cell)| users.find(unguarded(cell)).is_some() && (column == 0 || !Style::is_number(cell)))
    };
    let widest = rows.iter().skip(rows.len() / 2).map(Row::width).max().unwrap_or(0);
    let is_expected = |cell: &str| {
        is_any(cell, &ID_NAMES) || expected.iter().any(|name| name.parse::<u32>().is_err() && key(name) == key(cell))
    };
    // Words that show a header even if a user happens to have its first name as an id.
    let is_keyword =
        |cell: &str| after_prefix(cell, "opinion").is_some() || is_any(cell, &["stubbornness", "candidate"]);
    let head = || {
        rows.iter()
            .take(20)
            .enumerate()
            .take_while(|(_, row)| !(names_user(row) && row.width() == widest && !row.cells().any(is_expected)))
    };
    let fits = |row: &Row| row.filled() >= widest.min(2) && (row.len() + 1 >= widest);
    if let Some((top, _)) = head()
        .filter(|(_, row)| {
            fits(row)
                && row.cells().any(is_expected)
                && (users.find(row.get(0)).is_none() || row.cells().skip(1).any(is_keyword))
        })
        .min_by_key(|(_, row)| row.width().abs_diff(widest))
    {
        return (top, true);
    }
    let top = rows.iter().position(fits).unwrap_or(0);
    let Some(first) = rows.get(top) else { return (0, false) };
    let below = |column: usize| rows[top + 1..].iter().map(move |row| row.get(column)).filter(|cell| !is_missing(cell));
    // A first row about somebody unknown is data if its values look like those below it.
    let like_data = |column: usize| {
        below(column).any(|cell| cell == first.get(column) && !Style::is_number(cell))
            || (Style::is_number(first.get(column)) && first.get(column).contains(['.', ',']))
    };
    let is_data = users.find(unguarded(first.get(0))).is_some()
        || Style::is_number(first.get(0))
        || (1..first.width()).any(like_data);
    (top, !is_data && widest > 1)
}

/// Node attributes as they are read.
#[derive(Default)]
pub(crate) struct Nodes {
    table: UserTable,
    users: Vec<u32>,
}

impl Nodes {
    /// Of two values with one name, the first counts.
    pub fn add(&mut self, user: u32, values: &[(String, String)], line: u64) -> Result<(), &'static str> {
        let (table, row) = (&mut self.table, self.users.len());
        for (name, value) in values {
            let position = table.names.iter().position(|known| known == name).unwrap_or_else(|| {
                table.names.push(name.clone());
                table.columns.push(Column::empty(0));
                table.names.len() - 1
            });
            if position > 4 * fjvote_graph::MAX_CANDIDATES {
                return Err("the nodes have more than 4,096 different attributes; remove those not needed");
            }
            let column = &mut table.columns[position];
            (column.len()..row).for_each(|_| column.push(""));
            if column.len() == row {
                column.push(value.trim());
            }
        }
        self.users.push(user);
        table.lines.push(line);
        Ok(())
    }

    pub fn into_table(self, file: &str, finals: Option<&[u32]>) -> Option<UserTable> {
        let users = self.users.into_iter().map(|user| finals.map_or(user, |finals| finals[user as usize])).collect();
        let UserTable { names, columns, lines, .. } = self.table;
        (!names.is_empty()).then(|| UserTable {
            names,
            columns,
            lines,
            ..UserTable::new(file, users).as_node_attributes()
        })
    }
}

impl crate::network::Network {
    /// The users renamed after a node attribute, if each has a value of its own.
    pub fn users_by(&self, column: usize) -> Option<Users> {
        let nodes = self.nodes.as_ref()?;
        let mut ids = vec![Cow::Borrowed(""); self.users.len()];
        for (row, &user) in nodes.users.as_ref()?.iter().enumerate() {
            ids[user as usize] = nodes.columns[column].text(row);
        }
        ids.iter().all(|id| !id.is_empty()).then(|| Users::from_ids(&ids).ok()).flatten()
    }

    /// Gives the users their labels as ids, if each has its own.
    pub fn named_by_labels(mut self) -> Self {
        let Some((nodes, column)) =
            self.nodes.as_ref().and_then(|nodes| Some((nodes, nodes.names.iter().position(|name| name == "label")?)))
        else {
            return self;
        };
        match self.users_by(column) {
            Some(users) => self.users = users,
            None => self
                .notes
                .push(format!("{}: some labels are missing or repeated, so users go by their numbers", nodes.file)),
        }
        self
    }
}
