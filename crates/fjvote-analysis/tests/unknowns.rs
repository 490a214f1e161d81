//! Plans for synthetic elections that are known only in part, against plain sweeps of the same scenarios and against
//! the hidden truth.

mod common;

use common::Stop;
use fjvote_analysis::{Analysis, Interval, Method, Noise};
use fjvote_dynamics::PlainSweep;
use fjvote_graph::{Campaign, Election, Influence, Silent, Users};
use fjvote_scenarios::{Purpose, Scenario, Scenarios};
use fjvote_select::{Budget, Question};
use fjvote_voting::winner;
use rand::{RngExt, SeedableRng};
use rand_distr::Beta;
use rand_pcg::Pcg64Dxsm;

/// What a survey leaves unknown.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Hidden {
    Opinions,
    Stubbornness,
    Both,
}

const HIDDEN: [Hidden; 3] = [Hidden::Opinions, Hidden::Stubbornness, Hidden::Both];

/// Users live in villages of 20, each with a leaning of its own, and hear mostly their own village. The first candidate
/// is behind. Stubbornness varies around a level from 0.2 to 0.8.
fn truth(case: u64, users: u32, candidates: usize) -> Election {
    const VILLAGE: u32 = 20;
    let mut rng = Pcg64Dxsm::seed_from_u64(case);
    let mut tie = |listener: u32| {
        // The square makes the first users of a village its hubs.
        let local = listener / VILLAGE * VILLAGE + (rng.random::<f64>().powi(2) * f64::from(VILLAGE.min(users))) as u32;
        (if rng.random_bool(0.85) { local } else { rng.random_range(0..users) }, listener, 1.0)
    };
    let edges: Vec<_> = (0..3 * users).map(|edge| tie(edge / 3)).collect();
    let influence = Influence::from_edges(users as usize, edges).unwrap();
    let level: f64 = rng.random_range(0.2..0.8);
    let around_level = Beta::new(4.0 * level, 4.0 * (1.0 - level)).unwrap();
    let stubbornness: Vec<f64> = (0..users).map(|_| rng.sample(around_level)).collect();
    let campaign = |candidate: usize| {
        let highest = if candidate == 0 { 0.4 } else { 0.55 };
        let leanings: Vec<f64> = (0..users.div_ceil(VILLAGE)).map(|_| rng.random_range(0.2..highest)).collect();
        let opinion = |user: u32| leanings[(user / VILLAGE) as usize] + rng.random_range(-0.2..0.2);
        let opinions: Vec<f64> = (0..users).map(opinion).collect();
        Campaign::new(candidate.to_string(), influence.clone(), opinions, stubbornness.clone()).unwrap()
    };
    Election::new(Users::numbered(users as usize).unwrap(), (0..candidates).map(campaign).collect()).unwrap()
}

/// If opinions are hidden, only every third user is asked.
fn survey(truth: &Election, hidden: Hidden) -> Election {
    let blank = |values: &[f64], is_hidden: &dyn Fn(usize) -> bool| -> Vec<f64> {
        values.iter().enumerate().map(|(user, &value)| if is_hidden(user) { f64::NAN } else { value }).collect()
    };
    let campaign = |whole: &Campaign| {
        let opinions = blank(whole.opinions(), &|user| hidden != Hidden::Stubbornness && user % 3 > 0);
        let stubbornness = blank(whole.stubbornness(), &|_| hidden != Hidden::Opinions);
        Campaign::partial(whole.name(), whole.influence().clone(), opinions, stubbornness).unwrap()
    };
    truth.with_campaigns(truth.campaigns().iter().map(campaign).collect()).unwrap()
}

/// Every candidate's score, where the first has these seeds.
fn plain_scores(election: &Election, question: &Question, seeds: &[u32]) -> Vec<f64> {
    let opinions = |(candidate, campaign)| {
        PlainSweep::new(campaign).opinions(if candidate == 0 { seeds } else { &[] }, question.horizon()).unwrap()
    };
    question.tally(&election.campaigns().iter().enumerate().map(opinions).collect::<Vec<_>>()).unwrap()
}

