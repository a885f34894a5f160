//! The rate at which a leg emits, per unit of ln Q and of z:
//!
//! initial state: (α_s/π) · P_ab(z) · factor · θ(allowed) · xf_b(x/z, Q) / xf_a(x, Q)
//! final state:   (α_s/π) · P_ab(z) · factor · θ(allowed)
//!
//! In the initial state a evolves back to b (Sjöstrand, Phys. Lett. B157 (1985) 321). In the final
//! state b goes on as a, with the fraction z. A [`Mistake`] changes one of the factors.

use super::mistakes::Mistake;
use formats::legs::Leg;
use formats::shower::{Formula, LANES, Lanes, Points, ShowerKind, ShowerLaw, Splitting};
use formats::{Error, PdfGrid, ShowerScenario};
use model::{Model, Parton};

/// Below this share of all partons at its x and Q, a parton's own PDF is too near 0 to divide by:
/// the ratio would hang on the last details of the interpolation.
pub(super) const SMALLEST_PDF: f64 = 1e-4;
/// Stands for a mother's PDF that is 0 or negative. No emission is expected of it, but none is
/// forbidden either, because another interpolation may give a small positive value there.
const NEGLIGIBLE: f64 = 1e-100;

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
pub(super) struct Rates {
    pub(super) by_next: ByNext,
    pub(super) alpha_s_scale: f64,
}

/// A leg, and the scale at which its event's shower has begun.
#[derive(Clone, Copy)]
pub(super) struct LegInEvent<'a> {
    pub(super) leg: &'a Leg,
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
        mut visit: impl FnMut(usize, Result<Rates, Undefined>),
    ) -> Result<(), Error> {
        let allowed = self.allowed(of, points, count)?;
        if !allowed.contains(&true) {
            return Ok(());
        }
        let own = of.leg.parton.index();
        let changes_flavour = steps.iter().sum::<f64>() > steps[own];
        let [keeping, changing] = self.splittings(of.leg.parton);
        let kernels = [self.kernel(keeping, points), self.kernel(changing, points)];
        let scales = self.law.alpha_s_scales.each_ref().map(|scale| scale.at(points));
        let factors = self.law.factor.as_ref().map_or([1.0; LANES], |factor| factor.at(points));

        for lane in (0..count).filter(|&lane| allowed[lane]) {
            let point = Point { of, q: points.q[lane], z: points.z[lane], x: points.x };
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
            visit(lane, Ok(Rates { by_next: rates, alpha_s_scale: scales[0][lane] }));
        }
        Ok(())
    }

    /// θ(allowed). One inequality may be no number where another rules the point out.
    fn allowed(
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
                let point = Point { of, q: points.q[lane], z: points.z[lane], x: points.x };
                Err(point.fault(formula, "is not finite"))
            }
            None => Ok(allowed),
        }
    }

    /// P(z). By default it is the LO kernel, and half of that for the two like gluons of a final state.
    fn kernel(&self, splitting: Splitting, points: &Points) -> Lanes {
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
    fn coupling(&self, point: Point, side: usize, scale: f64) -> Result<f64, Error> {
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
    fn pdf_ratios(&self, point: Point, alpha_s_scale: f64) -> Result<ByNext, Undefined> {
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

    fn ratios_at(&self, point: Point, scale: f64) -> Result<ByNext, Undefined> {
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
    pub(super) fn is_defined(&self, of: LegInEvent, z: f64) -> Result<(), Undefined> {
        let point = Point { of, q: of.leg.q_to, z, x: of.leg.x };
        self.ratios_at(point, point.q).map(|_| ())
    }
}

/// One possible emission.
#[derive(Clone, Copy)]
struct Point<'a> {
    of: LegInEvent<'a>,
    q: f64,
    z: f64,
    x: f64,
}

impl Point<'_> {
    /// The `value` of a formula, unless it is no factor of a rate.
    fn checked(self, formula: Option<&Formula>, value: f64) -> Result<f64, Error> {
        match formula {
            Some(formula) if !value.is_finite() => Err(self.fault(formula, "is not finite")),
            Some(formula) if value < 0.0 => Err(self.fault(formula, "is negative")),
            _ => Ok(value),
        }
    }

    fn fault(self, formula: &Formula, fault: &str) -> Error {
        let Self { q, z, .. } = self;
        let z = if z > 0.99 { format!("1 − {:.3e}", 1.0 - z) } else { format!("{z:.3e}") };
        let line = self.of.leg.line;
        formula
            .invalid(&format!("{fault} at Q = {q:.4} GeV and z = {z}, on the leg in line {line}"))
    }
}
