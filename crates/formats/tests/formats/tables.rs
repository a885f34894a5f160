use crate::{assert_close, assert_notice, assert_refused};
use formats::{Axis, Conventions, Error, Per, Place, Quantity, Results, Row, write_results};
use model::{Observable, Parton};

pub(crate) const CLEAN: &str =
    "q,parton,x,xf,error\n10,g,0.001,38.5,0.25\n10,ubar,0.001,1.375,0.5\n1000,g,0.5,2.5e-3,1e-5\n";

fn read_as(text: &str, conventions: &Conventions) -> Result<Vec<Row>, Error> {
    Ok(Results::parse("t.csv", text, conventions)?
        .records()
        .iter()
        .map(|record| record.row())
        .collect())
}

fn read(text: &str) -> Result<Vec<Row>, Error> {
    read_as(text, &Conventions::default())
}

#[test]
fn what_is_written_is_read_back() {
    let bins =
        [Row::bin(2_f64.sqrt(), Observable::Singlet, 1e-7 / 3.0, 1.0, -0.125).with_error(0.0)];
    for rows in [&read(CLEAN).unwrap()[..], &bins] {
        let mut bytes = Vec::new();
        write_results(&mut bytes, rows.iter().copied()).unwrap();
        assert_eq!(read(std::str::from_utf8(&bytes).unwrap()).unwrap(), rows);
    }
}

#[test]
fn other_layouts_read_the_same() {
    let clean = read(CLEAN).unwrap();
    assert_eq!(clean[1], Row::point(10.0, Parton::UBAR.into(), 0.001, 1.375).with_error(0.5));
    let european = CLEAN.replace(',', ";").replace('.', ",");
    let quote = |line: &str| format!("\"{}\"\n", line.replace(';', "\",\""));
    let layouts = [
        CLEAN.to_uppercase(),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r\r\n"),
        CLEAN.replace('\n', ",,\n,,,,,,\n\n"),
        CLEAN.replace(',', " , "),
        CLEAN.replace(',', "\t"),
        CLEAN.replace(',', "\t\t "),
        CLEAN.replace(',', "   "),
        CLEAN.replace("e-", "D-0"),
        CLEAN.replace(",g,", ",21,").replace("ubar", "-2"),
        CLEAN.replace(",g,", ",Gluon,").replace("ubar", "anti-up"),
        CLEAN.replace("q,parton,x,xf,error", "Q [GeV],Flavor,x,x*f(x),sigma\nGeV,,,,"),
        CLEAN.replace("q,", "Q²,").replace("1000,", "1e6,").replace("10,", "100,"),
        format!("Run 7 of 12, 1000 events\n\n{CLEAN}"),
        format!("# x and g are as usual\n# {}", CLEAN.replace(',', " ")),
        format!("# q parton x xf error\n{}", CLEAN.split_once('\n').unwrap().1),
        format!("{CLEAN}{CLEAN}"),
        CLEAN.trim_end().into(),
        CLEAN.replace("ubar,0", "ｕｂａｒ,\u{a0}０").replace('-', "−"),
        format!("sep=;\n{european}"),
        european.replace(';', "\t"),
        european.replace(';', " "),
        european.lines().map(quote).collect(),
    ];
    for text in layouts {
        assert_eq!(read(&text).unwrap(), clean, "{text}");
    }
}

#[test]
fn partons_may_be_columns() {
    let mut conventions = Conventions::default();
    conventions.q = Some(5.0);
    let text = "x xg(x) g_err -1 -1_err u+ photon\n0.1 2 0.5 3 0.25 9 9\n";
    let rows = [(Parton::G, 2.0, 0.5), (Parton::DBAR, 3.0, 0.25)];
    let rows =
        rows.map(|(parton, xf, error)| Row::point(5.0, parton.into(), 0.1, xf).with_error(error));
    assert_eq!(read_as(text, &conventions).unwrap(), rows);
    let results = Results::parse("t", text, &conventions).unwrap();
    assert_notice(results.notices(), "\"u+\", \"photon\" are dropped");

    conventions.columns = Some(["x", "-", "g", "error"].map(String::from).into());
    assert_eq!(read_as("Output of run 3\n0.1 7 2 0.5\n", &conventions).unwrap(), rows[..1]);
}

