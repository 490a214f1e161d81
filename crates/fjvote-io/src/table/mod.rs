//! Tables: rows of text cells from delimited text, a workbook or Parquet.

mod batch;
mod delimited;
mod dialect;
mod grid;
pub(crate) mod guard;
mod open;
#[cfg(feature = "parquet")]
mod parquet;
mod partitions;
mod sniff;
mod stream;
mod survey;
mod workbook;

pub(crate) use batch::{Batch, Row};
pub(crate) use delimited::Delimited;
pub(crate) use dialect::Dialect;
pub(crate) use open::{Holds, open_network, open_partitions, open_users};
pub(crate) use partitions::is_partitioned;
pub(crate) use sniff::About;
pub(crate) use stream::Table;
