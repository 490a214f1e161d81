//! DBLP: two or more authors as candidates, and senior authors as voters.

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::Args;
use fjvote::graph::Attribute;
use fjvote::{Campaign, Dataset, Election, Users};
use foldhash::{HashMap, HashSet};

use super::super::synthetic::DOMAINS;
use super::dblp_records::{Entities, Kind, Record, add_entities, for_each_record};
use super::domains::Domains;
use super::titles::{Embedding, Vector, dot, unit, words};
use super::{Census, Common, Counts, influence, raw, stance};

/// The DBLP XML dump
///
/// A paper's value for a candidate is the cosine between its title and the sum of the candidate's titles,
/// or 0 if that is negative. An opinion is the mean over the user's papers. A person's other names count as that
/// person, and a name that many people share is no user.
#[derive(Args)]
pub struct Dblp {
    #[command(flatten)]
    pub common: Common,
    /// An author who is a candidate, named as DBLP has it; give it once for each
    #[arg(long, required = true, value_name = "AUTHOR")]
    pub candidate: Vec<String>,
    /// The papers that make an author a user
    #[arg(long, default_value_t = 50)]
    min_papers: u32,
    /// Word vectors as text, to use in place of TF-IDF
    #[arg(long, value_name = "FILE")]
    vectors: Option<PathBuf>,
    /// The DTD [default: any in the source or beside it]
    #[arg(long, value_name = "FILE")]
    dtd: Option<PathBuf>,
}

/// One user's sums.
#[derive(Clone, Default)]
struct Sums {
    /// By year and candidate: the sum of the papers' values, and their number.
    years: BTreeMap<(usize, u16), (f64, f64)>,
    domains: [u32; DOMAINS.len()],
}

/// What the dump's pages about people say of names.
#[derive(Default)]
struct People {
    /// For each other name of a person, the usual one.
    usual: HashMap<String, String>,
    shared: HashSet<String>,
}

impl People {
    /// The usual name of the one person who has this one.
    fn person<'a>(&'a self, name: &'a str) -> Option<&'a str> {
        (!self.shared.contains(name)).then(|| self.usual.get(name).map_or(name, String::as_str))
    }
}

/// What every pass over the papers needs.
struct Source {
    entities: Entities,
    people: People,
}

impl Dblp {
    fn entities(&self) -> Result<Entities> {
        let raw = &self.common.raw;
        let mut places = vec![self.dtd.clone().unwrap_or_else(|| raw.clone())];
        if self.dtd.is_none() && raw.is_file() {
            let beside = std::path::absolute(raw)?.with_file_name("").read_dir()?.flatten().map(|entry| entry.path());
            places.extend(beside.filter(|path| path.extension().is_some_and(|ending| ending == "dtd")));
        }
        let mut entities = Entities::default();
        for place in places {
            raw::for_each_file(&place, &|name, _| name.ends_with(".dtd") || self.dtd.is_some(), &mut |_, input| {
                let mut bytes = Vec::new();
                input.read_to_end(&mut bytes)?;
                add_entities(&String::from_utf8_lossy(&bytes), &mut entities);
                Ok(())
            })?;
        }
        Ok(entities)
    }

    fn each_record(&self, entities: &Entities, mut visit: impl FnMut(Record) -> Result<()>) -> Result<()> {
        let raw = &self.common.raw;
        let is_dump = |name: &str, head: &[u8]| {
            let is_markup = head.trim_ascii_start().starts_with(b"<");
            (name.contains(".xml") && is_markup) || (!raw.is_dir() && head.starts_with(b"<?xml"))
        };
        let mut first: Option<String> = None;
        raw::for_each_file(raw, &is_dump, &mut |name, input| {
            if let Some(first) = first.replace(name.to_owned()) {
                anyhow::bail!("{first} is another dump, and most papers would count twice; name the one to use");
            }
            for_each_record(input, entities, &mut visit)
        })?;
        ensure!(first.is_some(), "{} holds no XML", raw.display());
        Ok(())
    }

    fn source(&self) -> Result<Source> {
        let entities = self.entities()?;
        let mut people = People::default();
        self.each_record(&entities, |record| {
            match (record.kind, record.authors.split_first()) {
                (Kind::Person, Some((usual, others))) if record.fault.is_none() => {
                    people.usual.extend(others.iter().map(|other| (other.clone(), usual.clone())));
                }
                (Kind::Disambiguation, _) => people.shared.extend(record.authors),
                _ => {}
            }
            Ok(())
        })?;
        Ok(Source { entities, people })
    }

