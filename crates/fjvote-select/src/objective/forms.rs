//! From a score's form to its objective. No other file of this crate tells forms apart.

use fjvote_graph::Election;
use fjvote_voting::Form;

use crate::limits::Limits;
use crate::objective::adopters::Adopters;
use crate::objective::district_score::DistrictScore;
use crate::objective::general::General;
use crate::objective::in_districts::{DistrictPoints, DistrictRaces, DistrictRounds, DistrictSum};
use crate::objective::linear::Linear;
use crate::objective::offers::Objective;
use crate::objective::points::Points;
use crate::objective::races::Races;
use crate::objective::rounds::InRounds;
use crate::objective::seats::Seats;
use crate::objective::standing::Counted;
use crate::problem::model::Model;
use crate::problem::rivals::Detail;
use crate::question::Question;

fn form(election: &Election, question: &Question, limits: &Limits) -> Form {
    if limits.uses_form { question.rule().score().form(election.campaigns().len()) } else { Form::Other }
}

/// The objective for the model's own score.
pub(crate) fn objective<'a>(model: &'a Model<'a>, counted: Counted) -> Box<dyn Objective + 'a> {
    let form = form(model.election, &model.question, &model.limits);
    let Some(districts) = &model.districts else {
        return match form {
            Form::Sum => Box::new(Linear::of_voters(model)),
            Form::Points(by_rank) => Box::new(Points::new(model, by_rank, counted)),
            Form::Races => Box::new(Races::new(model, counted)),
            Form::Adopters(level) => Box::new(Adopters::new(model, level)),
            Form::Rounds => Box::new(InRounds { model }),
            Form::Other => Box::new(General { model }),
        };
    };
    let local_score: Box<dyn DistrictScore + 'a> = match form {
        Form::Sum => Box::new(DistrictSum::new(model, districts, None)),
        Form::Adopters(level) => Box::new(DistrictSum::new(model, districts, Some(Adopters::new(model, level)))),
        Form::Rounds => Box::new(DistrictRounds { model }),
        Form::Points(by_rank) => Box::new(DistrictPoints::new(model, by_rank)),
        Form::Races => Box::new(DistrictRaces::new(model, districts)),
        Form::Other => return Box::new(General { model }),
    };
    Box::new(Seats::new(model, districts, local_score))
}

/// Whether the score, within districts or not, is a sum over one candidate's opinions alone, so that the
/// target's seeds cannot change a rival's.
pub(crate) fn is_sum(model: &Model) -> bool {
    !form(model.election, &model.question, &model.limits).compares_candidates()
}

/// Whether the score is counted in several rounds, and so is not monotone.
pub(crate) fn has_rounds(model: &Model) -> bool {
    model.rule().score().form(model.election.campaigns().len()) == Form::Rounds
}

/// What the question's objective will need to know of the rivals.
pub(crate) fn detail(election: &Election, question: &Question, limits: &Limits) -> Detail {
    match form(election, question, limits) {
        Form::Sum if question.districts().is_none() => Detail::Sum,
        Form::Sum | Form::Points(_) | Form::Races | Form::Adopters(_) | Form::Rounds | Form::Other => Detail::Opinions,
    }
}

/// Whether the question's objective will offer linear weights, for a method that can then do without a model.
pub(crate) fn is_linear(election: &Election, question: &Question, limits: &Limits) -> bool {
    match form(election, question, limits) {
        Form::Sum => question.districts().is_none(),
        Form::Points(_) | Form::Races | Form::Adopters(_) | Form::Rounds | Form::Other => false,
    }
}
