//! A member's values on the knots, and how well they interpolate between them.

use super::axis::{ErrorEstimator, tightened};
use super::knots::{SetKnots, SubgridKnots, logit, scales_at};
use crate::PdfGrid;
use model::Parton;

/// The estimated error that is accepted. Across a kink the true one is some three times larger.
const TOLERANCE: f64 = 2.5e-5;
/// The tolerance holds up to the first x, and thirty times it up to the second.
const CONTROLLED: [f64; 2] = [0.7, 0.9];
const MOST_X_KNOTS: usize = 700;
const MOST_Q_KNOTS: usize = 400;

/// x·f of one member at every knot.
#[derive(Debug, Clone)]
pub struct SetMember {
    pub(super) knots: SetKnots,
    /// By scale, then x, then parton.
    pub(super) values: Vec<f64>,
}

impl SetMember {
    /// The partons at one knot of a sub-grid, without those that are inactive in it.
    pub(super) fn at(&self, grid: &SubgridKnots, q: usize, x: usize) -> &[f64] {
        let count = |nf: u8| 1 + 2 * usize::from(nf);
        let place = ((grid.first + q) * self.knots.xs.len() + x)
            * count(self.knots.model.flavours().most());
        &self.values[place..][..count(grid.nf)]
    }

    /// The member at any x and Q, as LHAPDF would give it once it is written.
    #[doc(hidden)]
    pub fn interpolated(&self) -> PdfGrid {
        let mut whole = PdfGrid::new([], f64::NEG_INFINITY);
        for grid in &self.knots.subgrids {
            whole.push(&self.knots.xs, &grid.qs, |x, q, id| {
                let value = Parton::from_pdg_id(id)
                    .and_then(|parton| self.at(grid, q, x).get(parton.index()));
                value.copied().unwrap_or(0.0)
            });
        }
        whole
    }

    /// The relative error in each interval of x, and in each interval of each sub-grid.
    fn errors(&self) -> (Vec<f64>, Vec<Vec<f64>>) {
        let xs = &self.knots.xs[..self.knots.xs.len() - 1];
        let ln_xs: Vec<f64> = xs.iter().map(|x| x.ln()).collect();
        let along_x = ErrorEstimator::new(&ln_xs);
        let (mut in_x, mut in_q) = (vec![0.0; xs.len() - 1], Vec::new());
        let leniencies: Vec<f64> = xs.iter().copied().map(leniency).collect();
        for grid in &self.knots.subgrids {
            let ts: Vec<f64> = grid.qs.iter().map(|q| q.ln()).collect();
            let (along_q, mut errors) = (ErrorEstimator::new(&ts), vec![0.0; ts.len() - 1]);
            let floor = |knot: usize| {
                let all = self.at(grid, knot / xs.len(), knot % xs.len());
                self.knots.floor * all.iter().map(|value| value.abs()).sum::<f64>()
            };
            let floors: Vec<f64> = (0..ts.len() * xs.len()).map(floor).collect();
            for parton in Parton::active(grid.nf).map(Parton::index) {
                let mut curves = Vec::with_capacity(floors.len());
                for (q, floors) in floors.chunks(xs.len()).enumerate() {
                    for (x, floor) in floors.iter().enumerate() {
                        let value = self.at(grid, q, x)[parton];
                        curves.push((value, value.abs().max(*floor) * leniencies[x]));
                    }
                }
                let knot = |q: usize, x: usize| curves[q * xs.len() + x];
                (0..ts.len()).for_each(|q| along_x.include(|x| knot(q, x), &mut in_x));
                (0..xs.len()).for_each(|x| along_q.include(|q| knot(q, x), &mut errors));
            }
            in_q.push(errors);
        }
        (in_x, in_q)
    }

    /// The estimated relative error of LHAPDF's interpolation between the knots, for x ≤ 0.7.
    pub fn interpolation_error(&self) -> f64 {
        let (in_x, in_q) = self.errors();
        worst(&in_x) + worst(&in_q.concat())
    }

    /// Knots on which this member would interpolate better; `None` if its own are good enough.
    pub fn better_knots(&self) -> Option<SetKnots> {
        let (in_x, in_q) = self.errors();
        let old = &self.knots;
        let tighten = |knots: Vec<f64>, errors: &[f64], most: usize| {
            let tighter = (worst(errors) > TOLERANCE)
                .then(|| tightened(&knots, errors, 0.5 * TOLERANCE, most));
            tighter.filter(|tighter| tighter.len() > knots.len() + 2)
        };
        let mut new = old.clone();
        new.subgrids.clear();
        let ys = old.xs[..old.xs.len() - 1].iter().copied().map(logit);
        if let Some(ys) = tighten(ys.collect(), &in_x, MOST_X_KNOTS) {
            new.set_xs(&ys);
        }
        for (grid, errors) in old.subgrids.iter().zip(&in_q) {
            let ts = grid.qs.iter().map(|q| q.ln()).collect();
            let ends = [grid.qs[0], grid.qs[grid.qs.len() - 1]];
            let tighter = tighten(ts, errors, MOST_Q_KNOTS / old.subgrids.len());
            new.push_subgrid(
                tighter.map_or_else(|| grid.qs.clone(), |ts| scales_at(ends, &ts)),
                grid.nf,
            );
        }
        (new.xs.len() > old.xs.len() || new.scales().len() > old.scales().len()).then_some(new)
    }
}

/// How many times the tolerance an error at `x` may be.
fn leniency(x: f64) -> f64 {
    match CONTROLLED.map(|limit| x <= 1.01 * limit) {
        [true, _] => 1.0,
        [_, true] => 30.0,
        _ => f64::INFINITY,
    }
}

fn worst(errors: &[f64]) -> f64 {
    errors.iter().copied().fold(0.0, f64::max)
}
