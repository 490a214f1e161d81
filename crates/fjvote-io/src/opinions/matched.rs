//! A table whose rows have been matched to users, and the values in its cells.

use fjvote_graph::{MAX_CANDIDATES, Users};

use super::scale::{Scale, sounds_like_rating};
use crate::cell::columns::{after_prefix, is_any, is_index, is_setting, pasteable};
use crate::cell::headings::TIMES;
use crate::cell::names::{DistinctLabels, choose_candidates};
use crate::cell::number::{Fault, describe_error_value, is_error_value, is_missing};
use crate::error::{Error, quoted, some_of};
use crate::network::Stance;
use crate::options::ReadOptions;
use crate::people::table::UserTable;

/// What a column holds is guessed from this many of its cells.
pub(super) const SAMPLE: usize = 2000;

pub(crate) struct Matched<'a> {
    pub table: &'a UserTable,
    /// The user of each row.
    pub rows: &'a [u32],
    pub id_column: Option<usize>,
    pub users: &'a Users,
    pub options: &'a ReadOptions,
    pub scale: Scale<'a>,
    /// Whether `--label` is a way to read this table.
    pub takes_labels: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Quantity {
    Opinion,
    Stubbornness,
}

/// Stances in which NaN is a missing value.
#[derive(Default)]
pub(crate) struct Reading {
    pub stances: Vec<Stance>,
    /// The columns that they came from.
    pub used: Vec<usize>,
    pub notes: Vec<String>,
    /// Why there are no stances, if node attributes could give them in several ways.
    pub doubt: Option<Error>,
}

/// The distinct values of a column.
pub(crate) struct Labels {
    /// In order of first appearance.
    pub names: Vec<String>,
    /// Each row's position among them.
    pub codes: Vec<Option<usize>>,
}

impl Quantity {
    fn noun(self) -> &'static str {
        match self {
            Self::Opinion => "opinion",
            Self::Stubbornness => "stubbornness",
        }
    }
}

