//! The veto algorithm's overestimate for any law with a cut: z·K̄ = ā(m)·A_ff/y, with y = 1 − z.
//!
//! m = ln y + L is the distance from the cut, and ā does not depend on t or u within a given
//! rectangle of them. The lowest scale that occurs at m is concave in m, and 1/α_s is concave in the
//! logarithm of its scale at any number of loops and across thresholds. So 1/α_s lies above its
//! chord. Hence ā is flat as far as the coupling may be frozen, and from there 1/ā is that chord.
//! For B and C, ā is the coupling itself.

use super::limits::Limits;
use crate::lanes::{Indices, LANES, Lanes, each, exp, max, min};
use model::splitting::Channel;
use model::{Model, Order, beta0};

/// ā falls at least by this share over at least this length, so that one formula inverts it.
const LEAST_FALL: f64 = 1e-3;
const LEAST_TAIL: f64 = 1e-6;

/// ā is constant up to m = `flat`, and beyond it 1/ā grows by the factor 1 + `slope`·(m − `flat`).
#[derive(Debug, Clone, Copy)]
pub(crate) struct Overestimate {
    /// 1/ā on the cut.
    least_inverse: f64,
    flat: f64,
    slope: f64,
    inverse_slope: f64,
    /// ∫ā dm, over ā on the cut.
    length: f64,
    /// ∫ā dm: the rate of trials in t, over A_ff.
    pub(crate) area: f64,
}

/// How far ā stays above what it must bound.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Margins {
    /// A factor on all of it.
    pub(crate) overall: f64,
    /// At NLO ā is a·(1 + a·A⁽¹⁾/A⁽⁰⁾), and this is added to that ratio of the poles.
    pub(crate) cusp: f64,
    /// Where a counter-term turns the kernel negative, ā is this many times its size. A trial there
    /// multiplies the weight by up to 1 + 2/`negative`, so a wide margin makes the weights even.
    pub(crate) negative: f64,
}

/// A rectangle of t and ln u, with one number of flavours.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Rectangle {
    pub(crate) times: [f64; 2],
    pub(crate) ln_u: [f64; 2],
    pub(crate) nf: u8,
}

impl Overestimate {
    const CLOSED: Self = Self {
        least_inverse: 1.0,
        flat: 0.0,
        slope: 1.0,
        inverse_slope: 1.0,
        length: 0.0,
        area: 0.0,
    };

    pub(crate) fn new(
        model: &Model,
        limits: &Limits,
        rectangle: Rectangle,
        margins: Margins,
    ) -> Self {
        let Rectangle { times, ln_u, nf } = rectangle;
        let span = limits.depth(times[1], ln_u[1]);
        if span <= 0.0 {
            return Self::CLOSED;
        }
        let corners = limits.corners(times, ln_u);
        let (mut flat, mut lowest) = (0f64, [f64::INFINITY; 2]);
        for line in &limits.scales[..if limits.has_two_scales() { 2 } else { 1 }] {
            let on_cut = corners.map(|(t, ln_u)| t + line.at(ln_u, -limits.depth(t, ln_u)));
            let on_cut = on_cut.into_iter().fold(f64::INFINITY, f64::min);
            flat = flat.max((limits.frozen - on_cut) / line.per_ln_y.abs()).min(span);
            lowest = [lowest[0].min(on_cut), lowest[1].min(on_cut + line.per_ln_y * span)];
        }
        let [near, far] = [(lowest[0], -span), (lowest[1], 0.0)].map(|(scale, ln_y)| {
            let a = limits.a(model, scale);
            if model.order() == Order::Lo {
                return a;
            }
            let mut poles = model.splitting_functions(nf).map(|p| p.pole(Channel::GluonToGluon));
            let (Some(lo), Some(nlo)) = (poles.next(), poles.next()) else { return a };
            let counter_term = |ln_u, ln_y| limits.counter_term(beta0(nf), ln_u, ln_y);
            let most = 1.0 + a * (nlo / lo + margins.cusp + counter_term(ln_u[1], 0.0).max(0.0));
            let least = 1.0 + a * (nlo / lo + counter_term(ln_u[0], ln_y));
            a * most.max(-margins.negative * least)
        });
        let (height, tail) = (near.max(far * (1.0 + LEAST_FALL)), (span - flat).max(LEAST_TAIL));
        let slope = (height / far - 1.0) / tail;
        let length = flat + (height / far).ln() / slope;
        let height = height * margins.overall;
        let (least_inverse, inverse_slope) = (1.0 / height, 1.0 / slope);
        Self { least_inverse, flat, slope, inverse_slope, length, area: height * length }
    }

