//! Getting, preparing and making up data.

mod catalogue;
mod checksum;
mod download;
mod fetch;
mod home;
mod prepare;
pub mod synthetic;

use std::path::PathBuf;

use anyhow::Result;
use clap::{Args, Subcommand};
use fjvote::report::Table;

pub use catalogue::PAPERS_OWN;
pub use fetch::fetch_all;
pub use home::Home;
pub use prepare::declared_edges;

/// The size of a Barabási–Albert graph.
const USUAL_USERS: u32 = 1000;
const USUAL_LINKS: u32 = 10;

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
        /// Give the stand-in that `reproduce` uses, and not the benchmarks'. It has the same network and other opinions
        #[arg(long, conflicts_with = "rng_seed")]
        like_the_paper: bool,
        /// The users of a Barabási–Albert graph
        #[arg(long, default_value_t = USUAL_USERS)]
        users: u32,
        /// The links that each new user of it makes
        #[arg(long, default_value_t = USUAL_LINKS)]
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
            Action::Fetch { names, from } => {
                names.iter().try_for_each(|name| fetch::fetch(&self.home, &self.home.entry(name)?, from.as_deref()))
            }
            Action::Prepare(source) => source.run(&self.home),
            Action::Generate { name, output, scale, like_the_paper, users, links, rng_seed } => {
                anyhow::ensure!(*scale > 0.0 && *scale <= 1000.0, "--scale must be above 0 and at most 1000");
                let dataset = match name.as_str() {
                    "barabasi-albert" | "ba" => {
                        let is_plain = !like_the_paper && *scale == 1.0;
                        anyhow::ensure!(is_plain, "--like-the-paper and --scale are for stand-ins; use --users here");
                        synthetic::barabasi_albert(*users, *links, *rng_seed)?
                    }
                    _ => {
                        let paper = synthetic::paper_dataset(name)?;
                        if *users != USUAL_USERS || *links != USUAL_LINKS {
                            eprintln!("note: a stand-in takes no notice of --users and --links; use --scale");
                        }
                        if *like_the_paper { paper.like_the_paper(*scale) } else { paper.stand_in(*scale, *rng_seed) }?
                    }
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
        let entries = self.home.entries()?;
        for entry in &entries {
            let fetched = self.home.raw(&entry.name).read_dir().is_ok_and(|mut files| files.next().is_some());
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
}
