//! The log on stderr: the libraries' stages with their times, and what they decided.

use std::io::{self, Write};

use fjvote::request::FrontEnd;
use tracing_subscriber::filter::{EnvFilter, FilterExt, LevelFilter};
use tracing_subscriber::fmt::format::FmtSpan;
use tracing_subscriber::fmt::time::uptime;
use tracing_subscriber::prelude::*;

use crate::console::{Console, Stderr};

/// Logs whatever either `RUST_LOG` or this many `-v` flags ask for.
pub fn install(verbosity: u8, console: &Console) {
    let by_flags = match verbosity {
        0 => LevelFilter::OFF,
        1 => LevelFilter::INFO,
        _ => LevelFilter::DEBUG,
    };
    let stderr = console.stderr();
    let layer = tracing_subscriber::fmt::layer()
        .with_writer(move || Record { text: Vec::new(), stderr: stderr.clone() })
        .with_span_events(FmtSpan::CLOSE)
        .with_timer(uptime())
        .with_target(false)
        .with_filter(by_flags.or(by_environment(console)));
    tracing_subscriber::registry().with(layer).init();
}

fn by_environment(console: &Console) -> EnvFilter {
    let directives = std::env::var(EnvFilter::DEFAULT_ENV).unwrap_or_default();
    EnvFilter::builder().parse(directives).unwrap_or_else(|error| {
        console.notes(&[format!("RUST_LOG is ignored: {error}")]);
        EnvFilter::builder().parse_lossy("")
    })
}

/// One record of the log. It is shown once it is whole, so that a line break in a user's text can be told from its end.
struct Record {
    text: Vec<u8>,
    stderr: Stderr,
}

impl Write for Record {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.text.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Drop for Record {
    fn drop(&mut self) {
        let text = String::from_utf8_lossy(&self.text);
        self.stderr.line(text.strip_suffix('\n').unwrap_or(&text));
    }
}
