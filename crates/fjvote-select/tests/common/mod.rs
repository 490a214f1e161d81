//! Brute force on the plain sweep, which shares nothing with the optimizers.
#![allow(dead_code, reason = "each test file uses a part")]

pub mod elections;

use fjvote_dynamics::PlainSweep;
use fjvote_graph::{Election, Silent};
use fjvote_select::{Contest, Limits, Network, Question};
use fjvote_voting::Score;
use proptest::test_runner::{Config, RngSeed};

pub fn config(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// Runs a test inside a pool of one thread, where its thousands of tiny parallel steps cost no hand-over.
pub fn on_one_thread<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    thread_local! {
        static POOL: rayon::ThreadPool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    }
    POOL.with(|pool| pool.install(work))
}

/// The paper's, and those beyond it.
pub fn all_scores() -> Vec<Score> {
    [scores(), vec![Score::Threshold(0.5), Score::Runoff, Score::Irv]].concat()
}

/// The paper's.
pub fn scores() -> Vec<Score> {
    ["cumulative", "plurality", "approval:2", "positional:1,0.4", "borda", "copeland"]
        .map(|name| name.parse().unwrap())
        .into()
}

/// Which way a small election is made to go.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Path {
    Small,
    Medium,
    Large,
    /// As for a score of no known form, where all sets can be tried and where they cannot.
    SmallFormless,
    MediumFormless,
}

impl Path {
    /// Those that the scores take.
    pub const USUAL: &[Self] = &[Self::Small, Self::Medium, Self::Large];
    pub const ALL: &[Self] = &[Self::Small, Self::Medium, Self::Large, Self::SmallFormless, Self::MediumFormless];

    pub fn contest<'a>(self, election: &'a Election, question: &Question) -> Contest<'a> {
        let limits = match self {
            Self::Small => Limits::default(),
            Self::Medium => Limits::as_if_medium(),
            Self::Large => Limits::as_if_large(),
            Self::SmallFormless => Limits { uses_form: false, ..Limits::default() },
            Self::MediumFormless => Limits { uses_form: false, ..Limits::as_if_medium() },
        };
        let network = Network::with_limits(election.campaigns()[question.target()].influence(), limits, &Silent);
        Contest::on(&network, election, question, &Silent).unwrap()
    }

    pub fn is_exhaustive(self) -> bool {
        matches!(self, Self::Small | Self::SmallFormless)
    }
}

pub struct Brute<'a> {
    question: &'a Question,
    target: PlainSweep<'a>,
    opinions: Vec<Vec<f64>>,
}

impl<'a> Brute<'a> {
    pub fn new(election: &'a Election, question: &'a Question) -> Self {
        let sweep = |candidate: usize| PlainSweep::new(&election.campaigns()[candidate]);
        let opinions =
            |candidate| sweep(candidate).opinions(&question.rival_seeds(candidate), question.horizon()).unwrap();
        Self {
            question,
            target: sweep(question.target()),
            opinions: (0..election.campaigns().len()).map(opinions).collect(),
        }
    }

    pub fn scores(&self, seeds: &[u32]) -> Vec<f64> {
        let mut opinions = self.opinions.clone();
        opinions[self.question.target()] =
            self.target.opinions_under(self.question.persuasion(), seeds, self.question.horizon()).unwrap();
        self.question.tally(&opinions).unwrap()
    }

    pub fn gain(&self, seeds: &[u32]) -> f64 {
        self.question.side().lift(self.scores(&[])[self.question.target()], self.scores(seeds)[self.question.target()])
    }

    pub fn wins(&self, seeds: &[u32]) -> bool {
        let mut scores = self.scores(seeds);
        // A lone candidate has to beat half of the voters.
        if self.question.rule().needs_majority(scores.len()) {
            let users = self.opinions[0].len() as f64;
            scores.push(self.question.voter_weights().map_or(users, |weights| weights.iter().sum()) / 2.0);
        }
        fjvote_voting::winner(&scores) == Some(self.question.target())
    }

    /// Every allowed seed set within the budget, the kept seeds included.
    pub fn sets(&self, budget: f64) -> Vec<Vec<u32>> {
        let users = self.opinions[0].len();
        let eligible = self.question.eligible(users).unwrap_or(vec![true; users]);
        let mut sets = vec![self.question.kept().to_vec()];
        for user in (0..users as u32).filter(|user| eligible[*user as usize] && !self.question.kept().contains(user)) {
            let larger = sets.iter().map(|set| [&set[..], &[user]].concat());
            sets.extend(larger.filter(|set| self.question.cost_of(set) <= budget + 1e-9).collect::<Vec<_>>());
        }
        sets
    }

    pub fn best_gain(&self, budget: f64) -> f64 {
        self.sets(budget).iter().map(|set| self.gain(set)).fold(0.0, f64::max)
    }

    /// The most that one more seed brings these to, and the lowest user who does it.
    pub fn best_addition(&self, seeds: &[u32]) -> (f64, u32) {
        let others = (0..self.opinions[0].len() as u32).filter(|user| !seeds.contains(user));
        others
            .map(|user| (self.gain(&[seeds, &[user]].concat()), user))
            .fold((-1.0, 0), |best, next| if next.0 > best.0 + 1e-11 { next } else { best })
    }
}
