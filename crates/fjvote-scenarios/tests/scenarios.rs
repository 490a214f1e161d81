//! What scenarios keep of the known values, and how they fill the others, on synthetic elections.

use fjvote_graph::{Campaign, Election, Influence, Silent, Users};
use fjvote_scenarios::{Error, Noise, Purpose, Scenarios};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Dxsm;

const UNKNOWN: f64 = f64::NAN;

/// Everybody hears the two nearest users on each side.
fn ring(users: usize) -> Influence {
    let last = users as u32;
    let ties = (0..last).flat_map(|user| [1, 2, last - 2, last - 1].map(|step| (user, (user + step) % last, 1.0)));
    Influence::from_edges(users, ties).unwrap()
}

/// A candidate for each vector of opinions, on a ring.
fn election(opinions: &[Vec<f64>], stubbornness: &[f64]) -> Election {
    let influence = ring(stubbornness.len());
    let campaign = |(candidate, opinions): (usize, &Vec<f64>)| {
        Campaign::partial(candidate.to_string(), influence.clone(), opinions.clone(), stubbornness.to_vec()).unwrap()
    };
    Election::new(Users::numbered(stubbornness.len()).unwrap(), opinions.iter().enumerate().map(campaign).collect())
        .unwrap()
}

/// Only every third user is asked.
fn surveyed(opinions: &[f64]) -> Vec<f64> {
    opinions.iter().enumerate().map(|(user, &opinion)| if user % 3 == 0 { opinion } else { UNKNOWN }).collect()
}

