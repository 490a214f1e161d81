//! Making [`Data`] of files, data frames and arrays.

use std::time::Instant;

use fjvote::graph::Edges;
use fjvote::io::{self, GivenNetwork, Location, Parts};
use fjvote::request::Loaded;
use fjvote::{Influence, Users};
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::data::Data;
use crate::exception::Failure;
use crate::keywords::Keywords;
use crate::location::GivenLocation;
use crate::options::read_options;
use crate::worker;

#[derive(FromPyObject)]
pub enum Source<'py> {
    At(GivenLocation),
    Arrays(Arrays<'py>),
}

/// A network whose users Python has numbered.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Arrays<'py> {
    users: usize,
    /// Without them, the users go by their numbers from 0.
    ids: Option<Vec<String>>,
    sources: PyReadonlyArray1<'py, u32>,
    targets: PyReadonlyArray1<'py, u32>,
    /// Each with the candidate whose own they are, unless they are common.
    weights: Vec<(Option<String>, PyReadonlyArray1<'py, f64>)>,
    nodes: Option<GivenLocation>,
}

/// What is left to do for a network once it no longer needs Python.
type Pending = Box<dyn FnOnce() -> Result<GivenNetwork, Failure> + Send>;

#[pyfunction]
pub fn read(source: Source<'_>, keywords: &Bound<'_, PyDict>) -> PyResult<Data> {
    let (py, start) = (keywords.py(), Instant::now());
    let keywords = Keywords::new(keywords)?;
    let table = |name| Ok::<_, PyErr>(keywords.take::<GivenLocation>(name)?.map(Location::from));
    let (opinions, stubbornness) = (table("opinions")?, table("stubbornness_by_id")?);
    let options = read_options(&keywords)?;
    let threads = keywords.take("threads")?;
    keywords.finish()?;
    let network: Pending = match source {
        Source::At(location) => {
            let location = location.into();
            Box::new(|| Ok(GivenNetwork::At(location)))
        }
        Source::Arrays(arrays) => arrays.copied()?,
    };
    worker::run(py, threads, move |caller| {
        let dataset = io::read_parts(Parts { network: network()?, opinions, stubbornness }, &options, caller)?;
        Ok(Data { loaded: Loaded::new(dataset, options, start) })
    })
}

impl Arrays<'_> {
    /// The arrays are Python's, so they are copied before the GIL is released.
    fn copied(self) -> PyResult<Pending> {
        let mut copies: Vec<(Option<String>, Edges)> = Vec::new();
        for (candidate, weights) in self.weights {
            let ends = self.sources.as_slice()?.iter().zip(self.targets.as_slice()?);
            let edges = ends.zip(weights.as_slice()?).map(|((&from, &to), &weight)| (from, to, weight));
            copies.push((candidate, edges.collect()));
        }
        let (count, ids, nodes) = (self.users, self.ids, self.nodes.map(Location::from));
        Ok(Box::new(move || {
            let mut graphs = Vec::new();
            for (candidate, edges) in copies {
                graphs.push((candidate, Influence::new(count, edges)?));
            }
            let users = ids.map_or_else(|| Users::numbered(count), Users::from_ids)?;
            Ok(GivenNetwork::Numbered { users, graphs, nodes })
        }))
    }
}
