//! Seeds that are not the paper's: by hand, and each kernel against differences of plain sweeps.

use fjvote_dynamics::engine::{Adjoint, Audience, ForwardPush, Lane, Layout, Placed, Reach, Seeding, Source, Tuning};
use fjvote_dynamics::{
    Lever, Persuasion, PlainSweep, Side, Simulator, settling_for_any, settling_for_prefixes, settling_for_set,
};
use fjvote_graph::{Campaign, Election, Influence, Silent, Users};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Dxsm;

const USERS: usize = 20;

#[track_caller]
fn assert_close(found: &[f64], expected: &[f64], error: f64) {
    assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= error), "{found:?} and {expected:?}");
}

fn random(case: u64) -> (Campaign, Persuasion) {
    let mut rng = Pcg64Dxsm::seed_from_u64(case);
    let edges: Vec<_> =
        (0..35).map(|_| (rng.random_range(0..15), rng.random_range(3..USERS as u32), rng.random())).collect();
    let mut values =
        |most: f64| (0..USERS).map(|_| (most * rng.random_range(-0.2..1.2f64)).clamp(0.0, 1.0)).collect::<Vec<f64>>();
    let influence = Influence::from_edges(USERS, edges).unwrap();
    let campaign = Campaign::new("ours", influence, values(1.0), values((case % 5) as f64 / 4.0)).unwrap();
    let persuasion =
        [Persuasion::default(), Persuasion::uniform(0.3), Persuasion::by_user(values(1.0))][case as usize % 3].clone();
    (
        campaign,
        persuasion
            .with_lever(Lever::ALL[case as usize % 2])
            .with_side([Side::For, Side::Against][case as usize / 2 % 2]),
    )
}

#[test]
fn each_lever_on_a_chain() {
    let chain = Influence::from_edges(3, [(0, 1, 1.0), (1, 2, 1.0)]).unwrap();
    let campaign = Campaign::new("ours", chain, vec![0.2; 3], vec![0.5; 3]).unwrap();
    let election = Election::new(Users::numbered(3).unwrap(), vec![campaign]).unwrap();
    let half = || Persuasion::uniform(0.5);
    for (persuasion, seed, expected) in [
        (half(), 1, [0.2, 0.6, 0.4]),
        (half().with_lever(Lever::Opinion), 1, [0.2, 0.4, 0.3]),
        (half().with_side(Side::Against), 1, [0.2, 0.1, 0.15]),
        // One who hears nobody is pulled once, and not again at each step.
        (half(), 0, [0.6, 0.4, 0.3]),
    ] {
        let simulator = Simulator::new(&election).with_persuasion(0, persuasion);
        assert_close(&simulator.opinions(&[(0, &[seed, seed])], 2, &Silent).unwrap()[0], &expected, 1e-15);
    }
}

#[test]
fn every_kernel_gives_each_seeds_lifts() {
    let deep = Tuning { trajectory_steps: 64, ..Tuning::as_if_large() };
    for case in 0..60 {
        let (campaign, persuasion) = random(case);
        let horizon = [0, 1, 2, 7, 7, 40, 40][case as usize % 7];
        let layout = Layout::with_tuning(campaign.influence(), if case < 30 { deep } else { Tuning::default() });
        let placed = Placed::under(&persuasion, &layout, &campaign);
        let plain = |seeds: &[u32]| {
            layout.to_places(&PlainSweep::new(&campaign).opinions_under(&persuasion, seeds, horizon).unwrap())
        };
        let kept = [4, 17];
        let seeds = layout.places(&kept);
        let (rows, trajectory) = layout.trace(Lane { placed: &placed, seeds: &seeds }, &[], horizon, &Silent).unwrap();
        assert_close(&rows[0], &plain(&kept), 1e-14);

        let audience = Audience::new(&layout, &placed);
        let mut adjoint = Adjoint::new(&audience, &trajectory, &seeds, vec![1.0; USERS]);
        while adjoint.step() {}
        let sensitivity = layout.sensitivity(&placed, vec![1.0; USERS], horizon, &Silent).unwrap();
        let seeded: Vec<bool> = (0..USERS as u32).map(|place| seeds.contains(&place)).collect();
        let side = persuasion.side();
        for place in (0..layout.speakers()).filter(|&place| !seeded[place]) {
            let after = plain(&[4, 17, layout.user(place as u32)]);
            let mut lifts: Vec<f64> =
                rows[0].iter().zip(after).map(|(&before, after)| side.lift(before, after)).collect();
            if persuasion.lever() == Lever::Opinion {
                assert_close(
                    &[sensitivity[place] * placed.direct_lift(place as u32, 0.0, false)],
                    &[lifts.iter().sum()],
                    1e-13,
                );
            }
            lifts[place] -=
                placed.direct_lift(place as u32, side.deficit(rows[0][place]), horizon > 0 && layout.listens(place));

            let direct_lifts: Vec<f32> = (1..=horizon).map(|back| trajectory.direct_lifts(back)[place]).collect();
            let reach = Reach { cutoff: 0.0, edges: usize::MAX, distinct_edges: None };
            let source = Source { place: place as u32, seeding: Seeding::Add, direct_lifts: &direct_lifts };
            let mut pushed = vec![0.0; USERS];
            for (lifted, lift) in ForwardPush::new(USERS).column(&audience, source, &seeded, reach, |_, _, _| {}).lifts
            {
                pushed[lifted as usize] = f64::from(lift);
            }
            assert_close(&pushed, &lifts, 1e-5);
            assert!(f64::from(adjoint.bounds()[place]) * adjoint.slack() + 1e-12 >= lifts.iter().sum(), "case {case}");
        }
    }
}

#[test]
fn closed_groups_settle_under_every_lever() {
    // Without stubbornness, a ring with chords hears only itself, and a tail follows it.
    let edges = [(0, 1), (1, 2), (2, 3), (3, 0), (0, 2), (2, 1), (3, 4), (4, 5)].map(|(from, to)| (from, to, 1.0));
    let influence = Influence::from_edges(6, edges).unwrap();
    let campaign = Campaign::new("ours", influence, vec![0.4; 6], vec![0.0; 6]).unwrap();
    let plain = PlainSweep::new(&campaign);
    for persuasion in [0.05, 1.0]
        .into_iter()
        .flat_map(|strength| Lever::ALL.iter().map(move |&lever| Persuasion::uniform(strength).with_lever(lever)))
    {
        let for_any = settling_for_any(&campaign, &persuasion, &|_| true, 1e-8, &Silent).unwrap().unwrap();
        for bits in 0..64 {
            let seeds: Vec<u32> = (0..6).filter(|user| bits >> user & 1 == 1).collect();
            let limit = plain.opinions_under(&persuasion, &seeds, 6000).unwrap();
            let own = [settling_for_set, settling_for_prefixes]
                .map(|steps| steps(&campaign, &persuasion, &seeds, 1e-8, &Silent).unwrap());
            for steps in [for_any, own[0], own[1]] {
                assert_close(&plain.opinions_under(&persuasion, &seeds, steps).unwrap(), &limit, 1e-8);
            }
        }
    }
}
