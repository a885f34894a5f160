//! The factors of the rate: the cut, the kernel, the coupling and the ratio of the PDFs.

use super::point::EmissionPoint;
use super::{ByNext, LegInEvent, Rate, Undefined};
use crate::emissions::mistakes::Mistake;
use formats::Error;
use formats::shower::{LANES, Lanes, Points, ShowerKind, Splitting};
use model::Parton;

/// Below this share of all partons at its x and Q, a parton's own PDF is too near 0 to divide by:
/// the ratio would hang on the last details of the interpolation.
pub(crate) const SMALLEST_PDF: f64 = 1e-4;
/// Stands for a mother's PDF that is 0 or negative. No emission is expected of it, but none is
/// forbidden either, because another interpolation may give a small positive value there.
const NEGLIGIBLE: f64 = 1e-100;

impl Rate<'_> {
    /// θ(allowed). One inequality may be no number where another rules the point out.
    pub(super) fn allowed(
        &self,
        of: LegInEvent,
        points: &Points,
        count: usize,
    ) -> Result<[bool; LANES], Error> {
        let mut points = *points;
        if self.mistake == Some(Mistake::CutAtHardScale) {
            points.q = [of.hard_scale; LANES];
        }
        let mut allowed: [bool; LANES] = std::array::from_fn(|lane| lane < count);
        let mut broken = [None; LANES];
        for (index, inequality) in self.law.allowed.iter().enumerate() {
            let stretch = match self.mistake {
                Some(Mistake::CutLeftOut(cut)) if cut == index => continue,
                Some(Mistake::Bound(cut)) if cut == index => self.size,
                _ => 1.0,
            };
            let (values, bounds) = (inequality.value.at(&points), inequality.bound.at(&points));
            for lane in 0..LANES {
                let margin = values[lane] - stretch * bounds[lane];
                if margin.is_finite() {
                    allowed[lane] &= margin > 0.0;
                } else {
                    broken[lane] = Some(&inequality.value);
                }
            }
        }
        match (0..LANES).find_map(|lane| Some((lane, broken[lane].filter(|_| allowed[lane])?))) {
            Some((lane, formula)) => {
                let point = EmissionPoint { of, q: points.q[lane], z: points.z[lane], x: points.x };
                Err(point.fault(formula, "is not finite"))
            }
            None => Ok(allowed),
        }
    }

    /// P(z). By default it is the LO kernel, and half of that for the two like gluons of a final state.
    pub(super) fn kernel(&self, splitting: Splitting, points: &Points) -> Lanes {
        if let Some(formula) = &self.law.kernels[splitting as usize] {
            return formula.at(points);
        }
        let is_halved = splitting == Splitting::Gg && self.law.kind == ShowerKind::Final;
        let share = if is_halved { 0.5 } else { 1.0 };
        // The real LO kernels do not depend on the number of flavours.
        let Some(lo) = self.model.splitting_functions(3).next() else { return [0.0; LANES] };
        points.z.map(|z| share * lo.real(splitting.channel(), z, 1.0 - z))
    }

    /// α_s/π, where the law's formula number `side` gives `scale`.
    pub(super) fn coupling(
        &self,
        point: EmissionPoint,
        side: usize,
        scale: f64,
    ) -> Result<f64, Error> {
        let formula = &self.law.alpha_s_scales[side];
        let scale = match self.mistake {
            Some(Mistake::FixedCoupling) => return Ok(Mistake::fixed_coupling(self.size)),
            Some(Mistake::Lambda) => scale / self.size,
            Some(Mistake::CouplingAt(other)) => other.at(point.q, point.z, point.of.hard_scale),
            Some(Mistake::CutAtHardScale) => scale.max(self.size),
            _ => point.checked(Some(formula), scale)?,
        };
        let scale = scale.max(self.model.law().alpha_s_freeze.unwrap_or(0.0));
        let coupling = self.model.coupling().a(scale.ln());
        if !coupling.is_finite() {
            let pole = self.model.coupling().landau_pole();
            let fault = format!("is {scale:.3e} GeV, below the Landau pole at {pole:.3} GeV,");
            return Err(point.fault(formula, &fault));
        }
        Ok(coupling)
    }

    /// xf_b(x/z, Q)/xf_a(x, Q) for each active b. In the final state it is 1.
    pub(super) fn pdf_ratios(
        &self,
        point: EmissionPoint,
        alpha_s_scale: f64,
    ) -> Result<ByNext, Undefined> {
        let mut ratios = self.ratios_at(point, point.q)?;
        if let Some(pdfs) = self.pdfs {
            let other_scale = match self.mistake {
                Some(Mistake::PdfScale) => Some(self.size * point.q),
                Some(Mistake::PdfsAtHardScale) => Some(point.of.hard_scale),
                Some(Mistake::PdfsAtCouplingScale) => Some(alpha_s_scale),
                _ => None,
            };
            if let Some(scale) = other_scale {
                let (lowest, highest) = pdfs.q_range();
                ratios = self.ratios_at(point, scale.clamp(lowest, highest)).unwrap_or_default();
            }
        }
        if self.mistake == Some(Mistake::NumberDensities) {
            ratios = ratios.map(|ratio| point.z * ratio);
        }
        Ok(ratios)
    }

    fn ratios_at(&self, point: EmissionPoint, scale: f64) -> Result<ByNext, Undefined> {
        let (parton, nf) = (point.of.leg.parton, self.model.flavours().at(scale));
        if !parton.is_active(nf) {
            return Err(Undefined::NoParton);
        }
        let mut ratios = [1.0; Parton::COUNT];
        if let Some(pdfs) = self.pdfs {
            let at = |x: f64| pdfs.partons(x.ln(), scale.ln()).ok_or(Undefined::BeyondGrid);
            let at_x = at(point.x)?;
            let own = at_x[parton.index()];
            if own <= SMALLEST_PDF * at_x.iter().map(|xf| xf.abs()).sum::<f64>() {
                return Err(Undefined::NoParton);
            }
            if point.z < point.x {
                return Ok([0.0; Parton::COUNT]);
            }
            ratios = at(point.x / point.z)?.map(|xf| (xf / own).max(NEGLIGIBLE));
        }
        ratios[1 + 2 * usize::from(nf)..].fill(0.0);
        Ok(ratios)
    }

    /// Whether the law has a rate for this emission, be it 0 or not.
    pub(in crate::emissions) fn is_defined(&self, of: LegInEvent, z: f64) -> Result<(), Undefined> {
        let point = EmissionPoint { of, q: of.leg.q_to, z, x: of.leg.x };
        self.ratios_at(point, point.q).map(|_| ())
    }
}
