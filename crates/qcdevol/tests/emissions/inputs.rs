//! Bad laws and damaged legs get a message with their key or line; ordinary forms read alike.

use crate::shower::{Shower, pdfs};
use crate::{row, try_judge};
use compare::Verdict;
use qcdevol::Source;

const MODEL: &str = "model = { flavours = 3, lambda_qcd = 0.2 }\n[shower]\nkind = 'final'\n";
const CUT: &str = "allowed = 'z*(1-z)*m2 > Q^2'";
const LEGS: &str = "event,parton,q_from,q_to,next,z,m2\n1,g,20,5,u,0.25,900\n1,u,5,2,,,400\n";

fn refusal(keys: &str, legs: &str) -> String {
    try_judge(&format!("{MODEL}{keys}"), legs, None).expect_err(keys).to_string()
}

#[test]
fn a_bad_law_is_told_with_its_key_and_line() {
    let cases = [
        ("factor = 'Q/mass'", "line 5: shower.factor: unknown name \"mass\""),
        ("factor = 'Q/q_to'", "line 5: shower.factor: q_to tells how a leg ends"),
        ("factor = '2 z'", "line 5: shower.factor: \"2 z\" is no formula"),
        ("factor = 'root(z)'", "line 5: shower.factor: there is no function \"root\""),
        (
            "factor = 'ln(z - 0.5)^2'",
            "line 5: shower.factor: \"ln(z - 0.5)^2\" is not finite at Q =",
        ),
        ("P_gg = 'z - 0.5'", "line 5: shower.p_gg: \"z - 0.5\" is negative at Q ="),
        ("P_gq = 1", "line 5: shower.p_gq: in the final state"),
        ("alpha_s_scale = 'Q/100'", "below the Landau pole"),
        ("partons = ['g', 'pion']", "line 5: shower.partons: must be partons"),
    ];
    for (key, expected) in cases {
        let message = refusal(&format!("{CUT}\n{key}"), LEGS);
        assert!(message.contains(expected), "{message}");
    }
    let cuts = [
        ("allowed = '1-z'", "must be one inequality"),
        ("allowed = 'sqrt(z - 0.5) > Q/100'", "is not finite"),
        ("allowed = 'Q > 1'", "soft emissions are endless"),
        ("", "soft emissions are endless"),
    ];
    for (cut, expected) in cuts {
        let message = refusal(cut, LEGS);
        assert!(message.contains("shower.allowed") && message.contains(expected), "{message}");
    }
}

#[test]
fn a_damaged_row_is_told_with_its_line() {
    let cases = [
        ("2,g,5,20,,,900", "lies above q_from"),
        ("2,g,20,0,,,900", "\"q_to\" holds \"0\""),
        ("2,g,20,5,g,,900", "\"z\" is empty"),
        ("2,g,20,5,,0.5,900", "z is given but next is empty"),
        ("2,g,20,5,g,1.5,900", "\"z\" holds \"1.5\""),
        ("2,pion,20,5,,,900", "parton is \"pion\""),
        ("2,g,20,5,,,inf", "\"m2\" holds \"inf\""),
        (",g,20,5,,,900", "\"event\" is empty"),
        ("2,g,20,5", "incomplete"),
    ];
    for (damaged, expected) in cases {
        let message = refusal(CUT, &format!("{LEGS}{damaged}\n"));
        assert!(message.contains("line 4") && message.contains(expected), "{message}");
    }
    assert!(refusal(CUT, &LEGS.replace(",next", ",last")).contains("has no column next"));
    assert!(refusal(CUT, &LEGS.replace("q_to", "q_to [GeV^2]")).contains("GeV^2"));
    let weights =
        "event,parton,q_from,q_to,next,z,m2,weight\n1,g,20,5,u,0.25,900,1\n1,u,5,2,,,400,2\n";
    assert!(refusal(CUT, weights).contains("line 3: the weight changes from 1 to 2"));
}

