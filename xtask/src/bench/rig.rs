//! The elections and the command that the benchmarks run.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use fjvote::report::number;
use fjvote::{Dataset, ReadOptions};
use serde_json::Value;

use super::Bench;
use crate::datasets::synthetic::paper_dataset;
use crate::measure::{Measured, measure};

/// Each shape, and the dataset whose size it has.
pub const SHAPES: [(&str, &str); 3] = [("retweet", "twitter-distancing"), ("coauthor", "dblp"), ("reviews", "yelp")];

pub struct Rig<'a> {
    pub flags: &'a Bench,
    pub home: PathBuf,
    binary: PathBuf,
}

/// One run of the command.
pub struct Run {
    pub process: Measured,
    pub json: Value,
}

impl Run {
    /// The number at a JSON pointer, such as `/seconds/select`.
    pub fn get(&self, pointer: &str) -> f64 {
        self.json.pointer(pointer).and_then(Value::as_f64).unwrap_or(f64::NAN)
    }

    /// The share of the best gain that is proven.
    pub fn share(&self) -> String {
        format!("{:.3}", self.get("/gain") / self.get("/gain_ceiling"))
    }

    pub fn select_seconds(&self) -> f64 {
        self.get("/seconds/select")
    }

    /// The peak memory in MB, and in brackets what the command expected, by the log of `-vv`.
    pub fn memory(&self, snapshot: &Path) -> Result<String> {
        let added = self.process.stderr.split("megabytes=").nth(1).and_then(|rest| rest.split_whitespace().next());
        let added: f64 = added.context("the log has no estimate of the memory")?.parse()?;
        let expected = snapshot.metadata()?.len() as f64 / 1e6 + added;
        Ok(format!("{} ({})", number(self.process.megabytes.round()), number(expected.round())))
    }
}

impl<'a> Rig<'a> {
    pub fn new(flags: &'a Bench) -> Result<Self> {
        let binary = flags.binary.clone().map_or_else(build_command, Ok)?;
        let home = flags.data.clone().unwrap_or_else(|| crate::root().join("target").join("bench"));
        std::fs::create_dir_all(&home)?;
        Ok(Self { flags, home, binary })
    }

    pub fn generate(&self, shape: &str, scale: f64) -> Result<Dataset> {
        let name = SHAPES.iter().find(|known| known.0 == shape).map_or(shape, |known| known.1);
        paper_dataset(name)?.stand_in(scale * self.flags.scale, 1)
    }

    /// An election in the authors' layout, and the same as a snapshot.
    pub fn election(&self, shape: &str, scale: f64) -> Result<(PathBuf, PathBuf)> {
        let size = scale * self.flags.scale;
        let name = if size == 1.0 { shape.to_owned() } else { format!("{shape}-{size}") };
        let (folder, snapshot) = (self.home.join(&name), self.home.join(name + ".fjv"));
        if !folder.exists() {
            eprintln!("generating {}", folder.display());
            fjvote::io::write_folder(self.generate(shape, scale)?.election()?, &folder)?;
        }
        if !snapshot.exists() {
            fjvote::io::write_snapshot(&load(&folder)?, &snapshot)?;
        }
        Ok((folder, snapshot))
    }

    /// Runs a subcommand on an input, with flags that are split at spaces.
    pub fn run(&self, subcommand: &str, input: &Path, flags: &str, files: &[&Path]) -> Result<Run> {
        eprintln!("fjvote {subcommand} {} {flags}", input.display());
        let process = measure(
            Command::new(&self.binary)
                .args([subcommand, "--json"])
                .arg(input)
                .args(flags.split_whitespace())
                .args(files),
            None,
        )?;
        Ok(Run { json: serde_json::from_str(&process.stdout)?, process })
    }

    /// The faster of two runs.
    pub fn faster(&self, subcommand: &str, input: &Path, flags: &str, files: &[&Path]) -> Result<Run> {
        let (first, second) = (self.run(subcommand, input, flags, files)?, self.run(subcommand, input, flags, files)?);
        Ok(if first.process.seconds < second.process.seconds { first } else { second })
    }

    /// The run of three whose selection took the median time.
    pub fn median(&self, input: &Path, flags: &str, files: &[&Path]) -> Result<Run> {
        let mut runs = (0..3).map(|_| self.run("select", input, flags, files)).collect::<Result<Vec<_>>>()?;
        runs.sort_by(|a, b| a.select_seconds().total_cmp(&b.select_seconds()));
        Ok(runs.swap_remove(1))
    }
}

fn build_command() -> Result<PathBuf> {
    let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    // With xtask among the packages, the dependencies keep the features that they were just built with.
    cargo.args(["build", "--release", "--quiet", "-p", "fjvote-cli", "-p", "xtask", "--bin", "fjvote"]);
    cargo.args(["--features", "xtask/https"]);
    ensure!(cargo.current_dir(crate::root()).status()?.success(), "the fjvote command did not build");
    Ok(std::env::current_exe()?.with_file_name(format!("fjvote{}", std::env::consts::EXE_SUFFIX)))
}

pub fn load(input: &Path) -> Result<Dataset> {
    Ok(fjvote::read(input, &ReadOptions::default())?)
}

/// The median seconds of three runs.
pub fn time<T>(mut work: impl FnMut() -> Result<T>) -> Result<f64> {
    let mut times = [0.0; 3];
    for time in &mut times {
        let start = Instant::now();
        std::hint::black_box(work()?);
        *time = start.elapsed().as_secs_f64();
    }
    times.sort_by(f64::total_cmp);
    Ok(times[1])
}

pub fn case(shape: &str, scale: f64, what: &str) -> String {
    if scale == 1.0 { format!("{shape}, {what}") } else { format!("{shape} at {scale}, {what}") }
}

pub fn times(ratio: f64) -> String {
    format!("{}×", number(if ratio >= 20.0 { ratio.round() } else { (ratio * 10.0).round() / 10.0 }))
}

pub fn machine() -> String {
    let info = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = info.lines().find_map(|line| Some(line.strip_prefix("model name")?.split_once(':')?.1.trim()));
    format!(
        "Commit {}, on {} threads of {}.",
        crate::commit(),
        rayon::current_num_threads(),
        model.unwrap_or(std::env::consts::ARCH)
    )
}
