use crate::{assert_close, assert_refused};
use formats::{Error, Require, Scenario};
use model::{Evolution, Observable, Parton, Start};
use std::fs;

pub(crate) const SAMPLE: &str = include_str!("../samples/scenario-v1.toml");

fn parse(text: &str) -> Result<Scenario, Error> {
    Scenario::parse("s.toml", text, ".")
}

fn changed(from: &str, to: &str) -> Result<Scenario, Error> {
    assert!(SAMPLE.contains(from), "{from}");
    parse(&SAMPLE.replacen(from, to, 1))
}

fn summary(scenario: &Scenario) -> String {
    let (problem, control) = (scenario.problem(), scenario.monte_carlo_problem());
    format!("{problem:?} {control:?} {} {}", scenario.tolerance(), scenario.require())
}

#[test]
fn version_1_is_read() {
    let scenario = parse(SAMPLE).unwrap();
    let problem = scenario.problem();
    assert_eq!(problem.model(), &model::Model::standard(Evolution::CPrime));
    for parton in Parton::active(6) {
        assert_close(problem.start().xf(parton, 0.1), Start::standard().xf(parton, 0.1), 1e-14);
    }
    assert_eq!(problem.scales(), [10.0, 100.0, 1000.0]);
    assert_eq!((problem.bins().x_min(), problem.bins().count()), (1e-3, 30));
    assert_eq!((problem.impact(), problem.start().intrinsic_kt()), (Some(0.25), 0.5));
    assert_eq!((scenario.tolerance(), scenario.precision()), (0.005, Some(0.01)));
    assert_eq!(scenario.require(), Require::Decades);
    assert_eq!(scenario.partons(), [Parton::U.into(), Observable::Valence]);
    assert_eq!(scenario.algorithm(), Some(mmc::Algorithm::Direct));
    assert_eq!(scenario.sampling(), Some(mmc::Sampling::Plain));
    assert_eq!(scenario.monte_carlo_problem().model().coupling().reference(), Some((0.3, 2.5)));
}

#[test]
fn other_spellings_read_the_same() {
    let clean = summary(&parse(SAMPLE).unwrap());
    let european = SAMPLE.replace(", ", "; ").replace('.', ",");
    let spellings = [
        SAMPLE.to_uppercase(),
        SAMPLE.replace('\n', "\r\n"),
        SAMPLE.replace('\n', "\r"),
        SAMPLE.replace(' ', "\t"),
        SAMPLE.replace(' ', "\u{a0}").replace("-0", "−0"),
        format!("My third run, with λ = 1 GeV\n\n{SAMPLE}"),
        SAMPLE.replace("1e-3", "1.0D-3").replace("0.2457", ".2457").replace("q = 1.0", "q = 1."),
        SAMPLE.replace("[[2.1875, 0.5, 3]]", "[2.1875d0,0.5,3]"),
        SAMPLE.replace("[10, 100, 1000]", "[\n1d1, # low\n100,1000,\n]"),
        SAMPLE.replace("bins = 30", "bins = '30'"),
        european,
    ];
    let primes = ["\"C′\"", "\"c’\"", "“C’”", "‘C’’", "'C''", "C'", "C′", "\"c-prime\""];
    for text in spellings.into_iter().chain(primes.map(|prime| SAMPLE.replace("\"C'\"", prime))) {
        assert_eq!(summary(&parse(&text).unwrap()), clean, "{text}");
    }
}

#[test]
fn other_encodings_read_the_same() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("saved.toml");
    let text = SAMPLE.replace("C'", "C’");
    let marked = format!("\u{feff}{text}");
    let encodings: [Vec<u8>; 6] = [
        marked.clone().into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.chars().flat_map(|character| u32::from(character).to_le_bytes()).collect(),
        text.chars()
            .map(|character| if character == '’' { 0x92 } else { character as u8 })
            .collect(),
    ];
    for bytes in encodings {
        fs::write(&path, bytes).unwrap();
        let scenario = Scenario::read(&path).unwrap();
        assert_eq!(
            (scenario.name(), summary(&scenario)),
            ("saved", summary(&parse(SAMPLE).unwrap()))
        );
    }
}

