//! What the files of a shower have in common: columns found by name, and particles in their cells.

use super::{coded, is_other_particle, parton, plain};
use crate::error::quoted;
use crate::number;
use model::Parton;

/// The one of the `names` that `fits`, if any does. The error says that two may be the column `what`.
pub(crate) fn only_column(
    names: &[String],
    what: &str,
    fits: impl Fn(&str) -> bool,
) -> Result<Option<usize>, String> {
    let mut found = (0..names.len()).filter(|&column| fits(&names[column]));
    match (found.next(), found.next()) {
        (Some(one), Some(other)) => Err(format!(
            "both {} and {} may be the column {what}; keep one, or name it {what} alone",
            quoted(&names[one]),
            quoted(&names[other])
        )),
        (one, _) => Ok(one),
    }
}

/// Weights that went unread would fail a correct shower, so any name like "weight" will do.
pub(crate) fn weight_column(names: &[String]) -> Result<Option<usize>, String> {
    let is_alike = |name: &str| {
        let name = plain(name);
        name == "w" || name == "wt" || name.contains("weight") || name.contains("wgt")
    };
    match only_column(names, "weight", |name| plain(name) == "weight")? {
        None => only_column(names, "weight", is_alike),
        named => Ok(named),
    }
}

/// `None` for a lepton or an electroweak boson, which a real shower may have among its partons.
pub(crate) fn particle(column: &str, text: &str) -> Result<Option<Parton>, String> {
    if let Some(parton) = coded(text).or_else(|| parton(text)) {
        return Ok(Some(parton));
    }
    let code = number::parse_with_either_mark(text).filter(|code| code.fract() == 0.0);
    if code.is_some_and(|code| matches!(code.abs() as u32, 11..=16 | 22..=25))
        || is_other_particle(text)
    {
        return Ok(None);
    }
    Err(format!(
        "{column} is {}, but must be a parton's name, such as g or ubar, or its PDG code",
        quoted(text)
    ))
}
