//! One call's keywords as the library calls that the command would make.

use std::io::Write;
use std::path::PathBuf;
use std::time::Duration;

use fjvote::analysis::{DEFAULT_EQUILIBRIUM_ERROR, Noise, to_json};
use fjvote::io::{self, OutputFile};
use fjvote::report::html::{self, Provenance};
use fjvote::report::{escape, text};
use fjvote::walks::{WalkStore, parse_bytes};
use fjvote::{Analysis, Answer, Budget, Method, Monitor, Question, Sampling};
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::data::Data;
use crate::options::Keywords;
use crate::worker::{Failure, exception};

/// A result as JSON, text and HTML, and its seed sets as users.
type Shown = (String, String, String, Vec<Vec<u32>>);

pub struct Request {
    data: Data,
    command: String,
    question: Question,
    equilibrium_error: Option<f64>,
    sampling: Sampling,
    methods: Vec<Method>,
    budgets: Vec<Budget>,
    seeds: Vec<u32>,
    explain: bool,
    group_by: Option<String>,
    spread: Option<usize>,
    time_limit: Duration,
    noise: Noise,
    draws: usize,
    walks: Option<PathBuf>,
    save_walks: Option<PathBuf>,
    seeds_out: Option<PathBuf>,
    report: Option<PathBuf>,
    provenance: Provenance,
    notes: Vec<String>,
    pub threads: Option<usize>,
}

pub fn noise(keywords: &Keywords) -> PyResult<Noise> {
    let mut noise = Noise::default();
    let kinds = [
        ("opinion_noise", &mut noise.opinions),
        ("stubbornness_noise", &mut noise.stubbornness),
        ("weight_noise", &mut noise.weights),
        ("edge_noise", &mut noise.edges),
    ];
    for (name, level) in kinds {
        *level = keywords.take(name)?.unwrap_or(*level);
    }
    Ok(noise)
}

fn sampling(keywords: &Keywords) -> PyResult<Sampling> {
    let mut sampling = Sampling::default();
    for (name, value) in [
        ("delta", &mut sampling.delta),
        ("rho", &mut sampling.rho),
        ("epsilon", &mut sampling.epsilon),
        ("ell", &mut sampling.ell),
    ] {
        *value = keywords.take(name)?.unwrap_or(*value);
    }
    (sampling.theta, sampling.max_walks_per_user) = (keywords.take("theta")?, keywords.take("max_walks_per_user")?);
    sampling.max_memory =
        keywords.text("max_memory")?.map_or(Ok(sampling.max_memory), |size| parse_bytes(&size)).map_err(exception)?;
    sampling.rng_seed = keywords.take("rng_seed")?.unwrap_or(0);
    Ok(sampling)
}

/// The question, and the error allowed if the vote is at the equilibrium.
fn question(data: &Data, keywords: &Keywords) -> PyResult<(Question, Option<f64>)> {
    let election = data.dataset.election().map_err(exception)?;
    let candidate = |name: String| fjvote::candidate(election, &name).map_err(exception);
    let amounts =
        |name| Ok::<_, PyErr>(keywords.take::<PyReadonlyArray1<f64>>(name)?.map(|amounts| amounts.as_array().to_vec()));
    let mut question = Question::new(keywords.text("target")?.map_or(Ok(0), candidate)?)
        .with_score(keywords.parse("score")?.unwrap_or_default())
        .with_kept(keywords.take("keep")?.unwrap_or_default())
        .with_excluded(keywords.take("exclude")?.unwrap_or_default());
    question = keywords.take("tie_tolerance")?.into_iter().fold(question, Question::with_tie_tolerance);
    question = keywords.take("only")?.into_iter().fold(question, Question::with_only);
    question = amounts("costs")?.into_iter().fold(question, Question::with_costs);
    question = amounts("voter_weights")?.into_iter().fold(question, Question::with_voter_weights);
    for (name, seeds) in keywords.take::<Vec<(String, Vec<u32>)>>("rival_seeds")?.unwrap_or_default() {
        question = question.with_rival_seeds(candidate(name)?, seeds);
    }
    let error = keywords.take("converge_error")?.unwrap_or(DEFAULT_EQUILIBRIUM_ERROR);
    Ok(match keywords.text("horizon")?.as_deref() {
        None => (question, None),
        Some("converge") => (question, Some(error)),
        Some(steps) => (
            question.with_horizon(
                steps.parse().map_err(|_| exception("the horizon must be a number of steps, or \"converge\""))?,
            ),
            None,
        ),
    })
}

