//! Custom laws, where they meet the paper's evolutions or a closed form.

use crate::setups::{assert_close, custom, problem, solve, standard_at};
use apcheb::{Error, Solver};
use model::splitting::{CA, TR};
use model::{Evolution, Model, ModelBuilder, Order, Parton, Scale, Start, beta0};

const PARTONS: [Parton; 4] = [Parton::G, Parton::U, Parton::UBAR, Parton::S];

fn values(model: ModelBuilder, accuracy: f64) -> Vec<f64> {
    let setup = problem(model.build().unwrap(), standard_at(1.3), &[8.0], 0.01);
    let solution = solve(&setup, accuracy);
    let at = |x| PARTONS.map(|parton| solution.point(0, parton, x).unwrap().value);
    [0.01, 0.2, 0.5].into_iter().flat_map(at).collect()
}

#[test]
fn a_custom_law_that_spells_out_one_of_the_papers_gives_the_same_bits() {
    let spelt = [
        (Evolution::B, "(1-z)*Q", "Q"),
        (Evolution::BPrime, "(1-z)*Q", "(1-z)*Q"),
        (Evolution::C, "u*(1-z)*Q", "Q"),
        (Evolution::CPrime, "u*(1-z)*Q", "u*(1-z)*Q"),
    ];
    for (evolution, scale, changing) in spelt {
        let own = custom(&format!("{scale} > 1"), scale)
            .alpha_s_scale_changing(changing.parse().unwrap());
        let named = Model::standard(evolution).to_builder();
        assert_eq!(values(own.flavours(3).lambda_qcd(0.2457), 1e-4), values(named, 1e-4));
    }
}

#[test]
fn a_vanishing_cut_gives_dglap_also_with_a_varied_scale() {
    for (order, mu_r) in [(Order::Lo, 1.0), (Order::Nlo, 1.0), (Order::Nlo, 2.0)] {
        let rest = |model: ModelBuilder| {
            let model = model.order(order).alpha_s(0.3, 1.3);
            // With thresholds, A takes the coupling's flavours from Q, and a law from its scale.
            if mu_r == 1.0 { model.masses(&[1.5, 4.8]) } else { model.flavours(3) }
        };
        let law = custom("1-z > 1e-12", &format!("{mu_r}*Q"));
        let law = law.counter_term((mu_r != 1.0).then_some(Scale::new(mu_r, 0.0, 0.0)));
        let dglap = values(rest(Model::builder(Evolution::A).mu_r(mu_r)), 1e-8);
        for (ours, expected) in values(rest(law), 1e-6).into_iter().zip(dglap) {
            assert_close(ours, expected, 2e-7);
        }
    }
}

#[test]
fn without_the_real_term_the_start_is_left_times_the_sudakov_factor() {
    let (pole, z, nf) = (0.2, 0.99f64, 3);
    let model = custom("1-z > 0.01", "Q").flavours(nf.into()).lambda_qcd(pole).build().unwrap();
    let setup = problem(model, Start::standard(), &[30.0], 1e-3);
    let solution = Solver::new().accuracy(1e-7).without_real_term().solve(&setup).unwrap();
    // ∫dz z·(P_gg + 2nf·P_qg) from 0 to z, and ∫a dt.
    let gluons = 2.0 * CA * (-(1.0 - z).ln() - z * z + z.powi(3) / 3.0 - z.powi(4) / 4.0);
    let quarks = 2.0 * f64::from(nf) * TR * (z * z / 2.0 - 2.0 * z.powi(3) / 3.0 + z.powi(4) / 2.0);
    let time = 2.0 / beta0(nf) * (f64::ln(30.0 / pole) / f64::ln(1.0 / pole)).ln();
    for x in [1e-3, 0.1, 0.6] {
        let expected = setup.start().xf(Parton::G, x) * (-(gluons + quarks) * time).exp();
        assert_close(solution.point(0, Parton::G, x).unwrap().value, expected, 1e-7);
    }
    let dglap = setup.with_model(Model::standard(Evolution::A)).unwrap();
    assert!(matches!(Solver::new().without_real_term().solve(&dglap), Err(Error::Model(_))));
}
