//! A table that is stored as a folder of Parquet files, as Spark, Dask and pyarrow write it.

use std::path::{Path, PathBuf};

use crate::error::Error;

/// Folders are searched this deep, which also ends a loop of links.
const MOST_LEVELS: usize = 16;

/// Hive's name for the partition of missing values.
const NO_VALUE: &str = "__HIVE_DEFAULT_PARTITION__";

#[cfg_attr(not(feature = "parquet"), allow(dead_code, reason = "only the Parquet reader looks inside"))]
pub(super) struct Part {
    pub path: PathBuf,
    /// The columns that the folders on the way stand for, as in `year=2024`, each with its value.
    pub keys: Vec<(String, String)>,
}

/// Whether this is a folder of Parquet files, and not one in the authors' layout.
pub(crate) fn is_partitioned(path: &Path) -> bool {
    path.is_dir() && !path.join("0/attribute.txt").exists() && list(path).is_ok_and(|parts| !parts.is_empty())
}

/// The files, in the order of their names.
pub(super) fn list(folder: &Path) -> Result<Vec<Part>, Error> {
    let mut parts = Vec::new();
    add_parts(folder, &[], MOST_LEVELS, &mut parts).map_err(|cause| Error::io(folder.display(), cause))?;
    Ok(parts)
}

fn add_parts(folder: &Path, keys: &[(String, String)], levels: usize, parts: &mut Vec<Part>) -> std::io::Result<()> {
    let mut paths = folder.read_dir()?.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>()?;
    // The shorter name goes first, so that part.9 comes before part.10.
    paths.sort_by_key(|path| (path.as_os_str().len(), path.clone()));
    for path in paths {
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        match name.split_once('=') {
            Some((key, value)) if path.is_dir() && levels > 0 => {
                let value = if value == NO_VALUE { String::new() } else { percent_decoded(value) };
                add_parts(&path, &[keys, &[(percent_decoded(key), value)]].concat(), levels - 1, parts)?;
            }
            // Such as _SUCCESS, _metadata and checksums.
            _ if name.starts_with(['_', '.']) => {}
            _ if [".parquet", ".parq", ".pq"].iter().any(|ending| name.ends_with(ending)) && path.is_file() => {
                parts.push(Part { path, keys: keys.to_vec() });
            }
            _ => {}
        }
    }
    Ok(())
}

fn percent_decoded(text: &str) -> String {
    let mut pieces = text.split('%');
    let mut bytes = Vec::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        match piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => bytes.extend([byte].into_iter().chain(piece[2..].bytes())),
            None => bytes.extend([b'%'].into_iter().chain(piece.bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}
