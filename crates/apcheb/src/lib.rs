//! QCD evolution by Chebyshev collocation (arXiv:0708.1906, "Chebyshev polynomial method").
//!
//! The distributions are piecewise Chebyshev series in y = ln(x/(1−x)). At the nodes the evolution
//! equation becomes dF_k/dt = Σ A_ki(t) F_i, which a Runge-Kutta method integrates. Every problem
//! is solved on two grids, and their difference gives the error of each result.
//!
//! ```
//! use apcheb::Solver;
//! use model::{Evolution, Observable, Problem};
//!
//! let problem = Problem::standard(Evolution::A);
//! let solution = Solver::new().accuracy(1e-7).solve(&problem)?;
//! assert!(solution.shortfall().is_none());
//!
//! // The gluon at x = 0.01 and the first output scale, 10 GeV.
//! let gluon = solution.point(0, Observable::GLUON, 0.01)?;
//! assert!((gluon.value - 9.785349).abs() < 1e-6 && gluon.error < 1e-6);
//! # Ok::<(), apcheb::Error>(())
//! ```

mod accuracy;
mod blocks;
mod chebyshev;
mod classical_step;
mod discretisation;
mod dropped;
mod error;
mod flavours;
mod gauss;
mod grid;
mod input;
mod kernel;
mod kinks;
mod lanes;
mod layout;
mod legs;
mod matrix;
mod mesh;
mod operator;
mod pair;
mod propagators;
mod refinement;
mod runge_kutta;
mod series;
mod solution;
mod solver;
mod start_mesh;
mod stepping;
mod strip_matrix;
mod task;
mod threshold;

pub use dropped::Dropped;
pub use error::Error;
pub use model::Estimate;
pub use operator::Operator;
pub use solution::{Shortfall, Solution};
pub use solver::Solver;
