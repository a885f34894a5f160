//! The `qcdevol` command.

fn main() -> std::process::ExitCode {
    qcdevol::command::run(std::env::args_os()).into()
}
