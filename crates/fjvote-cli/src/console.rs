//! The terminal: results on stdout; progress, notes and errors on stderr.

use std::io::{self, ErrorKind, IsTerminal, Write};
use std::process::ExitCode;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use clap::Args;
use fjvote::Monitor;
use fjvote::report::printable;
use fjvote::request::{Error, FrontEnd, Progress, Spelling};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressState, ProgressStyle};

/// The exit status for bad data, or a failure to read or write.
pub const BAD_DATA: u8 = 1;
/// The exit status for a fault in how the command was called. It is also clap's.
const BAD_USAGE: u8 = 2;

/// How often a terminal's line of progress is drawn again.
const TICK: Duration = Duration::from_millis(150);

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct ConsoleFlags {
    /// Print the result as JSON
    #[arg(long, global = true)]
    json: bool,
    /// Show no progress and no notes
    #[arg(short, long, global = true, conflicts_with = "verbose")]
    quiet: bool,
    /// Log each stage and its time; -vv also logs what was decided, and why
    #[arg(short, long, global = true, action = clap::ArgAction::Count)]
    pub verbose: u8,
}

pub struct Console {
    pub json: bool,
    quiet: bool,
    bar: ProgressBar,
    progress: Arc<Mutex<Progress>>,
}

/// Standard error, which lines of text share with the progress bar.
#[derive(Clone)]
pub struct Stderr {
    bar: ProgressBar,
}

impl Stderr {
    /// Writes a line above the bar. Characters that would steer the terminal are escaped.
    pub fn line(&self, line: &str) {
        self.bar.suspend(|| drop(writeln!(io::stderr(), "{}", printable(line))));
    }
}

impl Console {
    pub fn new(flags: &ConsoleFlags) -> Self {
        // Some libraries panic on a damaged file. The readers turn that into an error, so its trace is only noise.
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
        let progress = Arc::new(Mutex::new(Progress::new(Instant::now())));
        let shown = progress.clone();
        let line = move |_: &ProgressState, out: &mut dyn std::fmt::Write| {
            let line = shown.lock().unwrap_or_else(PoisonError::into_inner).line(Instant::now());
            _ = out.write_str(&line);
        };
        let style = ProgressStyle::with_template("{spinner} {line} ({elapsed} so far)").expect("the template is valid");
        bar.set_style(style.with_key("line", line));
        if !bar.is_hidden() {
            bar.enable_steady_tick(TICK);
        }
        Self { json: flags.json, quiet: flags.quiet, bar, progress }
    }

    /// Brings the progress up to date, unless another thread is doing that.
    fn advance(&self, change: impl FnOnce(&mut Progress, Instant)) {
        if self.quiet {
            return;
        }
        let Ok(mut progress) = self.progress.try_lock() else { return };
        let now = Instant::now();
        change(&mut progress, now);
        let line = progress.line_for_a_log(now);
        // The bar takes this lock while it holds its own.
        drop(progress);
        if let Some(line) = line.filter(|_| !io::stderr().is_terminal()) {
            self.stderr().line(&format!("progress: {line}"));
        }
    }

    pub fn stderr(&self) -> Stderr {
        Stderr { bar: self.bar.clone() }
    }

    /// Takes the progress bar away for good, and writes to stdout. A closed pipe, as under `head`, is no error.
    pub fn write(&self, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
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
    pub fn print(&self, result: &impl serde::Serialize, text: impl FnOnce() -> String) -> Result<(), Error> {
        let text = if self.json { safe_json(&format!("{:#}\n", fjvote::analysis::to_json(result))) } else { text() };
        self.write(|out| out.write_all(text.as_bytes()))
    }

    /// Tells of the error, and gives the exit status for it.
    pub fn fail(&self, error: &Error) -> ExitCode {
        self.bar.finish_and_clear();
        if matches!(error, Error::Io(error) if error.io_kind() == Some(ErrorKind::BrokenPipe)) {
            return ExitCode::SUCCESS;
        }
        self.stderr().line(&format!("error: {}", error.message(self.spelling())));
        ExitCode::from(if error.is_usage() { BAD_USAGE } else { BAD_DATA })
    }
}

/// JSON lets some characters that steer a terminal stand raw. Escaped, they mean the same.
fn safe_json(json: &str) -> String {
    let escape = |c: char| match c {
        '\n' => c.to_string(),
        // `printable` lengthens just the characters that it escapes.
        _ if printable(c.encode_utf8(&mut [0; 4])).len() > c.len_utf8() => format!("\\u{:04x}", c as u32),
        _ => c.to_string(),
    };
    if json.bytes().all(|byte| byte < 0x7f) { json.to_owned() } else { json.chars().map(escape).collect() }
}

impl FrontEnd for Console {
    fn spelling(&self) -> Spelling {
        Spelling::Flag
    }

    fn notes(&self, notes: &[String]) {
        if self.quiet {
            return;
        }
        for note in notes {
            self.stderr().line(&format!("note: {note}"));
        }
    }

    fn release_freed_arrays(&self) -> bool {
        crate::allocator::release_at_once();
        true
    }
}

impl Monitor for Console {
    fn progress(&self, stage: &str, done: u64, total: u64) {
        self.advance(|progress, now| progress.stage(stage, done, total, now));
    }

    fn part_done(&self, done: u64, total: u64) {
        self.advance(|progress, now| progress.step(done, total, now));
    }
}
