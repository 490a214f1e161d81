//! What the experiments work with: the data, timed runs, and a memory of what is already done.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::Path;
use std::rc::Rc;
use std::time::{Duration, Instant};

use anyhow::Result;
use fjvote::graph::Silent;
use fjvote::select::Contest;
use fjvote::{Analysis, Budget, Election, Method, Monitor, Question, Sampling};
use serde::{Deserialize, Serialize};

use super::resume::ResumeStore;
use crate::datasets::synthetic::{Shape, paper_dataset};
use crate::datasets::{Home, catalogue};

#[derive(Debug, Clone, Copy)]
pub struct Size {
    pub name: &'static str,
    /// Of the stand-ins.
    pub scale: f64,
    /// The numbers of seeds that are swept, and the one used otherwise.
    pub budgets: &'static [usize],
    pub seeds: usize,
    /// The Barabási–Albert graphs: how many, their users, and the seeds in each.
    pub graphs: (u64, u32, usize),
    pub time_limit: u64,
}

impl Size {
    pub const QUICK: Self =
        Self { name: "quick", scale: 0.0004, budgets: &[2, 4, 8], seeds: 4, graphs: (2, 100, 10), time_limit: 2 };
    pub const STANDARD: Self = Self {
        name: "standard",
        scale: 0.003,
        budgets: &[5, 10, 20, 40],
        seeds: 10,
        graphs: (10, 300, 30),
        time_limit: 8,
    };
    pub const FULL: Self = Self {
        name: "full",
        scale: 1.0,
        budgets: &[100, 500, 1000, 2000],
        seeds: 100,
        graphs: (500, 1000, 100),
        time_limit: 300,
    };
}

pub struct Data {
    pub name: String,
    /// The name, and whether it is real or synthetic.
    pub label: String,
    pub real: bool,
    pub election: Election,
    pub target: usize,
}

impl Data {
    /// The same dataset with a change, which `tag` names.
    pub fn variant(&self, tag: &str, election: Election) -> Self {
        Self {
            name: format!("{} {tag}", self.name),
            label: self.label.clone(),
            real: self.real,
            election,
            target: self.target,
        }
    }

    pub fn question(&self, score: &str) -> Result<Question> {
        Ok(Question::new(self.target).with_score(score.parse()?))
    }

    pub fn contest(&self, score: &str) -> Result<Contest<'_>> {
        Ok(Contest::new(&self.election, &self.question(score)?, &Silent)?)
    }

    /// A figure's title: what it shows, and on what.
    pub fn title(&self, what: &str) -> String {
        format!("{what}\n{}", self.label)
    }
}

/// One method's answer. The figures are missing if it was skipped.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Run {
    pub seeds: Vec<u32>,
    pub score: Option<f64>,
    pub gain: Option<f64>,
    pub seconds: Option<f64>,
    /// F(S_U)/UB(S_U) on the score and on the gain.
    pub sandwich: Option<(f64, f64)>,
    pub skipped: String,
}

pub struct Lab<'a> {
    pub size: Size,
    pub commit: String,
    pub resume: ResumeStore,
    home: &'a Home,
    datasets: RefCell<HashMap<String, Rc<Data>>>,
}

impl<'a> Lab<'a> {
    pub fn new(size: Size, home: &'a Home, folder: &Path) -> Result<Self> {
        let commit = crate::commit();
        let stamp = |entry: &catalogue::Entry| {
            home.prepared(&entry.name).metadata().ok().map(|data| (data.len(), data.modified().ok()))
        };
        let context = format!(
            "{commit} {:?} {size:?} {:?}",
            crate::git(&["diff", "HEAD"]),
            catalogue::entries()?.iter().map(stamp).collect::<Vec<_>>()
        );
        let resume = ResumeStore::open(folder.join(".resume"), context)?;
        Ok(Self { size, commit, resume, home, datasets: RefCell::default() })
    }

    /// A dataset of the catalogue: the prepared one, or else its stand-in.
    pub fn data(&self, name: &str) -> Result<Rc<Data>> {
        if let Some(data) = self.datasets.borrow().get(name) {
            return Ok(data.clone());
        }
        let (dataset, target) = if self.home.prepared(name).exists() {
            let dataset = fjvote::read(self.home.prepared(name), &Default::default())?;
            let last = dataset.campaigns().len().saturating_sub(1);
            let target = fjvote::candidate(dataset.election()?, &catalogue::entry(name)?.target).unwrap_or(last);
            (dataset, target)
        } else {
            let paper = paper_dataset(name)?;
            // The co-authors are few to begin with.
            let scale =
                if paper.shape == Shape::Coauthor { (20.0 * self.size.scale).min(1.0) } else { self.size.scale };
            (paper.stand_in(scale, 1)?, paper.target)
        };
        let real = !dataset.origin().starts_with("synthetic");
        let label = format!(
            "{name} ({}, {} users)",
            if real { "real" } else { "synthetic" },
            fjvote::report::number(dataset.users().len() as f64)
        );
        let data = Rc::new(Data { name: name.into(), label, real, election: dataset.election()?.clone(), target });
        self.datasets.borrow_mut().insert(name.into(), data.clone());
        Ok(data)
    }

