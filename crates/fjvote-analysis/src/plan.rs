//! `select` and `win` where there are several scenarios: choose on the planning scenarios, and report on the test scenarios.

use std::time::Instant;

use fjvote_select::Budget;

use crate::draws::Draws;
use crate::evaluate::Explanations;
use crate::{Analysis, Answer, Error, Method, Request};

impl Analysis<'_> {
    pub(crate) fn select_on(&self, draws: &Draws, budget: Budget, start: Instant) -> Result<Answer, Error> {
        self.question.validate_budget(budget, self.election.users().len())?;
        self.check_method(self.method)?;
        let (mut answer, planned, gain, ceiling);
        if self.method == Method::Auto {
            let seeds;
            (seeds, gain, ceiling) = self.on_planning_scenarios(draws, |contests, is_settled| {
                let selection = contests.select(budget)?;
                let gain = contests.mean_gain(&selection.seeds)?;
                // Two means of the same sum can differ in their last bit.
                Ok((
                    selection.seeds,
                    gain,
                    selection.gain_ceiling.filter(|_| is_settled).map(|ceiling| ceiling.max(gain)),
                ))
            })?;
            (answer, planned) = (self.report_on(draws, Request::Select, &seeds, start)?, draws.planned);
        } else {
            let unexplained = Analysis { explanations: Some(Explanations::NONE), group_by: None, ..self.clone() };
            let chosen = unexplained.on_one_scenario(draws, |scenario| scenario.select(budget))?;
            (answer, planned) = (self.report_on(draws, Request::Select, &chosen.seed_users, start)?, 1);
            (gain, ceiling, answer.walks, answer.sampling) =
                (chosen.gain, chosen.gain_ceiling, chosen.walks, chosen.sampling);
            if let Some(sizes) = &mut answer.sampling {
                sizes.guarantee =
                    "The walks are those of one scenario, so they prove nothing of the real election.".into();
            }
        }
        if let Some(uncertainty) = &mut answer.scenarios {
            (uncertainty.planned, uncertainty.planning_gain, uncertainty.planning_ceiling) =
                (planned, Some(gain), ceiling);
        }
        answer.budget = Some(budget.amount());
        answer.notes.extend(self.unspent(budget, answer.seeds.len()));
        Ok(answer)
    }

    pub(crate) fn win_on(&self, draws: &Draws, chance: f64, start: Instant) -> Result<Answer, Error> {
        self.check_method(self.method)?;
        let plan = self.plan_for_success(draws, None, chance)?;
        let mut answer = self.report_on(draws, Request::Win, plan.seeds.as_deref().unwrap_or_default(), start)?;
        answer.scenarios.iter_mut().for_each(|uncertainty| plan.describe(uncertainty));
        // Where more seeds can undo a win, a prefix that is long enough for a scenario may still lose it.
        let success_share = if answer.oppose { 1.0 - answer.win_share } else { answer.win_share };
        answer.can_win = (plan.seeds.is_some() && success_share >= chance - f64::EPSILON).then_some(true);
        Ok(answer)
    }

    /// The expected outcome of seeds whose choice began at `start`.
    fn report_on(&self, draws: &Draws, request: Request, seeds: &[u32], start: Instant) -> Result<Answer, Error> {
        let choosing = start.elapsed().as_secs_f64();
        let mut answer = Answer { request, method: self.method.to_string(), ..self.expected(draws, seeds)? };
        answer.seconds.select = choosing;
        answer.notes.extend(self.unheeded(self.method));
        Ok(answer)
    }
}
