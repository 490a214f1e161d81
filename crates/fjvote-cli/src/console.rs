//! The terminal: results on stdout; progress, notes and errors on stderr.

use std::io::{self, ErrorKind, Write};
use std::process::ExitCode;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use anyhow::Result;
use clap::Args;
use fjvote::Monitor;
use fjvote::report::printable;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct ConsoleFlags {
    /// Print the result as JSON
    #[arg(long, global = true)]
    json: bool,
    /// Show no progress and no notes
    #[arg(short, long, global = true, conflicts_with = "verbose")]
    quiet: bool,
    /// Log each stage and its time
    #[arg(short, long, global = true, action = clap::ArgAction::Count)]
    verbose: u8,
}

/// A fault in how the command was called, which exits with 2.
#[derive(Debug)]
pub struct Usage(pub String);

impl std::fmt::Display for Usage {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Usage {}

pub struct Console {
    pub json: bool,
    quiet: bool,
    verbose: bool,
    bar: ProgressBar,
    stage: Mutex<String>,
    start: Instant,
}

impl Console {
    pub fn new(flags: &ConsoleFlags) -> Self {
        // The readers turn these libraries' panics on damaged files into errors, so the trace would only be noise.
        let report = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            if !fjvote::io::is_guarded() {
                report(panic);
            }
        }));
        let bar = ProgressBar::with_draw_target(
            None,
            if flags.quiet { ProgressDrawTarget::hidden() } else { ProgressDrawTarget::stderr() },
        );
        Self {
            json: flags.json,
            quiet: flags.quiet,
            verbose: flags.verbose > 0,
            bar,
            stage: Mutex::default(),
            start: Instant::now(),
        }
    }

    fn log(&self, line: &str) {
        self.bar.suspend(|| drop(writeln!(io::stderr(), "{}", printable(line))));
    }

    pub fn notes(&self, notes: &[String]) {
        notes.iter().filter(|_| !self.quiet).for_each(|note| self.log(&format!("note: {note}")));
    }

    /// Writes to stdout.
    pub fn write(&self, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        self.bar.finish_and_clear();
        self.bar.set_draw_target(ProgressDrawTarget::hidden());
        let mut out = io::BufWriter::new(io::stdout().lock());
        match fill(&mut out).and_then(|()| out.flush()) {
            Err(error) if error.kind() != ErrorKind::BrokenPipe => {
                Err(fjvote::io::Error::io("standard output", error).into())
            }
            _ => Ok(()),
        }
    }

    /// Prints a result as JSON or as text.
    pub fn print(&self, result: &impl serde::Serialize, text: impl FnOnce() -> String) -> Result<()> {
        let text = if self.json { safe_json(&format!("{:#}\n", fjvote::analysis::to_json(result))) } else { text() };
        self.write(|out| out.write_all(text.as_bytes()))
    }

    pub fn fail(&self, error: &anyhow::Error) -> ExitCode {
        self.bar.finish_and_clear();
        if error.downcast_ref::<fjvote::io::Error>().is_some_and(|error| error.io_kind() == Some(ErrorKind::BrokenPipe))
        {
            return ExitCode::SUCCESS;
        }
        self.log(&format!("error: {error:#}"));
        ExitCode::from(if error.is::<Usage>() { 2 } else { 1 })
    }
}

/// JSON lets some characters that steer a terminal stand raw. Escaped, they mean the same.
fn safe_json(json: &str) -> String {
    let escape = |c: char| match c {
        '\n' => c.to_string(),
        _ if printable(c.encode_utf8(&mut [0; 4])).len() > c.len_utf8() => format!("\\u{:04x}", c as u32),
        _ => c.to_string(),
    };
    if json.bytes().all(|byte| byte < 0x7f) { json.to_owned() } else { json.chars().map(escape).collect() }
}

impl Monitor for Console {
    fn progress(&self, stage: &str, done: u64, total: u64) {
        let Ok(mut last) = self.stage.try_lock() else { return };
        if *last != stage {
            stage.clone_into(&mut last);
            if self.verbose {
                self.log(&format!("{:8.3} s  {stage}", self.start.elapsed().as_secs_f64()));
            }
            let template =
                if total > 0 { "{spinner} {msg} [{bar:30}] {percent}% {elapsed}" } else { "{spinner} {msg} {elapsed}" };
            self.bar.set_style(
                ProgressStyle::with_template(template)
                    .unwrap_or_else(|_| ProgressStyle::default_spinner())
                    .progress_chars("=> "),
            );
            self.bar.set_message(stage.to_owned());
            if !self.bar.is_hidden() {
                self.bar.enable_steady_tick(Duration::from_millis(150));
            }
        }
        self.bar.set_length(total);
        self.bar.set_position(done);
    }
}
