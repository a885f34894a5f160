//! Cuts and scales as physicists type them: products of powers of numbers, Q, u and 1 − z.
//!
//! A general expression parser would accept sums, and could not say why they are refused.

use crate::{Cut, Error, Scale};
use std::str::FromStr;

const CUT_FORM: &str =
    "(1-z)*Q^p*u^c > number, with p from 0 to 2 and c from 0 to 1, such as \"(1-z)*Q > 0.65\"";
const SCALE_FORM: &str =
    "r*Q*(1-z)^a*u^d, with a and d from 0 to 1, such as \"(1-z)*Q\" or \"1.3*sqrt(1-z)*Q\"";
const RATIO_FORM: &str = "r*(1-z)^a*u^d, with a and d from 0 to 1, such as \"1-z\"; or \"none\"";

/// Brackets are read by recursion, so this bounds the stack too.
const LONGEST: usize = 300;

type Parsed<T> = Result<T, String>;

impl FromStr for Cut {
    type Err = Error;

    /// Reads an inequality such as `(1-z)^2*Q^2 > 0.25` or `1-z >= 1/Q`.
    fn from_str(text: &str) -> Result<Self, Error> {
        read("model.cut", text, CUT_FORM, |reader| {
            let left = reader.group()?;
            let (larger, smaller) = match reader.take() {
                Some(Token::Sign('>')) => (left, reader.group()?),
                Some(Token::Sign('<')) => (reader.group()?, left),
                None => return Err("it is no inequality".into()),
                other => return Err(unexpected(other)),
            };
            let [q, one_minus_z, u] = larger.times(smaller.raised(-1.0)).powers;
            if one_minus_z <= 0.0 {
                return Err("it puts no lower bound on 1-z".into());
            }
            let kappa = (smaller.factor / larger.factor).powf(1.0 / one_minus_z);
            let cut = Cut::new(whole(q / one_minus_z), whole(u / one_minus_z), kappa);
            cut.checked("").map_err(cause)
        })
    }
}

impl FromStr for Scale {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::parse("scale", text)
    }
}

impl Scale {
    /// Reads a scale such as `u*(1-z)*Q`. An error names it as `key`.
    pub fn parse(key: &'static str, text: &str) -> Result<Self, Error> {
        read(key, text, SCALE_FORM, |reader| reader.scale(1.0))
    }

    /// Reads a counter-term: a scale over Q such as `1-z`, or `none`.
    pub fn parse_counter_term(text: &str) -> Result<Option<Self>, Error> {
        if text.trim().eq_ignore_ascii_case("none") {
            return Ok(None);
        }
        read("model.counter_term", text, RATIO_FORM, |reader| reader.scale(0.0)).map(Some)
    }
}

fn read<T>(
    key: &'static str,
    text: &str,
    form: &'static str,
    rule: impl FnOnce(&mut Reader) -> Parsed<T>,
) -> Result<T, Error> {
    let parsed = tokens(text).and_then(|tokens| {
        let mut reader = Reader(&tokens);
        let value = rule(&mut reader)?;
        reader.take().map_or(Ok(value), |extra| Err(unexpected(Some(extra))))
    });
    let formula = text.chars().take(LONGEST).collect();
    parsed.map_err(|cause| Error::Formula { key, formula, cause: cause.into(), form })
}

fn cause(error: Error) -> String {
    match error {
        Error::OutOfRange { value, expected, .. } => format!("it has {value} for {expected}"),
        other => other.to_string(),
    }
}

