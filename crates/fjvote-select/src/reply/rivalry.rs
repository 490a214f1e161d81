//! The strongest reply to a plan, and a plan that stands up to it.
//!
//! A reply is the default search, run for a rival, with the goal of cutting the target's lead. To plan, the two sides
//! take turns: the rival replies to the latest plan, that reply joins a pool, and the next plan is made against the pool.
//! The answer is the plan that kept the largest lead after its own reply.

use std::collections::BTreeMap;

use fjvote_dynamics::Side;
use fjvote_graph::{Election, Monitor};
use tracing::debug;

use crate::auto;
use crate::effort::Effort;
use crate::error::Error;
use crate::objective::criterion::{Criterion, standings_in_each};
use crate::objective::forms;
use crate::objective::goal::Goal;
use crate::objective::standing::{Candidate, Merit, Standing};
use crate::problem::network::Network;
use crate::question::{Budget, Question};
use crate::reply::sides::{Recruits, Sides, Turn};
use crate::search::{exhaustive, filler, order};

/// The rivals who get to reply are the strongest: so many that a sweep for each takes `RIVALS_WORK` together, and at
/// least `FEWEST_RIVALS`.
const RIVALS_WORK: f64 = 3e5;
const FEWEST_RIVALS: usize = 2;

/// The plans after the first are so many that a sweep for each takes `PLANS_WORK` together, within these limits.
const PLANS_WORK: f64 = 2e7;
const FEWEST_PLANS: usize = 1;
const MOST_PLANS: usize = 4;

/// Every plan is listed if that takes this share of an exact search's work. So many of them are then replied to at most.
const LISTING_SHARE: f64 = 0.125;
const MOST_LISTED_PLANS: usize = 200;

/// A plan, with one rival's answer to it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Replied {
    /// The target's seeds, the kept ones first.
    pub plan: Vec<u32>,
    /// The candidate who replies.
    pub rival: usize,
    /// Its new seeds.
    pub reply: Vec<u32>,
    /// The target's score less the best rival's after the reply, as a mean over the scenarios.
    pub lead: f64,
}

/// One question in several scenarios, where a rival replies to the target's seeds.
pub struct Rivalry<'a> {
    scenarios: Vec<Sides<'a>>,
    network: Network,
    /// Those who may reply, each with its own network.
    rivals: Vec<(usize, Network)>,
    /// The seeds of a reply.
    size: usize,
    effort: Effort,
    monitor: &'a dyn Monitor,
}

/// A plan within the budget, and a lead that its strongest reply is known not to exceed.
struct Listed {
    seeds: Vec<u32>,
    most_lead: f64,
}

impl<'a> Rivalry<'a> {
    /// The scenarios must be alike, as those of [`Contests`](crate::Contests) are. A reply has `size` seeds.
    ///
    /// # Errors
    /// As [`Contest::new`](crate::Contest::new), and if there is no rival or the seeds are against the target.
    pub fn new(
        network: &Network,
        scenarios: &[(&Election, &Question)],
        size: usize,
        effort: Effort,
        monitor: &'a dyn Monitor,
    ) -> Result<Self, Error> {
        let &(election, question) = scenarios.first().ok_or(Error::UnlikeContests)?;
        if election.campaigns().len() < 2 {
            return Err(Error::NoReply("a rival, and there is only one candidate"));
        } else if question.side() == Side::Against {
            return Err(Error::NoReply("seeds that work for the target, so it does not go with `oppose`"));
        }
        let sides = |&(election, question): &(&Election, &Question)| Sides::new(network, election, question, monitor);
        let scenarios: Vec<Sides> = scenarios.iter().map(sides).collect::<Result<_, _>>()?;

        let (scores, _) = scenarios[0].result(&[])?;
        let mut rivals: Vec<usize> = (0..scores.len()).filter(|&candidate| candidate != question.target()).collect();
        rivals.sort_by(|&a, &b| scores[b].total_cmp(&scores[a]));
        let network = network.of(election.campaigns()[question.target()].influence(), monitor);
        rivals.truncate(((RIVALS_WORK / network.sweep_work(question.horizon())) as usize).max(FEWEST_RIVALS));
        let with_network = |rival: usize| (rival, network.of(election.campaigns()[rival].influence(), monitor));
        Ok(Self { rivals: rivals.into_iter().map(with_network).collect(), scenarios, network, size, effort, monitor })
    }

