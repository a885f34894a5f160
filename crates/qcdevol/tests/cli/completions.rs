use crate::sandbox::Sandbox;

#[test]
fn each_shell_gets_a_script_that_knows_the_subcommands() {
    for shell in ["bash", "zsh", "fish"] {
        let run = Sandbox::new().run(&format!("completions {shell}")).exits(0);
        assert!(run.stdout.contains("completions"), "{shell}");
    }
    Sandbox::new().run("completions tcsh").refuses(&["tcsh", "bash"]);
}

#[test]
fn a_closed_pipe_is_no_error() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = Sandbox::new().command("completions bash").stdout(writer).output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}