/// Takes off the rounding of a sum or ratio of powers, on which a range or a fast path would turn.
fn whole(power: f64) -> f64 {
    if (power - power.round()).abs() < 1e-12 { power.round() + 0.0 } else { power }
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Token {
    Number(f64),
    /// A variable or a unit.
    Name(Product),
    Z,
    Sqrt,
    Sign(char),
}

/// `factor` times the `powers` of Q, 1 − z and u.
#[derive(Debug, Clone, Copy, PartialEq)]
struct Product {
    factor: f64,
    powers: [f64; 3],
}

impl Product {
    const fn number(factor: f64) -> Self {
        Self { factor, powers: [0.0; 3] }
    }

    fn times(self, other: Self) -> Self {
        let powers = std::array::from_fn(|index| self.powers[index] + other.powers[index]);
        Self { factor: self.factor * other.factor, powers }
    }

    fn raised(self, exponent: f64) -> Self {
        Self { factor: self.factor.powf(exponent), powers: self.powers.map(|own| own * exponent) }
    }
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

/// The text in lower case, with one ASCII spelling of each operator.
fn plain(text: &str) -> String {
    let (mut plain, mut raised) = (String::new(), false);
    for c in text.to_lowercase().chars() {
        let lowered = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻".chars().zip("0123456789-".chars()).find(|pair| pair.0 == c);
        match (std::mem::replace(&mut raised, lowered.is_some()), lowered) {
            (false, Some(_)) => plain.push('^'),
            (true, None) => plain.push(' '),
            _ => {}
        }
        plain.push(match lowered.map_or(c, |pair| pair.1) {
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

fn tokens(text: &str) -> Parsed<Vec<Token>> {
    if text.len() > LONGEST {
        return Err(format!("it is longer than {LONGEST} bytes"));
    }
    let (plain, mut tokens) = (plain(text), Vec::new());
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

fn unexpected(token: Option<Token>) -> String {
    match token {
        None => "it ends too early".into(),
        Some(Token::Z) => "z may only stand in the factor (1-z)".into(),
        Some(Token::Sign('+' | '-')) => {
            "it holds a sum or a sign, and only the factor (1-z) may, in its brackets".into()
        }
        Some(Token::Sign(sign)) => format!("'{sign}' is out of place"),
        Some(Token::Number(number)) => format!("{number} needs * or ^ before it"),
        Some(_) => "a factor is out of place".into(),
    }
}

/// The tokens that are still to be read.
struct Reader<'a>(&'a [Token]);

impl Reader<'_> {
    fn take(&mut self) -> Option<Token> {
        self.0.split_off_first().copied()
    }

    fn skip(&mut self, sign: char) -> bool {
        self.0.first() == Some(&Token::Sign(sign)) && self.take().is_some()
    }

    fn scale(&mut self, q_power: f64) -> Parsed<Scale> {
        let product = self.group()?;
        let [q, one_minus_z, u] = product.powers.map(whole);
        if self.0.is_empty() && q != q_power {
            return Err(format!("it has Q to the power {q} in place of {q_power}"));
        }
        Scale::new(product.factor, one_minus_z, u).checked("").map_err(cause)
    }

    /// A whole formula, a side of an inequality, or what stands in brackets: 1-z, or a product.
    fn group(&mut self) -> Parsed<Product> {
        if let [Token::Number(1.0), Token::Sign('-'), Token::Z, rest @ ..] = self.0
            && matches!(rest.first(), None | Some(Token::Sign(')' | '<' | '>')))
        {
            self.0 = rest;
            return Ok(Product { factor: 1.0, powers: [0.0, 1.0, 0.0] });
        }
        let (mut product, mut divided) = (self.power()?, false);
        loop {
            match self.0.first() {
                Some(Token::Sign('*' | '/')) => divided = self.take() == Some(Token::Sign('/')),
                Some(Token::Name(_) | Token::Sqrt | Token::Sign('(')) if divided => {
                    return Err("it is unclear what is divided by; add brackets or *".into());
                }
                Some(Token::Name(_) | Token::Sqrt | Token::Sign('(')) => {}
                Some(&token @ (Token::Sign('+' | '-') | Token::Z)) => {
                    return Err(unexpected(Some(token)));
                }
                _ => return Ok(product),
            }
            product = product.times(self.power()?.raised(if divided { -1.0 } else { 1.0 }));
        }
    }

    fn power(&mut self) -> Parsed<Product> {
        let base = self.factor()?;
        Ok(if self.skip('^') { base.raised(self.exponent()?) } else { base })
    }

    fn exponent(&mut self) -> Parsed<f64> {
        let bracketed = self.skip('(');
        let sign = if self.skip('-') { -1.0 } else { 1.0 };
        let exponent = if bracketed { self.closed()? } else { self.factor()? };
        if exponent.powers != [0.0; 3] {
            return Err("a power must be a number".into());
        }
        Ok(sign * exponent.factor)
    }

    fn factor(&mut self) -> Parsed<Product> {
        match self.take() {
            Some(Token::Number(number)) => Ok(Product::number(number)),
            Some(Token::Name(product)) => Ok(product),
            Some(Token::Sqrt) => Ok(self.factor()?.raised(0.5)),
            Some(Token::Sign('(')) => self.closed(),
            other => Err(unexpected(other)),
        }
    }

    /// A group, and its closing bracket.
    fn closed(&mut self) -> Parsed<Product> {
        let inner = self.group()?;
        match self.take() {
            Some(Token::Sign(')')) => Ok(inner),
            None => Err("a bracket is not closed".into()),
            other => Err(unexpected(other)),
        }
    }
}