    fn question(&self) -> &Question {
        &self.scenarios[0].question
    }

    /// The strongest reply that is found to a plan, which has the kept seeds too.
    ///
    /// # Errors
    /// If a seed is not a user, or the monitor cancels the work.
    pub fn reply(&self, plan: Vec<u32>) -> Result<Replied, Error> {
        let _stage = tracing::info_span!("finding a reply").entered();
        let target = self.question().target();
        let planned = Recruits { candidate: target, network: &self.network, seeds: &plan };
        let mut replies = Vec::new();
        for (tried, &(rival, ref network)) in self.rivals.iter().enumerate() {
            self.monitor.progress("finding a reply", tried as u64, self.rivals.len() as u64);
            let turns =
                self.scenarios.iter().map(|sides| sides.turn(&sides.question.of_rival(rival, &plan), network, planned));
            let turns: Vec<Turn> = turns.collect::<Result<_, _>>()?;
            let scenarios = criteria(&turns, Goal::CutLead(Candidate::Rival(target - usize::from(target > rival))));
            let mut sets = vec![self.search(&scenarios, self.size as f64)?];
            // In a runoff, the target's lead shows nothing of a rival's way to the final. That rival's own lead does.
            if forms::has_rounds(turns[0].problem().model) {
                sets.push(self.search(&criteria(&turns, Goal::Lead), self.size as f64)?);
            }
            for (seeds, standings) in sets.iter().zip(standings_in_each(&scenarios, &sets)?) {
                let lead = -mean_merit(&scenarios, &standings);
                replies.push(Replied { plan: plan.clone(), rival, reply: network.layout.users(seeds), lead });
            }
        }
        Ok(replies.swap_remove(Merit::position_of_best(replies.iter().map(|reply| Merit::of(-reply.lead)))))
    }

    /// The plan that is found to keep the largest lead after its reply, with that reply. It is no worse than the `first`
    /// plan, and the search ends once a plan `is_enough`.
    ///
    /// # Errors
    /// As [`Rivalry::reply`], or if `is_enough` fails.
    pub fn plan<E: From<Error>>(
        &self,
        first: Vec<u32>,
        budget: Budget,
        is_enough: impl Fn(&Replied) -> Result<bool, E>,
    ) -> Result<Replied, E> {
        let mut pool = vec![self.reply(first)?];
        let mut best = pool[0].clone();
        let mut listed = self.list_plans(&pool[0], budget)?;
        let affordable = PLANS_WORK / self.network.sweep_work(self.question().horizon()) / self.scenarios.len() as f64;
        let plans =
            if listed.is_some() { MOST_LISTED_PLANS } else { (affordable as usize).clamp(FEWEST_PLANS, MOST_PLANS) };
        for _ in 0..plans {
            if is_enough(&best)? {
                break;
            }
            let plan = match &mut listed {
                Some(listed) => self.most_promising(listed, &pool[pool.len() - 1], best.lead)?,
                None => Some(self.against(&pool, budget)?),
            };
            let Some(plan) = plan else { break };
            let replied = self.reply(plan)?;
            debug!(lead = replied.lead, "a plan was replied to");
            if Merit::of(replied.lead).beats(&Merit::of(best.lead)) {
                best = replied.clone();
            }
            pool.push(replied);
        }
        Ok(best)
    }

    /// The plan with the largest mean lead against the pool. Each reply in it is one more scenario, or where there are
    /// many scenarios, they share the replies out.
    fn against(&self, pool: &[Replied], budget: Budget) -> Result<Vec<u32>, Error> {
        let pairs = self.scenarios.iter().cycle().zip(pool.iter().cycle()).take(self.scenarios.len().max(pool.len()));
        let turns = pairs.map(|(sides, replied)| self.turn_after(sides, replied.rival, &replied.reply));
        let turns: Vec<Turn> = turns.collect::<Result<_, _>>()?;
        let budget = turns[0].problem().constraints.normalized(budget.amount());
        Ok(self.network.layout.users(&self.search(&criteria(&turns, Goal::Lead), budget)?))
    }

