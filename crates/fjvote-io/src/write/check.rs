//! What is checked of an output before any long work: that it replaces no input, and that its name fits its content.

use std::path::Path;

use same_file::Handle;

use super::output::parent;
use crate::error::Error;
use crate::table::is_partitioned;

/// The endings that promise a format. Any other, such as `.txt`, promises nothing.
#[rustfmt::skip]
const ENDINGS: [&str; 41] = [
    "csv", "tsv", "html", "htm", "fjv", "xlsx", "xlsm", "xls", "ods", "parquet", "pq", "feather", "arrow", "json", "jsonl",
    "xml", "gz", "zst", "zip", "bz2", "xz", "tar", "pkl", "pickle", "npy", "npz", "rds", "dta", "sav", "mat", "graphml",
    "gml", "gexf", "net", "mtx", "pdf", "svg", "png", "docx", "md", "sqlite",
];

/// Checks that `output` has a folder to go in, and would replace none of the `inputs`. An input `-` is the file that
/// standard input comes from.
///
/// # Errors
/// If it has none, or would.
pub fn check_output(output: impl AsRef<Path>, inputs: &[impl AsRef<Path>]) -> Result<(), Error> {
    let output = output.as_ref();
    if !parent(output).is_dir() {
        let message = format!("the folder {} does not exist; create it first", parent(output).display());
        return Err(Error::new(output.display(), message));
    }
    match inputs.iter().map(AsRef::as_ref).find(|input| would_replace(output, input)) {
        Some(input) => {
            let input = if input == Path::new("-") { "that is piped in".into() } else { input.display().to_string() };
            Err(Error::new(
                output.display(),
                format!("writing here would replace the input {input}; choose another name"),
            ))
        }
        None => Ok(()),
    }
}

fn would_replace(output: &Path, input: &Path) -> bool {
    if input.is_dir() {
        let Some((output, folder)) = output.canonicalize().ok().zip(input.canonicalize().ok()) else { return false };
        // The authors' layout keeps its data in subfolders, so a file directly in it is no input.
        return output.strip_prefix(folder).is_ok_and(|rest| rest.components().count() != 1 || is_partitioned(input));
    }
    // Opening a pipe would wait for its other end.
    let opened = |path: &Path| path.is_file().then(|| Handle::from_path(path).ok())?;
    let input = if input == Path::new("-") { Handle::stdin().ok() } else { opened(input) };
    input.is_some() && input == opened(output)
}

/// Checks that the name of an output promises no other format than it gets. `endings` are those that fit, the usual first.
///
/// # Errors
/// If it does.
#[doc(hidden)]
pub fn check_ending(output: &Path, endings: &[&str]) -> Result<(), Error> {
    let ending = output.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    if !ENDINGS.contains(&ending.as_str()) || endings.contains(&ending.as_str()) {
        return Ok(());
    }
    let mend = endings.first().map_or("choose another ending".into(), |usual| format!("end its name in .{usual}"));
    Err(Error::new(output.display(), format!("this output cannot be written as .{ending}; {mend}")))
}
