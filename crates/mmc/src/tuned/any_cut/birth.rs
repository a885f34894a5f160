//! A child's weight: what is left of its parent's at the time of birth, times the hard part H.
//!
//! At LO one channel leads to each class, and H is applied in lanes. At NLO each child draws its own.

use super::kernel::{CutKernel, corrected};
use super::points::{EmissionPoint, EmissionPoints};
use crate::choice::SignedChoice;
use crate::histogram::PartonLabel;
use crate::lanes::{LANES, Lanes, dispatch, each, exp, ln};
use crate::streams::{Stream, Uniforms};
use crate::tuned::particle::{Class, Particle, channels};
use crate::tuned::slab::Slab;
use crate::tuned::split::{Births, ParticleLanes};
use model::splitting::Channel;

dispatch! {
    /// Moves the parents to the time of birth, and applies their decay, the cut and, at LO, H.
    pub(super) fn weigh(
        kernel: &CutKernel,
        slab: Slab,
        class: Class,
        parents: &mut ParticleLanes,
        births: &Births,
        random: &mut Stream,
    ) {
        parents.time = each(|i| parents.time[i] + births.elapsed[i]);
        let t = each(|i| slab.t_from + parents.time[i] * slab.length());
        let (ln_u, y) = (kernel.ln_u(&parents.odds), &births.one_minus_z);
        let ln_y = each(|i| ln(y[i]));
        let mut hard = [1.0; LANES];
        if kernel.is_lo() {
            let emissions = EmissionPoints { t: &t, ln_u: &ln_u, y, ln_y: &ln_y };
            hard = lo_hard(kernel, class, &emissions, &births.changes, random);
        }
        let survival = each(|i| exp(-births.decay[i] * births.elapsed[i]));
        parents.weight = each(|i| {
            let is_allowed = ln_y[i] > -kernel.limits.depth(t[i], ln_u[i]);
            if is_allowed { parents.weight[i] * survival[i] * hard[i] * slab.length() } else { 0.0 }
        });
    }
}

/// H at LO, with `changes` 1 in the lanes whose child is of the other class.
#[inline(always)]
fn lo_hard(
    kernel: &CutKernel,
    class: Class,
    emissions: &EmissionPoints,
    changes: &Lanes,
    random: &mut Stream,
) -> Lanes {
    let either =
        |i: usize, [kept, changed]: [f64; 2]| if changes[i] == 0.0 { kept } else { changed };
    let scales =
        each(|i| either(i, [kernel.scale(0, emissions.at(i)), kernel.scale(1, emissions.at(i))]));
    let inverse = kernel.inverse_couplings(scales);
    let mut hard = each(|i| either(i, kernel.lo_hard(class, emissions.y[i])) / inverse[i]);
    if let Some(i) = kernel.pick_to_correct(LANES, random) {
        let to = if changes[i] == 0.0 { class } else { 1 - class };
        hard[i] = corrected(hard[i], kernel.exact_hard(class, to, emissions.at(i))[0]);
    }
    hard
}

/// Applies H at NLO, and lets a quark that stays a quark draw its channel.
pub(super) fn finish_at_nlo(
    kernel: &CutKernel,
    slab: Slab,
    parent: &Particle,
    child: &mut Particle,
    random: &mut Stream,
) {
    let (from, to, rise) = (parent.class(), child.class(), child.odds - parent.odds);
    let (y, y_over_z) = (rise / (1.0 + child.odds), rise / (1.0 + parent.odds));
    let at =
        EmissionPoint { t: slab.time(child.time), ln_u: -ln(1.0 + parent.odds), y, ln_y: ln(y) };
    let mut hard = kernel.hard(from, to, at, y_over_z);
    if kernel.pick_to_correct(1, random).is_some() {
        let exact = kernel.exact_hard(from, to, at);
        hard = std::array::from_fn(|channel| corrected(hard[channel], exact[channel]));
    }
    if channels(from, to).len() == 1 {
        child.weight *= hard[0];
        return;
    }
    let choice = SignedChoice::among(&hard, random.uniform());
    child.weight *= choice.weight;
    match channels(from, to)[choice.index] {
        Channel::QuarkToAntiquark => child.label = child.label.anti(),
        Channel::QuarkToSea => child.label = PartonLabel::sea(slab.nf),
        _ => {}
    }
}