fn draws(election: &Election, count: usize) -> Vec<Election> {
    let scenarios = Scenarios::new(election, Noise::NONE, 0, &Silent).unwrap();
    (0..count).map(|index| scenarios.draw(Purpose::Testing, index, count, &Silent).unwrap().election).collect()
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// A third of the cells of three candidates and of the stubbornness are missing, at random.
fn with_gaps(case: u64, users: usize) -> Election {
    let mut rng = Pcg64Dxsm::seed_from_u64(case);
    let mut column = || (0..users).map(|_| if rng.random_bool(0.33) { UNKNOWN } else { rng.random() }).collect();
    let [first, second, third, stubbornness]: [Vec<f64>; 4] = std::array::from_fn(|_| column());
    election(&[first, second, third], &stubbornness)
}

#[test]
fn a_scenario_is_complete_and_keeps_every_known_value() {
    for (case, users) in [(0, 9), (1, 40), (2, 500)] {
        let known = with_gaps(case, users);
        for scenario in draws(&known, 5) {
            assert!(scenario.is_complete());
            for (drawn, known) in scenario.campaigns().iter().zip(known.campaigns()) {
                let opinions = drawn.opinions().iter().zip(known.opinions());
                let mut values = opinions.chain(drawn.stubbornness().iter().zip(known.stubbornness()));
                assert!(values.all(|(drawn, known)| known.is_nan() || drawn == known), "case {case}");
                assert_eq!(drawn.influence(), known.influence());
            }
        }
    }
}

#[test]
fn a_known_election_is_its_own_scenario() {
    let known = election(&[vec![0.1, 0.2, 0.3, 0.4, 0.5]], &[0.5; 5]);
    assert!(!Scenarios::new(&known, Noise::NONE, 0, &Silent).unwrap().vary(Purpose::Testing));
    assert_eq!(draws(&known, 2), [known.clone(), known]);
}

#[test]
fn the_silent_take_whole_rows_from_respondents_in_their_own_camp() {
    // The first third of the ring has one label, and the rest has the other.
    let first: Vec<f64> = (0..600).map(|user| if user < 200 { 0.7 } else { 0.3 }).collect();
    let second: Vec<f64> = first.iter().map(|&opinion| if opinion == 0.7 { 0.3 } else { 0.7 }).collect();
    let survey = election(&[surveyed(&first), surveyed(&second)], &[0.5; 600]);
    for scenario in draws(&survey, 10) {
        let rows = || scenario.campaigns()[0].opinions().iter().zip(scenario.campaigns()[1].opinions());
        assert!(rows().all(|row| matches!(row, (0.7, 0.3) | (0.3, 0.7))));
        let wrong = rows().zip(&first).filter(|((drawn, _), truth)| drawn != truth).count();
        // Without the network, 4 in 9 of the 400 silent users would be wrong.
        assert!(wrong < 30, "{wrong}");
    }
    let errors = Scenarios::new(&survey, Noise::NONE, 0, &Silent).unwrap().imputation().unwrap();
    assert!(errors.error < 0.5 * errors.error_without_network, "{errors:?}");
}

#[test]
fn a_small_camp_with_few_respondents_keeps_its_side() {
    // Two cliques. The first 60 users are for, and the other 30 against.
    let clique = |users: std::ops::Range<u32>| users.clone().flat_map(move |a| users.clone().map(move |b| (a, b, 1.0)));
    let influence = Influence::from_edges(90, clique(0..60).chain(clique(60..90))).unwrap();
    for (asked_for, asked_against) in [(8, 8), (30, 7), (60, 10)] {
        let answer = |user: usize| match user {
            _ if user < asked_for => 0.9,
            _ if (60..60 + asked_against).contains(&user) => 0.1,
            _ => UNKNOWN,
        };
        let opinions: Vec<f64> = (0..90).map(answer).collect();
        let campaign = Campaign::partial("yes", influence.clone(), opinions, vec![0.5; 90]).unwrap();
        let scenarios = draws(&Election::new(Users::numbered(90).unwrap(), vec![campaign]).unwrap(), 100);
        let of_the_silent: Vec<f64> =
            scenarios.iter().map(|drawn| mean(&drawn.campaigns()[0].opinions()[70..])).collect();
        assert!(mean(&of_the_silent) < 0.22, "{asked_for} and {asked_against}: {}", mean(&of_the_silent));
    }
}

#[test]
fn a_few_unanimous_respondents_give_no_certainty() {
    let asked = |opinion: f64| (0..500).map(|user| if user < 3 { opinion } else { UNKNOWN }).collect::<Vec<f64>>();
    let share_against = |drawn: &Election| {
        drawn.campaigns()[0].opinions().iter().filter(|&&opinion| opinion < 0.5).count() as f64 / 500.0
    };
    let shares: Vec<f64> =
        draws(&election(&[asked(0.7), asked(0.3)], &[0.5; 500]), 400).iter().map(share_against).collect();
    // By the rule of succession the share is 1 in 5 on average, and a majority with a chance of 1 in 16.
    let majorities = shares.iter().filter(|&&share| share > 0.5).count();
    assert!((mean(&shares) - 0.2).abs() < 0.03 && (12..40).contains(&majorities), "{}, {majorities}", mean(&shares));
}

#[test]
fn where_the_network_says_nothing_opinions_are_a_draw_from_the_respondents() {
    let mut rng = Pcg64Dxsm::seed_from_u64(0);
    let answers = surveyed(&(0..3000).map(|_| f64::from(rng.random_bool(0.2))).collect::<Vec<_>>());
    let among_respondents = mean(&answers.iter().copied().step_by(3).collect::<Vec<_>>());
    let survey = election(&[answers], &[0.5; 3000]);
    let shares: Vec<f64> = draws(&survey, 40).iter().map(|scenario| mean(scenario.campaigns()[0].opinions())).collect();
    assert!((mean(&shares) - among_respondents).abs() < 0.01, "{shares:?}");
    let errors = Scenarios::new(&survey, Noise::NONE, 0, &Silent).unwrap().imputation().unwrap();
    assert!(errors.error > 0.98 * errors.error_without_network, "{errors:?}");
}

#[test]
fn a_partial_row_is_matched_on_the_answers_that_it_has() {
    // Both opinions of a user are equal, whatever its neighbours think, and half of the users gave only the first.
    let mut rng = Pcg64Dxsm::seed_from_u64(0);
    let first: Vec<f64> = (0..900).map(|_| rng.random()).collect();
    let second = first.iter().map(|&opinion| if rng.random() { opinion } else { UNKNOWN }).collect();
    for scenario in draws(&election(&[first.clone(), second], &[0.5; 900]), 3) {
        let drawn = scenario.campaigns()[1].opinions();
        let distances: Vec<f64> = drawn.iter().zip(&first).map(|(drawn, truth)| (drawn - truth).abs()).collect();
        // Donors at random would leave a mean distance of 1/6.
        assert!(mean(&distances) < 0.06, "{}", mean(&distances));
    }
}

#[test]
fn a_candidate_without_any_respondent_is_an_error() {
    let unasked = election(&[vec![0.5; 5], vec![UNKNOWN; 5]], &[0.5; 5]);
    assert_eq!(Scenarios::new(&unasked, Noise::NONE, 0, &Silent).unwrap_err(), Error::NoRespondent("1".into()));
}

#[test]
fn levels_of_stubbornness_are_spread_over_their_quantiles() {
    let unknown = election(&[vec![0.5; 4000], vec![0.5; 4000]], &[UNKNOWN; 4000]);
    let ranged = unknown.clone().with_stubbornness_range(0.2, 0.6).unwrap();
    // The first are the 10th, 30th, 50th, 70th and 90th percentiles of Beta(4, 4).
    for (election, levels) in [(unknown, [0.279, 0.405, 0.5, 0.595, 0.721]), (ranged, [0.24, 0.32, 0.4, 0.48, 0.56])] {
        for (scenario, level) in draws(&election, 5).iter().zip(levels) {
            let values = scenario.campaigns()[0].stubbornness();
            let variance = mean(&values.iter().map(|value| (value - level).powi(2)).collect::<Vec<_>>());
            assert!((mean(values) - level).abs() < 0.015, "{} for {level}", mean(values));
            assert!((variance - level * (1.0 - level) / 5.0).abs() < 0.005, "{variance} for {level}");
            assert_eq!(values, scenario.campaigns()[1].stubbornness());
        }
    }
}

#[test]
fn with_enough_known_stubbornness_the_rest_is_drawn_from_it() {
    let only_known_values = |known: usize| {
        let values: Vec<f64> = (0..100).map(|user| if user < known { [0.1, 0.9][user % 2] } else { UNKNOWN }).collect();
        let scenario = draws(&election(&[vec![0.5; 100]], &values), 1).remove(0);
        scenario.campaigns()[0].stubbornness().iter().all(|value| [0.1, 0.9].contains(value))
    };
    assert!(only_known_values(20) && !only_known_values(2));
}

#[test]
fn a_scenario_repeats_on_any_threads_and_differs_by_seed_purpose_and_index() {
    let (known, mut noise) = (with_gaps(3, 9000), Noise::default());
    noise.refusal = 0.25;
    let draw = |threads, rng_seed, purpose, index| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            Scenarios::new(&known, noise, rng_seed, &Silent).unwrap().draw(purpose, index, 2, &Silent).unwrap()
        })
    };
    let first = draw(1, 0, Purpose::Testing, 0);
    assert!(first == draw(3, 0, Purpose::Testing, 0));
    for other in [draw(2, 1, Purpose::Testing, 0), draw(2, 0, Purpose::Planning, 0), draw(2, 0, Purpose::Testing, 1)] {
        assert!(other.election.campaigns()[0].opinions() != first.election.campaigns()[0].opinions());
    }
    let refusals = first.refuses.unwrap().into_iter().filter(|&refuses| refuses).count();
    assert!((2100..2400).contains(&refusals), "{refusals}");
}

#[test]
fn noise_repeats_by_its_seed_and_keeps_a_shared_graph_shared() {
    let known = election(&[vec![0.4; 6], vec![0.6; 6]], &[0.5; 6]);
    let draw = |rng_seed, draw| Noise::default().apply(&known, rng_seed, draw).unwrap();
    assert!(draw(1, 2) == draw(1, 2) && draw(1, 2) != draw(1, 3) && draw(1, 2) != draw(2, 2));
    assert_eq!(draw(1, 2).groups_by_influence(), [[0, 1]]);
}
