//! The closed forms against direct integration of the model's kernels, and against the Monte Carlo.

use crate::events::{assert_agree, cascades, mean, problem, standard, with_thresholds};
use mmc::{Algorithm, FormFactor};
use model::splitting::Channel;
use model::{Evolution, Model, Order, Parton, Start};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const EPSILON: f64 = 1e-6;

fn models() -> Vec<Model> {
    let variants = |&evolution| {
        let model = standard(evolution);
        [
            model.clone(),
            model.clone().bremsstrahlung(true),
            model.clone().kt_min(0.2458),
            model.flavours(6).lambda_qcd(0.09).kt_min(3.0),
        ]
    };
    let all = Evolution::ALL.iter().flat_map(variants).chain([with_thresholds()]);
    all.map(|model| model.build().unwrap()).collect()
}

/// In pieces that grow from `low`, near which the Landau pole may lie.
fn integrate(function: impl Fn(f64) -> f64, low: f64, high: f64) -> f64 {
    let edges = [0.0, 1e-3, 0.1, 1.0].map(|share| low + share * (high - low).max(0.0));
    // `quadrature` may square a change below 1 and stop too soon, so the unit is the wanted error.
    let piece = |ends: &[f64]| {
        1e-10 * quadrature::integrate(|x| 1e10 * function(x), ends[0], ends[1], 1.0).integral
    };
    edges.windows(2).filter(|ends| ends[0] < ends[1]).map(piece).sum()
}

/// ∫dt ∫dz of `integrand(nf, t, 1 − z)` inside the cut.
fn double_integral(
    model: &Model,
    [t1, t0, u]: [f64; 3],
    integrand: impl Fn(u8, f64, f64) -> f64,
) -> f64 {
    let reach = if model.evolution().is_ccfm_like() { u } else { 1.0 };
    let t_open = model.kt_min().map(|kt_min| (kt_min / reach).ln());
    let range = |range: model::FlavourRange| {
        let rate = |t: f64| {
            let lowest = t_open.map_or(EPSILON.ln(), |t_open| t_open - t);
            integrate(|v| v.exp() * integrand(range.nf, t, v.exp()), lowest, 0.0)
        };
        integrate(rate, range.q_from.ln().max(t_open.unwrap_or(t0)), range.q_to.ln())
    };
    model.flavours().ranges(t0.exp(), t1.exp()).into_iter().map(range).sum()
}

#[track_caller]
fn assert_close(found: f64, expected: f64, what: impl std::fmt::Debug) {
    let allowed = 1e-8 * expected.abs().min(1.0) + 1e-13;
    assert!((found - expected).abs() <= allowed, "{what:?}: {found:e} against {expected:e}");
}

#[test]
fn parts_and_channels_match_direct_double_integration() {
    let from_gluon = (Parton::G, Channel::FROM_GLUON, Parton::DBAR);
    let from_quark = (Parton::S, Channel::FROM_QUARK, Parton::G);
    for model in models() {
        let form_factor = FormFactor::new(&model).unwrap();
        for at @ [t1, t0, u] in [[6.9, -0.7, 0.3], [0.1, -1.3, 1.0], [30.0, 29.0, 1e-5]] {
            for (parton, channels, changed) in [from_gluon, from_quark] {
                let what = (&model, parton, at);
                let integral = |channel: Channel, all: bool| {
                    double_integral(&model, at, |nf, t, y| {
                        let count = if all { channel.multiplicity(nf) } else { 1.0 };
                        count * (1.0 - y) * model.real_kernel(channel, nf, t, u, y)
                    })
                };
                let soft = double_integral(&model, at, |nf, t, y| {
                    let pole = model.splitting_functions(nf).next().unwrap().pole(channels[0]);
                    model.emission_coupling(channels[0], t, u, y) * pole / y
                });
                let (same, changing) = (integral(channels[0], true), integral(channels[1], true));

                let parts = form_factor.parts(parton, t1, t0, u).unwrap();
                assert_close(parts.soft, soft, what);
                assert_close(parts.regular, same - soft, what);
                assert_close(parts.flavour_changing, changing, what);
                assert_close(
                    form_factor.exponent(parton, t1, t0, u).unwrap(),
                    same + changing,
                    what,
                );
                let channel = |after| form_factor.channel(after, parton, t1, t0, u).unwrap();
                assert_close(channel(parton), same, what);
                assert_close(channel(changed), integral(channels[1], false), what);
                assert_close(Parton::active(6).map(channel).sum(), same + changing, what);
            }
        }
    }
}