    /// Passes over the sound papers, with their years. Their authors are people, each once and by the usual name.
    fn each(
        &self,
        source: &Source,
        census: &mut Census,
        mut visit: impl FnMut(Record, u16) -> Result<()>,
    ) -> Result<()> {
        self.each_record(&source.entities, |mut paper| {
            match (&paper.fault, paper.year.parse()) {
                _ if paper.kind != Kind::Paper => {}
                (None, _) if paper.authors.is_empty() => census.count("records without an author"),
                (None, Ok(year)) if !paper.title.is_empty() => {
                    census.count("papers");
                    for name in std::mem::take(&mut paper.authors) {
                        match source.people.person(&name) {
                            None => census.count("authorships under a name that many share"),
                            Some(person) if paper.authors.iter().any(|known| known == person) => {}
                            Some(person) => paper.authors.push(person.to_owned()),
                        }
                    }
                    visit(paper, year)?;
                }
                (fault, _) => census.broken("broken records", || {
                    format!("{}: {}", paper.key, fault.as_deref().unwrap_or("it lacks a title or a year"))
                }),
            }
            Ok(())
        })
    }

    /// The users, the words' frequencies, and each candidate's direction.
    fn survey(&self, source: &Source, census: &mut Census) -> Result<(Users, Embedding, Vec<Vector>)> {
        let mut candidates = Vec::new();
        for name in &self.candidate {
            let shared =
                || format!("many people have the name {name:?}; add the number that DBLP gives the one you mean");
            let person = source.people.person(name).with_context(shared)?;
            ensure!(!candidates.contains(&person), "{person:?} is named twice as a candidate; name each person once");
            candidates.push(person);
        }
        let mut authors = Users::default();
        // How many each author has.
        let mut papers = Vec::new();
        let mut embedding = Embedding::default();
        let mut own_titles = vec![Vec::new(); self.candidate.len()];
        self.each(source, census, |paper, _| {
            embedding.count(&paper.title);
            for name in &paper.authors {
                let author = authors.intern(name)? as usize;
                papers.resize(authors.len(), 0);
                papers[author] += 1;
                if let Some(candidate) = candidates.iter().position(|candidate| candidate == name) {
                    own_titles[candidate].push(words(&paper.title));
                }
            }
            Ok(())
        })?;
        if let Some((name, _)) = self.candidate.iter().zip(&own_titles).find(|pair| pair.1.is_empty()) {
            let alike = fjvote::io::find_name("author", name, &authors.ids().collect::<Vec<_>>())?;
            anyhow::bail!("DBLP writes {name:?} as {:?}; use that", authors.id(alike as u32));
        }
        let seniors = authors.ids().zip(papers).filter(|(_, papers)| *papers >= self.min_papers);
        let users = Users::from_ids(seniors.map(|(id, _)| id))?;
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

    pub(super) fn read(&self, census: &mut Census) -> Result<Dataset> {
        let source = self.source()?;
        let (users, embedding, directions) = self.survey(&source, census)?;
        let mut records = vec![Sums::default(); users.len()];
        let mut counts = Counts::default();
        let domains = Domains::new();
        self.each(&source, &mut Census::default(), |paper, year| {
            let authors: Vec<u32> = paper.authors.iter().filter_map(|name| users.find(name)).collect();
            let words = if authors.is_empty() { return Ok(()) } else { words(&paper.title) };
            let title = embedding.embed(&words);
            let values: Vec<f64> = directions.iter().map(|direction| dot(&title, direction).clamp(0.0, 1.0)).collect();
            let mentions = domains.mentions(&words);
            for &author in &authors {
                authors
                    .iter()
                    .filter(|&&other| other != author)
                    .for_each(|&other| *counts.entry((other, author)).or_default() += 1);
                let record = &mut records[author as usize];
                for (sum, mentions) in record.domains.iter_mut().zip(mentions) {
                    *sum += mentions;
                }
                for (candidate, value) in values.iter().enumerate() {
                    let (sum, papers) = record.years.entry((candidate, year)).or_default();
                    *sum += value;
                    *papers += 1.0;
                }
            }
            Ok(())
        })?;

        let influence = influence(users.len(), counts, self.common.mu)?;
        let campaign = |(candidate, name): (usize, &String)| {
            let of = |record: &Sums| {
                let years = record.years.range((candidate, 0)..(candidate + 1, 0));
                let totals: Vec<_> = years.map(|(_, total)| *total).collect();
                // No values have no variance.
                stance(&totals, 1.0)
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

impl Sums {
    /// The domains that its titles name most, joined by `+`. Each has at least half as many as the first.
    fn top_domains(&self, most: usize) -> String {
        let top = self.domains.into_iter().max().unwrap_or(0);
        let mut order: Vec<usize> =
            (0..DOMAINS.len()).filter(|&domain| self.domains[domain] > 0 && 2 * self.domains[domain] >= top).collect();
        order.sort_by_key(|&domain| std::cmp::Reverse(self.domains[domain]));
        order.iter().take(most).map(|&domain| DOMAINS[domain]).collect::<Vec<_>>().join("+")
    }
}
