//! The columns of a long table that say when an answer was given.

use crate::cell::number::Style;
use crate::opinions::Matched;

/// Names for a column that numbers the waves, for one of whole dates, and for the parts of a date from the largest.
const COUNTERS: [&str; 8] = ["wave", "waveid", "wavenumber", "round", "period", "step", "survey", "t"];
const DATES: [&str; 3] = ["date", "surveydate", "timestamp"];
const CALENDAR: [&str; 5] = ["year", "quarter", "month", "week", "day"];

/// This may head numbers of waves, dates, or the clock beside a date.
const TIME: &str = "time";

pub(super) fn names() -> Vec<&'static str> {
    [&COUNTERS[..], &DATES, &CALENDAR, &[TIME]].concat()
}

/// The one column that names the waves, or the parts of a date from the largest. There are none in a wide table.
pub(super) fn find(matched: &Matched) -> Vec<usize> {
    let all: Vec<usize> = names().iter().filter_map(|name| matched.named(&[name])).collect();
    // Of several, one may be about the user, such as a year of birth.
    let of_waves: Vec<usize> =
        all.iter().copied().filter(|&column| all.len() == 1 || !is_about_users(matched, column)).collect();
    let usable = if of_waves.is_empty() { all } else { of_waves };
    let named = |name: &str| matched.named(&[name]).filter(|column| usable.contains(column));
    let counting_time = named(TIME).filter(|&column| Style::is_number(matched.table.cell(0, column)));
    if let Some(column) = COUNTERS.into_iter().chain(DATES).find_map(named).or(counting_time) {
        return vec![column];
    }
    let [year, quarter, month, week, day] = CALENDAR.map(named);
    let parts: Vec<usize> = [year, month.or(week).or(quarter), day].into_iter().flatten().collect();
    if parts.is_empty() { named(TIME).into_iter().collect() } else { parts }
}

/// Whether a column differs between users, and between no two rows of one.
fn is_about_users(matched: &Matched, column: usize) -> bool {
    let cell = |row: usize| matched.table.cell(row, column);
    let mut first_rows = vec![None; matched.users.len()];
    let differs = |(row, &user): (usize, &u32)| cell(*first_rows[user as usize].get_or_insert(row)) != cell(row);
    !matched.rows.iter().enumerate().any(differs) && matched.table.cells(column).any(|other| other != cell(0))
}
