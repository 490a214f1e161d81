//! What each method does. A new method is an arm here and an entry in [`Method`].

use fjvote_baselines::{Cascade, Model};
use fjvote_graph::Monitor;
use fjvote_select::{Budget, Contest, Optimizer, Selection, Walks};
use fjvote_walks::sizes;
use rayon::prelude::*;

use crate::{Analysis, Error, Method};

/// A method made ready for one question.
pub(crate) enum Chooser<'a> {
    Optimizer(Optimizer),
    /// Every user, best first.
    Ranking(Vec<u32>),
    Imm(Cascade<'a>),
}

/// What came of a search for the fewest seeds that succeed.
pub(crate) struct Fewest {
    /// It has no seeds unless some were found.
    pub selection: Selection,
    /// None if none were found, and it is not proven that there are none.
    pub is_possible: Option<bool>,
}

impl Fewest {
    pub fn new(found: Result<Option<Selection>, Error>) -> Result<Self, Error> {
        match found {
            Ok(found) => Ok(Self { is_possible: Some(found.is_some()), selection: found.unwrap_or_default() }),
            Err(Error::Select(fjvote_select::Error::Undecided { floor })) => {
                let mut selection = Selection::default();
                selection.win_floor = floor;
                Ok(Self { selection, is_possible: None })
            }
            Err(error) => Err(error),
        }
    }
}

/// Every user, by falling figure.
pub(crate) fn ranked(figures: &[f64]) -> Vec<u32> {
    let mut users: Vec<u32> = (0..figures.len() as u32).collect();
    users.par_sort_by(|&a, &b| figures[b as usize].total_cmp(&figures[a as usize]));
    users
}

impl<'a> Analysis<'a> {
    /// Refuses the settings that a method cannot honour.
    pub(crate) fn check_method(&self, method: Method) -> Result<(), Error> {
        self.question.validate(self.election)?;
        self.sampling.validate()?;
        if self.store.is_some() && !matches!(method, Method::Rw | Method::Rs) {
            return Err(
                fjvote_select::Error::Unsupported { method: method.name(), option: "saved walks (`walks`)" }.into()
            );
        }
        if !matches!(method, Method::Auto | Method::Dm | Method::GedT) {
            self.question.refuse_costs_and_weights(method.name())?;
        }
        Ok(())
    }

    pub(crate) fn chooser(&self, method: Method, monitor: &dyn Monitor) -> Result<Chooser<'a>, Error> {
        self.check_method(method)?;
        let is_optimizer = matches!(method, Method::Auto | Method::Dm | Method::GedT | Method::Rw | Method::Rs);
        let _stage = (!is_optimizer).then(|| tracing::info_span!("preparing a baseline", %method).entered());
        let campaign = &self.election.campaigns()[self.question.target()];
        let influence = campaign.influence();
        let mut walks = Walks::from(self.sampling.clone());
        walks.store.clone_from(&self.store);
        let ranking = |figures: Vec<f64>| Chooser::Ranking(ranked(&figures));
        let deficits =
            || campaign.opinions().iter().map(|&opinion| self.question.side().deficit(opinion)).collect::<Vec<f64>>();
        Ok(match method {
            Method::Auto => Chooser::Optimizer(Optimizer::Auto),
            Method::Dm => Chooser::Optimizer(Optimizer::Exact),
            Method::Rw => Chooser::Optimizer(Optimizer::RandomWalks(walks)),
            Method::Rs => Chooser::Optimizer(Optimizer::Sketches(walks)),
            Method::GedT => Chooser::Optimizer(Optimizer::ExactCumulative),
            Method::ImmIc => Chooser::Imm(Cascade::new(influence, Model::IndependentCascade)),
            Method::ImmLt => Chooser::Imm(Cascade::new(influence, Model::LinearThreshold)),
            Method::PageRank => ranking(fjvote_baselines::pagerank(influence, None, monitor)?),
            Method::Rwr => ranking(fjvote_baselines::pagerank(influence, Some(&deficits()), monitor)?),
            Method::Degree => ranking(fjvote_baselines::degree(influence)),
            Method::Random => ranking(fjvote_baselines::random(influence.users(), self.sampling.rng_seed)),
        })
    }

    /// A note, if a baseline's seeds are scored under an option that would change whom it is best to choose.
    pub(crate) fn unheeded(&self, method: Method) -> Option<String> {
        let heeds_everything = matches!(method, Method::Auto | Method::Dm);
        // `ged-t` sweeps with each user's persuasion, but chooses on the cumulative score.
        let by_user = self.question.persuasion().uniform_strength().is_none() && method != Method::GedT;
        let what = match (by_user, self.question.districts().is_some()) {
            (true, true) => "each user's persuasion or to districts",
            (true, false) => "each user's persuasion",
            (false, true) => "districts",
            (false, false) => return None,
        };
        (!heeds_everything).then(|| format!("{method} chooses without regard to {what}, though the score counts that"))
    }

    /// The selection of a method that needs no [`Contest`] for it.
    pub(crate) fn choose_alone(
        &self,
        chooser: &Chooser,
        budget: Budget,
        monitor: &dyn Monitor,
    ) -> Result<Option<Selection>, Error> {
        let question = &self.question;
        let users = self.election.users().len();
        let count = budget.amount() as usize;
        let mut selection = Selection::default();
        selection.seeds = match chooser {
            Chooser::Optimizer(optimizer) => {
                return Ok(optimizer.select_alone(self.election, question, budget, monitor)?);
            }
            Chooser::Ranking(ranking) => question.fill(question.kept().to_vec(), ranking.iter().copied(), count, users),
            Chooser::Imm(cascade) => {
                let _stage = tracing::info_span!("drawing reverse reachable sets").entered();
                let sampling = &self.sampling;
                let eligible = question.eligible(users);
                let is_eligible = |user: u32| eligible.as_ref().is_none_or(|eligible| eligible[user as usize]);
                let mut tested = cascade.sets_for_a_test(sampling.rng_seed);
                let theta = sizes::theta_by_test(users, count, sampling.epsilon, sampling.ell, |theta| {
                    cascade.draw_more(&mut tested, theta, sampling.max_memory, monitor)?;
                    let (_, spread) = tested.greedy(count, question.kept(), is_eligible);
                    Ok::<_, Error>(spread)
                })?;
                drop(tested);
                let sets = cascade.reverse_sets(theta, sampling.max_memory, sampling.rng_seed, monitor)?;
                let (seeds, _) = sets.greedy(count, question.kept(), is_eligible);
                seeds
            }
        };
        Ok(Some(selection))
    }

    pub(crate) fn choose(
        &self,
        chooser: &Chooser,
        contest: &Contest,
        budget: Budget,
        monitor: &dyn Monitor,
    ) -> Result<Selection, Error> {
        match chooser {
            Chooser::Optimizer(optimizer) => Ok(contest.select(optimizer, budget)?),
            _ => Ok(self.choose_alone(chooser, budget, monitor)?.unwrap_or_default()),
        }
    }

    pub(crate) fn choose_to_win(&self, chooser: &Chooser, contest: &Contest) -> Result<Option<Selection>, Error> {
        match chooser {
            Chooser::Optimizer(optimizer) => Ok(contest.win(optimizer)?),
            _ => contest.win_by(|count| Ok(self.choose(chooser, contest, Budget::Seeds(count), self.monitor)?.seeds)),
        }
    }
}
