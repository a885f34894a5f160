//! The starting distributions, reduced by a power of 1 − x and in the flavour basis.

use crate::chebyshev::dot;
use crate::flavours::{self, COMPONENTS, Components, NodeValues};
use crate::grid::{Grid, fractions, logit};
use crate::series::{Bounded, Measure};
use crate::{Error, Estimate};
use model::{Parton, Start};

/// A function takes x and not 1 − x, so nearer to x = 1 than this it is continued by its power.
const CLOSEST_TO_ONE: f64 = 1.0 / (1u64 << 36) as f64;

const MOST_HALVINGS: usize = 60;

/// The terms x^a (1−x)^b of one a and b.
#[derive(Debug)]
struct PowerTerm {
    a: f64,
    b: f64,
    norms: Components,
}

#[derive(Debug)]
pub(crate) struct Input {
    start: Start,
    /// Summing the norms first spares q − q̄ the rounding errors of a far larger sea.
    shapes: Option<Vec<PowerTerm>>,
    /// What the intrinsic kT leaves at the impact parameter.
    factor: f64,
}

impl Input {
    pub(crate) fn new(start: &Start, impact: f64) -> Self {
        let shapes = start.terms().map(|terms| {
            let mut shapes: Vec<PowerTerm> = Vec::new();
            for (parton, term) in terms {
                let [norm, a, b] = term.parameters();
                let known = shapes.iter().position(|shape| (shape.a, shape.b) == (a, b));
                let index = known.unwrap_or_else(|| {
                    shapes.push(PowerTerm { a, b, norms: [0.0; COMPONENTS] });
                    shapes.len() - 1
                });
                shapes[index].norms[parton.index()] += norm;
            }
            shapes.retain(|shape| shape.norms != [0.0; COMPONENTS]);
            shapes.iter_mut().for_each(|shape| shape.norms = flavours::from_partons(shape.norms));
            shapes
        });
        let factor = (-0.25 * (impact * start.intrinsic_kt()).powi(2)).exp();
        Self { start: start.clone(), shapes, factor }
    }

    pub(crate) fn require_known(start: &Start, x: f64) -> Result<(), Error> {
        match start.knots().first() {
            Some(&lowest) if x < lowest => {
                Err(model::Error::BelowStart { key: "x", x, lowest }.into())
            }
            _ => Ok(()),
        }
    }

    /// The y of the knots below x = 1.
    pub(crate) fn knots(&self) -> impl Iterator<Item = f64> {
        self.start.knots().iter().filter(|&&x| x < 1.0).map(|&x| logit(x))
    }

    /// The power of 1 − x to divide by: that of the hardest parton, or a little less.
    pub(crate) fn power(&self) -> f64 {
        let hardest = match &self.shapes {
            Some(shapes) => shapes.iter().map(|shape| shape.b).fold(1000.0, f64::min),
            None if self.start.knots().is_empty() => self.sampled_power(),
            None => 0.0,
        };
        // Whole powers are quicker, and only a singular end needs the exact one.
        if hardest > 0.0 { (hardest + 1e-3).floor() } else { hardest }
    }

    /// The same for evolution A. A table that ends in 0 falls at least like 1 − x, and so needs
    /// no nodes as close to x = 1, where the equation is stiff.
    pub(crate) fn power_without_a_cut(&self) -> f64 {
        let is_table = self.shapes.is_none() && !self.start.knots().is_empty();
        if is_table && self.sampled_power() > 0.999 { 1.0 } else { self.power() }
    }

    fn sampled_power(&self) -> f64 {
        let size =
            |rest: f64| self.start.all_xf(1.0 - rest, rest).map(f64::abs).iter().sum::<f64>();
        let slope = (size(4096.0 * CLOSEST_TO_ONE) / size(CLOSEST_TO_ONE)).log2() / 12.0;
        if slope.is_finite() { slope.clamp(-0.999, 20.0) } else { 0.0 }
    }

    /// x·f of the partons, as the start gives it.
    pub(crate) fn partons(&self, x: f64) -> [f64; Parton::COUNT] {
        self.start.all_xf(x, 1.0 - x).map(|value| value * self.factor)
    }

    /// x·f/(1−x)^power at `y`.
    pub(crate) fn reduced(&self, y: f64, power: f64) -> Components {
        let Some(shapes) = &self.shapes else {
            let lowest = self.start.knots().first().copied().unwrap_or(0.0);
            let x = fractions(y).0.max(lowest).min(1.0 - CLOSEST_TO_ONE);
            let reduction = (1.0 - x).powf(-power);
            return flavours::from_partons(self.partons(x)).map(|value| value * reduction);
        };
        let ln_rest = -(y.max(0.0) + (-y.abs()).exp().ln_1p());
        let mut values = [0.0; COMPONENTS];
        for shape in shapes {
            let size = self.factor * (shape.a * (y + ln_rest) + (shape.b - power) * ln_rest).exp();
            values.iter_mut().zip(shape.norms).for_each(|(value, norm)| *value += norm * size);
        }
        values
    }

    /// ∫ x^exponent · x·f dx between two values of y, taken from the start itself.
    pub(crate) fn integral(&self, low: f64, high: f64, exponent: f64, of: &Components) -> Estimate {
        let power = self.power();
        let reduced = |y| Estimate::new(dot(of, &self.reduced(y, power)), 0.0);
        let both = |(low, high): (f64, f64)| {
            let [rough, exact] = [7, 12].map(|points| {
                Measure { exponent, power, points }.integrate(low, high, reduced).value
            });
            Estimate::new(exact, (exact - rough).abs())
        };
        let inner = self.knots().filter(|&y| low < y && y < high);
        let edges: Vec<f64> = [low].into_iter().chain(inner).chain([high]).collect();
        let mut parts: Vec<_> = edges
            .windows(2)
            .map(|ends| (ends[0], ends[1]))
            .map(|ends| (ends, both(ends)))
            .collect();
        // Steep terms, and steps in a function, are found by halving the worst part.
        for _ in 0..MOST_HALVINGS {
            let size: f64 = parts.iter().map(|part| part.1.value.abs()).sum();
            let worst =
                parts.iter_mut().max_by(|left, right| left.1.error.total_cmp(&right.1.error));
            let Some(worst) = worst.filter(|worst| worst.1.error > 1e-13 * size) else { break };
            let (from, to) = worst.0;
            let middle = (0.5 * (from + to)).min(from + 2.0);
            *worst = ((from, middle), both((from, middle)));
            parts.push(((middle, to), both((middle, to))));
        }
        let rounded = |part: Estimate| part.plus(Estimate::new(0.0, 1e-14 * part.value.abs()));
        parts.into_iter().fold(Estimate::ZERO, |sum, part| sum.plus(rounded(part.1)))
    }

    /// The values at the nodes, which must be finite, and 0 beyond `nf` flavours.
    pub(crate) fn on(&self, grid: &Grid, nf: u8) -> Result<NodeValues, Error> {
        let mut values = NodeValues::zeros(grid.len(), COMPONENTS);
        for (node, &y) in grid.nodes.iter().enumerate() {
            for (parton, value) in Parton::active(6).zip(self.reduced(y, grid.power)) {
                if !value.is_finite() {
                    return Err(
                        model::Error::StartNotFinite { parton, x: fractions(y).0, value }.into()
                    );
                }
                if value != 0.0 && !parton.is_active(nf) {
                    let q = self.start.q();
                    return Err(model::Error::InactiveFlavour { parton, active: nf, q }.into());
                }
                values[(node, parton.index())] = value;
            }
        }
        Ok(values)
    }
}
