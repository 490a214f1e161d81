//! The project's own tasks: `cargo xtask --help`.

mod bench;
mod conformance;
mod datasets;
mod measure;
mod reproduce;

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Parser;

/// Benchmarks, conformance checks, datasets and the reproduction of the paper
#[derive(Parser)]
#[command(name = "cargo xtask")]
enum Task {
    Reproduce(reproduce::Reproduce),
    Datasets(datasets::Datasets),
    Bench(bench::Bench),
    Conformance(conformance::Conformance),
    #[command(hide = true)]
    Measure(measure::Measure),
    #[command(hide = true)]
    Probe(reproduce::Probe),
}

fn main() -> Result<()> {
    match Task::parse() {
        Task::Reproduce(task) => task.run(),
        Task::Datasets(task) => task.run(),
        Task::Probe(task) => task.run(),
        Task::Bench(task) => task.run(),
        Task::Conformance(task) => task.run(),
        Task::Measure(task) => task.run(),
    }
}

/// The root of the checkout.
fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(1).unwrap_or(Path::new(".")).to_owned()
}
