//! The `fjvote` command: flags in, results out.

mod allocator;
mod command_line;
mod commands;
mod console;
mod flags;
mod logging;

use std::process::ExitCode;

use clap::Parser;

#[global_allocator]
static ALLOCATOR: allocator::Plain = allocator::Plain;

fn main() -> ExitCode {
    allocator::spare_address_space();
    let cli = commands::Cli::parse();
    let console = console::Console::new(&cli.console);
    logging::install(cli.console.verbose, &console);
    match cli.run(&console) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => console.fail(&error),
    }
}
