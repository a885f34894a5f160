//! The guide, tabulated for cubic interpolation in ln(x/(1−x)) and in the clock of the slabs.

use super::branching::Fraction;
use super::quality::Quality;
use super::slabs::{self, GuideSlab};
use model::guide::Guide;
use model::{Model, Monitor, Parton, Start};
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

#[derive(Debug)]
pub(super) struct GuideTable {
    pub(super) slabs: Vec<GuideSlab>,
    pub(super) lowest_logit: f64,
    pub(super) quality: Quality,
    step: f64,
    pub(super) knots: usize,
    /// By row, then column, then knot.
    values: Vec<f64>,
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
    pub(super) fn in_time(slab: &GuideSlab, t: f64) -> Self {
        Self::new(slab.stencil, slab.place(t))
    }
}

impl GuideTable {
    /// Halves the spacings until the interpolation meets the `accuracy`, or they are the finest.
    pub(super) fn new<G: Guide>(
        model: &Model,
        guide: &G,
        scales: (f64, f64),
        x_min: f64,
        accuracy: f64,
    ) -> Result<Self, G::Error> {
        let monitor = guide.monitor();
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
            let mut table = Self::sample(&slices, slabs, x_min, logit_step, &monitor)?;
            while table.quality.error_in_x > accuracy && logit_step >= 2.0 * FINEST_LOGIT_STEP {
                logit_step /= 2.0;
                table = Self::sample(&slices, table.slabs, x_min, logit_step, &monitor)?;
            }
            if table.quality.error_in_time <= accuracy || clock_step < 2.0 * FINEST_CLOCK_STEP {
                return Ok(table);
            }
            clock_step /= 2.0;
        }
    }

    fn sample(
        slices: &[(&Start, u8)],
        slabs: Vec<GuideSlab>,
        x_min: f64,
        step: f64,
        monitor: &Monitor,
    ) -> Result<Self, model::Error> {
        let lowest_logit = Fraction::new(x_min).logit();
        let knots = ((HIGHEST_LOGIT - lowest_logit) / step).ceil() as usize + 1;
        let values = vec![0.0; slices.len() * COLUMNS * knots];
        let mut table =
            Self { slabs, lowest_logit, quality: Quality::default(), step, knots, values };
        let fractions = Vec::from_iter((0..knots).map(|knot| table.fraction(knot)));
        let fill = |(row, &(slice, nf)): (&mut [f64], &(&Start, u8))| {
            monitor.report(0.0)?;
            for (knot, &Fraction { x, rest }) in fractions.iter().enumerate() {
                let partons = slice.all_xf(x.max(x_min), rest);
                for (parton, value) in Parton::active(nf).zip(partons) {
                    if !value.is_finite() {
                        return Err(model::Error::StartNotFinite { parton, x, value });
                    }
                    row[parton.index() * knots + knot] = value;
                    if !parton.is_gluon() {
                        row[QUARKS * knots + knot] += value.max(0.0);
                    }
                }
            }
            Ok(())
        };
        let rows = table.values.par_chunks_exact_mut(COLUMNS * knots).zip(slices);
        rows.map(fill).collect::<Vec<_>>().into_iter().collect::<Result<(), _>>()?;
        table.quality = Quality::of(&table);
        Ok(table)
    }

    pub(super) fn fraction(&self, knot: usize) -> Fraction {
        Fraction::from_logit(self.lowest_logit + self.step * knot as f64)
    }

    pub(super) fn column(&self, row: usize, column: usize) -> &[f64] {
        &self.values[(row * COLUMNS + column) * self.knots..][..self.knots]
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
