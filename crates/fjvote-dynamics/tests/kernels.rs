//! Each tuned kernel against the plain sweep.

use fjvote_dynamics::engine::{
    Adjoint, Audience, CampaignLane, ForwardPush, Lane, Layout, Placed, Reach, Seeding, Source, Tuning,
};
use fjvote_dynamics::{Error, PlainSweep, Simulator, opinions};
use fjvote_graph::{Campaign, Election, Influence, Silent, Users};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Dxsm;

fn election(seed: u64, users: u32, edges: usize, candidates: usize, acyclic: bool) -> Election {
    let mut rng = Pcg64Dxsm::seed_from_u64(seed);
    let mut graph = || {
        let edges = (0..edges).map(|_| {
            let from = (rng.random::<f64>().powi(3) * f64::from(users)) as u32;
            (from, rng.random_range(0..users), rng.random::<f64>())
        });
        Influence::from_edges(users as usize, edges.filter(|edge| !acyclic || edge.0 < edge.1)).unwrap()
    };
    let graphs = [graph(), graph()];
    let campaigns = (0..candidates).map(|candidate| {
        let firmness = if seed.is_multiple_of(3) { 0.0 } else { 1.0 };
        let mut values = |scale: f64| (0..users).map(|_| scale * rng.random::<f64>()).collect::<Vec<_>>();
        Campaign::new(candidate.to_string(), graphs[usize::from(candidate == 2)].clone(), values(1.0), values(firmness))
            .unwrap()
    });
    Election::new(Users::numbered(users as usize).unwrap(), campaigns.collect()).unwrap()
}

fn assert_close(found: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(found.len(), expected.len());
    for (user, (found, expected)) in found.iter().zip(expected).enumerate() {
        assert!((found - expected).abs() <= tolerance, "user {user}: {found} is not {expected}");
    }
}

#[test]
fn the_sweep_matches_the_plain_one_in_every_lane_count() {
    let cases =
        [(1, 0, 1, 3), (30, 40, 2, 0), (30, 40, 3, 1), (50, 200, 5, 20), (40, 90, 12, 300), (9000, 90_000, 7, 6)];
    for (seed, (users, edges, candidates, horizon)) in (0..18).zip(cases.iter().copied().cycle().skip(1)) {
        let election = election(seed + seed / 6, users, edges, candidates, false);
        let seeds = [0, users / 2, users - 1];
        let rows = Simulator::new(&election).opinions(&[(0, &seeds)], horizon, &Silent).unwrap();
        for (candidate, campaign) in election.campaigns().iter().enumerate() {
            let seeds = if candidate == 0 { &seeds[..] } else { &[] };
            assert_close(&rows[candidate], &PlainSweep::new(campaign).opinions(seeds, horizon).unwrap(), 1e-12);
            assert_eq!(rows[candidate], opinions(campaign, seeds, horizon, &Silent).unwrap(), "lanes changed a bit");
        }
    }
}

#[test]
fn a_graph_large_enough_for_communities_and_prefetching_matches_too() {
    let election = election(1, 400_000, 1_500_000, 1, false);
    let campaign = &election.campaigns()[0];
    assert!(Layout::new(campaign.influence()).speakers() > 1 << 18);
    assert_close(
        &opinions(campaign, &[7], 3, &Silent).unwrap(),
        &PlainSweep::new(campaign).opinions(&[7], 3).unwrap(),
        1e-12,
    );
}

#[test]
fn prefetching_the_edges_alone_changes_no_bit() {
    let election = election(1, 300, 9000, 1, false);
    let campaign = &election.campaigns()[0];
    let layout = Layout::with_tuning(campaign.influence(), Tuning { streamed_edges: 0, ..Tuning::default() });
    let lane = Lane { placed: &Placed::new(&layout, campaign), seeds: &layout.places(&[7]) };
    let swept = layout.to_users(&layout.sweep(&[lane], 5, &Silent).unwrap()[0]);
    assert_close(&swept, &PlainSweep::new(campaign).opinions(&[7], 5).unwrap(), 1e-12);
    assert_eq!(swept, opinions(campaign, &[7], 5, &Silent).unwrap());
}

#[test]
fn each_step_is_the_sweep_to_that_horizon() {
    let election = election(1, 40, 80, 3, false);
    let (simulator, seeds) = (Simulator::new(&election), [(1, &[3u32, 39][..])]);
    let mut steps = 0;
    let visit = |step, rows: &[Vec<f64>]| {
        assert_close(&rows.concat(), &simulator.opinions(&seeds, step, &Silent).unwrap().concat(), 1e-15);
        steps += 1;
    };
    simulator.for_each_step(&seeds, 5, &Silent, visit).unwrap();
    assert_eq!(steps, 6);
}

#[test]
fn seeds_of_a_candidate_that_does_not_exist_are_refused() {
    let election = election(1, 10, 20, 2, false);
    let (simulator, seeds) = (Simulator::new(&election), [(2, &[1u32][..])]);
    let unknown = Error::UnknownCandidate { candidate: 2, candidates: 2 };
    assert_eq!(simulator.opinions(&seeds, 3, &Silent), Err(unknown.clone()));
    assert_eq!(simulator.for_each_step(&seeds, 3, &Silent, |_, _| ()), Err(unknown));
}

