//! Synthetic elections: stand-ins with the sizes of the paper's datasets, and Barabási–Albert graphs.

use std::sync::Arc;

use anyhow::{Context, Result};
use fjvote::graph::Attribute;
use fjvote::{Campaign, Dataset, Election, Influence, Users};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_distr::{Beta, Geometric, StandardNormal};
use rand_pcg::Pcg64Dxsm;
use rayon::prelude::*;

/// The paper's μ, with which a count of interactions becomes a weight.
pub const MU: f64 = 10.0;

const COMMUNITIES: u32 = 50;
const INSIDE_COMMUNITY: f64 = 0.8;

/// The research domains of the paper's case study.
pub const DOMAINS: [&str; 7] = ["DM", "HCI", "ML", "CN", "AL", "SW", "HW"];

/// Each stresses another regime.
#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    /// Hubs and leaves, few cycles, wide margins.
    Retweet,
    /// Mutual edges, firm users, many exact ties.
    Reviews,
    /// Dense and clustered, with margins near 0.001.
    Coauthor,
}

/// What a stand-in is for.
#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    Benchmark,
    /// It also has what the paper says of its data: close races on Twitter, and on Yelp opinions that are still moving
    /// and a Copeland score that more seeds still raise.
    Reproduction,
}

/// How the first opinions of a stand-in are drawn.
struct Tastes {
    /// On Twitter, how far the first candidate starts ahead.
    twitter_lead: f64,
    /// On Yelp, the share of users who have rated a category.
    rating_share: f64,
    /// On Yelp, the stars by which each category is rated above the one before. With none, a few seeds win every race.
    star_step: f64,
}

impl Purpose {
    fn tastes(self) -> Tastes {
        match self {
            Self::Benchmark => Tastes { twitter_lead: 0.1, rating_share: 0.3, star_step: 0.0 },
            Self::Reproduction => Tastes { twitter_lead: 0.04, rating_share: 0.25, star_step: 0.08 },
        }
    }
}

/// One of the paper's datasets.
pub struct PaperDataset {
    pub name: &'static str,
    pub shape: Shape,
    pub users: usize,
    pub edges: usize,
    pub candidates: &'static [&'static str],
    pub target: usize,
}

pub const YELP_CATEGORIES: [&str; 10] =
    ["American", "Canadian", "Chinese", "French", "German", "Indian", "Italian", "Japanese", "Korean", "Mexican"];

pub const PAPER_DATASETS: [PaperDataset; 5] = [
    PaperDataset {
        name: "dblp",
        shape: Shape::Coauthor,
        users: 63_910,
        edges: 2_847_120,
        candidates: &["A", "B"],
        target: 1,
    },
    PaperDataset {
        name: "yelp",
        shape: Shape::Reviews,
        users: 966_240,
        edges: 8_815_788,
        candidates: &YELP_CATEGORIES,
        target: 2,
    },
    PaperDataset {
        name: "twitter-election",
        shape: Shape::Retweet,
        users: 2_246_604,
        edges: 4_270_918,
        candidates: &["Republican", "Democratic", "Green", "Libertarian"],
        target: 1,
    },
    PaperDataset {
        name: "twitter-distancing",
        shape: Shape::Retweet,
        users: 3_244_762,
        edges: 4_202_083,
        candidates: &["Against", "For"],
        target: 1,
    },
    PaperDataset {
        name: "twitter-mask",
        shape: Shape::Retweet,
        users: 2_341_769,
        edges: 3_241_153,
        candidates: &["Against", "For"],
        target: 1,
    },
];

pub fn paper_dataset(name: &str) -> Result<&'static PaperDataset> {
    let known = || PAPER_DATASETS.map(|dataset| dataset.name).join(", ");
    PAPER_DATASETS
        .iter()
        .find(|dataset| dataset.name == name)
        .with_context(|| format!("there is no dataset {name:?}; use {}", known()))
}

pub fn weight_of_count(count: f64, mu: f64) -> f64 {
    -(-count / mu).exp_m1()
}

impl PaperDataset {
    /// A made-up election with `scale` times the users and edges.
    pub fn stand_in(&self, scale: f64, rng_seed: u64) -> Result<Dataset> {
        self.generate(Purpose::Benchmark, scale, rng_seed)
    }

    /// The same network, with opinions that behave as the paper says that the real ones do.
    pub fn like_the_paper(&self, scale: f64) -> Result<Dataset> {
        self.generate(Purpose::Reproduction, scale, 1)
    }

