//! A table with a column for each candidate.

use super::matched::{Matched, Quantity, Reading, SAMPLE, STUBBORNNESS};
use super::scale::Scale;
use crate::cell::headings::{after_prefix, is_any, key};
use crate::cell::number::{Fault, is_error_value};
use crate::error::{Error, some_of};
use crate::network::Stance;
use crate::options::ReadOptions;
use crate::people::id_column::Prior;
use crate::people::table::UserTable;

/// Node attributes that drawing programs add.
const DRAWING: [&str; 13] = ["id", "label", "name", "x", "y", "z", "r", "g", "b", "size", "width", "height", "shape"];

pub(super) fn read(matched: &Matched) -> Result<Reading, Error> {
    let Matched { table, options, .. } = matched;
    let names = &table.names;
    let marked = |column: usize| after_prefix(&names[column], "opinion");
    let is_special = |column: usize| {
        let name = &names[column];
        let has_prefix = ["stubbornness", "group"].iter().any(|prefix| after_prefix(name, prefix).is_some());
        has_prefix || matched.is_grouping(name) || is_any(name, &STUBBORNNESS)
    };
    // Among node attributes, marking some as opinions says that the others are none.
    let is_all_marked = table.incidental && matched.other_columns().any(|column| marked(column).is_some());
    let is_guessed = options.candidates.is_empty();
    let is_candidate = |&column: &usize| {
        marked(column).is_some()
            || (!is_all_marked && !is_special(column) && (!is_guessed || looks_like_opinions(matched, column)))
    };
    let columns: Vec<usize> = matched.other_columns().filter(is_candidate).collect();
    let titles: Vec<&str> = columns.iter().map(|&column| marked(column).unwrap_or(&names[column])).collect();
    let mut reading = Reading::default();
    for position in matched.chosen(&titles)? {
        let (column, name) = (columns[position], titles[position]);
        if name.is_empty() || titles.iter().filter(|&&other| other == name).count() > 1 {
            return Err(table.column_error(column, "each candidate's column needs a name of its own; rename it"));
        }
        reading.used.push(column);
        let opinions = matched.values(column, Quantity::Opinion)?;
        reading.stances.push(Stance { name: name.to_owned(), opinions, stubbornness: None });
    }
    if reading.stances.is_empty() {
        return Ok(reading);
    }
    let is_unused =
        |&column: &usize| !reading.used.contains(&column) && !is_special(column) && !matched.is_row_number(column);
    let unused = some_of(matched.other_columns().filter(is_unused).map(|column| &names[column]));
    if is_guessed && (!unused.is_empty() || reading.used.iter().any(|&column| marked(column).is_none())) {
        let candidates = some_of(reading.stances.iter().map(|stance| &stance.name));
        let rest = if unused.is_empty() { unused } else { format!(", and not {unused}") };
        let by_words = options.opinion_scale.is_empty() && !matched.worded_columns().is_empty();
        let mend = if by_words { ", and --opinion-scale reads answers in words" } else { "" };
        reading.notes.push(format!("the candidates are {candidates}{rest}; --candidates picks others{mend}"));
    }
    if !table.has_header {
        reading.notes.push("there is no header, so the candidates are named by their column numbers".into());
    }
    Ok(reading)
}

/// In a table of opinions, any column that is mostly on the scale. Node attributes must also keep to its range.
pub(crate) fn looks_like_opinions(matched: &Matched, column: usize) -> bool {
    let table = matched.table;
    let name = &table.names[column];
    if table.side_columns.contains(name) || matched.is_row_number(column) {
        return false;
    }
    let read = |row: usize| match matched.scale.opinion(table, row, column) {
        // A formula that failed was meant to give an answer, and must not go unnoticed.
        Err(Fault::Text) if is_error_value(&table.columns[column].text(row)) => Err(Fault::Ambiguous),
        opinion => opinion,
    };
    let sample: Vec<_> = (0..table.rows()).map(read).filter(|cell| *cell != Err(Fault::Missing)).take(SAMPLE).collect();
    let answers = sample.iter().filter(|cell| **cell != Err(Fault::Text)).count();
    // One word of the scale shows a column of answers, whose other words the user may have left out.
    let is_by_words = !matched.scale.words.is_empty() && !table.incidental;
    if answers == 0 || (2 * answers < sample.len() && !is_by_words) {
        return false;
    }
    let within = sample.iter().flatten().filter(|opinion| (0.0..=1.0).contains(*opinion)).count();
    let has_fractions = || {
        let mut ratings = (0..table.rows().min(SAMPLE)).flat_map(|row| table.columns[column].number(row, table.style));
        ratings.any(|rating| rating.fract() != 0.0)
    };
    // Fractions of which up to a quarter are out of range are opinions with a mistake, which should be reported.
    let keeps_to_range = within == sample.len() || (4 * within >= 3 * sample.len() && has_fractions());
    !table.incidental || (!is_any(name, &DRAWING) && keeps_to_range)
}

/// How likely a column is to hold what a table of opinions is about, and so no ids.
pub(crate) fn prior(table: &UserTable, column: usize, scale: &Scale, options: &ReadOptions) -> Prior {
    let name = &table.names[column];
    let mut named = options.candidates.iter().chain(&options.label).chain(&options.group_by).chain(&options.districts);
    let is_marked = ["opinion", "stubbornness", "group"].iter().any(|prefix| after_prefix(name, prefix).is_some());
    if is_marked || is_any(name, &STUBBORNNESS) || named.any(|wanted| key(wanted) == key(name)) {
        return Prior::Values;
    }
    let is_answer = |row: usize| match scale.opinion(table, row, column) {
        Ok(opinion) => (0.0..=1.0).contains(&opinion),
        Err(fault) => fault == Fault::Missing,
    };
    let is_guessed = options.candidates.is_empty() && options.label.is_none();
    if !is_guessed || !(0..table.rows().min(SAMPLE)).all(is_answer) {
        Prior::Unknown
    } else if options.opinion_range.is_some() && table.has_header {
        // Ids are from 0 to 1 only where there are two users, but they can lie within a wider scale.
        Prior::MaybeValues
    } else {
        Prior::Values
    }
}
