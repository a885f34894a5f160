//! The general emission law, in each sampling.

mod orders;

use crate::events::{assert_agree, cascades, mean, problem, standard};
use mmc::{Algorithm, FormFactor, Sampling, Settings, Simulation, Tally};
use model::splitting::Channel;
use model::{Bins, Cut, Evolution, Model, ModelBuilder, Observable, Order, Problem, Scale, Start};
use quadrature::integrate;
use rand::{Rng, SeedableRng};

fn custom(cut: &str, scale: &str) -> ModelBuilder {
    let model = Model::builder(Evolution::Custom).masses(&[1.5, 4.8, 173.0]).alpha_s(0.118, 91.0);
    model.cut(cut.parse().unwrap()).alpha_s_scale(scale.parse().unwrap())
}

fn run(problem: &Problem, sampling: Sampling, events: u64) -> Tally {
    let settings = Settings::new().sampling(sampling).events(events);
    Simulation::new(problem, &settings).unwrap().run(0..u64::MAX)
}

/// Every bin of these observables, at every scale.
#[track_caller]
fn assert_tallies_agree(tallies: [&Tally; 2], observables: &[Observable], what: &str) {
    for (scale, bin) in (0..tallies[0].scales().len())
        .flat_map(|scale| (0..tallies[0].bins().count()).map(move |bin| (scale, bin)))
    {
        for &observable in observables {
            let [a, b] = tallies.map(|tally| tally.bin(scale, observable, bin).unwrap());
            let what = format!("{what}: {observable}, scale {scale}, bin {bin}");
            assert_agree((a.value, a.error), (b.value, b.error), what);
        }
    }
}

const OBSERVABLES: [Observable; 2] = [Observable::GLUON, Observable::Singlet];

/// Laws with powers between the usual ones, of which those are kept that avoid the Landau pole.
fn random_problems(order: Order, bins: Bins, count: usize) -> Vec<Problem> {
    let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(order.loops() as u64);
    let draw = || {
        let mut power = || [0.0, 1.0, random.random()][random.random_range(0..3)];
        let [p, c, a, d, second_a, second_d] = [(); 6].map(|()| power());
        let mut model = custom("1-z > 0.1", "Q")
            .order(order)
            .loops(random.random_range(1..=2))
            .cut(Cut::new(2.0 * p, c, 10f64.powf(random.random_range(-2.0..0.0))))
            .alpha_s_scale(Scale::new(random.random_range(0.7..2.0), a, d));
        if random.random() {
            model = model.alpha_s_freeze(random.random_range(0.9..3.0));
        }
        model = match order {
            Order::Lo => model.alpha_s_scale_changing(Scale::new(1.0, second_a, second_d)),
            _ => model.counter_term(Some(Scale::new(1.5, 0.3 * second_a, 0.2 * second_d))),
        };
        Problem::new(model.build().ok()?, Start::standard(), &[3.0, 12.0], bins.clone()).ok()
    };
    std::iter::repeat_with(draw).flatten().take(count).collect()
}

#[test]
fn a_law_that_spells_out_one_of_the_papers_gives_its_very_numbers() {
    for &evolution in &Evolution::ALL[1..] {
        let named = Model::standard(evolution);
        let models = [named.to_builder(), named.to_builder().law(*named.law())];
        let problems = models.map(|model| problem(model, Start::standard(), 30.0));
        assert_eq!(problems[1].model().evolution(), Evolution::Custom);
        for sampling in [Sampling::Tuned, Sampling::Plain] {
            let gluon = |problem| run(problem, sampling, 5000).bin(0, Observable::GLUON, 2);
            assert_eq!(gluon(&problems[0]), gluon(&problems[1]), "{evolution}, {sampling}");
        }
        let events = problems.each_ref().map(|own| cascades(own, Algorithm::Direct, 1, 50));
        assert_eq!(events[0], events[1]);
    }
}

#[test]
fn the_tables_and_the_general_trials_give_the_papers_laws_too() {
    for evolution in [Evolution::B, Evolution::CPrime] {
        // A threshold that is never reached changes nothing but the path that is taken.
        let model = Model::builder(evolution).kt_min(1.0).alpha_s(0.45, 1.0);
        let [closed, general] = [model.clone().flavours(3), model.masses(&[1e6])]
            .map(|model| problem(model, Start::standard(), 100.0));
        assert!(FormFactor::new(general.model()).is_err());
        let expected = run(&closed, Sampling::Tuned, 500_000);
        for sampling in [Sampling::Tuned, Sampling::Plain] {
            let found = run(&general, sampling, 300_000);
            assert_tallies_agree([&found, &expected], &OBSERVABLES, &format!("{evolution}"));
        }
    }
}

