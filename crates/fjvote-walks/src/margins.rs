//! The paper's estimate of γ*(v): how near to a rival's opinion any k seeds can bring a user.

use crate::store::Group;

/// What sizes each λ for a rank score.
pub struct Margins<'a> {
    /// Fills in the rivals' opinions of a user.
    pub rivals: &'a (dyn Fn(u32, &mut Vec<f64>) + Sync),
    /// k.
    pub seeds: usize,
    /// Whether only an error to one side matters, as for Copeland.
    pub one_sided: bool,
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
            let mut lifts: Vec<(u32, f32)> =
                walks.iter().flat_map(|walk| walk.1.iter().map(|&user| (user, walk.0))).collect();
            lifts.sort_by_key(|lift| lift.0);
            let raised = lifts
                .chunk_by(|a, b| a.0 == b.0)
                .map(|same| (same[0].0, opinion + same.iter().map(|lift| f64::from(lift.1)).sum::<f64>()));
            let best = raised.min_by(|a, b| margin(a.1).total_cmp(&margin(b.1)));
            let Some((seed, raised)) = best.filter(|best| margin(best.1) < margin(opinion) && margin(opinion) >= floor)
            else {
                break;
            };
            opinion = raised;
            walks.retain(|walk| !walk.1.contains(&seed));
        }
        margin(opinion)
    }
}
