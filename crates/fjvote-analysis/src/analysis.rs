use std::sync::Arc;
use std::time::Instant;

use fjvote_graph::{Election, Monitor, Silent};
use fjvote_scenarios::Noise;
use fjvote_select::{Budget, Contest, Effort, Network, Question, Scorer};
use fjvote_voting::{outscores, winner};
use fjvote_walks::{Sampling, WalkStore};

use crate::chance::{WIN_CHANCE, check_chance};
use crate::choose::Fewest;
use crate::converge::Served;
use crate::draws::Counts;
use crate::evaluate::Explanations;
use crate::guarantee::Chosen;
use crate::{Answer, Error, Method, Request};

/// A question about an election, and how to go about it.
#[derive(Clone)]
pub struct Analysis<'a> {
    pub(crate) election: &'a Election,
    pub(crate) question: Question,
    pub(crate) monitor: &'a dyn Monitor,
    pub(crate) method: Method,
    pub(crate) effort: Effort,
    pub(crate) sampling: Sampling,
    pub(crate) store: Option<Arc<WalkStore>>,
    pub(crate) return_walks: bool,
    pub(crate) explain: bool,
    pub(crate) curve: bool,
    pub(crate) group_by: Option<String>,
    pub(crate) equilibrium_error: Option<f64>,
    /// The layout to share, where the question is asked more than once.
    pub(crate) network: Option<Network>,
    pub(crate) noise: Noise,
    pub(crate) counts: Counts,
    pub(crate) chance: Option<f64>,
    /// The seeds with which a rival replies.
    pub(crate) reply: Option<usize>,
    /// What to measure, where every scenario must measure the same.
    pub(crate) explanations: Option<Explanations>,
}

impl<'a> Analysis<'a> {
    /// With the default method, and silent.
    pub fn new(election: &'a Election, question: Question) -> Self {
        Self {
            election,
            question: question.about(election),
            monitor: &Silent,
            method: Method::default(),
            effort: Effort::default(),
            sampling: Sampling::default(),
            store: None,
            return_walks: false,
            explain: false,
            curve: false,
            group_by: None,
            equilibrium_error: None,
            network: None,
            noise: Noise::NONE,
            counts: Counts::default(),
            chance: None,
            reply: None,
            explanations: None,
        }
    }

    /// Sets the method.
    #[must_use]
    pub fn with_method(mut self, method: Method) -> Self {
        self.method = method;
        self
    }

    /// Sets how much `auto` spends on its search and its proof. The other methods have no use for it.
    #[must_use]
    pub fn with_effort(mut self, effort: Effort) -> Self {
        self.effort = effort;
        self
    }

    /// Sets the seed of everything random. The same one gives the same answer on any number of threads.
    #[must_use]
    pub fn with_rng_seed(mut self, rng_seed: u64) -> Self {
        self.sampling.rng_seed = rng_seed;
        self
    }

    /// Sets how much `rw`, `rs` and IMM sample, and the seed of everything random.
    #[must_use]
    pub fn with_sampling(mut self, sampling: Sampling) -> Self {
        self.sampling = sampling;
        self
    }

    /// Lets `rw` or `rs` use walks drawn earlier for the same election, target and horizon.
    #[must_use]
    pub fn with_walks(mut self, store: Arc<WalkStore>) -> Self {
        self.store = Some(store);
        self
    }

    /// Keeps the walks of `rw` or `rs` in the answer, so that they can be saved. Otherwise they are freed before the scoring.
    #[must_use]
    pub fn with_walks_returned(mut self, wanted: bool) -> Self {
        self.return_walks = wanted;
        self
    }

    /// Measures what every seed adds and what the result loses without it, however large the network.
    #[must_use]
    pub fn with_explanation(mut self, explain: bool) -> Self {
        self.explain = explain;
        self
    }

    /// Measures the gain at a few counts of seeds at least, however large the network. A report draws them.
    #[doc(hidden)]
    #[must_use]
    pub fn with_curve(mut self, wanted: bool) -> Self {
        self.curve = wanted;
        self
    }

    /// Also gives the standings within each value of this attribute of the users.
    #[must_use]
    pub fn with_group_by(mut self, attribute: impl Into<String>) -> Self {
        self.group_by = Some(attribute.into());
        self
    }

    /// Holds the vote at the equilibrium in place of the question's horizon: at a step where every opinion is
    /// provably within `error` of its limit. See [`DEFAULT_EQUILIBRIUM_ERROR`](crate::DEFAULT_EQUILIBRIUM_ERROR).
    ///
    /// Whatever needs that step fails with [`Error::Setting`] unless `error` is from 10⁻¹⁴ to below 1.
    #[must_use]
    pub fn with_equilibrium(mut self, error: f64) -> Self {
        self.equilibrium_error = Some(error);
        self
    }

    /// Takes the known values for estimates that may be off by this much, and lets seeds refuse.
    #[must_use]
    pub fn with_noise(mut self, noise: Noise) -> Self {
        self.noise = noise;
        self
    }

