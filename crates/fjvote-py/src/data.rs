//! An election that Python holds.

use std::path::PathBuf;
use std::sync::Arc;

use fjvote::analysis::to_json;
use fjvote::io::{self, UserTable};
use fjvote::{Dataset, Influence, Inspection, ReadOptions, Users};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::options::{Keywords, read_options};
use crate::request::{Request, noise};
use crate::worker::{self, Failure, exception};

/// A dataset, with the options and the time that reading it took.
#[pyclass(frozen, module = "fjvote._core")]
#[derive(Clone)]
pub struct Data {
    pub dataset: Arc<Dataset>,
    pub options: ReadOptions,
    pub load_seconds: f64,
}

type Edges<'py> = (Option<String>, PyReadonlyArray1<'py, u32>, PyReadonlyArray1<'py, u32>, PyReadonlyArray1<'py, f64>);

/// The users of a table's rows, its columns, and whether those are node attributes.
type Table<'py> = (Vec<u32>, Vec<(String, Column<'py>)>, bool);

#[derive(FromPyObject)]
pub enum Column<'py> {
    Numbers(PyReadonlyArray1<'py, f64>),
    Text(Vec<String>),
}

fn load(
    py: Python<'_>,
    keywords: &Bound<'_, PyDict>,
    read: impl FnOnce(&ReadOptions) -> Result<Dataset, Failure> + Send + 'static,
) -> PyResult<Data> {
    let (keywords, start) = (Keywords::new(keywords)?, std::time::Instant::now());
    let (options, threads) = (read_options(&keywords)?, keywords.take("threads")?);
    keywords.finish()?;
    worker::run(py, threads, move |_| {
        Ok(Data { dataset: read(&options)?.into(), options, load_seconds: start.elapsed().as_secs_f64() })
    })
}

#[pyfunction]
pub fn read(py: Python<'_>, path: PathBuf, keywords: &Bound<'_, PyDict>) -> PyResult<Data> {
    load(py, keywords, move |options| Ok(fjvote::read(path, options)?))
}

/// Without `ids`, the users are numbered from 0.
#[pyfunction]
pub fn from_arrays(
    users: usize,
    ids: Option<Vec<String>>,
    graphs: Vec<Edges<'_>>,
    table: Option<Table<'_>>,
    keywords: &Bound<'_, PyDict>,
) -> PyResult<Data> {
    let copy = |(candidate, from, to, weights): Edges| {
        let (from, to, weights) = (from.as_slice()?, to.as_slice()?, weights.as_slice()?);
        Ok((candidate, from.iter().zip(to).zip(weights).map(|((&from, &to), &weight)| (from, to, weight)).collect()))
    };
    let graphs: Vec<(Option<String>, fjvote::graph::Edges)> = graphs.into_iter().map(copy).collect::<PyResult<_>>()?;
    let table = table.map(|(rows, columns, incidental)| {
        let mut table = UserTable::new(if incidental { "the node attributes" } else { "the opinions" }, rows);
        for (name, column) in columns {
            match column {
                Column::Numbers(numbers) => table.add_numbers(name, numbers.as_array().to_vec()),
                Column::Text(cells) => table.add_text(name, cells),
            }
        }
        if incidental { table.as_node_attributes() } else { table }
    });
    load(keywords.py(), keywords, move |options| {
        let graphs = graphs
            .into_iter()
            .map(|(candidate, edges)| Ok((candidate, Influence::new(users, edges)?)))
            .collect::<Result<_, Failure>>()?;
        Ok(io::from_memory(ids.map_or_else(|| Users::numbered(users), Users::from_ids)?, graphs, table, options)?)
    })
}

#[pymethods]
impl Data {
    fn __len__(&self) -> usize {
        self.dataset.users().len()
    }

    fn ids(&self) -> Vec<String> {
        self.dataset.users().ids().map(String::from).collect()
    }

    fn find(&self, ids: Vec<String>) -> Vec<Option<u32>> {
        ids.iter().map(|id| self.dataset.users().find(id)).collect()
    }

    fn candidates(&self) -> Vec<&str> {
        self.dataset.campaigns().iter().map(fjvote::Campaign::name).collect()
    }

    fn notes(&self) -> Vec<String> {
        self.dataset.notes().to_vec()
    }

    /// As JSON and as text.
    fn inspect(&self, py: Python<'_>) -> PyResult<(String, String)> {
        let dataset = self.dataset.clone();
        let inspection = worker::run(py, Some(1), move |_| Ok(Inspection::new(&dataset)))?;
        Ok((to_json(&inspection).to_string(), inspection.to_string()))
    }

    fn save(&self, py: Python<'_>, path: PathBuf, kind: String) -> PyResult<()> {
        let dataset = self.dataset.clone();
        worker::run(py, Some(1), move |_| match kind.as_str() {
            "fjv" => Ok(io::write_snapshot(&dataset, path)?),
            "csv" => Ok(io::write_csv(&dataset, path)?),
            "folder" => Ok(io::write_folder(dataset.election()?, path)?),
            _ => Err(format!("{kind:?} is no format to write; use fjv, csv or folder").into()),
        })
    }

    fn read_users(&self, path: PathBuf) -> PyResult<Vec<u32>> {
        io::read_users(path, self.dataset.users(), &self.options).map_err(exception)
    }

    fn read_amounts<'py>(
        &self,
        py: Python<'py>,
        path: PathBuf,
        what: &str,
    ) -> PyResult<(Bound<'py, PyArray1<f64>>, Vec<String>)> {
        let (amounts, notes) =
            io::read_amounts(path, self.dataset.users(), what, 1.0, &self.options).map_err(exception)?;
        Ok((amounts.into_pyarray(py), notes))
    }

    fn check_output(&self, output: PathBuf, inputs: Vec<PathBuf>) -> PyResult<()> {
        io::check_output(output, &inputs).map_err(exception)
    }

    fn with_noise(&self, py: Python<'_>, rng_seed: u64, draw: u64, keywords: &Bound<'_, PyDict>) -> PyResult<Self> {
        let (keywords, data) = (Keywords::new(keywords)?, self.clone());
        let (noise, threads) = (noise(&keywords)?, keywords.take("threads")?);
        keywords.finish()?;
        worker::run(py, threads, move |_| {
            Ok(Self { dataset: Arc::new(noise.apply(data.dataset.election()?, rng_seed, draw)?.into()), ..data })
        })
    }

    /// Answers `select`, `win`, `score`, `compare`, `stress` or `timeline`, as JSON, text and HTML, with the seeds as users.
    fn ask(
        &self,
        py: Python<'_>,
        command: &str,
        keywords: &Bound<'_, PyDict>,
    ) -> PyResult<(String, String, String, Vec<Vec<u32>>)> {
        let request = Request::new(self, command, keywords)?;
        worker::run(py, request.threads, move |monitor| request.answer(monitor))
    }

    /// The opinions at the horizon, one array a candidate.
    fn opinions<'py>(&self, py: Python<'py>, keywords: &Bound<'_, PyDict>) -> PyResult<Vec<Bound<'py, PyArray1<f64>>>> {
        let request = Request::new(self, "simulate", keywords)?;
        Ok(worker::run(py, request.threads, move |monitor| request.opinions(monitor))?
            .into_iter()
            .map(|row| row.into_pyarray(py))
            .collect())
    }
}
