//! What depends on t in the real term: the cut, the coupling, and J0(b·kT).

use super::row::{Emission, Row};
use crate::matrix::block;
use model::{Model, Order, Scale, beta0};

/// Below this b·kT, J0 − 1 is lost in rounding.
const SOFTEST_PHASE: f64 = 1e-7;

/// Refuses all but DGLAP, and one-loop LO laws whose cut and coupling share the scale (1−z)Q or kT.
pub(crate) fn require_supported(model: &Model, impact: f64) -> Result<(), model::Error> {
    let law = model.law();
    let is_solved = law.cut.map_or(model.order() <= Order::Nlo && model.mu_r() == 1.0, |cut| {
        let scale = Scale::new(1.0, 1.0, cut.u_power);
        (cut.q_power, cut.u_power.fract(), law.alpha_s_scale) == (1.0, 0.0, scale)
            && [scale, Scale::Q].contains(&law.alpha_s_scale_changing)
            && (model.order(), model.coupling().loops(), law.alpha_s_freeze) == (Order::Lo, 1, None)
            && model.flavours().masses().is_empty()
    });
    let reason = "the Chebyshev solver does not handle this law or order";
    (is_solved && (impact == 0.0 || law.recoil == Scale::KT))
        .then_some(())
        .ok_or(model::Error::Unsupported { key: "model", reason })
}

#[derive(Debug, Clone, Copy)]
pub(super) struct EmissionLaw {
    /// Whether an emission's scale is kT, rather than (1−z)Q.
    by_kt: bool,
    /// Whether the coupling takes that scale: in bremsstrahlung, and where the flavour changes.
    runs: [bool; 2],
    pub(super) cut: f64,
    /// Λ0, or 0 if the coupling does not take the emission's scale.
    pub(super) pole: f64,
    ln_pole: f64,
    strength: f64,
    pub(super) impact: f64,
    /// 1 for evolution A, whose constant matrix already holds the kernel with J0 = 1.
    counted: f64,
}

impl EmissionLaw {
    /// `None` if nothing but a common factor depends on t, as in A without an impact parameter.
    pub(super) fn new(model: &Model, impact: f64) -> Option<Self> {
        let pole = model.coupling().landau_pole();
        let with_cut = |cut| Self {
            by_kt: model.law().alpha_s_scale == Scale::KT,
            runs: [true, model.law().alpha_s_scale_changing != Scale::Q],
            cut,
            pole,
            ln_pole: pole.ln(),
            strength: 2.0 / beta0(model.flavours().most()),
            impact,
            counted: 0.0,
        };
        model.law().cut.map(|cut| with_cut(cut.kappa)).or_else(|| {
            let law = with_cut(SOFTEST_PHASE / impact);
            (impact > 0.0).then_some(Self {
                by_kt: true,
                runs: [false; 2],
                pole: 0.0,
                counted: 1.0,
                ..law
            })
        })
    }

    /// The logarithm of an emission's scale over Q.
    #[inline(always)]
    pub(super) fn ln_scale(&self, emission: &Emission) -> f64 {
        if self.by_kt { emission.gap } else { emission.one_minus_z }.ln()
    }

    /// The same for the hardest emission off the row's own parton.
    pub(super) fn ln_hardest(&self, row: &Row) -> f64 {
        if self.by_kt { row.x.ln() } else { 0.0 }
    }

    /// The distance at which an emission's scale is `share` of Q; infinite if none is so hard.
    #[inline(always)]
    pub(super) fn distance(&self, row: &Row, share: f64) -> f64 {
        if self.by_kt {
            row.distance_at_gap(share)
        } else {
            (share / (row.one_minus_x - share).max(0.0)).ln_1p()
        }
    }

    /// The factors of bremsstrahlung and of flavour changes, but for J0.
    #[inline(always)]
    pub(super) fn couplings(&self, now: &Moment, ln_scale: f64) -> [f64; 2] {
        let running = self.strength / (now.t - self.ln_pole + ln_scale);
        [
            if self.runs[0] { running } else { now.coupling },
            if self.runs[1] { running } else { now.coupling },
        ]
    }

    #[inline(always)]
    pub(super) fn recoil(&self, now: &Moment, gap: f64) -> f64 {
        if self.impact > 0.0 { libm::j0(self.impact * now.q * gap) - self.counted } else { 1.0 }
    }

    /// Gives the splitting functions of an emission all their factors.
    #[inline(always)]
    pub(super) fn dress(
        &self,
        now: &Moment,
        ln_scale: f64,
        gap: f64,
        mut blocks: [f64; block::AT_LO],
    ) -> [f64; block::AT_LO] {
        let ([same, changed], recoil) = (self.couplings(now, ln_scale), self.recoil(now, gap));
        blocks[block::GG] *= same * recoil;
        blocks[block::GQ] *= changed * recoil;
        blocks[block::QG] *= changed * recoil;
        blocks[block::QQ] *= same * recoil;
        blocks
    }
}

/// A time t = ln Q, with α_s(Q)/π.
#[derive(Debug, Clone, Copy)]
pub(super) struct Moment {
    pub(super) t: f64,
    pub(super) q: f64,
    pub(super) coupling: f64,
}
