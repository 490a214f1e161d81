//! `fjvote._core`: the engine for the Python package in `python/`, which matches ids and shapes the results.

mod commands;
mod data;
mod exception;
mod fitting;
mod keywords;
mod location;
mod options;
mod reading;
mod shown;
mod worker;

use pyo3::prelude::*;

#[pymodule]
fn _core(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<data::Data>()?;
    module.add_class::<shown::Shown>()?;
    module.add_function(wrap_pyfunction!(reading::read, module)?)?;
    module.add_function(wrap_pyfunction!(commands::select, module)?)?;
    module.add_function(wrap_pyfunction!(commands::win, module)?)?;
    module.add_function(wrap_pyfunction!(commands::audit, module)?)?;
    module.add_function(wrap_pyfunction!(commands::score, module)?)?;
    module.add_function(wrap_pyfunction!(commands::compare, module)?)?;
    module.add_function(wrap_pyfunction!(commands::stress, module)?)?;
    module.add_function(wrap_pyfunction!(fitting::fit, module)?)?;
    module.add_function(wrap_pyfunction!(commands::opinions, module)?)?;
    module.add_function(wrap_pyfunction!(commands::timeline, module)?)?;
    module.add_function(wrap_pyfunction!(commands::convert, module)?)
}
