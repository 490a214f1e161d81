//! Keyword arguments, each under the name of the command's flag.

use std::str::FromStr;

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::exception::{Failure, exception};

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

    /// Replaces a default if the keyword is given.
    pub fn update<T: FromPyObjectOwned<'py>>(&self, name: &str, setting: &mut T) -> PyResult<()> {
        if let Some(value) = self.take(name)? {
            *setting = value;
        }
        Ok(())
    }

    /// A value that the command would parse from text.
    pub fn parse<T: FromStr<Err: Into<Failure>>>(&self, name: &str) -> PyResult<Option<T>> {
        self.text(name)?.map(|text| text.parse().map_err(exception)).transpose()
    }

    /// A value of any type, as it prints.
    pub fn text(&self, name: &str) -> PyResult<Option<String>> {
        self.take::<Bound<'py, PyAny>>(name)?.map(|value| value.str()?.extract()).transpose()
    }

    /// Refuses the keywords that nothing took.
    pub fn finish(self) -> PyResult<()> {
        match self.0.keys().iter().next() {
            Some(name) => Err(PyTypeError::new_err(format!("unexpected keyword argument '{name}'"))),
            None => Ok(()),
        }
    }
}
