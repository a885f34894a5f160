//! The splitting functions, one file for each perturbative order.
//!
//! They are normalised for t = ln Q and a = α_s/π, so that the DGLAP kernel is a·P⁽⁰⁾ + a²·P⁽¹⁾ + a³·P⁽²⁾.
//! Each has the form P(z) = pole/(1−z)₊ + regular(z) + delta·δ(1−z).

mod lo;
mod matching;
mod nlo;
mod nnlo;
mod point;
mod polylogarithms;

pub use matching::Matching;

use crate::{Order, beta0, beta1};
use point::Point;

/// The Casimir of the quark representation.
pub const CF: f64 = 4.0 / 3.0;
/// The Casimir of the gluon representation.
pub const CA: f64 = 3.0;
/// The normalisation of the colour generators.
pub const TR: f64 = 0.5;

/// What the evolving parton was, and what it becomes. Antiquarks behave as quarks do.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Channel {
    /// The same quark goes on: P^V_qq.
    QuarkToQuark,
    /// A quark becomes its own antiquark: P^V_qq̄, from NLO on.
    QuarkToAntiquark,
    /// A quark becomes any given one of the 2nf quarks and antiquarks: P^S, from NLO on.
    /// It adds to the two channels above.
    QuarkToSea,
    /// P_gq.
    QuarkToGluon,
    /// A gluon becomes any given one of the 2nf quarks and antiquarks: P_qg.
    GluonToQuark,
    /// P_gg.
    GluonToGluon,
    /// A quark becomes any given one of the nf quarks, and with the opposite sign any given one of
    /// the nf antiquarks: P_ns^s/2nf, from NNLO on. It adds to the other channels, and moves the
    /// total valence alone.
    QuarkToValence,
}

impl Channel {
    /// The channels that carry off a quark's momentum: all of its own but the valence channel.
    pub const FROM_QUARK: &'static [Self] =
        &[Self::QuarkToQuark, Self::QuarkToGluon, Self::QuarkToAntiquark, Self::QuarkToSea];
    /// The channels that are open to a gluon.
    pub const FROM_GLUON: &'static [Self] = &[Self::GluonToGluon, Self::GluonToQuark];

    /// Whether this is bremsstrahlung, which has a pole at z = 1.
    pub fn keeps_flavour(self) -> bool {
        matches!(self, Self::QuarkToQuark | Self::GluonToGluon)
    }

    /// How many different partons the channel leads to with `nf` flavours.
    pub fn multiplicity(self, nf: u8) -> f64 {
        match self {
            Self::QuarkToSea | Self::QuarkToValence | Self::GluonToQuark => 2.0 * f64::from(nf),
            _ => 1.0,
        }
    }
}

/// The splitting functions of one power of the coupling; see [`Model::splitting_functions`](crate::Model::splitting_functions).
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SplittingFunctions {
    order: Order,
    nf: f64,
    bremsstrahlung: bool,
    /// The multiples of P⁽⁰⁾ and P⁽¹⁾ that a renormalisation scale other than Q adds.
    lower: [f64; 2],
}

impl SplittingFunctions {
    /// The terms in powers of a(μR). With L = ln(μR/Q), b0 = β0/2 and b1 = β1/8, they follow from
    /// a(Q) = a + b0·L·a² + (b0²·L² + b1·L)·a³.
    pub(crate) fn up_to(
        order: Order,
        nf: u8,
        bremsstrahlung: bool,
        mu_r: f64,
    ) -> impl Iterator<Item = Self> + Clone {
        let (first, second) = (beta0(nf) / 2.0 * mu_r.ln(), beta1(nf) / 8.0 * mu_r.ln());
        let terms: [_; Order::COUNT] = [
            (Order::Lo, [0.0, 0.0]),
            (Order::Nlo, [first, 0.0]),
            (Order::Nnlo, [first * first + second, 2.0 * first]),
        ];
        let term = move |(order, lower)| Self { order, nf: nf.into(), bremsstrahlung, lower };
        terms.into_iter().take(order.loops()).map(term)
    }

    /// This order's function, and its multiples of the lower ones.
    #[inline(always)]
    fn sum(&self, of: impl Fn(Order) -> f64) -> f64 {
        let lower = [Order::Lo, Order::Nlo].into_iter().zip(self.lower);
        let added = lower.filter(|&(_, factor)| factor != 0.0);
        added.fold(of(self.order), |sum, (order, factor)| sum + factor * of(order))
    }

    /// The coefficient of 1/(1−z)₊. At LO it is the paper's A_ff.
    #[inline]
    pub fn pole(&self, channel: Channel) -> f64 {
        match self.order {
            Order::Lo => lo::pole(channel),
            _ => self.sum(|order| match order {
                Order::Lo => lo::pole(channel),
                Order::Nlo => nlo::pole(channel, self.nf),
                Order::Nnlo => nnlo::pole(channel, self.nf),
            }),
        }
    }

    /// What is left without the pole. At z = 1 it grows like ln²(1−z) at NLO, and ln⁴(1−z) at NNLO.
    #[inline]
    pub fn regular(&self, channel: Channel, z: f64, one_minus_z: f64) -> f64 {
        match self.order {
            _ if self.bremsstrahlung && !channel.keeps_flavour() => 0.0,
            Order::Lo => lo::regular(channel, z, one_minus_z),
            _ => self.regular_beyond_lo(channel, Point::new(z, one_minus_z)),
        }
    }

    fn regular_beyond_lo(&self, channel: Channel, at: Point) -> f64 {
        self.sum(|order| match order {
            Order::Lo => lo::regular(channel, at.z, at.zbar),
            Order::Nlo => nlo::regular(channel, self.nf, at),
            Order::Nnlo => nnlo::regular(channel, self.nf, at),
        })
    }

    /// The coefficient of δ(1−z) in evolution A, with which momentum is conserved.
    ///
    /// At NNLO that holds to the accuracy of the parametrisation, which also gives
    /// [`Channel::QuarkToAntiquark`] a small δ term.
    pub fn delta(&self, channel: Channel) -> f64 {
        self.sum(|order| match order {
            Order::Lo if self.bremsstrahlung => lo::bremsstrahlung_delta(channel),
            Order::Lo => lo::delta(channel, self.nf),
            Order::Nlo => nlo::delta(channel, self.nf),
            Order::Nnlo => nnlo::delta(channel, self.nf),
        })
    }

    /// P(z) for z < 1.
    #[inline]
    pub fn real(&self, channel: Channel, z: f64, one_minus_z: f64) -> f64 {
        self.pole(channel) / one_minus_z + self.regular(channel, z, one_minus_z)
    }
}
