use super::*;
use model::{Evolution, Order};

#[test]
fn the_closed_forms_and_the_tables_give_the_models_kernel() {
    let heavy =
        |evolution| Model::builder(evolution).kt_min(1.0).masses(&[1.5, 4.5]).alpha_s(0.118, 91.0);
    let cases = [
        (Model::standard(Evolution::B), 3, 1e-10),
        (Model::standard(Evolution::CPrime), 3, 1e-10),
        (
            Model::standard(Evolution::C).to_builder().bremsstrahlung(true).build().unwrap(),
            3,
            1e-10,
        ),
        (heavy(Evolution::C).build().unwrap(), 5, 1e-3),
        (heavy(Evolution::CPrime).order(Order::Nlo).build().unwrap(), 5, 1e-3),
    ];
    let (t, ln_u) = ([6.0; LANES], [-1.0; LANES]);
    let y = each(|i| 0.01 + 0.985 * i as f64 / 63.0);
    let all = EmissionPoints { t: &t, ln_u: &ln_u, y: &y, ln_y: &y.map(f64::ln) };
    for (model, nf, accuracy) in cases {
        let kernel = CutKernel::new(&model, Limits::new(&model).unwrap(), nf);
        let assert_close = |found: f64, exact: f64| {
            let allowed = accuracy * (exact.abs() + 0.1);
            assert!((found - exact).abs() < allowed, "{model}: {found} against {exact}");
        };
        for from in [GLUON, QUARK] {
            let (soft, total) = (kernel.soft(from, &all), kernel.total_hard(from, &all));
            for (i, at) in (0..LANES).map(|i| (i, all.at(i))) {
                assert_close(soft[i], kernel.exact_soft(from, at));
                assert_close(total[i], kernel.exact_total_hard(from, at));
                for to in [GLUON, QUARK] {
                    let found = kernel.hard(from, to, at, at.y / (1.0 - at.y));
                    for (found, exact) in found.into_iter().zip(kernel.exact_hard(from, to, at)) {
                        assert_close(found, exact);
                    }
                }
            }
        }
    }
}
