//! Pieces side by side. A knapsack over their curves gives the optimum.

use std::ops::RangeInclusive;

use anyhow::Result;
use fjvote::{Campaign, Election, Influence, Users};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Dxsm;
use rayon::prelude::*;

use super::families::{Family, Stubbornness};
use super::piece::{Measure, Piece, User};

const HORIZONS: [usize; 6] = [2, 3, 5, 20, 50, 100];

/// Over 100 steps, an edge of this weight moves an opinion by far less than the tie tolerance.
const FAINT: f64 = 1e-14;

pub struct Constructed {
    /// The target is candidate 0.
    pub election: Election,
    pub horizon: usize,
    pub seeds: usize,
    pieces: Vec<Piece>,
}

impl Constructed {
    /// The case's number decides everything else.
    pub fn new(family: Family, case: u64, sizes: RangeInclusive<usize>) -> Result<Self> {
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
        let influence = Influence::from_edges(size, edges)?;
        let column = |value: fn(&User) -> f64| users.iter().map(value).collect::<Vec<f64>>();
        let campaign =
            |name, opinion| Campaign::new(name, influence.clone(), column(opinion), column(|user| user.stubbornness));
        let campaigns = vec![campaign("ours", |user| user.ours)?, campaign("theirs", |user| user.theirs)?];
        Ok(Self { election: Election::new(Users::numbered(size)?, campaigns)?, horizon, seeds, pieces })
    }

    /// For each number of seeds from 0 to `most`, the highest count that so many reach.
    pub fn optimum(&self, measure: Measure, most: usize) -> Vec<i32> {
        let curves: Vec<Vec<i32>> =
            self.pieces.par_iter().map(|piece| piece.curve(measure, self.horizon, most)).collect();
        let mut best = vec![0; most + 1];
        for curve in curves {
            let with = |seeds: usize| {
                curve.iter().zip(best[..=seeds].iter().rev()).map(|(here, elsewhere)| here + elsewhere).max()
            };
            best = (0..=most).filter_map(with).collect();
        }
        best
    }
}
