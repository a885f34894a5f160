//! A rough picture of how momentum flows between cells, good to a factor of two or so.
//!
//! It only decides where the effort goes. No result depends on it except through its noise.

use super::grid::CellGrid;
use super::particle::{Class, Field, GLUON, QUARK, channels};
use super::slab::Slab;
use model::splitting::SplittingFunctions;
use model::{Cut, Model, beta0};

/// Steps in which a slab's flow is followed.
const STEPS: usize = 8;
/// A counter-term can cancel the LO kernel at one point of a cell, and not at the others.
const LEAST_LO_FACTOR: f64 = 0.3;
/// The matching at a threshold moves about as much momentum as this much evolution in t.
const MATCHING: f64 = 0.15;

/// Rates over a whole slab between states, which are the gluons' cells followed by the quarks'.
#[derive(Debug, Clone)]
pub(super) struct Rates {
    cells: usize,
    values: Vec<f32>,
}

impl Rates {
    pub(super) fn from(&self, class: Class, cell: usize) -> &[f32] {
        &self.values[(class * self.cells + cell) * 2 * self.cells..][..2 * self.cells]
    }

    /// The rates from a state to all states.
    pub(super) fn row(&self, state: usize) -> &[f32] {
        self.from(state / self.cells, state % self.cells)
    }

    /// Their sum.
    pub(super) fn leaving(&self, state: usize) -> f64 {
        self.row(state).iter().sum::<f32>().into()
    }

    fn rows(&self) -> impl Iterator<Item = &[f32]> {
        self.values.chunks_exact(2 * self.cells)
    }
}

/// The flow in one slab.
#[derive(Debug, Clone)]
pub(super) struct Sketch {
    /// Of the hard part. It is positive wherever a hard jump is possible, which keeps the bias out.
    pub(super) hard: Rates,
    /// Of everything that leaves a state.
    pub(super) all: Rates,
    /// For each state and step: the share that stays, and the factor on the rates of the rest.
    steps: Vec<[f64; 2]>,
}

struct RoughKernel<'a> {
    model: &'a Model,
    slab: Slab,
    terms: Vec<SplittingFunctions>,
}

impl RoughKernel<'_> {
    /// The rates of the soft and hard parts for a jump from `odds` into a range of odds, at time `t`.
    fn rates(&self, from: Class, to: Class, t: f64, odds: f64, [low, high]: [f64; 2]) -> [f64; 2] {
        let u = 1.0 / (1.0 + odds);
        let law = self.model.law();
        let smallest = |cut: Cut| cut.kappa * (-cut.q_power * t).exp() / u.powf(cut.u_power);
        let cut = law.cut.map_or(0.0, smallest);
        // Odds keep the width precise both where z is tiny and where 1 − z is.
        let low = low.max((odds + cut) / (1.0 - cut));
        if cut >= 1.0 || low >= high {
            return [0.0; 2];
        }
        let (z_high, z_low) = ((1.0 + odds) / (1.0 + low), (1.0 + odds) / (1.0 + high));
        let width = z_high * (high - low) / (1.0 + high);
        let nearest = (low - odds) / (1.0 + low);
        let (z, one_minus_z) = (0.5 * (z_low + z_high), nearest + 0.5 * width);
        let shape = if law.cut.is_some() {
            super::any_cut::soft_share(z) / one_minus_z
        } else {
            super::dglap::soft_shape(z, one_minus_z)
        };

        let open = channels(from, to);
        let a = self.model.emission_coupling(open[0], t, u, one_minus_z);
        let ln_ratio = law.counter_term.map_or(0.0, |ratio| ratio.at(1.0, u, one_minus_z).ln());
        let counter = (1.0 + 0.5 * beta0(self.slab.nf) * ln_ratio * a).abs().max(LEAST_LO_FACTOR);
        let (mut soft, mut hard) = (0.0, 0.0);
        for (p, power) in self.terms.iter().zip(1..) {
            for &channel in open {
                let coupling = if power == 1 { a * counter } else { a.powi(power) };
                let (factor, pole) =
                    (coupling * channel.multiplicity(self.slab.nf), p.pole(channel) * shape);
                soft += factor * pole;
                hard += factor * (z * p.real(channel, z, one_minus_z) - pole).abs();
            }
        }
        let length = self.slab.length();
        [soft * one_minus_z * (width / nearest.max(1e-3 * width)).ln_1p(), hard * width]
            .map(|rate| rate * length)
    }

    /// The same from anywhere in a cell and at any time in the slab.
    fn mean_rates(
        &self,
        from: Class,
        to: Class,
        [low, high]: [f64; 2],
        target: [f64; 2],
    ) -> [f64; 2] {
        let time = |share: f64| self.slab.t_from + share * self.slab.length();
        let [a, b] = [0.15, 0.85]
            .map(|share| self.rates(from, to, time(0.5), low + share * (high - low), target));
        // The cut is most open at the end of the slab and at the largest x.
        let [_, widest] = self.rates(from, to, time(1.0), low, target);
        [0.5 * (a[0] + b[0]), (0.5 * (a[1] + b[1])).max(0.2 * widest)]
    }
}

