use crate::{assert_close, assert_refused};
use formats::{Axis, Conventions, Error, Per, Place, Quantity, Results};
use model::{Observable, Parton};

pub(crate) const VERSION_1: &str = include_str!("../samples/version-1.yoda");
pub(crate) const VERSION_2: &str = include_str!("../samples/version-2.yoda");

fn read(text: &str) -> Result<Results, Error> {
    Results::parse("h.yoda", text, &Conventions::default())
}

#[test]
fn both_versions_give_heights_and_errors() {
    let oldest = VERSION_1.replace("BEGIN", "# BEGIN").replace("END", "# END").replace("_V2", "");
    let expected = [
        (100.0, Observable::GLUON, 0.01, 0.1, 0.16 / 0.09, 4e-4 / 0.09),
        (100.0, Observable::GLUON, 0.1, 1.0, 0.1, 3e-4 / 0.9),
        (10.0, Observable::Singlet, 0.1, 0.5, 0.75, 2e-3),
    ];
    for text in [VERSION_1, VERSION_2, &oldest, &VERSION_2.replace('\n', "\r\n")] {
        let results = read(text).unwrap();
        assert_eq!((results.records().len(), results.notices().len()), (3, 0));
        for (record, (q, observable, low, high, xf, error)) in
            results.records().iter().zip(expected)
        {
            let row = record.row();
            assert_eq!((row.q, row.observable), (q, observable));
            let found = [row.place.edges().0, row.place.edges().1, row.xf, row.error.unwrap()];
            found
                .into_iter()
                .zip([low, high, xf, error])
                .for_each(|(a, b)| assert_close(a, b, 1e-12));
        }
    }
}

#[test]
fn paths_name_the_parton_the_scale_and_the_quantity() {
    let cases = [
        ("/A_B_C/xg_Q10", Parton::G, 10.0, Quantity::Xf),
        ("/RUN:X=1/f_u_bar_q1p5", Parton::UBAR, 1.5, Quantity::F),
        ("/RUN/Q2=1e4/gluon", Parton::G, 100.0, Quantity::Xf),
        ("/dbar-91.2GeV", Parton::DBAR, 91.2, Quantity::Xf),
        ("/RUN/anti_d_Q3", Parton::DBAR, 3.0, Quantity::Xf),
        ("/RUN/s_Q2", Parton::S, 2.0, Quantity::Xf),
    ];
    for (path, parton, q, quantity) in cases {
        let record = read(&VERSION_1.replace("/MC_SHOWER/xf_g_Q100", path)).unwrap().records()[0];
        assert_eq!(
            (record.row().observable, record.row().q, record.meaning().0),
            (parton.into(), q, quantity)
        );
    }
    let unnamed = read(&VERSION_1.replace("xf_g_Q100", "d01-x01-y01")).unwrap();
    crate::assert_notice(unnamed.notices(), "d01-x01-y01");
}

#[test]
fn a_declaration_selects_and_names_histograms() {
    let text = VERSION_2.replace("[1.000000e-02, 1.000000e-01, 1.000000e+00]", "[-2, -1, 0]");
    assert_refused(read(&text), &["line 23", "declared as the axis"]);
    let mut conventions = Conventions::default();
    conventions.axis = Some(Axis::Log10X);
    conventions.histograms = vec![("/MC_SHOWER/xf_g_Q100".into(), Parton::U.into(), 7.0)];
    let results = Results::parse("h.yoda", &text, &conventions).unwrap();
    let [_, upper] = results.records() else { panic!("{results:?}") };
    assert_eq!(upper.meaning(), (Quantity::Xf, Per::Unit(Axis::Log10X)));
    let row = upper.row();
    assert_eq!((row.q, row.observable, row.place), (7.0, Parton::U.into(), Place::Bin(0.1, 1.0)));
    assert_close(row.xf, 0.1, 1e-12);
    conventions.histograms[0].0 = "/absent".into();
    assert_refused(Results::parse("h.yoda", &text, &conventions), &["no object \"/absent\""]);
}

#[test]
fn damaged_files_name_the_line() {
    let cut = &VERSION_1[..VERSION_1.find("END YODA_HISTO1D").unwrap() - 30];
    assert_refused(read(cut), &["h.yoda, line 24", "truncated"]);
    assert_refused(read(&VERSION_1.replace("\t9.000000e+04", "")), &["line 24", "needs 7"]);
    assert_refused(read(&VERSION_1.replace("1.600000e-01", "1.6?")), &["line 23", "not a number"]);
    assert_refused(
        read(&VERSION_2.replacen("nan\t---\t---\t---\t---\n", "", 1)),
        &["line 28", "3 rows"],
    );
    assert_refused(read(&format!("{VERSION_2}BEGIN YO")), &["line 41", "damaged"]);
}

