//! The paper's estimate of γ*(v): how near to a rival's opinion any k seeds can bring a user.

use crate::store::Group;

/// What sizes each λ for a rank score.
pub struct Margins<'a> {
    /// Fills in the opinions at which a user's vote turns: the rivals', moved by the width of a tie.
    pub rivals: &'a (dyn Fn(u32, &mut Vec<f64>) + Sync),
    /// k.
    pub seeds: usize,
    /// Whether only an error to one side matters, as for Copeland.
    pub one_sided: bool,
}

/// A user on one walk.
struct Met {
    user: u32,
    deficit: f32,
}

impl Margins<'_> {
    /// Starts from the pilot walks' estimate, and keeps adding the seed that narrows the margin most.
    /// Stops once the margin is below `floor`, where λ is at its cap anyway.
    pub(crate) fn estimate(&self, pilot: Group, floor: f64) -> f64 {
        let mut rivals = Vec::new();
        (self.rivals)(pilot.start, &mut rivals);
        let margin = |opinion: f64| rivals.iter().map(|rival| (rival - opinion).abs()).fold(f64::INFINITY, f64::min);
        let mut opinion = pilot.mean;
        // Seeds only raise the opinion, so they cannot narrow a lead over every rival.
        if rivals.iter().all(|&rival| rival <= opinion) {
            return margin(opinion);
        }
        let mut walks: Vec<(f32, &[u32])> = pilot.walks().collect();
        for _ in 0..self.seeds {
            if margin(opinion) < floor {
                break;
            }
            // Each user on a walk would add that walk's deficit. Sorting brings a user's walks together.
            let met = walks.iter().flat_map(|&(deficit, users)| users.iter().map(move |&user| Met { user, deficit }));
            let mut met: Vec<Met> = met.collect();
            met.sort_by_key(|met| met.user);
            let raised_by = |same: &[Met]| opinion + same.iter().map(|met| f64::from(met.deficit)).sum::<f64>();
            let seeds = met.chunk_by(|a, b| a.user == b.user).map(|same| (same[0].user, raised_by(same)));
            let best = seeds.min_by(|&(_, a), &(_, b)| margin(a).total_cmp(&margin(b)));
            let Some((seed, raised)) = best.filter(|&(_, raised)| margin(raised) < margin(opinion)) else { break };
            opinion = raised;
            walks.retain(|(_, users)| !users.contains(&seed));
        }
        margin(opinion)
    }
}
