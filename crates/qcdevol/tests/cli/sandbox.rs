//! An empty folder in which to run the command.

use std::collections::HashMap;
use std::ops::Deref;
use std::path::PathBuf;
use std::process::Command;
use std::sync::LazyLock;
use std::{fmt, fs};
use tempfile::TempDir;

/// The standard scenario B, cut down so that both solvers finish it quickly. It reads as its text,
/// which tests vary with `replace`, or append tables to.
pub(crate) const SMALL: &SmallScenario = &SmallScenario;

pub(crate) struct SmallScenario;

impl Deref for SmallScenario {
    type Target = str;

    fn deref(&self) -> &str {
        static TEXT: LazyLock<String> = LazyLock::new(|| {
            let standard = include_str!("../../../../validation/b.toml");
            let (model_and_start, _) = standard.split_once("[output]").unwrap();
            format!("{model_and_start}[output]\nq = [3]\nx_min = 1e-2\nbins = 4\n")
        });
        &TEXT
    }
}

impl fmt::Display for SmallScenario {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self)
    }
}

impl AsRef<[u8]> for SmallScenario {
    fn as_ref(&self) -> &[u8] {
        self.as_bytes()
    }
}

pub(crate) struct Sandbox(TempDir);

/// A finished command.
#[derive(Debug)]
pub(crate) struct Run {
    pub(crate) code: Option<i32>,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Sandbox {
    pub(crate) fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// A sandbox that holds `text` as s.toml.
    pub(crate) fn with_scenario(text: &str) -> Self {
        let sandbox = Self::new();
        sandbox.write("s.toml", text);
        sandbox
    }

    /// A sandbox that holds these files of a folder in tests/samples.
    pub(crate) fn with_samples(folder: &str, files: &[&str]) -> Self {
        let (sandbox, folder) =
            (Self::new(), in_checkout("crates/qcdevol/tests/samples").join(folder));
        files.iter().for_each(|file| sandbox.write(file, fs::read(folder.join(file)).unwrap()));
        sandbox
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        String::from_utf8(self.bytes(name)).unwrap()
    }

    pub(crate) fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    /// `qcdevol` with the words of `line` as its arguments, not yet started.
    pub(crate) fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_qcdevol"));
        command.args(line.split_whitespace()).current_dir(self.0.path());
        command
    }

    pub(crate) fn run(&self, line: &str) -> Run {
        Run::of(&mut self.command(line))
    }
}

impl Run {
    pub(crate) fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        // Whether there are lines of progress depends on the machine's speed.
        let said = text(output.stderr);
        let lines = said.split_inclusive('\n').filter(|line| !line.ends_with("% done)\n"));
        Self { code: output.status.code(), stdout: text(output.stdout), stderr: lines.collect() }
    }

    #[track_caller]
    pub(crate) fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "\n{}\n{}", self.stdout, self.stderr);
        self
    }

    /// Asserts exit code 2, no output, and a message that holds all of `words`.
    #[track_caller]
    pub(crate) fn refuses(self, words: &[&str]) {
        let run = self.exits(2);
        assert_eq!(run.stdout, "");
        for word in words {
            assert!(run.stderr.contains(word), "{word:?} is not in: {}", run.stderr);
        }
    }
}

/// The rows of a CSV text without quotes, each by column name.
pub(crate) fn csv_rows(text: &str) -> Vec<HashMap<&str, &str>> {
    let mut lines = text.lines();
    let header = lines.next().unwrap();
    lines.map(|line| header.split(',').zip(line.split(',')).collect()).collect()
}

/// A file or folder of the checkout.
pub(crate) fn in_checkout(path: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}
