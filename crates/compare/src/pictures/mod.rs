//! Pictures outside a report: the Sudakov plane, distributions in x and kT, and a solution.

mod caption;
mod density;
mod kt;
mod plane;
mod solution;
mod sudakov;

pub use kt::kt_picture;
pub use solution::solution_picture;
pub use sudakov::SudakovPicture;
