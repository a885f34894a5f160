//! The `qcdevol` command.

fn main() {}
