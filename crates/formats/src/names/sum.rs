//! A linear combination of partons, such as `2(ubr+dbr)`, `xu_v` or `xf(-6)`.
//!
//! ```text
//! sum     = [+|-] product {(+|-) product}
//! product = factor {[*|/] factor}
//! factor  = number | x | [x|xf|f] name | (xf|f) (code) | (sum)
//! ```
//!
//! A name is understood whole, or not at all.

use super::coded;
use crate::Quantity;
use model::{Observable, Parton};

const LONGEST: usize = 80;

/// Each quark's names, the longest first.
const QUARKS: [(Parton, &[&str]); 6] = [
    (Parton::U, &["up", "u"]),
    (Parton::D, &["down", "dn", "d"]),
    (Parton::S, &["strange", "s"]),
    (Parton::C, &["charm", "c"]),
    (Parton::B, &["bottom", "beauty", "b"]),
    (Parton::T, &["top", "t"]),
];

type Coefficients = [f64; Parton::COUNT];

/// What a column or a cell names, and whether that is x·f or f. A bare parton stands for x·f.
pub(crate) fn distribution(name: &str) -> Option<(Observable, Quantity)> {
    if let Some(parton) = coded(name.trim()) {
        return Some((parton.into(), Quantity::Xf));
    }
    // A lone q is a scale, or either of two sums.
    let name = spelled_out(name).filter(|name| !matches!(&**name, "q" | "xq" | "xfq" | "fq"))?;
    let mut rest = &*name;
    let Expression { number, partons, powers_of_x, is_density } = sum(&mut rest)?;
    let partons = partons.filter(|_| rest.is_empty() && powers_of_x <= 1)?;
    let observable = Observable::from_coefficients(|parton| number * partons[parton.index()])?;
    Some((observable, if is_density && powers_of_x == 0 { Quantity::F } else { Quantity::Xf }))
}

/// The name in lower-case ASCII, with words for its accents, and without arguments or spaces.
fn spelled_out(name: &str) -> Option<String> {
    if name.len() > LONGEST {
        return None;
    }
    let mut name = name.trim_end_matches(['.', ':']).to_lowercase();
    name.retain(|mark| !mark.is_whitespace() && !"{}$".contains(mark));
    for command in ["\\overline", "\\bar"] {
        name = name.replace(command, "anti");
    }
    #[rustfmt::skip]
    let changes = [
        ("\\", ""), ("~", "bar"), ("\u{304}", "bar"), ("\u{305}", "bar"), ("ū", "ubar"),
        ("σ", "sigma"), ("ς", "sigma"), ("μ", "mu"), ("µ", "mu"), ("²", "2"), ("·", "*"), ("×", "*"),
        ("[", "("), ("]", ")"), ("^+", "plus"), ("^-", "minus"), ("_", ""),
        ("-bar", "bar"), ("(bar)", "bar"), ("anti-", "anti"), ("-quark", "quark"),
        ("(val)", "val"), ("(valence)", "val"), ("(v)", "val"), ("**2)", "2)"), ("^2)", "2)"),
        (";", ","), (",muf", ",q"), (",mu", ",q"), (",q2)", ",q)"), ("(x,q)", ""), ("(x)", ""),
    ];
    for (from, to) in changes {
        if name.contains(from) {
            name = name.replace(from, to);
        }
    }
    Some(name)
}

/// number · x^powers_of_x · partons.
#[derive(Clone, Copy)]
struct Expression {
    number: f64,
    partons: Option<Coefficients>,
    powers_of_x: usize,
    /// Whether the partons are written as f, and so are not x·f unless x multiplies them.
    is_density: bool,
}

impl Expression {
    const ONE: Self = Self { number: 1.0, partons: None, powers_of_x: 0, is_density: false };

    fn times(self, other: Self) -> Option<Self> {
        if self.partons.is_some() && other.partons.is_some() {
            return None;
        }
        Some(Self {
            number: self.number * other.number,
            partons: self.partons.or(other.partons),
            powers_of_x: self.powers_of_x + other.powers_of_x,
            is_density: self.is_density || other.is_density,
        })
    }

    fn plus(self, other: Self) -> Option<Self> {
        let (own, others) = self.partons.zip(other.partons)?;
        let total = std::array::from_fn(|at| self.number * own[at] + other.number * others[at]);
        if (self.powers_of_x, self.is_density) != (other.powers_of_x, other.is_density) {
            return None;
        }
        Some(Self { number: 1.0, partons: Some(total), ..self })
    }
}

fn eat(rest: &mut &str, start: &str) -> bool {
    rest.strip_prefix(start).map(|after| *rest = after).is_some()
}

fn eat_while<'a>(rest: &mut &'a str, belongs: impl Fn(char) -> bool) -> &'a str {
    let (eaten, after) = rest.split_at(rest.find(|mark| !belongs(mark)).unwrap_or(rest.len()));
    *rest = after;
    eaten
}

