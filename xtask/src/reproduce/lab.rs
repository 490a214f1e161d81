//! What the experiments work with: the data, timed runs, and a memory of what is already done.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::Path;
use std::rc::Rc;
use std::time::{Duration, Instant};

use anyhow::Result;
use fjvote::analysis::Trial;
use fjvote::{Analysis, Budget, Method, Monitor, Question, Sampling, Score};
use serde::{Deserialize, Serialize};

use super::data::Data;
use super::repeated::Repeated;
use super::resume::ResumeStore;
use super::size::{Size, USERS_FOR_A_SEED};
use super::textbook;
use super::verdict::Provenance;
use crate::datasets::Home;
use crate::datasets::synthetic::{Shape, paper_dataset};

/// The co-authors are few to begin with, so their stand-in is scaled down this many times less.
const COAUTHOR_SCALE: f64 = 20.0;

/// On the cumulative score nothing caps the walks of `rw`, and without stubbornness they are long.
const MEMORY_FOR_SUMS: u64 = 8 << 30;

/// On a rank score the walks take all the memory that they may, and time in proportion. There are some sixty such runs.
const MEMORY_FOR_RANKS: u64 = 2 << 30;

/// Exact greedy is tried at a larger k only if its pace so far would take no more than this share of the time limit.
const GREEDY_SHARE: f64 = 0.7;

/// One method's answer. The figures are missing if it was skipped.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Run {
    pub seeds: Vec<u32>,
    pub score: Option<f64>,
    pub gain: Option<f64>,
    pub seconds: Option<f64>,
    /// F(S_U)/UB(S_U), on the score and on the gain.
    pub ratio: Option<f64>,
    pub gain_ratio: Option<f64>,
    pub skipped: String,
}

impl Run {
    pub fn skipped(why: impl Into<String>) -> Self {
        Self { skipped: why.into(), ..Self::default() }
    }
}

impl From<Trial> for Run {
    fn from(trial: Trial) -> Self {
        Self {
            seeds: trial.seed_users,
            score: trial.score,
            gain: trial.gain,
            seconds: trial.seconds,
            ratio: trial.sandwich.as_ref().map(|sandwich| sandwich.ratio),
            gain_ratio: trial.sandwich.map(|sandwich| sandwich.gain_ratio),
            skipped: trial.skipped.unwrap_or_default(),
        }
    }
}

/// A method on a question.
#[derive(Clone)]
pub struct Task<'a> {
    pub data: &'a Data,
    pub question: Question,
    pub method: Method,
    pub sampling: Sampling,
}

impl<'a> Task<'a> {
    /// With the paper's default parameters and horizon.
    pub fn new(data: &'a Data, score: &str, method: Method) -> Result<Self> {
        let question = data.question(score)?;
        let mut sampling = Sampling::default();
        (sampling.max_memory, sampling.max_walks_per_user) =
            if is_a_sum(&question) { (MEMORY_FOR_SUMS, None) } else { (MEMORY_FOR_RANKS, data.most_walks) };
        Ok(Self { data, question, method, sampling })
    }

    pub fn at_horizon(self, horizon: usize) -> Self {
        Self { question: self.question.with_horizon(horizon), ..self }
    }

    pub fn with_theta(mut self, theta: u64) -> Self {
        self.sampling.theta = Some(theta);
        self
    }

    pub fn analysis(&self) -> Analysis<'a> {
        Analysis::new(&self.data.election, self.question.clone()).with_sampling(self.sampling.clone())
    }

    pub fn is_on_a_sum(&self) -> bool {
        is_a_sum(&self.question)
    }

    /// What its results are kept under.
    pub fn key(&self) -> String {
        format!("{} {:?} {:?} {}", self.data.name, self.question, self.sampling, self.method)
    }
}

