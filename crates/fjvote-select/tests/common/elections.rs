//! Small random elections.

use fjvote_dynamics::{Lever, Persuasion, Side};
use fjvote_graph::{Campaign, Election, Influence, Users};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Dxsm;

/// By its seed: sparse or dense, with hubs, FJ or DeGroot, and with mass ties (odd seeds) or without.
pub fn random(seed: u64, users: u32, candidates: usize) -> Election {
    let mut rng = Pcg64Dxsm::seed_from_u64(seed);
    let mut graph = || {
        let edges = (0..users * rng.random_range(1..5)).map(|_| {
            ((rng.random::<f64>().powi(2) * f64::from(users)) as u32, rng.random_range(0..users), rng.random::<f64>())
        });
        Influence::from_edges(users as usize, edges).unwrap()
    };
    let graphs = [graph(), graph()];
    let round = |value: f64| if seed % 2 == 1 { (value * 2.0).round() / 2.0 } else { value };
    let campaigns = (0..candidates).map(|candidate| {
        let mut values = |scale: f64| (0..users).map(|_| round(scale * rng.random::<f64>())).collect::<Vec<_>>();
        let (opinions, stubbornness) =
            (values(if candidate == 0 { 0.8 } else { 1.0 }), values(f64::from(!seed.is_multiple_of(3))));
        Campaign::new(candidate.to_string(), graphs[usize::from(candidate == 2)].clone(), opinions, stubbornness)
            .unwrap()
    });
    Election::new(Users::numbered(users as usize).unwrap(), campaigns.collect()).unwrap()
}

/// By its case: fully stubborn, partial or by user; either lever; either side. Every sixteenth is the paper's.
pub fn persuasion(case: u64, users: usize) -> Persuasion {
    let by_user = (0..users as u64).map(|user| [0.0, 0.2, 0.5, 0.9, 1.0][((case / 16 + user) % 5) as usize]).collect();
    let strengths =
        [Persuasion::default(), Persuasion::uniform(0.5), Persuasion::uniform(0.15), Persuasion::by_user(by_user)];
    let [lever, side] = [case / 4 % 2, case / 8 % 2].map(|choice| choice as usize);
    strengths[(case % 4) as usize].clone().with_lever(Lever::ALL[lever]).with_side([Side::For, Side::Against][side])
}
