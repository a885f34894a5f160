//! Sum rules, and Mellin moments against their own small equation.

use crate::setups::{assert_close, custom, les_houches, problem, standard_at, terms};
use apcheb::{Solution, Solver};
use model::splitting::Channel;
use model::{Evolution, Model, Observable, Order, Parton, Problem, Scale, Start};

fn solve_deep(problem: &Problem, accuracy: f64, x: f64) -> Solution {
    Solver::new().accuracy(accuracy).covering(x).solve(problem).unwrap()
}

fn momentum(solution: &Solution, scale: usize) -> f64 {
    let moment = |sum| solution.moment(scale, sum, 2.0).unwrap().value;
    moment(Observable::GLUON) + moment(Observable::Singlet)
}

#[test]
fn all_five_evolutions_conserve_momentum() {
    for &evolution in Evolution::ALL {
        let solution = solve_deep(&Problem::standard(evolution), 1e-5, 1e-12);
        (0..3).for_each(|scale| assert_close(momentum(&solution, scale), 1.0, 1e-6));
    }
}

#[test]
fn a_conserves_momentum_and_valence_number_at_both_orders() {
    for order in [Order::Lo, Order::Nlo] {
        let scales = [2f64.sqrt(), 100.0, 1e4];
        let setup = problem(les_houches(order, true), Start::les_houches(), &scales, 1e-4);
        let solution = solve_deep(&setup, 1e-8, 1e-20);
        let start = setup.start().terms().unwrap().iter().map(|(_, term)| term.momentum()).sum();
        for scale in 0..3 {
            assert_close(momentum(&solution, scale), start, 1e-8);
            assert_close(
                solution.moment(scale, Observable::Valence, 1.0).unwrap().value,
                3.0,
                1e-8,
            );
        }
    }
}

#[test]
fn nnlo_keeps_the_sum_rules_as_well_as_its_parametrisation_does() {
    let setup = problem(les_houches(Order::Nnlo, true), Start::les_houches(), &[1e4], 1e-4);
    let solution = solve_deep(&setup, 1e-7, 1e-20);
    let start = setup.start().terms().unwrap().iter().map(|(_, term)| term.momentum()).sum();
    assert_close(momentum(&solution, 0), start, 1e-6);
    assert_close(solution.moment(0, Observable::Valence, 1.0).unwrap().value, 3.0, 1e-6);
}

#[test]
fn laws_between_the_usual_ones_conserve_momentum() {
    let lo = custom("(1-z)*Q^1.4*u^0.3 > 0.8", "1.2*(1-z)^0.7*u^0.5*Q").alpha_s_freeze(0.8);
    let nlo = custom("(1-z)*Q^0.6*u^0.8 > 0.2", "(1-z)^0.3*Q").order(Order::Nlo);
    for law in [lo, nlo.counter_term(Some(Scale::new(1.5, 0.3, 0.1)))] {
        let model = law.masses(&[1.5]).alpha_s(0.115, 91.0).build().unwrap();
        let solution = solve_deep(&problem(model, standard_at(1.2), &[8.0], 1e-4), 1e-4, 1e-11);
        assert_close(momentum(&solution, 0), 1.0, 1e-6);
    }
}

#[test]
fn the_cut_evolutions_change_the_valence_number_as_the_model_says() {
    let numbers = [3.0, 3.28, 2.93, 3.59, 2.88];
    for (&evolution, number) in Evolution::ALL.iter().zip(numbers) {
        let solution = solve_deep(&Problem::standard(evolution), 1e-3, 1e-12);
        assert_close(solution.moment(2, Observable::Valence, 1.0).unwrap().value, number, 2e-3);
    }
}

#[test]
fn pure_bremsstrahlung_keeps_each_partons_momentum_and_makes_no_other() {
    for evolution in [Evolution::A, Evolution::B, Evolution::CPrime] {
        let model = Model::standard(evolution).to_builder().bremsstrahlung(true).build().unwrap();
        let start = terms(1.0, &[(Parton::G, [1.0, 0.0, 4.0]), (Parton::U, [1.0, 0.0, 3.0])]);
        let solution = solve_deep(&problem(model, start, &[20.0], 1e-4), 1e-5, 1e-12);
        let momentum = |parton| solution.moment(0, parton, 2.0).unwrap().value;
        assert_close(momentum(Parton::G), 0.2, 1e-6);
        assert_close(momentum(Parton::U), 0.25, 1e-6);
        assert_eq!([momentum(Parton::UBAR), momentum(Parton::D)], [0.0; 2]);
    }
}

