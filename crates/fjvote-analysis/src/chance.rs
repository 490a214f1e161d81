//! The cheapest seeds that succeed with a given chance, for a win or an attack.
//!
//! The planning scenarios put the users in a recruiting order. Each test scenario then tells the shortest prefix of that
//! order which succeeds there, and the plan is the prefix that is long enough for the wanted share of them. So only the
//! plan's length is fitted to the test scenarios, and a margin allows for that.

use fjvote_select::Budget;

use crate::choose::Fewest;
use crate::draws::Draws;
use crate::uncertainty::{Interval, Uncertainty};
use crate::{Analysis, Error, Method};

/// The share of the scenarios in which a plan must win, and in which an attack must succeed, unless the caller says.
pub(crate) const WIN_CHANCE: f64 = 0.9;
pub(crate) const ATTACK_CHANCE: f64 = 0.5;

/// A method other than `auto` is asked for this many times what a win costs in its one scenario, and for as much more
/// as `SPARE_SEEDS` average users cost.
const COST_MULTIPLE: f64 = 4.0;
const SPARE_SEEDS: f64 = 8.0;

pub(crate) struct Plan {
    /// The kept ones first. None if no prefix succeeds often enough.
    pub seeds: Option<Vec<u32>>,
    /// The share of the scenarios in which some prefix succeeds.
    best_chance: f64,
    chance: f64,
    cost: Interval,
    planned: usize,
}

impl Plan {
    /// Adds to the uncertainty of its seeds what the plan tells of itself.
    pub fn describe(&self, uncertainty: &mut Uncertainty) {
        uncertainty.planned = self.planned;
        uncertainty.chance = Some(self.chance);
        uncertainty.best_chance = Some(self.best_chance);
        uncertainty.cost = Some(self.cost);
    }
}

impl Analysis<'_> {
    /// Success is the target's win, or on the other side its defeat, or else the defeat of a winner to `unseat`.
    pub(crate) fn plan_for_success(&self, draws: &Draws, unseat: Option<usize>, chance: f64) -> Result<Plan, Error> {
        let (chosen, planned) = if self.method == Method::Auto {
            (self.on_planning_scenarios(draws, |contests, _| Ok(contests.order_for_success(unseat)?))?, draws.planned)
        } else {
            (self.on_one_scenario(draws, |scenario| scenario.ample_seeds(unseat))?, 1)
        };
        let users = self.election.users().len();
        let order = self.question.fill(self.with_kept(&chosen), self.by_audience().into_iter(), users, users);

        let shortest =
            |scenario: Analysis| Ok(scenario.fixed_for_a_search()?.0.contest()?.shortest_success(&order, unseat)?);
        let mut lengths: Vec<Option<usize>> = Vec::new();
        self.for_each_test(draws, shortest, |length| lengths.push(length))?;
        let cost =
            |length: &Option<usize>| length.map_or(f64::INFINITY, |length| self.question.cost_of(&order[..length]));
        let cost = Interval::of(lengths.iter().map(cost).collect());

        let mut successes: Vec<usize> = lengths.into_iter().flatten().collect();
        successes.sort_unstable();
        let best_chance = successes.len() as f64 / draws.tested as f64;
        // The margin is given up where there is no room for it.
        let rank = rank_with_margin(chance, draws.tested).min(successes.len());
        let seeds = (best_chance >= chance).then(|| order[..successes[rank - 1]].to_vec());
        Ok(Plan { seeds, best_chance, chance, cost, planned })
    }

    /// The method's seeds in one scenario, for a budget well above what a success costs there.
    fn ample_seeds(&self, unseat: Option<usize>) -> Result<Vec<u32>, Error> {
        let (fixed, _) = self.fixed_for_a_search()?;
        let (chooser, contest) = (fixed.chooser(self.method, self.monitor)?, fixed.contest()?);
        let found = Fewest::new(match unseat {
            Some(winner) => contest.unseat(winner, &fjvote_select::Optimizer::Exact).map_err(Error::from),
            None => fixed.choose_to_win(&chooser, &contest),
        })?;
        let (users, cost) =
            (self.election.users().len(), self.question.cost_of(&self.with_kept(&found.selection.seeds)));
        let budget = match self.question.costs() {
            Some(costs) => Budget::Cost(COST_MULTIPLE * cost + SPARE_SEEDS * costs.iter().sum::<f64>() / users as f64),
            None => Budget::Seeds(((COST_MULTIPLE * cost + SPARE_SEEDS) as usize).min(users)),
        };
        if self.question.validate_budget(budget, users).is_err() {
            return Ok(found.selection.seeds);
        }
        Ok([found.selection.seeds, fixed.choose(&chooser, &contest, budget, self.monitor)?.seeds].concat())
    }

    /// Every user, by falling audience in the target's network.
    fn by_audience(&self) -> Vec<u32> {
        crate::choose::ranked(&fjvote_baselines::degree(self.election.campaigns()[self.question.target()].influence()))
    }
}

/// In how many of the `tested` scenarios a plan must succeed: the wanted share of them, and one standard error more.
pub(crate) fn rank_with_margin(chance: f64, tested: usize) -> usize {
    let expected = chance * tested as f64;
    (expected + (expected * (1.0 - chance)).sqrt()).ceil() as usize
}

/// # Errors
/// Unless the chance is above 0 and at most 1.
#[doc(hidden)]
pub fn check_chance(chance: f64) -> Result<(), Error> {
    if chance > 0.0 && chance <= 1.0 {
        Ok(())
    } else {
        Err(Error::Setting("`chance` must be above 0 and at most 1, such as 0.9"))
    }
}
