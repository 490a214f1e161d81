//! How few people could overturn the result.
//!
//! It is *overturned* once the winner no longer wins, whoever gains. An *attack* is one campaign: for a rival, or against
//! the winner.

use std::time::Instant;

use fjvote_voting::winner;
use serde::Serialize;

use crate::attack::Exposure;
use crate::chance::ATTACK_CHANCE;
use crate::converge::{LEAST_ERROR, Served};
use crate::draws::Draws;
use crate::{Analysis, Error, Method, Standings, Uncertainty};

/// Who wins, and what it would take to change that. The fields are the keys of the command's JSON.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Audit {
    /// None for a tie, which leaves nothing to overturn. With scenarios it is whoever wins most often.
    pub winner: Option<String>,
    /// The name of the score.
    pub score: String,
    /// What it counts, in words.
    #[doc(hidden)]
    #[serde(skip)]
    pub score_meaning: &'static str,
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
    /// The votes of those who remain in each of its rounds, if the whole election is counted in rounds. With scenarios,
    /// they are those of one with the median level of stubbornness.
    pub rounds: Option<Vec<Standings>>,
    /// What was not known, with the spread of the cheapest attack that is left. None if all is known and there is no noise.
    pub scenarios: Option<Uncertainty>,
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

/// The result as it stands.
struct Unattacked {
    winner: Option<usize>,
    standings: Standings,
    rounds: Option<Vec<Standings>>,
    horizon: usize,
    scenarios: Option<Uncertainty>,
}

impl Analysis<'_> {
    /// Who wins, the cheapest attack found of each kind, and a floor under all of them. The question's target and side
    /// do not matter, and its persuasion, costs and eligibility are the attacker's. It may have no kept or rival seeds.
    ///
    /// With scenarios, an attack must succeed with [some chance](Analysis::with_chance), and there is no floor.
    ///
    /// `protect` users are then chosen to be put beyond reach, and the attacker answers.
    ///
    /// # Errors
    /// If the question does not fit the election or has kept or rival seeds, there is one candidate, `protect` is more than
    /// the users, the method is neither `auto` nor `dm`, an equilibrium is asked for and none is reached, or the monitor
    /// cancels the work.
    pub fn audit(&self, protect: usize) -> Result<Audit, Error> {
        self.check_audit(protect)?;
        let draws = self.draws()?;
        if draws.is_some() || !self.may_mistake_a_lead() {
            return self.audit_at_own_error(protect, draws.as_ref());
        }
        // A floor is about the leads under all seed sets, of which any could be a tie in the limit.
        let mut audit = match self.at_least_error(|finer| finer.audit_at_own_error(protect, None))? {
            Some(finer) => finer,
            None => self.audit_at_own_error(protect, None)?,
        };
        if audit.equilibrium_error.is_some_and(|error| error > LEAST_ERROR) {
            let note = "opinions settle too slowly to tell a lead within the error of the equilibrium from a tie";
            audit.notes.push(note.into());
        }
        Ok(audit)
    }

    fn audit_at_own_error(&self, protect: usize, draws: Option<&Draws>) -> Result<Audit, Error> {
        let start = Instant::now();
        let shared =
            Self { network: Some(draws.map_or_else(|| self.network(), |draws| draws.network.clone())), ..self.clone() };
        let Unattacked { winner, standings, rounds, horizon, scenarios } = shared.unattacked(draws)?;
        let mut audit = Audit {
            winner: None,
            score: self.question.rule().score().to_string(),
            score_meaning: self.question.rule().score().meaning(),
            in_seats: self.question.districts().is_some(),
            horizon,
            equilibrium_error: self.equilibrium_error,
            persuasion: self.question.persuasion().uniform_strength(),
            lever: self.question.persuasion().lever().name(),
            has_costs: self.question.costs().is_some(),
            standings,
            rounds,
            scenarios,
            exposure: Exposure::default(),
            protected: Vec::new(),
            protected_users: Vec::new(),
            unprotected: None,
            users: self.election.users().len(),
            notes: Vec::new(),
            seconds: 0.0,
        };
        if let Some(winner) = winner {
            audit.winner = Some(self.election.campaigns()[winner].name().to_owned());
            let attackers = shared.attackers(winner, draws)?;
            if !attackers.are_settled() {
                let note = "nothing is proven of some attacks, since seeds in a group without stubbornness could take too long to settle";
                audit.notes.push(note.into());
            }
            if attackers.first_effort(self.effort) != self.effort {
                let note =
                    "attacks that are far dearer than the cheapest got a shorter search, so their figures are rougher";
                audit.notes.push(note.into());
            }
            audit.exposure = attackers.attack(&[], self.effort)?;
            if protect > 0 {
                let protection = self.protect(&attackers, protect, audit.exposure)?;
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
        let of_cheapest = audit.exposure.attacks.first().and_then(|attack| attack.scenarios.clone());
        audit.scenarios = of_cheapest.or(audit.scenarios);
        audit.seconds = start.elapsed().as_secs_f64();
        Ok(audit)
    }

    fn unattacked(&self, draws: Option<&Draws>) -> Result<Unattacked, Error> {
        let Some(draws) = draws else {
            let fixed = self.surely_settled(Served::Exactly(&[]))?;
            let (contest, horizon) = (fixed.contest()?, fixed.question.horizon());
            let scores = contest.scores(&[])?;
            return Ok(Unattacked {
                winner: winner(&scores),
                standings: Standings::new(self.election, &scores),
                rounds: contest.scorer().rounds(&[])?.map(|rounds| Standings::of_rounds(self.election, &rounds)),
                horizon,
                scenarios: None,
            });
        };
        let tallies = self.tallies(draws, &[&[]])?.remove(0);
        let winner = self.usual_winner(&tallies);
        let Unattacked { horizon, rounds, .. } = self.on_one_scenario(draws, |scenario| scenario.unattacked(None))?;
        let unseeded = self.uncertainty(draws, &tallies, &tallies, winner.unwrap_or(0));
        let scenarios = Some(Uncertainty { chance: Some(self.chance_or(ATTACK_CHANCE)?), ..unseeded });
        Ok(Unattacked { winner, standings: self.mean_standings(&tallies), rounds, horizon, scenarios })
    }

    fn check_audit(&self, protect: usize) -> Result<(), Error> {
        self.question.validate(self.election)?;
        self.chance_or(ATTACK_CHANCE)?;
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
}