impl Sketch {
    pub(super) fn new(model: &Model, slab: Slab, grid: &CellGrid) -> Self {
        let slab = if slab.t_to > slab.t_from {
            slab
        } else {
            Slab { t_to: slab.t_to + MATCHING, ..slab }
        };
        let kernel =
            RoughKernel { model, slab, terms: model.splitting_functions(slab.nf).collect() };
        let cells = grid.cells();
        let mut edges = grid.edges().to_vec();
        edges.extend([1.3, 2.0, 5.0, 1e9].map(|factor| factor * (1.0 + grid.end()) - 1.0));

        let mut hard = Rates { cells, values: vec![0.0; 4 * cells * cells] };
        let (mut all, mut steps) = (hard.clone(), Vec::new());
        for (from, cell) in
            [GLUON, QUARK].into_iter().flat_map(|class| (0..cells).map(move |cell| (class, cell)))
        {
            let mut loss = 1e-12;
            for (to, target) in [GLUON, QUARK]
                .into_iter()
                .flat_map(|class| (cell..edges.len() - 1).map(move |target| (class, target)))
            {
                let [soft, jump] = kernel.mean_rates(
                    from,
                    to,
                    grid.bounds(cell),
                    [edges[target], edges[target + 1]],
                );
                let leaving = if (from, cell) == (to, target) { 0.0 } else { soft + jump };
                loss += leaving;
                if target < cells {
                    let index = (from * cells + cell) * 2 * cells + to * cells + target;
                    (hard.values[index], all.values[index]) = (jump as f32, leaving as f32);
                }
            }
            let left = -(-loss / STEPS as f64).exp_m1();
            steps.push([1.0 - left, left / loss]);
        }
        Self { hard, all, steps }
    }

    /// Takes the momentum in each state from the start of the slab to its end.
    fn forwards(&self, momenta: &mut Vec<f64>) {
        for _ in 0..STEPS {
            let mut next: Vec<f64> = momenta
                .iter()
                .zip(&self.steps)
                .map(|(momentum, [stays, _])| momentum * stays)
                .collect();
            for ((row, momentum), [_, factor]) in self.all.rows().zip(&*momenta).zip(&self.steps) {
                next.iter_mut()
                    .zip(row)
                    .for_each(|(sum, &rate)| *sum += momentum * factor * f64::from(rate));
            }
            *momenta = next;
        }
    }

    /// Takes the adjoint, the score that a unit of momentum expects in each state, from the end of the slab to its start.
    pub(super) fn backwards(&self, score: &mut Vec<f64>) {
        for _ in 0..STEPS {
            let moved = |row: &[f32]| {
                row.iter().zip(&*score).map(|(&rate, value)| f64::from(rate) * value).sum::<f64>()
            };
            let states = self.all.rows().zip(&*score).zip(&self.steps);
            *score = states
                .map(|((row, value), [stays, factor])| value * stays + factor * moved(row))
                .collect();
        }
    }
}

/// The momentum in each state at each boundary between slabs, from that of the `start`.
pub(super) fn flow(start: &Field, sketches: &[Sketch]) -> Vec<Vec<f64>> {
    let mut momenta = vec![start.concat()];
    for sketch in sketches {
        let mut next = momenta[momenta.len() - 1].clone();
        sketch.forwards(&mut next);
        momenta.push(next);
    }
    momenta
}
