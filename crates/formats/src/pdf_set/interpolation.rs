//! x·f between the knots, as LHAPDF 6 gives it (arXiv:1412.7420).
//!
//! Along each of ln x and ln Q it is a cubic Hermite polynomial. The slope at a knot is the mean of
//! the two secants that meet there, or the one secant at the end of a sub-grid. So the value is a
//! weighted sum over 4 × 4 knots. A sub-grid with only two scales is linear in both.

use model::Parton;

/// Knots are printed with six digits or so, and a grid is taken to reach this far beyond its last.
const ROUNDING: f64 = 1e-5;

/// The distributions of one member at any x and Q of its grid. Nothing is extrapolated.
#[derive(Debug, Clone)]
pub struct PdfGrid {
    /// The PDG codes of the particles other than partons, such as the photon.
    others: Vec<i32>,
    patches: Vec<Patch>,
    /// Lower values are raised to this one, as a set's `ForcePositive` asks.
    least: f64,
    q_range: (f64, f64),
    x_range: (f64, f64),
}

/// One sub-grid.
#[derive(Debug, Clone)]
struct Patch {
    ln_xs: Vec<f64>,
    ln_qs: Vec<f64>,
    /// By x, then Q, then particle: first the partons in their own order, then the others.
    values: Vec<f64>,
}

/// The weights of up to four neighbouring knots along one axis.
struct HermiteWeights {
    knots: [usize; 4],
    weights: [f64; 4],
}

impl HermiteWeights {
    /// `None` if `at` lies beyond the knots.
    fn new(knots: &[f64], at: f64, is_linear: bool) -> Option<Self> {
        let last = knots.len() - 1;
        if !(knots[0] - ROUNDING..=knots[last] + ROUNDING).contains(&at) {
            return None;
        }
        if last == 0 {
            return Some(Self { knots: [0; 4], weights: [1.0, 0.0, 0.0, 0.0] });
        }
        let low = knots.partition_point(|&knot| knot <= at).clamp(1, last) - 1;
        let (before, high, after) = (low.saturating_sub(1), low + 1, last.min(low + 2));
        let width = knots[high] - knots[low];
        let t = ((at - knots[low]) / width).clamp(0.0, 1.0);

        // The cubic is the straight line, bent by the change of the secant at each inner knot.
        let mut weights = [0.0, 1.0 - t, t, 0.0];
        if before < low && !is_linear {
            let bend = 0.5 * t * (1.0 - t) * (1.0 - t);
            let ratio = width / (knots[low] - knots[before]);
            weights[0] -= bend * ratio;
            weights[1] += bend * (ratio + 1.0);
            weights[2] -= bend;
        }
        if after > high && !is_linear {
            let bend = 0.5 * t * t * (1.0 - t);
            let ratio = width / (knots[after] - knots[high]);
            weights[1] -= bend;
            weights[2] += bend * (ratio + 1.0);
            weights[3] -= bend * ratio;
        }
        Some(Self { knots: [before, low, high, after], weights })
    }
}

impl PdfGrid {
    /// A grid without sub-grids yet, for the particles with the PDG codes `ids`.
    pub(crate) fn new(ids: impl IntoIterator<Item = i32>, least: f64) -> Self {
        let mut others: Vec<i32> =
            ids.into_iter().filter(|&id| Parton::from_pdg_id(id).is_none()).collect();
        others.sort_unstable();
        others.dedup();
        let empty = (f64::INFINITY, 0.0);
        Self { others, patches: Vec::new(), least, q_range: empty, x_range: empty }
    }

    /// Adds the next higher sub-grid. `xf` takes the indices of an x and a Q, and a PDG code.
    pub(crate) fn push(&mut self, xs: &[f64], qs: &[f64], xf: impl Fn(usize, usize, i32) -> f64) {
        let mut values = Vec::new();
        for x in 0..xs.len() {
            for q in 0..qs.len() {
                values.extend(self.ids().map(|id| xf(x, q, id)));
            }
        }
        for (range, knots) in [(&mut self.x_range, xs), (&mut self.q_range, qs)] {
            *range = (range.0.min(knots[0]), range.1.max(knots[knots.len() - 1]));
        }
        let logarithms = |knots: &[f64]| knots.iter().map(|knot| knot.ln()).collect();
        self.patches.push(Patch { ln_xs: logarithms(xs), ln_qs: logarithms(qs), values });
    }

    /// The PDG codes of all partons, and of the other particles that the grid holds.
    pub fn ids(&self) -> impl Iterator<Item = i32> {
        Parton::active(6).map(Parton::pdg_id).chain(self.others.iter().copied())
    }

    /// The lowest and the highest x.
    pub fn x_range(&self) -> (f64, f64) {
        self.x_range
    }

    /// The lowest and the highest Q.
    pub fn q_range(&self) -> (f64, f64) {
        self.q_range
    }

    /// x·f of one particle, which is 0 if the grid lacks it. `None` beyond the grid.
    pub fn xf(&self, pdg_id: i32, x: f64, q: f64) -> Option<f64> {
        let other = || Some(Parton::COUNT + self.others.iter().position(|&id| id == pdg_id)?);
        let column = Parton::from_pdg_id(pdg_id).map(Parton::index).or_else(other);
        let [xf] = self.interpolate(column.unwrap_or(0), x.ln(), q.ln())?;
        Some(if column.is_some() { xf } else { 0.0 })
    }

    /// x·f of every parton, by its index. `None` beyond the grid.
    pub fn partons(&self, ln_x: f64, ln_q: f64) -> Option<[f64; Parton::COUNT]> {
        self.interpolate(0, ln_x, ln_q)
    }

    /// `N` particles from the column `first` on. A boundary belongs to the sub-grid above it.
    fn interpolate<const N: usize>(&self, first: usize, ln_x: f64, ln_q: f64) -> Option<[f64; N]> {
        let above = self.patches.iter().rfind(|patch| patch.ln_qs[0] <= ln_q);
        let patch = above.or(self.patches.first())?;
        let is_linear = patch.ln_qs.len() == 2;
        let along_x = HermiteWeights::new(&patch.ln_xs, ln_x, is_linear)?;
        let along_q = HermiteWeights::new(&patch.ln_qs, ln_q, is_linear)?;

        let (mut sums, width) = ([0.0; N], Parton::COUNT + self.others.len());
        for (x, x_weight) in along_x.knots.into_iter().zip(along_x.weights) {
            for (q, q_weight) in along_q.knots.into_iter().zip(along_q.weights) {
                let values = &patch.values[(x * patch.ln_qs.len() + q) * width + first..][..N];
                for (sum, value) in sums.iter_mut().zip(values) {
                    *sum += x_weight * q_weight * value;
                }
            }
        }
        Some(sums.map(|sum| sum.max(self.least)))
    }
}
