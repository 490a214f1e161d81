//! What a caller asks, by user.

pub(crate) mod checks;

use std::sync::Arc;

use fjvote_dynamics::{Persuasion, Side};
use fjvote_graph::Election;
use fjvote_voting::{Districts, Rule, Score};

/// The step at which the vote is held, unless a [`Question`] says otherwise.
pub const DEFAULT_HORIZON: usize = 20;

/// An opinion this near `min_opinion` meets it, since 1 − 0.9 is less than 0.1.
const OPINION_ROUNDING: f64 = 1e-12;

/// A sum of costs may pass a budget by this share, since 0.1 + 0.2 is more than 0.3.
const COST_ROUNDING: f64 = 1e-12;

/// How much may be spent on seeds. Kept seeds count toward it.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Budget {
    /// This many seeds.
    Seeds(usize),
    /// Seeds whose costs add up to this at most.
    Cost(f64),
}

impl Budget {
    /// The number of seeds or the sum of costs.
    pub fn amount(self) -> f64 {
        match self {
            Self::Seeds(k) => k as f64,
            Self::Cost(amount) => amount,
        }
    }
}

/// Whose score is to be moved, how the vote is held, who may be recruited, and what that does.
#[derive(Debug, Clone, PartialEq)]
pub struct Question {
    target: usize,
    rule: Rule,
    horizon: usize,
    voter_weights: Option<Vec<f64>>,
    costs: Option<Vec<f64>>,
    only: Option<Vec<u32>>,
    excluded: Vec<u32>,
    kept: Vec<u32>,
    rival_seeds: Vec<RivalSeeds>,
    persuasion: Persuasion,
    districts: Option<Arc<Districts>>,
    min_opinion: f64,
    /// The users whom that rules out, once the question has met its election.
    below_min_opinion: Vec<u32>,
}

#[derive(Debug, Clone, PartialEq)]
struct RivalSeeds {
    candidate: usize,
    users: Vec<u32>,
}

impl Question {
    /// About this candidate's plurality score at step 20, where anybody may be a seed.
    pub fn new(target: usize) -> Self {
        Self {
            target,
            rule: Rule::default(),
            horizon: DEFAULT_HORIZON,
            voter_weights: None,
            costs: None,
            only: None,
            excluded: Vec::new(),
            kept: Vec::new(),
            rival_seeds: Vec::new(),
            persuasion: Persuasion::default(),
            districts: None,
            min_opinion: 0.0,
            below_min_opinion: Vec::new(),
        }
    }

    /// Sets the score.
    #[must_use]
    pub fn with_score(mut self, score: Score) -> Self {
        self.rule = Rule::new(score).with_tie_tolerance(self.rule.tie_tolerance());
        self
    }

    /// Sets how close two opinions must be to tie.
    #[must_use]
    pub fn with_tie_tolerance(mut self, tolerance: f64) -> Self {
        self.rule = self.rule.with_tie_tolerance(tolerance);
        self
    }

    /// Sets the step at which the vote is held.
    #[must_use]
    pub fn with_horizon(mut self, steps: usize) -> Self {
        self.horizon = steps;
        self
    }

    /// Sets how much each user's vote counts. A user of weight 0 still influences others.
    #[must_use]
    pub fn with_voter_weights(mut self, weights: Vec<f64>) -> Self {
        self.voter_weights = Some(weights);
        self
    }

    /// Sets what each user costs as a seed. The budget is then a [`Budget::Cost`].
    #[must_use]
    pub fn with_costs(mut self, costs: Vec<f64>) -> Self {
        self.costs = Some(costs);
        self
    }

    /// Lets only these users be chosen.
    #[must_use]
    pub fn with_only(mut self, users: Vec<u32>) -> Self {
        self.only = Some(users);
        self
    }

    /// Lets none of these users be chosen.
    #[must_use]
    pub fn with_excluded(mut self, users: Vec<u32>) -> Self {
        self.excluded = users;
        self
    }

    /// Sets the seeds already recruited. Every answer starts with them, eligible or not.
    #[must_use]
    pub fn with_kept(mut self, mut users: Vec<u32>) -> Self {
        let mut seen = std::collections::HashSet::new();
        users.retain(|&user| seen.insert(user));
        self.kept = users;
        self
    }

    /// Adds seeds of a rival. Nobody is a seed for two sides, so they cannot be chosen.
    #[must_use]
    pub fn with_rival_seeds(mut self, candidate: usize, users: Vec<u32>) -> Self {
        self.rival_seeds.push(RivalSeeds { candidate, users });
        self
    }

