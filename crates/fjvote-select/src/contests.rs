//! One question in several scenarios, for which one set of seeds is chosen (sample average approximation).

use std::sync::Arc;

use crate::auto;
use crate::contest::Contest;
use crate::error::Error;
use crate::objective::criterion::Criterion;
use crate::optimizer::{Optimizer, Selection};
use crate::problem::prepared::Problem;
use crate::question::{Budget, Question};

/// A contest for each scenario. They are all [on](Contest::on) one network, and the first one's effort counts.
pub struct Contests<'a>(Vec<Contest<'a>>);

impl<'a> Contests<'a> {
    /// # Errors
    /// If there are none, or they differ in more than opinions, stubbornness, the horizon and how far seeds are moved.
    pub fn new(contests: Vec<Contest<'a>>) -> Result<Self, Error> {
        let first = contests.first().ok_or(Error::UnlikeContests)?;
        let shared = |question: &Question| {
            question.clone().with_horizon(0).with_persuasion(first.question().persuasion().clone())
        };
        let is_like = |other: &Contest| {
            Arc::ptr_eq(&first.problem().model.target.layout, &other.problem().model.target.layout)
                && shared(first.question()) == shared(other.question())
        };
        if contests[1..].iter().all(is_like) { Ok(Self(contests)) } else { Err(Error::UnlikeContests) }
    }

    fn problems(&self) -> Vec<Problem<'_>> {
        self.0.iter().map(Contest::problem).collect()
    }

    /// The seeds with the highest mean gain that `auto` finds. The selection's ceilings are on that mean.
    ///
    /// # Errors
    /// As [`Contest::select`].
    pub fn select(&self, budget: Budget) -> Result<Selection, Error> {
        let first = &self.0[0];
        first.question().validate_budget(budget, first.election().users().len())?;
        Ok(Optimizer::Auto.select(&self.problems(), &[budget.amount()], first.effort)?.remove(0))
    }

    /// The mean over the scenarios of these seeds' exact gain.
    ///
    /// # Errors
    /// As [`Contest::scores`].
    pub fn mean_gain(&self, seeds: &[u32]) -> Result<f64, Error> {
        let gain = |contest: &Contest| {
            let target = contest.question().target();
            Ok(contest.question().side().lift(contest.scores(&[])?[target], contest.scores(seeds)?[target]))
        };
        Ok(self.0.iter().map(gain).sum::<Result<f64, Error>>()? / self.0.len() as f64)
    }

    /// Users in the order in which to recruit them for a success, as [`Contest::shortest_success`] means it. The list goes
    /// on past the seeds that succeed in all these scenarios, since other scenarios can need more.
    ///
    /// # Errors
    /// As [`Contest::unseat`].
    pub fn order_for_success(&self, unseat: Option<usize>) -> Result<Vec<u32>, Error> {
        let _stage = tracing::info_span!("choosing seeds").entered();
        let (first, goal) = (&self.0[0], self.0[0].goal(unseat)?);
        let scenarios = self.problems().into_iter().map(|problem| Criterion::new(problem, goal)).collect();
        Ok(first.problem().model.layout().users(&auto::order_for_success(scenarios, first.effort)?))
    }
}
