//! The model settings that a scenario leaves to its PDF set.

use super::model_keys::ModelKeys;
use crate::Error;
use crate::pdf_set::{Member, Scheme};
use model::{Evolution, Model, Order};

/// Fills in the order, the flavours and the coupling, and returns a phrase for each one taken.
pub(super) fn complete(
    keys: &mut ModelKeys,
    member: &Member,
    q: f64,
) -> Result<Vec<String>, Error> {
    let mut taken = Vec::new();
    let needs_fixed_lo = if keys.evolution != Evolution::A {
        Some(format!("evolution {}", keys.evolution))
    } else {
        keys.lambda_qcd.map(|_| "lambda_qcd".to_owned())
    };

    if let (None, Some(own)) = (keys.order, member.order()?) {
        let needs_lo = needs_fixed_lo
            .as_deref()
            .or((keys.bremsstrahlung == Some(true)).then_some("bremsstrahlung"));
        let order = if own >= 1.0 && needs_lo.is_none() { Order::Nlo } else { Order::Lo };
        let name = format!("{}LO", "N".repeat(own.clamp(0.0, 4.0) as usize));
        keys.order = Some(order);
        taken.push(match needs_lo {
            Some(reason) if own >= 1.0 => {
                format!("order = LO, which {reason} needs, though the set is {name}")
            }
            _ if own >= 2.0 => {
                format!("order = NLO, the highest there is, though the set is {name}")
            }
            _ => format!("order = {order}"),
        });
    }

    if !keys.has_flavours() {
        taken.push(match (member.scheme()?, needs_fixed_lo) {
            (Scheme::Fixed(nf), _) => format!("flavours = {}", keys.flavours.insert(nf)),
            (Scheme::Thresholds { masses, .. }, Some(reason)) => {
                let nf = keys.flavours.insert(3 + masses.iter().filter(|&&mass| mass <= q).count());
                format!(
                    "flavours = {nf}, those active at the start, because {reason} has no thresholds"
                )
            }
            (Scheme::Thresholds { masses, inferred }, None) => {
                let origin =
                    if inferred { ", read off the grid where the .info gives none" } else { "" };
                format!("masses = {:?}{origin}", keys.masses.insert(masses))
            }
        });
    }

    if !keys.has_coupling() {
        keys.alpha_s = member.alpha_s(q)?;
        taken.extend(keys.alpha_s.map(|(value, q)| format!("alpha_s = {value} at {q} GeV")));
    }
    Ok(taken)
}

/// Says so if the model's α_s strays from the set's table between the scales `low` and `high`.
pub(super) fn coupling_mismatch(
    model: &Model,
    member: &Member,
    low: f64,
    high: f64,
) -> Result<Option<String>, Error> {
    let knots = member.alpha_s_table()?.into_iter().filter(|knot| (low..=high).contains(&knot.1));
    let pairs = knots.filter_map(|(set, q)| Some((q, set, model.coupling().alpha_s(q).ok()?)));
    let gap = |(_, set, own): &(f64, f64, f64)| (own / set - 1.0).abs();
    let worst = pairs.max_by(|one, other| gap(one).total_cmp(&gap(other)));
    Ok(worst.filter(|pair| gap(pair) > 1e-3).map(|(q, set, own)| {
        format!("α_s({q} GeV) is {own:.5} here and {set:.5} in the set, so the results will differ from the set's own")
    }))
}
