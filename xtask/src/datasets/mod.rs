//! Getting, preparing and making up data.

pub mod catalogue;
mod download;
mod prepare;
pub mod synthetic;

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, bail};
use clap::{Args, Subcommand};
use fjvote::Dataset;
use fjvote::io::OutputFile;
use fjvote::report::Table;

use download::{Downloader, verify};

/// Where data is kept: sources under raw/, and elections under prepared/.
#[derive(Args)]
pub struct Home {
    /// The folder that holds raw/ and prepared/ [default: datasets/ in the checkout]
    #[arg(long = "home", value_name = "DIR", global = true)]
    folder: Option<PathBuf>,
}

impl Home {
    fn part(&self, name: &str) -> PathBuf {
        self.folder.clone().unwrap_or_else(|| crate::root().join("datasets")).join(name)
    }

    pub fn prepared(&self, name: &str) -> PathBuf {
        self.part("prepared").join(format!("{name}.fjv"))
    }

    /// Writes a snapshot to `output`, or else among the prepared ones.
    fn save(&self, dataset: &Dataset, name: &str, output: Option<&Path>) -> Result<()> {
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

/// List, fetch, prepare and generate datasets
#[derive(Args)]
pub struct Datasets {
    #[command(subcommand)]
    action: Action,
    #[command(flatten)]
    home: Home,
}

#[derive(Subcommand)]
enum Action {
    /// Show the catalogue, and what is already here
    List,
    /// Download sources, or take them from files at hand
    Fetch {
        /// Names from the catalogue
        #[arg(required = true)]
        names: Vec<String>,
        /// A folder that holds the files, or an archive that you obtained; nothing is downloaded
        #[arg(long, value_name = "PATH")]
        from: Option<PathBuf>,
    },
    /// Turn a raw source into an election, by the paper's recipe
    #[command(subcommand)]
    Prepare(prepare::Prepare),
    /// Write a synthetic election
    Generate {
        /// One of the paper's datasets, whose size the stand-in gets, or barabasi-albert
        name: String,
        /// A .fjv file, or a new folder for the authors' layout [default: synthetic-NAME.fjv]
        #[arg(short, long)]
        output: Option<PathBuf>,
        /// Multiplies a stand-in's users and edges
        #[arg(long, default_value_t = 1.0)]
        scale: f64,
        /// The users of a Barabási–Albert graph
        #[arg(long, default_value_t = 1000)]
        users: u32,
        /// The links that each new user of it makes
        #[arg(long, default_value_t = 10)]
        links: u32,
        /// The seed of everything random
        #[arg(long, default_value_t = 1)]
        rng_seed: u64,
    },
}

impl Datasets {
    pub fn run(&self) -> Result<()> {
        match &self.action {
            Action::List => self.list(),
            Action::Fetch { names, from } => names.iter().try_for_each(|name| self.fetch(name, from.as_deref())),
            Action::Prepare(source) => source.run(&self.home),
            Action::Generate { name, output, scale, users, links, rng_seed } => {
                anyhow::ensure!(*scale > 0.0 && *scale <= 1000.0, "--scale must be above 0 and at most 1000");
                let dataset = match name.as_str() {
                    "barabasi-albert" | "ba" => synthetic::barabasi_albert(*users, *links, *rng_seed)?,
                    _ => synthetic::paper_dataset(name)?.stand_in(*scale, *rng_seed)?,
                };
                self.home.save(
                    &dataset,
                    name,
                    Some(&output.clone().unwrap_or_else(|| format!("synthetic-{name}.fjv").into())),
                )
            }
        }
    }

    fn list(&self) -> Result<()> {
        let mut table = Table::new(["name", "here", "fetch", "about"]);
        let entries = catalogue::entries()?;
        for entry in &entries {
            let fetched =
                self.home.part("raw").join(&entry.name).read_dir().is_ok_and(|mut files| files.next().is_some());
            let here = if self.home.prepared(&entry.name).exists() {
                "prepared"
            } else if fetched {
                "raw"
            } else {
                "no"
            };
            table.push([
                entry.name.as_str(),
                here,
                if entry.files.is_empty() { "bring it" } else { "downloads" },
                &entry.about,
            ]);
        }
        println!("{}", table.to_text());
        entries
            .iter()
            .for_each(|entry| println!("{}: credit: {}. Licence: {}.", entry.name, entry.credit, entry.licence));
        Ok(())
    }

    fn fetch(&self, name: &str, from: Option<&Path>) -> Result<()> {
        let entry = catalogue::entry(name)?;
        let mut folder = self.home.part("raw").join(&entry.name);
        if let (Some(obtain), None) = (&entry.obtain, from) {
            bail!(
                "{name} cannot be downloaded for you. {obtain}\nThen run: cargo xtask datasets fetch {name} --from PATH"
            );
        }
        std::fs::create_dir_all(&folder)?;
        match from.filter(|_| entry.files.is_empty()) {
            Some(archive) if archive.is_dir() => folder = archive.to_owned(),
            Some(archive) => copy(archive, &folder.join(archive.file_name().unwrap_or_default()))?,
            None => {}
        }
        for file in &entry.files {
            let (path, sha256) = (folder.join(&file.name), file.sha256.as_deref());
            if let Some(from) = from {
                // The file may lie in a subfolder of the dataset's name, and may have been unpacked.
                let names =
                    [file.name.as_str(), file.name.trim_end_matches(if sha256.is_none() { ".gz" } else { "\0" })];
                let places = [from.to_owned(), from.join(&entry.name)]
                    .into_iter()
                    .flat_map(|folder| names.map(|name| folder.join(name)));
                let found = places
                    .into_iter()
                    .find(|path| path.is_file())
                    .with_context(|| format!("{} has no {}", from.display(), file.name))?;
                verify(&found, sha256).and_then(|()| copy(&found, &path))?;
            } else if !path.exists() || verify(&path, sha256).is_err() {
                eprintln!("downloading {}", file.url);
                Downloader::new(ureq::Proxy::try_from_env(), Duration::from_secs(2)).get(&file.url, &path, sha256)?;
            }
        }
        println!("{} is in {}. Credit: {}. Licence: {}.", entry.name, folder.display(), entry.credit, entry.licence);
        if let Some(arguments) = &entry.prepare {
            println!("Next: cargo xtask datasets prepare {}", arguments.replace("{}", &folder.display().to_string()));
        }
        entry.read(&folder)?.map_or(Ok(()), |dataset| self.home.save(&dataset, &entry.name, None))
    }
}

fn copy(from: &Path, to: &Path) -> Result<()> {
    let mut source = std::fs::File::open(from).with_context(|| format!("cannot read {}", from.display()))?;
    Ok(OutputFile::write(to, |out| std::io::copy(&mut source, out).map(drop))?)
}
