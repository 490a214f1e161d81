//! The estimates against the exact recurrence, and the store's promises.

use fjvote_dynamics::PlainSweep;
use fjvote_graph::{Campaign, Influence, Silent};
use fjvote_walks::{Credit, Error, Gains, Margins, Sampling, WalkStore, Walker, sizes};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Dxsm;

const USERS: u32 = 60;

/// Full of short cycles, so that walks often meet a user twice.
fn campaign(firmness: f64) -> Campaign {
    let mut rng = Pcg64Dxsm::seed_from_u64(5);
    let edges: Vec<_> = (0..200)
        .map(|edge| (edge % 9 + rng.random_range(0..3), (edge * edge / 7) % USERS, rng.random::<f64>()))
        .collect();
    let opinions: Vec<f64> = (0..USERS).map(|_| f64::from(rng.random::<bool>())).collect();
    let stubbornness: Vec<f64> = (0..USERS).map(|_| firmness * rng.random::<f64>()).collect();
    Campaign::new("ours", Influence::from_edges(USERS as usize, edges).unwrap(), opinions, stubbornness).unwrap()
}

#[test]
fn estimates_are_unbiased_with_seeds_and_without() {
    // Few walks take the alias steps, and many take the binomial splits.
    for (firmness, horizon, walks, stores) in [(1.0, 20, 3, 4000), (0.0, 5, 20, 600), (0.6, 3, 4000, 3)] {
        let campaign = campaign(firmness);
        let walker = Walker::new(&campaign, horizon, &Sampling::default(), &Silent);
        let stores: Vec<WalkStore> = (0..stores).map(|_| walker.from_every_user(walks).unwrap()).collect();
        for seeds in [&[][..], &[2, 7, 40]] {
            let mut means = vec![0.0; USERS as usize];
            stores
                .iter()
                .flat_map(|store| store.estimates(seeds))
                .for_each(|(user, estimate)| means[user as usize] += estimate / stores.len() as f64);
            for (mean, exact) in means.iter().zip(PlainSweep::new(&campaign).opinions(seeds, horizon).unwrap()) {
                let error = (exact * (1.0 - exact)).max(0.0).sqrt() / 12_000f64.sqrt();
                assert!((mean - exact).abs() <= 4.5 * error + 1e-6, "{mean} is not {exact}");
            }
        }
    }
}

/// Everybody hears everybody, so hardly two long walks are the same.
fn dense_campaign(users: u32) -> Campaign {
    let mut rng = Pcg64Dxsm::seed_from_u64(9);
    let edges: Vec<_> = (0..users * users).map(|edge| (edge / users, edge % users, rng.random::<f64>())).collect();
    let opinions: Vec<f64> = (0..users).map(|_| rng.random()).collect();
    let influence = Influence::from_edges(users as usize, edges).unwrap();
    Campaign::new("ours", influence, opinions, vec![0.1; users as usize]).unwrap()
}

/// Thousands of distinct paths of each length move in many batches.
#[test]
fn estimates_are_unbiased_where_the_paths_are_many() {
    let (campaign, walks) = (dense_campaign(24), 40_000);
    let store = Walker::new(&campaign, 5, &Sampling::default(), &Silent).from_every_user(walks).unwrap();
    for seeds in [&[][..], &[2], &[3, 7, 20]] {
        let exact = PlainSweep::new(&campaign).opinions(seeds, 5).unwrap();
        for (user, estimate) in store.estimates(seeds) {
            assert!((estimate - exact[user as usize]).abs() < 4.5 * 0.5 / (walks as f64).sqrt(), "{seeds:?}, {user}");
        }
    }
}

#[test]
fn shared_memory_gives_few_sampled_users_the_cap_that_all_would_have() {
    let campaign = dense_campaign(USERS);
    // A rival who is level with every user makes each want as many walks as there can be.
    let exact = PlainSweep::new(&campaign).opinions(&[], 20).unwrap();
    let rivals = |user: u32, opinions: &mut Vec<f64>| opinions.push(exact[user as usize]);
    let margins = Margins { rivals: &rivals, seeds: 1, one_sided: false };
    let cap = |max_memory: u64, is_shared: bool, theta: Option<u64>| {
        let mut sampling = Sampling::default();
        sampling.max_memory = max_memory;
        let mut walker = Walker::new(&campaign, 20, &sampling, &Silent);
        if is_shared {
            walker.share_memory_among_all_users(&margins).unwrap();
        }
        walker.by_margins(theta, &margins).unwrap().walks_per_user().1
    };
    let for_all = cap(2 << 20, false, None);
    assert!(for_all > 128 && cap(2 << 20, false, Some(6)) > 2 * for_all, "{for_all}");
    assert!((for_all / 2..=for_all * 2).contains(&cap(2 << 20, true, Some(6))));
    assert_eq!(cap(1 << 30, true, Some(6)), Sampling::DEFAULT_CAP);
    assert!(cap(100_000, false, None) < 128 && cap(100_000, true, Some(6)) == 128, "sketches are for when not all fit");
}

