//! The guide, tabulated for cubic interpolation in ln(x/(1−x)) and in the clock of the slabs.

use super::slabs::{self, Slab};
use model::guide::Guide;
use model::{Model, Parton, Start};
use rayon::prelude::*;

/// The column after the partons' holds the sum of the active quarks and antiquarks.
pub(super) const QUARKS: usize = Parton::COUNT;
pub(super) const COLUMNS: usize = Parton::COUNT + 1;
/// The table ends at 1 − x = 1e-9.
pub(super) const HIGHEST_LOGIT: f64 = 20.7;

/// The spacings that hold the standard set-up to `STANDARD_ACCURACY`.
const LOGIT_STEP: f64 = 0.05;
const CLOCK_STEP: f64 = 0.065;
const STANDARD_ACCURACY: f64 = 1e-4;
/// The spacings are halved no further than these.
const FINEST_LOGIT_STEP: f64 = 0.006;
const FINEST_CLOCK_STEP: f64 = 0.03;
/// The mean error of a cubic between its middle knots, over the fourth difference: 11/720.
const CUBIC_ERROR: f64 = 11.0 / 720.0;
/// A decade of x that holds less than this share of the fullest one is measured against that share.
const EMPTY_DECADE: f64 = 1e-6;

#[derive(Debug)]
pub(super) struct Table {
    pub(super) slabs: Vec<Slab>,
    pub(super) lowest_logit: f64,
    pub(super) quality: Quality,
    step: f64,
    knots: usize,
    /// By row, then column, then knot.
    values: Vec<f64>,
}

/// Shares of the guide in the worst decade of x, over all scales.
#[derive(Debug, Default)]
pub(super) struct Quality {
    error_in_x: f64,
    error_in_time: f64,
    pub(super) negative: f64,
}

impl Quality {
    pub(super) fn error(&self) -> f64 {
        self.error_in_x + self.error_in_time
    }
}

/// Four neighbouring knots or rows, from `first` on, and their weights.
#[derive(Debug, Clone, Copy)]
pub(super) struct Stencil {
    first: usize,
    weights: [f64; 4],
}

impl Stencil {
    /// Lagrange's weights for a `place` from 0 to 3.
    #[inline(always)]
    fn new(first: usize, place: f64) -> Self {
        let [a, b, c, d] = [place, place - 1.0, place - 2.0, place - 3.0];
        let (lower, upper) = (a * b, c * d);
        const SIXTH: f64 = 1.0 / 6.0;
        let weights = [-SIXTH * b * upper, 0.5 * a * upper, -0.5 * lower * d, SIXTH * lower * c];
        Self { first, weights }
    }

    #[inline(always)]
    pub(super) fn in_time(slab: &Slab, t: f64) -> Self {
        Self::new(slab.stencil, slab.place(t))
    }
}

impl Table {
    /// Halves the spacings until the interpolation meets the `accuracy`, or they are the finest.
    pub(super) fn new<G: Guide>(
        model: &Model,
        guide: &G,
        scales: (f64, f64),
        x_min: f64,
        accuracy: f64,
    ) -> Result<Self, G::Error> {
        let coarser = (accuracy / STANDARD_ACCURACY).powf(0.25).max(1.0);
        let (mut logit_step, mut clock_step) = (coarser * LOGIT_STEP, coarser * CLOCK_STEP);
        loop {
            let (rows, slabs) = slabs::lay_out(model, scales, &guide.thresholds(), clock_step);
            let slices = guide.at(&Vec::from_iter(rows.iter().map(|row| row.0)), x_min)?;
            let (count, min, max) = (slices.len(), rows.len(), rows.len());
            if count != rows.len() {
                return Err(
                    model::Error::Count { key: "the guide's scales", count, min, max }.into()
                );
            }
            let slices: Vec<_> =
                slices.iter().zip(rows).map(|(slice, row)| (slice, row.1)).collect();
            let mut table = Self::sample(&slices, slabs, x_min, logit_step)?;
            while table.quality.error_in_x > accuracy && logit_step >= 2.0 * FINEST_LOGIT_STEP {
                logit_step /= 2.0;
                table = Self::sample(&slices, table.slabs, x_min, logit_step)?;
            }
            if table.quality.error_in_time <= accuracy || clock_step < 2.0 * FINEST_CLOCK_STEP {
                return Ok(table);
            }
            clock_step /= 2.0;
        }
    }

