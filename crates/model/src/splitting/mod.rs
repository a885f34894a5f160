//! The splitting functions, one file for each perturbative order.
//!
//! They are normalised for t = ln Q and a = α_s/π, so that the DGLAP kernel is a·P⁽⁰⁾ + a²·P⁽¹⁾.
//! Each has the form P(z) = pole/(1−z)₊ + regular(z) + delta·δ(1−z).

mod dilogarithm;
mod lo;
mod nlo;

use crate::Order;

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
}

impl Channel {
    /// The channels that are open to a quark.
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
            Self::QuarkToSea | Self::GluonToQuark => 2.0 * f64::from(nf),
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
}

impl SplittingFunctions {
    pub(crate) fn up_to(
        order: Order,
        nf: u8,
        bremsstrahlung: bool,
    ) -> impl Iterator<Item = Self> + Clone {
        let orders = [Order::Lo, Order::Nlo].into_iter().take(order.loops());
        orders.map(move |order| Self { order, nf: nf.into(), bremsstrahlung })
    }

    /// The coefficient of 1/(1−z)₊. At LO it is the paper's A_ff.
    #[inline]
    pub fn pole(&self, channel: Channel) -> f64 {
        match self.order {
            Order::Lo => lo::pole(channel),
            Order::Nlo => nlo::pole(channel, self.nf),
        }
    }

    /// What is left without the pole. From NLO on it grows like ln²(1−z) at z = 1.
    #[inline]
    pub fn regular(&self, channel: Channel, z: f64, one_minus_z: f64) -> f64 {
        match self.order {
            _ if self.bremsstrahlung && !channel.keeps_flavour() => 0.0,
            Order::Lo => lo::regular(channel, z, one_minus_z),
            Order::Nlo => nlo::regular(channel, self.nf, z, one_minus_z),
        }
    }

    /// The coefficient of δ(1−z) in evolution A, with which momentum is conserved.
    pub fn delta(&self, channel: Channel) -> f64 {
        match self.order {
            Order::Lo if self.bremsstrahlung => lo::bremsstrahlung_delta(channel),
            Order::Lo => lo::delta(channel, self.nf),
            Order::Nlo => nlo::delta(channel, self.nf),
        }
    }

    /// P(z) for z < 1.
    #[inline]
    pub fn real(&self, channel: Channel, z: f64, one_minus_z: f64) -> f64 {
        self.pole(channel) / one_minus_z + self.regular(channel, z, one_minus_z)
    }
}
