//! The `fjvote` command: flags in, results out.

mod commands;
mod console;
mod flags;

use std::process::ExitCode;

use clap::Parser;

fn main() -> ExitCode {
    let cli = commands::Cli::parse();
    let console = console::Console::new(&cli.console);
    match cli.run(&console) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => console.fail(&error),
    }
}