#[test]
fn any_end_line_and_any_yaml_header_will_do() {
    let rows = |text: &str| {
        Vec::from_iter(read(text).unwrap().records().iter().map(|record| record.row()))
    };
    let title = "Title: \"Gluon momentum: a title that goes on\n  in a second line\"";
    let changes = [
        ("END YODA_HISTO1D_V2", "END YODA_HISTO1D"),
        ("END YODA_HISTO1D_V2", "END"),
        (title, "Title: |\n  Q: 5\n  ---\n  END of the title"),
        (title, "Notes:\n  Q: 5\n  Parton: u\nTitle: $f$: a = b"),
        ("Q2: 100", "Q2: '100 GeV^2'  # so 10 GeV"),
    ];
    for (from, to) in changes {
        assert!(VERSION_1.contains(from));
        assert_eq!(rows(&VERSION_1.replace(from, to)), rows(VERSION_1), "{to}");
    }
    for (name, sum) in [("u_val", "u-ubar"), ("c+cbar", "c+cbar")] {
        assert_eq!(
            rows(&VERSION_1.replace("xf_g_", &format!("{name}_")))[0].observable.to_string(),
            sum
        );
    }
    for name in ["u_sea_", "g_ratio_"] {
        assert_eq!(rows(&VERSION_1.replace("xf_g_", name)).len(), 1);
    }
}

#[test]
fn a_declaration_wins_over_annotations() {
    let text = VERSION_1.replace("Q2: 100", "Q2: 1e4 for the second run\nValue: anything");
    assert_refused(read(&text), &["Q2", "not understood"]);
    let mut conventions = Conventions::default();
    conventions.quantity = Some(Quantity::Xf);
    conventions.histograms = vec![("/MC_SHOWER/d02-x01-y01".into(), Observable::GLUON, 7.0)];
    assert_eq!(Results::parse("h.yoda", &text, &conventions).unwrap().records()[0].row().q, 7.0);
    assert_refused(
        read(&VERSION_1.replace("/MC_", "/REF/MC_")),
        &["/REF/MC_SHOWER/xf_g_Q100", "--histogram"],
    );
}

#[test]
fn the_other_sources_stand_in_for_an_absent_total() {
    let text = "BEGIN YODA_ESTIMATE1D_V3 /A/g_Q10\n---\nEdges(A1): [0.125, 0.25, 0.5, 1]\n\
                ErrorLabels: [\"stat, mc\", \"\", \"sys\"]\nnan --- --- --- --- --- ---\n\
                9 -3 3 -1 1 -4 4\n9 -3 3 --- --- -4 4\n9 --- --- --- --- --- ---\n\
                nan --- --- --- --- --- ---\nEND YODA_ESTIMATE1D_V3\n";
    let errors = Vec::from_iter(
        read(text).unwrap().records().iter().map(|own| (own.row().error, own.hidden_error())),
    );
    assert_eq!(errors, [(Some(1.0), 0.0), (Some(5.0), 0.0), (None, f64::INFINITY)]);
}

fn gluon(path: &str, annotation: &str) -> Result<Results, Error> {
    crate::columns::at_100_gev(&format!(
        "BEGIN YODA_SCATTER2D_V2 {path}\n{annotation}\n---\n0.1 0 0 3 0 0\nEND YODA_SCATTER2D_V2\n"
    ))
}

#[test]
fn a_scale_is_read_in_its_unit() {
    let q = |path: &str, annotation| gluon(path, annotation).unwrap().records()[0].row().q;
    for (words, expected) in [
        ("1TeV", 1e3),
        ("1_TeV", 1e3),
        ("mu10", 10.0),
        ("muF_1p5", 1.5),
        ("mu2_1e4", 100.0),
        ("400GeV2", 20.0),
        ("Q2_400GeV2", 20.0),
        ("Q2_4_TeV2", 2e3),
        ("Q500MeV", 0.5),
        ("Q2GeV", 2.0),
        ("13TeV_Q10", 10.0),
        ("Q10_muF2", 10.0),
    ] {
        assert_eq!(q(&format!("/MC/xf_g_{words}"), ""), expected, "{words}");
    }
    assert_eq!([q("/MC/g", "Q: 1 TeV"), q("/MC/g_Q5GeV2", "Q2: 4 TeV^2")], [1e3, 2e3]);
    crate::assert_notice(gluon("/MC_13TeV/g_7", "").unwrap().notices(), "scenario's 100 GeV");
}

#[test]
fn a_scale_that_is_not_understood_never_gives_way_to_the_scenarios() {
    for words in
        ["Q100GeV2", "Q_1e4_GeV2", "Q10_Q20", "1TeV_2TeV", "lnQ4p6", "t4p6", "Q10keV", "5keV"]
    {
        assert_refused(gluon(&format!("/MC/xf_g_{words}"), ""), &["ambiguous", "--histogram"]);
    }
    assert_refused(gluon("/MC/g", "Q: 100 GeV^2"), &["not understood"]);
    for (path, annotation) in
        [("/MC:Q=10/g", ""), ("/MC/g", "mu: 10"), ("/MC/g", "Title: at Q = 10 GeV")]
    {
        assert_refused(gluon(path, annotation), &["speaks of 10 GeV", "100 GeV"]);
    }
    assert!(gluon("/MC/g", "Title: from Q = 1 GeV to Q = 100 GeV").is_ok());
}