#[test]
fn a_spread_is_the_sum_of_each_seeds_lifts_where_no_walk_returns() {
    for seed in 0..12 {
        let horizon = [1, 3, 8][seed as usize / 4];
        let election = election(seed, 25, 90, 1, true);
        let campaign = &election.campaigns()[0];
        let (plain, layout) =
            (PlainSweep::new(campaign), Layout::with_tuning(campaign.influence(), Tuning::as_if_large()));
        let (placed, kept) = (Placed::new(&layout, campaign), layout.places(&[2]));
        let lane = Lane { placed: &placed, seeds: &kept };
        let (rows, trajectory) = layout.trace(lane, &[], horizon, &Silent).unwrap();
        let shares: Vec<f32> = (0..layout.speakers()).map(|place| (place % 3) as f32 / 2.0).collect();
        let places: Vec<u32> = (0..25).filter(|&place| place != kept[0]).collect();
        let mut expected = vec![0.0; places.len()];
        for (speaker, &share) in (0..).zip(&shares) {
            let after = layout.to_places(&plain.opinions(&[2, layout.user(speaker)], horizon).unwrap());
            for (sum, &place) in expected.iter_mut().zip(&places).filter(|(_, place)| **place != speaker) {
                *sum += f64::from(share) * (after[place as usize] - rows[0][place as usize]);
            }
        }
        let spread = layout.spread(lane, &trajectory, &shares, horizon, &places);
        assert_close(&spread.into_iter().map(f64::from).collect::<Vec<_>>(), &expected, 1e-5);
    }
}

#[test]
fn pushes_and_the_adjoint_give_each_seeds_effect() {
    let deep = Tuning { trajectory_steps: 64, ..Tuning::as_if_large() };
    for (seed, tuning) in (0..24).flat_map(|seed| [(seed, Tuning::default()), (seed, deep)]) {
        let (acyclic, horizon) = (seed % 2 == 0, [1, 4, 7, 40][seed as usize / 6]);
        let election = election(seed, 25, 70, 1, acyclic);
        let campaign = &election.campaigns()[0];
        let (plain, layout) = (PlainSweep::new(campaign), Layout::with_tuning(campaign.influence(), tuning));
        let (placed, seeds) = (Placed::new(&layout, campaign), layout.places(&[1]));
        let (rows, trajectory) = layout.trace(Lane { placed: &placed, seeds: &seeds }, &[], horizon, &Silent).unwrap();
        let now = &rows[0];
        let audience = Audience::new(&layout, &placed);
        let mut adjoint = Adjoint::new(&audience, &trajectory, &seeds, vec![1.0; 25]);
        while adjoint.step() {}
        let seeded: Vec<bool> = (0..25).map(|place| place == seeds[0]).collect();
        for place in (0..layout.speakers()).filter(|&place| !seeded[place]) {
            let after = layout.to_places(&plain.opinions(&[1, layout.user(place as u32)], horizon).unwrap());
            let mut lifts: Vec<f64> = after.iter().zip(now).map(|(after, now)| after - now).collect();
            lifts[place] = 0.0;

            let deficits: Vec<f32> = (1..=horizon).map(|back| trajectory.deficits(back)[place]).collect();
            let column = ForwardPush::new(25).column(
                &audience,
                Source { place: place as u32, seeding: Seeding::Add, direct_lifts: &deficits },
                &seeded,
                Reach { cutoff: 0.0, edges: usize::MAX, distinct_edges: None },
                |_, _, _| {},
            );
            let mut pushed = vec![0.0; 25];
            column.lifts.iter().for_each(|&(place, lift)| pushed[place as usize] = f64::from(lift));
            assert_close(&pushed, &lifts, 1e-5);

            let (bound, gain) = (f64::from(adjoint.bounds()[place]), lifts.iter().sum::<f64>());
            assert!(bound * adjoint.slack() + 1e-12 >= gain);
            assert!(!acyclic || bound - gain < 1e-4);
        }
    }
}

#[test]
fn a_push_says_when_its_walks_outlast_the_direct_lifts() {
    let chain = Influence::from_edges(6, (0..5).map(|user| (user, user + 1, 1.0))).unwrap();
    let campaign = Campaign::new("a", chain, vec![0.0; 6], vec![0.0; 6]).unwrap();
    let layout = Layout::new(campaign.influence());
    let audience = Audience::new(&layout, &Placed::new(&layout, &campaign));
    for cutoff in [0.0, 1e-3] {
        for (direct_lifts, outlasts) in [(&[1.0; 2][..], true), (&[0.0; 3], true), (&[1.0; 8], false)] {
            let reach = Reach { cutoff, edges: usize::MAX, distinct_edges: None };
            let source = Source { place: layout.place(0), seeding: Seeding::Add, direct_lifts };
            let column = ForwardPush::new(6).column(&audience, source, &[false; 6], reach, |_, _, _| {});
            assert_eq!((column.outlasted, column.truncated), (outlasts, false), "{direct_lifts:?} at {cutoff}");
        }
    }
}

