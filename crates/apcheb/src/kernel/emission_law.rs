//! What depends on t in the kernel: the cut, the coupling, and J0(b·kT).
//!
//! An emission has the rate K = J0·(a·P⁽⁰⁾ + a²·(P⁽¹⁾ + (β0/2)·ln R·P⁽⁰⁾)) inside the cut. At LO that is
//! `eq:kernBremsB`, `eq:kernBremsC`, `eq:kernGen` and `eq:kernGen1`, for any powers.

use super::running::Running;
use crate::chebyshev::MOST_GROUPS;
use crate::lanes::{Lanes, keep_lanes};
use crate::matrix::block;
use model::{Model, Scale, beta0};
use std::slice::ChunksExact;

/// Below this b·kT, J0 − 1 is lost in rounding.
const SOFTEST_PHASE: f64 = 1e-7;

/// ln(1−z) and ln u, or their slopes.
pub(super) type Logs<T> = [T; LOGS];
pub(super) const LOGS: usize = 2;

/// The logarithm of a product of powers of Q, 1 − z and u.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Monomial {
    pub(super) constant: f64,
    q_power: f64,
    pub(super) powers: Logs<f64>,
}

impl Monomial {
    fn of(scale: Scale, q_power: f64) -> Self {
        let powers = [scale.one_minus_z_power, scale.u_power];
        Self { constant: scale.factor.ln(), q_power, powers }
    }

    fn plus(self, constant: f64) -> Self {
        Self { constant: self.constant + constant, ..self }
    }

    /// The part that changes along a row's integral.
    #[inline(always)]
    pub(super) fn varying(&self, logs: Logs<f64>) -> f64 {
        self.powers[0] * logs[0] + self.powers[1] * logs[1]
    }

    #[inline(always)]
    pub(super) fn at(&self, logs: Logs<f64>) -> f64 {
        self.constant + self.varying(logs)
    }

    #[inline(always)]
    fn at_each(&self, logs: Logs<Lanes>) -> Lanes {
        logs[0] * self.powers[0] + logs[1] * self.powers[1] + self.constant
    }
}

#[derive(Debug)]
pub(super) struct EmissionLaw {
    model: Model,
    cut: Monomial,
    phase: Option<Monomial>,
    running: Running,
}

impl EmissionLaw {
    /// `None` if nothing but a common factor depends on t, as in A without an impact parameter.
    pub(super) fn new(model: &Model, impact: f64, q_max: f64) -> Option<Self> {
        let law = model.law();
        let phase = (impact > 0.0).then(|| Monomial::of(law.recoil, 1.0).plus(impact.ln()));
        let cut = law.cut.map(|cut| Monomial {
            constant: -cut.kappa.ln(),
            q_power: cut.q_power,
            powers: [1.0, cut.u_power],
        });
        let cut = cut.or(phase.map(|phase| phase.plus(-SOFTEST_PHASE.ln())))?;
        let highest = q_max * law.alpha_s_scale.factor.max(law.alpha_s_scale_changing.factor);
        Some(Self { model: model.clone(), cut, phase, running: Running::new(model, highest.ln()) })
    }

    pub(super) fn at(&self, nf: u8, t: f64) -> Moment<'_> {
        let law = self.model.law();
        let fix = |own: Monomial| own.plus(own.q_power * t);
        let scales = [law.alpha_s_scale, law.alpha_s_scale_changing];
        let scales = scales.map(|scale| fix(Monomial::of(scale, 1.0)));
        let uniform = |scale: Monomial| match law.cut {
            None => Some(self.model.kernel_coupling(nf, t)),
            Some(_) => (scale.powers == [0.0; 2]).then(|| self.running.exact(scale.constant)),
        };
        // The cut leaves the room cut.constant for −ln(1−z) − c·ln u; `max` passes over 0/0.
        let cut = fix(self.cut);
        let lowest = |Monomial { constant, powers: [a, d], .. }| {
            constant - cut.constant * a.max(d / cut.powers[1])
        };
        Moment {
            cut,
            lowest_scale: lowest(scales[0]).min(lowest(scales[1])),
            scales,
            uniform: scales.map(uniform),
            shares_scale: scales[0] == scales[1],
            counter_term: Monomial::of(law.counter_term.unwrap_or(Scale::Q), 0.0),
            half_beta0: 0.5 * beta0(nf),
            phase: self.phase.map(fix),
            counted: if law.cut.is_none() { 1.0 } else { 0.0 },
            running: &self.running,
        }
    }
}

