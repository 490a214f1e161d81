//! Synthetic waves from known stubbornness.

use fjvote_dynamics::PlainSweep;
use fjvote_fit::{Error, Fit, Panel, fit};
use fjvote_graph::{Campaign, Influence, Silent};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_pcg::Pcg64Dxsm;

struct Group {
    influence: Influence,
    stubbornness: Vec<f64>,
    waves: usize,
    opinions: Vec<f64>,
}

impl Group {
    /// The plain sweep makes the waves. Every answer is then measured with `noise`, and missing with the chance `gaps`.
    fn new(case: u64, users: u32, waves: usize, noise: f64, gaps: f64) -> Self {
        let mut rng = Pcg64Dxsm::seed_from_u64(case);
        let mut user = || rng.random_range(0..users);
        let edges: Vec<_> = (0..3 * users).map(|edge| (user(), user(), f64::from(1 + edge % 3))).collect();
        let influence = Influence::from_edges(users as usize, edges).unwrap();
        let initial: Vec<f64> = (0..users).map(|_| rng.random()).collect();
        let stubbornness: Vec<f64> = (0..users).map(|_| (1.1 * rng.random::<f64>() - 0.05).clamp(0.0, 1.0)).collect();
        let campaign = Campaign::new("yes", influence.clone(), initial, stubbornness.clone()).unwrap();
        let by_wave: Vec<_> = (0..waves).map(|wave| PlainSweep::new(&campaign).opinions(&[], wave).unwrap()).collect();
        let mut measured = |opinion: f64| {
            let opinion = (opinion + noise * rng.sample::<f64, _>(StandardNormal)).clamp(0.0, 1.0);
            if rng.random_bool(gaps) { f64::NAN } else { opinion }
        };
        let opinions = (0..users as usize * waves).map(|cell| measured(by_wave[cell % waves][cell / waves])).collect();
        Self { influence, stubbornness, waves, opinions }
    }

    fn fit(&self) -> Fit {
        fit(&[Panel::new("yes", &self.influence, self.waves, &self.opinions).unwrap()], &Silent).unwrap()
    }

    fn answer(&self, user: u32, wave: usize) -> f64 {
        self.opinions[user as usize * self.waves + wave]
    }

    /// Σx² and Σxy over a user's steps, if it answered the first wave.
    fn sums(&self, user: u32) -> [f64; 2] {
        let (influencers, weights) = self.influence.influencers(user);
        let mut sums = [0.0; 2];
        for wave in (1..self.waves).filter(|_| self.influence.listens(user)) {
            let heard = influencers.iter().zip(weights).map(|(&other, weight)| (self.answer(other, wave - 1), weight));
            let heard: Vec<_> = heard.filter(|(answer, _)| !answer.is_nan()).collect();
            let total: f64 = heard.iter().map(|(_, weight)| *weight).sum();
            let mean = heard.iter().map(|(answer, weight)| answer * *weight).sum::<f64>() / total;
            let (x, y) = (self.answer(user, 0) - mean, self.answer(user, wave) - mean);
            if !(x + y).is_nan() {
                sums = [sums[0] + x * x, sums[1] + x * y];
            }
        }
        sums
    }
}

#[test]
fn without_noise_stubbornness_is_recovered() {
    for (case, users, waves) in [(1, 500, 2), (2, 500, 3), (3, 9000, 6), (4, 6, 2), (5, 6, 4)] {
        let group = Group::new(case, users, waves, 0.0, 0.0);
        let fitted = group.fit();
        let own = &fitted.candidates[0];
        for user in 0..users as usize {
            let listens = group.influence.listens(user as u32);
            let expected = if listens { group.stubbornness[user] } else { own.common };
            assert!((own.stubbornness[user] - expected).abs() < 1e-6, "case {case}, user {user}");
            assert_eq!(own.is_fitted[user], listens);
        }
        assert_eq!((fitted.horizon, fitted.beats_no_change), (waves - 1, (waves > 2).then_some(true)));
        assert!(fitted.error.is_none_or(|error| error.fitted < 1e-6 && error.default > 0.01));
    }
}

