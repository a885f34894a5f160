//! Pictures of cascades: the Sudakov plane, and distributions in x and kT.

mod caption;
mod density;
mod kt;
mod plane;
mod sudakov;

pub use kt::kt_picture;
pub use sudakov::SudakovPicture;
