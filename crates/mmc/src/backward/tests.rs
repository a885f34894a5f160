//! The chain against integrals of the model's own kernel, with guides that are simple formulas.

use super::branching::{Branching, Fraction, sources};
use super::table::{QUARKS, Stencil};
use super::*;
use model::{Evolution, Monitor, Start};
use std::ops::ControlFlow;

type Formula = fn(Parton, f64, f64) -> f64;

/// x·f as a function of the parton, x and Q.
struct Given(Formula);

impl Guide for Given {
    type Error = model::Error;

    fn at(&self, scales: &[f64], _x_min: f64) -> Result<Vec<Start>, model::Error> {
        let xf = self.0;
        scales.iter().map(|&q| Start::from_function(q, move |parton, x| xf(parton, x, q))).collect()
    }
}

fn smooth(parton: Parton, x: f64, q: f64) -> f64 {
    let size = if parton.is_gluon() { 2.0 } else { 0.1 * parton.index() as f64 };
    size * x.powf(-0.1 * q.ln()) * (1.0 - x).powi(4)
}

/// Charm sets in at 1.5 GeV at every x, as under DGLAP.
fn with_charm(parton: Parton, x: f64, q: f64) -> f64 {
    smooth(parton, x, q) * if parton.is_active(3) { 1.0 } else { (q / 1.5).ln().max(0.0) }
}

fn chain(model: &Model, guide: Formula) -> Backward {
    Backward::new(model, &Given(guide), 1.0..=10.0, 0.01, 1e-4).unwrap()
}

/// The histories from (Q, parton, x) down to `mu`, and the share of them that may be misplaced.
fn evolved(
    chain: &Backward,
    incoming: (f64, Parton, f64),
    mu: f64,
    count: usize,
) -> (Vec<History>, f64) {
    let mut histories = vec![History::new(incoming, (mu, incoming.1, incoming.2)); count];
    let misplaced = chain.evolve(&mut histories, 1, 0);
    (histories, misplaced / count as f64)
}

fn with_threshold(evolution: Evolution) -> Model {
    Model::builder(evolution).masses(&[1.5]).alpha_s(0.3, 2.0).kt_min(1.0).build().unwrap()
}

#[test]
fn a_branching_has_the_jacobian_of_its_map() {
    for (x, w) in [(1e-4, -9.0), (0.3, 0.5), (0.999, 4.0)] {
        let at = |w| Branching::new(Fraction::new(x), w);
        let slope = (at(w + 1e-5).one_minus_z - at(w - 1e-5).one_minus_z) / 2e-5;
        let Branching { mother, one_minus_z, jacobian } = at(w);
        assert!((slope / jacobian - 1.0).abs() < 1e-6, "{x}: {slope} {jacobian}");
        assert!(((mother.x - x) / mother.rest / w.exp() - 1.0).abs() < 1e-9);
        assert!((1.0 - x / mother.x - one_minus_z).abs() < 1e-12);
    }
}

#[test]
fn the_table_holds_its_guide_on_both_sides_of_a_threshold() {
    let table = chain(&with_threshold(Evolution::A), with_charm).table;
    for slab in &table.slabs {
        assert!(slab.t_high <= 1.5_f64.ln() + 1e-12 || slab.t_low >= 1.5_f64.ln() - 1e-12);
        let t = slab.t_low.midpoint(slab.t_high);
        for (parton, x) in [(Parton::G, 0.013), (Parton::U, 0.7), (Parton::C, 0.2)] {
            let place = table.in_x(Fraction::new(x).logit());
            let found = table.at(parton.index(), &place, &Stencil::in_time(slab, t));
            let expected = with_charm(parton, x, t.exp());
            assert!((found - expected).abs() < 1e-3 * expected + 1e-12, "{parton} at {t}: {found}");
        }
    }
}

/// exp(−∫dt Σ_s ∫dz K_s·G_s(x/z, t)/G_f(x, t)) by the midpoint rule in t and ln(1−z).
fn chance_of_no_emission(model: &Model, parton: Parton, x: f64, mu: f64, q: f64) -> f64 {
    let (times, steps) = (100, 4000);
    let (dt, softest, hardest) = ((q / mu).ln() / f64::from(times), -5.0, (1.0 - x).ln());
    let step = (hardest - softest) / f64::from(steps);
    let mut exponent = 0.0;
    for t in (0..times).map(|time| mu.ln() + dt * (f64::from(time) + 0.5)) {
        for one_minus_z in (0..steps).map(|at| (softest + step * (f64::from(at) + 0.5)).exp()) {
            let u = x / (1.0 - one_minus_z);
            for (channel, column) in sources(parton) {
                let mother: f64 = match column {
                    QUARKS => Parton::quarks(3).map(|quark| smooth(quark, u, t.exp())).sum(),
                    _ => smooth(Parton::from_index(column).unwrap(), u, t.exp()),
                };
                let kernel = model.real_kernel(channel, 3, t, u, one_minus_z);
                exponent += dt * step * one_minus_z * kernel * mother / smooth(parton, x, t.exp());
            }
        }
    }
    (-exponent).exp()
}

