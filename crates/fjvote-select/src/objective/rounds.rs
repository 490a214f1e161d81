//! The runoff and the instant runoff: the target's votes in the last round that it takes part in.
//!
//! Within one round the vote is plurality among those who remain, so the search works on the thresholds of the round
//! that the seeds have yet to turn. Seeds can also change who remains, for better or worse. So the score has no ceiling,
//! and a floor rests on two facts: the result holds until some round's margin closes, and a winner beats somebody head
//! to head.

use std::ops::Range;

use fjvote_dynamics::Side;
use fjvote_graph::pages;
use fjvote_voting::Rounds;

use crate::objective::count::{Count, Opinions};
use crate::objective::goal::Goal;
use crate::objective::offers::{Lead, Objective, SandwichBounds, ScoreThresholds, Stepwise};
use crate::objective::races;
use crate::objective::standing::{Candidate, Distance, Overtaking, Passing, Round, Standing};
use crate::objective::thresholds::{Threshold, Thresholds};
use crate::problem::model::Model;

/// What a vote counts for in a round that is next in importance: the final, while the target is short of it, or a round
/// whose turning would make the score jump.
const FURTHER_REWARD: f64 = 0.5;

/// What a vote counts for in a round that the seeds have turned and could lose again.
const DEFENDED_REWARD: f64 = 0.25;

/// One batch of seeds may use up this share of the margin by which the target's opponent reaches the final.
const USABLE_MARGIN: f64 = 0.7;

pub(crate) struct InRounds<'a> {
    pub model: &'a Model<'a>,
}

/// The standing that a count of all candidates comes to.
pub(crate) fn standing(model: &Model, counted: &Rounds) -> Standing {
    let target = model.question.target();
    let votes: Vec<&[Option<f64>]> = counted.iter().collect();
    let mut rounds = Vec::new();
    let mut least_margin = f64::INFINITY;
    for (index, round) in votes.iter().enumerate() {
        let standing = || (0..round.len()).filter_map(|candidate| Some((candidate, round[candidate]?)));
        let by_votes = |(_, a): &(usize, f64), (_, b): &(usize, f64)| a.total_cmp(b);
        // The final is taken to leave the one with more votes.
        let stays = |candidate: usize| match votes.get(index + 1) {
            Some(next) => next[candidate].is_some(),
            None => standing().max_by(by_votes).is_some_and(|(best, _)| best == candidate),
        };
        let weakest_in = standing().filter(|&(candidate, _)| stays(candidate)).min_by(by_votes);
        let strongest_out = standing().filter(|&(candidate, _)| !stays(candidate)).max_by(by_votes);
        let Some((weakest_in, strongest_out)) = weakest_in.zip(strongest_out) else { continue };
        let closest = Distance { behind: strongest_out.1, ahead: weakest_in.1, passing: Passing::Tying };
        least_margin = least_margin.min(closest.too_little());

        let Some(own) = round[target] else { continue };
        let (rival, theirs) = if stays(target) { strongest_out } else { weakest_in };
        let as_rival = |candidate: usize| candidate - usize::from(candidate > target);
        let rivals = standing().filter(|&(candidate, _)| candidate != target).map(|(candidate, _)| as_rival(candidate));
        let shortfall = model.side().lift(own, theirs);
        let staying = standing().filter(|&(candidate, _)| candidate != target && stays(candidate));
        let rivals_margin = staying.map(|(_, votes)| votes - strongest_out.1).fold(f64::INFINITY, f64::min);
        rounds.push(Round { rivals: rivals.collect(), rival: as_rival(rival), shortfall, rivals_margin });
    }
    let mut rivals = counted.scores();
    let score = rivals.remove(target);
    Standing { rounds, least_margin, ..Standing::new(model.side(), score, rivals) }
}

