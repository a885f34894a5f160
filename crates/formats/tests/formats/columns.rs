//! What the names in a header mean.

use crate::{assert_close, assert_notice, assert_refused};
use formats::{Conventions, Error, Quantity, Results, parse_observable};
use model::{Observable, Parton};
use proptest::prelude::*;

fn parse(text: &str) -> Result<Results, Error> {
    let mut conventions = Conventions::default();
    conventions.q = Some(10.0);
    Results::parse("t", text, &conventions)
}

/// Each value as `name value` or `name value±error`.
fn values(text: &str) -> String {
    let shown = |row: formats::Row| {
        let error = row.error.map_or(String::new(), |error| format!("±{error}"));
        format!("{} {}{error}", row.observable, row.xf)
    };
    let results = parse(text).unwrap_or_else(|error| panic!("{text}: {error}"));
    Vec::from_iter(results.records().iter().map(|record| shown(record.row()))).join(", ")
}

#[test]
fn the_usual_spellings_are_known() {
    let cases = [
        ("g", "xgl gl xg(x) xg(x,Q^2) x*g xf(0) xf(21) xf_21 xf(g) xf_g $xg(x,\\mu_F^2)$ g_mean"),
        ("u", "xu xup up-quark xf[2] 2"),
        ("d", "xd xd(x) dn xfx(1)"),
        ("ubar", "ub ubr xubar u_bar u-bar u~ ū anti-u x\\bar{u} \\overline{u} xf(-2) -2"),
        ("dbar", "db dbr"),
        ("tbar", "tb xf(-6)"),
        ("u-ubar", "uv xuv u_v u(val) upv uval u_valence u^- x(u-ubar) xu-xubar xf(2)-xf(-2) u−ū"),
        ("c+cbar", "c+cbar c^+ c_plus x(c+cb) xf(c+cbar)"),
        ("2(ubar+dbar)", "2(ubr+dbr) 2*(dbar+ubar) 2x(ub+db) 2ubar+2dbar"),
        ("dbar-ubar", "dbr-ubr -(ubar-dbar)"),
        ("(s+sbar)/2", "(s+sbar)/2 0.5*(s+sbar)"),
        ("g/20", "xg/20 0.05*xg"),
        ("u+ubar-d-dbar", "T3 xT_3"),
        ("singlet", "Σ xSigma q+qbar"),
        ("valence", "q-qbar V"),
    ];
    for (meaning, names) in cases {
        for name in names.split(' ') {
            assert_eq!(values(&format!("x {name}\n0.5 3\n")), format!("{meaning} 3"), "{name}");
        }
    }
    let density = parse("x f(21)\n0.5 3\n").unwrap().records()[0];
    assert_eq!((density.meaning().0, density.row().xf), (Quantity::F, 1.5));
}

#[test]
fn a_part_of_a_name_never_decides() {
    let names = "u/d u*d g1 x1 F2 xF3 u(2) g(Q=10) g(ratio) 2(ubr+photon) u+1 xu-d x*xg g/x u- u_sea \
                 sea L+ 2(u+d g_ratio u-u";
    for name in names.split_whitespace() {
        let text = format!("x s {name}\n0.5 3 4\n");
        assert_eq!(values(&text), "s 3", "{name}");
        assert_notice(parse(&text).unwrap().notices(), name);
    }
    for header in ["-ln(x) g", "1-x g", "x/2 g"] {
        assert_refused(parse(&format!("{header}\n0.5 3\n")), &["no header"]);
    }
}

proptest! {
    #![proptest_config(crate::never_panics::config(300))]

    #[test]
    fn a_sum_reads_back_from_its_name(numerators in prop::array::uniform13(-3..4_i32), by in 1..13_i32) {
        let coefficient = |parton: Parton| f64::from(numerators[parton.index()]) / f64::from(by);
        let sum = Observable::from_coefficients(coefficient).unwrap();
        prop_assert_eq!(parse_observable(&sum.to_string()), Ok(sum));
    }
}

