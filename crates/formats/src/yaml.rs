//! The `Key: value` entries of a set's `.info`, of a member's header and of a YODA object.
//!
//! Programs print these as text, and not always as valid YAML: `Title: f: g` is common. So each
//! entry goes to the parser by itself, and one that it refuses is taken as typed.

use saphyr_parser::{Event, Parser};

/// A key at the top level, with its value.
#[derive(Debug, Clone)]
pub(crate) struct KeyValue {
    pub(crate) line: usize,
    pub(crate) key: String,
    /// The value; a list is given as `[a, b]`.
    pub(crate) text: String,
    /// The items of a list, or else the value alone.
    pub(crate) items: Vec<String>,
}

/// A line's number and its text.
pub(crate) type Line<'a> = (usize, &'a str);

/// The entries, and the lines that belong to none.
pub(crate) fn entries<'a>(lines: impl Iterator<Item = Line<'a>>) -> (Vec<KeyValue>, Vec<Line<'a>>) {
    let is_filled = |text: &str| !matches!(text, "" | "---" | "...") && !text.starts_with('#');
    let mut lines = lines.filter(|line| is_filled(line.1.trim())).peekable();
    let (mut entries, mut strays) = (Vec::new(), Vec::new());
    let indent = |text: &str| text.len() - text.trim_start().len();
    while let Some(first) = lines.next() {
        let Some((_, value)) = split(first.1) else {
            strays.push(first);
            continue;
        };
        // LHAPDF's and YODA's own parser lets a list or a quote go on without an indent.
        let open =
            value.starts_with(['[', '{', '"', '\'']) && !value.ends_with([']', '}', '"', '\'']);
        let goes_on = |next: &Line| {
            indent(next.1) > indent(first.1)
                || split(next.1).is_none() && (open || next.1.trim_start().starts_with("- "))
        };
        let rest: Vec<Line> = std::iter::from_fn(|| lines.next_if(goes_on)).collect();
        match parse(first, &rest) {
            Some(entry) => entries.push(entry),
            None => {
                let own = [first].into_iter().chain(rest);
                entries.extend(own.filter_map(|line| parse(line, &[]).or_else(|| as_typed(line))));
            }
        }
    }
    (entries, strays)
}

/// A key and what follows it. The oldest YODA files have `=` for the colon.
pub(crate) fn split(line: &str) -> Option<(&str, &str)> {
    let (key, value) = line.split_once([':', '='])?;
    let key = key.trim().trim_matches(['"', '\'']);
    let fits = |mark: char| mark.is_alphanumeric() || "_-.()".contains(mark);
    key.chars().all(fits).then_some((key, value.trim()))
}

fn as_typed((line, content): Line) -> Option<KeyValue> {
    let (key, value) = split(content)?;
    let text = value.trim_matches(['"', '\'']).to_owned();
    Some(KeyValue { line, key: key.into(), items: vec![text.clone()], text })
}

fn parse((line, content): Line, rest: &[Line]) -> Option<KeyValue> {
    let (key, value) = split(content)?;
    let yaml = rest.iter().fold(format!("key: {value}"), |yaml, next| yaml + "\n " + next.1);
    let (mut items, mut is_list) = (Vec::new(), false);
    for event in Parser::new_from_str(&yaml.replace('\t', " ")) {
        match event.ok()?.0 {
            Event::Scalar(text, ..) => items.push(text.trim().to_owned()),
            Event::SequenceStart(..) => is_list = true,
            _ => {}
        }
    }
    let items = items.get(1..)?.to_vec();
    let text = if is_list { format!("[{}]", items.join(", ")) } else { items.join(" ") };
    Some(KeyValue { line, key: key.into(), text, items })
}
