//! An election that experiments run on: a prepared dataset, or a stand-in.

use anyhow::{Result, ensure};
use fjvote::graph::Silent;
use fjvote::report::number;
use fjvote::select::Contest;
use fjvote::{Dataset, Election, Question};

use super::findings::Source;
use super::size::{PAPERS_SEEDS, USERS_FOR_A_SEED};
use super::verdict::Provenance;
use crate::datasets::synthetic::PaperDataset;
use crate::datasets::{Home, PAPERS_OWN};

/// The cap on λ on a stand-in that is scaled down. At full size, memory keeps λ low. A small stand-in would get the
/// default cap, and `rw` and `rs` would then pass the short time limit of the default run.
pub const WALKS_ON_A_SMALL_STAND_IN: u32 = 512;

pub struct Data {
    /// It also tells this data from any other in what is kept for resuming.
    pub name: String,
    pub source: Source,
    /// How it was made, in its own words.
    pub origin: String,
    pub election: Election,
    pub target: usize,
    /// The cap on λ for a rank score, if it is not the default one.
    pub most_walks: Option<u32>,
}

impl Data {
    pub fn prepared(home: &Home, name: &str) -> Result<Self> {
        let entry = home.entry(name)?;
        let dataset = fjvote::read(home.prepared(name), &Default::default())?;
        let election = dataset.election()?;
        let named = fjvote::candidate(election, &entry.target).ok();
        if named.is_none() {
            eprintln!("note: {name} has no candidate {:?}, so its last one is the target", entry.target);
        }
        let target = named.unwrap_or(election.campaigns().len() - 1);
        let provenance = match dataset.origin() {
            origin if origin.starts_with("synthetic") => Provenance::Synthetic,
            _ if named.is_none() => Provenance::OtherElection,
            origin if origin.starts_with(PAPERS_OWN) => Provenance::PapersOwn,
            _ => Provenance::Real,
        };
        Self::new(name, &dataset, target, provenance)
    }

    pub fn stand_in(paper: &PaperDataset, scale: f64) -> Result<Self> {
        let data = Self::new(paper.name, &paper.like_the_paper(scale)?, paper.target, Provenance::Synthetic)?;
        Ok(Self { most_walks: (scale < 1.0).then_some(WALKS_ON_A_SMALL_STAND_IN), ..data })
    }

    fn new(name: &str, dataset: &Dataset, target: usize, provenance: Provenance) -> Result<Self> {
        let kind = match provenance {
            Provenance::PapersOwn => "the paper's own",
            Provenance::Real => "real",
            Provenance::OtherElection => "real, with other candidates",
            Provenance::Synthetic => "synthetic",
        };
        let label = format!("{name} ({kind}, {} users)", number(dataset.users().len() as f64));
        let election = dataset.election()?.clone();
        // No verdict is to rest on scenarios.
        ensure!(election.is_complete(), "{name} lacks some opinions or stubbornness; prepare it again");
        let fits_papers_seeds = election.users().len() >= USERS_FOR_A_SEED * PAPERS_SEEDS;
        Ok(Self {
            name: name.into(),
            source: Source { label, provenance, fits_papers_seeds },
            origin: dataset.origin().into(),
            election,
            target,
            most_walks: None,
        })
    }

    /// The same dataset with a change, which `tag` names.
    pub fn variant(&self, tag: &str, election: Election) -> Self {
        let name = format!("{} {tag}", self.name);
        Self { name, source: self.source.clone(), origin: self.origin.clone(), election, ..*self }
    }

    /// For an experiment that the paper ran on other data, which no data of its own can then confirm or refute.
    pub fn in_another_experiment(&self) -> Self {
        let mut data = self.variant("", self.election.clone());
        data.name.clone_from(&self.name);
        if data.source.provenance == Provenance::PapersOwn {
            data.source.provenance = Provenance::Real;
        }
        data
    }

    pub fn users(&self) -> usize {
        self.election.users().len()
    }

    pub fn label(&self) -> &str {
        &self.source.label
    }

    pub fn title(&self, number: &str, what: &str) -> String {
        self.source.title(number, what)
    }

    pub fn question(&self, score: &str) -> Result<Question> {
        Ok(Question::new(self.target).with_score(score.parse()?))
    }

    pub fn contest(&self, score: &str) -> Result<Contest<'_>> {
        Ok(Contest::new(&self.election, &self.question(score)?, &Silent)?)
    }
}
