//! The keys of a set's `.info` or of a member's header.

use crate::error::quoted;
use crate::yaml::{self, KeyValue};
use crate::{Error, number};
use std::collections::HashMap;

/// Values by their keys in lower case.
#[derive(Debug, Clone)]
pub(super) struct Info {
    file: String,
    values: HashMap<String, KeyValue>,
}

impl Info {
    pub(super) fn parse<'a>(
        file: &str,
        lines: impl Iterator<Item = (usize, &'a str)>,
    ) -> Result<Self, Error> {
        let (entries, strays) = yaml::entries(lines);
        if let Some((line, text)) = strays.first() {
            let cause = format!("{} is not of the form Key: value", quoted(text.trim()));
            return Err(Error::invalid(file, *line, cause));
        }
        let is_cut = |entry: &&KeyValue| entry.text.starts_with('[') && !entry.text.contains(']');
        if let Some(entry) = entries.iter().find(is_cut) {
            let cause = "the list is not closed; the file is truncated or damaged";
            return Err(Error::invalid(file, entry.line, cause));
        }
        let values = entries.into_iter().map(|entry| (entry.key.to_lowercase(), entry));
        Ok(Self { file: file.into(), values: values.collect() })
    }

    pub(super) fn text(&self, key: &str) -> Option<&str> {
        let value = self.values.get(&key.to_lowercase())?.text.as_str();
        Some(value).filter(|value| !matches!(*value, "" | "~" | "null" | "[]"))
    }

    pub(super) fn invalid(&self, key: &str, cause: &str) -> Error {
        let line = self.values.get(&key.to_lowercase()).map(|entry| entry.line);
        Error::invalid(&self.file, line, format!("{key}: {cause}"))
    }

    /// A list of finite numbers; an empty one if the key is absent.
    pub(super) fn numbers(&self, key: &str) -> Result<Vec<f64>, Error> {
        let words = self.text(key).unwrap_or_default().split(['[', ']', ',', ' ', '\t']);
        let number = |word| {
            let number = number::parse(word).filter(|number| number.is_finite());
            number.ok_or_else(|| {
                self.invalid(key, &format!("{} is not a finite number", quoted(word)))
            })
        };
        words.filter(|word| !word.is_empty()).map(number).collect()
    }

    pub(super) fn number(&self, key: &str) -> Result<Option<f64>, Error> {
        match self.numbers(key)?[..] {
            [] => Ok(None),
            [number] => Ok(Some(number)),
            _ => Err(self.invalid(key, "must be one number, with a decimal point")),
        }
    }
}
