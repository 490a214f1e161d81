//! The search: moves on the surrogate propose seeds, and an exact sweep checks each proposal.
//!
//! The search is always *at* some seeds, whose exact states it holds. A step approximates the scenarios around those
//! states, makes moves, and sweeps the result. The best seeds that any sweep has seen are the incumbent.

use fjvote_graph::Cancelled;
use rand::SeedableRng;
use rand_pcg::Pcg64Dxsm;

use crate::auto::parameters::Parameters;
use crate::auto::scenario::Scenario;
use crate::auto::shortlist::{Screen, Shortlist};
use crate::auto::swaps;
use crate::auto::trial::Trial;
use crate::limits::Heuristic;
use crate::objective::criterion::Criterion;
use crate::objective::standing::{Merit, Standing};
use crate::problem::prepared::Problem;
use crate::problem::target::State;

/// A smoothing at which seeds are swapped, and whether the surrogate then has noise.
pub(super) struct Round {
    pub smoothing: f64,
    pub is_noisy: bool,
}

/// A step costs this many sweeps, and this much for each user, besides its moves.
const SWEEPS_IN_A_STEP: f64 = 2.0;
const USER_COST: f64 = 40.0;

/// Seeds that a sweep has checked.
pub(super) struct Solution {
    /// The kept ones first.
    pub seeds: Vec<u32>,
    /// One for each scenario.
    pub standings: Vec<Standing>,
    /// The mean over the scenarios.
    merit: Merit,
    /// Of the target, in the first scenario.
    pub opinions: Vec<f64>,
}

pub(super) struct Search<'a> {
    /// They share their users, constraints and goal.
    pub scenarios: &'a [Criterion<'a>],
    /// Each scenario's standing at its baseline.
    pub baselines: Vec<Standing>,
    pub budget: f64,
    pub parameters: &'static Parameters,
    /// The incumbent.
    pub best: Solution,
    /// Each scenario's state under the seeds that the search is at. It is empty at the baseline.
    states: Vec<State>,
    pub shortlist: Shortlist,
    work_left: f64,
    /// It has a fixed seed, so the answer does not vary.
    rng: Pcg64Dxsm,
}

