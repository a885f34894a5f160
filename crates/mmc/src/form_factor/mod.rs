//! The Sudakov form factors that have a closed form (arXiv:0708.1906, `eq:formfactor`).

mod emitter;
mod exponential_integrals;
mod kernel;
mod paper_cut;
mod root;
mod simplified;
mod spectrum;
mod staircase;

pub(crate) use emitter::Emitter;
pub use emitter::Parts;
pub(crate) use paper_cut::{PaperCut, is_closed};

use crate::Error;
use emitter::Species;
use model::{Model, Order, Parton, limits, require};

/// Φ_f(t1, t0 | u): a parton f with momentum fraction u gets from t0 to t1 without an emission
/// with the probability exp(−Φ). Times are t = ln(Q/GeV).
///
/// Everything is in closed form, with an absolute error of about 1e-12.
///
/// ```
/// use mmc::FormFactor;
/// use model::{Evolution, Model, Parton};
///
/// let form_factor = FormFactor::new(&Model::standard(Evolution::C))?;
/// let (t1, t0, u) = (100f64.ln(), 0.0, 0.3);
/// let phi = form_factor.exponent(Parton::G, t1, t0, u)?;
/// let back = form_factor.inverse(Parton::G, phi, t0, u)?.expect("it lies below 1e19 GeV");
/// assert!((back - t1).abs() < 1e-10);
/// # Ok::<(), mmc::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct FormFactor {
    /// Rising in time, one for each number of flavours above the Landau pole.
    stretches: Vec<ClosedStretch>,
    /// Evolution A is defined only above this time, the Landau pole.
    t_lowest: f64,
}

#[derive(Debug, Clone)]
struct ClosedStretch {
    t_from: f64,
    t_to: f64,
    quark: Species,
    gluon: Species,
}

impl FormFactor {
    /// The form factors of one of the paper's five laws, under any name, at LO and one loop.
    /// Evolution A gets the cut 1 − z > ε = 1e-6, and may have thresholds.
    pub fn new(model: &Model) -> Result<Self, Error> {
        Self::with_epsilon(model, 1e-6)
    }

    /// The same with another ε, which only evolution A uses.
    pub fn with_epsilon(model: &Model, epsilon: f64) -> Result<Self, Error> {
        require("epsilon", epsilon, epsilon > 0.0 && epsilon < 1.0, "inside (0, 1)")?;
        if !is_closed(model) {
            let reason = if model.order() == Order::Lo {
                "this law has no closed form factor. Those of A, B, B', C and C' have, with \
                 one-loop α_s, mu_r = 1 and, but for A, fixed flavours and no freezing; use the algorithm veto"
            } else {
                "the kernels beyond LO have negative parts, so exp(−Φ) is no probability; use the algorithm veto"
            };
            return Err(model::Error::Unsupported { key: "form factor", reason }.into());
        }
        let pole = model.coupling().landau_pole();
        let stretch = |range: model::FlavourRange| {
            let t_inside = range.q_to.min(2.0 * limits::Q_MAX).ln();
            let species = |parton| Species::new(model, parton, range.nf, t_inside, epsilon);
            ClosedStretch {
                t_from: range.q_from.ln(),
                t_to: range.q_to.ln(),
                quark: species(Parton::U),
                gluon: species(Parton::G),
            }
        };
        let ranges = model.flavours().ranges(0.0, f64::INFINITY).into_iter();
        Ok(Self {
            stretches: ranges.filter(|range| range.q_to > pole).map(stretch).collect(),
            t_lowest: if model.law().cut.is_some() { f64::NEG_INFINITY } else { pole.ln() },
        })
    }

    /// Φ_f(t1, t0 | u).
    pub fn exponent(&self, parton: Parton, t1: f64, t0: f64, u: f64) -> Result<f64, Error> {
        Ok(self.parts(parton, t1, t0, u)?.total().max(0.0))
    }

