//! Typed access to a scenario's TOML, with keys in any letter case and errors that name the line.

use crate::error::quoted;
use crate::shower::Origin;
use crate::text::last_line;
use crate::{Error, number};
use std::{fmt::Display, str::FromStr};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

/// A parsed scenario and the text that it came from.
pub(super) struct Document<'a> {
    file: &'a str,
    text: &'a str,
    root: Spanned<DeValue<'a>>,
}

/// A value together with its dotted key.
#[derive(Clone)]
pub(super) struct Entry<'a> {
    document: &'a Document<'a>,
    key: String,
    value: &'a Spanned<DeValue<'a>>,
}

/// A table whose keys are all known. An absent table is an empty one.
pub(super) struct Section<'a> {
    document: &'a Document<'a>,
    name: String,
    entries: Vec<(String, Entry<'a>)>,
}

impl<'a> Document<'a> {
    pub(super) fn parse(file: &'a str, text: &'a str) -> Result<Self, Error> {
        let table = DeTable::parse(text).map_err(|error| {
            let offset = error.span().map_or(0, |span| span.start).min(text.len());
            let line = last_line(&text.as_bytes()[..offset]);
            let content = quoted(text.lines().nth(line - 1).unwrap_or_default().trim());
            Error::invalid(file, line, format!("{content} is not valid TOML: {}", error.message()))
        })?;
        Ok(Self { file, text, root: Spanned::new(0..0, DeValue::Table(table.into_inner())) })
    }

    pub(super) fn file(&self) -> &str {
        self.file
    }

    pub(super) fn root(&'a self) -> Entry<'a> {
        Entry { document: self, key: String::new(), value: &self.root }
    }

    /// Places the model's refusal at the line of the key at fault.
    pub(super) fn refusal(&'a self, cause: model::Error) -> Error {
        let entry = cause.key().and_then(|key| {
            // A key may be followed by words, as in "start: x".
            let key = key.split([' ', ':']).next()?;
            let key = if key == "impact" { "output.impact" } else { key };
            key.split('.').try_fold(self.root(), |table, name| table.child(name))
        });
        Error::Model { file: self.file.into(), line: entry.map(|entry| entry.line()), cause }
    }
}

impl<'a> Entry<'a> {
    fn line(&self) -> usize {
        let before = self.document.text.as_bytes().get(..self.value.span().start);
        last_line(before.unwrap_or_default())
    }

    pub(super) fn invalid(&self, cause: impl Display) -> Error {
        Error::invalid(self.document.file, self.line(), format!("{}: {cause}", self.key))
    }

    /// The model's refusal of this very value.
    pub(super) fn refusal(&self, cause: model::Error) -> Error {
        Error::Model { file: self.document.file.into(), line: Some(self.line()), cause }
    }

    pub(super) fn expected(&self, what: &str) -> Error {
        let found = self.document.text.get(self.value.span()).unwrap_or_default();
        self.invalid(format!("must be {what}, but is {}", quoted(found.trim_matches('"'))))
    }

    fn children(&self) -> impl Iterator<Item = (String, Entry<'a>)> {
        self.value.get_ref().as_table().into_iter().flatten().map(|(name, value)| {
            let name = name.get_ref().trim().to_lowercase().replace('-', "_");
            let key = dotted(&self.key, &name.escape_debug().to_string());
            (name, Entry { document: self.document, key, value })
        })
    }

    pub(super) fn child(&self, name: &str) -> Option<Self> {
        self.children().find(|child| child.0 == name).map(|child| child.1)
    }

    pub(super) fn section(&self, known: &[&str]) -> Result<Section<'a>, Error> {
        if !self.value.get_ref().is_table() {
            return Err(self.expected(&format!("a table with the keys {}", known.join(", "))));
        }
        let mut entries: Vec<(String, Entry<'a>)> = Vec::new();
        for (name, entry) in self.children() {
            if !known.contains(&name.as_str()) {
                return Err(entry.invalid(format!("unknown key; known are {}", known.join(", "))));
            }
            if entries.iter().any(|earlier| earlier.0 == name) {
                return Err(entry.invalid("is given twice, in different spellings"));
            }
            entries.push((name, entry));
        }
        Ok(Section { document: self.document, name: self.key.clone(), entries })
    }