fn sum(rest: &mut &str) -> Option<Expression> {
    let signed = |rest: &mut &str| {
        let number = if !eat(rest, "+") && eat(rest, "-") { -1.0 } else { 1.0 };
        Expression { number, ..Expression::ONE }.times(product(rest)?)
    };
    let mut total = signed(rest)?;
    while rest.starts_with(['+', '-']) {
        total = total.plus(signed(rest)?)?;
    }
    Some(total)
}

fn product(rest: &mut &str) -> Option<Expression> {
    let mut total = factor(rest)?;
    while !rest.is_empty() && !rest.starts_with(['+', '-', ')']) {
        let next = if eat(rest, "/") {
            Expression { number: number(rest)?.recip(), ..Expression::ONE }
        } else if eat(rest, "*") || total.partons.is_none() && !rest.starts_with(char::is_numeric) {
            factor(rest)?
        } else {
            // As in g1 or u(2), which are no products.
            return None;
        };
        total = total.times(next)?;
    }
    Some(total)
}

fn number(rest: &mut &str) -> Option<f64> {
    eat_while(rest, |mark| mark.is_ascii_digit() || mark == '.').parse().ok()
}

fn factor(rest: &mut &str) -> Option<Expression> {
    if eat(rest, "(") {
        return sum(rest).filter(|_| eat(rest, ")"));
    }
    if !rest.starts_with(char::is_alphabetic) {
        return Some(Expression { number: number(rest)?, ..Expression::ONE });
    }
    let powers_of_x = usize::from(eat(rest, "x"));
    let is_density = eat(rest, "fx") || eat(rest, "f");
    let coded = if is_density { code(rest) } else { None };
    let partons = match coded {
        Some(parton) => Some(coefficients(|other| f64::from(other == parton))),
        None if rest.starts_with(char::is_alphabetic) => {
            Some(named(eat_while(rest, char::is_alphanumeric))?)
        }
        None => None,
    };
    Some(Expression { partons, powers_of_x, is_density, ..Expression::ONE })
}

/// The code in `xf(-6)` or `xf_21`.
fn code(rest: &mut &str) -> Option<Parton> {
    let bracketed = rest.strip_prefix('(').and_then(|inner| inner.split_once(')'));
    // F1, F2 and xF3 are structure functions.
    let bare = if matches!(*rest, "1" | "2" | "3") { None } else { Some((*rest, "")) };
    let (digits, after) = bracketed.or(bare)?;
    let parton = Parton::from_pdg_id(digits.parse().ok()?)?;
    *rest = after;
    Some(parton)
}

fn coefficients(of: impl Fn(Parton) -> f64) -> Coefficients {
    std::array::from_fn(|index| Parton::from_index(index).map_or(0.0, &of))
}

fn named(name: &str) -> Option<Coefficients> {
    let whole = |sum: Observable| Some(coefficients(|parton| sum.coefficient(parton)));
    match name {
        "g" | "gl" | "glu" | "glue" | "gluon" | "gluons" => whole(Observable::GLUON),
        "singlet" | "sigma" | "quarks" | "qqbar" => whole(Observable::Singlet),
        "valence" | "v" => whole(Observable::Valence),
        "q" => Some(coefficients(|parton| f64::from(parton.quark_number() > 0))),
        "qbar" | "antiq" => Some(coefficients(|parton| f64::from(parton.quark_number() < 0))),
        _ => of_one_flavour(name).or_else(|| in_evolution_basis(name)),
    }
}

fn of_one_flavour(name: &str) -> Option<Coefficients> {
    let name = name.strip_suffix("quark").unwrap_or(name);
    let anti = name.strip_prefix("anti");
    let (quark, suffix) = QUARKS.iter().find_map(|&(quark, names)| {
        Some((quark, names.iter().find_map(|own| anti.unwrap_or(name).strip_prefix(own))?))
    })?;
    let (of_quark, of_antiquark) = match (anti.is_some(), suffix) {
        (false, "") => (1.0, 0.0),
        (true, "") | (false, "bar" | "br" | "b") => (0.0, 1.0),
        (false, "v" | "val" | "valence" | "minus") => (1.0, -1.0),
        (false, "plus") => (1.0, 1.0),
        _ => return None,
    };
    let share = |parton, own, share| if parton == own { share } else { 0.0 };
    Some(coefficients(|parton| {
        share(parton, quark, of_quark) + share(parton, quark.anti(), of_antiquark)
    }))
}

/// T and V with the index n² − 1: the n − 1 lightest q ± qbar, less n − 1 times the next.
fn in_evolution_basis(name: &str) -> Option<Coefficients> {
    let (letter, index) = name.split_at_checked(1)?;
    let n = (2..=6_usize).find(|n| (n * n - 1).to_string() == index)?;
    let all = match letter {
        "t" => Observable::Singlet,
        "v" => Observable::Valence,
        _ => return None,
    };
    Some(coefficients(|parton| match parton.index().div_ceil(2) {
        flavour if flavour < n => all.coefficient(parton),
        flavour if flavour == n => (1.0 - n as f64) * all.coefficient(parton),
        _ => 0.0,
    }))
}