    /// The parts of Φ_f(t1, t0 | u) (`eq:PhiC`).
    pub fn parts(&self, parton: Parton, t1: f64, t0: f64, u: f64) -> Result<Parts, Error> {
        self.check(parton, t1, t0, u)?;
        let mut sum = Parts { soft: 0.0, regular: 0.0, flavour_changing: 0.0 };
        for (emitter, from, to) in self.emitters(parton, t1, t0, u) {
            let parts = emitter.parts(to, from);
            sum.soft += parts.soft;
            sum.regular += parts.regular;
            sum.flavour_changing += parts.flavour_changing;
        }
        Ok(sum)
    }

    /// Φ_f′f(t1, t0 | u), the share of the emissions that turn `before` into `after` (`eq:phireal`).
    pub fn channel(
        &self,
        after: Parton,
        before: Parton,
        t1: f64,
        t0: f64,
        u: f64,
    ) -> Result<f64, Error> {
        self.check(before, t1, t0, u)?;
        let share = |(emitter, from, to): (Emitter, f64, f64)| {
            let parts = emitter.parts(to, from);
            if after == before {
                parts.soft + parts.regular
            } else if after.is_gluon() {
                parts.flavour_changing
            } else if before.is_gluon() && after.is_active(emitter.nf()) {
                parts.flavour_changing / (2.0 * f64::from(emitter.nf()))
            } else {
                0.0
            }
        };
        Ok(self.emitters(before, t1, t0, u).map(share).sum::<f64>().max(0.0))
    }

    /// The first t1 at which Φ_f(t1, t0 | u) reaches `exponent`; `None` if it lies beyond 1e19 GeV.
    ///
    /// With `exponent` = −ln r for a uniform r, it is the time of the next emission.
    pub fn inverse(
        &self,
        parton: Parton,
        mut exponent: f64,
        t0: f64,
        u: f64,
    ) -> Result<Option<f64>, Error> {
        self.check(parton, t0, t0, u)?;
        if require("exponent", exponent, exponent >= 0.0, "0 or more")? == 0.0 {
            return Ok(Some(t0));
        }
        for (emitter, from, to) in self.emitters(parton, limits::Q_MAX.ln(), t0, u) {
            if let Some(t) = emitter.invert(exponent, from, to) {
                return Ok(Some(t));
            }
            exponent = (exponent - emitter.parts(to, from).total()).max(0.0);
        }
        Ok(None)
    }

    /// The way from `t0` to `t1`, cut at the thresholds: each stretch with its first and last time.
    #[inline]
    pub(crate) fn emitters(
        &self,
        parton: Parton,
        t1: f64,
        t0: f64,
        u: f64,
    ) -> impl Iterator<Item = (Emitter<'_>, f64, f64)> {
        self.stretches.iter().filter_map(move |stretch| {
            let (from, to) = (t0.max(stretch.t_from), t1.min(stretch.t_to));
            let species = if parton.is_gluon() { &stretch.gluon } else { &stretch.quark };
            (from < to).then(|| (species.at(u), from, to))
        })
    }

    fn check(&self, parton: Parton, t1: f64, t0: f64, u: f64) -> Result<(), Error> {
        let t_max = limits::Q_MAX.ln();
        require("u", u, u > 0.0 && u <= 1.0, "in (0, 1]")?;
        require("t0", t0, t0 > self.t_lowest, "above the Landau pole")?;
        require("t0", t0, t0 <= t_max, "at most ln(1e19)")?;
        require("t1", t1, t0 <= t1 && t1 <= t_max, "from t0 to ln(1e19)")?;
        let mut emitters = self.emitters(parton, f64::INFINITY, t0, u);
        match emitters.next().map(|(emitter, ..)| emitter.nf()) {
            Some(active) if !parton.is_active(active) => {
                let reason = "that quark is not an active flavour at t0";
                Err(model::Error::Unsupported { key: "parton", reason }.into())
            }
            _ => Ok(()),
        }
    }
}
