//! Scales in titles, and files of several blocks.

use crate::{assert_notice, assert_refused};
use formats::{Conventions, Error, Results};
use model::{Bins, Evolution, Model, Problem, Start};

/// For a scenario that goes from √2 to 91.1876 GeV.
fn expecting() -> Conventions {
    let (model, bins) = (Model::standard(Evolution::A), Bins::logarithmic(0.01, 1).unwrap());
    Conventions::default()
        .expecting(&Problem::new(model, Start::les_houches(), &[91.1876], bins).unwrap())
}

fn parse(text: &str) -> Result<Results, Error> {
    Results::parse("t", text, &expecting())
}

fn scales(results: &Results) -> Vec<f64> {
    results.records().iter().map(|record| record.row().q).collect()
}

#[test]
fn a_scale_in_a_title_counts() {
    let titles = [
        "           Evaluating PDFs at Q =  100.000 GeV",
        "# mu^2 = 1e4",
        "Q2=1.0D+04 GeV^2, NLO",
        "μ_F² = 10^4 GeV²",
        "Q**2 = 10000.",
        "% Q [GeV]: 100",
        "Q = 0.1 TeV",
        "PDFs at 100 GeV",
        "** Q = 100 **",
        "evolved from Q = 2 to Q = 100",
        "Q = sqrt(2)\nQ = 100, 4 flavours",
        "initial scale Q = 3, final Q = 100",
        "alpha_s(Q=91.2) = 0.118, Q0 = 2, muR/muF = 2, Q = 100",
        "alpha_s = 0.35 at Q = 2\nValues of x and g at Q = 100",
    ];
    for title in titles {
        for text in [format!("{title}\nx g\n0.1 3\n"), format!("# x g\n{title}\n0.1 3\n")] {
            let results = parse(&text).unwrap();
            assert_eq!(scales(&results), [100.0], "{text}");
            assert_notice(results.notices(), "gives Q = 100 GeV");
        }
    }
}

#[test]
fn other_numbers_and_rounded_scales_leave_the_scenarios() {
    let titles = [
        "Q = 91.2 GeV",
        "Q2 = 8315",
        "Q0 = 2 GeV",
        "from Q = 2 GeV",
        "Q = 2 (input)",
        "scale = 2",
        "cut at 1 GeV",
        "ln Q = 4.5",
        "Qmax = 1e4",
        "alpha_QCD(mu2F) = 0.116",
    ];
    for title in titles {
        let results = parse(&format!("{title}\nx g\n0.1 3\n")).unwrap();
        assert_eq!((scales(&results), results.notices().len()), (vec![91.1876], 0), "{title}");
    }
}

#[test]
fn a_title_with_two_readings_is_refused_unless_the_scale_is_declared() {
    let mut declared = expecting();
    declared.q = Some(7.0);
    for title in [
        "Q = 10, 100",
        "Q = 10 and 100 GeV",
        "Q = 100 GeV^2",
        "Q = 1,5",
        "Q = 2*mc",
        "Q2 = 1 x 10^4",
        "Q = 10\nQ = 20",
    ] {
        let text = format!("{title}\nx g\n0.1 3\n");
        assert_refused(parse(&text), &["ambiguous", "--q"]);
        assert_eq!(scales(&Results::parse("t", &text, &declared).unwrap()), [7.0]);
    }
    let overruled = Results::parse("t", "Q = 10\nx g\n0.1 3\n", &declared).unwrap();
    assert_eq!(scales(&overruled), [7.0]);
    assert_notice(overruled.notices(), "gives Q = 10 GeV, but the declared 7 GeV");
    assert_eq!(scales(&parse("Q = 1,5\nx;g\n0,1;3\n").unwrap()), [1.5]);
    assert_eq!(scales(&parse("Q = 10\nq x g\n5 0.1 3\n").unwrap()), [5.0]);
}

#[test]
fn blocks_have_their_own_scales_and_headers() {
    let text = "Welcome to version 2.3\nQ = 10\nx g u\n0.1 1 2\n# x and g\n0.2 3 4\n\n\
                Evolution done in 3 s\nalpha_s = 0.1\nQ = 20\n0.1 5 6\n\
                # Q = 30\n# x,d\n0.1,7\n\
                Structure functions at Q = 30\nx F2\n0.1 0.5\n0.2 0.4\n\
                Q = 40\nx s\n0.1 8\nAll done\n";
    let results = parse(text).unwrap();
    let found = results.records().iter().map(|record| record.row());
    let found = Vec::from_iter(found.map(|row| format!("{}@{}={}", row.observable, row.q, row.xf)));
    assert_eq!(found.join(" "), "g@10=1 u@10=2 g@10=3 u@10=4 g@20=5 u@20=6 d@30=7 s@40=8");
    assert_notice(results.notices(), "under line 16 has other columns");
    assert_notice(results.notices(), "All done");
}

#[test]
fn damage_among_the_rows_is_not_taken_for_a_title() {
    let cases = [
        ("x g\n0.1 1\nn/a n/a\n0.3 1\n", "line 3"),
        ("x g\nn/a 1\n0.3 1\n", "line 2"),
        ("# x g\n0.1 n/a\n0.3 1\n", "line 2"),
        ("x g\n0.1 1\n**** 2\n", "line 3"),
        ("x g\n0.1 1\nQ = 5\nxB F2\n0.3 1\n", "line 4"),
        ("parton,x,xf\ng,0.1,1\ng,0.2\n", "line 3"),
        ("parton,x,xf\ng,0.1,1\nsingl", "line 3"),
        ("x;g\n0.1;1\n0,25;2\n", "line 3"),
    ];
    for (text, place) in cases {
        assert_refused(parse(text), &[place]);
    }
}

#[test]
fn xfitters_first_line_gives_the_scale() {
    let text = "   1.00000000E+04  101  5  1.0E-04  1.0\n x g U D Ubar u_val\n0.1 1 2 3 4 5\n";
    assert_refused(parse(text), &["line 2", "xFitter"]);
    let mut conventions = expecting();
    conventions.columns =
        Some(["x", "g", "u+c", "d+s+b", "ubar+cbar", "uv"].map(String::from).into());
    assert_eq!(scales(&Results::parse("t", text, &conventions).unwrap()), [100.0; 5]);
}

#[test]
fn a_remark_among_the_rows_is_no_header() {
    for remark in ["small x gluon", "large x region", "x near one", "x gluon only", "x and g"] {
        let results = parse(&format!("# x u d\n0.1 1 2\n# {remark}\n0.2 0.3 4\n")).unwrap();
        let last = results.records().iter().map(|record| record.row()).skip(2);
        let last = Vec::from_iter(last.map(|row| format!("{} {}", row.observable, row.xf)));
        assert_eq!(last, ["u 0.3", "d 4"], "{remark}");
    }
}