    fn generate(&self, purpose: Purpose, scale: f64, rng_seed: u64) -> Result<Dataset> {
        let users = ((self.users as f64 * scale) as u32).max(2 * COMMUNITIES);
        let edges = ((self.edges as f64 * scale) as usize).min((users as usize).pow(2) / 8);
        let mut rng = Pcg64Dxsm::seed_from_u64(rng_seed ^ self.users as u64);
        // Users are drawn by popularity and then shuffled, so that an id says nothing of a user's place.
        let mut user_at: Vec<u32> = (0..users).collect();
        user_at.shuffle(&mut rng);
        let mut community_of = vec![0; users as usize];
        (0..).zip(&user_at).for_each(|(rank, &user)| community_of[user as usize] = (rank % COMMUNITIES) as usize);

        let mutual = self.shape != Shape::Retweet;
        // The interactions of a pair after their first.
        let repeats = Geometric::new(0.4)?;
        let pairs = self.shape.pairs(users, if mutual { edges / 2 } else { edges }, &mut rng);
        let ends = pairs.into_iter().flat_map(|(a, b)| [(a, b), (b, a)].into_iter().take(1 + usize::from(mutual)));
        let weighted = ends.map(|(a, b)| {
            (user_at[a as usize], user_at[b as usize], weight_of_count(1.0 + rng.sample(repeats) as f64, MU))
        });
        let influence = Influence::from_edges(users as usize, weighted)?;

        let campaigns = self.campaigns(purpose, &influence, &community_of, &mut rng)?;
        let mut election = Election::new(Users::numbered(users as usize)?, campaigns)?;
        if self.shape == Shape::Coauthor {
            election = election.with_attribute(Attribute::new(
                "domain",
                community_of.iter().map(|community| DOMAINS[community % DOMAINS.len()]),
            )?)?;
        }
        Ok(Dataset::from(election).with_origin(format!("synthetic stand-in for {} at scale {scale}", self.name)))
    }

    fn campaigns(
        &self,
        purpose: Purpose,
        influence: &Influence,
        community_of: &[usize],
        rng: &mut Pcg64Dxsm,
    ) -> Result<Vec<Campaign>> {
        let normal = |rng: &mut Pcg64Dxsm| rng.sample::<f64, _>(StandardNormal);
        let (firm, fairly_firm) = (Beta::new(4.0, 1.0)?, Beta::new(4.0, 2.0)?);
        let each = |rng: &mut Pcg64Dxsm, draw: &dyn Fn(&mut Pcg64Dxsm, usize) -> f64| {
            (0..community_of.len()).map(|user| draw(rng, user)).collect::<Vec<f64>>()
        };
        // A co-author thinks almost the same of every candidate, and as firmly.
        let common_opinion = each(rng, &|rng, _| 0.8 + 0.04 * normal(rng));
        let common_firmness = Arc::new(each(rng, &|rng, _| rng.sample(fairly_firm)));
        let Tastes { twitter_lead, rating_share, star_step } = purpose.tastes();
        let mut campaigns = Vec::new();
        for (candidate, &name) in self.candidates.iter().enumerate() {
            let leanings: Vec<f64> = (0..COMMUNITIES).map(|_| normal(rng)).collect();
            // The first candidate starts ahead, so that the target has something to win.
            let lead = f64::from(candidate == 0);
            let mean_stars = 3.7 + star_step * (candidate as f64 - self.target as f64);
            let opinions = each(rng, &|rng, user| {
                let leaning = leanings[community_of[user]];
                let noise = normal(rng);
                match self.shape {
                    Shape::Retweet => 0.5 + twitter_lead * lead + 0.08 * leaning + 0.2 * noise,
                    Shape::Reviews if rng.random_bool(rating_share) => {
                        (mean_stars + 0.3 * leaning + noise).round().max(1.0) / 5.0
                    }
                    Shape::Reviews => 0.0,
                    Shape::Coauthor => common_opinion[user] + 0.001 * (1.5 * lead + leaning + noise),
                }
                .clamp(0.0, 1.0)
            });
            let stubbornness = match self.shape {
                Shape::Retweet => Arc::new(each(rng, &|rng, _| rng.random())),
                // Whoever has not rated a category has nothing to hold on to.
                Shape::Reviews if purpose == Purpose::Reproduction => {
                    Arc::new(each(rng, &|rng, user| if opinions[user] > 0.0 { rng.sample(firm) } else { 0.0 }))
                }
                Shape::Reviews => Arc::new(each(rng, &|rng, _| rng.sample(firm))),
                Shape::Coauthor => common_firmness.clone(),
            };
            campaigns.push(Campaign::new(name, influence.clone(), opinions, stubbornness)?);
        }
        Ok(campaigns)
    }
}

