//! The search: moves on the surrogate propose seeds, and an exact sweep checks each proposal.
//!
//! The search is always *at* some seeds, whose exact states it holds. A step approximates the scenarios around those
//! states, makes moves, and sweeps the result. The best seeds that any sweep has seen are the incumbent.

use fjvote_graph::Cancelled;
use rand::SeedableRng;
use rand_pcg::Pcg64Dxsm;
use rayon::prelude::*;

use crate::auto::approximation::Approximation;
use crate::auto::parameters::Parameters;
use crate::auto::shortlist::{Screen, Shortlist};
use crate::auto::swaps;
use crate::auto::trial::Trial;
use crate::limits::Heuristic;
use crate::objective::criterion::Criterion;
use crate::objective::standing::{Merit, Standing, mean_value};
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
    /// Of the target, in each scenario.
    pub opinions: Vec<Vec<f64>>,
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
        let baselines: Vec<Standing> = scenarios.iter().map(Criterion::at_baseline).collect();
        Self {
            scenarios,
            best: Solution::new(scenarios, &[], baselines.clone()),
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
        self.best = Solution::new(self.scenarios, &[], self.baselines.clone());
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

    /// Whether there is one scenario. Several are only a sample, and blur the thresholds that make rare seeds pay.
    pub fn is_exact(&self) -> bool {
        self.scenarios.len() == 1
    }

    /// Whether the score is a plain sum. It has no thresholds, so no seeds pay only together.
    pub fn is_on_a_sum(&self) -> bool {
        self.scenarios[0].objective.linear().is_some()
    }

    /// Whether to look beyond the most promising users and starts.
    pub fn may_explore(&self) -> bool {
        self.is_exact() && !self.is_on_a_sum() && self.steps_left() > 0
    }

    /// Whether the incumbent meets the goal in every scenario.
    pub fn has_met_goal(&self) -> bool {
        self.scenarios[0].goal.is_met_in_all(&self.best.standings)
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
        // Only a further step reads the trajectories, and recording them can take as long as the sweep.
        let is_last = self.steps_left() == 0 && self.problem().constraints.is_full(&seeds, self.budget);
        self.sweep(&seeds, is_last)?;
        let reached = Solution::new(self.scenarios, &self.states, self.standings());
        tracing::debug!(seeds = seeds.len(), value = mean_value(&reached.standings), "auto swept a proposal");
        let constraints = self.problem().constraints;
        let is_dearer =
            constraints.has_costs() && constraints.total_cost(&seeds) > constraints.total_cost(&self.best.seeds);
        if reached.merit.beats(&self.best.merit) || !(is_dearer || self.best.merit.beats(&reached.merit)) {
            self.best = reached;
        }
        Ok(())
    }

    fn sweep(&mut self, seeds: &[u32], is_last: bool) -> Result<(), Cancelled> {
        self.go_to_baseline();
        let sweep = |scenario: &Criterion| {
            let target = &scenario.problem.model.target;
            if is_last { target.final_state(seeds.to_vec()) } else { target.state(seeds.to_vec()) }
        };
        self.states = self.scenarios.par_iter().map(sweep).collect::<Result<_, _>>()?;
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
        // A step can follow what seemed to be the last sweep, as when the effort is raised.
        if self.states.first().is_some_and(|state| state.trajectory.is_blank()) {
            let seeds = self.seeds().to_vec();
            self.sweep(&seeds, false)?;
        }
        let problem = self.problem();
        let (kept, standings) = (problem.kept(), self.standings());
        let states = at(self.scenarios, &self.states);
        problem.model.monitor.progress("choosing seeds", states[0].seeds.len() as u64, 0);

        // Approximate each scenario, and shortlist the users who promise most in all of them together.
        let approximate = |index: usize| {
            Approximation::new(&self.scenarios[index], states[index], &standings[index], &self.baselines[index])
        };
        let approximated: Vec<_> = (0..states.len()).into_par_iter().map(approximate).collect::<Result<_, _>>()?;
        let (approximations, of_each): (Vec<Approximation>, Vec<Vec<f32>>) = approximated.into_iter().unzip();
        let add = |mut sums: Vec<f32>, more: Vec<f32>| {
            sums.iter_mut().zip(more).for_each(|(sum, promise)| *sum += promise);
            sums
        };
        let mut promises = of_each.into_iter().reduce(add).unwrap_or_default();
        promises.iter_mut().for_each(|sum| *sum /= states.len() as f32);
        let (spending, reach) = (problem.constraints.spending(kept, self.budget), self.parameters.reach);
        let screen = Screen { approximations: &approximations, promises: &promises, spending, cost, reach };
        let work = if self.may_explore() { self.parameters.columns.on(problem) } else { 0.0 };
        self.shortlist.extend(&screen, &states[0].seeds, work)?;
        drop(promises);

        let mut trial = Trial::new(approximations, &states, &self.shortlist, self.budget, reach);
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
                    trial.approximations.iter_mut().for_each(|each| each.surrogate.add_noise(rng));
                }
                swaps::run(trial, round.smoothing, work, rng)
            })?;
        }
        Ok(())
    }
}

/// The state of each scenario, where no `states` stand for the baselines.
fn at<'a>(scenarios: &'a [Criterion], states: &'a [State]) -> Vec<&'a State> {
    if states.is_empty() {
        scenarios.iter().map(|scenario| scenario.problem.baseline).collect()
    } else {
        states.iter().collect()
    }
}

impl Solution {
    fn new(scenarios: &[Criterion], states: &[State], standings: Vec<Standing>) -> Self {
        let (states, merit) = (at(scenarios, states), scenarios[0].goal.mean_merit(&standings));
        let opinions = states.iter().map(|state| state.opinions.clone()).collect();
        Self { seeds: states[0].seeds.clone(), standings, merit, opinions }
    }
}
