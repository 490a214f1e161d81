//! Naming the shape of a table. Where two readings fit, it is refused with the flag for each.

use super::adjacency::{self, Evidence};
use super::header::Header;
use super::lookalikes::{self, AS_EDGES};
use super::matrix_layout::{self, Verdict};
use super::nominations;
use super::sample::Sample;
use crate::cell::headings::{are_made_up, names_endpoints};
use crate::error::{Error, NO_LINE};
use crate::options::{Format, ReadOptions};
use crate::table::Table;

pub(super) enum Shape {
    Edges(Header),
    /// A user and then others, on each row: an adjacency list, or a survey's nominations.
    Lists(adjacency::ListLayout),
    Matrix(matrix_layout::MatrixLayout),
}

impl Shape {
    pub fn of(table: &Table, options: &ReadOptions) -> Result<Self, Error> {
        let rows = table.sample();
        let all = Sample(&rows);
        let header = Header::find(table, all, options);
        let body = all.below(header.skip);
        let refuse = |message: String| {
            Error::new(&table.name, message).at(rows.get(header.titles).map_or(NO_LINE, |row| row.line))
        };
        let find_nominations = || nominations::find(all, &header, options).map_err(refuse);

        // What the user says goes first.
        match options.format {
            Some(Format::Matrix) => return Ok(Self::Matrix(matrix_layout::given(all, options.header))),
            Some(Format::AdjacencyList) => {
                let layout =
                    find_nominations()?.unwrap_or_else(|| adjacency::ListLayout::given(table, all, &header, options));
                return Ok(Self::Lists(layout));
            }
            _ if options.source_column.is_some() || rows.is_empty() => return Ok(Self::Edges(header)),
            _ => {}
        }
        let matrix = if options.header == Some(false) { Verdict::Other } else { matrix_layout::find(all) };
        if options.format == Some(Format::EdgeList) {
            // `csv` and `tsv` are names of this format too, so what is surely a matrix is still read as one.
            return Ok(match matrix {
                Verdict::Matrix(layout) => Self::Matrix(layout),
                Verdict::Doubt | Verdict::Other => Self::Edges(header),
            });
        }
        // Then what the file says.
        if adjacency::is_declared(table, all) {
            if let Some(message) = lookalikes::multiline_adjacency(all) {
                return Err(refuse(message));
            }
            return Ok(Self::Lists(adjacency::ListLayout::given(table, all, &header, options)));
        }
        if let Some(message) = lookalikes::transposed(all) {
            return Err(refuse(message));
        }
        match matrix {
            Verdict::Matrix(layout) => return Ok(Self::Matrix(layout)),
            Verdict::Doubt => {
                let flags = "--format matrix, or --source-column and --target-column";
                return Err(refuse(format!("this could be a matrix or an edge list; say which with {flags}")));
            }
            Verdict::Other => {}
        }
        if options.target_column.is_some() || names_endpoints(header.names.iter().map(String::as_str)).is_some() {
            return Ok(Self::Edges(header));
        }
        // And last what the rows look like.
        if let Some(layout) = find_nominations()? {
            return Ok(Self::Lists(layout));
        }
        if let Some(message) = lookalikes::other_shape(table, all, &header) {
            return Err(refuse(message));
        }
        if header.names.is_empty() || are_made_up(&header.names) {
            match adjacency::weigh(header.counts.as_ref().map_or(body, |counts| counts.rows_to_judge(all, body))) {
                Evidence::Sure => return Ok(Self::Lists(adjacency::ListLayout::guessed(all, &header))),
                Evidence::Doubt if options.format.is_none() => {
                    return Err(refuse(format!(
                        "this could be an adjacency list, or an edge list with further columns; say which with \
                         --format adjlist, or {AS_EDGES}"
                    )));
                }
                Evidence::Doubt | Evidence::None => {}
            }
        }
        Ok(Self::Edges(header))
    }
}
