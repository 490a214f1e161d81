//! Running the methods of a comparison, each within a time limit.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use fjvote_graph::Monitor;
use fjvote_select::{Budget, Contest, Contests, Selection};

use crate::choose::Chooser;
use crate::{Analysis, Error, Method, OwnPlan, SandwichOutcome, Trial};

/// More rows and edges than one thread sweeps in a second, lanes included. A method is skipped unrun only if it
/// would be too slow even at this pace.
const FASTEST_PACE: f64 = 4e9;

/// A long sweep may settle early, so the least time counts no more of its steps than this.
const SURE_STEPS: f64 = 32.0;

/// Cancels when a trial's time is up.
pub(crate) struct Timer<'a> {
    inner: &'a dyn Monitor,
    trial: Mutex<Running>,
}

/// The trial that is under way. Between trials it is the default.
#[derive(Default)]
struct Running {
    /// What is put before the name of each stage.
    label: String,
    deadline: Option<Instant>,
}

impl<'a> Timer<'a> {
    pub fn new(inner: &'a dyn Monitor) -> Self {
        Self { inner, trial: Mutex::default() }
    }

    fn trial(&self) -> std::sync::MutexGuard<'_, Running> {
        self.trial.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
    }
}

impl Monitor for Timer<'_> {
    fn progress(&self, stage: &str, done: u64, total: u64) {
        let stage = format!("{}{stage}", self.trial().label);
        self.inner.progress(&stage, done, total);
    }

    fn part_done(&self, done: u64, total: u64) {
        self.inner.part_done(done, total);
    }

    fn is_cancelled(&self) -> bool {
        self.inner.is_cancelled() || self.trial().deadline.is_some_and(|deadline| Instant::now() > deadline)
    }
}

/// The planning scenarios, and the time that they took to prepare.
#[derive(Clone, Copy)]
pub(crate) struct Planning<'a> {
    pub contests: &'a Contests<'a>,
    pub preparation: Duration,
}

/// What every trial of a comparison shares.
pub(crate) struct Trials<'a> {
    pub analysis: &'a Analysis<'a>,
    pub contest: &'a Contest<'a>,
    pub planning: Option<Planning<'a>>,
    pub timer: &'a Timer<'a>,
    /// The time that the contest took to prepare.
    pub preparation: Duration,
    pub time_limit: Duration,
    /// The target's score without seeds.
    pub before: f64,
}

/// What came of one run of a method.
enum Ran {
    /// A selection for each budget.
    Done {
        selections: Vec<Selection>,
        time: Duration,
    },
    TooSlow,
    Refused(Error),
}

