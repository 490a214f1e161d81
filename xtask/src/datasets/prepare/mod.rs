//! The paper's recipes. Each streams its source, and keeps sums for users and edges, and the ids of tweets, but never the text.

mod dblp;
mod dblp_records;
mod deezer;
mod domains;
mod gilets;
mod layout;
mod raw;
mod titles;
mod tweets;
mod twitter;
mod yelp;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::{Args, Parser, Subcommand};
use fjvote::Influence;
use foldhash::HashMap;

use super::Home;
use super::catalogue::{Entry, PAPERS_OWN};
use super::synthetic::{MU, weight_of_count};
pub use layout::declared_edges;

#[derive(Subcommand)]
pub enum Prepare {
    Yelp(yelp::Yelp),
    Twitter(twitter::Twitter),
    Dblp(dblp::Dblp),
    Gilets(gilets::Gilets),
    Deezer(deezer::Deezer),
    Layout(layout::Layout),
}

/// A recipe as a catalogue gives it.
#[derive(Parser)]
#[command(no_binary_name = true)]
struct Words {
    #[command(subcommand)]
    recipe: Prepare,
}

#[derive(Args)]
pub struct Common {
    /// The source: a file, a folder, or a zip or tar archive; gzip and zstd are unpacked
    raw: PathBuf,
    /// The snapshot to write [default: among the prepared datasets, where reproduce finds it]
    #[arg(short, long, value_name = "OUT.fjv")]
    output: Option<PathBuf>,
    /// μ: a interactions give the weight 1 − exp(−a/μ)
    #[arg(long, default_value_t = MU)]
    mu: f64,
}

impl Prepare {
    pub fn from_words(words: impl Iterator<Item = String>) -> Result<Self> {
        Ok(Words::try_parse_from(words)?.recipe)
    }

    /// The names of the candidates, where the flags give them.
    fn candidates(&self) -> Option<Vec<&str>> {
        match self {
            Self::Yelp(_) | Self::Gilets(_) | Self::Deezer(_) => None,
            Self::Twitter(source) => Some(source.candidate.iter().map(|candidate| candidate.name.as_str()).collect()),
            Self::Dblp(source) => Some(source.candidate.iter().map(String::as_str).collect()),
            Self::Layout(source) => Some(source.candidate.iter().map(String::as_str).collect()),
        }
    }

    /// Whether it is given the paper's own files, and names their candidates as the catalogue does.
    fn is_papers_own(&self, entry: &Entry, raw: &Path) -> bool {
        let by_catalogue = Self::from_words(entry.prepare.iter().cloned());
        by_catalogue.is_ok_and(|recipe| recipe.candidates() == self.candidates()) && entry.is_papers_own(raw)
    }

    /// Keeps a prepared election that has the entry's target, if one without it is about to take its place.
    fn set_aside_replaced(&self, home: &Home, entry: &Entry) -> Result<()> {
        let Entry { name, target, .. } = entry;
        let lacks_target = self.candidates().is_some_and(|names| !names.contains(&target.as_str()));
        let old_has_target = || {
            let old = fjvote::read(home.prepared(name), &Default::default());
            old.is_ok_and(|old| old.campaigns().iter().any(|campaign| campaign.name() == target))
        };
        if lacks_target && old_has_target() {
            let kept = home.prepared(&format!("{name}.replaced"));
            std::fs::rename(home.prepared(name), &kept)?;
            eprintln!(
                "note: this election lacks {target:?}, so the {name} that it replaces is kept as {}; -o writes elsewhere",
                kept.display()
            );
        }
        Ok(())
    }

    pub fn run(&self, home: &Home) -> Result<()> {
        let (common, name) = match self {
            Self::Yelp(source) => (&source.common, "yelp"),
            Self::Twitter(source) => (&source.common, source.name.as_str()),
            Self::Dblp(source) => (&source.common, "dblp"),
            Self::Gilets(source) => (&source.common, "gilets"),
            Self::Deezer(source) => (&source.common, "deezer"),
            Self::Layout(source) => (&source.common, source.name.as_str()),
        };
        ensure!(common.mu > 0.0 && common.mu.is_finite(), "--mu must be above 0");
        common.output.iter().try_for_each(|output| fjvote::io::check_output(output, &[&common.raw]))?;
        let entry = home.entries()?.into_iter().find(|entry| entry.name == name);
        let mut census = Census::default();
        let dataset = match self {
            Self::Yelp(source) => source.read(&mut census),
            Self::Twitter(source) => source.read(&mut census),
            Self::Dblp(source) => source.read(&mut census),
            Self::Gilets(source) => source.read(&mut census),
            Self::Deezer(source) => source.read(&mut census),
            Self::Layout(source) => source.read(),
        };
        census.0.iter().for_each(|(what, (count, first))| {
            println!(
                "{count:>10} {what}{}",
                first.as_ref().map_or(String::new(), |first| format!(" (first: {})", fjvote::report::printable(first)))
            )
        });
        let mut dataset = dataset?;
        if let (Some(entry), None) = (&entry, &common.output) {
            self.set_aside_replaced(home, entry)?;
        }
        if let Some(entry) = entry.filter(|entry| self.is_papers_own(entry, &common.raw)) {
            let origin = format!("{PAPERS_OWN}, from {}: {}", entry.credit, dataset.origin());
            dataset = dataset.with_origin(origin);
        }
        home.save(&dataset, name, common.output.as_deref())
    }
}

/// How many records of each kind were met, and where the first of each broken kind is.
#[derive(Default)]
struct Census(BTreeMap<&'static str, (u64, Option<String>)>);

impl Census {
    fn count(&mut self, what: &'static str) {
        self.0.entry(what).or_default().0 += 1;
    }

    fn broken(&mut self, what: &'static str, place: impl FnOnce() -> String) {
        self.count(what);
        self.0.entry(what).or_default().1.get_or_insert_with(place);
    }
}

/// Interactions by influencer and influenced.
type Counts = HashMap<(u32, u32), u32>;

fn influence(users: usize, counts: Counts, mu: f64) -> Result<Influence> {
    Ok(Influence::from_edges(
        users,
        counts.into_iter().map(|((from, to), count)| (from, to, weight_of_count(count.into(), mu))),
    )?)
}

/// A user's opinion and stubbornness from the sum and the count of its values in each period: the mean
/// of all values, and 1 − the variance of the periods' means. Without values they are 0 and `silent_stubbornness`.
fn stance(periods: &[(f64, f64)], silent_stubbornness: f64) -> (f64, f64) {
    if periods.is_empty() {
        return (0.0, silent_stubbornness);
    }
    let sum: f64 = periods.iter().map(|(sum, _)| sum).sum();
    let count: f64 = periods.iter().map(|(_, count)| count).sum();
    let means = || periods.iter().map(|(sum, count)| sum / count);
    let centre = means().sum::<f64>() / periods.len() as f64;
    let variance = means().map(|mean| (mean - centre).powi(2)).sum::<f64>() / periods.len() as f64;
    ((sum / count).clamp(0.0, 1.0), 1.0 - variance)
}
