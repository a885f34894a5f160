//! The command line: one module for each subcommand, which parses its `Args` and prints.

mod baselines;
mod cascades;
mod check;
mod closure;
mod completions;
mod console;
mod emissions;
mod events;
mod export;
mod init;
mod kt;
mod merge;
#[cfg(feature = "mpi")]
mod mpi;
mod nightly;
mod options;
mod outcome;
mod ranks;
mod signals;
mod simulate;
mod solve;
mod sudakov;
mod tables;
mod validate;

use crate::Session;
use clap::{CommandFactory, Parser, Subcommand};
use std::ffi::OsString;

/// Solves the QCD evolution equations twice, by a Markovian Monte Carlo and by Chebyshev
/// collocation, and shows whether the answers agree.
#[derive(Debug, Parser)]
#[command(version, after_help = "Exit codes: 0 pass or done, 1 fail, 2 bad input, 3 undecided.")]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, Subcommand)]
enum Command {
    Validate(validate::Args),
    Solve(solve::Args),
    Simulate(simulate::Args),
    Merge(merge::Args),
    Check(check::Args),
    Closure(closure::Args),
    Emissions(emissions::Args),
    Export(export::Args),
    Init(init::Args),
    Events(events::Args),
    Sudakov(sudakov::Args),
    Kt(kt::Args),
    Nightly(nightly::Args),
    Baselines(baselines::Args),
    Tables(tables::Args),
    Completions(completions::Args),
}

/// Runs the command on `arguments`, the first being its own name, and gives its exit code.
///
/// It may size rayon's global pool and catch signals, so it is meant to be all that a process does.
pub fn run(arguments: impl IntoIterator<Item: Into<OsString>>) -> u8 {
    let arguments: Vec<OsString> = arguments.into_iter().map(Into::into).collect();
    let command = match Cli::try_parse_from(&arguments) {
        Ok(cli) => cli.command,
        Err(usage) => {
            // There is nowhere left to report a failure.
            let _ = usage.print();
            return usage.exit_code() as u8;
        }
    };
    let mut session =
        Session::new().observe(console::show).cancel_when(|| signals::caught().is_some());
    session.guard_verdict = signals::catch;
    session.arguments =
        Some(arguments[1..].iter().map(|word| word.display().to_string()).collect());
    outcome::exit_code(match command {
        Command::Validate(args) => validate::run(args, session),
        Command::Solve(args) => solve::run(args, &session),
        Command::Simulate(args) => simulate::run(args, session),
        Command::Merge(args) => merge::run(&args),
        Command::Check(args) => check::run(args, session),
        Command::Closure(args) => closure::run(args, session),
        Command::Emissions(args) => emissions::run(args, session),
        Command::Export(args) => export::run(&args, session),
        Command::Init(args) => init::run(&args),
        Command::Events(args) => events::run(&args, session),
        Command::Sudakov(args) => sudakov::run(&args, &session),
        Command::Kt(args) => kt::run(&args, session),
        Command::Nightly(args) => nightly::run(args, session),
        Command::Baselines(args) => baselines::run(&args, &session),
        Command::Tables(args) => tables::run(&args),
        Command::Completions(args) => completions::run(&args, Cli::command()),
    })
}