impl Request {
    pub fn new(data: &Data, command: &str, keywords: &Bound<'_, PyDict>) -> PyResult<Self> {
        let (keywords, mut provenance) = (Keywords::new(keywords)?, Provenance::default());
        (provenance.command, provenance.origin) =
            (keywords.take("call")?.unwrap_or_default(), data.dataset.origin().into());
        let (question, equilibrium_error) = question(data, &keywords)?;
        let counts = keywords.take::<Vec<usize>>("k")?.into_iter().flatten().map(Budget::Seeds);
        let methods =
            keywords.take::<Vec<String>>("methods")?.map(|names| names.iter().map(|name| name.parse()).collect());
        let request = Self {
            data: data.clone(),
            command: command.into(),
            question,
            equilibrium_error,
            sampling: sampling(&keywords)?,
            methods: methods.transpose().map_err(exception)?.unwrap_or_else(|| Method::ALL.to_vec()),
            budgets: counts
                .chain(keywords.take::<Vec<f64>>("budget")?.into_iter().flatten().map(Budget::Cost))
                .collect(),
            seeds: keywords.take("seeds")?.unwrap_or_default(),
            explain: keywords.take("explain")?.unwrap_or(false),
            group_by: keywords.text("group_by")?.or(data.options.group_by.clone()),
            spread: keywords.take("spread")?,
            time_limit: Duration::try_from_secs_f64(keywords.take("time_limit")?.unwrap_or(60.0)).map_err(exception)?,
            noise: noise(&keywords)?,
            draws: keywords.take("draws")?.unwrap_or(100),
            walks: keywords.take("walks")?,
            save_walks: keywords.take("save_walks")?,
            seeds_out: keywords.take("seeds_out")?,
            report: keywords.take("report")?,
            provenance,
            notes: [data.dataset.notes().to_vec(), keywords.take("notes")?.unwrap_or_default()].concat(),
            threads: keywords.take("threads")?,
        };
        keywords.finish().map(|()| request)
    }

    fn analysis<'a>(&'a self, monitor: &'a dyn Monitor) -> Result<Analysis<'a>, Failure> {
        let election = self.data.dataset.election()?;
        let mut analysis = Analysis::new(election, self.question.clone())
            .with_monitor(monitor)
            .with_explanation(self.explain)
            .with_walks_returned(self.save_walks.is_some());
        analysis = analysis
            .with_sampling(self.sampling.clone())
            .with_method(self.methods.first().copied().unwrap_or_default());
        if let Some(name) = &self.group_by {
            analysis = analysis.with_group_by(fjvote::attribute(election, name)?);
        }
        if let Some(path) = &self.walks {
            let store = std::fs::File::open(path).and_then(|file| WalkStore::load(std::io::BufReader::new(file)));
            analysis = analysis.with_walks(store.map_err(|cause| io::Error::io(path.display(), cause))?.into());
        }
        Ok(self.equilibrium_error.into_iter().fold(analysis, Analysis::with_equilibrium))
    }

    pub fn opinions(&self, monitor: &dyn Monitor) -> Result<Vec<Vec<f64>>, Failure> {
        Ok(self.analysis(monitor)?.opinions(&self.seeds)?)
    }

    pub fn answer(&self, monitor: &dyn Monitor) -> Result<Shown, Failure> {
        let analysis = self.analysis(monitor)?;
        let preformatted = |json: serde_json::Value, text: String, seeds| {
            (
                json.to_string(),
                text.clone(),
                format!("<pre>{}</pre>", text.lines().map(escape).collect::<Vec<_>>().join("\n")),
                seeds,
            )
        };
        let mut answer = match (self.command.as_str(), &self.budgets[..]) {
            ("select", &[budget]) => analysis.select(budget)?,
            ("win", _) => analysis.win()?,
            ("score", _) => analysis.score(&self.seeds)?,
            ("timeline", _) => {
                return Ok(preformatted(to_json(&analysis.timeline(&self.seeds)?), String::new(), Vec::new()));
            }
            ("compare", [_, ..]) => {
                let mut comparison = analysis.compare(&self.methods, &self.budgets, self.time_limit)?;
                comparison.notes.clone_from(&self.notes);
                self.write_report(|| Ok(html::comparison(&comparison, &self.provenance)))?;
                let seeds = comparison.rows.iter().map(|trial| trial.seed_users.clone()).collect();
                return Ok(preformatted(to_json(&comparison), text::comparison(&comparison), seeds));
            }
            ("stress", _) => {
                let mut stress = analysis.stress(&self.seeds, self.noise, self.draws)?;
                self.complete(&mut stress.answer)?;
                self.write_report(|| Ok(html::stress(&stress, &analysis.portrait(&stress.answer)?, &self.provenance)))?;
                return Ok(preformatted(to_json(&stress), text::stress(&stress), vec![stress.answer.seed_users]));
            }
            _ => return Err("give either k, or costs and a budget".into()),
        };
        answer.spread = self
            .spread
            .map(|runs| analysis.spread(&answer.seed_users, Some(runs).filter(|&runs| runs > 0)))
            .transpose()?;
        self.complete(&mut answer)?;
        self.write_report(|| Ok(html::answer(&answer, &analysis.portrait(&answer)?, &self.provenance)))?;
        Ok((to_json(&answer).to_string(), text::answer(&answer), html::brief(&answer), vec![answer.seed_users]))
    }

    fn complete(&self, answer: &mut Answer) -> Result<(), Failure> {
        answer.seconds.load = self.data.load_seconds;
        answer.notes.splice(..0, self.notes.iter().cloned());
        match (&self.save_walks, &answer.walks) {
            (Some(path), Some(store)) => OutputFile::write(path, |out| store.save(out))?,
            (Some(_), None) => answer.notes.push("the answer needed no walks, so none were saved".into()),
            (None, _) => {}
        }
        Ok(self.seeds_out.iter().try_for_each(|path| {
            OutputFile::write(path, |out| io::write_users(out, self.data.dataset.users(), &answer.seed_users))
        })?)
    }

    fn write_report(&self, page: impl FnOnce() -> Result<String, Failure>) -> Result<(), Failure> {
        let Some(path) = &self.report else { return Ok(()) };
        let page = page()?;
        Ok(OutputFile::write(path, |out| out.write_all(page.as_bytes()))?)
    }
}