#[test]
fn errors_find_their_values() {
    let cases = [
        ("x g errminus errplus\n.5 3 -0.25 0.75", "g 3±0.5"),
        ("x g err- err+\n.5 3 0.25 0.75", "g 3±0.5"),
        ("x g dg u du\n.5 3 0.5 2 0.25", "g 3±0.5, u 2±0.25"),
        ("x g u u_std err(g)\n.5 3 2 0.25 0.5", "g 3±0.5, u 2±0.25"),
        ("x g err u err\n.5 3 0.5 2 0.25", "g 3±0.5, u 2±0.25"),
        ("x g stat sys\n.5 9 3 4", "g 9±5"),
        ("x,g,Stat. error\n.5,9,3", "g 9±3"),
        ("x g tag\n.5 9 seed=1", "g 9"),
        ("x g stat error\n.5 9 3 4", "g 9±4"),
        ("x uv uv_err_dn uv_err_up\n.5 9 3 4", "u-ubar 9±3.5"),
        ("parton x xf dxf\nu-ubar .5 3 0.5", "u-ubar 3±0.5"),
        ("x g dg b db\n.5 3 0.5 2 0.25", "g 3±0.5, b 2±0.25"),
        ("x ub db b\n.5 3 2 1", "ubar 3, dbar 2, b 1"),
        ("x g sigma\n.5 3 2", "g 3, singlet 2"),
    ];
    for (text, expected) in cases {
        assert_eq!(values(&format!("{text}\n")), expected, "{text}");
    }
}

#[test]
fn a_dropped_column_may_hide_an_error() {
    let hidden = |name: &str, number: f64| {
        parse(&format!("x g {name}\n.5 3 {number}\n")).unwrap().records()[0].hidden_error()
    };
    assert_eq!([hidden("err%", 5.0), hidden("variance", 1e-9)], [f64::INFINITY; 2]);
    assert_eq!([hidden("w", 0.5), hidden("n", 1e6), hidden("photon", 0.5)], [0.5, 0.0, 0.0]);
    assert_close(hidden("w", 0.01), 0.03, 1e-12);
}

#[test]
fn names_with_two_meanings_are_asked_about() {
    let cases = [
        ("x g U D\n.5 1 2 3", "xFitter"),
        ("X G U UBAR U_VAL U_SEA\n.5 1 2 3 4 5", "xFitter"),
        ("x b db\n.5 1 2", "dbar or b_error"),
        ("x g sigma\n.5 3 0.01", "singlet, or error"),
        ("x uv u-ubar\n.5 1 1", "same thing"),
    ];
    for (text, cause) in cases {
        assert_refused(parse(&format!("{text}\n")), &["line 1", "ambiguous", cause]);
    }
    assert_eq!(values("X G U Dbar\n.5 1 2 3\n"), "g 1, u 2, dbar 3");
}

#[test]
fn what_pandas_and_r_print_is_read() {
    let layouts = [
        "     x    g\n0  0.1  3.0\n1  0.5  2.0\n",
        "      x    g\n17  0.1  3.0\n4   0.5  2.0\n\n[2 rows x 2 columns]\n",
        ",x,g\n0,0.1,3.0\n1,0.5,2.0\n",
        "Unnamed: 0,x,g\n0,0.1,3.0\n1,0.5,2.0\n",
        "|    |   x |   g |\n|---:|----:|----:|\n|  0 | 0.1 |   3 |\n|  1 | 0.5 |   2 |\n",
        "\"x\" \"g\"\n\"1\" 0.1 3\n\"2\" 0.5 2\n",
        "# columns: x xg(x, Q)\n0.1 3\n0.5 2\n",
        "x,xg(x,Q2)\n0.1,3\n0.5,2\n",
    ];
    for text in layouts {
        assert_eq!(values(text), "g 3, g 2", "{text}");
    }
    assert_eq!(values("Q [GeV] x u - ubar e+ + e-\n5 0.1 3 0\n"), "u-ubar 3");
    assert_refused(
        parse("     x    g\n0  0.1  3.0\n..  ...  ...\n9  0.5  2.0\n"),
        &["line 3", "left out"],
    );
    for unnamed in ["q x g\n10 0.1 0.5 0.01\n", "q x g\n1 0.1 0.5 0.01\n1 0.2 0.5 0.01\n"] {
        assert_refused(parse(unnamed), &["each column needs a name"]);
    }
}