#[test]
fn a_push_goes_round_a_small_group_but_not_far_into_a_large_one() {
    for (users, is_truncated) in [(5, false), (50, true)] {
        let ring =
            Influence::from_edges(users as usize, (0..users).map(|user| (user, (user + 1) % users, 1.0))).unwrap();
        let campaign = Campaign::new("a", ring, vec![0.0; users as usize], vec![0.0; users as usize]).unwrap();
        let layout = Layout::new(campaign.influence());
        let audience = Audience::new(&layout, &Placed::new(&layout, &campaign));
        // Walks pass a seed that is removed, so they go on for all 40 steps.
        let source = Source { place: 0, seeding: Seeding::Remove, direct_lifts: &[1.0; 40] };
        let reach = Reach { cutoff: 0.0, edges: usize::MAX, distinct_edges: Some(10) };
        let mut arrivals = 0;
        let seeded = vec![false; users as usize];
        let column =
            ForwardPush::new(users as usize).column(&audience, source, &seeded, reach, |_, _, _| arrivals += 1);
        assert_eq!((column.truncated, arrivals), (is_truncated, if is_truncated { 10 } else { 40 }));
    }
}

#[test]
fn a_campaign_lane_gets_the_opinions_of_a_placed_lane_to_the_bit() {
    for (seed, campaign_lanes, horizon) in [(1, 1, 0), (2, 1, 7), (4, 2, 1), (5, 6, 20), (7, 7, 3)] {
        let election = election(seed, 9000, 14_000, 9, false);
        let campaigns: Vec<&Campaign> = election.campaigns().iter().filter(|campaign| campaign.name() != "2").collect();
        let layout = Layout::with_tuning(campaigns[0].influence(), Tuning::as_if_large());
        let seeds = layout.places(&[0, 4500, 8999]);
        let placed: Vec<Placed> = campaigns.iter().map(|campaign| Placed::new(&layout, campaign)).collect();
        let campaign_lanes: Vec<CampaignLane> =
            campaigns[1..=campaign_lanes].iter().map(|campaign| CampaignLane { campaign, seeds: &seeds }).collect();
        let (rows, _) =
            layout.trace(Lane { placed: &placed[0], seeds: &seeds }, &campaign_lanes, horizon, &Silent).unwrap();
        assert_eq!(rows.len(), 1 + campaign_lanes.len());
        for (row, placed) in rows.iter().zip(&placed) {
            assert_eq!(row, &layout.sweep(&[Lane { placed, seeds: &seeds }], horizon, &Silent).unwrap()[0]);
        }
    }
}

#[test]
fn a_layout_can_keep_its_network() {
    let mut election = election(1, 60, 150, 1, false);
    let campaign = election.campaigns()[0].clone();
    let layout = std::sync::Arc::new(Layout::new(campaign.influence()));
    let kept = Influence::kept_by(layout.clone(), 60);
    assert!(std::sync::Arc::ptr_eq(&Layout::shared(&kept, Tuning::default()), &layout));
    let heard = campaign.influence().scaled_edges().filter(|&(_, to, _)| campaign.influence().listens(to));
    assert!(kept.edges().eq(heard));
    election.set_influence(&kept);
    let plain = |campaign| PlainSweep::new(campaign).opinions(&[3], 9).unwrap();
    assert_close(&plain(&election.campaigns()[0]), &plain(&campaign), 1e-14);
}

#[test]
fn a_trajectory_merges_the_steps_that_few_walks_reach() {
    let ring = Influence::from_edges(50, (0..50).map(|user| (user, (user + 1) % 50, 1.0))).unwrap();
    let layout = Layout::with_tuning(&ring, Tuning { trajectory_steps: 64, ..Tuning::as_if_large() });
    let initial: Vec<f64> = (0..50).map(|user| f64::from(user * 7 % 10) / 10.0).collect();
    // One walk in 1,000 takes three steps at stubbornness 0.9, and all do at 0. At 0.99 the sweep settles early.
    for (stubbornness, horizon, exact_depth) in [(0.9, 12, 3), (0.0, 30, 30), (0.99, 40, 2), (0.99, 17, 2), (0.9, 2, 2)]
    {
        let campaign = Campaign::new("ours", ring.clone(), initial.clone(), vec![stubbornness; 50]).unwrap();
        let trace =
            |placed: Placed| layout.trace(Lane { placed: &placed, seeds: &[] }, &[], horizon, &Silent).unwrap().1;
        let whole = trace(Placed::new(&layout, &campaign));
        let merged = trace(Placed::new(&layout, &campaign).with_common_steps(&layout));
        assert_eq!((merged.depth(), merged.exact_depth()), (horizon, exact_depth));
        let most =
            |place: usize| (exact_depth + 1..=horizon).map(|back| whole.deficits(back)[place]).fold(0.0, f32::max);
        for back in 1..=horizon {
            let expected =
                if back <= exact_depth { whole.deficits(back).to_vec() } else { (0..50).map(most).collect() };
            assert_eq!(merged.deficits(back), expected, "{back} of {horizon} at {stubbornness}");
        }
    }
}
