//! `fit`, whose outcome has columns of figures beside its text.

use fjvote::request::{Fit, Fitted};
use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::commands::run;
use crate::data::Data;
use crate::keywords::Keywords;
use crate::location::GivenLocation;
use crate::options::read_options;
use crate::shown::Shown;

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
    waves: GivenLocation,
    keywords: &Bound<'py, PyDict>,
) -> PyResult<Outcome<'py>> {
    let keywords = Keywords::new(keywords)?;
    let mut options = read_options(&keywords)?;
    options.date_order = keywords.parse("date_order")?;
    let task = Fit { waves: waves.into(), options, output: keywords.take("output")?, report: keywords.take("report")? };
    let (shown, fitted) = run(data, task, keywords, |fitted: Fitted| (Shown::from(&fitted), fitted))?;
    let column = |(name, values): (String, &[f64])| (name, PyArray1::from_slice(data.py(), values));
    let known = data.get().loaded.dataset.users().len();
    Ok(Outcome {
        shown,
        columns: fitted.columns().into_iter().map(column).collect(),
        added: fitted.users.ids().skip(known).map(String::from).collect(),
    })
}
