//! What makes a row a history, and what makes it damaged.

use crate::names::particle;
use model::Parton;
use model::guide::History;

/// With four digits, two roundings of one number differ by at most this share of it.
const ROUNDING: f64 = 1e-3;

/// A row that is not damaged.
#[doc(hidden)]
#[derive(Debug, Clone, Copy)]
pub enum HistoryRow {
    /// The parton and its ancestor are quarks or gluons.
    History(History),
    /// The incoming particle is neither.
    OtherParticle,
    /// Only the ancestor is neither. A gluon stands in for it.
    OtherAncestor(History),
}

impl HistoryRow {
    /// Its numbers, if the incoming particle is a quark or a gluon.
    pub fn history(self) -> Option<History> {
        match self {
            Self::History(history) | Self::OtherAncestor(history) => Some(history),
            Self::OtherParticle => None,
        }
    }
}

/// The error is the cause, for a message that gives the place.
pub(super) fn named(
    (q, parton, x): (f64, &str, f64),
    (mu, ancestor, y): (f64, &str, f64),
    weight: f64,
) -> Result<HistoryRow, String> {
    let (parton, ancestor) = (particle("parton", parton)?, particle("ancestor", ancestor)?);
    let [first, second] = [parton, ancestor].map(|parton| parton.unwrap_or(Parton::G));
    let history = checked(History::new((q, first, x), (mu, second, y)).weighted(weight))?;
    Ok(match (parton, ancestor) {
        (None, _) => HistoryRow::OtherParticle,
        (_, None) => HistoryRow::OtherAncestor(history),
        _ => HistoryRow::History(history),
    })
}

pub(super) fn checked(history: History) -> Result<History, String> {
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
    Ok(history)
}
