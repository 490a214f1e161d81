//! `fit`, whose outcome has columns of figures beside its text.

use std::path::PathBuf;

use fjvote::io::UserTable;
use fjvote::request::{Fit, Fitted, WaveTable};
use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::commands::run;
use crate::data::Data;
use crate::keywords::Keywords;
use crate::options::read_options;
use crate::reading::{Column, add_columns};
use crate::shown::Shown;

#[derive(FromPyObject)]
pub enum GivenWaves<'py> {
    File(PathBuf),
    /// Each with its name.
    Columns(Vec<(String, Column<'py>)>),
}

/// What Python makes its result of. It arrives as a dict.
#[derive(IntoPyObject)]
pub struct Outcome<'py> {
    shown: Shown,
    /// The table of opinions.
    columns: Vec<(String, Bound<'py, PyArray1<f64>>)>,
    /// The ids of the users whom only the waves have.
    added: Vec<String>,
}

#[pyfunction]
pub fn fit<'py>(
    data: &Bound<'py, Data>,
    waves: GivenWaves<'py>,
    keywords: &Bound<'py, PyDict>,
) -> PyResult<Outcome<'py>> {
    let keywords = Keywords::new(keywords)?;
    let waves = match waves {
        GivenWaves::File(path) => WaveTable::File(path),
        GivenWaves::Columns(columns) => {
            let rows = columns.first().map_or(0, |(_, column)| column.len());
            let mut table = UserTable::with_ids_in_a_column("the waves", rows);
            add_columns(&mut table, columns);
            WaveTable::Memory(Box::new(table))
        }
    };
    let mut options = read_options(&keywords)?;
    options.date_order = keywords.parse("date_order")?;
    let task = Fit { waves, options, output: keywords.take("output")?, report: keywords.take("report")? };
    let (shown, fitted) = run(data, task, keywords, |fitted: Fitted| (Shown::from(&fitted), fitted))?;
    let column = |(name, values): (String, &[f64])| (name, PyArray1::from_slice(data.py(), values));
    let known = data.get().loaded.dataset.users().len();
    Ok(Outcome {
        shown,
        columns: fitted.columns().into_iter().map(column).collect(),
        added: fitted.users.ids().skip(known).map(String::from).collect(),
    })
}
