//! The names and the units of a scale: in a header, a title or a YODA path.
//!
//! A square in the name decides, since `Q2 [GeV]` is a common slip. A square in the unit alone, as
//! in `Q [GeV^2]`, has two readings and is refused.

use super::{letters, plain};
use crate::error::quoted;

const UNITS: [(&str, f64); 3] = [("gev", 1.0), ("tev", 1e3), ("mev", 1e-3)];

/// How a number stands for a scale.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct ScaleUnit {
    /// The unit, before any square, in GeV.
    pub(crate) gev: f64,
    pub(crate) is_squared: bool,
}

impl Default for ScaleUnit {
    fn default() -> Self {
        Self { gev: 1.0, is_squared: false }
    }
}

impl ScaleUnit {
    /// The unit of the column `name`, or why it is ambiguous.
    pub(crate) fn of_column(name: &str, is_named_squared: bool) -> Result<Self, String> {
        let unit = split_unit(name).1.unwrap_or_default();
        // The word "scale" fits Q and Q² alike.
        if plain(name) == "scale" && unit.is_squared {
            return Ok(unit);
        }
        unit.named(is_named_squared).ok_or_else(|| {
            format!(
                "the column {} is ambiguous: by its name it holds a scale, and by its unit the \
                 square of one; correct the name or the unit, as in Q2 [GeV^2] or Q [GeV]",
                quoted(name)
            )
        })
    }

    /// This unit under a name that is of a square or not, unless the two contradict each other.
    pub(crate) fn named(self, is_squared: bool) -> Option<Self> {
        if self.is_squared && !is_squared { None } else { Some(Self { is_squared, ..self }) }
    }

    /// The unit with which a text in lower case starts, as in `gev^2, …`.
    pub(crate) fn leading(text: &str) -> Option<Self> {
        let text = text.trim_start_matches([' ', '\t', '[', '(']);
        let (gev, rest) =
            UNITS.iter().find_map(|&(name, gev)| Some((gev, text.strip_prefix(name)?)))?;
        let power = rest.trim_start_matches("/c").trim_start_matches([')', '^']);
        Some(Self { gev, is_squared: power.starts_with('2') })
    }

    /// The scale in GeV. A number that is not positive stays so.
    pub(crate) fn to_gev(self, number: f64) -> f64 {
        self.gev * if self.is_squared && number > 0.0 { number.sqrt() } else { number }
    }
}

/// A name in lower case, and the unit with which it ends: `[GeV]`, `/TeV²` or `in (MeV/c)^2`.
pub(crate) fn split_unit(name: &str) -> (String, Option<ScaleUnit>) {
    let name = name.trim().to_lowercase();
    for (unit, gev) in UNITS {
        let Some((before, after)) = name.rsplit_once(unit) else { continue };
        let is_squared = match &*letters(after) {
            _ if after.contains('-') => continue,
            "" | "/c" => false,
            "2" | "sq" | "/c2" | "2/c2" => true,
            _ => continue,
        };
        let before = before.trim_end_matches(|mark| " _-/[({$\\".contains(mark));
        let without_in =
            before.strip_suffix("in").filter(|rest| rest.ends_with([' ', '_', '(', '[']));
        return (without_in.unwrap_or(before).into(), Some(ScaleUnit { gev, is_squared }));
    }
    (name, None)
}

/// Whether a [`plain`] name is that of Q², or of Q; `None` if it is neither.
pub(crate) fn is_squared_scale(name: &str) -> Option<bool> {
    match name {
        "q" | "mu" | "muf" | "scale" => Some(false),
        "q2" | "qsq" | "qsquared" | "mu2" | "musq" | "muf2" | "mu2f" | "scale2" => Some(true),
        _ => None,
    }
}

/// Whether a name that is not understood may be the scale all the same: `t`, `ln(Q2)` or `Q [1/fm]`.
pub(crate) fn hints_at_a_scale(name: &str) -> bool {
    let is_scale = |name: &str| is_squared_scale(name).is_some();
    let before_unit = plain(name.split(['[', '(', '/']).next().unwrap_or_default());
    let is_logarithm = |start: &&str| {
        [&plain(name), &before_unit].iter().any(|name| {
            name.strip_prefix(start).and_then(|rest| rest.split('/').next()).is_some_and(is_scale)
        })
    };
    before_unit == "t" || is_scale(&before_unit) || ["ln", "log", "log10"].iter().any(is_logarithm)
}