    /// An m that is distributed as ā, and ā there.
    #[inline]
    pub(crate) fn draw(&self, uniform: f64) -> (f64, f64) {
        let position = uniform * self.length;
        let growth = exp(max(position - self.flat, 0.0) * self.slope);
        let m = min(position, self.flat) + (growth - 1.0) * self.inverse_slope;
        (m, 1.0 / (self.least_inverse * growth))
    }

    /// An m and 1/ā in each lane, from the overestimate of its cell. Below `depth`, m is distributed
    /// as ā. The draws that would lie above it give `depth` itself, which is z = 0.
    ///
    /// m is counted down from `depth`, so that a given `uniform` means much the same 1 − z at any time.
    #[inline(always)]
    pub(crate) fn draw_below(
        by_cell: &[Self],
        cells: &Indices,
        depth: &Lanes,
        uniform: &Lanes,
    ) -> (Lanes, Lanes) {
        let (flat, length) =
            (cells.gather(|c| by_cell[c].flat), cells.gather(|c| by_cell[c].length));
        let slope = cells.gather(|c| by_cell[c].slope);
        let inverse_slope = cells.gather(|c| by_cell[c].inverse_slope);
        let least_inverse = cells.gather(|c| by_cell[c].least_inverse);
        let position = each(|i| uniform[i] * length[i]);
        let fall = each(|i| exp(-position[i] * slope[i]));
        let (mut m, mut inverse) = ([0.0; LANES], [0.0; LANES]);
        for i in 0..LANES {
            // The falling part of ā comes first, and the flat part takes what is left.
            let into_flat = position[i] - (length[i] - flat[i]);
            let growth = (1.0 + slope[i] * max(depth[i] - flat[i], 0.0)) * fall[i];
            let (found, lowest, growth) = if into_flat < 0.0 {
                (flat[i] + (growth - 1.0) * inverse_slope[i], flat[i], growth)
            } else {
                (min(depth[i], flat[i]) - into_flat, 0.0, 1.0)
            };
            m[i] = if found < lowest { depth[i] } else { found };
            inverse[i] = least_inverse[i] * growth;
        }
        (m, inverse)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use model::{Bins, Cut, Evolution, Problem, Scale, Start};
    use rand::{Rng, SeedableRng};

    fn any_model(random: &mut impl Rng) -> Option<Model> {
        let mut power = || [0.0, 1.0, random.random()][random.random_range(0..3)];
        let [p, c, a, d, a2, d2] = [(); 6].map(|()| power());
        let mut model = Model::builder(Evolution::Custom)
            .cut(Cut::new(2.0 * p, c, 10f64.powf(random.random_range(-3.0..0.5))))
            .alpha_s_scale(Scale::new(random.random_range(0.5..3.0), a, d))
            .alpha_s_scale_changing(Scale::new(1.0, a2, d2))
            .masses(&[1.5, 4.8, 30.0])
            .alpha_s(0.118, 91.0)
            .loops(random.random_range(1..=2));
        if random.random_bool(0.6) {
            model = model.alpha_s_freeze(random.random_range(0.4..6.0));
        }
        let (model, bins) = (model.build().ok()?, Bins::logarithmic(1e-4, 4).ok()?);
        Problem::new(model.clone(), Start::standard(), &[1000.0], bins).ok().and(Some(model))
    }

    #[test]
    fn it_covers_the_cut_and_bounds_the_real_kernel_of_any_lo_law() {
        let mut random = crate::streams::Stream::seed_from_u64(1);
        let (mut tight, margins) = (0, Margins { overall: 1.0, cusp: 0.0, negative: 1.0 });
        for _ in 0..3000 {
            let Some(model) = any_model(&mut random) else { continue };
            let limits = Limits::new(&model).unwrap();
            let (t0, high) = (random.random_range(0.0..5.0), -5.0 * random.random::<f64>().powi(2));
            let rectangle = Rectangle { times: [t0, t0 + 0.7], ln_u: [high - 0.3, high], nf: 6 };
            let over = Overestimate::new(&model, &limits, rectangle, margins);
            assert!(over.area.is_finite(), "{model} {rectangle:?}");
            for _ in 0..40 {
                let [t, ln_u] =
                    [rectangle.times, rectangle.ln_u].map(|[a, b]| random.random_range(a..b));
                let kernel = |channel: Channel, y: f64| {
                    channel.multiplicity(6) * model.real_kernel(channel, 6, t, ln_u.exp(), y)
                };
                let depth = limits.depth(t, ln_u);
                let [inside, outside] = [1e-9, -1e-9].map(|m| (m - depth).exp().min(0.999_999_9));
                assert_eq!(kernel(Channel::GluonToGluon, inside) > 0.0, depth > 0.0);
                assert_eq!(kernel(Channel::GluonToGluon, outside), 0.0);
                assert!(over.draw(1.0).0 >= depth - 1e-9);

                let (m, a_over) = over.draw(random.random());
                let y = (m - depth).exp();
                let sums = [(Channel::FROM_GLUON, 6.0), (Channel::FROM_QUARK, 8.0 / 3.0)];
                if y >= 1.0 || depth <= 0.0 {
                    continue;
                }
                for (channels, pole) in sums {
                    let sum: f64 = channels.iter().map(|&channel| kernel(channel, y)).sum();
                    let ratio = y * (1.0 - y) * sum / (a_over * pole);
                    assert!(ratio < 1.0 + 1e-10, "{model} {rectangle:?}: {ratio}");
                    tight += usize::from(ratio > 0.9);
                }
            }
        }
        assert!(tight > 20_000, "{tight}");
    }

    /// With the weight 1/ā, m below the depth is even, whether that lies in the flat part or beyond.
    #[test]
    fn draws_below_a_depth_are_distributed_as_the_overestimate() {
        const ROUNDS: usize = 2000;
        let model = Model::builder(Evolution::BPrime).flavours(3).lambda_qcd(0.25).kt_min(0.1);
        let model = model.alpha_s_freeze(1.0).build().unwrap();
        let rectangle = Rectangle { times: [2.0, 3.0], ln_u: [0.0; 2], nf: 3 };
        let margins = Margins { overall: 1.05, cusp: 0.0, negative: 1.0 };
        let over = Overestimate::new(&model, &Limits::new(&model).unwrap(), rectangle, margins);
        for depth in [0.5 * over.flat, 4.5] {
            let mut thirds = [0.0; 3];
            for round in 0..ROUNDS {
                let uniform =
                    each(|i| ((round * LANES + i) as f64 + 0.5) / (ROUNDS * LANES) as f64);
                let (m, inverse) =
                    Overestimate::draw_below(&[over], &Indices::all(0), &[depth; LANES], &uniform);
                for i in (0..LANES).filter(|&i| m[i] < depth) {
                    thirds[(3.0 * m[i] / depth) as usize] +=
                        over.area * inverse[i] / (ROUNDS * LANES) as f64;
                }
            }
            assert!(thirds.iter().all(|third| (third - depth / 3.0).abs() < 1e-3), "{thirds:?}");
        }
    }
}
