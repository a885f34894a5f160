//! The one-loop splitting functions (Altarelli and Parisi, Nucl. Phys. B126 (1977) 298).

use super::{CA, CF, Channel, TR};

#[inline]
pub(super) fn pole(channel: Channel) -> f64 {
    match channel {
        Channel::QuarkToQuark => 2.0 * CF,
        Channel::GluonToGluon => 2.0 * CA,
        _ => 0.0,
    }
}

#[inline]
pub(super) fn regular(channel: Channel, z: f64, one_minus_z: f64) -> f64 {
    match channel {
        Channel::QuarkToQuark => -CF * (1.0 + z),
        Channel::QuarkToGluon => CF * (1.0 + one_minus_z * one_minus_z) / z,
        Channel::GluonToQuark => TR * (z * z + one_minus_z * one_minus_z),
        Channel::GluonToGluon => 2.0 * CA * (one_minus_z / z - 1.0 + z * one_minus_z),
        Channel::QuarkToAntiquark | Channel::QuarkToSea | Channel::QuarkToValence => 0.0,
    }
}

pub(super) fn delta(channel: Channel, nf: f64) -> f64 {
    match channel {
        Channel::QuarkToQuark => 1.5 * CF,
        Channel::GluonToGluon => (11.0 * CA - 4.0 * TR * nf) / 6.0,
        _ => 0.0,
    }
}

/// Without flavour changes, a parton keeps the momentum that they would have taken.
pub(super) fn bremsstrahlung_delta(channel: Channel) -> f64 {
    match channel {
        Channel::QuarkToQuark => delta(channel, 0.0) + 4.0 / 3.0 * CF,
        _ => delta(channel, 0.0),
    }
}
