//! The two-loop matching of the distributions at a heavy quark's pole mass (Buza, Matiounine, Smith
//! and van Neerven, hep-ph/9612398), with the parametrised A_Hg of Vogt's QCD-Pegasus (hep-ph/0408244).
//!
//! The papers expand in α_s/4π. The private functions follow them.

use super::point::{Point, ZETA2, ZETA3, polynomial};
use super::polylogarithms::of_one_minus;
use super::{CA, CF, Channel, TR};

/// The jump at a threshold, upwards: F_f(x) gains Σ_f' ∫dz M_ff'(z) F_f'(x/z).
///
/// M holds its α_s², and has the form pole/(1−z)₊ + regular(z) + delta·δ(1−z) in each channel.
/// Here [`Channel::GluonToQuark`] and [`Channel::QuarkToSea`] lead to two partons only: M is that of
/// the new quark, and again that of its antiquark. See [`Model::matching`](crate::Model::matching).
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Matching {
    /// (α_s/4π)².
    strength: f64,
}

impl Matching {
    /// For a = α_s/π.
    pub(crate) fn new(a: f64) -> Self {
        Self { strength: a * a / 16.0 }
    }

    /// The coefficient of 1/(1−z)₊.
    pub fn pole(&self, channel: Channel) -> f64 {
        self.strength * TR * 112.0 / 27.0 * super::lo::pole(channel)
    }

    /// What is left without the pole. It grows like ln³(1−z) at z = 1.
    pub fn regular(&self, channel: Channel, z: f64, one_minus_z: f64) -> f64 {
        let at = Point::new(z, one_minus_z);
        self.strength
            * match channel {
                Channel::QuarkToQuark => quark_to_quark(at),
                Channel::QuarkToSea => 0.5 * quark_to_heavy(at),
                Channel::QuarkToGluon => quark_to_gluon(at),
                Channel::GluonToQuark => 0.5 * gluon_to_heavy(at),
                Channel::GluonToGluon => gluon_to_gluon(at),
                Channel::QuarkToAntiquark | Channel::QuarkToValence => 0.0,
            }
    }

    /// The coefficient of δ(1−z). The parametrisation gives g → heavy quark a small one too.
    pub fn delta(&self, channel: Channel) -> f64 {
        self.strength
            * match channel {
                Channel::QuarkToQuark => {
                    CF * TR * (73.0 / 18.0 + 40.0 / 9.0 * ZETA2 - 8.0 / 3.0 * ZETA3)
                }
                Channel::GluonToGluon => TR * (10.0 / 9.0 * CA - 15.0 * CF),
                Channel::GluonToQuark => 0.5 * -0.006,
                _ => 0.0,
            }
    }

    /// M(z) for z < 1.
    pub fn real(&self, channel: Channel, z: f64, one_minus_z: f64) -> f64 {
        self.pole(channel) / one_minus_z + self.regular(channel, z, one_minus_z)
    }
}

/// A_qq,H^NS.
fn quark_to_quark(Point { z, zbar, l0, .. }: Point) -> f64 {
    let logarithms = (1.0 + z * z) / zbar * (20.0 / 9.0 + 2.0 / 3.0 * l0) + 8.0 / 3.0 * zbar;
    CF * TR * (l0 * logarithms + (44.0 - 268.0 * z) / 27.0)
}

/// A_gq,H.
fn quark_to_gluon(Point { z, zbar, l1, .. }: Point) -> f64 {
    let odds = zbar / z;
    let constant = (448.0 * odds + 344.0 * z) / 27.0;
    CF * TR
        * polynomial(l1, [constant, (80.0 * odds + 64.0 * z) / 9.0, (8.0 * odds + 4.0 * z) / 3.0])
}

/// A_gg,H.
fn gluon_to_gluon(Point { z, l0, l1, .. }: Point) -> f64 {
    let highest = 4.0 / 3.0 * (1.0 + z);
    let cf = polynomial(z, [-8.0, 80.0, -48.0, -24.0]) / z
        + l0 * polynomial(l0, [32.0 + 48.0 * z, 6.0 + 10.0 * z, highest]);
    let ca = polynomial(z, [556.0, -628.0, 548.0, -700.0]) / (27.0 * z) - 4.0 / 3.0 * z * l1
        + l0 * ((52.0 + 88.0 * z) / 9.0 + highest * l0);
    TR * (CF * cf + CA * ca)
}

/// A_Hq^PS, for the heavy quark and its antiquark together.
fn quark_to_heavy(Point { z, l0, .. }: Point) -> f64 {
    let [li2, s12] = of_one_minus(z, l0);
    let shifted = li2 - ZETA2;
    let weight_three = (1.0 + z) * (32.0 * s12 + 16.0 * l0 * shifted - 4.0 / 3.0 * l0.powi(3));
    let weight_two = polynomial(z, [32.0, 24.0, -24.0, -32.0]) / (3.0 * z) * shifted
        + polynomial(z, [2.0, 10.0, 16.0 / 3.0]) * l0 * l0;
    let rest = polynomial(z, [-448.0, -36.0, -1116.0, 1600.0]) / (27.0 * z)
        - polynomial(z, [168.0, 264.0, 448.0]) / 9.0 * l0;
    CF * TR * (weight_three + weight_two + rest)
}

/// A_Hg, for the heavy quark and its antiquark together.
fn gluon_to_heavy(Point { z, l0, l1, .. }: Point) -> f64 {
    polynomial(z, [-24.89, -187.8, 249.6]) / z
        - l0 * polynomial(l0, [93.68, 3.292 + 146.8 * l1, 1.556])
        - l1 * polynomial(l1, [2.770, 0.400, 1.111])
}
