//! A formula's text as numbers, names and signs.

use super::product::Product;
use super::{LONGEST, Parsed};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Token {
    Number(f64),
    /// A variable or a unit.
    Name(Product),
    Z,
    Sqrt,
    Sign(char),
}

const WORDS: [(&str, Token); 7] = [
    ("sqrt", Token::Sqrt),
    ("√", Token::Sqrt),
    ("gev", Token::Name(Product::number(1.0))),
    ("mev", Token::Name(Product::number(1e-3))),
    ("q", Token::Name(Product { factor: 1.0, powers: [1.0, 0.0, 0.0] })),
    ("u", Token::Name(Product { factor: 1.0, powers: [0.0, 0.0, 1.0] })),
    ("z", Token::Z),
];

pub(super) fn tokens(text: &str) -> Parsed<Vec<Token>> {
    if text.len() > LONGEST {
        return Err(format!("it is longer than {LONGEST} bytes"));
    }
    let (plain, mut tokens) = (in_ascii(text), Vec::new());
    let mut rest = plain.trim_start();
    while let Some(first) = rest.chars().next() {
        let (token, length) = if first.is_ascii_digit() || first == '.' {
            let number = |end| Some((Token::Number(rest.get(..end)?.parse().ok()?), end));
            (1..=rest.len()).rev().find_map(number).ok_or("a point stands without digits")?
        } else if let Some((word, token)) = WORDS.iter().find(|word| rest.starts_with(word.0)) {
            (*token, word.len())
        } else if "()*/^+-<>".contains(first) {
            (Token::Sign(first), 1)
        } else if first == ',' {
            return Err("it holds a comma; decimals need a point".into());
        } else {
            let length = rest.find(|c: char| !c.is_alphanumeric() && c != '_');
            let word = &rest[..length.unwrap_or(rest.len()).max(first.len_utf8())];
            return Err(format!("{word:?} is not known; the variables are Q, u and 1-z"));
        };
        tokens.push(token);
        rest = rest[length..].trim_start();
    }
    Ok(tokens)
}

/// The text in lower case, with one ASCII spelling of each operator.
fn in_ascii(text: &str) -> String {
    let (mut plain, mut in_exponent) = (String::new(), false);
    for c in text.to_lowercase().chars() {
        let superscript = from_superscript(c);
        if superscript.is_some() != in_exponent {
            in_exponent = !in_exponent;
            plain.push(if in_exponent { '^' } else { ' ' });
        }
        plain.push(match superscript.unwrap_or(c) {
            '−' | '–' | '—' | '‐' | '‑' => '-',
            '·' | '⋅' | '∙' | '•' | '×' | '∗' => '*',
            '≥' | '⩾' => '>',
            '≤' | '⩽' => '<',
            '[' | '{' => '(',
            ']' | '}' => ')',
            other => other,
        });
    }
    plain.replace("**", "^").replace(">=", ">").replace("<=", "<")
}

fn from_superscript(c: char) -> Option<char> {
    let place = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻".chars().position(|superscript| superscript == c)?;
    "0123456789-".chars().nth(place)
}
