//! Chebyshev against stored values. A fault in `model` fools both solvers alike, but shows here.

mod allowance;
mod list;
mod reference;
mod set_up;

use crate::comparison::command_line;
use crate::numbers::rounded;
use crate::region::place;
use crate::{Region, Verdict};
use formats::{Place, Row};
use model::Observable;
use std::collections::HashMap;

/// A baseline may move by this share of a value, beyond the errors of the old and the new result.
const DRIFT: f64 = 2e-6;
/// The share of all partons that Chebyshev may be off by in any value: 1e-6 of its floor of 1e-3.
const SMALL_VALUES: f64 = 1e-9;

/// One value and what it should be.
#[derive(Debug, Clone, Copy)]
struct TableValue {
    expected: Row,
    found: f64,
    /// What the difference is measured against.
    scale: f64,
    allowed: f64,
}

impl TableValue {
    fn deviation(&self) -> f64 {
        let difference = self.found - self.expected.xf;
        if difference == 0.0 { 0.0 } else { difference.abs() / self.scale }
    }

    /// The deviation over what is allowed, which is infinite for what is no number.
    fn excess(&self) -> f64 {
        let excess = self.deviation() / self.allowed;
        if excess.is_nan() || !self.allowed.is_finite() { f64::INFINITY } else { excess }
    }
}

/// A comparison with a reference table or a baseline. Nothing in it is random.
#[derive(Debug, Clone)]
#[must_use]
pub struct TableCheck {
    pub(crate) name: String,
    pub(crate) command: Option<String>,
    /// Empty if the two do not hold the same places.
    values: Vec<TableValue>,
}

impl TableCheck {
    pub(crate) const FIGURES: [&str; 3] = ["values", "worst deviation", "allowed"];

    /// Holds today's results against those that were stored, which must be at the same places.
    /// Today's errors count only up to the stored ones.
    pub fn baseline(name: &str, stored: &[Row], today: &[Row]) -> Self {
        let key = |row: &Row| (row.q, row.observable, row.place);
        // What Chebyshev's accuracy allows a value that is small beside the other partons.
        let mut promised = HashMap::new();
        let spot = |row: &Row| <[f64; 2]>::from((row.q, row.place.edges().0)).map(f64::to_bits);
        for row in stored
            .iter()
            .filter(|row| [Observable::GLUON, Observable::Singlet].contains(&row.observable))
        {
            *promised.entry(spot(row)).or_insert(0.0) += SMALL_VALUES * row.xf.abs();
        }
        let value = |(&expected, found): (&Row, &Row)| {
            let scale = expected.xf.abs().max(found.xf.abs());
            let (then, now) = (expected.error.unwrap_or(0.0), found.error.unwrap_or(0.0));
            // An error that has grown excuses nothing, and one that is no number fails.
            let most = then.max(promised.get(&spot(&expected)).copied().unwrap_or(0.0));
            let errors = then + if now.is_finite() { now.min(most) } else { f64::NAN };
            let allowed = if scale == 0.0 { DRIFT } else { DRIFT + errors / scale };
            TableValue { expected, found: found.xf, scale, allowed }
        };
        let values = if stored.iter().map(key).eq(today.iter().map(key)) {
            stored.iter().zip(today).map(value).collect()
        } else {
            Vec::new()
        };
        Self { name: name.into(), command: None, values }
    }

    /// The arguments of the `qcdevol` call that repeats this check.
    pub fn command(self, arguments: impl IntoIterator<Item: AsRef<str>>) -> Self {
        Self { command: Some(command_line(arguments)), ..self }
    }

    /// Pass if there are values and each lies within what is allowed, and else fail.
    pub fn verdict(&self) -> Verdict {
        match self.worst() {
            Some(worst) if worst.excess() <= 1.0 => Verdict::Pass,
            _ => Verdict::Fail,
        }
    }

    fn worst(&self) -> Option<&TableValue> {
        self.values.iter().max_by(|a, b| a.excess().total_cmp(&b.excess()))
    }

    pub(crate) fn reason(&self) -> String {
        let Some(TableValue { expected, found, .. }) = self.worst() else {
            return "the scales, partons or bins have changed".into();
        };
        let region = match expected.place {
            Place::Point(x) => Region::Point(x),
            Place::Bin(low, high) => Region::Bin(low, high),
        };
        format!(
            "{} of {} values are off; the worst is {}: {} in place of {}",
            self.values.iter().filter(|value| value.excess() > 1.0).count(),
            self.values.len(),
            place(expected.observable, expected.q, region),
            rounded(*found, 9),
            rounded(expected.xf, 9),
        )
    }

    /// The cells under [`FIGURES`](Self::FIGURES).
    pub(crate) fn figures(&self) -> [String; 3] {
        let cell = |of: fn(&TableValue) -> f64| {
            self.worst().map_or("-".into(), |worst| format!("{:.1e}", of(worst)))
        };
        [self.values.len().to_string(), cell(TableValue::deviation), cell(|value| value.allowed)]
    }
}
