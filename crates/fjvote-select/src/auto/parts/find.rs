//! Finding the small parts that given users are in: those that only faint edges join to the rest, or else close-knit groups.

use crate::auto::parts::groups::Groups;
use crate::auto::tuning::{DENSE_GROUP, FAINT_SHARE, WHOLE_PART};
use crate::problem::prepared::Problem;

#[derive(Clone, Copy, PartialEq)]
enum Seen {
    No,
    InSmallPart,
    InLargePart,
}

/// The users of a part that has been found.
#[derive(Default)]
pub(super) struct Members {
    pub places: Vec<u32>,
    /// Nobody in it hears more than one other, faint edges apart.
    pub is_thin: bool,
}

pub(super) struct Finder<'a> {
    problem: Problem<'a>,
    seen: Vec<Seen>,
    /// For each place whose row has been read, its largest weight.
    strongest: Vec<f32>,
    /// Looked for on a small graph only.
    groups: Option<Groups>,
    /// For each place, whether it has been given out.
    is_given: Vec<bool>,
}

impl<'a> Finder<'a> {
    pub fn new(problem: Problem<'a>) -> Self {
        let layout = problem.model.layout();
        let limits = problem.model.limits;
        let groups = (layout.sweep_work(1) <= limits.grouped_graph).then(|| Groups::new(layout, limits.part_users));
        let places = layout.len();
        Self {
            problem,
            seen: vec![Seen::No; places],
            strongest: vec![0.0; places],
            groups,
            is_given: vec![false; places],
        }
    }

    /// A user's part, if it has others, is small or a tree, and shares none with a part given before.
    pub fn part_of(&mut self, place: u32) -> Option<Members> {
        let group = |groups: &mut Groups| Some(Members { places: groups.take(place)?, is_thin: false });
        let part = self.separate_part(place).or_else(|| group(self.groups.as_mut()?))?;
        if part.places.len() < 2 || part.places.iter().any(|&place| self.is_given[place as usize]) {
            return None;
        }
        for &place in &part.places {
            self.is_given[place as usize] = true;
        }
        Some(part)
    }

    pub fn has_given(&self, place: u32) -> bool {
        self.is_given[place as usize]
    }

    fn separate_part(&mut self, place: u32) -> Option<Members> {
        match self.seen[place as usize] {
            Seen::InLargePart => return None,
            // Its part has been found before. An empty one keeps the caller from asking for its group instead.
            Seen::InSmallPart => return Some(Members::default()),
            Seen::No => self.seen[place as usize] = Seen::InSmallPart,
        }
        let mut part = Members { places: vec![place], is_thin: true };
        if self.explore(&mut part) && !self.falls_into_groups(&part.places) {
            return Some(part);
        }
        for &place in &part.places {
            self.seen[place as usize] = Seen::InLargePart;
        }
        None
    }

    /// Whether a part is too large to try every set, and has a dense group that is better searched on its own.
    fn falls_into_groups(&self, part: &[u32]) -> bool {
        let Some(groups) = self.groups.as_ref().filter(|_| part.len() > WHOLE_PART) else { return false };
        let layout = self.problem.model.layout();
        let leads_dense_group = |&place: &u32| {
            let members = groups.of(place);
            let edges = || members.iter().map(|&member| layout.row(member as usize).0.len()).sum::<usize>();
            members.first() == Some(&place) && members.len() < part.len() && edges() >= DENSE_GROUP * members.len()
        };
        part.iter().any(leads_dense_group)
    }

    /// Whether A(listener, u) = `pull` is too little to count beside the listener's other edges.
    fn is_faint(&mut self, listener: usize, pull: f64) -> bool {
        let target = &self.problem.model.target;
        if self.strongest[listener] == 0.0 {
            let (_, weights) = target.layout.row(listener);
            self.strongest[listener] = weights.iter().copied().fold(0.0, f64::max) as f32;
        }
        pull <= FAINT_SHARE * (1.0 - target.placed.stubbornness[listener]) * f64::from(self.strongest[listener])
    }

    /// Breadth first along edges of either direction. It gives up once the part is seen to be large.
    fn explore(&mut self, part: &mut Members) -> bool {
        let target = &self.problem.model.target;
        let has_large_trees = self.groups.is_some();
        let small = self.problem.model.limits.part_users;
        let most = |part: &Members| if part.is_thin && has_large_trees { usize::MAX } else { small };
        let mut done = 0;
        while let Some(&place) = part.places.get(done) {
            done += 1;
            let (influencers, weights) = target.layout.row(place as usize);
            if influencers.len().max(target.audience().size(place as usize)) > most(part) {
                return false;
            }
            let open = 1.0 - target.placed.stubbornness[place as usize];
            let mut neighbours = Vec::new();
            for (&source, weight) in influencers.iter().zip(weights) {
                if !self.is_faint(place as usize, open * weight) {
                    neighbours.push(source);
                }
            }
            part.is_thin &= neighbours.len() <= 1;
            if target.speaks(place) {
                target.audience().for_each_listener(place as usize, drop, |listener, pull| {
                    if !self.is_faint(listener, pull.into()) {
                        neighbours.push(listener as u32);
                    }
                });
            }
            for neighbour in neighbours {
                match self.seen[neighbour as usize] {
                    Seen::InLargePart => return false,
                    Seen::InSmallPart => {}
                    Seen::No => {
                        self.seen[neighbour as usize] = Seen::InSmallPart;
                        part.places.push(neighbour);
                    }
                }
            }
            if part.places.len() > most(part) {
                return false;
            }
        }
        true
    }
}
