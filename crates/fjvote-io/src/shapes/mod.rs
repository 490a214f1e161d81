//! Networks in tables. `shape.rs` applies the four rules to a table's first rows. The table is then read as a list, in
//! which each row has a user and those whom it points to, or as a matrix.

mod codes;
mod first_row;
mod header;
mod list;
mod list_checks;
mod list_layout;
mod list_rows;
mod matrix;
mod matrix_layout;
mod outline;
mod position;
mod refusal;
mod sample;
mod shape;
mod slots;
mod weights;

use crate::error::Error;
use crate::network::Builder;
use crate::table::Table;
use shape::Shape;

pub(crate) fn read(table: Table, builder: &mut Builder) -> Result<(), Error> {
    if table.head.len() == 0 {
        return Ok(());
    }
    match Shape::of(&table, builder.options)? {
        Shape::List(layout) => list::read(table, &layout, builder),
        Shape::Matrix(layout) => matrix::read(table, &layout, builder),
    }
}
