//! The time and peak memory of another program.
//!
//! A child's peak starts from its parent's, so each is run under a fresh, small copy of this program.

use std::ffi::OsString;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use clap::Args;
use serde::{Deserialize, Serialize};

#[derive(Args)]
pub struct Measure {
    #[arg(long)]
    timeout: Option<u64>,
    #[arg(last = true, required = true)]
    command: Vec<OsString>,
}

#[derive(Serialize, Deserialize)]
pub struct Measured {
    pub seconds: f64,
    /// Peak resident memory, in units of 10⁶ bytes. 0 where the system does not tell.
    pub megabytes: f64,
    pub timed_out: bool,
    pub stdout: String,
    #[serde(skip)]
    pub stderr: String,
}

impl Measure {
    pub fn run(&self) -> Result<()> {
        let start = Instant::now();
        let output = tempfile::NamedTempFile::new()?;
        let mut child = Command::new(&self.command[0])
            .args(&self.command[1..])
            .stdin(Stdio::null())
            .stdout(output.reopen()?)
            .spawn()?;
        let mut timed_out = false;
        while let Some(limit) = self.timeout.filter(|_| !timed_out && matches!(child.try_wait(), Ok(None))) {
            std::thread::sleep(Duration::from_millis(10));
            timed_out = start.elapsed().as_secs() >= limit && child.kill().is_ok();
        }
        let status = child.wait()?;
        ensure!(status.success() || timed_out, "{} ended with {status}", self.command[0].display());
        let seconds = start.elapsed().as_secs_f64();
        let stdout = String::from_utf8_lossy(&std::fs::read(output.path())?).into_owned();
        let megabytes = children_peak();
        let measured = Measured { seconds, megabytes, timed_out, stdout, stderr: String::new() };
        println!("{}", serde_json::to_string(&measured)?);
        Ok(())
    }
}

/// Runs a command to its end, or for `timeout` seconds.
pub fn measure(command: &Command, timeout: Option<u64>) -> Result<Measured> {
    let mut wrapper = Command::new(std::env::current_exe()?);
    wrapper
        .arg("measure")
        .args(timeout.map(|seconds| format!("--timeout={seconds}")))
        .arg("--")
        .arg(command.get_program())
        .args(command.get_args());
    let output = wrapper.envs(command.get_envs().filter_map(|(name, value)| Some((name, value?)))).output()?;
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr).trim());
    let measured = serde_json::from_slice(&output.stdout).context("the measurement is unreadable")?;
    Ok(Measured { stderr: String::from_utf8_lossy(&output.stderr).into_owned(), ..measured })
}

/// In MB.
#[cfg(unix)]
#[allow(unsafe_code)]
fn children_peak() -> f64 {
    // SAFETY: all zeros are a valid rusage, and the call only fills it in.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_CHILDREN, &raw mut usage);
        usage
    };
    let megabytes_in_a_unit = if cfg!(target_os = "macos") { 1e-6 } else { 1024e-6 };
    usage.ru_maxrss as f64 * megabytes_in_a_unit
}

#[cfg(not(unix))]
fn children_peak() -> f64 {
    0.0
}

/// Turns transparent huge pages off or on for this process. Only Linux has them.
#[allow(unsafe_code, unused_variables)]
pub fn allow_huge_pages(allow: bool) {
    // SAFETY: this prctl takes plain numbers and touches no memory.
    #[cfg(target_os = "linux")]
    unsafe {
        libc::prctl(libc::PR_SET_THP_DISABLE, libc::c_ulong::from(!allow), 0, 0, 0);
    }
}
