//! The integration in time, by ode_solvers' Dormand-Prince methods.
//!
//! This file steers round the faults of ode_solvers 0.6, which its tests pin:
//! - `Dop853` gives its last stage the wrong time, so the time is carried in the state;
//! - dense output extrapolates the end point and needs positive, rising times, so the end is taken
//!   from the last step, and each segment is one run from 0 upwards;
//! - an empty segment is an error, so it is skipped.

use model::Monitor;
use nalgebra::DVector;
use ode_solvers::continuous_output_model::ContinuousOutputModel;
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
const FIRST_SMOOTH_STEP: f64 = 3.0;
/// A longer one than this is unstable where pieces are narrow.
const LONGEST_FIRST_STEP: f64 = 0.22;

#[derive(Debug, Clone, Copy)]
pub(crate) enum RungeKutta {
    /// For a right-hand side with kinks, or for close output scales.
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

/// Takes the time and the state, and overwrites its last argument with the derivative.
pub(crate) type Rates<'a> = dyn FnMut(f64, &[f64], &mut [f64]) + 'a;
type Interpolation = ContinuousOutputModel<f64, DVector<f64>>;

struct OdeSystem<'a, 'b> {
    rates: RefCell<&'a mut Rates<'b>>,
    direction: f64,
    steps: usize,
    /// Reports the time since the run began, and is false if the monitor says to stop.
    proceeds: &'a dyn Fn(f64) -> bool,
}

impl System<f64, DVector<f64>> for OdeSystem<'_, '_> {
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
            RungeKutta::EighthOrder => {
                LONGEST_FIRST_STEP.min(FIRST_SMOOTH_STEP * tolerance.powf(0.125))
            }
        };
        Self { method, tolerance, step }
    }

    /// Takes `state` from the time `from` to `to`.
    ///
    /// It returns the states at the `passed` times, which lie on the way and in its order. They come
    /// from the interpolation of the fifth-order method; the other has none.
    pub(crate) fn advance(
        &mut self,
        state: &mut [f64],
        (from, to): (f64, f64),
        passed: &[f64],
        rates: &mut Rates,
        monitor: &Monitor,
    ) -> Result<Vec<Vec<f64>>, Breakdown> {
        let (direction, length) = ((to - from).signum(), (to - from).abs());
        let (mut left, mut states) = (length, Vec::new());
        for _ in 0..MOST_RUNS {
            if left <= 1e-15 * length {
                states.resize_with(passed.len(), || state.to_vec());
                return Ok(states);
            }
            let clock = to - direction * left;
            let is_cancelled = Cell::new(false);
            let proceeds = &|elapsed: f64| {
                let done = 1.0 - (left - elapsed) / length;
                is_cancelled.set(monitor.report(done.clamp(0.0, 1.0)).is_err());
                !is_cancelled.get()
            };
            let system =
                OdeSystem { rates: RefCell::new(&mut *rates), direction, steps: 0, proceeds };
            let mut interpolation = (states.len() < passed.len()).then(Interpolation::new);
            let times = self.run(system, state, (clock, left), interpolation.as_mut())?;
            if is_cancelled.get() {
                return Err(Breakdown::Cancelled);
            }
            if !state.iter().all(|value| value.is_finite()) {
                break;
            }
            if let Some(interpolation) = interpolation {
                let elapsed = passed[states.len()..].iter().map(|time| (time - clock).abs());
                let reached = elapsed.map_while(|elapsed| interpolation.evaluate(elapsed));
                states.extend(reached.map(|own| own.as_slice()[..state.len()].to_vec()));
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

    /// Takes some steps from the time `clock`, of the length `left` at most, and returns their ends.
    fn run(
        &self,
        system: OdeSystem,
        state: &mut [f64],
        (clock, left): (f64, f64),
        interpolation: Option<&mut Interpolation>,
    ) -> Result<Vec<f64>, Breakdown> {
        let start = DVector::from_vec([state, &[clock][..]].concat());
        let (absolute_tolerance, first_step) =
            (self.tolerance * SMALLEST_RELATIVE, self.step.min(left));
        #[rustfmt::skip]
        macro_rules! solver {
            ($method:ident, $lund_exponent:expr) => {
                $method::from_param(
                    system, 0.0, left, left, start, self.tolerance, absolute_tolerance,
                    SAFETY, $lund_exponent, LEAST_GROWTH, MOST_GROWTH, left, first_step,
                    MOST_TRIALS, NO_STIFFNESS_TEST, OutputType::Sparse,
                )
            };
        }
        let mut finish = |times: &[f64], states: &[DVector<f64>]| {
            let end = states.last().ok_or(Breakdown::Diverged)?;
            state.copy_from_slice(&end.as_slice()[..state.len()]);
            // With interpolation the list lacks the start.
            Ok([0.0].into_iter().chain(times.iter().copied().filter(|&time| time > 0.0)).collect())
        };
        match self.method {
            RungeKutta::FifthOrder => {
                let mut solver = solver!(Dopri5, 0.04);
                let result = match interpolation {
                    Some(model) => solver.integrate_with_continuous_output_model(model),
                    None => solver.integrate(),
                };
                result.map_err(|_| Breakdown::Diverged)?;
                finish(solver.x_out(), solver.y_out())
            }
            RungeKutta::EighthOrder => {
                debug_assert!(interpolation.is_none());
                let mut solver = solver!(Dop853, 0.0);
                solver.integrate().map_err(|_| Breakdown::Diverged)?;
                finish(solver.x_out(), solver.y_out())
            }
        }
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
                    .advance(&mut state, (from, to), &[], &mut rates, &Monitor::default())
                    .unwrap();
                assert!((state[0] - to.sin().exp()).abs() < 1e-9, "{method:?} {from} to {to}");
            }
        }
    }

    #[test]
    fn times_that_are_passed_have_their_states_in_either_direction() {
        for (from, to) in [(0.0, 9.0), (2.0, -1.5)] {
            let passed =
                [0.0, 1e-17, 0.013, 0.5, 0.51, 1.0].map(|share| from + share * (to - from));
            let mut rates = |t: f64, y: &[f64], rate: &mut [f64]| rate[0] = t.cos() * y[0];
            let states = Integrator::new(RungeKutta::FifthOrder, 1e-10)
                .advance(
                    &mut [f64::sin(from).exp()],
                    (from, to),
                    &passed,
                    &mut rates,
                    &Monitor::default(),
                )
                .unwrap();
            assert_eq!(states.len(), passed.len());
            for (state, t) in states.iter().zip(passed) {
                assert!((state[0] - t.sin().exp()).abs() < 1e-8, "{t}");
            }
        }
    }

    #[test]
    fn rates_that_are_not_finite_are_a_breakdown() {
        for method in [RungeKutta::FifthOrder, RungeKutta::EighthOrder] {
            let mut rates = |_: f64, _: &[f64], rate: &mut [f64]| rate[0] = f64::NAN;
            assert!(
                Integrator::new(method, 1e-6)
                    .advance(&mut [1.0], (0.0, 1.0), &[], &mut rates, &Monitor::default())
                    .is_err()
            );
        }
    }
}