    /// Sets how the target's seeds act. On [`Side::Against`] they are chosen to lower its score, or to end its win.
    /// Rivals' seeds stay the paper's.
    #[must_use]
    pub fn with_persuasion(mut self, persuasion: Persuasion) -> Self {
        self.persuasion = persuasion;
        self
    }

    /// Lets only those be chosen whose initial opinion of the target is at least this, or on [`Side::Against`] at most 1
    /// less this. The opinion must be known.
    #[must_use]
    pub fn with_min_opinion(mut self, least: f64) -> Self {
        self.min_opinion = least;
        self
    }

    /// Counts the score within each district. A candidate's result is then its seats.
    #[must_use]
    pub fn with_districts(mut self, districts: Districts) -> Self {
        self.districts = Some(Arc::new(districts));
        self
    }

    /// The same vote, where the seeds are another candidate's or on another side.
    #[doc(hidden)]
    #[must_use]
    pub fn for_campaign(mut self, target: usize, side: Side) -> Self {
        self.target = target;
        self.persuasion = self.persuasion.with_side(side);
        self
    }

    /// The question of a rival who replies to these seeds. It may recruit anybody who is no seed yet, and its earlier
    /// seeds must be part of the election.
    pub(crate) fn of_rival(&self, rival: usize, seeds: &[u32]) -> Self {
        Self {
            rule: self.rule.clone(),
            horizon: self.horizon,
            voter_weights: self.voter_weights.clone(),
            persuasion: self.persuasion.clone(),
            districts: self.districts.clone(),
            excluded: seeds.iter().copied().chain(self.all_rival_seeds()).collect(),
            ..Self::new(rival)
        }
    }

    /// With these users ruled out besides.
    #[doc(hidden)]
    #[must_use]
    pub fn also_excluding(mut self, users: &[u32]) -> Self {
        self.excluded.extend(users);
        self
    }

    /// With the users known whom `min_opinion` rules out in this election.
    #[doc(hidden)]
    #[must_use]
    pub fn about(mut self, election: &Election) -> Self {
        self.below_min_opinion.clear();
        if let Some(campaign) = election.campaigns().get(self.target).filter(|_| self.min_opinion > 0.0) {
            let largest_deficit = 1.0 - self.min_opinion + OPINION_ROUNDING;
            let side = self.side();
            let is_below = |opinion: f64| opinion.is_nan() || side.deficit(opinion) > largest_deficit;
            let below = (0..).zip(campaign.opinions()).filter(|&(_, &opinion)| is_below(opinion));
            self.below_min_opinion.extend(below.map(|(user, _): (u32, _)| user));
        }
        self
    }

    /// The same question in a scenario of its election. `min_opinion` still goes by what was known, and the users who
    /// refuse are not moved by being seeds.
    #[doc(hidden)]
    #[must_use]
    pub fn in_scenario(mut self, refuses: Option<&[bool]>) -> Self {
        self.excluded.append(&mut self.below_min_opinion);
        self.min_opinion = 0.0;
        if let Some(refuses) = refuses {
            let strength = |(user, &refuses): (u32, &bool)| if refuses { 0.0 } else { self.persuasion.strength(user) };
            let strengths = (0..).zip(refuses).map(strength).collect();
            self.persuasion = Persuasion::by_user(strengths).with_lever(self.persuasion.lever()).with_side(self.side());
        }
        self
    }

    /// How the target's seeds act.
    pub fn persuasion(&self) -> &Persuasion {
        &self.persuasion
    }

    /// Whether they work for the target or against it.
    pub fn side(&self) -> Side {
        self.persuasion.side()
    }

    /// The districts, if the result is in seats.
    pub fn districts(&self) -> Option<&Districts> {
        self.districts.as_deref()
    }

    /// Every candidate's result: its score, or with districts its seats. `opinions` has one row a candidate.
    ///
    /// # Errors
    /// As [`Rule::tally`].
    pub fn tally(&self, opinions: &[impl AsRef<[f64]>]) -> Result<Vec<f64>, fjvote_voting::Error> {
        match &self.districts {
            Some(districts) => districts.tally(&self.rule, opinions, self.voter_weights()),
            None => self.rule.tally(opinions, self.voter_weights()),
        }
    }

    /// The candidate whose score is to be raised, or on [`Side::Against`] lowered.
    pub fn target(&self) -> usize {
        self.target
    }