/// The round that the seeds have yet to turn. For the target that is its last. Against it, any round will do, so it is
/// the closest.
pub(crate) fn deciding_round(standing: &Standing) -> &Round {
    let last = &standing.rounds[standing.rounds.len() - 1];
    match standing.side {
        Side::For => last,
        Side::Against => standing.rounds.iter().min_by(|a, b| a.shortfall.total_cmp(&b.shortfall)).unwrap_or(last),
    }
}

/// The two thresholds of the target's lead in a round, which may differ from place to place: its own vote, and that of
/// the rival whom it is measured against.
pub(crate) fn lead_in<'a, 'r>(
    model: &'a Model,
    round: impl Fn(usize) -> &'r Round + Sync,
    reward: f64,
) -> [Threshold<'a>; 2] {
    let (places, opinions) = (model.layout().len(), &model.rivals.opinions);
    let rivals_vote = |place: usize| vote_for(model, round(place), round(place).rival, place);
    let setback = Threshold {
        levels: pages::par_collect(places, |place| opinions[round(place).rival][place]).into(),
        passing: Passing::of_a_vote(model.side()).opposite(),
        reward,
        factors: Some(pages::par_collect(places, rivals_vote).into()),
    };
    [own_vote(model, round, reward), setback]
}

/// A user's voter weight if it prefers this rival to the others who remain in a round, and otherwise 0.
fn vote_for(model: &Model, round: &Round, rival: usize, place: usize) -> f64 {
    let opinions = &model.rivals.opinions;
    let is_behind =
        |&other: &usize| other == rival || model.rule().beats(opinions[rival][place], opinions[other][place]);
    model.voter_weights().at(place) * f64::from(round.rivals.iter().all(is_behind))
}

/// The target's votes in the final, if taking too many of its opponent's own voters would put a stronger rival there.
/// Those voters count until most of the opponent's margin in the round before is used up, and then no longer.
fn sparing_the_opponent<'a>(model: &'a Model, now: &Standing) -> Option<Thresholds<'a>> {
    let [.., before, last] = &now.rounds[..] else { return None };
    if now.side != Side::For || !last.is_final() || now.races[before.rival].lead() >= now.races[last.rival].lead() {
        return None;
    }
    let (places, weights) = (model.layout().len(), model.voter_weights());
    let of_opponent = pages::par_collect(places, |place| vote_for(model, before, last.rival, place));
    let of_others = pages::par_collect(places, |place| weights.at(place) - of_opponent[place]);
    let among = |voters: Vec<f64>| Threshold { factors: Some(voters.into()), ..own_vote(model, |_| last, 1.0) };
    let mut thresholds = Thresholds::new(model, Vec::new());
    let spare = USABLE_MARGIN * before.rivals_margin - weights.unit();
    if spare > 0.0 {
        thresholds.list.push(among(of_opponent));
        thresholds.hold_until(spare);
    }
    thresholds.list.push(among(of_others));
    Some(thresholds)
}

/// The threshold at which a user's vote in a round goes to the target, or leaves it.
fn own_vote<'a, 'r>(model: &'a Model, round: impl Fn(usize) -> &'r Round + Sync, reward: f64) -> Threshold<'a> {
    let best =
        |place: usize| round(place).rivals.iter().map(|&rival| model.rivals.opinions[rival][place]).fold(0.0, f64::max);
    let levels = pages::par_collect(model.layout().len(), best);
    Threshold::for_voters(model, levels, Passing::of_a_vote(model.side()), reward)
}

impl Count for InRounds<'_> {
    type Tally = Opinions;

    fn model(&self) -> &Model<'_> {
        self.model
    }

    fn zero(&self) -> Opinions {
        Opinions(Vec::new())
    }

    fn block(&self, _: Range<usize>, own: &[f64]) -> Opinions {
        Opinions(own.to_vec())
    }

    fn with_change(&self, opinions: &Opinions, place: usize, _: f64, after: f64) -> Opinions {
        opinions.with(place, after)
    }

    fn conclude(&self, opinions: Opinions) -> Standing {
        let model = self.model;
        let counted = model.rule().rounds(&model.rows(&opinions.0), model.voter_weights().0);
        let counted = counted.ok().flatten().expect("the question was checked, and its score has rounds");
        Standing { races: races::count(model, &opinions.0), ..standing(model, &counted) }
    }
}

