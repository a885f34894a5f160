//! The straightforward Markovian algorithm (arXiv:0708.1906, §3.2, `eq:probstep`).
//!
//! Every variable is mapped from a uniform number by inverting its exact distribution: the time by
//! solving r = exp(−Φ), the flavour by the channels' shares of ∂Φ/∂t, and then z. Nothing is
//! rejected and nothing is weighted.

use super::step::{Chain, Emission, Walker, changed_flavour};
use crate::FormFactor;
use crate::form_factor::Emitter;
use crate::streams::Uniforms;

#[derive(Debug, Clone)]
pub(crate) struct Direct(pub(super) FormFactor);

impl Chain for Direct {
    fn step(
        &self,
        walker: &mut Walker,
        t_end: f64,
        random: &mut impl Uniforms,
    ) -> Option<Emission> {
        let emitter = advance_exactly(&self.0, walker, t_end, random)?;
        let [keeping, changing] = emitter.spectra(walker.t);
        let (keeping_rate, changing_rate) = (keeping.rate(), changing.rate());
        // One number picks the channel, and its place inside the channel gives z.
        let position = random.uniform() * (keeping_rate + changing_rate);
        Some(if position <= keeping_rate {
            walker.emit(keeping.quantile(position), walker.parton)
        } else {
            let after = changed_flavour(walker.parton, emitter.nf(), random);
            walker.emit(changing.quantile(position - keeping_rate), after)
        })
    }
}

/// Moves the walker to the time of its next emission by the exact form factor, or else to `t_end`.
#[inline]
pub(super) fn advance_exactly<'a>(
    form_factor: &'a FormFactor,
    walker: &mut Walker,
    t_end: f64,
    random: &mut impl Uniforms,
) -> Option<Emitter<'a>> {
    for (emitter, from, to) in form_factor.emitters(walker.parton, t_end, walker.t, walker.x) {
        let time = emitter.invert(-random.uniform().ln(), from, to);
        walker.t = time.unwrap_or(to);
        if time.is_some() {
            return Some(emitter);
        }
    }
    None
}
