//! What a search optimizes: a problem, an objective function and a goal together.

use fjvote_graph::Cancelled;

use crate::objective::forms;
use crate::objective::goal::Goal;
use crate::objective::linear::Linear;
use crate::objective::offers::Objective;
use crate::objective::standing::{Candidate, Merit, Standing};
use crate::objective::thresholds::Thresholds;
use crate::problem::prepared::Problem;

pub(crate) struct Criterion<'a> {
    pub problem: Problem<'a>,
    pub objective: Box<dyn Objective + 'a>,
    pub goal: Goal,
}

impl<'a> Criterion<'a> {
    /// On the question's own score.
    pub fn new(problem: Problem<'a>, goal: Goal) -> Self {
        Self { problem, objective: forms::objective(problem.model, goal.counted()), goal }
    }

    /// A criterion for moving a sum of opinions, whatever the question's score.
    pub fn raising(problem: Problem<'a>, sum: Linear<'a>) -> Self {
        Self { problem, objective: Box::new(sum), goal: Goal::Gain }
    }

    /// The standing under one seed set.
    pub fn standing_of(&self, seeds: &[u32]) -> Result<Standing, Cancelled> {
        if seeds == self.problem.kept() {
            return Ok(self.at_baseline());
        }
        Ok(self.objective.standings(&[seeds])?.remove(0))
    }

    /// The standing under the kept seeds alone.
    pub fn at_baseline(&self) -> Standing {
        self.objective.standing(&self.problem.baseline.opinions)
    }

    /// The standing under each seed set, several in each sweep.
    pub fn standings_of(&self, sets: &[impl AsRef<[u32]>]) -> Result<Vec<Standing>, Cancelled> {
        self.objective.standings(&sets.iter().map(AsRef::as_ref).collect::<Vec<_>>())
    }

    /// Whether more seeds never undo the goal. Seeds can undo it where they hand votes or seats to a third candidate,
    /// or change who drops out of a runoff.
    pub fn is_monotone(&self) -> bool {
        let model = self.problem.model;
        let has_third = model.rivals.sums.len() > 1;
        let moves_rivals = !forms::is_sum(model);
        let has_districts = model.districts.is_some();
        match self.goal {
            _ if forms::has_rounds(model) => false,
            Goal::Gain => true,
            // A district can pass from one rival to another.
            Goal::Win | Goal::Lead | Goal::Unseat(Candidate::Target) | Goal::CutLead(Candidate::Target) => {
                !(has_third && moves_rivals && has_districts)
            }
            // The target can take votes or seats from the rival who had caught up with the winner.
            Goal::Unseat(Candidate::Rival(_)) | Goal::CutLead(Candidate::Rival(_)) => {
                !(has_third && (moves_rivals || has_districts))
            }
        }
    }

    /// Whether these seeds meet the goal.
    pub fn is_met_by(&self, seeds: &[u32]) -> Result<bool, Cancelled> {
        Ok(self.goal.is_met(&self.standing_of(seeds)?))
    }

    /// Whether these opinions of the target meet the goal.
    pub fn is_met_at(&self, opinions: &[f64]) -> bool {
        self.goal.is_met(&self.objective.standing(opinions))
    }

    /// The position of the first of the best standings.
    pub fn best_of(&self, standings: &[Standing]) -> usize {
        Merit::position_of_best(standings.iter().map(|standing| self.goal.merit(standing)))
    }

    /// The first of the best seed sets, of which there must be some.
    pub fn best_set(&self, mut sets: Vec<Vec<u32>>) -> Result<Vec<u32>, Cancelled> {
        let best = self.best_of(&self.standings_of(&sets)?);
        Ok(sets.swap_remove(best))
    }

    /// The thresholds to work toward from `now`. The list is empty if the objective offers none.
    pub fn thresholds(&self, now: &Standing, baseline: &Standing) -> Thresholds<'_> {
        match self.objective.stepwise() {
            Some(score) => score.toward(self.goal, now, baseline),
            None => Thresholds::new(self.problem.model, Vec::new()),
        }
    }
}

/// For each seed set, its standing in each scenario.
pub(crate) fn standings_in_each(
    scenarios: &[Criterion],
    sets: &[impl AsRef<[u32]>],
) -> Result<Vec<Vec<Standing>>, Cancelled> {
    let mut by_set = vec![Vec::new(); sets.len()];
    for scenario in scenarios {
        let standings = match sets {
            [only] => vec![scenario.standing_of(only.as_ref())?],
            _ => scenario.standings_of(sets)?,
        };
        by_set.iter_mut().zip(standings).for_each(|(of_set, standing)| of_set.push(standing));
    }
    Ok(by_set)
}
