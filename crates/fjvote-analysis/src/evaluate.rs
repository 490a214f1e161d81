//! The exact outcome of a seed set, whichever method chose it.

use std::ops::Range;
use std::time::Instant;

use fjvote_select::{Scorer, Side};
use fjvote_voting::outscores;

use crate::districts::Scores;
use crate::{Analysis, Answer, CurvePoint, Error, Request, Seconds, Standings};

/// The rows and edges that may be read, unasked, to measure each seed: about a second.
const PER_SEED_WORK: f64 = 1.2e9;

/// The same for each further explanation.
const EXPLANATION_WORK: f64 = 3e8;

/// The counts of seeds that are measured when measuring all would take too long.
const CHECKPOINTS: usize = 8;

/// With more rows and edges in a step than this, even the checkpoints are a large part of the run, so they must be
/// asked for.
const CURVE_STEP_WORK: f64 = 1e6;

/// Counting the moves lays out the network again and ranks every user, so it is charged this many sweeps a candidate.
const SWEEPS_FOR_MOVES: usize = 8;

/// What is measured besides the gain of all the seeds.
#[derive(Clone)]
pub(crate) struct Explanations {
    /// The lengths of the prefixes whose gain is measured.
    prefixes: Vec<usize>,
    leaves_out_each_seed: bool,
    counts_moves: bool,
}

impl Explanations {
    pub const NONE: Self = Self { prefixes: Vec::new(), leaves_out_each_seed: false, counts_moves: false };

    /// Those that are asked for, and those that take little work in so many scenarios, each with a sweep of this work.
    pub fn affordable(analysis: &Analysis, sweep_work: f64, scenarios: usize, seeds: usize) -> Self {
        let affords = |sweeps: usize, work: f64| {
            analysis.explain || (sweeps * scenarios) as f64 * (sweep_work + seeds as f64) <= work
        };
        let prefixes = if affords(seeds, PER_SEED_WORK) {
            (1..seeds).collect()
        } else if analysis.curve || sweep_work <= CURVE_STEP_WORK * analysis.question.horizon().max(1) as f64 {
            checkpoints(seeds)
        } else {
            Vec::new()
        };
        let sweeps_for_moves = SWEEPS_FOR_MOVES * analysis.election.campaigns().len();
        Self {
            prefixes,
            leaves_out_each_seed: affords(seeds, EXPLANATION_WORK),
            counts_moves: analysis.group_by.is_some() || affords(sweeps_for_moves, EXPLANATION_WORK),
        }
    }
}

