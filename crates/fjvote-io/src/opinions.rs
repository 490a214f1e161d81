//! From a table about users to opinions, stubbornness and attributes.

use std::sync::Arc;

use fjvote_graph::{Attribute, MAX_CANDIDATES, Users};

use crate::error::{count, quoted, some_of};
use crate::names::{after_prefix, find_column, find_name, is_any, is_index, look_alikes};
use crate::network::Stance;
use crate::number::{Fault, is_missing};
use crate::sheet::UserTable;
use crate::{Error, ReadOptions};

pub(crate) const DEFAULT_STUBBORNNESS: f64 = 0.5;
const STUBBORNNESS: [&str; 2] = ["stubbornness", "stubborness"];
const CANDIDATE: [&str; 2] = ["candidate", "candidatename"];
const OPINION: [&str; 5] = ["opinion", "value", "rating", "score", "support"];

/// Node attributes that drawing programs add.
const DRAWING: [&str; 13] = ["id", "label", "name", "x", "y", "z", "r", "g", "b", "size", "width", "height", "shape"];

/// A column with more labels than this is no way to group users, and is not kept.
const MAX_LABELS: usize = 1 << 16;

/// Columns past this many are kept only if asked for.
const MAX_ATTRIBUTES: usize = 64;

/// A table whose rows have been matched to users.
pub(crate) struct Matched<'a> {
    pub table: &'a UserTable,
    /// The user of each row.
    pub rows: &'a [u32],
    pub id_column: Option<usize>,
    pub users: &'a Users,
    pub options: &'a ReadOptions,
}

