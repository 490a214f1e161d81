//! An election that is already in the folder layout of the paper's authors.

use std::fs::File;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use clap::Args;
use fjvote::{Campaign, Dataset};

use super::Common;

/// The number of edges that the files declare follows it, since a snapshot has no other place for that.
const ORIGIN: &str = "the authors' layout, with m = ";

/// A zip archive or a folder that holds an election in the authors' layout, at any depth
///
/// Its weights are taken as they are.
#[derive(Args)]
pub struct Layout {
    #[command(flatten)]
    pub common: Common,
    /// The name of the candidate in subfolder 0, and then once for each further one
    #[arg(long, required = true, value_name = "NAME")]
    pub candidate: Vec<String>,
    /// Its name among the prepared datasets
    #[arg(long)]
    pub name: String,
}

impl Layout {
    pub(super) fn read(&self) -> Result<Dataset> {
        let raw = &self.common.raw;
        let unpacked = tempfile::tempdir()?;
        let root = if raw.is_dir() {
            raw
        } else {
            let extract = || Ok::<_, anyhow::Error>(zip::ZipArchive::new(File::open(raw)?)?.extract(unpacked.path())?);
            extract().with_context(|| format!("cannot unpack {}", raw.display()))?;
            unpacked.path()
        };
        let folder = match &elections_under(root)?[..] {
            [only] => only.clone(),
            [] => bail!("{} has no folder with 0/attribute.txt in it", raw.display()),
            several => bail!("{} holds {} elections; unpack it and name one", raw.display(), several.len()),
        };
        let dataset = fjvote::read(&folder, &Default::default())?;
        for note in dataset.notes() {
            println!("note: {}", fjvote::report::printable(note));
        }
        let (found, named) = (dataset.campaigns().len(), self.candidate.len());
        ensure!(found == named, "{} has {found} candidates, and --candidate names {named}", raw.display());
        let renamed = |(old, name): (&Campaign, &String)| {
            Campaign::new(name, old.influence().clone(), old.opinions().to_vec(), old.stubbornness().to_vec())
        };
        let campaigns = dataset.campaigns().iter().zip(&self.candidate).map(renamed).collect::<Result<_, _>>()?;
        let edges = fjvote::io::edges_declared_in(&folder)?;
        Ok(Dataset::from(dataset.election()?.with_campaigns(campaigns)?).with_origin(format!("{ORIGIN}{edges}")))
    }
}

/// The edges that a dataset's files declared, if it is from this layout. It has fewer if some repeat or weigh nothing.
pub fn declared_edges(origin: &str) -> Option<usize> {
    origin.split_once(ORIGIN)?.1.parse().ok()
}

fn elections_under(folder: &Path) -> Result<Vec<PathBuf>> {
    if folder.join("0").join("attribute.txt").is_file() {
        return Ok(vec![folder.to_owned()]);
    }
    let mut found = Vec::new();
    for entry in folder.read_dir()? {
        let entry = entry?;
        // A link is not followed, since it could lead round in a circle.
        if entry.file_type()?.is_dir() {
            found.extend(elections_under(&entry.path())?);
        }
    }
    Ok(found)
}
