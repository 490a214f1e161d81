//! The search and the proof on a rank score, as one loop. The best seeds so far tell the proof where to start and when
//! to stop, and the proof's dual values tell the search whom to look at.

use fjvote_graph::Cancelled;
use tracing::debug;

use crate::auto::effort::Effort;
use crate::auto::fast::{self, Outcome};
use crate::auto::plan::Plan;
use crate::auto::rank::{Attempt, Search};
use crate::auto::tuning;
use crate::objective::criterion::Criterion;
use crate::objective::offers::{ScoreThresholds, Stepwise};
use crate::objective::standing::{Candidate, Distance, Standing};
use crate::objective::thresholds::Thresholds;
use crate::proof::rank::branch::branch;
use crate::proof::rank::relaxation::Relaxation;
use crate::search::found::Found;
use crate::search::{greedy, swaps};

/// Earnings this near a ceiling have reached it.
const REACHED: f64 = 1.0 + 1e-9;

pub(super) fn select(
    criterion: &Criterion,
    score: &dyn Stepwise,
    budget: f64,
    effort: Effort,
) -> Result<Found, Cancelled> {
    let problem = criterion.problem;
    let start = criterion.start();
    let search = Search::new(criterion, &start, budget, effort.plans()[0]);
    let earnings = score.all_thresholds();
    let mut doubtful = None;
    if let ScoreThresholds::Points(thresholds) = &earnings
        && effort == Effort::Fast
        && problem.sweep_work() > problem.model.limits.tiny_sweep
    {
        debug!("auto takes one sketch and a rough proof, since that is all the effort asked for");
        match fast::select(search, thresholds)? {
            Outcome::Done(found) => return Ok(found),
            Outcome::Doubtful(seeds) => doubtful = Some(search.attempt(seeds)?),
        }
        debug!("auto goes on, since the graph is small and the gain is far below the rough ceiling");
    }
    let mut best = search.first()?;
    if let Some(doubtful) = doubtful {
        best = search.better(best, doubtful);
    }
    if problem.affords((best.state.seeds.len().max(1) * problem.model.layout().len()) as f64) {
        debug!("auto also takes exact greedy and swaps, since every user can be swept for every seed");
        let seeds = criterion.best_set(vec![best.state.seeds, greedy::select(criterion, budget)?.seeds])?;
        best = search.attempt(swaps::improve(criterion, seeds, budget)?)?;
    }
    let ceiling = match earnings {
        ScoreThresholds::Points(thresholds) => {
            let pursuit = Pursuit { search, thresholds: &thresholds, asked: Asked::Points, share: 1.0 };
            let pursued = pursuit.run(best, effort)?;
            best = pursued.best;
            start.value() + pursued.ceiling
        }
        ScoreThresholds::Races(races) => {
            // A race counts toward the ceiling unless it is proven to be out of reach.
            // Only those that the best seeds leave open are examined, closest first.
            let mut ceiling = start.value() + start.open_races().len() as f64;
            let open = best.standing.open_races();
            for (turn, race) in open.iter().map(|open| open.race).enumerate().take(tuning::RACES_EXAMINED) {
                if !distance(&best.standing, race).is_passed() {
                    let share = tuning::share_of_turn(turn);
                    let pursuit = Pursuit { search, thresholds: &races[race], asked: Asked::Race(race), share };
                    let pursued = pursuit.run(best, effort)?;
                    best = pursued.best;
                    if pursued.ceiling <= distance(&start, race).too_little() {
                        ceiling -= 1.0;
                    }
                }
            }
            ceiling
        }
    };
    if best.state.steps == problem.model.target.horizon {
        problem.model.target.remember(&best.state.seeds, best.state.opinions);
    }
    let seeds = swaps::without_idle(criterion, swaps::reorder(criterion, best.state.seeds)?)?;
    Ok(Found::new(seeds, Some(ceiling)))
}

/// How far a race is from turning.
fn distance(standing: &Standing, race: usize) -> Distance {
    standing.race_distance(race, Candidate::Target)
}

/// What a pursuit is to settle.
#[derive(Clone, Copy)]
enum Asked {
    /// How many points can be earned.
    Points,
    /// Whether this race can be turned.
    Race(usize),
}

/// The loop for one set of thresholds.
struct Pursuit<'a> {
    search: Search<'a>,
    thresholds: &'a Thresholds<'a>,
    asked: Asked,
    /// Of each plan's work.
    share: f64,
}

struct Pursued {
    best: Attempt,
    /// No seeds earn more.
    ceiling: f64,
}

