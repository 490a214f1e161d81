//! A piece of an election that hears nothing from outside, and the most that each number of seeds does in it.
//! The recurrence is written out here, so that the optimum owes nothing to the code that is measured.

use fjvote_select::{Lever, Side};
use fjvote_voting::DEFAULT_TIE_TOLERANCE;

#[derive(Clone, Copy)]
pub struct User {
    pub ours: f64,
    pub theirs: f64,
    pub stubbornness: f64,
}

#[derive(Clone, Copy)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub weight: f64,
}

/// Why the best seeds of a piece can be found.
#[derive(Clone, Copy)]
pub enum Shape {
    /// It is small enough to try every set.
    Small,
    /// All users after the first are alike, so only their number matters.
    Symmetric,
    /// Each user hears the one before, so only the nearest seed upstream matters.
    Chain,
}

pub struct Piece {
    pub users: Vec<User>,
    pub edges: Vec<Edge>,
    pub shape: Shape,
}

/// What seeds do, and for how long.
#[derive(Clone, Copy)]
pub struct Run {
    pub strength: f64,
    pub lever: Lever,
    pub side: Side,
    pub horizon: usize,
}

/// What is counted. For seeds against us it has the other sign, so that more is always better.
#[derive(Clone, Copy)]
pub enum Measure {
    Votes,
    /// Our votes less theirs.
    Lead,
}

impl Measure {
    fn of(self, ours: f64, theirs: f64, side: Side) -> i32 {
        let prefers = |first: f64, second: f64| i32::from(first - second > DEFAULT_TIE_TOLERANCE);
        let count = match self {
            Self::Votes => prefers(ours, theirs),
            Self::Lead => prefers(ours, theirs) - prefers(theirs, ours),
        };
        count * side.sign() as i32
    }
}

impl Piece {
    /// For each number of seeds from 0, up to `most` at least or all users, the highest count that so many reach.
    pub fn curve(&self, measure: Measure, run: Run, most: usize) -> Vec<i32> {
        let Run { side, horizon, .. } = run;
        let size = self.users.len();
        let theirs = self.history(|user| user.theirs, &|_| false, run).swap_remove(horizon);
        let count = |is_seed: &dyn Fn(usize) -> bool| {
            let ours = self.history(|user| user.ours, is_seed, run).swap_remove(horizon);
            ours.iter().zip(&theirs).map(|(&ours, &theirs)| measure.of(ours, theirs, side)).sum::<i32>()
        };
        let mut curve = vec![i32::MIN; size.min(most) + 1];
        match self.shape {
            Shape::Small => {
                for set in (0..1usize << size).filter(|set| set.count_ones() as usize <= most) {
                    let best = &mut curve[set.count_ones() as usize];
                    *best = count(&|user| set >> user & 1 == 1).max(*best);
                }
            }
            Shape::Symmetric => {
                let mut reached = i32::MIN;
                for (seeds, best) in curve.iter_mut().enumerate() {
                    if reached < size as i32 * measure.of(side.goal(), 0.5, side) {
                        reached = count(&|user| user < seeds).max(count(&|user| (1..=seeds).contains(&user)));
                    }
                    *best = reached;
                }
            }
            Shape::Chain => self.along_chain(&mut curve, |user, ours| measure.of(ours, theirs[user], side), run),
        }
        curve
    }

    /// The opinions at each step.
    fn history(&self, initial: impl Fn(&User) -> f64, is_seed: &dyn Fn(usize) -> bool, run: Run) -> Vec<Vec<f64>> {
        let size = self.users.len();
        let mut totals = vec![0.0; size];
        self.edges.iter().for_each(|edge| totals[edge.to] += edge.weight);
        let pull = |opinion: f64| (1.0 - run.strength) * opinion + run.strength * run.side.goal();
        let own: Vec<f64> = self.users.iter().map(initial).collect();
        let first: Vec<f64> = (0..size).map(|user| if is_seed(user) { pull(own[user]) } else { own[user] }).collect();
        let anchors = if run.lever == Lever::Pin { &own } else { &first };
        let pinned: Vec<usize> = (0..size).filter(|&user| run.lever == Lever::Pin && is_seed(user)).collect();
        let holds = |user: usize| if totals[user] == 0.0 { 1.0 } else { self.users[user].stubbornness };
        let held: Vec<f64> = (0..size).map(|user| holds(user) * anchors[user]).collect();
        let pulls: Vec<f64> =
            self.edges.iter().map(|edge| (1.0 - holds(edge.to)) * edge.weight / totals[edge.to]).collect();
        let mut history = vec![first];
        for step in 0..run.horizon {
            let mut next = held.clone();
            for (edge, pull) in self.edges.iter().zip(&pulls) {
                next[edge.to] += pull * history[step][edge.from];
            }
            for &user in &pinned {
                next[user] = pull(next[user]);
            }
            history.push(next);
        }
        history
    }

    /// Dynamic programming from the end of the chain. `counts` tells what a user counts for with an opinion.
    fn along_chain(&self, curve: &mut [i32], counts: impl Fn(usize, f64) -> i32, run: Run) {
        assert!(run.strength == 1.0 && run.lever == Lever::Pin, "only a fully stubborn seed hides those before it");
        let horizon = run.horizon;
        let size = self.users.len();
        let unseeded = self.history(|user| user.ours, &|_| false, run).swap_remove(horizon);
        let before: i32 = (0..size).map(|user| counts(user, unseeded[user])).sum();
        // gains[seed][length - 1] is what a seed adds among the `length` users from it on. It is heard `horizon` users down.
        let gains_of = |seed: usize| {
            let (mut opinion, mut gain) = (run.side.goal(), 0);
            let gain_up_to = |user: usize| {
                let User { ours, stubbornness, .. } = self.users[user];
                if user > seed {
                    opinion = stubbornness * ours + (1.0 - stubbornness) * opinion;
                }
                gain += counts(user, opinion) - counts(user, unseeded[user]);
                gain
            };
            (seed..size.min(seed + horizon + 1)).map(gain_up_to).collect::<Vec<i32>>()
        };
        let gains: Vec<Vec<i32>> = (0..size).map(gains_of).collect();
        // best[user] is the most that the seeds so far add from this user on.
        let mut best = vec![0; size + 1];
        for count in curve {
            *count = before + best[0];
            let mut with_one_more = vec![0; size + 1];
            for seed in (0..size).rev() {
                let here = gains[seed].iter().zip(&best[seed + 1..]).map(|(gain, later)| gain + later).max();
                with_one_more[seed] = here.unwrap_or(0).max(with_one_more[seed + 1]);
            }
            best = with_one_more;
        }
    }
}