fn is_a_sum(question: &Question) -> bool {
    *question.rule().score() == Score::Cumulative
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
        // Results depend on the program that runs, and not on what else changes in the checkout.
        let program = std::env::current_exe()?.metadata()?;
        let mut context = format!("{:?} {size:?}", (program.len(), program.modified()?));
        for entry in home.entries()? {
            let stamp = home.prepared(&entry.name).metadata().ok().map(|data| (data.len(), data.modified().ok()));
            context += &format!(" {:?}", (entry.name, entry.target, entry.papers_own, stamp));
        }
        let resume = ResumeStore::open(folder.join(".resume"), context)?;
        Ok(Self { size, commit, resume, home, datasets: RefCell::default() })
    }

    /// A dataset of the catalogue: the prepared one, or else its stand-in.
    pub fn data(&self, name: &str) -> Result<Rc<Data>> {
        if let Some(data) = self.datasets.borrow().get(name) {
            return Ok(data.clone());
        }
        let data = if self.home.prepared(name).exists() {
            Data::prepared(self.home, name)?
        } else {
            let paper = paper_dataset(name)?;
            let factor = if paper.shape == Shape::Coauthor { COAUTHOR_SCALE } else { 1.0 };
            Data::stand_in(paper, (factor * self.size.scale).min(1.0))?
        };
        Ok(self.datasets.borrow_mut().entry(name.into()).or_insert(Rc::new(data)).clone())
    }

    /// The paper's own files for one of its datasets, if they are prepared.
    pub fn papers_own(&self, name: &str) -> Result<Option<Rc<Data>>> {
        let own = self.home.entries()?.into_iter().find(|entry| entry.papers_own.as_deref() == Some(name));
        own.filter(|entry| self.home.prepared(&entry.name).exists()).map(|entry| self.data(&entry.name)).transpose()
    }

    /// The prepared datasets that no stand-in is for, to be shown beside those of an experiment.
    pub fn extras(&self) -> Result<Vec<Rc<Data>>> {
        let names = self.home.entries()?.into_iter().map(|entry| entry.name);
        names
            .filter(|name| paper_dataset(name).is_err() && self.home.prepared(name).exists())
            .map(|name| Ok(Rc::new(self.data(&name)?.in_another_experiment())))
            .collect()
    }

    /// A stand-in of the size on which the paper's DM is timed.
    pub fn textbook_data(&self, name: &str) -> Result<Data> {
        let paper = paper_dataset(name)?;
        let data = Data::stand_in(paper, self.size.textbook_size / (paper.users + paper.edges) as f64)?;
        Ok(data.variant(&format!("of {} users", data.users()), data.election.clone()))
    }

    /// Those of some rising numbers of seeds for which the data is large enough. If it is too small for all of them, there
    /// is one smaller number, and no claim is judged on that data.
    pub fn within(&self, data: &Data, budgets: impl IntoIterator<Item = usize>) -> Vec<usize> {
        let most = data.users().div_ceil(USERS_FOR_A_SEED);
        let fitting: Vec<usize> = budgets.into_iter().take_while(|&seeds| seeds <= most).collect();
        if fitting.is_empty() { vec![most] } else { fitting }
    }

    /// The numbers of seeds to sweep on this data.
    pub fn budgets(&self, data: &Data) -> Vec<usize> {
        self.within(data, self.size.budgets.iter().copied())
    }

    /// The usual number of seeds on this data.
    pub fn seeds(&self, data: &Data) -> usize {
        self.within(data, [self.size.seeds])[0]
    }

    /// A task with the usual number of seeds.
    pub fn run(&self, task: &Task) -> Result<Run> {
        Ok(self.runs(task, &[self.seeds(task.data)])?.remove(0))
    }

    /// A task at each of these rising numbers of seeds. One run serves them all, so the seconds are those of the last.
    pub fn runs(&self, task: &Task, budgets: &[usize]) -> Result<Vec<Run>> {
        if !matches!(task.method, Method::Dm | Method::GedT) || budgets.len() == 1 {
            return self.compare(task, budgets);
        }
        // Its time grows with k at least in proportion, so the first run tells which others are hopeless.
        let first = self.compare(task, &budgets[..1])?.remove(0);
        let Some(seconds) = first.seconds else { return Ok(vec![first; budgets.len()]) };
        let expected = |k: usize| seconds * k as f64 / budgets[0] as f64;
        let fitting = budgets[1..].partition_point(|&k| expected(k) <= GREEDY_SHARE * self.size.time_limit as f64);
        let (tried, hopeless) = budgets[1..].split_at(fitting);
        let mut runs = vec![first];
        if !tried.is_empty() {
            runs.extend(self.compare(task, tried)?);
        }
        let too_slow = |&k: &usize| {
            let pace = format!("at its pace for k = {} it would take {:.0} s or more", budgets[0], expected(k));
            Run::skipped(format!("{pace}, near or over the time limit of {} s", self.size.time_limit))
        };
        runs.extend(hopeless.iter().map(too_slow));
        Ok(runs)
    }

    /// The seconds that each of two tasks takes for its number of seeds.
    pub fn times(&self, pair: [(&Task, usize); 2]) -> Result<[Option<Repeated>; 2]> {
        let once = |side: usize| {
            let (task, seeds) = pair[side];
            Ok(self.compare_afresh(task, &[seeds])?.remove(0).seconds)
        };
        let key = format!("times {:?}", pair.map(|(task, seeds)| (task.key(), seeds)));
        self.resume.remember(&key, || Repeated::measure_by_turns(once))
    }

    /// The seconds of a task on one thread and the cumulative score, where `dm` stands for the paper's DM.
    pub fn time_as_in_the_paper(&self, task: &Task) -> Result<Option<Repeated>> {
        let Task { data, question, method, .. } = task;
        let seeds = self.seeds(data);
        let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
        let once = || {
            if *method == Method::Dm {
                let start = Instant::now();
                let deadline = self.deadline(1);
                let found =
                    textbook::greedy(&data.election.campaigns()[data.target], question.horizon(), seeds, &deadline);
                return Ok(found.map(|_| start.elapsed().as_secs_f64()));
            }
            let analysis = task.analysis().with_method(*method);
            Ok(Some(one_thread.install(|| analysis.select(Budget::Seeds(seeds)))?.seconds.select))
        };
        self.resume.remember(&format!("{} as in the paper", task.key()), || Repeated::measure(once))
    }

    fn compare(&self, task: &Task, budgets: &[usize]) -> Result<Vec<Run>> {
        self.resume.remember(&format!("{} {budgets:?}", task.key()), || self.compare_afresh(task, budgets))
    }

    /// `auto` has no time limit, since it is the level that the others are shown against. Nor has a run on the paper's own data, since only
    /// such a run can confirm or refute the paper.
    fn compare_afresh(&self, task: &Task, budgets: &[usize]) -> Result<Vec<Run>> {
        let budgets: Vec<Budget> = budgets.iter().copied().map(Budget::Seeds).collect();
        let is_decisive = self.size.is_judged() && task.data.source.provenance == Provenance::PapersOwn;
        let is_needed = task.method == Method::Auto || is_decisive;
        let limit = if is_needed { Duration::MAX } else { Duration::from_secs(self.size.time_limit) };
        Ok(task.analysis().compare(&[task.method], &budgets, limit)?.rows.into_iter().map(Run::from).collect())
    }

    /// It passes after this many time limits.
    pub fn deadline(&self, limits: u64) -> Deadline {
        Deadline::after(Duration::from_secs(limits.saturating_mul(self.size.time_limit)))
    }
}

pub struct Deadline(Option<Instant>);

impl Deadline {
    pub fn after(time: Duration) -> Self {
        Self(Instant::now().checked_add(time))
    }
}

impl Monitor for Deadline {
    fn is_cancelled(&self) -> bool {
        self.0.is_some_and(|end| Instant::now() > end)
    }
}
