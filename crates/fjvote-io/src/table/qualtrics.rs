//! Qualtrics' exports, whose header is followed by the questions' texts and, in CSV, by their import ids.

use super::batch::Row;
use super::stream::Table;
use crate::cell::columns::{is_any, key};
use crate::cell::headings::QUALTRICS;
use crate::error::count;

/// Leaves the one header row that has the columns' short names, and marks the columns about the response.
pub(super) fn tidy(table: &mut Table) {
    let rows: Vec<Row> = table.head.rows().take(3).collect();
    let [header, questions, ..] = rows[..] else { return };
    let has_import_ids = |row: &Row| row.cells().any(|cell| cell.starts_with("{\"ImportId\""));
    // Under `StartDate` stands `Start Date`.
    let spells_out = |(name, question): (&str, &str)| is_any(name, QUALTRICS) && key(name) == key(question);
    let extra = match rows.iter().rposition(has_import_ids) {
        Some(last) => last,
        None => usize::from(header.cells().zip(questions.cells()).any(spells_out)),
    };
    if extra > 0 || header.cells().any(|name| name == "ResponseId") {
        table.side_columns.extend(header.cells().filter(|name| is_any(name, QUALTRICS)).map(String::from));
        table.has_header = true;
    }
    if extra > 0 {
        let skipped = count(extra, "further header row");
        table.notes.push(format!("{}: skipped {skipped} of a Qualtrics export", table.name));
        table.head.remove(1..1 + extra);
    }
}