/// d/dt of the n-th moments of the gluon and the singlet, from the model's pointwise kernels.
fn moment_rates(model: &Model, n: i32, t: f64, [gluon, singlet]: [f64; 2]) -> [f64; 2] {
    let nf = model.flavours().most();
    let softest = model.kt_min().map_or(-30.0, |cut| (cut.ln() - t).min(0.0));
    let integral = |channel: Channel, weight: &dyn Fn(f64) -> f64| {
        let integrand = |ln_rest: f64| {
            let rest = ln_rest.exp();
            rest * weight(1.0 - rest) * model.real_kernel(channel, nf, t, 1.0, rest)
        };
        channel.multiplicity(nf) * quadrature::integrate(integrand, softest, 0.0, 1e-11).integral
    };
    let stays = |channel| integral(channel, &|z| z.powi(n - 1) - z);
    let leaves = |channel| integral(channel, &|z| z);
    let arrives = |channel| integral(channel, &|z| z.powi(n - 1));
    [
        (stays(Channel::GluonToGluon) - leaves(Channel::GluonToQuark)) * gluon
            + arrives(Channel::QuarkToGluon) * singlet,
        (stays(Channel::QuarkToQuark) - leaves(Channel::QuarkToGluon)) * singlet
            + arrives(Channel::GluonToQuark) * gluon,
    ]
}

/// Classical Runge-Kutta with fixed steps.
fn evolve_moments(
    model: &Model,
    n: i32,
    (from, to): (f64, f64),
    mut moments: [f64; 2],
) -> [f64; 2] {
    const STEPS: u32 = 120;
    let step = (to - from) / f64::from(STEPS);
    for t in (0..STEPS).map(|index| from + step * f64::from(index)) {
        let (start, mut slope) = (moments, [0.0; 2]);
        for (advance, weight) in [(0.0, 1.0), (0.5, 2.0), (0.5, 2.0), (1.0, 1.0)] {
            let trial = [0, 1].map(|own| start[own] + advance * step * slope[own]);
            slope = moment_rates(model, n, t + advance * step, trial);
            moments = [0, 1].map(|own| moments[own] + weight / 6.0 * step * slope[own]);
        }
    }
    moments
}

#[test]
fn mellin_moments_of_a_and_b_obey_their_own_equation() {
    // Not the standard parameters: five flavours, a start below the cut, and a negative term.
    let own = [
        (Parton::G, [2.0, -0.3, 4.0]),
        (Parton::U, [3.0, 0.5, 3.0]),
        (Parton::BBAR, [-0.4, 0.0, 6.5]),
    ];
    for evolution in [Evolution::A, Evolution::B, Evolution::BPrime] {
        let model =
            Model::builder(evolution).flavours(5).lambda_qcd(0.17).kt_min(1.6).build().unwrap();
        let solution =
            solve_deep(&problem(model.clone(), terms(0.9, &own), &[40.0], 1e-3), 1e-7, 1e-8);
        for n in [3, 6] {
            let start = |is_gluon: bool| {
                let raised = own.iter().filter(|term| term.0.is_gluon() == is_gluon).map(
                    |&(parton, [norm, a, b])| {
                        model::Term::new(parton, [norm, a + f64::from(n - 2), b])
                            .unwrap()
                            .momentum()
                    },
                );
                raised.sum()
            };
            let times = (model.kt_min().unwrap_or(0.9).ln(), 40f64.ln());
            let expected = evolve_moments(&model, n, times, [true, false].map(start));
            for (sum, expected) in
                [Observable::GLUON, Observable::Singlet].into_iter().zip(expected)
            {
                assert_close(solution.moment(0, sum, n.into()).unwrap().value, expected, 1e-7);
            }
        }
    }
}

#[test]
fn a_moment_owns_up_to_the_part_below_the_grid() {
    let solution = Solver::new().solve(&Problem::standard(Evolution::A)).unwrap();
    let valence = solution.moment(0, Observable::Valence, 1.0).unwrap();
    assert!((valence.value - 3.0).abs() < valence.error && valence.error < 0.2, "{valence:?}");
    assert_eq!(solution.moment(0, Observable::GLUON, 1.0).unwrap().error, f64::INFINITY);
}

#[test]
fn a_moment_is_not_misled_by_a_zero_just_below_the_grid() {
    let start = terms(1.0, &[(Parton::G, [1.0, 0.7, 0.0]), (Parton::G, [-0.007, 0.0, 0.0])]);
    let setup = problem(Model::standard(Evolution::A), start, &[1.0], 1e-3);
    let momentum = Solver::new().solve(&setup).unwrap().moment(0, Parton::G, 2.0).unwrap();
    let miss = (momentum.value - (1.0 / 1.7 - 0.007)).abs();
    assert!(miss < momentum.error && momentum.error < 5.0 * miss, "{momentum:?}");
}