    /// Sets how many scenarios `auto` plans on, where there is noise or some values are not known. The default goes by the
    /// network's size and the effort.
    #[must_use]
    pub fn with_scenarios(mut self, count: usize) -> Self {
        self.counts.planned = Some(count);
        self
    }

    /// Sets how many fresh scenarios the seeds are tested on. The default goes by the same.
    #[must_use]
    pub fn with_draws(mut self, count: usize) -> Self {
        self.counts.tested = Some(count);
        self
    }

    /// Sets the share of those in which a win must hold, which is 0.9 by default, or an audit's attack succeed, which is 0.5.
    #[must_use]
    pub fn with_chance(mut self, chance: f64) -> Self {
        self.chance = Some(chance);
        self
    }

    /// Lets one rival see the seeds, and then recruit so many of its own. It holds for [`Analysis::select`],
    /// [`Analysis::win`] and [`Analysis::score`], whose answers then have a [`Reply`](crate::Reply).
    #[must_use]
    pub fn with_reply(mut self, seeds: usize) -> Self {
        self.reply = Some(seeds);
        self
    }

    /// Sets who hears of progress and may cancel.
    #[must_use]
    pub fn with_monitor(mut self, monitor: &'a dyn Monitor) -> Self {
        self.monitor = monitor;
        self
    }

