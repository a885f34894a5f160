//! x·f over a short range of y = ln(x/(1−x)), as exp(s·y)·p(y).
//!
//! The exponential joins the values at the two ends, so it takes out a power of x or of 1 − x.
//! The polynomial goes through Chebyshev's extreme points y_k, in the barycentric form
//! p(y) = Σ w_k p_k/(y − y_k) / Σ w_k/(y − y_k), with w_k = 1/Π_(j≠k) (y_k − y_j). The y_k are
//! those of the rounded x at which the function was called, which matters near x = 1.

use pyo3::prelude::*;
use qcdevol::model::Parton;
use std::array::from_fn;
use std::f64::consts::PI;

const NODES: usize = 17;
/// A parton that is smaller than this share of all partons is measured against that share.
const SMALL_SHARE: f64 = 1e-3;
/// Smaller values are losing their digits to underflow.
const TINY: f64 = 1e-280;
/// A function may be off by as much as this many roundings of its argument would make it.
const ROUNDINGS: f64 = 16.0;
/// The nodes stay apart in a panel that holds this many floating-point numbers.
const NARROWEST: f64 = 4000.0;

pub(super) struct Sample {
    pub(super) x: f64,
    pub(super) xf: [f64; Parton::COUNT],
}

/// It is pickled as a dict.
#[derive(Clone, FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
pub(super) struct Panel {
    pub(super) x_low: f64,
    pub(super) x_high: f64,
    /// The largest relative error between the nodes, times the width in y.
    pub(super) defect: f64,
    nodes: [f64; NODES],
    weights: [f64; NODES],
    /// `None` for a parton that is 0 at every node.
    curves: [Option<Curve>; Parton::COUNT],
}

#[derive(Clone, FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
struct Curve {
    slope: f64,
    /// The polynomial at the nodes.
    reduced: Vec<f64>,
}

/// x = 1 counts as the last number before it.
pub(super) fn logit(x: f64) -> f64 {
    (x / (1.0 - x).max(0.5 * f64::EPSILON)).ln()
}

pub(super) fn fraction(y: f64) -> f64 {
    1.0 / (1.0 + (-y).exp())
}

impl Panel {
    /// Samples the nodes, and a point between each two of them to find the error.
    pub(super) fn fit(
        x_low: f64,
        x_high: f64,
        sample: &impl Fn(f64) -> PyResult<Sample>,
    ) -> PyResult<Self> {
        const LAST: usize = 2 * (NODES - 1);
        let (low, width) = (logit(x_low), logit(x_high) - logit(x_low));
        let place = |index: usize| match index {
            0 => x_low,
            LAST => x_high,
            _ => fraction(low + 0.5 * width * (1.0 - (PI * index as f64 / LAST as f64).cos())),
        };
        let samples = (0..=LAST).map(|index| sample(place(index))).collect::<PyResult<Vec<_>>>()?;

        let nodes: [f64; NODES] = from_fn(|node| logit(samples[2 * node].x));
        let weights = from_fn(|own| {
            let others = (0..NODES).filter(|&other| other != own);
            others.map(|other| 0.25 * width / (nodes[own] - nodes[other])).product()
        });
        let curves =
            from_fn(|parton| Curve::through(&nodes, from_fn(|node| samples[2 * node].xf[parton])));
        let panel = Self { x_low, x_high, defect: 0.0, nodes, weights, curves };
        let errors = (0..Parton::COUNT).map(|parton| panel.error(parton, &samples));
        Ok(Self { defect: width * errors.fold(0.0, f64::max), ..panel })
    }

    /// The largest relative error that the rounding of x does not explain, up to 1.
    fn error(&self, parton: usize, samples: &[Sample]) -> f64 {
        let values = || samples.iter().map(|sample| sample.xf[parton]);
        let rise = values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min);
        let noise = ROUNDINGS * f64::EPSILON * self.x_high * rise / (self.x_high - self.x_low);
        let errors = samples.iter().skip(1).step_by(2).map(|Sample { x, xf }| {
            let all: f64 = xf.iter().map(|value| value.abs()).sum();
            let size = xf[parton].abs().max(SMALL_SHARE * all).max(TINY);
            (((self.xf(parton, *x) - xf[parton]).abs() - noise) / size).min(1.0)
        });
        errors.fold(0.0, f64::max)
    }

    /// Where to halve the panel, unless it is too narrow for that.
    pub(super) fn middle(&self) -> Option<f64> {
        let is_wide = self.x_high - self.x_low > NARROWEST * f64::EPSILON * self.x_high;
        if is_wide { Some(fraction(centre(&self.nodes))) } else { None }
    }

    /// Outside the panel only the exponential goes on, and no faster than finite momentum allows.
    pub(super) fn xf(&self, parton: usize, x: f64) -> f64 {
        let Some(curve) = &self.curves[parton] else { return 0.0 };
        let wanted = logit(x.max(f64::MIN_POSITIVE));
        let y = wanted.max(self.nodes[0]).min(self.nodes[NODES - 1]);
        let reduced = match self.nodes.iter().position(|&node| node == y) {
            Some(node) => curve.reduced[node],
            None => {
                let terms: [f64; NODES] = from_fn(|k| self.weights[k] / (y - self.nodes[k]));
                let sum: f64 = terms.iter().zip(&curve.reduced).map(|(t, p)| t * p).sum();
                sum / terms.iter().sum::<f64>()
            }
        };
        let beyond = (curve.slope * (wanted - y)).min((wanted - y).abs());
        reduced * (curve.slope * (y - centre(&self.nodes)) + beyond).exp()
    }
}

fn centre(nodes: &[f64; NODES]) -> f64 {
    0.5 * (nodes[0] + nodes[NODES - 1])
}

impl Curve {
    fn through(nodes: &[f64; NODES], values: [f64; NODES]) -> Option<Self> {
        if values == [0.0; NODES] {
            return None;
        }
        let (first, last) = (values[0], values[NODES - 1]);
        let ratio = last / first;
        let is_joined = first.abs().min(last.abs()) > TINY && ratio > 0.0 && ratio.is_normal();
        let slope = if is_joined { ratio.ln() / (nodes[NODES - 1] - nodes[0]) } else { 0.0 };
        let reduced = (0..NODES).map(|k| values[k] * (slope * (centre(nodes) - nodes[k])).exp());
        Some(Self { slope, reduced: reduced.collect() })
    }
}
