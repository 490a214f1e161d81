//! Opening a table in any format.

use std::path::Path;

use super::delimited::Delimited;
use super::sniff::About;
use super::stream::Table;
use super::workbook::{self, SheetChoice};
use super::{partitions, qualtrics};
use crate::detect::format_of;
use crate::error::Error;
use crate::options::{Format, ReadOptions};
use crate::source::{Location, Source};
use crate::text::Text;

/// What a table of users is for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Holds {
    Opinions,
    /// A list of users, or amounts.
    Other,
}

/// A table that holds a network. `format` is text, a workbook or Parquet.
pub(crate) fn open_network(source: Source, format: Format, options: &ReadOptions) -> Result<Table, Error> {
    let sheet = SheetChoice { name: options.sheet.as_deref(), about: About::Edges, flag: Some("--sheet") };
    open(source, format, options, options.delimiter, sheet)
}

/// A table about users.
pub(crate) fn open_users(location: &Location, holds: Holds, options: &ReadOptions) -> Result<Table, Error> {
    if let Some(folder) = location.path().filter(|path| partitions::is_partitioned(path)) {
        return open_partitions(folder);
    }
    let source = Source::open(location.clone())?;
    let format = format_of(&source)?;
    if !matches!(format, Format::EdgeList | Format::Xlsx | Format::Xls | Format::Ods | Format::Parquet) {
        let message = format!("this is in the {format} format, where a table was expected; export it as CSV");
        return Err(Error::new(source.name, message));
    }
    let sheet = match holds {
        Holds::Opinions => {
            SheetChoice { name: options.opinions_sheet.as_deref(), about: About::Users, flag: Some("--opinions-sheet") }
        }
        Holds::Other => SheetChoice { name: None, about: About::Users, flag: None },
    };
    open(source, format, options, None, sheet)
}

fn open(
    source: Source,
    format: Format,
    options: &ReadOptions,
    delimiter: Option<char>,
    sheet: SheetChoice,
) -> Result<Table, Error> {
    let mut table = match format {
        Format::Xlsx | Format::Xls | Format::Ods => workbook::open(source, format, sheet)?,
        Format::Parquet => open_parquet(source)?,
        _ => {
            let text = Text::new(source, options.encoding.as_deref());
            Table::from_text(Delimited::sniff(text, delimiter, sheet.about)?)?
        }
    };
    table.style.decimal = table.style.decimal.or(options.decimal);
    qualtrics::tidy(&mut table);
    Ok(table)
}

/// A folder of Parquet files as one table.
#[cfg(feature = "parquet")]
pub(crate) fn open_partitions(folder: &Path) -> Result<Table, Error> {
    super::parquet::open_folder(folder.display().to_string(), partitions::list(folder)?)
}

#[cfg(feature = "parquet")]
fn open_parquet(source: Source) -> Result<Table, Error> {
    super::parquet::open(source)
}

#[cfg(not(feature = "parquet"))]
const NO_PARQUET: &str = "this build has no Parquet reader; enable the parquet feature";

#[cfg(not(feature = "parquet"))]
pub(crate) fn open_partitions(folder: &Path) -> Result<Table, Error> {
    Err(Error::new(folder.display(), NO_PARQUET))
}

#[cfg(not(feature = "parquet"))]
fn open_parquet(source: Source) -> Result<Table, Error> {
    Err(Error::new(source.name, NO_PARQUET))
}
