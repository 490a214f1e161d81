//! Seeds that are chosen by their social power, against a long plain sweep for every user.

use fjvote_analysis::{Analysis, DEFAULT_EQUILIBRIUM_ERROR, Lever};
use fjvote_dynamics::PlainSweep;
use fjvote_graph::{Campaign, Election, Influence, Users};
use fjvote_select::{Budget, Persuasion, Question, Side};
use fjvote_voting::Score;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Dxsm;

const USERS: usize = 40;

/// With a stubbornness of 0.1 at least, opinions are at their limit by then.
const LONG: usize = 300;

/// What moving one user's initial opinion by this share, toward the seeds' goal, does to the weighted sum in the limit.
fn plain_gain(campaign: &Campaign, weights: &[f64], user: usize, strength: f64, side: Side) -> f64 {
    let mut change = vec![0.0; USERS];
    change[user] = strength * side.deficit(campaign.opinions()[user]);
    let alone = Campaign::new("", campaign.influence().clone(), change, campaign.stubbornness().to_vec()).unwrap();
    PlainSweep::new(&alone).opinions(&[], LONG).unwrap().iter().zip(weights).map(|(lift, weight)| lift * weight).sum()
}

#[test]
fn the_seeds_are_the_users_with_the_largest_gains_in_the_limit() {
    for case in 0..48 {
        let mut rng = Pcg64Dxsm::seed_from_u64(case);
        let mut edge =
            |_| (rng.random_range(0..USERS as u32), rng.random_range(0..USERS as u32), rng.random_range(0.1..1.0));
        let influence = Influence::from_edges(USERS, (0..(case as usize % 4) * USERS).map(&mut edge)).unwrap();
        let mut values =
            |choices: &[f64]| (0..USERS).map(|_| choices[rng.random_range(0..choices.len())]).collect::<Vec<_>>();
        // Few distinct values make ties, and users whom seeding does not move.
        let campaign = Campaign::new("us", influence, values(&[0.0, 0.3, 1.0]), values(&[0.1, 0.5, 1.0])).unwrap();
        let weights = values(if case % 3 == 0 { &[0.0, 1.0, 40.0] } else { &[1.0] });
        let election = Election::new(Users::numbered(USERS).unwrap(), vec![campaign.clone()]).unwrap();
        let (strength, side) = ([1.0, 0.4][case as usize / 4 % 2], [Side::For, Side::Against][case as usize / 8 % 2]);
        let (kept, excluded) = if case % 5 < 2 { (vec![3, 4], vec![0, 1, 2]) } else { (Vec::new(), Vec::new()) };
        let question = Question::new(0)
            .with_score(Score::Cumulative)
            .with_persuasion(Persuasion::uniform(strength).with_lever(Lever::Opinion).with_side(side))
            .with_voter_weights(weights.clone())
            .with_kept(kept.clone())
            .with_excluded(excluded.clone());
        let seeds = [2, 7, 35][case as usize / 16];
        let analysis = Analysis::new(&election, question).with_equilibrium(DEFAULT_EQUILIBRIUM_ERROR);
        let answer = analysis.select(Budget::Seeds(seeds)).unwrap();

        let gain = |user: &u32| plain_gain(&campaign, &weights, *user as usize, strength, side);
        let others = (0..USERS as u32).filter(|user| !kept.contains(user) && !excluded.contains(user));
        let mut gains: Vec<f64> = others.map(|user| gain(&user)).collect();
        gains.sort_by(|a, b| b.total_cmp(a));
        let best = kept.iter().map(gain).chain(gains.into_iter().take(seeds - kept.len())).sum::<f64>();
        assert!((answer.gain - best).abs() < 1e-6, "case {case}: {} for {best}", answer.gain);
        assert_eq!((answer.seeds.len(), answer.optimal), (seeds, true));
        assert!((answer.gain_ceiling.unwrap() - best).abs() < 1e-6, "case {case}");
        assert!(answer.seed_users.starts_with(&kept) && !answer.seed_users.iter().any(|seed| excluded.contains(seed)));
    }
}

#[test]
fn a_group_without_stubbornness_is_left_to_the_sweeps() {
    // The group settles on two thirds of user 0's opinion and a third of user 1's.
    let influence = Influence::from_edges(2, [(0, 1, 1.0), (1, 0, 1.0), (0, 0, 1.0)]).unwrap();
    let campaign = Campaign::new("us", influence, vec![0.0; 2], vec![0.0; 2]).unwrap();
    let election = Election::new(Users::numbered(2).unwrap(), vec![campaign]).unwrap();
    let persuasion = Persuasion::default().with_lever(Lever::Opinion);
    let question = Question::new(0).with_score(Score::Cumulative).with_persuasion(persuasion);
    let answer = Analysis::new(&election, question).with_equilibrium(1e-10).select(Budget::Seeds(1)).unwrap();
    assert_eq!(answer.seed_users, [0]);
    assert!((answer.gain - 4.0 / 3.0).abs() < 1e-8, "{}", answer.gain);
}

#[test]
fn the_ceiling_holds_at_the_step_of_a_coarse_error_and_beside_a_very_heavy_voter() {
    // User 0 reaches 50 listeners at once. User 1 reaches 51, but by way of user 2, who passes a change on slowly.
    let edges = (3..53).map(|user| (0, user, 1.0)).chain((53..103).map(|user| (2, user, 1.0)));
    let influence = Influence::from_edges(104, edges.chain([(1, 2, 1.0), (2, 2, 9.0)])).unwrap();
    let mut opinions = vec![0.0; 104];
    opinions[103] = 1.0;
    let campaign = Campaign::new("us", influence, opinions, vec![1e-4; 104]).unwrap();
    let election = Election::new(Users::numbered(104).unwrap(), vec![campaign]).unwrap();
    let persuasion = Persuasion::default().with_lever(Lever::Opinion);
    let question = Question::new(0).with_score(Score::Cumulative).with_persuasion(persuasion);
    for (error, heavy) in [(0.05, 1.0), (1e-10, 1e14)] {
        let weights = (0..104).map(|user| if user == 103 { heavy } else { 1.0 }).collect();
        let analysis = Analysis::new(&election, question.clone().with_voter_weights(weights)).with_equilibrium(error);
        let ceiling = analysis.select(Budget::Seeds(1)).unwrap().gain_ceiling.unwrap();
        assert!([0, 1].iter().all(|&seed| analysis.score(&[seed]).unwrap().gain <= ceiling), "{error}: {ceiling}");
    }
}