#[test]
fn tuned_and_plain_sampling_agree_on_random_laws() {
    let bins = Bins::logarithmic(1e-2, 3).unwrap();
    for order in [Order::Lo, Order::Nlo] {
        for problem in random_problems(order, bins.clone(), 5) {
            let tallies = [Sampling::Tuned, Sampling::Plain].map(|how| run(&problem, how, 40_000));
            assert_tallies_agree(tallies.each_ref(), &OBSERVABLES, &problem.model().to_string());
        }
    }
}

#[test]
fn momentum_is_conserved() {
    let bins = Bins::logarithmic(1e-7, 1).unwrap();
    let b_prime = Model::builder(Evolution::BPrime).order(Order::Nlo).flavours(3).kt_min(1.0);
    let b_prime = b_prime.alpha_s(0.37, 1.0).build().unwrap();
    let mut problems =
        vec![Problem::new(b_prime, Start::standard(), &[3.0, 1e3], bins.clone()).unwrap()];
    problems.extend(
        [Order::Lo, Order::Nlo].map(|order| random_problems(order, bins.clone(), 2)).concat(),
    );
    for problem in problems {
        let tally = run(&problem, Sampling::Tuned, 100_000);
        for scale in 0..2 {
            let [gluon, singlet] = OBSERVABLES.map(|sum| tally.bin(scale, sum, 0).unwrap());
            let (sum, error) = (gluon.value + singlet.value, gluon.error + singlet.error);
            assert_agree((sum, error), (1.0, 0.0), problem.model());
            assert!(error < 0.01, "{}: {error}", problem.model());
        }
    }
}

#[test]
fn a_vanishing_cut_gives_dglap() {
    for order in [Order::Lo, Order::Nlo] {
        let cut = custom("1-z > 1e-9", "Q").order(order);
        let [cut, dglap] = [cut.clone(), cut.evolution(Evolution::A)]
            .map(|model| run(&problem(model, Start::standard(), 6.0), Sampling::Tuned, 100_000));
        let charm = Observable::Parton(model::Parton::C);
        let observables = [Observable::GLUON, Observable::Singlet, Observable::Valence, charm];
        assert_tallies_agree([&cut, &dglap], &observables, &order.to_string());
    }
}

/// Φ from the model's own kernel. Its kinks leave the quadrature an error of about 1e-4.
fn form_factor(model: &Model, gluon: bool, u: f64, q: f64) -> f64 {
    let channels = if gluon { Channel::FROM_GLUON } else { Channel::FROM_QUARK };
    let cut = model.law().cut.unwrap();
    let range = |range: model::FlavourRange| {
        let rate = |t: f64| {
            let density = |y: f64| {
                let kernel = |c: &Channel| {
                    c.multiplicity(range.nf) * model.real_kernel(*c, range.nf, t, u, y)
                };
                y * (1.0 - y) * channels.iter().map(kernel).sum::<f64>()
            };
            let softest = cut.kappa.ln() - cut.q_power * t - cut.u_power * u.ln();
            integrate(|v| density(v.exp()), softest.min(0.0), 0.0, 1e-5).integral
        };
        integrate(rate, range.q_from.ln(), range.q_to.ln(), 1e-5).integral
    };
    model.flavours().ranges(1.0, q).into_iter().map(range).sum()
}

#[test]
fn cascades_follow_the_cut_the_form_factor_and_the_recoil() {
    let recoil = Scale::new(1.3, 0.5, 0.25);
    for drawn in random_problems(Order::Lo, Bins::logarithmic(1e-4, 4).unwrap(), 8) {
        // Gluons within about 1e-5 of x = 1.
        let term = model::Term::new("g", [1e5, 1e5 - 1.0, 0.0]).unwrap();
        let start = Start::from_terms(1.0, [(model::Parton::G, term)]).unwrap();
        let problem = problem(drawn.model().to_builder().recoil(recoil), start, 3.0);
        let (model, events) = (problem.model(), cascades(&problem, Algorithm::Veto, 1, 20_000));
        for event in &events {
            let mut u = event.first.x;
            for vertex in &event.vertices {
                let (q, y, k) = (vertex.t.exp(), vertex.emitted.x / u, vertex.emitted.momentum);
                assert!(model.law().cut.unwrap().allows(q, u, y), "{model}");
                assert!((k.kt() / recoil.at(q, u, y) - 1.0).abs() < 1e-12);
                assert!(k.mass_squared().abs() < 1e-12 * k.kt().powi(2));
                u = vertex.evolving.x;
            }
        }
        for q in [1.3f64, 3.0] {
            let silent =
                |event: &mmc::Cascade| event.vertices.first().is_none_or(|first| first.t > q.ln());
            let expected = (-form_factor(model, true, 1.0, q)).exp();
            let error = (expected * (1.0 - expected) / 2e4).sqrt().max(1e-4);
            assert_agree(
                (mean(&events, |event| f64::from(silent(event))).0, error),
                (expected, 0.0),
                model,
            );
        }
    }
}

