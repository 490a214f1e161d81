//! `select`, `win` and `score` where a rival sees the seeds and replies.
//!
//! Both sides know the same, so with scenarios they choose on the planning scenarios, and the outcome is estimated on the
//! test scenarios. Nothing is proven, since a stronger reply than the one that is found may exist.

use std::time::Instant;

use fjvote_select::{Budget, Effort, Recruits, Replied, Rivalry, Sides};
use fjvote_voting::Rounds;
use serde::Serialize;

use crate::chance::rank_with_margin;
use crate::districts::lead;
use crate::draws::{Counts, Draws};
use crate::evaluate::Explanations;
use crate::uncertainty::{Tallies, mean, median};
use crate::{Analysis, Answer, Error, Interval, Method, Request, Standings};

/// `win` narrows the budget down until the range is within this share of it, or within one seed.
const BUDGET_PRECISION: f64 = 0.01;

/// A rival's answer to the seeds, and the result after it. The fields are the keys under `reply` in the command's JSON.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Reply {
    /// The rival.
    pub candidate: String,
    /// Its new seeds' ids.
    pub seeds: Vec<String>,
    /// The same as users of the election.
    #[serde(skip)]
    pub seed_users: Vec<u32>,
    /// The scores after the reply.
    pub after: Standings,
    /// As [`Answer::rounds`], after the reply. With scenarios, they are those of the one whose lead is the median.
    pub rounds: Option<Vec<Standings>>,
    /// Whether the target wins after the reply, in more than half of the scenarios.
    pub wins: bool,
    /// The share of the scenarios in which it does. Where all is known it is 0 or 1.
    pub win_share: f64,
    /// The target's score less the best rival's, after the reply.
    pub lead: f64,
    /// The interval of that lead, if there are scenarios.
    pub lead_interval: Option<Interval>,
}

/// An analysis, and the rival that it faces.
pub(crate) struct Facing<'a> {
    /// It has no reply of its own.
    analysis: &'a Analysis<'a>,
    draws: Option<&'a Draws>,
    rivalry: Rivalry<'a>,
    start: Instant,
}

/// An end of a range of budgets.
#[derive(Clone, Copy, PartialEq)]
enum End {
    Low,
    High,
}

impl Analysis<'_> {
    /// Runs `ask` where a rival replies with `size` seeds.
    pub(crate) fn facing_reply(
        &self,
        size: usize,
        ask: impl FnOnce(&Facing) -> Result<Answer, Error>,
    ) -> Result<Answer, Error> {
        let start = Instant::now();
        self.check_method(self.method)?;
        let network = self.network();
        let analysis = Analysis { reply: None, network: Some(network.clone()), ..self.clone() };
        let draws = analysis.draws()?;
        let drawn = draws.as_ref().map(|draws| analysis.planning_scenarios(draws)).transpose()?;
        let scenarios: Vec<Analysis> = match &drawn {
            Some(drawn) => drawn.iter().map(|scenario| analysis.of_scenario(scenario, &network)).collect(),
            None => vec![analysis.clone()],
        };
        let fixed: Vec<Analysis> = scenarios.iter().map(Analysis::settled_for_all_sides).collect::<Result<_, _>>()?;
        let questions: Vec<_> = fixed.iter().map(|scenario| (scenario.election, &scenario.question)).collect();
        let rivalry = Rivalry::new(&network, &questions, size, self.effort, self.monitor)?;
        ask(&Facing { analysis: &analysis, draws: draws.as_ref(), rivalry, start })
    }
}

