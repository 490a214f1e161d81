//! Planning where values are not known: how good the plans are, and what they cost.
//!
//! A *blind trial* hides part of a known election, plans on the rest, and scores the plan on the whole.

use anyhow::{Context, Result};
use fjvote::analysis::Interval;
use fjvote::report::Table;
use fjvote::{Analysis, Answer, Budget, Campaign, Election, Method, Question};
use rand::{RngExt, SeedableRng};
use rand_distr::Beta;
use rand_pcg::Pcg64Dxsm;

use super::optimum::mean;
use super::rig::{Rig, SHAPES, load, times};

const SEEDS: Budget = Budget::Seeds(20);

/// The true stubbornness is synthetic. It varies by user, around each of these levels in turn.
const LEVELS: [f64; 3] = [0.3, 0.5, 0.7];
const TRIALS: usize = 9;

/// The share of the users whose opinions stay known, where opinions are hidden.
const SURVEYED: f64 = 0.25;

/// The scale of the synthetic election that is tried if the caller brings no network.
const STAND_IN_SCALE: f64 = 0.002;

#[derive(Clone, Copy, PartialEq)]
enum Hidden {
    Opinions,
    Stubbornness,
    Both,
}

const HIDDEN: [(Hidden, &str); 3] =
    [(Hidden::Opinions, "opinions"), (Hidden::Stubbornness, "stubbornness"), (Hidden::Both, "both")];

/// One election in full, and who in it answers the survey.
struct Truth {
    election: Election,
    target: usize,
    is_surveyed: Vec<bool>,
}

/// How one trial ended. A share is a true gain over that of a plan made with full knowledge.
struct Outcome {
    share: f64,
    most_heard_share: f64,
    promised_over_true: f64,
    is_in_interval: bool,
}

impl Truth {
    fn new(given: &Election, target: usize, trial: usize) -> Result<Self> {
        let (mut rng, level) = (Pcg64Dxsm::seed_from_u64(trial as u64), LEVELS[trial % LEVELS.len()]);
        let (users, around_level) = (given.users().len(), Beta::new(4.0 * level, 4.0 * (1.0 - level))?);
        let stubbornness: Vec<f64> = (0..users).map(|_| rng.sample(around_level)).collect();
        let campaign = |known: &Campaign| {
            Campaign::new(known.name(), known.influence().clone(), known.opinions().to_vec(), stubbornness.clone())
        };
        let election = given.with_campaigns(given.campaigns().iter().map(campaign).collect::<Result<_, _>>()?)?;
        Ok(Self { election, target, is_surveyed: (0..users).map(|_| rng.random_bool(SURVEYED)).collect() })
    }

    /// What the planner is told.
    fn without(&self, hidden: Hidden) -> Result<Election> {
        let campaign = |whole: &Campaign| {
            let (mut opinions, mut stubbornness) = (whole.opinions().to_vec(), whole.stubbornness().to_vec());
            if hidden != Hidden::Stubbornness {
                let silent = opinions.iter_mut().zip(&self.is_surveyed).filter(|(_, is_surveyed)| !**is_surveyed);
                silent.for_each(|(opinion, _)| *opinion = f64::NAN);
            }
            if hidden != Hidden::Opinions {
                stubbornness.fill(f64::NAN);
            }
            Campaign::partial(whole.name(), whole.influence().clone(), opinions, stubbornness)
        };
        let campaigns = self.election.campaigns().iter().map(campaign).collect::<Result<_, _>>()?;
        Ok(self.election.with_campaigns(campaigns)?)
    }

    fn plan(&self, known: &Election, method: Method) -> Result<Answer> {
        Ok(Analysis::new(known, Question::new(self.target)).with_method(method).select(SEEDS)?)
    }

    /// An outcome for each thing that is hidden.
    fn try_blind(&self) -> Result<Vec<Outcome>> {
        let best = self.plan(&self.election, Method::Auto)?.gain;
        let most_heard = self.plan(&self.election, Method::Degree)?.gain;
        let outcome = |&(hidden, _): &(Hidden, &str)| {
            let plan = self.plan(&self.without(hidden)?, Method::Auto)?;
            let gain = Analysis::new(&self.election, Question::new(self.target)).score(&plan.seed_users)?.gain;
            let Interval(low, high) = plan.scenarios.context("nothing was hidden")?.gain;
            Ok(Outcome {
                share: gain / best,
                most_heard_share: most_heard / best,
                promised_over_true: plan.gain / gain,
                is_in_interval: (low..=high).contains(&gain),
            })
        };
        HIDDEN.iter().map(outcome).collect()
    }
}

pub fn blind_trials(rig: &Rig) -> Result<Table> {
    let mut elections = Vec::new();
    for network in &rig.flags.network {
        let election = load(&network.snapshot)?.election()?.clone();
        elections.push((network.name(), fjvote::candidate(&election, &network.target)?, election));
    }
    if elections.is_empty() {
        elections.push(("retweet, synthetic".into(), 1, rig.generate("retweet", STAND_IN_SCALE)?.election()?.clone()));
    }
    let mut table = Table::new([
        "network",
        "hidden",
        "gain ÷ informed gain",
        "largest audiences",
        "estimate ÷ true",
        "true gain in the interval",
    ]);
    for (name, target, election) in elections {
        eprintln!("blind trials on {name}");
        let trial = |trial: usize| Truth::new(&election, target, trial)?.try_blind();
        let trials = (0..TRIALS).map(trial).collect::<Result<Vec<_>>>()?;
        for (row, (_, hidden)) in HIDDEN.into_iter().enumerate() {
            let outcomes = || trials.iter().map(|outcomes| &outcomes[row]);
            let mean_of = |figure: fn(&Outcome) -> f64| format!("{:.2}", mean(outcomes().map(figure)));
            table.push([
                if row == 0 { name.clone() } else { String::new() },
                hidden.into(),
                mean_of(|outcome| outcome.share),
                mean_of(|outcome| outcome.most_heard_share),
                mean_of(|outcome| outcome.promised_over_true),
                format!("{} of {TRIALS}", outcomes().filter(|outcome| outcome.is_in_interval).count()),
            ]);
        }
    }
    Ok(table)
}

/// The whole run with nobody's stubbornness known, over the same run with the election's own.
pub fn cost(rig: &Rig) -> Result<Table> {
    let mut table = Table::new(["case", "planning scenarios", "test scenarios", "time", "memory"]);
    let mut cases = Vec::new();
    for (shape, _) in SHAPES {
        cases.push((shape.to_owned(), rig.election(shape, 1.0)?.1, "1"));
    }
    cases.extend(rig.flags.network.iter().map(|network| (network.name(), network.snapshot.clone(), &*network.target)));
    for (name, snapshot, target) in cases {
        for score in ["cumulative", "plurality"] {
            let run = |unknown: &str| {
                rig.faster(
                    "select",
                    &snapshot,
                    &format!("-k 100 --score {score} {unknown} --target"),
                    &[target.as_ref()],
                )
            };
            let (known, unknown) = (run("")?, run("--stubbornness 0.2..0.8")?);
            table.push([
                format!("{name}, {score}"),
                unknown.get("/scenarios/planned").to_string(),
                unknown.get("/scenarios/tested").to_string(),
                times(unknown.process.seconds / known.process.seconds),
                times(unknown.process.megabytes / known.process.megabytes),
            ]);
        }
    }
    Ok(table)
}
