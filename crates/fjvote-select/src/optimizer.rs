use fjvote_graph::{Cancelled, Election, Monitor};

use crate::judge::{Goal, Judge};
use crate::sampled::{self, Linear, Request};
use crate::{Budget, Contest, Error, Question, Sample, Sandwich, Walks, auto, exact, sandwich, win};

/// A way to choose seeds. On a rank score, the paper's three take the best of a [`Sandwich`].
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub enum Optimizer {
    /// Screens every user with the adjoint, follows the best by local pushes, and checks by sweeps.
    /// Deterministic, with nothing to tune, and the only one that always gives a ceiling.
    #[default]
    Auto,
    /// Greedy on exact scores (`dm`).
    Exact,
    /// Greedy on the exact cumulative score, whatever score is asked (`ged-t`).
    ExactCumulative,
    /// Greedy on random walks from every user (`rw`).
    RandomWalks(Walks),
    /// Greedy on random walks from sampled users (`rs`).
    Sketches(Walks),
}

/// Chosen seeds.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Selection {
    /// The kept seeds, then the others in the order chosen.
    pub seeds: Vec<u32>,
    /// A proven bound on the gain of any seed set within the budget.
    pub gain_ceiling: Option<f64>,
    /// The walks, if any were used.
    pub sample: Option<Sample>,
    /// How the three sets did, if there was a sandwich.
    pub sandwich: Option<Sandwich>,
}

/// Seeds as places, with a bound on the score (not the gain) of any set within the budget.
pub(crate) struct Found {
    pub seeds: Vec<u32>,
    pub ceiling: Option<f64>,
}

impl Found {
    pub fn new(seeds: Vec<u32>) -> Self {
        Self { seeds, ceiling: None }
    }

    /// The better seeds of the two, with the lower ceiling.
    pub fn or_better(self, other: Self, judge: &Judge) -> Result<Self, Cancelled> {
        let sums = judge.sets(&[&self.seeds, &other.seeds])?;
        let better = judge.merit(&sums[1]).beats(&judge.merit(&sums[0]));
        let ceiling = self.ceiling.into_iter().chain(other.ceiling).reduce(f64::min);
        Ok(Self { seeds: if better { other.seeds } else { self.seeds }, ceiling })
    }
}

impl Optimizer {
    fn request(&self, seeds: usize) -> Option<Request<'_>> {
        match self {
            Self::RandomWalks(walks) => Some(Request { walks, sketch: false, seeds }),
            Self::Sketches(walks) => Some(Request { walks, sketch: true, seeds }),
            _ => None,
        }
    }

    /// The selection, if this optimizer needs no [`Contest`] for it. Walks on the cumulative score need none, and so
    /// never share memory with one.
    #[doc(hidden)]
    pub fn select_alone(
        &self,
        election: &Election,
        question: &Question,
        budget: Budget,
        monitor: &dyn Monitor,
    ) -> Result<Option<Selection>, Error> {
        let (users, count) = (election.users().len(), budget.amount() as usize);
        let Some(request) = self.request(count).filter(|_| question.is_cumulative()) else { return Ok(None) };
        question.validate(election)?;
        question.validate_budget(budget, users)?;
        let (seeds, sample) = sampled::cumulative(election, question, request, monitor)?;
        Ok(Some(Selection {
            seeds: question.fill(seeds, 0..users as u32, count, users),
            sample: Some(sample),
            ..Selection::default()
        }))
    }
}