impl Pursuit<'_> {
    fn run(&self, mut best: Attempt, effort: Effort) -> Result<Pursued, Cancelled> {
        let Search { criterion, budget, plan, .. } = self.search;
        let work = self.share * plan.columns.on(criterion.problem);
        let earned = self.earned(&best.standing);
        let mut proof = Relaxation::new(criterion.problem, self.thresholds, budget, &best.state.seeds, earned, work)?;
        for plan in effort.plans() {
            let plan = plan.scaled(self.share);
            best = self.follow(&mut proof, best, plan)?;
            if plan.branching_rounds > 0 && !self.is_settled(&proof, &best.standing) {
                best = self.branch(&mut proof, best, plan)?;
            }
        }
        debug!(earned = self.earned(&best.standing), ceiling = proof.ceiling(), "auto ended its search and proof");
        Ok(Pursued { best, ceiling: proof.ceiling() })
    }

    /// The stages of the proof, with the search after the first, as soon as there are dual values to go by.
    fn follow(&self, proof: &mut Relaxation, mut best: Attempt, plan: Plan) -> Result<Attempt, Cancelled> {
        let problem = self.search.criterion.problem;
        for stage in 0..plan.stages {
            if self.is_settled(proof, &best.standing) {
                break;
            }
            if stage == 1 {
                plan.add_overlaps(proof, problem)?;
            }
            proof.tighten(plan.allowance(problem, stage), self.enough(&best.standing))?;
            if stage == 0 && !self.is_settled(proof, &best.standing) {
                best = self.search_by(proof, best, plan)?;
            }
        }
        Ok(best)
    }

    /// Separate parts, then the starts that the case calls for, and then exchanges, all with the proof's dual values.
    fn search_by(&self, proof: &Relaxation, mut best: Attempt, plan: Plan) -> Result<Attempt, Cancelled> {
        let _stage = tracing::info_span!("searching by the proof's credits").entered();
        let search = Search { plan, duals: Some(proof.duals()), ..self.search };
        if let Some(allocation) = search.divide(self.thresholds, &best.state.seeds)? {
            best = search.better(best, search.attempt(allocation.seeds(search.budget))?);
        }
        // The search goes for the closest race, which need not be the easiest.
        if matches!(self.asked, Asked::Race(_)) && search.rounds() >= tuning::ROUNDS_FOR_A_START {
            best = search.better(best, search.improve(search.with_bundles(self.thresholds)?, tuning::FIRST_STREAM)?);
        }
        if self.earned(&best.standing) < tuning::POOR_SHARE * proof.ceiling() {
            debug!("auto tries the seeds for the cumulative score, since the gain is far below the ceiling");
            best = search.better(best, search.for_cumulative()?);
        }
        if self.is_settled(proof, &best.standing) {
            return Ok(best);
        }
        search.explore(best, &proof.rounded(1.0), &|standing| self.is_settled(proof, standing))
    }

    fn branch(&self, proof: &mut Relaxation, best: Attempt, plan: Plan) -> Result<Attempt, Cancelled> {
        let Search { criterion, .. } = self.search;
        let mut standing = best.standing.clone();
        let mut better = None;
        let enough = self.enough(&standing);
        branch(proof, plan.branching.on(criterion.problem), plan.branching_rounds, enough, |rounded| {
            let seeds = [criterion.problem.kept(), rounded].concat();
            let reached = criterion.standing_of(&seeds)?;
            if criterion.goal.merit(&reached).beats(&criterion.goal.merit(&standing)) {
                standing = reached;
                better = Some(seeds);
            }
            Ok(self.enough(&standing))
        })?;
        better.map_or(Ok(best), |seeds| self.search.attempt(seeds))
    }

    fn earned(&self, standing: &Standing) -> f64 {
        match self.asked {
            Asked::Points => standing.value() - self.search.start.value(),
            Asked::Race(race) => distance(self.search.start, race).shortfall() - distance(standing, race).shortfall(),
        }
    }

    /// A ceiling that would settle the question.
    fn enough(&self, best: &Standing) -> f64 {
        match self.asked {
            Asked::Points => REACHED * self.earned(best),
            Asked::Race(race) if distance(best, race).is_passed() => f64::INFINITY,
            Asked::Race(race) => distance(self.search.start, race).too_little(),
        }
    }

    fn is_settled(&self, proof: &Relaxation, best: &Standing) -> bool {
        proof.ceiling() <= self.enough(best)
    }
}
