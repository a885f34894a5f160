//! The error of a value in a table: the one that its columns give, and the one that they may hide.

use super::role::{ErrorPart, Role, Side, hints_at_errors};
use crate::table::Cells;
use crate::{Error, number};
use model::Observable;

/// An unknown number up to this size may be a relative error.
const LARGEST_RELATIVE_ERROR: f64 = 0.3;

/// The total error of `owner`, or else its parts in quadrature. Two sides count by their mean size.
pub(super) fn given(
    cells: &mut Cells,
    roles: &[Role],
    owner: Option<Observable>,
) -> Result<Option<f64>, Error> {
    let mut of = |part| {
        let mut side = |side| {
            let index = roles.iter().position(|&role| role == Role::Error(owner, part, side));
            index.map(|index| cells.number(index)).transpose()
        };
        let (below, above) = (side(Side::Below)?.map(f64::abs), side(Side::Above)?.map(f64::abs));
        let mean = below.zip(above).map(|(below, above)| below.midpoint(above));
        Ok::<_, Error>(side(Side::Both)?.or(mean).or(below).or(above))
    };
    Ok(match (of(ErrorPart::Total)?, of(ErrorPart::Statistical)?, of(ErrorPart::Systematic)?) {
        (None, Some(statistical), Some(systematic)) => Some(statistical.hypot(systematic)),
        (total, statistical, systematic) => total.or(statistical).or(systematic),
    })
}

/// A column that is not understood.
pub(super) struct UnknownColumn {
    pub(super) index: usize,
    sounds_like_errors: bool,
}

impl UnknownColumn {
    pub(super) fn new(index: usize, name: &str) -> Self {
        Self { index, sounds_like_errors: hints_at_errors(name) }
    }

    /// The size of its number in this row, if it holds one.
    pub(super) fn size(&self, cells: &Cells) -> Option<f64> {
        let text = cells.text(self.index).trim_end_matches(['%', ' ']);
        number::parse_with_either_mark(text).map(f64::abs)
    }

    /// The largest error of `value` that a number of this `size` could be, absolute or relative.
    pub(super) fn hidden_error(&self, size: f64, value: f64, given: Option<f64>) -> f64 {
        if self.sounds_like_errors {
            return f64::INFINITY;
        }
        if given.is_some() {
            return 0.0;
        }
        let absolute = if size <= value.abs() || value == 0.0 { size } else { 0.0 };
        let relative = if size <= LARGEST_RELATIVE_ERROR { size * value.abs() } else { 0.0 };
        absolute.max(relative)
    }
}
