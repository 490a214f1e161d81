//! Pieces side by side. A knapsack over their curves gives the optimum.

use std::ops::RangeInclusive;

use fjvote_graph::{Campaign, Election, Influence, Users};
use fjvote_select::{Districts, Lever, Persuasion, Question, Side};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Dxsm;
use rayon::prelude::*;

use super::families::{Family, Stubbornness};
use super::piece::{Measure, Piece, Run, User};

const HORIZONS: [usize; 6] = [2, 3, 5, 20, 50, 100];

/// Over 100 steps, an edge of this weight moves an opinion by far less than the tie tolerance.
const FAINT: f64 = 1e-14;

pub struct Constructed {
    pub name: String,
    /// The target is candidate 0.
    pub election: Election,
    pub run: Run,
    pub seeds: usize,
    /// The case that decides the districts, if the score is seats.
    pub districts: Option<u64>,
    pieces: Vec<Piece>,
    /// The users of the pieces, in their order.
    numbers: Vec<u32>,
}

impl Constructed {
    /// The case's number decides everything else.
    pub fn new(family: Family, case: u64, sizes: RangeInclusive<usize>) -> Self {
        let mut rng = Pcg64Dxsm::seed_from_u64(case << 8 | family as u64);
        let mut between =
            |least: usize, most: usize| rng.random_range((least as f64).ln()..=(most as f64).ln()).exp() as usize;
        let wanted = between(*sizes.start(), *sizes.end());
        let seeds = between(2, (wanted / 10).min(200));
        let horizon = HORIZONS[rng.random_range(0..HORIZONS.len())];
        let stubbornness = if case.is_multiple_of(2) { Stubbornness::None } else { Stubbornness::Mixed };
        let mut pieces = Vec::new();
        let mut size = 0;
        while size < wanted {
            let piece = family.piece(wanted, stubbornness, &mut rng);
            size += piece.users.len();
            pieces.push(piece);
        }

        // The numbering gives nothing away.
        let mut numbers: Vec<u32> = (0..size as u32).collect();
        numbers.shuffle(&mut rng);
        let mut users = vec![pieces[0].users[0]; size];
        let mut edges = Vec::new();
        let mut unused = &numbers[..];
        for piece in &pieces {
            let (own, rest) = unused.split_at(piece.users.len());
            unused = rest;
            for (&number, &user) in own.iter().zip(&piece.users) {
                users[number as usize] = user;
            }
            edges.extend(piece.edges.iter().map(|edge| (own[edge.from], own[edge.to], edge.weight)));
            // Only to a user who has other influencers, since weights are scaled.
            if let Some(edge) = piece.edges.first().filter(|_| family == Family::FaintlyJoined) {
                edges.extend([(); 2].map(|()| (rng.random_range(0..size as u32), own[edge.to], FAINT)));
            }
        }
        let influence = Influence::from_edges(size, edges).unwrap();
        let column = |value: fn(&User) -> f64| users.iter().map(value).collect::<Vec<f64>>();
        let campaign = |name, opinion| {
            Campaign::new(name, influence.clone(), column(opinion), column(|user| user.stubbornness)).unwrap()
        };
        let campaigns = vec![campaign("ours", |user| user.ours), campaign("theirs", |user| user.theirs)];
        let run = Run { strength: 1.0, lever: Lever::Pin, side: Side::For, horizon };
        let election = Election::new(Users::numbered(size).unwrap(), campaigns).unwrap();
        let name = format!("case {case} of {}", family.name());
        Self { name, election, run, seeds, districts: None, pieces, numbers }
    }

    /// On the plurality score.
    pub fn question(&self) -> Question {
        let Run { strength, lever, side, horizon } = self.run;
        Question::new(0)
            .with_horizon(horizon)
            .with_persuasion(Persuasion::uniform(strength).with_lever(lever).with_side(side))
    }

    /// Districts of one to three pieces each, in turn, and for each number of seeds up to `most` the most seats gained.
    /// Odd cases have districts of one to five seats.
    pub fn seats(&self, case: u64, most: usize) -> (Districts, Vec<i32>) {
        let mut rng = Pcg64Dxsm::seed_from_u64(case);
        let mut names = vec![String::new(); self.numbers.len()];
        let mut users = self.numbers.iter();
        let mut groups = Vec::new();
        let mut rest = &self.pieces[..];
        while !rest.is_empty() {
            let pieces = rest.split_off(..rng.random_range(1..=3).min(rest.len())).unwrap_or_default();
            for &user in users.by_ref().take(pieces.iter().map(|piece| piece.users.len()).sum()) {
                names[user as usize] = groups.len().to_string();
            }
            groups.push((pieces, if case % 2 == 1 { rng.random_range(1..=5) } else { 1 }));
        }
        // We take a district with a lead, and lose it with a tie.
        let least = i32::from(self.run.side == Side::For);
        let curve = |&(pieces, seats): &(&[Piece], i32)| {
            let leads = combined(pieces.iter().map(|piece| piece.curve(Measure::Lead, self.run, most)), most);
            leads.iter().map(|&lead| seats * i32::from(lead >= least && leads[0] < least)).collect::<Vec<i32>>()
        };
        let gains = combined(groups.par_iter().map(curve).collect::<Vec<_>>(), most);
        let districts = Districts::new(&names);
        let seats = districts.names().iter().map(|name| f64::from(groups[name.parse::<usize>().unwrap()].1)).collect();
        (districts.with_seats(seats).unwrap(), gains)
    }

    /// For each number of seeds from 0 to `most`, the highest count that so many reach.
    pub fn optimum(&self, measure: Measure, most: usize) -> Vec<i32> {
        combined(self.pieces.par_iter().map(|piece| piece.curve(measure, self.run, most)).collect::<Vec<_>>(), most)
    }
}

/// For each number of seeds from 0 to `most`, the highest sum from sharing them out among these curves.
fn combined(curves: impl IntoIterator<Item = Vec<i32>>, most: usize) -> Vec<i32> {
    let mut best = vec![0; most + 1];
    for curve in curves {
        let with = |seeds: usize| {
            curve.iter().zip(best[..=seeds].iter().rev()).map(|(here, elsewhere)| here + elsewhere).max()
        };
        best = (0..=most).filter_map(with).collect();
    }
    best
}
