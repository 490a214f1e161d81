//! DBLP: two or more authors as candidates, and senior authors as voters.

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::Args;
use fjvote::graph::Attribute;
use fjvote::{Campaign, Dataset, Election, Users};

use super::super::synthetic::DOMAINS;
use super::dblp_records::{Entities, Paper, add_entities, for_each_paper};
use super::titles::{Embedding, Vector, domain_words, dot, unit, words};
use super::{Common, Counts, Tally, influence, raw, stance};

/// The DBLP XML dump
///
/// A paper's value for a candidate is the cosine between its title and the sum of the candidate's titles,
/// or 0 if that is negative. An opinion is the mean over the user's papers.
#[derive(Args)]
pub struct Dblp {
    #[command(flatten)]
    pub common: Common,
    /// An author who is a candidate, named as DBLP has it; give it once for each
    #[arg(long, required = true, value_name = "AUTHOR")]
    candidate: Vec<String>,
    /// The papers that make an author a user
    #[arg(long, default_value_t = 50)]
    min_papers: u32,
    /// Word vectors as text, to use in place of TF-IDF
    #[arg(long, value_name = "FILE")]
    vectors: Option<PathBuf>,
    /// The DTD [default: the one in the source, or dblp.dtd beside it]
    #[arg(long, value_name = "FILE")]
    dtd: Option<PathBuf>,
}

/// One user's sums.
#[derive(Clone, Default)]
struct Record {
    /// By year and candidate: the sum of the papers' values, and their number.
    years: BTreeMap<(usize, u16), (f64, f64)>,
    domains: [u32; DOMAINS.len()],
}

impl Dblp {
    fn entities(&self) -> Result<Entities> {
        let beside =
            Some(self.common.raw.with_file_name("dblp.dtd")).filter(|path| path.is_file() && self.common.raw.is_file());
        let mut entities = Entities::default();
        raw::for_each_file(self.dtd.as_ref().or(beside.as_ref()).unwrap_or(&self.common.raw), &mut |name, input| {
            let mut bytes = Vec::new();
            if name.ends_with(".dtd") || self.dtd.is_some() {
                input.read_to_end(&mut bytes)?;
            }
            add_entities(&String::from_utf8_lossy(&bytes), &mut entities);
            Ok(())
        })?;
        Ok(entities)
    }

    /// Passes over the sound papers, with their years.
    fn each(
        &self,
        entities: &Entities,
        tally: &mut Tally,
        mut visit: impl FnMut(Paper, u16) -> Result<()>,
    ) -> Result<()> {
        raw::for_each_file(&self.common.raw, &mut |name, input| {
            if !name.contains(".xml") && (self.common.raw.is_dir() || !input.fill_buf()?.starts_with(b"<?xml")) {
                return Ok(());
            }
            for_each_paper(input, entities, |paper| {
                match (&paper.fault, paper.year.parse()) {
                    (None, _) if paper.authors.is_empty() => tally.count("records without an author"),
                    (None, Ok(year)) if !paper.title.is_empty() => {
                        tally.count("papers");
                        visit(paper, year)?;
                    }
                    (fault, _) => tally.broken("broken records", || {
                        format!("{}: {}", paper.key, fault.as_deref().unwrap_or("it lacks a title or a year"))
                    }),
                }
                Ok(())
            })
        })
    }