impl Matched<'_> {
    fn other_columns(&self) -> impl Iterator<Item = usize> {
        (0..self.table.names.len()).filter(|&column| Some(column) != self.id_column)
    }

    fn named(&self, keys: &[&str]) -> Option<usize> {
        self.other_columns().find(|&column| is_any(&self.table.names[column], keys))
    }

    fn is_grouping(&self, name: &str) -> bool {
        self.options.group_by.as_ref().is_some_and(|wanted| wanted.to_lowercase() == name.to_lowercase())
    }

    fn note(&self, notes: &mut Vec<String>, note: String) {
        notes.push(format!("{}: {note}", self.table.file));
    }

    /// The stances, and the columns that they came from.
    pub fn stances(&self, notes: &mut Vec<String>) -> Result<(Vec<Stance>, Vec<usize>), Error> {
        let mut used = Vec::new();
        let long = self.named(&CANDIDATE).zip(self.named(&OPINION));
        let mut stances = match (&self.options.label, long) {
            (Some(label), _) => self.by_label(find_column(&self.table.file, label, &self.table.names)?, notes)?,
            (None, Some((candidate, opinion))) => {
                used.extend([candidate, opinion].into_iter().chain(self.named(&STUBBORNNESS)));
                self.long(candidate, opinion)?
            }
            (None, None) => self.wide(&mut used, notes)?,
        };
        if long.is_none() || self.options.label.is_some() {
            self.add_stubbornness(&mut stances, &mut used)?;
        }
        let default = self.options.missing_opinion.unwrap_or(0.0);
        let mut silent = vec![false; self.users.len()];
        let mut gaps = 0;
        for stance in &mut stances {
            for (opinion, silent) in stance.opinions.iter_mut().zip(&mut silent).filter(|entry| entry.0.is_nan()) {
                (*opinion, *silent, gaps) = (default, true, gaps + 1);
            }
        }
        if gaps > 0 {
            let silent: Vec<_> = (0..).zip(&silent).filter(|entry| *entry.1).map(|entry| entry.0).collect();
            let example = some_of(silent.iter().take(3).map(|&user| self.users.id(user)));
            self.note(
                notes,
                format!(
                    "{} missing, for {} (such as {example}), set to {default} (--missing-opinion)",
                    count(gaps, "opinion"),
                    count(silent.len(), "user")
                ),
            );
        }
        let mut unfirm = 0;
        for values in stances.iter_mut().filter_map(|stance| stance.stubbornness.as_mut()) {
            if values.iter().any(|value| value.is_nan()) {
                unfirm = unfirm.max(values.iter().filter(|value| value.is_nan()).count());
                Arc::make_mut(values)
                    .iter_mut()
                    .filter(|value| value.is_nan())
                    .for_each(|value| *value = DEFAULT_STUBBORNNESS);
            }
        }
        if unfirm > 0 {
            self.note(notes, format!("{} without stubbornness got {DEFAULT_STUBBORNNESS}", count(unfirm, "user")));
        }
        Ok((stances, used))
    }

    /// The value of a cell in [0, 1], or NaN if it is missing.
    fn unit(&self, row: usize, column: usize, what: &str) -> Result<f64, Error> {
        let (cells, range) = (&self.table.columns[column], self.options.opinion_range.filter(|_| what == "opinion"));
        let (low, high) = range.unwrap_or((0.0, 1.0));
        let problem = match cells.number(row, self.table.style) {
            Err(Fault::Missing) => return Ok(f64::NAN),
            Ok(value) if (0.0..=1.0).contains(&((value - low) / (high - low))) => {
                return Ok(((value - low) / (high - low)).abs());
            }
            Ok(_) => format!("the {what} {} is not between {low} and {high}", cells.text(row)),
            Err(fault) => fault.describe(what, &cells.text(row)),
        };
        let hint = if what == "opinion" {
            ", give the scale with --opinion-range, or name the columns to use with --candidates or --label"
        } else {
            ""
        };
        Err(self.table.error(
            row,
            column,
            format!("{problem}, for user {}; correct it{hint}", quoted(&self.users.id(self.rows[row]))),
        ))
    }

    /// Stores a value unless it is missing. A second one must agree with the first.
    fn store(&self, values: &mut [f64], (row, column): (usize, usize), what: &str) -> Result<(), Error> {
        let (value, slot) = (self.unit(row, column, what)?, &mut values[self.rows[row] as usize]);
        if !value.is_nan() && !slot.is_nan() && *slot != value {
            return Err(self.repeated(row, column, what));
        }
        *slot = if value.is_nan() { *slot } else { value };
        Ok(())
    }

    fn repeated(&self, row: usize, column: usize, what: &str) -> Error {
        let user = quoted(&self.users.id(self.rows[row]));
        self.table.error(row, column, format!("user {user} has a different {what} in an earlier row; keep one row"))
    }

    fn values(&self, column: usize, what: &str) -> Result<Vec<f64>, Error> {
        let mut values = vec![f64::NAN; self.users.len()];
        (0..self.rows.len()).try_for_each(|row| self.store(&mut values, (row, column), what)).map(|()| values)
    }

    /// The positions of the candidates asked for, or of all.
    fn chosen(&self, names: &[impl AsRef<str>]) -> Result<Vec<usize>, Error> {
        if self.options.candidates.is_empty() && names.len() > MAX_CANDIDATES {
            let message = format!(
                "{} candidates are more than the limit of {MAX_CANDIDATES}; pick some with --candidates",
                names.len()
            );
            return Err(Error::new(&self.table.file, message));
        }
        choose(names, self.options).map_err(|error| Error::new(&self.table.file, error))
    }

    fn wide(&self, used: &mut Vec<usize>, notes: &mut Vec<String>) -> Result<Vec<Stance>, Error> {
        let names = &self.table.names;
        let is_special = |name: &str| {
            self.is_grouping(name)
                || is_any(name, &STUBBORNNESS)
                || ["stubbornness", "group"].iter().any(|prefix| after_prefix(name, prefix).is_some())
        };
        let marked = self.other_columns().any(|column| after_prefix(&names[column], "opinion").is_some());
        let is_candidate = |&column: &usize| match () {
            () if marked && self.table.incidental => after_prefix(&names[column], "opinion").is_some(),
            () if after_prefix(&names[column], "opinion").is_some() => true,
            () => {
                !is_special(&names[column]) && (!self.options.candidates.is_empty() || self.looks_like_opinions(column))
            }
        };
        let columns: Vec<usize> = self.other_columns().filter(is_candidate).collect();
        let title = |&column: &usize| after_prefix(&names[column], "opinion").unwrap_or(&names[column]);
        let titles: Vec<&str> = columns.iter().map(title).collect();
        let mut stances = Vec::new();
        for position in self.chosen(&titles)? {
            let (column, name) = (columns[position], titles[position]);
            if name.is_empty() || titles.iter().filter(|&&other| other == name).count() > 1 {
                return Err(self.table.error(
                    usize::MAX,
                    column,
                    "each candidate's column needs a name of its own; rename it",
                ));
            }
            used.push(column);
            stances.push(Stance {
                name: name.to_owned(),
                opinions: self.values(column, "opinion")?,
                stubbornness: None,
            });
        }
        let unused = self
            .other_columns()
            .filter(|column| !used.contains(column) && !is_special(&names[*column]) && !is_index(&names[*column]));
        let unused: Vec<&String> = unused.map(|column| &names[column]).collect();
        if !stances.is_empty() && (self.table.incidental || !unused.is_empty()) && self.options.candidates.is_empty() {
            let rest = if unused.is_empty() { String::new() } else { format!(", and not {}", some_of(unused)) };
            self.note(
                notes,
                format!(
                    "the candidates are {}{rest}; --candidates picks others",
                    some_of(stances.iter().map(|stance| &stance.name))
                ),
            );
        }
        if !stances.is_empty() && !self.table.has_header {
            self.note(notes, "there is no header, so the candidates are named by their column numbers".into());
        }
        Ok(stances)
    }

    fn looks_like_opinions(&self, column: usize) -> bool {
        let (name, cells) = (&self.table.names[column], &self.table.columns[column]);
        let filled = (0..self.rows.len())
            .map(|row| cells.number(row, self.table.style))
            .filter(|cell| *cell != Err(Fault::Missing));
        let sample: Vec<Result<f64, Fault>> = filled.take(2000).collect();
        let numbers = sample.iter().filter(|cell| **cell != Err(Fault::Text)).count();
        let is_row_number = is_index(name) && sample.iter().all(|cell| cell.is_ok_and(|value| value.fract() == 0.0));
        if numbers == 0 || 2 * numbers < sample.len() || is_row_number {
            return false;
        }
        let (low, high) = self.options.opinion_range.unwrap_or((0.0, 1.0));
        let within =
            sample.iter().flatten().filter(|&&value| (0.0..=1.0).contains(&((value - low) / (high - low)))).count();
        let whole = sample.iter().flatten().all(|value| value.fract() == 0.0);
        !self.table.incidental
            || (!is_any(name, &DRAWING) && (within == sample.len() || (!whole && 4 * within >= 3 * sample.len())))
    }

    fn long(&self, candidate: usize, opinion: usize) -> Result<Vec<Stance>, Error> {
        let (names, codes) = self.labels(candidate)?;
        if let Some(row) = codes.iter().position(Option::is_none) {
            return Err(self.table.error(row, candidate, "the candidate is missing; fill it in or remove the row"));
        }
        let (chosen, firmness) = (self.chosen(&names)?, self.named(&STUBBORNNESS));
        let mut slots = vec![None; names.len()];
        chosen.iter().enumerate().for_each(|(slot, &position)| slots[position] = Some(slot));
        let blank = |wanted: bool| vec![vec![f64::NAN; if wanted { self.users.len() } else { 0 }]; chosen.len()];
        let (mut opinions, mut stubbornness) = (blank(true), blank(firmness.is_some()));
        for (row, slot) in codes.iter().enumerate().filter_map(|(row, code)| Some((row, slots[(*code)?]?))) {
            self.store(&mut opinions[slot], (row, opinion), "opinion")?;
            firmness.map_or(Ok(()), |column| self.store(&mut stubbornness[slot], (row, column), "stubbornness"))?;
        }
        let stance = |((&position, opinions), stubbornness): ((&usize, _), _)| Stance {
            name: names[position].clone(),
            opinions,
            stubbornness: firmness.map(|_| Arc::new(stubbornness)),
        };
        Ok(chosen.iter().zip(opinions).zip(stubbornness).map(stance).collect())
    }

    /// The distinct values of a column in sorted order, and each row's position among them.
    fn labels(&self, column: usize) -> Result<(Vec<String>, Vec<Option<usize>>), Error> {
        let mut seen = Users::default();
        let code = |row: usize| {
            let cell = self.table.columns[column].text(row);
            (!is_missing(&cell))
                .then(|| seen.intern(&cell))
                .transpose()
                .map_err(|error| self.table.error(row, column, error))
        };
        let codes: Vec<Option<u32>> = (0..self.rows.len()).map(code).collect::<Result<_, _>>()?;
        let mut names: Vec<String> = seen.ids().map(String::from).collect();
        names.sort_unstable();
        let sorted: Vec<usize> = seen.ids().map(|name| names.partition_point(|other| **other < *name)).collect();
        Ok((names, codes.into_iter().map(|code| code.map(|code| sorted[code as usize])).collect()))
    }

    fn by_label(&self, column: usize, notes: &mut Vec<String>) -> Result<Vec<Stance>, Error> {
        let (names, codes) = self.labels(column)?;
        let chosen = self.chosen(&names)?;
        let mut labels = vec![None; self.users.len()];
        for (row, code) in codes.into_iter().enumerate().filter(|entry| entry.1.is_some()) {
            if std::mem::replace(&mut labels[self.rows[row] as usize], code)
                .is_some_and(|earlier| Some(earlier) != code)
            {
                return Err(self.repeated(row, column, "label"));
            }
        }
        let (own, other) = self.options.label_opinions.unwrap_or((0.7, 0.3));
        self.note(
            notes,
            format!(
                "opinions are {own} of a user's own {} and {other} of the others (--label-opinions)",
                quoted(&self.table.names[column])
            ),
        );
        if let Some(alike) = Users::from_ids(&names).ok().as_ref().and_then(look_alikes) {
            self.note(notes, alike + " candidates");
        }
        let stance = |position: usize| {
            let opinions =
                labels.iter().map(|label| label.map_or(f64::NAN, |label| if label == position { own } else { other }));
            Stance { name: names[position].clone(), opinions: opinions.collect(), stubbornness: None }
        };
        Ok(chosen.into_iter().map(stance).collect())
    }

    fn add_stubbornness(&self, stances: &mut [Stance], used: &mut Vec<usize>) -> Result<(), Error> {
        let names: Vec<String> = stances.iter().map(|stance| stance.name.clone()).collect();
        let common = self.named(&STUBBORNNESS).filter(|_| !stances.is_empty());
        let shared = common.map(|column| self.values(column, "stubbornness").map(Arc::new)).transpose()?;
        stances.iter_mut().for_each(|stance| stance.stubbornness = shared.clone());
        used.extend(common);
        for column in self.other_columns().filter(|_| !names.is_empty()) {
            let Some(candidate) = after_prefix(&self.table.names[column], "stubbornness") else { continue };
            used.push(column);
            match find_name("candidate", candidate, &names) {
                Ok(position) => {
                    let mut own = self.values(column, "stubbornness")?;
                    own.iter_mut()
                        .zip(shared.iter().flat_map(|shared| shared.iter()))
                        .filter(|pair| pair.0.is_nan())
                        .for_each(|(own, shared)| *own = *shared);
                    stances[position].stubbornness = Some(Arc::new(own));
                }
                Err(error) if self.options.candidates.is_empty() => {
                    return Err(self.table.error(usize::MAX, column, error));
                }
                Err(_) => {}
            }
        }
        Ok(())
    }

    /// The columns other than `used` that can group users.
    pub fn attributes(&self, used: &[usize]) -> Vec<Attribute> {
        let attribute = |column: usize| {
            let (mut labels, mut codes) = (Users::from_ids([""]).ok()?, vec![0; self.users.len()]);
            for (row, &user) in self.rows.iter().enumerate() {
                let code = labels
                    .intern(&self.table.columns[column].text(row))
                    .ok()
                    .filter(|&code| code as usize <= MAX_LABELS)?;
                codes[user as usize] = if code > 0 { code } else { codes[user as usize] };
            }
            let name = &self.table.names[column];
            let name = after_prefix(name, "group").unwrap_or(name);
            (labels.len() > 1).then(|| Attribute::new(name, codes.iter().map(|&code| labels.id(code))).ok()).flatten()
        };
        self.other_columns()
            .filter(|column| !used.contains(column) && !is_index(&self.table.names[*column]))
            .enumerate()
            .filter(|&(position, column)| position < MAX_ATTRIBUTES || self.is_grouping(&self.table.names[column]))
            .map(|entry| entry.1)
            .filter_map(attribute)
            .collect()
    }
}

/// The positions among `names` of the candidates that the options ask for, or of all.
pub(crate) fn choose(names: &[impl AsRef<str>], options: &ReadOptions) -> Result<Vec<usize>, Error> {
    if options.candidates.is_empty() {
        return Ok((0..names.len()).collect());
    }
    let chosen: Vec<usize> =
        options.candidates.iter().map(|wanted| find_name("candidate", wanted, names)).collect::<Result<_, _>>()?;
    match (1..chosen.len()).find(|&position| chosen[..position].contains(&chosen[position])) {
        Some(position) => {
            Err(Error::new("", format!("--candidates names {} twice", quoted(&options.candidates[position]))))
        }
        None => Ok(chosen),
    }
}
