//! The best seeds at the equilibrium, where their gains add up. A seed then gains its social power times the change in its
//! initial opinion, so choosing needs no horizon, and only as much precision as tells the best users from the others.

use fjvote_dynamics::Lever;
use fjvote_dynamics::engine::{Placed, SocialPower};
use fjvote_graph::{Election, Monitor};

use crate::error::Error;
use crate::limits::Limits;
use crate::objective::forms;
use crate::problem::constraints::Constraints;
use crate::problem::network::Network;
use crate::problem::ranking::Ranked;
use crate::question::{Budget, Question};

/// More passes than these mean that some users have next to no stubbornness.
const MOST_PASSES: u64 = 2000;

/// The kept seeds and the best others, in the limit and at any step where opinions are within `error` of it.
///
/// None unless seeds change only their initial opinions and cost the same, and the score is a plain sum. It is also None
/// if the best users cannot be told from the next, because they are tied or have too little stubbornness.
///
/// # Errors
/// As [`Question::validate`] and [`Question::validate_budget`], or if a value is not known or the monitor cancels the work.
pub fn best_at_equilibrium(
    election: &Election,
    question: &Question,
    budget: Budget,
    error: f64,
    monitor: &dyn Monitor,
) -> Result<Option<Vec<u32>>, Error> {
    question.validate(election)?;
    question.validate_budget(budget, election.users().len())?;
    election.check_complete()?;
    let is_additive = question.persuasion().lever() == Lever::Opinion && question.costs().is_none();
    if !is_additive || !forms::is_linear(election, question, &Limits::default()) {
        return Ok(None);
    }
    let _stage = tracing::info_span!("choosing seeds").entered();
    let campaign = &election.campaigns()[question.target()];
    let network = &Network::new(campaign.influence(), monitor);
    let layout = &network.layout;
    let placed = Placed::under(question.persuasion(), layout, campaign);
    let weights = question.voter_weights().map_or_else(|| vec![1.0; layout.len()], |weights| layout.to_places(weights));
    let Some(mut power) = SocialPower::new(layout, &placed, weights) else { return Ok(None) };

    let constraints = Constraints::new(network, question);
    let (mut seeds, budget) = (layout.places(question.kept()), constraints.normalized(budget.amount()));
    let (is_kept, spending) = (constraints.mask(&seeds), constraints.spending(&seeds, budget));
    let count = spending.remaining() as usize;
    // At such a step, each of two sets' sums is off by up to the error for each unit of the voters' weight.
    let doubt = 2.0 * error * power.residual();
    for pass in 0..MOST_PASSES {
        monitor.progress("choosing seeds", pass, 0);
        monitor.check()?;
        power.refine();
        // This lever ignores the deficit, so any will do.
        let gain = |place: u32| power.lower_bounds()[place as usize] * placed.direct_lift(place, 0.0, false);
        let ranked = constraints
            .most_valuable(spending, count + 1, |place| if is_kept[place as usize] { 0.0 } else { gain(place) });
        let (best, others) = ranked.split_at(count.min(ranked.len()));
        let key = |user: Option<&Ranked>| user.map_or(0.0, |user| user.key);
        let margin = if best.len() == count { key(best.last()) - key(others.first()) } else { 0.0 };
        // No opinion changes by more than 1, so nobody's gain can rise by more than the residual.
        if count == 0 || power.residual() + doubt < margin {
            seeds.extend(best.iter().map(|user| user.place));
            return Ok(Some(layout.users(&seeds)));
        }
        // No further pass can widen the margin by enough.
        if margin + power.residual() <= doubt {
            break;
        }
    }
    Ok(None)
}