    /// The score and the tie tolerance.
    pub fn rule(&self) -> &Rule {
        &self.rule
    }

    /// The step at which the vote is held.
    pub fn horizon(&self) -> usize {
        self.horizon
    }

    /// How much each user's vote counts, unless each counts 1.
    pub fn voter_weights(&self) -> Option<&[f64]> {
        self.voter_weights.as_deref()
    }

    /// What each user costs, unless each costs 1.
    pub fn costs(&self) -> Option<&[f64]> {
        self.costs.as_deref()
    }

    /// What these seeds cost together.
    ///
    /// # Panics
    /// If there are costs, and a seed has none.
    pub fn cost_of(&self, seeds: &[u32]) -> f64 {
        self.costs().map_or(seeds.len() as f64, |costs| seeds.iter().fold(0.0, |sum, &seed| sum + costs[seed as usize]))
    }

    /// The first of these seeds, as many as fit in the budget.
    ///
    /// # Panics
    /// If there are costs, and a seed has none.
    pub fn prefix_within(&self, mut seeds: Vec<u32>, budget: Budget) -> Vec<u32> {
        let mut spent = 0.0;
        let fitting = seeds.iter().take_while(|&&seed| {
            spent += self.cost_of(&[seed]);
            fits(spent, budget.amount())
        });
        seeds.truncate(fitting.count());
        seeds
    }

    /// The seeds already recruited.
    pub fn kept(&self) -> &[u32] {
        &self.kept
    }

    /// The seeds of one rival. There are none for a candidate that was given none, whether it exists or not.
    pub fn rival_seeds(&self, candidate: usize) -> Vec<u32> {
        self.rival_seeds
            .iter()
            .filter(|rival| rival.candidate == candidate)
            .flat_map(|rival| &rival.users)
            .copied()
            .collect()
    }

    /// Whether each user may be chosen, unless all may. Listed users beyond these are passed over here, and refused by
    /// [`Question::validate`]. [`Question::with_min_opinion`] needs an election, so it counts only in the question that a
    /// [`Contest`](crate::Contest) returns.
    pub fn eligible(&self, users: usize) -> Option<Vec<bool>> {
        if self.only.is_none() && self.ruled_out().next().is_none() {
            return None;
        }
        let mut eligible = vec![self.only.is_none(); users];
        let mut mark = |listed: &[u32], is_eligible: bool| {
            for &user in listed.iter().filter(|&&user| (user as usize) < users) {
                eligible[user as usize] = is_eligible;
            }
        };
        mark(self.only.as_deref().unwrap_or_default(), true);
        mark(&self.ruled_out().collect::<Vec<_>>(), false);
        Some(eligible)
    }

    fn ruled_out(&self) -> impl Iterator<Item = u32> {
        self.excluded.iter().chain(&self.below_min_opinion).copied().chain(self.all_rival_seeds())
    }

    fn all_rival_seeds(&self) -> impl Iterator<Item = u32> {
        self.rival_seeds.iter().flat_map(|rival| rival.users.iter().copied())
    }

    /// The score that a lone candidate must beat to win, if the rule has one: half of the voters.
    pub fn quota(&self, election: &Election) -> Option<f64> {
        let voters = || self.voter_weights().map_or(election.users().len() as f64, |weights| weights.iter().sum());
        self.rule.needs_majority(election.campaigns().len()).then(|| voters() / 2.0)
    }

    /// Adds eligible users from `order` until there are `count` seeds.
    ///
    /// # Panics
    /// If a seed, or a user from `order`, is not below `users`.
    #[doc(hidden)]
    pub fn fill(&self, mut seeds: Vec<u32>, order: impl Iterator<Item = u32>, count: usize, users: usize) -> Vec<u32> {
        let mut open = self.eligible(users).unwrap_or_else(|| vec![true; users]);
        seeds.iter().for_each(|&seed| open[seed as usize] = false);
        seeds.extend(order.filter(|&user| open[user as usize]).take(count.saturating_sub(seeds.len())));
        seeds
    }
}

/// Whether a sum of costs is within a budget, forgiving its rounding.
pub(crate) fn fits(cost: f64, budget: f64) -> bool {
    cost <= with_tolerance(budget)
}

/// The most that [`fits`] in a budget.
pub(crate) fn with_tolerance(budget: f64) -> f64 {
    budget * (1.0 + COST_ROUNDING)
}