    pub(super) fn is_list(&self) -> bool {
        self.value.get_ref().is_array()
    }

    /// Whether a list looks like [2,5, 100], in which one comma may be a decimal comma.
    pub(super) fn has_doubtful_comma(&self) -> bool {
        let text = self.document.text.get(self.value.span()).unwrap_or_default();
        let tight = |at: &[u8]| matches!(at, [b'0'..=b'9', b',', b'0'..=b'9']);
        text.contains(", ") && text.as_bytes().windows(3).any(tight)
    }

    /// The items of a list. A single value counts as a list of one.
    pub(super) fn items(&self) -> Vec<Self> {
        match self.value.get_ref().as_array() {
            Some(items) => items.iter().map(|value| Self { value, ..self.clone() }).collect(),
            None => vec![self.clone()],
        }
    }

    pub(super) fn number(&self) -> Result<f64, Error> {
        let number = match self.value.get_ref() {
            DeValue::Integer(digits) if digits.radix() == 10 => digits.as_str().parse().ok(),
            DeValue::String(text) if !number::is_padded(text) => number::parse(text.trim()),
            DeValue::Float(digits) => digits.as_str().parse().ok(),
            _ => None,
        };
        number.ok_or_else(|| self.expected("a number"))
    }

    pub(super) fn numbers(&self) -> Result<Vec<f64>, Error> {
        self.items().iter().map(Self::number).collect()
    }

    pub(super) fn count(&self) -> Result<usize, Error> {
        match self.number() {
            Ok(number) if number >= 0.0 && number.fract() == 0.0 => Ok(number as usize),
            _ => Err(self.expected("a whole number, 0 or more")),
        }
    }

    pub(super) fn switch(&self) -> Result<bool, Error> {
        self.value.get_ref().as_bool().ok_or_else(|| self.expected("true or false"))
    }

    pub(super) fn text(&self) -> Result<&'a str, Error> {
        self.value.get_ref().as_str().ok_or_else(|| self.expected("text in quotes"))
    }

    /// Text, or a bare number as text.
    pub(super) fn formula(&self) -> Result<String, Error> {
        match (self.text(), self.number()) {
            (Ok(text), _) => Ok(text.into()),
            (_, Ok(number)) => Ok(number.to_string()),
            (Err(error), _) => Err(error),
        }
    }

    /// Its place, for a fault that shows only later.
    pub(super) fn origin(&self) -> Origin {
        Origin { file: self.document.file.into(), line: Some(self.line()), key: self.key.clone() }
    }

    /// One of a type's names.
    pub(super) fn name<T: FromStr<Err = model::Error>>(&self) -> Result<T, Error> {
        self.text()?.parse().map_err(|error| match error {
            model::Error::UnknownName { known, .. } => self.expected(&format!("one of {known}")),
            other => self.refusal(other),
        })
    }
}

impl<'a> Section<'a> {
    pub(super) fn get(&self, name: &str) -> Option<&Entry<'a>> {
        self.entries.iter().find(|entry| entry.0 == name).map(|entry| &entry.1)
    }

    pub(super) fn optional<T>(
        &self,
        name: &str,
        read: impl FnOnce(&Entry<'a>) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        self.get(name).map(read).transpose()
    }

    pub(super) fn required(&self, name: &str, hint: &str) -> Result<&Entry<'a>, Error> {
        self.get(name).ok_or_else(|| {
            let cause = format!("{}: missing; {hint}", dotted(&self.name, name));
            Error::invalid(self.document.file, None, cause)
        })
    }

    pub(super) fn section(&self, name: &str, known: &[&str]) -> Result<Self, Error> {
        let empty = || Self { document: self.document, name: name.into(), entries: Vec::new() };
        Ok(self.optional(name, |entry| entry.section(known))?.unwrap_or_else(empty))
    }
}

fn dotted(table: &str, name: &str) -> String {
    if table.is_empty() { name.into() } else { format!("{table}.{name}") }
}
