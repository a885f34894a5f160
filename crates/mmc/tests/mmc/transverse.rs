//! Distributions in kT, and the non-Sudakov form factor.

use crate::events::{assert_agree, cascades, mean, problem, standard};
use mmc::{Algorithm, Cascade, FormFactor, KtDistribution, Sampling, Settings, Simulation};
use model::{Evolution, Observable, Parton, Problem, Start, Term};
use quadrature::integrate;

fn distribution(problem: &Problem, steps: &[u64]) -> KtDistribution {
    let mut distribution = KtDistribution::new(problem, &Settings::new()).unwrap();
    steps.iter().for_each(|&events| distribution.add_events(events));
    distribution
}

#[test]
fn at_the_start_kt_is_gaussian() {
    let start = Start::standard().with_intrinsic_kt(0.7).unwrap();
    let gluon = integrate(|x| start.xf(Parton::G, x), 1e-4, 1.0, 1e-10).integral / (1.0 - 1e-4);
    let found = distribution(&problem(standard(Evolution::C), start, 1.0), &[200_000]);
    let beyond = |kt: f64| (-(kt / 0.7).powi(2)).exp();
    assert!(beyond(*found.kt_edges().last().unwrap()) < 1e-16);
    for (kt_bin, ends) in found.kt_edges().windows(2).enumerate().filter(|(_, ends)| ends[0] < 2.0)
    {
        let estimate = found.estimate(0, Observable::GLUON, 0..4, kt_bin).unwrap();
        let expected = gluon * (beyond(ends[0]) - beyond(ends[1]));
        assert_agree((estimate.value, estimate.error), (expected, 0.0), ends[0]);
    }
}

#[test]
fn the_kt_bins_hold_the_last_partons_of_the_cascades() {
    let problem = problem(standard(Evolution::B), Start::standard(), 100.0);
    let (found, events) =
        (distribution(&problem, &[1, 2999]), cascades(&problem, Algorithm::Veto, 1, 3000));
    for (kt_bin, ends) in found.kt_edges().windows(2).enumerate() {
        let expected = mean(&events, |event| {
            let last = event.last();
            let inside =
                (1e-3..1e-1).contains(&last.x) && (ends[0]..ends[1]).contains(&last.momentum.kt());
            event.weight * f64::from(inside && !last.parton.is_gluon()) / 0.099
        });
        let estimate = found.estimate(0, Observable::Singlet, 1..3, kt_bin).unwrap();
        assert!(
            (estimate.value - expected.0).abs() < 1e-12
                && (estimate.error - expected.1).abs() < 1e-12
        );
    }
    assert_eq!(found.estimate(0, Observable::Valence, 0..1, 0), None);
    assert_eq!(found.estimate(0, Observable::GLUON, 0..5, 0), None);
}

/// Gluons within about 1e-3 of x = 1.
fn gluon_beam() -> Start {
    Start::from_terms(1.0, [(Parton::G, Term::new("g", [1e3, 1e3 - 1.0, 0.0]).unwrap())]).unwrap()
}

/// After one emission from kT = 0, k/q = 1 − z, and so ln Δ_ns = −C_A·a(k)·ln²((1−z)/z) for z < ½.
#[test]
fn events_with_one_emission_lose_the_momentum_that_the_non_sudakov_form_factor_takes() {
    let model = standard(Evolution::C).bremsstrahlung(true).non_sudakov(true);
    let (t_end, problem) = (6f64.ln(), problem(model, gluon_beam(), 6.0));
    let form_factor = FormFactor::new(problem.model()).unwrap();
    let survival = |t1, t0, u| (-form_factor.exponent(Parton::G, t1, t0, u).unwrap()).exp();
    // The mean x of the start; the spread around it matters only at 1e-6.
    let u = 1000.0 / 1001.0;
    let lost_at = |t: f64| {
        let lost = |z: f64| {
            let a = 2.0 / (9.0 * (u * (1.0 - z) * t.exp() / 0.2457).ln());
            let delta = (-3.0 * a * ((1.0 - z) / z).ln().powi(2)).exp();
            a * 6.0 * (1.0 - delta) * survival(t_end, t, u * z)
        };
        survival(t, 0.0, u) * integrate(lost, 0.0, (1.0 - (-t).exp() / u).min(0.5), 1e-7).integral
    };
    let expected = integrate(lost_at, -u.ln(), t_end, 1e-6).integral;

    let events = cascades(&problem, Algorithm::Veto, 1, 300_000);
    let lost = |event: &Cascade| f64::from(event.vertices.len() == 1) * (1.0 - event.weight);
    let found = mean(&events, lost);
    assert_agree(found, (expected, 0.0), "lost momentum");
    assert!(found.1 < 0.005 * expected, "{found:?}");
}

#[test]
fn both_samplings_weight_as_the_cascades_do() {
    let start = Start::standard().with_intrinsic_kt(1.5).unwrap();
    let problem = problem(standard(Evolution::CPrime).non_sudakov(true), start, 100.0);
    let problem = problem.with_impact(0.1).unwrap();
    let expected = mean(&cascades(&problem, Algorithm::Direct, 2, 200_000), |event| {
        let last = event.last();
        let inside = last.parton.is_gluon() && (1e-3..1e-2).contains(&last.x);
        event.weight * f64::from(inside) * libm::j0(0.1 * last.momentum.kt()) / 0.009
    });
    for sampling in [Sampling::Plain, Sampling::Tuned] {
        let simulation =
            Simulation::new(&problem, &Settings::new().sampling(sampling).events(200_000));
        let found = simulation.unwrap().run(0..u64::MAX).bin(0, Observable::GLUON, 1).unwrap();
        assert_agree((found.value, found.error), expected, sampling);
    }
}