impl<'a> Search<'a> {
    /// At the baseline.
    pub fn new(scenarios: &'a [Criterion<'a>], budget: f64, parameters: &'static Parameters) -> Self {
        let problem = scenarios[0].problem;
        let baselines: Vec<Standing> = scenarios.iter().map(Criterion::start).collect();
        Self {
            scenarios,
            best: Solution::new(scenarios, problem.baseline, baselines.clone()),
            baselines,
            budget,
            parameters,
            states: Vec::new(),
            shortlist: Shortlist::new(problem.model.layout().len()),
            work_left: parameters.search.on(problem),
            rng: Pcg64Dxsm::seed_from_u64(0),
        }
    }

    pub fn problem(&self) -> Problem<'a> {
        self.scenarios[0].problem
    }

    /// Goes on at another level of effort, with all the work that it allows.
    pub fn set_level(&mut self, parameters: &'static Parameters) {
        self.parameters = parameters;
        self.work_left = parameters.search.on(self.problem());
    }

    /// Goes on within a smaller budget, from these seeds. They replace the incumbent.
    pub fn lower_budget(&mut self, budget: f64, seeds: Vec<u32>) -> Result<(), Cancelled> {
        self.budget = budget;
        self.best = Solution::new(self.scenarios, self.problem().baseline, self.baselines.clone());
        self.go_to(seeds)
    }

    fn step_work(&self) -> f64 {
        let problem = self.problem();
        let of_one = SWEEPS_IN_A_STEP * problem.sweep_work() + USER_COST * problem.model.layout().len() as f64;
        self.scenarios.len() as f64 * of_one
    }

    /// How many more steps the work pays for.
    pub fn steps_left(&self) -> usize {
        (self.work_left / self.step_work()) as usize
    }

    /// Whether the incumbent meets the goal in every scenario.
    pub fn has_met_goal(&self) -> bool {
        self.scenarios.iter().zip(&self.best.standings).all(|(scenario, standing)| scenario.goal.is_met(standing))
    }

    /// The seeds that the search is at, the kept ones first.
    pub fn seeds(&self) -> &[u32] {
        &at(self.scenarios, &self.states)[0].seeds
    }

    /// Goes back to the kept seeds alone, which also frees the memory of its states.
    pub fn go_to_baseline(&mut self) {
        self.states.clear();
    }

    /// Sweeps these seeds. They become the incumbent unless they are worse, or as good and dearer.
    pub fn go_to(&mut self, seeds: Vec<u32>) -> Result<(), Cancelled> {
        self.go_to_baseline();
        let sweep = |scenario: &Criterion| scenario.problem.model.target.state(seeds.clone());
        self.states = self.scenarios.iter().map(sweep).collect::<Result<_, _>>()?;
        let reached = Solution::new(self.scenarios, &self.states[0], self.standings());
        tracing::debug!(seeds = seeds.len(), score = reached.standings[0].score, "auto swept a proposal");
        let constraints = self.problem().constraints;
        let is_dearer =
            constraints.has_costs() && constraints.total_cost(&seeds) > constraints.total_cost(&self.best.seeds);
        if reached.merit.beats(&self.best.merit) || !(is_dearer || self.best.merit.beats(&reached.merit)) {
            self.best = reached;
        }
        Ok(())
    }

    fn standings(&self) -> Vec<Standing> {
        if self.states.is_empty() {
            return self.baselines.clone();
        }
        self.scenarios
            .iter()
            .zip(&self.states)
            .map(|(scenario, state)| scenario.objective.standing(&state.opinions))
            .collect()
    }

    /// One step. `moves` makes moves on a trial, which add seeds of about this `cost`, and returns the seeds to go to
    /// beyond the kept ones.
    pub fn step(
        &mut self,
        cost: f64,
        moves: impl FnOnce(&mut Trial, &mut Pcg64Dxsm) -> Result<Vec<u32>, Cancelled>,
    ) -> Result<(), Cancelled> {
        let problem = self.problem();
        let (kept, standings) = (problem.kept(), self.standings());
        let states = at(self.scenarios, &self.states);
        problem.model.monitor.progress("choosing seeds", states[0].seeds.len() as u64, 0);

        // Approximate each scenario, and shortlist the users who promise most in all of them together.
        let mut scenarios = Vec::new();
        let mut promises: Vec<f32> = Vec::new();
        for (index, criterion) in self.scenarios.iter().enumerate() {
            let (scenario, more) = Scenario::new(criterion, states[index], &standings[index], &self.baselines[index])?;
            scenarios.push(scenario);
            if promises.is_empty() {
                promises = more;
            } else {
                promises.iter_mut().zip(more).for_each(|(sum, promise)| *sum += promise);
            }
        }
        let (spending, reach) = (problem.constraints.spending(kept, self.budget), self.parameters.reach);
        let screen = Screen { scenarios: &scenarios, promises: &promises, spending, cost, reach };
        let work = if self.steps_left() > 0 { self.parameters.columns.on(problem) } else { 0.0 };
        self.shortlist.extend(&screen, &states[0].seeds, work)?;
        drop(promises);

        let mut trial = Trial::new(scenarios, &states, &self.shortlist, self.budget, reach);
        let proposal = [kept, &moves(&mut trial, &mut self.rng)?].concat();
        let work = trial.work;
        drop(trial);
        let has_moved = proposal != states[0].seeds;
        self.work_left -= work + self.step_work();
        if has_moved { self.go_to(proposal) } else { Ok(()) }
    }

    /// Swaps seeds in each of these rounds. Where the work is short, only the last rounds are run.
    pub fn improve(&mut self, rounds: &[Round]) -> Result<(), Cancelled> {
        let problem = self.problem();
        if problem.model.limits.is_off(Heuristic::Swaps) || !self.scenarios[0].objective.has_form() {
            return Ok(());
        }
        let work = self.parameters.swaps.on(problem);
        for round in &rounds[rounds.len().saturating_sub(self.steps_left())..] {
            if self.has_met_goal() {
                break;
            }
            self.step(self.budget - problem.kept_cost(), |trial, rng| {
                if round.is_noisy {
                    trial.scenarios.iter_mut().for_each(|scenario| scenario.surrogate.add_noise(rng));
                }
                swaps::run(trial, round.smoothing, work, rng)
            })?;
        }
        Ok(())
    }
}

fn at<'a>(scenarios: &'a [Criterion], states: &'a [State]) -> Vec<&'a State> {
    if states.is_empty() {
        scenarios.iter().map(|scenario| scenario.problem.baseline).collect()
    } else {
        states.iter().collect()
    }
}

impl Solution {
    fn new(scenarios: &[Criterion], first: &State, standings: Vec<Standing>) -> Self {
        let merit = Merit::mean(standings.iter().map(|standing| scenarios[0].goal.merit(standing)));
        Self { seeds: first.seeds.clone(), standings, merit, opinions: first.opinions.clone() }
    }
}