#[test]
fn ordinary_forms_of_a_file_read_alike() {
    let rows = |legs: &str| {
        let comparison = try_judge(&format!("{MODEL}{CUT}"), legs, None).expect(legs);
        comparison.judgement().rows().map(|(row, _)| *row).collect::<Vec<_>>()
    };
    let forms = [
        "\u{feff}Event;Parton;Q_from;Q_to;Next;Z;M2\r\n1;g;20;5;u;0,25;900\r\n1;u;5;2;;;400\r\n",
        "# my legs\nevent parton q_from q_to next z m2\n1 21 20 5 2 0.25 900\n1 2 5 2 - - 400\n",
        "event,parton,q_from,q_to,next,z,m2\n1,21,20.0,5.0,2.0,0.25,900\n1,2,5.0,2.0,nan,nan,400\n",
        "m2 [GeV^2],event,parton,q2_from,q_to [TeV],next,z\n900,1,g,400,0.005,u,0.25\n400,1,u,25,0.002,,\n",
        // The antiquark of a pair has 1 − z.
        "event,parton,q_from,q_to,next,z,m2\n1,g,20,5,ubar,0.75,900\n1,u,5,2,,,400\n",
    ];
    for form in forms {
        assert_eq!(rows(form), rows(LEGS), "{form}");
    }
}

#[test]
fn a_column_that_a_formula_uses_is_no_weight() {
    let law = format!("{MODEL}{}", CUT.replace("m2", "W"));
    let comparison = try_judge(&law, &LEGS.replace("m2", "W"), None).unwrap();
    assert_eq!(row(&comparison, "P_qg in total").candidate.value, 1.0);

    let weighted = "event,parton,q_from,q_to,next,z,m2,wgt\n1,g,20,5,u,0.25,900,3\n";
    let comparison = try_judge(&format!("{MODEL}{CUT}"), weighted, None).unwrap();
    assert_eq!(row(&comparison, "P_qg in total").candidate.value, 3.0);
    assert!(comparison.notes().contains(&"the column \"wgt\" is taken as the weight".into()));
}

#[test]
fn other_commands_refuse_a_shower_and_point_to_the_emission_test() {
    let table =
        formats::Scenario::parse("law", &format!("{MODEL}{CUT}"), ".").unwrap_err().to_string();
    for message in [table, Source::open("pythia8-final").unwrap_err().to_string()] {
        assert!(message.contains("qcdevol emissions"), "{message}");
    }
}

#[test]
fn pdfs_are_asked_for_only_in_the_initial_state() {
    let message = |shower: Shower, guide| {
        try_judge(&shower.scenario(0.1), LEGS, guide).unwrap_err().to_string()
    };
    assert!(message(Shower::INITIAL, None).contains("--guide"));
    assert!(message(Shower::FINAL, Some(pdfs().0.clone())).contains("no PDFs"));
}

#[test]
fn what_lies_beyond_the_pdfs_is_left_out_on_both_sides() {
    let shower = Shower::INITIAL;
    let judge = |legs: &str| try_judge(&shower.scenario(0.9), legs, shower.guide()).unwrap();
    let legs = shower.legs(400, 8);
    let beyond = "900,21,1e-5,50,10,21,0.5,1,1\n901,21,0.01,5000,400,21,0.5,1,1\n";
    let (plain, extended) = (judge(&legs), judge(&format!("{legs}{beyond}")));
    assert_eq!(row(&plain, "P_gg in total"), row(&extended, "P_gg in total"));
    let note = "2 legs, with 2 emissions, that lie beyond the PDFs, which cover x from 1e-4 and Q from 1.2 to 300 GeV";
    assert!(extended.notes().iter().any(|own| own.contains(note)), "{:?}", extended.notes());

    let mostly_beyond = judge(&format!("{legs}{}", beyond.repeat(2000)));
    assert_eq!([plain.verdict(), mostly_beyond.verdict()], [Verdict::Pass, Verdict::Undecided]);
}
