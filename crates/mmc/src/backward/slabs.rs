//! The scales at which the guide is tabulated, and the slabs of time between them.
//!
//! They are evenly spaced in the clock s = √(t − t₀), from the lowest time t₀ at which anything is
//! emitted. A solution behind a cut sets out like (t − t₀)·ln(t − t₀), which is smooth enough in s.

use model::Model;

/// The upper end of a stretch is tabulated this much lower, on the near side of a jump.
const BELOW_THRESHOLD: f64 = 1e-5;

/// The time between two neighbouring rows of the table.
#[derive(Debug, Clone)]
pub(super) struct GuideSlab {
    pub(super) index: usize,
    pub(super) t_low: f64,
    pub(super) t_high: f64,
    pub(super) nf: u8,
    /// The row at `t_low`; the next one is at `t_high`.
    pub(super) row: usize,
    /// The first of the four rows through which the guide is interpolated.
    pub(super) stencil: usize,
    t_floor: f64,
    stencil_clock: f64,
    inverse_step: f64,
}

impl GuideSlab {
    /// The place of the time `t` among the four rows, from 0 to 3.
    #[inline]
    pub(super) fn place(&self, t: f64) -> f64 {
        ((t - self.t_floor).max(0.0).sqrt() - self.stencil_clock) * self.inverse_step
    }
}

/// The scale and the number of flavours of each row, and the slabs, about `step` wide in the clock.
/// No stencil reaches across one of the `thresholds`.
pub(super) fn lay_out(
    model: &Model,
    (low, high): (f64, f64),
    thresholds: &[f64],
    step: f64,
) -> (Vec<(f64, u8)>, Vec<GuideSlab>) {
    let mut ends: Vec<f64> = thresholds.iter().chain(model.flavours().masses()).copied().collect();
    let gap = 1.0 + 100.0 * BELOW_THRESHOLD;
    ends.retain(|&q| low * gap < q && q * gap < high);
    ends.sort_by(f64::total_cmp);
    ends.dedup_by(|next, kept| *next < *kept * gap);
    let ends = [vec![low], ends, vec![high]].concat();

    let t_floor = low.ln();
    let clock = |q: f64| (q.ln() - t_floor).sqrt();
    let (mut rows, mut slabs) = (Vec::new(), Vec::new());
    for pair in ends.windows(2) {
        let (from, to, nf) = (pair[0], pair[1], model.flavours().at(pair[0].midpoint(pair[1])));
        let count = (((clock(to) - clock(from)) / step).ceil() as usize).max(3);
        let step = (clock(to) - clock(from)) / count as f64;
        let clock_of = |knot: usize| clock(from) + step * knot as f64;
        let time = |knot: usize| t_floor + clock_of(knot).powi(2);
        for knot in 0..count {
            let stencil = knot.saturating_sub(1).min(count - 3);
            slabs.push(GuideSlab {
                index: slabs.len(),
                t_low: time(knot),
                t_high: time(knot + 1),
                nf,
                row: rows.len() + knot,
                stencil: rows.len() + stencil,
                t_floor,
                stencil_clock: clock_of(stencil),
                inverse_step: step.recip(),
            });
        }
        let below = BELOW_THRESHOLD.min(0.01 * (time(count) - time(count - 1)));
        let inner = (1..count).map(|knot| time(knot).exp());
        rows.extend([from].into_iter().chain(inner).chain([to * (1.0 - below)]).map(|q| (q, nf)));
    }
    (rows, slabs)
}
