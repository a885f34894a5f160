//! The evolved distributions: points, bin averages and moments, each with its error.

use crate::accuracy::PieceErrors;
use crate::flavours::{coefficients, to_partons};
use crate::grid::{fractions, logit};
use crate::input::Input;
use crate::series::{Bounded, SolvedSeries};
use crate::task::Task;
use crate::{Dropped, Error};
use model::{Estimate, Observable, Parton, require};
use std::{fmt, sync::Arc};

/// In lower moments a straight line in ln x, continued to x = 0, outweighs all else.
const LEAST_MOMENT_OF_A_LINE: f64 = 1.5;

/// The accuracy was not reached. It prints as a message for the user.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Shortfall {
    /// The accuracy that was asked for.
    pub requested: f64,
    /// The largest estimated relative error.
    pub reached: f64,
    /// The scale at which it lies.
    pub q: f64,
    /// Roughly the x at which it lies.
    pub x: f64,
}

impl fmt::Display for Shortfall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "the Chebyshev solver did not reach the accuracy {:e} everywhere: its estimated error \
             rises to {:.1e} in the worst parton, near x = {:.2e} at Q = {} GeV; the distributions \
             are too rough there for its largest grid",
            self.requested, self.reached, self.x, self.q
        )
    }
}

/// x·f of every parton at the output scales, which are addressed by their index.
#[derive(Debug, Clone)]
pub struct Solution {
    scales: Vec<f64>,
    /// `None` where nothing has evolved, and the input itself is the answer.
    series: Vec<Option<SolvedSeries>>,
    dropped: Vec<Dropped>,
    input: Arc<Input>,
    accuracy: f64,
    x_low: f64,
    reach: f64,
}

impl Solution {
    pub(crate) fn new(
        task: &Task,
        scales: &[f64],
        input: Arc<Input>,
        evolved: Vec<SolvedSeries>,
    ) -> Self {
        let mut evolved = evolved.into_iter();
        let series = |&q: &f64| if task.evolves_to(q) { evolved.next() } else { None };
        let series = scales.iter().map(series).collect();
        let flavours = task.model.flavours();
        let masses = flavours.masses().iter().rev();
        let masses = masses.filter(|&&mass| flavours.at(mass) <= task.start_flavours);
        let dropped =
            |(&mass, remainder)| Dropped::new(&remainder, flavours.at(mass), mass, task.accuracy);
        let dropped = masses.zip(evolved).map(dropped).collect();
        let Task { accuracy, x_low, reach, .. } = *task;
        Self { scales: scales.to_vec(), series, dropped, input, accuracy, x_low, reach }
    }

    /// The output scales, as in the problem.
    pub fn scales(&self) -> &[f64] {
        &self.scales
    }

    /// `None` if the [accuracy](crate::Solver::accuracy) was reached. The errors of single results
    /// hold either way.
    pub fn shortfall(&self) -> Option<Shortfall> {
        let worst_at = |(&q, series): (&f64, &Option<SolvedSeries>)| {
            let series = series.as_ref()?;
            let errors = PieceErrors::worst_of(
                std::slice::from_ref(series),
                &series.grid.pieces,
                self.reach,
            );
            let pieces = series.grid.pieces.iter().zip(&errors.total);
            let piece = pieces.max_by(|left, right| left.1.total_cmp(right.1))?.0;
            let x = fractions(piece.y(0.0)).0;
            Some(Shortfall { requested: self.accuracy, reached: errors.worst(), q, x })
        };
        let all = self.scales.iter().zip(&self.series).filter_map(worst_at);
        all.max_by(|left, right| left.reached.total_cmp(&right.reached))
            .filter(|worst| worst.reached > self.accuracy)
    }

    /// What was left of each heavy quark whose threshold was crossed downwards, the heaviest first.
    pub fn dropped(&self) -> &[Dropped] {
        &self.dropped
    }

    /// x·f(x).
    pub fn point(
        &self,
        scale: usize,
        observable: impl Into<Observable>,
        x: f64,
    ) -> Result<Estimate, Error> {
        self.require_covered(x)?;
        let observable = observable.into();
        Ok(match self.series(scale)? {
            Some(series) => series
                .at(logit(x), &coefficients(observable))
                .times((1.0 - x).powf(series.grid.power)),
            None => {
                let partons = self.input.partons(x);
                Estimate::new(observable.combine(|parton| partons[parton.index()]), 0.0)
            }
        })
    }

