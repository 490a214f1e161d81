//! Methods side by side.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use fjvote_graph::Monitor;
use fjvote_select::{Budget, Contest, Side};
use fjvote_voting::winner;
use serde::Serialize;

use crate::converge::Served;
use crate::{Analysis, Error, Method, SandwichOutcome};

/// More rows and edges than one thread sweeps in a second, lanes included. A method is skipped unrun only if it
/// would be too slow even at this pace.
const FASTEST_PACE: f64 = 4e9;

/// Methods by budget, each scored exactly.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The candidate whose seeds these are.
    pub target: String,
    /// The name of the score.
    pub score: String,
    /// The step at which the vote is held.
    pub horizon: usize,
    /// Whether the seeds work against the target, so that a gain is a fall in its score.
    pub oppose: bool,
    /// How far every seed is moved, unless each has a figure of its own.
    pub persuasion: Option<f64>,
    /// What that acts on: `pin` or `opinion`.
    pub lever: &'static str,
    /// Whether the figures are seats.
    pub in_seats: bool,
    /// The target's score without seeds.
    pub before: f64,
    /// One for each method and budget, by budget and then in the order asked.
    pub rows: Vec<Trial>,
    /// What else a reader should know.
    pub notes: Vec<String>,
}

/// One method at one budget. The figures are missing if it was skipped.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Trial {
    /// The method's name.
    pub method: String,
    /// The number of seeds, or the sum of costs, that was allowed.
    pub k: f64,
    /// The target's exact score with the seeds.
    pub score: Option<f64>,
    /// That score minus the one without seeds, or with `oppose` the fall.
    pub gain: Option<f64>,
    /// A proven bound on the gain of any seed set within the budget.
    pub gain_ceiling: Option<f64>,
    /// Whether the target wins.
    pub wins: Option<bool>,
    /// The time to choose, with the layout and the rivals' sweeps for the methods that need them.
    pub seconds: Option<f64>,
    /// The seeds' ids.
    pub seeds: Vec<String>,
    /// The same seeds as users of the election.
    #[serde(skip)]
    pub seed_users: Vec<u32>,
    /// How the sandwich's sets did, if there was one.
    pub sandwich: Option<SandwichOutcome>,
    /// Why the method gave no answer.
    pub skipped: Option<String>,
}

/// Cancels when a trial's time is up.
struct Timer<'a> {
    inner: &'a dyn Monitor,
    /// The trial's name and its end.
    trial: Mutex<(String, Option<Instant>)>,
}

impl Timer<'_> {
    fn trial(&self) -> std::sync::MutexGuard<'_, (String, Option<Instant>)> {
        self.trial.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
    }
}

impl Monitor for Timer<'_> {
    fn progress(&self, stage: &str, done: u64, total: u64) {
        let stage = format!("{}{stage}", self.trial().0);
        self.inner.progress(&stage, done, total);
    }

    fn is_cancelled(&self) -> bool {
        self.inner.is_cancelled() || self.trial().1.is_some_and(|end| Instant::now() > end)
    }
}

