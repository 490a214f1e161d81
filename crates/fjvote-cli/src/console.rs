//! The terminal: results on stdout; progress, notes and errors on stderr.

use std::io::{self, ErrorKind, Write};
use std::process::ExitCode;
use std::sync::Mutex;
use std::time::Duration;

use clap::Args;
use fjvote::Monitor;
use fjvote::report::printable;
use fjvote::request::{Error, FrontEnd, Spelling};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// The exit status for bad data, or a failure to read or write.
const BAD_DATA: u8 = 1;
/// The exit status for a fault in how the command was called. It is also clap's.
const BAD_USAGE: u8 = 2;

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
    stage: Mutex<String>,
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
        Self { json: flags.json, quiet: flags.quiet, bar, stage: Mutex::default() }
    }

    pub fn stderr(&self) -> Stderr {
        Stderr { bar: self.bar.clone() }
    }

    /// Writes to stdout.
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
}

impl Monitor for Console {
    fn progress(&self, stage: &str, done: u64, total: u64) {
        let Ok(mut last) = self.stage.try_lock() else { return };
        if *last != stage {
            stage.clone_into(&mut last);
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
