//! How few people could overturn the result.
//!
//! It is *overturned* once the winner no longer wins, whoever gains. An *attack* is one campaign: for a rival, or against
//! the winner.

use std::time::Instant;

use fjvote_select::{Contest, Effort, Network, Optimizer, Side};
use fjvote_voting::winner;
use serde::Serialize;

use crate::choose::Fewest;
use crate::converge::{LEAST_ERROR, Served};
use crate::guarantee::is_reached;
use crate::{Analysis, Error, Method, Standings};

/// Who wins, and what it would take to change that. The fields are the keys of the command's JSON.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Audit {
    /// None for a tie, which leaves nothing to overturn.
    pub winner: Option<String>,
    /// The name of the score.
    pub score: String,
    /// Whether the standings are seats.
    pub in_seats: bool,
    /// The step at which the vote is held.
    pub horizon: usize,
    /// If that step stands for the equilibrium, how far any opinion can be from its limit.
    pub equilibrium_error: Option<f64>,
    /// How far an attack moves each of its seeds, unless each has a figure of its own.
    pub persuasion: Option<f64>,
    /// What that acts on: `pin` or `opinion`.
    pub lever: &'static str,
    /// Whether costs are those of a table, and not numbers of seeds.
    pub has_costs: bool,
    /// The result as it stands.
    pub standings: Standings,
    /// The attacks that are left once the protected users are beyond reach.
    #[serde(flatten)]
    pub exposure: Exposure,
    /// The ids of those users, most urgent first.
    pub protected: Vec<String>,
    /// The same as users of the election.
    #[serde(skip)]
    pub protected_users: Vec<u32>,
    /// The attacks when nobody is protected, if protection was asked for.
    pub unprotected: Option<Exposure>,
    /// How many users there are.
    pub users: usize,
    /// What else a reader should know.
    pub notes: Vec<String>,
    /// The time that it took, without reading the input.
    pub seconds: f64,
}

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
}

/// One campaign that an attacker could run, at a fixed horizon.
struct Front<'a> {
    analysis: Analysis<'a>,
    /// Whether that horizon serves every seed set, so that proofs hold.
    is_settled: bool,
}

/// All of them, against one winner.
pub(crate) struct Fronts<'a> {
    fronts: Vec<Front<'a>>,
    winner: usize,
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
}

impl<'a> Analysis<'a> {
    /// Who wins, the cheapest attack found of each kind, and a floor under all of them. The question's target and side
    /// do not matter, and its persuasion, costs and eligibility are the attacker's. It may have no kept or rival seeds.
    ///
    /// `protect` users are then chosen to be put beyond reach, and the attacker answers.
    ///
    /// # Errors
    /// If the question does not fit the election or has kept or rival seeds, there is one candidate, `protect` is more than
    /// the users, the method is neither `auto` nor `dm`, an equilibrium is asked for and none is reached, or the monitor
    /// cancels the work.
    pub fn audit(&self, protect: usize) -> Result<Audit, Error> {
        self.check_audit(protect)?;
        if !self.may_mistake_a_lead() {
            return self.audit_at_own_error(protect);
        }
        // A floor is about the leads under all seed sets, of which any could be a tie in the limit.
        let mut audit = match self.at_least_error(|finer| finer.audit_at_own_error(protect))? {
            Some(finer) => finer,
            None => self.audit_at_own_error(protect)?,
        };
        if audit.equilibrium_error.is_some_and(|error| error > LEAST_ERROR) {
            let note = "opinions settle too slowly to tell a lead within the error of the equilibrium from a tie";
            audit.notes.push(note.into());
        }
        Ok(audit)
    }

