//! The search on a rank score. Sketches propose seeds, and sweeps accept or reject them.

use fjvote_graph::Cancelled;
use tracing::debug;

use crate::auto::batch::Batch;
use crate::auto::linear;
use crate::auto::local::screen::Scope;
use crate::auto::local::sketch::Sketch;
use crate::auto::parts::divide::{Allocation, Division};
use crate::auto::parts::part::Aim;
use crate::auto::plan::Plan;
use crate::auto::tuning::{self, PROGRESS_CREDIT};
use crate::objective::criterion::Criterion;
use crate::objective::goal::Goal;
use crate::objective::standing::Standing;
use crate::objective::thresholds::Thresholds;
use crate::problem::prepared::Problem;
use crate::problem::target::State;
use crate::search::win::{self, PrefixRange};

/// A state with its standing. On a large graph both come from a shortened sweep.
pub(super) struct Attempt {
    pub state: State,
    pub standing: Standing,
}

#[derive(Clone, Copy)]
pub(super) struct Search<'a> {
    pub criterion: &'a Criterion<'a>,
    /// The standing before any seed was chosen.
    pub start: &'a Standing,
    /// About the largest reward.
    pub unit: f64,
    pub budget: f64,
    pub plan: Plan,
    /// The proof's dual value for each place, once there is a proof.
    pub duals: Option<&'a [f32]>,
}

/// What a sketch makes of a state.
pub(super) struct Proposal {
    pub seeds: Vec<u32>,
    /// What they are expected to earn over the state's.
    pub expected: f64,
    /// How long a walk a sweep must follow to check them.
    steps: usize,
}

struct Filled {
    attempt: Attempt,
    /// Whether the sweeps bore out what the sketches expected.
    is_trusted: bool,
}

/// Seeds to improve on, besides the first.
#[derive(Clone, Copy)]
enum Start {
    /// Those that the proof leans to.
    Leaning,
    Bundles,
    Cumulative,
    /// With this much dual value for progress.
    Greedy {
        progress_credit: f64,
    },
}

impl Start {
    /// Each of the first three kinds once, and then greedy with one dual value after another.
    fn in_turn(turn: usize) -> Self {
        let choices = tuning::RESTART_PROGRESS_CREDITS;
        let greedy = Self::Greedy { progress_credit: choices[turn % choices.len()] };
        [Self::Leaning, Self::Bundles, Self::Cumulative].get(turn).copied().unwrap_or(greedy)
    }
}

impl<'a> Search<'a> {
    pub fn new(criterion: &'a Criterion<'a>, start: &'a Standing, budget: f64, plan: Plan) -> Self {
        let unit = criterion.thresholds(start, start).unit(&criterion.problem.baseline.opinions);
        Self { criterion, start, unit, budget, plan, duals: None }
    }

