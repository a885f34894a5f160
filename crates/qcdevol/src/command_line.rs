//! The arguments of the command that repeats a result.

use std::fmt::Display;

#[must_use]
pub(crate) struct CommandLine(Vec<String>);

impl CommandLine {
    pub(crate) fn new(subcommand: &str, scenario: impl Display) -> Self {
        Self(vec![subcommand.into(), scenario.to_string()])
    }

    /// Adds the flag with its values, unless there are none.
    pub(crate) fn option(mut self, flag: &str, values: impl IntoIterator<Item: Display>) -> Self {
        let values: Vec<String> = values.into_iter().map(|value| value.to_string()).collect();
        if !values.is_empty() {
            self.0.push(flag.into());
            self.0.extend(values);
        }
        self
    }

    pub(crate) fn words(self) -> Vec<String> {
        self.0
    }
}
