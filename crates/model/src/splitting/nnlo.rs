//! The three-loop MS-bar splitting functions, in the parametrised form of Moch, Vermaseren and Vogt:
//! hep-ph/0403192 for the non-singlet ones, and hep-ph/0404111 for the singlet.
//!
//! Fractions are exact. The decimals are fitted, to 1e-3 of each function for 1e-6 < z < 1 − 1e-6,
//! and the δ terms are shifted to suit. The papers expand in α_s/4π and differentiate by ln Q².
//! The private functions follow them, and [`TO_LN_Q`] converts.

use super::Channel;
use super::point::{Point, polynomial};

const TO_LN_Q: f64 = 2.0 / 64.0;

pub(super) fn pole(channel: Channel, nf: f64) -> f64 {
    TO_LN_Q
        * match channel {
            Channel::QuarkToQuark => polynomial(nf, [1174.898, -183.187, -64.0 / 81.0]),
            Channel::GluonToGluon => polynomial(nf, [2643.521, -412.172, -16.0 / 9.0]),
            _ => 0.0,
        }
}

pub(super) fn delta(channel: Channel, nf: f64) -> f64 {
    let plus = polynomial(nf, [1295.384, -173.927, 1.13067]);
    let minus = polynomial(nf, [1295.470, -173.933, 1.13067]);
    TO_LN_Q
        * match channel {
            Channel::QuarkToQuark => 0.5 * (plus + minus),
            Channel::QuarkToAntiquark => 0.5 * (plus - minus),
            Channel::GluonToGluon => polynomial(nf, [4425.894, -528.723, 6.4630]),
            _ => 0.0,
        }
}

/// The papers sum the channels that lead to any flavour over the 2nf quarks and antiquarks.
pub(super) fn regular(channel: Channel, nf: f64, at: Point) -> f64 {
    TO_LN_Q
        * match channel {
            Channel::QuarkToQuark => {
                0.5 * (plus(nf, at) + minus(nf, at)) + nf * nf * two_quark_loops(at)
            }
            Channel::QuarkToAntiquark => 0.5 * (plus(nf, at) - minus(nf, at)),
            Channel::QuarkToSea => 0.5 * pure_singlet(nf, at),
            Channel::QuarkToValence => 0.5 * valence(at),
            Channel::QuarkToGluon => quark_to_gluon(nf, at),
            Channel::GluonToQuark => 0.5 * gluon_to_quark(nf, at),
            Channel::GluonToGluon => gluon_to_gluon(nf, at),
        }
}

/// P_ns⁺ without its nf² term.
fn plus(nf: f64, Point { z, l0, l1, .. }: Point) -> f64 {
    let quenched = polynomial(z, [1641.1, -3135.0, 243.6, -522.1])
        + l0 * polynomial(l0, [1258.0, 294.9, 800.0 / 27.0, 128.0 / 81.0])
        + l1 * polynomial(l0, [714.1, 563.9, 256.8]);
    let linear = polynomial(z, [-197.0, 381.1, 72.94, 44.79])
        - l0 * polynomial(l0, [152.6, 2608.0 / 81.0, 64.0 / 27.0 + 1.497 * z])
        - l1 * (5120.0 / 81.0 + 56.66 * l0);
    quenched + nf * linear
}

/// P_ns⁻ without its nf² term.
fn minus(nf: f64, Point { z, l0, l1, .. }: Point) -> f64 {
    let quenched = polynomial(z, [1860.2, -3505.0, 297.0, -433.2])
        + l0 * polynomial(l0, [1465.2, 399.2, 320.0 / 9.0, 116.0 / 81.0])
        + l1 * polynomial(l0, [714.1, 684.0, 251.2]);
    let linear = polynomial(z, [-216.62, 406.5, 77.89, 34.76])
        - l0 * polynomial(l0, [172.69, 3216.0 / 81.0, 256.0 / 81.0 + 1.136 * z])
        - l1 * (5120.0 / 81.0 + 65.43 * l0);
    quenched + nf * linear
}

/// The nf² term of both, which is exact.
fn two_quark_loops(Point { z, zbar, l0, .. }: Point) -> f64 {
    let over_pole = 32.0 * z * l0 * (10.0 + 3.0 * l0) / zbar;
    (64.0 + over_pole + zbar * polynomial(l0, [384.0, 352.0, 48.0])) / 81.0
}

