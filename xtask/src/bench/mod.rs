//! Benchmarks. Each figure is a ratio of two things measured in the same run.

mod heuristics;
mod huge;
mod mis;
mod networks;
mod optimum;
mod options;
mod peer;
mod reading;
mod replies;
mod rig;
mod selection;
mod sweep;
mod unknowns;

use std::path::PathBuf;

use anyhow::Result;
use clap::{Args, ValueEnum};

use rig::Rig;

/// Measure speed, memory and the quality of answers on synthetic elections, and print Markdown tables
#[derive(Args)]
pub struct Bench {
    /// The sections to run [default: all but huge]
    #[arg(long, value_delimiter = ',')]
    only: Vec<Section>,
    /// The authors' `vom` binary. Without it, the columns that compare with it are left out
    #[arg(long, value_name = "PATH")]
    peer: Option<PathBuf>,
    /// A checkout of the second peer, MIS, for the section of that name. It needs `julia` on the PATH
    #[arg(long, value_name = "DIR")]
    mis: Option<PathBuf>,
    /// The fjvote command to measure [default: built from this checkout]
    #[arg(long, value_name = "PATH")]
    binary: Option<PathBuf>,
    /// Stop the peer after this many seconds
    #[arg(long, value_name = "SECONDS", default_value_t = 900)]
    peer_timeout: u64,
    /// Where the elections are kept, as folders such as retweet and reviews-0.03. Missing ones are generated
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
    /// A network of your own for the sections networks, mis, heuristics, blind, scenarios and replies. It may be given several times
    #[arg(long, value_name = "SNAPSHOT=TARGET")]
    network: Vec<networks::Network>,
    /// Multiplies every election's users and edges
    #[arg(long, default_value_t = 1.0)]
    scale: f64,
    /// The runs of each random method
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u64).range(1..))]
    runs: u64,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Section {
    /// The default method against the peer
    Auto,
    /// The default method on the networks that --network names
    Networks,
    /// Changing initial opinions for the sum at the equilibrium, against MIS
    Mis,
    /// rs and rw against the peer
    Sampling,
    /// The time and memory of each option
    Options,
    /// The time and memory with stubbornness unknown, over those with it known
    Scenarios,
    /// Plans that are made with values hidden, and scored on the whole election
    Blind,
    /// The lead after a reply, of plans that are made with and without regard to it
    Replies,
    /// The default method on elections whose optimum is known
    Quality,
    /// The gain of the default method with each of its starts and moves switched off
    Heuristics,
    /// Text and snapshots
    Reading,
    /// What each part of the sweep's tuning gives
    Sweep,
    /// Elections of 30 and 300 million edges
    Huge,
}

impl Bench {
    pub fn run(&self) -> Result<()> {
        let rig = Rig::new(self)?;
        println!("{}", rig::machine());
        let is_wanted =
            |section: &&Section| self.only.contains(section) || (self.only.is_empty() && **section != Section::Huge);
        for section in Section::value_variants().iter().filter(is_wanted) {
            let tables = match section {
                Section::Auto => vec![selection::auto(&rig)?],
                Section::Networks => vec![networks::efforts(&rig)?, networks::proofs(&rig)?],
                Section::Mis => vec![mis::run(&rig)?],
                Section::Sampling => vec![selection::sampling(&rig)?],
                Section::Options => vec![options::run(&rig)?],
                Section::Scenarios => vec![unknowns::cost(&rig)?],
                Section::Blind => vec![unknowns::blind_trials(&rig)?],
                Section::Replies => vec![replies::run(&rig)?],
                Section::Quality => vec![optimum::families(), optimum::variants()],
                Section::Heuristics => vec![heuristics::run(&rig)?],
                Section::Reading => vec![reading::run(&rig)?],
                Section::Sweep => vec![sweep::run(&rig)?],
                Section::Huge => vec![huge::run(&rig)?, sweep::on_huge(&huge::snapshot(&rig, 1.0)?)?],
            };
            let title = section.to_possible_value().and_then(|value| value.get_help().cloned());
            println!("\n## {}", title.unwrap_or_default());
            tables.into_iter().for_each(|table| print!("\n{}", table.without_empty_columns().to_markdown()));
        }
        Ok(())
    }
}