#[test]
fn both_samplings_follow_the_recoil_to_an_impact_parameter() {
    let recoil = "sqrt(1-z)*Q".parse().unwrap();
    let frozen = custom("(1-z)*Q > 0.65", "(1-z)*Q").alpha_s_freeze(0.9).loops(2);
    for model in [frozen, custom("1-z > 1e-15", "Q"), standard(Evolution::A)] {
        let problem =
            problem(model.recoil(recoil), Start::standard(), 5.0).with_impact(0.4).unwrap();
        let expected = mean(&cascades(&problem, Algorithm::Veto, 2, 20_000), |event| {
            let inside = event.last().parton.is_gluon() && event.last().x > 0.1;
            event.weight * f64::from(inside) * libm::j0(0.4 * event.last().momentum.kt()) / 0.9
        });
        for sampling in [Sampling::Plain, Sampling::Tuned] {
            let found = run(&problem, sampling, 20_000).bin(0, Observable::GLUON, 3).unwrap();
            assert_agree((found.value, found.error), expected, problem.model());
        }
    }
}

#[test]
fn what_cannot_be_sampled_is_refused_with_its_cause() {
    let frozen = custom("1-z > 1e-5", "(1-z)*Q").alpha_s_freeze(1.0);
    let drowned = frozen.clone().order(Order::Nlo).counter_term(Some(Scale::ONE_MINUS_Z_Q));
    let two_loops = Model::builder(Evolution::A).flavours(3).alpha_s(0.3, 2.0).loops(2);
    let cases = [
        (frozen.clone(), Algorithm::Direct, "no closed form factor"),
        (frozen.clone(), Algorithm::Internal, "no closed form factor"),
        (two_loops, Algorithm::Global, "no closed form factor"),
        (standard(Evolution::CPrime).alpha_s_freeze(2.0), Algorithm::Rescaled, "no freezing"),
        (standard(Evolution::B).alpha_s_freeze(2.0), Algorithm::Reweighted, "no freezing"),
        (drowned, Algorithm::Veto, "model.counter_term"),
        (standard(Evolution::A).recoil(Scale::Q), Algorithm::Veto, "model.recoil"),
    ];
    for (model, algorithm, reason) in cases {
        let problem = problem(model, Start::standard(), 1000.0);
        let problem =
            if reason == "model.recoil" { problem.with_impact(0.1).unwrap() } else { problem };
        for sampling in [Sampling::Plain, Sampling::Tuned] {
            let settings = Settings::new().algorithm(algorithm).sampling(sampling);
            let refusal = Simulation::new(&problem, &settings).unwrap_err();
            assert!(refusal.to_string().contains(reason), "{refusal}");
        }
    }
}

#[test]
fn the_edges_of_the_family_are_sampled() {
    let near_pole = Model::builder(Evolution::Custom).flavours(3).lambda_qcd(0.2457);
    let models = [
        near_pole.cut(Cut::new(2.0, 0.0, 0.060_368_5)).alpha_s_scale(Scale::new(1.0, 0.5, 0.0)),
        custom("(1-z)*Q > 50", "Q"),
        custom("(1-z)*Q^0.001 > 1.001", "Q"),
        custom("u*(1-z) > 0.3", "u*Q").alpha_s_freeze(0.6),
        custom("(1-z)*Q^2 > 1e-20", "Q").bremsstrahlung(true),
        custom("1-z > 0.999", "(1-z)*Q").order(Order::Nlo),
    ];
    for model in models {
        let problem = problem(model, Start::standard(), 4.0);
        let tallies = [Sampling::Tuned, Sampling::Plain].map(|how| run(&problem, how, 30_000));
        assert_tallies_agree(tallies.each_ref(), &OBSERVABLES, &problem.model().to_string());
    }
}