    fn problem(&self) -> Problem<'a> {
        self.criterion.problem
    }

    /// Greedy seeds.
    pub fn first(&self) -> Result<Attempt, Cancelled> {
        let remaining = self.budget - self.problem().kept_cost();
        let Filled { attempt, is_trusted } = self.fill(PROGRESS_CREDIT, |_| remaining)?;
        if is_trusted {
            return Ok(attempt);
        }
        Ok(self.better(attempt, self.in_small_rounds()?))
    }

    /// Greedy seeds from one sketch, which no sweep has checked.
    pub fn at_once(&self) -> Result<Proposal, Cancelled> {
        let problem = self.problem();
        let thresholds = self.criterion.thresholds(self.start, self.start);
        let scope = self.scope(problem.baseline, Batch::all(self.budget, problem.kept_cost()));
        self.extend(Scope { near_share: tuning::NEAR_SHARE_AT_ONCE, ..scope }, &thresholds, PROGRESS_CREDIT)
    }

    /// Greedy seeds, for when one sketch misjudges them. Early seeds interact most, so the rounds start small and grow.
    pub fn in_small_rounds(&self) -> Result<Attempt, Cancelled> {
        let remaining = self.budget - self.problem().kept_cost();
        let count = self.rounds().clamp(*tuning::REFILL_ROUNDS.start(), *tuning::REFILL_ROUNDS.end()) as f64;
        debug!(rounds = count, "auto starts again in smaller rounds, since the gain fell short");
        // Round r costs r + 1 times as much as the first, so that `count` of them add up to a little over the room.
        let cost = |round: usize| remaining * (round as f64 + 1.0) * 2.0 / (count * count);
        Ok(self.fill(PROGRESS_CREDIT, cost)?.attempt)
    }

    /// Improves on the best so far, and then on other starts as far as the plan allows. `rounded` are the seeds that the
    /// proof leans to, and `is_enough` tells when nothing better can be had.
    pub fn explore(
        &self,
        mut best: Attempt,
        rounded: &[u32],
        is_enough: &dyn Fn(&Standing) -> bool,
    ) -> Result<Attempt, Cancelled> {
        let problem = self.problem();
        let remaining = self.budget - problem.kept_cost();
        let starts = (self.rounds() / tuning::ROUNDS_FOR_A_START).min(self.plan.starts);
        if starts == 0 {
            return self.improve(best, tuning::FIRST_STREAM);
        }
        // Each start gets a few rounds, and the best of them the rest.
        let trial_rounds = self.plan.most_rounds.div_ceil(tuning::TRIALS_IN_A_RUN);
        best = self.improve_for(trial_rounds, best, tuning::FIRST_STREAM)?;
        debug!(starts, "auto tries other starts, as many as the graph's size allows");
        for start in 0..starts {
            if is_enough(&best.standing) {
                return Ok(best);
            }
            let attempt = match Start::in_turn(start) {
                Start::Leaning => self.attempt([problem.kept(), rounded].concat())?,
                Start::Bundles => self.with_bundles(&self.criterion.thresholds(self.start, self.start))?,
                Start::Cumulative => self.for_cumulative()?,
                Start::Greedy { progress_credit } => {
                    self.fill(progress_credit, |_| remaining / tuning::RESTART_ROUNDS)?.attempt
                }
            };
            let attempt = self.improve_for(trial_rounds, attempt, 1 + start as u64)?;
            debug!(start, score = attempt.standing.score, best = best.standing.score, "auto improved a start");
            best = self.better(best, attempt);
        }
        if is_enough(&best.standing) { Ok(best) } else { self.improve(best, 1 + starts as u64) }
    }

    /// The best way to share the budget among small separate parts and the rest, if such parts matter.
    pub fn divide(&self, thresholds: &'a Thresholds<'a>, seeds: &[u32]) -> Result<Option<Allocation<'a>>, Cancelled> {
        let problem = self.problem();
        let Some(duals) = self.duals else { return Ok(None) };
        let chosen = &seeds[problem.kept().len()..];
        let work = self.plan.parts.on(problem);
        let Some(division) = Division::new(Aim::new(problem, thresholds, self.budget), chosen, duals, work)? else {
            return Ok(None);
        };

        // Elsewhere there are the seeds found so far, and greedy ones for the whole budget.
        let constraints = problem.constraints.without(division.places());
        let elsewhere = Problem { constraints: &constraints, ..problem };
        let spending = constraints.spending(problem.kept(), self.budget);
        let found = chosen.iter().copied().filter(|&seed| constraints.may_add(seed, spending)).collect();
        let batch = Batch::all(self.budget, spending.spent);
        let scope = Scope { problem: elsewhere, ..self.scope(problem.baseline, batch) };
        let mut sketch = Sketch::new(scope, thresholds, self.unit)?;
        sketch.fill(batch, PROGRESS_CREDIT, self.plan.exchanges.on(problem))?;
        let greedy = sketch.seeds().split_off(problem.kept().len());
        division.allocate(&[found, greedy]).map(Some)
    }

    /// Good seeds for the cumulative score. They go to large groups, however many small ones promise more at first sight.
    pub fn for_cumulative(&self) -> Result<Attempt, Cancelled> {
        self.attempt(self.seeds_for_cumulative()?)
    }

    pub fn seeds_for_cumulative(&self) -> Result<Vec<u32>, Cancelled> {
        linear::cumulative_seeds(self.problem(), self.budget)
    }

    /// Greedy on bundles, toward these thresholds.
    pub fn with_bundles(&self, thresholds: &Thresholds) -> Result<Attempt, Cancelled> {
        let problem = self.problem();
        let scope = self.scope(problem.baseline, Batch::all(self.budget, problem.kept_cost()));
        let mut sketch = Sketch::new(scope, thresholds, self.unit)?;
        sketch.fill_with_bundles(self.budget, tuning::ROUNDS_FOR_A_START as f64 * self.plan.exchanges.on(problem));
        self.attempt(sketch.seeds())
    }

    /// Seeds that win. The budget is not looked at.
    pub fn grow_to_win(&self) -> Result<PrefixRange, Cancelled> {
        let mut rounds = 0;
        win::by_batches(self.criterion, |state, standing| {
            let thresholds = self.criterion.thresholds(standing, self.start);
            // Where what seeds earn is lost again to a third candidate, the rounds must grow or they would never end.
            rounds += 1;
            let least = if rounds > tuning::PATIENT_ROUNDS {
                self.unit * 2f64.powi(rounds - tuning::PATIENT_ROUNDS)
            } else {
                0.0
            };
            let batch = Batch::toward(self.problem(), &state.seeds, thresholds.needed.max(least));
            Ok(self.extend(self.scope(state, batch), &thresholds, PROGRESS_CREDIT)?.seeds)
        })
    }

    /// These seeds, swept exactly.
    pub fn attempt(&self, seeds: Vec<u32>) -> Result<Attempt, Cancelled> {
        Ok(self.judge(self.problem().model.target.state(seeds)?))
    }

    fn judge(&self, state: State) -> Attempt {
        Attempt { standing: self.criterion.objective.standing(&state.opinions), state }
    }

    pub fn better(&self, first: Attempt, second: Attempt) -> Attempt {
        if self.beats(&second, &first) { second } else { first }
    }

    fn beats(&self, attempt: &Attempt, other: &Attempt) -> bool {
        self.criterion.goal.merit(&attempt.standing).beats(&self.criterion.goal.merit(&other.standing))
    }

    /// How many rounds, each with a sketch and a sweep, the plan pays for.
    pub fn rounds(&self) -> usize {
        let problem = self.problem();
        let round = problem.sweep_work() + tuning::SKETCH_COST * problem.model.layout().len() as f64;
        (self.plan.rounds.on(problem) / round) as usize
    }

    /// Around a state whose seeds all stay.
    fn scope<'b>(&'b self, state: &'b State, batch: Batch) -> Scope<'b> {
        let problem = self.problem();
        let push_work = self.plan.pushes.on(problem).max(problem.model.limits.push_work);
        Scope {
            problem,
            state,
            fixed: state.seeds.len(),
            batch,
            duals: self.duals,
            push_work,
            near_share: tuning::NEAR_SHARE,
        }
    }

    /// Adds a batch to a state's seeds, with this much dual value for progress.
    fn extend(&self, scope: Scope, thresholds: &Thresholds, progress_credit: f64) -> Result<Proposal, Cancelled> {
        let mut sketch = Sketch::new(scope, thresholds, self.unit)?;
        sketch.fill(scope.batch, progress_credit, self.plan.exchanges.on(self.problem()))?;
        Ok(Proposal { seeds: sketch.seeds(), expected: sketch.expected_gain(), steps: sketch.steps() })
    }

    /// Adds seeds in rounds of the given cost.
    fn fill(&self, progress_credit: f64, cost: impl Fn(usize) -> f64) -> Result<Filled, Cancelled> {
        let problem = self.problem();
        let constraints = problem.constraints;
        let mut latest: Option<Attempt> = None;
        let mut is_trusted = true;
        let mut followed = None;
        for round in 0.. {
            let (now, standing) =
                latest.as_ref().map_or((problem.baseline, self.start), |at| (&at.state, &at.standing));
            let is_done = match round {
                0 => constraints.is_full(&now.seeds, self.budget),
                _ => constraints.is_nearly_full(&now.seeds, self.budget, tuning::FILLED_SHARE),
            };
            if is_done {
                break;
            }
            let spent = constraints.total_cost(&now.seeds);
            problem.model.monitor.progress("choosing seeds", spent as u64, self.budget as u64);
            let thresholds = self.criterion.thresholds(standing, self.start);
            let batch =
                Batch { budget: self.budget, cost: cost(round).min(self.budget - spent), gain: thresholds.needed };
            let Proposal { seeds, expected, steps } =
                self.extend(self.scope(now, batch), &thresholds, progress_credit)?;
            // Every round follows walks as far as the first did, so that its states can be compared.
            let steps = *followed.get_or_insert(steps);
            if seeds.len() == now.seeds.len() {
                break;
            }
            let next = problem.near_state(seeds, steps)?;
            is_trusted &= thresholds.earned(&now.opinions, &next.opinions) >= tuning::TRUSTED_SHARE * expected;
            latest = Some(self.judge(next));
        }
        let attempt = latest.map_or_else(|| self.attempt(problem.kept().to_vec()), Ok)?;
        Ok(Filled { attempt, is_trusted })
    }

    /// Exchanges seeds while sweeps confirm a gain. Each `stream` makes other random choices.
    pub fn improve(&self, best: Attempt, stream: u64) -> Result<Attempt, Cancelled> {
        self.improve_for(self.plan.most_rounds, best, stream)
    }

    fn improve_for(&self, most_rounds: usize, mut best: Attempt, stream: u64) -> Result<Attempt, Cancelled> {
        let rounds = (self.rounds() / tuning::ROUND_SHARES).clamp(1, most_rounds) as u64;
        // A proposal that fell short is given one round of its own, in which the sketch can mend what it misjudged.
        let mut rejected: Option<Attempt> = None;
        let mut failures = 0;
        for round in 0..rounds {
            if failures == self.plan.failures || self.criterion.goal.is_met(&best.standing) {
                break;
            }
            self.problem().model.monitor.progress("improving the seeds", round, rounds);
            let second_chance = rejected.take();
            // The further a proposal strays from the exact state, the less the sketch knows.
            let changes = best.state.seeds.len() >> (failures % tuning::NARROWINGS);
            let from = second_chance.as_ref().unwrap_or(&best);
            // Each round of each stream makes other random choices.
            let stream_of_round = stream << 32 | round;
            match self.propose(from, changes, stream_of_round)? {
                Some(next) if self.beats(&next, &best) => {
                    best = next;
                    failures = 0;
                }
                // An equal one is a step along a plateau.
                Some(next) if !self.beats(&best, &next) => {
                    best = next;
                    failures += 1;
                }
                Some(next) if second_chance.is_none() => rejected = Some(next),
                _ => failures += 1,
            }
        }
        Ok(best)
    }

    /// The seeds that exchanges on a sketch around `from` lead to, swept. They lack at most `changes` of its seeds.
    /// None if the sketch expects no gain.
    fn propose(&self, from: &Attempt, changes: usize, stream: u64) -> Result<Option<Attempt>, Cancelled> {
        let problem = self.problem();
        let thresholds = self.criterion.thresholds(&from.standing, self.start);
        let batch = Batch::all(self.budget, problem.kept_cost());
        let scope = Scope { fixed: problem.kept().len(), ..self.scope(&from.state, batch) };
        let work = self.plan.exchanges.on(problem);
        let mut trail = Sketch::new(scope, &thresholds, self.unit)?.exchange(self.budget, changes, work, stream)?;
        // The sketch's errors add up along its trail, so where sweeps are cheap they pick the best point of it.
        let seeds = if trail.len() > 1 && self.rounds() >= tuning::ROUND_SHARES {
            let stride = trail.len().div_ceil(tuning::TRAIL_POINTS);
            self.criterion.best_set(trail.into_iter().rev().step_by(stride).collect())?
        } else {
            let Some(last) = trail.pop() else { return Ok(None) };
            last
        };
        let state = match self.criterion.goal {
            Goal::Gain => problem.near_state(seeds, from.state.steps)?,
            Goal::Win | Goal::Unseat(_) => problem.model.target.state(seeds)?,
        };
        Ok(Some(self.judge(state)))
    }
}
