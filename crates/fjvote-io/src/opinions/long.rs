//! A table with a row for each user and candidate, as pandas' `melt` and R's `pivot_longer` make.

use std::sync::Arc;

use foldhash::HashSet;

use super::candidates::{Kind, check_alike, is_no_candidate, looks_like_opinions, stubbornness_toward};
use super::matched::{Labels, Matched, Quantity, Reading, SAMPLE};
use crate::cell::columns::{after_prefix, is_any, is_setting};
use crate::cell::headings::{CANDIDATE, MELTED, OPINION, STUBBORNNESS, TIMES};
use crate::cell::names::find_name;
use crate::cell::number::Fault;
use crate::error::{Error, quoted, some_of};
use crate::network::Stance;

/// The columns of a long table.
pub(super) struct Long {
    candidate: usize,
    opinion: usize,
    /// The header says `candidate`. Otherwise the columns are a guess, and candidates keep the order of the wide table.
    is_stated: bool,
}

/// What the rows with one name in the candidate's column hold.
#[derive(Clone, Copy)]
enum Rows {
    /// For the stance at this position.
    Opinions(usize),
    OwnStubbornness(usize),
    CommonStubbornness,
    Unused,
}

impl Long {
    pub fn find(matched: &Matched) -> Option<Self> {
        if let Some((candidate, opinion)) = matched.named(CANDIDATE).zip(matched.named(OPINION)) {
            return Some(Self { candidate, opinion, is_stated: true });
        }
        let table = matched.table;
        let users: HashSet<u32> = matched.rows.iter().copied().collect();
        let is_melted = matched.named(&["variable"]).and(matched.named(&["value"])).is_some();
        if table.incidental || (users.len() == matched.rows.len() && !is_melted) {
            return None;
        }
        // With the user, the candidate tells every row from every other. A name repeats for many users.
        let is_key = |&column: &usize| {
            let names: HashSet<_> = table.cells(column).collect();
            let mut pairs = HashSet::default();
            let is_text = || {
                (0..table.rows().min(SAMPLE)).all(|row| matched.scale.opinion(table, row, column) == Err(Fault::Text))
            };
            let name = &table.names[column];
            (is_any(name, MELTED)
                || is_any(name, CANDIDATE)
                || (is_text() && !is_any(name, TIMES) && !is_setting(name) && 2 * names.len() <= table.rows()))
                && matched.rows.iter().zip(table.cells(column)).all(|pair| pairs.insert(pair))
        };
        let keys: Vec<usize> = matched.other_columns().filter(is_key).collect();
        let named_key = keys
            .iter()
            .find(|&&column| is_any(&table.names[column], MELTED) || is_any(&table.names[column], CANDIDATE));
        let candidate = *named_key.or(keys.first().filter(|_| keys.len() == 1))?;
        let is_value = |&column: &usize| column != candidate && looks_like_opinions(matched, column);
        let values: Vec<usize> = matched.other_columns().filter(is_value).collect();
        let opinion = matched.named(OPINION).or(values.first().copied().filter(|_| values.len() == 1))?;
        Some(Self { candidate, opinion, is_stated: false })
    }

