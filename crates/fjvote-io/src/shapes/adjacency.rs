//! Rows that each hold a user and then those whom it influences.

use foldhash::HashSet;

use super::header::Header;
use super::lookalikes::USUAL_WIDTH;
use super::sample::{MOSTLY, NEARLY_ALL, Sample, all_differ, share, share_among};
use crate::cell::headings::are_made_up;
use crate::cell::id::{is_whole, means_nobody, plain};
use crate::cell::names::unguarded;
use crate::cell::number::{Style, describe_error_value, is_error_value, is_missing};
use crate::error::{Error, count, some_of};
use crate::network::Builder;
use crate::options::{ReadOptions, folded};
use crate::table::{Batch, Row, Table};

/// With so many rows, a third column that names most users is no column of weights by chance.
const MANY_ROWS: usize = 8;

/// Nor is it if all those numbers have more digits than this.
const SMALL_DIGITS: usize = 2;

pub(super) struct ListLayout {
    /// The rows above the first user.
    pub skip: usize,
    /// The column of the row's own user.
    pub own: usize,
    /// The columns of the others. Without a list it is all that follow.
    pub others: Option<Vec<usize>>,
    pub notes: Vec<String>,
}

/// How much some rows look like an adjacency list.
pub(super) enum Evidence {
    None,
    Doubt,
    Sure,
}

const NOTE: &str = "read as an adjacency list, in which the first user on a line influences the others; see --reverse and --undirected";

impl ListLayout {
    /// For a table that is known to be an adjacency list. A user alone on the first line is then no title.
    pub fn given(table: &Table, all: Sample, header: &Header, options: &ReadOptions) -> Self {
        let is_header = |first: Row| first.cells().all(|cell| all.below(1).values_from(0).all(|id| id != cell));
        let has_header = options.header.unwrap_or_else(|| {
            table.has_header || (!header.names.is_empty() && header.skip == 1 && all.get(0).is_some_and(is_header))
        });
        let skipped = all.skipping(usize::from(has_header));
        Self {
            skip: usize::from(has_header),
            own: 0,
            others: None,
            notes: skipped.into_iter().chain([NOTE.into()]).collect(),
        }
    }

    pub fn guessed(all: Sample, header: &Header) -> Self {
        let notes = all.skipping(header.titles).into_iter().chain([NOTE.into()]).collect();
        Self { skip: header.titles + usize::from(are_made_up(&header.names)), own: 0, others: None, notes }
    }
}

/// Whether the file says that it is an adjacency list: by its name, by NetworkX's comments, or by a colon after each user.
pub(super) fn is_declared(table: &Table, all: Sample) -> bool {
    let name = table.name.to_lowercase();
    let is_named = name.trim_end_matches(".gz").trim_end_matches(".zst").ends_with(".adjlist");
    is_named || table.remarks().nth(1).is_some_and(|remark| remark.starts_with("gmt ")) || has_colons(all)
}

fn has_colons(rows: Sample) -> bool {
    rows.len() > 1 && rows.column(0).all(|cell| cell.ends_with(':'))
}

/// An edge list can have further cells too, but they are not users, and its sources come again and again.
pub(super) fn weigh(body: Sample) -> Evidence {
    let further = || body.values_from(2);
    if further().next().is_none() {
        return Evidence::None;
    }
    // How many values the rows have, each count once.
    let widths: HashSet<usize> = body.rows().map(|row| row.cells().filter(|cell| !is_missing(cell)).count()).collect();
    let is_wide = widths.len() > 1 && body.widest() > USUAL_WIDTH;
    let has_one_row_each = body.is_distinct(0);
    let users = body.ids([0, 1]);
    // Where ids are words, a further cell that is a user is no chance.
    if body.is_text(0) {
        let known = share_among(further().filter(|cell| !Style::is_number(cell)), &users);
        let are_words = !further().any(Style::is_number);
        let could_be_users = known > 0.0 || (widths.len() > 1 && body.widest() >= USUAL_WIDTH && all_differ(further()));
        return if known >= MOSTLY && has_one_row_each && are_words {
            Evidence::Sure
        } else if known >= MOSTLY || (could_be_users && has_one_row_each && are_words && body.len() > 1) {
            Evidence::Doubt
        } else {
            Evidence::None
        };
    }
    if !body.values_from(0).all(is_whole) {
        return if is_wide && body.is_all_numbers() { Evidence::Doubt } else { Evidence::None };
    }
    // Where all are whole numbers, weights and times match ids by chance, so the lengths of the rows count for more.
    let is_ragged = is_wide || widths.len() > 2 || widths.contains(&1);
    let has_no_repeats = share(body.rows(), |row| all_differ(row.cells())) > NEARLY_ALL;
    let known = share_among(further(), &users);
    // With one whole number after each pair, weights are the usual thing.
    let is_chance = body.len() < MANY_ROWS && further().any(|cell| cell.len() <= SMALL_DIGITS);
    let could_be_weights =
        widths.len() == 1 && body.widest() == 3 && (is_chance || 2 * body.ids([2]).len() < body.len());
    let are_lists = has_one_row_each && has_no_repeats;
    let has_users_for_weights = known >= MOSTLY && body.len() > 2 && !could_be_weights;
    if are_lists && is_ragged && (is_wide || known >= MOSTLY) {
        Evidence::Sure
    } else if is_wide || (are_lists && (is_ragged || has_users_for_weights)) {
        Evidence::Doubt
    } else {
        Evidence::None
    }
}

