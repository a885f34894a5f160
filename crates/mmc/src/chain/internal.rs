//! The Markovian algorithm with an internal rejection loop (arXiv:0708.1906, §3.3, `fig:mmc2`).
//!
//! The time and the flavour come from the exact form factor, as in the direct algorithm. Then z is
//! drawn from the simplified kernel a·A_ff/(1−z), again and again at the same time and in the same
//! channel, until it passes its weight w = K/K̄.

use super::direct::advance_exactly;
use super::step::{Chain, Emission, Walker, changed_flavour};
use crate::FormFactor;
use crate::streams::Uniforms;

#[derive(Debug, Clone)]
pub(crate) struct Internal(pub(super) FormFactor);

impl Chain for Internal {
    fn step(
        &self,
        walker: &mut Walker,
        t_end: f64,
        random: &mut impl Uniforms,
    ) -> Option<Emission> {
        let emitter = advance_exactly(&self.0, walker, t_end, random)?;
        let [keeping, changing] = emitter.spectra(walker.t);
        let (keeping_rate, changing_rate) = (keeping.rate(), changing.rate());
        let mut uniform = random.uniform();
        let changes = random.uniform() * (keeping_rate + changing_rate) < changing_rate;
        let spectrum = if changes { changing } else { keeping };
        let one_minus_z = loop {
            let (_, one_minus_z) = spectrum.point(uniform * spectrum.length);
            if random.uniform() * keeping.kernel.pole < spectrum.kernel.at(one_minus_z) {
                break one_minus_z;
            }
            uniform = random.uniform();
        };
        let after = if changes {
            changed_flavour(walker.parton, emitter.nf(), random)
        } else {
            walker.parton
        };
        Some(walker.emit(one_minus_z, after))
    }
}