/// P_ns^s over nf: what the total valence has beyond P_ns⁻.
fn valence(Point { z, zbar, l0, l1 }: Point) -> f64 {
    zbar * (polynomial(z, [151.49, 44.51, -43.12, 4.820]) - l1 * (163.9 / z + 7.208 * z))
        + l0 * polynomial(l0, [178.04, 6.892, -80.0 / 27.0, 40.0 / 27.0])
        + l0 * l1 * (46.18 * l0 - 173.1)
}

/// P_ps over nf.
fn pure_singlet(nf: f64, Point { z, zbar, l0, l1 }: Point) -> f64 {
    let first = polynomial(z, [177.4, 392.9, -101.4]) - (506.0 + 3584.0 / 27.0 * l0) / z
        + l0 * polynomial(l0, [-661.6, 131.4, -400.0 / 9.0, 160.0 / 27.0])
        - l1 * polynomial(l1, [72.11 + 57.04 * l0, 9.751, 5.926]);
    let second = polynomial(z, [100.1, -125.2, 49.26, -12.59])
        + 256.0 / (81.0 * z)
        + l0 * polynomial(l0, [61.75, 17.89, 32.0 / 27.0])
        + l1 * (5.944 - 1.889 * l0 + 1.778 * l1);
    zbar * (first + nf * second)
}

/// P_qg over nf.
fn gluon_to_quark(nf: f64, Point { z, l0, l1, .. }: Point) -> f64 {
    let first = polynomial(z, [2522.0, -3316.0, 2126.0]) - (1268.3 + 896.0 / 3.0 * l0) / z
        + l0 * polynomial(l0, [424.9, 881.5, -44.0 / 3.0 - 252.5 * z, 536.0 / 27.0])
        + l1 * polynomial(l1, [104.42, -120.5, -70.0 / 9.0, 100.0 / 27.0])
        + l0 * l1 * (1823.0 - 25.22 * l0);
    let second = polynomial(z, [-252.0, 158.0, 145.4, -139.28]) + 1112.0 / (243.0 * z)
        - l0 * polynomial(l0, [254.0, 90.8 + 98.07 * z, 376.0 / 27.0 - 11.70 * z, 16.0 / 9.0])
        + l1 * polynomial(l1, [-5.496, 200.0 / 27.0, 20.0 / 27.0])
        - l0 * l1 * (53.09 + 80.616 * l0);
    first + nf * second
}

fn quark_to_gluon(nf: f64, Point { z, zbar, l0, l1 }: Point) -> f64 {
    let quenched = polynomial(z, [-4307.0, 489.3, 1452.0, 146.0])
        + (6163.1 + 1189.3 * l0) / z
        + l0 * polynomial(l0, [4033.0, -1794.0 - 972.9 * z, 1568.0 / 9.0, -4288.0 / 81.0])
        + l1 * polynomial(l1, [2193.0 - 447.3 * l0 * l0, 606.3, 2200.0 / 27.0, 400.0 / 81.0]);
    let linear = polynomial(z, [-183.8, 33.35, -277.9])
        + (71.082 * l0 - 46.41) / z
        + l0 * polynomial(l0, [174.8, 20.39 + 108.6 * z, 704.0 / 81.0, 128.0 / 27.0])
        - l1 * polynomial(l1, [296.7 + 49.68 * l0, 68.069, 400.0 / 81.0]);
    let odds = zbar / z;
    let logarithms = [128.0 * z - 64.0 * odds, 256.0 * z + 320.0 * odds, 48.0 * z + 96.0 * odds];
    polynomial(nf, [quenched, linear, polynomial(l1, logarithms) / 27.0])
}

fn gluon_to_gluon(nf: f64, Point { z, l0, l1, .. }: Point) -> f64 {
    let quenched = polynomial(z, [-20852.0, 3968.0, -3363.0, 4848.0])
        + (14214.0 + 2675.8 * l0) / z
        + l0 * polynomial(l0, [274.4, -7471.0, 72.0, -144.0])
        + l1 * polynomial(l0, [3589.0, 7305.0, 8757.0]);
    let linear = polynomial(z, [-350.2, 755.7, -713.8, 559.3])
        + (182.96 + 157.27 * l0) / z
        + l0 * polynomial(l0, [1541.0, 491.3, 832.0 / 9.0, 512.0 / 27.0])
        + l1 * polynomial(l0, [-320.0, 26.15, -808.7]);
    let quadratic = polynomial(z, [-13.878, 153.4, -187.7, 52.75]) - 680.0 / (243.0 * z)
        + l0 * polynomial(l0, [-3.422, 9.680, -32.0 / 27.0])
        - l0 * l1 * (115.6 - 85.25 * z + 63.23 * l0);
    polynomial(nf, [quenched, linear, quadratic])
}