fn plain_gain(election: &Election, question: &Question, seeds: &[u32]) -> f64 {
    plain_scores(election, question, seeds)[0] - plain_scores(election, question, &[])[0]
}

fn scenarios(known: &Election, noise: Noise, rng_seed: u64, purpose: Purpose, count: usize) -> Vec<Scenario> {
    let scenarios = Scenarios::new(known, noise, rng_seed, &Silent).unwrap();
    (0..count).map(|index| scenarios.draw(purpose, index, count, &Silent).unwrap()).collect()
}

/// The seeds who do not refuse in a scenario.
fn willing(scenario: &Scenario, seeds: &[u32]) -> Vec<u32> {
    let refuses = |seed: u32| scenario.refuses.as_ref().is_some_and(|refuses| refuses[seed as usize]);
    seeds.iter().copied().filter(|&seed| !refuses(seed)).collect()
}

fn mean_gain(scenarios: &[Scenario], question: &Question, seeds: &[u32]) -> f64 {
    let gain = |scenario: &Scenario| plain_gain(&scenario.election, question, &willing(scenario, seeds));
    scenarios.iter().map(gain).sum::<f64>() / scenarios.len() as f64
}

fn refusal(chance: f64) -> Noise {
    let mut noise = Noise::NONE;
    noise.refusal = chance;
    noise
}

fn subsets(users: u32, size: usize) -> Vec<Vec<u32>> {
    let longer =
        |set: Vec<u32>| (set.last().map_or(0, |last| last + 1)..users).map(move |user| [&set[..], &[user]].concat());
    (0..size).fold(vec![Vec::new()], |sets, _| sets.into_iter().flat_map(longer).collect())
}

#[test]
fn the_planning_gain_and_its_ceiling_hold_against_every_subset() {
    const PLANNED: usize = 4;
    const TESTED: usize = 6;
    let (mut found, mut possible) = (0.0, 0.0);
    for case in 0..16 {
        // The larger size has too many sets for `auto` to try them all.
        let (users, seeds) = if case % 4 == 3 { (10, 2) } else { (20, 4) };
        let known = survey(&truth(case, users, 2 + case as usize % 2), HIDDEN[case as usize % 3]);
        let score = ["plurality", "borda", "cumulative", "copeland", "approval:2"][case as usize % 5].parse().unwrap();
        let (question, noise) =
            (Question::new(0).with_score(score).with_horizon(3), refusal([0.0, 0.3][case as usize / 8]));
        let analysis = Analysis::new(&known, question.clone()).with_noise(noise).with_rng_seed(case);
        let answer = analysis.with_scenarios(PLANNED).with_draws(TESTED).select(Budget::Seeds(seeds)).unwrap();
        assert_eq!((answer.gain_ceiling, answer.optimal), (None, false));

        let fresh = scenarios(&known, noise, case, Purpose::Testing, TESTED);
        assert!((answer.gain - mean_gain(&fresh, &question, &answer.seed_users)).abs() < 1e-9, "case {case}");
        let planning = scenarios(&known, noise, case, Purpose::Planning, PLANNED);
        let (gain, ceiling) = answer.scenarios.and_then(|told| told.planning_gain.zip(told.planning_ceiling)).unwrap();
        assert!((gain - mean_gain(&planning, &question, &answer.seed_users)).abs() < 1e-9, "case {case}");
        let best = best_mean_gain(&planning, &question, &subsets(users, seeds));
        assert!(gain <= best + 1e-9 && best <= ceiling + 1e-9, "case {case}: {gain}, {best}, {ceiling}");
        (found, possible) = (found + gain, possible + best);
    }
    assert!(found >= 0.98 * possible, "{found} of {possible}");
}

