//! Networks in tables. `shape.rs` names a table's shape from its first rows, and a reader for that shape does the rest.

mod adjacency;
mod counts;
mod edge_columns;
mod edge_list;
mod header;
mod lookalikes;
mod matrix;
mod matrix_layout;
mod nominations;
mod sample;
mod shape;

use crate::error::Error;
use crate::network::Builder;
use crate::table::Table;
use shape::Shape;

pub(crate) fn read(table: Table, builder: &mut Builder) -> Result<(), Error> {
    match Shape::of(&table, builder.options)? {
        Shape::Edges(header) => edge_list::read(table, header, builder),
        Shape::Lists(layout) => adjacency::read(table, &layout, builder),
        Shape::Matrix(layout) => matrix::read(table, &layout, builder),
    }
}
