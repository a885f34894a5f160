//! QCD evolution by the Markovian Monte Carlo of arXiv:0708.1906.
//!
//! A parton is drawn from x·f at the starting scale and walks forwards in t = ln Q, one emission at
//! a time. One walk serves every flavour and every output scale. A run is a set of independent
//! batches whose sums are exact, so the result does not depend on how they are shared out.
//!
//! ```
//! use mmc::{Settings, Simulation};
//! use model::{Evolution, Observable, Problem};
//!
//! let problem = Problem::standard(Evolution::C);
//! let simulation = Simulation::new(&problem, &Settings::new().seed(7))?;
//! let tally = simulation.run(0..8);
//! // The gluon at the first scale, 10 GeV, in the first bin, just above x = 1e-4.
//! let gluon = tally.bin(0, Observable::GLUON, 0).expect("the bin exists");
//! assert!((gluon.value - 12.41).abs() < 10.0 * gluon.error);
//! # Ok::<(), mmc::Error>(())
//! ```

pub mod backward;
mod cascade;
mod chain;
mod choice;
mod error;
mod fingerprint;
mod form_factor;
mod histogram;
mod lanes;
mod momentum;
mod plain;
#[doc(hidden)]
pub mod schedule;
mod settings;
mod simulation;
mod start;
mod streams;
mod tally;
mod transverse;
mod tuned;

pub use cascade::{
    Cascade, FourVector, Generator, KtDistribution, Leg, Vertex, WeightDistribution,
};
pub use error::Error;
pub use form_factor::{FormFactor, Parts};
pub use model::Estimate;
pub use settings::{Algorithm, Sampling, Settings};
pub use simulation::Simulation;
pub use tally::Tally;
