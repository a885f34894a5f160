use crate::sandbox::{SMALL, Sandbox};

#[test]
fn the_picture_shows_a_cascade_with_the_emissions_asked_for() {
    let sandbox = Sandbox::new();
    let run = sandbox.run("sudakov c --events 2000 --emissions 4 --out new/c.png").exits(0);
    assert!(run.stderr.contains("4 emissions"), "{}", run.stderr);
    assert!(sandbox.bytes("new/c.png").starts_with(b"\x89PNG"));
}

#[test]
fn a_plane_with_no_room_for_an_emission_is_refused() {
    let sandbox = Sandbox::with_scenario(&SMALL.replace("kt_min = 1.0", "kt_min = 3.0"));
    sandbox.run("sudakov s.toml --out s.png").refuses(&["s.toml", "output.q", "kt_min"]);
    assert!(!sandbox.path("s.png").exists());
}
