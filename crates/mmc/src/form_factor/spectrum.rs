//! The emissions of one channel at one time, as a distribution in y = 1 − z.
//!
//! It is written in the variable ξ, which is 0 at the cut and grows as dξ ∝ α_s·d ln y. The pole of
//! the kernel is flat in ξ, whatever the coupling does.

use super::exponential_integrals::scaled_ei;
use super::kernel::{ORDERS, PolynomialKernel, over_orders, powers};
use super::root::{Local, solve};
use std::array::from_fn;

/// A coupling that is taken at the emission's scale.
#[derive(Debug, Clone, Copy)]
pub(super) struct RunningAtCut {
    /// ln(λ/Λ0).
    pub(super) cut: f64,
    pub(super) ei_at_cut: [f64; 4],
}

impl RunningAtCut {
    pub(super) fn new(cut: f64) -> Self {
        Self { cut, ei_at_cut: scaled_ei(cut) }
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Spectrum<'a> {
    pub(crate) kernel: &'a PolynomialKernel,
    /// The range of ln y.
    pub(super) span: f64,
    /// The range of ξ.
    pub(crate) length: f64,
    /// ln(scale/Λ0) of the coupling at the cut.
    log_at_cut: f64,
    runs: bool,
    /// The integral of yⁿ over ξ, at the cut.
    at_cut: [f64; 4],
}

impl<'a> Spectrum<'a> {
    /// With the coupling at ln(Q/Λ0) = `log`, down to y = `softest`.
    #[inline]
    pub(super) fn fixed(kernel: &'a PolynomialKernel, span: f64, softest: f64, log: f64) -> Self {
        let at_cut = over_orders(powers(softest));
        Self { kernel, span, length: span, log_at_cut: log, runs: false, at_cut }
    }

    #[inline]
    pub(super) fn running(
        kernel: &'a PolynomialKernel,
        span: f64,
        softest: f64,
        running: &RunningAtCut,
    ) -> Self {
        let at_cut = from_fn(|n| powers(softest)[n] * running.ei_at_cut[n]);
        let length = (1.0 + span / running.cut).ln();
        Self { kernel, span, length, log_at_cut: running.cut, runs: true, at_cut }
    }

    #[inline]
    pub(super) fn with_kernel(self, kernel: &'a PolynomialKernel) -> Self {
        Self { kernel, ..self }
    }

    /// ln(scale/Λ0) of the coupling at `depth` = ln(y/y_cut).
    #[inline]
    pub(crate) fn log_at(&self, depth: f64) -> f64 {
        if self.runs { self.log_at_cut + depth } else { self.log_at_cut }
    }

    /// ξ at `depth` = ln(y/y_cut).
    #[inline]
    pub(super) fn xi_at(&self, depth: f64) -> f64 {
        if self.runs { (1.0 + depth / self.log_at_cut).ln() } else { depth }
    }

    /// ln(y/y_cut) and y at ξ.
    #[inline]
    pub(crate) fn point(&self, xi: f64) -> (f64, f64) {
        let depth = if self.runs { self.log_at_cut * (xi.exp() - 1.0) } else { xi };
        (depth, (depth - self.span).exp().min(1f64.next_down()))
    }

    /// ∂Φ/∂t of the channel, over 2/β0.
    #[inline]
    pub(crate) fn rate(&self) -> f64 {
        let integral = self.cumulative(self.length, (self.span, 1.0)).value;
        if self.runs { integral } else { integral / self.log_at_cut }
    }

    /// The y below which lies this part of the [`rate`](Self::rate).
    #[inline]
    pub(crate) fn quantile(&self, rate: f64) -> f64 {
        let target = if self.runs { rate } else { rate * self.log_at_cut };
        // What the pole alone would give, or without one the kernel's first term alone.
        let guess = if self.kernel.pole > 0.0 {
            target / self.kernel.pole
        } else {
            let area = if self.runs { target * self.log_at(self.span) } else { target };
            self.xi_at((1.0 + area / self.kernel.regular[0] * self.span.exp()).ln())
        };
        let cumulative = |xi| self.cumulative(xi, self.point(xi));
        self.point(solve(cumulative, target, guess.min(self.length), [0.0, self.length])).1
    }

    #[inline]
    fn cumulative(&self, xi: f64, (depth, y): (f64, f64)) -> Local {
        let powers = powers(y);
        // `stretch` is d ln y / dξ.
        let (integrals, stretch) = if self.runs {
            let ei = scaled_ei(self.log_at(depth));
            (from_fn(|n| powers[n] * ei[n]), self.log_at(depth))
        } else {
            (over_orders(powers), 1.0)
        };
        Local {
            value: self.kernel.pole * xi
                + self.kernel.sum(from_fn(|n| integrals[n] - self.at_cut[n])),
            slope: self.kernel.at(y),
            curvature: stretch * self.kernel.sum(from_fn(|n| ORDERS[n] * powers[n])),
            scale: self.length.min(1.0 / stretch.max(1.0)),
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::FormFactor;
    use model::splitting::Channel;
    use model::{Evolution, Model, Parton};

    #[test]
    fn quantiles_invert_the_integral_of_the_kernel() {
        let cases = [(Parton::G, Channel::FROM_GLUON), (Parton::U, Channel::FROM_QUARK)];
        for (&evolution, kt_min) in Evolution::ALL.iter().flat_map(|e| [(e, 1.0), (e, 0.25)]) {
            let model = Model::standard(evolution).to_builder().kt_min(kt_min).build().unwrap();
            let form_factor = FormFactor::new(&model).unwrap();
            for ((parton, channels), t) in cases.into_iter().flat_map(|c| [(c, 1.3), (c, 9.0)]) {
                let (emitter, ..) = form_factor.emitters(parton, t, 0.0, 0.3).next().unwrap();
                for (spectrum, &channel) in emitter.spectra(t).iter().zip(channels) {
                    let density = |v: f64| {
                        let kernel = model.real_kernel(channel, 3, t, 0.3, v.exp());
                        -v.exp() * v.exp_m1() * kernel * channel.multiplicity(3)
                    };
                    for share in [1e-6, 0.1, 0.5, 0.9, 1.0 - 1e-6] {
                        let y = spectrum.quantile(share * spectrum.rate());
                        let below = quadrature::integrate(density, -spectrum.span, y.ln(), 1e-14);
                        let miss = below.integral - 2.0 / 9.0 * share * spectrum.rate();
                        assert!(miss.abs() < 1e-10, "{evolution} {channel:?} {t} {share}: {miss}");
                    }
                }
            }
        }
    }
}