#[test]
fn sampled_totals_are_unbiased() {
    let campaign = campaign(1.0);
    let walker = Walker::new(&campaign, 20, &Sampling::default(), &Silent);
    for (theta, seeds) in [(25, &[][..]), (25, &[3, 5]), (150, &[3, 5])] {
        let mean = (0..2000).map(|_| walker.from_samples(theta).unwrap().estimate_total(seeds)).sum::<f64>() / 2000.0;
        let exact: f64 = PlainSweep::new(&campaign).opinions(seeds, 20).unwrap().iter().sum();
        assert!((mean - exact).abs() < 4.0 * 30.0 / (2000.0 * theta as f64).sqrt(), "{mean} is not {exact}");
    }
}

#[test]
fn each_estimate_is_within_delta_with_chance_rho() {
    let campaign = campaign(0.3);
    let walker = Walker::new(&campaign, 20, &Sampling::default(), &Silent);
    let exact = PlainSweep::new(&campaign).opinions(&[4], 20).unwrap();
    let worst_rate = |walks: f64, delta: f64| {
        let mut hits = vec![0; USERS as usize];
        for (user, estimate) in (0..200).flat_map(|_| walker.from_every_user(walks as u64).unwrap().estimates(&[4])) {
            hits[user as usize] += usize::from((estimate - exact[user as usize]).abs() < delta);
        }
        *hits.iter().min().unwrap() as f64 / 200.0
    };
    assert_eq!(sizes::walks_per_user(0.1, 0.9, false), 150.0);
    for (delta, rho) in [(0.1, 0.9), (0.2, 0.75)] {
        assert!(worst_rate(sizes::walks_per_user(delta, rho, false), delta) >= rho);
    }
    assert!(worst_rate(15.0, 0.1) < 0.9, "the test could not fail");
}

struct Squared;

impl Credit for Squared {
    type Stake = f64;
    fn width(&self) -> usize {
        1
    }
    fn stake(&self, _: u32, opinion: f64, stake: &mut f64) -> bool {
        *stake = opinion;
        true
    }
    fn add(&self, before: &f64, after: f64, sums: &mut [f64]) {
        sums[0] += after * after - before * before;
    }
    // For some rises only, so that a user's gain at one start goes on by one way and comes off by the other.
    fn in_last_sum(&self, before: &f64, after: f64) -> Option<f64> {
        (after - before < 0.1).then_some(after * after - before * before)
    }
}

#[test]
fn updated_gains_equal_rescanned_ones() {
    let campaign = campaign(0.2);
    let store = Walker::new(&campaign, 12, &Sampling::default(), &Silent).from_every_user(40).unwrap();
    let total = |seeds: &[u32]| store.estimates(seeds).iter().map(|estimate| estimate.1.powi(2)).sum::<f64>();
    let (mut gains, mut seeds) = (Gains::new(&store, Squared, &Silent).unwrap(), Vec::new());
    for seed in [3, 8, 50, 1] {
        for user in 0..USERS {
            assert!((gains.gain(user, 0) - (total(&[&seeds[..], &[user]].concat()) - total(&seeds))).abs() < 1e-4);
        }
        gains.add_seed(seed);
        seeds.push(seed);
    }
}

#[test]
fn a_saved_store_comes_back_and_is_tied_to_its_election() {
    let campaign = campaign(1.0);
    let store = Walker::new(&campaign, 20, &Sampling::default(), &Silent).from_samples(200).unwrap();
    let mut bytes = Vec::new();
    store.save(&mut bytes).unwrap();
    assert_eq!(WalkStore::load(&bytes[..]).unwrap(), store);
    assert!(
        store.check(&campaign, 20).is_ok()
            && store.check(&campaign, 19).is_err()
            && store.check(&self::campaign(0.9), 20).is_err()
    );
    for position in 0..bytes.len() {
        assert!(WalkStore::load(&bytes[..position]).is_err());
        bytes[position] ^= 0x10;
        assert!(WalkStore::load(&bytes[..]).is_err());
        bytes[position] ^= 0x10;
    }
}

