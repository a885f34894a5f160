//! Tells a file that was cut off within its last number, which would still read as a number.

use crate::number;

/// How many rows are looked at.
const RECENT: usize = 8;

/// The last cell of each of the latest rows.
#[derive(Default)]
pub(super) struct LastCells {
    cells: [String; RECENT],
    rows: usize,
}

impl LastCells {
    pub(super) fn push(&mut self, cell: &str) {
        self.rows += 1;
        cell.clone_into(&mut self.cells[self.rows % RECENT]);
    }

    pub(super) fn is_empty(&self) -> bool {
        self.rows == 0
    }

    /// The newest cell, if it lacks the exponent, or a digit of it, that all the others have.
    pub(super) fn cut_short(&self) -> Option<&str> {
        let cell = |back: usize| self.cells[(self.rows - back) % RECENT].as_str();
        let (newest, mut earlier) = (cell(0), (1..self.rows.min(RECENT)).map(cell));
        // Shortest forms have exponents only where they need them, and few digits.
        let has_fixed_width = |cell: &str| is_number(cell) && cell.len() >= 8;
        let is_longer = |cell: &str| {
            exponent_digits(cell) > exponent_digits(newest) && cell.len() > newest.len()
        };
        let is_cut = earlier.len() >= 3
            && is_number(newest)
            && earlier.all(|cell| has_fixed_width(cell) && is_longer(cell));
        if is_cut { Some(newest) } else { None }
    }
}

fn is_number(cell: &str) -> bool {
    number::parse_with_either_mark(cell).is_some_and(f64::is_normal)
}

fn exponent_digits(cell: &str) -> usize {
    let exponent = cell.split_once(['e', 'E', 'd', 'D']).map_or("", |parts| parts.1);
    exponent.bytes().filter(u8::is_ascii_digit).count()
}
