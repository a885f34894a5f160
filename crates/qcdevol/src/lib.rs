//! Solves the QCD evolution equations twice, and shows whether the answers agree.
//!
//! Each job is a struct of options, named and set by default as in the `qcdevol` command, and gives
//! that command's numbers and messages: [`Solve`], [`Simulate`], [`Validate`], [`Check`],
//! [`Closure`], [`Emissions`], [`Nightly`] and [`Export`]. It takes its scenario as a [`Source`], and runs on the
//! current rayon pool in a [`Session`], which watches it and can stop it.
//!
//! ```
//! use qcdevol::{Event, Session, Solve, Source};
//!
//! let session = Session::new().observe(|event| {
//!     if let Event::Notice(text) = event {
//!         eprintln!("{text}");
//!     }
//! });
//! let solved = Solve::default().run(&Source::open("a")?, &session)?;
//! assert!(solved.warnings.is_empty() && solved.rows.len() == 3 * 9 * 40);
//! # Ok::<(), qcdevol::Error>(())
//! ```
//!
//! The default feature `command` adds the command line. Without it, nothing here parses
//! arguments, handles signals or prints.

mod baselines;
mod budget;
mod check;
mod closure;
#[cfg(feature = "command")]
pub mod command;
mod command_line;
mod emissions;
mod error;
mod export;
mod findings;
mod forward_run;
mod inputs;
mod monte_carlo;
mod nightly;
mod pdf;
mod requirements;
mod scenario_run;
mod session;
mod shower_source;
mod simulate;
mod solve;
mod source;
mod suite;
mod tallies;
mod validate;

pub use check::Check;
pub use closure::{Closure, Guide};
pub use emissions::Emissions;
pub use error::Error;
pub use export::{Export, Exported};
pub use findings::Findings;
pub use nightly::Nightly;
pub use pdf::Pdf;
pub use session::{Event, Session};
pub use shower_source::ShowerSource;
pub use simulate::{Simulate, Simulated};
pub use solve::{Solve, Solved};
pub use source::Source;
pub use validate::Validate;

// Options and results hold their types, so a program needs no further dependency.
pub use {apcheb, compare, formats, mmc, model};