#[test]
fn columns_in_memory_follow_the_same_rules() {
    let read = |columns: &[(&str, Vec<&str>)]| {
        Results::from_columns("frame", columns, &Conventions::default())
    };
    let mut columns = vec![
        ("Q", vec!["10", "10"]),
        ("pid", vec!["uv", "21"]),
        ("x", vec!["0.1", "0.2"]),
        ("xf", vec!["3", "2"]),
    ];
    let file = parse("Q pid x xf\n10 uv 0.1 3\n10 21 0.2 2\n").unwrap();
    assert!(
        read(&columns)
            .unwrap()
            .records()
            .iter()
            .map(|own| own.row())
            .eq(file.records().iter().map(|own| own.row()))
    );
    columns[2].1[1] = "1.5";
    assert_refused(read(&columns), &["frame, line 2", "outside"]);
    columns[2].1.pop();
    assert_refused(read(&columns), &["differ in length", "\"x\" has 1"]);
}

/// Read for a scenario whose only output scale is 100 GeV.
pub(crate) fn at_100_gev(text: &str) -> Result<Results, Error> {
    let scenario = "model = { evolution = 'A', flavours = 3, lambda_qcd = 0.2 }
                    start = { q = 1, g = [1, 0, 5] }\noutput.q = 100";
    let scenario = formats::Scenario::parse("s", scenario, ".").unwrap();
    Results::parse("t", text, &Conventions::default().expecting(scenario.problem()))
}

#[test]
fn a_scale_is_read_in_its_unit() {
    let q = |text: String| at_100_gev(&text).unwrap().records()[0].row().q;
    for (name, expected) in [
        ("Q [GeV]", 4.0),
        ("Q/TeV", 4e3),
        ("mu (in MeV)", 4e-3),
        ("Q_TeV", 4e3),
        ("Q (GeV/c)", 4.0),
        ("Q^2 [TeV^2]", 2e3),
        ("Q² [(GeV/c)²]", 2.0),
        ("Q2 [GeV]", 2.0),
        ("scale [GeV**2]", 2.0),
    ] {
        assert_eq!(q(format!("{name},x,g\n4,0.1,3\n")), expected, "{name}");
    }
    for header in ["x Q (TeV) g", "x Q g\n- [TeV] -", "x Q g\n# TeV", "x;Q;g\n;TeV;"] {
        assert_eq!(q(format!("{header}\n0.1 4 3\n")), 4e3, "{header}");
    }
}

#[test]
fn a_scale_with_two_readings_is_refused() {
    for header in ["Q [GeV^2],x,g", "mu_GeV2,x,g", "Q/TeV²,x,g", "Q,x,g\nGeV^2,,"] {
        assert_refused(
            at_100_gev(&format!("{header}\n4,0.1,3\n")),
            &["line 1", "Q2 [GeV^2] or Q [GeV]"],
        );
    }
    let mut squared = Conventions::default();
    squared.q_squared = true;
    let declared = Results::parse("t", "Q [GeV^2],x,g\n4,0.1,3\n", &squared).unwrap();
    assert_eq!(declared.records()[0].row().q, 2.0);

    for name in ["lnQ", "ln(Q2)", "log10(Q/GeV)", "Q [keV]", "Q [GeV^-1]", "Q/Q0", "t"] {
        let table = format!("{name};parton;x;xf\n4;g;0.1;3\n");
        assert_refused(at_100_gev(&table), &["line 1", name, "may hold the scale"]);
        assert_eq!(values(&table), "g 3", "a declared scale settles it");
    }
}

#[test]
fn a_column_t_is_the_top_quark_only_if_it_varies_with_x() {
    for rows in ["4.6 0.1 3\n4.6 0.2 2", "2.3 0.1 3\n4.6 0.1 4\n2.3 0.2 2\n4.6 0.2 1", "4.6 0.1 3"]
    {
        assert_refused(parse(&format!("t x g\n{rows}\n")), &["line 1", "top quark", "ln Q"]);
    }
    assert_eq!(values("x t\n0.1 0.5\n0.2 0.25\n"), "t 0.5, t 0.25");
    assert_eq!(values("x t\n0.1 0\n0.2 0\n"), "t 0, t 0");
    assert_eq!(values("x t tbar\n0.1 2 2\n"), "t 2, tbar 2");
    assert_eq!(values("x top\n0.1 2\n"), "t 2");
}
