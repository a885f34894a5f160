use crate::sandbox::{Sandbox, in_checkout};
use formats::Scenario;

#[test]
fn the_starter_is_written_once_and_never_over_a_file() {
    let sandbox = Sandbox::new();
    sandbox.run("init").exits(0);
    assert_eq!(sandbox.run("init -").exits(0).stdout, sandbox.read("scenario.toml"));
    sandbox.write("scenario.toml", "mine");
    sandbox.run("init").refuses(&["scenario.toml", "exists"]);
    assert_eq!(sandbox.read("scenario.toml"), "mine");
}

#[test]
fn the_starter_and_its_options_are_valid() {
    let starter = Sandbox::new().run("init -").stdout;
    let scenario = Scenario::parse("starter", &starter, ".").unwrap();
    assert_eq!(scenario.problem().model(), &model::Model::standard(model::Evolution::C));

    let keys = ["bremsstrahlung", "non_sudakov", "intrinsic_kt", "impact", "precision", "partons"];
    let options = keys
        .iter()
        .fold(starter, |text, key| text.replace(&format!("# {key} ="), &format!("{key} =")));
    assert_eq!(Scenario::parse("options", &options, ".").unwrap().problem().impact(), Some(0.5));
}

#[test]
fn the_built_in_scenarios_are_offered() {
    let sandbox = Sandbox::new();
    sandbox.run("init mine.toml --from angular-ordered").exits(0);
    let shipped = std::fs::read(in_checkout("validation/angular-ordered.toml")).unwrap();
    assert!(sandbox.bytes("mine.toml") == shipped);
    sandbox.run("init --from herwig").refuses(&["pb-dynamic", "les-houches-nnlo-variable"]);
}

#[test]
fn the_starter_s_other_models_are_valid() {
    let starter = Sandbox::new().run("init -").stdout;
    let models = [
        ("custom", "LO", "cut alpha_s_scale alpha_s_scale_changing alpha_s_freeze recoil"),
        ("custom", "NLO", "cut alpha_s_scale alpha_s_freeze counter_term"),
        ("A", "NNLO", "mu_r"),
    ];
    for (evolution, order, keys) in models {
        let text = starter.replace("= \"C\"", &format!("= {evolution:?}"));
        let mut text = text.replace("= \"LO\"", &format!("= {order:?}"));
        for key in ["flavours", "lambda_qcd", "kt_min"] {
            text = text.replace(&format!("\n{key} ="), "\n# was");
        }
        for key in keys.split(' ').chain(["masses", "alpha_s"]) {
            text = text.replace(&format!("# {key} ="), &format!("{key} ="));
        }
        Scenario::parse(evolution, &text, ".").unwrap();
    }
}
