//! The files that a request names, and the checks that keep one from replacing another.

use std::path::{Path, PathBuf};

use fjvote_io::{GraphFormat, check_ending, check_output};

use super::error::Error;

/// How many symbolic links in a row are followed, as on Linux. A longer chain is a loop.
const MOST_LINKS: usize = 40;

/// What an output holds, as the endings of a name that fit it.
pub type Content = &'static [&'static str];
pub const CSV: Content = &["csv"];
/// One id on each line.
pub const USERS: Content = &["txt", "csv", "tsv"];
pub const PAGE: Content = &["html", "htm"];
pub const SNAPSHOT: Content = &["fjv"];
/// A walk store or a folder, which has no usual ending.
pub const OTHER: Content = &[];

pub fn graph_content(format: GraphFormat) -> Content {
    match format {
        GraphFormat::GraphMl => &["graphml", "xml"],
        GraphFormat::Gexf => &["gexf", "xml"],
    }
}

/// Everything that a request reads, and everything that it writes.
#[derive(Debug, Default)]
pub struct Files {
    pub inputs: Vec<PathBuf>,
    pub outputs: Vec<(PathBuf, Content)>,
}

impl Files {
    /// Adds an output, if it is asked for.
    pub fn write(&mut self, path: Option<&PathBuf>, content: Content) {
        self.outputs.extend(path.map(|path| (path.clone(), content)));
    }

    /// Refuses outputs that cannot be written, are named as another format, or would replace an input or each other.
    pub fn check(&self) -> Result<(), Error> {
        if self.inputs.iter().filter(|path| path.as_os_str() == "-").count() > 1 {
            return Err(Error::setting("only one input can be - (standard input)"));
        }
        for (index, (output, content)) in self.outputs.iter().enumerate() {
            if let Some((earlier, _)) = self.outputs[..index].iter().find(|(earlier, _)| collide(earlier, output)) {
                return Err(Error::SameOutput { first: earlier.clone(), second: output.clone() });
            }
            check_output(output, &self.inputs)?;
            check_ending(output, content).map_err(Error::ReadSetting)?;
        }
        Ok(())
    }
}

fn collide(first: &Path, second: &Path) -> bool {
    first == second || destination(first).is_some_and(|file| destination(second) == Some(file))
}

/// The one true name of the file that writing to `path` would make or replace. A device or a pipe has none, since
/// it is not replaced: /dev/stdout and /dev/stderr may well be one terminal.
fn destination(path: &Path) -> Option<PathBuf> {
    if path.metadata().is_ok_and(|existing| !existing.is_file()) {
        return None;
    }
    if let Ok(existing) = path.canonicalize() {
        return Some(existing);
    }
    // The file is still to be made, so only its folder can be resolved. A link that leads nowhere is followed by hand,
    // since another output may be about to make its target.
    let mut path = std::path::absolute(path).ok()?;
    for _ in 0..MOST_LINKS {
        let Ok(target) = path.read_link() else { break };
        path = path.parent()?.join(target);
    }
    let folder = path.parent()?.canonicalize().ok()?;
    Some(folder.join(path.file_name()?))
}
