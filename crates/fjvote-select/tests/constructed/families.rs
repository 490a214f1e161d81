//! The kinds of piece.

use rand::RngExt;
use rand_pcg::Pcg64Dxsm;

use super::piece::{Edge, Piece, Shape, User};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Family {
    /// Groups of 2 to 8 with random weights.
    Groups,
    /// Cliques of 3 to 40, most of them small.
    Cliques,
    /// Hubs with up to 600 leaves, who may answer back.
    Stars,
    /// Chains of up to 2,000.
    Chains,
    /// Groups in which the two candidates are a hair apart.
    NearTies,
    /// All of those.
    Mixed,
    /// The same, with edges between the pieces that are too faint to change a vote.
    FaintlyJoined,
}

#[derive(Debug, Clone, Copy)]
pub enum Stubbornness {
    /// DeGroot.
    None,
    Mixed,
}

impl Family {
    pub const ALL: [Self; 7] =
        [Self::Groups, Self::Cliques, Self::Stars, Self::Chains, Self::NearTies, Self::Mixed, Self::FaintlyJoined];

    pub fn name(self) -> &'static str {
        match self {
            Self::Groups => "small groups",
            Self::Cliques => "cliques",
            Self::Stars => "stars",
            Self::Chains => "chains",
            Self::NearTies => "near ties",
            Self::Mixed => "mixed",
            Self::FaintlyJoined => "faintly joined",
        }
    }

    /// A piece for an election of this many users.
    pub fn piece(self, users: usize, stubbornness: Stubbornness, rng: &mut Pcg64Dxsm) -> Piece {
        let mut maker = Maker { rng, stubbornness };
        match self {
            Self::Groups => maker.group(),
            Self::Cliques => maker.clique(),
            Self::Stars => maker.star(users / 8),
            Self::Chains => maker.chain(users / 2),
            Self::NearTies => maker.near_tie(),
            // Small groups are the most, so that they hold as many users as the others.
            Self::Mixed | Self::FaintlyJoined => match maker.rng.random_range(0..20) {
                0 => maker.chain(users / 20),
                1 => maker.star(users / 20),
                2..8 => maker.clique(),
                _ => maker.group(),
            },
        }
    }
}

struct Maker<'a> {
    rng: &'a mut Pcg64Dxsm,
    stubbornness: Stubbornness,
}

impl Maker<'_> {
    /// One who is likelier to be against us.
    fn user(&mut self) -> User {
        let stubbornness = match self.stubbornness {
            Stubbornness::None => 0.0,
            Stubbornness::Mixed => self.rng.random_range(-0.1..0.7f64).max(0.0),
        };
        User { ours: self.rng.random_range(0.1..0.7), theirs: self.rng.random_range(0.3..0.85), stubbornness }
    }

    /// A size from `least` to `most`, as likely to be in one power of two as in another.
    fn size(&mut self, least: usize, most: usize) -> usize {
        self.rng.random_range((least as f64).ln()..=(most.max(least) as f64).ln()).exp().round() as usize
    }

    fn group(&mut self) -> Piece {
        let size = self.rng.random_range(2..=8);
        let density = self.rng.random_range(0.3..1.0);
        let mut edges = Vec::new();
        for (from, to) in pairs(size) {
            if self.rng.random_bool(density) {
                edges.push(Edge { from, to, weight: self.rng.random_range(0.05..1.0) });
            }
        }
        Piece { users: (0..size).map(|_| self.user()).collect(), edges, shape: Shape::Small }
    }

    fn near_tie(&mut self) -> Piece {
        let mut piece = self.group();
        for user in &mut piece.users {
            let hair = 10f64.powf(self.rng.random_range(-7.0..-1.0));
            user.theirs = user.ours + self.rng.random_range(-0.5..1.0) * hair;
        }
        piece
    }

    fn clique(&mut self) -> Piece {
        let size = self.size(3, 40);
        let edges = pairs(size).map(|(from, to)| Edge { from, to, weight: 1.0 }).collect();
        Piece { users: vec![self.user(); size], edges, shape: Shape::Symmetric }
    }

    fn star(&mut self, most: usize) -> Piece {
        let size = self.size(4, most.min(600));
        let mut users = vec![self.user(); size];
        users[0] = self.user();
        let mut edges: Vec<Edge> = (1..size).map(|to| Edge { from: 0, to, weight: 1.0 }).collect();
        if self.rng.random_bool(0.5) {
            edges.extend((1..size).map(|from| Edge { from, to: 0, weight: 1.0 }));
        }
        Piece { users, edges, shape: Shape::Symmetric }
    }

    fn chain(&mut self, most: usize) -> Piece {
        let size = self.size(10, most.min(2000));
        let mut users: Vec<User> = (0..size).map(|_| self.user()).collect();
        // In some chains a seed is heard far down.
        let firmness = self.rng.random::<f64>().powi(2);
        users.iter_mut().for_each(|user| user.stubbornness *= firmness);
        let edges = (1..size).map(|to| Edge { from: to - 1, to, weight: 1.0 }).collect();
        Piece { users, edges, shape: Shape::Chain }
    }
}

fn pairs(size: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..size).flat_map(move |from| (0..size).map(move |to| (from, to))).filter(|(from, to)| from != to)
}
