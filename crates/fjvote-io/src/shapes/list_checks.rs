//! Signs in the first rows of a list that its layout would misread it.

use foldhash::HashMap;

use super::list_layout::{ListLayout, Targets};
use super::list_rows::listed_in;
use super::outline::Outline;
use super::position::in_direction;
use super::sample::{MOSTLY, share, share_among};
use super::slots;
use crate::cell::codes::{is_code, looks_like_code};
use crate::cell::columns::{is_setting, pasteable};
use crate::cell::id::folded;
use crate::cell::number::{Style, is_error_value};
use crate::error::{Error, quoted};

/// Blanks are common in names, so this share of the cells must list users with blanks between them.
const TELLING_SHARE: f64 = 0.1;

pub(super) fn check(layout: &ListLayout, outline: &Outline) -> Result<(), Error> {
    let problem = match &layout.targets {
        _ if outline.table.says("bip") => {
            Some("this is a two-mode KONECT network, whose two sides share ids; project it onto its users first".into())
        }
        Targets::Rest if outline.all.column(1).any(|cell| cell.starts_with('{')) => {
            Some("a multiline adjacency list is not read; save the network with write_edgelist or write_graphml".into())
        }
        Targets::Slots(slots) if !slots::has_no_repeats(outline, slots) => Some(
            "many rows name one user twice; if the columns are users and the cells are ticks, add --format matrix"
                .into(),
        ),
        Targets::Slots(slots)
            if outline.body.is_text(layout.source)
                && let Some(&slot) = slots.iter().find(|&&slot| holds_only_numbers(outline, slot)) =>
        {
            Some(format!(
                "column {} has numbers, and the users have names; leave it out of --target-column",
                outline.title(slot)
            ))
        }
        _ => several_in_a_cell(layout, outline)
            .or_else(|| ids_that_begin_again(layout, outline))
            .or_else(|| comment_as_row(outline)),
    };
    problem.map_or(Ok(()), |problem| Err(outline.error(problem)))
}

/// Whether a column has numbers that are no codes for nobody, and nothing else.
fn holds_only_numbers(outline: &Outline, column: usize) -> bool {
    let is_named = |cell: &str| !looks_like_code(cell) && !is_code(cell, Style::PLAIN, outline.options);
    outline.body.values(column).all(Style::is_number) && outline.body.values(column).any(is_named)
}

/// A cell that lists several users, as a survey's tick boxes and a grouped data frame do.
fn several_in_a_cell(layout: &ListLayout, outline: &Outline) -> Option<String> {
    let body = outline.body;
    let columns = || layout.target_columns().iter().copied().chain([layout.source]);
    let (users, sources, targets) =
        (body.ids(columns()), body.ids([layout.source]), body.ids(layout.target_columns().iter().copied()));
    let is_list = |cell: &str, mark: char| {
        let parts = || listed_in(cell, mark);
        let is_one_user = sources.contains(&*folded(cell)) && targets.contains(&*folded(cell));
        let is_bracketed = outline.options.split.is_none() && cell.starts_with('[') && cell.ends_with(']');
        (parts().count() > 1 || is_bracketed)
            && !is_one_user
            && share_among(parts(), &users) >= MOSTLY
            && !Style::is_number(cell)
    };
    let cells = || columns().flat_map(|column| body.values(column));
    let example = |mark: char| {
        let is_telling = mark != ' ' || share(cells(), |cell| is_list(cell, mark)) >= TELLING_SHARE;
        Some((cells().find(|cell| is_list(cell, mark)).filter(|_| is_telling)?, mark))
    };
    // `--split newline` says that each line is one id, whatever it holds. Any other mark leaves blanks alone.
    let is_open =
        |&mark: &char| outline.options.split.is_none_or(|split| split != '\n' && split != mark && mark != ' ');
    let (cell, mark) = [',', ';', '|', '\n', ' '].into_iter().filter(is_open).find_map(example)?;
    let flag = if mark == '\n' { "newline".into() } else { pasteable(&mark.to_string()) };
    Some(format!(
        "cells such as {} seem to list several users; say --split {flag}, or if each is one id say --split newline",
        quoted(cell)
    ))
}

/// The same number is a source in two villages, which may be two users. Naming the columns says that it is one.
fn ids_that_begin_again(layout: &ListLayout, outline: &Outline) -> Option<String> {
    let Outline { options, body, names, .. } = outline;
    let is_stated = options.source_column.is_some() && matches!(layout.targets, Targets::One(_));
    let begins_again = |&column: &usize| {
        let mut settings = HashMap::default();
        body.rows().any(|row| *settings.entry(row.get(layout.source)).or_insert(row.get(column)) != row.get(column))
    };
    let mut settings =
        (0..names.len()).filter(|&column| is_setting(&names[column]) && !layout.used_columns().contains(&column));
    let setting = settings
        .find(begins_again)
        .filter(|_| layout.within.is_none() && !is_stated && !body.is_text(layout.source))?;
    let otherwise = match layout.targets {
        Targets::One(target) => {
            let [source, target] = in_direction(outline, [layout.source, target]).map(|end| outline.flag_value(end));
            format!(", and if not --source-column {source} --target-column {target}")
        }
        _ => String::new(),
    };
    let flag = outline.flag_value(setting);
    Some(format!(
        "one id is under several values of {}; if ids begin again in each, say --within {flag}{otherwise}",
        outline.title(setting)
    ))
}

/// A row that begins with `#` is an edge only if other users' ids begin so too.
fn comment_as_row(outline: &Outline) -> Option<String> {
    let is_marked = |cell: &str| cell.starts_with(['#', '%']) && !is_error_value(cell);
    let rows = outline.rows();
    let marked = rows.rows().find(|row| is_marked(row.get(0)) && !row.is_literal(0))?;
    let is_usual = rows.column(0).all(is_marked) || rows.values_from(1).any(is_marked);
    let mend = "put a space after its first character if it is a comment, or quotes round the id if it is not";
    (!is_usual)
        .then(|| format!("line {} could be a comment, or a row about {}; {mend}", marked.line, quoted(marked.get(0))))
}