    /// These datasets, and then the prepared ones that are not the paper's.
    pub fn with_extras(&self, names: &[&str]) -> Result<Vec<Rc<Data>>> {
        let entries = catalogue::entries()?;
        let extras = entries
            .iter()
            .map(|entry| entry.name.as_str())
            .filter(|name| paper_dataset(name).is_err() && self.home.prepared(name).exists());
        names.iter().copied().chain(extras).map(|name| self.data(name)).collect()
    }

    /// The numbers of seeds to sweep on this data.
    pub fn budgets(&self, data: &Data) -> Vec<usize> {
        let most = data.election.users().len().div_ceil(4);
        let mut budgets: Vec<usize> = self.size.budgets.iter().map(|&k| k.min(most)).collect();
        budgets.dedup();
        budgets
    }

    /// The usual number of seeds on this data.
    pub fn seeds(&self, data: &Data) -> usize {
        self.size.seeds.min(data.election.users().len().div_ceil(4))
    }

    /// One method at each of these numbers of seeds.
    pub fn runs(
        &self,
        data: &Data,
        question: &Question,
        sampling: &Sampling,
        method: Method,
        budgets: &[usize],
    ) -> Result<Vec<Run>> {
        self.resume.remember(&format!("{} {question:?} {sampling:?} {method} {budgets:?}", data.name), || {
            let budgets: Vec<Budget> = budgets.iter().copied().map(Budget::Seeds).collect();
            let analysis = Analysis::new(&data.election, question.clone()).with_sampling(sampling.clone());
            let run = |trial: fjvote::analysis::Trial| Run {
                seeds: trial.seed_users,
                score: trial.score,
                gain: trial.gain,
                seconds: trial.seconds,
                sandwich: trial.sandwich.map(|sandwich| (sandwich.ratio, sandwich.gain_ratio)),
                skipped: trial.skipped.unwrap_or_default(),
            };
            Ok(analysis
                .compare(&[method], &budgets, Duration::from_secs(self.size.time_limit))?
                .rows
                .into_iter()
                .map(run)
                .collect())
        })
    }

    /// One method with the usual number of seeds.
    pub fn run_with(&self, data: &Data, question: &Question, sampling: &Sampling, method: Method) -> Result<Run> {
        Ok(self.runs(data, question, sampling, method, &[self.seeds(data)])?.remove(0))
    }

    /// The same with the paper's default sampling and horizon.
    pub fn run(&self, data: &Data, score: &str, method: Method) -> Result<Run> {
        self.run_with(data, &data.question(score)?, &Sampling::default(), method)
    }

    /// The first of these methods that fits, with its answer. `auto` comes last, and has no limit.
    pub fn first_that_fits(&self, data: &Data, score: &str, methods: &[Method]) -> Result<(Method, Run)> {
        for &method in methods {
            let run = self.run(data, score, method)?;
            if run.skipped.is_empty() {
                return Ok((method, run));
            }
        }
        Ok((Method::Auto, self.auto(data, &data.question(score)?)?))
    }

    /// `auto` with the usual number of seeds, however long it takes.
    pub fn auto(&self, data: &Data, question: &Question) -> Result<Run> {
        self.resume.remember(&format!("{} {question:?} unlimited", data.name), || {
            let start = Instant::now();
            let contest = Contest::new(&data.election, question, &Silent)?;
            let seeds = contest.select(&Default::default(), Budget::Seeds(self.seeds(data)))?.seeds;
            let (seconds, scores) = (start.elapsed().as_secs_f64(), contest.target_scores([&[][..], &seeds])?);
            Ok(Run {
                seeds,
                score: Some(scores[1]),
                gain: Some(scores[1] - scores[0]),
                seconds: Some(seconds),
                ..Run::default()
            })
        })
    }

    pub fn deadline(&self, limits: u64) -> Deadline {
        Deadline(Instant::now() + Duration::from_secs(limits * self.size.time_limit))
    }
}

pub struct Deadline(Instant);

impl Monitor for Deadline {
    fn is_cancelled(&self) -> bool {
        Instant::now() > self.0
    }
}
