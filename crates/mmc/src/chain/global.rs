//! The Markovian algorithm with a global weight (arXiv:0708.1906, §3.3, `eq:omega2`).
//!
//! The time, z and the flavour all come from a simplified kernel K̄ ≥ K, and every trial is an
//! emission. The event's weight, Π K/K̄ · exp(Φ̄ − Φ), puts the exact kernel and form factor back.
//! K̄ is shared among the channels as K is, so the weight does not depend on the flavour drawn.
//!
//! The weight is kept, where the paper ends with one rejection of the whole event. That would leave
//! the share of events which [`WeightDistribution::efficiency`](crate::WeightDistribution) gives.

use super::step::{Chain, Emission, Walker, changed_flavour};
use crate::FormFactor;
use crate::form_factor::Emitter;
use crate::streams::Uniforms;

#[derive(Debug, Clone)]
pub(crate) struct Global(pub(super) FormFactor);

impl Chain for Global {
    fn step(
        &self,
        walker: &mut Walker,
        t_end: f64,
        random: &mut impl Uniforms,
    ) -> Option<Emission> {
        for (emitter, from, to) in self.0.emitters(walker.parton, t_end, walker.t, walker.x) {
            let exponent = -random.uniform().ln();
            let time = emitter.invert_simplified(exponent, from, to);
            walker.t = time.unwrap_or(to);
            let simplified =
                if time.is_some() { exponent } else { emitter.simplified_exponent(to, from) };
            walker.weight *= (simplified - emitter.parts(walker.t, from).total()).exp();
            if time.is_some() {
                return Some(emit(&emitter, walker, random));
            }
        }
        None
    }
}

#[inline]
fn emit(emitter: &Emitter, walker: &mut Walker, random: &mut impl Uniforms) -> Emission {
    let [keeping, changing] = emitter.spectra(walker.t);
    let (xi, simplified) = emitter.draw_simplified(&keeping, random.uniform());
    let (depth, one_minus_z) = keeping.point(xi);
    let coupling_ratio = keeping.log_at(depth) / changing.log_at(depth);
    let changing_kernel = coupling_ratio * changing.kernel.at(one_minus_z);
    let kernel = keeping.kernel.at(one_minus_z) + changing_kernel;
    walker.weight *= kernel / simplified;
    let changes = random.uniform() * kernel < changing_kernel;
    let after =
        if changes { changed_flavour(walker.parton, emitter.nf(), random) } else { walker.parton };
    walker.emit(one_minus_z, after)
}
