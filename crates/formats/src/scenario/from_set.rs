//! The model settings that a scenario leaves to its PDF set.

use super::model_keys::ModelKeys;
use super::set_coupling::worst_knot;
use crate::Error;
use crate::pdf_set::{Member, Scheme};
use model::{Evolution, Order};

/// What is taken from a set.
#[derive(Default)]
pub(super) struct Taken {
    /// A phrase for each setting.
    pub(super) settings: Vec<String>,
    pub(super) notices: Vec<String>,
    /// The thresholds that need a matching which the model lacks, each with a phrase.
    pub(super) unmatched: Vec<(f64, String)>,
}

/// Fills in the order, the flavours and the coupling.
///
/// No set was made with a cut, so such a law takes neither the order nor, at one loop, the thresholds.
pub(super) fn complete(keys: &mut ModelKeys, member: &Member, q: f64) -> Result<Taken, Error> {
    let mut taken = Taken::default();
    let has_cut = keys.evolution != Evolution::A;
    let is_one_loop = keys.order.is_none_or(|order| order == Order::Lo)
        && keys.loops.is_none_or(|loops| loops == 1);
    let stays_fixed = match keys.lambda_qcd {
        _ if has_cut && is_one_loop => Some(format!("evolution {}", keys.evolution)),
        Some(_) => Some("lambda_qcd".into()),
        None => None,
    };
    let stays_lo = match stays_fixed.as_deref() {
        None if has_cut => Some("a law with a cut"),
        None if keys.bremsstrahlung == Some(true) => Some("bremsstrahlung"),
        reason => reason,
    };
    let follows_the_set = keys.order.is_none() && stays_lo.is_none();

    match (keys.order, member.order()?) {
        (None, Some(own)) => {
            let name = format!("{}LO", "N".repeat(own.clamp(0.0, 4.0) as usize));
            let orders = [Order::Lo, Order::Nlo, Order::Nnlo];
            let order = *keys
                .order
                .insert(orders[if follows_the_set { own.clamp(0.0, 2.0) as usize } else { 0 }]);
            taken.settings.push(match stays_lo {
                Some(reason) if own >= 1.0 => {
                    format!("order = LO, as for {reason}, though the set is {name}")
                }
                _ if own >= 3.0 => {
                    format!("order = NNLO, the highest there is, though the set is {name}")
                }
                _ => format!("order = {order}"),
            });
        }
        (None, None) if follows_the_set => {
            taken.settings.push("order = LO, for want of OrderQCD".into())
        }
        _ => {}
    }
    if !keys.has_flavours() {
        take_flavours(keys, member, q, stays_fixed, &mut taken)?;
    }
    if !keys.has_coupling() {
        // A knot on a threshold holds the value of the upper side, however it was rounded.
        let jumps = keys.loops.unwrap_or(keys.order.unwrap_or_default().loops()) > 2;
        let masses = keys.masses.as_deref().filter(|_| jumps).unwrap_or_default();
        let on_mass =
            |q: f64| masses.iter().copied().find(|&mass| Member::is_knot(mass, q)).unwrap_or(q);
        keys.alpha_s = member.alpha_s(q)?.map(|(value, q)| (value, on_mass(q)));
        if let Some((value, q)) = keys.alpha_s {
            taken.settings.push(format!("alpha_s = {value} at {q} GeV"));
        }
        taken.notices.extend(member.coupling_notices()?);
        if follows_the_set && keys.loops.is_none() {
            take_loops(keys, member, &mut taken)?;
        }
    }
    Ok(taken)
}

fn take_flavours(
    keys: &mut ModelKeys,
    member: &Member,
    q: f64,
    stays_fixed: Option<String>,
    taken: &mut Taken,
) -> Result<(), Error> {
    let setting = match (member.scheme(&mut taken.notices)?, stays_fixed) {
        (Scheme::Fixed(nf), _) => format!("flavours = {}", keys.flavours.insert(nf)),
        (Scheme::Thresholds { masses, .. }, Some(reason)) => {
            let nf = keys.flavours.insert(3 + masses.iter().filter(|&&mass| mass <= q).count());
            format!("flavours = {nf}, those active at the start, as for {reason}")
        }
        (Scheme::Thresholds { mut masses, inferred, displaced }, None) => {
            if keys.order > Some(Order::Lo) {
                taken.unmatched = displaced;
            }
            // A start on a threshold has been matched already, however the mass was rounded.
            let is_matched =
                |mass: &&mut f64| keys.order == Some(Order::Nnlo) && Member::is_knot(**mass, q);
            masses.iter_mut().filter(is_matched).for_each(|mass| *mass = mass.min(q));
            let origin =
                if inferred { ", read off the grid where the .info gives none" } else { "" };
            format!("masses = {:?}{origin}", keys.masses.insert(masses))
        }
    };
    taken.settings.push(setting);
    Ok(())
}

/// `AlphaS_OrderQCD` counts from 0 in some sets and from 1 in others, so the table of α_s decides.
fn take_loops(keys: &mut ModelKeys, member: &Member, taken: &mut Taken) -> Result<(), Error> {
    let (Some(own), Some(order)) = (member.coupling_order()?, member.order()?) else {
        return Ok(());
    };
    if own == order {
        return Ok(());
    }
    let table = member.alpha_s_table()?;
    let gap = |loops: usize| {
        let mut keys = keys.clone();
        keys.loops = Some(loops);
        worst_knot(&keys.build().ok()?, &table, 0.0, f64::INFINITY).map(|knot| knot.gap())
    };
    let usual = keys.order.unwrap_or_default().loops();
    let gaps = [own, own + 1.0]
        .into_iter()
        .filter_map(|loops| Some((loops as usize, gap(loops as usize)?)));
    let best = gaps.min_by(|one, other| one.1.total_cmp(&other.1));
    let mismatch = format!("AlphaS_OrderQCD = {own} differs from OrderQCD = {order}");
    match best.zip(gap(usual)) {
        Some(((loops, best), gap)) if best < gap / 3.0 => {
            keys.loops = Some(loops);
            taken
                .settings
                .push(format!("alpha_s.loops = {loops}, which fits AlphaS_Vals, since {mismatch}"));
        }
        _ => taken.notices.push(format!(
            "{mismatch}; α_s runs at {usual} loop(s), unless alpha_s.loops says otherwise"
        )),
    }
    Ok(())
}
