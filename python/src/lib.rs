//! `qcdevol._core`: the library's jobs, for the Python package to call.
//!
//! Only numbers, lists, dicts, strings and bytes cross the border. The package checks the types of its users'
//! arguments, and makes arrays of the results.

mod closure;
mod columns;
mod emissions;
mod errors;
mod findings;
mod guide;
mod judge;
mod operator;
mod pdf;
mod sampled;
mod scenario;
mod session;
mod simulate;
mod solve;

use pyo3::prelude::*;
use std::ffi::OsString;

/// The exit code of a Rust program that panics. Python's own, 1, would read as the verdict fail.
const PANICKED: u8 = 101;

/// Runs the whole command, and gives its exit code.
#[pyfunction]
fn command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| std::panic::catch_unwind(|| qcdevol::command::run(arguments)).unwrap_or(PANICKED))
}

/// The native part of qcdevol. It is no public interface.
#[pymodule]
mod _core {
    #[pymodule_export]
    use crate::{
        closure::closure,
        command,
        emissions::{ShowerLaw, emissions},
        findings::{Findings, write_files},
        judge::{check, validate},
        operator::Operator,
        pdf::Pdf,
        sampled::SampledStart,
        scenario::{Scenario, built_in, observable_name, partons},
        simulate::simulate,
        solve::{Solution, export, solve},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
