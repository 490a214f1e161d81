//! An election that experiments run on: a prepared dataset, or a stand-in.

use anyhow::Result;
use fjvote::graph::Silent;
use fjvote::report::number;
use fjvote::select::Contest;
use fjvote::{Dataset, Election, Question};

use super::findings::Source;
use super::verdict::Provenance;
use crate::datasets::Home;
use crate::datasets::synthetic::PaperDataset;

pub struct Data {
    /// It also tells this data from any other in what is kept for resuming.
    pub name: String,
    pub source: Source,
    /// How it was made, in its own words.
    pub origin: String,
    pub election: Election,
    pub target: usize,
}

impl Data {
    pub fn prepared(home: &Home, name: &str) -> Result<Self> {
        let entry = home.entry(name)?;
        let dataset = fjvote::read(home.prepared(name), &Default::default())?;
        let last = dataset.campaigns().len().saturating_sub(1);
        let target = fjvote::candidate(dataset.election()?, &entry.target).unwrap_or(last);
        let provenance = match (dataset.origin().starts_with("synthetic"), entry.papers_own) {
            (true, _) => Provenance::Synthetic,
            (false, Some(_)) => Provenance::PapersOwn,
            (false, None) => Provenance::Real,
        };
        Self::new(name, &dataset, target, provenance)
    }

    pub fn stand_in(paper: &PaperDataset, scale: f64) -> Result<Self> {
        Self::new(paper.name, &paper.like_the_paper(scale)?, paper.target, Provenance::Synthetic)
    }

    fn new(name: &str, dataset: &Dataset, target: usize, provenance: Provenance) -> Result<Self> {
        let kind = match provenance {
            Provenance::PapersOwn => "the paper's own",
            Provenance::Real => "real",
            Provenance::Synthetic => "synthetic",
        };
        let label = format!("{name} ({kind}, {} users)", number(dataset.users().len() as f64));
        let election = dataset.election()?.clone();
        Ok(Self {
            name: name.into(),
            source: Source { label, provenance },
            origin: dataset.origin().into(),
            election,
            target,
        })
    }

    /// The same dataset with a change, which `tag` names.
    pub fn variant(&self, tag: &str, election: Election) -> Self {
        let name = format!("{} {tag}", self.name);
        Self { name, source: self.source.clone(), origin: self.origin.clone(), election, target: self.target }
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