/// As [`mean_gain`] for each set, with the rivals swept once.
fn best_mean_gain(scenarios: &[Scenario], question: &Question, sets: &[Vec<u32>]) -> f64 {
    let mut totals = vec![0.0; sets.len()];
    for scenario in scenarios {
        let sweeps: Vec<PlainSweep> = scenario.election.campaigns().iter().map(PlainSweep::new).collect();
        let mut opinions: Vec<_> =
            sweeps.iter().map(|sweep| sweep.opinions(&[], question.horizon()).unwrap()).collect();
        let before = question.tally(&opinions).unwrap()[0];
        for (total, set) in totals.iter_mut().zip(sets) {
            opinions[0] = sweeps[0].opinions(&willing(scenario, set), question.horizon()).unwrap();
            *total += question.tally(&opinions).unwrap()[0] - before;
        }
    }
    totals.into_iter().fold(0.0, f64::max) / scenarios.len() as f64
}

#[test]
fn intervals_hold_the_truth_about_nine_times_in_ten() {
    const SURVEYS: u64 = 100;
    let (question, hubs) = (Question::new(0).with_horizon(6), [0, 20, 40, 60, 80, 100]);
    for hidden in HIDDEN {
        let (mut scores_held, mut gains_held) = (0, 0);
        for case in 0..SURVEYS {
            let whole = truth(case, 240, 2);
            let answer = Analysis::new(&survey(&whole, hidden), question.clone()).with_draws(59).score(&hubs).unwrap();
            let told = answer.scenarios.unwrap();
            let holds = |Interval(low, high): Interval, truth: f64| u64::from(low <= truth && truth <= high);
            scores_held += holds(told.after.get("0").unwrap(), plain_scores(&whole, &question, &hubs)[0]);
            gains_held += holds(told.gain, plain_gain(&whole, &question, &hubs));
        }
        // Chance alone moves such a count by 3, and scores are whole numbers, so an interval's ends add a little.
        for held in [scores_held, gains_held] {
            assert!((81..=98).contains(&held), "{hidden:?}: {scores_held} scores and {gains_held} gains of {SURVEYS}");
        }
    }
}

#[test]
fn a_plan_for_a_chance_keeps_it_in_scenarios_of_another_seed() {
    let question = Question::new(0).with_horizon(6);
    for (case, hidden, noise) in [(0, Hidden::Both, Noise::NONE), (1, Hidden::Opinions, refusal(0.3))] {
        let known = survey(&truth(case, 200, 2), hidden);
        let others = scenarios(&known, noise, 77, Purpose::Testing, 1000);
        let wins_with = |chance: f64| {
            let plan = Analysis::new(&known, question.clone()).with_noise(noise).with_chance(chance).win().unwrap();
            assert_eq!((plan.can_win, plan.win_floor, plan.optimal), (Some(true), None, false));
            let scores = |other: &Scenario| plain_scores(&other.election, &question, &willing(other, &plan.seed_users));
            others.iter().filter(|other| winner(&scores(other)) == Some(0)).count()
        };
        let (even, safe) = (wins_with(0.5), wins_with(0.9));
        assert!((450..700).contains(&even) && (850..980).contains(&safe), "case {case}: {even}, {safe}");
    }
}

#[test]
fn an_audit_names_the_usual_winner_and_an_attack_that_works_half_of_the_time() {
    let (known, question) = (survey(&truth(2, 200, 2), Hidden::Both), Question::new(0).with_horizon(6));
    let audit = Analysis::new(&known, question.clone()).audit(0).unwrap();
    assert_eq!((audit.winner.as_deref(), audit.exposure.floor, audit.exposure.optimal), (Some("1"), None, false));
    let attack = audit.exposure.attacks.iter().find(|attack| !attack.oppose).unwrap();
    let overturns =
        |other: &&Scenario| winner(&plain_scores(&other.election, &question, &attack.seed_users)) != Some(1);
    let overturned = scenarios(&known, Noise::NONE, 77, Purpose::Testing, 400).iter().filter(overturns).count();
    assert!((180..280).contains(&overturned), "{overturned}");
}