#[test]
fn bad_input_names_the_line_the_key_and_the_cause() {
    let cases = [
        ("kt_min = 1.0", "kt_min = 0.2", "line 9: model.kt_min", "Landau pole"),
        ("q = 1.0", "q = 0.2457", "line 14: start.q", "Landau pole"),
        ("[10, 100, 1000]", "[0.5, 10]", "line 22: output.q", "below start.q"),
        ("x_min = 1e-3", "x_min = 1", "line 23: output.x_min", "(0, 1)"),
        ("-0.2, 7", "-1, 7", "line 17: start.sea", "infinite momentum"),
        ("0.2457", "nan", "line 8: model.lambda_qcd", "NaN"),
        ("0.005", "nan", "line 28: check.tolerance", "inside (0, 1)"),
        ("flavours", "flavors", "line 7: model.flavors", "unknown key"),
        ("[check]", "[cheque]", "line 27: cheque", "unknown key"),
        ("bins = 30", "bins = 2.5", "line 24: output.bins", "whole number"),
        ("bins = 30", "bins = 1e15", "line 24: output.bins", "from 1 to 2000"),
        ("bins = 30", "bins = 30\nBINS = 3", "output.bins", "twice"),
        ("0.5, 3]", "0.5]", "line 18: start.u", "three numbers"),
        ("d = [[1.2", "c = [[1.2", "line 19: start.c", "3 flavours"),
        ("\"direct\"", "\"best\"", "line 34: monte_carlo.algorithm", "veto"),
        ("\"valence\"", "\"b\"", "line 31: check.partons", "not among"),
        ("version = 1", "version = 2\nnew = 1", "line 2: version", "only version"),
        ("value = 0.3", "value = -1", "line 37: control", "alpha_s.value"),
        ("intrinsic_kt = 0.5", "table = \"t.csv\"", "line 15: start.table", "only one of"),
        ("\"LO\"", "\"LO", "line 6", "not valid TOML"),
        ("evolution = \"C'\"", "", "model.evolution", "missing"),
        ("q = 1.0", "q = 1,000", "line 14", "ambiguous"),
        ("[10, 100, 1000]", "10,1000", "line 22", "needs brackets"),
        ("[10, 100, 1000]", "10, 1000", "line 22", "needs brackets"),
        ("kt_min = 1.0", "kt_min = 1,5", "line 9", "no decimal mark"),
        ("[10, 100, 1000]", "[10, 1,000]", "line 22: output.q", "a number"),
        ("[10, 100, 1000]\nx_min = 1e-3", "[10,5]\nx_min = 0,001", "line 22", "ambiguous"),
    ];
    for (from, to, place, cause) in cases {
        assert_refused(changed(from, to), &["s.toml", place, cause]);
    }
}

#[test]
fn a_comma_that_may_be_a_decimal_comma_gets_a_notice() {
    let notices = |list| changed("[10, 100, 1000]", list).unwrap().notices().to_vec();
    crate::assert_notice(&notices("[2,5, 100]"), "read as [2.0, 5.0, 100.0]");
    assert!(notices("[2,5,100]").is_empty() && notices("[2, 5, 100]").is_empty());
}

#[test]
fn files_that_are_too_large_or_not_text_are_refused() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("odd.toml");
    assert_refused(Scenario::read(&path), &["odd.toml", "cannot be read"]);
    fs::File::create(&path).unwrap().set_len(formats::limits::SETTINGS_BYTES + 1).unwrap();
    assert_refused(Scenario::read(&path), &["odd.toml", "limit of 1 MiB"]);
    fs::write(&path, "[model]\n\0\0\0").unwrap();
    assert_refused(Scenario::read(&path), &["odd.toml, line 2", "zero byte"]);
    assert_refused(parse(&format!("a = {}", "[".repeat(100_000))), &["line 1"]);
}

#[test]
fn a_replaced_tolerance_is_checked_and_outlasts_a_new_start() {
    let scenario = parse(SAMPLE).unwrap();
    for bad in [0.0, 1.0, -0.1, f64::NAN] {
        let message = scenario.clone().with_tolerance(bad).unwrap_err().to_string();
        assert!(message.starts_with("tolerance") && message.contains("0.2%"), "{message}");
    }
    let looser = scenario.with_tolerance(0.03).unwrap();
    assert_eq!(looser.with_start(Start::standard()).unwrap().tolerance(), 0.03);
}

fn on_the_charm_mass(order: &str, alpha_s: &str, start: &str) -> Result<Scenario, Error> {
    parse(&format!(
        "[model]\nevolution = 'A'\norder = '{order}'\nmasses = [1.5, 4.5]\nmu_r = 2
         alpha_s = {{ value = 0.35, q = 1.5 {alpha_s} }}
         [start]\nq = 1.5\nsea = [1, 0, 5]\n{start}\n[output]\nq = 10"
    ))
}

#[test]
fn a_scale_on_a_threshold_gets_a_notice_where_its_side_matters() {
    for (order, alpha_s, start, keys) in [
        ("NLO", "", "", &[][..]),
        ("NLO", ", matched_at = 'mu_f'", "", &["alpha_s.flavours = 3"]),
        ("NNLO", "", "", &["start.flavours = 3", "alpha_s.flavours = 3"]),
        ("NNLO", ", flavours = 4", "", &["start.flavours = 3"]),
        ("NNLO", ", flavours = 3", "flavours = 4", &[]),
    ] {
        let scenario = on_the_charm_mass(order, alpha_s, start).unwrap();
        assert_eq!(scenario.notices().len(), keys.len(), "{:?}", scenario.notices());
        keys.iter().for_each(|key| crate::assert_notice(scenario.notices(), key));
    }
}

#[test]
fn the_lower_side_of_a_threshold_can_be_chosen() {
    let below = on_the_charm_mass("NNLO", ", flavours = 3, matched_at = 'mu_F'", "flavours = 3");
    let problem = below.unwrap().problem().clone();
    assert_eq!((problem.start_flavours(), problem.start().xf(Parton::C, 0.1)), (3, 0.0));
    assert_eq!(problem.model().coupling().reference_flavours(), Some(3));
    assert_eq!(problem.model().matched_at(), model::MatchedAt::MuF);
    assert_refused(on_the_charm_mass("LO", "", "flavours = 5"), &["line 10", "start.flavours"]);
    assert_refused(on_the_charm_mass("LO", ", flavours = 2", ""), &["line 6", "alpha_s.flavours"]);
    assert_refused(on_the_charm_mass("LO", ", matched_at = 'm'", ""), &["line 6", "mu_r, mu_f"]);
}
