//! Reading a list: an edge list, nominations or an adjacency list. Its users are numbered in the order of the file.

use super::codes::{self, CodedEdge};
use super::first_row;
use super::list_layout::{ListLayout, Targets};
use super::list_rows::{Id, Link, Parsed, RowParser};
use super::weights::Weights;
use crate::error::{Error, NO_LINE, count};
use crate::network::Builder;
use crate::table::{Batch, Table};

/// How many edges ahead their users are fetched.
const LOOKAHEAD: usize = 16;

/// Adds parsed rows to the network, and counts them.
#[derive(Default)]
struct Intake {
    /// The builder's layer for each column of weights.
    layers: Vec<usize>,
    links: u64,
    skipped: u64,
    lacking: Vec<u64>,
    coded: Vec<CodedEdge>,
}

pub(super) fn read(table: Table, layout: &ListLayout, builder: &mut Builder) -> Result<(), Error> {
    layout.notes.iter().for_each(|note| builder.note(note));
    builder.reverse = layout.reverse;
    builder.id_columns = [&[layout.source], layout.target_columns()].concat();
    builder.id_headings = builder.id_columns.iter().filter_map(|&column| layout.names.get(column).cloned()).collect();
    if !matches!(layout.targets, Targets::Rest) {
        table.used_columns.get_or_init(|| layout.used_columns());
    }
    let mut intake = Intake { layers: layers(&layout.weights, builder)?, ..Intake::default() };
    let file = table.name.clone();
    let parser = RowParser { file: &file, options: builder.options, layout };
    // A row that may be no edge is held back until the others have been read.
    let first = layout.doubts_first_row.then(|| Batch::of(table.head.row(layout.skip)));
    let skip = layout.skip + usize::from(first.is_some());
    let notes = table.stream(skip, |batch| parser.parse(batch), |_, parsed| intake.add(parsed, builder))?;
    builder.notes.extend(notes);
    if let Some(first) = first
        && first_row::is_edge(first.row(0), intake.links, layout.is_blank_separated, builder)?
    {
        intake.add(parser.parse(&first)?, builder)?;
    }
    codes::settle(intake.coded, &intake.layers, builder)?;
    if intake.skipped > 0 {
        builder.note(format!("skipped {} with a repeated header, a remark or no user", count(intake.skipped, "row")));
    }
    if let Some(line) = intake.lacking.iter().min() {
        builder.note(format!(
            "made no edge of {} in which a user is missing, such as line {line}; if a mark such as NA is a user's id, put it in quotes",
            count(intake.lacking.len(), "row")
        ));
    }
    Ok(())
}

fn layers(weights: &Weights, builder: &mut Builder) -> Result<Vec<usize>, Error> {
    let layer = |(_, candidate): &(usize, Option<String>)| match candidate {
        Some(candidate) => builder.layer(candidate, NO_LINE),
        None => Ok(Builder::COMMON_LAYER),
    };
    match weights {
        Weights::Columns(columns) if !columns.is_empty() => columns.iter().map(layer).collect(),
        Weights::Columns(_) | Weights::Dicts { .. } => Ok(vec![Builder::COMMON_LAYER]),
    }
}

impl Intake {
    fn add(&mut self, parsed: Parsed, builder: &mut Builder) -> Result<(), Error> {
        let mut ahead = parsed.links.iter().skip(LOOKAHEAD);
        let mut weights = parsed.weights.iter();
        for Link { ends, is_undirected } in &parsed.links {
            if let Some(Link { ends: [Id::Number(from), Id::Number(to)], .. }) = ahead.next() {
                builder.ids.prefetch(*from);
                builder.ids.prefetch(*to);
            }
            let mut user = |id: &Id| match id {
                Id::Number(number) => builder.ids.intern_number(*number).map(Some),
                Id::Text(span) => {
                    builder.ids.intern_text(&parsed.text[span.start as usize..span.end as usize]).map(Some)
                }
                Id::Nobody => Ok(None),
            };
            let users = user(&ends[0]).and_then(|from| Ok(from.zip(user(&ends[1])?)));
            if let Some(ends) = users.map_err(|error| builder.error(NO_LINE, error))? {
                for (&layer, &weight) in self.layers.iter().zip(&mut weights) {
                    builder.edge(layer, ends, weight, *is_undirected);
                }
            }
        }
        builder.count_unweighted(parsed.unweighted);
        self.links += parsed.links.len() as u64;
        self.skipped += parsed.skipped;
        self.lacking.extend(parsed.lacking);
        self.coded.extend(parsed.coded);
        Ok(())
    }
}
