//! The best seeds at the equilibrium, where their gains add up. A seed then gains its social power times the change in its
//! initial opinion, so choosing needs no horizon, and only as much precision as tells the best users from the others.

use fjvote_dynamics::engine::{Placed, SocialPower};
use fjvote_dynamics::{Lever, MAX_HORIZON};
use fjvote_graph::{Election, Monitor};

use crate::error::Error;
use crate::limits::Limits;
use crate::objective::forms;
use crate::problem::constraints::Constraints;
use crate::problem::network::Network;
use crate::problem::ranking::Ranked;
use crate::question::{Budget, Question};

/// Gains that differ by less than this share of all the voters' weight are equal.
const EQUAL: f64 = 1e-13;

/// The kept seeds and the best others. None unless seeds change only their initial opinions and cost the same, the score is
/// a plain sum, and every listener has enough stubbornness for the powers to be found.
///
/// # Errors
/// As [`Question::validate`] and [`Question::validate_budget`], or if a value is not known or the monitor cancels the work.
pub fn best_at_equilibrium(
    election: &Election,
    question: &Question,
    budget: Budget,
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
    let (count, all_walks) = (spending.remaining() as usize, power.residual());
    for _ in 0..MAX_HORIZON {
        monitor.progress("choosing seeds", (100.0 * (power.residual() / all_walks).ln() / EQUAL.ln()) as u64, 100);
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
        if count == 0 || power.residual() <= margin.max(EQUAL * all_walks) {
            seeds.extend(best.iter().map(|user| user.place));
            constraints.pad(&mut seeds, budget);
            return Ok(Some(layout.users(&seeds)));
        }
    }
    Ok(None)
}
