//! Whom to put beyond reach, so that the cheapest attack costs most.
//!
//! In each round the defender takes the first seeds of the cheapest attack, which are those that do most for their cost,
//! and the attacker answers. That finds the users who would stand in for one another. On a small network, where a single
//! user can decide the cost, swaps then improve the choice. The result is set beside the plain choice of the users with
//! the largest audiences. Nothing is proven of the choice, only of the attacks on it.

use fjvote_select::Effort;

use crate::attack::{Attackers, Exposure};
use crate::{Analysis, Error};

/// The users are chosen in equal shares over this many rounds.
const ROUNDS: usize = 3;

/// An attack may have fewer seeds than a share, and then the rounds go on, up to this many.
const MOST_ROUNDS: usize = 16;

/// Each swap that is tried takes a search for every attack. So the tries are this work over that of sweeping every
/// candidate once, and at most `MOST_SWAPS`.
const SWAP_WORK: f64 = 2e6;
const MOST_SWAPS: usize = 64;

pub(crate) struct Protection {
    pub users: Vec<u32>,
    pub before: Exposure,
    pub after: Exposure,
}

impl Analysis<'_> {
    /// `before` has the attacks when nobody is protected.
    pub(crate) fn protect(&self, attackers: &Attackers, count: usize, before: Exposure) -> Result<Protection, Error> {
        let _stage = tracing::info_span!("choosing whom to protect").entered();
        let most_heard = self.most_heard();
        let mut users = self.by_rounds(attackers, count, &before)?;
        // Where the rounds chose too few, the largest audiences make up the number.
        let mut is_taken = vec![false; self.election.users().len()];
        for &user in &users {
            is_taken[user as usize] = true;
        }
        let missing = count - users.len();
        users.extend(most_heard.iter().filter(|&&user| !is_taken[user as usize]).take(missing));
        // With scenarios, trying many choices would fit the choice to the very scenarios that test it.
        if !attackers.have_scenarios() {
            users = self.by_swaps(attackers, users)?;
        }
        let mut after = attackers.attack(&users, self.effort)?;

        let plain = &most_heard[..count.min(most_heard.len())];
        if plain.iter().any(|user| !users.contains(user))
            && let Some(after_plain) = self.attack_if_dearer(attackers, plain, &after)?
        {
            users = plain.to_vec();
            after = after_plain;
        }
        Ok(Protection::new(users, before, after))
    }

    /// The attacks that these protected users leave, unless one costs no more than the cheapest of `other`.
    fn attack_if_dearer(
        &self,
        attackers: &Attackers,
        users: &[u32],
        other: &Exposure,
    ) -> Result<Option<Exposure>, Error> {
        let Some(to_beat) = other.cost else { return Ok(None) };
        let is_dearer = |exposure: &Exposure| exposure.costs_more_than(to_beat);
        // A quick attack is mostly cheap enough to settle it.
        if self.effort != Effort::Fast && !is_dearer(&attackers.attack(users, Effort::Fast)?) {
            return Ok(None);
        }
        Ok(Some(attackers.attack(users, self.effort)?).filter(is_dearer))
    }

    /// Up to `count` users. There are fewer if no attack is left.
    fn by_rounds(&self, attackers: &Attackers, count: usize, before: &Exposure) -> Result<Vec<u32>, Error> {
        let mut users = Vec::new();
        let mut latest = before.clone();
        for round in 0..MOST_ROUNDS {
            self.monitor.progress("choosing whom to protect", users.len() as u64, count as u64);
            if round > 0 {
                latest = attackers.attack(&users, Effort::Fast)?;
            }
            let Some(cheapest) = latest.attacks.first().filter(|attack| !attack.seed_users.is_empty()) else { break };
            let share = (count - users.len()).div_ceil(ROUNDS.saturating_sub(round).max(1));
            users.extend(cheapest.seed_users.iter().take(share));
            if users.len() == count {
                break;
            }
        }
        Ok(users)
    }

    /// Exchanges a protected user for a seed of the cheapest attack that is left, as long as that makes attacks dearer.
    fn by_swaps(&self, attackers: &Attackers, mut users: Vec<u32>) -> Result<Vec<u32>, Error> {
        let work = self.network().sweep_work(self.question.horizon().max(1)) * self.election.campaigns().len() as f64;
        let mut tries = MOST_SWAPS.min((SWAP_WORK / work) as usize);
        if tries == 0 {
            return Ok(users);
        }
        let mut left = attackers.attack(&users, Effort::Fast)?;
        'improved: while let Some(to_beat) = left.cost {
            // The attack's strongest seeds come first, and so do the users who were protected last.
            let places = (0..users.len()).rev();
            let swaps =
                left.attacks[0].seed_users.iter().flat_map(|&seed| places.clone().map(move |place| (seed, place)));
            for (seed, place) in swaps.take(tries).collect::<Vec<_>>() {
                tries -= 1;
                let mut tried = users.clone();
                tried[place] = seed;
                let exposure = attackers.attack(&tried, Effort::Fast)?;
                if exposure.costs_more_than(to_beat) {
                    (users, left) = (tried, exposure);
                    continue 'improved;
                }
            }
            break;
        }
        Ok(users)
    }

    /// The users whom the lists allow as seeds, by falling audience in the largest graph.
    fn most_heard(&self) -> Vec<u32> {
        let graphs = self.election.campaigns().iter().map(|campaign| campaign.influence());
        let Some(largest) = graphs.max_by_key(|graph| graph.edge_count()) else { return Vec::new() };
        let (order, users) = (crate::choose::ranked(&fjvote_baselines::degree(largest)), largest.users());
        // `min_opinion` rules out other users for each attack.
        let by_lists = self.question.clone().with_min_opinion(0.0).about(self.election);
        by_lists.fill(Vec::new(), order.into_iter(), users, users)
    }
}

impl Protection {
    /// Protection only takes choices from the attacker. So an attack found after it also works before, one found before
    /// still works if it has nobody who is protected, and a floor from before holds after.
    fn new(users: Vec<u32>, mut before: Exposure, mut after: Exposure) -> Self {
        for later in &mut after.attacks {
            let Some(earlier) = before.attacks.iter_mut().find(|earlier| earlier.candidate == later.candidate) else {
                continue;
            };
            let (earlier_floor, later_floor) = (earlier.floor, later.floor);
            let [earlier_cost, later_cost] = [earlier.cost, later.cost].map(|cost| cost.unwrap_or(f64::INFINITY));
            if later_cost < earlier_cost {
                earlier.clone_from(later);
            } else if earlier_cost < later_cost && !earlier.seed_users.iter().any(|seed| users.contains(seed)) {
                later.clone_from(earlier);
            }
            // Copying an attack copied its floor. One from after does not hold before, and after, the higher one holds.
            earlier.floor = earlier_floor;
            if later.can_overturn != Some(false) {
                later.floor = later_floor.into_iter().chain(earlier_floor).reduce(f64::max);
            }
        }
        Self { users, before: Exposure::new(before.attacks), after: Exposure::new(after.attacks) }
    }
}