/// With its checksum mended, a damaged store reaches the checks behind that. One that passes them must be safe to use.
#[test]
fn no_mutated_store_causes_a_panic() {
    let campaign = campaign(0.5);
    let mut saved = Vec::new();
    Walker::new(&campaign, 4, &Sampling::default(), &Silent).from_samples(12).unwrap().save(&mut saved).unwrap();
    let runs = std::env::var("FJVOTE_FUZZ_RUNS").map_or(4000, |runs| runs.parse().unwrap());
    let mut accepted = 0;
    for run in 0..runs {
        let mut rng = Pcg64Dxsm::seed_from_u64(run);
        let mut bytes = saved.clone();
        for _ in 0..rng.random_range(1..4) {
            bytes[rng.random_range(0..saved.len())] = [0, 1, 2, 0x7f, 0xff, rng.random()][rng.random_range(0..6)];
        }
        let (body, checksum) = bytes.split_last_chunk_mut().unwrap();
        *checksum = xxhash_rust::xxh3::xxh3_64(body).to_le_bytes();
        let Some(store) = WalkStore::load(&bytes[..]).ok().filter(|store| store.check(&campaign, 4).is_ok()) else {
            continue;
        };
        accepted += 1;
        assert_eq!(store.estimates(&[3]).len(), store.starts(), "run {run}");
        let mut gains = Gains::new(&store, Squared, &Silent).unwrap();
        gains.add_seed(3);
        assert!(gains.is_seed(3) && store.walks() >= u64::from(store.walks_per_user().1), "run {run}");
    }
    assert!(accepted > runs / 20 && accepted < runs);
}

#[test]
fn a_store_past_the_limit_is_refused_with_a_setting_that_fits() {
    let (campaign, mut sampling) = (campaign(0.1), Sampling::default());
    sampling.max_memory = 200_000;
    let Err(Error::Memory { mend, .. }) = Walker::new(&campaign, 20, &sampling, &Silent).from_every_user(100_000)
    else {
        panic!("not refused")
    };
    sampling.max_walks_per_user = Some(mend.split(' ').nth(1).unwrap().parse().unwrap());
    let store = Walker::new(&campaign, 20, &sampling, &Silent).from_every_user(100_000).unwrap();
    assert!(store.bytes() <= 200_000 && store.capped_users() == 60);
}

#[test]
fn the_inequalities_are_solved_only_where_they_have_a_solution() {
    let mut sampling = Sampling::default();
    assert_eq!(sizes::theta_for_points(10, 1, 5.0, &sampling), None);
    assert_eq!(sizes::theta_for_copeland(10, 1, 1, 0.5, &sampling), None);
    sampling.rho = 1.0 - 1e-8;
    let least = |miss: &dyn Fn(f64) -> f64| {
        (1..100_000).find(|&theta| sampling.rho.powf(theta as f64) * (1.0 - miss(theta as f64)) >= 0.99)
    };
    assert_eq!(
        sizes::theta_for_points(10, 1, 5.0, &sampling),
        Some(least(&|theta| 2.0 * (-0.05 / 82.0 * theta).exp()).unwrap())
    );
    assert_eq!(
        sizes::theta_for_copeland(10, 1, 1, 0.5, &sampling),
        Some(least(&|theta| 0.75f64.powf(theta / 2.0)).unwrap())
    );
    // 2·1000/(400·0.01) · (0.63212·√ln 2000 + √(0.63212·(ln 2000 + ln 499500)))²
    assert_eq!(sizes::theta(1000, 2, 400.0, 0.1, 1.0), 14_376.0);
}

#[test]
fn the_theta_that_a_refusal_names_fits_and_is_near_the_most_that_does() {
    let users = 20_000;
    let ring = Influence::from_edges(users, (0..users as u32).map(|user| (user, (user + 1) % users as u32, 1.0)));
    let campaign = Campaign::new("ours", ring.unwrap(), vec![0.5; users], vec![0.3; users]).unwrap();
    let walker = Walker::new(&campaign, 20, &Sampling::default(), &Silent);
    let mut sampling = Sampling::default();
    sampling.max_memory = walker.from_samples(4000).unwrap().bytes();
    let walker = Walker::new(&campaign, 20, &sampling, &Silent);
    for asked in [10_000, 20_000, 200_000] {
        let Err(Error::Memory { mend, .. }) = walker.from_samples(asked) else { panic!("θ = {asked} is not refused") };
        let named: u64 = mend.split(' ').nth(1).unwrap().parse().unwrap();
        assert!(named > 1400 && walker.from_samples(named).is_ok(), "{asked}: {mend}");
    }
}