impl Facing<'_> {
    pub fn score(&self, seeds: &[u32]) -> Result<Answer, Error> {
        self.answer(Request::Score, &self.rivalry.reply(self.analysis.with_kept(seeds))?)
    }

    pub fn select(&self, budget: Budget) -> Result<Answer, Error> {
        let first = self.unwary_plan(budget, self.analysis.effort)?;
        let replied = self.wary_plan(first, budget, |_| Ok(false))?;
        let mut answer = self.answer(Request::Select, &replied)?;
        answer.budget = Some(budget.amount());
        answer.notes.extend(self.analysis.unspent(budget, answer.seeds.len()));
        Ok(answer)
    }

    /// The cheapest plan that is found to win after its reply, with this `chance`. Plans that ignore the reply are quick
    /// to make, so those find about the right budget. Plans that stand up to the reply then go down from there.
    pub fn win(&self, chance: f64) -> Result<Answer, Error> {
        let Analysis { question, election, .. } = self.analysis;
        let share =
            |draws: &Draws| rank_with_margin(chance, draws.tested).min(draws.tested) as f64 / draws.tested as f64;
        let succeeds =
            |replied: &Replied| Ok::<_, Error>(self.judge(replied)?.win_share >= self.draws.map_or(1.0, share));

        let users = election.users().len();
        let kept = self.rivalry.reply(self.analysis.with_kept(&[]))?;
        if succeeds(&kept)? {
            return self.answer_to_win(&kept, Some(true), chance);
        }
        let everybody = self.rivalry.reply(question.fill(kept.plan.clone(), 0..users as u32, users, users))?;
        if !succeeds(&everybody)? {
            return self.answer_to_win(&kept, None, chance);
        }
        let if_successful = |replied: Replied| Ok(succeeds(&replied)?.then_some(replied));
        let unwary = |budget: Budget| if_successful(self.rivalry.reply(self.unwary_plan(budget, Effort::Fast)?)?);
        let wary = |budget: Budget| {
            if_successful(self.wary_plan(self.unwary_plan(budget, Effort::Fast)?, budget, succeeds)?)
        };
        let cheapest = self.cheaper(self.cheaper(everybody, End::Low, unwary)?, End::High, wary)?;
        self.answer_to_win(&cheapest, Some(true), chance)
    }

    /// Looks for a cheaper plan than a successful one. The budgets that are tried start at one `end` of the range, in
    /// steps that double, and bisection takes over once they pass its middle.
    fn cheaper(
        &self,
        mut cheapest: Replied,
        end: End,
        attempt: impl Fn(Budget) -> Result<Option<Replied>, Error>,
    ) -> Result<Replied, Error> {
        let Analysis { question, election, .. } = self.analysis;
        let has_costs = question.costs().is_some();
        let (mut failed, mut enough) = (question.cost_of(question.kept()), question.cost_of(&cheapest.plan));
        let precision =
            |cost: f64| if has_costs { BUDGET_PRECISION * cost } else { (BUDGET_PRECISION * cost).floor().max(1.0) };
        let mut step = if end == End::Low { enough / cheapest.plan.len() as f64 } else { precision(enough) };
        while enough - failed > precision(enough) {
            let middle = failed.midpoint(enough);
            let amount = if end == End::Low { (failed + step).min(middle) } else { (enough - step).max(middle) };
            let budget = if has_costs { Budget::Cost(amount) } else { Budget::Seeds(amount as usize) };
            // A budget that pays for nobody has no plan.
            let is_usable = question.validate_budget(budget, election.users().len()).is_ok();
            match is_usable.then(|| attempt(budget)).transpose()?.flatten() {
                Some(replied) => (enough, cheapest) = (question.cost_of(&replied.plan), replied),
                None => failed = budget.amount(),
            }
            step *= 2.0;
        }
        Ok(cheapest)
    }

    /// The method's own seeds, which take no heed of the reply.
    fn unwary_plan(&self, budget: Budget, effort: Effort) -> Result<Vec<u32>, Error> {
        // Only the seeds are wanted, so they are tested as little as can be.
        let counts = Counts { tested: Some(1), ..self.analysis.counts };
        let bare = Analysis {
            effort,
            counts,
            explanations: Some(Explanations::NONE),
            group_by: None,
            ..self.analysis.clone()
        };
        Ok(bare.select(budget)?.seed_users)
    }

    /// `auto` goes on from the `first` plan to one that stands up to a reply. The other methods keep theirs.
    fn wary_plan(
        &self,
        first: Vec<u32>,
        budget: Budget,
        is_enough: impl Fn(&Replied) -> Result<bool, Error>,
    ) -> Result<Replied, Error> {
        match self.analysis.method {
            Method::Auto => self.rivalry.plan(first, budget, is_enough),
            _ => Ok(self.rivalry.reply(first)?),
        }
    }

    fn answer_to_win(&self, replied: &Replied, can_win: Option<bool>, chance: f64) -> Result<Answer, Error> {
        let mut answer = Answer { can_win, ..self.answer(Request::Win, replied)? };
        answer.scenarios.iter_mut().for_each(|uncertainty| uncertainty.chance = Some(chance));
        Ok(answer)
    }

    fn answer(&self, request: Request, replied: &Replied) -> Result<Answer, Error> {
        let (analysis, choosing) = (self.analysis, self.start.elapsed().as_secs_f64());
        let mut answer = Answer { request, reply: Some(self.judge(replied)?), ..analysis.score(&replied.plan)? };
        answer.seconds.select = choosing;
        if request != Request::Score {
            let method = analysis.method;
            answer.method = method.to_string();
            answer.notes.extend(analysis.unheeded(method));
            answer
                .notes
                .extend((method != Method::Auto).then(|| format!("{method} chooses without regard to the reply")));
            if let Some((uncertainty, draws)) = answer.scenarios.as_mut().zip(self.draws) {
                uncertainty.planned = if method == Method::Auto { draws.planned } else { 1 };
            }
        }
        Ok(answer)
    }

    /// The result after a reply: exact, or the mean over the test scenarios.
    fn judge(&self, Replied { plan, rival, reply, .. }: &Replied) -> Result<Reply, Error> {
        let Analysis { election, question, .. } = self.analysis;
        let target = question.target();
        let count = |scenario: Analysis| -> Result<(Vec<f64>, Option<Rounds>), Error> {
            let (fixed, network) = (scenario.settled_for_all_sides()?, &scenario.network());
            let sides = [(target, plan), (*rival, reply)];
            let recruits = sides.map(|(candidate, seeds)| Recruits { candidate, network, seeds });
            Ok(Sides::new(network, fixed.election, &fixed.question, fixed.monitor)?.result(&recruits)?)
        };
        let mut counts = Vec::new();
        match self.draws {
            Some(draws) => self.analysis.for_each_test(draws, count, |result| counts.push(result))?,
            None => counts.push(count(self.analysis.clone())?),
        }
        let (scores, rounds): (Vec<_>, Vec<_>) = counts.into_iter().unzip();
        let leads: Vec<f64> = scores.iter().map(|scores| lead(scores, target)).collect();
        let tallies = Tallies(scores);
        let win_share = self.analysis.win_share(&tallies, target);
        Ok(Reply {
            candidate: election.campaigns()[*rival].name().to_owned(),
            seeds: reply.iter().map(|&seed| election.users().id(seed).into()).collect(),
            seed_users: reply.clone(),
            after: self.analysis.mean_standings(&tallies),
            rounds: rounds[median(&leads)].as_ref().map(|rounds| Standings::of_rounds(election, rounds)),
            wins: win_share > 0.5,
            win_share,
            lead: mean(&leads),
            lead_interval: self.draws.map(|_| Interval::of(leads)),
        })
    }
}