impl Trials<'_> {
    /// One for each budget, in their order.
    pub fn of(&self, method: Method, budgets: &[Budget], notes: &mut Vec<String>) -> Result<Vec<Trial>, Error> {
        let limit = format!("the time limit of {} s", self.time_limit.as_secs_f64());
        let is_hopeless = |budget: Budget| self.least_seconds(method, budget) > self.time_limit.as_secs_f64();
        let unrun = |budget: &Budget| Trial { method: method.to_string(), k: budget.amount(), ..Trial::default() };
        let mut trials: Vec<Trial> = budgets.iter().map(unrun).collect();
        let mut too_slow_from = f64::INFINITY;

        // First, one run for all the numbers of seeds that are within reach.
        let together: Vec<usize> = (0..budgets.len())
            .filter(|&row| matches!(budgets[row], Budget::Seeds(_)) && !is_hopeless(budgets[row]))
            .collect();
        if method != Method::Auto && together.len() > 1 {
            let shared: Vec<Budget> = together.iter().map(|&row| budgets[row]).collect();
            let largest = shared.iter().map(|budget| budget.amount()).fold(0.0, f64::max);
            // If this fails, the smaller budgets are still tried on their own.
            match self.run(method, &shared, largest)? {
                Ran::Done { selections, time } => {
                    for (&row, selection) in together.iter().zip(selections) {
                        self.fill_in(&mut trials[row], Some((method, time)), selection)?;
                    }
                    let note = format!(
                        "the seeds of methods other than auto come from one run at k = {largest}, as does their time"
                    );
                    notes.extend((!notes.contains(&note)).then_some(note));
                }
                Ran::TooSlow => too_slow_from = largest,
                Ran::Refused(_) => {}
            }
        }
        // Then a run for each budget that is left. Once one is too slow, so is any larger.
        for (trial, &budget) in trials.iter_mut().zip(budgets).filter(|(trial, _)| trial.score.is_none()) {
            if trial.k >= too_slow_from {
                trial.skipped = Some(format!("passed {limit} at k = {too_slow_from}"));
            } else if is_hopeless(budget) {
                trial.skipped =
                    Some(format!("would take at least {:.0} s, over {limit}", self.least_seconds(method, budget)));
            } else {
                match self.run(method, &[budget], trial.k)? {
                    Ran::Done { mut selections, time } => {
                        self.fill_in(trial, Some((method, time)), selections.remove(0))?
                    }
                    Ran::TooSlow => {
                        trial.skipped = Some(format!("passed {limit}"));
                        too_slow_from = trial.k;
                    }
                    Ran::Refused(error) => trial.skipped = Some(error.to_string()),
                }
            }
        }
        Ok(trials)
    }

    /// The same for a plan that is given.
    pub fn of_plan(&self, plan: &OwnPlan, budgets: &[Budget], notes: &mut Vec<String>) -> Result<Vec<Trial>, Error> {
        let question = &self.analysis.question;
        let eligible = question.eligible(self.analysis.election.users().len());
        let is_ruled_out =
            |seed: &u32| eligible.as_ref().is_some_and(|all| !all[*seed as usize]) && !question.kept().contains(seed);
        let mut trials = Vec::new();
        for (&budget, listed) in budgets.iter().zip(plan.seeds.iter().cycle()) {
            let mut selection = Selection::default();
            selection.seeds = question.prefix_within(self.analysis.with_kept(listed), budget);
            let (name, count) = (&plan.name, selection.seeds.len());
            let is_short = matches!(budget, Budget::Seeds(k) if count < k);
            let remarks = [
                is_short.then(|| format!("the plan {name:?} has only {count} of the seeds that are allowed")),
                selection
                    .seeds
                    .iter()
                    .any(is_ruled_out)
                    .then(|| format!("the plan {name:?} has users whom the methods may not choose")),
            ];
            for note in remarks.into_iter().flatten() {
                notes.extend((!notes.contains(&note)).then_some(note));
            }
            let mut trial = Trial { method: plan.name.clone(), k: budget.amount(), ..Trial::default() };
            self.fill_in(&mut trial, None, selection)?;
            trials.push(trial);
        }
        Ok(trials)
    }

    /// There may be several budgets only if they are numbers of seeds.
    fn run(&self, method: Method, budgets: &[Budget], largest: f64) -> Result<Ran, Error> {
        let _stage = tracing::info_span!("trial", %method, k = largest).entered();
        let start = Instant::now();
        *self.timer.trial() =
            Running { label: format!("{method}, k = {largest}: "), deadline: start.checked_add(self.time_limit) };
        let ran = self.choose(method, budgets, largest, start);
        *self.timer.trial() = Running::default();
        // Unless the caller has cancelled, a cancellation came from the timer.
        self.analysis.monitor.check()?;
        Ok(ran.unwrap_or_else(|error| if error.is_cancelled() { Ran::TooSlow } else { Ran::Refused(error) }))
    }

    fn choose(&self, method: Method, budgets: &[Budget], largest: f64, start: Instant) -> Result<Ran, Error> {
        let chooser = self.analysis.chooser(method, self.timer)?;
        let whole = if let [only] = budgets { *only } else { Budget::Seeds(largest as usize) };
        if let Some(Planning { contests, preparation }) = self.planning.filter(|_| method == Method::Auto) {
            return Ok(Ran::Done { selections: vec![contests.select(whole)?], time: start.elapsed() + preparation });
        }
        let counts = || budgets.iter().map(|budget| budget.amount() as usize);
        if let Some(selection) = self.analysis.choose_alone(&chooser, whole, self.timer)? {
            let prefix = |count: usize| {
                let mut prefix = selection.clone();
                prefix.seeds.truncate(count);
                prefix
            };
            return Ok(Ran::Done { selections: counts().map(prefix).collect(), time: start.elapsed() });
        }
        let selections = match &chooser {
            Chooser::Optimizer(optimizer) if budgets.len() > 1 => {
                self.contest.select_each(optimizer, &counts().collect::<Vec<_>>())?
            }
            _ => vec![self.analysis.choose(&chooser, self.contest, whole, self.timer)?],
        };
        Ok(Ran::Done { selections, time: start.elapsed() + self.preparation })
    }

    /// `run` is the method and its time, unless the seeds were given.
    fn fill_in(&self, trial: &mut Trial, run: Option<(Method, Duration)>, selection: Selection) -> Result<(), Error> {
        let Analysis { election, question, .. } = self.analysis;
        let scores = self.contest.scores(&selection.seeds)?;
        let score = scores[question.target()];
        trial.score = Some(score);
        trial.gain = Some(match self.planning.filter(|_| matches!(run, Some((Method::Auto, _)))) {
            Some(planning) => planning.contests.mean_gain(&selection.seeds)?,
            None => question.side().lift(self.before, score),
        });
        trial.wins = Some(self.analysis.winner(&scores) == Some(question.target()));
        trial.gain_ceiling = selection.gain_ceiling;
        trial.seconds = run.map(|(_, time)| time.as_secs_f64());
        trial.seeds = selection.seeds.iter().map(|&seed| election.users().id(seed).into()).collect();
        trial.sandwich = selection.sandwich.map(|sandwich| SandwichOutcome::new(&sandwich, self.before));
        trial.seed_users = selection.seeds;
        Ok(())
    }

    /// A time that exact greedy surely needs, since it takes a lane for every seed, and on a rank score for every user too.
    fn least_seconds(&self, method: Method, budget: Budget) -> f64 {
        let Budget::Seeds(k) = budget else { return 0.0 };
        let question = &self.analysis.question;
        let lanes = match method {
            Method::Dm if !self.contest.is_linear() => self.contest.swept_candidates() as f64,
            Method::Dm | Method::GedT => 1.0,
            _ => 0.0,
        };
        let work = self.contest.sweep_work() * (SURE_STEPS / question.horizon() as f64).min(1.0);
        (k - question.kept().len()) as f64 * lanes * work / (FASTEST_PACE * rayon::current_num_threads() as f64)
    }
}
