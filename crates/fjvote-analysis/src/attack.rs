//! The attacker's side of an audit: the cheapest campaign for each rival, and against the winner.

use fjvote_select::{Contest, Effort, Optimizer, Side};
use rayon::prelude::*;
use serde::Serialize;

use crate::chance::ATTACK_CHANCE;
use crate::choose::Fewest;
use crate::converge::Served;
use crate::draws::Draws;
use crate::guarantee::is_reached;
use crate::{Analysis, Error, Method, Standings, Uncertainty};

/// The most candidates with which every attack gets the full effort.
const FEW_CANDIDATES: usize = 3;

/// The most attacks that get the full effort where there are more candidates.
const MOST_IN_FULL: usize = 6;

/// The full effort seldom makes an attack cheaper by more than this factor.
const LIKELY_SAVING: f64 = 1.1;

/// The largest network, in users and edges, on which two attacks are searched side by side. On a larger one, a single
/// search keeps the threads busy.
pub const SIZE_FOR_PAIRED_ATTACKS: f64 = 1e6;
const PAIR: usize = 2;

/// Every kind of attack, and the cheapest of them.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Exposure {
    /// Of the cheapest attack found, if any was.
    pub cost: Option<f64>,
    /// No attack that costs less overturns the result. None if no attack can at any cost, or if nothing is proven.
    pub floor: Option<f64>,
    /// Whether the floor proves that attack the cheapest.
    pub optimal: bool,
    /// Whether any attack can. None if none was found, and that is not proven.
    pub can_overturn: Option<bool>,
    /// The cheapest first.
    pub attacks: Vec<Attack>,
}

/// The cheapest campaign found for one candidate, or against it.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Attack {
    /// Whose seeds these are.
    pub candidate: String,
    /// Whether they work against that candidate, who is then the winner.
    pub oppose: bool,
    /// Their ids. There are none if no such attack was found.
    pub seeds: Vec<String>,
    /// The same as users of the election.
    #[serde(skip)]
    pub seed_users: Vec<u32>,
    /// What they cost, or their number.
    pub cost: Option<f64>,
    /// No such attack that costs less overturns the result.
    pub floor: Option<f64>,
    /// Whether any such attack can. None if none was found, and that is not proven.
    pub can_overturn: Option<bool>,
    /// The result under the seeds, if any were found.
    pub after: Option<Standings>,
    /// Its spread, if there are scenarios and seeds were found.
    pub scenarios: Option<Uncertainty>,
}

/// One campaign that could overturn the result: for a rival, or against the winner.
struct Attacker<'a> {
    analysis: Analysis<'a>,
    /// Whether that horizon serves every seed set, so that proofs hold.
    is_settled: bool,
}

/// All of them, against one winner.
pub(crate) struct Attackers<'a> {
    attackers: Vec<Attacker<'a>>,
    winner: usize,
    draws: Option<&'a Draws>,
    is_small: bool,
}

impl Exposure {
    pub(crate) fn new(mut attacks: Vec<Attack>) -> Self {
        attacks.sort_by(|a, b| a.cost.unwrap_or(f64::INFINITY).total_cmp(&b.cost.unwrap_or(f64::INFINITY)));
        let cost = attacks.first().and_then(|attack| attack.cost);
        // A floor under all attacks needs one from each that is not proven to fail.
        let open = || attacks.iter().filter(|attack| attack.can_overturn != Some(false));
        let floors: Option<Vec<f64>> = open().map(|attack| attack.floor).collect();
        let floor = floors.and_then(|floors| floors.into_iter().reduce(f64::min));
        let all_fail = open().next().is_none();
        let can_overturn = if cost.is_some() { Some(true) } else { all_fail.then_some(false) };
        let optimal = cost.zip(floor).is_some_and(|(cost, floor)| is_reached(floor, cost));
        Self { cost, floor, optimal, can_overturn, attacks }
    }

    /// Whether no attack was found at this cost or less.
    pub(crate) fn costs_more_than(&self, other: f64) -> bool {
        self.cost.is_none_or(|cost| cost > other)
    }
}

