//! Starting distributions from tables: a cubic spline in ln x through each parton's values.

use crate::error::{require, require_count};
use crate::{Error, Parton, Start, limits};

const MOST_KNOTS: usize = 100_000;

impl Start {
    /// Interpolates x·f of each parton, given at the rising `knots`. A parton left out is 0.
    ///
    /// The curve has two continuous derivatives and keeps the signs of the values at the knots.
    /// It is unknown below the first knot. Beyond a last knot below 1 it falls as a power of 1 − x.
    ///
    /// ```
    /// use model::{Parton, Start};
    ///
    /// let knots: Vec<f64> = (1..=100).map(|step| f64::from(step) / 100.0).collect();
    /// let gluon = knots.iter().map(|x| (1.0 - x).powi(5)).collect();
    /// let start = Start::from_table(1.0, &knots, [(Parton::G, gluon)])?;
    /// assert!((start.xf(Parton::G, 0.505) / 0.495_f64.powi(5) - 1.0).abs() < 1e-7);
    /// # Ok::<(), model::Error>(())
    /// ```
    pub fn from_table(
        q: f64,
        knots: &[f64],
        columns: impl IntoIterator<Item = (Parton, Vec<f64>)>,
    ) -> Result<Self, Error> {
        require_count("start: values of x", knots.len(), 4, MOST_KNOTS)?;
        let ln_knots: Vec<f64> = knots.iter().map(|&x| libm::log(x)).collect();
        for (&x, pair) in knots[1..].iter().zip(ln_knots.windows(2)) {
            require("start: x", x, pair[1] - pair[0] > limits::X_MIN, "rising, and in (0, 1]")?;
        }
        let mut splines: [Option<Spline>; Parton::COUNT] = Default::default();
        for (parton, values) in columns {
            require_count("start: values of a parton", values.len(), knots.len(), knots.len())?;
            if let Some((&x, &value)) = knots.iter().zip(&values).find(|pair| !pair.1.is_finite()) {
                return Err(Error::StartNotFinite { parton, x, value });
            }
            let is_zero = values.iter().all(|&value| value == 0.0);
            splines[parton.index()] = (!is_zero).then(|| Spline::through(&ln_knots, values));
        }
        let xf = move |parton: Parton, x: f64| {
            splines[parton.index()].as_ref().map_or(0.0, |spline| spline.at(&ln_knots, x))
        };
        Self::from_function(q, xf)?.with_knots(knots.to_vec())
    }
}

/// Values and their derivatives in ln x, at each knot.
struct Spline {
    values: Vec<f64>,
    slopes: Vec<f64>,
}

impl Spline {
    /// With not-a-knot ends, which assume nothing about the function and keep the error at O(h⁴).
    fn through(knots: &[f64], values: Vec<f64>) -> Self {
        let last = knots.len() - 1;
        let width = |cell: usize| knots[cell + 1] - knots[cell];
        let secant = |cell: usize| (values[cell + 1] - values[cell]) / width(cell);
        let end = |outer: usize, inner: usize| {
            let (h, g) = (width(outer), width(inner));
            (g, h + g, ((3.0 * h + 2.0 * g) * g * secant(outer) + h * h * secant(inner)) / (h + g))
        };
        // A row of the tridiagonal system: below, on and above the diagonal, and its right side.
        let row = |knot: usize| {
            if knot == 0 {
                let (own, neighbour, right) = end(0, 1);
                (0.0, own, neighbour, right)
            } else if knot == last {
                let (own, neighbour, right) = end(last - 1, last - 2);
                (neighbour, own, 0.0, right)
            } else {
                let (h, g) = (width(knot - 1), width(knot));
                (g, 2.0 * (h + g), h, 3.0 * (g * secant(knot - 1) + h * secant(knot)))
            }
        };
        let (mut ratios, mut slopes) = (Vec::new(), Vec::new());
        let (mut ratio, mut slope) = (0.0, 0.0);
        for (below, own, above, right) in (0..=last).map(row) {
            let pivot = own - below * ratio;
            (ratio, slope) = (above / pivot, (right - below * slope) / pivot);
            ratios.push(ratio);
            slopes.push(slope);
        }
        for knot in (0..last).rev() {
            slopes[knot] -= ratios[knot] * slopes[knot + 1];
        }
        Self { values, slopes }
    }

    fn at(&self, knots: &[f64], x: f64) -> f64 {
        let (ln_x, last) = (libm::log(x), knots.len() - 1);
        if ln_x > knots[last] {
            return self.tail(knots[last].exp(), x);
        }
        let cell = knots.partition_point(|&knot| knot <= ln_x).clamp(1, last) - 1;
        let width = knots[cell + 1] - knots[cell];
        let s = (ln_x - knots[cell]) / width;
        let r = 1.0 - s;
        r * r * (self.values[cell] * (1.0 + 2.0 * s) + self.slopes[cell] * width * s)
            + s * s * (self.values[cell + 1] * (1.0 + 2.0 * r) - self.slopes[cell + 1] * width * r)
    }

    /// The power of 1 − x that continues the last slope, held to where it falls to 0.
    fn tail(&self, x_last: f64, x: f64) -> f64 {
        let last = self.values.len() - 1;
        let value = self.values[last];
        if value == 0.0 || x >= 1.0 {
            return 0.0;
        }
        let power = -self.slopes[last] / value * (1.0 - x_last) / x_last;
        value * libm::pow((1.0 - x) / (1.0 - x_last), power.clamp(1.0, 30.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn gluon(knots: &[f64], xf: impl Fn(f64) -> f64) -> Result<Start, Error> {
        Start::from_table(1.0, knots, [(Parton::G, knots.iter().copied().map(xf).collect())])
    }

    #[test]
    fn a_cubic_in_ln_x_is_exact() {
        let cubic = |x: f64| 1.0 + x.ln() * (2.0 + x.ln() * (3.0 + x.ln()));
        for knots in [&[1e-3, 0.1, 0.2, 1.0][..], &[1e-3, 2e-3, 0.05, 0.1, 0.7, 1.0]] {
            let start = gluon(knots, cubic).unwrap();
            for x in [1e-3, 1.5e-3, 0.01, 0.15, 0.9, 1.0] {
                assert!((start.xf(Parton::G, x) - cubic(x)).abs() < 1e-11, "{x}");
            }
        }
    }

    #[test]
    fn the_tail_continues_a_power_of_one_minus_x() {
        let knots: Vec<f64> = (1..=80).map(|step| f64::from(step) / 100.0).collect();
        let start = gluon(&knots, |x| -(1.0 - x).powi(4)).unwrap();
        assert!((start.xf(Parton::G, 0.9) / -1e-4 - 1.0).abs() < 1e-3);
        assert_eq!(start.xf(Parton::G, 1.0), 0.0);
    }

    #[test]
    fn bad_knots_and_values_are_refused() {
        let bad = [[0.1, 0.3, 0.2, 1.0], [0.0, 0.2, 0.3, 1.0], [0.1, 0.2, 0.3, 1.5], [f64::NAN; 4]];
        for knots in bad {
            assert!(matches!(gluon(&knots, |_| 1.0), Err(Error::OutOfRange { .. })), "{knots:?}");
        }
        let knots = [0.1, 0.2, 0.3, 1.0];
        assert!(matches!(gluon(&knots, |x| 1.0 / (1.0 - x)), Err(Error::StartNotFinite { .. })));
        assert!(Start::from_table(1.0, &knots, [(Parton::U, vec![1.0])]).is_err());
    }
}
