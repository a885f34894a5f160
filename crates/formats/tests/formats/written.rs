//! The sets and the events that are written.

use crate::{assert_close, assert_notice};
use formats::{HepMcWriter, Scenario, SetKnots, SetWriter};
use mmc::{Generator, Settings};
use model::{Evolution, Order, Parton, Problem};

fn scenario(model: &str, q: f64) -> Scenario {
    let text =
        format!("[model]\n{model}\n[start]\nq = {q}\ng = [2, 0, 5]\n[output]\nq = 6\nx_min = 0.1");
    Scenario::parse("s", &text, ".").unwrap()
}

#[test]
fn an_nnlo_set_holds_both_sides_of_each_jump() {
    let model =
        "evolution = 'A'\norder = 'NNLO'\nmasses = [1.5, 4.5]\nalpha_s = { value = 0.3, q = 2 }";
    let (own, folder) = (scenario(model, 1.4), tempfile::tempdir().unwrap());
    let knots = SetKnots::new(own.problem()).unwrap();
    let (scales, flavours) = (knots.scales(), own.problem().model().flavours());
    // Every active parton is the number of flavours, which jumps.
    let step = |scale: usize, parton: Parton, _| {
        let nf = flavours.at(scales[scale]);
        Ok::<_, ()>(if parton.is_active(nf) { f64::from(nf) } else { 0.0 })
    };
    let writer = SetWriter::create(folder.path().join("set"), &own, 1).unwrap();
    writer.write(0, &knots.sample(step).unwrap()).unwrap();
    writer.commit(&knots).unwrap();

    for (q, nf) in [(1.499, 3.0), (1.5, 4.0), (4.49, 4.0), (4.5, 5.0)] {
        let text = format!(
            "model.evolution = 'A'\nstart = {{ lhapdf = 'set', q = {q} }}\noutput = {{ q = [1.4, 6], x_min = 0.1 }}"
        );
        let back = Scenario::parse("back", &text, folder.path()).unwrap();
        assert_close(back.problem().start().xf(Parton::G, 0.2), nf, 1e-6);
        assert_eq!(back.problem().model().order(), Order::Nnlo);
        assert!(
            back.notices()
                .iter()
                .all(|notice| !notice.contains("AlphaS") && !notice.contains("but")),
            "{:?}",
            back.notices()
        );
        let values = back.set_info("AlphaS_Vals").unwrap().trim_matches(['[', ']']).split(", ");
        let values: Vec<f64> = values.map(|value| value.parse().unwrap()).collect();
        assert_eq!(values.windows(2).filter(|pair| pair[1] > pair[0]).count(), 2);
        assert_eq!(
            (back.set_info("SetIndex"), back.set_info("AlphaS_OrderQCD")),
            (None, Some("2"))
        );
    }
}

#[test]
fn knots_lie_on_a_laws_kinks_and_the_set_states_the_law() {
    let law = "evolution = 'custom'\nflavours = 3\nlambda_qcd = 0.2\ncut = '(1-z)*Q^2 > 2.25'\nalpha_s_scale = '0.5*Q'\nalpha_s_freeze = 1.25";
    let (own, folder) = (scenario(law, 1.0), tempfile::tempdir().unwrap());
    let knots = SetKnots::new(own.problem()).unwrap();
    assert!([1.5, 2.5].iter().all(|kink| knots.scales().contains(kink)));
    let writer = SetWriter::create(folder.path().join("set"), &own, 1).unwrap();
    writer.write(0, &knots.sample(|_, _, _| Ok::<_, ()>(1.0)).unwrap()).unwrap();
    writer.commit(&knots).unwrap();
    let info = std::fs::read_to_string(folder.path().join("set/set.info")).unwrap();
    for part in ["cut = (1-z)*Q^2 > 2.25", "alpha_s_scale = 0.5*Q", "alpha_s_freeze = 1.25"] {
        assert!(info.contains(part), "{info}");
    }
}

#[test]
fn a_coupling_that_lhapdf_cannot_return_gets_a_warning() {
    let notices = |q| {
        SetKnots::new(scenario("evolution = 'A'\nflavours = 3\nlambda_qcd = 0.2457", q).problem())
            .unwrap()
            .notices()
    };
    // α_s = 2 at Λ0·exp(π/9) = 0.348 GeV.
    assert_notice(&notices(0.33), "α_s is 2 or more up to about 0.34");
    assert!(notices(0.35).is_empty());
}

#[test]
fn events_for_rivet_gain_a_beam_a_cross_section_and_a_nominal_weight() {
    let generator =
        Generator::new(&Problem::standard(Evolution::C), &Settings::new(), 6800.0).unwrap();
    let cascades = [0, 1, 2].map(|event| generator.cascade(event));
    let [plain, rivet] = [HepMcWriter::new, HepMcWriter::for_rivet].map(|begin| {
        let mut writer = begin(Vec::new(), "C").unwrap();
        cascades.iter().for_each(|cascade| writer.write(cascade).unwrap());
        String::from_utf8(writer.finish().unwrap()).unwrap()
    });
    let beams = |text: &str| {
        text.lines().filter(|line| line.starts_with("P ") && line.ends_with(" 4")).count()
    };
    assert_eq!([beams(&plain), beams(&rivet)], [3, 6]);
    assert!(plain.lines().filter(|line| line.starts_with("P ")).all(|line| rivet.contains(line)));
    assert!(
        rivet.contains("W momentum\\|number\\|Default\n") && !plain.contains("GenCrossSection")
    );
    let last = rivet.lines().rfind(|line| line.starts_with("A 0 GenCrossSection")).unwrap();
    let mean = cascades.iter().map(|cascade| cascade.weight).sum::<f64>() / 3.0;
    assert_close(last.split(' ').nth(3).unwrap().parse().unwrap(), mean, 1e-14);
}
