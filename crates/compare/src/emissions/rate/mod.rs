//! The rate at which a leg emits, per unit of ln Q and of z:
//!
//! initial state: (α_s/π) · P_ab(z) · factor · θ(allowed) · xf_b(x/z, Q) / xf_a(x, Q)
//! final state:   (α_s/π) · P_ab(z) · factor · θ(allowed)
//!
//! In the initial state a evolves back to b (Sjöstrand, Phys. Lett. B157 (1985) 321). In the final
//! state b goes on as a, with the fraction z. A [`Mistake`] changes one of the factors.

mod factors;
mod point;

pub(super) use factors::SMALLEST_PDF;

use super::mistakes::Mistake;
use formats::legs::ShowerLeg;
use formats::shower::{LANES, Points, ShowerKind, ShowerLaw, Splitting};
use formats::{Error, PdfGrid, ShowerScenario};
use model::{Model, Parton};
use point::EmissionPoint;

/// One number for each parton that a leg can go on as, by the parton's index.
pub(super) type ByNext = [f64; Parton::COUNT];

/// Why the law has no rate at a point. Such points count neither as observed nor as expected.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Undefined {
    BeyondGrid,
    /// The leg's own parton is not active there, or its PDF is too small.
    NoParton,
}

/// The rates of one point, and the law's scale of α_s there.
#[derive(Debug, Clone, Copy)]
pub(super) struct PointRates {
    pub(super) by_next: ByNext,
    pub(super) alpha_s_scale: f64,
}

/// A leg, and the scale at which its event's shower has begun.
#[derive(Clone, Copy)]
pub(super) struct LegInEvent<'a> {
    pub(super) leg: &'a ShowerLeg,
    pub(super) hard_scale: f64,
}

#[derive(Clone, Copy)]
pub(super) struct Rate<'a> {
    pub(super) law: &'a ShowerLaw,
    pub(super) model: &'a Model,
    pub(super) pdfs: Option<&'a PdfGrid>,
    mistake: Option<Mistake>,
    /// The mistake's one number.
    size: f64,
}

impl<'a> Rate<'a> {
    /// `pdfs` are those of an initial-state shower.
    pub(super) fn new(scenario: &'a ShowerScenario, pdfs: Option<&'a PdfGrid>) -> Self {
        Self { law: scenario.law(), model: scenario.model(), pdfs, mistake: None, size: 1.0 }
    }

    pub(super) fn with(self, mistake: Mistake, size: f64) -> Self {
        Self { mistake: Some(mistake), size, ..self }
    }

    /// The splitting by which `parton` goes on as `next`, or would if flavours could mix.
    pub(super) fn splitting(&self, parton: Parton, next: Parton) -> Splitting {
        match (parton.is_gluon(), next.is_gluon(), self.law.kind) {
            (true, true, _) => Splitting::Gg,
            (false, false, _) | (false, true, ShowerKind::Final) => Splitting::Qq,
            (true, false, ShowerKind::Initial) => Splitting::Gq,
            (false, true, ShowerKind::Initial) | (true, false, ShowerKind::Final) => Splitting::Qg,
        }
    }

    /// The splitting that keeps the flavour of `parton`, and the one that changes it.
    pub(super) fn splittings(&self, parton: Parton) -> [Splitting; 2] {
        let other = if parton.is_gluon() { Parton::U } else { Parton::G };
        [self.splitting(parton, parton), self.splitting(parton, other)]
    }

    /// Whether the law has this step. In the final state, z is always that of the quark.
    pub(super) fn has_step(&self, parton: Parton, next: Parton) -> bool {
        let changes_flavour = match self.law.kind {
            ShowerKind::Initial => parton.is_gluon() != next.is_gluon(),
            ShowerKind::Final => parton.is_gluon() && next.quark_number() > 0,
        };
        (next == parton || changes_flavour) && self.law.partons.contains(&next)
    }

    /// 1 for each parton that `parton` can go on as, and else 0.
    pub(super) fn steps(&self, parton: Parton) -> ByNext {
        let mut steps = [0.0; Parton::COUNT];
        for next in Parton::active(6).filter(|&next| self.has_step(parton, next)) {
            let is_forgotten = self.mistake == Some(Mistake::NoAntiquarkMothers)
                && parton.is_gluon()
                && next.quark_number() < 0;
            steps[next.index()] = f64::from(!is_forgotten);
        }
        steps
    }

    /// Hands `visit` the lane and the rates of each of the first `count` points that is allowed.
    /// `steps` are those of the leg's parton.
    pub(super) fn at(
        &self,
        of: LegInEvent,
        steps: &ByNext,
        (points, count): (&Points, usize),
        mut visit: impl FnMut(usize, Result<PointRates, Undefined>),
    ) -> Result<(), Error> {
        let written = points;
        let mut points = *written;
        if self.mistake == Some(Mistake::OtherDaughter) {
            points.z = written.z.map(|z| 1.0 - z);
        }
        let points = &points;
        let allowed = self.allowed(of, points, count)?;
        if !allowed.contains(&true) {
            return Ok(());
        }
        let own = of.leg.parton.index();
        let changes_flavour = steps.iter().sum::<f64>() > steps[own];
        let [keeping, changing] = self.splittings(of.leg.parton);
        let kernels = [self.kernel(keeping, points), self.kernel(changing, points)];
        let scales = self.law.alpha_s_scales.each_ref().map(|scale| scale.at(points));
        let binned_scales =
            if points.z == written.z { scales[0] } else { self.law.alpha_s_scales[0].at(written) };
        let factors = self.law.factor.as_ref().map_or([1.0; LANES], |factor| factor.at(points));

        for lane in (0..count).filter(|&lane| allowed[lane]) {
            let point = EmissionPoint { of, q: points.q[lane], z: points.z[lane], x: points.x };
            let mut rates = match self.pdf_ratios(point, scales[0][lane]) {
                Ok(ratios) => ratios,
                Err(undefined) => {
                    visit(lane, Err(undefined));
                    continue;
                }
            };
            let factor = point.checked(self.law.factor.as_ref(), factors[lane])?;
            let kernel = |side: usize, splitting: Splitting| {
                point.checked(self.law.kernels[splitting as usize].as_ref(), kernels[side][lane])
            };
            let coupling = self.coupling(point, 0, scales[0][lane])?;
            let keeping = coupling * kernel(0, keeping)? * factor;
            let changing = if !changes_flavour {
                0.0
            } else if scales[1][lane] == scales[0][lane] {
                coupling * kernel(1, changing)? * factor
            } else {
                self.coupling(point, 1, scales[1][lane])? * kernel(1, changing)? * factor
            };
            for (next, rate) in rates.iter_mut().enumerate() {
                *rate *= steps[next] * if next == own { keeping } else { changing };
            }
            visit(lane, Ok(PointRates { by_next: rates, alpha_s_scale: binned_scales[lane] }));
        }
        Ok(())
    }
}
