//! The emission law as plain data: the cut, the scale of α_s in each channel, and the recoil.
//!
//! Each is a product of powers of Q, of 1 − z and of u, the momentum fraction before the emission.
//! So every limit and kink is a straight line in t, ln(1−z) and ln u.

use crate::error::require;
use crate::splitting::Channel;
use crate::{Error, Evolution, Order};
use std::fmt;

/// Which emissions happen, how strongly, and with what transverse momentum.
///
/// ```
/// use model::{Evolution, Model};
///
/// let herwig_like = Model::builder(Evolution::Custom)
///     .cut("(1-z)*Q > 0.65".parse()?)
///     .alpha_s_scale("(1-z)*Q".parse()?)
///     .alpha_s_freeze(0.935)
///     .masses(&[1.5, 4.8, 173.0])
///     .alpha_s(0.1185, 91.1876)
///     .loops(2)
///     .build()?;
/// assert_eq!(herwig_like.law().cut.map(|cut| cut.kappa), Some(0.65));
/// # Ok::<(), model::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Law {
    /// It holds in every channel, in the real and the virtual term. DGLAP has none.
    pub cut: Option<Cut>,
    /// The argument of α_s where the parton keeps its flavour.
    pub alpha_s_scale: Scale,
    /// The argument of α_s where the flavour changes. Beyond LO the two are the same.
    pub alpha_s_scale_changing: Scale,
    /// α_s is taken at this scale wherever its argument is lower.
    pub alpha_s_freeze: Option<f64>,
    /// R, a scale over Q, for which the NLO kernel gains the term a²·(β0/2)·ln R·P⁽⁰⁾.
    pub counter_term: Option<Scale>,
    /// The transverse momentum of the emitted parton.
    pub recoil: Scale,
}

/// The condition (1−z)·Q^p·u^c > κ for an emission.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Cut {
    /// p, from 0 to 2.
    pub q_power: f64,
    /// c, from 0 to 1.
    pub u_power: f64,
    /// κ, in GeV^p. It is the paper's λ in B and C.
    pub kappa: f64,
}

/// The scale r·Q·(1−z)^a·u^d of an emission.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Scale {
    /// r.
    pub factor: f64,
    /// a, from 0 to 1.
    pub one_minus_z_power: f64,
    /// d, from 0 to 1.
    pub u_power: f64,
}

impl Law {
    /// The law of A (`eq:kernBremsA`), and the defaults of a custom one.
    pub(crate) const DGLAP: Self = Self {
        cut: None,
        alpha_s_scale: Scale::Q,
        alpha_s_scale_changing: Scale::Q,
        alpha_s_freeze: None,
        counter_term: None,
        recoil: Scale::KT,
    };

    /// The paper's laws with the cut λ: `eq:kernBremsB` and `eq:kernBremsC` where the flavour is
    /// kept, and `eq:kernGen` or, if primed, `eq:kernGen1` where it changes.
    pub(crate) fn of(evolution: Evolution, order: Order, lambda: f64) -> Self {
        let scale = match evolution {
            Evolution::A | Evolution::Custom => return Self::DGLAP,
            Evolution::B | Evolution::BPrime => Scale::ONE_MINUS_Z_Q,
            Evolution::C | Evolution::CPrime => Scale::KT,
        };
        Self {
            cut: Some(Cut::new(1.0, scale.u_power, lambda)),
            alpha_s_scale: scale,
            alpha_s_scale_changing: if evolution.is_primed() { scale } else { Scale::Q },
            // R = u(1−z) would collapse the gluon of C′ at small x.
            counter_term: (order > Order::Lo).then_some(Scale::ONE_MINUS_Z_Q),
            ..Self::DGLAP
        }
    }

    /// The scale of α_s in a channel, before any freezing.
    #[inline]
    pub fn scale_in(&self, channel: Channel) -> Scale {
        if channel.keeps_flavour() { self.alpha_s_scale } else { self.alpha_s_scale_changing }
    }
}

impl Cut {
    /// (1−z)·Q^`q_power`·u^`u_power` > `kappa`. The ranges are checked when a model is built.
    pub const fn new(q_power: f64, u_power: f64, kappa: f64) -> Self {
        Self { q_power, u_power, kappa }
    }

    /// Whether a parton with the fraction `u` may emit at the scale `q`.
    #[inline]
    pub fn allows(&self, q: f64, u: f64, one_minus_z: f64) -> bool {
        power(u, self.u_power) * one_minus_z * power(q, self.q_power) > self.kappa
    }

