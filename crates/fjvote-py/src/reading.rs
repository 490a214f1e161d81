//! Making [`Data`] of a file or of arrays.

use std::path::PathBuf;
use std::time::Instant;

use fjvote::graph::Edges;
use fjvote::io::{self, UserTable};
use fjvote::request::Loaded;
use fjvote::{Dataset, Influence, ReadOptions, Users};
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::data::Data;
use crate::exception::Failure;
use crate::keywords::Keywords;
use crate::options::read_options;
use crate::worker;

/// The edges of one graph.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Graph<'py> {
    /// The candidate whose own weights these are, unless they are common.
    candidate: Option<String>,
    sources: PyReadonlyArray1<'py, u32>,
    targets: PyReadonlyArray1<'py, u32>,
    weights: PyReadonlyArray1<'py, f64>,
}

/// A table about users.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Table<'py> {
    /// Whose row each is.
    users: Vec<u32>,
    /// Each with its name.
    columns: Vec<(String, Column<'py>)>,
    /// Whether the columns came with the network, and not as a table of opinions.
    is_node_attributes: bool,
}

#[derive(FromPyObject)]
pub enum Column<'py> {
    Numbers(PyReadonlyArray1<'py, f64>),
    Text(Vec<String>),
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
    graphs: Vec<Graph<'_>>,
    table: Option<Table<'_>>,
    keywords: &Bound<'_, PyDict>,
) -> PyResult<Data> {
    // The arrays are Python's, so they are copied before the GIL is released.
    let mut copies = Vec::new();
    for graph in &graphs {
        copies.push((graph.candidate.clone(), graph.edges()?));
    }
    let table = table.map(Table::into_user_table);
    load(keywords.py(), keywords, move |options| {
        let mut influences = Vec::new();
        for (candidate, edges) in copies {
            influences.push((candidate, Influence::new(users, edges)?));
        }
        let users = ids.map_or_else(|| Users::numbered(users), Users::from_ids)?;
        Ok(io::from_memory(users, influences, table, options)?)
    })
}

fn load(
    py: Python<'_>,
    keywords: &Bound<'_, PyDict>,
    read: impl FnOnce(&ReadOptions) -> Result<Dataset, Failure> + Send + 'static,
) -> PyResult<Data> {
    let start = Instant::now();
    let keywords = Keywords::new(keywords)?;
    let options = read_options(&keywords)?;
    let threads = keywords.take("threads")?;
    keywords.finish()?;
    worker::run(py, threads, move |_| Ok(Data { loaded: Loaded::new(read(&options)?, options, start) }))
}

impl Graph<'_> {
    fn edges(&self) -> PyResult<Edges> {
        let ends = self.sources.as_slice()?.iter().zip(self.targets.as_slice()?);
        Ok(ends.zip(self.weights.as_slice()?).map(|((&from, &to), &weight)| (from, to, weight)).collect())
    }
}

impl Table<'_> {
    fn into_user_table(self) -> UserTable {
        let name = if self.is_node_attributes { "the node attributes" } else { "the opinions" };
        let mut table = UserTable::new(name, self.users);
        add_columns(&mut table, self.columns);
        if self.is_node_attributes { table.as_node_attributes() } else { table }
    }
}

impl Column<'_> {
    pub fn len(&self) -> usize {
        match self {
            Self::Numbers(numbers) => numbers.as_array().len(),
            Self::Text(cells) => cells.len(),
        }
    }
}

pub fn add_columns(table: &mut UserTable, columns: Vec<(String, Column<'_>)>) {
    for (name, column) in columns {
        match column {
            Column::Numbers(numbers) => table.add_numbers(name, numbers.as_array().to_vec()),
            Column::Text(cells) => table.add_text(name, cells),
        }
    }
}
