//! Chebyshev's values at the places that a file asks for.

use super::span;
use crate::{Error, Measurement};
use apcheb::{Solution, Solver};
use formats::Place;
use model::{Bins, Monitor, Observable, Problem};

/// Beyond this x the solver is not asked for more accuracy; it reports its error all the same.
const REACH: f64 = 0.99;

/// The accuracy that the solver is asked for is the tolerance over this.
const MARGIN: f64 = 200.0;
/// DGLAP from a smooth start takes milliseconds, so it can afford to prove the tiniest flavours too.
const SMOOTH_DGLAP_MARGIN: f64 = 20_000.0;

/// The widest slice in ln x from which an average over ln x is extrapolated.
const SLICE: f64 = 0.1;

/// What one value of a file stands for.
#[derive(Debug, Clone, Copy)]
pub(super) struct Probe {
    pub(super) q: f64,
    pub(super) observable: Observable,
    pub(super) place: Place,
    /// Whether a bin is averaged over ln x in place of x.
    pub(super) over_ln_x: bool,
}

/// A solution that covers some probes; none if there are no probes.
pub(super) struct Reference {
    solution: Option<Solution>,
    monitor: Monitor,
}

impl Reference {
    /// Solves `problem` at the probes' scales, with an error far below `tolerance`.
    pub(super) fn monitored(
        problem: &Problem,
        probes: impl Iterator<Item = Probe> + Clone,
        tolerance: f64,
        monitor: &Monitor,
    ) -> Result<Self, Error> {
        let mut scales: Vec<f64> = probes.clone().map(|probe| probe.q).collect();
        scales.sort_by(f64::total_cmp);
        scales.dedup();
        if scales.is_empty() {
            return Ok(Self { solution: None, monitor: monitor.clone() });
        }
        let (lowest, highest) = span(probes.map(|probe| probe.place.edges().0).map(|x| (x, x)));
        let bins = Bins::logarithmic(lowest.min(REACH), 1)?;
        let mut own =
            Problem::new(problem.model().clone(), problem.start().clone(), &scales, bins)?;
        if let Some(b) = problem.impact() {
            own = own.with_impact(b)?;
        }
        let is_cheap = own.model().law().cut.is_none()
            && own.impact().is_none()
            && own.start().knots().is_empty();
        let margin = if is_cheap { SMOOTH_DGLAP_MARGIN } else { MARGIN };
        let solver = Solver::new().accuracy((tolerance / margin).clamp(1e-12, 1e-4));
        let solution = solver.covering(highest.min(REACH)).monitor(monitor.clone()).solve(&own)?;
        Ok(Self { solution: Some(solution), monitor: monitor.clone() })
    }

    pub(super) fn monitor(&self) -> &Monitor {
        &self.monitor
    }

    /// A note on each heavy quark that is lost on the way down.
    pub(super) fn notes(&self) -> Vec<String> {
        let dropped = self.solution.iter().flat_map(Solution::dropped);
        dropped.filter(|quark| quark.is_significant()).map(ToString::to_string).collect()
    }

    pub(super) fn at(&self, probe: Probe) -> Result<Measurement, Error> {
        let solution =
            self.solution.as_ref().ok_or(apcheb::Error::NoSuchScale { index: 0, count: 0 })?;
        let scale = solution.scales().partition_point(|&q| q < probe.q);
        let estimate = match probe.place {
            Place::Point(x) => solution.point(scale, probe.observable, x)?,
            Place::Bin(low, high) if probe.over_ln_x => {
                return average_over_ln_x(low, high, |low, high| {
                    solution.average(scale, probe.observable, low, high)
                });
            }
            Place::Bin(low, high) => solution.average(scale, probe.observable, low, high)?,
        };
        Ok(Measurement::new(estimate.value, estimate.error))
    }
}

/// Averages over x and over ln x differ by O(h²) in a narrow slice, which Richardson's
/// extrapolation (4·A(h/2) − A(h))/3 removes.
fn average_over_ln_x(
    low: f64,
    high: f64,
    average: impl Fn(f64, f64) -> Result<apcheb::Estimate, apcheb::Error>,
) -> Result<Measurement, Error> {
    let sliced = |slices: u32| {
        let edge =
            |index: u32| (low * (high / low).powf(f64::from(index) / f64::from(slices))).min(high);
        (0..slices).try_fold((0.0, 0.0), |(value, error), index| {
            let slice = average(edge(index), edge(index + 1))?;
            Ok::<_, Error>((
                value + slice.value / f64::from(slices),
                error + slice.error / f64::from(slices),
            ))
        })
    };
    let width = (high / low).ln();
    if width < 1e-6 {
        let whole = average(low, high)?;
        return Ok(Measurement::new(whole.value, whole.error));
    }
    let slices = (width / SLICE).ceil() as u32;
    let [(coarse, _), (middle, _), (fine, error)] =
        [sliced(slices)?, sliced(2 * slices)?, sliced(4 * slices)?];
    let (rough, best) = ((4.0 * middle - coarse) / 3.0, (4.0 * fine - middle) / 3.0);
    Ok(Measurement::new(best, error + (best - rough).abs()))
}
