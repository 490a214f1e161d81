//! Benchmarks. Each figure is a ratio of two things measured in the same run.

mod fitting;
mod heuristics;
mod memory;
mod methods;
mod mis;
mod networks;
mod optimum;
mod peer;
mod preparing;
mod quality;
mod questions;
mod reading;
mod rig;
mod rules;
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
    /// The sections to run [default: all but methods and huge]
    #[arg(long, value_delimiter = ',')]
    only: Vec<Section>,
    /// The authors' `vom` binary. Without it, times are compared with the plain sprs sweep alone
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
    /// A network of your own for the sections networks, mis, heuristics, blind, scenarios, audits and replies. It may be given several times
    #[arg(long, value_name = "SNAPSHOT=TARGET")]
    network: Vec<networks::Network>,
    /// Multiplies every election's users and edges
    #[arg(long, default_value_t = 1.0)]
    scale: f64,
    /// The runs of each random method
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u64).range(1..))]
    runs: u64,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Section {
    /// The default method against the peer and the plain sweep
    Auto,
    /// The default method on the networks that --network names
    Networks,
    /// Changing initial opinions for the sum at the equilibrium, against MIS
    Mis,
    /// rs and rw against the peer
    Sampling,
    /// Many seeds, DeGroot, and each campaign option, against the default
    Scaling,
    /// The default method's peak memory in MB, and what it expected
    Memory,
    /// What each part of the sweep's tuning gives
    Sweep,
    /// Text and snapshots
    Reading,
    /// The default method against the true optimum, on small graphs and on constructed elections
    Quality,
    /// The same with partial persuasion, against the target, and for seats
    Options,
    /// The gain of the default method with each of its starts and moves switched off
    Heuristics,
    /// Plans that are made with values hidden, and scored on the whole election
    Blind,
    /// The time and memory with stubbornness unknown, over those with it known
    Scenarios,
    /// The time of each option against the default's
    Questions,
    /// The time of an audit against that of its attacks one by one
    Audits,
    /// The time of adopters, the runoffs and a reply against plurality's
    Rules,
    /// The lead after a reply, of plans that are made with and without regard to it
    Replies,
    /// Fitting five waves, beside reading them
    Fitting,
    /// Each recipe of `datasets prepare` on a gigabyte
    Preparing,
    /// The seconds of every method on every score
    Methods,
    /// Elections of 30 and 300 million edges
    Huge,
}

impl Bench {
    pub fn run(&self) -> Result<()> {
        let rig = Rig::new(self)?;
        println!("{}", rig::machine());
        let is_usual = |section: Section| !matches!(section, Section::Methods | Section::Huge);
        let wanted = |section: &&Section| self.only.contains(section) || (self.only.is_empty() && is_usual(**section));
        for section in Section::value_variants().iter().filter(wanted) {
            let table = match section {
                Section::Auto => selection::auto(&rig)?,
                Section::Sampling => selection::sampling(&rig)?,
                Section::Scaling => selection::scaling(&rig)?,
                Section::Memory => memory::estimates(&rig)?,
                Section::Networks => networks::run(&rig)?,
                Section::Mis => mis::run(&rig)?,
                Section::Methods => methods::run(&rig)?,
                Section::Sweep => sweep::run(&rig)?,
                Section::Reading => reading::run(&rig)?,
                Section::Quality => quality::run()?,
                Section::Options => optimum::variants(),
                Section::Heuristics => heuristics::run(&rig)?,
                Section::Blind => unknowns::blind_trials(&rig)?,
                Section::Scenarios => unknowns::cost(&rig)?,
                Section::Questions => questions::run(&rig)?,
                Section::Audits => questions::audits(&rig)?,
                Section::Rules => rules::cost(&rig)?,
                Section::Replies => rules::replies(&rig)?,
                Section::Fitting => fitting::run(&rig)?,
                Section::Preparing => preparing::run(&rig)?,
                Section::Huge => memory::huge(&rig)?,
            };
            println!(
                "\n## {}\n",
                section.to_possible_value().and_then(|value| value.get_help().cloned()).unwrap_or_default()
            );
            print!("{}", table.without_empty_columns().to_markdown());
            if *section == Section::Quality {
                print!("\n{}", optimum::families().to_markdown());
            }
        }
        Ok(())
    }
}