    /// The lowest value of `scale` among the emissions that are allowed from `q_from` to `q_to`.
    ///
    /// The cut leaves the room S = p·t − ln κ for −ln(1−z) − c·ln u. Spent on whichever lowers the
    /// scale faster, it gives ln(r·Q) − S·max(a, d/c). That is linear in t, and so least at an end.
    pub(crate) fn lowest(&self, scale: Scale, q_from: f64, q_to: f64) -> Option<f64> {
        let room = |q: f64| self.q_power * q.ln() - self.kappa.ln();
        if room(q_to) <= 0.0 || q_to <= q_from {
            return None;
        }
        if scale.u_power > 0.0 && self.u_power == 0.0 {
            return Some(0.0);
        }
        // `max` passes over the NaN of d = c = 0.
        let steepest = scale.one_minus_z_power.max(scale.u_power / self.u_power);
        let opening = if room(q_from) < 0.0 { self.kappa.powf(1.0 / self.q_power) } else { q_from };
        let at = |q: f64| scale.factor * q * (-room(q).max(0.0) * steepest).exp();
        Some(at(opening).min(at(q_to)))
    }

    pub(crate) fn checked(self, key: &'static str) -> Result<Self, Error> {
        let Self { q_power: p, u_power: c, kappa } = self;
        require(key, p, (0.0..=2.0).contains(&p), "a power of Q from 0 to 2")?;
        require(key, c, (0.0..=1.0).contains(&c), "a power of u from 0 to 1")?;
        require(key, kappa, kappa >= 1e-20, "a bound of 1e-20 or more; A has no cut at all")?;
        require(key, kappa, p > 0.0 || kappa < 1.0, "a bound below 1, or nothing is emitted")?;
        Ok(self)
    }
}

impl Scale {
    /// The evolution scale itself.
    pub const Q: Self = Self::new(1.0, 0.0, 0.0);
    /// (1−z)·Q, the scale of B.
    pub const ONE_MINUS_Z_Q: Self = Self::new(1.0, 1.0, 0.0);
    /// u·(1−z)·Q, the paper's kT and the scale of C.
    pub const KT: Self = Self::new(1.0, 1.0, 1.0);

    /// `factor`·Q·(1−z)^`one_minus_z_power`·u^`u_power`. The ranges are checked when a model is built.
    pub const fn new(factor: f64, one_minus_z_power: f64, u_power: f64) -> Self {
        Self { factor, one_minus_z_power, u_power }
    }

    /// Its value for an emission at `q` off a parton with the fraction `u`.
    #[inline]
    pub fn at(&self, q: f64, u: f64, one_minus_z: f64) -> f64 {
        self.factor * power(u, self.u_power) * power(one_minus_z, self.one_minus_z_power) * q
    }

    pub(crate) fn checked(self, key: &'static str) -> Result<Self, Error> {
        let Self { factor: r, one_minus_z_power: a, u_power: d } = self;
        require(key, r, (1e-3..=1e3).contains(&r), "a factor from 0.001 to 1000")?;
        require(key, a, (0.0..=1.0).contains(&a), "a power of 1-z from 0 to 1")?;
        require(key, d, (0.0..=1.0).contains(&d), "a power of u from 0 to 1")?;
        Ok(self)
    }

    /// The formula of this scale over Q.
    pub(crate) fn ratio_text(&self) -> String {
        product(self.factor, self.u_power, self.one_minus_z_power, 0.0)
    }
}

#[inline]
fn power(base: f64, exponent: f64) -> f64 {
    match exponent {
        0.0 => 1.0,
        1.0 => base,
        _ => base.powf(exponent),
    }
}

/// A formula that reads back as the same numbers.
fn product(factor: f64, u_power: f64, one_minus_z_power: f64, q_power: f64) -> String {
    let mut parts = Vec::new();
    if factor != 1.0 {
        parts.push(number(factor));
    }
    for (name, exponent) in [("u", u_power), ("(1-z)", one_minus_z_power), ("Q", q_power)] {
        match exponent {
            0.0 => {}
            1.0 => parts.push(name.to_owned()),
            _ => parts.push(format!("{name}^{exponent}")),
        }
    }
    match parts.join("*").as_str() {
        "" => "1".into(),
        "(1-z)" => "1-z".into(),
        formula => formula.into(),
    }
}

fn number(value: f64) -> String {
    if (1e-3..1e6).contains(&value) { value.to_string() } else { format!("{value:e}") }
}

impl fmt::Display for Cut {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} > {}", product(1.0, self.u_power, 1.0, self.q_power), number(self.kappa))
    }
}

impl fmt::Display for Scale {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&product(self.factor, self.u_power, self.one_minus_z_power, 1.0))
    }
}

/// One line, which leaves out the recoil if it is the paper's.
impl fmt::Display for Law {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.cut {
            Some(cut) => write!(f, "cut {cut}, α_s at {}", self.alpha_s_scale)?,
            None => write!(f, "no cut, α_s at {}", self.alpha_s_scale)?,
        }
        if self.alpha_s_scale_changing != self.alpha_s_scale {
            write!(f, " (at {} where the flavour changes)", self.alpha_s_scale_changing)?;
        }
        if let Some(freeze) = self.alpha_s_freeze {
            write!(f, ", frozen below {freeze} GeV")?;
        }
        if let Some(ratio) = self.counter_term {
            write!(f, ", counter-term R = {}", ratio.ratio_text())?;
        }
        if self.recoil != Scale::KT {
            write!(f, ", recoil {}", self.recoil)?;
        }
        Ok(())
    }
}