impl Shape {
    /// Distinct pairs of popularity ranks. A rank's chance falls as a power of it, and its community is its remainder.
    fn pairs(self, users: u32, count: usize, rng: &mut Pcg64Dxsm) -> Vec<(u32, u32)> {
        let skews = match self {
            Self::Retweet => [0.95, 0.3],
            Self::Reviews => [0.6; 2],
            Self::Coauthor => [0.35; 2],
        };
        let spans = skews.map(|skew| (f64::from(users) + 1.0).powf(1.0 - skew) - 1.0);
        let draw = |rng: &mut Pcg64Dxsm| {
            let [from, mut to] = [0, 1].map(|end| {
                ((1.0 + rng.random::<f64>() * spans[end]).powf(1.0 / (1.0 - skews[end])) as u32).clamp(1, users) - 1
            });
            let neighbour = to - to % COMMUNITIES + from % COMMUNITIES;
            if rng.random_bool(INSIDE_COMMUNITY) && neighbour < users {
                to = neighbour;
            }
            if self == Self::Retweet { (from, to) } else { (from.min(to), from.max(to)) }
        };
        let mut pairs = Vec::new();
        while pairs.len() < count {
            let seeds: Vec<u64> =
                (0..(count - pairs.len()).max(count / 8).div_ceil(1 << 10)).map(|_| rng.random()).collect();
            let block = |seed| {
                let mut rng = Pcg64Dxsm::seed_from_u64(seed);
                (0..1 << 10).map(move |_| draw(&mut rng)).filter(|pair| pair.0 != pair.1)
            };
            pairs.par_extend(seeds.into_par_iter().flat_map_iter(block));
            pairs.par_sort_unstable_by_key(|pair| u64::from(pair.0) << 32 | u64::from(pair.1));
            pairs.dedup();
        }
        while pairs.len() > count {
            pairs.swap_remove(rng.random_range(0..pairs.len()));
        }
        pairs
    }
}

/// Preferential attachment with `links` mutual edges for each new user. Weights, opinions and stubbornness are uniform.
pub fn barabasi_albert(users: u32, links: u32, rng_seed: u64) -> Result<Dataset> {
    anyhow::ensure!(
        0 < links && links < users,
        "a Barabási–Albert graph needs more users than links for each, and at least one link"
    );
    let mut rng = Pcg64Dxsm::seed_from_u64(rng_seed);
    // Both ends of every edge so far, so that a uniform draw from them goes by degree.
    let mut ends: Vec<u32> = Vec::new();
    let mut chosen: Vec<u32> = (0..links).collect();
    for user in links..users {
        ends.extend(chosen.drain(..).flat_map(|other| [user, other]));
        while chosen.len() < links as usize {
            let other = ends[rng.random_range(0..ends.len())];
            chosen.extend((!chosen.contains(&other)).then_some(other));
        }
    }
    let edges = ends.chunks(2).flat_map(|pair| [(pair[0], pair[1]), (pair[1], pair[0])]);
    let influence =
        Influence::from_edges(users as usize, edges.map(|(from, to)| (from, to, 1.0 - rng.random::<f64>())))?;
    let mut uniform = || (0..users).map(|_| rng.random()).collect::<Vec<f64>>();
    let campaigns = ["A", "B"]
        .into_iter()
        .map(|name| Campaign::new(name, influence.clone(), uniform(), uniform()))
        .collect::<Result<_, _>>()?;
    let origin = format!("synthetic Barabási–Albert graph with {links} links for each new user");
    Ok(Dataset::from(Election::new(Users::numbered(users as usize)?, campaigns)?).with_origin(origin))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stand_ins_have_their_sizes_and_say_what_they_are() {
        for paper in &PAPER_DATASETS {
            let dataset = paper.stand_in(0.01, 1).unwrap();
            assert_eq!((dataset.users().len(), dataset.campaigns().len()), (paper.users / 100, paper.candidates.len()));
            assert!(dataset.edge_count().abs_diff(paper.edges / 100) <= 1 && dataset.origin().starts_with("synthetic"));
            assert_eq!(dataset.election().unwrap(), paper.stand_in(0.01, 1).unwrap().election().unwrap());
        }
        assert_eq!(barabasi_albert(100, 3, 1).unwrap().edge_count(), 2 * 3 * 97);
    }

    #[test]
    fn more_seeds_win_more_races_on_the_reproductions_yelp() {
        let yelp = paper_dataset("yelp").unwrap();
        let dataset = yelp.like_the_paper(0.005).unwrap();
        let question = fjvote::Question::new(yelp.target).with_score("copeland".parse().unwrap());
        let analysis = fjvote::Analysis::new(dataset.election().unwrap(), question).with_method(fjvote::Method::Degree);
        let races = |seeds| analysis.select(fjvote::Budget::Seeds(seeds)).unwrap().after.get("Chinese").unwrap();
        let won = [5, 15, 30].map(races);
        assert!(won.is_sorted_by(|fewer, more| fewer < more), "{won:?}");
    }

    #[test]
    fn the_reproductions_yelp_is_still_moving_at_step_20() {
        let yelp = paper_dataset("yelp").unwrap();
        let moving = |dataset: Dataset| {
            let at = |step| {
                fjvote::dynamics::opinions(&dataset.campaigns()[yelp.target], &[], step, &fjvote::graph::Silent)
                    .unwrap()
            };
            let moved =
                at(19).into_iter().zip(at(20)).filter(|(before, after)| (after - before).abs() > 0.001 * before);
            moved.count() as f64 / dataset.users().len() as f64
        };
        assert!(moving(yelp.like_the_paper(0.005).unwrap()) > 0.3);
        assert!(moving(yelp.stand_in(0.005, 1).unwrap()) < 0.001);
    }
}
