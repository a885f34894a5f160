//! General arithmetic in Q, z, x, u = x/z and the columns of a file.
//!
//! `mathexpr` parses the text. The tree is evaluated here, on many points at once, because the
//! emission test takes each formula at some hundred million of them.

use crate::error::quoted;
use crate::text;
use mathexpr::{BinOp, Expr};

/// The number of points at which a formula is evaluated at once.
pub const LANES: usize = 16;
/// One number for each of those points.
pub type Lanes = [f64; LANES];

/// The parser and the tree are recursive, so these limits keep them within the stack.
const LONGEST: usize = 2000;
const MOST_NESTED: usize = 100;

type Function = fn(f64) -> f64;

const FUNCTIONS: [(&str, Function); 13] = [
    ("sqrt", f64::sqrt),
    ("exp", f64::exp),
    ("ln", f64::ln),
    ("log", f64::ln),
    ("log10", f64::log10),
    ("abs", f64::abs),
    ("sin", f64::sin),
    ("cos", f64::cos),
    ("tan", f64::tan),
    ("atan", f64::atan),
    ("sinh", f64::sinh),
    ("cosh", f64::cosh),
    ("tanh", f64::tanh),
];

/// Possible emissions of one leg.
#[derive(Debug, Clone, Copy)]
pub struct Points<'a> {
    /// The shower's ordering variable, in GeV.
    pub q: Lanes,
    /// The momentum fraction of the splitting.
    pub z: Lanes,
    /// The leg's own momentum fraction.
    pub x: f64,
    /// The values of the columns that the formulas use, as the leg holds them.
    pub columns: &'a [f64],
}

#[derive(Debug, Clone)]
pub(super) enum Tree {
    Number(f64),
    Q,
    Z,
    X,
    Column(usize),
    Function(Function, Box<Tree>),
    Operation(Arithmetic, Box<[Tree; 2]>),
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Min,
    Max,
}

impl Arithmetic {
    pub(super) fn of(self, left: Tree, right: Tree) -> Tree {
        Tree::Operation(self, Box::new([left, right]))
    }
}

impl Tree {
    /// `variable` gives the meaning of a name. The error is the cause, without the place.
    pub(super) fn parse(
        text: &str,
        variable: &mut dyn FnMut(&str) -> Self,
    ) -> Result<Self, String> {
        let nested = text.matches(['(', '^']).count() + text.matches("**").count();
        if text.len() > LONGEST || nested > MOST_NESTED {
            return Err(format!(
                "a formula may have {LONGEST} characters, and {MOST_NESTED} brackets and powers; \
                 write a part of it into a column of the file"
            ));
        }
        let expression = mathexpr::parse(&normalised(text)).map_err(|_| {
            format!("{} is no formula; write one such as \"2*z*(1-z)/sqrt(Q^2 + 4)\"", quoted(text))
        })?;
        Self::of(&expression, variable)
    }

    fn of(expression: &Expr, variable: &mut dyn FnMut(&str) -> Self) -> Result<Self, String> {
        let negative = |tree| Arithmetic::Subtract.of(Self::Number(0.0), tree);
        let mut tree = |expression| Self::of(expression, variable);
        Ok(match expression {
            Expr::Number(number) => Self::Number(*number),
            Expr::Variable(name) => variable(name),
            Expr::CurrentValue => variable("_"),
            Expr::UnaryMinus(inner) => negative(tree(inner)?),
            Expr::BinaryOp { op, left, right } => match (op, &**left) {
                // The parser binds a sign more tightly than a power, but -z^2 means -(z^2).
                (BinOp::Pow, Expr::UnaryMinus(base)) => {
                    negative(Arithmetic::Power.of(tree(base)?, tree(right)?))
                }
                (BinOp::Pow, _) => Arithmetic::Power.of(tree(left)?, tree(right)?),
                (BinOp::Add, _) => Arithmetic::Add.of(tree(left)?, tree(right)?),
                (BinOp::Sub, _) => Arithmetic::Subtract.of(tree(left)?, tree(right)?),
                (BinOp::Mul, _) => Arithmetic::Multiply.of(tree(left)?, tree(right)?),
                (BinOp::Div, _) => Arithmetic::Divide.of(tree(left)?, tree(right)?),
                (BinOp::Mod, _) => return Err("% is no operator of a formula".into()),
            },
            // The parser takes a bare e for Euler's number, but it may be a column of energies.
            Expr::FunctionCall { name, args } if name == "e" && args.is_empty() => variable("e"),
            Expr::FunctionCall { name, args } => {
                Self::call(name, args.iter().map(tree).collect::<Result<_, _>>()?)?
            }
        })
    }

