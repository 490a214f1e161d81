//! Telling how a text file separates its fields and marks its comments.

use super::{Batch, MAX_COLUMNS, Row};
use crate::formats::edge_columns::names_endpoints;
use crate::number::Style;
use crate::text::Chunk;

/// The delimiters that are guessed, besides blanks. Among equally fit ones the last wins.
const MARKS: [u8; 4] = *b",|;\t";

#[derive(Debug, Clone, Copy)]
pub(crate) struct Dialect {
    /// A space stands for any run of blanks, and a line feed for a single column.
    pub delimiter: u8,
    pub(super) quote: u8,
    /// The third field may be a Python dict, which runs to the end of the line.
    pub(super) dicts: bool,
    /// Ids are words, so `#tag` at the start of a row is an id and not a comment.
    pub(super) marked_ids: bool,
}

impl Dialect {
    pub const BLANKS: Self = Self { delimiter: b' ', quote: b'"', dicts: false, marked_ids: false };

    pub(super) fn is_comment(self, line: &[u8]) -> bool {
        let is_data = || match self.delimiter {
            b'\n' => self.marked_ids,
            b' ' => self.marked_ids && line.contains(&b' ') | line.contains(&b'\t'),
            // A header may well name its first column "#".
            delimiter => (self.marked_ids && line.contains(&delimiter)) || line.get(1) == Some(&delimiter),
        };
        is_plain_comment(line) || (matches!(line.first(), Some(b'#' | b'%')) && !is_data())
    }

    pub(super) fn sniff(text: &str, delimiter: Option<u8>, list: bool) -> Self {
        let lines = text.split_inclusive('\n').take(200).take_while(|line| line.len() < 1 << 20);
        let sample = Chunk { text: lines.collect(), line: 1 };
        let dicts = sample.text.lines().any(|line| {
            line.trim_end().ends_with('}') && (line.contains("{'") || line.contains("{}") || line.contains("{\""))
        });
        let single_quoted =
            |line: &str| line.starts_with('\'') && line.matches('\'').count() >= 4 && !crate::names::needs_guard(line);
        let quote =
            if sample.text.lines().filter(|line| !line.trim().is_empty()).all(single_quoted) { b'\'' } else { b'"' };
        let with = |delimiter| Self { delimiter, quote, dicts, marked_ids: true };
        let split = |delimiter| with(delimiter).split(&sample, "").map(|split| split.batch).unwrap_or_default();

        // A mark that gives too many columns fits no sample, but splitting by it brings up the right error.
        let first = text.lines().next().unwrap_or_default().as_bytes();
        let crowded = MARKS.into_iter().find(|&mark| memchr::memchr_iter(mark, first).count() >= MAX_COLUMNS);
        let delimiter = delimiter.or(crowded).unwrap_or_else(|| {
            let blanks = split(b' ');
            let marks = MARKS.map(|mark| (fitness(&split(mark)), mark));
            let best = marks.into_iter().filter(|mark| mark.0.1 >= 50).max_by_key(|mark| mark.0);
            match best {
                Some((_, mark)) if !blanks_are_better(&blanks, &split(mark), mark) => mark,
                _ if list && fitness(&blanks).1 < 90 => b'\n',
                // A list whose names hold spaces has no column of numbers.
                _ if list
                    && !blanks.rows().any(|row| row.cells().any(Style::is_number))
                    && blanks.rows().any(|row| row.len() != blanks.row(0).len()) =>
                {
                    b'\n'
                }
                _ => b' ',
            }
        });
        let rows = split(delimiter);
        let unmarked: Vec<Row> = rows.rows().filter(|row| !row.get(0).starts_with(['#', '%'])).collect();
        let words = unmarked.iter().filter(|row| !Style::is_number(row.get(0))).count();
        Self { marked_ids: 2 * words > unmarked.len() || words == unmarked.len(), ..with(delimiter) }
    }
}

/// How well a delimiter splits the sample: whether it finds a header, the percentage of rows that it
/// splits at all, and whether it gives them all one width. A title may be in the first rows.
fn fitness(rows: &Batch) -> (bool, usize, bool) {
    let body: Vec<Row> = rows.rows().skip(if rows.len() > 8 { 3 } else { 0 }).collect();
    let split = body.iter().filter(|row| row.len() > 1).count();
    let header = rows.rows().take(20).any(|row| names_endpoints(row.cells()).is_some());
    let whole_head = rows.rows().take(3).all(|row| row.len() > 1) || rows.len() > 8;
    (
        header,
        (100 * split / body.len().max(1)).max(if header { 50 } else { 0 }),
        whole_head && body.windows(2).all(|pair| pair[0].len() == pair[1].len()),
    )
}

/// Whether the mark only seems to separate fields: a decimal comma, the comma in a dict, or one tab among spaces.
fn blanks_are_better(blanks: &Batch, marked: &Batch, mark: u8) -> bool {
    let numbers = |row: &Row| row.cells().all(Style::is_number);
    let most =
        |test: &dyn Fn(&Row) -> bool| blanks.len() > 0 && 10 * blanks.rows().filter(test).count() >= 7 * blanks.len();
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

/// A comment in any dialect: a mark and then a blank, another mark or nothing. A Markdown fence counts as one.
pub(super) fn is_plain_comment(line: &[u8]) -> bool {
    matches!(
        line,
        [b'#' | b'%'] | [b'#' | b'%', b' ' | b'#' | b'%', ..] | [b'/', b'/', b' ', ..] | [b'`', b'`', b'`', ..]
    )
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
