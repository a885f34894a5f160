//! α_s/π at the scale of each emission, frozen where the law says so.
//!
//! With L = ln(scale/Λ) it is 2/(β0·L) at one loop and fixed flavours (`eq:alpha`). Otherwise the
//! model solves an equation for it, so its inverse is tabulated in cells that end on the masses.

use super::polynomial;
use crate::lanes::{Lanes, keep_lanes};
use model::{Coupling, Model, beta0};

/// A cell is found from the exponent of L and this many bits of its mantissa.
const CELL_BITS: u32 = 4;
const SHIFT: u32 = f64::MANTISSA_DIGITS - 1 - CELL_BITS;
/// In cells that narrow, this many terms leave 1e-12.
const TERMS: usize = 6;
/// Closer to the pole than this L, the model is asked.
const CLOSEST: f64 = 1.0 / 16.0;

#[derive(Debug)]
struct CouplingInterval {
    high: f64,
    middle: f64,
    inverse_radius: f64,
    terms: [f64; TERMS],
}

#[derive(Debug)]
pub(super) struct CouplingTable {
    pub(super) ln_pole: f64,
    /// −∞ if there is no freezing.
    pub(super) ln_freeze: f64,
    /// The rising logarithms of the scales at which the slope jumps.
    pub(super) kinks: Vec<f64>,
    /// 2/β0, if one formula holds everywhere.
    one_loop: Option<f64>,
    coupling: Coupling,
    cells: Vec<CouplingInterval>,
    /// The lowest cell for each value of the leading bits.
    index: Vec<usize>,
}

/// The rising logarithms of the scales at which the slope of the law's coupling jumps.
pub(crate) fn coupling_kinks(model: &Model) -> Vec<f64> {
    let freeze = model.law().alpha_s_freeze;
    let masses = model.flavours().masses().iter().copied().filter(|&mass| Some(mass) > freeze);
    freeze.into_iter().chain(masses).map(f64::ln).collect()
}

impl CouplingTable {
    /// The table reaches up to the scale `ln_highest`.
    pub(super) fn new(model: &Model, ln_highest: f64) -> Self {
        let (coupling, flavours) = (model.coupling(), model.flavours());
        let is_plain = coupling.loops() == 1 && flavours.masses().is_empty();
        let mut table = Self {
            ln_pole: coupling.landau_pole().ln(),
            ln_freeze: model.law().alpha_s_freeze.map_or(f64::NEG_INFINITY, f64::ln),
            kinks: coupling_kinks(model),
            one_loop: is_plain.then(|| 2.0 / beta0(flavours.most())),
            coupling: coupling.clone(),
            cells: Vec::new(),
            index: Vec::new(),
        };
        let (nodes, ln_pole) = (polynomial::nodes::<TERMS>(), table.ln_pole);
        let mut low = CLOSEST;
        while !is_plain && low < ln_highest - ln_pole {
            let end = f64::from_bits(low.to_bits() + (1 << SHIFT));
            table.index.push(table.cells.len());
            while low < end {
                let kinks = table.kinks.iter().map(|kink| kink - ln_pole);
                let high = kinks.filter(|&kink| kink > low).fold(end, f64::min);
                let (middle, radius) = (0.5 * (high + low), 0.5 * (high - low));
                let inverses = nodes.map(|at| coupling.a(ln_pole + middle + radius * at).recip());
                let terms = polynomial::through(&nodes, inverses);
                table.cells.push(CouplingInterval {
                    high,
                    middle,
                    inverse_radius: radius.recip(),
                    terms,
                });
                low = high;
            }
        }
        table
    }

    pub(super) fn exact(&self, ln_scale: f64) -> f64 {
        self.coupling.a(ln_scale.max(self.ln_freeze))
    }

    /// Turns the logarithms of scales into couplings.
    #[inline(always)]
    pub(super) fn at(&self, all: &mut [Lanes]) {
        for own in all.iter_mut() {
            keep_lanes();
            *own = own.max(Lanes::splat(self.ln_freeze)) - self.ln_pole;
        }
        if self.one_loop.is_none() {
            for own in all.iter_mut() {
                for own in &mut own.0 {
                    *own = self.inverse(*own);
                }
            }
        }
        let strength = Lanes::splat(self.one_loop.unwrap_or(1.0));
        for own in all {
            keep_lanes();
            *own = strength / *own;
        }
    }

    /// π/α_s at L.
    #[inline(always)]
    fn inverse(&self, l: f64) -> f64 {
        let leading = (l.to_bits() >> SHIFT).wrapping_sub(CLOSEST.to_bits() >> SHIFT);
        let Some(&(mut place)) = self.index.get(leading as usize) else {
            return self.exact(self.ln_pole + l).recip();
        };
        while l > self.cells[place].high {
            place += 1;
        }
        let CouplingInterval { middle, inverse_radius, terms: [a, b, c, d, e, f], .. } =
            self.cells[place];
        let at = (l - middle) * inverse_radius;
        let square = at * at;
        (a + b * at) + square * ((c + d * at) + square * (e + f * at))
    }
}
