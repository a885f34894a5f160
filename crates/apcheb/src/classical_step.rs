//! One step of the classical fourth-order Runge-Kutta method, for the short segments in which a
//! kink goes from one node to the next. It needs the matrix at only two new times, where Dopri5 needs five.
//! That makes the standard C 2.4 times quicker than with Dopri5 alone. Letting Dopri5's steps cross
//! kinks does not close the gap: three times longer crossings gain 4%, and ten times cost more rounds.
//!
//! ode_solvers' `Rk4` has no error estimate. For y′ = λy and z = λh, the rate k5 at the step's end
//! gives e = h·(k5 − k4)/6 = z⁴/72, and the step's error z⁵/120 is then below 2·e^(5/4). That is blind
//! to the rates' own dependence on time, which shows in the distance of two grids with other nodes.

use crate::runge_kutta::SMALLEST_RELATIVE;

/// It leaves `state` alone, and is false, if the error exceeds the tolerance.
pub(crate) fn classical_step(
    state: &mut [f64],
    (from, to): (f64, f64),
    rates: &mut impl FnMut(f64, &[f64], &mut [f64]),
    tolerance: f64,
) -> bool {
    let step = to - from;
    let (mut trial, mut end, mut rate) = (state.to_vec(), state.to_vec(), vec![0.0; state.len()]);
    for (time, weight, next) in [(0.0, 1.0, 0.5), (0.5, 2.0, 0.5), (0.5, 2.0, 1.0), (1.0, 1.0, 0.0)]
    {
        rates(from + time * step, &trial, &mut rate);
        for ((trial, end), (start, rate)) in
            trial.iter_mut().zip(&mut end).zip(state.iter().zip(&rate))
        {
            (*trial, *end) = (start + next * step * rate, *end + weight / 6.0 * step * rate);
        }
    }
    rates(to, &end, &mut trial);
    let error = |((k5, k4), end): ((&f64, &f64), &f64)| (k5 - k4) / (end.abs() + SMALLEST_RELATIVE);
    let squares: f64 = trial.iter().zip(&rate).zip(&end).map(|own| error(own).powi(2)).sum();
    let third_order = step.abs() / 6.0 * (squares / state.len() as f64).sqrt();
    let is_good = 2.0 * third_order.powf(1.25) <= tolerance;
    if is_good {
        state.copy_from_slice(&end);
    }
    is_good
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_step_is_taken_only_if_it_is_within_the_tolerance() {
        let mut taken = Vec::new();
        for step in [0.003, 0.01, 0.03, 0.1, 0.3, 1.0, 3.0] {
            let mut state = [1.0];
            let mut rates = |_: f64, y: &[f64], rate: &mut [f64]| rate[0] = -2.0 * y[0];
            let is_taken = classical_step(&mut state, (1.0, 1.0 + step), &mut rates, 1e-7);
            let expected = if is_taken { f64::exp(-2.0 * step) } else { 1.0 };
            assert!((state[0] - expected).abs() < 1e-7, "{step}");
            taken.push(is_taken);
        }
        assert_eq!(taken, [true, true, true, false, false, false, false]);
    }
}
