//! Qualtrics' exports, whose header is followed by the questions' texts and, in CSV, by their import ids.

use super::batch::Row;
use super::stream::Table;
use crate::cell::headings::{is_any, key};
use crate::error::count;

/// The columns about the response that Qualtrics puts before the answers.
#[rustfmt::skip]
const RESPONSE_COLUMNS: [&str; 13] = [
    "startdate", "enddate", "status", "ipaddress", "progress", "durationinseconds", "finished", "recordeddate",
    "responseid", "locationlatitude", "locationlongitude", "distributionchannel", "userlanguage",
];

/// Leaves the one header row that has the columns' short names.
pub(super) fn drop_question_rows(table: &mut Table) {
    let rows: Vec<Row> = table.head.rows().take(3).collect();
    let [header, questions, ..] = rows[..] else { return };
    let has_import_ids = |row: &Row| row.cells().any(|cell| cell.starts_with("{\"ImportId\""));
    // Under `StartDate` stands `Start Date`.
    let spells_out = |(name, question): (&str, &str)| is_any(name, &RESPONSE_COLUMNS) && key(name) == key(question);
    let extra = match rows.iter().rposition(has_import_ids) {
        Some(last) => last,
        None => usize::from(header.cells().zip(questions.cells()).any(spells_out)),
    };
    if extra == 0 {
        return;
    }
    table.side_columns.extend(header.cells().filter(|name| is_any(name, &RESPONSE_COLUMNS)).map(String::from));
    table.has_header = true;
    table.notes.push(format!("{}: skipped {} of a Qualtrics export", table.name, count(extra, "further header row")));
    table.head.remove(1..1 + extra);
}
