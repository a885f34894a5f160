//! The two-loop MS-bar splitting functions of Curci, Furmanski and Petronzio (Nucl. Phys. B175
//! (1980) 27; Phys. Lett. B97 (1980) 437).
//!
//! The literature expands in α_s/2π and differentiates by ln Q². The private functions follow it,
//! and [`TO_LN_Q`] converts.

use super::point::{Point, ZETA2, ZETA3};
use super::polylogarithms::dilogarithm_of_negative;
use super::{CA, CF, Channel, TR};

const TO_LN_Q: f64 = 0.5;

/// The two-loop cusp anomalous dimension over the one-loop one.
fn cusp(tf: f64) -> f64 {
    CA * (67.0 / 18.0 - ZETA2) - 10.0 / 9.0 * tf
}

pub(super) fn pole(channel: Channel, nf: f64) -> f64 {
    TO_LN_Q * cusp(TR * nf) * super::lo::pole(channel)
}

pub(super) fn delta(channel: Channel, nf: f64) -> f64 {
    let tf = TR * nf;
    TO_LN_Q
        * match channel {
            Channel::QuarkToQuark => {
                CF * CF * (3.0 / 8.0 - 3.0 * ZETA2 + 6.0 * ZETA3)
                    + CF * CA * (17.0 / 24.0 + 11.0 / 3.0 * ZETA2 - 3.0 * ZETA3)
                    - CF * tf * (1.0 / 6.0 + 4.0 / 3.0 * ZETA2)
            }
            Channel::GluonToGluon => {
                CA * CA * (8.0 / 3.0 + 3.0 * ZETA3) - CF * tf - 4.0 / 3.0 * CA * tf
            }
            _ => 0.0,
        }
}

pub(super) fn regular(channel: Channel, nf: f64, at: Point) -> f64 {
    TO_LN_Q
        * match channel {
            Channel::QuarkToQuark => quark_to_quark(TR * nf, at),
            Channel::QuarkToAntiquark => quark_to_antiquark(at),
            Channel::QuarkToSea => quark_to_sea(at),
            Channel::QuarkToValence => 0.0,
            Channel::QuarkToGluon => quark_to_gluon(TR * nf, at),
            Channel::GluonToQuark => gluon_to_quark(at),
            Channel::GluonToGluon => gluon_to_gluon(TR * nf, at),
        }
}

/// S₂(z) = ∫ dy/y ln((1−y)/y) from z/(1+z) to 1/(1+z).
fn s2(z: f64, l0: f64) -> f64 {
    -2.0 * dilogarithm_of_negative(z) + 0.5 * l0 * l0 - 2.0 * l0 * z.ln_1p() - ZETA2
}

fn quark_to_quark(tf: f64, Point { z, zbar, l0, l1 }: Point) -> f64 {
    let p = (1.0 + z * z) / zbar;
    let cf =
        -(2.0 * l1 + 1.5) * l0 * p - (1.5 + 3.5 * z) * l0 - 0.5 * (1.0 + z) * l0 * l0 - 5.0 * zbar;
    let ca = (0.5 * l0 + 11.0 / 6.0) * l0 * p + (1.0 + z) * l0 + 20.0 / 3.0 * zbar;
    let flavours = -2.0 / 3.0 * l0 * p - 4.0 / 3.0 * zbar;
    CF * (CF * cf + CA * ca + tf * flavours - cusp(tf) * (1.0 + z))
}

fn quark_to_antiquark(Point { z, zbar, l0, .. }: Point) -> f64 {
    let p_crossed = (1.0 + z * z) / (1.0 + z);
    CF * (CF - CA / 2.0) * (2.0 * p_crossed * s2(z, l0) + 2.0 * (1.0 + z) * l0 + 4.0 * zbar)
}

fn quark_to_sea(Point { z, l0, .. }: Point) -> f64 {
    let rational = 20.0 / (9.0 * z) - 2.0 + 6.0 * z - 56.0 / 9.0 * z * z;
    CF * TR * (rational + (1.0 + 5.0 * z + 8.0 / 3.0 * z * z) * l0 - (1.0 + z) * l0 * l0)
}

fn quark_to_gluon(tf: f64, Point { z, zbar, l0, l1 }: Point) -> f64 {
    let p = (1.0 + zbar * zbar) / z;
    let p_crossed = -(1.0 + (1.0 + z) * (1.0 + z)) / z;
    let cf = -2.5 - 3.5 * z + (2.0 + 3.5 * z) * l0
        - (1.0 - 0.5 * z) * l0 * l0
        - 2.0 * z * l1
        - (3.0 + l1) * l1 * p;
    let ca = 28.0 / 9.0 + 65.0 / 18.0 * z + 44.0 / 9.0 * z * z
        - (12.0 + 5.0 * z + 8.0 / 3.0 * z * z) * l0
        + (4.0 + z) * l0 * l0
        + 2.0 * z * l1
        + s2(z, l0) * p_crossed
        + (0.5 * l0 * l0 - 2.0 * l0 * l1 + (11.0 / 3.0 + l1) * l1 - ZETA2 + 0.5) * p;
    let flavours = -4.0 / 3.0 * z - (20.0 / 9.0 + 4.0 / 3.0 * l1) * p;
    CF * (CF * cf + CA * ca + tf * flavours)
}

fn gluon_to_quark(Point { z, zbar, l0, l1 }: Point) -> f64 {
    let p = z * z + zbar * zbar;
    let p_crossed = z * z + (1.0 + z) * (1.0 + z);
    let ratio = l1 - l0;
    let cf = 4.0 - 9.0 * z - (1.0 - 4.0 * z) * l0 - (1.0 - 2.0 * z) * l0 * l0
        + 4.0 * l1
        + (2.0 * ratio * (ratio - 2.0) - 4.0 * ZETA2 + 10.0) * p;
    let ca = 182.0 / 9.0 + 14.0 / 9.0 * z + 40.0 / (9.0 * z) + (136.0 * z - 38.0) / 3.0 * l0
        - 4.0 * l1
        - (2.0 + 8.0 * z) * l0 * l0
        + 2.0 * p_crossed * s2(z, l0)
        + ((44.0 / 3.0 - l0) * l0 + (4.0 - 2.0 * l1) * l1 + 2.0 * ZETA2 - 218.0 / 9.0) * p;
    0.5 * TR * (CF * cf + CA * ca)
}

fn gluon_to_gluon(tf: f64, Point { z, zbar, l0, l1 }: Point) -> f64 {
    let p_regular = 1.0 / z - 2.0 + z * zbar;
    let p = 1.0 / zbar + p_regular;
    let p_crossed = 1.0 / (1.0 + z) - 1.0 / z - 2.0 - z * (1.0 + z);
    let cf_flavours = -16.0 + 8.0 * z + 20.0 / 3.0 * z * z + 4.0 / (3.0 * z)
        - (6.0 + 10.0 * z) * l0
        - 2.0 * (1.0 + z) * l0 * l0;
    let ca_flavours = 2.0 * zbar + 26.0 / 9.0 * (z * z - 1.0 / z) - 4.0 / 3.0 * (1.0 + z) * l0;
    let ca = 13.5 * zbar + 67.0 / 9.0 * (z * z - 1.0 / z)
        - (25.0 - 11.0 * z + 44.0 * z * z) / 3.0 * l0
        + 4.0 * (1.0 + z) * l0 * l0
        + 2.0 * p_crossed * s2(z, l0)
        + (l0 - 4.0 * l1) * l0 * p;
    tf * (CF * cf_flavours + CA * ca_flavours) + CA * (CA * ca + 2.0 * cusp(tf) * p_regular)
}
