//! The integration in time, by ode_solvers' Dormand-Prince methods.
//!
//! This file steers round the faults of ode_solvers 0.6, which its tests pin:
//! - `Dop853` gives its last stage the wrong time, so the time is carried in the state;
//! - dense output extrapolates the end point and needs positive, rising times, so the output is
//!   sparse, and each segment is one run from 0 upwards;
//! - an empty segment is an error, so it is skipped.

use model::Monitor;
use nalgebra::DVector;
use ode_solvers::{Dop853, Dopri5, OutputType, System};
use std::cell::{Cell, RefCell};

/// ode_solvers keeps the state of every step, so a run is broken off after this many.
const STEPS_PER_RUN: usize = 12;
const MOST_RUNS: usize = 500;
/// Below this size a component's error counts as absolute.
pub(crate) const SMALLEST_RELATIVE: f64 = 2e-3;
/// A step of order n with the error e, in units of the tolerance, is followed by one that is
/// SAFETY·e^(−1/n) times as long, within these bounds. The Lund exponent damps the changes.
const SAFETY: f64 = 0.9;
const LEAST_GROWTH: f64 = 0.2;
const MOST_GROWTH: f64 = 6.0;
/// The steps that a run may try, rejected ones included.
const MOST_TRIALS: u32 = 200;
const NO_STIFFNESS_TEST: u32 = u32::MAX;
/// The eighth-order method first tries this times the eighth root of the tolerance.
const FIRST_SMOOTH_STEP: f64 = 2.0;

#[derive(Debug, Clone, Copy)]
pub(crate) enum RungeKutta {
    /// For a right-hand side with kinks, or for short segments.
    FifthOrder,
    /// For a smooth one.
    EighthOrder,
}

#[derive(Debug)]
pub(crate) enum Breakdown {
    /// The step size vanished, or the steps ran out.
    Diverged,
    Cancelled,
}

/// Integrates over one segment after another, and remembers the step size.
pub(crate) struct Integrator {
    method: RungeKutta,
    tolerance: f64,
    step: f64,
}

struct OdeSystem<'a, F> {
    rates: RefCell<&'a mut F>,
    direction: f64,
    steps: usize,
    /// Reports the time since the run began, and is false if the monitor says to stop.
    proceeds: &'a dyn Fn(f64) -> bool,
}

impl<F: FnMut(f64, &[f64], &mut [f64])> System<f64, DVector<f64>> for OdeSystem<'_, F> {
    fn system(&self, _: f64, state: &DVector<f64>, rates: &mut DVector<f64>) {
        let clock = state.len() - 1;
        let values = &state.as_slice()[..clock];
        self.rates.borrow_mut()(state[clock], values, &mut rates.as_mut_slice()[..clock]);
        rates[clock] = 1.0;
        if self.direction < 0.0 {
            rates.neg_mut();
        }
    }

    fn solout(&mut self, elapsed: f64, _: &DVector<f64>, _: &DVector<f64>) -> bool {
        self.steps += 1;
        !(self.proceeds)(elapsed) || self.steps >= STEPS_PER_RUN
    }
}

impl Integrator {
    pub(crate) fn new(method: RungeKutta, tolerance: f64) -> Self {
        // Where emission opens, the rates start with a logarithm that a long first step would miss.
        let step = match method {
            RungeKutta::FifthOrder => 0.01 * tolerance.powf(0.25),
            RungeKutta::EighthOrder => FIRST_SMOOTH_STEP * tolerance.powf(0.125),
        };
        Self { method, tolerance, step }
    }