#[test]
fn the_soft_part_is_the_papers_rho2() {
    let form_factor = FormFactor::new(&Model::standard(Evolution::C)).unwrap();
    let (l, u) = ((1.0 / 0.2457f64).ln(), 0.05f64);
    let rho =
        |t: f64| Some(t + l + u.ln()).filter(|&s| s > l).map_or(0.0, |s| s * (s / l).ln() - s + l);
    for (t1, t0) in [(2.0, 0.0), (7.0, 0.0), (7.0, 4.0)] {
        let soft = form_factor.parts(Parton::G, t1, t0, u).unwrap().soft;
        assert_close(soft, 6.0 * 2.0 / 9.0 * (rho(t1) - rho(t0)), (t1, t0));
    }
}

#[test]
fn a_gluon_makes_a_heavy_quark_only_above_its_threshold() {
    let form_factor = FormFactor::new(&with_thresholds().build().unwrap()).unwrap();
    let to = |quark, t1, t0| form_factor.channel(quark, Parton::G, t1, t0, 0.5).unwrap();
    let threshold = 4.5f64.ln();
    assert_eq!(to(Parton::B, threshold, 0.0), 0.0);
    assert_close(to(Parton::B, 6.0, 0.0), to(Parton::U, 6.0, threshold), "bottom");
    assert!(form_factor.exponent(Parton::B, 6.0, threshold, 0.5).is_ok());
    assert!(form_factor.exponent(Parton::B, 6.0, 1.5, 0.5).is_err());
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 4000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn the_inverse_gives_back_the_exponent(
        model in prop::sample::select(models()),
        parton in prop::sample::select(&[Parton::G, Parton::UBAR][..]),
        t0 in -1.3f64..12.0,
        ln_u in -12f64..0.0,
        ln_exponent in -20f64..6.0,
    ) {
        let (form_factor, u, exponent) = (FormFactor::new(&model)?, ln_u.exp(), ln_exponent.exp());
        let t1 = form_factor.inverse(parton, exponent, t0, u)?;
        let reached = form_factor.exponent(parton, t1.unwrap_or(1e19f64.ln()), t0, u)?;
        match t1 {
            Some(_) => prop_assert!((reached - exponent).abs() < 1e-10, "{reached:e}, {exponent:e}"),
            None => prop_assert!(reached < exponent),
        }
    }
}

#[test]
fn the_share_of_events_without_an_emission_is_exp_minus_phi() {
    for &evolution in Evolution::ALL {
        let q = if evolution == Evolution::A { 1.08f64 } else { 12.0 };
        let problem = problem(standard(evolution), Start::standard(), q);
        let form_factor = FormFactor::new(problem.model()).unwrap();
        for &algorithm in Algorithm::ALL {
            let events = cascades(&problem, algorithm, 1, 40_000);
            let found = mean(&events, |event| event.weight * f64::from(event.vertices.is_empty()));
            let expected = mean(&events, |event| {
                let exponent = form_factor.exponent(event.first.parton, q.ln(), 0.0, event.first.x);
                // The standard start has this much momentum above x = 1e-4.
                0.997_963 * (-exponent.unwrap()).exp()
            });
            assert_agree(found, expected, format!("{evolution} {algorithm}"));
            assert!(found.1 < 0.02 * found.0);
        }
    }
}

#[test]
fn arguments_without_a_meaning_are_refused_by_name() {
    let form_factor = FormFactor::new(&Model::standard(Evolution::A)).unwrap();
    let cases = [
        ("u", [1.0, 0.0, 0.0]),
        ("u", [1.0, 0.0, 1.5]),
        ("t1", [0.0, 1.0, 0.5]),
        ("t1", [f64::NAN, 0.0, 0.5]),
        ("t0", [1.0, -1.5, 0.5]),
    ];
    for (key, [t1, t0, u]) in cases {
        let message = form_factor.exponent(Parton::G, t1, t0, u).unwrap_err().to_string();
        assert!(message.starts_with(key), "{message}");
    }
    assert!(form_factor.inverse(Parton::G, -1.0, 0.0, 0.5).is_err());
    assert!(FormFactor::with_epsilon(&Model::standard(Evolution::A), 0.0).is_err());
    assert!(FormFactor::new(&with_thresholds().order(Order::Nlo).build().unwrap()).is_err());
}
