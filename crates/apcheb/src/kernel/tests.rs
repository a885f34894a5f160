//! The rebuilt terms against the pointwise definition, [`Model::real_kernel`].

use super::*;
use crate::gauss::Gauss;
use crate::grid::{fractions, logit};
use crate::layout::first_mesh;
use model::splitting::Channel::{self, *};
use model::{Evolution, ModelBuilder, Order};

/// x·f of the gluon, the singlet, a q + q̄ and a q − q̄, each over (1−x)³.
fn reduced(x: f64) -> [f64; 4] {
    [x.powf(-0.2) * (1.0 - x), 0.5 + x, x.sqrt(), x * x.sqrt()]
}

/// ∫dz from `z_low` up to where `is_allowed` ends, by many short panels in ln(z/(1−z)).
fn integral(
    z_low: f64,
    is_allowed: impl Fn(f64) -> bool,
    of: impl Fn(f64, f64) -> [f64; 4],
) -> [f64; 4] {
    const PANELS: u32 = 2000;
    let (first, mut sums) = (logit(z_low), [0.0; 4]);
    let (mut last, mut beyond) = (first, 60.0);
    for _ in 0..60 {
        let middle = 0.5 * (last + beyond);
        *(if is_allowed(fractions(middle).1) { &mut last } else { &mut beyond }) = middle;
    }
    let edge = |panel: u32| first + (last - first) * f64::from(panel) / f64::from(PANELS);
    for panel in 0..PANELS {
        for (zeta, step) in Gauss::with_points(2).between(edge(panel), edge(panel + 1)) {
            let (z, rest) = fractions(zeta);
            sums.iter_mut().zip(of(z, rest)).for_each(|(sum, own)| *sum += step * z * rest * own);
        }
    }
    sums
}

/// What the four columns gain at x, and the rates at which they lose.
fn definition(task: &Task, t: f64, x: f64) -> [[f64; 4]; 2] {
    let (model, q) = (&task.model, t.exp());
    let (nf, cut) = (model.flavours().at(q), task.cut().unwrap());
    let kernel =
        |own: Channel, u, rest| own.multiplicity(nf) * model.real_kernel(own, nf, t, u, rest);
    let gains = integral(
        x,
        |rest| cut.allows(q, x / (1.0 - rest), rest),
        |z, rest| {
            let (u, k) = (x / z, |channel| kernel(channel, x / z, rest));
            let recoil = libm::j0(task.impact * model.law().recoil.at(q, u, rest));
            let [gluon, singlet, plus, minus] =
                reduced(u).map(|own| own * (1.0 - u).powi(3) * recoil);
            let (same, anti) = (k(QuarkToQuark), k(QuarkToAntiquark));
            [
                k(GluonToGluon) * gluon + k(QuarkToGluon) * singlet,
                k(GluonToQuark) * gluon + (same + anti + k(QuarkToSea)) * singlet,
                (same + anti) * plus,
                (same - anti) * minus,
            ]
        },
    );
    let losses = integral(
        1e-10,
        |rest| cut.allows(q, x, rest),
        |z, rest| {
            let total =
                |all: &[Channel]| all.iter().map(|&own| z * kernel(own, x, rest)).sum::<f64>();
            let quark = total(Channel::FROM_QUARK);
            [total(Channel::FROM_GLUON), quark, quark, quark]
        },
    );
    [gains, losses]
}

fn assert_follows_the_definition(model: ModelBuilder, impact: f64) {
    let model = model.masses(&[1.5, 4.8]).alpha_s(0.118, 91.0).build().unwrap();
    let (scales, has_real_term, has_hard_end) = (vec![60.0], true, false);
    let (q_start, accuracy, x_low, reach) = (5.0, 1e-6, 1e-4, 1.0);
    let task = Task {
        model,
        impact,
        has_real_term,
        q_start,
        start_flavours: 5,
        has_hard_end,
        scales,
        accuracy,
        x_low,
        reach,
    };
    let [_, grid] = first_mesh(&task, 3.0, Vec::new()).grids();
    let (tables, mut space) = (KernelTables::new(&task, &grid.pieces), Workspace::default());
    let range = task.model.flavours().ranges(5.0, 60.0)[0];
    let mut kernel = RightHandSide::new((&tables, None), (&grid, range), &mut space);
    let xs: Vec<f64> = grid.nodes.iter().map(|&y| fractions(y).0).collect();
    let state: Vec<f64> = (0..4).flat_map(|own| xs.iter().map(move |&x| reduced(x)[own])).collect();
    for (t, first) in [(3.9, 3), (1.9, 17)] {
        let mut rates = vec![0.0; state.len()];
        kernel.add_rates(
            t,
            StateColumns { singlets: 1, plus: 1, minus: 1, valence: 0 },
            &state,
            &mut rates,
        );
        for (k, &x) in xs.iter().enumerate().skip(first).step_by(29).filter(|(_, x)| **x < 0.99) {
            let [gains, losses] = definition(&task, t, x);
            for own in 0..4 {
                let (gain, loss) = (gains[own] / (1.0 - x).powi(3), losses[own] * reduced(x)[own]);
                let miss = rates[own * xs.len() + k] - (gain - loss);
                let place = || format!("{}: column {own} at t = {t}, x = {x}", task.model);
                assert!(
                    miss.abs() <= 3e-6 * (gain.abs() + loss.abs()),
                    "{}: {miss:e} of {gain}",
                    place()
                );
            }
        }
    }
}

fn custom(cut: &str, scale: &str) -> ModelBuilder {
    let model = Model::builder(Evolution::Custom).cut(cut.parse().unwrap());
    model.alpha_s_scale(scale.parse().unwrap())
}

#[test]
fn lo_laws_with_any_powers_and_recoil() {
    for evolution in [Evolution::B, Evolution::CPrime] {
        assert_follows_the_definition(Model::builder(evolution).kt_min(0.8), 0.0);
    }
    let odd = custom("(1-z)*Q^1.3*u^0.4 > 0.7", "1.3*(1-z)^0.6*u^0.9*Q").alpha_s_freeze(0.9);
    let odd = odd.alpha_s_scale_changing("0.7*u^0.3*Q".parse().unwrap()).loops(2);
    assert_follows_the_definition(odd.clone(), 0.0);
    assert_follows_the_definition(odd.recoil("2*(1-z)^0.5*u^0.2*Q".parse().unwrap()), 0.2);
}

#[test]
fn nlo_laws_with_and_without_the_counter_term() {
    let fixed = custom("1-z > 1e-4", "(1-z)*Q").alpha_s_freeze(1.0);
    assert_follows_the_definition(fixed.order(Order::Nlo), 0.0);
    let odd = custom("(1-z)*Q^0.5*u^0.7 > 0.1", "(1-z)^0.4*u^0.2*Q").order(Order::Nlo);
    assert_follows_the_definition(odd.counter_term(Some(model::Scale::new(2.0, 0.8, 0.3))), 0.0);
}
