//! Holding the vote at the equilibrium: at a horizon where every opinion is provably near its limit.
//!
//! A seed slowly converts a closed group that it is in, so the horizon depends on the seeds. Every figure in an answer
//! is about some seed sets: a proof about all that are allowed. The horizon must serve those, or the figure is withheld.

use std::time::Instant;

use fjvote_dynamics::{
    Error as Dynamics, MAX_HORIZON, Persuasion, settling_for_any, settling_for_prefixes, settling_for_set,
};
use fjvote_graph::Campaign;
use fjvote_select::{Budget, Lever, Network, best_at_equilibrium};
use fjvote_voting::outscores;

use crate::{Analysis, Answer, Error, Method, Request};

/// How far an opinion may be from its limit, unless the caller says. It is a tenth of the default tie tolerance.
pub const DEFAULT_EQUILIBRIUM_ERROR: f64 = 1e-10;

/// A smaller error is lost in the rounding of a sweep.
pub(crate) const LEAST_ERROR: f64 = 1e-14;

/// The target's seed sets that a horizon is to serve. Those that name seeds have the kept ones too.
#[derive(Clone, Copy)]
pub(crate) enum Served<'a> {
    /// Just this one.
    Exactly(&'a [u32]),
    /// Itself and the empty set, and where seeds are pinned, the prefixes between.
    PrefixesOf(&'a [u32]),
    /// Any subset of this one.
    SubsetsOf(&'a [u32]),
    /// Any set of the kept and the eligible users.
    Allowed,
}

fn check_error(error: f64) -> Result<(), Error> {
    let is_valid = (LEAST_ERROR..1.0).contains(&error);
    if is_valid { Ok(()) } else { Err(Error::Setting("`converge_error` must be from 1e-14 to below 1")) }
}

impl Analysis<'_> {
    /// The same analysis at a fixed horizon that serves these sets. Only `SubsetsOf` and `Allowed` can give None, where
    /// that horizon is too long or takes too long to find.
    pub(crate) fn settled(&self, served: Served) -> Result<Option<Self>, Error> {
        let Some(error) = self.equilibrium_error else { return Ok(Some(self.clone())) };
        check_error(error)?;
        let named = match served {
            Served::Exactly(seeds) | Served::PrefixesOf(seeds) | Served::SubsetsOf(seeds) => self.with_kept(seeds),
            Served::Allowed => self.with_kept(&[]),
        };
        // Opinions do not depend on the score, so a lone candidate must not be refused for it.
        let about_opinions = self.question.clone().with_score(fjvote_voting::Score::Cumulative).with_horizon(0);
        about_opinions.with_kept(named.clone()).validate(self.election)?;
        let mut horizon = 0;
        for (candidate, campaign) in self.election.campaigns().iter().enumerate() {
            let steps = if candidate == self.question.target() {
                self.steps(campaign, self.question.persuasion(), served, &named, error)
            } else {
                let seeds = self.question.rival_seeds(candidate);
                self.steps(campaign, &Persuasion::default(), Served::Exactly(&seeds), &seeds, error)
            };
            let Some(steps) = steps.map_err(|cause| self.with_names(cause, campaign))? else { return Ok(None) };
            horizon = horizon.max(steps);
        }
        Ok(Some(self.at_step(horizon)))
    }

    /// The same for sets that are always within reach, unless there is no equilibrium.
    pub(crate) fn surely_settled(&self, served: Served) -> Result<Self, Error> {
        self.settled(served)?.ok_or(Dynamics::SlowEquilibrium.into())
    }

    /// The same analysis at a fixed horizon that serves any seeds of any candidate, as a reply needs.
    pub(crate) fn settled_for_all_sides(&self) -> Result<Self, Error> {
        let Some(error) = self.equilibrium_error else { return Ok(self.clone()) };
        let mut horizon = self.surely_settled(Served::Exactly(&[]))?.question.horizon();
        for campaign in self.election.campaigns() {
            let steps = settling_for_any(campaign, self.question.persuasion(), &|_| true, error, self.monitor);
            let message =
                "seeds among users without stubbornness take too long to settle; ask for a `reply` at a fixed horizon";
            let steps = steps.map_err(|cause| self.with_names(cause.into(), campaign))?;
            horizon = horizon.max(steps.ok_or(Error::Setting(message))?);
        }
        Ok(self.at_step(horizon))
    }

    pub(crate) fn at_step(&self, horizon: usize) -> Self {
        Self { question: self.question.clone().with_horizon(horizon), equilibrium_error: None, ..self.clone() }
    }

    /// `named` are the seeds of `served`, with the kept ones.
    fn steps(
        &self,
        campaign: &Campaign,
        persuasion: &Persuasion,
        served: Served,
        named: &[u32],
        error: f64,
    ) -> Result<Option<usize>, Error> {
        let users = self.election.users().len();
        let mut may_be_seed = match served {
            Served::Exactly(_) => return Ok(Some(settling_for_set(campaign, persuasion, named, error, self.monitor)?)),
            Served::PrefixesOf(_) => {
                return Ok(Some(settling_for_prefixes(campaign, persuasion, named, error, self.monitor)?));
            }
            Served::SubsetsOf(_) => vec![false; users],
            Served::Allowed => self.question.eligible(users).unwrap_or_else(|| vec![true; users]),
        };
        for &seed in named {
            may_be_seed[seed as usize] = true;
        }
        Ok(settling_for_any(campaign, persuasion, &|user| may_be_seed[user as usize], error, self.monitor)?)
    }

    fn with_names(&self, error: Error, campaign: &Campaign) -> Error {
        let Error::Dynamics(Dynamics::Periodic { user, users, period }) = error else { return error };
        Error::NoEquilibrium {
            candidate: campaign.name().into(),
            id: self.election.users().id(user).into(),
            users,
            period,
        }
    }

    /// Whether it is about a sum of opinions at the equilibrium. A sum has no tie tolerance, so what is left to settle can
    /// pass for a lead.
    pub(crate) fn may_mistake_a_lead(&self) -> bool {
        let form = self.question.rule().score().form(self.election.campaigns().len());
        self.equilibrium_error.is_some() && form == fjvote_voting::Form::Sum
    }

    /// What `ask` gives at the least error. None if the error is no larger than that, or opinions settle too slowly.
    pub(crate) fn at_least_error<T>(&self, ask: impl FnOnce(&Self) -> Result<T, Error>) -> Result<Option<T>, Error> {
        if !self.equilibrium_error.is_some_and(|error| LEAST_ERROR < error && error < 1.0) {
            return Ok(None);
        }
        match ask(&Self { equilibrium_error: Some(LEAST_ERROR), ..self.clone() }) {
            Err(Error::Dynamics(Dynamics::SlowEquilibrium)) => Ok(None),
            finer => finer.map(Some),
        }
    }

    /// Where the seeds' gains add up, `auto` chooses them in the limit, and a horizon is needed only to score them.
    pub(crate) fn select_at_equilibrium(&self, budget: Budget, error: f64) -> Result<Answer, Error> {
        let start = Instant::now();
        self.check_method(self.method)?;
        check_error(error)?;
        let chosen = match self.method {
            Method::Auto => best_at_equilibrium(self.election, &self.question, budget, error, self.monitor)?,
            _ => None,
        };
        let Some(seeds) = chosen else { return self.at_horizon(Served::Allowed, |fixed| fixed.select_now(budget)) };
        let choosing = start.elapsed().as_secs_f64();
        let mut answer = self.at_horizon(Served::SubsetsOf(&seeds), |fixed| {
            let scored = fixed.score_now(&seeds)?;
            Ok(Answer { gain_ceiling: Some(scored.gain), optimal: true, ..scored })
        })?;
        (answer.request, answer.method) = (Request::Select, self.method.to_string());
        answer.budget = Some(budget.amount());
        (answer.seconds.select, answer.seconds.evaluate) = (choosing, start.elapsed().as_secs_f64() - choosing);
        Ok(answer)
    }

    /// The answer at the question's horizon, or at the equilibrium for the sets that it is about.
    pub(crate) fn at_horizon(
        &self,
        served: Served,
        ask: impl Fn(&Self) -> Result<Answer, Error>,
    ) -> Result<Answer, Error> {
        let Some(error) = self.equilibrium_error else { return ask(self) };
        let mut answer = self.at_equilibrium(served, &ask)?;
        if !self.may_mistake_a_lead() {
            if 2.0 * error > answer.tie_tolerance {
                let note = "the tie tolerance is less than twice the error of the equilibrium, so opinions that are equal \
                            in the limit may not count as tied";
                answer.notes.push(note.into());
            }
            return Ok(answer);
        }
        if self.has_doubtful_lead(&answer)
            && let Some(finer) = self.at_least_error(|finer| finer.at_equilibrium(served, &ask))?
        {
            answer = finer;
        }
        if self.has_doubtful_lead(&answer) {
            answer.optimal = false;
            answer
                .notes
                .push("the lead is within the error of the equilibrium, so it may be a tie in the limit".into());
        }
        Ok(answer)
    }

    fn at_equilibrium(&self, served: Served, ask: &impl Fn(&Self) -> Result<Answer, Error>) -> Result<Answer, Error> {
        let start = Instant::now();
        let mut answer = match self.settled(served)? {
            Some(fixed) => ask(&fixed)?,
            None => self.for_own_seeds(ask)?,
        };
        answer.equilibrium_error = self.equilibrium_error;
        // Finding the horizon counts as part of the selection.
        answer.seconds.select = start.elapsed().as_secs_f64() - answer.seconds.evaluate;
        Ok(answer)
    }

    /// Whether a lead, before or after, is so small that the error of every voter's opinion of both candidates could
    /// account for it. The lead is between the target and its best rival, or the first two in a district.
    fn has_doubtful_lead(&self, answer: &Answer) -> bool {
        let voters = self.question.voter_weights().map_or(answer.users as f64, |weights| weights.iter().sum());
        let doubt = 2.0 * voters * answer.equilibrium_error.unwrap_or(0.0);
        if self.question.districts().is_some() {
            let mut margins =
                answer.districts.iter().flat_map(|district| [district.margin_before, district.margin_after]);
            return margins.any(|margin| margin > 0.0 && margin <= doubt);
        }
        [&answer.before, &answer.after].into_iter().any(|standings| {
            let (Some(ours), Some((_, theirs))) = (standings.get(&answer.target), standings.best_rival(&answer.target))
            else {
                return false;
            };
            (outscores(ours, theirs) || outscores(theirs, ours)) && (ours - theirs).abs() <= doubt
        })
    }

    /// Where no horizon serves every set, it grows until it serves the answer's own seeds.
    fn for_own_seeds(&self, ask: impl Fn(&Self) -> Result<Answer, Error>) -> Result<Answer, Error> {
        let mut fixed = self.surely_settled(Served::PrefixesOf(&[]))?;
        fixed.network = Some(Network::new(self.election.campaigns()[self.question.target()].influence(), self.monitor));
        let users = self.election.users().len();
        let everybody = self.question.fill(Vec::new(), 0..users as u32, users, users);
        let mut answer = loop {
            let answer = ask(&fixed)?;
            // "Cannot win" is about seeding everybody who is eligible.
            let about = if answer.can_win == Some(false) {
                Served::Exactly(&everybody)
            } else {
                Served::PrefixesOf(&answer.seed_users)
            };
            let needed = self.surely_settled(about)?.question.horizon();
            if needed <= fixed.question.horizon() {
                break answer;
            }
            fixed = fixed.at_step((2 * needed).min(MAX_HORIZON));
        };
        // Figures about other subsets of the seeds are withheld unless the horizon serves those too. Pinned seeds keep
        // the figures of their prefixes, which it does serve.
        let for_subsets = self.settled(Served::SubsetsOf(&answer.seed_users))?;
        if for_subsets.is_none_or(|needed| needed.question.horizon() > answer.horizon) {
            answer.lost_without = None;
            if self.question.persuasion().lever() != Lever::Pin && answer.seeds.len() > 1 {
                answer.added.fill(None);
                answer.curve.drain(1..answer.curve.len() - 1);
            }
        }
        // Ceilings and floors are about every allowed set, so they are withheld too.
        let needed_no_search =
            answer.request == Request::Win && answer.seeds.len() == answer.kept && answer.can_win.is_some();
        if answer.request != Request::Score && !needed_no_search {
            answer.gain_ceiling = None;
            answer.win_floor = None;
            answer.optimal = false;
            let note = "nothing is proven of other seeds, since some in a group without stubbornness could take longer to settle";
            answer.notes.push(note.into());
        }
        Ok(answer)
    }
}
