//! Audits, against every attack on the plain sweep.

mod common;

use fjvote_analysis::Analysis;
use fjvote_dynamics::PlainSweep;
use fjvote_graph::{Campaign, Election, Influence, Users};
use fjvote_select::{Effort, Persuasion, Question, Side};
use fjvote_voting::winner;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Dxsm;

const USERS: u32 = 8;

fn random(case: u64, candidates: u64) -> Election {
    let mut rng = Pcg64Dxsm::seed_from_u64(case);
    let edges: Vec<_> = (0..12).map(|_| (rng.random_range(0..4), rng.random_range(0..USERS), 1.0)).collect();
    let influence = Influence::from_edges(USERS as usize, edges).unwrap();
    let campaign = |candidate: u64| {
        let opinions: Vec<f64> =
            (0..USERS).map(|_| rng.random::<f64>() * if candidate == 1 { 1.0 } else { 0.6 }).collect();
        Campaign::new(candidate.to_string(), influence.clone(), opinions, vec![0.6; USERS as usize]).unwrap()
    };
    Election::new(Users::numbered(USERS as usize).unwrap(), (0..candidates).map(campaign).collect()).unwrap()
}

/// The fewest seeds of any one campaign that overturn the result, with none of the protected among them.
fn fewest(election: &Election, question: &Question, protected: &[u32]) -> Option<f64> {
    let sweeps: Vec<PlainSweep> = election.campaigns().iter().map(PlainSweep::new).collect();
    let before: Vec<Vec<f64>> = sweeps.iter().map(|sweep| sweep.opinions(&[], question.horizon()).unwrap()).collect();
    let leader = winner(&question.tally(&before).unwrap())?;
    let overturns = |seeds: &Vec<u32>| {
        (0..sweeps.len()).any(|candidate| {
            let side = if candidate == leader { Side::Against } else { Side::For };
            let persuasion = question.persuasion().clone().with_side(side);
            let mut after = before.clone();
            after[candidate] = sweeps[candidate].opinions_under(&persuasion, seeds, question.horizon()).unwrap();
            winner(&question.tally(&after).unwrap()) != Some(leader)
        })
    };
    let sets = (0..1u32 << USERS).map(|bits| (0..USERS).filter(|user| bits >> user & 1 == 1).collect::<Vec<_>>());
    let allowed = sets.filter(|seeds| seeds.iter().all(|seed| !protected.contains(seed)));
    allowed.filter(overturns).map(|seeds| seeds.len() as f64).reduce(f64::min)
}

#[test]
fn a_small_audit_is_exact_before_protection_and_after() {
    let mut raised = 0;
    for case in 0..36 {
        let election = random(case, if case < 24 { 2 + case % 2 } else { 5 });
        let score = ["plurality", "borda", "cumulative"][case as usize % 3].parse().unwrap();
        let persuasion = Persuasion::uniform([1.0, 0.4][case as usize / 6 % 2]);
        let question = Question::new(0).with_score(score).with_horizon(4).with_persuasion(persuasion);
        let audit = Analysis::new(&election, question.clone()).audit(2).unwrap();
        let Some(before) = audit.unprotected else { continue };
        let expected = fewest(&election, &question, &[]);
        assert_eq!((before.cost, before.floor), (expected, expected), "case {case}");
        let expected = fewest(&election, &question, &audit.protected_users);
        assert_eq!((audit.exposure.cost, audit.exposure.floor), (expected, expected), "case {case}");
        assert_eq!((audit.exposure.can_overturn, audit.protected.len()), (Some(expected.is_some()), 2));
        raised += usize::from(expected != before.cost);
    }
    assert!(raised >= 8, "{raised}");
}

#[test]
fn among_many_candidates_the_full_effort_goes_to_the_attacks_that_decide() {
    const MANY: usize = 150;
    let mut rng = Pcg64Dxsm::seed_from_u64(1);
    let mut user = |below: usize| rng.random_range(0..below as u32);
    let edges: Vec<_> = (0..4 * MANY).map(|_| (user(MANY), user(MANY), 1.0)).collect();
    let influence = Influence::from_edges(MANY, edges).unwrap();
    let campaign = |(candidate, appeal): (usize, f64)| {
        let opinions: Vec<f64> = (0..MANY).map(|_| appeal * rng.random::<f64>()).collect();
        Campaign::new(candidate.to_string(), influence.clone(), opinions, vec![0.5; MANY]).unwrap()
    };
    let campaigns = [1.0, 0.6, 0.2, 0.2].into_iter().enumerate().map(campaign).collect();
    let election = Election::new(Users::numbered(MANY).unwrap(), campaigns).unwrap();
    let audit = |effort| Analysis::new(&election, Question::new(0)).with_effort(effort).audit(0).unwrap().exposure;
    let (fast, normal) = (audit(Effort::Fast), audit(Effort::Normal));

    assert!(normal.cost <= fast.cost && normal.floor > fast.floor, "{fast:?} {normal:?}");
    assert_eq!(normal.attacks.len(), 4);
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    assert_eq!(one_thread.install(|| audit(Effort::Normal)), normal);
    assert!(normal.attacks.iter().all(|attack| attack.floor <= attack.cost));
    assert_eq!(normal.attacks.last(), fast.attacks.last(), "a hopeless rival was searched again");
}

#[test]
fn protection_takes_the_hub_who_matters_and_not_the_one_most_heard() {
    // User 0 is heard by five who are against the winner already, and user 6 by three of the winner's eleven.
    let edges: Vec<(u32, u32)> = (1..6).map(|user| (0, user)).chain((7..10).map(|user| (6, user))).collect();
    let us: Vec<f64> = (0..17).map(|user| if user < 6 { 0.6 } else { 0.4 }).collect();
    let election = common::election(&edges, &us, &[0.5; 17], 0.5);
    let audit = Analysis::new(&election, Question::new(0)).audit(1).unwrap();
    assert_eq!(audit.protected_users, [6]);
    assert_eq!((audit.unprotected.unwrap().cost, audit.exposure.cost), (Some(1.0), Some(3.0)));
}

#[test]
fn a_tie_leaves_nothing_to_overturn() {
    let election = common::election(&[], &[0.4, 0.6], &[0.5, 0.5], 0.5);
    let audit = Analysis::new(&election, Question::new(0)).audit(1).unwrap();
    assert_eq!((audit.winner, audit.exposure.attacks.len(), audit.exposure.floor), (None, 0, None));
}
