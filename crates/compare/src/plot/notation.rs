//! Formulas as a physicist writes them: `(1-z)^0.5*Q` becomes √(1−z)·Q, and `P_gg` gets a subscript.
//!
//! Every label of a plot and every caption of the page goes through here. A word is changed only if
//! all its names are known symbols, so prose and the names of files stay as they are.

use crate::numbers::rounded;

/// Symbols that need no change, but make a word a formula.
const LETTERS: [&str; 14] = ["x", "y", "z", "Q", "R", "B", "C", "g", "q", "u", "d", "s", "c", "b"];
/// As it is typed, its letter, and its subscript.
const SUBSCRIPTED: [[&str; 3]; 9] = [
    ["α_s", "α", "s"],
    ["P_gg", "P", "gg"],
    ["P_gq", "P", "gq"],
    ["P_qq", "P", "qq"],
    ["P_qg", "P", "qg"],
    ["kT", "k", "T"],
    ["μR", "μ", "R"],
    ["μF", "μ", "F"],
    ["Λ0", "Λ", "0"],
];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Style {
    Plain,
    Subscript,
    Superscript,
    /// An antiquark's letter.
    Barred,
}

/// A piece of text in one style.
pub(crate) type Span = (Style, String);

pub(crate) fn typeset(text: &str) -> Vec<Span> {
    let mut spans: Vec<Span> = Vec::new();
    for word in text.split_inclusive(' ') {
        for (style, piece) in formula(word).unwrap_or_else(|| vec![plain(word)]) {
            match spans.last_mut() {
                Some((Style::Plain, last)) if style == Style::Plain => *last += &piece,
                _ => spans.push((style, piece)),
            }
        }
    }
    spans
}

fn plain(text: &str) -> Span {
    (Style::Plain, text.into())
}

/// `None` if the word is no formula. Digits and dashes alone may be a date, so they are none.
fn formula(word: &str) -> Option<Vec<Span>> {
    let (mut spans, mut rest, mut is_formula) = (Vec::new(), word, false);
    // Where the last factor begins, which a root must go before, and where the open brackets do.
    let (mut factor, mut brackets) = (0, Vec::new());
    while let Some(first) = rest.chars().next() {
        if first.is_alphabetic() {
            let name = take(&mut rest, |c| c.is_alphabetic() || c.is_ascii_digit() || c == '_');
            (factor, is_formula) = (spans.len(), true);
            spans.extend(symbol(name)?);
        } else if first.is_ascii_digit() {
            factor = spans.len();
            let number = take_number(&mut rest);
            is_formula |= number.len() > 1;
            spans.extend(number);
        } else {
            rest = &rest[first.len_utf8()..];
            match first {
                '^' => match take_exponent(&mut rest)? {
                    0.5 => spans.insert(factor, plain("√")),
                    exponent => spans.push(power(exponent)),
                },
                '*' => spans.push(plain("·")),
                '-' => spans.push(plain("−")),
                '\'' => spans.push(plain("′")),
                '(' => {
                    brackets.push(spans.len());
                    spans.push(plain("("));
                }
                ')' => {
                    factor = brackets.pop().unwrap_or(0);
                    spans.push(plain(")"));
                }
                other => spans.push((Style::Plain, other.into())),
            }
        }
    }
    is_formula.then_some(spans)
}

fn symbol(name: &str) -> Option<Vec<Span>> {
    if let Some([_, letter, subscript]) = SUBSCRIPTED.into_iter().find(|known| known[0] == name) {
        return Some(vec![plain(letter), (Style::Subscript, subscript.into())]);
    }
    match name.strip_suffix("bar") {
        Some(quark @ ("q" | "u" | "d" | "s" | "c" | "b" | "t")) => {
            Some(vec![(Style::Barred, quark.into())])
        }
        _ if LETTERS.contains(&name) => Some(vec![plain(name)]),
        _ => None,
    }
}

/// A superscript, which is a fraction for a root.
fn power(exponent: f64) -> Span {
    let root = exponent.recip();
    let is_root = (2.5..9.5).contains(&root) && (root - root.round()).abs() < 1e-9;
    let text = if is_root { format!("1/{root:.0}") } else { rounded(exponent, 4) };
    (Style::Superscript, text.replace('-', "−"))
}

fn take<'a>(rest: &mut &'a str, belongs: impl Fn(char) -> bool) -> &'a str {
    let taken;
    (taken, *rest) = rest.split_at(rest.find(|c| !belongs(c)).unwrap_or(rest.len()));
    taken
}

fn take_decimal<'a>(rest: &mut &'a str) -> &'a str {
    take(rest, |c| c.is_ascii_digit() || c == '.')
}

/// One span, or two for a number such as 2e-4.
fn take_number(rest: &mut &str) -> Vec<Span> {
    let mantissa = take_decimal(rest);
    if let Some(mut after) = rest.strip_prefix('e')
        && let Some(exponent) = take_exponent(&mut after)
    {
        *rest = after;
        let base = if mantissa == "1" { "10".into() } else { format!("{mantissa}·10") };
        return vec![plain(&base), power(exponent)];
    }
    vec![plain(mantissa)]
}

fn take_exponent(rest: &mut &str) -> Option<f64> {
    let sign = if take(rest, |c| c == '-').is_empty() { 1.0 } else { -1.0 };
    Some(sign * take_decimal(rest).parse::<f64>().ok()?)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn marked(text: &str) -> String {
        let mark = |(style, piece): Span| match style {
            Style::Plain => piece,
            Style::Subscript => format!("_{{{piece}}}"),
            Style::Superscript => format!("^{{{piece}}}"),
            Style::Barred => format!("bar{{{piece}}}"),
        };
        typeset(text).into_iter().map(mark).collect()
    }

    #[test]
    fn formulas_get_roots_dots_and_scripts() {
        for (typed, set) in [
            ("α_s at (1-z)^0.5*Q;", "α_{s} at √(1−z)·Q;"),
            ("cut u^0.5*(1-z)*Q^2 > 1e-4,", "cut √u·(1−z)·Q^{2} > 10^{−4},"),
            ("0.5*u^-1.5*Q", "0.5·u^{−1.5}·Q"),
            ("⟨(x/y)^0.25⟩", "⟨(x/y)^{1/4}⟩"),
            ("P_qg (g → q qbar):", "P_{qg} (g → q bar{q}):"),
            ("B' at LO; μR/μF = 2", "B′ at LO; μ_{R}/μ_{F} = 2"),
            ("2(ubar+dbar)", "2(bar{u}+bar{d})"),
        ] {
            assert_eq!(marked(typed), set);
        }
    }

    #[test]
    fn prose_dates_and_names_of_files_stay() {
        let text = "hadron's 1-loop b-prime ubar.csv my_P_gg*2 2026-01-02 x^ ^) 1e 5e.csv";
        assert_eq!(marked(text), text);
    }
}
