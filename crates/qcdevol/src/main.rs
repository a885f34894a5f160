//! The `qcdevol` command: one module per subcommand, each with its `Args` and its `run`.

mod baselines;
mod check;
mod completions;
mod console;
mod engine;
mod events;
mod export;
mod init;
mod kt;
mod merge;
mod nightly;
mod options;
mod outcome;
mod scenario;
mod simulate;
mod solve;
mod source;
mod sudakov;
mod tables;
mod trial;
mod validate;

use clap::{Parser, Subcommand};
use outcome::{Outcome, Result};
use std::process::ExitCode;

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

fn run(command: Command) -> Result<Outcome> {
    match command {
        Command::Validate(args) => validate::run(&args),
        Command::Solve(args) => solve::run(&args),
        Command::Simulate(args) => simulate::run(&args),
        Command::Merge(args) => merge::run(&args),
        Command::Check(args) => check::run(&args),
        Command::Export(args) => export::run(&args),
        Command::Init(args) => init::run(&args),
        Command::Events(args) => events::run(&args),
        Command::Sudakov(args) => sudakov::run(&args),
        Command::Kt(args) => kt::run(&args),
        Command::Nightly(args) => nightly::run(&args),
        Command::Baselines(args) => baselines::run(&args),
        Command::Tables(args) => tables::run(&args),
        Command::Completions(args) => completions::run(&args),
    }
}

fn main() -> ExitCode {
    outcome::exit_code(run(Cli::parse().command))
}