impl Objective for InRounds<'_> {
    fn is_whole(&self) -> bool {
        self.model.voter_weights().0.is_none()
    }

    fn stepwise(&self) -> Option<&dyn Stepwise> {
        Some(self)
    }
}

impl Stepwise for InRounds<'_> {
    fn all_thresholds(&self) -> Option<ScoreThresholds<'_>> {
        None
    }

    fn toward(&self, goal: Goal, now: &Standing, baseline: &Standing) -> Thresholds<'_> {
        let model = self.model;
        let (last, deciding) = (&now.rounds[now.rounds.len() - 1], deciding_round(now));
        let mut thresholds = Thresholds::new(model, Vec::new());
        if let Some(sparing) = sparing_the_opponent(model, now) {
            thresholds = sparing;
        } else if goal == Goal::Gain {
            if !deciding.is_final() && deciding.shortfall >= 0.0 {
                thresholds.list.extend(lead_in(model, |_| deciding, FURTHER_REWARD));
                thresholds.hold_until(FURTHER_REWARD * deciding.shortfall);
            }
            thresholds.list.push(own_vote(model, |_| last, 1.0));
        } else {
            thresholds.list.extend(lead_in(model, |_| deciding, 1.0));
            thresholds.hold_until(deciding.shortfall);
            let is_open =
                |&leader: &usize| !last.is_final() && !now.race_distance(leader, Candidate::Target).is_passed();
            if let Some(leader) = now.leader().filter(is_open) {
                thresholds.list.extend(races::thresholds(model, leader, FURTHER_REWARD));
            }
        }
        if now.rounds.len() != baseline.rounds.len() {
            thresholds.list.extend(lead_in(model, |_| deciding_round(baseline), DEFENDED_REWARD));
        }
        thresholds
    }

    /// A user moves any difference of votes by at most one for each of the two thresholds of `OverAny`.
    fn lead(&self, lead: Lead, _: Goal, baseline: &Standing, opinions: &[f64]) -> Thresholds<'_> {
        let (mut thresholds, needed) = match lead {
            Lead::Over(rival) | Lead::Setback(rival) => (
                Thresholds::new(self.model, races::thresholds(self.model, rival, 1.0).into()),
                baseline.race_distance(rival, Candidate::Target).too_little(),
            ),
            Lead::OverAny => (races::lead_over_any(self.model, opinions), baseline.least_margin),
        };
        thresholds.hold_until(needed);
        thresholds
    }

    /// Once a round turns, the scores can jump by any amount.
    fn closing(&self, overtaking: Overtaking, baseline: &Standing, rise: &dyn Fn(Lead) -> f64) -> f64 {
        let could_turn = rise(Lead::OverAny) > baseline.least_margin;
        let could_beat = |rival: usize| {
            rise(Lead::Over(rival)).min(rise(Lead::OverAny))
                > baseline.race_distance(rival, Candidate::Target).too_little()
        };
        let is_for_a_win = overtaking.passing == Passing::Beating;
        if could_turn && (!is_for_a_win || (0..baseline.races.len()).any(could_beat)) { f64::INFINITY } else { 0.0 }
    }

    fn obstacles(&self, goal: Goal, baseline: &Standing, _: &Standing) -> Vec<Lead> {
        let open = baseline.open_races();
        let beats_nobody = goal == Goal::Win && open.len() == baseline.races.len();
        let races = open.iter().filter(|_| beats_nobody).map(|open| Lead::Over(open.race));
        [Lead::OverAny].into_iter().chain(races).collect()
    }

    fn sandwich_bounds(&self, _: &[f64]) -> Option<SandwichBounds> {
        None
    }
}