#[test]
fn the_chance_of_no_emission_is_the_exponential_of_the_rate() {
    for (evolution, parton) in [(Evolution::BPrime, Parton::U), (Evolution::C, Parton::G)] {
        let (model, count) = (Model::standard(evolution), 200_000);
        let (histories, misplaced) =
            evolved(&chain(&model, smooth), (8.0, parton, 0.1), 2.5, count);
        let unchanged = histories.iter().filter(|history| history.y == 0.1).count();
        let observed = unchanged as f64 / count as f64;
        let expected = chance_of_no_emission(&model, parton, 0.1, 2.5, 8.0);
        let error = (expected * (1.0 - expected) / count as f64).sqrt();
        assert!((observed - expected).abs() < 4.0 * error, "{evolution}: {observed} {expected}");
        assert!((0.05..0.95).contains(&expected) && misplaced < 1e-4, "{expected} {misplaced}");
    }
}

#[test]
fn a_heavy_quark_is_forced_to_emit_before_its_threshold() {
    let chain = chain(&with_threshold(Evolution::A), with_charm);
    let (histories, misplaced) = evolved(&chain, (3.0, Parton::C, 0.05), 1.0, 5000);
    let left = histories.iter().filter(|history| !history.ancestor.is_active(3)).count();
    assert!(left == 0 && misplaced < 1e-3, "{left} {misplaced}");
}

#[test]
fn a_parton_that_the_cut_leaves_no_mother_stays_as_it_is() {
    // C asks for (u − x)·Q > 1 GeV, which no u gives here.
    let chain = chain(&with_threshold(Evolution::C), with_charm);
    let (histories, misplaced) = evolved(&chain, (1.9, Parton::C, 0.48), 1.0, 1000);
    assert!(histories.iter().all(|history| (history.ancestor, history.y) == (Parton::C, 0.48)));
    assert_eq!(misplaced, 0.0);
}

#[test]
fn the_chain_ends_on_any_guide() {
    let guides: [Formula; 5] = [
        |_, _, _| 0.0,
        |parton, x, q| if q < 3.0 { 0.0 } else { smooth(parton, x, q) },
        |parton, x, q| smooth(parton, x, q) * (40.0 * x + 9.0 * q).sin(),
        |parton, x, q| smooth(parton, x, q) * if parton.is_gluon() { 1e-200 } else { 1e200 },
        |parton, x, q| if x > 0.2 { 0.0 } else { with_charm(parton, x, q) },
    ];
    for (guide, evolution) in
        guides.into_iter().zip([Evolution::A, Evolution::C].into_iter().cycle())
    {
        let model = with_threshold(evolution);
        let chain = Backward::new(&model, &Given(guide), 1.0..=10.0, 0.01, 0.1).unwrap();
        for (parton, x) in [(Parton::G, 0.02), (Parton::C, 0.19), (Parton::U, 0.9)] {
            let (histories, misplaced) = evolved(&chain, (10.0, parton, x), 1.0, 30);
            assert!(histories.iter().all(|history| (x..=1.0).contains(&history.y)));
            assert!((0.0..=1.0).contains(&misplaced));
        }
    }
}

#[test]
fn a_negative_part_of_the_guide_is_located() {
    let model = Model::standard(Evolution::A);
    assert_eq!(chain(&model, smooth).negative_value(), None);
    let dipping: Formula = |parton, x, q| {
        let dip = (-((x - 0.3) / 0.05).powi(2)).exp() / q;
        smooth(parton, x, q) - if parton == Parton::SBAR { dip } else { 0.0 }
    };
    let NegativeValue { parton, x, q, xf } = chain(&model, dipping).negative_value().unwrap();
    assert_eq!((parton, q), (Parton::SBAR, 1.0));
    assert!((x - 0.3).abs() < 0.01 && (xf - dipping(parton, x, q)).abs() < 1e-9, "{x} {xf}");
}

#[test]
fn the_guides_monitor_stops_its_tabulation() {
    struct Stopping;

    impl Guide for Stopping {
        type Error = model::Error;

        fn at(&self, scales: &[f64], x_min: f64) -> Result<Vec<Start>, model::Error> {
            Given(smooth).at(scales, x_min)
        }

        fn monitor(&self) -> Monitor {
            Monitor::new(|_| ControlFlow::Break(()))
        }
    }
    let chain = Backward::new(&Model::standard(Evolution::A), &Stopping, 1.0..=10.0, 0.01, 1e-4);
    assert_eq!(chain.unwrap_err(), model::Error::Cancelled);
}