    /// Every plan within the budget, as places, if there are few.
    fn list_plans(&self, latest: &Replied, budget: Budget) -> Result<Option<Vec<Listed>>, Error> {
        let turn = self.turn_after(&self.scenarios[0], latest.rival, &latest.reply)?;
        let problem = turn.problem();
        let limit = (LISTING_SHARE * problem.affordable_sets()) as usize / self.scenarios.len();
        let budget = problem.constraints.normalized(budget.amount());
        let plans = exhaustive::sets_to_try(&Criterion::new(problem, Goal::Lead), budget, limit);
        Ok(plans.map(|plans| plans.into_iter().map(|seeds| Listed { seeds, most_lead: f64::INFINITY }).collect()))
    }

    /// Tries the latest reply on every listed plan, and returns the plan that the replies so far leave the largest lead.
    /// None if that is no more than `to_beat`, for then no plan is better.
    fn most_promising(&self, listed: &mut [Listed], latest: &Replied, to_beat: f64) -> Result<Option<Vec<u32>>, Error> {
        let layout = &self.network.layout;
        // A plan takes its own seeds out of the reply. The plans that leave the same part of it are judged together.
        let mut by_reply: BTreeMap<Vec<u32>, Vec<&mut Listed>> = BTreeMap::new();
        for plan in listed.iter_mut().filter(|plan| plan.most_lead > to_beat) {
            let left = latest.reply.iter().copied().filter(|&user| !plan.seeds.contains(&layout.place(user)));
            by_reply.entry(left.collect()).or_default().push(plan);
        }
        for (left, plans) in by_reply {
            let turns = self.scenarios.iter().map(|sides| self.turn_after(sides, latest.rival, &left));
            let turns: Vec<Turn> = turns.collect::<Result<_, _>>()?;
            let scenarios = criteria(&turns, Goal::Lead);
            let standings = standings_in_each(&scenarios, &plans.iter().map(|plan| &plan.seeds).collect::<Vec<_>>())?;
            for (plan, standings) in plans.into_iter().zip(standings) {
                plan.most_lead = plan.most_lead.min(mean_merit(&scenarios, &standings));
            }
        }
        let best = &listed[Merit::position_of_best(listed.iter().map(|plan| Merit::of(plan.most_lead)))];
        if !Merit::of(best.most_lead).beats(&Merit::of(to_beat)) {
            return Ok(None);
        }
        let turn = self.turn_after(&self.scenarios[0], latest.rival, &[])?;
        let ordered = order::greedy_order(&[Criterion::new(turn.problem(), Goal::Lead)], best.seeds.clone())?;
        Ok(Some(layout.users(&ordered)))
    }

    /// The target's question in one scenario, after a rival has recruited these seeds.
    fn turn_after<'s>(&self, sides: &'s Sides, rival: usize, seeds: &[u32]) -> Result<Turn<'s>, Error> {
        let network =
            self.rivals.iter().find(|(known, _)| *known == rival).map_or(&self.network, |(_, network)| network);
        sides.turn(&sides.question, &self.network, Recruits { candidate: rival, network, seeds })
    }

    fn search(&self, scenarios: &[Criterion], budget: f64) -> Result<Vec<u32>, Error> {
        // A reply may ask for more seeds than there are users.
        let budget = budget.min(2.0 * self.network.layout.len() as f64);
        Ok(filler::padded(scenarios, auto::lead(scenarios, budget, self.effort)?, budget)?)
    }
}

fn criteria<'t>(turns: &'t [Turn], goal: Goal) -> Vec<Criterion<'t>> {
    turns.iter().map(|turn| Criterion::new(turn.problem(), goal)).collect()
}

/// The mean over the scenarios of what their goal is after: a lead, or the negative of one that is to be cut.
fn mean_merit(scenarios: &[Criterion], standings: &[Standing]) -> f64 {
    standings.iter().map(|standing| scenarios[0].goal.primary_merit(standing)).sum::<f64>() / standings.len() as f64
}
