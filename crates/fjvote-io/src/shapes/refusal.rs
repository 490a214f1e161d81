//! What to say of a table that no rule decides: its columns, and the flags for each way to read it.

use std::cmp::Reverse;

use super::outline::Outline;
use super::position::in_direction;
use super::sample::{IdSet, MOSTLY, share_among};
use super::slots::{self, Series};
use crate::cell::columns::{pasteable, starred};
use crate::cell::id::counts_up;
use crate::cell::number::Style;
use crate::error::{Error, count, some_of};

/// The ends of an edge are looked for among this many columns, and so many pairs and series are offered.
const COLUMNS_TRIED: usize = 16;
const MOST_OFFERED: usize = 3;

pub(super) fn refusal(outline: &Outline) -> Error {
    let first_row = some_of(outline.all.get(outline.header.titles).into_iter().flat_map(|row| row.cells()));
    if outline.content.len() < 2 {
        let problem = format!("an edge list needs two columns of users, but the first row has {first_row}");
        return outline.error(problem + "; see --delimiter and --format");
    }
    let columns = match outline.has_header() {
        true => format!("which of the columns {} hold the users", some_of(&outline.names)),
        false => format!("what the {} without headings hold, from {first_row}", count(outline.names.len(), "column")),
    };
    let of_series =
        slots::series(outline).into_iter().take(MOST_OFFERED).filter_map(|series| as_series(outline, &series));
    let mut readings: Vec<String> = of_series.collect();
    let has_series = !readings.is_empty();
    readings.push(as_edges(outline));
    if !has_series && outline.content.len() > 2 {
        readings.push("If each row has a user and those whom it points to, say --format adjlist".into());
    }
    if !outline.has_header() && counts_up(outline.rows().column(0)) {
        readings.insert(0, "The first column could be row numbers".into());
    }
    let (rows, second) = (outline.rows(), outline.content[1]);
    let heads_a_column = rows.values(outline.content[0]).any(|id| outline.names.iter().any(|name| name == id));
    if !has_series && (heads_a_column || rows.values_from(second).all(Style::is_number)) {
        let which = if outline.has_header() { "a matrix" } else { "a matrix without ids" };
        readings.push(format!("If it is {which}, say --format matrix"));
        readings.extend(outline.has_header().then(|| "If it holds opinions, give it with --opinions".into()));
    }
    if (2..=3).contains(&rows.len()) && rows.widest() > rows.len() {
        readings.push("If the sources and the targets are in two rows, transpose it".into());
    }
    outline.error(format!("it is not clear {columns}. {}", readings.join(". ")))
}

/// As slots, or as a roster if what the headings differ in is the users.
fn as_series(outline: &Outline, Series { pattern, columns }: &Series) -> Option<String> {
    let is_other = |column: &usize| !columns.contains(column);
    let source = slots::respondent(outline, columns).or_else(|| slots::respondent_of_roster(outline, pattern, columns));
    let source = source.or(outline.content.iter().copied().find(is_other))?;
    let flags = format!("--source-column {} --target-column {}", outline.flag_value(source), pasteable(pattern));
    let options = columns.iter().filter_map(|&column| starred(pattern, &outline.names[column]));
    let are_users = share_among(options, &outline.body.ids([source])) >= MOSTLY;
    Some(match are_users && (outline.body.is_text(source) || !slots::has_no_repeats(outline, columns)) {
        true => format!("If there is a column for each user, say --format matrix {flags}"),
        false => format!(
            "If each of {} names a user, say {flags}",
            some_of(columns.iter().map(|&column| &outline.names[column]))
        ),
    })
}

/// The pairs of columns that have the largest percentage of their values in common, and without a header the first two.
fn as_edges(outline: &Outline) -> String {
    let tried = &outline.content[..outline.content.len().min(COLUMNS_TRIED)];
    let ids: Vec<_> = tried.iter().map(|&column| outline.body.ids([column])).collect();
    let in_common =
        |one: &IdSet, other: &IdSet| (100 * one.intersection(other).count()).div_ceil(one.union(other).count().max(1));
    let pairs = (0..tried.len()).flat_map(|first| (first + 1..tried.len()).map(move |second| [first, second]));
    let mut pairs: Vec<(usize, [usize; 2])> =
        pairs.map(|[a, b]| (in_common(&ids[a], &ids[b]), [tried[a], tried[b]])).collect();
    pairs.sort_by_key(|&(shared, _)| Reverse(shared));
    let flags = |ends: [usize; 2]| {
        let [source, target] = in_direction(outline, ends).map(|column| outline.flag_value(column));
        format!("--source-column {source} --target-column {target}")
    };
    let likeliest =
        pairs.iter().enumerate().take(MOST_OFFERED).take_while(|&(rank, &(shared, _))| rank == 0 || shared > 0);
    let mut offered: Vec<String> = likeliest.map(|(_, &(_, ends))| flags(ends)).collect();
    let first_two = flags([tried[0], tried[1]]);
    offered.extend((!outline.has_header() && !offered.contains(&first_two)).then_some(first_two));
    format!("If each row is an edge, say {}", offered.join(" or "))
}
