//! Verdicts, ratio plots and reports on two solutions of an evolution equation.
//!
//! ```
//! use compare::{Measurement, Region, Row, Rule, Verdict};
//! use model::Observable;
//!
//! let verdict = |value, error| {
//!     let (candidate, reference) = (Measurement::new(value, error), Measurement::new(1.0, 1e-6));
//!     let row = Row::new(10.0, Observable::GLUON, Region::Point(0.1), candidate, reference);
//!     Rule::new(0.002).judge(vec![row]).verdict()
//! };
//! assert_eq!(verdict(1.001, 0.0002), Verdict::Pass);
//! assert_eq!(verdict(1.010, 0.0002), Verdict::Fail);
//! // Noise earns no pass.
//! assert_eq!(verdict(1.001, 0.01), Verdict::Undecided);
//! ```

mod causes;
mod check;
pub mod closure;
mod comparison;
mod cut;
mod emissions;
mod error;
mod numbers;
mod pictures;
mod plot;
mod region;
mod report;
mod row;
#[doc(hidden)]
pub mod run_loop;
mod tables;
mod validation;
mod verdict;

#[doc(hidden)]
pub use causes::Undiagnosed;
pub use check::Check;
pub use comparison::Comparison;
pub use emissions::{EmissionBin, EmissionTest};
pub use error::Error;
pub use model::Estimate as Measurement;
pub use pictures::{SudakovPicture, kt_picture, solution_picture};
pub use region::Region;
pub use report::Report;
pub use row::{Row, Tag};
pub use tables::TableCheck;
pub use validation::Validation;
pub use verdict::{Judgement, Rule, Verdict};
