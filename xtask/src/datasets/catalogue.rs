//! The sources that a catalogue lists. The usual one is datasets/catalogue.json.

use std::path::Path;

use anyhow::{Context, Result};
use fjvote::io::Stubbornness;
use fjvote::{Dataset, ReadOptions};
use serde::Deserialize;

use super::checksum::{Checksum, verify};

/// How the origin of a dataset begins if its source had the checksum of the paper's.
pub const PAPERS_OWN: &str = "the paper's own files";

/// Everybody's, in a source that says nothing of stubbornness.
pub const STUBBORNNESS: f64 = 0.5;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Entry {
    pub name: String,
    pub about: String,
    pub licence: String,
    pub credit: String,
    /// Empty for a source that needs terms or an account.
    #[serde(default)]
    pub files: Vec<File>,
    /// Where to get such a source.
    pub obtain: Option<String>,
    /// The arguments that prepare it, with `{}` for its folder.
    #[serde(default)]
    pub prepare: Vec<String>,
    /// How to read a source that needs no preparing: a network of counts, and perhaps then its table.
    pub read: Option<Reading>,
    pub target: String,
    /// The paper's dataset, if these are the very files that the paper used for it.
    pub papers_own: Option<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct File {
    pub name: String,
    pub url: String,
    pub checksum: Option<Checksum>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Reading {
    label: String,
    reverse: bool,
}

pub fn entries(path: &Path) -> Result<Vec<Entry>> {
    let read = || Ok::<_, anyhow::Error>(serde_json::from_slice(&std::fs::read(path)?)?);
    read().with_context(|| format!("cannot read the catalogue {}", path.display()))
}

impl Entry {
    /// Whether this file is, by its checksum, the one that the paper used.
    pub fn is_papers_own(&self, path: &Path) -> bool {
        let fits = |file: &File| file.checksum.is_some() && verify(path, file.checksum.as_ref()).is_ok();
        self.papers_own.is_some() && self.files.iter().any(fits)
    }

    /// The election in the fetched files, if they can be read as they are.
    pub fn read(&self, folder: &Path) -> Result<Option<Dataset>> {
        let Some((reading, network)) = self.read.as_ref().zip(self.files.first()) else { return Ok(None) };
        let mut options = ReadOptions::default();
        options.label = Some(reading.label.clone());
        options.reverse = reading.reverse;
        // These sources say nothing of stubbornness. It is stated, so that no verdict rests on scenarios.
        options.stubbornness = Some(Stubbornness::Fixed(STUBBORNNESS));
        options.missing_opinion = Some(0.0);
        options.counts = Some(super::synthetic::MU);
        options.opinions = self.files.get(1).map(|table| folder.join(&table.name));
        Ok(Some(
            fjvote::read(folder.join(&network.name), &options)?
                .with_origin(format!("{} ({})", self.credit, self.licence)),
        ))
    }
}
