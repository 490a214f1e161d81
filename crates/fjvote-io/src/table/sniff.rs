//! Guessing the dialect of a text file from its first lines.

use super::batch::{Batch, Row};
use super::dialect::Dialect;
use crate::cell::MARKS;
use crate::cell::columns::{is_for_users, is_id_name, named_ends};
use crate::cell::id::counts_up;
use crate::cell::names::needs_guard;
use crate::cell::number::Style;
use crate::limits::MAX_COLUMNS;
use crate::text::Chunk;

/// The sample has at most so many lines, and none longer than so many bytes.
const SAMPLE_LINES: usize = 200;
const LONGEST_LINE: usize = 1 << 20;

/// A mark must split this percentage of the rows. Blanks are common in names, so in a list they must split more.
const LEAST_SPLIT: usize = 50;
const LEAST_SPLIT_BY_BLANKS: usize = 90;

/// What the rows of a table are about.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum About {
    Edges,
    /// Such a table may be a list, with a single column.
    Users,
}

/// The dialect of the text. A `delimiter` that is given is kept.
pub(super) fn sniff(text: &str, delimiter: Option<u8>, about: About) -> Dialect {
    let lines = text.split_inclusive('\n').take(SAMPLE_LINES).take_while(|line| line.len() < LONGEST_LINE);
    let sample = Chunk { text: lines.collect(), line: 1 };
    let has_dict =
        |line: &str| line.trim_end().ends_with('}') && ["{'", "{}", "{\""].iter().any(|start| line.contains(start));
    let dicts = sample.text.lines().any(has_dict);
    // Two fields in single quotes have four of them.
    let is_single_quoted = |line: &str| line.starts_with('\'') && line.matches('\'').count() >= 4 && !needs_guard(line);
    let all_single_quoted = sample.text.lines().filter(|line| !line.trim().is_empty()).all(is_single_quoted);
    let quote = if all_single_quoted { b'\'' } else { b'"' };
    let with = |delimiter| Dialect { delimiter, quote, dicts, marked_ids: true };
    let split = |delimiter| with(delimiter).split(&sample, "").map(|split| split.batch).unwrap_or_default();

    // A mark that gives too many columns fits no sample, but splitting by it brings up the right error.
    let first = text.lines().next().unwrap_or_default().as_bytes();
    let crowded = MARKS.into_iter().find(|&mark| memchr::memchr_iter(mark, first).count() >= MAX_COLUMNS);
    let delimiter = delimiter.or(crowded).unwrap_or_else(|| {
        let blanks = split(b' ');
        let fits = MARKS.into_iter().map(|mark| (Fitness::of(&split(mark)), mark));
        // In an adjacency list most lines can hold one user alone, and then a comma is all there is to go by.
        let least = if Fitness::of(&blanks).split_percent == 0 && about == About::Edges { 1 } else { LEAST_SPLIT };
        // The fittest mark, unless blanks do better. With neither, a line feed stands for a single column.
        match fits.filter(|(fitness, _)| fitness.split_percent >= least).max_by_key(|(fitness, _)| *fitness) {
            Some((_, mark)) if !blanks_are_better(&blanks, &split(mark), mark) => mark,
            _ if about == About::Users && is_one_column(&blanks) => b'\n',
            _ => b' ',
        }
    });
    let rows = split(delimiter);
    let unmarked: Vec<Row> = rows.rows().filter(|row| !row.get(0).starts_with(['#', '%'])).collect();
    let words = unmarked.iter().filter(|row| !Style::is_number(row.get(0))).count();
    // Ids are words if most are, or if every row begins with a mark and so nothing says otherwise.
    Dialect { marked_ids: 2 * words > unmarked.len() || words == unmarked.len(), ..with(delimiter) }
}

/// How well a delimiter splits the sample. The fields are in order of importance.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Fitness {
    finds_header: bool,
    /// The share of rows that it splits at all.
    split_percent: usize,
    gives_one_width: bool,
    /// This tells a header from a title where every id holds another mark.
    finds_plain_header: bool,
}

