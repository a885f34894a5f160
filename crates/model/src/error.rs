//! Why a model or a problem is refused. Each message starts with the scenario key at fault.

use crate::{Cut, Evolution, Parton, Scale};

/// A model, starting distribution or output request that cannot be solved.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages document the fields")]
pub enum Error {
    /// A number is not finite or lies outside its range.
    #[error("{key} = {value:?}: must be {expected}")]
    OutOfRange { key: &'static str, value: f64, expected: &'static str },
    /// A count lies outside its range.
    #[error("{key}: found {count}, but there must be from {min} to {max}")]
    Count { key: &'static str, count: usize, min: usize, max: usize },
    /// A required setting is absent.
    #[error("{key}: missing; {hint}")]
    Missing { key: &'static str, hint: &'static str },
    /// Two settings exclude each other.
    #[error("{key} and {other}: give only one of them")]
    Conflict { key: &'static str, other: &'static str },
    /// A name is none of those known.
    #[error("{key} = {name:?}: must be one of {known}")]
    UnknownName { key: &'static str, name: String, known: &'static str },
    /// A setting has no meaning together with the others.
    #[error("{key}: not available here, because {reason}")]
    Unsupported { key: &'static str, reason: &'static str },
    /// The cut lets α_s reach its Landau pole.
    #[error("model.kt_min = {kt_min}: must exceed lambda_qcd = {lambda_qcd} GeV, the Landau pole")]
    CutBelowPole { kt_min: f64, lambda_qcd: f64 },
    /// The coupling diverges at or above a scale.
    #[error(
        "{key} = {q}: the coupling diverges at its Landau pole, {pole:.6} GeV; the scale must lie above it"
    )]
    LandauPole { key: &'static str, q: f64, pole: f64 },
    /// The heavy-quark masses do not rise.
    #[error("model.masses = {masses:?}: must be in rising order (charm, bottom, top)")]
    MassOrder { masses: Vec<f64> },
    /// A number of flavours is given for a scale at which there is another.
    #[error(
        "{key} = {given}: {active} flavours are active at {q} GeV. One fewer can be chosen only \
         where that scale is the very number of one of model.masses"
    )]
    FlavoursAtScale { key: &'static str, given: usize, q: f64, active: u8 },
    /// An evolution that only runs upwards is asked for a lower scale.
    #[error(
        "output.q = {q}: lies below start.q = {start}, and evolution {evolution} only runs upwards"
    )]
    Downwards { q: f64, start: f64, evolution: Evolution },
    /// A term of the starting distribution is not usable.
    #[error("start.{parton}: the term [{norm:?}, {a:?}, {b:?}] {cause}")]
    Term { parton: String, norm: f64, a: f64, b: f64, cause: &'static str },
    /// The starting distribution is not finite somewhere.
    #[error("start.{parton}: x·f is {value} at x = {x:e}")]
    StartNotFinite { parton: Parton, x: f64, value: f64 },
    /// The starting distribution holds a quark that does not exist at its scale.
    #[error("start.{parton}: only {active} flavours are active at start.q = {q}")]
    InactiveFlavour { parton: Parton, active: u8, q: f64 },
    /// Results are wanted where the starting distribution is not known.
    #[error(
        "{key} = {x:e}: the starting distribution is only known from x = {lowest:e}, and is not extrapolated"
    )]
    BelowStart { key: &'static str, x: f64, lowest: f64 },
    /// A cut or a scale is not of the family that is solved.
    #[error("{key} = {formula:?}: {cause}. The form is {form}")]
    Formula { key: &'static str, formula: Box<str>, cause: Box<str>, form: &'static str },
    /// The cut lets the scale of α_s fall to the Landau pole.
    #[error(
        "{key} = \"{scale}\": inside the cut {cut} it falls to {lowest:.3e} GeV, and α_s diverges at \
         its Landau pole, {pole:.4} GeV. The scale must stay above that: set alpha_s_freeze, or a harder cut"
    )]
    ScaleReachesPole { key: &'static str, scale: Box<Scale>, cut: Box<Cut>, lowest: f64, pole: f64 },
    /// A [`Monitor`](crate::Monitor) has stopped the computation.
    #[error("cancelled")]
    Cancelled,
}

impl Error {
    /// The scenario key at fault, such as `model.kt_min`.
    pub fn key(&self) -> Option<String> {
        Some(match self {
            Self::OutOfRange { key, .. }
            | Self::Count { key, .. }
            | Self::Missing { key, .. }
            | Self::Conflict { key, .. }
            | Self::UnknownName { key, .. }
            | Self::Unsupported { key, .. }
            | Self::LandauPole { key, .. }
            | Self::FlavoursAtScale { key, .. }
            | Self::BelowStart { key, .. }
            | Self::Formula { key, .. }
            | Self::ScaleReachesPole { key, .. } => (*key).into(),
            Self::CutBelowPole { .. } => "model.kt_min".into(),
            Self::MassOrder { .. } => "model.masses".into(),
            Self::Downwards { .. } => "output.q".into(),
            Self::Term { parton, .. } => format!("start.{parton}"),
            Self::StartNotFinite { parton, .. } | Self::InactiveFlavour { parton, .. } => {
                format!("start.{parton}")
            }
            Self::Cancelled => return None,
        })
    }
}

/// Passes on a finite `value` for which `holds` is true. Otherwise `key` "must be" `expected`.
pub fn require(
    key: &'static str,
    value: f64,
    holds: bool,
    expected: &'static str,
) -> Result<f64, Error> {
    if holds && value.is_finite() {
        Ok(value)
    } else {
        Err(Error::OutOfRange { key, value, expected })
    }
}

pub(crate) fn require_scale(key: &'static str, q: f64) -> Result<f64, Error> {
    require(key, q, q > 0.0 && q <= crate::limits::Q_MAX, "a positive scale of at most 1e19 GeV")
}

pub(crate) fn require_count(
    key: &'static str,
    count: usize,
    min: usize,
    max: usize,
) -> Result<(), Error> {
    if (min..=max).contains(&count) { Ok(()) } else { Err(Error::Count { key, count, min, max }) }
}