#[test]
fn the_gaps_of_others_do_not_blur_a_user_whose_data_is_whole() {
    for (users, gaps) in [(2000, 0.1), (12, 0.15)] {
        let group = Group::new(6, users, 4, 0.0, gaps);
        let own = group.fit().candidates.remove(0);
        let is_whole = |&user: &u32| {
            let heard_all = group.influence.influencers(user).0.iter().all(|&other| !group.answer(other, 0).is_nan());
            group.influence.listens(user) && heard_all && !(group.answer(user, 0) + group.answer(user, 1)).is_nan()
        };
        let whole: Vec<usize> = (0..users).filter(is_whole).map(|user| user as usize).collect();
        assert!(whole.len() > users as usize / 5);
        assert!(whole.iter().all(|&user| (own.stubbornness[user] - group.stubbornness[user]).abs() < 1e-6));
        let mut late = (0..users).filter(|&user| group.answer(user, 0).is_nan());
        assert!(late.all(|user| own.stubbornness[user as usize] == own.common));
    }
}

#[test]
fn shrinking_beats_one_value_for_all_and_each_users_own() {
    for (case, waves, noise, gaps) in [(7, 2, 0.05, 0.0), (8, 3, 0.02, 0.2), (9, 5, 0.1, 0.0), (10, 5, 0.05, 0.3)] {
        let group = Group::new(case, 3000, waves, noise, gaps);
        let own = group.fit().candidates.remove(0);
        let known: Vec<u32> = (0..3000).filter(|&user| group.sums(user)[0] > 0.0).collect();
        let error = |estimate: &dyn Fn(u32) -> f64| {
            known.iter().map(|&user| (estimate(user) - group.stubbornness[user as usize]).powi(2)).sum::<f64>()
        };
        let shrunk = error(&|user| own.stubbornness[user as usize]);
        let unshrunk = error(&|user| (group.sums(user)[1] / group.sums(user)[0]).clamp(0.0, 1.0));
        let common = error(&|_| 0.5);
        assert!(shrunk < 0.95 * unshrunk.min(common), "case {case}: {shrunk}, {unshrunk}, {common}");
    }
}

#[test]
fn the_last_wave_is_not_seen_before_it_is_predicted() {
    let mut group = Group::new(11, 300, 4, 0.03, 0.1);
    let expected = |group: &Group| group.fit().sample.iter().map(|prediction| prediction.fitted).collect::<Vec<_>>();
    let before = (expected(&group), group.fit().candidates.remove(0).stubbornness);
    group.opinions.iter_mut().skip(3).step_by(4).for_each(|answer| *answer = 1.0 - *answer);
    assert!(before.0.len() > 150 && expected(&group) == before.0);
    assert_ne!(group.fit().candidates[0].stubbornness, before.1);
}

#[test]
fn opinions_that_wander_on_their_own_fail_the_test() {
    let mut group = Group::new(12, 1000, 6, 0.0, 0.0);
    let mut rng = Pcg64Dxsm::seed_from_u64(1);
    for cell in (0..group.opinions.len()).filter(|cell| cell % 6 > 0) {
        group.opinions[cell] = (group.opinions[cell - 1] + rng.random_range(-0.1..0.1)).clamp(0.0, 1.0);
    }
    let fitted = group.fit();
    assert_eq!((fitted.beats_no_change, fitted.beyond_chance, fitted.predictions), (Some(false), Some(true), 1000));
}

#[test]
fn noise_beats_no_change_but_says_nothing_for_the_network() {
    let mut group = Group::new(14, 1000, 4, 0.03, 0.1);
    assert_eq!(group.fit().network_helps, Some(true));
    let mut rng = Pcg64Dxsm::seed_from_u64(1);
    group.opinions.iter_mut().for_each(|answer| *answer = rng.random());
    let fitted = group.fit();
    assert_eq!((fitted.beats_no_change, fitted.network_helps), (Some(true), Some(false)));
}

