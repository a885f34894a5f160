//! The files that qcdevol reads and writes.
//!
//! ```
//! use formats::Scenario;
//!
//! let text = r#"
//!     model = { evolution = "A", flavours = 3, lambda_qcd = 0.2457 }
//!     start = { q = 1, g = [[1.9, -0.2, 5]] }
//!     output = { q = [10, 100] }
//! "#;
//! let scenario = Scenario::parse("gluons", text, ".")?;
//! assert_eq!(scenario.problem().scales(), [10.0, 100.0]);
//! # Ok::<(), formats::Error>(())
//! ```

mod atomic;
mod error;
mod hepmc;
pub mod histories;
mod kt_table;
pub mod legs;
mod names;
mod new_set;
mod number;
mod pdf_set;
mod results;
mod scenario;
#[doc(hidden)]
pub mod shower;
mod stored;
mod table;
mod text;
mod yaml;

pub use atomic::{AtomicFile, ensure_writable_folder, write_atomically};
pub use error::Error;
pub use hepmc::HepMcWriter;
pub use kt_table::write_kt_distribution;
pub use names::parse_observable;
pub use new_set::{SetKnots, SetMember, SetWriter};
#[doc(hidden)]
pub use pdf_set::PdfGrid;
pub use results::{Axis, Conventions, Per, Place, Quantity, Record, Results, Row, write_results};
pub use scenario::{GivenStart, Require, Scenario, ShowerScenario};
pub use stored::{Shard, read_baseline, write_baseline};
// These serve qcdevol's own run loop.
#[doc(hidden)]
pub use stored::{Checkpoint, History, Night, NightResult, RunOptions, SavedRun};

/// The largest files that are read.
pub mod limits {
    /// The size of a scenario, or of a PDF set's `.info`, in bytes.
    pub const SETTINGS_BYTES: u64 = 1 << 20;
    /// The size of a table, a YODA file or a member of a PDF set, in bytes.
    pub const DATA_BYTES: u64 = 128 << 20;
    /// The values in a table or a YODA file.
    pub const ROWS: usize = 1_000_000;
    /// The terms of one key of a scenario's `[start]`.
    pub const TERMS: usize = 200;
}
