//! The public face of a prepared question. Its methods take and return users; behind it everything is by place.

use std::cmp::Ordering;
use std::sync::Arc;

use fjvote_dynamics::Side;
use fjvote_graph::{Election, Monitor};

use crate::effort::Effort;
use crate::error::Error;
use crate::objective::criterion::Criterion;
use crate::objective::forms;
use crate::objective::goal::Goal;
use crate::objective::standing::Candidate;
use crate::optimizer::{Optimizer, Selection};
use crate::problem::constraints::Constraints;
use crate::problem::model::Source;
use crate::problem::network::Network;
use crate::problem::prepared::Problem;
use crate::problem::target::State;
use crate::question::{Budget, Question};
use crate::scorer::Scorer;
use crate::search::win;

/// A question made ready: the target's graph laid out, and the rivals swept to the horizon.
pub struct Contest<'a> {
    scorer: Scorer<'a>,
    constraints: Constraints,
    baseline: Arc<State>,
    pub(crate) effort: Effort,
}

impl<'a> Contest<'a> {
    /// Checks the question and sweeps the rivals.
    ///
    /// # Errors
    /// As [`Question::validate`], or if a value is not known or the monitor cancels the work.
    pub fn new(election: &'a Election, question: &Question, monitor: &'a dyn Monitor) -> Result<Self, Error> {
        question.validate(election)?;
        let network = Network::new(election.campaigns()[question.target()].influence(), monitor);
        Self::prepare(&network, election, question, monitor)
    }

    /// The same on a network that other questions share. If it is not the target's, that is laid out anew.
    ///
    /// # Errors
    /// As [`Contest::new`].
    #[doc(hidden)]
    pub fn on(
        network: &Network,
        election: &'a Election,
        question: &Question,
        monitor: &'a dyn Monitor,
    ) -> Result<Self, Error> {
        question.validate(election)?;
        let network = network.of(election.campaigns()[question.target()].influence(), monitor);
        Self::prepare(&network, election, question, monitor)
    }

    fn prepare(
        network: &Network,
        election: &'a Election,
        question: &Question,
        monitor: &'a dyn Monitor,
    ) -> Result<Self, Error> {
        election.check_complete()?;
        let question = &question.clone().about(election);
        let detail = forms::detail(election, question, &network.limits);
        let (model, baseline) = Source { election, question, network, detail, monitor }.with_baseline()?;
        let baseline = Arc::new(baseline);
        let scorer = Scorer::with_baseline(model, Some(baseline.clone()));
        Ok(Self { scorer, constraints: Constraints::new(network, question), baseline, effort: Effort::default() })
    }

    /// Sets how hard [`Optimizer::Auto`] tries.
    #[must_use]
    pub fn with_effort(self, effort: Effort) -> Self {
        Self { effort, ..self }
    }