/// Nobody influences anybody. Each user holds a fixed view, and answers with noise. Users hear four others of their own
/// village, whose views are within `spread` of the village's.
fn alike_friends(case: u64, waves: usize, spread: f64, noise: f64) -> Group {
    const USERS: u32 = 400;
    const VILLAGE: u32 = 20;
    let mut rng = Pcg64Dxsm::seed_from_u64(case);
    let mut tie = |user: u32| (user / VILLAGE * VILLAGE + (user + rng.random_range(1..VILLAGE)) % VILLAGE, user, 1.0);
    let influence = Influence::from_edges(USERS as usize, (0..4 * USERS).map(|edge| tie(edge / 4))).unwrap();
    let leanings: Vec<f64> = (0..USERS / VILLAGE).map(|_| rng.random_range(0.2..0.8)).collect();
    let mut near =
        |value: f64, deviation: f64| (value + deviation * rng.sample::<f64, _>(StandardNormal)).clamp(0.0, 1.0);
    let views: Vec<f64> = (0..USERS).map(|user| near(leanings[(user / VILLAGE) as usize], spread)).collect();
    let opinions = (0..USERS as usize * waves).map(|cell| near(views[cell / waves], noise)).collect();
    Group { influence, stubbornness: vec![1.0; USERS as usize], waves, opinions }
}

#[test]
fn friends_who_are_merely_alike_are_not_taken_for_influence() {
    for (spread, noise) in [(0.0, 0.1), (0.05, 0.05), (0.05, 0.15), (0.15, 0.1)] {
        let fits: Vec<Fit> =
            (0..40).map(|case| alike_friends(case, 3 + case as usize % 4, spread, noise).fit()).collect();
        let endorsed = fits.iter().filter(|fitted| fitted.network_helps == Some(true)).count();
        assert!(endorsed <= 2, "spread {spread}, noise {noise}: {endorsed} of 40");
    }
}

#[test]
fn influence_on_a_random_network_is_found_through_noise() {
    let fits: Vec<Fit> = (0..40).map(|case| Group::new(case, 400, 3 + case as usize % 4, 0.05, 0.0).fit()).collect();
    let endorsed: Vec<usize> =
        fits.iter().filter(|fitted| fitted.network_helps == Some(true)).map(|fitted| fitted.waves).collect();
    assert!(endorsed.len() >= 32, "{endorsed:?}");
}

#[test]
fn data_that_says_nothing_gives_no_verdict() {
    let influence = Influence::from_edges(2, [(0, 1, 1.0)]).unwrap();
    let fitted = |opinions: &[f64]| fit(&[Panel::new("yes", &influence, 3, opinions).unwrap()], &Silent).unwrap();
    let still = fitted(&[0.3; 9]);
    assert_eq!((still.users_fitted, &still.candidates[0].stubbornness), (0, &vec![0.5; 3]));
    assert_eq!((still.error, still.beats_no_change), (None, None));
    assert!(still.notes[0].starts_with("3 users with too little data"));
    assert_eq!(fitted(&[0.1, 0.2, f64::NAN, 0.9, f64::NAN, 0.5]).error, None);
}

#[test]
fn the_threads_do_not_matter() {
    let group = Group::new(13, 20_000, 4, 0.05, 0.1);
    let on = |threads| {
        let fitted = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| group.fit());
        (fitted.error, fitted.candidates[0].stubbornness.clone())
    };
    assert_eq!(on(1), on(3));
}

#[test]
fn faulty_panels_are_refused() {
    let influence = Influence::from_edges(2, [(0, 1, 1.0)]).unwrap();
    let panel = |waves, opinions| Panel::new("yes", &influence, waves, opinions);
    assert_eq!(panel(1, &[0.5; 2]).unwrap_err(), Error::TooFewWaves);
    assert!(matches!(panel(2, &[0.5; 2]), Err(Error::Length { .. })));
    assert_eq!(panel(2, &[0.5, 0.5, 1.5, 0.5]).unwrap_err(), Error::Opinion { opinion: 1.5, user: 1, wave: 0 });
    let unequal = [panel(2, &[0.5; 6]).unwrap(), panel(3, &[0.5; 6]).unwrap()];
    assert_eq!(fit(&unequal, &Silent).unwrap_err(), Error::UnequalPanels);
    assert_eq!(fit(&[], &Silent).unwrap_err(), Error::UnequalPanels);
}
