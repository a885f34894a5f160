//! The distributions in impact-parameter space.

use crate::setups::{assert_close, problem, solve, standard_at};
use apcheb::{Error, Solver};
use model::splitting::Channel;
use model::{Evolution, Model, Observable, Parton, Scale, Start};

/// What one emission's recoil takes from the gluon in unit time, by the midpoint rule in ln(1−z).
fn recoil_rate(model: &Model, start: &Start, impact: f64, t: f64, x: f64) -> f64 {
    const STEPS: u32 = 40_000;
    let softest = match model.evolution() {
        Evolution::A => 1e-7,
        Evolution::B => (-t).exp(),
        _ => 1.0 / (1.0 + x * t.exp()),
    };
    let step = ((1.0 - x) / softest).ln() / f64::from(STEPS);
    let term = |index: u32| {
        let rest = softest * (step * (f64::from(index) + 0.5)).exp();
        let (u, kernel) =
            (x / (1.0 - rest), |channel| model.real_kernel(channel, 3, t, x / (1.0 - rest), rest));
        let parents = start.all_xf(u, 1.0 - u);
        let real = kernel(Channel::GluonToGluon) * parents[0]
            + kernel(Channel::QuarkToGluon) * parents[1..].iter().sum::<f64>();
        step * rest * real * (libm::j0(impact * model.law().recoil.at(t.exp(), u, rest)) - 1.0)
    };
    (0..STEPS).map(term).sum()
}

#[test]
fn a_short_evolution_matches_one_emission_up_to_the_largest_impact_parameter() {
    let (q, span) = (20.0, 2e-5f64);
    let start = standard_at(q);
    for (evolution, impact) in [
        (Evolution::A, 0.3),
        (Evolution::A, 49.0),
        (Evolution::B, 49.0),
        (Evolution::C, 5.0),
        (Evolution::A, 0.1),
    ] {
        let recoil = if impact == 0.1 { Scale::new(2.0, 0.5, 0.0) } else { Scale::KT };
        let model = Model::standard(evolution).to_builder().recoil(recoil).build().unwrap();
        let plain = problem(model.clone(), start.clone(), &[q * span.exp()], 1e-2);
        let both =
            [plain.clone(), plain.with_impact(impact).unwrap()].map(|setup| solve(&setup, 1e-7));
        for x in [0.02, 0.4] {
            let [plain, weighted] =
                both.each_ref().map(|own| own.point(0, Parton::G, x).unwrap().value);
            let expected = recoil_rate(&model, &start, impact, q.ln() + 0.5 * span, x);
            assert_close((weighted - plain) / span, expected, 1e-3);
        }
    }
}

#[test]
fn intrinsic_kt_is_a_gaussian_factor_at_every_scale() {
    let solve_with = |rms| {
        let start = Start::standard().with_intrinsic_kt(rms).unwrap();
        solve(
            &problem(Model::standard(Evolution::B), start, &[1.0, 3.0], 0.1)
                .with_impact(2.0)
                .unwrap(),
            1e-4,
        )
    };
    let [sharp, smeared] = [0.0, 0.7].map(solve_with);
    for scale in 0..2 {
        let expected =
            (-0.49f64).exp() * sharp.average(scale, Observable::Singlet, 0.1, 1.0).unwrap().value;
        assert_close(
            smeared.average(scale, Observable::Singlet, 0.1, 1.0).unwrap().value,
            expected,
            1e-10,
        );
    }
}

#[test]
fn too_many_oscillations_are_refused() {
    let setup = problem(Model::standard(Evolution::C), Start::standard(), &[10.0, 1000.0], 0.1);
    let refusal = Solver::new().solve(&setup.with_impact(1.01).unwrap()).unwrap_err();
    assert!(matches!(refusal, Error::ImpactTooLarge { q: 1000.0, .. }), "{refusal}");
}

#[test]
fn without_a_cut_a_recoil_that_soft_emissions_keep_is_refused() {
    let model = Model::standard(Evolution::A).to_builder().recoil(Scale::Q).build();
    let refusal = model.map_err(Error::from).and_then(|model| {
        Solver::new().solve(&problem(model, Start::standard(), &[10.0], 0.1).with_impact(1.0)?)
    });
    assert!(refusal.unwrap_err().to_string().starts_with("model.recoil"));
}