    pub(crate) fn problem(&self) -> Problem<'_> {
        Problem { model: self.scorer.model(), constraints: &self.constraints, baseline: &self.baseline }
    }

    /// The part of it that scores.
    #[doc(hidden)]
    pub fn scorer(&self) -> &Scorer<'a> {
        &self.scorer
    }

    /// The election.
    pub fn election(&self) -> &'a Election {
        self.scorer.model().election
    }

    /// The question.
    pub fn question(&self) -> &Question {
        self.scorer.question()
    }

    /// Every candidate's exact score when the target has just these seeds.
    ///
    /// # Errors
    /// If a seed is not a user, or the monitor cancels the work.
    pub fn scores(&self, seeds: &[u32]) -> Result<Vec<f64>, Error> {
        self.scorer.scores(seeds)
    }

    /// The target's exact score for each of many seed sets, several in each sweep.
    ///
    /// # Errors
    /// As [`Contest::scores`].
    pub fn target_scores(&self, sets: impl IntoIterator<Item = impl AsRef<[u32]>>) -> Result<Vec<f64>, Error> {
        self.scorer.target_scores(sets)
    }

    /// The rows and edges that one sweep reads: the unit in which work is estimated.
    pub fn sweep_work(&self) -> f64 {
        self.scorer.sweep_work()
    }

    /// How many users exact greedy has to sweep for one pick on a rank score. They are candidates for a seed, and not for
    /// election.
    pub fn swept_candidates(&self) -> usize {
        let open = self.constraints.open_places(&self.baseline.seeds, f64::INFINITY);
        open.filter(|&place| self.scorer.model().target.speaks(place)).count()
    }

    /// Whether the score is a weighted sum of opinions, on which exact greedy is lazy.
    #[doc(hidden)]
    pub fn is_linear(&self) -> bool {
        forms::is_linear(self.election(), self.question(), &self.scorer.model().limits)
    }

    /// The seeds that raise the target's score most, or on the other side lower it most, within the budget.
    ///
    /// A [`Budget::Seeds`] is filled even when the last seeds add nothing, as far as users are eligible. In a runoff
    /// it is left short where the further seeds would lower the score.
    ///
    /// # Errors
    /// As [`Question::validate_budget`], or if the optimizer cannot honour the question, its walks would pass their
    /// memory limit, or the monitor cancels the work.
    pub fn select(&self, optimizer: &Optimizer, budget: Budget) -> Result<Selection, Error> {
        self.question().validate_budget(budget, self.election().users().len())?;
        Ok(optimizer.select(&[self.problem()], &[budget.amount()], self.effort)?.remove(0))
    }

    /// The same for each of some numbers of seeds, in their order. The paper's methods serve them all with one run at the
    /// largest, whose sample the others share.
    ///
    /// # Errors
    /// As [`Contest::select`].
    #[doc(hidden)]
    pub fn select_each(&self, optimizer: &Optimizer, counts: &[usize]) -> Result<Vec<Selection>, Error> {
        for &count in counts {
            self.question().validate_budget(Budget::Seeds(count), self.election().users().len())?;
        }
        if counts.is_empty() || self.constraints.has_costs() {
            return counts.iter().map(|&count| self.select(optimizer, Budget::Seeds(count))).collect();
        }
        let mut rising: Vec<f64> = counts.iter().map(|&count| count as f64).collect();
        rising.sort_by(f64::total_cmp);
        rising.dedup();
        let selections = optimizer.select(&[self.problem()], &rising, self.effort)?;
        Ok(counts
            .iter()
            .map(|&count| selections[rising.partition_point(|&other| other < count as f64)].clone())
            .collect())
    }

    /// The fewest seeds, or with costs the cheapest, that the optimizer finds for the target to win, or on the other side
    /// for it not to.
    ///
    /// These are just the kept seeds if that is so already, and `None` if no seed set brings it about. With three
    /// candidates or more, and districts or rounds, neither may be known, which is [`Error::Undecided`].
    /// Greedy sets are nested, so one growing run takes the place of the paper's bisection, and there is no sandwich.
    ///
    /// # Errors
    /// That one, or if the optimizer cannot honour the question, its walks would pass their memory limit, or the
    /// monitor cancels the work.
    pub fn win(&self, optimizer: &Optimizer) -> Result<Option<Selection>, Error> {
        optimizer.win(self.problem(), Goal::success(self.question().side()), self.effort)
    }

    /// As [`Contest::win`], for this candidate not to win, whoever gains by it. It is the target if the seeds are against
    /// that, and otherwise a rival. Seeds for a third candidate can help it too, so this may be [`Error::Undecided`].
    ///
    /// # Errors
    /// As [`Contest::win`], and if `winner` is no candidate, or not one that this side can attack.
    #[doc(hidden)]
    pub fn unseat(&self, winner: usize, optimizer: &Optimizer) -> Result<Option<Selection>, Error> {
        optimizer.win(self.problem(), self.goal(Some(winner))?, self.effort)
    }

    /// The length of the shortest prefix of these users that is found to succeed: as in [`Contest::win`], or with a winner
    /// to `unseat` as in [`Contest::unseat`]. They must begin with the kept seeds.
    ///
    /// # Errors
    /// As [`Contest::scores`] and [`Contest::unseat`].
    #[doc(hidden)]
    pub fn shortest_success(&self, order: &[u32], unseat: Option<usize>) -> Result<Option<usize>, Error> {
        let criterion = Criterion::new(self.problem(), self.goal(unseat)?);
        Ok(win::first_success(&criterion, &self.scorer.model().places(order)?)?)
    }

    pub(crate) fn goal(&self, unseat: Option<usize>) -> Result<Goal, Error> {
        let question = self.question();
        let Some(winner) = unseat else { return Ok(Goal::success(question.side())) };
        let candidates = self.election().campaigns().len();
        let candidate = match (winner.cmp(&question.target()), question.side()) {
            _ if winner >= candidates => return Err(Error::UnknownCandidate { candidate: winner, candidates }),
            (Ordering::Equal, Side::Against) => Candidate::Target,
            (Ordering::Less, Side::For) => Candidate::Rival(winner),
            (Ordering::Greater, Side::For) => Candidate::Rival(winner - 1),
            _ => return Err(Error::NoAttack),
        };
        Ok(Goal::Unseat(candidate))
    }

    /// As [`Contest::win`] for any way of choosing: `choose(k)` gives up to k users, and the answer is the shortest
    /// prefix that wins. The kept seeds come first, whether or not `choose` gives them.
    ///
    /// # Errors
    /// If `choose` fails or gives somebody who is not a user, the search is [undecided](Error::Undecided), or the
    /// monitor cancels the work.
    pub fn win_by<E: From<Error>>(
        &self,
        mut choose: impl FnMut(usize) -> Result<Vec<u32>, E>,
    ) -> Result<Option<Selection>, E> {
        let model = self.scorer.model();
        let criterion = Criterion::new(self.problem(), Goal::success(model.side()));
        let kept = criterion.problem.kept();
        let is_kept: std::collections::HashSet<u32> = kept.iter().copied().collect();
        let places = |count| {
            let others = model.places(&choose(count)?)?.into_iter().filter(|place| !is_kept.contains(place));
            Ok::<Vec<u32>, E>(kept.iter().copied().chain(others).collect())
        };
        let seeds = win::search(&criterion, || win::by_growing(&criterion, places))?;
        Ok(seeds.map(|seeds| Selection { seeds: model.layout().users(&seeds), ..Selection::default() }))
    }
}
