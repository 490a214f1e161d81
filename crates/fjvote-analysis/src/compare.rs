//! Methods side by side.

use std::time::{Duration, Instant};

use fjvote_select::{Budget, Side};
use serde::Serialize;

use crate::converge::Served;
use crate::draws::Draws;
use crate::trials::{Planning, Timer, Trials};
use crate::uncertainty::mean;
use crate::{Analysis, Error, Method, SandwichOutcome, Uncertainty};

/// Methods by budget, each scored exactly, or with [`Comparison::scenarios`] on the same fresh scenarios.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The candidate whose seeds these are.
    pub target: String,
    /// The name of the score.
    pub score: String,
    /// What it counts, in words.
    #[doc(hidden)]
    #[serde(skip)]
    pub score_meaning: &'static str,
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
    /// What was not known, and the spread of the scores without seeds. None if all is known and there is no noise.
    pub scenarios: Option<Uncertainty>,
    /// How many users there are.
    pub users: usize,
    /// What else a reader should know.
    pub notes: Vec<String>,
}

/// One method at one budget. The figures are missing if it was skipped.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Trial {
    /// The method's name, or that of the caller's own plan.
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
    /// The time to choose, with the layout and the rivals' sweeps for the methods that need them. Where one run served
    /// several budgets, it is the time of that run. A plan of the caller's own has none.
    pub seconds: Option<f64>,
    /// The seeds' ids.
    pub seeds: Vec<String>,
    /// The same seeds as users of the election.
    #[serde(skip)]
    pub seed_users: Vec<u32>,
    /// How the sandwich's sets did, if there was one.
    pub sandwich: Option<SandwichOutcome>,
    /// The spread of the result, if there are scenarios. The score and the gain are then means.
    pub scenarios: Option<Uncertainty>,
    /// Why the method gave no answer.
    pub skipped: Option<String>,
}

/// Seeds of the caller's own, which a comparison takes for one more method.
#[derive(Debug, Clone, PartialEq)]
pub struct OwnPlan {
    /// What its rows are called.
    pub name: String,
    /// One list for all budgets, or a list for each. After the kept seeds, as many of the first are taken as fit.
    pub seeds: Vec<Vec<u32>>,
}

