//! `select` and `win` beside the optimum. Both panic if a proof is false, or an answer is better than the optimum.

use std::ops::RangeInclusive;

use fjvote_graph::Silent;
use fjvote_select::{Budget, Contest, Lever, Limits, Network, Optimizer, Question, Side};

use super::election::Constructed;
use super::families::Family;
use super::piece::{Measure, Run};

/// The best seeds of a chain are known only if they are fully stubborn.
const WITHOUT_CHAINS: [Family; 4] = [Family::Groups, Family::Cliques, Family::Stars, Family::NearTies];

/// Each is 1 at best.
#[derive(Debug, Clone, Copy)]
pub struct Shares {
    /// The gain over the best gain, or the fewest seeds that win over those found.
    pub found: f64,
    /// The best gain over the ceiling, or the floor over the fewest seeds.
    pub proven: f64,
}

/// A question other than the paper's.
#[derive(Clone, Copy)]
pub struct Variant {
    pub name: &'static str,
    strength: f64,
    lever: Lever,
    side: Side,
    in_seats: bool,
}

const PAPER: Variant = Variant { name: "", strength: 1.0, lever: Lever::Pin, side: Side::For, in_seats: false };

pub const VARIANTS: [Variant; 6] = [
    Variant { name: "persuasion 0.3", strength: 0.3, ..PAPER },
    Variant { name: "lever opinion", lever: Lever::Opinion, ..PAPER },
    Variant { name: "oppose", side: Side::Against, ..PAPER },
    Variant { name: "districts", in_seats: true, ..PAPER },
    Variant { name: "districts, oppose", in_seats: true, side: Side::Against, ..PAPER },
    Variant { name: "districts, persuasion 0.3", in_seats: true, strength: 0.3, ..PAPER },
];

impl Variant {
    /// The election of one case, whose number decides everything but the range of its users.
    pub fn election(self, case: u64, users: RangeInclusive<usize>) -> Constructed {
        let Self { strength, lever, side, in_seats, .. } = self;
        let families = if strength == 1.0 && lever == Lever::Pin { &Family::ALL[..] } else { &WITHOUT_CHAINS };
        let mut constructed = Constructed::new(families[(case / 2) as usize % families.len()], case, users);
        constructed.run = Run { strength, lever, side, ..constructed.run };
        constructed.districts = in_seats.then_some(case / 3);
        constructed
    }
}

fn contest<'a>(constructed: &'a Constructed, question: &Question, limits: Limits) -> Contest<'a> {
    let network = Network::with_limits(constructed.election.campaigns()[0].influence(), limits, &Silent);
    Contest::on(&network, &constructed.election, question, &Silent).unwrap()
}

fn share(part: f64, whole: f64) -> f64 {
    if whole > 0.0 { part / whole } else { 1.0 }
}

/// The shares under each of these limits.
pub fn select(constructed: &Constructed, limits: &[Limits]) -> Vec<Shares> {
    let Constructed { seeds, run, name, .. } = constructed;
    let (question, optimum) = match constructed.districts {
        Some(case) => {
            let (districts, gains) = constructed.seats(case, *seeds);
            (constructed.question().with_districts(districts), gains)
        }
        None => (constructed.question(), constructed.optimum(Measure::Votes, *seeds)),
    };
    let best = f64::from(optimum[*seeds] - optimum[0]);
    let trial = |&limits: &Limits| {
        let contest = contest(constructed, &question, limits);
        let selection = contest.select(&Optimizer::Auto, Budget::Seeds(*seeds)).unwrap();
        let scores = contest.target_scores([&[][..], &selection.seeds]).unwrap();
        assert!(constructed.districts.is_some() || run.side.sign() * scores[0] == f64::from(optimum[0]), "{name}");
        let (gain, ceiling) = (run.side.lift(scores[0], scores[1]), selection.gain_ceiling.unwrap());
        assert!(gain <= best && best <= ceiling, "{name}: gain {gain}, optimum {best}, ceiling {ceiling}");
        Shares { found: share(gain, best), proven: share(best, ceiling) }
    };
    limits.iter().map(trial).collect()
}

/// For the paper's question, where seeding everybody wins.
pub fn win(constructed: &Constructed, limits: Limits) -> Shares {
    let win = contest(constructed, &constructed.question(), limits).win(&Optimizer::Auto).unwrap().unwrap();
    let leads = constructed.optimum(Measure::Lead, win.seeds.len());
    let fewest = leads.iter().position(|&lead| lead > 0).expect("the seeds found win") as f64;
    let floor = win.win_floor.unwrap();
    assert!(floor <= fewest, "{}: {fewest} seeds win, below the floor of {floor}", constructed.name);
    Shares { found: share(fewest, win.seeds.len() as f64), proven: share(floor, fewest) }
}
