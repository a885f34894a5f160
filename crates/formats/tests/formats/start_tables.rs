use crate::{assert_close, assert_notice, assert_refused};
use formats::{Error, GivenStart, Scenario};
use model::{Parton, Start};

fn scenario(table: &str) -> Result<Scenario, Error> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("start.csv"), table).unwrap();
    let text = "model = { evolution = 'A', flavours = 3, lambda_qcd = 0.2 }
        start = { q = 2, table = 'start.csv' }
        output = { q = 10, x_min = 1e-3 }";
    Scenario::parse("s.toml", text, folder.path())
}

/// Rows for `count` + 1 knots from 1e-3 to `last`, falling.
fn table(header: &str, count: u32, last: f64, row: impl Fn(f64) -> String) -> String {
    let knot =
        |index| last * (1e-3 / last).powf(f64::from(index) / f64::from(count)) * (1.0 - 1e-15);
    let knots = [last].into_iter().chain((1..=count).map(knot));
    knots.fold(format!("{header}\n"), |text, x| text + &row(x) + "\n")
}

fn gluon(x: f64) -> f64 {
    Start::standard().xf(Parton::G, x)
}

#[test]
fn both_layouts_are_interpolated_and_keep_their_signs() {
    let wide = table("x,g,ubar", 300, 1.0, |x| format!("{x},{},{}", gluon(x), -gluon(x)));
    let long = table("q,parton,x,xf", 300, 1.0, |x| {
        format!("2,g,{x},{}\n2,ubar,{x},{}", gluon(x), -gluon(x))
    });
    for text in [wide, long] {
        let scenario = scenario(&text).unwrap();
        assert_eq!(scenario.notices().len(), 1);
        assert_notice(scenario.notices(), "u, d, dbar, s, sbar: not given");
        for x in [1e-3, 1.01e-3, 0.0123, 0.5] {
            let start = scenario.problem().start();
            assert_close(start.xf(Parton::G, x), gluon(x), 1e-6);
            assert_close(start.xf(Parton::UBAR, x), -gluon(x), 1e-6);
            assert_eq!(start.xf(Parton::U, x), 0.0);
        }
    }
}

#[test]
fn whatever_is_dropped_or_filled_in_gets_a_notice() {
    let text = table("q,x,g,c,photon", 20, 0.8, |x| format!("2,{x},{},1,1\n3,{x},1,1,1", gluon(x)));
    let scenario = scenario(&text).unwrap();
    for part in ["\"photon\"", "other scales", "c (momentum 8.0e-1)", "last x is 0.8", "far apart"]
    {
        assert_notice(scenario.notices(), part);
    }
}

#[test]
fn tables_that_give_no_start_are_refused() {
    let cases = [
        ("x,g\n0.01,1\n0.1,1\n0.5,1\n1,0\n", "output.x_min", "not extrapolated"),
        ("x,g\n0.001,1\n1,0\n", "start.csv", "found 2"),
        ("x,g\n0.001,1\n0.1,nan\n", "start.csv, line 3", "not finite"),
        ("x_low,x_high,g\n0.1,0.2,1\n", "start.csv, line 2", "not in bins"),
        ("x,g,singlet\n0.1,1,1\n", "start.csv, line 2", "each quark"),
        ("x,g,xu_v\n0.1,1,1\n", "start.csv", "such as xu_v"),
        ("x,g\n0.001,1\n0.002,1\n0.004,1\n0.01,1\n", "start.csv, line 5", "truncated"),
        ("x,g,uv,2(ubr+dbr)\n0.1,1,1,1\n", "line 2", "u, ubar, dbar stay open"),
        ("x,u,ubar,uv\n0.1,3,1,2\n0.2,3,1,1\n", "line 3", "uv contradicts"),
        ("x,g,sea\n0.1,1,1\n", "start.csv", "\"sea\" is not understood"),
        ("parton,x,xf\ng,0.1,1\nusea,0.1,1\n", "start.csv", "\"usea\" is not understood"),
        ("# Q = 10 GeV\nx,g\n0.1,1\n", "start.q = 2", "Q = 10 GeV"),
        ("initial scale: 3 GeV\nx,g\n0.1,1\n", "start.q = 2", "Q = 3 GeV"),
        ("Q [GeV^2],x,g\n2,0.1,1\n", "start.csv, line 1", "ambiguous"),
        ("Q [TeV],x,g\n2,0.1,1\n", "start.q = 2", "Q = 2000 GeV"),
        ("t,x,g\n0.69,0.1,1\n0.69,0.9,1\n", "start.csv, line 1", "ln Q"),
        ("q,x,g\n4,0.1,1\n", "start.csv, line 2", "start.q = 2"),
        ("parton,x,xf\ng,0.1,1\nu,0.1,1\ng,0.2,1\n", "start.csv, line 4", "same x"),
    ];
    for (text, place, cause) in cases {
        assert_refused(scenario(text), &[place, cause]);
    }
}

#[test]
fn sums_that_fix_every_parton_make_a_start() {
    let headers = [
        "g uv dv ub db s+sbar s-sbar c+cbar",
        "g u-ubar d-dbar dbr-ubr 2(ubr+dbr) s sbar singlet",
        "g singlet T3 T8 V V3 V8",
    ];
    let right = Start::les_houches();
    for header in headers {
        let sums =
            Vec::from_iter(header.split(' ').map(|name| formats::parse_observable(name).unwrap()));
        let row = |x| {
            sums.iter().fold(format!("{x}"), |row, sum| {
                format!("{row} {:e}", sum.combine(|parton| right.xf(parton, x)))
            })
        };
        let scenario = scenario(&table(&format!("x {header}"), 200, 1.0, row)).unwrap();
        for parton in Parton::active(3) {
            assert_close(scenario.problem().start().xf(parton, 0.05), right.xf(parton, 0.05), 1e-6);
        }
    }
}

#[test]
fn a_start_may_come_from_memory() {
    let from_file = scenario(&table("x,g", 50, 1.0, |x| format!("{x},{}", gluon(x)))).unwrap();
    let xs = from_file.problem().start().knots().to_vec();
    let doubled = xs.iter().map(|&x| (2.0 * gluon(x)).to_string()).collect();
    let xs = xs.iter().map(f64::to_string).collect();
    let columns = GivenStart::Columns(vec![("x".into(), xs), ("xg".into(), doubled)]);
    let xf = |scenario: &Scenario| scenario.problem().start().xf(Parton::G, 0.2);
    assert_close(xf(&from_file.with_start(columns).unwrap()), 2.0 * xf(&from_file), 1e-14);
    let standard = from_file.with_start(Start::standard()).unwrap();
    assert_eq!(
        (xf(&standard), standard.problem().start().q(), standard.files().len()),
        (gluon(0.2), 1.0, 0)
    );
}
