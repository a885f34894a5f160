//! The `Key: value` lines of a set's `.info` and of a member's header: the YAML that sets use.

use crate::error::quoted;
use crate::{Error, number};
use std::collections::HashMap;

/// Values by their keys in lower case, each with its line.
#[derive(Debug, Clone)]
pub(super) struct Info {
    file: String,
    values: HashMap<String, (usize, String)>,
}

impl Info {
    pub(super) fn parse<'a>(
        file: &str,
        lines: impl Iterator<Item = (usize, &'a str)>,
    ) -> Result<Self, Error> {
        let mut entries: Vec<(String, (usize, String))> = Vec::new();
        for (line, content) in lines {
            let open = entries.last().is_some_and(|entry| is_open(&entry.1.1));
            let text = without_comment(content).trim();
            if text.is_empty() || text == "---" || text == "..." {
                continue;
            }
            let is_key = |key: &str| {
                key.trim().chars().all(|mark| mark.is_alphanumeric() || "_-".contains(mark))
            };
            match (text.split_once(':').filter(|pair| is_key(pair.0)), entries.last_mut()) {
                (Some((key, value)), _) if !(open && content.starts_with([' ', '\t'])) => {
                    entries.push((key.trim().to_lowercase(), (line, value.trim().into())));
                }
                (_, Some((_, (_, value)))) if open || content.starts_with([' ', '\t', '-']) => {
                    *value += if value.is_empty() { "" } else { " " };
                    *value += text.strip_prefix("- ").unwrap_or(text);
                }
                _ => {
                    let cause = format!("{} is not of the form Key: value", quoted(text));
                    return Err(Error::invalid(file, line, cause));
                }
            }
        }
        let unclosed =
            entries.iter().find(|(_, (_, value))| value.starts_with('[') && !value.contains(']'));
        if let Some((_, (line, _))) = unclosed {
            return Err(Error::invalid(
                file,
                *line,
                "the list is not closed; the file is truncated or damaged",
            ));
        }
        Ok(Self { file: file.into(), values: entries.into_iter().collect() })
    }

    pub(super) fn text(&self, key: &str) -> Option<&str> {
        let value = self.values.get(&key.to_lowercase())?.1.trim_matches(['"', '\'']);
        Some(value).filter(|value| !matches!(*value, "" | "~" | "null" | "[]"))
    }

    pub(super) fn invalid(&self, key: &str, cause: &str) -> Error {
        let line = self.values.get(&key.to_lowercase()).map(|value| value.0);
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

/// Whether a list or a quoted string goes on in the next line.
fn is_open(value: &str) -> bool {
    let closing = match value.chars().next() {
        Some('[') => ']',
        Some(quote @ ('"' | '\'')) => quote,
        _ => return false,
    };
    !value[1..].ends_with(closing)
}

fn without_comment(line: &str) -> &str {
    let last_quote =
        line.find('"').filter(|&first| !line[..first].contains('#')).and(line.rfind('"'));
    let from = last_quote.unwrap_or(0);
    let starts_comment = |&at: &usize| at == 0 || line[..at].ends_with([' ', '\t']);
    let comment = line[from..].match_indices('#').map(|found| from + found.0).find(starts_comment);
    &line[..comment.unwrap_or(line.len())]
}
