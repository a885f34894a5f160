use crate::sandbox::Sandbox;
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
