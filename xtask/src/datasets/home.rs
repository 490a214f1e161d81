//! Where data is kept: sources under raw/, and elections under prepared/.

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;
use fjvote::Dataset;

use super::catalogue::{self, Entry};

#[derive(Args)]
pub struct Home {
    /// The folder that holds raw/ and prepared/ [default: datasets/ in the checkout]
    #[arg(long = "home", value_name = "DIR", global = true)]
    folder: Option<PathBuf>,
    /// The list of sources [default: datasets/catalogue.json in the checkout]
    #[arg(long, value_name = "FILE", global = true)]
    catalogue: Option<PathBuf>,
}

impl Home {
    #[cfg(test)]
    pub fn at(folder: &Path) -> Self {
        Self { folder: Some(folder.into()), catalogue: None }
    }

    fn part(&self, name: &str) -> PathBuf {
        self.folder.clone().unwrap_or_else(|| crate::root().join("datasets")).join(name)
    }

    pub fn raw(&self, name: &str) -> PathBuf {
        self.part("raw").join(name)
    }

    pub fn prepared(&self, name: &str) -> PathBuf {
        self.part("prepared").join(format!("{name}.fjv"))
    }

    pub fn entries(&self) -> Result<Vec<Entry>> {
        catalogue::entries(
            &self.catalogue.clone().unwrap_or_else(|| crate::root().join("datasets").join("catalogue.json")),
        )
    }

    pub fn entry(&self, name: &str) -> Result<Entry> {
        let mut entries = self.entries()?;
        let names: Vec<&String> = entries.iter().map(|entry| &entry.name).collect();
        let position = fjvote::io::find_name("dataset", name, &names)?;
        Ok(entries.swap_remove(position))
    }

    /// Writes a snapshot to `output`, or else among the prepared ones.
    pub(super) fn save(&self, dataset: &Dataset, name: &str, output: Option<&Path>) -> Result<()> {
        if output.is_none() {
            std::fs::create_dir_all(self.part("prepared"))?;
        }
        let path = output.map_or_else(|| self.prepared(name), Path::to_owned);
        if path.extension().is_some() {
            fjvote::io::write_snapshot(dataset, &path)
        } else {
            fjvote::io::write_folder(dataset.election()?, &path)
        }?;
        let (users, edges, candidates) = (dataset.users().len(), dataset.edge_count(), dataset.campaigns().len());
        println!(
            "Wrote {}: {users} users, {edges} edges, {candidates} candidates; {}.",
            path.display(),
            dataset.origin()
        );
        Ok(())
    }
}
