//! The virtual term (`eq:kernv`, `eq:num16`): the rate Σ ∫dz z·a·P at which a parton emits.
//!
//! It depends on x and t through l, the logarithm of the hardest emission's scale: t for B and
//! t + ln x for C. So it is tabulated once, as Chebyshev series in ln(l − ln Λ0).

use crate::chebyshev::{Chebyshev, dot};
use crate::gauss::Gauss;
use model::splitting::{Channel, SplittingFunctions};
use model::{Model, Scale};

const NODES: usize = 16;
const PIECE_WIDTH: f64 = 0.25;

/// For gluons and quarks: the part that holds its coupling, and the part that lacks α_s(Q)/π.
type Parts = [[f64; 2]; 2];

#[derive(Debug)]
pub(super) struct VirtualRate {
    ln_cut: f64,
    ln_pole: f64,
    rule: Chebyshev,
    pieces: Vec<[[[f64; NODES]; 2]; 2]>,
}

impl VirtualRate {
    pub(super) fn new(model: &Model, splitting: &SplittingFunctions, cut: f64, q_max: f64) -> Self {
        let (ln_cut, ln_pole) = (cut.ln(), model.coupling().landau_pole().ln());
        let mut table = Self { ln_cut, ln_pole, rule: Chebyshev::new(NODES), pieces: Vec::new() };
        for piece in 0..=table.place(q_max.max(cut).ln() + 1e-9) as usize {
            let at_nodes: [Parts; NODES] = std::array::from_fn(|node| {
                let place = piece as f64 + 0.5 * (1.0 + table.rule.nodes()[node]);
                let hardest = ln_pole + (ln_cut - ln_pole) * (PIECE_WIDTH * place).exp();
                table.integrate(model, splitting, hardest)
            });
            let series = |parent: usize| [0, 1].map(|part| at_nodes.map(|at| at[parent][part]));
            table.pieces.push([0, 1].map(series));
        }
        table
    }

    fn place(&self, hardest: f64) -> f64 {
        ((hardest - self.ln_pole) / (self.ln_cut - self.ln_pole)).ln() / PIECE_WIDTH
    }

    /// Integrates over the logarithm of the emission's scale, in panels that grow away from the pole.
    fn integrate(&self, model: &Model, splitting: &SplittingFunctions, hardest: f64) -> Parts {
        let mut parts = Parts::default();
        let mut low = self.ln_cut;
        while low < hardest {
            let high = hardest.min(low + (low - self.ln_pole).clamp(1e-9, 3.0));
            for (scale, step) in Gauss::with_points(12).between(low, high) {
                let (z, one_minus_z) = (-(scale - hardest).exp_m1(), (scale - hardest).exp());
                let coupling = model.coupling().a(scale);
                for (parts, channels) in
                    parts.iter_mut().zip([Channel::FROM_GLUON, Channel::FROM_QUARK])
                {
                    for &channel in channels {
                        let count = channel.multiplicity(model.flavours().most());
                        let rate = step
                            * one_minus_z
                            * z
                            * count
                            * splitting.real(channel, z, one_minus_z);
                        if model.law().scale_in(channel) != Scale::Q {
                            parts[0] += coupling * rate;
                        } else {
                            parts[1] += rate;
                        }
                    }
                }
            }
            low = high;
        }
        parts
    }

    /// The rates of a gluon and of a quark, where α_s(Q)/π is `coupling`.
    pub(super) fn at(&self, hardest: f64, coupling: f64) -> [f64; 2] {
        if hardest <= self.ln_cut {
            return [0.0; 2];
        }
        let place = self.place(hardest);
        let piece = (place as usize).min(self.pieces.len() - 1);
        let shares = self.rule.basis(2.0 * (place - piece as f64) - 1.0);
        let rate =
            |[own, bare]: &[[f64; NODES]; 2]| dot(own, &shares) + coupling * dot(bare, &shares);
        self.pieces[piece].each_ref().map(rate)
    }
}
