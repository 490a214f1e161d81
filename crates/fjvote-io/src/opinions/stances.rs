//! Choosing how to read a table.

use std::sync::Arc;

use super::candidates::stubbornness_toward;
use super::long::Long;
use super::matched::{Matched, Quantity, Reading};
use super::{labels, wide};
use crate::cell::columns::{find_column, key};
use crate::cell::headings::STUBBORNNESS;
use crate::cell::names::find_name;
use crate::error::{Error, some_of};

/// There are no stances only if the table is node attributes, none of which is an opinion.
pub(crate) fn stances(matched: &Matched) -> Result<Reading, Error> {
    let Matched { table, options, .. } = matched;
    let mut reading = match &options.label {
        Some(label) => {
            with_stubbornness(labels::read(matched, find_column(&table.file, label, &table.names)?)?, matched)?
        }
        None => match Long::find(matched) {
            Some(long) => long.read(matched)?,
            None => with_stubbornness(wide::read(matched)?, matched)?,
        },
    };
    if reading.stances.is_empty() && (!table.incidental || options.label.is_some() || !options.opinion_scale.is_empty())
    {
        return Err(no_opinions(matched));
    }
    reading.notes.iter_mut().for_each(|note| *note = format!("{}: {note}", table.file));
    Ok(reading)
}

fn no_opinions(matched: &Matched) -> Error {
    const BY_WORDS: &str = "list them from lowest to highest with --opinion-scale, as in Disagree,Neutral,Agree";
    let columns = some_of(matched.other_columns().map(|column| &matched.table.names[column]));
    let worded = some_of(matched.worded_columns());
    let message = if !matched.options.opinion_scale.is_empty() {
        format!("none of {columns} holds the answers of --opinion-scale; spell them as the table does")
    } else if !worded.is_empty() {
        format!("no column holds numbers, but there are answers in words in {worded}; {BY_WORDS}")
    } else {
        format!(
            "no column holds opinions from 0 to 1; if one of {columns} names each user's side, give it as --label, and if \
             they hold answers in words, {BY_WORDS}"
        )
    };
    Error::new(&matched.table.file, message)
}

/// From the columns `stubbornness` and `stubbornness:NAME`.
fn with_stubbornness(mut reading: Reading, matched: &Matched) -> Result<Reading, Error> {
    if reading.stances.is_empty() {
        return Ok(reading);
    }
    let names: Vec<String> = reading.stances.iter().map(|stance| stance.name.clone()).collect();
    let common = matched.named(STUBBORNNESS);
    let shared = common.map(|column| matched.values(column, Quantity::Stubbornness).map(Arc::new)).transpose()?;
    reading.stances.iter_mut().for_each(|stance| stance.stubbornness = shared.clone());
    reading.used.extend(common);
    for column in matched.other_columns() {
        let Some(candidate) = stubbornness_toward(&matched.table.names[column]) else { continue };
        reading.used.push(column);
        // As in `opinion_Yes` beside `stubbornness_Yes`.
        let is_alike = |name: &String| key(name).replacen("opinion", "", 1) == key(candidate);
        match find_name("candidate", candidate, &names).or_else(|error| names.iter().position(is_alike).ok_or(error)) {
            Ok(position) => {
                let mut own = matched.values(column, Quantity::Stubbornness)?;
                for (own, shared) in own.iter_mut().zip(shared.iter().flat_map(|shared| shared.iter())) {
                    if own.is_nan() {
                        *own = *shared;
                    }
                }
                reading.stances[position].stubbornness = Some(Arc::new(own));
            }
            Err(error) if matched.options.candidates.is_empty() => {
                return Err(matched.table.column_error(column, error));
            }
            Err(_) => {}
        }
    }
    Ok(reading)
}
