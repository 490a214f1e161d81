//! Keyword arguments, each under the name of the command's flag.

use std::str::FromStr;

use fjvote::ReadOptions;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::worker::{Failure, exception};

/// Takes each keyword once, so that those left over can be refused.
pub struct Keywords<'py>(Bound<'py, PyDict>);

impl<'py> Keywords<'py> {
    pub fn new(keywords: &Bound<'py, PyDict>) -> PyResult<Self> {
        keywords.copy().map(Self)
    }

    /// `None` if the keyword is missing or None.
    pub fn take<T: FromPyObjectOwned<'py>>(&self, name: &str) -> PyResult<Option<T>> {
        let value = self.0.call_method1("pop", (name, self.0.py().None()))?;
        let wrong = |error: T::Error| {
            PyTypeError::new_err(format!("{name}: {}", Into::<PyErr>::into(error).value(self.0.py())))
        };
        (!value.is_none()).then(|| value.extract().map_err(wrong)).transpose()
    }

    /// A value that the command would parse from text.
    pub fn parse<T: FromStr<Err: Into<Failure>>>(&self, name: &str) -> PyResult<Option<T>> {
        self.text(name)?.map(|text| text.parse().map_err(exception)).transpose()
    }

    /// A value of any type, as it prints.
    pub fn text(&self, name: &str) -> PyResult<Option<String>> {
        self.take::<Bound<'py, PyAny>>(name)?.map(|value| value.str()?.extract()).transpose()
    }

    pub fn finish(self) -> PyResult<()> {
        self.0
            .keys()
            .iter()
            .next()
            .map_or(Ok(()), |name| Err(PyTypeError::new_err(format!("unexpected keyword argument '{name}'"))))
    }
}

pub fn read_options(keywords: &Keywords) -> PyResult<ReadOptions> {
    let mut options = ReadOptions::default();
    let pair = |name| Ok::<_, PyErr>(keywords.take::<[f64; 2]>(name)?.map(Into::into));
    options.format = keywords.parse("format")?;
    options.encoding = keywords.take("encoding")?;
    options.delimiter = keywords.take("delimiter")?;
    options.decimal = keywords.parse("decimal")?;
    options.header = keywords.take("header")?;
    options.sheet = keywords.take("sheet")?;
    options.source_column = keywords.text("source_column")?;
    options.target_column = keywords.text("target_column")?;
    options.weight_column = keywords.text("weight_column")?;
    options.unweighted = keywords.take("unweighted")?.unwrap_or(false);
    options.missing_weight = keywords.take("missing_weight")?;
    options.reverse = keywords.take("reverse")?.unwrap_or(false);
    options.undirected = keywords.take("undirected")?.unwrap_or(false);
    options.counts = keywords.take("counts")?;
    options.opinions = keywords.take("opinions")?;
    options.opinions_sheet = keywords.take("opinions_sheet")?;
    options.id_column = keywords.text("id_column")?;
    options.candidates = keywords.take("candidates")?.unwrap_or_default();
    options.group_by = keywords.text("group_by")?;
    options.label = keywords.text("label")?;
    options.label_opinions = pair("label_opinions")?;
    options.opinion_range = pair("opinion_range")?;
    options.stubbornness = keywords.parse("stubbornness")?;
    options.missing_opinion = keywords.take("missing_opinion")?;
    options.rng_seed = keywords.take("rng_seed")?.unwrap_or(0);
    Ok(options)
}
