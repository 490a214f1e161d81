//! Rust's errors as Python's.

use fjvote::{io, request};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

pub type Failure = Box<dyn std::error::Error + Send + Sync>;

/// An `OSError` if the system is at fault, and otherwise a `ValueError`.
pub fn exception(failure: impl Into<Failure>) -> PyErr {
    let failure = failure.into();
    let about_a_file = match failure.downcast_ref::<request::Error>() {
        Some(request::Error::Io(error)) => Some(error),
        _ => failure.downcast_ref::<io::Error>(),
    };
    match about_a_file.and_then(io::Error::io_kind) {
        Some(kind) => std::io::Error::new(kind, failure.to_string()).into(),
        None => PyValueError::new_err(failure.to_string()),
    }
}
