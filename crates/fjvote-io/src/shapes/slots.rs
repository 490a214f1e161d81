//! Nominations: a respondent, and a slot for each user whom it names, as in `id,friend1,friend2`.

use super::outline::Outline;
use super::sample::{IdSet, MOSTLY, NEARLY_ALL, all_differ, share, share_among};
use crate::cell::codes::{is_code, looks_like_code};
use crate::cell::columns::{is_id_name, is_slot, is_unnamed, key, starred};
use crate::cell::id::{folded, is_whole};
use crate::cell::number::{Style, is_missing};
use crate::table::Row;

/// Wider tables are not searched.
const MOST_COLUMNS: usize = 2048;

/// Columns whose headings differ in one place: a number, or the option of a survey's grid.
pub(super) struct Series {
    /// The heading with a `*` in that place.
    pub pattern: String,
    pub columns: Vec<usize>,
}

/// Every series of two or more columns.
pub(super) fn series(outline: &Outline) -> Vec<Series> {
    // `friend` goes with `friend2` and `friend.1`, but is the question of `friend/ann`.
    let common = |pattern: &str| (key(pattern), pattern.ends_with("/*"));
    let mut all: Vec<Series> = Vec::new();
    for &column in outline.content.iter().take(MOST_COLUMNS).filter(|&&column| !is_unnamed(&outline.names[column])) {
        let pattern = pattern(&outline.names[column]);
        match all.iter_mut().find(|series| common(&series.pattern) == common(&pattern)) {
            Some(series) => series.columns.push(column),
            None => all.push(Series { pattern, columns: vec![column] }),
        }
    }
    all.retain(|series| series.columns.len() > 1);
    all
}

/// Google Forms puts the option in brackets, and Kobo after a slash. A first slot may have no number.
fn pattern(name: &str) -> String {
    if let Some((question, _)) = name.rsplit_once('[').filter(|_| name.ends_with(']')) {
        return format!("{question}[*]");
    }
    let is_digit = |c: char| c.is_ascii_digit();
    match (name.rfind(is_digit), name.rsplit_once('/')) {
        (Some(last), _) => format!("{}*{}", name[..=last].trim_end_matches(is_digit), &name[last + 1..]),
        (None, Some((question, _))) => format!("{question}/*"),
        (None, None) => format!("{name}*"),
    }
}

/// The respondent's column and the slots, if just one series holds users. `source` is that column if a flag gives it.
pub(super) fn find(outline: &Outline, source: Option<usize>) -> Option<(usize, Vec<usize>)> {
    let as_slots = |Series { pattern, mut columns }: Series| {
        columns.retain(|&column| Some(column) != source);
        let source = source.or_else(|| respondent(outline, &columns))?;
        let is_headed = is_slot(&pattern);
        let is_word = outline.body.is_text(source);
        let is_like_id =
            |cell: &str| if is_word { !Style::is_number(cell) } else { is_whole(cell.trim_start_matches('-')) };
        let are_like_ids = share(named(outline, &columns), is_like_id) >= NEARLY_ALL;
        // Ranks and ratings are small numbers too, but there are few different ones.
        let is_varied = is_word || named(outline, &columns).map(folded).collect::<IdSet>().len() > columns.len();
        let are_users = is_varied && holds_respondents(outline, source, &columns);
        let fits = are_like_ids
            && has_no_repeats(outline, &columns)
            && (are_users || (is_headed && is_id_name(&outline.names[source])));
        fits.then_some((source, columns))
    };
    let mut found = series(outline).into_iter().filter_map(as_slots);
    found.next().filter(|_| found.next().is_none())
}

/// For a table that is known to be a list: the respondent and all the columns after it, if each holds respondents.
pub(super) fn all_others(outline: &Outline, source: Option<usize>) -> Option<(usize, Vec<usize>)> {
    let source = source.or(outline.content.first().copied())?;
    let others: Vec<usize> = outline.content.iter().copied().filter(|&column| column > source).collect();
    let hold_users = others.iter().all(|&column| holds_respondents(outline, source, &[column]));
    let is_one_kind = series(outline).is_empty();
    (others.len() == 1 || (hold_users && is_one_kind && !others.is_empty())).then_some((source, others))
}

/// The column of the users whose slots these are.
pub(super) fn respondent(outline: &Outline, slots: &[usize]) -> Option<usize> {
    column_of(outline, &named(outline, slots).map(folded).collect(), slots)
}

/// The same for a roster, in which the `*` of the headings stands for those who are named.
pub(super) fn respondent_of_roster(outline: &Outline, pattern: &str, roster: &[usize]) -> Option<usize> {
    let named = roster.iter().filter_map(|&column| starred(pattern, &outline.names[column]));
    column_of(outline, &named.map(folded).collect(), roster)
}

/// The one column beside the `slots` that has most of those who are `named`. Numbers can match by chance, so a column of
/// them must be headed as ids or come first.
fn column_of(outline: &Outline, named: &IdSet, slots: &[usize]) -> Option<usize> {
    let body = outline.body;
    let others: Vec<usize> = outline.content.iter().copied().filter(|column| !slots.contains(column)).collect();
    let is_headed = |column: usize| is_id_name(&outline.names[column]);
    let is_first = |column: usize| column == others[0] && !others.iter().any(|&other| is_headed(other));
    let possible =
        others.iter().copied().filter(|&column| is_headed(column) || is_first(column) || body.is_text(column));
    let rated: Vec<_> =
        possible.map(|column| ((body.ids([column]).intersection(named).count(), is_headed(column)), column)).collect();
    let &(most, best) = rated.iter().rev().max_by_key(|(rating, _)| *rating)?;
    let has_rival = rated.iter().any(|&(rating, other)| rating == most && body.column(other).ne(body.column(best)));
    (!has_rival).then_some(best)
}

/// Whether few rows name one user twice, as a row of ticks or ratings would.
pub(super) fn has_no_repeats(outline: &Outline, slots: &[usize]) -> bool {
    outline.body.len() == 0 || share(outline.body.rows(), |row| all_differ(in_row(outline, row, slots))) >= NEARLY_ALL
}

fn holds_respondents(outline: &Outline, source: usize, slots: &[usize]) -> bool {
    share_among(named(outline, slots), &outline.body.ids([source])) >= MOSTLY
}

/// The cells of these slots that name somebody.
fn named<'a>(outline: &Outline<'a>, slots: &[usize]) -> impl Iterator<Item = &'a str> {
    outline.body.rows().flat_map(move |row| in_row(outline, row, slots))
}

fn in_row<'a>(outline: &Outline<'a>, row: Row<'a>, slots: &[usize]) -> impl Iterator<Item = &'a str> {
    let names_somebody =
        |cell: &&str| !is_missing(cell) && !looks_like_code(cell) && !is_code(cell, Style::PLAIN, outline.options);
    slots.iter().map(move |&column| row.get(column)).filter(names_somebody)
}