    /// The election.
    pub fn election(&self) -> &'a Election {
        self.election
    }

    /// The question.
    pub fn question(&self) -> &Question {
        &self.question
    }

    /// The seeds that raise the target's score most, or if they are against it lower it most, within the budget.
    ///
    /// # Errors
    /// If the question does not fit the election, no seed set fits the budget, a sampling setting is out of range, the
    /// method cannot honour an option or needs more than its memory limit, saved walks were drawn for another question,
    /// the attribute to group by is missing, an equilibrium is asked for and none is reached, no scenario can be drawn,
    /// or the monitor cancels the work.
    pub fn select(&self, budget: Budget) -> Result<Answer, Error> {
        // A missing attribute is refused before the long work.
        self.grouping()?;
        if let Some(size) = self.reply {
            return self.facing_reply(size, |facing| facing.select(budget));
        }
        let start = Instant::now();
        match self.draws()? {
            Some(draws) => self.select_on(&draws, budget, start),
            None if let Some(error) = self.equilibrium_error => self.select_at_equilibrium(budget, error),
            None => self.select_now(budget),
        }
    }

    pub(crate) fn select_now(&self, budget: Budget) -> Result<Answer, Error> {
        let start = Instant::now();
        self.question.validate(self.election)?;
        self.question.validate_budget(budget, self.election.users().len())?;
        let chooser = self.chooser(self.method, self.monitor)?;
        let alone = self.choose_alone(&chooser, budget, self.monitor)?;
        let was_sampled = alone.as_ref().is_some_and(|selection| selection.sample.is_some());
        let (selection, contest) = match alone {
            Some(selection) => (selection, None),
            None => {
                let contest = self.contest_for(&[self.method], self.monitor)?;
                (self.choose(&chooser, &contest, budget, self.monitor)?, Some(contest))
            }
        };
        drop(chooser);
        let mut chosen = Chosen::new(selection, self.return_walks);
        let choosing = start..Instant::now();
        let seeds = std::mem::take(&mut chosen.seeds);
        let evaluate = |scorer: &Scorer| self.evaluate(scorer, Request::Select, seeds, choosing);
        let mut answer = match contest {
            Some(contest) => evaluate(contest.scorer())?,
            // Sampling is chosen to save memory, so scoring its seeds should not spend it again.
            None if was_sampled => evaluate(&Scorer::new(self.election, &self.question, self.monitor)?)?,
            None => evaluate(self.contest()?.scorer())?,
        };
        answer.budget = Some(budget.amount());
        answer.notes.extend(self.unheeded(self.method));
        chosen.describe(&mut answer, &self.sampling);
        answer.notes.extend(self.unspent(budget, answer.seeds.len()));
        Ok(answer)
    }

    /// The fewest seeds, or with costs the cheapest, that the method finds for the target to win, or if they are
    /// against it, not to. If none are found, the answer has just the kept seeds, and `can_win` is false where that is
    /// proven. With scenarios, the seeds must succeed with [some chance](Analysis::with_chance).
    ///
    /// # Errors
    /// As [`Analysis::select`], but for the budget. That no seeds win is an answer, and no error.
    pub fn win(&self) -> Result<Answer, Error> {
        self.grouping()?;
        let (start, chance) = (Instant::now(), self.chance_or(WIN_CHANCE)?);
        if let Some(size) = self.reply {
            return self.facing_reply(size, |facing| facing.win(chance));
        }
        match self.draws()? {
            Some(draws) => self.win_on(&draws, chance, start),
            None => self.at_horizon(Served::Allowed, Self::win_now),
        }
    }

    fn win_now(&self) -> Result<Answer, Error> {
        let start = Instant::now();
        let chooser = self.chooser(self.method, self.monitor)?;
        let contest = self.contest()?;
        let Fewest { selection, is_possible } = Fewest::new(self.choose_to_win(&chooser, &contest))?;
        let seeds = self.with_kept(&selection.seeds);
        let mut answer = self.evaluate(contest.scorer(), Request::Win, seeds, start..Instant::now())?;
        answer.can_win = is_possible;
        answer.notes.extend(self.unheeded(self.method));
        Chosen::new(selection, self.return_walks).describe(&mut answer, &self.sampling);
        Ok(answer)
    }

    /// The outcome of the kept seeds and these.
    ///
    /// # Errors
    /// If the question does not fit the election, a seed is not a user or is a rival's, the attribute to group by is missing, an
    /// equilibrium is asked for and none is reached, or the monitor cancels the work.
    pub fn score(&self, seeds: &[u32]) -> Result<Answer, Error> {
        self.grouping()?;
        self.question.validate(self.election)?;
        self.question.check_sides(seeds, self.election)?;
        if let Some(size) = self.reply {
            return self.facing_reply(size, |facing| facing.score(seeds));
        }
        match self.draws()? {
            Some(draws) => self.expected(&draws, seeds),
            None => self.at_horizon(Served::SubsetsOf(seeds), |fixed| fixed.score_now(seeds)),
        }
    }

    /// Their outcome under this noise, in so many scenarios.
    ///
    /// # Errors
    /// As [`Analysis::score`] and [`Noise::validate`], and if `draws` is not from 1 to a million.
    pub fn stress(&self, seeds: &[u32], noise: Noise, draws: usize) -> Result<Answer, Error> {
        self.clone().with_noise(noise).with_draws(draws).score(seeds)
    }

    pub(crate) fn score_now(&self, seeds: &[u32]) -> Result<Answer, Error> {
        let start = Instant::now();
        let seeds = self.with_kept(seeds);
        let scorer = Scorer::for_sets(&self.network(), self.election, &self.question, &[&[], &seeds], self.monitor)?;
        self.score_by(&scorer, seeds, start)
    }

    /// The outcome of just these seeds, by a scorer that was begun at `start`.
    pub(crate) fn score_by(&self, scorer: &Scorer, seeds: Vec<u32>, start: Instant) -> Result<Answer, Error> {
        let answer = self.evaluate(scorer, Request::Score, seeds, start..Instant::now())?;
        Ok(Answer { method: "given".into(), ..answer })
    }

    pub(crate) fn chance_or(&self, default: f64) -> Result<f64, Error> {
        let chance = self.chance.unwrap_or(default);
        check_chance(chance).map(|()| chance)
    }

    pub(crate) fn contest(&self) -> Result<Contest<'a>, Error> {
        let contest = match &self.network {
            Some(network) => Contest::on(network, self.election, &self.question, self.monitor)?,
            None => Contest::new(self.election, &self.question, self.monitor)?,
        };
        Ok(contest.with_effort(self.effort))
    }

    /// The same, in less memory where the effort and these methods allow. The question must be valid.
    pub(crate) fn contest_for<'b>(&self, methods: &[Method], monitor: &'b dyn Monitor) -> Result<Contest<'b>, Error>
    where
        'a: 'b,
    {
        let is_exact = |method: &Method| matches!(method, Method::Dm | Method::GedT);
        let is_lean = self.effort == Effort::Fast && methods.contains(&Method::Auto) && !methods.iter().any(is_exact);
        if self.network.is_none() && !is_lean {
            return Ok(Contest::new(self.election, &self.question, monitor)?.with_effort(self.effort));
        }
        let network = if is_lean { self.network().for_fast_effort() } else { self.network() };
        Ok(Contest::on(&network, self.election, &self.question, monitor)?.with_effort(self.effort))
    }

    /// The kept seeds and then these, each once.
    pub(crate) fn with_kept(&self, seeds: &[u32]) -> Vec<u32> {
        let mut seen = std::collections::HashSet::new();
        self.question.kept().iter().chain(seeds).copied().filter(|&seed| seen.insert(seed)).collect()
    }

    /// A note, if fewer seeds were chosen than were asked for.
    pub(crate) fn unspent(&self, budget: Budget, seeds: usize) -> Option<String> {
        let Budget::Seeds(k) = budget else { return None };
        let users = self.election.users().len();
        let allowed = || self.question.fill(self.with_kept(&[]), 0..users as u32, k, users).len();
        (seeds < k).then(|| match allowed() > seeds {
            true => {
                format!("the plan stops at {seeds} of the {k} seeds, since the further ones that were tried do harm")
            }
            false => format!("only {seeds} users may be seeds, and all were taken"),
        })
    }

    /// The candidate whose score is strictly the highest, and above any quota.
    pub(crate) fn winner(&self, scores: &[f64]) -> Option<usize> {
        let quota = self.question.quota(self.election);
        winner(scores).filter(|&best| quota.is_none_or(|quota| outscores(scores[best], quota)))
    }
}
