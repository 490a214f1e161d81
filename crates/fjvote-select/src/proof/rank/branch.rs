//! Branching on seeds. Every seed set either has a given user or has not, so the higher of the two cases' bounds is a
//! bound; and each case has tighter inequalities than both together. The case with the highest bound is split next.

use fjvote_graph::Cancelled;
use tracing::debug;

use crate::problem::constraints::Spending;
use crate::proof::rank::fractions::Fractions;
use crate::proof::rank::relaxation::Relaxation;

/// The rounds in each case, which starts from the fractional seeds of the one that was split.
const CASE_ROUNDS: usize = 40;

/// Those fractional seeds step on as if they were this old.
const CASE_AGE: usize = 10;

/// The seed sets that have the users whom these fractional seeds take, and none whose fraction is 0.
struct Case {
    fractions: Fractions,
    bound: f64,
    /// The user on whom to split it, unless nobody is undecided.
    split: Option<u32>,
}

/// Splits cases until the ceiling is `enough` or less, or the work or the rounds are spent.
pub(crate) fn branch(relaxation: &mut Relaxation, work: f64, most_rounds: usize, enough: f64) -> Result<(), Cancelled> {
    let _stage = tracing::info_span!("branching on seeds").entered();
    let splits = relaxation.affordable_rounds(work).min(most_rounds) / (2 * CASE_ROUNDS);
    let constraints = relaxation.tables.problem.constraints;
    let fractions = relaxation.fractions.clone();
    let split = most_divided(relaxation, &fractions, relaxation.duals());
    // By rising bound, so the last is the one to split.
    let mut cases = vec![Case { fractions, bound: relaxation.root_bound(), split }];
    for _ in 0..splits {
        let Some(Case { split: Some(user), .. }) = cases.last().filter(|_| relaxation.ceiling() > enough) else {
            break;
        };
        let user = *user;
        let Some(Case { fractions: mut without, bound, .. }) = cases.pop() else { break };
        without.age = CASE_AGE;
        let mut with = without.clone();
        with.taken.push(user);
        without.of[user as usize] = 0.0;
        for mut fractions in [with, without] {
            fractions.fit(constraints, relaxation.tables.spending);
            let dual_bound = relaxation.run(&mut fractions, CASE_ROUNDS, enough)?;
            let split = most_divided(relaxation, &fractions, &dual_bound.duals);
            cases.push(Case { fractions, bound: dual_bound.bound.min(bound), split });
        }
        cases.sort_by(|a, b| a.bound.total_cmp(&b.bound));
        relaxation.branched = cases.last().map_or(0.0, |highest| highest.bound);
    }
    debug!(cases = cases.len(), ceiling = relaxation.ceiling(), "branched on seeds");
    Ok(())
}

/// Of the users who can still be paid for, the one whose share is furthest from decided, by its dual value.
fn most_divided(relaxation: &Relaxation, fractions: &Fractions, duals: &[f32]) -> Option<u32> {
    let constraints = relaxation.tables.problem.constraints;
    let spending = relaxation.tables.spending;
    let left = Spending { spent: spending.spent + constraints.total_cost(&fractions.taken), ..spending };
    let division = |place: u32| {
        let share = f64::from(fractions.of[place as usize]);
        share * (1.0 - share) * f64::from(duals[place as usize])
    };
    constraints.most_valuable(left, 1, division).first().map(|entry| entry.place)
}