impl Matched<'_> {
    /// The columns besides the ids. Row numbers are among them.
    pub(crate) fn other_columns(&self) -> impl Iterator<Item = usize> {
        (0..self.table.names.len()).filter(|&column| Some(column) != self.id_column)
    }

    /// Whether a column is the row numbers of a data frame.
    pub(crate) fn is_row_number(&self, column: usize) -> bool {
        let is_whole = |row| self.table.number(row, column).is_ok_and(|value| value.fract() == 0.0);
        let is_before_ids = self.id_column.is_some_and(|ids| column < ids);
        (is_index(&self.table.names[column]) && (0..self.rows.len().min(SAMPLE)).all(is_whole))
            || (is_before_ids && self.rows.len() > 2 && self.table.counts_rows(column))
    }

    pub(crate) fn named(&self, keys: &[&str]) -> Option<usize> {
        self.other_columns().find(|&column| is_any(&self.table.names[column], keys))
    }

    /// Whether `--group-by`, `--districts` or `--within` names this column.
    pub(super) fn is_grouping(&self, name: &str) -> bool {
        let name = after_prefix(name, "group").unwrap_or(name);
        self.options
            .group_by
            .iter()
            .chain(&self.options.districts)
            .chain(&self.options.within)
            .any(|wanted| wanted.to_lowercase() == name.to_lowercase())
    }

    /// The columns in which more than a third of the filled cells sound like answers in words.
    pub(super) fn worded_columns(&self) -> Vec<&str> {
        let is_worded = |&column: &usize| {
            let filled: Vec<_> = self.table.cells(column).filter(|cell| !is_missing(cell)).take(SAMPLE).collect();
            3 * filled.iter().filter(|cell| sounds_like_rating(cell)).count() > filled.len()
        };
        self.other_columns().filter(is_worded).map(|column| self.table.names[column].as_str()).collect()
    }

    /// The value of a cell in [0, 1], or NaN if it is missing.
    pub(crate) fn unit(&self, row: usize, column: usize, quantity: Quantity) -> Result<f64, Error> {
        let value = match quantity {
            Quantity::Opinion => self.scale.opinion(self.table, row, column),
            Quantity::Stubbornness => self.table.number(row, column),
        };
        let fault = match value {
            Ok(value) if (0.0..=1.0).contains(&value) => return Ok(value),
            Err(Fault::Missing) => return Ok(f64::NAN),
            _ if self.scale.is_code(self.table, row, column) => return Ok(f64::NAN),
            Ok(_) => None,
            Err(fault) => Some(fault),
        };
        let (problem, mend) = self.diagnose(self.table.cell(row, column), fault, quantity);
        let user = quoted(&self.users.id(self.rows[row]));
        Err(self.table.error(row, column, format!("{problem}, for user {user}; correct it{mend}")))
    }

    /// What is wrong with a cell, and what else than correcting it may help. Without a fault it is out of range.
    fn diagnose(&self, cell: &str, fault: Option<Fault>, quantity: Quantity) -> (String, String) {
        const CODES: &str = "name it in --missing-codes if it means no answer";
        const COLUMNS: &str = "pick the columns to use with --candidates";
        let noun = quantity.noun();
        let Scale { low, high, words, .. } = &self.scale;
        match (fault, quantity) {
            (None, Quantity::Stubbornness) => (format!("the {noun} {cell} is not between 0 and 1"), String::new()),
            (Some(fault), Quantity::Stubbornness) | (Some(fault @ Fault::Ambiguous), _) => {
                (fault.describe(noun, cell), String::new())
            }
            (Some(_), _) if is_error_value(cell) => (describe_error_value(noun, cell), format!(", or {COLUMNS}")),
            (Some(_), _) if !words.is_empty() => {
                let problem =
                    format!("the answer {} is none of {}", quoted(cell), some_of(&self.options.opinion_scale));
                (problem, format!(", add it to --opinion-scale, or {CODES}"))
            }
            (Some(fault), _) => {
                (fault.describe(noun, cell), format!(", list answers in words with --opinion-scale, or {CODES}"))
            }
            (None, _) => {
                let problem = format!("the {noun} {cell} is not between {low} and {high}");
                let by_words = if self.worded_columns().is_empty() {
                    format!("{COLUMNS}{}", if self.takes_labels { " or --label" } else { "" })
                } else {
                    "list the answers in words with --opinion-scale".to_owned()
                };
                (
                    problem,
                    format!(
                        ", give the scale with --opinion-range (from the worst answer to the best), {CODES}, or {by_words}"
                    ),
                )
            }
        }
    }

    /// Stores a cell's value for its user, unless it is missing. A second one must agree with the first.
    pub(super) fn store(&self, values: &mut [f64], row: usize, column: usize, quantity: Quantity) -> Result<(), Error> {
        let value = self.unit(row, column, quantity)?;
        let slot = &mut values[self.rows[row] as usize];
        if value.is_nan() {
            return Ok(());
        }
        if !slot.is_nan() && *slot != value {
            return Err(self.repeated(row, column, quantity.noun()));
        }
        *slot = value;
        Ok(())
    }

    /// Where most users have several rows, the table means it, and dropping rows would drop its data.
    pub(super) fn repeated(&self, row: usize, column: usize, what: &str) -> Error {
        let users: foldhash::HashSet<u32> = self.rows.iter().copied().collect();
        // There are at least one and a half rows for a user.
        let is_long = users.len() > 1 && 3 * users.len() <= 2 * self.rows.len();
        let setting = self.table.names.iter().find(|name| is_setting(name)).filter(|_| self.table.within.is_none());
        let mend = match self.named(TIMES) {
            _ if let Some(setting) = setting => {
                format!("if ids begin again in each {} say --within {}", quoted(setting), pasteable(setting))
            }
            Some(occasion) if is_long => format!("keep only the rows of one {}", quoted(&self.table.names[occasion])),
            _ if is_long && self.named(&["candidate"]).is_none() => {
                "if there is a row for each user and candidate, head those columns \"candidate\" and \"opinion\", and leave out --label".into()
            }
            _ => "keep the row that is right".into(),
        };
        let user = quoted(&self.users.id(self.rows[row]));
        self.table.error(row, column, format!("user {user} has a different {what} in an earlier row; {mend}"))
    }

    /// A column's value for each user.
    pub(super) fn values(&self, column: usize, quantity: Quantity) -> Result<Vec<f64>, Error> {
        let mut values = vec![f64::NAN; self.users.len()];
        for row in 0..self.rows.len() {
            self.store(&mut values, row, column, quantity)?;
        }
        Ok(values)
    }

    pub(crate) fn labels(&self, column: usize) -> Result<Labels, Error> {
        let mut seen = DistinctLabels::default();
        let mut codes = Vec::new();
        for (row, cell) in self.table.cells(column).enumerate() {
            if is_missing(cell) {
                codes.push(None);
            } else if is_error_value(cell) {
                return Err(self.table.error(row, column, describe_error_value("label", cell) + "; correct it"));
            } else {
                codes.push(Some(seen.position(cell)));
            }
        }
        Ok(Labels { names: seen.names, codes })
    }

    /// The positions of the candidates asked for, or of all.
    pub(crate) fn chosen(&self, names: &[impl AsRef<str>]) -> Result<Vec<usize>, Error> {
        if self.options.candidates.is_empty() && names.len() > MAX_CANDIDATES {
            let message = format!(
                "{} candidates are more than the limit of {MAX_CANDIDATES}; pick some with --candidates",
                names.len()
            );
            return Err(Error::new(&self.table.file, message));
        }
        choose_candidates(names, &self.options.candidates).map_err(|error| Error::new(&self.table.file, error))
    }
}

impl Labels {
    /// Of these texts, none of which counts as missing.
    pub fn of<'a>(texts: impl Iterator<Item = &'a String>) -> Self {
        let mut distinct = DistinctLabels::default();
        let codes = texts.map(|text| Some(distinct.position(text))).collect();
        Self { names: distinct.names, codes }
    }

    /// Each row's label followed by its label in another column.
    pub fn joined(&self, other: &Self) -> Self {
        let mut distinct = DistinctLabels::default();
        let code = |(first, second): (&Option<usize>, &Option<usize>)| {
            Some(distinct.position(&format!("{} {}", self.names[(*first)?], other.names[(*second)?])))
        };
        let codes = self.codes.iter().zip(&other.codes).map(code).collect();
        Self { names: distinct.names, codes }
    }

    /// With the names in sorted order, and without those that fail a test.
    pub fn sorted(self, keeps: impl Fn(usize) -> bool) -> Self {
        let mut order: Vec<usize> = (0..self.names.len()).filter(|&code| keeps(code)).collect();
        order.sort_unstable_by_key(|&code| &self.names[code]);
        let mut new_codes = vec![None; self.names.len()];
        order.iter().enumerate().for_each(|(new, &old)| new_codes[old] = Some(new));
        Self {
            names: order.iter().map(|&code| self.names[code].clone()).collect(),
            codes: self.codes.into_iter().map(|code| new_codes[code?]).collect(),
        }
    }
}
