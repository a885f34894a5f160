//! The models that a program may have solved in place of the one that it was meant to.

use crate::cut::opening_scale;
use model::{Cut, Evolution, Law, MatchedAt, Model, ModelBuilder, Order, Scale};

/// The cut that the paper's evolutions are given where the model has none, in GeV.
const USUAL_CUT: f64 = 1.0;

/// Each differs from `model` by one slip, which a noun phrase names. The likeliest come first.
pub(crate) fn neighbours(model: &Model) -> Vec<(String, Model)> {
    distinct(model, [emission_laws(model), orders(model), couplings(model)].concat())
}

/// Those with another emission law or order. The others differ only in the size of α_s.
pub(crate) fn neighbouring_laws(model: &Model) -> Vec<(String, Model)> {
    distinct(model, [emission_laws(model), orders(model)].concat())
}

/// The valid models, each under the first of its names, without `model` itself.
fn distinct(model: &Model, variants: Vec<(String, ModelBuilder)>) -> Vec<(String, Model)> {
    // The name of an evolution changes no result, and nor does the recoil by itself.
    let is_same = |one: &Model, other: &Model| {
        let essence =
            |model: &Model| model.to_builder().law(*model.law()).recoil(Scale::KT).build().ok();
        essence(one) == essence(other)
    };
    let mut found: Vec<(String, Model)> = Vec::new();
    for (name, builder) in variants {
        if let Ok(other) = builder.build()
            && !is_same(model, &other)
            && !found.iter().any(|(_, known)| is_same(known, &other))
        {
            found.push((name, other));
        }
    }
    found
}

/// One of the paper's evolutions is best known by its name, and any other law by its slip.
fn emission_laws(model: &Model) -> Vec<(String, ModelBuilder)> {
    let slips = laws(*model.law()).into_iter();
    let slips = slips.map(|(name, law)| (name, model.to_builder().law(law))).collect();
    if Evolution::ALL.contains(&model.evolution()) {
        [evolutions(model), slips].concat()
    } else {
        [slips, evolutions(model)].concat()
    }
}

fn evolutions(model: &Model) -> Vec<(String, ModelBuilder)> {
    // The scale at which the cut opens is λ in the paper's evolutions.
    let lambda = Some(opening_scale(model)).filter(|&scale| scale > 0.0);
    let evolution = |&other: &Evolution| {
        let builder = model.to_builder().evolution(other).kt_min(lambda.unwrap_or(USUAL_CUT));
        let assumed =
            lambda.is_none() && builder.clone().build().is_ok_and(|new| new.law().cut.is_some());
        let assumed = if assumed { format!(" with λ = {USUAL_CUT} GeV") } else { String::new() };
        (format!("evolution {other}{assumed}"), builder)
    };
    Evolution::ALL.iter().map(evolution).collect()
}

/// The other orders, with their own couplings and with the model's.
fn orders(model: &Model) -> Vec<(String, ModelBuilder)> {
    let mut found = Vec::new();
    for order in
        [Order::Lo, Order::Nlo, Order::Nnlo].into_iter().filter(|&one| one != model.order())
    {
        let mut builder = model.to_builder().order(order);
        if order == Order::Lo {
            builder = builder.counter_term(None);
        }
        let loops = model.coupling().loops();
        found.push((order.to_string(), builder.clone().loops(order.loops())));
        found.push((format!("{order} with a {loops}-loop α_s"), builder.loops(loops)));
    }
    found
}

fn couplings(model: &Model) -> Vec<(String, ModelBuilder)> {
    let own = || model.to_builder();
    let loops = [1, 2].map(|loops| (format!("a {loops}-loop α_s"), own().loops(loops)));
    let ratios = [1.0, 2.0, 0.5].map(|ratio| (format!("mu_r = {ratio}"), own().mu_r(ratio)));
    let nf = usize::from(model.flavours().most());
    let flavours = [nf + 1, nf - 1].map(|nf| (format!("{nf} flavours"), own().flavours(nf)));
    let mut found: Vec<_> = loops.into_iter().chain(ratios).chain(flavours).collect();
    // The two matchings differ only where μR and μF cross a threshold at different scales.
    if model.mu_r() != 1.0 && !model.flavours().masses().is_empty() {
        let (other, scale) = match model.matched_at() {
            MatchedAt::MuF => (MatchedAt::MuR, "μR"),
            _ => (MatchedAt::MuF, "μF"),
        };
        let name = format!(
            "an α_s that gains a flavour where {scale} = m (alpha_s.matched_at = \"{other}\")"
        );
        found.insert(0, (name, own().matched_at(other)));
    }
    found
}

