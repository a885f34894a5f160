//! A hash of a problem and its settings, by which tallies of different runs are told apart.
//!
//! Stored checkpoints carry it, so what goes into it for an existing run must never change.

use crate::Settings;
use crate::streams::mix;
use model::{Evolution, MatchedAt, Model, Order, Problem, Scale};

/// A start given as a function is known by its values at this many points.
const START_SAMPLES: u32 = 1024;

pub(crate) fn fingerprint(problem: &Problem, settings: &Settings) -> u64 {
    let (model, start, bins) = (problem.model(), problem.start(), problem.bins());
    let names = format!(
        "{} {} {} {}",
        model.evolution(),
        model.order(),
        settings.algorithm,
        settings.sampling
    );
    let mut words: Vec<u64> = names.bytes().map(u64::from).collect();
    words.extend([settings.seed, settings.events.unwrap_or(0), bins.count() as u64]);
    words.push(model.flavours().most().into());
    words.extend(
        [model.is_bremsstrahlung(), model.has_non_sudakov(), settings.decades_only].map(u64::from),
    );

    if settings.scalar {
        words.push(u64::MAX);
    }
    words.extend(beyond_the_name(model).into_iter().map(f64::to_bits));
    words.extend(threshold_choices(problem));

    let (value, scale) =
        model.coupling().reference().unwrap_or((0.0, model.coupling().landau_pole()));
    let cut = model.kt_min().unwrap_or(0.0);
    let impact = problem.impact().unwrap_or(-1.0);
    let numbers = [value, scale, cut, impact, start.q(), start.intrinsic_kt(), bins.x_min()];
    for list in [&numbers, model.flavours().masses(), problem.scales()] {
        words.push(list.len() as u64);
        words.extend(list.iter().map(|number| number.to_bits()));
    }

    if let Some(terms) = start.terms() {
        for (parton, term) in terms {
            words.push(parton.index() as u64);
            words.extend(term.parameters().map(f64::to_bits));
        }
    } else {
        for sample in 0..START_SAMPLES {
            let x = libm::pow(bins.x_min(), (f64::from(sample) + 0.5) / f64::from(START_SAMPLES));
            // The last bits may differ between the machines of one cluster.
            words.extend(start.all_xf(x, 1.0 - x).map(|xf| (xf.to_bits() + (1 << 26)) >> 27));
        }
    }
    words.into_iter().fold(0, |hash, word| mix(hash ^ word))
}

/// The whole law, the coupling's loops and μR/μF; or nothing, where the names of the evolution and the
/// order imply them.
fn beyond_the_name(model: &Model) -> Vec<f64> {
    let (law, loops) = (model.law(), model.coupling().loops());
    let implied = model.evolution() != Evolution::Custom
        && (law.cut.is_none() || model.order() == Order::Lo)
        && (law.alpha_s_freeze, law.recoil) == (None, Scale::KT)
        && (loops, model.mu_r()) == (model.order().loops(), 1.0);
    if implied {
        return Vec::new();
    }
    let powers = |scale: Scale| [scale.factor, scale.one_minus_z_power, scale.u_power];
    let triples = [
        law.cut.map(|cut| [cut.kappa, cut.q_power, cut.u_power]),
        Some(powers(law.alpha_s_scale)),
        Some(powers(law.alpha_s_scale_changing)),
        law.counter_term.map(powers),
        Some(powers(law.recoil)),
    ];
    let numbers = triples.into_iter().flat_map(Option::unwrap_or_default);
    numbers.chain([law.alpha_s_freeze.unwrap_or(0.0), loops as f64, model.mu_r()]).collect()
}

/// A word for each choice at the thresholds that is not the default.
fn threshold_choices(problem: &Problem) -> Vec<u64> {
    let (model, mut words) = (problem.model(), Vec::new());
    if model.matched_at() == MatchedAt::MuF {
        words.push(u64::MAX - 1);
    }
    if model.coupling().reference_flavours().is_some() {
        words.push(u64::MAX - 2);
    }
    if problem.start_flavours() < model.flavours().at(problem.start().q()) {
        words.push(u64::MAX - 3);
    }
    words
}

#[cfg(test)]
mod tests {
    use super::*;
    use model::{Bins, ModelBuilder, Start};

    #[test]
    fn every_setting_of_the_model_is_in_the_fingerprint() {
        let with = |evolution| Model::builder(evolution).flavours(3).alpha_s(0.2, 5.0);
        let b = || with(Evolution::BPrime).kt_min(1.0);
        let custom = |cut: &str| with(Evolution::Custom).cut(cut.parse().unwrap());
        let (usual, doubled) = (|| custom("(1-z)*Q > 1"), Scale::new(2.0, 0.0, 0.0));
        let models = [
            with(Evolution::A),
            with(Evolution::A).loops(2),
            with(Evolution::A).recoil(Scale::Q),
            with(Evolution::A).mu_r(2.0),
            b(),
            b().alpha_s_freeze(2.0),
            b().order(Order::Nlo),
            b().order(Order::Nlo).counter_term(None),
            usual(),
            custom("(1-z)*Q > 1.1"),
            custom("(1-z)*Q^2 > 1"),
            custom("u*(1-z)*Q > 1"),
            usual().alpha_s_scale(doubled),
            usual().alpha_s_scale_changing(doubled),
        ];
        let of = |model: ModelBuilder, settings: Settings| {
            let problem = Problem::standard(Evolution::A).with_model(model.build().unwrap());
            fingerprint(&problem.unwrap(), &settings)
        };
        let mut seen = std::collections::HashSet::from([of(b(), Settings::new().scalar(true))]);
        for (index, model) in models.into_iter().enumerate() {
            assert!(seen.insert(of(model, Settings::new())), "model {index}");
        }
    }

    #[test]
    fn only_a_choice_at_the_thresholds_that_is_not_the_default_changes_it() {
        let plain = Model::builder(Evolution::A).order(Order::Nnlo).mu_r(2.0);
        let plain = plain.masses(&[1.0, 4.5]).alpha_s(0.4, 1.0);
        let of = |model: ModelBuilder, start: Start| {
            let bins = Bins::logarithmic(1e-2, 2).unwrap();
            let problem = Problem::new(model.build().unwrap(), start, &[10.0], bins).unwrap();
            fingerprint(&problem, &Settings::new())
        };
        let all = [
            of(plain.clone(), Start::standard()),
            of(plain.clone().matched_at(MatchedAt::MuF), Start::standard()),
            of(plain.clone().alpha_s_flavours(3), Start::standard()),
            of(plain.clone(), Start::standard().with_flavours(3)),
        ];
        assert_eq!(std::collections::HashSet::from(all).len(), all.len());
        let spelled_out = plain.matched_at(MatchedAt::MuR).alpha_s_flavours(4);
        assert_eq!(of(spelled_out, Start::standard().with_flavours(4)), all[0]);
    }
}
