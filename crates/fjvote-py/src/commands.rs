//! A function for each task: its keywords become a request, which `fjvote` checks and runs.

use std::path::PathBuf;

use fjvote::Method;
use fjvote::analysis::{Noise, to_json};
use fjvote::request::{
    self, Audit, Choose, Compare, Convert, GivenPlan, Input, Request, Rows, Score, Simulate, SpreadRuns, Task, Wanted,
};
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::data::Data;
use crate::exception::exception;
use crate::keywords::Keywords;
use crate::options::{GivenUsers, answer_options, budgets, sampling, subject, subject_under, users};
use crate::shown::Shown;
use crate::worker;

#[pyfunction]
pub fn select(data: &Bound<'_, Data>, keywords: &Bound<'_, PyDict>) -> PyResult<Shown> {
    let keywords = Keywords::new(keywords)?;
    let [budget] = budgets(&keywords)?[..] else {
        return Err(exception("give either `k`, or `costs` and a `budget`"));
    };
    let task = choose(Wanted::Select(budget), &keywords)?;
    run(data, task, keywords, Shown::from)
}

#[pyfunction]
pub fn win(data: &Bound<'_, Data>, keywords: &Bound<'_, PyDict>) -> PyResult<Shown> {
    let keywords = Keywords::new(keywords)?;
    let task = choose(Wanted::Win, &keywords)?;
    run(data, task, keywords, Shown::from)
}

fn choose(wanted: Wanted, keywords: &Keywords) -> PyResult<Choose> {
    Ok(Choose {
        wanted,
        subject: subject(keywords)?,
        method: keywords.parse("method")?.unwrap_or_default(),
        effort: keywords.parse("effort")?,
        sampling: sampling(keywords)?,
        walks: keywords.take("walks")?,
        save_walks: keywords.take("save_walks")?,
        answer: answer_options(keywords)?,
    })
}

/// The keyword `spread`. A bool is tried first, since Python's bools are numbers too.
#[derive(FromPyObject)]
enum GivenSpread {
    Wanted(bool),
    Runs(usize),
}

#[pyfunction]
pub fn score(data: &Bound<'_, Data>, keywords: &Bound<'_, PyDict>) -> PyResult<Shown> {
    score_under(Noise::NONE, data, keywords)
}

#[pyfunction]
pub fn stress(data: &Bound<'_, Data>, keywords: &Bound<'_, PyDict>) -> PyResult<Shown> {
    score_under(Noise::default(), data, keywords)
}

fn score_under(usual: Noise, data: &Bound<'_, Data>, keywords: &Bound<'_, PyDict>) -> PyResult<Shown> {
    let keywords = Keywords::new(keywords)?;
    let task = Score {
        subject: subject_under(usual, &keywords)?,
        seeds: users(&keywords, "seeds")?,
        spread: match keywords.take("spread")? {
            None | Some(GivenSpread::Wanted(false)) => None,
            Some(GivenSpread::Wanted(true)) => Some(SpreadRuns::Affordable),
            Some(GivenSpread::Runs(runs)) => Some(SpreadRuns::Exactly(runs)),
        },
        answer: answer_options(&keywords)?,
    };
    run(data, task, keywords, Shown::from)
}

#[pyfunction]
pub fn compare(data: &Bound<'_, Data>, keywords: &Bound<'_, PyDict>) -> PyResult<Shown> {
    let keywords = Keywords::new(keywords)?;
    let plans: Vec<(String, Vec<GivenUsers>)> = keywords.take("plans")?.unwrap_or_default();
    let plan = |(name, lists): (String, Vec<GivenUsers>)| GivenPlan {
        name,
        seeds: lists.into_iter().map(Into::into).collect(),
    };
    let task = Compare {
        subject: subject(&keywords)?,
        budgets: budgets(&keywords)?,
        methods: keywords.take("methods")?.map(parse_methods).transpose()?,
        plans: plans.into_iter().map(plan).collect(),
        effort: keywords.parse("effort")?,
        sampling: sampling(&keywords)?,
        time_limit: keywords.take("time_limit")?.unwrap_or(Compare::DEFAULT_TIME_LIMIT),
        output: None,
        report: keywords.take("report")?,
    };
    run(data, task, keywords, Shown::from)
}

