//! Zip archives: a workbook, or one file of data with perhaps a description beside it.

use std::fmt::Display;
use std::io::{self, Cursor, Read, Seek, Write};

use tempfile::SpooledTempFile;
use zip::ZipArchive;

use crate::error::{Error, some_of};
use crate::limits::{max_unpacked, unpacks_too_far};
use crate::options::Format;

/// A larger file is unpacked to the disk.
const MOST_IN_MEMORY: usize = 64 << 20;

/// Beside a file with one of these endings, a `.txt` file is its description.
const GRAPH_ENDINGS: [&str; 6] = [".gml", ".graphml", ".gexf", ".net", ".paj", ".mtx"];

/// How the names of files that hold no data begin.
const PAPERWORK: [&str; 5] = [".", "readme", "license", "licence", "thumbs.db"];

pub(super) enum Archive {
    /// With the archive as it came.
    Workbook {
        format: Format,
        bytes: Vec<u8>,
    },
    File {
        entry: String,
        content: SpooledTempFile,
    },
}

struct Entry {
    index: usize,
    name: String,
    /// As the archive declares it.
    size: u64,
}

type Zip<'a> = ZipArchive<Cursor<&'a [u8]>>;

pub(super) fn open(file: &str, bytes: Vec<u8>) -> Result<Archive, Error> {
    let mut zip = Zip::new(Cursor::new(&bytes)).map_err(|cause| unreadable(file, cause))?;
    let entries = list(file, &mut zip, bytes.len() as u64)?;
    let has = |name: &str| entries.iter().any(|entry| entry.name.eq_ignore_ascii_case(name));
    if has("xl/workbook.bin") {
        return Err(Error::new(file, "a binary .xlsb workbook is not read; save it as .xlsx or CSV"));
    }
    let is_xlsx = has("[Content_Types].xml") || has("xl/workbook.xml");
    if is_xlsx || (has("mimetype") && has("content.xml")) {
        // The reader of workbooks unpacks for itself, so the declared sizes are put to the test first.
        for entry in &entries {
            unpack(file, &mut zip, entry, &mut io::sink())?;
        }
        return Ok(Archive::Workbook { format: if is_xlsx { Format::Xlsx } else { Format::Ods }, bytes });
    }
    let entry = only_data(file, &entries)?;
    let mut content = tempfile::spooled_tempfile(MOST_IN_MEMORY);
    unpack(file, &mut zip, entry, &mut content)?;
    content.rewind().map_err(|cause| Error::io(file, cause))?;
    Ok(Archive::File { entry: entry.name.escape_debug().to_string(), content })
}

/// One part of a workbook that [`open`] has accepted.
pub(crate) fn part(workbook: &[u8], name: &str) -> Option<String> {
    let mut zip = Zip::new(Cursor::new(workbook)).ok()?;
    io::read_to_string(zip.by_name(name).ok()?).ok()
}

fn unreadable(file: &str, cause: impl Display) -> Error {
    Error::new(
        file,
        format!("this zip archive or workbook cannot be read ({cause}); copy it again, or unpack it first"),
    )
}

/// The files, unless they are said to be too large. They are added up too, since they can share their packed bytes.
fn list(file: &str, zip: &mut Zip, stored: u64) -> Result<Vec<Entry>, Error> {
    let mut entries = Vec::new();
    let mut total = 0u64;
    for index in 0..zip.len() {
        let raw = zip.by_index_raw(index).map_err(|cause| unreadable(file, cause))?;
        total = total.saturating_add(raw.size());
        if raw.size() > max_unpacked(raw.compressed_size()) || total > max_unpacked(stored) {
            return Err(Error::new(file, unpacks_too_far()));
        }
        let name = String::from_utf8_lossy(raw.name_raw()).replace('\\', "/");
        if !name.ends_with('/') {
            entries.push(Entry { index, name, size: raw.size() });
        }
    }
    Ok(entries)
}

fn unpack(file: &str, zip: &mut Zip, entry: &Entry, out: &mut impl Write) -> Result<(), Error> {
    let content = zip.by_index(entry.index).map_err(|cause| unreadable(file, cause))?;
    let size = io::copy(&mut content.take(entry.size + 1), out).map_err(|cause| match cause.raw_os_error() {
        Some(_) => Error::io(file, cause),
        None => unreadable(file, cause),
    })?;
    if size > entry.size {
        return Err(unreadable(file, "it unpacks to more than it declares"));
    }
    Ok(())
}

fn only_data<'a>(file: &str, entries: &'a [Entry]) -> Result<&'a Entry, Error> {
    let ends_with = |entry: &Entry, ending: &str| entry.name.to_lowercase().ends_with(ending);
    let is_data = |entry: &&Entry| {
        let base = entry.name.rsplit('/').next().unwrap_or_default().to_lowercase();
        !entry.name.starts_with("__MACOSX/") && !PAPERWORK.iter().any(|start| base.starts_with(start))
    };
    let mut data: Vec<&Entry> = entries.iter().filter(is_data).collect();
    if data.iter().any(|entry| GRAPH_ENDINGS.iter().any(|ending| ends_with(entry, ending))) {
        data.retain(|entry| !ends_with(entry, ".txt"));
    }
    match data[..] {
        [only] => Ok(only),
        [] => Err(Error::new(file, "this zip archive holds no data; check that it is the right file")),
        _ => {
            let names = some_of(data.iter().map(|entry| &entry.name));
            Err(Error::new(file, format!("this zip archive holds several files ({names}); unpack it and name one")))
        }
    }
}