impl Contest<'_> {
    /// The seeds that raise the target's score most within the budget.
    ///
    /// A [`Budget::Seeds`] is filled even when the last seeds add nothing, as far as users are eligible.
    pub fn select(&self, optimizer: &Optimizer, budget: Budget) -> Result<Selection, Error> {
        self.question().validate_budget(budget, self.layout.len())?;
        if let Some(selection) = optimizer.select_alone(self.election(), self.question(), budget, self.monitor)? {
            return Ok(selection);
        }
        let (judge, amount, mut selection) = (Judge::new(self, Goal::Score), budget.amount(), Selection::default());
        let exact_sum = |weights: Option<&[f64]>| {
            exact::select(&Judge::of_opinions(self, weights), amount).map(|found| found.seeds)
        };
        let mut found = match (optimizer, optimizer.request(amount as usize)) {
            (_, Some(request)) => {
                let (seeds, sample) = sampled::rank(&judge, request)?;
                let lower = |weights: &[f64]| {
                    let credit = Linear(|user| weights[self.layout.place(user) as usize]);
                    let found = sampled::greedy_linear(
                        &sample.store,
                        credit,
                        (self.question(), weights.len()),
                        request.seeds,
                        self.monitor,
                    )?;
                    Ok(self.layout.places(&found.0))
                };
                let (seeds, sandwich) = sandwich::best(&judge, seeds, amount, lower)?;
                (selection.sample, selection.sandwich) = (Some(sample), Some(sandwich));
                Found::new(seeds)
            }
            (Optimizer::Auto, _) => auto::select(&judge, amount)?,
            _ if judge.is_linear() => exact::select(&judge, amount)?,
            (Optimizer::ExactCumulative, _) => Found::new(exact_sum(self.weights.as_deref())?),
            _ => {
                let (seeds, sandwich) =
                    sandwich::best(&judge, exact::select(&judge, amount)?.seeds, amount, |weights| {
                        exact_sum(Some(weights))
                    })?;
                selection.sandwich = Some(sandwich);
                Found::new(seeds)
            }
        };
        self.pad(&mut found.seeds, amount);
        if let Some(ceiling) = found.ceiling {
            // The margin covers the rounding of the two sums.
            let gain = (ceiling - judge.score(&judge.set(&[])?) + 1e-11 * ceiling).max(0.0);
            selection.gain_ceiling = Some(if judge.is_whole() { gain.floor() } else { gain });
        }
        Ok(Selection { seeds: self.layout.users(&found.seeds), ..selection })
    }

    /// Fills a budget that is a number of seeds with the lowest eligible users.
    pub(crate) fn pad(&self, seeds: &mut Vec<u32>, budget: f64) {
        let missing = if self.has_costs() { 0 } else { budget as usize - seeds.len() };
        let padding: Vec<u32> = self.open_places(seeds, budget).take(missing).collect();
        seeds.extend(padding);
    }

    /// The fewest seeds, or with costs the cheapest, that the optimizer finds for the target to win.
    ///
    /// These are just the kept seeds if the target wins already, and `None` if no seed set wins.
    /// Greedy sets are nested, so one growing run takes the place of the paper's bisection, and there is no sandwich.
    pub fn win(&self, optimizer: &Optimizer) -> Result<Option<Selection>, Error> {
        let (judge, mut sample) = (Judge::new(self, Goal::Win), None);
        let exact = |scored: Judge| {
            let found = exact::greedy(&scored, f64::INFINITY, false, &|opinions| judge.wins(&judge.sums(opinions)))?;
            Ok::<_, Error>(win::finish(&judge, found.seeds)?)
        };
        if let Some(request) = optimizer.request(0) {
            request.check(self.question())?;
        }
        let seeds = win::search(&judge, || match optimizer {
            Optimizer::Auto => Ok(auto::win(&judge)?),
            Optimizer::Exact => exact(Judge::new(self, Goal::Score)),
            Optimizer::ExactCumulative => exact(Judge::of_opinions(self, self.weights.as_deref())),
            Optimizer::RandomWalks(walks) | Optimizer::Sketches(walks) => win::by_growing(&judge, |seeds| {
                let request = Request { walks, sketch: matches!(optimizer, Optimizer::Sketches(_)), seeds };
                sample = None;
                let (seeds, drawn) = if judge.is_linear() {
                    sampled::cumulative(self.election(), self.question(), request, self.monitor)
                        .map(|(seeds, drawn)| (self.layout.places(&seeds), drawn))?
                } else {
                    sampled::rank(&Judge::new(self, Goal::Score), request)?
                };
                sample = Some(drawn);
                Ok(seeds)
            }),
        })?;
        Ok(seeds.map(|seeds| Selection { seeds: self.layout.users(&seeds), sample, ..Selection::default() }))
    }

    /// As [`Contest::win`] for any way of choosing: `choose(k)` gives up to k users, the kept seeds first, and the
    /// answer is the shortest prefix that wins.
    pub fn win_by<E: From<Error>>(
        &self,
        mut choose: impl FnMut(usize) -> Result<Vec<u32>, E>,
    ) -> Result<Option<Selection>, E> {
        let judge = Judge::new(self, Goal::Win);
        let seeds = win::search(&judge, || win::by_growing(&judge, |count| Ok::<_, E>(self.places(&choose(count)?)?)))?;
        Ok(seeds.map(|seeds| Selection { seeds: self.layout.users(&seeds), ..Selection::default() }))
    }
}