impl<'a> Analysis<'a> {
    pub(crate) fn attackers<'b>(&self, winner: usize, draws: Option<&'b Draws>) -> Result<Attackers<'b>, Error>
    where
        'a: 'b,
    {
        let attacker = |candidate: usize| {
            let side = if candidate == winner { Side::Against } else { Side::For };
            let question = self.question.clone().for_campaign(candidate, side).about(self.election);
            let analysis = Self { question, ..self.clone() };
            // Each scenario finds its own horizon.
            let settled = if draws.is_some() { Some(analysis.clone()) } else { analysis.settled(Served::Allowed)? };
            Ok(Attacker { is_settled: settled.is_some(), analysis: settled.unwrap_or(analysis) })
        };
        Ok(Attackers {
            attackers: (0..self.election.campaigns().len()).map(attacker).collect::<Result<_, Error>>()?,
            winner,
            draws,
            is_small: self.network().sweep_work(1) <= SIZE_FOR_PAIRED_ATTACKS,
        })
    }
}

impl Attackers<'_> {
    /// Whether every campaign's horizon serves all its seed sets.
    pub fn are_settled(&self) -> bool {
        self.attackers.iter().all(|attacker| attacker.is_settled)
    }

    pub fn have_scenarios(&self) -> bool {
        self.draws.is_some()
    }

    /// The effort that every attack gets at least.
    pub fn first_effort(&self, effort: Effort) -> Effort {
        let has_many = self.attackers.len() > FEW_CANDIDATES && self.attackers[0].analysis.method == Method::Auto;
        match effort {
            Effort::Thorough if has_many => Effort::Normal,
            Effort::Normal if has_many => Effort::Fast,
            _ => effort,
        }
    }

    /// The attacker's best, where these users are beyond reach.
    ///
    /// Among many candidates most attacks are hopeless. So each is first searched at the next lower effort, and only
    /// those that decide the audit's cost or floor are searched again.
    pub fn attack(&self, protected: &[u32], effort: Effort) -> Result<Exposure, Error> {
        let first_effort = self.first_effort(effort);
        let all: Vec<usize> = (0..self.attackers.len()).collect();
        let mut attacks = Vec::new();
        for pair in all.chunks(PAIR) {
            attacks.extend(self.search(pair, protected, first_effort)?);
        }
        let mut in_full = Vec::new();
        while first_effort != effort && in_full.len() < MOST_IN_FULL {
            let mut pair = decisive(&attacks);
            pair.retain(|index| !in_full.contains(index));
            pair.truncate(PAIR.min(MOST_IN_FULL - in_full.len()));
            if pair.is_empty() {
                break;
            }
            for (&index, again) in pair.iter().zip(self.search(&pair, protected, effort)?) {
                attacks[index].join(again);
            }
            in_full.extend(pair);
        }
        Ok(Exposure::new(attacks))
    }

    /// The attacks of one or two attackers.
    fn search(&self, pair: &[usize], protected: &[u32], effort: Effort) -> Result<Vec<Attack>, Error> {
        let attack = |&index: &usize| self.attackers[index].attack(self, protected, effort);
        // Scenarios keep all threads busy.
        if self.is_small && self.draws.is_none() {
            pair.par_iter().map(attack).collect()
        } else {
            pair.iter().map(attack).collect()
        }
    }
}

/// The attacks that decide the audit: the cheapest, then the one with the lowest floor, and then any that may well become
/// the cheapest.
fn decisive(attacks: &[Attack]) -> Vec<usize> {
    let cost = |index: &usize| attacks[*index].cost.unwrap_or(f64::INFINITY);
    let floor = |index: &usize| attacks[*index].floor.unwrap_or(0.0);
    let mut by_cost: Vec<usize> =
        (0..attacks.len()).filter(|&index| attacks[index].can_overturn != Some(false)).collect();
    by_cost.sort_by(|a, b| cost(a).total_cmp(&cost(b)));
    let Some(cheapest) = by_cost.first() else { return Vec::new() };
    let lowest_floor = by_cost.iter().min_by(|a, b| floor(a).total_cmp(&floor(b))).filter(|&index| index != cheapest);
    let is_close = |index: &&usize| cost(index) <= LIKELY_SAVING * cost(cheapest) && Some(*index) != lowest_floor;
    let in_order = [cheapest].into_iter().chain(lowest_floor).chain(by_cost[1..].iter().filter(is_close));
    // An attack whose floor reaches the cheapest cost is ruled out.
    in_order.copied().filter(|index| floor(index) < cost(cheapest)).collect()
}