    /// x·f(x) of every parton, by [`Parton::index`], without the errors. That is far quicker than
    /// a [`point`](Self::point) for each.
    #[doc(hidden)]
    pub fn partons(&self, scale: usize, x: f64) -> Result<[f64; Parton::COUNT], Error> {
        self.require_covered(x)?;
        let Some(series) = self.series(scale)? else { return Ok(self.input.partons(x)) };
        let factor = (1.0 - x).powf(series.grid.power);
        Ok(to_partons(series.components(logit(x))).map(|reduced| reduced * factor))
    }

    /// The average of x·f over x from `x_low` to `x_high`, which may be 1.
    pub fn average(
        &self,
        scale: usize,
        observable: impl Into<Observable>,
        x_low: f64,
        x_high: f64,
    ) -> Result<Estimate, Error> {
        self.require_covered(x_low)?;
        require("x_high", x_high, x_low < x_high && x_high <= 1.0, "above x_low, and at most 1")?;
        let (low, high) = (logit(x_low), logit(x_high));
        if high - low < 1e-9 {
            return self.point(scale, observable, 0.5 * (x_low + x_high));
        }
        // The width is taken from the same rounded ends as the integral.
        let width = -fractions(high).0 * fractions(low).1 * (low - high).exp_m1();
        Ok(self.integral(scale, observable.into(), (low, high), 0.0)?.times(1.0 / width))
    }

    /// The Mellin moment ∫ x^(n−1) f dx from 0 to 1, for n up to 1000: momentum for n = 2, and
    /// number for n = 1.
    ///
    /// Below the solved range x·f is continued as a power, and all of that part is added to the
    /// error, which is infinite if the power diverges. [`Solver::covering`](crate::Solver::covering)
    /// makes that part smaller.
    pub fn moment(
        &self,
        scale: usize,
        observable: impl Into<Observable>,
        n: f64,
    ) -> Result<Estimate, Error> {
        require("moment", n, (0.0..=1000.0).contains(&n), "from 0 to 1000")?;
        let (observable, x) = (observable.into(), self.x_low);
        let solved = self.integral(scale, observable, (logit(x), f64::INFINITY), n - 2.0)?;
        let (edge, next) = (self.point(scale, observable, x)?, (1.1 * x).min(0.5 + 0.5 * x));
        if edge == Estimate::ZERO {
            return Ok(solved);
        }
        let (above, step) = (self.point(scale, observable, next)?.value, (next / x).ln());
        let slope = (above / edge.value).ln() / step;
        let extent = x.powf(n - 1.0) / (n - 1.0 + slope);
        if !(extent.is_finite() && n - 1.0 + slope > 0.0) {
            return Ok(solved.plus(Estimate::new(0.0, f64::INFINITY)));
        }
        let tail = Estimate::new(edge.value, edge.value.abs() + edge.error).times(extent);
        // Near a zero x·f is no power, and a straight line in ln x follows it better.
        let line =
            (edge.value - (above - edge.value) / step / (n - 1.0)) * x.powf(n - 1.0) / (n - 1.0);
        let doubt = if n < LEAST_MOMENT_OF_A_LINE { 0.0 } else { (line - tail.value).abs() };
        Ok(solved.plus(Estimate::new(tail.value, tail.error.max(doubt))))
    }

    fn integral(
        &self,
        scale: usize,
        observable: Observable,
        (low, high): (f64, f64),
        exponent: f64,
    ) -> Result<Estimate, Error> {
        let of = coefficients(observable);
        Ok(match self.series(scale)? {
            Some(series) => series.integral(low, high, exponent, &of),
            None => self.input.integral(low, high, exponent, &of),
        })
    }

    fn series(&self, index: usize) -> Result<Option<&SolvedSeries>, Error> {
        let count = self.scales.len();
        self.series.get(index).map(Option::as_ref).ok_or(Error::NoSuchScale { index, count })
    }

    fn require_covered(&self, x: f64) -> Result<(), Error> {
        require("x", x, x > 0.0 && x < 1.0, "inside (0, 1)")?;
        // Bin edges that went through a text file may be rounded.
        if x < self.x_low * (1.0 - 1e-9) {
            return Err(Error::NotCovered { x, lowest: self.x_low });
        }
        Ok(())
    }
}