#[test]
fn every_method_is_judged_on_the_same_fresh_scenarios() {
    let (known, question) = (survey(&truth(3, 100, 2), Hidden::Both), Question::new(0).with_horizon(6));
    let analysis = Analysis::new(&known, question.clone()).with_draws(20);
    let methods = [Method::Auto, Method::Dm, Method::Degree];
    let rows = analysis.compare(&methods, &[Budget::Seeds(4)], std::time::Duration::MAX).unwrap().rows;
    let fresh = scenarios(&known, Noise::NONE, 0, Purpose::Testing, 20);
    for row in rows {
        let seeds: Vec<u32> = row.seeds.iter().map(|id| id.parse().unwrap()).collect();
        assert!((row.gain.unwrap() - mean_gain(&fresh, &question, &seeds)).abs() < 1e-9, "{}", row.method);
        assert_eq!((seeds.len(), row.gain_ceiling), (4, None));
    }
}

#[test]
fn the_threads_do_not_matter() {
    let known = survey(&truth(4, 400, 3), Hidden::Both);
    let analysis = Analysis::new(&known, Question::new(0).with_horizon(6)).with_noise(Noise::default()).with_draws(30);
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let answers = pool.install(|| [analysis.select(Budget::Seeds(8)).unwrap(), analysis.win().unwrap()]);
        answers.map(|answer| (answer.seeds, answer.after, answer.curve, answer.scenarios))
    };
    assert_eq!(on(1), on(3));
}

#[test]
fn scenarios_that_share_their_sweeps_each_get_their_own_scores() {
    // The last batch is not full, and a scenario's lanes run over into the next sweep.
    const TESTED: usize = 11;
    for (case, (candidates, score)) in
        (0..).zip([(2, "plurality"), (6, "borda"), (10, "cumulative"), (12, "plurality")])
    {
        let (known, noise) = (survey(&truth(case, 40, candidates), Hidden::Both), refusal(0.3));
        let question = Question::new(0).with_score(score.parse().unwrap());
        let analysis = Analysis::new(&known, question.clone()).with_noise(noise).with_draws(TESTED);
        let told = analysis.score(&[0, 7, 21]).unwrap().scenarios.unwrap().values;
        for (index, scenario) in scenarios(&known, noise, 0, Purpose::Testing, TESTED).iter().enumerate() {
            let scores = plain_scores(&scenario.election, &question, &willing(scenario, &[0, 7, 21]));
            let lead = scores[0] - scores[1..].iter().copied().fold(0.0, f64::max);
            assert!((told.score[index] - scores[0]).abs() + (told.lead[index] - lead).abs() < 1e-9, "{case}, {index}");
        }
    }
}

#[test]
fn drawing_missing_opinions_can_be_stopped() {
    let known = survey(&truth(0, 40, 2), Hidden::Opinions);
    assert!(Analysis::new(&known, Question::new(0)).with_monitor(&Stop).score(&[0]).unwrap_err().is_cancelled());
    assert!(Scenarios::new(&known, Noise::NONE, 0, &Stop).is_err());
    assert!(Scenarios::new(&known, Noise::NONE, 0, &Silent).unwrap().draw(Purpose::Testing, 0, 1, &Stop).is_err());
}

#[test]
fn a_portrait_starts_from_its_own_scenario() {
    let election = survey(&truth(0, 60, 2), Hidden::Both);
    let analysis = Analysis::new(&election, Question::new(0));
    let answer = analysis.score(&[0, 20]).unwrap();
    let portrait = analysis.portrait(&answer).unwrap();
    // The last step and the gain are counted in the portrait's scenario, and not taken from the answer.
    let with_seeds = portrait.steps.last().unwrap().1.get("0").unwrap();
    assert_eq!(portrait.without_seeds, with_seeds - portrait.own_votes.unwrap().all);
    assert_ne!(Some(portrait.without_seeds), answer.before.get("0"));
}