impl Analysis<'_> {
    /// `choosing` is when the selection began and ended.
    pub(crate) fn evaluate(
        &self,
        scorer: &Scorer,
        request: Request,
        seeds: Vec<u32>,
        choosing: Range<Instant>,
    ) -> Result<Answer, Error> {
        let _stage = tracing::info_span!("scoring the seeds").entered();
        self.monitor.progress("scoring the seeds", 0, 0);
        let election = self.election;
        let question = scorer.question();
        let target = question.target();
        let Scores { before, after, districts, rounds } = self.count(scorer, &seeds)?;
        let [rounds_before, rounds] =
            [0, 1].map(|moment| rounds.as_ref().map(|rounds| Standings::of_rounds(election, &rounds[moment])));
        // Unless there are rounds, more seeds never lower the score, so a fall is rounding.
        let least = if question.rule().score().has_rounds() { f64::NEG_INFINITY } else { 0.0 };
        let moved = |side: Side, before: f64, after: f64| moved(side, before, after).max(least);
        let side = question.side();
        let gain = side.lift(before[target], after[target]);

        // The curve: the gain of every prefix of the seeds, or of a few, or only of none and of all.
        let affordable = || Explanations::affordable(self, scorer.sweep_work(), 1, seeds.len());
        let Explanations { prefixes: counts, leaves_out_each_seed, counts_moves } =
            self.explanations.clone().unwrap_or_else(affordable);
        let scores = scorer.target_scores(counts.iter().map(|&count| &seeds[..count]))?;
        let mut curve = vec![CurvePoint { seeds: 0, gain: 0.0 }];
        curve.extend(
            counts
                .iter()
                .zip(scores)
                .map(|(&seeds, score)| CurvePoint { seeds, gain: moved(side, before[target], score) }),
        );
        curve.extend((!seeds.is_empty()).then_some(CurvePoint { seeds: seeds.len(), gain }));
        // What a seed added is known where the prefixes before and after it were both measured.
        let mut added = vec![None; seeds.len()];
        for pair in curve.windows(2).filter(|pair| pair[1].seeds == pair[0].seeds + 1) {
            added[pair[0].seeds] = Some(moved(Side::For, pair[0].gain, pair[1].gain));
        }

        // The explanations: what is lost without each seed, whose votes moved, and the result by group.
        let without = |left_out: usize| [&seeds[..left_out], &seeds[left_out + 1..]].concat();
        let lost_without =
            leaves_out_each_seed.then(|| scorer.target_scores((0..seeds.len()).map(without))).transpose()?;
        let lost_without =
            lost_without.map(|scores| scores.into_iter().map(|score| moved(side, score, after[target])).collect());
        let grouping = self.grouping()?;
        let shift = counts_moves.then(|| self.shift(&seeds)).transpose()?;
        let moves = shift.as_ref().map(|shift| self.moves(shift));
        let groups =
            grouping.zip(shift).map_or(Ok(Vec::new()), |(attribute, shift)| self.groups(attribute, &shift, &seeds))?;

        let [won_before, wins] = [&before, &after].map(|scores| self.winner(scores) == Some(target));
        Ok(Answer {
            request,
            target: election.campaigns()[target].name().to_owned(),
            score: question.rule().score().to_string(),
            score_meaning: question.rule().score().meaning(),
            horizon: question.horizon(),
            tie_tolerance: question.rule().tie_tolerance(),
            oppose: side == Side::Against,
            persuasion: question.persuasion().uniform_strength(),
            lever: question.persuasion().lever().name(),
            converts: self.converts(&seeds),
            districts,
            method: self.method.to_string(),
            seeds: seeds.iter().map(|&seed| election.users().id(seed).into()).collect(),
            kept: question.kept().len(),
            wins,
            won_before,
            win_share: wins.into(),
            win_share_before: won_before.into(),
            scenarios: None,
            before: Standings::new(election, &before),
            after: Standings::new(election, &after),
            rounds,
            rounds_before,
            quota: question.quota(election),
            reply: None,
            first_choices: self.first_choices(&seeds),
            // A scenario is only one of many, whose seeds are described once.
            audiences: if self.explanations.is_none() { scorer.audiences(&seeds) } else { Vec::new() },
            seed_groups: grouping.map(|groups| seeds.iter().map(|&seed| groups.label(seed).to_owned()).collect()),
            gain,
            gain_ceiling: None,
            win_floor: None,
            optimal: false,
            can_win: None,
            equilibrium_error: None,
            lost_without,
            moves,
            group_by: self.group_by.clone(),
            groups,
            sampling: None,
            walks: None,
            sandwich: None,
            spread: None,
            budget: None,
            cost: question.costs().map(|_| question.cost_of(&seeds)),
            costs: question.costs().map(|costs| seeds.iter().map(|&seed| costs[seed as usize]).collect()),
            added,
            curve,
            users: election.users().len(),
            seed_users: seeds,
            notes: Vec::new(),
            seconds: Seconds {
                load: 0.0,
                select: (choosing.end - choosing.start).as_secs_f64(),
                evaluate: choosing.end.elapsed().as_secs_f64(),
            },
        })
    }
}

/// How far a sum has moved the seeds' way, which is 0 if it is only rounding.
fn moved(side: Side, before: f64, after: f64) -> f64 {
    if outscores(before.max(after), before.min(after)) { side.lift(before, after) } else { 0.0 }
}

/// Round counts below `seeds`: the finest of the ladders 1, 2, 3, ...; 1, 2, 3, 5, 10, ...; and so on that has no more
/// than `CHECKPOINTS` of them, or else the powers of ten.
fn checkpoints(seeds: usize) -> Vec<usize> {
    let ladder = |steps: &[usize]| -> Vec<usize> {
        let round = (0..10).flat_map(|power| steps.iter().map(move |step| step * 10usize.pow(power)));
        round.take_while(|&count| count < seeds).collect()
    };
    [&[1, 2, 3, 4, 5, 6, 7, 8, 9][..], &[1, 2, 3, 5], &[1, 2, 5], &[1, 3]]
        .into_iter()
        .map(ladder)
        .find(|counts| counts.len() <= CHECKPOINTS)
        .unwrap_or_else(|| ladder(&[1]))
}
