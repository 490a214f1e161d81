//! The scenarios of one question: how many are drawn, and the analysis of each.
//!
//! Seeds are chosen on a few *planning* scenarios, and judged on more *test* scenarios, which the choice has not seen.
//! An election in which all is known is its own single scenario, and nothing is drawn.

use fjvote_scenarios::{Noise, Purpose, Scenario, Scenarios};
use fjvote_select::{Contest, Contests, Effort, Network};
use rayon::prelude::*;

use crate::converge::Served;
use crate::{Analysis, Error, Method};

/// The planning scenarios are this many over the square root of the users and edges, since a large network averages by
/// itself.
const PLANNED_SCALE: f64 = 6000.0;
const FEWEST_PLANNED: f64 = 2.0;
const MOST_PLANNED: f64 = 32.0;

/// A network of up to `SMALL` users and edges gets `MOST_TESTED` test scenarios, and any other `USUALLY_TESTED`.
const SMALL: f64 = 5e4;
const MOST_TESTED: usize = 200;
const USUALLY_TESTED: usize = 64;

/// From `MANY_USERS`, the test scenarios have no more users and edges together than `TESTED_SIZE`. But they are at least
/// ten, whose levels of stubbornness then run from the 5th to the 95th percentile.
const MANY_USERS: usize = 100_000;
const TESTED_SIZE: f64 = 5e7;
const FEWEST_TESTED: usize = 10;

/// More than these are taken for a slip of the hand.
const PLANNED_LIMIT: usize = 1000;
const TESTED_LIMIT: usize = 1_000_000;

/// How many scenarios there are of each kind.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Counts {
    /// None for the default.
    pub planned: Option<usize>,
    /// None for the default.
    pub tested: Option<usize>,
}

impl Counts {
    /// # Errors
    /// If either is 0, or absurdly large.
    pub fn validate(self) -> Result<(), Error> {
        if self.planned.is_some_and(|count| !(1..=PLANNED_LIMIT).contains(&count)) {
            return Err(Error::Setting("`scenarios` must be from 1 to 1000"));
        }
        if self.tested.is_some_and(|count| !(1..=TESTED_LIMIT).contains(&count)) {
            return Err(Error::Setting("`draws` must be from 1 to 1000000"));
        }
        Ok(())
    }

    /// The planning scenarios for a network of this `size`, in users and edges.
    pub fn planned_for(self, size: f64, effort: Effort) -> usize {
        let usual = (PLANNED_SCALE / size.sqrt()).clamp(FEWEST_PLANNED, MOST_PLANNED);
        let factor = match effort {
            Effort::Fast => 0.5,
            Effort::Thorough => 2.0,
            _ => 1.0,
        };
        self.planned.unwrap_or((factor * usual) as usize)
    }

    /// The test scenarios for a network of these users, and this `size`.
    pub fn tested_for(self, users: usize, size: f64, effort: Effort) -> usize {
        let usual = if size <= SMALL && effort != Effort::Fast {
            MOST_TESTED
        } else if users < MANY_USERS {
            USUALLY_TESTED
        } else {
            ((TESTED_SIZE / size) as usize).clamp(FEWEST_TESTED, USUALLY_TESTED)
        };
        self.tested.unwrap_or(if effort == Effort::Thorough { 4 * usual } else { usual })
    }
}

/// The scenarios of an election that is not fully known, or that gets noise.
pub(crate) struct Draws {
    pub scenarios: Scenarios,
    pub planned: usize,
    pub tested: usize,
    /// The target's, which the scenarios share unless noise changes it.
    pub network: Network,
}

impl<'a> Analysis<'a> {
    /// None if the election is its own single scenario.
    pub(crate) fn draws(&self) -> Result<Option<Draws>, Error> {
        self.counts.validate()?;
        if self.election.is_complete() && self.noise == Noise::NONE {
            return Ok(None);
        }
        self.question.validate(self.election)?;
        let _stage = tracing::info_span!("preparing the scenarios").entered();
        self.monitor.progress("preparing the scenarios", 0, 0);
        let (scenarios, network) =
            (Scenarios::new(self.election, self.noise, self.sampling.rng_seed, self.monitor)?, self.network());
        let size = network.sweep_work(1);
        let planned = if scenarios.vary(Purpose::Planning) { self.counts.planned_for(size, self.effort) } else { 1 };
        let tested = self.counts.tested_for(self.election.users().len(), size, self.effort);
        Ok(Some(Draws { scenarios, planned, tested, network }))
    }

    /// The layout of the target's network.
    pub(crate) fn network(&self) -> Network {
        let influence = self.election.campaigns()[self.question.target()].influence();
        match &self.network {
            Some(shared) => shared.of(influence, self.monitor),
            None => Network::new(influence, self.monitor),
        }
    }

    /// The same analysis of one scenario, in which all is known.
    pub(crate) fn of_scenario<'s>(&self, scenario: &'s Scenario, network: &Network) -> Analysis<'s>
    where
        'a: 's,
    {
        Analysis {
            election: &scenario.election,
            question: self.question.clone().in_scenario(scenario.refuses.as_deref()),
            noise: Noise::NONE,
            network: Some(network.clone()),
            ..self.clone()
        }
    }

    /// Runs `work` on the one scenario on which the paper's methods and the baselines choose. It has the median level
    /// of stubbornness, and nobody in it refuses.
    pub(crate) fn on_one_scenario<T>(
        &self,
        draws: &Draws,
        work: impl FnOnce(Analysis) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let mut scenario = draws.scenarios.draw(Purpose::Planning, 0, 1, self.monitor)?;
        scenario.refuses = None;
        work(self.of_scenario(&scenario, &draws.network))
    }

    /// Runs `work` on the contests of all planning scenarios. It is also told whether their horizons are right for every
    /// seed set, which can fail only at the equilibrium.
    pub(crate) fn on_planning_scenarios<T>(
        &self,
        draws: &Draws,
        work: impl FnOnce(&Contests, bool) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let scenarios = self.planning_scenarios(draws)?;
        let (network, mut is_settled) = (self.network_of(draws), true);
        let mut contests: Vec<Contest> = Vec::new();
        for scenario in &scenarios {
            let (fixed, serves_all) = self.of_scenario(scenario, &network).fixed_for_a_search()?;
            is_settled &= serves_all;
            contests.push(fixed.contest_for(&[Method::Auto], self.monitor)?);
        }
        work(&Contests::new(contests)?, is_settled)
    }

    pub(crate) fn planning_scenarios(&self, draws: &Draws) -> Result<Vec<Scenario>, Error> {
        let draw = |index: usize| {
            self.monitor.progress("drawing scenarios", index as u64, draws.planned as u64);
            self.monitor.check()?;
            Ok(draws.scenarios.draw(Purpose::Planning, index, draws.planned, self.monitor)?)
        };
        (0..draws.planned).into_par_iter().map(draw).collect()
    }

    /// An audit asks about each candidate, and some may have a network of their own.
    pub(crate) fn network_of(&self, draws: &Draws) -> Network {
        draws.network.of(self.election.campaigns()[self.question.target()].influence(), self.monitor)
    }

    /// The same analysis at a fixed horizon, and whether that step is near the equilibrium for every seed set. If not, it
    /// is so for the kept seeds alone.
    pub(crate) fn fixed_for_a_search(&self) -> Result<(Self, bool), Error> {
        Ok(match self.settled(Served::Allowed)? {
            Some(fixed) => (fixed, true),
            None => (self.surely_settled(Served::PrefixesOf(&[]))?, false),
        })
    }
}