impl Analysis<'_> {
    /// Runs each method at each budget. One that needs more than `time_limit` for a budget, or more memory than is
    /// allowed, or that cannot honour the question, is skipped with the reason.
    ///
    /// Every method but `auto` picks its seeds in order, so its run at the largest number of seeds serves the smaller ones.
    ///
    /// # Errors
    /// If the question does not fit the election, a sampling setting is out of range, no seed set fits one of the
    /// budgets, an equilibrium is asked for and no one horizon serves all seeds, or the monitor cancels the work.
    pub fn compare(&self, methods: &[Method], budgets: &[Budget], time_limit: Duration) -> Result<Comparison, Error> {
        self.compare_with(methods, &[], budgets, time_limit)
    }

    /// The same, with rows for plans of the caller's own after those of the methods.
    ///
    /// # Errors
    /// As [`Analysis::compare`], and if a plan has somebody who is no user or is a rival's seed.
    pub fn compare_with(
        &self,
        methods: &[Method],
        plans: &[OwnPlan],
        budgets: &[Budget],
        time_limit: Duration,
    ) -> Result<Comparison, Error> {
        self.question.validate(self.election)?;
        let mut lists = plans.iter().flat_map(|plan| &plan.seeds);
        lists.try_for_each(|seeds| self.question.check_sides(seeds, self.election))?;
        self.sampling.validate()?;
        budgets.iter().try_for_each(|&budget| self.question.validate_budget(budget, self.election.users().len()))?;
        let timer = Timer::new(self.monitor);
        let lineup = Lineup { methods, plans, budgets, time_limit, timer: &timer };
        let Some(draws) = self.draws()? else { return self.run_all(lineup, None) };

        let run_all =
            |planning: Option<Planning>| self.on_one_scenario(&draws, |scenario| scenario.run_all(lineup, planning));
        let comparison = if methods.contains(&Method::Auto) {
            let (start, timed) = (Instant::now(), Analysis { monitor: &timer, ..self.clone() });
            timed.on_planning_scenarios(&draws, |contests, _| {
                run_all(Some(Planning { contests, preparation: start.elapsed() }))
            })?
        } else {
            run_all(None)?
        };
        self.test_all(&draws, comparison)
    }

    /// Replaces the figures of the scenarios that the seeds were chosen on by those of fresh ones.
    fn test_all(&self, draws: &Draws, mut comparison: Comparison) -> Result<Comparison, Error> {
        let target = self.question.target();
        let finished = comparison.rows.iter().filter(|trial| trial.score.is_some());
        let sets: Vec<&[u32]> = [&[][..]].into_iter().chain(finished.map(|trial| &trial.seed_users[..])).collect();
        let tallies = self.tallies(draws, &sets)?;
        for (trial, after) in comparison.rows.iter_mut().filter(|trial| trial.score.is_some()).zip(&tallies[1..]) {
            let tested = self.uncertainty(draws, &tallies[0], after, target);
            let planned = match trial.method.parse() {
                Ok(Method::Auto) => draws.planned,
                Ok(_) => 1,
                Err(_) => 0,
            };
            let (planning_gain, planning_ceiling) = (trial.gain.filter(|_| planned > 0), trial.gain_ceiling.take());
            (trial.score, trial.gain) = (Some(mean(&tested.values.score)), Some(mean(&tested.values.gain)));
            (trial.wins, trial.sandwich) = (Some(tested.win_chance > 0.5), None);
            trial.scenarios = Some(Uncertainty { planned, planning_gain, planning_ceiling, ..tested });
        }
        let unseeded =
            Uncertainty { planned: draws.planned, ..self.uncertainty(draws, &tallies[0], &tallies[0], target) };
        Ok(Comparison { before: mean(&unseeded.values.score), scenarios: Some(unseeded), ..comparison })
    }

    /// In an election where all is known. `auto` chooses on the `planning` scenarios, if there are any.
    fn run_all(&self, lineup: Lineup, planning: Option<Planning>) -> Result<Comparison, Error> {
        let Lineup { methods, plans, budgets, time_limit, timer } = lineup;
        if self.equilibrium_error.is_some() {
            let message = "some users without stubbornness hear only each other, and seeds among them take too long to \
                           settle; compare at a fixed horizon";
            let fixed = self.settled(Served::Allowed)?.ok_or(Error::Setting(message))?;
            let mut comparison = fixed.run_all(lineup, planning)?;
            if self.may_mistake_a_lead() {
                for trial in comparison.rows.iter_mut().filter(|trial| trial.wins.is_some()) {
                    trial.wins = Some(self.score(&trial.seed_users)?.wins);
                }
            }
            return Ok(comparison);
        }
        let start = Instant::now();
        let contest = self.contest_for(methods, timer)?;
        let before = contest.scores(&[])?[self.question.target()];
        let shared = Trials {
            analysis: self,
            contest: &contest,
            planning,
            timer,
            preparation: start.elapsed(),
            time_limit,
            before,
        };
        let mut notes = Vec::new();
        let mut by_method = Vec::new();
        for &method in methods {
            by_method.push(shared.of(method, budgets, &mut notes)?.into_iter());
        }
        for plan in plans {
            by_method.push(shared.of_plan(plan, budgets, &mut notes)?.into_iter());
        }
        let mut rows = Vec::new();
        for _ in budgets {
            rows.extend(by_method.iter_mut().filter_map(Iterator::next));
        }
        let target = self.election.campaigns()[self.question.target()].name().to_owned();
        let score = self.question.rule().score().to_string();
        let oppose = self.question.side() == Side::Against;
        let in_seats = self.question.districts().is_some();
        Ok(Comparison {
            score_meaning: self.question.rule().score().meaning(),
            target,
            score,
            horizon: self.question.horizon(),
            oppose,
            persuasion: self.question.persuasion().uniform_strength(),
            lever: self.question.persuasion().lever().name(),
            in_seats,
            before,
            rows,
            scenarios: None,
            users: self.election.users().len(),
            notes,
        })
    }
}

/// What is to be compared.
#[derive(Clone, Copy)]
struct Lineup<'a> {
    methods: &'a [Method],
    plans: &'a [OwnPlan],
    budgets: &'a [Budget],
    time_limit: Duration,
    timer: &'a Timer<'a>,
}
