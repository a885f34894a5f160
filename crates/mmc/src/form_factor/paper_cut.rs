//! The laws whose form factor is closed, known by their properties and not by their names.

use model::{Model, Order, Scale};

/// The cut and the scales of B or C (`eq:kernBremsB`, `eq:kernBremsC`), at LO with one-loop
/// running and fixed flavours. The scale of bremsstrahlung is the very one that is cut.
#[derive(Debug, Clone, Copy)]
pub(crate) struct PaperCut {
    /// λ, in GeV.
    pub(crate) lambda: f64,
    /// Whether that scale is u(1−z)Q rather than (1−z)Q.
    pub(crate) ccfm_like: bool,
    /// Whether flavour changes take it too (`eq:kernGen1`), rather than Q (`eq:kernGen`).
    pub(crate) primed: bool,
}

impl PaperCut {
    /// `None` for any other law.
    pub(crate) fn of(model: &Model) -> Option<Self> {
        let (law, cut) = (model.law(), model.law().cut?);
        let (ccfm_like, primed) = (cut.u_power == 1.0, law.alpha_s_scale_changing != Scale::Q);
        let scale = if ccfm_like { Scale::KT } else { Scale::ONE_MINUS_Z_Q };
        let fits = is_one_loop(model)
            && model.flavours().masses().is_empty()
            && (cut.q_power, cut.u_power, law.alpha_s_scale) == (1.0, scale.u_power, scale)
            && (!primed || law.alpha_s_scale_changing == scale)
            && cut.kappa > model.coupling().landau_pole()
            && law.alpha_s_freeze.is_none_or(|freeze| freeze <= cut.kappa);
        fits.then_some(Self { lambda: cut.kappa, ccfm_like, primed })
    }
}

/// Whether the law is a [`PaperCut`], or that of `eq:kernBremsA` with or without thresholds.
pub(crate) fn is_closed(model: &Model) -> bool {
    let dglap = model.law().cut.is_none() && model.mu_r() == 1.0 && is_one_loop(model);
    dglap || PaperCut::of(model).is_some()
}

/// LO kernels, and the coupling of `eq:alpha`.
fn is_one_loop(model: &Model) -> bool {
    model.order() == Order::Lo && model.coupling().loops() == 1
}
