//! The four rules that give a table its shape. Flags decide, then headings, and then position where nothing else could
//! be meant. Any other table is refused.

use super::list_layout::{ListLayout, Targets};
use super::matrix_layout::MatrixLayout;
use super::outline::Outline;
use super::refusal::refusal;
use super::sample::Sample;
use super::{list_checks, position, slots};
use crate::cell::columns::{is_source, key, named_ends, stem};
use crate::cell::headings::Relation;
use crate::error::Error;
use crate::options::{Format, ReadOptions};
use crate::table::Table;

pub(super) enum Shape {
    List(ListLayout),
    Matrix(MatrixLayout),
}

/// What one rule makes of a table, if it decides.
type Verdict = Result<Option<Shape>, Error>;

impl Shape {
    pub fn of(table: &Table, options: &ReadOptions) -> Result<Self, Error> {
        let rows = table.sample();
        let outline = Outline::new(table, Sample(&rows), options)?;
        for rule in [by_flags, by_headings, by_position] {
            if let Some(shape) = rule(&outline)? {
                return Ok(shape);
            }
        }
        Err(refusal(&outline))
    }
}

fn list(outline: &Outline, source: usize, targets: Targets) -> Verdict {
    let layout = ListLayout::new(outline, source, targets);
    list_checks::check(&layout, outline)?;
    Ok(Some(Shape::List(layout.completed(outline)?)))
}

fn by_flags(outline: &Outline) -> Verdict {
    let options = outline.options;
    if options.format == Some(Format::Matrix) {
        return MatrixLayout::given(outline).map(|layout| Some(Shape::Matrix(layout)));
    }
    let source = outline.column(&options.source_column)?;
    let mut targets = outline.columns(&options.target_column)?;
    let named = named_ends(outline.names.iter().map(String::as_str));
    if let Some(wanted) = &options.target_column {
        let is_pattern = wanted.contains('*');
        targets.retain(|column| !is_pattern || outline.content.contains(column));
        let named = named.map(|[source, _]| source).filter(|source| !targets.contains(source));
        let source = source.or(named).or_else(|| slots::respondent(outline, &targets));
        // As in `user*`, whose first column is the respondent's.
        let source = source.or(outline.content.first().copied().filter(|_| targets == outline.content));
        targets.retain(|&column| Some(column) != source);
        return match (source, &targets[..]) {
            (Some(source), &[target]) if !is_pattern => list(outline, source, Targets::One(target)),
            (Some(source), [_, ..]) if is_pattern => list(outline, source, Targets::Slots(targets)),
            _ => Err(refusal(outline)),
        };
    }
    if options.format == Some(Format::AdjacencyList) || (options.format.is_none() && is_declared_adjacency(outline)) {
        if !outline.has_header() || outline.are_unnamed() {
            return list(outline, source.unwrap_or(0), Targets::Rest);
        }
        let (source, targets) = slots::find(outline, source)
            .or_else(|| slots::all_others(outline, source))
            .ok_or_else(|| refusal(outline))?;
        return list(outline, source, Targets::Slots(targets));
    }
    let Some(source) = source else { return Ok(None) };
    if let Some((source, targets)) = slots::find(outline, Some(source)).filter(|_| named.is_none()) {
        return list(outline, source, Targets::Slots(targets));
    }
    let others: Vec<usize> = outline.content.iter().copied().filter(|&column| column != source).collect();
    let next = others.iter().find(|&&column| column > source).or(others.first()).copied();
    let target = named.into_iter().flatten().rfind(|&end| end != source).or(next);
    list(outline, source, Targets::One(target.ok_or_else(|| refusal(outline))?))
}

/// Whether the file says that it is an adjacency list: by its name, by NetworkX's comments, or by a colon after each user.
fn is_declared_adjacency(outline: &Outline) -> bool {
    let name = outline.table.name.to_lowercase();
    name.trim_end_matches(".gz").trim_end_matches(".zst").ends_with(".adjlist")
        || outline.table.remarks().nth(1).is_some_and(|remark| remark.starts_with("gmt "))
        || (outline.all.len() > 1 && outline.all.column(0).all(|cell| cell.ends_with(':')))
}

fn by_headings(outline: &Outline) -> Verdict {
    let names = &outline.names;
    // In `respondent,friend,friend2` the friend is the first of several slots.
    let has_more_slots = |source: usize, target: usize| {
        let is_sibling = |column: usize| column != target && stem(&names[column]) == key(&names[target]);
        is_source(&names[source], Relation::Names) && (0..names.len()).any(is_sibling)
    };
    match named_ends(names.iter().map(String::as_str)) {
        Some([source, target]) if !has_more_slots(source, target) => list(outline, source, Targets::One(target)),
        _ if let Some(layout) = MatrixLayout::with_matching_ids(outline) => Ok(Some(Shape::Matrix(layout))),
        _ if let Some((source, targets)) = slots::find(outline, None) => list(outline, source, Targets::Slots(targets)),
        _ => Ok(None),
    }
}

fn by_position(outline: &Outline) -> Verdict {
    if let Some(layout) = MatrixLayout::square(outline) {
        return Ok(Some(Shape::Matrix(layout)));
    }
    let [first, second, ..] = outline.content[..] else { return Ok(None) };
    if outline.options.format == Some(Format::EdgeList) || position::is_edge_list(outline)? {
        let [source, target] = position::in_direction(outline, [first, second]);
        return list(outline, source, Targets::One(target));
    }
    if position::is_adjacency_list(outline) { list(outline, first, Targets::Rest) } else { Ok(None) }
}