/// x·f = 6 everywhere, as each convention gives it.
#[test]
fn conventions_are_converted() {
    let (ln_x, ln_4) = (Per::Unit(Axis::LnX), 4_f64.ln());
    let cases = [
        (Quantity::Xf, Per::Unit(Axis::X), 6.0, 6.0),
        (Quantity::Xf, ln_x, 0.6, 1.8 / ln_4),
        (Quantity::Xf, Per::Unit(Axis::Log10X), 0.6 * 10_f64.ln(), 1.8 / 4_f64.log10()),
        (Quantity::F, Per::Unit(Axis::X), 60.0, 20.0 * ln_4),
        (Quantity::F, ln_x, 6.0, 6.0),
        (Quantity::F, Per::Bin, f64::NAN, 6.0 * ln_4),
    ];
    for (quantity, per, at_point, in_bin) in cases {
        let mut conventions = Conventions::default();
        (conventions.quantity, conventions.per) = (Some(quantity), Some(per));
        let bin =
            read_as(&format!("q x_low x_high g g_err\n9 0.1 0.4 {in_bin} {in_bin}"), &conventions)
                .unwrap()[0];
        assert_close(bin.xf, 6.0, 1e-14);
        assert_close(bin.error.unwrap(), 6.0, 1e-14);
        match read_as(&format!("q x g\n9 0.1 {at_point}"), &conventions) {
            Ok(rows) => assert_close(rows[0].xf, 6.0, 1e-14),
            refusal => assert!(per == Per::Bin && refusal.is_err()),
        }
    }
    assert_eq!(read("q,parton,x,f\n9,g,0.25,24").unwrap()[0].xf, 6.0);
    assert_eq!(
        read("q log10x_low log10x_high g\n9 -2 0 6").unwrap()[0].place,
        Place::Bin(0.01, 1.0)
    );
    assert_eq!(
        read("q xmin xmax g\n9 0.5 1.5 3").unwrap(),
        [Row::bin(9.0, Observable::GLUON, 0.5, 1.0, 6.0)]
    );
}

#[test]
fn damaged_and_ambiguous_tables_name_the_line_and_the_cause() {
    let cut = "q x g\n1 .1 1.2345e-01\n1 .2 1.2345e-02\n1 .3 1.2345e-03\n1 .4 1.2345e-0";
    let cases = [
        ("\n# nothing\n", "t.csv: ", "is empty"),
        ("q,parton,x,xf\n", "line 1", "no rows"),
        ("10,21,0.1,2.5\n", "line 1", "no header"),
        ("q,parton,x,xf\n10,g,0.1,2\n10,g,0.", "line 3", "truncated"),
        (cut, "line 5", "truncated"),
        ("q,parton,x,xf\n10,g,0,1,2,5\n", "line 2", "decimal commas"),
        ("q;parton;x;xf\n1,000;g;0.1;2\n", "line 2", "ambiguous"),
        ("q;parton;x;xf\n1.000;g;0,1;2\n", "line 2", "ambiguous"),
        ("q;parton;x;xf\n10;g;1e-3;1,234\n", "line 2", "ambiguous"),
        ("q;parton;x;xf\n10;g;0,1;1.234,5\n", "line 2", "thousands"),
        ("q,parton,x,xf\n10,g,0.1,*****\n", "line 2", "\"xf\""),
        ("q,parton,x,xf\n10,g,0.1,\n", "line 2", "is empty"),
        ("q,parton,x,xf\n10,g,1.5,2\n", "line 2", "outside"),
        ("q,parton,x,xf\nnan,g,0.5,2\n", "line 2", "positive scale"),
        ("q,x_low,x_high,g\n10,0.5,0.1,2\n", "line 2", "rising"),
        ("q,x,g,error\n10,0.5,2,-1\n", "line 2", "negative"),
        ("q,x,g\n10,0.5,2\n10,0.5,3\n", "line 3", "line 2 has another value"),
        ("q,q2,x,g\n10,100,0.5,2\n", "line 1", "ambiguous"),
        ("q,x,g,u,error\n10,0.5,2,1,1\n", "line 1", "ambiguous"),
        ("x,g\n0.5,2\n", "line 1", "scale"),
        ("q,x,g\n10,0.5,2\n#DIV/0!,0.6,2\n", "line 3", "must be a number"),
        ("q,parton,x,xf\n10,g,0.5,2\n10,sing?et,0.5,2\n", "line 3", "must be a parton"),
        ("q,parton,x,xf\n10,photon,0.1,2\n", "holds no values", "photon"),
    ];
    for (text, place, cause) in cases {
        assert_refused(read(text), &["t.csv", place, cause]);
    }
}

#[test]
fn gzipped_files_are_read_and_held_to_the_limits() {
    use std::io::Write;
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("t.csv.gz");
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(CLEAN.as_bytes()).unwrap();
    let packed = packer.finish().unwrap();
    let read = || Results::read(&path, &Conventions::default());
    std::fs::write(&path, &packed).unwrap();
    assert_eq!(read().unwrap().records().len(), 3);
    std::fs::write(&path, &packed[..packed.len() - 12]).unwrap();
    assert_refused(read(), &["t.csv.gz", "truncated"]);
    std::fs::File::create(&path).unwrap().set_len(formats::limits::DATA_BYTES + 1).unwrap();
    assert_refused(read(), &["t.csv.gz", "limit of 128 MiB"]);
}
