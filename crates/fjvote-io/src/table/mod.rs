//! Tables: rows of text cells from delimited text, a workbook or Parquet.

mod batch;
mod delimited;
mod dialect;
mod grid;
pub(crate) mod guard;
mod header;
mod open;
#[cfg(feature = "parquet")]
mod parquet;
#[cfg(feature = "parquet")]
mod parquet_cells;
mod partitions;
mod qualtrics;
mod sniff;
mod stream;
mod workbook;

pub(crate) use batch::{Batch, Row};
pub(crate) use delimited::Delimited;
pub(crate) use dialect::Dialect;
pub(crate) use header::{has_row_names, headings};
pub(crate) use open::{Holds, open_network, open_partitions, open_users};
pub(crate) use partitions::is_partitioned;
pub(crate) use sniff::About;
pub(crate) use stream::Table;
