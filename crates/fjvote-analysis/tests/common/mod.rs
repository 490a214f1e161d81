//! Elections whose answers can be worked out on paper.
#![allow(dead_code, reason = "each test file uses a part")]

use fjvote_graph::{Attribute, Campaign, Election, Influence, Monitor, Users};

/// Two candidates, `us` and `them`, on one graph.
pub fn election(edges: &[(u32, u32)], us: &[f64], them: &[f64], stubbornness: f64) -> Election {
    let influence = Influence::from_edges(us.len(), edges.iter().map(|&(from, to)| (from, to, 1.0))).unwrap();
    let campaign = |name, opinions: &[f64]| {
        Campaign::new(name, influence.clone(), opinions.to_vec(), vec![stubbornness; opinions.len()]).unwrap()
    };
    Election::new(Users::numbered(us.len()).unwrap(), vec![campaign("us", us), campaign("them", them)]).unwrap()
}

/// User 0 sways users 1 to 3. User 4 is alone, and user 5 is alone and tied. Nobody starts out for us.
pub fn town() -> Election {
    let town =
        election(&[(0, 1), (0, 2), (0, 3)], &[0.4, 0.4, 0.4, 0.4, 0.4, 0.5], &[0.6, 0.6, 0.6, 0.6, 0.6, 0.5], 0.5);
    town.with_attribute(Attribute::new("ward", ["a", "a", "b", "b", "b", "b"]).unwrap()).unwrap()
}

/// Cancels all work at once.
pub struct Stop;

impl Monitor for Stop {
    fn is_cancelled(&self) -> bool {
        true
    }
}
