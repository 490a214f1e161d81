//! The checks that a question fits an election, a budget and a method.

use std::collections::HashMap;

use fjvote_dynamics::{Lever, MAX_HORIZON, Side};
use fjvote_graph::Election;

use crate::error::Error;
use crate::question::{Budget, Question, fits};

/// The largest cost or voter weight. Sums of billions of them are still far from overflow.
const MAX_AMOUNT: f64 = 1e15;

impl Question {
    /// Checks that the question fits the election.
    ///
    /// # Errors
    /// If it names a candidate or a user who is not there, gives the target rival seeds or a user two sides, has not one amount or district
    /// for each user, or has a setting or an amount out of range.
    pub fn validate(&self, election: &Election) -> Result<(), Error> {
        let (candidates, users) = (election.campaigns().len(), election.users().len());
        let rivals = || self.rival_seeds.iter().map(|rival| rival.candidate);
        if let Some(candidate) = rivals().chain([self.target]).find(|&candidate| candidate >= candidates) {
            return Err(Error::UnknownCandidate { candidate, candidates });
        }
        if rivals().any(|rival| rival == self.target) {
            return Err(Error::TargetIsRival);
        }
        self.rule.validate(candidates)?;
        if self.horizon > MAX_HORIZON {
            return Err(fjvote_dynamics::Error::Horizon(self.horizon).into());
        }
        let lists = self
            .only
            .iter()
            .chain([&self.excluded, &self.kept])
            .chain(self.rival_seeds.iter().map(|rival| &rival.users));
        lists.into_iter().try_for_each(|list| check_users(list, users))?;
        self.check_sides(&[], election)?;
        if self.districts.is_some() && self.rule.needs_majority(candidates) {
            return Err(fjvote_voting::Error::LoneInDistricts.into());
        }
        self.persuasion.validate(users).map_err(|error| match error {
            fjvote_dynamics::Error::Strength { user: Some(user), value } => {
                Error::Persuasion { id: election.users().id(user).into(), value }
            }
            other => other.into(),
        })?;
        if !(0.0..=1.0).contains(&self.min_opinion) {
            return Err(Error::MinOpinion(self.min_opinion));
        }
        if let Some(found) =
            self.districts().map(|districts| districts.of_users().len()).filter(|&found| found != users)
        {
            return Err(Error::Length { what: "names of districts", found, users });
        }
        for (what, amounts) in [("voter weights", &self.voter_weights), ("costs", &self.costs)] {
            let Some(amounts) = amounts else { continue };
            if amounts.len() != users {
                return Err(Error::Length { what, found: amounts.len(), users });
            }
            if let Some(user) = amounts.iter().position(|amount| !(0.0..=MAX_AMOUNT).contains(amount)) {
                return Err(Error::Amount { what, id: election.users().id(user as u32).into(), value: amounts[user] });
            }
        }
        Ok(())
    }

    /// Checks that some seed set fits the budget.
    ///
    /// # Errors
    /// If there are fewer users than seeds, nobody is eligible or cheap enough, the kept seeds take more than the
    /// budget, or only one of costs and a [`Budget::Cost`] is given.
    pub fn validate_budget(&self, budget: Budget, users: usize) -> Result<(), Error> {
        match budget {
            Budget::Seeds(k) if k > users => return Err(Error::TooManySeeds { k, users }),
            Budget::Cost(amount) if !(0.0..f64::INFINITY).contains(&amount) => return Err(Error::Budget(amount)),
            _ if matches!(budget, Budget::Cost(_)) != self.costs.is_some() => return Err(Error::CostsAndBudget),
            _ => {}
        }
        check_users(&self.kept, users)?;
        if let Some(costs) = self.costs().filter(|costs| costs.len() != users) {
            return Err(Error::Length { what: "costs", found: costs.len(), users });
        }
        let kept = self.cost_of(&self.kept);
        let amount = budget.amount();
        if !fits(kept, amount) {
            return Err(Error::KeptOverBudget { kept, budget: amount });
        }
        if !self.kept.is_empty() || budget == Budget::Seeds(0) {
            return Ok(());
        }
        let eligible = self.eligible(users);
        let open = (0..users as u32).filter(|&user| eligible.as_ref().is_none_or(|eligible| eligible[user as usize]));
        match open.map(|user| self.cost_of(&[user])).min_by(f64::total_cmp) {
            None if !self.below_min_opinion.is_empty() => Err(Error::NobodyWilling(self.min_opinion)),
            None => Err(Error::NobodyEligible),
            Some(cheapest) if !fits(cheapest, amount) => Err(Error::BudgetBelowEveryCost { budget: amount, cheapest }),
            Some(_) => Ok(()),
        }
    }

    /// Checks that nobody is a seed for two sides, where the target has the kept seeds and these.
    ///
    /// # Errors
    /// If somebody is, or a seed is not a user.
    pub fn check_sides(&self, seeds: &[u32], election: &Election) -> Result<(), Error> {
        let own = [(self.target, &self.kept[..]), (self.target, seeds)];
        let mut sides = HashMap::new();
        for (side, users) in self.rival_seeds.iter().map(|rival| (rival.candidate, &rival.users[..])).chain(own) {
            check_users(users, election.users().len())?;
            for &user in users {
                if let Some(other) = sides.insert(user, side).filter(|&other| other != side) {
                    let [first, second] = [other, side].map(|side| election.campaigns()[side].name().to_owned());
                    return Err(Error::TwoSides { id: election.users().id(user).into(), first, second });
                }
            }
        }
        Ok(())
    }

    /// Refuses, in the name of a method, the options that only the exact optimizers honour.
    ///
    /// # Errors
    /// If there are costs or voter weights.
    #[doc(hidden)]
    pub fn refuse_costs_and_weights(&self, method: &'static str) -> Result<(), Error> {
        let given = [(&self.costs, "costs (`costs`)"), (&self.voter_weights, "voter weights (`voter_weights`)")];
        match given.into_iter().find(|(amounts, _)| amounts.is_some()) {
            Some((_, option)) => Err(Error::Unsupported { method, option }),
            None => Ok(()),
        }
    }

    /// Refuses, in the name of a method that walks, the seeds and the counts that are not the paper's.
    pub(crate) fn refuse_beyond_the_paper(&self, method: &'static str) -> Result<(), Error> {
        let given = [
            (self.persuasion.uniform_strength() != Some(1.0), "partial persuasion (`persuasion`)"),
            (self.persuasion.lever() != Lever::Pin, "another lever than pin (`lever`)"),
            (self.side() == Side::Against, "a campaign against the target (`oppose`)"),
            (self.districts.is_some(), "districts (`districts`)"),
        ];
        match given.into_iter().find(|&(is_given, _)| is_given) {
            Some((_, option)) => Err(Error::Unsupported { method, option }),
            None => self.refuse_costs_and_weights(method),
        }
    }
}

pub(crate) fn check_users(list: &[u32], users: usize) -> Result<(), Error> {
    list.iter().find(|&&user| user as usize >= users).map_or(Ok(()), |&user| Err(Error::UnknownUser { user, users }))
}