impl Fitness {
    fn of(rows: &Batch) -> Self {
        const FEW_ROWS: usize = 8;
        const TITLE_ROWS: usize = 3;
        const HEADER_ROWS: usize = 20;
        // A table of a few rows cannot spare any for a title.
        let may_have_title = rows.len() > FEW_ROWS;
        let body: Vec<Row> = rows.rows().skip(if may_have_title { TITLE_ROWS } else { 0 }).collect();
        let split_percent = 100 * body.iter().filter(|row| row.len() > 1).count() / body.len().max(1);
        let finds_header = rows.rows().take(HEADER_ROWS).any(|row| named_ends(row.cells()).is_some());
        let splits_head = may_have_title || rows.rows().take(TITLE_ROWS).all(|row| row.len() > 1);
        let heads_body = |row: Row| body.last().is_some_and(|last| last.len() == row.len()) && is_plain_header(row);
        Self {
            finds_header,
            split_percent: if finds_header { split_percent.max(LEAST_SPLIT) } else { split_percent },
            gives_one_width: splits_head && body.windows(2).all(|pair| pair[0].len() == pair[1].len()),
            finds_plain_header: rows.rows().take(TITLE_ROWS).any(heads_body),
        }
    }
}

/// Whether the row names columns of users, and no other mark could split it: `user|1,user|2` is no header split by `|`.
fn is_plain_header(row: Row) -> bool {
    let names_users = row.cells().any(is_id_name) || (is_for_users(row.get(0)) && is_for_users(row.get(1)));
    let has_other_mark = row.cells().any(|cell| cell.bytes().any(|byte| MARKS.contains(&byte)));
    names_users && !has_other_mark
}

/// Whether the blanks in a list are within its names.
fn is_one_column(blanks: &Batch) -> bool {
    // R's write.table puts one name above two columns.
    let body = || blanks.rows().skip(1);
    let has_row_names = body().all(|row| row.is_literal(0)) || counts_up(body().map(|row| row.get(0)));
    if blanks.len() > 1 && has_row_names && body().all(|row| row.len() == 2) {
        return false;
    }
    let has_numbers = blanks.rows().any(|row| row.cells().any(Style::is_number));
    let is_ragged = blanks.rows().any(|row| row.len() != blanks.row(0).len());
    Fitness::of(blanks).split_percent < LEAST_SPLIT_BY_BLANKS || (is_ragged && !has_numbers)
}

/// Whether the mark only seems to separate fields: a decimal comma, the comma in a dict, or one tab among spaces.
fn blanks_are_better(blanks: &Batch, marked: &Batch, mark: u8) -> bool {
    // Not all rows, since a header and titles are among them.
    const LEAST_TENTHS: usize = 7;
    let numbers = |row: &Row| row.cells().all(Style::is_number);
    let most = |test: &dyn Fn(&Row) -> bool| {
        blanks.len() > 0 && 10 * blanks.rows().filter(test).count() >= LEAST_TENTHS * blanks.len()
    };
    match mark {
        b'\t' => {
            most(&numbers)
                && marked.rows().any(|row| {
                    row.cells().take(2).any(|cell| cell.contains(' '))
                        && row.cells().all(|cell| cell.split(' ').all(Style::is_number))
                })
        }
        _ => most(&|row| {
            let unmarked_ends = !row.get(0).contains(mark as char) && !row.get(1).contains(mark as char);
            unmarked_ends
                && (row.get(2).starts_with('{') || (row.len() > 2 && row.cells().skip(2).all(Style::is_number)))
        }),
    }
}

/// The delimiter that Excel's `sep=;` line declares.
pub(super) fn declared_delimiter(line: &str) -> Option<u8> {
    match line.trim_end_matches(['\r', '\n']).trim_matches('"').as_bytes() {
        [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', mark, rest @ ..]
            if mark.is_ascii() && rest.iter().all(|byte| byte == mark) =>
        {
            Some(*mark)
        }
        _ => None,
    }
}