fn parse_methods(names: Vec<String>) -> PyResult<Vec<Method>> {
    names.iter().map(|name| name.parse().map_err(exception)).collect()
}

#[pyfunction]
pub fn audit(data: &Bound<'_, Data>, keywords: &Bound<'_, PyDict>) -> PyResult<Shown> {
    let keywords = Keywords::new(keywords)?;
    let task = Audit {
        subject: subject(&keywords)?,
        protect: keywords.take("protect")?.unwrap_or(0),
        method: keywords.parse("method")?.unwrap_or_default(),
        effort: keywords.parse("effort")?,
        protected_out: keywords.take("protected_out")?,
        seeds_out: keywords.take("seeds_out")?,
        report: keywords.take("report")?,
    };
    run(data, task, keywords, Shown::from)
}

/// One array a candidate, and `scenarios` as JSON.
type Opinions<'py> = (Vec<Bound<'py, PyArray1<f64>>>, String);

/// The opinions at the horizon. With the keyword `output` they are written too.
#[pyfunction]
pub fn opinions<'py>(data: &Bound<'py, Data>, keywords: &Bound<'_, PyDict>) -> PyResult<Opinions<'py>> {
    let keywords = Keywords::new(keywords)?;
    let task = simulate(Rows::Users, &keywords)?;
    let (columns, scenarios) = run(data, task, keywords, |grid| (grid.columns, to_json(&grid.scenarios).to_string()))?;
    Ok((columns.into_iter().map(|column| column.into_pyarray(data.py())).collect(), scenarios))
}

/// The scores at each step, as the command's JSON.
#[pyfunction]
pub fn timeline(data: &Bound<'_, Data>, keywords: &Bound<'_, PyDict>) -> PyResult<String> {
    let keywords = Keywords::new(keywords)?;
    let task = simulate(Rows::Steps, &keywords)?;
    run(data, task, keywords, |grid| to_json(&grid.to_json()).to_string())
}

fn simulate(rows: Rows, keywords: &Keywords) -> PyResult<Simulate> {
    Ok(Simulate {
        subject: subject(keywords)?,
        seeds: users(keywords, "seeds")?,
        rows,
        output: keywords.take("output")?,
    })
}

#[pyfunction]
pub fn convert(data: &Bound<'_, Data>, output: PathBuf, keywords: &Bound<'_, PyDict>) -> PyResult<()> {
    let keywords = Keywords::new(keywords)?;
    let task = Convert { output, to: keywords.parse("to")? };
    run(data, task, keywords, drop)
}

/// Runs a task whose own keywords are taken. `finish` shapes the outcome while the GIL is still released.
pub fn run<T: Task + Send + 'static, R: Send + 'static>(
    data: &Bound<'_, Data>,
    task: T,
    keywords: Keywords,
    finish: fn(T::Outcome) -> R,
) -> PyResult<R> {
    // Python knows which files the election came from, and what it assumed of a graph.
    let mut loaded = data.get().loaded.clone();
    loaded.files.extend(keywords.take::<Vec<PathBuf>>("inputs")?.unwrap_or_default());
    loaded.notes.extend(keywords.take::<Vec<String>>("notes")?.unwrap_or_default());
    let request = Request { input: Input::Loaded(loaded), task, call: keywords.take("call")?.unwrap_or_default() };
    let threads = keywords.take("threads")?;
    keywords.finish()?;
    worker::run(data.py(), threads, move |interrupt| {
        let outcome = request::run(request, interrupt, |_| Ok(()))?;
        Ok(finish(outcome))
    })
}