    /// Takes `state` from the time `from` to `to`. `rates` gets the time and the state, and
    /// overwrites its last argument with the derivative.
    pub(crate) fn advance(
        &mut self,
        state: &mut [f64],
        (from, to): (f64, f64),
        rates: &mut impl FnMut(f64, &[f64], &mut [f64]),
        monitor: &Monitor,
    ) -> Result<(), Breakdown> {
        let absolute_tolerance = self.tolerance * SMALLEST_RELATIVE;
        let direction = (to - from).signum();
        let mut left = (to - from).abs();
        for _ in 0..MOST_RUNS {
            if left <= 1e-15 * (to - from).abs() {
                return Ok(());
            }
            let clock = to - direction * left;
            let start = DVector::from_vec([state, &[clock][..]].concat());
            let is_cancelled = Cell::new(false);
            let proceeds = &|elapsed: f64| {
                let done = 1.0 - (left - elapsed) / (to - from).abs();
                is_cancelled.set(monitor.report(done.clamp(0.0, 1.0)).is_err());
                !is_cancelled.get()
            };
            let run = OdeSystem { rates: RefCell::new(&mut *rates), direction, steps: 0, proceeds };
            let first_step = self.step.min(left);
            macro_rules! integrate {
                ($method:ident, $lund_exponent:expr) => {{
                    #[rustfmt::skip]
                    let mut solver = $method::from_param(
                        run, 0.0, left, left, start, self.tolerance, absolute_tolerance,
                        SAFETY, $lund_exponent, LEAST_GROWTH, MOST_GROWTH, left, first_step,
                        MOST_TRIALS, NO_STIFFNESS_TEST, OutputType::Sparse,
                    );
                    solver.integrate().map_err(|_| Breakdown::Diverged)?;
                    let end = solver.y_out().last().ok_or(Breakdown::Diverged)?;
                    state.copy_from_slice(&end.as_slice()[..state.len()]);
                    solver.x_out().clone()
                }};
            }
            let times = match self.method {
                RungeKutta::FifthOrder => integrate!(Dopri5, 0.04),
                RungeKutta::EighthOrder => integrate!(Dop853, 0.0),
            };
            if is_cancelled.get() {
                return Err(Breakdown::Cancelled);
            }
            if !state.iter().all(|value| value.is_finite()) {
                break;
            }
            self.step = match times[..] {
                [_, only] => self.step.max(2.0 * only),
                [.., before, last, end] => (last - before).max(end - last),
                _ => break,
            };
            left -= times[times.len() - 1];
        }
        Err(Breakdown::Diverged)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use ode_solvers::Vector1;

    /// y′ = t², whose solution is t³/3.
    struct Parabola;

    impl System<f64, Vector1<f64>> for Parabola {
        fn system(&self, t: f64, _: &Vector1<f64>, rate: &mut Vector1<f64>) {
            rate[0] = t * t;
        }
    }

    #[test]
    fn dop853_by_itself_is_wrong_when_the_rate_depends_on_time() {
        let mut solver = Dop853::new(Parabola, 0.0, 1.0, 1.0, Vector1::new(0.0), 1e-6, 1e-6);
        solver.set_output(OutputType::Sparse);
        solver.integrate().unwrap();
        assert!((solver.y_out().last().unwrap()[0] - 1.0 / 3.0).abs() > 1e-5);
    }

    #[test]
    fn dense_output_by_itself_misses_the_end_point() {
        let mut solver = Dopri5::new(Parabola, 0.0, 1.0, 0.3, Vector1::new(0.0), 1e-9, 1e-9);
        solver.integrate().unwrap();
        assert!((solver.y_out().last().unwrap()[0] - 1.0 / 3.0).abs() > 1e-2);
    }

    #[test]
    fn an_empty_segment_by_itself_is_an_error() {
        let mut solver = Dopri5::new(Parabola, 1.0, 1.0, 0.1, Vector1::new(0.0), 1e-9, 1e-9);
        solver.set_output(OutputType::Sparse);
        assert!(solver.integrate().is_err());
    }

    #[test]
    fn time_dependent_rates_work_on_negative_falling_tiny_and_empty_segments() {
        for method in [RungeKutta::FifthOrder, RungeKutta::EighthOrder] {
            for (from, to) in
                [(0.0, 9.0), (-3.0, -1.0), (2.0, -1.5), (1.0, 1.0 + 3e-16), (1.0, 1.0)]
            {
                let mut state = [f64::sin(from).exp()];
                let mut rates = |t: f64, y: &[f64], rate: &mut [f64]| rate[0] = t.cos() * y[0];
                Integrator::new(method, 1e-11)
                    .advance(&mut state, (from, to), &mut rates, &Monitor::default())
                    .unwrap();
                assert!((state[0] - to.sin().exp()).abs() < 1e-9, "{method:?} {from} to {to}");
            }
        }
    }

    #[test]
    fn rates_that_are_not_finite_are_a_breakdown() {
        for method in [RungeKutta::FifthOrder, RungeKutta::EighthOrder] {
            let mut rates = |_: f64, _: &[f64], rate: &mut [f64]| rate[0] = f64::NAN;
            assert!(
                Integrator::new(method, 1e-6)
                    .advance(&mut [1.0], (0.0, 1.0), &mut rates, &Monitor::default())
                    .is_err()
            );
        }
    }
}