impl Analysis<'_> {
    /// Runs each method at each budget. One that needs more than `time_limit` for a budget, or more memory than is
    /// allowed, or that cannot honour the question, is skipped with the reason.
    pub fn compare(&self, methods: &[Method], budgets: &[Budget], time_limit: Duration) -> Result<Comparison, Error> {
        if self.equilibrium_error.is_some() {
            let message = "some users without stubbornness hear only each other, and seeds among them take too long to \
                           settle; compare at a fixed horizon";
            let fixed = self.settled(Served::Allowed)?.ok_or(Error::Setting(message))?;
            return fixed.compare(methods, budgets, time_limit);
        }
        self.question.validate(self.election)?;
        self.sampling.validate()?;
        budgets.iter().try_for_each(|&budget| self.question.validate_budget(budget, self.election.users().len()))?;
        let (timer, start) = (Timer { inner: self.monitor, trial: Mutex::default() }, Instant::now());
        let contest = Contest::new(self.election, &self.question, &timer)?;
        let (preparation, target) = (start.elapsed(), self.question.target());
        let before = contest.scores(&[])?[target];
        let (mut rows, mut too_slow_from) = (Vec::new(), vec![f64::INFINITY; methods.len()]);
        for &budget in budgets {
            for (&method, too_slow_from) in methods.iter().zip(&mut too_slow_from) {
                let mut trial = Trial { method: method.to_string(), k: budget.amount(), ..Trial::default() };
                let limit = format!("the time limit of {} s", time_limit.as_secs_f64());
                let least = self.least_seconds(method, &contest, budget);
                if least > time_limit.as_secs_f64() || trial.k >= *too_slow_from {
                    let why = if trial.k >= *too_slow_from {
                        format!("passed {limit} at k = {too_slow_from}")
                    } else {
                        format!("would take at least {least:.0} s, over {limit}")
                    };
                    rows.push(Trial { skipped: Some(why), ..trial });
                    continue;
                }
                let _stage = tracing::info_span!("trial", %method, k = trial.k).entered();
                let start = Instant::now();
                *timer.trial() = (format!("{method}, k = {}: ", trial.k), start.checked_add(time_limit));
                let chosen = self.chooser(method, &timer).and_then(|chooser| {
                    match self.choose_alone(&chooser, budget, &timer)? {
                        Some(selection) => Ok((selection, start.elapsed())),
                        None => Ok((self.choose(&chooser, &contest, budget, &timer)?, start.elapsed() + preparation)),
                    }
                });
                *timer.trial() = Default::default();
                self.monitor.check()?;
                match chosen {
                    Ok((selection, time)) => {
                        let scores = contest.scores(&selection.seeds)?;
                        (trial.score, trial.gain, trial.wins) = (
                            Some(scores[target]),
                            Some(self.question.side().lift(before, scores[target])),
                            Some(winner(&scores) == Some(target)),
                        );
                        (trial.gain_ceiling, trial.seconds) = (selection.gain_ceiling, Some(time.as_secs_f64()));
                        trial.seeds =
                            selection.seeds.iter().map(|&seed| self.election.users().id(seed).into()).collect();
                        trial.sandwich = selection.sandwich.map(|sandwich| SandwichOutcome::new(&sandwich, before));
                        trial.seed_users = selection.seeds;
                    }
                    Err(error) if error.is_cancelled() => {
                        (trial.skipped, *too_slow_from) = (Some(format!("passed {limit}")), trial.k)
                    }
                    Err(error) => trial.skipped = Some(error.to_string()),
                }
                rows.push(trial);
            }
        }
        let (target, score) =
            (self.election.campaigns()[target].name().to_owned(), self.question.rule().score().to_string());
        let oppose = self.question.side() == Side::Against;
        let in_seats = self.question.districts().is_some();
        Ok(Comparison {
            target,
            score,
            horizon: self.question.horizon(),
            oppose,
            persuasion: self.question.persuasion().uniform_strength(),
            lever: self.question.persuasion().lever().name(),
            in_seats,
            before,
            rows,
            notes: Vec::new(),
        })
    }

    /// A time that exact greedy surely needs, since it sweeps for every seed, and on a rank score for every user too.
    fn least_seconds(&self, method: Method, contest: &Contest, budget: Budget) -> f64 {
        let Budget::Seeds(k) = budget else { return 0.0 };
        let sweeps = match method {
            Method::Dm if !contest.is_linear() => contest.swept_candidates() as f64,
            Method::Dm | Method::GedT => 8.0,
            _ => 0.0,
        };
        // A long sweep may settle early.
        let work = contest.sweep_work() * (32.0 / self.question.horizon() as f64).min(1.0);
        (k - self.question.kept().len()) as f64 * sweeps * work / (FASTEST_PACE * rayon::current_num_threads() as f64)
    }
}
