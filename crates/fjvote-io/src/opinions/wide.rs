//! A table with a column for each candidate.

use super::candidates::{Kind, check_alike, looks_like_opinions, stubbornness_toward};
use super::matched::{Matched, Quantity, Reading};
use crate::cell::columns::{after_prefix, is_any};
use crate::cell::headings::STUBBORNNESS;
use crate::error::{Error, some_of};
use crate::network::Stance;

pub(super) fn read(matched: &Matched) -> Result<Reading, Error> {
    let Matched { table, options, .. } = matched;
    let names = &table.names;
    let marked = |column: usize| after_prefix(&names[column], "opinion");
    let is_special = |column: usize| {
        let name = &names[column];
        let is_stubbornness = is_any(name, STUBBORNNESS) || stubbornness_toward(name).is_some();
        is_stubbornness || after_prefix(name, "group").is_some() || matched.is_grouping(name)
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
    if is_guessed {
        let kind = |column: usize| if marked(column).is_some() { None } else { Kind::of_column(matched, column) };
        let kinds: Vec<_> = titles.iter().zip(&columns).map(|(&title, &column)| (title, kind(column))).collect();
        match check_alike(&table.file, &kinds) {
            // The network may be wanted without these opinions.
            Err(doubt) if table.incidental => return Ok(Reading { doubt: Some(doubt), ..reading }),
            outcome => outcome?,
        }
    }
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
