//! Turns a scenario as people type it into TOML, line for line.
//!
//! It takes a title, curly quotes, names without quotes, Fortran's numbers, decimal commas and
//! semicolons in lists. A file that is valid TOML never comes here.

use crate::Error;
use crate::number::{self, Marks};

const PUNCTUATION: &str = "=[]{},;#\"“”„";

pub(super) fn tidy(file: &str, text: &str) -> Result<String, Error> {
    let mut tidier = Tidier::default();
    let (mut statement, mut depth, mut in_title) = (Vec::new(), 0, true);
    for (line, content) in (1..).zip(text.lines()) {
        in_title &= !content.trim_start().starts_with('[') && !is_assignment(content);
        let mut rest = if in_title || content.starts_with("```") { "" } else { content };
        while let Some(token) = next_token(&mut rest) {
            depth += i32::from(matches!(token, "[" | "{")) - i32::from(matches!(token, "]" | "}"));
            statement.push((line, token));
        }
        statement.push((line, "\n"));
        if depth <= 0 {
            tidier.statement(&std::mem::take(&mut statement));
            depth = 0;
        }
    }
    tidier.statement(&statement);

    if let Some(line) = tidier.comma_in_list.filter(|_| tidier.marks.has_commas()) {
        return Err(Error::invalid(
            file,
            line,
            "a comma between digits is ambiguous in this list, because the file has decimal \
             commas; separate the items with semicolons, or use decimal points throughout",
        ));
    }
    // Only other decimal commas show that the one in q = 2,5 is a decimal comma too.
    let has_decimal_commas = tidier.commas > tidier.bare_lists.len() && !tidier.marks.has_points();
    if let Some(line) =
        tidier.loose_comma.or(tidier.bare_lists.first().copied().filter(|_| !has_decimal_commas))
    {
        let cause = "the comma is ambiguous: a list needs brackets, as in [10, 1000], and a decimal needs a point";
        return Err(Error::invalid(file, line, cause));
    }
    tidier.marks.require_unambiguous(file)?;
    Ok(tidier.toml)
}

fn is_assignment(line: &str) -> bool {
    let key = line.split_once('=').map_or("#", |(key, _)| key.trim());
    !key.contains(['#', ' ', ','])
}

/// A mark, a string with its quotes, or a word. A comma between digits stays within its word.
fn next_token<'a>(rest: &mut &'a str) -> Option<&'a str> {
    let text = rest.trim_start();
    let first = text.chars().next().filter(|&first| first != '#')?;
    let after_first = first.len_utf8();
    let through = |closing: &[char]| {
        let found = text[after_first..].match_indices(closing).next();
        found.map_or(text.len(), |(at, quote)| after_first + at + quote.len())
    };
    let length = match first {
        '"' | '“' | '”' | '„' => through(&['"', '”', '“']),
        '\'' => through(&['\'']),
        '‘' => through(&['’']),
        _ if PUNCTUATION.contains(first) => after_first,
        _ => {
            let digit = |at: usize| text.as_bytes().get(at).is_some_and(u8::is_ascii_digit);
            let ends = |&(at, next): &(usize, char)| match next {
                ',' => !(digit(at - 1) && digit(at + 1)),
                _ => next.is_whitespace() || PUNCTUATION.contains(next),
            };
            text.char_indices().find(ends).map_or(text.len(), |end| end.0)
        }
    };
    // In 'C'' and ‘C’’ the first of the two closing marks is the prime.
    let prime = text[length..]
        .chars()
        .next()
        .filter(|next| matches!((first, next), ('\'', '\'') | ('‘', '’')));
    let (token, after) = text.split_at(length + prime.map_or(0, char::len_utf8));
    *rest = after;
    Some(token)
}

#[derive(Default)]
struct Tidier {
    toml: String,
    marks: Marks,
    comma_in_list: Option<usize>,
    /// The latest table's heading.
    table: String,
    /// How many numbers hold a comma, and the lines of those that stand where a list may.
    commas: usize,
    bare_lists: Vec<usize>,
    /// A comma outside any brackets.
    loose_comma: Option<usize>,
}

impl Tidier {
    /// A table's heading, or a key with all the lines of its value.
    fn statement(&mut self, tokens: &[(usize, &str)]) {
        let has_semicolons = tokens.iter().any(|token| token.1 == ";");
        let first =
            |at: usize| tokens.get(at).map_or(String::new(), |token| token.1.to_lowercase());
        if first(0) == "[" {
            self.table = first(1);
        }
        let key = format!("{}.{}", self.table, first(0));
        let takes_a_list =
            matches!(key.trim_start_matches('.'), "output.q" | "model.masses" | "control.masses");
        let (mut open, mut in_value) = (Vec::new(), false);
        for (index, &(line, token)) in tokens.iter().enumerate() {
            let is_key = !in_value || tokens.get(index + 1).is_some_and(|next| next.1 == "=");
            match token {
                "=" => in_value = true,
                "[" | "{" => open.push(token),
                "]" | "}" => drop(open.pop()),
                "," if open.is_empty() && takes_a_list => {
                    self.loose_comma = self.loose_comma.or(Some(line))
                }
                _ if open.is_empty() && takes_a_list && is_number_run(token) => {
                    self.bare_lists.push(line)
                }
                _ => {}
            }
            let tidied = match token {
                ";" if open.is_empty() => String::new(),
                ";" => ",".into(),
                "=" | "[" | "]" | "{" | "}" | "," | "\n" => token.into(),
                _ if is_key => token.into(),
                _ if open.last() == Some(&"[") && !has_semicolons && is_number_run(token) => {
                    self.comma_in_list.get_or_insert(line);
                    let items: Vec<_> =
                        token.split(',').map(|item| self.value(line, item)).collect();
                    items.join(",")
                }
                _ => self.value(line, token),
            };
            self.toml += &tidied;
            self.toml += if token == "\n" { "" } else { " " };
        }
    }

    fn value(&mut self, line: usize, token: &str) -> String {
        let mut inside = token.chars();
        match (inside.next(), inside.next_back()) {
            (Some('"' | '“' | '”' | '„'), Some('"' | '”' | '“'))
            | (Some('\''), Some('\''))
            | (Some('‘'), Some('’')) => return string(inside.as_str()),
            // An unclosed string is for the TOML parser to refuse.
            (Some('"' | '“' | '”' | '„' | '\'' | '‘'), _) => return token.into(),
            _ => {}
        }

        match number::parse_with_either_mark(&token.replace('_', "")) {
            Some(number) if !number::is_padded(token) => {
                self.marks.note(line, token);
                self.commas += usize::from(token.contains(','));
                format!("{number:?}").to_lowercase()
            }
            _ if matches!(&*token.to_lowercase(), "true" | "false") => token.to_lowercase(),
            _ => string(token),
        }
    }
}

fn is_number_run(token: &str) -> bool {
    token.contains(',') && token.starts_with(|first: char| "0123456789+-.".contains(first))
}

/// Backslashes are taken as typed, as in a Windows path.
fn string(content: &str) -> String {
    format!("\"{}\"", content.replace('\\', "\\\\").replace('"', "\\\""))
}