    fn audit_at_own_error(&self, protect: usize) -> Result<Audit, Error> {
        let start = Instant::now();
        let mut shared = self.surely_settled(Served::Exactly(&[]))?;
        let influence = self.election.campaigns()[self.question.target()].influence();
        shared.network = Some(self.network.clone().unwrap_or_else(|| Network::new(influence, self.monitor)));
        let scores = shared.contest()?.scores(&[])?;
        let mut audit = Audit {
            winner: None,
            score: self.question.rule().score().to_string(),
            in_seats: self.question.districts().is_some(),
            horizon: shared.question.horizon(),
            equilibrium_error: self.equilibrium_error,
            persuasion: self.question.persuasion().uniform_strength(),
            lever: self.question.persuasion().lever().name(),
            has_costs: self.question.costs().is_some(),
            standings: Standings::new(self.election, &scores),
            exposure: Exposure::default(),
            protected: Vec::new(),
            protected_users: Vec::new(),
            unprotected: None,
            users: self.election.users().len(),
            notes: Vec::new(),
            seconds: 0.0,
        };
        if let Some(winner) = winner(&scores) {
            audit.winner = Some(self.election.campaigns()[winner].name().to_owned());
            let fronts = Self { network: shared.network, ..self.clone() }.fronts(winner)?;
            if fronts.fronts.iter().any(|front| !front.is_settled) {
                let note = "nothing is proven of some attacks, since seeds in a group without stubbornness could take too long to settle";
                audit.notes.push(note.into());
            }
            audit.exposure = fronts.attack(&[], self.effort)?;
            if protect > 0 {
                let protection = self.protect(&fronts, protect, audit.exposure)?;
                audit.protected = protection.users.iter().map(|&user| self.election.users().id(user).into()).collect();
                if protection.users.len() < protect {
                    audit.notes.push(format!(
                        "only {} of the users may be seeds, so no more are protected",
                        protection.users.len()
                    ));
                }
                audit.protected_users = protection.users;
                audit.exposure = protection.after;
                audit.unprotected = Some(protection.before);
            }
        }
        audit.seconds = start.elapsed().as_secs_f64();
        Ok(audit)
    }

    fn check_audit(&self, protect: usize) -> Result<(), Error> {
        self.question.validate(self.election)?;
        let candidates = self.election.campaigns().len();
        let has_seeds = !self.question.kept().is_empty()
            || (0..candidates).any(|rival| !self.question.rival_seeds(rival).is_empty());
        let checks = [
            (candidates < 2, "an audit needs two candidates or more"),
            (has_seeds, "an audit is of the election as it stands, so it takes no `keep` or `rival_seeds`"),
            (protect > self.election.users().len(), "`protect` is more than there are users"),
            (!matches!(self.method, Method::Auto | Method::Dm), "an audit's `method` is auto or dm"),
        ];
        checks.into_iter().find(|&(is_wrong, _)| is_wrong).map_or(Ok(()), |(_, message)| Err(Error::Setting(message)))
    }

    fn fronts(&self, winner: usize) -> Result<Fronts<'a>, Error> {
        let front = |candidate: usize| {
            let side = if candidate == winner { Side::Against } else { Side::For };
            let question = self.question.clone().for_campaign(candidate, side).about(self.election);
            let analysis = Self { question, ..self.clone() };
            let settled = analysis.settled(Served::Allowed)?;
            Ok(Front { is_settled: settled.is_some(), analysis: settled.unwrap_or(analysis) })
        };
        Ok(Fronts { fronts: (0..self.election.campaigns().len()).map(front).collect::<Result<_, Error>>()?, winner })
    }
}

impl Fronts<'_> {
    /// The attacker's best, where these users are beyond reach.
    pub fn attack(&self, protected: &[u32], effort: Effort) -> Result<Exposure, Error> {
        let attacks = self.fronts.iter().map(|front| front.attack(self.winner, protected, effort));
        Ok(Exposure::new(attacks.collect::<Result<_, _>>()?))
    }
}

impl Front<'_> {
    fn attack(&self, winner: usize, protected: &[u32], effort: Effort) -> Result<Attack, Error> {
        let question = self.analysis.question.clone().also_excluding(protected);
        let analysis = Analysis { question, effort, ..self.analysis.clone() };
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
        let candidate = self.election.campaigns()[self.question.target()].name();
        let _stage = tracing::info_span!("attack", candidate).entered();
        let contest: Contest = self.contest()?;
        let optimizer = if self.method == Method::Dm { Optimizer::Exact } else { Optimizer::Auto };
        let Fewest { selection, is_possible } = Fewest::new(contest.unseat(winner, &optimizer).map_err(Error::from))?;
        let is_found = is_possible == Some(true);
        let after = is_found.then(|| contest.scores(&selection.seeds)).transpose()?;
        Ok(Attack {
            candidate: candidate.to_owned(),
            oppose: self.question.side() == Side::Against,
            seeds: selection.seeds.iter().map(|&seed| self.election.users().id(seed).into()).collect(),
            cost: is_found.then(|| self.question.cost_of(&selection.seeds)),
            floor: selection.win_floor,
            can_overturn: is_possible,
            after: after.map(|scores| Standings::new(self.election, &scores)),
            seed_users: selection.seeds,
        })
    }
}