    fn sample(
        slices: &[(&Start, u8)],
        slabs: Vec<Slab>,
        x_min: f64,
        step: f64,
    ) -> Result<Self, model::Error> {
        let lowest_logit = (x_min / (1.0 - x_min)).ln();
        let knots = ((HIGHEST_LOGIT - lowest_logit) / step).ceil() as usize + 1;
        let values = vec![0.0; slices.len() * COLUMNS * knots];
        let mut table =
            Self { slabs, lowest_logit, quality: Quality::default(), step, knots, values };
        let fractions = Vec::from_iter((0..knots).map(|knot| table.fractions(knot)));
        let fill = |(row, &(slice, nf)): (&mut [f64], &(&Start, u8))| {
            for (knot, &(x, rest)) in fractions.iter().enumerate() {
                let partons = slice.all_xf(x.max(x_min), rest);
                for (parton, value) in Parton::active(nf).zip(partons) {
                    if !value.is_finite() {
                        return Err(model::Error::StartNotFinite { parton, x, value });
                    }
                    row[parton.index() * knots + knot] = value;
                    row[QUARKS * knots + knot] +=
                        if parton.is_gluon() { 0.0 } else { value.max(0.0) };
                }
            }
            Ok(())
        };
        let rows = table.values.par_chunks_exact_mut(COLUMNS * knots).zip(slices);
        rows.map(fill).collect::<Vec<_>>().into_iter().collect::<Result<(), _>>()?;
        table.quality = table.assess();
        Ok(table)
    }

    /// x and 1 − x at a knot.
    fn fractions(&self, knot: usize) -> (f64, f64) {
        let odds = (self.lowest_logit + self.step * knot as f64).exp();
        (odds / (1.0 + odds), 1.0 / (1.0 + odds))
    }

    fn column(&self, row: usize, column: usize) -> &[f64] {
        &self.values[(row * COLUMNS + column) * self.knots..][..self.knots]
    }

    /// Sums the fourth differences and the negative values, per ln x and over all slabs.
    fn assess(&self) -> Quality {
        let fourth = |[a, b, c, d, e]: [f64; 5]| (a - 4.0 * (b + d) + 6.0 * c + e).abs();
        let mut decades = [[0.0; 4]; 13];
        for knot in 0..self.knots - 4 {
            let (x, rest) = self.fractions(knot + 2);
            let sums = &mut decades[(-x.log10() as usize).min(12)];
            for (slab, next) in self.slabs.iter().zip(self.slabs.iter().skip(1)) {
                for column in 0..QUARKS {
                    let at = |row: usize, offset: usize| self.column(row, column)[knot + offset];
                    let value = at(slab.row, 2);
                    let in_x = fourth(std::array::from_fn(|offset| at(slab.row, offset)));
                    let in_time = match next.stencil == slab.stencil + 1 {
                        true => fourth(std::array::from_fn(|row| at(slab.stencil + row, 2))),
                        false => 0.0,
                    };
                    let parts = [value.abs(), in_x, in_time, (-value).max(0.0)];
                    sums.iter_mut().zip(parts).for_each(|(sum, part)| *sum += rest * part);
                }
            }
        }
        let least = EMPTY_DECADE * decades.iter().map(|sums| sums[0]).fold(0.0, f64::max);
        let worst = |part: usize| {
            decades.iter().map(|sums| sums[part] / sums[0].max(least)).fold(0.0, f64::max)
        };
        Quality {
            error_in_x: CUBIC_ERROR * worst(1),
            error_in_time: CUBIC_ERROR * worst(2),
            negative: worst(3),
        }
    }

    #[inline(always)]
    pub(super) fn holds(&self, logit: f64) -> bool {
        (self.lowest_logit - 1e-9..=HIGHEST_LOGIT).contains(&logit)
    }

    /// The knots around ln(x/(1−x)) = `logit`. Beyond the table all weights are 0.
    #[inline(always)]
    pub(super) fn in_x(&self, logit: f64) -> Stencil {
        if !self.holds(logit) {
            return Stencil { first: 0, weights: [0.0; 4] };
        }
        let place = (logit - self.lowest_logit) / self.step;
        let first = ((place - 1.0).max(0.0) as i32 as usize).min(self.knots - 4);
        Stencil::new(first, place - first as f64)
    }

    /// The guide on one row, which may be negative.
    #[inline(always)]
    pub(super) fn on_row(&self, row: usize, column: usize, x: &Stencil) -> f64 {
        let values = &self.values[(row * COLUMNS + column) * self.knots + x.first..][..4];
        let [a, b, c, d] = x.weights;
        (a * values[0] + c * values[2]) + (b * values[1] + d * values[3])
    }

    /// The guide, or 0 where it is negative.
    #[inline(always)]
    pub(super) fn at(&self, column: usize, x: &Stencil, time: &Stencil) -> f64 {
        let mut sum = 0.0;
        for (row, weight) in (time.first..).zip(time.weights) {
            sum += weight * self.on_row(row, column, x);
        }
        sum.max(0.0)
    }
}