impl Attack {
    /// Takes the cheaper seeds and the higher floor from two searches for the same attack.
    fn join(&mut self, other: Self) {
        let floor = self.floor.into_iter().chain(other.floor).reduce(f64::max);
        if other.cost.unwrap_or(f64::INFINITY) <= self.cost.unwrap_or(f64::INFINITY) {
            *self = other;
        }
        if self.can_overturn != Some(false) {
            self.floor = floor;
        }
    }
}

impl Attacker<'_> {
    fn attack(
        &self,
        &Attackers { winner, draws, .. }: &Attackers,
        protected: &[u32],
        effort: Effort,
    ) -> Result<Attack, Error> {
        let question = self.analysis.question.clone().also_excluding(protected);
        let analysis = Analysis { question, effort, ..self.analysis.clone() };
        if let Some(draws) = draws {
            return analysis.likely_attack(draws, winner);
        }
        if self.is_settled {
            return analysis.attack(winner);
        }
        // The horizon grows until it serves the seeds that are found. It need not serve any others, so neither a floor
        // nor a "cannot overturn" holds.
        let mut fixed = analysis.surely_settled(Served::Exactly(&[]))?;
        loop {
            let attack = fixed.attack(winner)?;
            let needed = analysis.surely_settled(Served::Exactly(&attack.seed_users))?.question.horizon();
            if needed <= fixed.question.horizon() {
                return Ok(Attack { floor: None, can_overturn: attack.can_overturn.filter(|&can| can), ..attack });
            }
            fixed = fixed.at_step((2 * needed).min(fjvote_dynamics::MAX_HORIZON));
        }
    }
}

impl Analysis<'_> {
    fn attack(&self, winner: usize) -> Result<Attack, Error> {
        let _stage = tracing::info_span!("attack", candidate = self.target_name()).entered();
        let contest: Contest = self.contest()?;
        let optimizer = if self.method == Method::Dm { Optimizer::Exact } else { Optimizer::Auto };
        let Fewest { selection, is_possible } = Fewest::new(contest.unseat(winner, &optimizer).map_err(Error::from))?;
        let seeds = (is_possible == Some(true)).then_some(selection.seeds);
        let after = seeds.as_ref().map(|seeds| contest.scores(seeds)).transpose()?;
        let after = after.map(|scores| Standings::new(self.election, &scores));
        Ok(Attack { floor: selection.win_floor, can_overturn: is_possible, after, ..self.attack_by(seeds) })
    }

    fn likely_attack(&self, draws: &Draws, winner: usize) -> Result<Attack, Error> {
        let _stage = tracing::info_span!("attack", candidate = self.target_name()).entered();
        let chance = self.chance_or(ATTACK_CHANCE)?;
        let plan = self.plan_for_success(draws, Some(winner), chance)?;
        let Some(seeds) = &plan.seeds else { return Ok(self.attack_by(None)) };
        let tallies = self.tallies(draws, &[&[], seeds])?;
        let mut uncertainty = self.uncertainty(draws, &tallies[0], &tallies[1], winner);
        // More seeds can undo an attack, so a prefix that is long enough for a scenario may still fail there.
        if 1.0 - uncertainty.win_chance < chance - f64::EPSILON {
            return Ok(self.attack_by(None));
        }
        plan.describe(&mut uncertainty);
        Ok(Attack {
            after: Some(self.mean_standings(&tallies[1])),
            scenarios: Some(uncertainty),
            ..self.attack_by(plan.seeds)
        })
    }

    fn target_name(&self) -> &str {
        self.election.campaigns()[self.question.target()].name()
    }

    /// This campaign's attack with these seeds, if any were found, before anything is measured or proven.
    fn attack_by(&self, seeds: Option<Vec<u32>>) -> Attack {
        Attack {
            candidate: self.target_name().to_owned(),
            oppose: self.question.side() == Side::Against,
            seeds: seeds.iter().flatten().map(|&seed| self.election.users().id(seed).into()).collect(),
            cost: seeds.as_ref().map(|seeds| self.question.cost_of(seeds)),
            floor: None,
            can_overturn: seeds.is_some().then_some(true),
            after: None,
            scenarios: None,
            seed_users: seeds.unwrap_or_default(),
        }
    }
}