/// The law at one time.
#[derive(Debug, Clone, Copy)]
pub(super) struct Moment<'a> {
    /// Positive where an emission is allowed.
    pub(super) cut: Monomial,
    /// The scale of α_s where the flavour is kept, and where it changes.
    scales: [Monomial; 2],
    /// No allowed emission has a lower one.
    pub(super) lowest_scale: f64,
    /// α_s/π, where it is the same for all emissions.
    uniform: [Option<f64>; 2],
    shares_scale: bool,
    counter_term: Monomial,
    half_beta0: f64,
    /// b·kT.
    pub(super) phase: Option<Monomial>,
    /// 1 without a cut, where a constant matrix already holds the kernel with J0 = 1.
    counted: f64,
    pub(super) running: &'a Running,
}

impl Moment<'_> {
    /// The law of the virtual term at x: u is measured in units of x, and there is no recoil.
    #[inline(always)]
    pub(super) fn leaving(&self, ln_x: f64) -> Self {
        let fix = |own: Monomial| own.plus(own.powers[1] * ln_x);
        let (cut, counter_term) = (fix(self.cut), fix(self.counter_term));
        let scales = [fix(self.scales[0]), fix(self.scales[1])];
        Self { cut, scales, counter_term, phase: None, ..*self }
    }

    pub(super) fn depends_on_u(&self) -> bool {
        let all = [self.cut, self.scales[0], self.scales[1], self.counter_term];
        all.iter().any(|own| own.powers[1] != 0.0)
    }

    /// The different scales of α_s that change along a row's integral.
    #[inline(always)]
    pub(super) fn varying_scales(&self) -> &[Monomial] {
        let first = usize::from(self.uniform[0].is_some());
        let end = if self.shares_scale || self.uniform[1].is_some() { 1 } else { 2 };
        &self.scales[first..end]
    }

    /// α_s/π for each group of a panel.
    #[inline(always)]
    fn couplings(&self, index: usize, groups: ChunksExact<Lanes>, to: &mut [Lanes]) {
        if let Some(coupling) = self.uniform[index] {
            return to.fill(Lanes::splat(coupling));
        }
        for (to, group) in to.iter_mut().zip(groups) {
            keep_lanes();
            *to = self.scales[index].at_each([group[0], group[1]]);
        }
        self.running.at(to);
    }

    /// K in each block for a panel, whose groups hold their logarithms and then each order's blocks.
    #[inline(always)]
    pub(super) fn dress<'b, const BLOCKS: usize>(
        &self,
        panel: &[Lanes],
        dressed: &'b mut Dressed<BLOCKS>,
    ) -> &'b [[Lanes; BLOCKS]] {
        let groups = panel.chunks_exact(stride(BLOCKS));
        let (count, [same, changed]) = (groups.len(), &mut dressed.couplings);
        self.couplings(0, groups.clone(), &mut same[..count]);
        let blocks = dressed.blocks[..count].iter_mut().zip(groups.clone());
        if BLOCKS == block::AT_LO {
            if !self.shares_scale {
                self.couplings(1, groups.clone(), &mut changed[..count]);
            }
            let changed = if self.shares_scale { &*same } else { &*changed };
            for ((blocks, group), (&same, &changed)) in blocks.zip(same.iter().zip(changed)) {
                keep_lanes();
                blocks[block::GG] = group[LOGS + block::GG] * same;
                blocks[block::GQ] = group[LOGS + block::GQ] * changed;
                blocks[block::QG] = group[LOGS + block::QG] * changed;
                blocks[block::QQ] = group[LOGS + block::QQ] * same;
            }
        } else {
            for ((blocks, group), &a) in blocks.zip(same.iter()) {
                keep_lanes();
                let (lo, nlo) = group[LOGS..].split_at(block::AT_LO);
                let ln_ratio = self.counter_term.at_each([group[0], group[1]]);
                let first = a + a * a * ln_ratio * self.half_beta0;
                for (block, sum) in blocks.iter_mut().enumerate() {
                    *sum = lo[block.min(block::QQ)] * first + nlo[block] * (a * a);
                }
            }
        }
        if let Some(phase) = &self.phase {
            for (blocks, group) in dressed.blocks.iter_mut().zip(groups) {
                let recoil = phase.at_each([group[0], group[1]]).exp().map(libm::j0) - self.counted;
                blocks.iter_mut().for_each(|block| *block = *block * recoil);
            }
        }
        &dressed.blocks[..count]
    }
}

/// Room for a panel's kernel.
pub(super) struct Dressed<const BLOCKS: usize> {
    couplings: [[Lanes; MOST_GROUPS]; 2],
    blocks: [[Lanes; BLOCKS]; MOST_GROUPS],
}

impl<const BLOCKS: usize> Dressed<BLOCKS> {
    pub(super) const ZERO: Self =
        Self { couplings: [[Lanes::ZERO; _]; _], blocks: [[Lanes::ZERO; _]; _] };
}

/// The length of a group that is dressed into so many blocks.
const fn stride(blocks: usize) -> usize {
    LOGS + blocks + if blocks == block::AT_LO { 0 } else { block::AT_LO }
}
