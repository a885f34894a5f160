//! What is solved: the coupling, the splitting functions, the kernels with their cuts, the
//! starting distributions and the bins. There is no solver and no I/O here.
//!
//! Conventions: scales are in GeV, t = ln(Q/GeV), distributions are momentum densities x·f(x),
//! and an emission takes a parton from the fraction u to x = z·u.
//!
//! ```
//! use model::{Bins, Evolution, Model, Problem, Start};
//!
//! let model = Model::builder(Evolution::C).flavours(3).lambda_qcd(0.2457).kt_min(1.0).build()?;
//! let problem = Problem::new(model, Start::standard(), &[10.0, 100.0], Bins::logarithmic(1e-4, 40)?)?;
//! assert_eq!(problem.bins().decades().len(), 4);
//! # Ok::<(), model::Error>(())
//! ```

mod bins;
mod builder;
mod combination;
mod coupling;
mod error;
mod estimate;
mod evolution;
mod flavours;
mod formula;
pub mod guide;
mod kernel;
mod law;
mod monitor;
mod parameters;
mod parton;
mod problem;
mod running;
pub mod splitting;
mod start;
mod table;

pub use bins::Bins;
pub use builder::ModelBuilder;
pub use combination::Combination;
pub use coupling::{Coupling, MatchedAt};
pub use error::Error;
#[doc(hidden)]
pub use error::require;
pub use estimate::Estimate;
pub use evolution::{Evolution, Order};
pub use flavours::{FlavourRange, Flavours};
pub use kernel::Model;
pub use law::{Cut, Law, Scale};
pub use monitor::Monitor;
pub use parton::{Observable, Parton};
pub use problem::Problem;
pub use running::{beta0, beta1, beta2};
pub use start::{Start, Term};

/// The largest problems that are accepted.
pub mod limits {
    /// The most bins in x.
    pub const BINS: usize = 2000;
    /// The most output scales.
    pub const SCALES: usize = 200;
    /// The most bins summed over all output scales.
    pub const BINS_TIMES_SCALES: usize = 40_000;
    /// The smallest x.
    pub const X_MIN: f64 = 1e-12;
    /// The largest scale, in GeV.
    pub const Q_MAX: f64 = 1e19;
}