/// An entry that is one of `--missing-codes`, which may yet turn out to be the id of a user with a row.
struct Coded {
    from: u32,
    code: String,
}

pub(super) fn read(table: Table, layout: &ListLayout, builder: &mut Builder) -> Result<(), Error> {
    layout.notes.iter().for_each(|note| builder.note(note));
    let colon = if has_colons(Sample(&table.sample())) { ":" } else { "" };
    let codes: Vec<String> = builder.options.missing_codes.iter().map(|code| folded(&plain(code.trim()))).collect();
    let mut coded = Vec::new();
    let mut have_rows = HashSet::default();
    let take = |batch: &Batch, ()| {
        for row in batch.rows() {
            let missing = || "the row's own user is missing; fill it in or remove the row".to_owned();
            let own = id_in(row, layout.own).and_then(|id| id.ok_or_else(missing));
            let own = own.map_err(|message| builder.error(row.line, message).in_column(layout.own + 1))?;
            let from = builder.user(own.strip_suffix(colon).unwrap_or(own), row.line)?;
            have_rows.insert(from);
            let columns = layout.others.clone().unwrap_or_else(|| (layout.own + 1..row.len()).collect());
            for column in columns {
                match id_in(row, column).map_err(|message| builder.error(row.line, message).in_column(column + 1))? {
                    None => {}
                    Some(id) if !codes.is_empty() && codes.contains(&folded(&plain(id))) => {
                        coded.push(Coded { from, code: plain(id).into_owned() });
                    }
                    Some(id) => {
                        let to = builder.user(id, row.line)?;
                        builder.unweighted_edge((from, to), false);
                    }
                }
            }
        }
        Ok(())
    };
    let notes = table.stream(layout.skip, |_| Ok(()), take)?;
    builder.notes.extend(notes);
    let mut left_out = 0;
    for Coded { from, code } in coded {
        match builder.ids.find(&code).filter(|user| have_rows.contains(user)) {
            Some(to) => builder.unweighted_edge((from, to), false),
            None => left_out += 1,
        }
    }
    if left_out > 0 {
        builder.note(format!("left out {} with one of --missing-codes", count(left_out, "cell")));
    }
    if layout.others.is_some() {
        note_outsiders(&have_rows, builder);
    }
    Ok(())
}

/// The id in a cell, unless it means nobody.
fn id_in<'a>(row: Row<'a>, column: usize) -> Result<Option<&'a str>, String> {
    match row.get(column) {
        "" | "-" | "." => Ok(None),
        id if row.is_literal(column) => Ok(Some(unguarded(id))),
        id if is_error_value(id) => Err(describe_error_value("user id", id) + "; correct it or clear the cell"),
        id => Ok((!means_nobody(id)).then(|| unguarded(id))),
    }
}

/// In a survey, somebody who is named but did not answer may be a code such as 0 or -99.
fn note_outsiders(have_rows: &HashSet<u32>, builder: &mut Builder) {
    const SHOWN: usize = 3;
    let answered = |id: &str| builder.ids.find(&plain(id)).is_some_and(|user| have_rows.contains(&user));
    let others =
        (0..builder.ids.len() as u32).filter(|user| !have_rows.contains(user)).map(|user| builder.ids.id(user));
    let outsiders: Vec<_> = others.filter(|id| !answered(id)).collect();
    if !outsiders.is_empty() {
        let users = count(outsiders.len(), "user");
        let examples = some_of(outsiders.iter().take(SHOWN));
        builder.note(format!(
            "there is no row for {users} (such as {examples}); if one means nobody, see --missing-codes"
        ));
    }
}
