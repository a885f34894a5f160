//! `Pdf` gives LHAPDF's values of a set, and Chebyshev's of a scenario.

use crate::shower::{own_source, pdfs};
use model::{Bins, Parton, Problem};
use qcdevol::{Guide, Pdf, Session};

#[test]
fn a_scenario_and_its_export_give_chebyshevs_solution_between_the_knots() {
    let (source, scales) = (own_source(), [1.3, 4.7, 77.7]);
    let own = source.scenario().problem();
    let bins = Bins::logarithmic(1e-4, 1).unwrap();
    let problem = Problem::new(own.model().clone(), own.start().clone(), &scales, bins).unwrap();
    let solution = apcheb::Solver::new().solve(&problem).unwrap();
    let solved = Pdf::new(&source.into(), &Session::new()).unwrap();
    assert_eq!((solved.x_range(), solved.q_range()), ((1e-4, 1.0), (1.2, 300.0)));
    for (scale, q) in scales.into_iter().enumerate() {
        for (parton, x) in [(Parton::G, 2.3e-4), (Parton::U, 0.57), (Parton::BBAR, 0.011)] {
            let exact = solution.point(scale, parton, x).unwrap().value;
            for pdf in [&solved, &pdfs().1] {
                let found = pdf.xf(parton.pdg_id(), x, q).unwrap();
                assert!((found - exact).abs() <= 1e-4 * exact, "{parton} {x} {q}: {found} {exact}");
            }
        }
    }
    assert_eq!(solved.xf(21, 1.0, 10.0).unwrap(), 0.0);
    for (x, q) in
        [(1e-5, 10.0), (0.1, 301.0), (0.1, 1.1), (1.1, 10.0), (f64::NAN, 10.0), (0.1, -1.0)]
    {
        assert!(solved.xf(21, x, q).is_err(), "{x} {q}");
    }
}

#[test]
fn a_set_is_interpolated_as_lhapdf_does() {
    // x·f = (ln x)²·(1 + ln Q)², on knots at ln x = −6, −3, −2, 0 and ln Q = 0, 1, 3, then 3 and 4.
    let subgrid = |ln_qs: &[f64]| {
        let line =
            |knots: &[f64]| knots.iter().map(|ln| format!("{:e} ", ln.exp())).collect::<String>();
        let ln_xs = [-6.0, -3.0, -2.0, 0.0];
        let rows =
            ln_xs.iter().flat_map(|x: &f64| ln_qs.iter().map(move |q| (x * (1.0 + q)).powi(2)));
        let rows: String = rows.map(|xf| format!("{xf} {}\n", -xf)).collect();
        format!("{}\n{}\n21 22\n{rows}---\n", line(&ln_xs), line(ln_qs))
    };
    let folder = tempfile::tempdir().unwrap();
    let open = |header: &str| {
        let file = folder.path().join("toy.dat");
        let grids = subgrid(&[0.0, 1.0, 3.0]) + &subgrid(&[3.0, 4.0]);
        std::fs::write(&file, format!("Format: lhagrid1\n{header}---\n{grids}")).unwrap();
        Pdf::new(&Guide::open(file).unwrap(), &Session::new()).unwrap()
    };
    let pdf = open("");
    let xf = |id, ln_x: f64, ln_q: f64| pdf.xf(id, ln_x.exp(), ln_q.exp()).unwrap();
    // Halfway, a Hermite cubic is the mean plus width·(slope at the left − slope at the right)/8.
    let (in_x, in_q) = (6.5 + (-7.0 + 3.5) / 8.0, 2.5 + (3.0 - 4.5) / 8.0);
    assert!((xf(21, -2.5, 0.5) - in_x * in_q).abs() < 1e-12);
    assert!((xf(22, -2.5, 0.5) + in_x * in_q).abs() < 1e-12);
    assert!((xf(0, -2.5, 3.5) - 6.5 * 20.5).abs() < 1e-11, "two scales give a straight line");
    assert_eq!([xf(2, -2.5, 0.5), xf(11, -2.5, 0.5)], [0.0; 2]);
    assert_eq!(open("ForcePositive: 1\n").xf(22, 0.1, 2.0).unwrap(), 0.0);
}
