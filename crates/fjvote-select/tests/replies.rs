//! Plans and replies, against every pair of them on the plain sweep.

mod common;

use common::{Path, all_scores, elections, on_one_thread};
use fjvote_dynamics::PlainSweep;
use fjvote_graph::{Election, Silent};
use fjvote_select::{Budget, Effort, Error, Lever, Limits, Network, Optimizer, Persuasion, Question, Replied, Rivalry};

const USERS: u32 = 10;

/// Every set of up to two users.
fn sets() -> Vec<Vec<u32>> {
    let pairs = (0..USERS).flat_map(|first| (0..first).map(move |second| vec![second, first]));
    pairs.chain((0..USERS).map(|user| vec![user])).chain([vec![]]).collect()
}

/// Every candidate's opinions under each of the sets.
struct Game<'a> {
    question: &'a Question,
    opinions: Vec<Vec<Vec<f64>>>,
}

impl<'a> Game<'a> {
    fn new(election: &Election, question: &'a Question) -> Self {
        let of = |campaign| {
            let under = |seeds: Vec<u32>| {
                PlainSweep::new(campaign).opinions_under(question.persuasion(), &seeds, question.horizon())
            };
            sets().into_iter().map(|seeds| under(seeds).unwrap()).collect()
        };
        Self { question, opinions: election.campaigns().iter().map(of).collect() }
    }

    fn lead(&self, plan: &[u32], rival: usize, reply: &[u32], sets: &[Vec<u32>]) -> f64 {
        let position = |seeds: &[u32]| {
            sets.iter().position(|set| set.len() == seeds.len() && seeds.iter().all(|seed| set.contains(seed)))
        };
        let seeds_of = |candidate: usize| {
            if candidate == 0 {
                plan
            } else if candidate == rival {
                reply
            } else {
                &[]
            }
        };
        let rows: Vec<&Vec<f64>> = self
            .opinions
            .iter()
            .enumerate()
            .map(|(candidate, rows)| &rows[position(seeds_of(candidate)).unwrap()])
            .collect();
        let scores = self.question.tally(&rows).unwrap();
        scores[0] - scores[1..].iter().copied().fold(0.0, f64::max)
    }

    fn lead_after_best_reply(&self, plan: &[u32]) -> f64 {
        let sets = sets();
        let replies = || sets.iter().filter(|reply| reply.iter().all(|seed| !plan.contains(seed)));
        let leads = (1..self.opinions.len()).flat_map(|rival| replies().map(move |reply| (rival, reply)));
        leads.map(|(rival, reply)| self.lead(plan, rival, reply, &sets)).fold(f64::INFINITY, f64::min)
    }
}

/// For each of some elections, by how much the plan's true lead is below the best possible, and that of a plan made without
/// regard to a reply.
fn shortfalls(limits: Limits) -> Vec<[f64; 2]> {
    let shortfall = |(case, score)| {
        let election = elections::random(case, USERS, 2 + case as usize / 9 % 2);
        let persuasions =
            [Persuasion::default(), Persuasion::uniform(0.5), Persuasion::default().with_lever(Lever::Opinion)];
        let question = Question::new(0).with_score(score).with_persuasion(persuasions[case as usize / 18 % 3].clone());
        let game = Game::new(&election, &question);
        let best = sets().iter().map(|plan| game.lead_after_best_reply(plan)).fold(f64::NEG_INFINITY, f64::max);

        let network = Network::with_limits(election.campaigns()[0].influence(), limits, &Silent);
        let rivalry = Rivalry::new(&network, &[(&election, &question)], 2, Effort::Normal, &Silent).unwrap();
        let first = Path::Small.contest(&election, &question).select(&Optimizer::Auto, Budget::Seeds(2)).unwrap().seeds;
        let Replied { plan, rival, reply, lead, .. } =
            rivalry.plan(first.clone(), Budget::Seeds(2), |_| Ok::<_, Error>(false)).unwrap();
        assert!(reply.iter().all(|seed| !plan.contains(seed)), "{case}");
        assert!((game.lead(&plan, rival, &reply, &sets()) - lead).abs() < 1e-9, "{case}");
        [plan, first].map(|seeds| best - game.lead_after_best_reply(&seeds))
    };
    on_one_thread(|| (0..54).zip(all_scores().into_iter().cycle()).map(shortfall).collect())
}

#[test]
fn in_a_small_election_no_plan_keeps_a_larger_lead() {
    let shortfalls = shortfalls(Limits::default());
    assert!(shortfalls.iter().all(|[ours, _]| *ours < 1e-9), "{shortfalls:?}");
    assert!(shortfalls.iter().filter(|[_, unwary]| *unwary > 0.1).count() > 10);
}

#[test]
fn without_listing_every_plan_the_lead_is_near_the_best() {
    let shortfalls = shortfalls(Limits::as_if_medium());
    let [ours, unwary] =
        [0, 1].map(|which| shortfalls.iter().map(|pair| pair[which]).sum::<f64>() / shortfalls.len() as f64);
    assert!(ours <= 0.02 * f64::from(USERS) && ours < unwary, "{ours} and {unwary}");
}

#[test]
fn a_rival_keeps_its_earlier_seeds_and_recruits_others() {
    let election = elections::random(4, USERS, 2);
    let question = Question::new(0).with_rival_seeds(1, vec![0, 1]);
    let network = Network::new(election.campaigns()[0].influence(), &Silent);
    let Replied { reply, lead, .. } =
        Rivalry::new(&network, &[(&election, &question)], 20, Effort::Normal, &Silent).unwrap().reply(vec![2]).unwrap();
    assert!(reply.len() == 7 && reply.iter().all(|&seed| seed > 2));
    assert_eq!(lead, -8.0);
}
