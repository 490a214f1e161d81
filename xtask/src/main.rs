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
    end_with_the_pipe();
    match Task::parse() {
        Task::Reproduce(task) => task.run(),
        Task::Datasets(task) => task.run(),
        Task::Probe(task) => task.run(),
        Task::Bench(task) => task.run(),
        Task::Conformance(task) => task.run(),
        Task::Measure(task) => task.run(),
    }
}

/// Without this, printing into `| head` panics.
#[allow(unsafe_code)]
fn end_with_the_pipe() {
    // SAFETY: this restores a signal's default action, before any other thread exists.
    #[cfg(target_os = "linux")]
    unsafe {
        libc::signal(libc::SIGPIPE, libc::SIG_DFL);
    }
}

/// The root of the checkout.
fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(1).unwrap_or(Path::new(".")).to_owned()
}

/// What git prints in this checkout, if it is one.
fn git(arguments: &[&str]) -> Option<String> {
    let output = std::process::Command::new("git").args(arguments).current_dir(root()).output().ok()?;
    output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
}

fn commit() -> String {
    git(&["describe", "--always", "--dirty", "--exclude=*"]).unwrap_or("unknown".into())
}