    pub fn read(&self, matched: &Matched) -> Result<Reading, Error> {
        let table = matched.table;
        let mut labels = matched.labels(self.candidate)?;
        if let Some(row) = labels.codes.iter().position(Option::is_none) {
            return Err(table.error(row, self.candidate, "the candidate is missing; fill it in or remove the row"));
        }
        if self.is_stated {
            labels = labels.sorted(|_| true);
        }
        let (names, kinds) = self.kinds_of_rows(&labels, matched)?;
        let stubbornness_column = matched.named(STUBBORNNESS);
        let blank = vec![f64::NAN; matched.users.len()];
        let has_stubbornness = stubbornness_column.is_some()
            || kinds.iter().any(|kind| matches!(kind, Rows::OwnStubbornness(_) | Rows::CommonStubbornness));
        let mut opinions = vec![blank.clone(); names.len()];
        let mut own = vec![if has_stubbornness { blank.clone() } else { Vec::new() }; names.len()];
        let mut common = blank;
        for (row, &code) in labels.codes.iter().flatten().enumerate() {
            match kinds[code] {
                Rows::Opinions(stance) => {
                    matched.store(&mut opinions[stance], row, self.opinion, Quantity::Opinion)?;
                    if let Some(column) = stubbornness_column {
                        matched.store(&mut own[stance], row, column, Quantity::Stubbornness)?;
                    }
                }
                Rows::OwnStubbornness(stance) => {
                    matched.store(&mut own[stance], row, self.opinion, Quantity::Stubbornness)?
                }
                Rows::CommonStubbornness => matched.store(&mut common, row, self.opinion, Quantity::Stubbornness)?,
                Rows::Unused => {}
            }
        }
        let mut reading = Reading {
            used: [self.candidate, self.opinion].into_iter().chain(stubbornness_column).collect(),
            ..Reading::default()
        };
        if !self.is_stated && matched.options.candidates.is_empty() {
            let kind = |name, opinions: &[f64]| {
                Kind::of(name, opinions.iter().copied().filter(|value| !value.is_nan()), &matched.scale)
            };
            let kinds: Vec<_> =
                names.iter().zip(&opinions).map(|(name, opinions)| (&name[..], kind(name, opinions))).collect();
            check_alike(&table.file, &kinds)?;
            let [candidate, opinion] = [self.candidate, self.opinion].map(|column| quoted(&table.names[column]));
            let all = some_of(&names);
            reading.notes.push(format!(
                "read as a long table, with the candidates {all} in {candidate} and opinions in {opinion}"
            ));
        }
        for ((name, opinions), mut own) in names.into_iter().zip(opinions).zip(own) {
            own.iter_mut().zip(&common).filter(|(own, _)| own.is_nan()).for_each(|(own, common)| *own = *common);
            reading.stances.push(Stance { name, opinions, stubbornness: has_stubbornness.then(|| Arc::new(own)) });
        }
        Ok(reading)
    }

    /// The chosen candidates, and what the rows with each label hold. Melting a wide table makes rows of its stubbornness too.
    fn kinds_of_rows(&self, labels: &Labels, matched: &Matched) -> Result<(Vec<String>, Vec<Rows>), Error> {
        let is_other = |name: &str| {
            let is_left_out = !self.is_stated && matched.options.candidates.is_empty() && is_no_candidate(name);
            is_left_out
                || is_any(name, STUBBORNNESS)
                || stubbornness_toward(name).or(after_prefix(name, "group")).is_some()
        };
        let codes: Vec<usize> = (0..labels.names.len()).filter(|&code| !is_other(&labels.names[code])).collect();
        let title = |&code: &usize| after_prefix(&labels.names[code], "opinion").unwrap_or(&labels.names[code]);
        let titles: Vec<&str> = codes.iter().map(title).collect();
        let mut kinds = vec![Rows::Unused; labels.names.len()];
        let mut names = Vec::new();
        for position in matched.chosen(&titles)? {
            kinds[codes[position]] = Rows::Opinions(names.len());
            names.push(titles[position].to_owned());
        }
        for (kind, label) in kinds.iter_mut().zip(&labels.names) {
            match stubbornness_toward(label).map(|candidate| find_name("candidate", candidate, &names)) {
                Some(Ok(stance)) => *kind = Rows::OwnStubbornness(stance),
                Some(Err(error)) if matched.options.candidates.is_empty() => {
                    return Err(matched.table.column_error(self.candidate, error));
                }
                None if is_any(label, STUBBORNNESS) => *kind = Rows::CommonStubbornness,
                Some(Err(_)) | None => {}
            }
        }
        Ok((names, kinds))
    }
}