    /// The first pass: the users, the words' frequencies, and each candidate's direction.
    fn survey(&self, entities: &Entities, tally: &mut Tally) -> Result<(Users, Embedding, Vec<Vector>)> {
        let (mut authors, mut papers, mut embedding) = (Users::default(), Vec::new(), Embedding::default());
        let mut own_titles = vec![Vec::new(); self.candidate.len()];
        self.each(entities, tally, |paper, _| {
            embedding.count(&paper.title);
            for name in &paper.authors {
                let author = authors.intern(name)? as usize;
                papers.resize(authors.len(), 0);
                papers[author] += 1;
                self.candidate
                    .iter()
                    .zip(&mut own_titles)
                    .filter(|pair| pair.0 == name)
                    .for_each(|pair| pair.1.push(words(&paper.title)));
            }
            Ok(())
        })?;
        if let Some((name, _)) = self.candidate.iter().zip(&own_titles).find(|pair| pair.1.is_empty()) {
            let alike = fjvote::io::find_name("author", name, &authors.ids().collect::<Vec<_>>())?;
            anyhow::bail!("DBLP writes {name:?} as {:?}; use that", authors.id(alike as u32));
        }
        let users = Users::from_ids(
            authors.ids().zip(papers).filter(|author| author.1 >= self.min_papers).map(|author| author.0),
        )?;
        ensure!(!users.is_empty(), "no author has {} papers; lower --min-papers", self.min_papers);
        self.vectors.iter().try_for_each(|path| embedding.load_vectors(path).context("cannot use the word vectors"))?;
        let direction = |titles: Vec<Vec<String>>| {
            let mut sum = Vector::new();
            titles
                .iter()
                .flat_map(|title| embedding.embed(title))
                .for_each(|(dimension, value)| *sum.entry(dimension).or_default() += value);
            unit(sum)
        };
        let directions = own_titles.into_iter().map(direction).collect();
        Ok((users, embedding, directions))
    }

    pub(super) fn read(&self, tally: &mut Tally) -> Result<Dataset> {
        let entities = self.entities()?;
        let (users, embedding, directions) = self.survey(&entities, tally)?;
        let (mut records, mut counts, marks) =
            (vec![Record::default(); users.len()], Counts::default(), domain_words());
        self.each(&entities, &mut Tally::default(), |paper, year| {
            let authors: Vec<u32> = paper.authors.iter().filter_map(|name| users.find(name)).collect();
            let words = if authors.is_empty() { return Ok(()) } else { words(&paper.title) };
            let title = embedding.embed(&words);
            let values: Vec<f64> = directions.iter().map(|direction| dot(&title, direction).clamp(0.0, 1.0)).collect();
            for &author in &authors {
                authors
                    .iter()
                    .filter(|&&other| other != author)
                    .for_each(|&other| *counts.entry((other, author)).or_default() += 1);
                let record = &mut records[author as usize];
                words
                    .iter()
                    .filter_map(|word| marks.get(word.as_str()))
                    .for_each(|&domain| record.domains[domain] += 1);
                for (candidate, value) in values.iter().enumerate() {
                    let sums = record.years.entry((candidate, year)).or_default();
                    *sums = (sums.0 + value, sums.1 + 1.0);
                }
            }
            Ok(())
        })?;

        let influence = influence(users.len(), counts, self.common.mu)?;
        let campaign = |(candidate, name): (usize, &String)| {
            let of = |record: &Record| {
                stance(&record.years.range((candidate, 0)..(candidate + 1, 0)).map(|year| *year.1).collect::<Vec<_>>())
            };
            let (opinions, stubbornness): (Vec<f64>, Vec<f64>) = records.iter().map(of).unzip();
            Campaign::new(name, influence.clone(), opinions, stubbornness)
        };
        let election =
            Election::new(users, self.candidate.iter().enumerate().map(campaign).collect::<Result<_, _>>()?)?
                .with_attribute(Attribute::new("domain", records.iter().map(|record| record.top_domains(1)))?)?
                .with_attribute(Attribute::new("domains", records.iter().map(|record| record.top_domains(3)))?)?;
        Ok(Dataset::from(election).with_origin("prepared from dblp, Schloss Dagstuhl"))
    }
}

impl Record {
    /// The domains whose words its titles have most, joined by `+`. Each has at least half as many as the first.
    fn top_domains(&self, most: usize) -> String {
        let top = self.domains.into_iter().max().unwrap_or(0);
        let mut order: Vec<usize> =
            (0..DOMAINS.len()).filter(|&domain| self.domains[domain] > 0 && 2 * self.domains[domain] >= top).collect();
        order.sort_by_key(|&domain| std::cmp::Reverse(self.domains[domain]));
        order.iter().take(most).map(|&domain| DOMAINS[domain]).collect::<Vec<_>>().join("+")
    }
}
