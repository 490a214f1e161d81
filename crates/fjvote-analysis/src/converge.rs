//! Holding the vote at the equilibrium: at a horizon where every opinion is provably near its limit.

use fjvote_dynamics::{Error as Dynamics, settling};
use fjvote_select::Network;

use crate::{Analysis, Answer, Error};

/// How far an opinion may be from its limit, unless the caller says. It is a tenth of the default tie tolerance.
pub const DEFAULT_EQUILIBRIUM_ERROR: f64 = 1e-10;

impl Analysis<'_> {
    /// The same analysis at a fixed horizon that serves for these seeds, and whether it serves for any others.
    pub(crate) fn settled(&self, seeds: &[u32]) -> Result<(Self, bool), Error> {
        let Some(error) = self.equilibrium_error else { return Ok((self.clone(), true)) };
        if !(1e-14..1.0).contains(&error) {
            return Err(Error::Setting("`converge_error` must be from 1e-14 to below 1"));
        }
        let (mut steps, mut for_any_seeds) = (0, true);
        for (candidate, (campaign, seeds)) in self.election.campaigns().iter().zip(self.all_seeds(seeds)).enumerate() {
            let settled = settling(campaign, &seeds, error, self.monitor).map_err(|cause| match cause {
                Dynamics::Periodic { user, users, period } => Error::NoEquilibrium {
                    candidate: campaign.name().into(),
                    id: self.election.users().id(user).into(),
                    users,
                    period,
                },
                other => other.into(),
            })?;
            steps = steps.max(settled.steps);
            for_any_seeds &= settled.for_any_seeds || candidate != self.question.target();
        }
        Ok((
            Self { question: self.question.clone().with_horizon(steps), equilibrium_error: None, ..self.clone() },
            for_any_seeds,
        ))
    }

    /// The answer at the question's horizon, or else at one that its own seeds have settled by.
    pub(crate) fn at_horizon(&self, ask: impl Fn(&Self) -> Result<Answer, Error>) -> Result<Answer, Error> {
        if self.equilibrium_error.is_none() {
            return ask(self);
        }
        let (mut fixed, for_any_seeds) = self.settled(&[])?;
        if !for_any_seeds {
            self.question.validate(self.election)?;
            let influence = self.election.campaigns()[self.question.target()].influence();
            fixed.network = Some(Network::new(influence, self.monitor));
        }
        let mut answer = ask(&fixed)?;
        if !for_any_seeds {
            // Seeds in a closed group take their own time, so the horizon grows until it holds them.
            loop {
                let needed = self.settled(&answer.seed_users)?.0.question.horizon();
                if needed <= fixed.question.horizon() {
                    break;
                }
                fixed.question = fixed.question.with_horizon((2 * needed).min(fjvote_dynamics::MAX_HORIZON));
                answer = ask(&fixed)?;
            }
            if answer.gain_ceiling.take().is_some() {
                answer.notes.push("there is no ceiling, since other seeds in a group without stubbornness could take longer to settle".into());
            }
        }
        Ok(Answer { equilibrium_error: self.equilibrium_error, ..answer })
    }
}
