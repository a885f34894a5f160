//! What makes a row a history, and what makes it damaged.

use crate::error::quoted;
use crate::names;
use model::Parton;
use model::guide::History;

/// With four digits, two roundings of one number differ by at most this share of it.
const ROUNDING: f64 = 1e-3;

#[derive(Debug, Clone, Copy)]
pub(super) enum Row {
    History(History),
    OtherParticle,
    OtherAncestor,
}

/// The error is the cause, for a message that gives the place.
pub(super) fn named(
    (q, parton, x): (f64, &str, f64),
    (mu, ancestor, y): (f64, &str, f64),
    weight: f64,
) -> Result<Row, String> {
    let (parton, ancestor) = (particle("parton", parton)?, particle("ancestor", ancestor)?);
    let [first, second] = [parton, ancestor].map(|parton| parton.unwrap_or(Parton::G));
    let row = checked(History::new((q, first, x), (mu, second, y)).weighted(weight))?;
    Ok(match (parton, ancestor) {
        (None, _) => Row::OtherParticle,
        (_, None) => Row::OtherAncestor,
        _ => row,
    })
}

/// `None` for a lepton or an electroweak boson, which a real shower may have among its partons.
fn particle(column: &str, text: &str) -> Result<Option<Parton>, String> {
    if let Some(parton) = names::parton(text) {
        return Ok(Some(parton));
    }
    let code = crate::number::parse_with_either_mark(text).filter(|code| code.fract() == 0.0);
    let is_other = code.is_some_and(|code| matches!(code.abs() as u32, 11..=16 | 22..=25))
        || names::is_other_particle(text);
    let known = "a parton's name, such as g or ubar, or its PDG code";
    is_other
        .then_some(None)
        .ok_or_else(|| format!("{column} is {}, but must be {known}", quoted(text)))
}

pub(super) fn checked(history: History) -> Result<Row, String> {
    let History { q, x, mu, y, weight, .. } = history;
    let fraction = "a momentum fraction in (0, 1]";
    let ranges = [
        ("q", q, q > 0.0 && q <= model::limits::Q_MAX, "a positive scale of at most 1e19 GeV"),
        ("mu", mu, (0.0..=model::limits::Q_MAX).contains(&mu), "a scale from 0 to 1e19 GeV"),
        ("x", x, x > 0.0 && x <= 1.0, fraction),
        ("y", y, y > 0.0 && y <= 1.0 + f64::from(f32::EPSILON), fraction),
        ("weight", weight, weight.is_finite(), "a finite number"),
    ];
    if let Some((column, value, _, expected)) = ranges.into_iter().find(|range| !range.2) {
        return Err(format!("{column} is {value:?}, but must be {expected}"));
    }
    if y < x * (1.0 - ROUNDING) {
        return Err(format!(
            "y = {y:?} lies below x = {x:?}, but an ancestor has at least the momentum of its \
             descendant; x is that of the parton at the hard process"
        ));
    }
    Ok(Row::History(history))
}
