//! The model's α_s against a set's table of it, and why the two may differ.
//!
//! At three loops, a = α_s/π gains the factor 1 + c·a² on the way up through a heavy quark's mass.
//! A pole mass has c = 7/24, and an MS-bar mass c = −11/72 (hep-ph/9706430).

use crate::pdf_set::Member;
use model::Model;
use std::f64::consts::PI;

/// α_s further than this from the set's table gets a notice.
const STRAY: f64 = 1e-3;

const POLE: f64 = 7.0 / 24.0;
const MS_BAR: f64 = -11.0 / 72.0;

/// The two couplings at a knot of the set's table.
pub(super) struct Knot {
    q: f64,
    set: f64,
    own: f64,
}

impl Knot {
    pub(super) fn gap(&self) -> f64 {
        (self.own / self.set - 1.0).abs()
    }
}

/// Where they differ most, between the scales `low` and `high`.
pub(super) fn worst_knot(model: &Model, table: &[(f64, f64)], low: f64, high: f64) -> Option<Knot> {
    // On a threshold the table has both sides, and a rounded scale may lie on either.
    let is_on_a_jump = |q: f64| {
        model.coupling().loops() > 2
            && model.flavours().masses().iter().any(|&mass| Member::is_knot(mass, q))
    };
    let within =
        table.iter().filter(|knot| (low..=high).contains(&knot.1) && !is_on_a_jump(knot.1));
    let knots = within
        .filter_map(|&(set, q)| Some(Knot { q, set, own: model.coupling().alpha_s(q).ok()? }));
    knots.max_by(|one, other| one.gap().total_cmp(&other.gap()))
}

/// Says why the results between the scales `low` and `high` will not be the set's own, if α_s shows it.
pub(super) fn notice(model: &Model, table: &[(f64, f64)], low: f64, high: f64) -> Option<String> {
    let crosses = model.flavours().masses().iter().any(|&mass| low <= mass && mass <= high);
    let worst = worst_knot(model, table, low, high).filter(|knot| knot.gap() > STRAY);
    let mismatch = worst.map(|Knot { q, set, own }| {
        format!("α_s({q} GeV) is {own:.5} here and {set:.5} in AlphaS_Vals")
    });
    if crosses && has_ms_bar_masses(model, table) {
        return Some(format!(
            "its α_s falls at each threshold, so it was made with MS-bar masses. Ours are pole masses, \
             at which α_s rises and the partons are matched otherwise. Beyond a threshold the results \
             will differ from the set's own, most of all in the heavy quark{}",
            mismatch.map_or(String::new(), |mismatch| format!("; {mismatch}"))
        ));
    }
    Some(format!(
        "{}, so the results will differ from the set's own; beyond LO it may also have been made \
         with a truncated solution of the evolution, where ours is exact",
        mismatch?
    ))
}

/// Whether every jump that the table shows is nearer to that of an MS-bar mass than to none.
fn has_ms_bar_masses(model: &Model, table: &[(f64, f64)]) -> bool {
    let masses = model.flavours().masses().iter();
    let jumps = Vec::from_iter(masses.filter_map(|&mass| jump(model, table, mass)));
    model.coupling().loops() > 2
        && !jumps.is_empty()
        && jumps.iter().all(|c| (c / MS_BAR - 1.0).abs() < 0.5)
}

/// The set's c at a mass. The model's running carries the nearest knot of each side there.
fn jump(model: &Model, table: &[(f64, f64)], mass: f64) -> Option<f64> {
    let is_on = |knot: &(f64, f64)| Member::is_knot(mass, knot.1);
    let (below, above) = match Vec::from_iter(table.iter().filter(|knot| is_on(knot)))[..] {
        [below, .., above] => (below, above),
        // One knot on the mass could be of either side.
        _ => (
            table.iter().rfind(|knot| knot.1 < mass && !is_on(knot))?,
            table.iter().find(|knot| knot.1 > mass && !is_on(knot))?,
        ),
    };
    let (coupling, nf) = (model.coupling(), model.flavours().at(mass));
    let ratio = |nf, &(value, q): &(f64, f64)| value / (PI * coupling.a_with(nf, q.ln()));
    let a = coupling.a_with(nf, mass.ln());
    Some(POLE + (ratio(nf, above) / ratio(nf - 1, below) - 1.0) / (a * a))
}
