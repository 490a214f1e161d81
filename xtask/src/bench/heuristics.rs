//! What each start and move of the default search buys: the gain with that one switched off.

use anyhow::Result;
use fjvote::graph::Silent;
use fjvote::report::Table;
use fjvote::select::{Contest, Heuristic, Limits, Network, Optimizer};
use fjvote::{Budget, Election, Question, Score};

use super::optimum::constructed::{self, Constructed, Family, VARIANTS};
use super::optimum::{USERS, least, mean};
use super::rig::{Rig, load};

/// The elections of each family, and of each variant with seats.
const CASES: u64 = 12;

/// The budgets on each of the caller's networks, and on the stand-in.
const SEEDS: [usize; 2] = [10, 100];
const LARGE_SEEDS: [usize; 2] = [100, 2000];

/// The runoffs are among about 150 users of the stand-in with ten candidates, each of whom is the target in turn.
const RUNOFF_SCALE: f64 = 1.55e-4;
const RUNOFF_SEEDS: [usize; 3] = [5, 15, 30];

/// For each setting, a share from each election.
struct Shares(Vec<Vec<f64>>);

impl Shares {
    fn of(settings: usize, elections: impl Iterator<Item = Vec<f64>>) -> Self {
        let mut all = vec![Vec::new(); settings];
        for shares in elections {
            all.iter_mut().zip(shares).for_each(|(of_setting, share)| of_setting.push(share));
        }
        Self(all)
    }

    fn cell(&self, setting: usize) -> String {
        let shares = || self.0[setting].iter().copied();
        if shares().len() == 0 { String::new() } else { format!("{:.4}, {:.3}", mean(shares()), least(shares())) }
    }
}

/// For each budget, the gain under each setting over that under the first.
fn relative_gains(
    election: &Election,
    question: &Question,
    budgets: &[usize],
    settings: &[Limits],
) -> Result<Vec<Vec<f64>>> {
    let gain = |seeds: usize, &limits: &Limits| {
        let network = Network::with_limits(election.campaigns()[question.target()].influence(), limits, &Silent);
        let contest = Contest::on(&network, election, question, &Silent)?;
        let selection = contest.select(&Optimizer::Auto, Budget::Seeds(seeds))?;
        let scores = contest.target_scores([&[][..], &selection.seeds])?;
        Ok(scores[1] - scores[0])
    };
    let within = |&seeds: &usize| {
        let gains = settings.iter().map(|limits| gain(seeds, limits)).collect::<Result<Vec<f64>>>()?;
        Ok(gains.iter().map(|gain| gain / gains[0]).collect())
    };
    budgets.iter().map(within).collect()
}

pub fn run(rig: &Rig) -> Result<Table> {
    let switched_off: Vec<&[Heuristic]> =
        [&[][..]].into_iter().chain(Heuristic::ALL.chunks(1)).chain([Heuristic::ALL]).collect();
    let settings: Vec<Limits> =
        switched_off.iter().map(|&switched_off| Limits { switched_off, ..Limits::default() }).collect();
    let of_optimum = |election: Constructed| {
        eprintln!("{}", election.name);
        constructed::select(&election, &settings).iter().map(|shares| shares.found).collect()
    };
    let families =
        Family::ALL.into_iter().flat_map(|family| (0..CASES).map(move |case| Constructed::new(family, case, USERS)));
    let variants = VARIANTS.into_iter().flat_map(|variant| (0..CASES).map(move |case| variant.election(case, USERS)));
    let mut networks = Vec::new();
    for network in &rig.flags.network {
        let dataset = load(&network.snapshot)?;
        let election = dataset.election()?;
        networks.extend(relative_gains(
            election,
            &Question::new(fjvote::candidate(election, &network.target)?),
            &SEEDS,
            &settings,
        )?);
    }
    let large = relative_gains(rig.generate("coauthor", 1.0)?.election()?, &Question::new(1), &LARGE_SEEDS, &settings)?;
    let (small, mut runoffs) = (rig.generate("reviews", RUNOFF_SCALE)?, Vec::new());
    for target in 0..small.campaigns().len() {
        let question = Question::new(target).with_score(Score::Runoff);
        runoffs.extend(relative_gains(small.election()?, &question, &RUNOFF_SEEDS, &settings)?);
    }
    let columns = [
        Shares::of(settings.len(), families.map(of_optimum)),
        Shares::of(settings.len(), variants.filter(|election| election.districts.is_some()).map(of_optimum)),
        Shares::of(settings.len(), networks.into_iter()),
        Shares::of(settings.len(), large.into_iter()),
        Shares::of(settings.len(), runoffs.into_iter()),
    ];

    let mut table =
        Table::new(["switched off", "constructed, votes", "constructed, seats", "networks", "coauthor", "runoffs"]);
    for (setting, switched_off) in switched_off.iter().enumerate() {
        let name = match switched_off {
            [] => "nothing".to_owned(),
            [Heuristic::ExactGreedy] => "exact greedy".to_owned(),
            [one] => format!("{one:?}").to_lowercase(),
            _ => "all of these".to_owned(),
        };
        table.push([name].into_iter().chain(columns.iter().map(|shares| shares.cell(setting))));
    }
    Ok(table)
}