    fn call(name: &str, arguments: Vec<Self>) -> Result<Self, String> {
        let name = name.to_lowercase();
        let function = FUNCTIONS.iter().find(|known| known.0 == name).map(|known| known.1);
        let joined = |operator: Arithmetic| {
            let rest = arguments[1..].iter().cloned();
            rest.fold(arguments[0].clone(), |left, right| operator.of(left, right))
        };
        match (name.as_str(), function, &arguments[..]) {
            ("pi", _, []) => Ok(Self::Number(std::f64::consts::PI)),
            ("pow", _, [_, _]) => Ok(joined(Arithmetic::Power)),
            ("min", _, [_, _, ..]) => Ok(joined(Arithmetic::Min)),
            ("max", _, [_, _, ..]) => Ok(joined(Arithmetic::Max)),
            (_, Some(function), [only]) => Ok(Self::Function(function, only.clone().into())),
            _ => Err(format!(
                "there is no function {} of {} argument(s); there are {} of one, and pow, min and max \
                 of two. A product needs its *",
                quoted(&name),
                arguments.len(),
                FUNCTIONS.map(|known| known.0).join(", ")
            )),
        }
    }

    pub(super) fn at(&self, points: &Points) -> Lanes {
        match self {
            Self::Number(number) => [*number; LANES],
            Self::Q => points.q,
            Self::Z => points.z,
            Self::X => [points.x; LANES],
            Self::Column(column) => [points.columns[*column]; LANES],
            Self::Function(function, argument) => argument.at(points).map(function),
            Self::Operation(operator, operands) => {
                let [left, right] = &**operands;
                let (a, b) = (left.at(points), right.at(points));
                match (operator, right) {
                    (Arithmetic::Add, _) => each(a, b, |a, b| a + b),
                    (Arithmetic::Subtract, _) => each(a, b, |a, b| a - b),
                    (Arithmetic::Multiply, _) => each(a, b, |a, b| a * b),
                    (Arithmetic::Divide, _) => each(a, b, |a, b| a / b),
                    (Arithmetic::Power, Self::Number(0.5)) => each(a, b, |a, _| a.sqrt()),
                    (Arithmetic::Power, Self::Number(2.0)) => each(a, b, |a, _| a * a),
                    (Arithmetic::Power, Self::Number(3.0)) => each(a, b, |a, _| a * a * a),
                    (Arithmetic::Power, _) => each(a, b, f64::powf),
                    // `f64::min` and `f64::max` would hide an argument that is no number.
                    (Arithmetic::Min, _) => {
                        each(a, b, |a, b| if a < b || a.is_nan() { a } else { b })
                    }
                    (Arithmetic::Max, _) => {
                        each(a, b, |a, b| if a > b || a.is_nan() { a } else { b })
                    }
                }
            }
        }
    }
}

#[inline(always)]
fn each(mut left: Lanes, right: Lanes, operation: impl Fn(f64, f64) -> f64) -> Lanes {
    for lane in 0..LANES {
        left[lane] = operation(left[lane], right[lane]);
    }
    left
}

/// The text in the parser's own signs. `(-z)^2` becomes `(0-z)^2`, to tell it from `-z^2`.
fn normalised(text: &str) -> String {
    let signs = [("**", "^"), ("²", "^2"), ("³", "^3"), ("·", "*"), ("×", "*"), ("π", "pi")];
    let mut text = text::without_look_alikes(text).into_owned();
    for (theirs, ours) in signs {
        text = text.replace(theirs, ours);
    }
    let after_brackets: Vec<&str> = text.split('(').map(str::trim_start).collect();
    after_brackets.join("(").replace("(-", "(0-")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn value(text: &str) -> Result<f64, String> {
        let tree = Tree::parse(text, &mut |name| if name == "z" { Tree::Z } else { Tree::Q })?;
        Ok(tree.at(&Points { q: [2.0; LANES], z: [3.0; LANES], x: 0.1, columns: &[] })[0])
    }

    #[test]
    fn formulas_mean_what_they_mean_on_paper() {
        let cases = [
            ("-z^2", -9.0),
            ("( -z)^2", 9.0),
            ("Q*-z^2", -18.0),
            ("-(z)**2 + 1", -8.0),
            ("Q^z^2", 512.0),
            ("Q^-2", 0.25),
            ("Q^(-2)", 0.25),
            ("12/Q/z", 2.0),
            ("12/Q*z", 18.0),
            ("1 - Q - z", -4.0),
            ("1/2", 0.5),
            ("2.5e-1*Q²", 1.0),
            ("max(1, min(Q, z), -4) + pow(z, 3)", 29.0),
            ("SQRT(Q^2 + 12) − cos(pi)", 5.0),
        ];
        for (text, expected) in cases {
            assert_eq!(value(text), Ok(expected), "{text}");
        }
        assert!(value("max(1, sqrt(-z))").is_ok_and(f64::is_nan));
    }

    #[test]
    fn what_is_no_formula_is_refused() {
        let deep = format!("{}z{}", "(".repeat(900), ")".repeat(900));
        for text in ["", "2z", "z(1-z)", "z +", "(z", "1,5", "z % 2", "sqrt(z, Q)", "max()", &deep]
        {
            assert!(value(text).is_err(), "{text}");
        }
    }
}