/// DGLAP with the same coupling, order and flavours.
pub(crate) fn dglap(model: &Model) -> Option<Model> {
    model.to_builder().law(without_cut(*model.law())).build().ok()
}

fn without_cut(mut law: Law) -> Law {
    (law.alpha_s_scale, law.alpha_s_scale_changing) = (Scale::Q, Scale::Q);
    (law.cut, law.alpha_s_freeze, law.counter_term) = (None, None, None);
    law
}

fn laws(law: Law) -> Vec<(String, Law)> {
    let Some(Cut { q_power: p, u_power: c, kappa, .. }) = law.cut else { return Vec::new() };
    let mut found = Vec::new();
    let mut add = |name: &str, change: &dyn Fn(&mut Law)| {
        let mut changed = law;
        change(&mut changed);
        found.push((name.to_owned(), changed));
    };
    let cut = |p, c, kappa| move |law: &mut Law| law.cut = Some(Cut::new(p, c, kappa));
    // Changes the powers of 1 − z and of u in the scale of α_s, and in both scales if they are the same.
    let powers = |one_minus_z: Option<f64>, u: Option<f64>| {
        move |law: &mut Law| {
            let change = |scale: Scale| {
                let one_minus_z = one_minus_z.unwrap_or(scale.one_minus_z_power);
                Scale::new(scale.factor, one_minus_z, u.unwrap_or(scale.u_power))
            };
            if law.alpha_s_scale_changing == law.alpha_s_scale {
                law.alpha_s_scale_changing = change(law.alpha_s_scale);
            }
            law.alpha_s_scale = change(law.alpha_s_scale);
        }
    };
    let both = |scale| {
        move |law: &mut Law| (law.alpha_s_scale, law.alpha_s_scale_changing) = (scale, scale)
    };

    for (word, u) in [("without", 0.0), ("with", 1.0)] {
        add(&format!("the cut {word} u"), &cut(p, u, kappa));
        add(&format!("the scale of α_s {word} u"), &powers(None, Some(u)));
        add(&format!("the cut and the scale of α_s {word} u"), &|law| {
            cut(p, u, kappa)(law);
            powers(None, Some(u))(law);
        });
    }
    add("α_s at Q", &both(Scale::Q));
    add("α_s at (1-z)*Q", &both(Scale::ONE_MINUS_Z_Q));
    add("the scale of α_s without 1-z", &powers(Some(0.0), None));
    add("α_s at Q where the flavour changes", &|law| law.alpha_s_scale_changing = Scale::Q);
    add("one scale of α_s in all channels", &both(law.alpha_s_scale));
    add("α_s without freezing", &|law| law.alpha_s_freeze = None);
    add("the kernel without a counter-term", &|law| law.counter_term = None);
    add("the counter-term R = 1-z", &|law| law.counter_term = Some(Scale::ONE_MINUS_Z_Q));
    add("the counter-term R = u*(1-z)", &|law| law.counter_term = Some(Scale::KT));
    // The square of the cut, (1−z)²·Q^2p > κ², with one factor of 1 − z lost or gained.
    add("the cut with 1-z in place of (1-z)^2", &cut(2.0 * p, (2.0 * c).min(1.0), kappa * kappa));
    add("the cut with (1-z)^2 in place of 1-z", &cut(0.5 * p, c, kappa.sqrt()));
    add("the cut without Q", &cut(0.0, c, kappa));
    // Without its 1 − z, a cut does not hold back the soft emissions.
    add("the cut without 1-z, which leaves DGLAP", &|law| *law = without_cut(*law));
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    fn names(model: &Model) -> Vec<String> {
        neighbours(model).into_iter().map(|(name, _)| name).collect()
    }

    #[test]
    fn a_neighbour_is_listed_once_under_its_best_known_name() {
        let names = names(&Model::standard(Evolution::CPrime));
        assert_eq!(names[..4], ["evolution A", "evolution B", "evolution B'", "evolution C"]);
        let has = |name: &str| names.iter().any(|own| own == name);
        assert!(has("the cut without u") && has("α_s at Q") && has("4 flavours"), "{names:?}");
        // These are B′, C and the model itself.
        assert!(
            !has("the cut and the scale of α_s without u")
                && !has("α_s at Q where the flavour changes")
        );
        assert!(!has("α_s without freezing") && !has("a 1-loop α_s"));
    }
}
