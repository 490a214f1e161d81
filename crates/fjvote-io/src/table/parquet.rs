//! Parquet files. The column names make the first row.

use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::record::Field;
use parquet::record::reader::RowIter;

use super::{Batch, Table, guarded};
use crate::Error;
use crate::source::Source;

pub(super) fn open(source: Source) -> Result<Table, Error> {
    let name = source.name.clone();
    let unreadable =
        |name: &str, cause| Error::new(name, format!("this is not a readable Parquet file ({cause}); write it again"));
    let bytes = bytes::Bytes::from(source.into_bytes()?);
    let (mut batch, mut line) = (Batch::default(), 1);
    let mut rows = guarded(&name, || {
        let reader = SerializedFileReader::new(bytes).map_err(|cause| unreadable(&name, cause))?;
        reader.metadata().file_metadata().schema().get_fields().iter().for_each(|field| batch.push(field.name()));
        Ok(RowIter::from_file_into(Box::new(reader)))
    })?;
    batch.end_row(line);
    let file = name.clone();
    let mut next = move || {
        while batch.text.len() + batch.cells.len() < 1 << 20 {
            let Some(row) = rows.next().transpose().map_err(|cause| unreadable(&file, cause))? else { break };
            for (_, field) in row.get_column_iter() {
                match field {
                    Field::Null => batch.push(""),
                    Field::Str(text) => batch.push(text),
                    Field::Bytes(bytes) => batch.push(bytes.as_utf8().map_err(|cause| unreadable(&file, cause))?),
                    Field::Double(number) => batch.push(&number.to_string()),
                    Field::Float(number) => batch.push(&number.to_string()),
                    other => batch.push(&other.to_string()),
                }
            }
            line += 1;
            batch.end_row(line);
        }
        Ok(Some(std::mem::take(&mut batch)).filter(|batch| batch.len() > 0))
    };
    let file = name.clone();
    let table = Table::from_batches(name, std::iter::from_fn(move || guarded(&file, &mut next).transpose()))?;
    Ok(Table { has_header: true, ..table })
}
